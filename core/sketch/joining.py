"""One result for a page, from the results of its objects."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..findings import OUT_OF_EFFORT
from ..geometry.spaces import in_3d, message_moved
from ..geometry.vectors import length
from ..meshing.objects import join_objects
from ..model import Floats, Message, Result
from ..wording import counted

_MOST_READINGS = 8  # of a page, with the best one
_SPECK = 0.07  # share of the largest solved object's size, up to which ink is a speck
_LETTER = 0.18  # share of that object's size: the greatest height of a label, and length of its strokes
_LINES_PER_LETTER = 5  # straight stretches, on a piece of a label that is as long as it is high


@dataclass(frozen=True, eq=False)
class Placed:
    """An object's result, and where its ink is on the page."""

    result: Result | None  # None if the budget ran out before it was solved
    centre: Floats  # (2,)
    segments: Floats  # (m, 2, 2)


def join_results(objects: list[Placed]) -> Result:
    """One result for all objects. Each alternative reading changes one object."""
    solved = [each.result for each in objects if each.result and each.result.readings]
    if not solved:
        return _failure(objects)
    messages = [*(message for result in solved for message in result.messages), *_messages_on_unsolved(objects)]
    best = [result.readings[0] for result in solved]
    others = [
        (rank, place, each) for place, result in enumerate(solved) for rank, each in enumerate(result.readings[1:])
    ]
    others = sorted(others, key=lambda other: other[:2])[: _MOST_READINGS - 1]
    readings = [join_objects(best)] + [
        join_objects([*best[:place], each, *best[place + 1 :]]) for _, place, each in others
    ]
    return Result("doubtful" if any(each.level == "warning" for each in messages) else "ok", readings, messages)


def _failure(objects: list[Placed]) -> Result:
    if unsolved := [each for each in objects if each.result is None]:
        return Result("failed", [], [replace(_point_at(OUT_OF_EFFORT, unsolved), level="error")])
    return max((each.result for each in objects if each.result), key=lambda result: len(result.messages[0].places))


def _messages_on_unsolved(objects: list[Placed]) -> Iterator[Message]:
    """Messages on the objects that have no solid, beside some that have."""
    size = max(size_of(each.segments) for each in objects if each.result and each.result.readings)
    failed = [each for each in objects if each.result and not each.result.readings]
    if marks := [each for each in failed if is_mark(each.segments, size)]:
        text = f"Set aside {counted(len(marks), 'separate mark')} that gave no solid"
        yield _point_at(Message("info", "stray-marks", text), marks)
    if unread := [each for each in failed if not is_mark(each.segments, size)]:
        text = f"{counted(len(unread), 'group of lines')} gave no solid. Solve each alone to see why, or hide it"
        yield _point_at(Message("warning", "unread", text), unread)
    if unsolved := [each for each in objects if each.result is None]:
        yield _point_at(OUT_OF_EFFORT, unsolved)


def _point_at(message: Message, objects: list[Placed]) -> Message:
    centres, ink = np.array([each.centre for each in objects]), np.vstack([each.segments for each in objects])
    return message_moved(replace(message, places=centres, ink=ink), in_3d)


def size_of(segments: Floats) -> float:
    return float(length(np.ptp(segments, axis=(0, 1)))) if len(segments) else 0.0


def is_mark(segments: Floats, size: float) -> bool:
    """Whether ink (m, 2, 2) is a speck or a label, beside an object of that size. A label is a low row of few lines."""
    if size_of(segments) <= _SPECK * size:
        return True
    offsets = segments.reshape(-1, 2) - segments.mean(axis=(0, 1))
    height, width = np.sort(np.ptp(offsets @ np.linalg.eigh(offsets.T @ offsets)[1], axis=0))
    low = max(height, length(segments[:, 1] - segments[:, 0]).max()) <= _LETTER * size
    return bool(low and (height <= _SPECK * size or len(segments) * height <= _LINES_PER_LETTER * width))
