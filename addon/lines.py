"""Read the lines of meshes and curves, in the world."""

from typing import Any

import bpy
import numpy as np

from ..core.geometry.graphs import runs
from ..core.model import Floats, Ints
from .arrays import read, transformed


def mesh_lines(obj: Any) -> tuple[Floats, Ints]:
    """Points and edges; in Edit Mode the selected edges, if there are any."""
    obj.update_from_editmode()
    edges = read(obj.data.edges, "vertices", np.int32, 2)
    selected = read(obj.data.edges, "select", bool)
    points = transformed(obj.matrix_world, read(obj.data.vertices, "co", width=3))
    return points, edges[selected] if obj.mode == "EDIT" and selected.any() else edges


def curve_lines(obj: Any) -> list[Floats]:
    """A polyline for each spline, without bevel, extrusion or fill."""
    obj.update_from_editmode()
    bare = obj.data.copy()
    holder = bpy.data.objects.new(obj.name, bare)
    try:
        bare.dimensions, bare.bevel_object = "3D", None
        bare.bevel_depth = bare.extrude = bare.offset = 0
        mesh: Any = holder.to_mesh()
        if mesh is None:
            return []
        points = transformed(obj.matrix_world, read(mesh.vertices, "co", width=3))
        return [points[list(chain)] for chain in runs(read(mesh.edges, "vertices", np.int32, 2))]
    finally:
        bpy.data.objects.remove(holder)
        bpy.data.curves.remove(bare)
