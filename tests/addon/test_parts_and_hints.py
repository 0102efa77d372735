"""Parts, their edits and the hints on strokes, through undo, saving, reopening and Update."""

import json

import bpy
import numpy as np
import pytest
import scenes
from generators import pictures, props
from linelift.addon.jobs import part_edits
from linelift.addon.state import insight
from linelift.addon.ui import operators

OPS = bpy.ops.linelift


def drawn(name):
    return [4 * line for line in pictures.ruled(props.PROPS[name](), *pictures.view("orthographic"))]


def made(name, **options):
    sketch = scenes.grease_pencil(drawn(name))
    OPS.sketch_to_solid(**options)
    return sketch, bpy.context.active_object


def row_of(solid, key):
    return max(solid.linelift.parts, key=key).row


def legs(solid):
    return solid.linelift.parts[row_of(solid, lambda part: part.height)]


def top(solid):
    return solid.linelift.parts[row_of(solid, lambda part: part.width * part.depth)]


def sizes(solid):
    bpy.context.view_layer.update()
    return np.array(solid.dimensions)


def select_strokes(sketch, rows):
    scenes.select(sketch)
    bpy.ops.object.mode_set(mode="EDIT")
    drawing = scenes.first_drawing(sketch)
    for number, stroke in enumerate(drawing.strokes):
        stroke.select = number in rows


def test_typed_height_lifts_the_top_and_keeps_the_floor():
    _, solid = made("table")
    before, thickness, height = sizes(solid), top(solid).height, legs(solid).height
    legs(solid).height = height + 0.5
    assert sizes(solid) == pytest.approx(np.add(before, (0, 0, 0.5)), abs=1e-4)
    assert top(solid).height == pytest.approx(thickness)
    assert min(vertex.co.z for vertex in solid.data.vertices) == pytest.approx(0, abs=1e-5)
    assert scenes.solid_volume(solid) > 0 and solid.linelift.real_size == pytest.approx(sizes(solid).max())


def test_edits_survive_undo_reopening_and_update(tmp_path):
    _, solid = made("table")
    name, plain = solid.name, sizes(solid)
    bpy.ops.ed.undo_push()
    legs(solid).height += 0.5
    legs(solid).sides = 0
    bpy.ops.ed.undo_push()
    edited = sizes(solid), len(solid.data.polygons)
    bpy.ops.ed.undo()
    assert sizes(bpy.data.objects[name]) == pytest.approx(plain) and legs(bpy.data.objects[name]).sides == 4
    bpy.ops.ed.redo()
    scenes.reopen(tmp_path / "table.blend")
    solid = bpy.data.objects[name]
    assert legs(solid).sides == 0
    OPS.update_solid()
    assert sizes(solid) == pytest.approx(edited[0]) and len(solid.data.polygons) == edited[1]
    OPS.revert_parts()
    assert sizes(solid) == pytest.approx(plain)


def test_an_edit_stays_when_other_ink_changes_and_goes_with_its_own():
    whole = props.block(3, 2, 0, 1) + props.rod(0.3, 1, 2.5, (-0.8, 0))
    turn, camera = pictures.view("orthographic")
    sketch = scenes.grease_pencil([4 * line for line in pictures.ruled(whole, turn, camera)])
    OPS.sketch_to_solid()
    solid = bpy.context.active_object
    post = solid.linelift.parts[row_of(solid, lambda part: part.sides == 0)]
    post.sides = 6
    scenes.add_strokes(scenes.first_drawing(sketch), [np.array([(0.3, -0.9), (0.5, -0.7)])])
    OPS.update_solid()
    assert sorted(part.sides for part in solid.linelift.parts) == [4, 6]

    scenes.first_drawing(sketch).remove_strokes()
    scenes.add_strokes(scenes.first_drawing(sketch), drawn("column"))
    OPS.update_solid()
    assert 6 not in [part.sides for part in solid.linelift.parts]


def test_real_size_and_an_edges_length_scale_the_edits_too():
    _, solid = made("table")
    assert solid.linelift.real_size == pytest.approx(sizes(solid).max())
    legs(solid).height *= 3
    ends = np.array([[solid.data.vertices[each].co[:] for each in edge.vertices] for edge in solid.data.edges])
    OPS.set_length(edge=int(np.ptp(ends[..., 2], axis=1).argmax()), length=0.7)
    wanted = sizes(solid)
    assert legs(solid).height == pytest.approx(0.7, rel=1e-4)
    OPS.update_solid()
    assert sizes(solid) == pytest.approx(wanted, rel=1e-4) and legs(solid).height == pytest.approx(0.7, rel=1e-4)


def test_a_part_is_cut_mirrored_locked_and_deleted():
    _, solid = made("factory")
    whole, row = scenes.solid_volume(solid), row_of(solid, lambda part: part.sides == 0)
    OPS.change_part(part=row, change="deleted")
    body = scenes.solid_volume(solid)
    assert len(solid.data.polygons) == 6 and len(solid.linelift.parts) == 1
    OPS.revert_parts()
    chimney = solid.linelift.parts[row]
    chimney.mirror_width = True
    assert scenes.solid_volume(solid) - body == pytest.approx(2 * (whole - body), rel=1e-3)
    chimney.cut = True
    assert scenes.solid_volume(solid) < body
    chimney.locked = True
    with pytest.raises(RuntimeError, match="locked"):
        OPS.change_part(part=row, change="height", value=1)


def test_a_bad_value_changes_nothing_and_is_listed():
    _, solid = made("table")
    before = scenes.census(), solid.linelift.parts_record
    legs(solid).chamfer = 5
    assert (scenes.census(), solid.linelift.parts_record) == before
    assert "too thin" in insight.current().problems[0].text


