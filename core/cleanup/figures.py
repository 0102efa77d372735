"""The separate figures on a page: strokes whose ink touches."""

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, groups
from ..geometry.polygons import within_hull
from ..geometry.polylines import resampled
from ..geometry.vectors import length
from ..ink.objects import stroke_clusters
from ..model import Flags, Floats, Ints

_TOUCHING = 0.015  # of the size of the largest drawing: a few widths of the pen


class Figures:
    """Strokes (k, 2), grouped where they come within `touching` times the size of the page's largest drawing."""

    def __init__(self, strokes: list[Floats], touching: float = _TOUCHING) -> None:
        self.largest = max(diagonal(strokes, rows) for rows in stroke_clusters(strokes, 0.0))
        gap = touching * self.largest
        sparse = [resampled(each, gap / 2, keep_corners=False) for each in strokes]
        self._points, self._owners = np.vstack(sparse), np.repeat(np.arange(len(strokes)), list(map(len, sparse)))
        pairs = cKDTree(self._points).query_pairs(gap, output_type="ndarray")
        self.rows: list[Ints] = groups(components(len(strokes), self._owners[pairs]))  # each one's strokes

    def within(self, rows: Ints) -> Flags:
        """(strokes,): those in `rows`, and those that lie mostly in their convex hull."""
        own = np.isin(self._owners, rows)
        within = own | within_hull(self._points, self._points[own])
        return np.bincount(self._owners, within) >= np.bincount(self._owners) / 2


def diagonal(strokes: list[Floats], rows: Ints) -> float:
    """Of the bounding box of some of the strokes (k, 2)."""
    return float(length(np.ptp(np.vstack([strokes[row] for row in rows]), axis=0)))
