"""Make one stroke of the passes over one line, whether they lie side by side or each runs on from the last."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.spatial import cKDTree

from ..geometry.polylines import arc_lengths, resampled
from ..geometry.vectors import cross2, dot, unit
from ..model import Flags, Floats, Ints

# Lengths are shares of the drawing's diameter.
_STEP = 0.006  # between the points that are compared
_APART = 0.009  # how far the shortest pass may be from its line
_PER_LENGTH = 0.016  # added to `_APART` for each unit of a pass's length, since a long stroke bows
_LONG = 0.5  # the length beyond which a stroke bows no further
_ASKEW = np.sin(np.radians(20))  # a steeper stroke crosses the line
_MOSTLY = 0.8  # the share of a pass that lies beside the line, where the two overlap
_LEAST_OVERLAP = 3  # points. Lines that only meet end to end have fewer
_SMOOTHING = 15  # points, over which the passes are averaged
_TOUCHING = 0.002  # two strokes that are nearer than this, measured across them, touch
_CORNER = 0.014  # how near an end another line must cross for that to be a corner


@dataclass(frozen=True, eq=False)
class Repeats:
    """The passes that were found among strokes. Each field has a row for every stroke."""

    strokes: list[Floats]  # (k, 2): the longest pass over a line has become the whole line
    merged: Flags  # it is another pass, and is left out
    short: Flags  # it is a pass over less than half of its line
    loose: Flags  # it is merged, touches another pass and has an end at no corner, unlike the edge of a thin plate


class _SampledStrokes:
    """The strokes as evenly spaced points."""

    def __init__(self, strokes: list[Floats]) -> None:
        self.lines = [resampled(each, _STEP, keep_corners=False) for each in strokes]
        self.ways = list(map(_tangents, self.lines))
        self.sizes = np.array([arc_lengths(each)[-1] for each in self.lines])
        self.reaches = _APART + _PER_LENGTH * np.minimum(self.sizes, _LONG)
        self.owners = np.repeat(np.arange(len(strokes)), list(map(len, self.lines)))
        self.tangents = np.vstack(self.ways)
        self.tree = cKDTree(np.vstack(self.lines))

    def alongside(self, ways: Floats, tree: cKDTree) -> Ints:
        """The strokes that run beside a line for a few points. The line has tangents (k, 2), and a tree of points."""
        pairs = tree.sparse_distance_matrix(self.tree, self.reaches.max(), output_type="ndarray")
        parallel = np.abs(cross2(ways[pairs["i"]], self.tangents[pairs["j"]])) < _ASKEW
        return np.flatnonzero(np.bincount(self.owners[np.unique(pairs["j"][parallel])]) >= _LEAST_OVERLAP)

    def touches(self, number: int, others: list[int]) -> bool:
        """True if a stroke crosses or grazes one of the `others`."""
        rows = np.flatnonzero(np.isin(self.owners, others) & (self.owners != number))
        distances, nearest = cKDTree(self.tree.data[rows]).query(self.lines[number])
        aside = cross2(self.tangents[rows[nearest]], self.lines[number] - self.tree.data[rows[nearest]])
        return bool(((np.abs(aside) < _TOUCHING) & (distances < _STEP)).any())

    def ends_at_corners(self, number: int) -> bool:
        """True if other ink runs across the stroke at both its ends."""
        near = self.tree.query_ball_point(self.lines[number][[0, -1]], _CORNER)
        ways = self.ways[number][[0, -1]]
        return all((np.abs(cross2(way, self.tangents[rows])) > 2 * _ASKEW).any() for way, rows in zip(ways, near))


def find_repeats(strokes: list[Floats]) -> Repeats:
    """Merge the passes over each line, for strokes (k, 2) with a diameter near one.

    The longest stroke takes in its passes first.
    """
    points, strokes = _SampledStrokes(strokes), list(strokes)
    merged, short, loose = np.zeros((3, len(strokes)), bool)
    free = points.sizes > 0
    for number in np.argsort(-points.sizes.round(9), kind="stable"):
        if merged[number] or not points.sizes[number]:
            continue
        line, passes = _gather_passes(number, points, free)
        if len(passes) > 1:
            strokes[number] = line
            merged[passes[1:]] = True
            short[passes] = points.sizes[passes] < arc_lengths(line)[-1] / 2
            loose[passes[1:]] = [points.touches(it, passes) and not points.ends_at_corners(it) for it in passes[1:]]
    return Repeats(strokes, merged, short, loose)


def _gather_passes(first: int, points: _SampledStrokes, free: Flags) -> tuple[Floats, list[int]]:
    """The mean line (k, 2) of a stroke and all its passes, and their numbers. These are then no longer `free`."""
    line, passes = points.lines[first], [first]
    free[first] = False
    while True:
        tree, ways, count = cKDTree(line), _tangents(line), len(passes)
        before = after = line[:0]
        for other in (each for each in points.alongside(ways, tree) if free[each]):
            if overhangs := _overhangs(line, ways, tree, points, other):
                before, after = max(before, overhangs[0], key=len), max(after, overhangs[1], key=len)
                passes.append(other)
                free[other] = False
        if len(passes) == count:
            return line, passes
        line = _mean_line(np.vstack([before[::-1], line, after]), np.vstack([points.lines[each] for each in passes]))


def _overhangs(
    line: Floats, ways: Floats, tree: cKDTree, points: _SampledStrokes, other: int
) -> tuple[Floats, Floats] | None:
    """The points (k, 2) of a stroke beyond each end of a line, from there outward. None if it is no pass over it."""
    own = points.lines[other]
    distances, nearest = tree.query(own)
    along = dot(own - line[nearest], ways[nearest])
    before, after = (nearest == 0) & (along < -_STEP / 2), (nearest == len(line) - 1) & (along > _STEP / 2)
    within = ~(before | after)
    beside = within & (distances < points.reaches[other]) & (np.abs(cross2(ways[nearest], points.ways[other])) < _ASKEW)
    if beside.sum() < max(_MOSTLY * within.sum(), _LEAST_OVERLAP):
        return None
    rows, (start, end) = np.arange(len(own)), np.flatnonzero(beside)[[0, -1]]
    tails = [rows[:start][::-1], rows[end + 1 :]]
    first, last = (max((own[tail[side[tail]]] for tail in tails), key=len) for side in (before, after))
    return _align_with_tip(first, line[0], ways[0]), _align_with_tip(last, line[-1], ways[-1])


def _align_with_tip(overhang: Floats, tip: Floats, way: Floats) -> Floats:
    """Points (k, 2), moved sideways to go on without a step from the tip (2,) of a line that runs that way."""
    aside = way[::-1] * [-1, 1]
    return overhang - ((overhang[:1] - tip) @ aside).sum() * aside


def _mean_line(line: Floats, spots: Floats) -> Floats:
    """A line (k, 2), evenly spaced and moved sideways into the middle of the spots (n, 2) along it."""
    line = resampled(line, _STEP, keep_corners=False)
    ways, (distances, nearest) = _tangents(line), cKDTree(line).query(spots)
    near = distances < _APART + _PER_LENGTH * _LONG
    offsets, nearest = cross2(ways[nearest], spots - line[nearest])[near], nearest[near]
    total = uniform_filter1d(np.bincount(nearest, offsets, len(line)), _SMOOTHING, mode="nearest")
    crowd = uniform_filter1d(np.bincount(nearest, minlength=len(line)).astype(float), _SMOOTHING, mode="nearest")
    return line + (total / crowd.clip(0.1))[:, None] * ways[:, ::-1] * [-1, 1]


def _tangents(line: Floats) -> Floats:
    """(k, 2): the unit tangents of a line (k, 2), each taken over a few of its points."""
    rows = np.arange(len(line))
    return unit(line[np.minimum(rows + 2, len(line) - 1)] - line[np.maximum(rows - 2, 0)])
