"""Fill a wireframe that its Mirror modifiers complete: solve the whole, then keep the half that the mesh holds."""

from dataclasses import dataclass
from typing import Any

import bmesh
import numpy as np

from ...core.geometry.graphs import distinct_edges
from ...core.geometry.vectors import UnitSpace, transformed, unit
from ...core.model import Floats, Ints, Loop
from ..blender.evaluation import modifiers

_ON_PLANE = 1e-5  # share of the wireframe's size within which a vertex lies on a mirror plane


@dataclass(frozen=True, eq=False)
class Plane:
    """A mirror plane. The mesh's own half is on the side that the normal (3,) points to."""

    origin: Floats
    normal: Floats
    reach: float  # a vertex this near lies on it

    def heights(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.normal


@dataclass(frozen=True, eq=False)
class Mirrored:
    """A wireframe with its mirror images. Its own points and faces come first."""

    points: Floats  # (n, 3), in the object's space
    edges: Ints  # (m, 2)
    faces: list[Loop]
    planes: tuple[Plane, ...] = ()


def mirrored(obj: Any, points: Floats, edges: Ints, faces: list[Loop]) -> Mirrored:
    """The wireframe with its images across each of the object's mirror planes that it ends on."""
    whole = Mirrored(points, edges, faces)
    for modifier in modifiers(obj, "MIRROR"):
        space = np.eye(4)
        if modifier.mirror_object:
            space = np.array(obj.matrix_world.inverted_safe() @ modifier.mirror_object.matrix_world, float)
        if not np.linalg.det(space):
            continue
        for axis in np.flatnonzero(modifier.use_axis):
            flip = space @ np.diag(np.where(np.arange(4) == axis, -1, 1)) @ np.linalg.inv(space)
            # Blender merges a vertex with its image when the two are within the threshold.
            reach = max(modifier.merge_threshold / 2, _ON_PLANE * UnitSpace.around(points).size)
            whole = _with_image(whole, flip, Plane(space[:3, 3], unit(np.linalg.inv(space)[axis, :3]), reach))
    return whole


def _with_image(half: Mirrored, flip: Floats, plane: Plane) -> Mirrored:
    """The half and its image under `flip` (4, 4), if it touches the plane from one side. Else the half alone."""
    heights = plane.heights(half.points)
    shared = np.abs(heights) <= plane.reach
    sides = np.unique(np.sign(heights[~shared]))
    if not shared.any() or len(sides) != 1:
        return half
    images = transformed(flip, half.points)
    points = np.where(shared[:, None], (half.points + images) / 2, half.points)
    twins = np.where(shared, np.arange(len(points)), len(points) + np.cumsum(~shared) - 1)
    return Mirrored(
        np.vstack([points, images[~shared]]),
        distinct_edges(np.vstack([half.edges, twins[half.edges]])),
        half.faces + [tuple(twins[list(face[::-1])].tolist()) for face in half.faces if not shared[list(face)].all()],
        (*half.planes, Plane(plane.origin, sides[0] * plane.normal, plane.reach)),
    )


def own_half(vertices: Floats, polygons: list[Loop], planes: tuple[Plane, ...]) -> tuple[Floats, list[Loop], Ints]:
    """Cut off the mirror images. Returns the vertices (the cuts add some), the polygons, and which each was."""
    mesh: Any = bmesh.new()
    corners = [mesh.verts.new(point) for point in vertices.tolist()]
    was = mesh.faces.layers.int.new("was")
    for index, polygon in enumerate(polygons):
        mesh.faces.new([corners[vertex] for vertex in polygon])[was] = index
    mesh.normal_update()
    slack = _ON_PLANE * UnitSpace.around(vertices).size
    for plane in planes:
        everything = [*mesh.verts, *mesh.edges, *mesh.faces]
        bmesh.ops.bisect_plane(
            mesh, geom=everything, dist=slack, plane_co=plane.origin.tolist(), plane_no=plane.normal.tolist()
        )
    # Cutting removes no vertex, so the given ones keep their numbers.
    mesh.verts.index_update()
    points = np.vstack([vertices, np.reshape([vertex.co[:] for vertex in mesh.verts][len(vertices) :], (-1, 3))])
    pieces = sorted((face[was], tuple(vertex.index for vertex in face.verts)) for face in mesh.faces)
    mesh.free()
    kept = [
        (index, piece)
        for index, piece in pieces
        if all(plane.heights(points[list(piece)]).mean() > slack for plane in planes)
    ]
    return points, [piece for _, piece in kept], np.array([index for index, _ in kept], int)
