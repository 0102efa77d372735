"""Split a drawing where one thing passes in front of another, or stands on it.

Each cheap cut of its lines is measured, and a small network that was fitted to generated sets gives its odds.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import compress, pairwise
from pathlib import Path

import numpy as np
from scipy.ndimage import binary_erosion
from scipy.spatial import cKDTree

from ..effort import work
from ..geometry.graphs import components, groups
from ..geometry.polygons import within_hull
from ..geometry.polylines import arc_lengths, divide_evenly, simplify
from ..geometry.vectors import dot, length, unit
from ..ink.ink import Lines, Strokes
from ..ink.regions import Silhouette
from ..model import Flags, Floats
from .attachments import STEP, Attachments

WEIGHTS = Path(__file__).with_name("splits.npz")

_FEWEST_LINES = 4  # smooth stretches, below which ink is not split
_MOST_LINES = 400  # smooth stretches, above which ink is not split: the tables grow with their square
_CORNER = np.cos(np.radians(38))  # a stroke that turns more sharply is two lines
_MISS = 2.5  # roughnesses, by which an end may miss what it meets
_WIDEST_MISS = 0.016  # diameters: the limit of that miss, however rough the ink
_MOST_CUTS = 20  # cores that are measured, and as many minimum cuts
_MOST_ACCIDENTS = 4.2  # ends that a cut may part, which then meet only by chance
_SMALLEST = 0.1  # diameters: the least size of a thing
_LEAST_INK = 0.3  # diameters: the least length of a thing's lines
_MARGIN = 0.015  # diameters, by which a spot must be inside a silhouette to count as within
_FOOT = 0.15  # the share of a thing's height that is taken for its foot
_RAISED = 0.1  # diameters, by which a foot must be higher on the paper to be off the floor
_LEAST_PIECE = 0.08  # share of the ink that the second largest piece needs, for a drawing to fall apart
_FEW_JOINTS = 1.2  # ends that join, below which a stacked thing only rests on the other
_APART = 0.3  # ends that meet the other thing, below which the two are apart


@dataclass(frozen=True, eq=False)
class Split:
    front: Lines
    behind: Lines
    measures: Floats  # (f,). The first is of the ends that join
    apart: bool  # no line of one touches the other, and neither lies within the other
    stacked: bool  # the one in front stands on the other

    @property
    def resting(self) -> bool:
        """True if the one in front stands on the other and shares no corner with it, as a roof would."""
        return self.stacked and bool(np.expm1(self.measures[0]) < _FEW_JOINTS)

    @property
    def raised(self) -> bool:
        """True if the one in front ends higher on the paper than one that it touches, and so is not on the floor."""
        ours, theirs = (min(line[:, 1].min() for _, line in side) for side in (self.front, self.behind))
        return self.stacked or (not self.apart and ours > theirs + _RAISED)

    @property
    def odds(self) -> float:
        """The logarithm of the odds that it runs between things, and through none."""
        return round(float(log_odds(self.measures, _weights())), 6)


def log_odds(measures: Floats, weights: dict[str, Floats]) -> Floats:
    """The network's log odds (...) of splits with measures (..., f)."""
    hidden = np.tanh((measures - weights["mean"]) / weights["deviation"] @ weights["inner"] + weights["inner_bias"])
    return hidden @ weights["outer"] + weights["outer_bias"]


@cache
def _weights() -> dict[str, Floats]:
    with np.load(WEIGHTS) as stored:
        return dict(stored)


def falls_apart(ink: Strokes) -> bool:
    """True if the ink's two largest pieces are both large, and lie side by side. Far quicker than `splits_of`."""
    points = ink.samples.points
    pieces = groups(components(len(points), cKDTree(points).query_pairs(2 * _MARGIN, output_type="ndarray")))
    if len(pieces) < 2:
        return False
    second, first = (points[rows] for rows in sorted(pieces, key=len)[-2:])
    return bool(len(second) > _LEAST_PIECE * len(points) and within_hull(second, first).mean() < 1 / 2)


def splits_of(ink: Strokes) -> Iterator[Split]:
    lines = [(number, line) for number, stroke in enumerate(ink.strokes) for line in _between_corners(stroke)]
    if not _FEWEST_LINES <= len(lines) <= _MOST_LINES:
        return
    work(2 * len(lines))
    dense = [divide_evenly(line, int(arc_lengths(line)[-1] / STEP) + 1) for _, line in lines]
    whole, tried = ink.silhouette_of(np.vstack(dense)), set()
    attachments = Attachments.of(dense, min(_MISS * ink.roughness, _WIDEST_MISS), whole)
    cores = [each for each in attachments.cores() if _is_large(dense, each) and not each.all()][:_MOST_CUTS]
    for cut in cores + [each for each in attachments.cuts() if _is_possible(attachments, each)][:_MOST_CUTS]:
        own = ink.silhouette_of(_points(dense, cut))
        # What lies within a silhouette is in front too, and a line that closes nothing may be behind.
        within = np.array([(own.depths(line) > _MARGIN / 2).mean() > 1 / 2 for line in dense])
        for front in (cut | within, within | [kept and _borders(own, line) for kept, line in zip(cut, dense)]):
            if bytes(front) not in tried and _is_possible(attachments, front):
                tried.add(bytes(front))
                measures, apart, stacked = _measure_cut(attachments, front, own, whole, ink)
                yield Split(_rejoin(lines, front), _rejoin(lines, ~front), measures, apart, stacked)


