import bpy
import numpy as np
import pytest
import scenes
from generators import hand, shapes
from generators.round_parts import picture
from linelift.core import solve_strokes
from mathutils import Euler, Matrix
from scipy.spatial import cKDTree

BLOCK = shapes.l_block().seen_from()
RULED = list(BLOCK.points[BLOCK.edges][..., :2])
FREEHAND = hand.sketch(BLOCK, hand.HANDS["steady"], seed=1)


def convert(**options):
    assert bpy.ops.linelift.sketch_to_solid(**options) == {"FINISHED"}
    return bpy.context.active_object


def assert_is_block(solid, scale=1, slack=1e-4):
    assert len(solid.data.polygons) == 8
    assert scenes.solid_volume(solid) == pytest.approx(BLOCK.volume * scale**3, rel=slack)


def assert_refused(advice, **options):
    before = scenes.census()
    with pytest.raises(RuntimeError, match=advice):
        bpy.ops.linelift.sketch_to_solid(**options)
    assert scenes.census() == before


@pytest.mark.parametrize("plane", [scenes.FRONT, scenes.TOP, scenes.SIDE], ids=["front", "top", "side"])
def test_solid_lies_over_the_sketch_on_any_plane(plane):
    sketch = scenes.grease_pencil(RULED, plane)
    solid = convert()
    assert_is_block(solid)
    assert cKDTree(scenes.world_points(solid) @ plane.T).query(BLOCK.points[:, :2])[0].max() < 1e-4
    assert len(sketch.data.layers[0].frames[0].drawing.strokes) == len(RULED)


def test_freehand_gives_what_the_core_gives():
    scenes.grease_pencil(FREEHAND)
    solid = convert()
    assert_is_block(solid, slack=0.1)
    seen = scenes.world_points(solid)[:, [0, 2, 1]] * [1, 1, -1]
    expected = solve_strokes(FREEHAND).readings[0].vertices
    assert cKDTree(seen).query(expected - [0, 0, expected[:, 2].max()])[0].max() < 0.01


def test_mesh_is_square_to_its_own_axes():
    scenes.grease_pencil(FREEHAND)
    solid = convert()
    assert min(max(map(abs, polygon.normal)) for polygon in solid.data.polygons) > 1 - 1e-6
    assert min(vertex.co.z for vertex in solid.data.vertices) == pytest.approx(0, abs=1e-6)
    assert solid.rotation_euler.to_quaternion().angle > 0.3
    scenes.select(bpy.data.objects["Sketch"])
    assert convert(placement="upright").rotation_euler[:] == (0, 0, 0)


def test_object_and_layer_transforms_apply():
    sketch = scenes.grease_pencil(RULED[:9])
    layer = scenes.add_layer(sketch, [(line - [1, 2]) / 2 for line in RULED[9:]], "Moved")
    layer.translation, layer.scale = (1, 0, 2), (2, 2, 2)
    sketch.matrix_world = Matrix.LocRotScale((5, -3, 2), Euler((0.3, 0.2, 0.9)), (3, 3, 3))
    solid = convert()
    assert_is_block(solid, scale=3)
    local = np.array([sketch.matrix_world.inverted() @ solid.matrix_world @ v.co for v in solid.data.vertices])
    assert cKDTree(local[:, [0, 2]]).query(BLOCK.points[:, :2])[0].max() < 1e-4


def test_hidden_layers_and_groups_are_left_out():
    sketch = scenes.grease_pencil(RULED)
    scenes.add_layer(sketch, [line + 20 for line in RULED], "Off").hide = True
    group = sketch.data.layer_groups.new("Drafts")
    sketch.data.layers.move_to_layer_group(scenes.add_layer(sketch, [line - 20 for line in RULED], "Draft"), group)
    group.hide = True
    assert_is_block(convert())
    assert len(bpy.data.meshes) == 1


def test_current_frame_is_read():
    sketch = scenes.grease_pencil(RULED)
    box = shapes.box().seen_from()
    scenes.add_keyframe(sketch, scenes.lines_of(box), 10)
    bpy.context.scene.frame_set(9)
    assert_is_block(convert())
    scenes.select(sketch)
    bpy.context.scene.frame_set(25)
    assert len(convert().data.polygons) == 6


def test_each_object_on_the_page_becomes_a_mesh():
    scenes.grease_pencil(RULED + [line * 0.5 + [8, 0] for line in RULED])
    convert()
    volumes = sorted(map(scenes.solid_volume, bpy.context.selected_objects))
    assert volumes == pytest.approx([BLOCK.volume / 8, BLOCK.volume], rel=1e-4)


def test_cyclic_strokes_close():
    sketch = scenes.grease_pencil([BLOCK.points[:6, :2], BLOCK.points[6:, :2], *RULED[12:]])
    scenes.set_attribute(
        sketch.data.layers[0].frames[0].drawing, "cyclic", "BOOLEAN", "CURVE", [True] * 2 + [False] * 6
    )
    assert_is_block(convert())


def test_strokes_of_thousands_of_points():
    scenes.grease_pencil([np.linspace(*line, 2000) for line in RULED])
    assert_is_block(convert())


@pytest.mark.parametrize("kind", [scenes.BEZIER, scenes.CATMULL_ROM])
def test_curve_strokes(kind):
    sketch = scenes.grease_pencil([np.linspace(*line, 3) for line in RULED])
    sketch.data.layers[0].frames[0].drawing.set_types(type=kind)
    assert_is_block(convert())


