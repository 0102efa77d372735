"""Drive a windowed Blender with the real mouse, check the scene after each step, and take the guide's pictures.

It needs X11 at 1400 x 900 or more, xdotool and ImageMagick. Its exit code is 0 if every step held.

    blender --factory-startup -p 0 0 1400 900 -P scripts/window_tour.py -- ZIP PICTURE_FOLDER
"""

import os
import runpy
import sys
import traceback
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import bpy

blender: Any = bpy
desk: Any = SimpleNamespace(**runpy.run_path(str(Path(__file__).parent / "window" / "desk.py")))
ARCHIVE, PICTURES = (Path(each).resolve() for each in sys.argv[sys.argv.index("--") + 1 :])

# Where the buttons are in the sidebar.
SKETCH_TO_SOLID, NEW_SKETCH, PREVIEW = (0.5, 106), (0.25, 168), (0.2, 194)
NEXT_READING, FIRST_PROBLEM = (0.96, 329), (0.4, 334)

GABLE = [(470, 620), (470, 470), (560, 335), (650, 400), (650, 550), (470, 620)]
BACK = [(290, 540), (290, 390), (380, 255)]
HOUSE = [GABLE, [GABLE[0], *BACK, GABLE[2]], [BACK[1], GABLE[1]]]


def addon(module: str) -> Any:
    return import_module(f"bl_ext.user_default.linelift.addon.{module}")


def meshes() -> list[Any]:
    return [obj for obj in blender.data.objects if obj.type == "MESH"]


def strokes() -> int:
    sketch = blender.context.view_layer.objects.active
    return sum(len(frame.drawing.strokes) for layer in sketch.data.layers for frame in layer.frames)


def set_up() -> Any:
    blender.ops.extensions.package_install_files(filepath=str(ARCHIVE), repo="user_default", enable_on_install=True)
    yield 2.0
    yield from desk.press("Escape", (700, 450))
    yield from desk.press("n")
    yield 3.0
    desk.sidebar().active_panel_category = "Linelift"
    desk.viewport().tag_redraw()
    yield from desk.click(desk.in_sidebar(*PREVIEW))
    yield from desk.until("the panel answers", lambda: blender.context.scene.linelift.preview, 10)
    blender.data.batch_remove(blender.data.objects)
    yield 2.0


def new_sketch() -> Any:
    before = len(blender.data.objects)
    yield from desk.click(desk.in_sidebar(*NEW_SKETCH))
    yield from desk.until("a new sketch is in Draw Mode", lambda: len(blender.data.objects) > before and strokes() == 0)
    assert blender.context.view_layer.objects.active.mode == "PAINT_GREASE_PENCIL"
    yield 3.0


def house() -> Any:
    yield from new_sketch()
    for line in HOUSE:
        yield from desk.stroke(line)
    seen = addon("insight").current
    yield from desk.until("the ghost shows a house", lambda: len(seen().junctions) == 10 and len(seen().ghost) == 16)
    assert not meshes() and strokes() == len(HOUSE)
    yield from desk.photograph(PICTURES / "preview.png")

    yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
    yield from desk.until("the house is a solid", lambda: [len(each.data.polygons) for each in meshes()] == [7])
    yield from desk.photograph(PICTURES / "solid.png")
    first = [vertex.co[:] for vertex in meshes()[0].data.vertices]
    assert meshes()[0].linelift.readings > 1
    yield from desk.click(desk.in_sidebar(*NEXT_READING))
    yield from desk.until("the next reading shows", lambda: meshes()[0].linelift.settings.reading == 2)
    assert [vertex.co[:] for vertex in meshes()[0].data.vertices] != first
    yield from desk.photograph(PICTURES / "next-reading.png")

    yield from desk.press("ctrl+z")
    yield from desk.until("undo brings back the first", lambda: [v.co[:] for v in meshes()[0].data.vertices] == first)
    yield from desk.press("ctrl+z")
    yield from desk.until("undo takes the solid away", lambda: not meshes())
    assert strokes() == len(HOUSE)
    yield from desk.press("ctrl+z")
    yield from desk.until("the preview left no undo step", lambda: strokes() == len(HOUSE) - 1)


def broken_sketch() -> Any:
    yield from new_sketch()
    blender.data.objects["Sketch"].hide_set(True)
    blender.context.view_layer.objects.active.linelift.guide = True
    yield from desk.stroke([(560, 420), (560, 560), (430, 635), (300, 560), (300, 420), (430, 345)])
    seen = addon("insight").current
    yield from desk.until("the open ends are marked", lambda: seen().problems and len(seen().problems[0].places) == 2)
    yield from desk.photograph(PICTURES / "problem.png")
    view, middle = desk.viewport().spaces.active.region_3d, seen().problems[0].places.mean(axis=0)
    yield from desk.click(desk.in_sidebar(*FIRST_PROBLEM))
    yield from desk.until("a click frames them", lambda: max(abs(middle - view.view_location[:])) < 0.01)


def escape() -> Any:
    settings = blender.context.scene.linelift
    settings.preview = False
    settings.sketch.faces, settings.sketch.population, settings.sketch.generations = "genetic", 1000, 1000
    blender.context.view_layer.objects.active.hide_set(True)
    with blender.context.temp_override(window=desk.window(), area=desk.viewport()):
        blender.ops.linelift.load_example(example="steps")
    yield 1.0
    before, running = len(blender.data.objects), addon("running")
    yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
    yield from desk.until("progress shows", lambda: running.status and "Breeding" in running.status[0])
    yield from desk.photograph(PICTURES / "progress.png")
    yield from desk.press("Escape")
    yield from desk.until("Esc stops it", lambda: not running.status and not desk.window().modal_operators, 3)
    assert len(blender.data.objects) == before and not meshes() and running.worker.process is None


def tour() -> Any:
    PICTURES.mkdir(parents=True, exist_ok=True)
    try:
        for part in (set_up, house, broken_sketch, escape):
            yield from part()
    except Exception:
        traceback.print_exc()
        yield from desk.photograph(PICTURES / "failure.png")
        os._exit(1)
    os._exit(0)


if __name__ == "__main__":
    blender.context.preferences.view.show_splash = False
    blender.app.timers.register(tour().__next__, first_interval=3, persistent=True)
