"""Read Grease Pencil objects and annotations as polylines in the world."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.model import Floats
from . import compat
from .arrays import read, transformed

_CATMULL_ROM, _POLY, _BEZIER, _NURBS = range(4)
_STEPS = np.linspace(0, 1, 12, endpoint=False)[:, None]
_BERNSTEIN = np.hstack([(1 - _STEPS) ** 3, 3 * _STEPS * (1 - _STEPS) ** 2, 3 * _STEPS**2 * (1 - _STEPS), _STEPS**3])


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats
    names: tuple[str, ...] = ()  # of its layer, that layer's groups, and its material
    selected: bool = True
    fill_only: bool = False


def read_strokes(obj: Any, frame: int) -> list[Stroke]:
    """What shows at the frame; in Edit Mode, what is selected of that. Raises `InputError` if that is nothing."""
    layers = [layer for layer in obj.data.layers if not any(node.hide for node in _with_groups(layer))]
    if not layers:
        raise InputError(f"'{obj.name}' has no visible layer. Show or add one, and draw on it")
    keys = [(layer, layer.get_frame_at(frame)) for layer in layers]
    keys = [(layer, key) for layer, key in keys if key and key.drawing]
    if not keys:
        raise InputError(f"'{obj.name}' has no keyframe at frame {frame}. Go to a frame with a drawing, or draw one")
    strokes = [stroke for layer, key in keys for stroke in _drawing_strokes(obj, layer, key.drawing)]
    if not strokes:
        raise InputError(f"'{obj.name}' is empty at frame {frame}. Draw the object's edges first")
    if obj.mode == "EDIT":
        strokes = [stroke for stroke in strokes if stroke.selected] or strokes
    # Fills colour what the lines already bound. Without lines, their borders are the drawing.
    return [stroke for stroke in strokes if not stroke.fill_only] or strokes


def read_annotations(scene: Any) -> list[Stroke]:
    """Those drawn in the scene, not on the screen."""
    annotation, strokes = compat.scene_annotation(scene), []
    for layer in annotation.layers if annotation else ():
        shown = [key for key in layer.frames if key.frame_number <= scene.frame_current]
        if shown and not layer.annotation_hide:
            for stroke in max(shown, key=lambda key: key.frame_number).strokes:
                if len(stroke.points) and getattr(stroke, "display_mode", "3DSPACE") != "SCREEN":
                    strokes.append(Stroke(read(stroke.points, "co", width=3).astype(float), (layer.info,)))
    return strokes


def _with_groups(layer: Any) -> Iterator[Any]:
    while layer:
        yield layer
        layer = getattr(layer, "parent_group", None)


def _attribute(drawing: Any, name: str, count: int, default: Any, dtype: Any) -> Floats:
    attribute = drawing.attributes.get(name)
    return np.full(count, default, dtype) if attribute is None else read(attribute.data, "value", dtype)


def _drawing_strokes(obj: Any, layer: Any, drawing: Any) -> Iterator[Stroke]:
    count = len(drawing.strokes)
    if not count:
        return
    offsets, matrix = read(drawing.curve_offsets, "value", np.int32), compat.layer_matrix(obj, layer)
    points, lefts, rights = (
        transformed(matrix, read(drawing.attributes.get(name, drawing.attributes["position"]).data, "vector", width=3))
        for name in ("position", "handle_left", "handle_right")
    )
    kinds = _attribute(drawing, "curve_type", count, _CATMULL_ROM, np.int32)
    cyclic = _attribute(drawing, "cyclic", count, False, bool)
    slots = _attribute(drawing, "material_index", count, 0, np.int32)
    lineless = _attribute(drawing, "hide_stroke", count, False, bool)
    selected = _attribute(drawing, ".selection", count, 1, np.float32) > 0
    if ".selection" in drawing.attributes and drawing.attributes[".selection"].domain == "POINT":
        selected = np.logical_or.reduceat(selected, offsets[:-1])
    names = tuple(node.name for node in _with_groups(layer))
    materials = [
        slot.material if slot.material and slot.material.grease_pencil else None for slot in obj.material_slots
    ]
    for number, rows in enumerate(map(slice, offsets[:-1], offsets[1:])):
        material = materials[slots[number]] if 0 <= slots[number] < len(materials) else None
        if not (material and material.grease_pencil.hide):
            yield Stroke(
                _evaluate(kinds[number], cyclic[number], points[rows], lefts[rows], rights[rows]),
                (*names, material.name) if material else names,
                bool(selected[number]),
                bool(lineless[number] or (material and not compat.material_draws_line(material))),
            )


def _evaluate(kind: int, cyclic: bool, points: Floats, lefts: Floats, rights: Floats) -> Floats:
    """Each kind of curve is turned into Bézier segments. NURBS are taken to be uniform and cubic."""
    if cyclic:
        points, lefts, rights = (np.vstack([each, each[:1]]) for each in (points, lefts, rights))
    if kind == _POLY or len(points) < 2:
        return points
    if kind != _BEZIER:
        before = np.vstack([points[-2] if cyclic else 2 * points[0] - points[1], points[:-1]])
        after = np.vstack([points[1:], points[1] if cyclic else 2 * points[-1] - points[-2]])
        points = (before + 4 * points + after) / 6 if kind == _NURBS else points
        lefts, rights = points - (after - before) / 6, points + (after - before) / 6
    controls = np.stack([points[:-1], rights[:-1], lefts[1:], points[1:]], axis=1)
    return np.vstack([(_BERNSTEIN @ controls).reshape(-1, 3), points[-1]])
