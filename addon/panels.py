"""The sidebar: a panel for each job, with its button on top."""

from typing import Any

import bpy

from ..core.settings import Job
from .properties import draw_controls, group_names, panel_values, shown_controls


def draw_settings(layout: Any, values: Any, job: Job) -> None:
    """The plain controls, then a closed section for each group that applies."""
    draw_controls(layout.column(), values, job, "")
    for group in group_names(job):
        if shown_controls(values, job, group):
            header, body = layout.panel(f"linelift_{job}_{group}", default_closed=True)
            header.label(text=group)
            if body:
                draw_controls(body.column(), values, job, group)


class _JobPanel:
    bl_space_type: Any = "VIEW_3D"
    bl_region_type: Any = "UI"
    bl_category = "Linelift"
    layout: Any
    job: Job
    icon: str

    def draw(self, context: Any) -> None:
        button = self.layout.row()
        button.scale_y = 1.6
        button.operator(f"linelift.{self.job}_to_solid", icon=self.icon)
        draw_settings(self.layout, panel_values(context, self.job), self.job)


class LINELIFT_PT_sketch(_JobPanel, bpy.types.Panel):
    bl_label = "Sketch"
    job = "sketch"
    icon = "GREASEPENCIL"


class LINELIFT_PT_wire(_JobPanel, bpy.types.Panel):
    bl_label = "Wireframe"
    job = "wire"
    icon = "MOD_WIREFRAME"


CLASSES = (LINELIFT_PT_sketch, LINELIFT_PT_wire)
