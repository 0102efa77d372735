"""Share a list of works between a process and its helpers."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Generic, TypeVar

from ..errors import LineliftError
from .worker import Worker

Done = TypeVar("Done")

_PAUSE = 0.01  # seconds between looks at a helper that is waited for


class Crew(Generic[Done]):
    """Helpers that do works from the end of a list, while their caller does them from its start.

    The caller does any work that a helper has not begun or has failed at, so a crew never costs it a result.
    """

    def __init__(self, helpers: Sequence[Worker], works: Sequence[Callable[[], Done]]) -> None:
        self.helpers, self.waiting = helpers, dict(enumerate(works))
        self.running: dict[Worker, int] = {}
        self.done: dict[int, Done] = {}

    def tend(self) -> None:
        """Collect what is finished, and give each idle helper its next work. Call this often."""
        for helper in self.helpers:
            if helper.busy and helper.finished():
                number = self.running.pop(helper, None)
                with suppress(LineliftError):
                    outcome = helper.outcome()
                    if number is not None:
                        self.done[number] = outcome
            if self.waiting and not helper.busy:
                number, work = self.waiting.popitem()
                with suppress(LineliftError, OSError):
                    helper.start(work)
                    self.running[helper] = number

    def take(self, number: int, meanwhile: Callable[[], None]) -> Done | None:
        """What a helper made of that work, waiting if it has begun. None if the work is left to the caller."""
        self.waiting.pop(number, None)
        while helper := next((each for each, own in self.running.items() if own == number), None):
            if helper.seconds():
                meanwhile()
                time.sleep(_PAUSE)
                self.tend()
            else:
                helper.interrupt()
                del self.running[helper]
        return self.done.pop(number, None)

    def dismiss(self) -> None:
        for helper in self.running:
            helper.interrupt()
