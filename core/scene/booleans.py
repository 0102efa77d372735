"""Join and cut parts with Manifold. Each triangle of the result remembers the part's triangle that it lies in."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from manifold3d import Manifold, Mesh64

from ..geometry.graphs import components, edge_keys
from ..geometry.vectors import cross, dot, unit
from ..model import Flags, Floats, Ints
from .part import Part, Parts

_DECIMALS = 9  # to which vertices are rounded, so that flush faces are exactly so
_SLIVER = 1e-6  # diameters: the tolerance to which a Boolean's result is simplified


@dataclass(frozen=True, eq=False)
class Mesh:
    points: Floats  # (n, 3)
    triangles: Ints  # (t, 3)
    owners: Ints  # (t,): the part that each is from
    copies: Ints  # (t,): which copy of that part
    sources: Ints  # (t,): and which triangle of its grid
    skins: Ints  # (t,): and which face of that, flat or round
    bodies: int  # a cavity that is closed all round counts as one too

    @cached_property
    def areas(self) -> Floats:
        """(t, 3): each triangle's normal, scaled to its area."""
        corners = self.points[self.triangles]
        return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2

    @cached_property
    def normals(self) -> Floats:
        return unit(self.areas)

    @cached_property
    def edges(self) -> tuple[Ints, Ints]:
        """The ends (e, 2) of each edge, as its first triangle runs, and its two triangles (e, 2)."""
        sides = self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        twins = np.argsort(edge_keys(sides), kind="stable").reshape(-1, 2)
        return sides[twins[:, 0]], twins // 3

    @cached_property
    def smooth(self) -> Flags:
        """(e,): the edges that lie within one face of one copy of a part."""
        sides = np.stack([self.owners, self.copies, self.skins])[:, self.edges[1]]
        return (sides[..., 0] == sides[..., 1]).all(axis=0)

    @cached_property
    def bends(self) -> Floats:
        """(e,): the cosine of the angle by which the surface turns at each edge."""
        return dot(*self.normals[self.edges[1].T])


@lru_cache(maxsize=128)
def _union_of_copies(part: Part, segments: int) -> tuple[Manifold, int]:
    """The union of a part and its mirror images, and Manifold's name for the first. The others' names follow on."""
    every = part.vertices(segments).round(_DECIMALS) + 0.0
    # A ring of no size is one vertex, and the triangles that it flattens go.
    places: dict[bytes, int] = {}
    welds = np.array([places.setdefault(bytes(point), row) for row, point in enumerate(every[0])])
    triangles = welds[part.form.grid(segments).triangles]
    kept = np.flatnonzero((triangles != triangles[:, [1, 2, 0]]).all(axis=1))
    name, union = Manifold.reserve_ids(len(every)), Manifold()
    for number, (points, signs) in enumerate(zip(every, part.reflections[0])):
        copy = named_manifold(points, triangles[kept, :: int(signs.prod())], kept, name + number)
        union = union + copy if number else copy
    return union, name


def named_manifold(points: Floats, triangles: Ints, sources: Ints, name: int) -> Manifold:
    """A Manifold of points (n, 3) and triangles (t, 3). Booleans keep its `name` and the `sources` (t,)."""
    mesh = Mesh64(
        np.ascontiguousarray(points),
        np.ascontiguousarray(triangles, np.uint64),
        run_index=np.array([0, 3 * len(triangles)], np.uint64),
        run_original_id=np.array([name], np.uint32),
        face_id=sources.astype(np.uint64),
    )
    return Manifold(mesh)


@lru_cache(maxsize=128)
def _solid(parts: Parts, segments: int) -> tuple[Manifold, tuple[int, ...]]:
    """The Boolean of the parts, and Manifold's name for each. Scenes that begin alike share that much of the work."""
    last, name = _union_of_copies(parts[-1], segments)
    if len(parts) == 1:
        return Manifold() if parts[0].cut else last, (name,)
    before, names = _solid(parts[:-1], segments)
    return before - last if parts[-1].cut else before + last, (*names, name)


def manifold_of(parts: Parts, segments: int) -> Manifold:
    return _solid(parts, segments)[0]


def boolean_mesh(parts: Parts, segments: int) -> Mesh:
    """The mesh that results when each part is added to those before it, or cut from them."""
    solid, names = _solid(parts, segments)
    known = {
        name + copy: (number, copy)
        for number, name in enumerate(names)
        for copy in range(1 << len(parts[number].mirrors))
    }
    skins = [part.form.grid(segments).skins for part in parts]
    return mesh_of(solid, known, skins, alone=len(parts) == 1 and not parts[0].mirrors)


def mesh_of(solid: Manifold, known: dict[int, tuple[int, int]], skins: list[Ints], alone: bool = False) -> Mesh:
    """A solid's mesh. `known` has the owner and copy behind each name, and `skins` the face of each owner's triangles.

    A solid that is one owner `alone` has no slivers.
    """
    mesh = (solid if alone else solid.simplify(_SLIVER)).to_mesh64()
    runs = np.array([known[name] for name in mesh.run_original_id], int).reshape(-1, 2)
    owners, copies = runs.repeat(np.diff(np.array(mesh.run_index, int)) // 3, axis=0).T
    points, triangles = np.array(mesh.vert_properties), np.array(mesh.tri_verts, int)
    bodies = min(len(triangles), 1) if alone else _shell_count(len(points), triangles)
    sources, firsts = np.array(mesh.face_id, int), np.cumsum([0, *map(len, skins)])
    return Mesh(points, triangles, owners, copies, sources, np.concatenate(skins)[firsts[owners] + sources], bodies)


def _shell_count(count: int, triangles: Ints) -> int:
    """The number of connected pieces of a mesh with `count` vertices and these triangles (t, 3)."""
    return len(np.unique(components(count, triangles[:, [0, 1, 1, 2]].reshape(-1, 2))[triangles[:, 0]]))
