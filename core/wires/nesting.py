"""Which flat loops lie within which."""

from itertools import chain

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import groups, spans
from ..geometry.loops import Loops
from ..geometry.polygons import contains
from ..geometry.vectors import axes_about, dot, length, unit
from ..model import Flags, Floats, Ints, Loop
from ..tolerances import SAME_POINT

_HOSTS_AT_ONCE = 500  # bounds the memory
_SLACK = 3  # tolerances. A guest is measured against the host's plane, which has an error of its own


def enclosing_loops(
    points: Floats, hosts: list[Loop], guests: list[Loop], tolerance: float
) -> dict[int, tuple[int, bool]]:
    """For each enclosed guest: the smallest coplanar host around it, and whether both run the same way.

    The loops index points (n, 3).
    """
    if not hosts or not guests:
        return {}
    outer, inner = Loops(hosts), Loops(guests)
    outer_areas, inner_areas = outer.areas(points), inner.areas(points)
    centres, normals = outer.centres(points), unit(outer_areas)
    radii = outer.max(length(outer.offsets(points)))
    anchors = points[inner.vertices[inner.starts]]
    tree = cKDTree(anchors)

    def possible_pairs(block: Ints) -> Ints:
        near = tree.query_ball_point(centres[block], radii[block] * (1 - 1e-9))
        host = block.repeat([len(each) for each in near])
        guest = np.fromiter(chain.from_iterable(near), np.int64, len(host))
        level = np.abs(dot(anchors[guest] - centres[host], normals[host])) <= _SLACK * tolerance
        smaller = length(inner_areas[guest]) < length(outer_areas[host]) * (1 - 1e-6)
        parallel = np.abs(dot(unit(inner_areas[guest]), normals[host])) > 0.99
        return np.column_stack([host, guest])[level & smaller & parallel]

    blocks = groups(np.arange(len(hosts)) // _HOSTS_AT_ONCE)
    pairs = np.vstack([possible_pairs(block) for block in blocks])
    found = {}
    sides = outer.sides
    for rows in sorted(groups(pairs[:, 0]), key=lambda rows: -length(outer_areas[pairs[rows[0], 0]])):
        host, members = int(pairs[rows[0], 0]), pairs[rows, 1]
        axes, sizes = axes_about(normals[host]), inner.sizes[members]
        border = sides[outer.starts[host] :][: outer.sizes[host]]
        vertices = inner.vertices[spans(inner.starts[members], sizes)]
        local = (points[vertices] - centres[host]) @ axes.T
        inside = contains((points[border] - centres[host]) @ axes[:2].T, local[:, :2])
        inside &= (np.abs(local[:, 2]) <= _SLACK * tolerance) & ~np.isin(vertices, border)
        starts = np.cumsum(sizes) - sizes
        within = np.logical_and.reduceat(inside, starts)
        middles = np.add.reduceat(local, starts) / sizes[:, None]
        for guest in members[within][_nearest_of_each_stack(middles[within], tolerance)].tolist():
            found[guest] = host, bool(inner_areas[guest] @ normals[host] > 0)
    return found


def _nearest_of_each_stack(middles: Floats, tolerance: float) -> Flags:
    """Which guests to keep, by their middles (k, 3) in the host's frame: of stacked ones, the nearest to its plane.

    A very thin pad has two loops there, and only one is the hole.
    """
    kept = np.ones(len(middles), bool)
    if len(middles) > 1:
        pairs = cKDTree(middles[:, :2]).query_pairs(_SLACK * tolerance, output_type="ndarray")
        heights = np.abs(middles[pairs, 2])
        kept[pairs[heights > 3 * heights[:, ::-1] + SAME_POINT]] = False
    return kept
