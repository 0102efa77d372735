"""Fill an existing mesh's edges in place, so that its vertex groups, attributes and materials stay."""

from functools import partial
from typing import Any

import bmesh
import numpy as np
from mathutils.kdtree import KDTree

from ...core.api import solve_wireframe
from ...core.geometry.graphs import as_edges
from ...core.meshing.shading import sharp_edges, smooth_polygons
from ...core.model import Loop, Reading, sides
from ...core.settings import Settings
from ..blender.outcomes import Work
from .mirror import Plane, mirrored, own_half


class MeshFill:
    """Fills all of a mesh's edges or, in Edit Mode, the selected ones. Only `apply` changes the mesh."""

    def __init__(self, obj: Any) -> None:
        self.obj, self.editing = obj, obj.mode == "EDIT"
        self.mesh: Any = bmesh.from_edit_mesh(obj.data) if self.editing else bmesh.new()
        if not self.editing:
            self.mesh.from_mesh(obj.data)
        self.edges = [edge for edge in self.mesh.edges if edge.select or not self.editing]
        self.faces = list(dict.fromkeys(face for edge in self.edges for face in edge.link_faces))
        self.vertices = list(dict.fromkeys(vertex for part in self.edges + self.faces for vertex in part.verts))
        self.planes: tuple[Plane, ...] = ()
        self.known = 0  # the faces that the solver is given: these and their mirror images

    def work(self, settings: Settings) -> Work:
        number = {vertex: index for index, vertex in enumerate(self.vertices)}
        whole = mirrored(
            self.obj,
            np.array([vertex.co[:] for vertex in self.vertices]),
            as_edges((number[edge.verts[0]], number[edge.verts[1]]) for edge in self.edges),
            [tuple(number[vertex] for vertex in face.verts) for face in self.faces],
        )
        self.planes, self.known = whole.planes, len(whole.faces)
        return partial(solve_wireframe, whole.points, whole.edges, settings, known_faces=whole.faces)

    def apply(self, reading: Reading) -> int:
        """Add the reading's faces to the mesh, select the edges that still lack one, and return how many were added."""
        points, polygons, rows = reading.vertices, reading.polygons, np.arange(len(reading.polygons))
        if self.planes:
            points, polygons, rows = own_half(points, polygons, self.planes)
        heights = np.array([plane.heights(points) / plane.reach for plane in self.planes]).reshape(-1, len(points))
        sources = np.r_[reading.sources, np.full(len(points) - len(reading.sources), -1)]
        own = heights.min(axis=0, initial=0) >= -1
        vertices: list[Any] = [None] * len(points)  # the mirror images get none
        for row in np.flatnonzero(own).tolist():
            is_old = 0 <= sources[row] < len(self.vertices)
            vertices[row] = self.vertices[sources[row]] if is_old else self.mesh.verts.new(points[row].tolist())
        drawn = [side for face in reading.faces for side in face.sides()] + reading.loose_edges.tolist()
        lines, replaced = self.mend_lines(
            [(vertices[a], vertices[b]) for a, b in drawn if own[a] and own[b]], polygons, vertices
        )
        new = rows >= self.known
        smooth = smooth_polygons(reading)[rows]
        self.add_faces([([vertices[k] for k in polygons[row]], smooth[row]) for row in np.flatnonzero(new)])
        for a, b in sharp_edges(reading).tolist():
            if own[a] and own[b]:
                self.mesh.edges.get((vertices[a], vertices[b])).smooth = False
        for edge in replaced:
            ends = edge.verts[:]
            self.mesh.edges.remove(edge)
            for vertex in ends:
                if not vertex.link_edges:
                    self.mesh.verts.remove(vertex)
        on_planes = [{vertices[k] for k in np.flatnonzero(np.abs(row) <= 1)} for row in heights]
        # The mirror gives an edge on its plane the second face.
        needed = {edge: 1 if any(each.issuperset(edge.verts) for each in on_planes) else 2 for edge in lines}
        self.select_wanting([edge for edge in lines if len(edge.link_faces) < needed[edge]])
        self.mesh.normal_update()
        if self.editing:
            bmesh.update_edit_mesh(self.obj.data)
        else:
            self.mesh.to_mesh(self.obj.data)
            self.obj.data.update()
        return len(np.unique(reading.polygon_faces[rows[new]]))

    def mend_lines(
        self, wanted: list[tuple[Any, Any]], polygons: list[Loop], vertices: list[Any]
    ) -> tuple[set[Any], list[Any]]:
        """Make the repaired lines, each with the data of the nearest edge that it replaces. Returns both kinds."""
        in_polygons = {self.mesh.edges.get((vertices[a], vertices[b])) for each in polygons for a, b in sides(each)}
        present = in_polygons | {self.mesh.edges.get(ends) for ends in wanted}
        replaced = [edge for edge in self.edges if edge not in present and not edge.link_faces]
        tree = KDTree(len(replaced))
        for index, edge in enumerate(replaced):
            tree.insert(edge.verts[0].co.lerp(edge.verts[1].co, 0.5)[:], index)
        tree.balance()
        lines = present.intersection(self.edges)
        for a, b in wanted:
            if self.mesh.edges.get((a, b)) is None:
                nearest: Any = tree.find((a.co + b.co) / 2)[1]
                lines.add(self.mesh.edges.new((a, b), *([] if nearest is None else [replaced[nearest]])))
        return lines, replaced

    def add_faces(self, wanted: list[tuple[list[Any], bool]]) -> None:
        """Add the faces that the mesh lacks. Each is given as its corners and whether it is smooth."""
        added = []
        for corners, smooth in wanted:
            if self.mesh.faces.get(corners) is None:
                self.mesh.faces.new(corners).material_index = self.obj.active_material_index
                added.append((corners, smooth))
        if self.faces:
            # This invalidates references to the faces that it fills, so they are kept as their corners.
            new_faces = [self.mesh.faces.get(corners) for corners, _ in added]
            bmesh.ops.face_attribute_fill(self.mesh, faces=new_faces, use_normals=False, use_data=True)
        for corners in (corners for corners, smooth in added if smooth):
            self.mesh.faces.get(corners).smooth = True

    def select_wanting(self, edges: list[Any]) -> None:
        for part in (*self.mesh.faces, *self.mesh.edges, *self.mesh.verts):
            part.select = False
        self.mesh.select_history.clear()
        for edge in edges:
            edge.select = True
