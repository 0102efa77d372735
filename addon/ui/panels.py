"""The sidebar: the two buttons and a few plain controls on top, the rest in closed sections."""

import textwrap
from collections.abc import Sequence
from typing import Any

import bpy

from ...core.settings import Job
from ..jobs import preview, running
from ..state import insight, memory
from ..state.controls import group_names, panel_values, shown_controls
from .starting import is_filling

_ON_TOP = ("shape", "thickness", "hidden", "sloppiness", "tidy", "details", "colours")
_ON_A_SOLID = ("reading", "flip_depth", "placement", "size")
_MOST_PROBLEMS = 6  # that the sidebar lists


def draw_controls(layout: Any, values: Any, names: Sequence[str], align: bool = False) -> None:
    column = layout.column(align=align)
    column.use_property_split, column.use_property_decorate = True, False
    for name in names:
        if name == "sloppiness" and hasattr(values, "automatic_sloppiness"):
            column.column(heading="Sloppiness").prop(values, "automatic_sloppiness")
            if values.automatic_sloppiness:
                continue
        column.prop(values, name)


def draw_settings(layout: Any, values: Any, job: Job, place: str, without: Sequence[str] = ()) -> None:
    """Draw a job's plain controls, and then the papers' methods in a closed section."""
    draw_controls(layout, values, [name for name in shown_controls(values, job, "") if name not in without])
    header, body = layout.panel(f"linelift_{place}_{job}_methods", default_closed=True)
    header.label(text="Research Methods")
    for group in group_names(job) if body else ():
        draw_controls(body, values, shown_controls(values, job, group))


class Sidebar:
    bl_space_type: Any = "VIEW_3D"
    bl_region_type: Any = "UI"
    bl_category = "Linelift"
    layout: Any


class LINELIFT_PT_main(Sidebar, bpy.types.Panel):
    bl_label = "Linelift"

    def draw(self, context: Any) -> None:
        buttons = self.layout.column(align=True)
        buttons.scale_y, obj = 1.5, context.active_object
        on_a_solid = obj is not None and obj.type == "GREASEPENCIL" and obj.linelift.target is not None
        if running.status:
            for text, icon in zip(running.status, ("TIME", "CANCEL")):
                buttons.label(text=text, icon=icon)
        elif on_a_solid:
            buttons.operator("linelift.draw_on_solid", icon="MOD_BOOLEAN")
            buttons.operator("linelift.apply_steps", icon="CHECKMARK")
        else:
            _draw_buttons(buttons, context)
        row = self.layout.row(align=True)
        row.operator("linelift.new_sketch")
        row.operator("linelift.sketch_here")
        row.operator_menu_enum("linelift.load_example", "example", text="", icon="ASSET_MANAGER")
        row = self.layout.row(align=True)
        busy = {"text": "Solving...", "icon": "TIME"} if preview.is_busy() else {}
        row.prop(context.scene.linelift, "preview", toggle=True, **busy)
        row.prop(context.scene.linelift, "overlay", toggle=True)
        if context.active_object and context.active_object.type == "GREASEPENCIL":
            row.prop(context.active_object.linelift, "guide", text="", icon="MESH_GRID")
        if on_a_solid:
            draw_controls(self.layout, context.scene.linelift.step, ("mode", "depth", "mirror"))
        elif not memory.is_solid(obj):
            _draw_pen(self.layout, context)
            draw_controls(self.layout, panel_values(context, "sketch"), _ON_TOP)


def _draw_buttons(layout: Any, context: Any) -> None:
    """Draw the main buttons that suit the active object."""
    obj, row = context.active_object, layout.row(align=True)
    target = memory.target_of(obj)
    if memory.solids_of(context, obj):
        row.operator("linelift.update_solid", icon="FILE_REFRESH")
        row.operator("linelift.sketch_to_solid", text="", icon="DUPLICATE")
    else:
        row.operator("linelift.sketch_to_solid", icon="GREASEPENCIL")
    if target and target.data.polygons and obj.select_get() and context.mode == "OBJECT":
        row = layout.row(align=True)
        row.operator("linelift.start_drawing", icon="MOD_BOOLEAN")
        if memory.is_step(obj):
            row.operator("linelift.redraw_step")
        elif memory.steps_of(target):
            row.operator("linelift.apply_steps")
    layout.operator("linelift.wire_to_solid", icon="MOD_WIREFRAME")


