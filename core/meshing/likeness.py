"""Match the polygons of two meshes of one object, so that materials and colours can go from the old to the new."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.loops import Loops
from ..geometry.vectors import unit
from ..model import Floats, Ints

Polygons = Sequence[Sequence[int]]


def like_polygons(points: Floats, polygons: Polygons, old_points: Floats, old_polygons: Polygons) -> Ints:
    """(p,): for each polygon the old one that faces and lies most as it does. Both sets of points are (n, 3)."""
    return cKDTree(_keys(old_points, Loops(old_polygons))).query(_keys(points, Loops(polygons)))[1]


def _keys(points: Floats, polygons: Loops) -> Floats:
    """(p, 6): each polygon's normal, and its centre within the box round the mesh."""
    sides = np.ptp(points, axis=0)
    places = (polygons.centres(points) - points.min(axis=0)) / sides.clip(0.01 * sides.max() or 1)
    return np.hstack([unit(polygons.areas(points)), places])