def test_a_mesh_that_was_edited_by_hand_is_not_rebuilt():
    _, solid = made("table")
    solid.data.vertices[0].co.x += 0.1
    with pytest.raises(RuntimeError, match="was edited"):
        OPS.change_part(change="height", value=1)


def test_other_readings_of_one_part_leave_the_rest_and_survive_update():
    _, solid = made("factory")
    row = row_of(solid, lambda part: part.sides == 0)
    body, first = top(solid).width, scenes.solid_volume(solid)
    OPS.step_part(part=row)
    other = len(solid.data.polygons), scenes.solid_volume(solid)
    assert other[1] != pytest.approx(first) and top(solid).width == pytest.approx(body)
    OPS.update_solid()
    assert (len(solid.data.polygons), scenes.solid_volume(solid)) == pytest.approx(other)
    OPS.step_part(part=row, step=-1)
    assert scenes.solid_volume(solid) == pytest.approx(first)


def test_a_spot_on_the_mesh_finds_its_part():
    _, solid = made("table")
    lowest, highest = (pick(solid.data.vertices, key=lambda vertex: vertex.co.z).co[:] for pick in (min, max))
    assert [part_edits.part_at(solid, each) for each in (lowest, highest)] == [legs(solid).row, top(solid).row]


def test_separate_parts_are_rebuilt_too():
    _, solid = made("column", parts="separate")
    tallest = max(each.co.z for obj in (solid, *solid.children) for each in obj.data.vertices)
    legs(solid).height += 1
    assert len(solid.children) == 2
    assert max(each.co.z for obj in (solid, *solid.children) for each in obj.data.vertices) == pytest.approx(
        tallest + 1
    )


def test_a_record_of_a_later_version_is_ignored_and_replaced():
    _, solid = made("table")
    solid.linelift.parts_record = json.dumps({"version": 99})
    with pytest.raises(RuntimeError, match="no parts yet"):
        OPS.change_part(change="height", value=1)
    OPS.update_solid()
    assert legs(solid).height > 0


def test_a_hint_survives_undo_reopening_and_update(tmp_path):
    sketch, solid = made("factory")
    names, lines = (sketch.name, solid.name), drawn("factory")
    chimney = [n for n, line in enumerate(lines) if len(line) > 2 or line[:, 1].max() > 0.5]
    bpy.ops.ed.undo_push()
    select_strokes(sketch, chimney)
    OPS.read_as(kind="nothing")
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert "linelift_hint" not in scenes.first_drawing(bpy.data.objects[names[0]]).attributes
    bpy.ops.ed.redo()
    scenes.reopen(tmp_path / "hinted.blend")
    sketch, solid = (bpy.data.objects[name] for name in names)
    scenes.select(solid)
    OPS.update_solid()
    assert len(solid.data.polygons) == 6
    OPS.update_solid(flip=True)
    assert len(solid.data.polygons) == 6

    select_strokes(sketch, chimney)
    OPS.read_as(kind="auto")
    OPS.update_solid()
    assert len(solid.linelift.parts) == 2


def test_read_as_on_a_solid_takes_its_active_parts_strokes():
    _, solid = made("factory")
    solid.linelift.active_part = row_of(solid, lambda part: part.sides == 0)
    OPS.read_as(kind="prism")
    OPS.update_solid()
    assert all(part.sides for part in solid.linelift.parts) and len(solid.linelift.parts) == 2


def test_read_as_beside_a_warning_takes_its_ink():
    scribble = np.column_stack([np.linspace(3, 6, 9), np.resize([0, 2.0], 9)])
    sketch = scenes.grease_pencil([*drawn("column"), *np.stack([scribble[:-1], scribble[1:]], axis=1)])
    OPS.sketch_to_solid()
    (number,) = [n for n, each in enumerate(insight.current().problems) if len(each.ink)]
    OPS.read_as(kind="nothing", problem=number)
    OPS.update_solid()
    assert not insight.current().problems
    assert sum(each.value > 0 for each in scenes.first_drawing(sketch).attributes["linelift_hint"].data) == 8


def test_read_as_without_a_selection_says_so():
    scenes.grease_pencil(drawn("table"))
    with pytest.raises(RuntimeError, match="No stroke of 'Sketch' is selected"):
        OPS.read_as(kind="tube")


def test_from_the_panel_a_solid_stands_and_its_sketch_steps_aside():
    sketch = scenes.grease_pencil(drawn("table"))
    bpy.ops.mesh.primitive_cube_add(location=(9, 0, 0))
    # Without a window Blender does not invoke operators, so this does what a button would.
    operators.take_the_one_drawing(bpy.context)
    panel = bpy.context.scene.linelift.sketch
    OPS.sketch_to_solid(placement=panel.placement, hide_sketch=panel.hide_sketch)
    (solid,) = scenes.solids()
    assert not any(solid.rotation_euler) and not sketch.visible_get()
    OPS.edit_sketch()
    assert sketch.visible_get()
    OPS.update_solid()
    assert not sketch.visible_get()
    OPS.update_solid(placement="view")
    assert sketch.visible_get() and any(solid.rotation_euler)


def test_a_solid_that_another_takes_in_is_hidden_and_kept():
    posts = [np.array([(x, 0.0), (x, 1), (x, 2)]) for x in (0, 3)]
    sketch = scenes.grease_pencil(posts)
    OPS.sketch_to_solid(shape="tube")
    first, second = scenes.solids()
    scenes.add_strokes(scenes.first_drawing(sketch), [np.array([(0, 1.0), (3, 1)])])
    scenes.select(first)
    OPS.update_solid()
    assert sizes(first).max() > 3 and first.visible_get()
    assert not second.visible_get() and second.hide_render and second.data.polygons
