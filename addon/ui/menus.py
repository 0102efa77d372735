"""The operators in Blender's own menus, which is also what puts them in its search."""

from typing import Any

import bpy


def _in_object_menu(menu: Any, context: Any) -> None:
    _entries(menu, "sketch_to_solid", "wire_to_solid", "update_solid", "start_drawing", "apply_steps")


def _in_add_menu(menu: Any, context: Any) -> None:
    _entries(menu, "new_sketch", "sketch_here", "load_example")


def _in_drawing_menus(menu: Any, context: Any) -> None:
    _entries(menu, "sketch_to_solid", "wire_to_solid", "draw_on_solid")
    if context.mode == "EDIT_GREASE_PENCIL":
        menu.layout.operator_menu_enum("linelift.read_as", "kind")


def _in_face_menu(menu: Any, context: Any) -> None:
    _entries(menu, "wire_to_solid")


def _entries(menu: Any, *names: str) -> None:
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_DEFAULT"
    for name in names:
        menu.layout.operator(f"linelift.{name}")


ENTRIES = {
    "VIEW3D_MT_object": _in_object_menu,
    "VIEW3D_MT_add": _in_add_menu,
    "VIEW3D_MT_edit_greasepencil": _in_drawing_menus,
    "VIEW3D_MT_paint_grease_pencil": _in_drawing_menus,
    "VIEW3D_MT_edit_mesh_faces": _in_face_menu,
}


def register() -> None:
    for name, entry in ENTRIES.items():
        getattr(bpy.types, name).append(entry)


def unregister() -> None:
    for name, entry in ENTRIES.items():
        getattr(bpy.types, name).remove(entry)
