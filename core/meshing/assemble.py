"""Build the mesh that the user gets from a set of faces."""

from collections.abc import Sequence

import numpy as np

from ..geometry.graphs import degrees, edge_keys, find_edges
from ..geometry.loops import Loops
from ..geometry.triangulation import Tangled
from ..model import Face, Floats, Ints, Loop, Reading, RoundFace, Wireframe
from .holes import cut_holes
from .patches import fair_patch
from .shells import Shells, find_shells
from .skins import skin


def assemble(wire: Wireframe, faces: list[Face], known: Sequence[Face] = ()) -> Reading:
    """Polygons for the faces, facing outward. `known` faces come first, as they are.

    A face whose border crosses itself is left out, so the reading is then open.
    """
    points, polygons, sizes, kept = wire.points, [], [], []
    degree = degrees(len(points), wire.edges)
    for number, face in enumerate((*known, *faces)):
        try:
            if isinstance(face, RoundFace):
                parts = skin(points, face)
                face = Face(face.loops, face.surface)
            elif len(face.loops) > 1:
                parts = cut_holes(points, face)
            elif number >= len(known) and _needs_patch(face, degree):
                parts, inner = fair_patch(points, face.loops[0])
                points = np.vstack([points, inner])
            else:
                parts = list(face.loops)
        except Tangled:
            continue
        polygons += parts
        sizes.append(len(parts))
        kept.append(face)
    sources = np.r_[wire.sources, np.full(len(points) - len(wire.points), -1)]
    polygon_faces = np.repeat(np.arange(len(kept)), sizes)
    if not kept:
        return Reading(points, [], [], polygon_faces, wire.edges, sources, np.zeros(len(points), int), False)

    corners = Loops(polygons)
    shells = find_shells(points, corners, len(known))
    loose = wire.edges[find_edges(corners.sides, wire.edges) < 0]
    origins, renamed, loose = _separate_bodies(corners, shells, loose, together=bool(known))
    flat, flips = renamed.tolist(), shells.flips.tolist()
    polygons = [
        tuple(flat[start : start + size][:: -1 if flip else 1])
        for start, size, flip in zip(corners.starts.tolist(), corners.sizes.tolist(), flips)
    ]
    first = 0
    for number, (face, size) in enumerate(zip(kept, sizes)):
        if size == 1:
            kept[number] = Face((polygons[first],), face.surface)
        else:
            kept[number] = _renamed_face(face, polygons[first : first + size], origins, flips[first])
        first += size
    manifold = np.unique(edge_keys(Loops(polygons).sides), return_counts=True)[1].max() <= 2
    closed = bool(manifold and shells.closed.all())
    return Reading(
        points[origins], polygons, kept, polygon_faces, loose, sources[origins], np.zeros_like(origins), closed
    )


def _needs_patch(face: Face, degree: Ints) -> bool:
    """A bent loop that runs mostly along curves. One whose vertices are junctions is an artist's polygon."""
    loop = face.loops[0]
    return face.surface == "other" and len(loop) > 4 and 2 * (degree[list(loop)] == 2).sum() > len(loop)


def _separate_bodies(corners: Loops, shells: Shells, loose: Ints, together: bool) -> tuple[Ints, Ints, Ints]:
    """Give each closed shell its own vertices and drop unused ones.

    Returns the old vertex behind each new one, then the corners' and the loose edges' new vertices.
    """
    stride = len(shells.closed) + 1
    body = np.where(shells.closed & (not together), np.arange(1, stride), 0)[shells.labels[corners.owners]]
    keys = corners.vertices * stride + body
    stray = np.setdiff1d(loose, corners.vertices)
    names = np.unique(np.r_[keys, stray * stride])
    return names // stride, np.searchsorted(names, keys), np.searchsorted(names, loose * stride)


def _renamed_face(face: Face, polygons: list[Loop], origins: Floats, flip: bool) -> Face:
    vertices = [vertex for polygon in polygons for vertex in polygon]
    name = dict(zip(origins[vertices].tolist(), vertices))
    return Face(tuple(tuple(name[v] for v in loop)[:: -1 if flip else 1] for loop in face.loops), face.surface)
