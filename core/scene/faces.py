"""Turn the triangles of a scene's Booleans into whole faces, flat or round."""

import numpy as np

from ..geometry.graphs import components, groups
from ..geometry.polygons import chained
from ..geometry.vectors import length, unit
from ..meshing.round_faces import with_skins
from ..model import Face, Flags, Floats, Ints, Loop, Reading, Surface
from .booleans import combined
from .part import Part, Parts

_COPLANAR = 1e-8  # one minus a cosine
_IN_LINE = 1e-5  # a sine


def reading_of(parts: Parts, segments: int, turn: Floats) -> Reading | None:
    """In the viewer's coordinates, to which `turn` (3, 3) leads. None unless it is a closed solid of simple faces."""
    mesh = combined(parts, segments)
    if not len(mesh.triangles):
        return None
    ends, beside = mesh.edges
    facets = components(len(mesh.triangles), beside[mesh.bends > 1 - _COPLANAR])
    borders = facets[beside[:, 0]] != facets[beside[:, 1]]
    corners = _corners(mesh.points, ends[borders])
    sides, facet_of = np.vstack([ends[borders], ends[borders, ::-1]]), facets[beside[borders]].T.ravel()
    loops = [_loops(sides[rows], corners, mesh.points) for rows in groups(facet_of)]
    if not all(loops):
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
            part = parts[mesh.owners[triangles[0]]]
            skins.append(
                (_surface(part, mesh.normals[triangles], mesh.sources[triangles[0]]), [each[0] for each in own])
            )
    reading = with_skins(mesh.points @ turn.T, np.full(len(mesh.points), -1), flat, skins)
    # A ball alone has no border, and nothing tells it from a flat circle.
    return reading if reading and all(face.loops for face in reading.faces) else None


def _surface(part: Part, normals: Floats, source: int) -> Surface:
    """The kind of a round face of a part, from the normals (t, 3) of its triangles, and one's row in its grid."""
    section, slopes = part.form.section, normals[:, part.form.axis]
    walls = [surface for count, surface in section.walls for _ in range(count)]
    circular = walls[source // 2 % len(walls)] == "cylinder" if walls else section.kind == "circle"
    if not circular or part.form.bent or np.ptp(slopes) > 1e-3:
        return "other"
    return "cylinder" if np.abs(slopes).max() < 1e-6 else "cone"


def _corners(points: Floats, edges: Ints) -> Flags:
    """(n,): the points that are more than a stop along one straight edge."""
    ways, pulls = unit(points[edges[:, 1]] - points[edges[:, 0]]), np.zeros_like(points)
    np.add.at(pulls, edges, np.stack([ways, -ways], axis=1))
    return (np.bincount(edges.ravel(), minlength=len(points)) > 2) | (length(pulls) > _IN_LINE)


def _loops(sides: Ints, corners: Flags, points: Floats) -> tuple[Loop, ...]:
    """Of one flat facet, the outer one first; none if one has no area."""
    loops = [tuple(each for each in loop if corners[each]) for loop in chained(sides.tolist())]
    if not loops or min(map(len, loops)) < 3:
        return ()
    return tuple(sorted(loops, key=lambda loop: -np.ptp(points[list(loop)], axis=0).sum()))
