"""Turn the core's results into what an operator reports."""

from collections.abc import Callable, Generator
from typing import Any

from ...core.errors import InputError, LineliftError
from ...core.libraries import import_failure
from ...core.model import Floats, Message, Reading, Result
from ...core.wording import counted
from ...core.workers import WorkerLost

Report = tuple[str, str]
# A job yields each piece of solving and is sent its result, so that its caller can choose where that runs.
Work = Callable[..., Any]
Steps = Generator[Work, Any, list[Report]]
ToWorld = Callable[[Floats], Floats]


def at_once(steps: Generator[Work, Any, Any]) -> Any:
    """Run a job's steps with their work done in this process, and return what they return."""
    try:
        work = next(steps)
        while True:
            try:
                outcome = work()
            except LineliftError as error:
                work = steps.throw(error)
            else:
                work = steps.send(outcome)
    except StopIteration as done:
        return done.value


def chosen_reading(result: Result, number: int, name: str, to_world: ToWorld) -> Reading:
    """The reading with that number, from 1, or the last. Raises `InputError` for a failed result."""
    if not result.readings:
        raise InputError(_message_text(result.messages[0], name, to_world))
    return result.readings[min(number, len(result.readings)) - 1]


def reports(result: Result, number: int, name: str, new_faces: int, to_world: ToWorld) -> list[Report]:
    """The result's messages, and a last line that counts the new faces. `number` is the reading's, from 1."""
    found = [
        ("INFO" if each.level == "info" else "WARNING", _message_text(each, name, to_world)) for each in result.messages
    ]
    count = len(result.readings)
    which = f" (reading {min(number, count)} of {count})" if count > 1 else ""
    return [*found, ("INFO", f"{name}: made {counted(new_faces, 'face')}{which}")]


def error_text(error: Exception) -> str:
    if text := import_failure(error):
        return text
    if isinstance(error, WorkerLost):
        return str(error)[:1].upper() + str(error)[1:]
    if isinstance(error, LineliftError | OSError):
        return str(error)
    return f"Linelift failed with {type(error).__name__}: {error}. Nothing was changed"


def _message_text(message: Message, name: str, to_world: ToWorld) -> str:
    if not len(message.places):
        return f"{name}: {message.text}"
    place = place_text(to_world(message.places[:1])[0])
    return f"{name}: {message.text} ({'first ' if len(message.places) > 1 else ''}at {place})"


def place_text(spot: Floats) -> str:
    return ", ".join(f"{each:.4g}" for each in spot.round(4) + 0.0)
