"""Put scored candidates in order, and draw as few of them as that takes."""

from dataclasses import dataclass

import numpy as np

from ..model import Floats, Result
from .candidate import Score
from .status import alike

_MOST_READINGS = 6  # that are offered to the user
_WORTH_OFFERING = 0.7  # the cost by which an offered solid may be behind the best


@dataclass(frozen=True, eq=False)
class Outcome:
    """The result for one object, with the `Score` of its best reading in brief."""

    result: Result
    cost: float = np.inf
    fit: float = 0.0  # the part of the cost that is the misfit to the ink
    sound: bool = False
    complete: bool = False
    symmetric: bool = False
    cover: Floats | None = None  # the ink's, which for a room includes the paper beyond its frame


def _contenders(scores: list[Score], margin: float) -> list[Score]:
    """The plausible scores within a margin of the best, in order. Branch and bound spares drawing the others."""
    found: list[Score] = []
    limit = np.inf
    for each in sorted(scores, key=lambda each: round(each.floor, 6)):
        if each.floor <= limit and each.plausible:
            found.append(each)
            limit = min(limit, each.cost + margin)
    return sorted((each for each in found if each.cost <= limit), key=lambda each: round(each.cost, 6))


def leader_of(scores: list[Score]) -> Score | None:
    return next(iter(_contenders(scores, 0.0)), None)


def rank(scores: list[Score]) -> list[Score]:
    """The distinct solids that are worth offering, the best first."""
    ranked: list[Score] = []
    for each in _contenders(scores, _WORTH_OFFERING):
        if not any(alike(each.candidate.reading, other.candidate.reading) for other in ranked):
            ranked.append(each)
    return ranked[:_MOST_READINGS]
