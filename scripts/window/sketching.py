"""The parts of the tour that draw things and make solids of them."""

from math import pi
from typing import Any

from mathutils import Vector

from . import desk, drawings, sidebar
from .drawings import BOX, HOUSE
from .sidebar import addon, blender, clear, meshes, new_sketch, strokes, volume

_FILMED_TURN = 12  # frames in a whole turn


def example() -> Any:
    """Beside the default cube."""
    yield from sidebar.click(sidebar.EXAMPLE_BY_A_MESH)
    yield from sidebar.click(sidebar.HOUSE_EXAMPLE)
    yield from desk.until("the example is there", lambda: "House" in blender.data.objects, 10)
    yield from desk.photograph("example")
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("it is a solid", lambda: [len(each.data.polygons) for each in meshes()] == [6, 7])
    yield from desk.photograph("example-solid")
    assert not any(meshes()[1].rotation_euler) and not blender.data.objects["House"].visible_get()
    blender.data.batch_remove([blender.data.objects[name] for name in ("House", "Cube")])
    yield from sidebar.click(sidebar.PLACEMENT)
    yield from desk.until("it lies as it was drawn without its sketch", lambda: any(meshes()[0].rotation_euler), 10)


def house() -> Any:
    yield from clear()
    yield from sidebar.click(sidebar.PREVIEW)
    yield from desk.until("the preview is on", lambda: blender.context.scene.linelift.preview, 10)
    yield from new_sketch()
    for line in HOUSE:
        yield from desk.stroke(line)
    seen = addon("state.insight").current
    yield from desk.until("the ghost shows a house", lambda: len(seen().junctions) == 10 and len(seen().ghost) == 16)
    yield from sidebar.settled()
    assert not meshes() and strokes() == len(HOUSE)
    yield from desk.photograph("preview")

    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("the house is a solid", lambda: [len(each.data.polygons) for each in meshes()] == [7])
    yield from desk.photograph("solid")
    first = [vertex.co[:] for vertex in meshes()[0].data.vertices]
    assert meshes()[0].linelift.readings > 1
    yield from sidebar.click(sidebar.NEXT_READING)
    yield from desk.until("the next reading shows", lambda: meshes()[0].linelift.settings.reading == 2)
    assert [vertex.co[:] for vertex in meshes()[0].data.vertices] != first
    yield from desk.photograph("next-reading")

    yield from desk.press("ctrl+z")
    yield from desk.until("undo brings back the first", lambda: [v.co[:] for v in meshes()[0].data.vertices] == first)
    yield from desk.press("ctrl+z")
    yield from desk.until("undo takes the solid away", lambda: not meshes())
    assert strokes() == len(HOUSE)
    yield from desk.press("ctrl+z")
    yield from desk.until("the preview left no undo step", lambda: strokes() == len(HOUSE) - 1)


def filmed() -> Any:
    """The README's animation: a chair is drawn with the preview on, made a solid, and turned round."""
    yield from clear()
    blender.context.scene.linelift.preview = True
    yield from new_sketch()
    film = desk.Film("drawing")
    for line in drawings.CHAIR:
        yield from desk.stroke(line)
        yield from sidebar.settled()
        yield from film.frame(0.8)
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("the chair is a solid", meshes, 90)
    blender.context.scene.linelift.preview = False
    meshes()[0].show_wire = True
    addon("state.insight").show(addon("state.insight").Insight())
    yield from film.frame(1.2)
    for _ in range(_FILMED_TURN):
        meshes()[0].rotation_euler.rotate_axis("Z", 2 * pi / _FILMED_TURN)
        yield from film.frame(0.25)
    yield from film.save()


def broken_sketch() -> Any:
    yield from new_sketch()
    blender.data.objects["Sketch"].hide_set(True)
    blender.context.view_layer.objects.active.linelift.guide = True
    yield from desk.stroke([(560, 420), (495, 457), (430, 495), (430, 540), (430, 590), (430, 635)])
    seen = addon("state.insight").current
    yield from desk.until("the open ends are marked", lambda: seen().problems and len(seen().problems[0].places) == 2)
    yield from desk.photograph("problem")
    view, middle = desk.viewport().spaces.active.region_3d, seen().problems[0].places.mean(axis=0)
    yield from sidebar.click(sidebar.FIRST_PROBLEM)
    yield from desk.until("a click frames them", lambda: max(abs(middle - view.view_location[:])) < 0.01)


def problems_after_draw_mode() -> Any:
    blender.context.scene.linelift.preview = False
    yield from clear()
    yield from new_sketch()
    yield from desk.stroke([(300, 560), (300, 380), (520, 380), (520, 560), (300, 560)])
    yield from desk.stroke([(520, 380), (640, 300)])
    blender.context.scene.linelift.sketch.kind = "sheet"
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("a doubtful solid is made", meshes)
    yield from desk.photograph("problems-kept")
    assert addon("state.insight").current().problems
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
        yield from desk.photograph(f"{name}-drawn")
        for key in ("KP_4", "KP_4"):
            yield from desk.press(key)
        yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
        yield from desk.until(f"a box is made of the {name} view", meshes)
        yield from desk.photograph(f"{name}-solid")
        (box,) = meshes()
        assert [max(map(abs, face.normal)) > 0.999 for face in box.data.polygons] == [True] * 6
        assert min(box.dimensions) > 0.45 * max(box.dimensions), box.dimensions


