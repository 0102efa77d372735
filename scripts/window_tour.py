"""Drive a windowed Blender with the real mouse, check the scene after each step, and take pictures.

It needs X11 at 1400 x 900 or more, xdotool and ImageMagick. Its exit code is 0 if every step held.

    blender --factory-startup -p 0 0 1400 900 -P scripts/window_tour.py -- ZIP PICTURE_FOLDER [PART...]
"""

import os
import runpy
import sys
import traceback
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import bpy  # isort: skip
import bmesh
from mathutils import Vector

blender: Any = bpy
desk: Any = SimpleNamespace(**runpy.run_path(str(Path(__file__).parent / "window" / "desk.py")))
drawings = runpy.run_path(str(Path(__file__).parent / "window" / "drawings.py"))
_ARGUMENTS = sys.argv[sys.argv.index("--") + 1 :]
ARCHIVE, PICTURES = (Path(each).resolve() for each in _ARGUMENTS[:2])

# Where the buttons are in the sidebar.
SKETCH_TO_SOLID, NEW_SKETCH, PREVIEW = (0.5, 106), (0.2, 168), (0.2, 194)
SKETCH_HERE, EXAMPLE, FIRST_EXAMPLE = (0.65, 168), (0.96, 168), (0.96, 194)
NEXT_READING, FIRST_PROBLEM, STAND_UP = (0.96, 399), (0.4, 402), (0.75, 425)
DRAW_ON_SOLID = MAKE_STEP = SKETCH_TO_SOLID
MODE, CUT = (0.7, 220), (0.7, 285)

GABLE = [(470, 620), (470, 470), (560, 335), (650, 400), (650, 550), (470, 620)]
BACK = [(290, 540), (290, 390), (380, 255)]
HOUSE = [GABLE, [GABLE[0], *BACK, GABLE[2]], [BACK[1], GABLE[1]]]

BOX = [
    [(430, 620), (620, 550), (620, 430), (500, 375), (310, 445), (310, 565), (430, 620)],
    [(310, 445), (430, 500), (620, 430)],
    [(430, 500), (430, 620)],
]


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


def clear() -> Any:
    with blender.context.temp_override(window=desk.window(), area=desk.viewport()):
        if blender.context.mode != "OBJECT":
            blender.ops.object.mode_set(mode="OBJECT")
    blender.data.batch_remove(blender.data.objects)
    addon("insight").show(addon("insight").Insight())
    yield 2.0


def example() -> Any:
    """Beside the default cube."""
    yield from desk.click(desk.in_sidebar(*EXAMPLE))
    yield from desk.click(desk.in_sidebar(*FIRST_EXAMPLE))
    yield from desk.until("the example is there", lambda: "House" in blender.data.objects, 10)
    yield from desk.photograph(PICTURES / "example.png")
    yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
    yield from desk.until("it is a solid", lambda: [len(each.data.polygons) for each in meshes()] == [6, 7])
    yield from desk.photograph(PICTURES / "example-solid.png")
    blender.data.batch_remove([blender.data.objects[name] for name in ("House", "Cube")])
    yield from desk.click(desk.in_sidebar(*STAND_UP))
    yield from desk.until("it stands up without its sketch", lambda: not any(meshes()[0].rotation_euler), 10)


def new_sketch() -> Any:
    before = len(blender.data.objects)
    yield from desk.click(desk.in_sidebar(*NEW_SKETCH))
    yield from desk.until("a new sketch is in Draw Mode", lambda: len(blender.data.objects) > before and strokes() == 0)
    assert blender.context.view_layer.objects.active.mode == "PAINT_GREASE_PENCIL"
    yield 3.0


