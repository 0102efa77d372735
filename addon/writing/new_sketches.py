"""Add an empty sketch, and hand the artist the pen."""

from contextlib import ExitStack
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Vector

from ...core.geometry.vectors import transformed
from ..blender import compat
from ..blender.changes import home_for, is_local, keep_values, select_only
from ..blender.viewports import view_of
from ..state.controls import HIDDEN_LAYER
from ..state.pen import PEN_COLOUR

PAGE_SIZE = 3.0  # scene units: an example's longest side, and the room that is kept clear round a new page
_VIEW_DISTANCE = 9.0  # scene units from the view to a new page


def add_sketch(context: Any, name: str, layers: tuple[str, ...] = (HIDDEN_LAYER, "Lines")) -> Any:
    """Add an empty Grease Pencil object at the 3D cursor, and make it the active one."""
    sketch: Any = bpy.data.objects.new(name, compat.grease_pencils().new(name))
    ink: Any = bpy.data.materials.new("Linelift Ink")
    bpy.data.materials.create_gpencil_data(ink)
    ink.grease_pencil.color = PEN_COLOUR
    sketch.data.materials.append(ink)
    for layer_name in layers:
        layer = sketch.data.layers.new(layer_name, set_active=True)
        layer.frames.new(context.scene.frame_current)
        layer.opacity, layer.use_lights = 0.4 if layer_name == HIDDEN_LAYER else 1.0, False
    sketch.location, sketch.show_in_front = context.scene.cursor.location, True
    home_for(context, [context.collection]).objects.link(sketch)
    select_only(context, [sketch])
    return sketch


def add_page(context: Any, name: str) -> Any:
    """A sketch on the front plane. In a window it is moved clear of other meshes, and the view turns to it."""
    sketch = add_sketch(context, name)
    if view := view_of(context):
        sketch.location.x = _clear_place(context, sketch.location)
        view.view_perspective, view.view_rotation = "ORTHO", Euler((np.pi / 2, 0, 0)).to_quaternion()
        view.view_location, view.view_distance = Vector(sketch.location), _VIEW_DISTANCE
        view.is_orthographic_side_view = True  # which shows the grid
    return sketch


def _clear_place(context: Any, place: Any) -> float:
    """The first x from there on at which no small mesh is in front of the page or behind it."""
    meshes = [obj for obj in context.visible_objects if obj.type == "MESH" and max(obj.dimensions) < _VIEW_DISTANCE]
    boxes = [transformed(obj.matrix_world, np.array(obj.bound_box)) for obj in meshes]
    x = place.x
    for low, high in sorted(((box.min(axis=0), box.max(axis=0)) for box in boxes), key=lambda box: box[0][0]):
        middle = np.array([x, place.z])
        if (low[::2] < middle + PAGE_SIZE).all() and (high[::2] > middle - PAGE_SIZE).all():
            x = high[0] + PAGE_SIZE
    return x


def take_the_pen(context: Any, rollback: ExitStack, sketch: Any) -> None:
    """Go to Draw Mode on a sketch. The pen's plane faces the view, so the artist may orbit between drawings."""
    select_only(context, [sketch])
    keep_values(rollback, context.tool_settings, "gpencil_stroke_placement_view3d")
    keep_values(rollback, context.tool_settings.gpencil_sculpt, "lock_axis")
    context.tool_settings.gpencil_stroke_placement_view3d = "ORIGIN"
    context.tool_settings.gpencil_sculpt.lock_axis = "VIEW"
    bpy.ops.object.mode_set(mode="PAINT_GREASE_PENCIL")


def sketch_here(context: Any, rollback: ExitStack, place: Any) -> None:
    """Hand over the pen on an empty sketch, whose strokes will lie about that place."""
    spare = (obj for obj in context.visible_objects if obj.linelift.in_scene and is_local(obj) and not _has_ink(obj))
    sketch = next(spare, None) or add_sketch(context, "Sketch", ("Lines",))
    keep_values(rollback, sketch, "location")
    sketch.location, sketch.linelift.in_scene = place, True
    take_the_pen(context, rollback, sketch)


def make_way(context: Any, rollback: ExitStack, sketch: Any, place: Any) -> None:
    """Hide a sketch whose things stand in the scene, and start the next."""
    rollback.callback(sketch.hide_set, False)
    keep_values(rollback, sketch, "hide_render")
    sketch.hide_set(True)
    sketch.hide_render = True
    sketch_here(context, rollback, place)


def _has_ink(sketch: Any) -> bool:
    return any(key.drawing and len(key.drawing.strokes) for layer in sketch.data.layers for key in layer.frames)
