"""Move the inner vertices of patches so that neighbours meet smoothly, and their curvature varies little.

The borders stay. A border is smooth where the patches beside it agree at its junctions, since there the curves alone
fix their tangent planes. Elsewhere it is a crease.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ..geometry.graphs import as_edges, degrees, distinct_edges, edge_keys, find_edges, pairs_sharing, runs
from ..geometry.loops import Loops
from ..geometry.vectors import cross, dot, length, unit
from ..model import Flags, Floats, Ints, Reading

_CREASE = np.radians(32)  # patches that meet at a greater angle at a junction have a crease between them
_LOYALTY = 0.3  # the weight of a patch's first curvature, against that of its change across a whole cell
_ROUNDS = 2  # of the linear solve, each with new normals
_STEEPEST = 8.0  # a cotangent, beyond which a sliver would rule its neighbours


def fair_patches(reading: Reading, density: int) -> Reading:
    """The reading with its patches faired. Its curved faces must be quads, with `density` of them along each side."""
    count, points = len(reading.vertices), reading.vertices
    borders = distinct_edges(as_edges(side for face in reading.faces for side in face.sides()))
    curved = np.array([face.surface != "plane" for face in reading.faces])[reading.polygon_faces]
    quads = np.array([each for each, flag in zip(reading.polygons, curved) if flag and len(each) == 4], int)
    if not len(quads):
        return reading
    in_quads = np.bincount(quads.ravel(), minlength=count) > 0
    free = in_quads & (degrees(count, borders) == 0)
    smooth = in_quads & (degrees(count, _creases(reading, borders, curved)) == 0)
    edges = distinct_edges(np.stack([quads, np.roll(quads, 1, axis=1)], axis=-1).reshape(-1, 2))
    edges = edges[smooth[edges].all(axis=1)]
    if not free.any() or (free == smooth).all():
        return reading
    rows = np.arange(len(edges)).repeat(2)
    changes = sparse.csr_matrix((np.tile([1.0, -1], len(edges)), (rows, edges.ravel())), (len(edges), count))
    loyalty, first = _LOYALTY / density * sparse.identity(count, format="csr")[free], None
    for _ in range(_ROUNDS):
        laplacian, normals = _laplacian(points, quads)
        curvatures = dot(laplacian @ points, normals)
        first = curvatures if first is None else first
        system = sparse.vstack([changes, loyalty]) @ laplacian[:, free]
        misses = np.r_[changes @ curvatures, loyalty @ (curvatures - first)]
        points = points.copy()
        points[free] -= spsolve((system.T @ system).tocsc(), system.T @ misses)[:, None] * normals[free]
    return replace(reading, vertices=points) if np.isfinite(points).all() else reading


def _creases(reading: Reading, borders: Ints, curved: Flags) -> Ints:
    """The borders (m, 2) that are open or sharp, or have a polygon beside them that is not `curved`."""
    polygons = Loops(reading.polygons)
    pairs = pairs_sharing(edge_keys(polygons.sides))
    pairs = pairs[curved[polygons.owners[pairs]].all(axis=1)]
    normals = unit(polygons.areas(reading.vertices))[polygons.owners[pairs]]
    bends = np.r_[np.arccos(dot(normals[:, 0], normals[:, 1]).clip(-1, 1)), np.pi]
    bends = bends[find_edges(polygons.sides[pairs[:, 0]], borders)]
    degree, found = degrees(len(reading.vertices), borders), []
    for chain in runs(borders):
        edges = np.column_stack([chain[:-1], chain[1:]])
        own = bends[find_edges(borders, edges)]
        if degree[chain[0]] > 2:
            own = np.linspace(own[0], own[-1], len(own))
        found.append(edges[own > _CREASE])
    return np.vstack(found)


def _laplacian(points: Floats, quads: Ints) -> tuple[sparse.csc_matrix, Floats]:
    """The cotangent Laplacian (n, n) of quads (q, 4), each cut both ways, and the normals (n, 3)."""
    count = len(points)
    triangles = np.vstack([np.roll(quads, turn, axis=1)[:, :3] for turn in range(4)])
    apexes, lefts, rights = np.vstack([np.roll(triangles, turn, axis=1) for turn in range(3)]).T
    one, other = points[lefts] - points[apexes], points[rights] - points[apexes]
    areas, normals = cross(one, other), np.zeros((count, 3))
    np.add.at(normals, apexes, areas)
    cotangents = (dot(one, other) / length(areas).clip(1e-30)).clip(-_STEEPEST, _STEEPEST)
    weights = sparse.csr_matrix((cotangents, (lefts, rights)), (count, count))
    weights += weights.T
    masses = np.bincount(apexes, length(areas), count).clip(1e-30)
    return (sparse.diags(1 / masses) @ (weights - sparse.diags(weights @ np.ones(count)))).tocsc(), unit(normals)
