"""Materials for the colours of a reading's faces."""

from typing import Any

import bpy
import numpy as np

from ...core.formats.materials import materials_of
from ...core.model import Floats, Reading
from ..blender.arrays import read

_MARK = "linelift_colour"  # a custom property of the materials that Linelift made: the colour's name


def colour_mesh(mesh: Any, reading: Reading) -> None:
    """Give a mesh with the reading's polygons a material for each colour. The first slot is for faces with none.

    A face to which the user gave a further material keeps it.
    """
    ours = [number for number, each in enumerate(mesh.materials) if number and each and _MARK in each]
    if not (len(reading.face_colours) or ours):
        return
    colours, numbers = materials_of(reading)
    if not mesh.materials:
        mesh.materials.append(None)
    slots = np.array([0, *(_slot(mesh, *each) for each in list(colours.items())[1:])])
    before = read(mesh.polygons, "material_index", np.int32)
    mesh.polygons.foreach_set("material_index", np.where(np.isin(before, [0, *ours]), slots[numbers], before).tolist())


def _slot(mesh: Any, name: str, colour: Floats) -> int:
    """The index of the mesh's slot for a colour. The slot and its material are added if need be."""
    materials: Any = bpy.data.materials
    known = [each for each in (*mesh.materials, *materials) if each and each.get(_MARK) == name]
    material = known[0] if known else _new_material(name, colour)
    if material not in mesh.materials[1:]:
        mesh.materials.append(material)
    return 1 + mesh.materials[1:].index(material)


def _new_material(name: str, colour: Floats) -> Any:
    material: Any = bpy.data.materials.new(name)
    material[_MARK], material.diffuse_color = name, (*colour, 1)
    if not material.node_tree:
        material.use_nodes = True
    for node in (each for each in material.node_tree.nodes if each.type == "BSDF_PRINCIPLED"):
        node.inputs["Base Color"].default_value = (*colour, 1)
    return material
