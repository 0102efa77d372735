"""Build a mesh whose round faces are already cut into polygons."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..geometry.graphs import as_edges, distinct_edges, edge_keys, groups, pairs_sharing
from ..geometry.loops import Loops
from ..geometry.polygons import chained
from ..geometry.vectors import dot, unit
from ..model import Face, Floats, Ints, Loop, Reading, Surface, Wireframe, sides
from .assemble import assemble


def with_skins(
    points: Floats, sources: Ints, flat: list[Face], skins: list[tuple[Surface, list[Loop]]]
) -> Reading | None:
    """The reading that `skinned` makes, or None unless it is closed and has every face."""
    reading = skinned(points, sources, flat, skins)
    return reading if reading.closed and len(reading.faces) == len(flat) + len(skins) else None


def skinned(
    points: Floats, sources: Ints, flat: list[Face], skins: list[tuple[Surface, list[Loop]]], loose: Ints | None = None
) -> Reading:
    """A reading of flat faces, of round ones that are given as their polygons, and of `loose` edges (k, 2)."""
    parts = [*flat, *(Face((polygon,)) for _, polygons in skins for polygon in polygons)]
    edges = distinct_edges(as_edges(side for face in parts for side in face.sides()))
    edges = edges if loose is None else np.vstack([edges, loose])
    whole = assemble(Wireframe(points, edges, np.arange(len(points))), parts)
    whole = replace(whole, sources=np.r_[sources, -1][whole.sources])
    if len(whole.faces) != len(parts):
        return replace(whole, closed=False)
    owners = np.r_[np.arange(len(flat)), np.repeat(len(flat) + np.arange(len(skins)), [len(each) for _, each in skins])]
    faces = whole.faces[: len(flat)]
    for (surface, _), members in zip(skins, groups(owners)[len(flat) :]):
        faces.append(_face_from_polygons([whole.faces[member].loops[0] for member in members], surface))
    polygon_faces = owners.astype(int)[whole.polygon_faces]
    return replace(whole, faces=faces, polygon_faces=polygon_faces)


def refaced(
    old: Reading, points: Floats, flat: dict[int, Face], skins: dict[int, list[Loop]], added: Sequence[Face] = ()
) -> Reading | None:
    """One object with other loops for its flat faces and other polygons for its round ones, each by its old number.

    `added` flat faces follow the old ones. `points` (n, 3) begin with the old vertices. None unless it is closed.
    """
    sources = np.r_[old.sources, np.full(len(points) - len(old.sources), -1)]
    rounds = [(old.faces[number].surface, polygons) for number, polygons in skins.items()]
    new = with_skins(points, sources, [*flat.values(), *added], rounds)
    old_numbers = [*flat, *[-1] * len(added), *skins]
    if not (new and all(face.loops for face in new.faces)):
        return None
    on_paper = old.cameras[0].project(new.vertices)[:, :2] if old.cameras else old.on_paper
    inferred = np.flatnonzero(np.isin(old_numbers, old.inferred_faces))
    return replace(new, inferred_faces=inferred, up=old.up, recipes=old.recipes, cameras=old.cameras, on_paper=on_paper)


def with_borders(reading: Reading) -> Reading:
    """The reading with each face that closes on itself, as a ball does, halved where it turns away from the viewer."""
    faces, owners = list(reading.faces), reading.polygon_faces.copy()
    loops = Loops(reading.polygons)
    normals, neighbours = unit(loops.areas(reading.vertices)), loops.owners[pairs_sharing(edge_keys(loops.sides))]
    backward = normals[:, 2] < 0
    for number in (number for number, face in enumerate(reading.faces) if not face.loops):
        # A border that bent more than any edge within the halves would be shaded sharp.
        own = neighbours[owners[neighbours[:, 0]] == number]
        backward[own[dot(*normals[own.T]).round(9).argmin()]] = False
        owners[(owners == number) & backward] = len(faces)
        faces[number], back = (
            _face_from_polygons([reading.polygons[row] for row in np.flatnonzero(owners == each)], "other")
            for each in (number, len(faces))
        )
        faces.append(back)
    order = np.argsort(owners, kind="stable")
    polygons = [reading.polygons[row] for row in order]
    return replace(reading, polygons=polygons, faces=faces, polygon_faces=owners[order])


def _face_from_polygons(polygons: list[Loop], surface: Surface) -> Face:
    inner = {side for polygon in polygons for side in sides(polygon)}
    return Face(tuple(chained((a, b) for a, b in sorted(inner) if (b, a) not in inner)), surface)
