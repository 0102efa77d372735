"""What drawing begins with: an empty sketch, an example, or a pen that fills."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from ..blender import compat
from ..blender.changes import is_local, keep_values
from ..blender.viewports import modal_operators, view_of, view_rows
from ..jobs.running import InstantOperator
from ..state.pen import choose_plane
from ..writing.new_sketches import PAGE_SIZE, add_page, sketch_here
from .properties import props

_EXAMPLES = Path(__file__).parents[2] / "examples"
_FILL = "linelift_fill"  # a custom property of the materials that the Fill button makes
_INTERVAL = 0.1  # seconds between looks at the view


def _ahead(context: Any) -> Any:
    """A spot in the middle of the view, for the pen's plane to pass through."""
    view, cursor = view_of(context), context.scene.cursor.location
    if view is None or view.view_perspective != "CAMERA":
        return view.view_location if view else cursor
    pose = view.view_matrix.inverted_safe()
    return pose @ Vector((0, 0, -max((cursor - pose.translation).length, 1)))


def turn_plane_to_view() -> float | None:
    """Keep the drawing plane facing the view. It is a timer, as Blender does not report that the view turns."""
    context: Any = bpy.context
    sketch = context.view_layer.objects.active
    if sketch is None or sketch.mode != "PAINT_GREASE_PENCIL":
        return None
    if not modal_operators(context) and (view := view_of(context)):
        choose_plane(context, sketch, view_rows(view)[1])
    return _INTERVAL


def follow_the_view() -> None:
    """Keep the drawing plane facing the view until the pen is put down."""
    if not bpy.app.timers.is_registered(turn_plane_to_view):
        bpy.app.timers.register(turn_plane_to_view)


def unregister() -> None:
    if bpy.app.timers.is_registered(turn_plane_to_view):
        bpy.app.timers.unregister(turn_plane_to_view)


class LINELIFT_OT_new_sketch(InstantOperator, bpy.types.Operator):
    """Start an empty drawing, seen from the front, and pick up the pen"""

    bl_idname = "linelift.new_sketch"
    bl_label = "New Sketch"
    bl_options = {"REGISTER", "UNDO"}
    __annotations__ = {"guide": props.BoolProperty(name="Isometric Guide", description="Show a grid to draw along")}

    def act(self: Any, context: Any, rollback: ExitStack) -> None:
        add_page(context, "Sketch").linelift.guide = self.guide
        keep_values(rollback, context.tool_settings, "gpencil_stroke_placement_view3d")
        keep_values(rollback, context.tool_settings.gpencil_sculpt, "lock_axis")
        context.tool_settings.gpencil_stroke_placement_view3d = "ORIGIN"
        context.tool_settings.gpencil_sculpt.lock_axis = "AXIS_Y"
        bpy.ops.object.mode_set(mode="PAINT_GREASE_PENCIL")
        follow_the_view()


class LINELIFT_OT_sketch_here(InstantOperator, bpy.types.Operator):
    """Pick up the pen in this view. What you draw will stand where you drew it"""

    bl_idname = "linelift.sketch_here"
    bl_label = "Sketch Here"
    bl_options = {"UNDO"}

    def act(self, context: Any, rollback: ExitStack) -> None:
        sketch_here(context, rollback, _ahead(context))


class LINELIFT_OT_load_example(InstantOperator, bpy.types.Operator):
    """Bring in a sketch to try Sketch to Solid on"""

    bl_idname = "linelift.load_example"
    bl_label = "Load Example"
    bl_options = {"REGISTER", "UNDO"}
    __annotations__ = {
        "example": props.EnumProperty(
            name="Example",
            description="Which sketch",
            items=[
                ("house", "House", "Only what you would see"),
                ("steps", "Steps", "Every line, the hidden ones dashed"),
                ("table", "Table", "One leg is out of sight"),
                ("crank", "Crank", "Round ends, a hole and a pin"),
                ("sword", "Sword", "A flat outline, extruded"),
                ("vase", "Vase", "Half an outline, revolved"),
                ("creature", "Creature", "Outlines in layers, inflated"),
                ("branch", "Branch", "Open strokes, as tubes"),
                ("bracket_views", "Bracket Views", "Exact front, side and top, with dashed hidden lines"),
                ("chair_views", "Chair Views", "Front and side by hand"),
            ],
        )
    }

    def act(self: Any, context: Any, rollback: ExitStack) -> None:
        from ...core.formats.svg import parse_svg

        text = (_EXAMPLES / f"{self.example}.svg").read_text(encoding="utf-8")
        strokes = parse_svg(text).strokes
        flat = np.vstack(strokes)
        flat = (flat - (flat.min(axis=0) + flat.max(axis=0)) / 2) * PAGE_SIZE / np.ptp(flat, axis=0).max()
        drawing = add_page(context, self.example.replace("_", " ").title()).data.layers["Lines"].frames[0].drawing
        drawing.add_strokes([len(stroke) for stroke in strokes])
        drawing.attributes["position"].data.foreach_set("vector", np.insert(flat, 1, 0, axis=1).ravel().tolist())
        radii = drawing.attributes.get("radius") or drawing.attributes.new("radius", "FLOAT", "POINT")
        radii.data.foreach_set("value", [0.012] * len(flat))
        drawing.tag_positions_changed()


class LINELIFT_OT_use_fill(InstantOperator, bpy.types.Operator):
    """Draw round a face to give it this colour. Press again to draw lines"""

    bl_idname = "linelift.use_fill"
    bl_label = "Fill"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.mode == "PAINT_GREASE_PENCIL" and is_local(context.active_object.data)

    def act(self, context: Any, rollback: ExitStack) -> None:
        sketch, colour = context.active_object, (*context.scene.linelift.fill, 1)
        pressed_again = is_filling(sketch) and np.allclose(sketch.active_material.grease_pencil.fill_color, colour)
        wanted = None if pressed_again else colour
        slots = [number for number, slot in enumerate(sketch.material_slots) if _draws(slot.material, wanted)]
        if wanted and not slots:
            fill: Any = bpy.data.materials.new("Linelift Fill")
            bpy.data.materials.create_gpencil_data(fill)
            fill[_FILL], fill.grease_pencil.fill_color, fill.grease_pencil.color = True, colour, (0, 0, 0, 0)
            sketch.data.materials.append(fill)
            slots = [len(sketch.material_slots) - 1]
        sketch.active_material_index = slots[0] if slots else 0
        compat.draw_fills(context, sketch.active_material, bool(wanted))


def is_filling(sketch: Any) -> bool:
    return bool(sketch.active_material and _FILL in sketch.active_material)


def _draws(material: Any, fill: tuple[float, ...] | None) -> bool:
    """True if the material is Linelift's fill of that colour or, for None, if it is no such fill."""
    if not (material and _FILL in material):
        return bool(material) and fill is None
    return fill is not None and np.allclose(material.grease_pencil.fill_color, fill)


CLASSES = (LINELIFT_OT_use_fill, LINELIFT_OT_new_sketch, LINELIFT_OT_sketch_here, LINELIFT_OT_load_example)
