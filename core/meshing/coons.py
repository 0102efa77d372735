"""Quads on a Coons patch with any number of sides.

Over a regular polygon with Wachspress coordinates w, the patch is the sum over the corners i of
(w[i] + w[i+1]) * side[i](w[i+1] / (w[i] + w[i+1])) - w[i] * corner[i]. With four sides that is Coons's own.
"""

from functools import cache

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.polygons import regular_polygon
from ..geometry.polylines import interpolated
from ..geometry.vectors import cross2
from ..model import Floats, Ints


def coons_patch(sides: list[Floats], density: int) -> tuple[Ints, Floats]:
    """Quads (q, 4), and the inner vertices (k, 3), for sides of evenly spaced points (n, 3) that go round in order.

    Each side has `density` quads along it, which must be even unless there are four sides. Vertices are numbered round
    the border from the first corner, and then within.
    """
    quads, weights = _layout(len(sides), density)
    inner = np.zeros((len(weights), 3))
    for side, own, following in zip(sides, weights.T, np.roll(weights, -1, axis=1).T):
        along = interpolated(side, np.linspace(0, 1, len(side)), following / (own + following))
        inner += (own + following)[:, None] * along - own[:, None] * side[0]
    return quads, inner


@cache
def _layout(sides: int, density: int) -> tuple[Ints, Floats]:
    """The quads (q, 4), and the Wachspress coordinates (k, sides) of the inner vertices."""
    corners = regular_polygon(sides)
    steps = np.roll(corners, -1, axis=0) - corners
    border = (corners[:, None] + steps[:, None] * np.arange(density)[:, None] / density).reshape(-1, 2)
    if sides == 4:
        blocks, count = corners[None], density
    else:
        middles = corners + steps / 2
        blocks, count = np.stack([corners, middles, 0 * corners, np.roll(middles, 1, axis=0)], axis=1), density // 2
    u, v = np.indices((count + 1, count + 1)).reshape(2, -1) / count
    bilinear = np.column_stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])
    spots = np.vstack([border, *(bilinear @ blocks)])
    firsts = [min(each) for each in cKDTree(spots).query_ball_point(spots, 1e-9)]
    kept, names = np.unique(firsts, return_inverse=True)
    quads = np.vstack([grid_quads(each) for each in names[len(border) :].reshape(-1, count + 1, count + 1)])

    heights = cross2(steps, spots[kept[len(border) :], None] - corners)
    weights = 1 / (heights * np.roll(heights, 1, axis=1))
    return quads, weights / weights.sum(axis=1, keepdims=True)


def grid_quads(names: Ints) -> Ints:
    """The quads (q, 4) of a grid of vertices (rows, columns)."""
    return np.stack([names[:-1, :-1], names[1:, :-1], names[1:, 1:], names[:-1, 1:]], axis=-1).reshape(-1, 4)
