"""Note on each new stroke the view that it was drawn in, where its own plane does not tell.

A stroke drawn at a slant to the drawing plane, or on a surface, is the artist's picture only from that view.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...core.geometry.vectors import transformed, unit
from ...core.model import Floats
from ...core.world.viewpoint import SAME_VIEW
from ..blender import compat
from ..blender.arrays import read
from ..blender.viewports import all_views, modal_operators, view_of, view_rows

PEN_COLOUR = (0.15, 0.65, 0.1, 1)  # shows on dark and on white, and is neither the selection's nor the overlay's
# The rows of a view, in the layer's space. All zero where none was noted, and the eye is zero in a parallel view.
_ATTRIBUTES = ("linelift_up", "linelift_toward", "linelift_eye")
_LOCKED_AXES = {"AXIS_X": 0, "AXIS_Y": 1, "AXIS_Z": 2}
_GRAZING = 0.4  # cosine between the line of sight and a plane's normal, below which the pen gets another plane


@dataclass
class _Seen:
    """The drawing under the pen, when it was last looked at."""

    where: tuple[int, int] = (0, 0)  # the object and the frame
    strokes: dict[str, tuple[int, int]] = field(default_factory=dict)  # each layer's keyframe and number of strokes


_seen = _Seen()


def noted_views(drawing: Any, matrix: Any) -> list[Floats | None]:
    """For each stroke its view (3, 3) in the world, as `view_rows` gives it. `matrix` is the layer's."""
    if not all(name in drawing.attributes for name in _ATTRIBUTES):
        return [None] * len(drawing.strokes)
    ups, towards, eyes = (read(drawing.attributes[name].data, "vector", width=3) for name in _ATTRIBUTES)
    if len(ups) != len(drawing.strokes):  # a modifier has moved the attributes to the points
        return [None] * len(drawing.strokes)
    turn = np.array(matrix, float)[:3, :3].T
    eyes = np.where(eyes.any(axis=1, keepdims=True), transformed(matrix, eyes), np.nan)
    views = np.stack([unit(ups @ turn), unit(towards @ turn), eyes], axis=1)
    return [view if toward.any() else None for view, toward in zip(views, towards)]


def choose_plane(context: Any, sketch: Any, toward: Floats) -> None:
    """If the drawing plane is nearly edge-on from `toward` (3,), lock the pen to one that faces that way."""
    tool = context.tool_settings.gpencil_sculpt
    facing = np.abs(toward @ np.array(sketch.matrix_world.to_3x3().normalized()))
    if tool.lock_axis in _LOCKED_AXES and facing[_LOCKED_AXES[tool.lock_axis]] < _GRAZING:
        tool.lock_axis = list(_LOCKED_AXES)[facing.argmax()]


def forget(context: Any) -> None:
    """Take the present strokes for old ones. After undo or loading, strokes appear that nobody has just drawn."""
    _seen.where = (0, 0)
    watch(context)


def watch(context: Any) -> None:
    """Note the view on any strokes that are new. Call this whenever the scene has changed."""
    obj = context.view_layer.objects.active
    if obj is None or obj.mode != "PAINT_GREASE_PENCIL":
        _seen.where = (0, 0)
        return
    if any(name.startswith("GREASE_PENCIL") for name in modal_operators(context)):
        return
    keys = {layer.name: key for layer in obj.data.layers if (key := layer.current_frame()) and key.drawing}
    before, known = _seen.strokes, _seen.where == (obj.session_uid, context.scene.frame_current)
    _seen.where = obj.session_uid, context.scene.frame_current
    _seen.strokes = {name: (key.frame_number, len(key.drawing.strokes)) for name, key in keys.items()}
    layer = obj.data.layers.active
    if not (known and layer and layer.name in keys):
        return
    (old_key, old_count), (key, count) = before.get(layer.name, (None, 0)), _seen.strokes[layer.name]
    # A new keyframe or layer may be a copy of another, so only its latest stroke is sure to be new.
    added = count - old_count if key == old_key else min(count, 1)
    if added <= 0 or not (view := view_of(context)):
        return
    matrix = compat.layer_matrix(obj, layer)
    if obj.linelift.target or obj.linelift.in_scene or not _plane_tells(context, matrix):
        rows = slice(added) if context.tool_settings.use_gpencil_draw_onback else slice(count - added, count)
        _note_view(keys[layer.name].drawing, rows, view_rows(view), matrix)
        obj.data.update_tag()


def _plane_tells(context: Any, matrix: Any) -> bool:
    """Whether strokes land on a plane that a viewport faces. Blender does not say which viewport was drawn in."""
    tools = context.tool_settings
    lock = tools.gpencil_sculpt.lock_axis
    if tools.gpencil_stroke_placement_view3d not in ("ORIGIN", "CURSOR"):
        return False
    if lock == "VIEW":
        return True
    normal = (
        np.array(context.scene.cursor.matrix)[:3, 2] if lock == "CURSOR" else np.array(matrix)[:3, _LOCKED_AXES[lock]]
    )
    return any(abs(view_rows(view)[1] @ unit(normal)) > SAME_VIEW for view in all_views(context))


def _note_view(drawing: Any, rows: slice, view: Floats, matrix: Any) -> None:
    to_layer = np.array(matrix.inverted_safe())
    up, toward = view[:2] @ to_layer[:3, :3].T
    for name, vector in zip(_ATTRIBUTES, (up, toward, np.nan_to_num(transformed(to_layer, view[2])))):
        attribute = drawing.attributes.get(name) or drawing.attributes.new(name, "FLOAT_VECTOR", "CURVE")
        for stroke in attribute.data[rows]:
            stroke.vector = vector
