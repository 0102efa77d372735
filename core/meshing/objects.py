"""Put a page's objects into one reading, and take them apart again."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ..geometry.graphs import components
from ..geometry.loops import Loops
from ..model import Face, Flags, Ints, Loop, Reading


def _renumbered_loops(loops: Iterable[Loop], names: Sequence[int]) -> list[Loop]:
    return [tuple(names[vertex] for vertex in loop) for loop in loops]


def _renumbered_faces(faces: Iterable[Face], names: Sequence[int]) -> list[Face]:
    return [Face(tuple(_renumbered_loops(face.loops, names)), face.surface) for face in faces]


def join_objects(objects: list[Reading]) -> Reading:
    sizes = [len(each.vertices) for each in objects]
    names = [range(end - size, end) for end, size in zip(np.cumsum(sizes).tolist(), sizes)]
    first_faces = np.cumsum([0, *(len(each.faces) for each in objects)])
    labels = [_assemblies_of(each) for each in objects]
    first_objects = np.cumsum([0, *map(len, labels)])
    assemblies = np.concatenate([own + first for own, first in zip(labels, first_objects)])
    ups = [each.up for each in objects]
    colours = [
        each.face_colours if len(each.face_colours) else np.full((len(each.faces), 3), np.nan) for each in objects
    ]
    return Reading(
        vertices=np.vstack([each.vertices for each in objects]),
        polygons=[polygon for each, own in zip(objects, names) for polygon in _renumbered_loops(each.polygons, own)],
        faces=[face for each, own in zip(objects, names) for face in _renumbered_faces(each.faces, own)],
        polygon_faces=np.concatenate([each.polygon_faces + first for each, first in zip(objects, first_faces)]),
        loose_edges=np.vstack([each.loose_edges + own.start for each, own in zip(objects, names)]),
        sources=np.concatenate([each.sources for each in objects]),
        vertex_objects=np.concatenate([each.vertex_objects + first for each, first in zip(objects, first_objects)]),
        assemblies=assemblies if any(len(each.assemblies) for each in objects) else assemblies[:0],
        closed=all(each.closed for each in objects),
        on_paper=np.vstack([each.on_paper for each in objects]),
        cameras=tuple(camera for each in objects for camera in each.cameras),
        inferred_faces=np.concatenate([each.inferred_faces + first for each, first in zip(objects, first_faces)]),
        detail_faces=np.concatenate([each.detail_faces + first for each, first in zip(objects, first_faces)]),
        up=ups[0] if all(map(len, ups)) and np.allclose(ups, ups[0], atol=1e-5) else np.zeros(0),
        square_on=all(each.square_on for each in objects),
        recipes=tuple(
            replace(recipe, object=recipe.object + int(first))
            for each, first in zip(objects, first_objects)
            for recipe in each.recipes
        ),
        face_colours=np.vstack(colours) if any(len(each.face_colours) for each in objects) else np.zeros((0, 3)),
    )


def join_parts(parts: list[Reading]) -> Reading:
    """One thing whose parts are separate objects."""
    return replace(join_objects(parts), assemblies=np.zeros(len(parts), int), recipes=())


def _assemblies_of(reading: Reading) -> Ints:
    return reading.assemblies if len(reading.assemblies) else np.arange(reading.vertex_objects.max(initial=0) + 1)


def split_objects(reading: Reading) -> list[Reading]:
    """A reading for each object. All are `closed` as the whole is."""
    return _split_by_label(reading, reading.vertex_objects)


def split_assemblies(reading: Reading) -> list[Reading]:
    """A reading for each thing, with its separate parts together. All are `closed` as the whole is."""
    return _split_by_label(reading, _assemblies_of(reading)[reading.vertex_objects])


def split_bodies(reading: Reading) -> list[Reading]:
    """A reading for each connected piece."""
    return _split_by_label(reading, components(len(reading.vertices), Loops(reading.polygons).sides))


def _split_by_label(reading: Reading, labels: Ints) -> list[Reading]:
    firsts = np.array([face.loops[0][0] for face in reading.faces], int)
    return [_subset(reading, labels == number, labels[firsts] == number) for number in np.unique(labels)]


def only_faces(reading: Reading, kept: Flags) -> Reading:
    """The reading with only the `kept` (faces,), and without the vertices that only the others have."""
    corners = Loops(list(compress(reading.polygons, kept[reading.polygon_faces]))).vertices
    used = np.isin(np.arange(len(reading.vertices)), np.r_[corners, reading.loose_edges.ravel()])
    return replace(_subset(reading, used, kept), recipes=())


def _subset(reading: Reading, vertices: Flags, faces: Flags) -> Reading:
    """The reading with only the flagged vertices (n,) and faces (f,), numbered anew."""
    names, rows = np.cumsum(vertices) - 1, faces[reading.polygon_faces]
    objects, vertex_objects = np.unique(reading.vertex_objects[vertices], return_inverse=True)
    return replace(
        reading,
        vertices=reading.vertices[vertices],
        polygons=_renumbered_loops(compress(reading.polygons, rows), names.tolist()),
        faces=_renumbered_faces(compress(reading.faces, faces), names.tolist()),
        polygon_faces=(np.cumsum(faces) - 1)[reading.polygon_faces[rows]],
        loose_edges=names[reading.loose_edges[vertices[reading.loose_edges[:, 0]]]],
        sources=reading.sources[vertices],
        vertex_objects=vertex_objects,
        cameras=tuple(camera for number, camera in enumerate(reading.cameras) if number in objects),
        assemblies=np.unique(reading.assemblies[objects], return_inverse=True)[1]
        if len(reading.assemblies)
        else objects[:0],
        on_paper=reading.on_paper[vertices] if len(reading.on_paper) else reading.on_paper,
        inferred_faces=np.flatnonzero(np.isin(np.flatnonzero(faces), reading.inferred_faces)),
        detail_faces=np.flatnonzero(np.isin(np.flatnonzero(faces), reading.detail_faces)),
        recipes=tuple(
            replace(each, object=int(np.searchsorted(objects, each.object)))
            for each in reading.recipes
            if each.object in objects
        ),
        face_colours=reading.face_colours[faces] if len(reading.face_colours) else reading.face_colours,
    )