def test_fill_only_strokes_are_not_lines():
    sketch = scenes.grease_pencil(RULED)
    drawing = scenes.add_layer(sketch, [shapes.ring(5, 1.2)[[0, 2, 4, 1, 3, 0]]], "Colour").frames[0].drawing
    if bpy.app.version >= (5, 1):
        drawing.strokes[0].hide_stroke = True
    else:
        for name in ("Ink", "Paint"):
            material = bpy.data.materials.new(name)
            bpy.data.materials.create_gpencil_data(material)
            sketch.data.materials.append(material)
        material.grease_pencil.show_stroke, drawing.strokes[0].material_index = False, 1
    assert_is_block(convert())


def test_edit_mode_takes_the_selected_strokes():
    sketch = scenes.grease_pencil(RULED + [line * 2 + [12, 0] for line in RULED])
    bpy.ops.object.mode_set(mode="EDIT")
    scenes.set_attribute(sketch.data.layers[0].frames[0].drawing, ".selection", "BOOLEAN", "POINT", np.arange(72) >= 36)
    assert_is_block(convert(), scale=2)
    assert len(bpy.data.meshes) == 1


@pytest.mark.parametrize("holder", ["layer", "material"])
def test_named_hidden_lines_settle_the_front(holder):
    box = shapes.box().seen_from(tilt=-25)  # from below, which is not the reading that wins by default
    lines, behind = box.points[box.edges][..., :2], (box.edges == box.points[:, 2].argmin()).any(axis=1)
    sketch = scenes.grease_pencil(list(lines[~behind]))
    layer = scenes.add_layer(sketch, list(lines[behind]), "Behind" if holder == "layer" else "More")
    if holder == "material":
        for name in ("Ink", "Behind"):
            sketch.data.materials.append(bpy.data.materials.new(name))
            bpy.data.materials.create_gpencil_data(sketch.data.materials[-1])
        scenes.set_attribute(layer.frames[0].drawing, "material_index", "INT", "CURVE", [1] * 3)
    seen = scenes.world_points(convert(hidden_lines="Behind"))[:, [0, 2, 1]] * [1, 1, -1]
    assert cKDTree(seen - seen.mean(axis=0)).query(box.points)[0].max() < 1e-4


def test_strokes_at_uneven_depth_are_read_as_the_camera_sees_them():
    eye, random = np.array([0, -12.0, 0]), np.random.default_rng(0)
    camera = scenes.link("Camera", bpy.data.cameras.new("Camera"))
    camera.location, camera.rotation_euler, bpy.context.scene.camera = eye, (np.pi / 2, 0, 0), camera
    scenes.grease_pencil([eye + (line @ scenes.FRONT - eye) * random.uniform(0.8, 1.2) for line in RULED])
    solid = convert()
    assert_is_block(solid, scale=max(solid.dimensions) / 3, slack=0.1)


def test_flat_wire_mesh():
    scenes.wire_mesh(BLOCK.points[:, :2] @ scenes.TOP, BLOCK.edges)
    assert_is_block(convert())


def test_curve_object_with_a_bevel():
    scenes.curve([line @ scenes.FRONT for line in RULED]).data.bevel_depth = 0.05
    assert_is_block(convert())
    assert len(bpy.data.curves) == 1


def test_annotations():
    scenes.annotate_block()
    assert_is_block(convert())
    bpy.ops.linelift.update_solid()
    assert_is_block(bpy.context.active_object)


def test_a_leftover_annotation_is_not_taken_for_the_selection():
    scenes.annotate_block()
    sketch = scenes.grease_pencil(RULED)
    solid = convert()
    assert_refused("is a solid already")
    bpy.data.objects.remove(sketch)
    with pytest.raises(RuntimeError, match="is gone"):
        bpy.ops.linelift.update_solid()
    assert_is_block(solid)
    bpy.ops.mesh.primitive_cube_add()
    assert_refused("'Cube' is not flat")


def test_undo_takes_the_solid_away():
    scenes.grease_pencil(RULED)
    bpy.ops.ed.undo_push(message="Drawn")
    bpy.ops.linelift.sketch_to_solid("EXEC_DEFAULT", True)
    assert len(bpy.data.objects) == 2
    bpy.ops.ed.undo()
    assert [obj.name for obj in bpy.data.objects] == ["Sketch"]


def test_nothing_selected():
    scenes.grease_pencil(RULED)
    scenes.select()
    assert_refused("Select a Grease Pencil drawing")


def test_empty_drawing():
    scenes.grease_pencil([])
    assert_refused("is empty at frame 1. Draw")


def test_no_layer():
    scenes.grease_pencil()
    assert_refused("has no visible layer")


def test_no_keyframe():
    scenes.add_layer(scenes.grease_pencil(), RULED, frame=20)
    assert_refused("has no keyframe at frame 1. Go to")


def test_lines_that_close_no_face():
    scenes.grease_pencil(RULED[:3])
    assert_refused("close no face. Join the 2 open ends")


def test_mesh_that_is_not_flat():
    scenes.wire_mesh(BLOCK.points, BLOCK.edges)
    assert_refused("use Wire to Solid")


def test_unknown_name_for_hidden_lines():
    scenes.grease_pencil(RULED)
    assert_refused("named 'Dashes'", hidden_lines="Dashes")


def test_a_round_hole_has_smooth_walls_and_its_segments():
    part = picture("block with a hole", with_hidden=False)
    scenes.grease_pencil(hand.traced(part.lines))
    solid = convert(segments=20)
    assert scenes.solid_volume(solid) == pytest.approx(part.volume, rel=0.1)
    assert [len(polygon.vertices) for polygon in solid.data.polygons if polygon.use_smooth] == [4] * 20


def test_the_neural_method():
    scenes.grease_pencil(FREEHAND)
    assert_is_block(convert(faces="neural"), slack=0.1)
