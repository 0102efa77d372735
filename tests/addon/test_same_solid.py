"""No control turns a solid into another one, or drops the user's work on it."""

import bpy
import numpy as np
import pytest
import scenes
from generators import shapes
from mathutils import Matrix
from scenes import lines_of

BOX, BLOCK = shapes.box().seen_from(), shapes.l_block().seen_from()
POCKETED = (shapes.box(3, 3, 3) + shapes.box(0.5, 0.5, 0.5).moved((1.25, 1.25, 2.5))).seen_from(32, 60)


def update(**changes):
    assert bpy.ops.linelift.update_solid(**changes) == {"FINISHED"}


def convert(lines):
    sketch = scenes.grease_pencil(lines)
    bpy.ops.linelift.sketch_to_solid()
    return sketch, scenes.solids()


def assert_is(solid, shape, scale=1):
    assert len(solid.data.vertices) == len(shape.points)
    assert scenes.solid_volume(solid) == pytest.approx(shape.volume * scale**3, rel=1e-3)


def assert_refused(advice, **changes):
    before = scenes.census()
    with pytest.raises(RuntimeError, match=advice):
        bpy.ops.linelift.update_solid(**changes)
    assert scenes.census() == before


def select_strokes(sketch, flags):
    bpy.ops.object.mode_set(mode="EDIT")
    scenes.set_attribute(scenes.first_drawing(sketch), ".selection", "BOOLEAN", "POINT", np.repeat(flags, 2))


def after_a_frame_change():
    sketch, (box,) = convert(lines_of(BOX))
    scenes.add_keyframe(sketch, lines_of(BLOCK), 10)
    bpy.context.scene.frame_set(10)
    return box


def after_converting_selected_strokes():
    sketch = scenes.grease_pencil(lines_of(BLOCK, (0.5, 0.2)) + lines_of(BOX))
    select_strokes(sketch, np.arange(30) >= 18)
    bpy.ops.linelift.sketch_to_solid()
    return bpy.context.active_object


def after_moving_the_page():
    sketch, (box, _) = convert(lines_of(BOX) + lines_of(BLOCK, (6, 0)))
    sketch.location.x = -6
    return box


def after_moving_its_strokes():
    sketch, (box, _) = convert(lines_of(BOX) + lines_of(BLOCK, (6, 0)))
    scenes.move_points(sketch, lambda points: points - [6, 0, 0])
    return box


def after_hiding_its_layer():
    sketch = scenes.grease_pencil(lines_of(BOX))
    scenes.add_layer(sketch, lines_of(BLOCK, (6, 0)), "More")
    bpy.ops.linelift.sketch_to_solid()
    sketch.data.layers["Lines"].hide = True
    return scenes.solids()[0]


def after_erasing_it():
    sketch, (box, _) = convert(lines_of(BOX) + lines_of(BLOCK, (6, 0)))
    scenes.first_drawing(sketch).remove_strokes(indices=range(12))
    return box


def after_deleting_the_sketch():
    sketch, (box,) = convert(lines_of(BOX))
    bpy.data.objects.remove(sketch)
    return box


STILL_DRAWN = [after_a_frame_change, after_converting_selected_strokes, after_moving_the_page, after_moving_its_strokes]
GONE = [after_hiding_its_layer, after_erasing_it, after_deleting_the_sketch]


@pytest.mark.parametrize("make", STILL_DRAWN + GONE)
def test_the_controls_work_from_the_stored_lines(make, tmp_path):
    scenes.select(make())
    scenes.reopen(tmp_path / "box.blend")
    box = bpy.context.active_object
    first = scenes.world_points(box)
    update(placement="upright")
    assert_is(box, BOX)
    assert box.rotation_euler[:] == (0, 0, 0)
    update(placement="view")
    update(flip=True)
    assert_is(box, BOX)
    assert scenes.world_points(box)[:, 1].argmax() == first[:, 1].argmin()
    for changes in ({"flip": True}, {"step": 1}, {"step": -1}):
        update(**changes)
    assert scenes.world_points(box) == pytest.approx(first, abs=1e-5)


@pytest.mark.parametrize("make", STILL_DRAWN)
def test_update_reads_the_same_object_at_the_same_frame(make):
    scenes.select(box := make())
    frame = bpy.context.scene.frame_current
    scenes.move_points(box.linelift.sketch, lambda points: points * 2)
    for _ in range(2):
        update()
        assert_is(box, BOX, scale=2)
    assert bpy.context.scene.frame_current == frame and len(bpy.data.scenes) == 1


@pytest.mark.parametrize("make", GONE)
def test_update_takes_no_neighbour_for_lines_that_are_gone(make):
    scenes.select(make())
    assert_refused("gone")


