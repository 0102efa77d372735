"""The live preview. It only reads the scene, so undo never sees it. It solves in the worker, so no pen waits."""

from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

import bpy

from ..core.errors import LineliftError
from . import insight, running
from .properties import panel_values, settings_from

_INTERVAL = 0.1
_PATIENCE = 1.0  # seconds that an outdated solve may go on, since starting the worker anew takes about as long


@dataclass
class _State:
    stale: bool = True
    sketch: Any = None
    key: bytes = b""
    solving: bool = False


_state = _State()


def tick() -> float | None:
    context: Any = bpy.context
    if not context.scene.linelift.preview:
        _state.key, _state.solving = b"", False
        insight.current().ghost = insight.Insight().ghost
        running.redraw(context)
        return None
    # A stroke, or a job of Linelift's own, is under way.
    operators = (each.bl_idname for window in context.window_manager.windows for each in window.modal_operators)
    if any(name.startswith(("GREASE_PENCIL", "LINELIFT", "TRANSFORM")) for name in operators):
        return _INTERVAL
    _state.solving &= running.worker.busy
    try:
        if _state.solving and running.worker.finished():
            _state.solving = False
            _show(context, running.remember(_state.key, running.worker.outcome()))
        if _state.stale and not (_state.solving and running.worker.seconds() < _PATIENCE):
            _state.stale = False
            _solve(context)
    except (LineliftError, OSError, ModuleNotFoundError):
        _state.key = b""
        insight.show(insight.Insight())
        running.redraw(context)
    return _INTERVAL


def _solve(context: Any) -> None:
    obj, options = context.view_layer.objects.active, panel_values(context, "sketch")
    if obj is None or obj.type != "GREASEPENCIL":
        _state.key, _state.solving = b"", False
        return
    sketch = import_module(".sketches", __package__).read_sketch(context, obj, options.hidden_lines)
    work = partial(sketch.solve, settings_from(options, "sketch"))
    key = running.key_of(work)
    if key == _state.key and _state.solving:
        return
    _state.sketch, _state.key, _state.solving = sketch, key, False
    if known := running.recall(key):
        _show(context, known)
    else:
        running.start(work)
        _state.solving = True


def _show(context: Any, result: Any) -> None:
    insight_into = import_module(".placing", __package__).insight_into
    insight.show(insight_into(_state.sketch, result, panel_values(context, "sketch").reading, ghost=True))
    running.redraw(context)


def wake(*_: Any) -> None:
    _state.stale = True
    scene: Any = bpy.context.scene
    if scene and scene.linelift.preview and not bpy.app.timers.is_registered(tick):
        bpy.app.timers.register(tick)


@bpy.app.handlers.persistent
def _on_change(scene: Any, graph: Any) -> None:
    """Without the preview nothing renews the marks, so they go once their sketch is drawn on."""
    shown, obj = insight.current(), graph.view_layer.objects.active
    if obj and obj.name == shown.sketch and not scene.linelift.preview:
        updates = (each for each in graph.updates if each.is_updated_geometry or each.is_updated_transform)
        if any(each.id.original == obj for each in updates):
            insight.show(insight.Insight())
    wake()


@bpy.app.handlers.persistent
def _on_other_file(*_: Any) -> None:
    """After undo or loading, what was shown may be about lines that are gone."""
    _state.key, _state.solving = b"", False
    insight.show(insight.Insight())
    wake()


_HANDLERS: dict[str, Any] = {
    "depsgraph_update_post": _on_change,
    "frame_change_post": _on_other_file,
    "undo_post": _on_other_file,
    "redo_post": _on_other_file,
    "load_post": _on_other_file,
}


def register() -> None:
    for name, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, name).append(handler)


def unregister() -> None:
    for name, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, name).remove(handler)
    if bpy.app.timers.is_registered(tick):
        bpy.app.timers.unregister(tick)
