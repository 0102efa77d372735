"""All triangles and chordless quads of a graph, flat or bent, without a Python loop over its edges."""

import numpy as np

from ..geometry.graphs import degrees, find_edges, pairs_sharing, spans
from ..geometry.vectors import cross, dot, length, unit
from ..model import Flags, Floats, Ints

# Far more than any surface has: a graph beyond this is a tangle, and is left to the flat cells alone.
_LOOPS_PER_EDGE = 40
_MOST_TWIST = np.radians(75)  # between the halves of a quad that could be a polygon


def find_small_loops(points: Floats, edges: Ints, most_twist: float = _MOST_TWIST) -> tuple[Ints, Ints]:
    """Triangles (t, 3) and quads (q, 4) that could be polygons: not degenerate, not twisted over."""
    count = len(points)
    # Each loop is found once, from its best-connected vertex. That keeps a hub's cost linear in its spokes.
    vertex_of = np.argsort(degrees(count, edges), kind="stable")
    ranked = np.sort(np.argsort(vertex_of)[edges], axis=1)
    arcs = np.sort(np.r_[ranked[:, 0] * count + ranked[:, 1], ranked[:, 1] * count + ranked[:, 0]])
    middle, top = ranked.T
    first = np.searchsorted(arcs, middle * count)
    fan = np.searchsorted(arcs, middle * count + top) - first
    nothing = np.zeros((0, 3), np.int64), np.zeros((0, 4), np.int64)
    if fan.sum() > _LOOPS_PER_EDGE * len(edges):
        return nothing
    paths = np.column_stack([top.repeat(fan), middle.repeat(fan), arcs[spans(first, fan)] % count])
    closed = find_edges(ranked, paths[:, [0, 2]]) >= 0
    triangles = vertex_of[paths[closed & (paths[:, 2] < paths[:, 1])]]
    paths = paths[~closed]
    ends = paths[:, 0] * count + paths[:, 2]
    if (np.unique(ends, return_counts=True)[1] ** 2).sum() > _LOOPS_PER_EDGE * len(edges):
        return nothing
    one, other = pairs_sharing(ends).T
    quads = np.column_stack([paths[one], paths[other, 1]])
    quads = vertex_of[quads[find_edges(ranked, quads[:, [1, 3]]) < 0]]
    return triangles[_has_area(points[triangles])], quads[twist(points.take(quads, axis=0)) < most_twist]


def twist(quads: Floats) -> Floats:
    """The angle between the halves of each quad (q, 4, 3), cut along its better diagonal."""
    steps = np.roll(quads, -1, axis=1) - quads
    normals = unit(cross(steps, np.roll(steps, -1, axis=1)))
    agreement = np.maximum(dot(normals[:, 0], normals[:, 2]), dot(normals[:, 1], normals[:, 3]))
    return np.arccos(np.clip(agreement, -1, 1))


def quad_warps(quads: Floats) -> Floats:
    """How far each quad (q, 4, 3) strays from its mean plane."""
    normals = unit(cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]))
    return np.abs(dot(quads[:, 1] - quads[:, 0], normals)) / 2


def _has_area(triangles: Floats) -> Flags:
    u, v = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    return length(cross(u, v)) > 1e-9 * length(u) * length(v)
