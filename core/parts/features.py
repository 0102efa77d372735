"""Tell the ink of round holes, pockets and pins from the ink of the body that has them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.ellipses import Ellipse
from ..geometry.polylines import divide_evenly
from ..geometry.vectors import length, unit
from ..ink.ellipses import ROUND, reach_of, whole_ellipses
from ..ink.trails import Trails
from ..model import Floats
from .occlusion import hidden_by_pin

_HALF = np.linspace(-np.pi / 2, np.pi / 2, 24)  # the angles of half a rim
_MOSTLY = 0.7  # the share of a line that must have ink, or lie on a mark
_TWINS_WITHIN = 0.22  # of a radius: by how much the two rims of one cylinder may differ
_SHIFTS_TRIED = 6  # the most voted places of a far rim
_FEWEST_TELLING = 5  # points of a far rim that are clear of the near one
_WIDEST_FEATURE = 0.88  # of the body's width; a wider cylinder is the body


@dataclass(frozen=True, eq=False)
class Mark:
    """A cylinder as it is drawn: a whole rim, and what shows of the other one, a shift away."""

    rim: Ellipse
    far_rim: Literal["unseen", "inside", "outside", "whole"]
    shift: Floats

    def far_arc(self) -> Floats:
        """The angles of the far rim that are drawn."""
        ahead = self.rim.in_circle(self.shift)
        toward, overlap = np.arctan2(ahead[1], ahead[0]), np.arccos(min(float(length(ahead)) / 2, 1))
        inside = toward + np.pi + _HALF * overlap * 2 / np.pi
        return {"unseen": ROUND[:0], "inside": inside, "outside": toward + _HALF, "whole": ROUND}[self.far_rim]

    def silhouettes(self) -> list[Floats]:
        if self.far_rim not in ("outside", "whole"):
            return []
        x, y = self.rim.in_circle(self.shift)
        return [np.array([each, each + self.shift]) for each in self.rim.at(np.arctan2(y, x) + _HALF[[0, -1]])]

    def lines(self) -> list[Floats]:
        return [self.rim.at(np.r_[ROUND, 0]), self.rim.at(self.far_arc()) + self.shift, *self.silhouettes()]


@lru_cache(maxsize=2)  # two proposers ask for the same ink's
def round_marks(ink: Trails) -> list[Mark]:
    """The cylinders that the ink's whole ellipses suggest, the largest first."""
    waiting, marks = whole_ellipses(ink), []
    free = np.all([each.distances(ink.points) > reach_of(each, ink) for each in waiting], axis=0)
    while waiting:
        rim = waiting.pop(0)
        nearest_first = sorted(waiting, key=lambda each: length(each.centre - rim.centre))
        twin = next((each for each in nearest_first if _are_twin_rims(rim, each, ink)), None)
        if twin:
            waiting.remove(twin)
        marks.append(Mark(rim, "whole", twin.centre - rim.centre) if twin else _with_far_arc(rim, ink, free))
    return marks


def features_and_body(marks: list[Mark], ink: Trails) -> tuple[list[Mark], list[tuple[int | None, Floats]]]:
    """The marks that are features, and the body's lines with their numbers in the ink; None where a pin hid one."""
    # A cylinder that is as wide as all else is the body.
    for features in (marks[first:] for first in range(len(marks))):
        kept = [
            (n, line)
            for n, line in enumerate(ink.lines)
            if not any(_lies_on_mark(mark, line, ink) for mark in features)
        ]
        lines, long = [line for _, line in kept], features[0].rim.axes[0]
        if lines and np.ptp(np.vstack(lines) @ unit(long)) > 2 * length(long) / _WIDEST_FEATURE:
            pins = (mark for mark in features if mark.far_rim == "outside")
            return features, [
                *kept,
                *((None, each) for pin in pins for each in hidden_by_pin(pin.rim, pin.shift, lines, ink)),
            ]
    return [], []


def _walls_drawn(mark: Mark, ink: Trails) -> bool:
    reach = 1.5 * reach_of(mark.rim, ink)
    ways = np.tile(unit(mark.shift), (12, 1))
    short = length(mark.shift) < 2 * reach
    return bool(
        short or all(ink.along(divide_evenly(each, 11), ways, reach)[0].mean() > _MOSTLY for each in mark.silhouettes())
    )


def _are_twin_rims(one: Ellipse, other: Ellipse, ink: Trails) -> bool:
    shift = other.centre - one.centre
    alike = one.distances(other.at(ROUND) - shift).max() < _TWINS_WITHIN * length(one.axes[0])
    return bool(alike) and _walls_drawn(Mark(one, "whole", shift), ink)


def _with_far_arc(rim: Ellipse, ink: Trails, free: Floats) -> Mark:
    """The rim's mark. Each `free` point of ink votes for the two shifts that would take the rim onto it."""
    reach = reach_of(rim, ink)
    x, y = rim.in_circle(ink.tangents[free]).T
    votes = np.vstack([ink.points[free] - rim.at(np.arctan2(y, x) + turn) for turn in _HALF[[0, -1]]])
    best, most = Mark(rim, "unseen", np.zeros(2)), _FEWEST_TELLING
    crowds = cKDTree(votes).query_ball_point(votes, reach, return_length=True)
    for _ in range(_SHIFTS_TRIED if len(votes) else 0):
        gaps = length(votes - votes[crowds.argmax()])
        crowds[gaps < 2 * reach] = 0
        shift = votes[gaps < 2 * reach].mean(axis=0)
        for mark in (Mark(rim, "outside", shift), Mark(rim, "inside", shift)):
            angles = mark.far_arc()[rim.distances(rim.at(mark.far_arc()) + shift) > reach]
            inked, nearest = ink.along(rim.at(angles) + shift, rim.tangents(angles), reach)
            telling = len(np.unique(nearest[inked & free[nearest]]))
            if telling > most and inked.mean() > _MOSTLY and _walls_drawn(mark, ink):
                best, most = mark, telling
    return best


def _lies_on_mark(mark: Mark, line: Floats, ink: Trails) -> bool:
    own = np.vstack([divide_evenly(each, 100) for each in mark.lines() if len(each)])
    return bool((cKDTree(own).query(divide_evenly(line, 16))[0] < 1.5 * reach_of(mark.rim, ink)).mean() > _MOSTLY)
