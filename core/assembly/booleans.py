"""Join and cut parts with Manifold, and turn its triangles into whole faces."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from manifold3d import Manifold

from ..geometry.graphs import components, edge_keys, groups
from ..geometry.polygons import chained
from ..geometry.vectors import cross, dot, length, unit
from ..meshing.round_faces import with_skins
from ..model import Face, Flags, Floats, Ints, Loop, Reading, Surface
from .part import Part

_COPLANAR, _IN_LINE = 1e-8, 1e-5  # one minus a cosine; a sine
_SLIVER = 1e-6
_SMOOTH = 1.25  # times the angle between two facets of a circle


@dataclass(frozen=True, eq=False)
class Mesh:
    points: Floats  # (n, 3)
    triangles: Ints  # (t, 3)
    owners: Ints  # (t,): the part that each is from
    bodies: int

    @cached_property
    def normals(self) -> Floats:
        corners = self.points[self.triangles]
        return unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))

    @cached_property
    def edges(self) -> tuple[Ints, Ints]:
        """Their ends (e, 2), as the first triangle runs, and the two triangles (e, 2)."""
        sides = self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        twins = np.argsort(edge_keys(sides), kind="stable").reshape(-1, 2)
        return sides[twins[:, 0]], twins // 3

    @cached_property
    def bends(self) -> Floats:
        """(e,): the cosine of the angle by which the surface turns at each edge."""
        return dot(*self.normals[self.edges[1].T])


@lru_cache(maxsize=64)
def _hull(part: Part, segments: int) -> Manifold:
    return Manifold.hull_points(part.vertices(segments)).as_original()


@lru_cache(maxsize=64)
def _solid(parts: tuple[Part, ...], segments: int) -> tuple[Manifold, tuple[int, ...]]:
    """With Manifold's name for each part. Assemblies that begin with the same parts share that much of the work."""
    if not parts:
        return Manifold(), ()
    (before, names), last = _solid(parts[:-1], segments), _hull(parts[-1], segments)
    return before - last if parts[-1].cut else before + last, (*names, last.original_id())


def combined(parts: tuple[Part, ...], segments: int) -> Mesh:
    """Each part is added to those before it, or cut from them."""
    solid, names = _solid(parts, segments)
    mesh = solid.simplify(_SLIVER).to_mesh64()
    runs = np.array([names.index(name) for name in mesh.run_original_id], int)
    owners = runs.repeat(np.diff(np.array(mesh.run_index, int)) // 3)
    return Mesh(np.array(mesh.vert_properties), np.array(mesh.tri_verts, int), owners, len(solid.decompose()))


def reading_of(parts: tuple[Part, ...], segments: int, turn: Floats) -> Reading | None:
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

    forms = [parts[owner].form for owner in mesh.owners]
    level = np.abs(mesh.normals[np.arange(len(forms)), [form.axis for form in forms]]) > 1 - _COPLANAR
    curved = np.array([form.shape != "block" for form in forms]) & ~level
    # A rod and the dome on it are tangent, but two faces.
    one_part = mesh.owners[beside[:, 0]] == mesh.owners[beside[:, 1]]
    smooth = curved[beside].all(axis=1) & one_part & (mesh.bends > np.cos(_SMOOTH * 2 * np.pi / segments))
    flat: list[Face] = []
    skins: list[tuple[Surface, list[Loop]]] = []
    for triangles in groups(components(len(forms), beside[smooth | ~borders])):
        own = [loops[facet] for facet in np.unique(facets[triangles])]
        if not all(own) or (len(own) > 1 and max(map(len, own)) > 1):
            return None
        if len(own) == 1:
            flat.append(Face(own[0]))
        else:
            part = parts[mesh.owners[triangles[curved[triangles].argmax()]]]
            skins.append((_surface(part), [each[0] for each in own]))
    reading = with_skins(mesh.points @ turn.T, np.full(len(mesh.points), -1), flat, skins)
    # A ball alone has no border, and nothing tells it from a flat circle.
    return reading if reading and all(face.loops for face in reading.faces) else None


def _surface(part: Part) -> Surface:
    if part.form.shape != "rod":
        return "other"
    return "cylinder" if np.allclose(*part.ends[..., part.form.across]) else "cone"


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
