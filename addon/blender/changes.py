"""Change the scene wholly or not at all, and only where the change will be saved."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import bmesh
import bpy

from . import compat


def is_local(data: Any) -> bool:
    """True if changes to the data will be saved. A script may change a library override, but in vain."""
    return data.is_editable and data.override_library is None


def home_for(context: Any, wanted: list[Any]) -> Any:
    """The first of these collections in which a new object can be seen, selected and saved; else the scene's own."""

    def usable(layer: Any) -> Iterator[Any]:
        collection = layer.collection
        if not (layer.exclude or layer.hide_viewport or collection.hide_viewport or collection.hide_select):
            yield collection
            for child in layer.children:
                yield from usable(child)

    shown = set(usable(context.view_layer.layer_collection))
    return next((each for each in wanted if each in shown and is_local(each)), context.scene.collection)


@contextmanager
def all_or_nothing(context: Any) -> Iterator[ExitStack]:
    """If the block fails, new data goes, and the selection and the mode come back.

    The block registers on the stack how to take back whatever else it changes.
    """
    active = context.view_layer.objects.active
    with ExitStack() as rollback:
        rollback.callback(_select, context, context.selected_objects, active, active and active.mode)
        rollback.callback(_remove_all_but, context, _all_data())
        yield rollback
        rollback.pop_all()


def keep_values(rollback: ExitStack, owner: Any, *names: str) -> None:
    """Note the present values of the owner's named properties, for the rollback to restore."""
    for name in names:
        value = getattr(owner, name)
        if hasattr(value, "__len__") and not isinstance(value, str):
            value = value.copy() if hasattr(value, "copy") else value[:]  # Blender's arrays follow their owner
        rollback.callback(setattr, owner, name, value)


def keep_mesh(rollback: ExitStack, obj: Any) -> None:
    """Note the object's present geometry, for the rollback to restore."""
    mesh = obj.data
    if mesh.is_editmode:
        obj.update_from_editmode()
        rollback.callback(_reload_edit_mesh, mesh)
    else:
        backup = bmesh.new()
        backup.from_mesh(mesh)
        rollback.callback(mesh.update)
        rollback.callback(backup.to_mesh, mesh)


def _reload_edit_mesh(mesh: Any) -> None:
    edited = bmesh.from_edit_mesh(mesh)
    edited.clear()
    edited.from_mesh(mesh)
    bmesh.update_edit_mesh(mesh)


def _all_data() -> set[Any]:
    return {*bpy.data.objects, *bpy.data.meshes, *bpy.data.materials, *bpy.data.cameras, *compat.grease_pencils()}


def _remove_all_but(context: Any, kept: set[Any]) -> None:
    active = context.view_layer.objects.active
    if active and active not in kept and active.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    bpy.data.batch_remove(list(_all_data() - kept))


def _select(context: Any, selected: list[Any], active: Any, mode: Any) -> None:
    context.view_layer.update()
    for obj in context.selected_objects:
        obj.select_set(False)
    for obj in selected:
        obj.select_set(True)
    context.view_layer.objects.active = active
    if active and active.mode != mode:
        bpy.ops.object.mode_set(mode=mode)


def select_only(context: Any, objects: list[Any]) -> None:
    """Select just these objects, the first as the active one. Goes to Object Mode, whose undo knows new objects."""
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    _select(context, objects, objects[0], "OBJECT")
