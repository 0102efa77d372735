"""Tell the dimensions of an exact drawing from its edges: by their weight, or by their loose ends."""

from itertools import compress

import numpy as np

from ..cleanup.notes import segments_of
from ..geometry.polylines import simplify
from ..geometry.segments import foot, nearby_pairs, point_along
from ..geometry.vectors import UnitSpace, length
from ..model import Flags, Floats, Ints, Linework
from ..outlines.fairing import are_exact

_THIN = 0.7  # of the boldest weight, below which an exact line is a dimension or a centre line
_MOST_WEIGHTS = 5  # distinct line weights, beyond which a drawing is not taken for an exact one
_TOUCHING = 5e-4  # of the page's size, within which an end touches a line
_ARROWHEAD = 0.03  # of the page's size: the length of the longest arrowhead


def thin_lines(page: Linework) -> Flags:
    """(n,): the thin continuous lines of an exact drawing that has bold ones too."""
    weights = np.array(page.weights)
    thin = (weights < _THIN * weights.max()) & ~np.array(page.hidden)
    if not thin.any() or len(np.unique(weights.round(6))) > _MOST_WEIGHTS:
        return np.zeros_like(thin)
    return thin & are_exact(_in_unit_space(list(compress(page.strokes, weights >= _THIN * weights.max()))))


def loose_lines(strokes: list[Floats]) -> Flags:
    """(n,): of the strokes (k, 2) of an exact drawing, those that may be arrowheads, extension or dimension lines.

    An edge ends on other edges. An extension line has a free end, and a dimension line ends on extension lines.
    """
    strokes = [each[simplify(each, _TOUCHING / 5)] for each in _in_unit_space(strokes)]
    straight = np.array([len(each) == 2 for each in strokes])
    if not straight.any():
        return straight
    tips = np.array([each[[0, -1]] for each in strokes])
    ends, others = _contacts(tips.reshape(-1, 2), strokes)

    def free_of(edges: Flags) -> Flags:
        """(n, 2): the ends that touch none of those strokes (n,)."""
        return np.bincount(ends[edges[others]], minlength=2 * len(strokes)).reshape(-1, 2) == 0

    small = np.array([length(np.ptp(each, axis=0)) < _ARROWHEAD for each in strokes])
    shut = length(tips[:, 0] - tips[:, 1]) < _TOUCHING
    loose = small & (shut | free_of(np.ones(len(strokes), bool)).any(axis=1))
    loose |= straight & free_of(~loose).any(axis=1)
    loose |= straight & free_of(~loose).all(axis=1)
    if loose.any() and not loose.all() and are_exact(list(compress(strokes, ~loose))):
        return loose
    return np.zeros_like(loose)


def _contacts(ends: Floats, strokes: list[Floats]) -> tuple[Ints, Ints]:
    """Pairs of a row of the strokes' ends (2 n, 2) and another stroke that it touches, as two arrays (p,)."""
    segments = segments_of(strokes)
    owners = np.repeat(range(len(strokes)), [len(each) - 1 for each in strokes])
    rows, lines = nearby_pairs(np.stack([ends, ends], axis=1), segments, _TOUCHING).T
    nearest = point_along(segments[lines], foot(ends[rows], segments[lines])[0].clip(0, 1))
    touching = (length(ends[rows] - nearest) < _TOUCHING) & (owners[lines] != rows // 2)
    return rows[touching], owners[lines[touching]]


def _in_unit_space(strokes: list[Floats]) -> list[Floats]:
    return list(map(UnitSpace.around(np.vstack(strokes)).enter, strokes))
