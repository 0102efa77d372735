"""Find hinted lines again in an object's ink, which has been cleaned up and parted from others since."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.polygons import within_hull
from ..geometry.polylines import divide_evenly, resampled
from ..geometry.vectors import UnitSpace
from ..model import Floats, HintedLines, Ints
from .ink import Ink, Strokes
from .objects import stroke_clusters
from .samples import Samples, sample_strokes

_STEP = 0.003  # between the spots of a hinted line
_ON_A_LINE = 0.008  # by which merging repeated strokes may have moved one
_PER_TURN = 0.01  # the distance that a difference in direction counts for, so that ink at a corner goes with its line
_LEAST_SHARE = 0.25  # of a hint's lines, that an object must have


def hinted(ink: Ink, space: UnitSpace, hints: Sequence[HintedLines]) -> Ink:
    """The ink with those of a page's hints that are about it."""
    if not (hints and isinstance(ink, Strokes) and len(ink.samples.points)):
        return ink
    own, tree = [], cKDTree(ink.samples.points)
    for hint in hints:
        lines = list(map(space.enter, hint.lines))
        spots = np.vstack([divide_evenly(each, 8) for each in lines])
        if hint.kind == "detail":
            about = within_hull(spots, ink.samples.points).mean() > 1 / 2
        else:
            about = (tree.query(spots)[0] < _ON_A_LINE + ink.step).mean() > _LEAST_SHARE * (hint.kind != "layer")
        if about:
            own.append(HintedLines(hint.kind, lines))
    layered = sum(each.kind == "layer" for each in own) > 1
    return replace(ink, hints=tuple(each for each in own if layered or each.kind != "layer"))


def hint_numbers(samples: Samples, hints: Sequence[HintedLines]) -> Ints:
    """(n,): the hint whose lines each sample is on, or -1."""
    own = [sample_strokes(each.lines, [False] * len(each.lines), _STEP) for each in hints]
    if not sum(len(each.points) for each in own):
        return np.full(len(samples.points), -1)
    numbers = np.repeat(np.arange(len(own)), [len(each.points) for each in own])
    gaps, rows = cKDTree(np.vstack(list(map(_features, own)))).query(_features(samples))
    return np.where(gaps < _ON_A_LINE, numbers[rows], -1)


def _features(samples: Samples) -> Floats:
    """Coordinates (n, 4) of place and direction. Angles are doubled, as a line has no front and back."""
    doubled = (samples.tangents @ (1, 1j)) ** 2
    return np.column_stack([samples.points, _PER_TURN * doubled.real, _PER_TURN * doubled.imag])


def drawn_details(ink: Ink) -> list[Floats]:
    """The spots (k, 2) of each figure that is said to be a detail. Lines that do not touch are separate figures."""
    lines = [[resampled(line, ink.step) for line in each.lines] for each in ink.hints if each.kind == "detail"]
    return [np.vstack([own[row] for row in rows]) for own in lines for rows in stroke_clusters(own)]