def house() -> Any:
    yield from clear()
    yield from desk.click(desk.in_sidebar(*PREVIEW))
    yield from desk.until("the preview is on", lambda: blender.context.scene.linelift.preview, 10)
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
    yield from desk.stroke([(560, 420), (495, 457), (430, 495), (430, 540), (430, 590), (430, 635)])
    seen = addon("insight").current
    yield from desk.until("the open ends are marked", lambda: seen().problems and len(seen().problems[0].places) == 2)
    yield from desk.photograph(PICTURES / "problem.png")
    view, middle = desk.viewport().spaces.active.region_3d, seen().problems[0].places.mean(axis=0)
    yield from desk.click(desk.in_sidebar(*FIRST_PROBLEM))
    yield from desk.until("a click frames them", lambda: max(abs(middle - view.view_location[:])) < 0.01)


def problems_after_draw_mode() -> Any:
    blender.context.scene.linelift.preview = False
    yield from clear()
    yield from new_sketch()
    yield from desk.stroke([(300, 560), (300, 380), (520, 380), (520, 560), (300, 560)])
    yield from desk.stroke([(520, 380), (640, 300)])
    blender.context.scene.linelift.sketch.kind = "sheet"
    yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
    yield from desk.until("a doubtful solid is made", meshes)
    yield from desk.photograph(PICTURES / "problems-kept.png")
    assert addon("insight").current().problems
    blender.context.scene.linelift.sketch.kind = "auto"


def orbited() -> Any:
    """The first view is at a slant to the sketch's plane, and the second sees that edge-on."""
    for name, keys in (("slant", ["KP_6"] * 3 + ["KP_8"] * 2), ("side", ["KP_3"])):
        yield from clear()
        yield from new_sketch()
        for key in keys:
            yield from desk.press(key)
        for line in BOX:
            yield from desk.stroke(line)
        yield from desk.photograph(PICTURES / f"{name}-drawn.png")
        for key in ("KP_4", "KP_4"):
            yield from desk.press(key)
        yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
        yield from desk.until(f"a box is made of the {name} view", meshes)
        yield from desk.photograph(PICTURES / f"{name}-solid.png")
        (box,) = meshes()
        assert [max(map(abs, face.normal)) > 0.999 for face in box.data.polygons] == [True] * 6
        assert min(box.dimensions) > 0.45 * max(box.dimensions), box.dimensions


def things() -> Any:
    """Each is checked by its flat faces' directions, then set beside its sketch and turned."""
    for name, faces in (("chair", 6), ("cottage", 8), ("bottle", 2)):
        yield from clear()
        yield from new_sketch()
        for line in drawings[name.upper()]:
            yield from desk.stroke(line)
        yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
        yield from desk.until(f"the {name} is a solid", meshes, 90)
        (solid,) = meshes()
        normals = {tuple(round(x, 3) for x in each.normal) for each in solid.data.polygons if not each.use_smooth}
        assert len(normals) == faces, normals
        addon("insight").show(addon("insight").Insight())
        solid.location.x += 1.2 * max(solid.dimensions[:2]) + 0.1 * max(solid.dimensions)
        solid.rotation_euler.rotate_axis("Z", -0.35)
        yield from desk.photograph(PICTURES / f"{name}.png")


def outlines() -> Any:
    """A sword and half a vase on one page, and then a chair from the front and the side."""
    yield from clear()
    yield from new_sketch()
    for line in (drawings["SWORD"], drawings["HALF_VASE"]):
        yield from desk.stroke(line)
    yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
    yield from desk.until("both are solids", lambda: len(meshes()) == 2)
    sword, vase = sorted(meshes(), key=lambda each: len(each.data.polygons))
    assert sword.dimensions.y < 0.2 * sword.dimensions.x and vase.dimensions.y > 0.95 * vase.dimensions.x
    addon("insight").show(addon("insight").Insight())
    for key in ("KP_6", "KP_6", "KP_8"):
        yield from desk.press(key)
    yield from desk.photograph(PICTURES / "outlines.png")

    yield from clear()
    yield from new_sketch()
    for key, line in zip(("KP_1", "KP_3"), drawings["CHAIR_VIEWS"]):
        yield from desk.press(key)
        yield from desk.stroke(line)
    yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
    yield from desk.until("the views are one solid", lambda: len(meshes()) == 1)
    for key in ("KP_4", "KP_4", "KP_4", "KP_8", "KP_8"):
        yield from desk.press(key)
    yield from desk.photograph(PICTURES / "views.png")
    assert sum(face.normal.z < -0.99 for face in meshes()[0].data.polygons) == 5


