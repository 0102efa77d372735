"""The operators that make solids and change them."""

from contextlib import ExitStack
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from ...core.errors import InputError
from ...core.geometry.vectors import transformed
from ...core.settings import Job
from ...core.world.viewpoint import Viewpoint
from ..blender.changes import is_local, select_only
from ..blender.viewports import look_from, view_of
from ..jobs.running import InstantOperator, JobOperator
from ..state import insight, memory
from ..state.controls import controls, panel_values
from ..state.pen import choose_plane
from ..writing.standing_aside import bring_back, from_sketch
from .overlay import marks_move
from .panels import draw_settings
from .properties import props, with_controls
from .starting import follow_the_view


class _Conversion(JobOperator):
    kind_of_job: Job
    layout: Any
    properties: Any

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Run with the sidebar's values, as a button or a menu does. A script gets the defaults instead."""
        for name in controls(self.kind_of_job):
            if not self.properties.is_property_set(name):
                setattr(self, name, getattr(panel_values(context, self.kind_of_job), name))
        return self.run_modally(context)

    def draw(self, context: Any) -> None:
        draw_settings(self.layout, self, self.kind_of_job, "redo")


def take_the_one_drawing(context: Any) -> None:
    """Select the one drawing that shows, if only meshes with faces are selected, as in a new file."""
    drawings = [obj for obj in context.visible_objects if obj.type == "GREASEPENCIL" and not obj.linelift.target]
    faced = all(obj.type == "MESH" and obj.data.polygons for obj in context.selected_objects)
    if context.mode == "OBJECT" and faced and len(drawings) == 1 and not memory.solids_of(context, drawings[0]):
        select_only(context, drawings)


@with_controls("sketch", remembered=False)
class LINELIFT_OT_sketch_to_solid(_Conversion, bpy.types.Operator):
    """Make a solid from the active drawing, which is kept"""

    bl_idname = "linelift.sketch_to_solid"
    bl_label = "Sketch to Solid"
    kind_of_job = "sketch"
    job = "sketch_job"

    def _stay_in_scene(self, context: Any) -> None:
        """Unless told otherwise, a drawing that Sketch Here started is read in the scene."""
        active = context.view_layer.objects.active
        if active and active.linelift.in_scene and not self.properties.is_property_set("placement"):
            self.placement = "scene"

    def invoke(self, context: Any, event: Any) -> set[Any]:
        take_the_one_drawing(context)
        self._stay_in_scene(context)
        return _Conversion.invoke(self, context, event)

    def execute(self, context: Any) -> set[Any]:
        self._stay_in_scene(context)
        return _Conversion.execute(self, context)


@with_controls("wire", remembered=False)
class LINELIFT_OT_wire_to_solid(_Conversion, bpy.types.Operator):
    """Give the selected wireframes their faces. In Edit Mode, fill the selected edges"""

    bl_idname = "linelift.wire_to_solid"
    bl_label = "Wire to Solid"
    kind_of_job = "wire"
    job = "wire_job"


def _on_a_solid(cls: Any, context: Any) -> bool:
    cls.poll_message_set("Select a solid that Linelift made, in Object Mode")
    return context.mode == "OBJECT" and memory.is_solid(context.active_object)


def on_a_local_solid(cls: Any, context: Any) -> bool:
    solid = context.active_object
    if memory.is_solid(solid) and not (is_local(solid) and is_local(solid.data)):
        cls.poll_message_set("This solid is from a library, so changes to it would not be saved. Make it local first")
        return False
    return _on_a_solid(cls, context)


_PLACEMENTS = {
    "keep": "Read the sketch again, and rebuild the solid. Its name, materials and modifiers stay",
    "view": "Lay the solid over its sketch",
    "upright": "Stand the solid on the floor, with its axes on the world's",
}


