"""Flat outlines stand in their plane, and drawings from several sides are one object."""

import bpy
import numpy as np
import pytest
import scenes
from generators import pictures
from generators.outlines import FIGURES, by_hand, oval, rectangle
from generators.props import PROPS, block
from generators.turnarounds import FRAMES, overlap_of, view_of
from linelift.addon.state import insight
from mathutils import Euler
from PIL import Image, ImageDraw
from scipy.spatial.transform import Rotation

CHAIR = PROPS["chair"]().translate((0.5, 0.3, 0))
TURNS = {"front": (np.pi / 2, 0, 0), "right": (np.pi / 2, 0, np.pi / 2), "top": (0, 0, 0)}


def seen_from(turn):
    """A context with the window's 3D viewport, turned to these angles, without perspective."""
    area = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D")
    view = area.spaces.active.region_3d
    view.view_rotation, view.view_perspective, view.view_location = Euler(turn).to_quaternion(), "ORTHO", (0, 0, 0)
    return bpy.context.temp_override(area=area)


def draw(sketch, lines):
    """As the pen does, one stroke at a time."""
    for line in lines:
        scenes.add_strokes(sketch.data.layers.active.frames[0].drawing, [line])
        sketch.data.update_tag()
        bpy.context.view_layer.update()


def in_plane(thing, name):
    return [each @ FRAMES[name][:2] for each in view_of(thing, name)[0]]


def bounds(solid):
    points = scenes.world_points(solid)
    return np.r_[points.min(axis=0), points.max(axis=0)]


def assert_is(solid, thing, within=0.03):
    assert bounds(solid) == pytest.approx(thing.bounding_box(), abs=within)
    assert overlap_of(scenes.world_points(solid), scenes.polygons(solid), thing) > 1 - 5 * within


@pytest.mark.parametrize("placement", ["view", "scene"])
@pytest.mark.parametrize("name", ["front", "right", "top"])
def test_an_outline_stands_in_its_plane_and_is_as_thick_as_asked(name, placement):
    scenes.grease_pencil([(each + 0.5) @ FRAMES[name][:2] + 0.7 * FRAMES[name][2] for each in FIGURES["sword"]])
    with seen_from(TURNS[name]):
        assert bpy.ops.linelift.sketch_to_solid(thickness=0.1, placement=placement) == {"FINISHED"}
    (solid,) = scenes.solids()
    points = scenes.world_points(solid) @ FRAMES[name].T
    assert (*points.min(axis=0), *points.max(axis=0)) == pytest.approx((0.05, 0.5, 0.65, 0.95, 3.1, 0.75), abs=1e-3)


def test_a_solid_takes_another_shape_on_update():
    scenes.grease_pencil(by_hand(FIGURES["ball"]))
    bpy.ops.linelift.sketch_to_solid()
    (solid,) = scenes.solids()
    assert scenes.solid_volume(solid) == pytest.approx(4 / 3 * np.pi, rel=0.05)
    solid.linelift.settings.shape, solid.linelift.settings.thickness = "extrude", 0.5
    bpy.ops.linelift.update_solid()
    assert scenes.solid_volume(solid) == pytest.approx(np.pi / 2, rel=0.05)


def test_an_inflated_solid_is_smooth_and_unwrapped():
    bpy.ops.linelift.load_example(example="creature")
    bpy.ops.linelift.sketch_to_solid()
    mesh = bpy.context.active_object.data
    assert all(face.use_smooth for face in mesh.polygons) and not any(edge.use_edge_sharp for edge in mesh.edges)
    assert np.ptp([each.vector for each in mesh.uv_layers[0].uv], axis=0).min() > 0.3


@pytest.mark.parametrize("placement", ["view", "scene"])
@pytest.mark.parametrize("names", [("front", "right"), ("top", "right", "front")], ids=["two", "three"])
def test_strokes_from_the_axis_views_are_one_object(names, placement):
    with seen_from(TURNS[names[0]]):
        bpy.ops.linelift.sketch_here() if placement == "scene" else bpy.ops.linelift.new_sketch()
    sketch = bpy.context.active_object
    bpy.context.view_layer.update()
    for name in names:
        with seen_from(TURNS[name]):
            draw(sketch, in_plane(CHAIR, name))
    bpy.ops.linelift.sketch_to_solid(placement=placement)
    (solid,) = scenes.solids()
    assert_is(solid, CHAIR)


