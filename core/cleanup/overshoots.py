"""Where each stroke was meant to end. A designer runs past every corner, so corners lie where lines cross."""

from dataclasses import dataclass, replace

import numpy as np

from ..geometry.graphs import groups
from ..geometry.polylines import simplify
from ..geometry.segments import crossings
from ..geometry.vectors import cross2, length, unit
from ..model import Flags, Floats, Ints

# Lengths are shares of the drawing's diameter.
_WOBBLE = 0.004  # how far a stroke may stray from its straight segments
_SHORTFALL = 0.012  # how far a stroke may stop short of a line, and still count as crossing it
_LEAST_ANGLE = np.sin(np.radians(14))  # a sine. Lines that cross at less make no corner
_ONE_CORNER = 0.012  # crossings this near each other along a stroke are one corner
_LONGEST_OVERSHOOT = 0.4  # as a share of its stroke

# An end goes back to the crossing with the greatest gain: a reward and a support, less its distance in scales.
_LEAST_SCALE = 0.008  # added to a stroke's usual overshoot. A shorter cut is not reported
_SCALES = 2.5  # times that sum is the stroke's scale
_CROSSING_REWARD = 0.9  # for any crossing
_MOST_SUPPORT = 1.5  # from the other lines at a corner. One that ends right there gives 1

_LONG_OVERSHOOT = 0.022  # only a longer one is a sign of a habit
_LONG_LINE = 0.15  # only the ends of longer strokes are counted
_STRAIGHT = 0.99  # the least chord of a stroke that is counted, as a share of its length
_HABIT = 0.2  # the share of the counted ends with a long overshoot, from which that is a habit
_HABIT_IN_A_CROWD = 0.13  # the lower share that will do in a crowded drawing
_FEWEST_ENDS = 14  # the share is taken of at least so many, so that a few strokes make no habit
_MIDWAY = 0.04  # a crossing this far from the ends of both strokes is no corner
_CROWDED = 2.7  # such crossings for each diameter of ink, from which a drawing is crowded


@dataclass(frozen=True, eq=False)
class Overshoots:
    lengths: Floats  # (n, 2): at each stroke's start and end
    met: Flags  # (n, 2): some line crosses there
    habitual: bool = False  # many straight lines have long ones
    crowded: bool = False  # and lines cross far from their ends more often than an object's edges do


def find_overshoots(strokes: list[Floats]) -> Overshoots:
    """How far each end of the strokes (k, 2) runs past its corner.

    The corner is a crossing: a near one, and rather one where the other line ends too.
    """
    corners = [each[simplify(each, _WOBBLE)] for each in strokes]
    sizes = np.array([length(np.diff(each, axis=0)).sum() for each in corners])
    found = Overshoots(np.zeros((len(strokes), 2)), np.zeros((len(strokes), 2), bool))
    owners, places = _crossings(corners)
    if not len(owners):
        return found
    to_ends = np.stack([places, sizes[owners] - places], axis=-1)  # (c, 2, 2): for both strokes, to both ends
    nearest = np.full((len(strokes), 2), np.inf)
    np.minimum.at(nearest, owners[:, 0], np.abs(to_ends[:, 0]))
    shares = (nearest / sizes[:, None].clip(_WOBBLE))[np.isfinite(nearest)]
    scales = _SCALES * (np.median(shares) * sizes + _LEAST_SCALE)
    cornering = np.exp(-np.abs(to_ends[:, 1]).min(axis=1) / scales[owners[:, 1]])
    for rows in groups(owners[:, 0]):
        number = owners[rows[0], 0]
        if length(corners[number][0] - corners[number][-1]) < sizes[number] / 4:
            continue  # a loop has no ends
        together = np.abs(places[rows, 0, None] - places[rows, 0]) < _ONE_CORNER
        support = np.minimum(together @ cornering[rows], _MOST_SUPPORT)
        for end, distances in enumerate(to_ends[rows, 0].T):
            within_reach = distances < _LONGEST_OVERSHOOT * sizes[number]
            gains = (_CROSSING_REWARD + support - np.abs(distances) / scales[number]) * within_reach
            if gains.max() > 0:
                found.lengths[number, end] = max(distances[together[gains.argmax()]].mean(), 0)
                found.met[number, end] = True
    midway = (to_ends > _MIDWAY).all(axis=(1, 2)).sum() / 2
    crowded = bool(midway > _CROWDED * sizes.sum())
    straight = (sizes > _LONG_LINE) & (np.array([length(each[-1] - each[0]) for each in corners]) > _STRAIGHT * sizes)
    share = (found.lengths[straight] > _LONG_OVERSHOOT).sum() / max(2 * straight.sum(), _FEWEST_ENDS)
    habitual = bool(share > (_HABIT_IN_A_CROWD if crowded else _HABIT))
    return replace(found, habitual=habitual, crowded=crowded and habitual)


def _crossings(lines: list[Floats]) -> tuple[Ints, Floats]:
    """The crossings of polylines (k, 2), each in both orders: the two lines (c, 2), and how far along each (c, 2).

    A line that falls short by less than `_SHORTFALL` counts as crossing.
    """
    segments = [np.stack([each[:-1], each[1:]], axis=1) for each in lines]
    for own in filter(len, segments):
        ways = unit(own[[0, -1], 1] - own[[0, -1], 0])
        own[0, 0] -= _SHORTFALL * ways[0]
        own[-1, 1] += _SHORTFALL * ways[1]
    owners, every = np.repeat(np.arange(len(lines)), list(map(len, segments))), np.vstack(segments)
    steps = every[:, 1] - every[:, 0]
    before = np.cumsum(length(steps)) - length(steps)
    before -= before[np.searchsorted(owners, owners)] + _SHORTFALL
    pairs, along = crossings(every.reshape(-1, 2), np.arange(2 * len(every)).reshape(-1, 2))
    steep = np.abs(cross2(*unit(steps)[pairs.T])) > _LEAST_ANGLE
    kept = steep & (owners[pairs[:, 0]] != owners[pairs[:, 1]])
    numbers, places = owners[pairs[kept]], (before[pairs] + along * length(steps)[pairs])[kept]
    return np.vstack([numbers, numbers[:, ::-1]]), np.vstack([places, places[:, ::-1]])


def trimmed(stroke: Floats, cuts: Floats) -> tuple[Floats, list[Floats]]:
    """The stroke (k, 2) without so much (2,) of each end, and the parts that were cut off."""
    travelled = np.r_[0, np.cumsum(length(np.diff(stroke, axis=0)))]

    def between(first: float, last: float) -> Floats:
        stations = np.r_[first, travelled[(travelled > first) & (travelled < last)], last]
        return np.column_stack([np.interp(stations, travelled, each) for each in stroke.T])

    start, stop = cuts[0], travelled[-1] - cuts[1]
    parts = between(0, start), between(stop, travelled[-1])
    return between(start, stop), [part for part, cut in zip(parts, cuts) if cut > _LEAST_SCALE]
