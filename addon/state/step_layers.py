"""The layers that a step was drawn on. Layers can be renamed and hold no properties, so their strokes are numbered."""

from contextlib import ExitStack
from typing import Any

import numpy as np

from ..blender.arrays import read
from ..blender.changes import keep_values

_ATTRIBUTE = "linelift_step"  # an integer on each stroke: the number of its step


def put_away(context: Any, rollback: ExitStack, sketch: Any, tools: list[Any]) -> None:
    """Hide the layers that show, as the strokes of these steps' objects, and start a clean one."""
    layers = [layer for layer in sketch.data.layers if not layer.hide and _has_strokes(layer)]
    number = 1 + max((each for layer in sketch.data.layers for each in _step_numbers(layer)), default=0)
    number = max([number, *(obj.linelift.step_number + 1 for obj in context.scene.objects)])
    for tool in tools:
        kept = tool.linelift
        kept.sketch, kept.layers, kept.step_number = sketch, "\n".join(layer.name for layer in layers), number
    for layer in layers:
        keep_values(rollback, layer, "hide")
        layer.hide, drawing = True, layer.current_frame().drawing
        attribute = drawing.attributes.get(_ATTRIBUTE) or drawing.attributes.new(_ATTRIBUTE, "INT", "CURVE")
        attribute.data.foreach_set("value", [number] * len(attribute.data))
    layer = sketch.data.layers.new("Step", set_active=True)
    layer.frames.new(context.scene.frame_current)
    layer.use_lights = False


def layers_of(tool: Any) -> list[Any]:
    """The layers that a step's object was drawn on. A step without a number knows them only by name."""
    kept = tool.linelift
    layers = kept.sketch.data.layers if kept.sketch else []
    if kept.step_number:
        return [layer for layer in layers if kept.step_number in _step_numbers(layer)]
    return [layer for layer in layers if layer.name in kept.layers.split("\n")]


def are_drawn_together(tool: Any, other: Any) -> bool:
    """True if one press of Make Step made both steps' objects."""
    ours, theirs = tool.linelift, other.linelift
    return (ours.sketch, ours.layers, ours.step_number) == (theirs.sketch, theirs.layers, theirs.step_number)


def _has_strokes(layer: Any) -> bool:
    key = layer.current_frame()
    return bool(key and key.drawing and len(key.drawing.strokes))


def _step_numbers(layer: Any) -> set[int]:
    attributes = (key.drawing.attributes.get(_ATTRIBUTE) for key in layer.frames if key.drawing)
    return {number for each in attributes if each for number in read(each.data, "value", np.int32).tolist()}
