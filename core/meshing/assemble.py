"""Build the mesh that the user gets from a set of faces."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, compress

import numpy as np

from ..geometry.graphs import degrees, edge_keys
from ..geometry.loops import Loops
from ..geometry.triangulation import Tangled
from ..model import Face, Floats, Ints, Loop, Reading, Wireframe
from .curved_face import CurvedFace
from .grids import Skin
from .holes import cut_holes
from .patches import patch
from .shells import Shells, find_shells
from .skins import skin
from .sweeps import corners_of

_NO_POINTS = np.zeros((0, 3))
_SHORTEST_CURVE = 6  # vertices. A plain loop with no more stays one polygon


def assemble(wire: Wireframe, faces: list[Face], known: Sequence[Face] = ()) -> Reading:
    """Polygons for the faces, facing outward. `known` faces come first, as they are.

    A face that cannot be skinned is left out, so the reading is then open.
    """
    points, polygons, sizes, kept = _mesh_faces(wire, faces, known)
    sources = np.r_[wire.sources, np.full(len(points) - len(wire.points), -1)]
    polygon_faces = np.repeat(np.arange(len(kept)), sizes)
    if not kept:
        return Reading(points, [], [], polygon_faces, wire.edges, sources, np.zeros(len(points), int), False)

    corners = Loops(polygons)
    shells = find_shells(points, corners, len(known))
    loose = wire.edges[~np.isin(edge_keys(wire.edges), shells.edges)]
    origins, renamed, loose = _separate_bodies(corners, shells, loose, together=bool(known))
    final = corners.with_vertices(renamed)
    polygons, firsts = final.reversed(shells.flips).tuples(), (np.cumsum(sizes) - sizes).tolist()
    made = [
        Face((polygons[first],), face.surface)
        if size == 1
        else _renamed_face(face, polygons[first : first + size], origins, shells.flips[first])
        for face, first, size in zip(kept, firsts, sizes)
    ]
    # Bodies that touch share an edge until they are separated.
    manifold = shells.manifold or np.unique(edge_keys(final.sides), return_counts=True)[1].max() <= 2
    closed = bool(manifold and shells.closed.all())
    return Reading(
        points[origins], polygons, made, polygon_faces, loose, sources[origins], np.zeros_like(origins), closed
    )


def _mesh_faces(
    wire: Wireframe, faces: list[Face], known: Sequence[Face]
) -> tuple[Floats, list[Loop], list[int], list[Face]]:
    """The points with those that skins add, the polygons, how many each face has, and the faces that have any."""
    points, degree = wire.points, degrees(len(wire.points), wire.edges)
    kept = [*known, *faces]
    parts: list[Sequence[Loop]] = [face.loops for face in kept]
    for number, loops in enumerate(parts):
        may_need_cutting = len(loops) > 1 or len(loops[0]) > _SHORTEST_CURVE or type(kept[number]) is CurvedFace
        if may_need_cutting and number >= len(known):
            try:
                parts[number], inner = _polygons_of(points, kept[number], degree)
                points = np.vstack([points, inner]) if len(inner) else points
            except Tangled:
                parts[number] = ()
    return points, list(chain.from_iterable(parts)), list(filter(None, map(len, parts))), list(compress(kept, parts))


def _polygons_of(points: Floats, face: Face, degree: Ints) -> Skin:
    """A face's polygons and new vertices. A border that crosses itself in the chart of its surface gets a patch."""
    with suppress(Tangled):
        if isinstance(face, CurvedFace) and face.revolution:
            return skin(points, face.walks, face.revolution)
        if not isinstance(face, CurvedFace) and len(face.loops) > 1:
            return cut_holes(points, face), _NO_POINTS
    if isinstance(face, CurvedFace):
        return patch(points, face.walks)
    whole = len(face.loops) == 1 and not _needs_patch(points, face, degree)
    return (list(face.loops), _NO_POINTS) if whole else patch(points, face.loops)


def _needs_patch(points: Floats, face: Face, degree: Ints) -> bool:
    """True for a bent loop that runs mostly along curves. One of junctions and corners is an artist's polygon."""
    loop = list(face.loops[0])
    return face.surface == "other" and bool(2 * ((degree[loop] == 2) & ~corners_of(points[loop])).sum() > len(loop))


def _separate_bodies(corners: Loops, shells: Shells, loose: Ints, together: bool) -> tuple[Ints, Ints, Ints]:
    """Give each closed shell its own vertices and drop unused ones.

    Returns the old vertex behind each new one, then the corners' and the loose edges' new vertices.
    """
    stride = len(shells.closed) + 1
    body = np.where(shells.closed & (not together), np.arange(1, stride), 0)[shells.labels[corners.owners]]
    keys = corners.vertices * stride + body
    stray = np.setdiff1d(loose, corners.vertices) if len(loose) else loose[:, 0]
    names, renamed = _unique_with_inverse(np.r_[keys, stray * stride])
    return names // stride, renamed[: len(keys)], np.searchsorted(names, loose * stride)


def _unique_with_inverse(keys: Ints) -> tuple[Ints, Ints]:
    """As `np.unique` with its inverse, but without sorting where the keys are dense."""
    if keys.max() > 4 * len(keys):
        return np.unique(keys, return_inverse=True)
    present = np.bincount(keys) > 0
    return np.flatnonzero(present), present.cumsum()[keys] - 1


def _renamed_face(face: Face, polygons: list[Loop], origins: Floats, flip: bool) -> Face:
    vertices = [vertex for polygon in polygons for vertex in polygon]
    name = dict(zip(origins[vertices].tolist(), vertices))
    return Face(tuple(tuple(name[v] for v in loop)[:: -1 if flip else 1] for loop in face.loops), face.surface)
