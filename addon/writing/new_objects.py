"""Put a reading into the scene as a new mesh object."""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...core.geometry.graphs import find_edges
from ...core.geometry.vectors import transformed
from ...core.meshing.convex import fit_for_subdivision
from ...core.meshing.shading import creases, sharp_edges, smooth_polygons
from ...core.model import Floats, Reading
from ..blender.arrays import mesh_arrays
from ..blender.changes import home_for
from .colours import colour_mesh
from .finishing import DETAIL_ATTRIBUTE, INFERRED_ATTRIBUTE, finish_mesh, write_attribute


def fill_mesh(mesh: Any, reading: Reading, to_local: Floats) -> Reading:
    """Replace the mesh's geometry. Its materials stay. Returns the reading with the polygons that the mesh has."""
    drawn = len(reading.cameras) > 0
    reading = fit_for_subdivision(reading) if drawn else reading
    mesh.clear_geometry()
    mesh.from_pydata(transformed(to_local, reading.vertices).tolist(), reading.loose_edges.tolist(), reading.polygons)
    mesh.polygons.foreach_set("use_smooth", smooth_polygons(reading))
    sharp = find_edges(creases(reading) if drawn else sharp_edges(reading), mesh_arrays(mesh)[1]) >= 0
    if drawn:
        finish_mesh(mesh, sharp, reading.polygon_faces)
    elif sharp.any():
        write_attribute(mesh, "sharp_edge", "BOOLEAN", "EDGE", sharp)
    for name, faces in ((INFERRED_ATTRIBUTE, reading.inferred_faces), (DETAIL_ATTRIBUTE, reading.detail_faces)):
        if len(faces):
            write_attribute(mesh, name, "BOOLEAN", "FACE", np.isin(reading.polygon_faces, faces))
    mesh.update()
    return reading


def add_object(context: Any, source: Any, reading: Reading, to_local: Floats, to_world: Floats) -> Any:
    """Add a mesh object beside its source. `to_local` takes the reading to the mesh, `to_world` on from there."""
    name = f"{source.name if source else 'Annotation'} Solid"
    obj: Any = bpy.data.objects.new(name, bpy.data.meshes.new(name))
    colour_mesh(obj.data, fill_mesh(obj.data, reading, to_local))
    obj.matrix_world = Matrix(to_world.tolist())
    home_for(context, source.users_collection if source else []).objects.link(obj)
    return obj
