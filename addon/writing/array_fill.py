"""Fill a plain wire mesh through Blender's arrays, which is many times faster than face by face."""

from functools import partial
from typing import Any

import numpy as np

from ...core.api import solve_wireframe
from ...core.geometry.graphs import distinct_edges, find_edges
from ...core.geometry.loops import Loops
from ...core.meshing.shading import sharp_edges, smooth_polygons
from ...core.model import Reading
from ...core.settings import Settings
from ..blender.arrays import mesh_arrays, read
from ..blender.evaluation import modifiers
from ..blender.outcomes import Work
from .finishing import write_attribute
from .mesh_fill import MeshFill


class ArrayFill:
    """Fills a mesh that `suits`, with the same interface as `MeshFill`."""

    editing = False
    faces = ()

    def __init__(self, obj: Any) -> None:
        self.obj = obj
        self.points, self.edges = mesh_arrays(obj.data)

    @staticmethod
    def suits(obj: Any) -> bool:
        mesh = obj.data
        return bool(mesh.edges) and not (obj.mode == "EDIT" or mesh.polygons or mesh.shape_keys or modifiers(obj))

    def work(self, settings: Settings) -> Work:
        return partial(solve_wireframe, self.points, self.edges, settings)

    def apply(self, reading: Reading) -> int:
        """Add the reading's faces to the mesh, and return their number."""
        mesh, new = self.obj.data, reading.sources < 0
        names = np.where(new, len(self.points) + new.cumsum() - 1, reading.sources)
        corners = Loops(reading.polygons)
        sides = names[corners.sides]
        rows = find_edges(self.edges, sides)
        counts = np.bincount(rows[rows >= 0], minlength=len(self.edges))
        if ((counts > 0) | (find_edges(names[reading.loose_edges], self.edges) >= 0)).sum() < len(self.edges):
            return self._apply_by_bmesh(reading)
        added = distinct_edges(sides[rows < 0])
        rows[rows < 0] = len(self.edges) + find_edges(added, sides[rows < 0])
        edges, points = np.vstack([self.edges, added]), np.vstack([self.points, reading.vertices[new]])
        mesh.vertices.add(int(new.sum()))
        mesh.edges.add(len(added))
        mesh.loops.add(len(sides))
        mesh.polygons.add(len(corners.sizes))
        mesh.polygons.foreach_set("loop_start", corners.starts.astype(np.int32))
        mesh.attributes["position"].data.foreach_set("vector", points.astype(np.float32).ravel())
        for name, values in ((".edge_verts", edges), (".corner_vert", sides[:, 0]), (".corner_edge", rows)):
            mesh.attributes[name].data.foreach_set("value", values.astype(np.int32).ravel())
        wanting = np.r_[counts < 2, np.zeros(len(added), bool)]
        self.write(".select_vert", "POINT", np.bincount(edges[wanting].ravel(), minlength=len(points)) > 0)
        self.write(".select_edge", "EDGE", wanting)
        self.write(".select_poly", "FACE", np.zeros(len(corners.sizes), bool))
        self.write("sharp_face", "FACE", ~smooth_polygons(reading))
        if len(sharp := names[sharp_edges(reading)]):
            self.write("sharp_edge", "EDGE", read(mesh.edges, "use_edge_sharp", bool) | (find_edges(sharp, edges) >= 0))
        if self.obj.active_material_index:
            mesh.polygons.foreach_set("material_index", [self.obj.active_material_index] * len(corners.sizes))
        mesh.update()
        return len(reading.faces)

    def write(self, name: str, domain: str, flags: Any) -> None:
        write_attribute(self.obj.data, name, "BOOLEAN", domain, flags)

    def _apply_by_bmesh(self, reading: Reading) -> int:
        """Apply a reading whose lines were repaired, so that old edges hand their data on to new ones."""
        fill = MeshFill(self.obj)
        fill.vertices = fill.mesh.verts[:]
        return fill.apply(reading)
