"""Put a page's objects into one reading, and take them apart again."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..geometry.loops import Loops
from ..model import Face, Loop, Reading


def _renamed(loops: Iterable[Loop], names: Sequence[int]) -> list[Loop]:
    return [tuple(names[vertex] for vertex in loop) for loop in loops]


def _renamed_faces(faces: Iterable[Face], names: Sequence[int]) -> list[Face]:
    return [Face(tuple(_renamed(face.loops, names)), face.surface) for face in faces]


def join_objects(objects: list[Reading]) -> Reading:
    sizes = [len(each.vertices) for each in objects]
    names = [range(end - size, end) for end, size in zip(np.cumsum(sizes).tolist(), sizes)]
    first_faces = np.cumsum([0, *(len(each.faces) for each in objects)])
    return Reading(
        vertices=np.vstack([each.vertices for each in objects]),
        polygons=[polygon for each, own in zip(objects, names) for polygon in _renamed(each.polygons, own)],
        faces=[face for each, own in zip(objects, names) for face in _renamed_faces(each.faces, own)],
        polygon_faces=np.concatenate([each.polygon_faces + first for each, first in zip(objects, first_faces)]),
        loose_edges=np.vstack([each.loose_edges + own.start for each, own in zip(objects, names)]),
        sources=np.concatenate([each.sources for each in objects]),
        vertex_objects=np.repeat(np.arange(len(objects)), sizes),
        closed=all(each.closed for each in objects),
        on_paper=np.vstack([each.on_paper for each in objects]),
        inferred_faces=np.concatenate([each.inferred_faces + first for each, first in zip(objects, first_faces)]),
    )


def split_objects(reading: Reading) -> list[Reading]:
    """A reading for each object. All are `closed` as the whole is."""
    polygons = Loops(reading.polygons)
    found = []
    for number in np.unique(reading.vertex_objects):
        own = reading.vertex_objects == number
        names = np.cumsum(own) - 1
        rows = np.flatnonzero(own[polygons.vertices[polygons.starts]])
        faces, polygon_faces = np.unique(reading.polygon_faces[rows], return_inverse=True)
        found.append(
            Reading(
                vertices=reading.vertices[own],
                polygons=_renamed((reading.polygons[row] for row in rows), names.tolist()),
                faces=_renamed_faces((reading.faces[face] for face in faces), names.tolist()),
                polygon_faces=polygon_faces,
                loose_edges=names[reading.loose_edges[own[reading.loose_edges[:, 0]]]],
                sources=reading.sources[own],
                vertex_objects=np.zeros(own.sum(), int),
                closed=reading.closed,
                on_paper=reading.on_paper[own] if len(reading.on_paper) else reading.on_paper,
                inferred_faces=np.flatnonzero(np.isin(faces, reading.inferred_faces)),
            )
        )
    return found
