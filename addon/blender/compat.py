"""Everything that differs between Blender 4.3 and 5.2."""

from typing import Any

import bpy
from mathutils import Euler, Matrix

HAS_MANIFOLD_SOLVER = bpy.app.version >= (4, 5)
FLOAT_SOLVER = "FLOAT" if bpy.app.version >= (5, 0) else "FAST"


def grease_pencils() -> Any:
    data: Any = bpy.data
    return data.grease_pencils if bpy.app.version >= (5, 0) else data.grease_pencils_v3


def scene_annotation(scene: Any) -> Any:
    return scene.annotation if bpy.app.version >= (5, 0) else scene.grease_pencil


def layer_matrix(obj: Any, layer: Any) -> Matrix:
    """From a layer's points to the world. A layer with a parent follows that, not its object."""
    local = Matrix.LocRotScale(layer.translation, Euler(layer.rotation), layer.scale)
    if layer.parent is None:
        return obj.matrix_world @ local
    parent = layer.parent.matrix_world
    if layer.parent.pose and layer.parent_bone in layer.parent.pose.bones:
        parent = parent @ layer.parent.pose.bones[layer.parent_bone].matrix
    return parent @ getattr(layer, "matrix_parent_inverse", Matrix()) @ local


def material_draws_line(material: Any) -> bool:
    """True if the material lets strokes have a line. From 5.1 on, their `hide_stroke` attribute decides."""
    return bpy.app.version >= (5, 1) or material.grease_pencil.show_stroke


def is_filled(material: Any, fill_id: int) -> bool:
    """True if a stroke is filled. Its material decides, or from 5.1 on its `fill_id` attribute."""
    return bool(fill_id if bpy.app.version >= (5, 1) else material.grease_pencil.show_fill)


def draw_fills(context: Any, material: Any, fills: bool) -> None:
    """Make the pen draw fills without lines in that material, or lines again. From 5.1 on, the brush says which."""
    brush = context.tool_settings.gpencil_paint.brush
    if bpy.app.version >= (5, 1) and brush:
        brush.gpencil_settings.stroke_type = "FILL" if fills else "STROKE"
    elif fills:
        material.grease_pencil.show_stroke, material.grease_pencil.show_fill = False, True
