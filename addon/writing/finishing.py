"""Make a mesh ready to go on with: UVs, and edges that Bevel, Subdivision and smooth shading keep."""

from typing import Any

import numpy as np

from ...core.geometry.graphs import degrees
from ...core.geometry.loops import Loops
from ...core.meshing.unwrapping import unwrapped
from ...core.model import Flags, Ints
from ..blender.arrays import mesh_arrays

INFERRED_ATTRIBUTE = "linelift_inferred"  # true on the faces that no drawn line shows
DETAIL_ATTRIBUTE = "linelift_detail"  # true on the faces that are laid into another
SHARP_ANGLE = np.radians(25)  # between the normals of two faces of a step, beyond which their edge is sharp
_UV_LAYER = "UVMap"


def write_attribute(mesh: Any, name: str, kind: str, domain: str, values: Any) -> None:
    (mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)).data.foreach_set("value", values)


def polygons_of(mesh: Any) -> Loops:
    return Loops([polygon.vertices[:] for polygon in mesh.polygons])


def edges_to_crease(mesh: Any, sharp: Flags) -> Flags:
    """(edges,): the `sharp` edges, and those between two corners, which Subdivision would pull out of a face."""
    edges = mesh_arrays(mesh)[1]
    corners = degrees(len(mesh.vertices), edges[sharp]) > 2
    return sharp | corners[edges].all(axis=1)


def finish_mesh(mesh: Any, sharp: Flags, faces: Ints) -> None:
    """Mark, crease and weight the `sharp` (edges,), and unwrap. Polygons of one of the `faces` share an island."""
    if not mesh.polygons:
        return
    write_attribute(mesh, "sharp_edge", "BOOLEAN", "EDGE", sharp)
    write_attribute(mesh, "bevel_weight_edge", "FLOAT", "EDGE", sharp.astype(np.float32))
    write_attribute(mesh, "crease_edge", "FLOAT", "EDGE", edges_to_crease(mesh, sharp).astype(np.float32))
    spots = unwrapped(mesh_arrays(mesh)[0].astype(float), polygons_of(mesh), faces)
    layer = mesh.uv_layers.get(_UV_LAYER) or mesh.uv_layers.new(name=_UV_LAYER)
    layer.uv.foreach_set("vector", spots.astype(np.float32).ravel())
