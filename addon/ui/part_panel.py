"""The sidebar's list of a solid's parts, with the numbers of the active one."""

from typing import Any

import bpy

from ..state import memory, part_table
from .panels import Sidebar, draw_controls

_ICONS = {
    "box": "MESH_CUBE",
    "prism": "MESH_CONE",
    "turned": "MESH_CYLINDER",
    "tube": "CURVE_NCURVE",
    "blob": "MESH_UVSPHERE",
    "mesh": "MESH_DATA",
}


class LINELIFT_UL_parts(bpy.types.UIList):
    def draw_item(self, context: Any, layout: Any, data: Any, item: Any, icon: Any, owner: Any, name: Any) -> None:  # type: ignore[override]
        for row in part_table.rows_of(item.id_data)[item.row :][:1]:
            text = (
                item.name + (f" ({row['copies']} times)" if row["copies"] > 1 else "") + (", cut" if row["cut"] else "")
            )
            layout.label(text=text, icon=_ICONS[row["kind"]])
            layout.prop(item, "locked", text="", icon="LOCKED" if row["locked"] else "UNLOCKED", emboss=False)


class LINELIFT_PT_parts(Sidebar, bpy.types.Panel):
    bl_label = "Parts"
    bl_order = 3

    @classmethod
    def poll(cls, context: Any) -> bool:
        return memory.is_solid(context.active_object) and context.mode == "OBJECT"

    def draw(self, context: Any) -> None:
        solid, layout = context.active_object, self.layout
        kept, rows = solid.linelift, part_table.rows_of(solid)
        if not 0 <= kept.active_part < min(len(rows), len(kept.parts)):
            layout.label(text="Update finds those of a closed solid", icon="INFO")
            return
        split = layout.row()
        split.template_list("LINELIFT_UL_parts", "", kept, "parts", kept, "active_part", rows=2, maxrows=5)
        buttons = split.column(align=True)
        buttons.operator("linelift.change_part", text="", icon="TRASH").change = "deleted"
        buttons.operator("linelift.revert_parts", text="", icon="LOOP_BACK")
        item, row, body = kept.parts[kept.active_part], rows[kept.active_part], layout.column()
        body.enabled = not row["locked"]
        line = body.row(align=True)
        line.operator_menu_enum("linelift.read_as", "kind")
        if row["kind"] == "mesh":
            draw_controls(body, item, ("width", "depth", "height"))
            return
        line.operator("linelift.step_part", text="", icon="TRIA_LEFT").step = -1
        line.operator("linelift.step_part", text="", icon="TRIA_RIGHT").step = 1
        draw_controls(body, item, ("width", "depth", "height", "sides", "thickness", "chamfer"), align=True)
        line = body.row(align=True)
        for name in ("cut", "mirror_width", "mirror_depth"):
            line.prop(item, name, toggle=True)


CLASSES = (LINELIFT_UL_parts, LINELIFT_PT_parts)
