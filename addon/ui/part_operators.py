"""The operators that say what strokes are, and that change a solid's parts or its size."""

from contextlib import ExitStack, suppress
from typing import Any

import bpy
import numpy as np

from ...core.errors import InputError
from ...core.settings import HINT_KINDS
from ...core.wording import counted
from ..blender.changes import is_local
from ..blender.outcomes import Report
from ..blender.viewports import redraw
from ..jobs.running import InstantOperator, JobOperator
from ..state import insight, memory
from ..state.hints import note_hint, open_drawings, selected_strokes
from ..state.part_table import LENGTH_HELP
from ..writing.resizing import longest_side, resize
from .operators import on_a_local_solid
from .part_items import CHANGES
from .picking import edge_under, point_under
from .properties import props

_FORGET = ("auto", "Automatic", "Forget what was said of these strokes")
_operators: Any = bpy.ops
_ONCE = {"SKIP_SAVE"}


def _part_number() -> Any:
    text = "Its row in the solid's list, from 0; -1 for the active one"
    return props.IntProperty(name="Part", description=text, default=-1, min=-1, options=_ONCE)


class LINELIFT_OT_read_as(InstantOperator, bpy.types.Operator):
    """Say that these strokes are one part, and of which kind"""

    bl_idname = "linelift.read_as"
    bl_label = "Read As"
    bl_options = {"UNDO"}
    __annotations__ = {
        "kind": props.EnumProperty(
            name="Kind",
            description="What they are",
            items=[*((it.name, it.label, it.help) for it in HINT_KINDS), _FORGET],
        ),
        "problem": props.IntProperty(
            name="Problem", description="Take the ink of this one, from 0, for the strokes", default=-1, options=_ONCE
        ),
    }

    def act(self: Any, context: Any, rollback: ExitStack) -> list[Report]:
        """Note the hint on a problem's ink, on a solid's active part, or on a sketch's selected strokes."""
        from ..reading.hint_places import strokes_along, strokes_of_part

        obj, problems = context.active_object, insight.current().problems
        solid = obj if memory.is_solid(obj) else None
        sketch, frame = (solid.linelift.sketch, solid.linelift.frame) if solid else (obj, context.scene.frame_current)
        if not (sketch and sketch.type == "GREASEPENCIL" and is_local(sketch.data)):
            raise InputError("Read As needs a local Grease Pencil drawing, or a solid that was made of one")
        if self.problem >= 0:
            ink = [line for each in problems[self.problem :][:1] for line in each.ink]
            chosen = strokes_along(sketch, frame, ink)
        elif solid:
            chosen = strokes_of_part(solid, solid.linelift.active_part)
        else:
            editing = sketch.mode == "EDIT"
            chosen = [(each, selected_strokes(each) & editing) for _, each in open_drawings(sketch, frame)]
        count = note_hint(rollback, sketch, chosen, self.kind)
        if sketch.mode == "EDIT":
            # Only selected strokes would be read.
            _operators.grease_pencil.select_all(action="DESELECT")
        return [("INFO", f"{counted(count, 'stroke')} will be read as: {self.kind}")]

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Note the hint, and update the solid at once."""
        outcome, update = self.execute(context), _operators.linelift.update_solid
        if outcome == {"FINISHED"} and update.poll():
            # Its own failure is reported by itself, and leaves the hint in place.
            with suppress(RuntimeError):
                update("INVOKE_DEFAULT", True)
        return outcome


class LINELIFT_OT_change_part(InstantOperator, bpy.types.Operator):
    """Change one thing about a part, and rebuild the solid"""

    bl_idname = "linelift.change_part"
    bl_label = "Change Part"
    bl_options = {"UNDO", "INTERNAL"}
    poll: Any = classmethod(on_a_local_solid)
    __annotations__ = {
        "part": _part_number(),
        "change": props.EnumProperty(
            name="Change", description="What to set", items=[(it, it.title(), it) for it in CHANGES]
        ),
        "value": props.FloatProperty(
            name="Value", description="A switch is on unless it is 0", default=1, options=_ONCE
        ),
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return "Delete this part" if properties.change == "deleted" else str(cls.__doc__)

    def act(self: Any, context: Any, rollback: ExitStack) -> None:
        from ..jobs.part_edits import change_part

        solid, value = context.active_object, self.value
        if self.change == "sides":
            value = round(value)
        elif self.change not in LENGTH_HELP:
            value = bool(value)
        row = solid.linelift.active_part if self.part < 0 else self.part
        change_part(context, solid, row, self.change, value)


class LINELIFT_OT_revert_parts(InstantOperator, bpy.types.Operator):
    """Take back every change to this solid's parts"""

    bl_idname = "linelift.revert_parts"
    bl_label = "Revert Parts"
    bl_options = {"UNDO"}
    poll: Any = classmethod(on_a_local_solid)

    def act(self, context: Any, rollback: ExitStack) -> None:
        from ..jobs.part_edits import revert_parts

        revert_parts(context, context.active_object)


