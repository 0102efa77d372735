"""What Linelift does when Blender reports a change."""

from typing import Any

import bpy

from ..jobs import preview, running
from ..state import insight, pen


@bpy.app.handlers.persistent
def _on_change(scene: Any, graph: Any) -> None:
    if scene != bpy.context.scene:
        return
    pen.watch(bpy.context)
    # Without the preview nothing renews the marks, so they go once their sketch is drawn on.
    if not scene.linelift.preview and (obj := graph.view_layer.objects.active):
        insight.drop_if_outdated(obj)
    preview.wake()


@bpy.app.handlers.persistent
def _on_other_lines(*_: Any) -> None:
    """Forget what is shown. After undo or loading, it may be about lines that are gone."""
    pen.forget(bpy.context)
    preview.reset()
    insight.show(insight.Insight())
    preview.wake()


@bpy.app.handlers.persistent
def _on_other_frame(scene: Any, *_: Any) -> None:
    if scene == bpy.context.scene:
        _on_other_lines()


@bpy.app.handlers.persistent
def _on_other_file(*_: Any) -> None:
    """Clear the panel's status too, since no job outlives its file."""
    running.status.clear()
    _on_other_lines()


_HANDLERS: dict[str, Any] = {
    "depsgraph_update_post": _on_change,
    "frame_change_post": _on_other_frame,
    "undo_post": _on_other_lines,
    "redo_post": _on_other_lines,
    "load_post": _on_other_file,
}


def register() -> None:
    for name, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, name).append(handler)


def unregister() -> None:
    for name, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, name).remove(handler)
