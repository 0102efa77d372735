"""Turn the triangles of a scene's Booleans into whole faces, flat or round."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from ..geometry.graphs import components, groups
from ..geometry.polygons import chained
from ..geometry.vectors import affine, length, unit
from ..meshing.objects import join_parts, split_bodies
from ..meshing.round_faces import with_borders, with_skins
from ..meshing.slivers import without_slivers
from ..model import Face, Flags, Floats, Ints, Loop, Reading, Recipe, Surface
from .booleans import Mesh, boolean_mesh
from .part import Parts, with_part
from .ties import welded

_COPLANAR = 1e-8  # one minus the cosine between two triangles of one flat facet
_IN_LINE = 1e-5  # a sine, below which a corner is straight
_UNPINCH = 2e-3  # diameters, by which a part grows where it touches another only along an edge

Build = Callable[[Parts], Reading | None]


def reading_of(parts: Parts, segments: int, turn: Floats) -> Reading | None:
    """The parts' solid, turned (3, 3) into the viewer's coordinates. None unless it is closed and has simple faces."""
    mesh = boolean_mesh(parts, segments)
    reading = reading_of_mesh(mesh, partial(_surface, parts, mesh), turn)
    # A ball alone has no border, and nothing tells it from a flat circle.
    if not (reading and all(face.loops for face in reading.faces)):
        return None
    return replace(reading, recipes=(Recipe(parts, affine(turn)),))


def reading_facing(parts: Parts, segments: int) -> Reading | None:
    """The solid of parts in the viewer's coordinates. A surface without a border gets a front face and a back one."""
    mesh = boolean_mesh(parts, segments)
    reading = reading_of_mesh(mesh, partial(_surface, parts, mesh), np.eye(3))
    return reading and replace(without_slivers(with_borders(reading)), recipes=(Recipe(parts, np.eye(4)),))


def joined_reading(parts: Parts, build: Build) -> Reading | None:
    """The solid of the welded parts. Where two touch only along an edge, one grows a little. None if that fails."""
    parts = welded(parts)
    grown = (with_part(parts, number, parts[number].grown(_UNPINCH)) for number in reversed(range(len(parts))))
    return next(filter(None, map(build, chain([parts], grown))), None)


def separate_reading(parts: Parts, build: Build) -> Reading | None:
    """A solid with each part as an object, the bulkiest first. Each loses what later cuts take from it."""
    pieces = [
        (part, *(each for each in parts[number:] if each.cut)) for number, part in enumerate(parts) if not part.cut
    ]
    pieces.sort(key=lambda piece: -np.ptp(piece[0].bounds, axis=0).prod().round(9))
    readings = [reading for piece in pieces if (reading := joined_reading(piece, build))]
    if len(readings) < len(pieces):
        return None
    whole = join_parts([each for reading in readings for each in split_bodies(reading)])
    return replace(whole, recipes=(replace(readings[0].recipes[0], parts=welded(parts)),))


def reading_of_mesh(mesh: Mesh, surface_of: Callable[[Ints], Surface], turn: Floats) -> Reading | None:
    """A mesh as whole faces, turned (3, 3), or None. `surface_of` gives a round face's kind from its triangles."""
    if not len(mesh.triangles):
        return None
    ends, beside = mesh.edges
    facets = _facets(mesh)
    borders = facets[beside[:, 0]] != facets[beside[:, 1]]
    corners = _corners(mesh.points, ends[borders])
    sides, facet_of = np.vstack([ends[borders], ends[borders, ::-1]]), facets[beside[borders]].T.ravel()
    loops = [_loops(sides[rows], corners, mesh.points) for rows in groups(facet_of)]
    if len(loops) <= facets.max() or not all(loops):
        return None

    # A facet with a hole cannot be one polygon of a round face.
    plain = np.array([len(each) == 1 for each in loops])[facets]
    smooth = mesh.smooth & plain[beside].all(axis=1)
    flat: list[Face] = []
    skins: list[tuple[Surface, list[Loop]]] = []
    for triangles in groups(components(len(facets), beside[smooth | ~borders])):
        own = [loops[facet] for facet in np.unique(facets[triangles])]
        if len(own) == 1:
            flat.append(Face(own[0]))
        else:
            skins.append((surface_of(triangles), [each[0] for each in own]))
    return with_skins(mesh.points @ turn.T, np.full(len(mesh.points), -1), flat, skins)


def _surface(parts: Parts, mesh: Mesh, triangles: Ints) -> Surface:
    """The kind of the round face that some rows of the triangles of the parts' mesh make."""
    part, source = parts[mesh.owners[triangles[0]]], mesh.sources[triangles[0]]
    section, slopes = part.form.section, mesh.normals[triangles, part.form.axis]
    walls = [surface for count, surface in section.walls for _ in range(count)]
    circular = walls[source // 2 % len(walls)] == "cylinder" if walls else section.kind == "circle"
    if not circular or part.form.bent or np.ptp(slopes) > 1e-3:
        return "other"
    return "cylinder" if np.abs(slopes).max() < 1e-6 else "cone"


def _facets(mesh: Mesh) -> Ints:
    """(t,): the flat facet of each triangle. One without area has no normal, and joins that along its longest side."""
    ends, beside = mesh.edges
    coplanar, sizes = mesh.bends > 1 - _COPLANAR, length(np.diff(mesh.points[ends], axis=1)[:, 0])
    longest = np.zeros(len(mesh.triangles))
    np.maximum.at(longest, beside, sizes[:, None])
    flaps = length(mesh.areas) < _IN_LINE * longest**2
    flaps[beside[coplanar]] = False
    hinges = (flaps[beside] & (longest[beside] == sizes[:, None])).any(axis=1)
    return components(len(mesh.triangles), beside[coplanar | hinges])


def _corners(points: Floats, edges: Ints) -> Flags:
    """(n,): the points that are more than a stop along one straight edge."""
    ways, pulls = unit(points[edges[:, 1]] - points[edges[:, 0]]), np.zeros_like(points)
    np.add.at(pulls, edges, np.stack([ways, -ways], axis=1))
    return (np.bincount(edges.ravel(), minlength=len(points)) > 2) | (length(pulls) > _IN_LINE)


def _loops(sides: Ints, corners: Flags, points: Floats) -> tuple[Loop, ...]:
    """The loops of one flat facet with these sides (s, 2), the outer one first; none if one has no area."""
    loops = [tuple(each for each in loop if corners[each]) for loop in chained(sides.tolist())]
    if not loops or min(map(len, loops)) < 3:
        return ()
    return tuple(sorted(loops, key=lambda loop: -np.ptp(points[list(loop)], axis=0).sum()))