def _draw_pen(layout: Any, context: Any) -> None:
    """Draw the controls that go with drawing strokes, or with selecting them."""
    if context.mode == "EDIT_GREASE_PENCIL":
        layout.operator_menu_enum("linelift.read_as", "kind", text="Read Selected As")
    elif context.mode == "PAINT_GREASE_PENCIL":
        row = layout.row(align=True)
        row.operator("linelift.use_fill", depress=is_filling(context.active_object))
        row.prop(context.scene.linelift, "fill", text="")


class LINELIFT_PT_problems(Sidebar, bpy.types.Panel):
    bl_label = "Problems"
    bl_order = 1

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(insight.current().problems)

    def draw(self, context: Any) -> None:
        letters = max(int(context.region.width / context.preferences.system.ui_scale / 6.5) - 10, 12)
        for index, problem in enumerate(insight.current().problems[:_MOST_PROBLEMS]):
            column = (box := self.layout.box()).column(align=True)
            column.scale_y = 0.85
            first_icon = "ZOOM_SELECTED" if len(problem.places) else "INFO"
            for number, line in enumerate(textwrap.wrap(problem.text, letters)):
                row, icon = column.row(), "BLANK1" if number else first_icon
                row.alignment = "LEFT"
                if len(problem.places):
                    row.operator("linelift.frame_problem", text=line, icon=icon, emboss=False).index = index
                else:
                    row.label(text=line, icon=icon)
            if len(problem.ink) and _has_strokes(context.active_object):
                box.operator_menu_enum("linelift.read_as", "kind", text="Read This Ink As").problem = index


def _has_strokes(obj: Any) -> bool:
    sketch = obj.linelift.sketch if memory.is_solid(obj) else obj
    return sketch is not None and sketch.type == "GREASEPENCIL" and not sketch.linelift.target


class LINELIFT_PT_solid(Sidebar, bpy.types.Panel):
    bl_label = "Solid"
    bl_order = 2

    @classmethod
    def poll(cls, context: Any) -> bool:
        return memory.is_solid(context.active_object)

    def draw(self, context: Any) -> None:
        kept, update = context.active_object.linelift, "linelift.update_solid"
        row = self.layout.row(align=True)
        row.enabled = kept.readings > 1
        row.operator(update, text="", icon="TRIA_LEFT").step = -1
        middle = row.row()
        middle.alignment = "CENTER"
        middle.label(
            text=f"Solid {kept.settings.reading} of {kept.readings} that fit"
            if kept.readings > 1
            else "Only this solid fits"
        )
        row.operator(update, text="", icon="TRIA_RIGHT").step = 1
        if kept.settings.placement != "scene":
            row, upright = self.layout.row(align=True), kept.settings.placement == "upright"
            row.operator(update, text="Flip Depth").flip = True
            row.operator(update, text="Over Sketch" if upright else "Stand Up").placement = (
                "view" if upright else "upright"
            )
        self.layout.operator("linelift.match_camera", icon="CAMERA_DATA")
        row = self.layout.row(align=True)
        row.prop(kept, "real_size")
        row.operator("linelift.set_length", text="", icon="DRIVER_DISTANCE")
        row = self.layout.row(align=True)
        row.operator("linelift.edit_sketch")
        row.operator("linelift.edit_sketch", text="", icon="RESTRICT_SELECT_OFF").select = True
        row.operator(update, text="Update", icon="FILE_REFRESH")
        header, body = self.layout.panel("linelift_solid", default_closed=True)
        header.label(text="Its Settings")
        if body:
            draw_settings(body, kept.settings, "sketch", "solid", _ON_A_SOLID)


class LINELIFT_PT_settings(Sidebar, bpy.types.Panel):
    bl_label = "Settings"
    bl_options = {"DEFAULT_CLOSED"}
    bl_order = 4

    def draw(self, context: Any) -> None:
        row = self.layout.row(align=True)
        row.menu("LINELIFT_MT_presets")
        row.operator("linelift.save_preset", text="", icon="ADD")
        row.operator("linelift.reset_settings", text="", icon="LOOP_BACK")
        jobs: dict[Job, str] = {"sketch": "Sketch to Solid", "wire": "Wire to Solid"}
        for job, title in jobs.items():
            header, body = self.layout.panel(f"linelift_{job}", default_closed=job == "wire")
            header.label(text=title)
            if body:
                draw_settings(body, panel_values(context, job), job, "sidebar", (*_ON_TOP, "reading"))


CLASSES = (LINELIFT_PT_main, LINELIFT_PT_solid, LINELIFT_PT_problems, LINELIFT_PT_settings)
