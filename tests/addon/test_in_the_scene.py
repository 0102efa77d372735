"""Things are drawn through a known camera, and stand where they were drawn."""

import bpy
import meshes
import numpy as np
import on_solids
import pytest
import scenes
from generators import pictures, sets
from generators.hand import HANDS
from generators.props import PROPS, block, rod
from linelift.addon.jobs import marks
from linelift.addon.reading import sketches
from linelift.addon.state import insight, memory
from linelift.core import Camera, Settings
from mathutils import Vector

TABLE = PROPS["table"]()
MUG = rod(0.3, 1.7, 2.4, (0.5, -0.2))
CRATE = block(1.6, 1.4, 0, 1.3).rotate((0, 0, 15)).translate((-0.6, 3.4, 0))
BOX = block(1.5, 1, 0, 1.2, (2, 1))


def look(eye=(6, -8, 6), kind="PERSP"):
    on_solids.add_camera(kind)
    camera = bpy.context.scene.camera
    camera.location, camera.rotation_euler = eye, Vector(eye).to_track_quat("Z", "Y").to_euler()
    bpy.context.view_layer.update()
    return camera


def lines_of(things, only=None, hand=None):
    """What the scene's camera shows of them, on a plane that faces it."""
    camera = bpy.context.scene.camera
    turn, space = np.array(camera.matrix_world)[:3, :3].T, sets.Set(things, np.eye(3), Camera()).space
    eye = space.enter(np.array(camera.location)) @ turn.T
    scene = sets.Set(things, turn, Camera(eye[:2] / eye[2], 1 / eye[2]) if camera.data.type == "PERSP" else Camera())
    lines = scene.strokes(only=only)
    return [space.leave(each @ turn[:2]) for each in (pictures.freehand(lines, HANDS[hand]) if hand else lines)]


def convert(lines):
    before = set(scenes.solids())
    scenes.grease_pencil(lines)
    assert bpy.ops.linelift.sketch_to_solid(placement="scene") == {"FINISHED"}
    return sorted(set(scenes.solids()) - before, key=lambda each: each.location.z)


def bounds(points):
    return np.array([points.min(axis=0), points.max(axis=0)])


def assert_at(solid, thing, within=0.03):
    assert bounds(scenes.world_points(solid)) == pytest.approx(bounds(sets.points_of(thing)), abs=within)
    assert solid.rotation_euler[:2] == pytest.approx((0, 0), abs=1e-5)


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_a_box_stands_on_the_floor_with_its_origin_under_it(kind):
    look(kind=kind).data.shift_x = 0.2
    (solid,) = convert(lines_of([BOX]))
    assert_at(solid, BOX, 0.01)
    assert solid.location[:] == pytest.approx((2, 1, 0), abs=0.01) and solid.rotation_euler.z == pytest.approx(
        0, abs=1e-6
    )


def test_a_turned_box_has_its_own_turn():
    look()
    (solid,) = convert(lines_of([CRATE]))
    assert np.degrees(solid.rotation_euler.z) == pytest.approx(15, abs=0.5)
    assert solid.dimensions[:] == pytest.approx((1.6, 1.4, 1.3), abs=0.02)


def test_things_drawn_one_at_a_time_stand_on_each_other_and_behind():
    look()
    things = [TABLE, MUG, CRATE]
    (table,) = convert(lines_of(things[:1]))
    before = scenes.world_points(table)
    (mug,), (crate,) = convert(lines_of(things[:2], only=1)), convert(lines_of(things, only=2))
    for solid, thing in zip((table, mug, crate), things):
        assert_at(solid, thing, 0.06)
    assert mug.location.z == pytest.approx(before[:, 2].max(), abs=1e-4)
    assert np.array_equal(scenes.world_points(table), before)


def test_things_drawn_at_once_are_each_an_object():
    look()
    things = [block(3, 2, 0, 1.7), MUG, CRATE]
    solids = convert(lines_of(things))
    assert len(solids) == 3
    for solid, thing in zip(sorted(solids, key=lambda each: each.location.y), (MUG, things[0], CRATE)):
        assert_at(solid, thing, 0.06)


def test_a_box_that_was_drawn_as_from_elsewhere_is_square_and_upright():
    look(eye=(6, -8, 8))
    lines = lines_of([block(2, 2, 0, 2)], hand="loose")
    look(eye=(6, -8, 5))
    (solid,) = convert(lines)
    assert len(solid.data.polygons) == 6 and all(max(map(abs, each.normal)) > 0.9999 for each in solid.data.polygons)
    assert solid.rotation_euler[:2] == pytest.approx((0, 0), abs=1e-5) and solid.location.z == pytest.approx(
        0, abs=1e-5
    )


def test_a_hand_drawn_box_snaps_to_the_mesh_beside_it():
    look()
    meshes.cube((0, 0, 1))
    (solid,) = convert(lines_of([block(1.2, 1.2, 0, 1, (1.61, 0)).rotate((0, 0, 0.5))], hand="loose"))
    assert scenes.world_points(solid)[:, 0].min() == pytest.approx(1, abs=1e-4)


def test_a_hidden_mesh_bears_nothing():
    look()
    meshes.cube((0, 0, 0.7)).hide_set(True)
    (solid,) = convert(lines_of([MUG]))
    assert solid.location.z == pytest.approx(0, abs=1e-5)