def volume(solid: Any) -> float:
    mesh = bmesh.new()
    mesh.from_object(solid, blender.context.evaluated_depsgraph_get())
    return mesh.calc_volume()


def drawing_on() -> Any:
    """A house, a chimney from one view, a doorway from another, and back again."""
    yield from clear()
    blender.context.scene.linelift.preview = True
    yield from new_sketch()
    for line in HOUSE:
        yield from desk.stroke(line)
    yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
    yield from desk.until("the house is a solid", meshes)
    (solid,) = meshes()
    yield from desk.photograph(PICTURES / "side-view.png")
    yield from desk.click(desk.in_sidebar(*STAND_UP))
    yield from desk.until("it stands", lambda: not any(solid.rotation_euler))
    name, volumes, seen = solid.name, [volume(solid)], addon("insight").current
    blender.data.objects["Sketch"].hide_set(True)
    yield from desk.drag((250, 250), (330, 310), button=2)
    yield from desk.press("KP_Decimal")
    yield from desk.press("KP_Subtract")
    yield from desk.click(desk.in_sidebar(*DRAW_ON_SOLID))
    yield from desk.until("the pen is ready", lambda: blender.context.view_layer.objects.active.linelift.target)
    yield 3.0
    toward = solid.matrix_world.inverted().to_3x3() @ (
        desk.viewport().spaces.active.region_3d.view_rotation @ Vector((0, 0, 1))
    )
    chimney, doorway = drawings["on_a_house"]([each.co[:] for each in solid.data.vertices], toward[:])
    for line in chimney:
        yield from desk.stroke(desk.on_screen(solid, line))
    yield from desk.until("the ghost shows a chimney", lambda: len(seen().ghost) == 12)
    yield from desk.photograph(PICTURES / "chimney.png")
    yield from desk.click(desk.in_sidebar(*MAKE_STEP))
    yield from desk.until("it is added", lambda: volume(solid) > volumes[0] * 1.002)
    volumes.append(volume(solid))

    yield from desk.drag((250, 250), (262, 235), button=2)
    yield from desk.click(desk.in_sidebar(*MODE))
    yield from desk.click(desk.in_sidebar(*CUT))
    yield from desk.stroke(desk.on_screen(solid, doorway))
    yield from desk.until("the ghost shows a cut", lambda: len(seen().cut_ghost))
    yield from desk.click(desk.in_sidebar(*MAKE_STEP))
    yield from desk.until("the doorway is cut", lambda: volume(solid) < volumes[1] * 0.97)
    yield from desk.photograph(PICTURES / "doorway.png")
    # Between the steps lie the stroke and the change of mode.
    for presses, wanted in ((1, volumes[1]), (3, volumes[0])):
        for _ in range(presses):
            yield from desk.press("ctrl+z")
        yield from desk.until(
            "undo takes a step back", lambda v=wanted: abs(volume(blender.data.objects[name]) - v) < 1e-4, 10
        )
    blender.context.scene.linelift.preview = False


