"""The add-on as the tour meets it: where its buttons are, and what it has made."""

from importlib import import_module
from typing import Any

import bpy  # isort: skip
import bmesh

from . import desk

blender: Any = bpy

# Where the buttons are in the sidebar: a share of its width, and pixels from the viewport's top.
SKETCH_TO_SOLID = MAKE_STEP = (0.5, 106)
NEW_SKETCH = (0.2, 168)
SKETCH_HERE = (0.65, 168)
PREVIEW = (0.2, 194)
FILL = (0.25, 220)
EXAMPLE = (0.96, 168)
TABLE_EXAMPLE = (0.96, 234)
MODE = (0.7, 220)
CUT = (0.7, 285)
FIRST_PROBLEM = (0.4, 450)
# While a mesh is selected, which adds a button.
DRAW_ON_SOLID = (0.5, 136)
EXAMPLE_BY_A_MESH = (0.96, 199)
HOUSE_EXAMPLE = (0.96, 225)
NEXT_READING = (0.96, 290)
PLACEMENT = (0.75, 316)
EDGE_LENGTH = (0.96, 368)
READ_AS = (0.4, 547)  # under a list of at most two parts
TUBE = (0.2, 618)  # under a list of at most two parts
HEIGHT = (0.7, 676)  # under one of five


def click(button: desk.Spot) -> desk.Pauses:
    yield from desk.click(desk.in_sidebar(*button))


def addon(module: str) -> Any:
    return import_module(f"bl_ext.user_default.linelift.addon.{module}")


def meshes() -> list[Any]:
    return [obj for obj in blender.data.objects if obj.type == "MESH"]


def strokes() -> int:
    sketch = blender.context.view_layer.objects.active
    return sum(len(frame.drawing.strokes) for layer in sketch.data.layers for frame in layer.frames)


def volume(solid: Any) -> float:
    mesh = bmesh.new()
    mesh.from_object(solid, blender.context.evaluated_depsgraph_get())
    return mesh.calc_volume()


def clear() -> Any:
    with blender.context.temp_override(window=desk.window(), area=desk.viewport()):
        if blender.context.mode != "OBJECT":
            blender.ops.object.mode_set(mode="OBJECT")
    blender.data.batch_remove(blender.data.objects)
    addon("state.insight").show(addon("state.insight").Insight())
    yield 2.0


def settled() -> Any:
    """Wait until the preview has seen the last stroke and solved it."""
    yield 2.0
    yield from desk.until("the preview is done", lambda: not addon("jobs.preview").is_busy())


def new_sketch() -> Any:
    before = len(blender.data.objects)
    yield from click(NEW_SKETCH)
    yield from desk.until("a new sketch is in Draw Mode", lambda: len(blender.data.objects) > before and strokes() == 0)
    assert blender.context.view_layer.objects.active.mode == "PAINT_GREASE_PENCIL"
    yield 3.0
