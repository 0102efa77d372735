"""Details, UVs, creases, the floor, the camera, and the panel's shortcuts."""

import bpy
import numpy as np
import pytest
import scenes
from bpy_extras.object_utils import world_to_camera_view
from generators import pictures, props, shapes
from linelift.addon.state import insight
from manifold3d import CrossSection
from mathutils import Vector
from mathutils.bvhtree import BVHTree
from scipy.spatial import cKDTree

WALLS = props.block(3, 2, 0, 2)
DOOR = [(-0.9, -1, 0), (-0.88, -1, 1.2), (-0.3, -1, 1.22), (-0.3, -1, 0)]
WINDOW = [(0.3, -1, 0.9), (1.0, -1, 0.9), (1.02, -1, 1.5), (0.3, -1, 1.5), (0.3, -1, 0.9)]


def solid_of(lines, **options):
    scenes.grease_pencil(lines)
    bpy.ops.linelift.sketch_to_solid(**options)
    return scenes.solids()[0]


def example(name):
    bpy.ops.linelift.load_example(example=name)
    bpy.ops.linelift.sketch_to_solid()
    return scenes.solids()[0]


@pytest.mark.parametrize(("details", "count"), [("ignore", 0), ("lay-in", 2), ("recess", 2)])
def test_a_door_and_a_window(details, count):
    view = pictures.view("orthographic")
    figures = [pictures.seen(WALLS, np.array(each), *view)[:, :2] for each in (DOOR, WINDOW)]
    solid = solid_of(pictures.ruled(WALLS, *view) + figures, details=details, size=3)
    flags = solid.data.attributes.get("linelift_detail")
    marked = [face for face, flag in zip(solid.data.polygons, flags.data if flags else ()) if flag.value]
    assert sorted(face.area for face in marked) == pytest.approx([0.42, 0.72][:count], rel=0.1)
    assert all(len(face.vertices) == 4 and max(map(abs, face.normal)) > 0.9999 for face in marked)
    assert 12 - scenes.solid_volume(solid) == pytest.approx(0.08 * (details == "recess"), abs=0.02)


@pytest.mark.parametrize("name", ["crank", "table"])
def test_uvs_and_subdivision(name):
    solid = example(name)
    mesh = solid.data
    islands = [np.array([mesh.uv_layers[0].uv[each].vector for each in face.loop_indices]) for face in mesh.polygons]
    areas = np.array([CrossSection([each]).area() for each in islands])
    scales = areas / [face.area for face in mesh.polygons]
    assert np.ptp(scales) < 0.01 * scales.mean() and 0 <= np.vstack(islands).min() < np.vstack(islands).max() <= 1
    assert CrossSection(islands).area() == pytest.approx(areas.sum(), rel=1e-3)

    surface = BVHTree.FromPolygons([each.co for each in mesh.vertices], scenes.polygons(solid))
    solid.modifiers.new("Subdivision", "SUBSURF").levels = 2
    divided = solid.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    assert max(surface.find_nearest(each.co)[3] for each in divided.vertices) < 0.005 * max(solid.dimensions)


def test_stand_up_puts_it_on_the_floor():
    solid = solid_of(scenes.lines_of(shapes.l_block().seen_from(), at=(4, -7)))
    bpy.ops.linelift.update_solid(placement="upright")
    assert scenes.world_points(solid)[:, 2].min() == pytest.approx(0, abs=1e-5) == solid.location.z


@pytest.mark.parametrize("view", ["orthographic", "two-point", "oblique"])
def test_match_camera(view):
    solid = solid_of([3 * each + 2 for each in pictures.ruled(WALLS, *pictures.view(view))], size=5)
    bpy.ops.linelift.match_camera()
    scene, corners = bpy.context.scene, scenes.world_points(solid)
    (copy,) = (obj for obj in scene.objects if obj.type == "GREASEPENCIL" and obj.hide_select)
    drawn = [copy.matrix_world @ Vector(each) for each in scenes.positions(scenes.first_drawing(copy))]
    ours, theirs = (
        np.array([world_to_camera_view(scene, scene.camera, Vector(p))[:2] for p in each]) for each in (corners, drawn)
    )
    assert not any(solid.rotation_euler) and 0 < theirs.min() < theirs.max() < 1
    assert cKDTree(ours).query(theirs)[0].max() < 0.005


def test_real_size_takes_effect_at_once():
    solid = solid_of(scenes.lines_of(shapes.l_block().seen_from()))
    solid.linelift.real_size = 6
    assert scenes.solid_volume(solid) == pytest.approx(8 * shapes.l_block().volume, rel=1e-4)
    bpy.ops.linelift.update_solid()
    solid.linelift.real_size = 0
    assert scenes.solid_volume(solid) == pytest.approx(shapes.l_block().volume, rel=1e-4)


def test_update_works_from_the_sketch():
    solid = solid_of(scenes.lines_of(shapes.l_block().seen_from()))
    bpy.ops.linelift.edit_sketch()
    scenes.move_points(bpy.context.object, lambda points: 2 * points)
    bpy.ops.linelift.update_solid()
    assert scenes.solids() == [solid] == [bpy.context.object]
    assert scenes.solid_volume(solid) == pytest.approx(8 * shapes.l_block().volume, rel=1e-4)


def test_a_reading_is_shown_from_the_side_with_its_differences():
    solid = solid_of(pictures.ruled(WALLS, *pictures.view("oblique")))
    shown = insight.current()
    assert solid.linelift.readings > 1 and len(shown.differing) and len(shown.aside) + len(shown.differing) == 12
    assert shown.differing[..., 2].max() < scenes.world_points(solid)[:, 2].min()