class LINELIFT_OT_step_part(JobOperator, bpy.types.Operator):
    """Show another shape that fits this part's lines. The rest of the solid stays"""

    bl_idname = "linelift.step_part"
    bl_label = "Other Reading of Part"
    bl_options = {"UNDO"}
    job = "part_edits"
    poll: Any = classmethod(on_a_local_solid)
    __annotations__ = {
        "part": _part_number(),
        "step": props.IntProperty(name="Step", description="1 for the next, -1 for the last", default=1, options=_ONCE),
    }

    def invoke(self, context: Any, event: Any) -> set[Any]:
        return self.run_modally(context)


class LINELIFT_OT_click_part(bpy.types.Operator):
    """Make the part under the pointer the active one"""

    bl_idname = "linelift.click_part"
    bl_label = "Click Part"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        solid = context.active_object
        return memory.is_solid(solid) and is_local(solid) and len(solid.linelift.parts) > 1

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Pick the part, and pass the click on to Blender's own tools."""
        from ..jobs.part_edits import part_at

        solid = context.active_object
        point = point_under(context, [solid, *memory.parts_of(solid)], event)
        if point and (row := part_at(solid, point)) is not None:
            solid.linelift.active_part = row
            redraw(context)
        return {"PASS_THROUGH"}


class LINELIFT_OT_set_length(InstantOperator, bpy.types.Operator):
    """Click an edge and type its true length. The whole solid is scaled to match"""

    bl_idname = "linelift.set_length"
    bl_label = "Set Edge Length"
    bl_options = {"UNDO"}
    poll: Any = classmethod(on_a_local_solid)
    __annotations__ = {
        "edge": props.IntProperty(
            name="Edge", description="Its number in the mesh", default=-1, options={"HIDDEN", *_ONCE}
        ),
        "length": props.FloatProperty(name="Length", description="In the scene", min=0, subtype="DISTANCE"),
    }

    def act(self: Any, context: Any, rollback: ExitStack) -> None:
        solid = context.active_object
        insight.current().picked = insight.Insight().picked
        if not 0 <= self.edge < len(solid.data.edges) or not self.length > 0:
            raise InputError(f"Give one of the {len(solid.data.edges)} edges of '{solid.name}', and a length above 0")
        if any(each.data.users > 1 for each in (solid, *memory.parts_of(solid))):
            raise InputError(f"'{solid.name}' shares its mesh with another object. Make it single-user first")
        ends = _edge_ends(solid, self.edge)
        resize(solid, longest_side(solid) * self.length / float(np.linalg.norm(ends[1] - ends[0])))

    def invoke(self: Any, context: Any, event: Any) -> set[Any]:
        if self.edge >= 0:
            self.length = float(np.linalg.norm(np.diff(_edge_ends(context.active_object, self.edge), axis=0)))
            return context.window_manager.invoke_props_dialog(self)
        context.workspace.status_text_set("Click an edge of the solid. Esc to stop")
        context.window.cursor_modal_set("EYEDROPPER")
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def draw(self: Any, context: Any) -> None:
        self.layout.activate_init = True
        self.layout.prop(self, "length")

    def cancel(self, context: Any) -> None:
        insight.current().picked = insight.Insight().picked
        redraw(context)

    def modal(self: Any, context: Any, event: Any) -> set[Any]:
        solid = context.active_object
        edge = edge_under(context, solid, event)
        insight.current().picked = insight.Insight().picked if edge is None else _edge_ends(solid, edge)[None]
        redraw(context)
        chosen = event.type == "LEFTMOUSE" and event.value == "RELEASE" and edge is not None
        if not (chosen or event.type in ("ESC", "RIGHTMOUSE")):
            return {"PASS_THROUGH" if event.type.startswith(("MIDDLEMOUSE", "WHEEL", "TRACKPAD")) else "RUNNING_MODAL"}
        context.workspace.status_text_set(None)
        context.window.cursor_modal_restore()
        if chosen:
            _operators.linelift.set_length("INVOKE_DEFAULT", True, edge=edge)
        else:
            self.cancel(context)
        return {"CANCELLED"}


def _edge_ends(solid: Any, edge: int) -> Any:
    """(2, 3): the ends of one of the solid's edges, in the world."""
    return np.array([solid.matrix_world @ solid.data.vertices[each].co for each in solid.data.edges[edge].vertices])


CLASSES = (
    LINELIFT_OT_read_as,
    LINELIFT_OT_change_part,
    LINELIFT_OT_revert_parts,
    LINELIFT_OT_step_part,
    LINELIFT_OT_click_part,
    LINELIFT_OT_set_length,
)
