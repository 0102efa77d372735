"""Which of the scene's objects the user means."""

from typing import Any

from ...core.errors import InputError
from ..blender.evaluation import modifiers
from ..state.memory import is_solid
from .grease_pencil import read_annotations
from .pictures import is_picture

LINE_TYPES = ("MESH", "CURVE", "GREASEPENCIL")


def _selected_line_objects(context: Any) -> list[Any]:
    """The selected objects, or those being edited, that can have lines. The active one is first."""
    active = context.view_layer.objects.active
    objects = context.selected_objects if context.mode == "OBJECT" else context.objects_in_mode or [active]
    return sorted((obj for obj in objects if obj.type in LINE_TYPES), key=lambda obj: (obj != active, obj.name))


def shows_lines(context: Any, obj: Any) -> bool:
    """True for a drawing, a curve, or a mesh that has no faces, before or after its modifiers."""
    if obj.type != "MESH":
        return obj.type in LINE_TYPES
    if not obj.data.polygons:
        return True
    return bool(modifiers(obj)) and not obj.evaluated_get(context.evaluated_depsgraph_get()).data.polygons


def drawings(context: Any) -> list[Any]:
    """The objects for Sketch to Solid. Empty for the annotations, which count only if nothing else could be meant."""
    chosen = _selected_line_objects(context)
    if found := [obj for obj in chosen if shows_lines(context, obj) and not is_solid(obj)]:
        return found
    if pictures := sorted(filter(is_picture, context.selected_objects), key=lambda obj: obj.name):
        return pictures
    if chosen and is_solid(chosen[0]):
        raise InputError(f"'{chosen[0].name}' is a solid already. Press Update, or select a drawing")
    if chosen or read_annotations(context.scene, context.scene.frame_current):
        return [obj for obj in chosen if not is_solid(obj)]
    raise InputError("Select a Grease Pencil drawing, a curve, an image or a flat wire mesh, or draw with Annotate")


def wireframes(context: Any) -> list[Any]:
    """The objects for Wire to Solid. Of those that share a mesh, one stands for all."""
    found = {
        obj.data if obj.type == "MESH" and not modifiers(obj, "NODES") else obj: obj
        for obj in _selected_line_objects(context)
    }
    if not found:
        raise InputError("Select a wire mesh, a curve or a Grease Pencil object drawn in 3D")
    if context.mode not in ("OBJECT", "EDIT_MESH") and any(obj.type == "MESH" for obj in found.values()):
        raise InputError("Go to Object Mode or Edit Mode first")
    return sorted(found.values(), key=lambda obj: obj.name)