def in_the_scene() -> Any:
    """Through the scene's camera: a table on the floor, a mug on the table, and a crate behind them."""
    yield from clear()
    with blender.context.temp_override(window=desk.window(), area=desk.viewport()):
        blender.ops.object.camera_add(location=(4.2, -5.6, 4.3), rotation=(1.13, 0, 0.58))
    blender.context.scene.camera, blender.context.scene.linelift.preview = blender.context.object, True
    yield from desk.press("KP_0")
    yield from desk.press("Home")
    yield from desk.press("KP_Subtract")
    yield from desk.drag((250, 250), (180, 275), button=2, holding="shift")
    yield from desk.click(desk.in_sidebar(*SKETCH_HERE))
    yield from desk.until("the pen is ready", lambda: blender.context.view_layer.objects.active.linelift.in_scene)
    yield 3.0
    view, seen = desk.viewport().spaces.active.region_3d, addon("insight").current
    for name, (lines, low, high) in drawings["FURNITURE"].items():
        before = meshes()
        for line in lines:
            yield from desk.stroke(desk.on_screen(None, line))
        yield 2.0
        yield from desk.until(
            f"the ghost shows the {name}", lambda: len(seen().ghost) and not addon("preview").is_busy()
        )
        yield from desk.photograph(PICTURES / f"scene-{name}.png")
        yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
        yield from desk.until(f"the {name} is a solid", lambda old=before: meshes() != old, 90)
        (solid,) = set(meshes()) - set(before)
        corners = [solid.matrix_world @ each.co for each in solid.data.vertices]
        bounds = [bound(each[axis] for each in corners) for bound in (min, max) for axis in range(3)]
        assert max(abs(ours - true) for ours, true in zip(bounds, (*low, *high))) < 0.2, bounds
        assert view.view_perspective == "CAMERA" and strokes() == 0
        yield 2.0
    blender.context.scene.linelift.preview = False
    yield from desk.drag((250, 250), (150, 262), button=2)
    yield from desk.photograph(PICTURES / "scene-orbited.png")


def slow_job() -> Any:
    yield from clear()
    settings = blender.context.scene.linelift.sketch
    blender.context.scene.linelift.preview = False  # it would take the worker up again
    settings.faces, settings.population, settings.generations = "genetic", 1000, 1000
    with blender.context.temp_override(window=desk.window(), area=desk.viewport()):
        blender.ops.linelift.load_example(example="steps")
    yield 1.0
    running = addon("running")
    yield from desk.click(desk.in_sidebar(*SKETCH_TO_SOLID))
    yield from desk.until("progress shows", lambda: running.status and "Breeding" in running.status[0])


def is_idle() -> bool:
    return not (addon("running").status or desk.window().modal_operators or addon("running").worker.process)


def escape() -> Any:
    yield from slow_job()
    yield from desk.photograph(PICTURES / "progress.png")
    yield from desk.press("Escape")
    yield from desk.until("Esc stops it", is_idle, 3)
    assert len(blender.data.objects) == 1


def lost_worker() -> Any:
    """With no Python program, so that Blender itself is the worker."""
    python, sys.executable = sys.executable, ""
    yield from slow_job()
    assert addon("running").worker.process.args[0] == blender.app.binary_path
    addon("running").worker.process.kill()
    yield from desk.until("the buttons are back after the worker died", is_idle, 10)
    blender.context.scene.linelift.preview, sys.executable = True, python
    yield from desk.until("the preview solves", lambda: addon("running").worker.busy)
    addon("running").worker.process.kill()
    yield from desk.until("the preview says that its worker died", lambda: addon("insight").current().problems, 10)
    yield from desk.photograph(PICTURES / "lost-worker.png")
    blender.context.scene.linelift.preview = False


def new_file() -> Any:
    yield from slow_job()
    blender.ops.wm.read_homefile(load_ui=False)
    yield from desk.until("the buttons are back in a new file", is_idle, 10)
    yield from desk.photograph(PICTURES / "new-file.png")


# Names after the folder choose some of these.
PARTS = (
    example,
    house,
    broken_sketch,
    problems_after_draw_mode,
    orbited,
    things,
    drawing_on,
    in_the_scene,
    outlines,
    escape,
    lost_worker,
    new_file,
)


def tour() -> Any:
    PICTURES.mkdir(parents=True, exist_ok=True)
    try:
        for part in (set_up, *(each for each in PARTS if each.__name__ in _ARGUMENTS[2:] or not _ARGUMENTS[2:])):
            yield from part()
    except Exception:
        traceback.print_exc()
        yield from desk.photograph(PICTURES / "failure.png")
        os._exit(1)
    os._exit(0)


if __name__ == "__main__":
    blender.context.preferences.view.show_splash = False
    blender.app.timers.register(tour().__next__, first_interval=3, persistent=True)