def test_update_follows_a_page_that_was_moved_and_edited():
    sketch, (_, box, _) = convert(lines_of(BLOCK, (-6, 0)) + lines_of(BOX) + lines_of(BLOCK, (6, 0)))
    before = scenes.world_points(box)
    scenes.first_drawing(sketch).remove_strokes(indices=range(18))
    scenes.move_points(sketch, lambda points: points - [6, 0, 0])
    scenes.select(box)
    update()
    assert scenes.world_points(box) == pytest.approx(before - [6, 0, 0], abs=1e-4)


def test_update_follows_a_page_that_was_turned():
    sketch, (box, _) = convert(lines_of(BOX) + lines_of(BLOCK, (6, 0)))
    before = scenes.world_points(box)
    sketch.matrix_world = turn = Matrix.Translation((6, 0, 0)) @ Matrix.Rotation(np.pi, 4, "Z")
    scenes.select(box)
    update()
    assert scenes.world_points(box) == pytest.approx(before @ np.array(turn)[:3, :3].T + [6, 0, 0], abs=1e-4)


def test_update_takes_what_was_drawn_in_its_place():
    sketch, (box, _) = convert(lines_of(BOX) + lines_of(BOX, (6, 0)))
    drawing, house = scenes.first_drawing(sketch), shapes.house().seen_from()
    drawing.remove_strokes(indices=range(12))
    scenes.add_strokes(drawing, lines_of(BLOCK, (-9, 0)))
    scenes.select(box)
    assert_refused("gone")
    scenes.add_strokes(drawing, lines_of(house))
    update()
    assert_is(box, house)


def test_update_reads_a_sketch_in_an_excluded_collection(tmp_path):
    sketch = scenes.grease_pencil(lines_of(BOX))
    sketch.scale = 2, 2, 2
    bpy.ops.linelift.sketch_to_solid()
    bpy.context.scene.collection.children.link(drafts := bpy.data.collections.new("Drafts"))
    drafts.objects.link(sketch)
    bpy.context.scene.collection.objects.unlink(sketch)
    bpy.context.view_layer.layer_collection.children["Drafts"].exclude = True
    sketch.scale = 3, 3, 3
    scenes.reopen(tmp_path / "box.blend")
    update()
    assert_is(bpy.context.active_object, BOX, scale=3)


def test_update_at_another_frame_keeps_a_pose_that_has_no_key():
    box = after_a_frame_change()
    puppet = scenes.link("Puppet", None)
    puppet.keyframe_insert("location", frame=1)
    bpy.context.view_layer.update()
    puppet.location.z = 4
    scenes.select(box)
    update()
    assert_is(box, BOX)
    assert puppet.location.z == 4


def test_edit_sketch_goes_to_the_frame_that_update_reads():
    after_a_frame_change()
    bpy.ops.linelift.edit_sketch()
    assert (bpy.context.scene.frame_current, bpy.context.mode) == (1, "PAINT_GREASE_PENCIL")


def test_each_step_changes_the_solid_whatever_else_is_on_the_page():
    _, solids = convert(lines_of(POCKETED) + lines_of(POCKETED, (9, 0)))
    for solid in solids:
        scenes.select(solid)
        seen = set()
        for _ in range(solid.linelift.readings):
            update(step=1)
            seen.add(scenes.world_points(solid).round(4).tobytes())
        assert len(seen) == solid.linelift.readings > 1


def test_exact_lines_are_stored_too():
    drawing = scenes.wire_mesh(BLOCK.points[:, :2] @ scenes.TOP, BLOCK.edges)
    bpy.ops.linelift.sketch_to_solid()
    bpy.data.objects.remove(drawing)
    update(flip=True)
    assert_is(bpy.context.active_object, BLOCK)


def test_a_damaged_record_is_made_anew():
    _, (box,) = convert(lines_of(BOX))
    whole = box.linelift.record
    box.linelift.record = whole[:200]
    update(flip=True)
    assert_is(box, BOX)
    assert len(box.linelift.record) > 200


@pytest.mark.parametrize(
    ("elements", "flag"), [("polygons", "use_smooth"), ("edges", "use_edge_sharp"), ("edges", "use_seam")]
)
def test_shading_and_seams_go_only_when_asked(elements, flag):
    _, (box,) = convert(lines_of(BOX))
    changed = not getattr(getattr(box.data, elements)[2], flag)
    setattr(getattr(box.data, elements)[2], flag, changed)
    assert_refused("was edited")
    assert_refused("was edited", flip=True)
    update(placement="upright")
    assert getattr(getattr(box.data, elements)[2], flag) == changed
    update(overwrite=True)
    assert getattr(getattr(box.data, elements)[2], flag) != changed


def test_a_solid_shaded_smooth_stays_so():
    _, (box,) = convert(lines_of(BOX))
    bpy.ops.object.shade_smooth()
    for changes in ({}, {"flip": True}):
        update(**changes)
        assert all(polygon.use_smooth for polygon in box.data.polygons)
    bpy.ops.object.shade_flat()
    update()
    assert not any(polygon.use_smooth for polygon in box.data.polygons)