def _is_possible(attachments: Attachments, front: Flags) -> bool:
    accidents = (attachments.joints + attachments.stems)[front][:, ~front].sum()
    return accidents < _MOST_ACCIDENTS and _is_large(attachments.lines, front) and _is_large(attachments.lines, ~front)


def _measure_cut(
    attachments: Attachments, front: Flags, own: Silhouette, whole: Silhouette, ink: Strokes
) -> tuple[Floats, bool, bool]:
    """The measures (f,) of a cut, whose front has its `own` silhouette; and whether it is apart, or stacked."""
    joints, stems = attachments.joints, attachments.stems
    ours, theirs = _points(attachments.lines, front), _points(attachments.lines, ~front)
    (low, high), (other_low, other_high) = ((each.min(axis=0), each.max(axis=0)) for each in (ours, theirs))
    sizes, other_sizes = (high - low).clip(STEP), (other_high - other_low).clip(STEP)
    foot, other_foot = (each[each[:, 1] <= each[:, 1].min() + _FOOT * np.ptp(each[:, 1])] for each in (ours, theirs))
    stacked = bool(within_hull(foot, theirs).all() and whole.depths(foot).min() > _MARGIN / 2)
    border = own.spots(np.argwhere(own.mask & ~binary_erosion(own.mask)))
    outward, inward = np.ix_(front, ~front), np.ix_(~front, front)
    contacts = [joints[outward].sum(), stems[outward].sum(), stems[inward].sum(), attachments.hanging[inward].sum()]
    held = [(joints + stems)[np.ix_(side, side)].sum(axis=1).clip(0, 2) for side in (front, ~front)]
    measures = [
        *np.log1p(contacts),
        np.log1p(attachments.neighbours[outward].sum()),
        *(np.log(side.sum()) for side in (front, ~front)),
        *(np.log(len(each) * STEP) for each in (ours, theirs)),
        *(np.log1p((2 - each).sum()) for each in held),  # loose ends
        *(each.mean() for each in held),
        *np.log([length(sizes), length(other_sizes)]),
        np.tanh(4 * (other_low[1] - low[1])),  # on a floor, the nearer thing reaches lower on the paper
        np.tanh(4 * (other_high[1] - high[1])),
        np.tanh(abs(low[0] + high[0] - other_low[0] - other_high[0]) / max(sizes[0], other_sizes[0])),
        *np.tanh((np.minimum(high, other_high) - np.maximum(low, other_low)) / np.minimum(sizes, other_sizes)),
        within_hull(theirs, ours).mean(),
        within_hull(ours, theirs).mean(),
        np.sqrt(((cKDTree(ours).query(border)[0] > _MARGIN) & ~ink.covered(border)).mean()),  # outline that is undrawn
        np.sqrt((own.depths(theirs) > _MARGIN).mean()),  # ink that it should hide
        np.sqrt(binary_erosion(own.mask).sum()) / len(border),
        own.mask.sum() / whole.mask.sum(),
        (whole.depths(foot) > _MARGIN).mean(),
        (whole.depths(other_foot) > _MARGIN).mean(),
        np.tanh(-10 * own.depths(other_foot).max()),
        np.sqrt(np.mean([not _borders(own, line) for line in compress(attachments.lines, front)])),
        ink.covered(other_foot - np.array([0, 2 * _MARGIN])).mean(),
        stacked,
        ink.roughness,
    ]
    return np.array(measures, float), bool(sum(contacts) < _APART and not stacked), stacked


def _between_corners(stroke: Floats) -> list[Floats]:
    """The smooth stretches of a stroke (n, 2)."""
    stops = np.array(simplify(stroke, STEP))
    ways = unit(np.diff(stroke[stops], axis=0))
    corners = stops[1:-1][dot(ways[1:], ways[:-1]) < _CORNER]
    stretches = (stroke[first : last + 1] for first, last in pairwise([0, *corners, len(stroke) - 1]))
    return [each for each in stretches if arc_lengths(each)[-1] > 0]


def _points(lines: list[Floats], kept: Flags) -> Floats:
    return np.vstack(list(compress(lines, kept)))


def _is_large(lines: list[Floats], kept: Flags) -> bool:
    points = _points(lines, kept) if kept.any() else lines[0][:1]
    return bool(len(points) * STEP > _LEAST_INK and length(np.ptp(points, axis=0)) > _SMALLEST)


def _borders(silhouette: Silhouette, line: Floats) -> bool:
    """True if most of a line (k, 2) has the silhouette on one side at least."""
    return bool(silhouette.are_lone(line, unit(np.gradient(line, axis=0))).mean() < 0.5)


def _rejoin(lines: list[tuple[int, Floats]], kept: Flags) -> Lines:
    """The kept lines, with stretches that follow each other in a stroke made one again."""
    found: Lines = []
    for row in np.flatnonzero(kept).tolist():
        number, line = lines[row]
        if row and kept[row - 1] and lines[row - 1][0] == number:
            line = np.vstack([found.pop()[1], line[1:]])
        found.append((number, line))
    return found
