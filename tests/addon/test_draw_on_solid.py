"""Draw on Solid, on Blender's own cube, which is 2 across."""

import bmesh
import bpy
import numpy as np
import pytest
import scenes
from generators import shapes
from linelift.addon.jobs import preview
from linelift.addon.state import insight
from on_solids import EYE, SQUARE, add_camera, box_lines, draw, on_the_front


@pytest.fixture(params=["PERSP"])
def cube(request):
    add_camera(request.param)
    bpy.ops.mesh.primitive_cube_add()
    return bpy.context.object


def volume(obj):
    return scenes.shown_volume(obj)


@pytest.mark.parametrize("cube", ["PERSP", "ORTHO"], indirect=True)
def test_a_box_is_added_without_changing_the_mesh(cube):
    sketch = draw(box_lines((-0.5, -0.6, 1), (0.3, 0.2, 1.7)))
    assert volume(cube) == pytest.approx(8 + 0.8 * 0.8 * 0.7, abs=0.01) and len(cube.data.polygons) == 6
    assert [layer.hide for layer in sketch.data.layers] == [True, False] and not sketch.data.layers.active.hide
    bpy.data.objects.remove(cube.modifiers[0].object)
    assert volume(cube) == pytest.approx(8)


def test_strokes_may_lie_on_any_plane_before_a_turned_and_scaled_target(cube):
    cube.rotation_euler.z, cube.scale = 0.2, (1.2, 1, -0.8)
    bpy.context.view_layer.update()
    turn = np.array(cube.rotation_euler.to_matrix())
    lines = [each @ turn.T - EYE[:] for each in box_lines((-0.5, -0.6, 0.8), (0.3, 0.2, 1.5))]
    draw([each * 4 / -(each @ EYE.normalized()[:])[:, None] + EYE[:] for each in lines], target="Cube")
    assert abs(volume(cube)) == pytest.approx(8 * 0.96 + 0.8 * 0.8 * 0.7, abs=0.01)


@pytest.mark.parametrize(
    ("options", "change"),
    [
        ({"mode": "cut"}, -0.6),
        ({"mode": "add"}, 0.075),
        ({}, 0),
        ({"mode": "cut", "depth": 0.5}, -0.15),
        ({"mode": "add", "depth": 1, "mirror": True}, 0.6),
    ],
)
def test_an_outline_alone(cube, options, change):
    draw(SQUARE, **options)
    assert volume(cube) - 8 == pytest.approx(change, abs=0.005)


def test_the_targets_edge_closes_an_arched_doorway(cube):
    arch = shapes.ring(32, 0.4)[:17] + np.array([0, 0.1])
    draw(on_the_front([(0.4, -1), *arch, (-0.4, -1)]), mode="cut")
    assert 8 - volume(cube) == pytest.approx(2 * (0.88 + np.pi * 0.08), rel=0.03)


def test_a_chamfer_is_cut_along_a_whole_edge(cube):
    draw([np.array([(-1, -0.4, 1), (1, -0.4, 1), (1, -1, 0.4), (-1, -1, 0.4)], float)])
    assert 8 - volume(cube) == pytest.approx(0.36, rel=0.03)


def test_parts_snap_to_edges_and_apply_gives_one_clean_mesh(cube):
    draw(box_lines((0.2, -0.97, 1), (0.98, 0, 1.6)))
    draw(SQUARE)
    bevel = cube.modifiers.new("Bevel", "BEVEL")
    scenes.select(cube)
    bpy.ops.linelift.apply_steps()
    assert list(cube.modifiers) == [bevel] and not cube.children and len(bpy.data.meshes) == 1
    assert scenes.solid_volume(cube) == pytest.approx(8 + 0.8 * 0.6, abs=0.01)
    mesh = bmesh.new()
    mesh.from_mesh(cube.data)
    assert min(edge.calc_length() for edge in mesh.edges) > 0.25
    marked = [
        face for face, flag in zip(cube.data.polygons, cube.data.attributes["linelift_detail"].data) if flag.value
    ]
    assert [face.area for face in marked] == pytest.approx([0.3], rel=0.02)


def test_the_button_hands_over_the_pen_and_a_step_can_be_redrawn(cube):
    bpy.ops.linelift.start_drawing()
    sketch = bpy.context.object
    assert sketch.mode == "PAINT_GREASE_PENCIL" and sketch.linelift.target == cube
    scenes.add_strokes(scenes.first_drawing(sketch), SQUARE)
    bpy.context.scene.linelift.step.mode, bpy.context.scene.linelift.preview = "cut", True
    while not len(insight.current().cut_ghost):
        assert preview.tick() and not insight.current().problems
    bpy.ops.linelift.draw_on_solid(mode="cut")
    bpy.ops.object.mode_set(mode="OBJECT")
    scenes.select(cube.modifiers[0].object)
    bpy.ops.linelift.redraw_step()
    assert not cube.modifiers and bpy.context.object == sketch and sketch.data.layers.active.name == "Step"
    bpy.ops.linelift.draw_on_solid(mode="add")
    assert volume(cube) > 8


@pytest.mark.parametrize(
    ("shift", "options", "cause"),
    [
        (9, {}, "No mesh lies under"),
        (9, {"target": "Cube"}, "not on the solid"),
        (0, {"target": "Cub"}, "no mesh named"),
    ],
)
def test_a_failure_changes_nothing(cube, shift, options, cause):
    scenes.grease_pencil([SQUARE[0] + np.array([0, 0, shift])])
    before = scenes.census()
    with pytest.raises(RuntimeError, match=cause):
        bpy.ops.linelift.draw_on_solid(**options)
    assert scenes.census() == before and not cube.modifiers
