"""Guess the stretches of a body's lines that a pin hides."""

from itertools import combinations, islice
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull

from ..geometry.ellipses import Ellipse
from ..geometry.polylines import simplify
from ..geometry.vectors import cross2, dot, length, unit
from ..ink.ellipses import ROUND, reach_of
from ..ink.trails import STEP, Trails, trails
from ..model import Floats

_IN_LINE = 0.12  # the sine of the angle within which an end points at another
_STUB_IN_LINE = 0.45  # the same limit for the other end, which may be a stub with an unsure direction
_END_STRETCH = 0.15  # the length that tells whether a line ends in a curve
_CURVE_DETAIL = 0.15  # of the ink's error. A longer chord would miss a curve's tangent
_CURVE_POINTS = 16  # on the curve that rounds off a hidden corner


class _End(NamedTuple):
    spot: Floats
    heading: Floats  # in which the line would go on
    curved: bool


def hidden_by_pin(rim: Ellipse, shift: Floats, lines: list[Floats], ink: Trails) -> list[Floats]:
    """Lines that end at the pin's outline go on behind it: to a line in line with them, or else to one corner.

    Each line is (n, 2), and the pin's shift (2,).
    """
    outline = ConvexHull(np.vstack([rim.at(ROUND), rim.at(ROUND) + shift])).equations
    reach = 2 * max(reach_of(rim, ink), STEP)

    def beyond(spot: Floats) -> float:
        return float((outline @ np.r_[spot, 1]).max())

    both_ways = (line[::way] for line in lines if len(line) > 1 for way in (1, -1))
    touching = (_first_end(line, ink) for line in both_ways if abs(beyond(line[0])) < reach)
    found, left = _join_facing_ends(
        [end for end in touching if beyond(end.spot + reach * end.heading) < beyond(end.spot)]
    )
    if len(left) > 1 and beyond(corner := _meeting_point(left)) < reach:
        found += _lines_to_corner(corner, left)
    elif len(left) == 1:
        # The line comes out again too near to its corner to have been drawn there.
        (spot, heading, _), tips = left[0], (line[end] for line in lines for end in (0, -1))
        ahead = (tip for tip in tips if beyond(tip) < 2 * reach and length(unit(tip - spot) - heading) < _IN_LINE)
        found += [np.array([spot, tip]) for tip in islice(ahead, 1)]
    return found


def _first_end(line: Floats, ink: Trails) -> _End:
    stretch = line[: np.searchsorted(np.cumsum(length(np.diff(line, axis=0))), _END_STRETCH) + 2]
    curved = bool((near := trails([stretch], ink.noise, ink.exact)) and near.curved)
    behind = line[simplify(line, ink.noise * (_CURVE_DETAIL if curved else 1))[1]]
    return _End(line[0], unit(line[0] - behind), curved)


def _join_facing_ends(ends: list[_End]) -> tuple[list[Floats], list[_End]]:
    """The lines between ends that face each other, and the ends that are left."""
    found, left = [], set(range(len(ends)))
    for (i, one), (j, other) in combinations(enumerate(ends), 2):
        gap = other.spot - one.spot
        surer, stub = np.sort(np.abs(cross2(np.array([one.heading, other.heading]), unit(gap))))
        facing = dot(one.heading, other.heading) < 0 < dot(one.heading, gap)
        if {i, j} <= left and facing and surer < _IN_LINE and stub < _STUB_IN_LINE:
            found.append(np.array([one.spot, other.spot]))
            left -= {i, j}
    return found, [ends[i] for i in sorted(left)]


def _meeting_point(ends: list[_End]) -> Floats:
    """The spot (2,) nearest to the lines along which the ends would go on."""
    across = np.array([end.heading[::-1] * (1, -1) for end in ends])
    return np.linalg.lstsq(across, dot(across, np.array([end.spot for end in ends])), None)[0]


def _lines_to_corner(corner: Floats, ends: list[_End]) -> list[Floats]:
    """Lines from the ends straight to a corner (2,); but a curve that meets one other line rounds it off."""
    if len(ends) > 2 or not any(end.curved for end in ends):
        return [np.array([end.spot, corner]) for end in ends]
    shares = np.linspace(0, 1, _CURVE_POINTS)[:, None]
    return [(1 - shares) ** 2 * ends[0].spot + 2 * shares * (1 - shares) * corner + shares**2 * ends[1].spot]
