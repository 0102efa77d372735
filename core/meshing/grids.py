"""Mesh a region of a surface's parameters with quads on a grid, keeping the border's own vertices."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.polygons import contains
from ..geometry.segments import point_along
from ..geometry.triangulation import Tangled, triangulate
from ..geometry.vectors import cross2, length
from ..model import Floats, Loop, sides

# Polygons, and their new vertices (k, 3), which are numbered on from the old ones.
Skin = tuple[list[Loop], Floats]
# The vertices of a border, and their parameters (k, 2). Neighbours that are one vertex span a pole.
Ring = tuple[Loop, Floats]

_CLEARANCE = 0.45  # cells, between the border and an inner vertex
_SNAP = 1e-3  # cells: a vertex of the border this near a grid line moves onto it
_RULED = 0.5  # the height of a region without rows. So low, triangles join vertices of like parameter


def grid_skin(rings: list[Ring], lines: tuple[Floats, Floats], surface: Callable[[Floats], Floats], first: int) -> Skin:
    """Mesh the region left of the rings. `lines` are the grid's rising values of each parameter, from side to side.

    `surface` takes parameters (k, 2) to points (k, 3). New vertices are numbered from `first`.
    """
    if min(map(len, lines)) < 2:
        raise Tangled
    scale = (1, 1 if len(lines[1]) > 2 else _RULED)
    rings = [_with_poles_divided(names, _in_cells(spots, lines)) for names, spots in rings]
    border = np.vstack([np.stack([spots, np.roll(spots, -1, axis=0)], axis=1) for _, spots in rings])
    grid = np.indices((len(lines[0]) - 2, len(lines[1]) - 2)).reshape(2, -1).T + 1
    if len(grid):
        stops = np.linspace(0, 1, int(4 * length(np.diff(border, axis=1)).max()) + 2)
        rim = point_along(border[:, None], stops).reshape(-1, 2)
        grid = grid[contains(border, grid) & (cKDTree(rim).query(grid)[0] > _CLEARANCE)]
    names = [*(name for own, _ in rings for name in own), *range(first, first + len(grid))]
    ends = np.cumsum([len(own) for own, _ in rings]).tolist()
    spots = np.vstack([border[:, 0], grid]) * scale
    # Where a border touches itself, it comes to one spot twice.
    firsts: dict[tuple[float, ...], int] = {}
    keys = zip(names, *spots.round(4).T.tolist())
    kept, rows = np.unique([firsts.setdefault(key, row) for row, key in enumerate(keys)], return_inverse=True)
    names, spots = [names[row] for row in kept], spots[kept]
    triangles = triangulate(spots, [rows[end - len(own) : end].tolist() for (own, _), end in zip(rings, ends)])
    polygons = [tuple(dict.fromkeys(names[corner] for corner in each)) for each in _pair_into_quads(triangles, spots)]
    inner = surface(np.column_stack([lines[0][grid[:, 0]], lines[1][grid[:, 1]]])) if len(grid) else np.zeros((0, 3))
    return [each for each in polygons if len(each) > 2], inner


def _in_cells(spots: Floats, lines: tuple[Floats, Floats]) -> Floats:
    """Parameters (k, 2) in units of the grid's cells, snapped to its lines unless that merges neighbours."""
    cells = np.column_stack([np.interp(each, own, np.arange(len(own))) for each, own in zip(spots.T, lines)])
    # On a straight side, rounding errors would leave slivers.
    snapped = np.where(np.abs(cells - cells.round()) < _SNAP, cells.round(), cells)
    merged = (snapped == np.roll(snapped, 1, axis=0)).all(axis=1)
    return np.where((merged | np.roll(merged, -1))[:, None], cells, snapped)


def _with_poles_divided(names: Loop, spots: Floats) -> Ring:
    """The ring with a copy of each pole in every column, so that the quads there become a fan."""
    found: list[tuple[int, Floats]] = []
    for a, b in sides(range(len(names))):
        found.append((names[a], spots[a]))
        if names[a] == names[b]:
            low, high = sorted(spots[[a, b], 0])
            columns = np.arange(np.ceil(low + 0.25), high - 0.25)[:: 1 if spots[a, 0] < spots[b, 0] else -1]
            found += [(names[a], np.array([column, spots[a, 1]])) for column in columns]
    return tuple(name for name, _ in found), np.array([spot for _, spot in found])


def _pair_into_quads(triangles: list[Loop], spots: Floats) -> list[Loop]:
    """Join triangles in twos into convex quads, across the most slanted of their sides first."""
    beside = {
        (a, b): (number, triangle[k - 1])
        for number, triangle in enumerate(triangles)
        for k, (a, b) in enumerate(sides(triangle))
    }
    quads = np.array(
        [(a, beside[b, a][1], b, c) for (a, b), (_, c) in beside.items() if a < b and (b, a) in beside], int
    )
    corners = spots[quads.reshape(-1, 4)]
    steps = np.roll(corners, -1, axis=1) - corners
    convex = (cross2(steps, np.roll(steps, -1, axis=1)) > 1e-3).all(axis=1)
    slants = np.abs(corners[:, 2] - corners[:, 0]).prod(axis=1) * convex
    used: set[int] = set()
    found: list[Loop] = []
    for a, d, b, c in quads[np.argsort(-slants.round(6), kind="stable")[: (slants > 1e-2).sum()]].tolist():
        if used.isdisjoint(pair := (beside[a, b][0], beside[b, a][0])):
            used.update(pair)
            found.append((a, d, b, c))
    return found + [triangle for number, triangle in enumerate(triangles) if number not in used]