def test_a_thing_above_the_horizon_says_so():
    look(eye=(6, -8, 1))
    convert(lines_of([BOX.translate((0, 0, 3))]))
    assert any("Nothing is beneath" in each.text for each in insight.current().problems)


def test_without_a_camera_it_says_so():
    scenes.grease_pencil(on_solids.box_lines((0, 0, 0), (1, 1, 1)))
    with pytest.raises(RuntimeError, match="Add a camera"):
        bpy.ops.linelift.sketch_to_solid(placement="scene")


def test_update_keeps_the_view_and_the_support_after_reopening(tmp_path):
    look()
    table = meshes.cube((0, 0, 0.7)).name
    name = convert(lines_of([MUG]))[0].name
    bpy.context.scene.camera.location.x += 5
    scenes.reopen(tmp_path / "scene.blend")
    scenes.select(solid := bpy.data.objects[name])
    for changes in ({}, {"step": 1}, {"step": -1}, {"placement": "upright"}):
        assert bpy.ops.linelift.update_solid(**changes) == {"FINISHED"}
        assert solid.location.z == pytest.approx(1.7, abs=1e-4) and solid.linelift.settings.placement == "scene"
    bpy.data.objects[table].location.z -= 0.2
    bpy.ops.linelift.update_solid()
    assert solid.location.z == pytest.approx(1.5, abs=1e-4)


def test_sketch_here_hands_over_a_clean_sketch_after_each_thing():
    look()
    assert bpy.ops.linelift.sketch_here() == {"FINISHED"}
    first = bpy.context.object
    scenes.add_strokes(scenes.first_drawing(first), lines_of([BOX]))
    assert first.mode == "PAINT_GREASE_PENCIL" and bpy.ops.linelift.sketch_to_solid() == {"FINISHED"}
    (solid,), second = scenes.solids(), bpy.context.object
    assert_at(solid, BOX)
    assert second != first and second.mode == "PAINT_GREASE_PENCIL" and not scenes.first_drawing(second).strokes
    assert not first.visible_get() and len(scenes.first_drawing(first).strokes) == 9

    bpy.ops.object.mode_set(mode="OBJECT")
    scenes.select(solid)
    assert bpy.ops.linelift.update_solid() == bpy.ops.linelift.edit_sketch() == {"FINISHED"}
    assert bpy.context.object == first and first.visible_get()


def test_the_ghost_is_in_place():
    look()
    page = sketches.read_page(bpy.context, [scenes.grease_pencil(lines_of([BOX]))], 1)
    sketch = sketches.sketch_in_scene(bpy.context, page, page.selected(), "")
    draft = sketch.following(Settings(), [], draft=True)().result
    ghost = marks.insight_into(sketch, draft, 1, ghost=True).ghost
    assert bounds(ghost.reshape(-1, 3)) == pytest.approx(bounds(sets.points_of(BOX)), abs=0.02)


def a_set_on_paper():
    scene = sets.Set([block(2, 2, 0, 1.2, (0, 0)), CRATE, block(1, 1.4, 0, 2, (3.5, 1))], *pictures.view("three-point"))
    scenes.grease_pencil(scene.strokes())
    assert bpy.ops.linelift.sketch_to_solid() == {"FINISHED"}
    return scenes.solids()


def gaps(solids):
    bpy.context.view_layer.update()
    return [
        (one.matrix_world.translation - other.matrix_world.translation).length for one in solids for other in solids
    ]


def test_stand_up_moves_a_set_as_one_and_back():
    solids = a_set_on_paper()
    before, over_sketch = gaps(solids), [np.array(each.matrix_world) for each in solids]
    bpy.ops.linelift.update_solid(placement="upright")
    assert len(solids) == 3 and gaps(solids) == pytest.approx(before, abs=1e-5)
    assert [scenes.world_points(each)[:, 2].min() for each in solids] == pytest.approx([0] * 3, abs=1e-5)
    bpy.ops.linelift.update_solid()
    assert gaps(solids) == pytest.approx(before, abs=1e-5) and not any(map(memory.was_moved, solids))
    bpy.ops.linelift.update_solid(placement="view")
    assert np.array([each.matrix_world for each in solids]) == pytest.approx(np.array(over_sketch), abs=1e-5)


def test_match_camera_shows_the_whole_set_on_its_lines():
    solids = a_set_on_paper()
    assert bpy.ops.linelift.match_camera() == {"FINISHED"}
    bpy.context.view_layer.update()
    (copy,) = (each for each in bpy.data.objects if each.hide_select)
    to_camera = np.array(bpy.context.scene.camera.matrix_world.inverted())

    def seen(points):
        points = points @ to_camera[:3, :3].T + to_camera[:3, 3]
        return points[:, :2] / points[:, 2:]

    ink = seen(np.array([copy.matrix_world @ Vector(each) for each in scenes.positions(scenes.first_drawing(copy))]))
    for solid in solids:
        misses = np.linalg.norm(seen(scenes.world_points(solid))[:, None] - ink, axis=2).min(axis=1)
        assert np.median(misses) < 0.005 * np.ptp(ink)
