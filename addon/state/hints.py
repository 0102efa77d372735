"""Read As: what the artist says that some strokes are. It is noted on the strokes, so it goes wherever they go."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.model import Flags, Ints
from ...core.settings import HINT_KINDS
from ..blender.arrays import attribute, read

# Integer attributes of strokes. 0 means no hint.
_KIND = "linelift_hint"  # the kind's place in HINT_KINDS, from 1
_PART = "linelift_hint_part"  # a number that the strokes of one part share


def noted_hints(drawing: Any) -> Ints:
    """(strokes, 2): the kind and the part that are noted on each stroke, or zeros."""
    count = len(drawing.strokes)
    # A modifier may have moved the attributes to the points.
    if not all(name in drawing.attributes and drawing.attributes[name].domain == "CURVE" for name in (_KIND, _PART)):
        return np.zeros((count, 2), int)
    hints = np.column_stack([attribute(drawing, name, count, 0, np.int32) for name in (_KIND, _PART)])
    is_known_kind = (hints[:, :1] > 0) & (hints[:, :1] <= len(HINT_KINDS))
    return np.where(is_known_kind, hints, 0)


def selected_strokes(drawing: Any) -> Flags:
    """(strokes,): True for each stroke with a selected point."""
    selected = attribute(drawing, ".selection", len(drawing.strokes), 1, np.float32) > 0
    if ".selection" in drawing.attributes and drawing.attributes[".selection"].domain == "POINT":
        return np.logical_or.reduceat(selected, read(drawing.curve_offsets, "value", np.int32)[:-1])
    return selected


def open_drawings(sketch: Any, frame: int) -> Iterator[tuple[Any, Any]]:
    """Each visible layer that has strokes at a frame, with its drawing."""
    for layer in (each for each in sketch.data.layers if not each.hide):
        if (key := layer.get_frame_at(frame)) and key.drawing and len(key.drawing.strokes):
            yield layer, key.drawing


def note_hint(rollback: ExitStack, sketch: Any, chosen: list[tuple[Any, Flags]], kind: str) -> int:
    """Note that the chosen strokes (n,) of some drawings are one part, or for "auto" forget that. Returns how many."""
    if not (count := sum(int(rows.sum()) for _, rows in chosen)):
        raise InputError(f"No stroke of '{sketch.name}' is selected. Select those of one part in Edit Mode")
    drawings = [key.drawing for layer in sketch.data.layers for key in layer.frames if key.drawing]
    part = 1 + max(noted_hints(each)[:, 1].max(initial=0) for each in drawings)
    hint = (0, 0) if kind == "auto" else (1 + [each.name for each in HINT_KINDS].index(kind), part)
    for drawing, rows in (each for each in chosen if each[1].any()):
        before = noted_hints(drawing)
        rollback.callback(_write_hints, drawing, before)
        _write_hints(drawing, np.where(rows[:, None], hint, before))
    sketch.data.update_tag()
    return count


def _write_hints(drawing: Any, hints: Ints) -> None:
    for name, values in zip((_KIND, _PART), hints.T):
        own = drawing.attributes.get(name) or drawing.attributes.new(name, "INT", "CURVE")
        own.data.foreach_set("value", values.tolist())