def things() -> Any:
    """Each is checked by its flat faces' directions, and shown beside its sketch."""
    for name, faces in (("chair", 6), ("cottage", 8), ("bottle", 2)):
        yield from clear()
        yield from new_sketch()
        for line in getattr(drawings, name.upper()):
            yield from desk.stroke(line)
        yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
        yield from desk.until(f"the {name} is a solid", meshes, 90)
        (solid,) = meshes()
        normals = {tuple(round(x, 3) for x in each.normal) for each in solid.data.polygons if not each.use_smooth}
        assert len(normals) == faces, normals
        addon("state.insight").show(addon("state.insight").Insight())
        yield from sidebar.click(sidebar.PLACEMENT)
        yield from desk.until("it lies over its sketch", lambda it=solid: any(it.rotation_euler))
        yield from desk.press("KP_1")
        solid.location.x += 1.2 * max(solid.dimensions[:2]) + 0.1 * max(solid.dimensions)
        solid.rotation_euler.rotate_axis("Z", -0.35)
        yield from desk.photograph(f"{name}")


def outlines() -> Any:
    """A sword and half a vase on one page, and then a chair from the front and the side."""
    yield from clear()
    yield from new_sketch()
    for line in (drawings.SWORD, drawings.HALF_VASE):
        yield from desk.stroke(line)
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("both are solids", lambda: len(meshes()) == 2)
    sword, vase = sorted(meshes(), key=lambda each: len(each.data.polygons))
    assert sword.dimensions.y < 0.2 * sword.dimensions.x and vase.dimensions.y > 0.95 * vase.dimensions.x
    addon("state.insight").show(addon("state.insight").Insight())
    for key in ("KP_6", "KP_6", "KP_8"):
        yield from desk.press(key)
    yield from desk.photograph("outlines")

    yield from clear()
    yield from new_sketch()
    for key, line in zip(("KP_1", "KP_3"), drawings.CHAIR_VIEWS):
        yield from desk.press(key)
        yield from desk.stroke(line)
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("the views are one solid", lambda: len(meshes()) == 1)
    for key in ("KP_4", "KP_4", "KP_4", "KP_8", "KP_8"):
        yield from desk.press(key)
    yield from desk.photograph("views")
    assert sum(face.normal.z < -0.99 for face in meshes()[0].data.polygons) == 5


def drawing_on() -> Any:
    """A house, a chimney from one view, a doorway from another, and back again."""
    yield from clear()
    blender.context.scene.linelift.preview = True
    yield from new_sketch()
    for line in HOUSE:
        yield from desk.stroke(line)
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("the house is a solid", meshes)
    (solid,) = meshes()
    name, volumes, seen = solid.name, [volume(solid)], addon("state.insight").current
    yield from desk.press("KP_Decimal")
    yield from desk.press("KP_Subtract")
    yield from sidebar.click(sidebar.DRAW_ON_SOLID)
    yield from desk.until("the pen is ready", lambda: blender.context.view_layer.objects.active.linelift.target)
    yield 3.0
    toward = solid.matrix_world.inverted().to_3x3() @ (
        desk.viewport().spaces.active.region_3d.view_rotation @ Vector((0, 0, 1))
    )
    chimney, doorway = drawings.on_a_house([each.co[:] for each in solid.data.vertices], toward[:])
    for corners in chimney:
        yield from desk.stroke(desk.on_screen(solid, corners))
    yield from desk.until("the ghost shows a chimney", lambda: len(seen().ghost) == 12)
    yield from sidebar.settled()
    yield from desk.photograph("chimney")
    yield from sidebar.click(sidebar.MAKE_STEP)
    yield from desk.until("it is added", lambda: volume(solid) > volumes[0] * 1.002)
    volumes.append(volume(solid))

    yield from desk.drag((250, 250), (262, 235), button=2)
    yield from sidebar.click(sidebar.MODE)
    yield from sidebar.click(sidebar.CUT)
    yield from desk.stroke(desk.on_screen(solid, doorway))
    yield from desk.until("the ghost shows a cut", lambda: len(seen().cut_ghost))
    yield from sidebar.click(sidebar.MAKE_STEP)
    yield from desk.until("the doorway is cut", lambda: volume(solid) < volumes[1] * 0.97)
    yield from desk.photograph("doorway")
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
    yield from sidebar.click(sidebar.SKETCH_HERE)
    yield from desk.until("the pen is ready", lambda: blender.context.view_layer.objects.active.linelift.in_scene)
    yield 3.0
    view, seen = desk.viewport().spaces.active.region_3d, addon("state.insight").current
    for name, (lines, low, high) in drawings.FURNITURE.items():
        before = meshes()
        for line in lines:
            yield from desk.stroke(desk.on_screen(None, line))
        yield 2.0
        yield from desk.until(
            f"the ghost shows the {name}", lambda: len(seen().ghost) and not addon("jobs.preview").is_busy()
        )
        yield from desk.photograph(f"scene-{name}")
        yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
        yield from desk.until(f"the {name} is a solid", lambda old=before: meshes() != old, 90)
        (solid,) = set(meshes()) - set(before)
        corners = [solid.matrix_world @ each.co for each in solid.data.vertices]
        bounds = [bound(each[axis] for each in corners) for bound in (min, max) for axis in range(3)]
        assert max(abs(ours - true) for ours, true in zip(bounds, (*low, *high))) < 0.2, bounds
        assert name != "table" or len(solid.data.polygons) > 20
        assert view.view_perspective == "CAMERA" and strokes() == 0
        yield 2.0
    blender.context.scene.linelift.preview = False
    yield from desk.drag((250, 250), (150, 262), button=2)
    yield from desk.photograph("scene-orbited")
