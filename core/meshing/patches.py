"""Span a bent loop with a fair patch: a thin plate over the loop's mean plane."""

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.spatial import cKDTree

from ..geometry.loops import Loops
from ..geometry.polygons import contains
from ..geometry.segments import point_along
from ..geometry.triangulation import triangulate
from ..geometry.vectors import axes_about, length
from ..model import Floats, Loop

_MOST_ROWS = 24
_MOST_SUPPORTS = 300


def fair_patch(points: Floats, loop: Loop) -> tuple[list[Loop], Floats]:
    """Triangles that run the loop's way, and their inner vertices, numbered on from `len(points)`."""
    axes = axes_about(Loops([loop]).areas(points)[0])
    local = points[list(loop)] @ axes.T
    border = np.stack([local, np.roll(local, -1, axis=0)], axis=1)
    size = np.ptp(local[:, :2], axis=0).max()
    step = np.clip(np.median(length(border[:, 1] - border[:, 0])), size / _MOST_ROWS, size / 4)

    rows, columns = np.mgrid[-_MOST_ROWS : _MOST_ROWS + 1, -_MOST_ROWS : _MOST_ROWS + 1].reshape(2, -1)
    grid = local[:, :2].mean(axis=0) + step * np.column_stack([columns + rows % 2 / 2, rows * np.sqrt(0.75)])
    rim = point_along(border[:, None], np.arange(8) / 8).reshape(-1, 3)
    grid = grid[contains(border[..., :2], grid) & (cKDTree(rim[:, :2]).query(grid)[0] > 0.6 * step)]

    supports = rim[:: len(rim) // _MOST_SUPPORTS + 1]
    heights = RBFInterpolator(supports[:, :2], supports[:, 2], smoothing=1e-12)(grid) if len(grid) else np.zeros(0)
    names = [*loop, *range(len(points), len(points) + len(grid))]
    triangles = triangulate(np.vstack([local[:, :2], grid]), [range(len(loop))])
    return [tuple(names[i] for i in triangle) for triangle in triangles], np.column_stack([grid, heights]) @ axes
