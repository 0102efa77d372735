"""Span a bent loop: by a sweep, by a thin plate over its mean plane, or else by the triangles of least area."""

from contextlib import suppress

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.spatial import cKDTree

from ..geometry.graphs import edge_keys
from ..geometry.loops import Loops
from ..geometry.polygons import contains, is_simple
from ..geometry.segments import point_along
from ..geometry.triangulation import Tangled, triangulate
from ..geometry.vectors import axes_about, cross, length
from ..model import Floats, Loop, sides
from .grids import Skin
from .sweeps import swept_patch

_MOST_ROWS = 24  # of inner vertices across a thin plate
_MOST_SUPPORTS = 300  # points of the border that a thin plate is fitted to; bounds the time
_LONGEST_LOOP = 600  # vertices, for triangles of least area, which take cubic time


def patch(points: Floats, walks: tuple[Loop, ...]) -> Skin:
    """Polygons that run the way of a face's walks through points (n, 3), the outer one first.

    Raises `Tangled` if none span them.
    """
    if len(walks) == 1:
        with suppress(Tangled):
            return swept_patch(points, walks[0])
    with suppress(Tangled, np.linalg.LinAlgError):
        return _thin_plate(points, walks)
    return _least_area_triangles(points, _bridge_walks(points, walks)), np.zeros((0, 3))


def _bridge_walks(points: Floats, walks: tuple[Loop, ...]) -> Loop:
    """One walk, which goes to each further one and back by the shortest way."""
    whole = walks[0]
    for other in walks[1:]:
        gaps = length(points[list(whole)][:, None] - points[list(other)])
        gaps[[whole.count(each) > 1 for each in whole]] += 1
        i, j = divmod(int(gaps.round(9).argmin()), len(other))
        whole = (*whole[: i + 1], *other[j:], *other[: j + 1], *whole[i:])
    return whole


def _least_area_triangles(points: Floats, loop: Loop) -> list[Loop]:
    """The triangles of least area across a loop, by Barequet and Sharir's dynamic programme (1995).

    The loop may go along a seam and back.
    """
    spots, count = points[list(loop)], len(loop)
    if count > _LONGEST_LOOP:
        raise Tangled
    areas, apexes = np.zeros((count, count)), np.zeros((count, count), int)
    # A chord must not be an edge already, nor join two visits of one vertex.
    names, steps = np.array(loop), np.array(list(sides(loop)))
    chords = np.stack(np.broadcast_arrays(names[:, None], names), axis=-1).reshape(-1, 2)
    barred = (np.isin(edge_keys(chords), edge_keys(steps)) | (chords[:, 0] == chords[:, 1])).reshape(count, count)
    barred[0, -1] = False
    for span in range(2, count):
        a = np.arange(count - span)[:, None]
        b, c = a + np.arange(1, span), a + span
        totals = areas[a, b] + areas[b, c] + length(cross(spots[b] - spots[a], spots[c] - spots[a]))
        totals[barred[a, c][:, 0]] = np.inf
        areas[a, c] = totals.min(axis=1, keepdims=True)
        apexes[a, c] = a + 1 + totals.argmin(axis=1, keepdims=True)
    if np.isinf(areas[0, -1]):
        raise Tangled
    triangles: list[Loop] = []
    pending = [(0, count - 1)]
    for first, last in pending:
        if last - first > 1:
            apex = apexes[first, last]
            triangles.append((loop[first], loop[apex], loop[last]))
            pending += [(first, apex), (apex, last)]
    return triangles


def _thin_plate(points: Floats, walks: tuple[Loop, ...]) -> Skin:
    """Triangles on a thin-plate spline over the walks' mean plane. Raises `Tangled` if the border crosses itself."""
    loops = Loops(walks)
    axes = axes_about(loops.areas(points).sum(axis=0))
    local = points[loops.vertices] @ axes.T
    if len(set(loops.vertices.tolist())) < len(local) or not is_simple(local[: len(walks[0]), :2]):
        raise Tangled
    border = np.stack([local, local[loops.following]], axis=1)
    size = np.ptp(local[:, :2], axis=0).max()
    step = np.clip(np.median(length(border[:, 1] - border[:, 0])), size / _MOST_ROWS, size / 4)

    rows, columns = np.mgrid[-_MOST_ROWS : _MOST_ROWS + 1, -_MOST_ROWS : _MOST_ROWS + 1].reshape(2, -1)
    grid = local[:, :2].mean(axis=0) + step * np.column_stack([columns + rows % 2 / 2, rows * np.sqrt(0.75)])
    rim = point_along(border[:, None], np.arange(8) / 8).reshape(-1, 3)
    grid = grid[contains(border[..., :2], grid) & (cKDTree(rim[:, :2]).query(grid)[0] > 0.6 * step)]

    supports = rim[:: len(rim) // _MOST_SUPPORTS + 1]
    heights = RBFInterpolator(supports[:, :2], supports[:, 2], smoothing=1e-12)(grid) if len(grid) else np.zeros(0)
    names = [*loops.vertices.tolist(), *range(len(points), len(points) + len(grid))]
    triangles = triangulate(np.vstack([local[:, :2], grid]), loops.with_vertices(np.arange(len(local))).tuples())
    return [tuple(names[i] for i in triangle) for triangle in triangles], np.column_stack([grid, heights]) @ axes
