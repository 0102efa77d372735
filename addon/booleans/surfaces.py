"""A mesh as arrays that can be asked what is near it and what is inside it."""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from mathutils.bvhtree import BVHTree

from ...core.geometry.loops import Loops
from ...core.geometry.vectors import cross, dot, length, transformed
from ...core.model import Floats, Ints
from ..blender.arrays import mesh_arrays, read
from ..writing.finishing import polygons_of

_ROUNDING = 1e-5  # of a mesh's size: how far a Boolean's single precision may put a vertex off a face
_SINGLE = 5e-7  # share of the largest coordinate that single precision may lose, for a mesh far from its origin


@dataclass(frozen=True, eq=False)
class Surface:
    """A mesh along its target's axes but in the world's units, so that an uneven scale distorts nothing."""

    points: Floats  # (n, 3)
    polygons: Loops
    corners: Ints  # (t, 3): those of its triangles, as rows of `polygons.vertices`

    @classmethod
    def of(cls, mesh: Any, matrix: Floats) -> "Surface":
        corners = read(mesh.loop_triangles, "loops", np.int32, 3)
        outward = corners[:, ::-1] if np.linalg.det(matrix) < 0 else corners
        return cls(transformed(matrix, mesh_arrays(mesh)[0]), polygons_of(mesh), outward)

    @cached_property
    def triangles(self) -> Ints:
        """(t, 3): the vertices of each triangle."""
        return self.polygons.vertices[self.corners]

    @cached_property
    def areas(self) -> Floats:
        """(t, 3): along each triangle's normal, as long as its area."""
        a, b, c = self.points[self.triangles.T]
        return cross(b - a, c - a) / 2

    @cached_property
    def size(self) -> float:
        return float(length(np.ptp(self.points, axis=0))) if len(self.points) else 0.0

    @cached_property
    def tolerance(self) -> float:
        """The distance within which a point counts as lying on the surface."""
        return max(_ROUNDING * self.size, _SINGLE * float(np.abs(self.points).max(initial=0)))

    @cached_property
    def _tree(self) -> Any:
        return BVHTree.FromPolygons(self.points.tolist(), self.triangles.tolist(), all_triangles=True)

    def nearest(self, spots: Floats) -> tuple[Ints, Floats]:
        """For spots (k, 3), the nearest triangle (k,) and its distance (k,); -1 and infinity if there is none."""
        hits = [self._tree.find_nearest(spot)[2:] for spot in spots.tolist()]
        found = np.array([(-1, np.inf) if row is None else (row, gap) for row, gap in hits]).reshape(-1, 2)
        return found[:, 0].astype(int), found[:, 1]

    def touches(self, spots: Floats, within: float) -> Any:
        """(k,): which of the spots (k, 3) lie on the surface."""
        found = self.boxes(spots, spots, within)
        found[found] = self.nearest(spots[found])[1] <= within
        return found

    def boxes(self, lows: Floats, highs: Floats, within: float) -> Any:
        """(k,): which of the boxes between `lows` and `highs` (k, 3) meet the surface's own box."""
        low, high = self.points.min(axis=0, initial=np.inf), self.points.max(axis=0, initial=-np.inf)
        return ((lows <= high + within) & (highs >= low - within)).all(axis=1)

    def shares(self, triangle: int, spots: Floats) -> Floats:
        """(k, 3): the barycentric coordinates of spots (k, 3) as they are seen square to that triangle."""
        first, *others = self.points[self.triangles[triangle]]
        along = (spots - first) @ np.linalg.pinv(others - first)
        return np.column_stack([1 - along.sum(axis=1), along])

    def windings(self, spots: Floats) -> Floats:
        """(k,): how many shells enclose each of the spots (k, 3). Near an open border it is a fraction."""
        corners, found = self.points[self.triangles.T], []
        for spot in spots:
            a, b, c = corners - spot
            la, lb, lc = length(a), length(b), length(c)
            # Van Oosterom and Strackee's formula for half the solid angle of a triangle.
            below = la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb
            found.append(np.arctan2(2 * dot(a, self.areas), below).sum() / (2 * np.pi))
        return np.array(found)


def scale_of(target: Any) -> Floats:
    """(4, 4): from the target's own space to that of its surfaces."""
    return np.diag([*length(np.array(target.matrix_world, float)[:3, :3].T), 1])


def space_of(tool: Any, target: Any) -> Floats:
    """(4, 4): from the own space of a step's object to that of the target's surfaces."""
    return scale_of(target) @ np.linalg.inv(np.array(target.matrix_world, float)) @ np.array(tool.matrix_world, float)


@contextmanager
def showing(context: Any, target: Any, modifiers: Collection[Any]) -> Iterator[Any]:
    """The target as evaluated with these modifiers alone. It is valid within the block."""
    with ExitStack() as restore:
        for modifier in target.modifiers:
            if modifier.show_viewport and modifier not in modifiers:
                restore.callback(setattr, modifier, "show_viewport", True)
                modifier.show_viewport = False
        yield target.evaluated_get(context.evaluated_depsgraph_get())


def surface_with(context: Any, target: Any, modifiers: Collection[Any]) -> Surface:
    with showing(context, target, modifiers) as shown:
        return Surface.of(shown.data, scale_of(target))


def surface_of_step(context: Any, step: Any) -> Surface:
    """The surface of a Boolean modifier's object."""
    tool = step.object.evaluated_get(context.evaluated_depsgraph_get())
    return Surface.of(tool.data, space_of(tool, step.id_data))
