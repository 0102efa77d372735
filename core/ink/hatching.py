"""Tell shading from edges: rows of parallel pieces, side by side, that meet no corner."""

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components
from ..geometry.segments import foot
from ..geometry.vectors import dot, length, unit
from ..model import Flags
from .pieces import Piece

_FEWEST = 4  # pieces side by side, that make hatching
_WIDEST_SPACING = 0.07  # diameters between two of them
_ALIKE = np.cos(np.radians(18))  # pieces within this angle are parallel
_NEIGHBOURS = 12  # that are looked up for each end or middle


def hatching(pieces: list[Piece], sigma: float) -> Flags:
    """(pieces,): which are hatching. `sigma` is the usual miss of an end, in unit space."""
    ends = np.array([piece.ends for piece in pieces])
    count, middles = len(ends), ends.mean(axis=1)
    headings, sizes = unit(ends[:, 1] - ends[:, 0]), length(ends[:, 1] - ends[:, 0])
    if count < _FEWEST:
        return np.zeros(count, bool)
    tips = ends.reshape(-1, 2)
    distances, near = cKDTree(tips).query(tips, _NEIGHBOURS, distance_upper_bound=6 * sigma)
    turning = np.abs(dot(headings.repeat(2, axis=0)[:, None], headings[near // 2 % count])) < _ALIKE
    cornerless = ~(turning & np.isfinite(distances)).any(axis=1).reshape(-1, 2).all(axis=1)

    distances, near = cKDTree(middles).query(middles, _NEIGHBOURS, distance_upper_bound=2 * _WIDEST_SPACING)
    one, column = np.nonzero(np.isfinite(distances))
    other = near[one, column]
    along, aside = foot(middles[other], ends[one])
    beside = (np.abs(along - 0.5) < 0.5) & (aside > 2 * sigma) & (aside < np.minimum(_WIDEST_SPACING, sizes[one]))
    beside &= (np.abs(dot(headings[one], headings[other])) > _ALIKE) & cornerless[one] & cornerless[other]
    beside &= np.maximum(sizes[one], sizes[other]) < 2.5 * np.minimum(sizes[one], sizes[other])
    rows = components(count, np.column_stack([one, other])[beside])
    return (np.bincount(rows)[rows] >= _FEWEST) & ~np.array([piece.dashed for piece in pieces])
