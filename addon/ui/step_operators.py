"""The operators of Draw on Solid."""

from contextlib import ExitStack
from typing import Any

import bpy

from ...core.errors import InputError
from ..blender.changes import is_local, select_only
from ..blender.outcomes import Report
from ..jobs.running import InstantOperator, JobOperator
from ..state import memory
from ..state.step_layers import are_drawn_together, layers_of
from ..writing.new_sketches import add_sketch, take_the_pen
from .properties import props, step_controls


class LINELIFT_OT_start_drawing(InstantOperator, bpy.types.Operator):
    """Pick up the pen, to add parts to this mesh or cut them from it"""

    bl_idname = "linelift.start_drawing"
    bl_label = "Draw on Solid"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a mesh with faces, in Object Mode")
        target = memory.target_of(context.active_object)
        return context.mode == "OBJECT" and target is not None and is_local(target) and bool(target.data.polygons)

    def act(self, context: Any, rollback: ExitStack) -> None:
        target = memory.target_of(context.active_object)
        sketches = (each for each in context.visible_objects if each.type == "GREASEPENCIL" and is_local(each))
        if (sketch := next((each for each in sketches if each.linelift.target == target), None)) is None:
            sketch = add_sketch(context, f"{target.name} Steps", ("Step",))
            sketch.location, sketch.linelift.target = target.matrix_world.translation, target
        take_the_pen(context, rollback, sketch)


class LINELIFT_OT_draw_on_solid(JobOperator, bpy.types.Operator):
    """Add the part that is drawn to the mesh under it, or cut it from that"""

    bl_idname = "linelift.draw_on_solid"
    bl_label = "Make Step"
    job = "step_job"
    __annotations__ = {
        "target": props.StringProperty(
            name="Target", description="The mesh. If empty, the one under the strokes", options={"SKIP_SAVE"}
        ),
        **step_controls({"SKIP_SAVE"}),
    }

    def invoke(self: Any, context: Any, event: Any) -> set[Any]:
        """Run with the sidebar's values, as a button or a menu does. A script gets the defaults instead."""
        for name in ("mode", "depth", "mirror"):
            if not self.properties.is_property_set(name):
                setattr(self, name, getattr(context.scene.linelift.step, name))
        return self.run_modally(context)


class LINELIFT_OT_redraw_step(InstantOperator, bpy.types.Operator):
    """Take this step back, and go on drawing its strokes"""

    bl_idname = "linelift.redraw_step"
    bl_label = "Redraw"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select the object of a step, in Object Mode")
        return context.mode == "OBJECT" and memory.is_step(context.active_object)

    def act(self, context: Any, rollback: ExitStack) -> None:
        from ..booleans.steps import remove_step

        tool = context.active_object
        kept, sketch, layers = tool.linelift, tool.linelift.sketch, layers_of(tool)
        if not (layers and sketch.visible_get()):
            raise InputError("The strokes of this step are hidden or gone")
        take_the_pen(context, rollback, sketch)
        for layer in layers:
            layer.hide, sketch.data.layers.active = False, layer
        steps = [each for each in memory.steps_of(kept.target) if each.object]
        for step in [each for each in steps if are_drawn_together(each.object, tool)]:
            remove_step(step)


class LINELIFT_OT_apply_steps(InstantOperator, bpy.types.Operator):
    """Make one mesh of the solid and the steps that show"""

    bl_idname = "linelift.apply_steps"
    bl_label = "Apply Steps"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a mesh that has been drawn on")
        target = memory.target_of(context.active_object)
        return target is not None and is_local(target) and bool(memory.steps_of(target))

    def act(self, context: Any, rollback: ExitStack) -> list[Report]:
        from ..booleans.applying import apply_steps

        select_only(context, [target := memory.target_of(context.active_object)])
        return apply_steps(context, rollback, target)


CLASSES = (LINELIFT_OT_start_drawing, LINELIFT_OT_draw_on_solid, LINELIFT_OT_redraw_step, LINELIFT_OT_apply_steps)
