"""The operators that make solids and change them."""

from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from ..core.settings import Job
from . import insight, memory
from .panels import draw_settings
from .properties import controls, panel_values, props, with_controls
from .running import JobOperator
from .viewpoint import view_of


class _Conversion(JobOperator):
    kind_of_job: Job
    layout: Any
    properties: Any

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """From a button or a menu, the sidebar's values apply. A script gets the defaults."""
        for name in controls(self.kind_of_job):
            if not self.properties.is_property_set(name):
                setattr(self, name, getattr(panel_values(context, self.kind_of_job), name))
        return self.run_modally(context)

    def draw(self, context: Any) -> None:
        draw_settings(self.layout, self, self.kind_of_job, "redo")


@with_controls("sketch", remembered=False)
class LINELIFT_OT_sketch_to_solid(_Conversion, bpy.types.Operator):
    """Make a solid from the active drawing, which is kept"""

    bl_idname = "linelift.sketch_to_solid"
    bl_label = "Sketch to Solid"
    kind_of_job = "sketch"
    job = "sketch_job", "steps"


@with_controls("wire", remembered=False)
class LINELIFT_OT_wire_to_solid(_Conversion, bpy.types.Operator):
    """Give the selected wireframes their faces. In Edit Mode, fill the selected edges"""

    bl_idname = "linelift.wire_to_solid"
    bl_label = "Wire to Solid"
    kind_of_job = "wire"
    job = "wire_job", "steps"


def _on_a_solid(cls: Any, context: Any) -> bool:
    cls.poll_message_set("Select a solid that Linelift made, in Object Mode")
    return context.mode == "OBJECT" and memory.is_solid(context.active_object) and context.active_object.is_editable


_PLACEMENTS = {
    "keep": "Rebuild the solid from its sketch. Its name, materials and modifiers stay",
    "view": "Lay the solid over its sketch",
    "upright": "Stand the solid level, with its axes on the world's",
}


class LINELIFT_OT_update_solid(JobOperator, bpy.types.Operator):
    """Rebuild the solid from its sketch"""

    bl_idname = "linelift.update_solid"
    bl_label = "Update Solid"
    bl_options = {"UNDO"}
    job = "sketch_job", "update_steps"
    __annotations__ = {
        "step": props.IntProperty(name="Step", description="Go on so many readings, or back", options={"SKIP_SAVE"}),
        "flip": props.BoolProperty(name="Flip", description="Swap near and far", options={"SKIP_SAVE"}),
        "placement": props.EnumProperty(
            name="Placement",
            description="Where the solid goes",
            items=[(name, name.title(), text) for name, text in _PLACEMENTS.items()],
            options={"SKIP_SAVE"},
        ),
        "overwrite": props.BoolProperty(
            name="Overwrite", description="Discard edits to the mesh", options={"SKIP_SAVE"}
        ),
    }
    poll: Any = classmethod(_on_a_solid)

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        if properties.step:
            return f"Show the {'next' if properties.step > 0 else 'previous'} solid that fits the sketch"
        return "Swap near and far" if properties.flip else _PLACEMENTS[properties.placement]

    def invoke(self: Any, context: Any, event: Any) -> set[Any]:
        if self.overwrite or not memory.was_edited(context.active_object):
            return self.run_modally(context)
        self.overwrite = True
        question = "You edited this mesh. Rebuilding it discards those edits."
        return context.window_manager.invoke_confirm(
            self, event, message=question, confirm_text="Discard Edits", icon="WARNING"
        )


class LINELIFT_OT_edit_sketch(bpy.types.Operator):
    """Go back to drawing on this solid's sketch"""

    bl_idname = "linelift.edit_sketch"
    bl_label = "Edit Sketch"
    bl_options = {"UNDO"}
    poll: Any = classmethod(_on_a_solid)

    def execute(self, context: Any) -> set[Any]:
        solid, sketch = context.active_object, context.active_object.linelift.sketch
        if sketch is None or not sketch.visible_get():
            self.report({"ERROR"}, f"The sketch of '{solid.name}' is hidden or gone")
            return {"CANCELLED"}
        solid.select_set(False)
        sketch.select_set(True)
        context.view_layer.objects.active = sketch
        bpy.ops.object.mode_set(mode="PAINT_GREASE_PENCIL" if sketch.type == "GREASEPENCIL" else "EDIT")
        return {"FINISHED"}


class LINELIFT_OT_frame_problem(bpy.types.Operator):
    """Move the view to this spot"""

    bl_idname = "linelift.frame_problem"
    bl_label = "Show Problem"
    bl_options = {"INTERNAL"}
    __annotations__ = {"index": props.IntProperty(name="Problem", description="Its place in the list", min=0)}

    def execute(self: Any, context: Any) -> set[Any]:
        view, problems = view_of(context), insight.current().problems[self.index :]
        if view is None or not problems or not len(places := problems[0].places):
            return {"CANCELLED"}
        if view.view_perspective == "CAMERA":
            # The camera is the user's, so the view leaves it but keeps its direction.
            view.view_rotation, view.view_perspective = view.view_matrix.inverted().to_quaternion(), "ORTHO"
        whole = np.vstack([places, insight.current().junctions])
        view.view_location = Vector((places.min(axis=0) + places.max(axis=0)) / 2)
        view.view_distance = (
            max(3 * np.ptp(places, axis=0).max(), 1.5 * np.ptp(whole, axis=0).max()) or view.view_distance
        )
        return {"FINISHED"}


CLASSES = (
    LINELIFT_OT_sketch_to_solid,
    LINELIFT_OT_wire_to_solid,
    LINELIFT_OT_update_solid,
    LINELIFT_OT_edit_sketch,
    LINELIFT_OT_frame_problem,
)