class LINELIFT_OT_update_solid(JobOperator, bpy.types.Operator):
    """Rebuild the solid from its sketch"""

    bl_idname = "linelift.update_solid"
    bl_label = "Update Solid"
    bl_options = {"UNDO"}
    job = "update_job"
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

    @classmethod
    def poll(cls, context: Any) -> bool:
        solids = memory.solids_of(context, context.active_object)
        return (
            all(is_local(each) and is_local(each.data) for each in solids) if solids else on_a_local_solid(cls, context)
        )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        if properties.step:
            return f"Show the {'next' if properties.step > 0 else 'previous'} solid that fits the sketch"
        return "Swap near and far" if properties.flip else _PLACEMENTS[properties.placement]

    def invoke(self: Any, context: Any, event: Any) -> set[Any]:
        solids = memory.solids_of(context, context.active_object) or [context.active_object]
        if self.overwrite or all(memory.only_turns(each, self) or not memory.was_edited(each) for each in solids):
            return self.run_modally(context)
        self.overwrite = True
        question = "You edited this mesh, its shading, UVs or edge weights. Rebuilding it discards those edits."
        return context.window_manager.invoke_confirm(
            self, event, message=question, confirm_text="Discard Edits", icon="WARNING"
        )


class LINELIFT_OT_match_camera(JobOperator, bpy.types.Operator):
    """Stand the solid up, and add a camera through which it lies on its sketch"""

    bl_idname = "linelift.match_camera"
    bl_label = "Match Camera"
    bl_options = {"UNDO"}
    job = "camera_job"
    poll: Any = classmethod(on_a_local_solid)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        return self.run_modally(context)


class LINELIFT_OT_edit_sketch(InstantOperator, bpy.types.Operator):
    """Go back to drawing on this solid's sketch"""

    bl_idname = "linelift.edit_sketch"
    bl_label = "Edit Sketch"
    bl_options = {"UNDO"}
    poll: Any = classmethod(_on_a_solid)
    __annotations__ = {
        "select": props.BoolProperty(
            name="Select", description="Select strokes in Edit Mode, instead of drawing", options={"SKIP_SAVE"}
        )
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return (
            "Go to the sketch, to select the strokes of a part for Read As" if properties.select else str(cls.__doc__)
        )

    def act(self: Any, context: Any, rollback: ExitStack) -> None:
        solid = context.active_object
        bring_back(rollback, solid)
        for obj in (each for each in memory.sketch_objects(solid) if each.linelift.in_scene and each.hide_get()):
            rollback.callback(obj.hide_set, True)
            obj.hide_set(False)
        kept, sketches = solid.linelift, [obj for obj in memory.sketch_objects(solid) if obj.visible_get()]
        if not sketches:
            raise InputError(f"The sketch of '{solid.name}' is hidden or gone")
        sketch = sketches[0]
        if not (is_local(sketch) and is_local(sketch.data)):
            raise InputError(f"'{sketch.name}' is from a library. Edit it in its own file, or make it local")
        select_only(context, sketches)
        # Update reads that frame, and new strokes fit the old ones only from their view.
        if kept.record and kept.frame != context.scene.frame_current:
            rollback.callback(context.scene.frame_set, context.scene.frame_current)
            context.scene.frame_set(kept.frame)
        if sketch.type != "EMPTY":
            drawn = sketch.type == "GREASEPENCIL"
            bpy.ops.object.mode_set(mode="PAINT_GREASE_PENCIL" if drawn and not self.select else "EDIT")
            if drawn and self.select:
                bpy.ops.grease_pencil.set_selection_mode(mode="STROKE")
                bpy.ops.grease_pencil.select_all(action="DESELECT")
        view, viewpoint = view_of(context), Viewpoint.unpacked(kept.viewpoint)
        if view and view.view_perspective != "CAMERA" and sketch.type == "GREASEPENCIL":
            view.view_location = from_sketch(solid).inverted_safe() @ view.view_location
            look_from(view, viewpoint.paper.axes, viewpoint.eye)
            choose_plane(context, sketch, viewpoint.paper.axes[2])
            follow_the_view()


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
        places, junctions = (transformed(marks_move(context), each) for each in (places, insight.current().junctions))
        whole = np.vstack([places, junctions])
        view.view_location = Vector((places.min(axis=0) + places.max(axis=0)) / 2)
        view.view_distance = (
            max(3 * np.ptp(places, axis=0).max(), 1.5 * np.ptp(whole, axis=0).max()) or view.view_distance
        )
        return {"FINISHED"}


CLASSES = (
    LINELIFT_OT_sketch_to_solid,
    LINELIFT_OT_wire_to_solid,
    LINELIFT_OT_update_solid,
    LINELIFT_OT_match_camera,
    LINELIFT_OT_edit_sketch,
    LINELIFT_OT_frame_problem,
)