def test_views_survive_saving_and_follow_their_strokes(tmp_path):
    scenes.grease_pencil(in_plane(CHAIR, "front") + in_plane(CHAIR, "right"))
    bpy.ops.linelift.sketch_to_solid()
    scenes.reopen(tmp_path / "views.blend")
    sketch, (solid,) = bpy.data.objects["Sketch"], scenes.solids()
    scenes.move_points(sketch, lambda points: points * (1, 2, 1))
    scenes.select(solid)
    bpy.ops.linelift.update_solid()
    assert_is(solid, CHAIR.scale((1, 2, 1)))
    bpy.data.objects.remove(sketch)
    bpy.ops.linelift.update_solid(flip=True)
    bpy.ops.linelift.update_solid(flip=True)
    assert_is(solid, CHAIR.scale((1, 2, 1)))


def test_views_may_be_separate_sketches():
    scenes.select(*(scenes.grease_pencil(in_plane(CHAIR, name)) for name in ("front", "right")))
    bpy.ops.linelift.sketch_to_solid()
    (solid,) = scenes.solids()
    assert_is(solid, CHAIR)


def test_outlines_on_two_planes_that_do_not_line_up_are_two_objects():
    ball = (oval(0, 0, 1) + np.array([0, 5])) @ scenes.SIDE
    scenes.select(scenes.grease_pencil([rectangle(0, 0, 2, 1)]), scenes.grease_pencil([ball]))
    bpy.ops.linelift.sketch_to_solid()
    assert len(scenes.solids()) == 2


def test_reference_images_on_two_planes_are_views(tmp_path):
    empties = []
    for name in ("front", "right"):
        picture = Image.new("L", (800, 800), 255)
        for line in view_of(CHAIR, name)[0]:
            ImageDraw.Draw(picture).line((line * (80, -80) + 400).ravel().tolist(), 0, 3)
        picture.save(path := tmp_path / f"{name}.png")
        empties.append(empty := scenes.link(name, None))
        empty.empty_display_type, empty.empty_display_size = "IMAGE", 10
        empty.data, empty.rotation_euler = bpy.data.images.load(str(path)), TURNS[name]
    scenes.select(*empties)
    bpy.ops.linelift.sketch_to_solid()
    (solid,) = scenes.solids()
    assert_is(solid, CHAIR, 0.04)


def test_a_contradiction_is_marked_on_the_plane_where_it_was_drawn():
    side = [each * (1, 1, 1.1) for each in in_plane(CHAIR, "right")]
    scenes.grease_pencil(in_plane(CHAIR, "front") + side)
    bpy.ops.linelift.sketch_to_solid()
    problems = insight.current().problems
    assert problems and all("differ in height" in each.text for each in problems)


def test_a_second_view_after_orbiting_corrects_the_back():
    thing = block(3, 2, 0, 1.6) - block(1.2, 2, -1, 0.8, (-0.3, 1.2))
    centre = np.array([0, 0, 0.8])
    bpy.ops.linelift.new_sketch()
    sketch = bpy.context.active_object
    bpy.context.view_layer.update()
    volumes = []
    for yaw in (0.6, 0.6 + np.pi):
        axes = Rotation.from_euler("xyz", (1.1, 0, yaw)).as_matrix().T
        lines = [5 * each @ axes[:2] + centre for each in pictures.ruled(thing, axes, pictures.Camera())]
        with seen_from((1.1, 0, yaw)):
            draw(sketch, [each - axes[2] * each[:, 1:2] / axes[2, 1] for each in lines])
        if volumes:
            bpy.ops.object.mode_set(mode="OBJECT")
            scenes.select(*scenes.solids())
            bpy.ops.linelift.update_solid()
        else:
            bpy.ops.linelift.sketch_to_solid()
            bpy.ops.linelift.edit_sketch()
            bpy.context.view_layer.update()
        (solid,) = scenes.solids()
        volumes.append(scenes.solid_volume(solid))
    assert volumes[1] / volumes[0] == pytest.approx(thing.volume() / 9.6, abs=0.015)
