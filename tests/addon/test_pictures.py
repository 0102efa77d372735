"""Reference images, Trace Image, stroke weights, and files that go through Blender's own loaders."""

import json

import bpy
import numpy as np
import pytest
import scenes
from bpy_extras.object_utils import world_to_camera_view
from buttons import Button
from generators import pages, pictures, props, studio
from generators.line_files import write_obj
from generators.shapes import l_block
from linelift.addon.jobs.command import main
from linelift.addon.state import insight
from linelift.core import cli
from linelift.core.pictures import tracing
from mathutils import Vector
from PIL import Image
from scipy.spatial import cKDTree

STEP = props.whole(props.block(3, 2, 0, 1), props.block(1.2, 2, 1, 2.2, (-0.9, 0)))
VIEW = pictures.view("orthographic")
LINES = pictures.ruled(STEP, *VIEW)
INK, DRAWN = studio.inked(LINES, (640, 480), 4)
ENDS = np.vstack(DRAWN)
CORNERS = ENDS[cKDTree(ENDS).query(ENDS, 2)[0][:, 1] < 0.1]  # without the stems of T-junctions


def reference(path, pixels):
    Image.fromarray(pixels).save(path)
    empty = scenes.link("Photo", None)
    empty.empty_display_type, empty.empty_display_size = "IMAGE", 6.4
    empty.data, empty.rotation_euler, empty.location = bpy.data.images.load(str(path)), (np.pi / 2, 0, 0), (5, 0, 1)
    return empty


def assert_lies_over_the_picture(solid):
    corners = CORNERS / 100 + np.array([5 - 3.2, 1 + 2.4])
    assert len(solid.data.polygons) == 8 and scenes.solid_volume(solid) > 0
    assert cKDTree(scenes.world_points(solid)[:, [0, 2]]).query(corners)[0].max() < 0.06


def test_the_solid_lies_over_a_reference_image_and_follows_it(tmp_path):
    empty = reference(tmp_path / "a.jpg", studio.photographed(INK))
    bpy.ops.linelift.sketch_to_solid()
    (solid,) = scenes.solids()
    assert_lies_over_the_picture(solid)
    before, empty.empty_display_size = scenes.solid_volume(solid), 12.8
    bpy.ops.linelift.update_solid()
    assert scenes.solid_volume(solid) == pytest.approx(8 * before, rel=0.01)


@pytest.mark.parametrize("view", ["orthographic", "three-point"])
def test_match_camera_shows_the_solid_on_a_photograph_of_a_slanted_sheet(view, tmp_path):
    page = pages.one_drawing(pictures.ruled(STEP, *pictures.view(view)), 4)
    reference(tmp_path / "a.png", page.pixels)
    bpy.ops.linelift.sketch_to_solid()
    scenes.reopen(tmp_path / "scene.blend")
    scenes.select(*scenes.solids())
    bpy.ops.linelift.match_camera()
    bpy.context.view_layer.update()
    scene, (solid,), size = bpy.context.scene, scenes.solids(), np.array(page.pixels.shape[1::-1])
    (photo,) = (obj for obj in scene.objects if obj.type == "EMPTY" and obj.hide_select)
    spots = page.spots[cKDTree(page.spots).query(page.spots, 2)[0][:, 1] < 0.1]
    drawn = [photo.matrix_world @ Vector((*each, 0)) for each in (spots + size * (-0.5, 0.5)) * 6.4 / size.max()]
    ours, theirs = (
        np.array([world_to_camera_view(scene, scene.camera, Vector(point))[:2] for point in each])
        for each in (scenes.world_points(solid), drawn)
    )
    assert len(solid.data.polygons) == 8 and cKDTree(ours).query(theirs)[0].max() < 0.008


@pytest.mark.parametrize("kind", ["WEBP", "TIFF", "BMP"])
def test_the_command_in_blender_knows_a_picture_by_its_content(kind, tmp_path):
    Image.fromarray(studio.photographed(INK)).save(tmp_path / "a.png", kind)
    flags = ["--out", str(tmp_path / "out"), "--format", "json", "--placement", "view"]
    assert main(["solve", str(tmp_path / "a.png"), *flags]) == 0
    vertices = np.array(json.loads((tmp_path / "out" / "a.json").read_text())["vertices"])
    assert cKDTree(vertices[:, :2]).query(CORNERS)[0].max() < 6


def test_a_button_has_the_worker_trace_the_image(tmp_path, monkeypatch):
    reference(tmp_path / "a.jpg", studio.photographed(INK))
    monkeypatch.setattr(tracing, "find_ink", None)  # in this process only
    assert Button().wait() == {"FINISHED"}
    assert_lies_over_the_picture(*scenes.solids())


def test_the_worker_names_an_image_that_is_no_drawing(tmp_path):
    reference(tmp_path / "a.png", np.random.default_rng(0).integers(256, size=(200, 300), dtype=np.uint8))
    button = Button()
    assert button.wait() == {"CANCELLED"} and "The image of 'Photo' is no line drawing" in button.reports[0][1]


def test_the_command_reads_a_reference_image_in_a_blend_file(tmp_path):
    reference(tmp_path / "a.jpg", studio.photographed(INK))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    flags = ["--out", str(tmp_path / "out"), "--format", "json", "--object", "Photo"]
    assert main(["solve", str(tmp_path / "a.blend"), *flags]) == 0
    assert len(json.loads(next((tmp_path / "out").glob("a*.json")).read_text())["faces"]) == 8


def test_the_output_of_trace_image(tmp_path):
    reference(tmp_path / "a.png", (255 * (1 - INK)).astype(np.uint8))
    bpy.ops.grease_pencil.trace_image()
    scenes.select(next(obj for obj in bpy.data.objects if obj.type == "GREASEPENCIL"))
    bpy.ops.linelift.sketch_to_solid()
    assert_lies_over_the_picture(*scenes.solids())


def test_a_missing_image_is_named(tmp_path):
    reference(tmp_path / "a.png", np.zeros((9, 9), np.uint8))
    (tmp_path / "a.png").unlink()
    with pytest.raises(RuntimeError, match="The image of 'Photo' cannot be read"):
        bpy.ops.linelift.sketch_to_solid()


@pytest.mark.parametrize("attribute", ["radius", "opacity"])
def test_light_strokes_are_guides_and_the_overlay_shows_them(attribute):
    strokes, weights = studio.designed(LINES, studio.guide_box(STEP, *VIEW))
    drawing = scenes.first_drawing(scenes.grease_pencil(strokes))
    scenes.set_attribute(drawing, attribute, "FLOAT", "POINT", np.repeat(weights, list(map(len, strokes))))
    bpy.ops.linelift.sketch_to_solid()
    bpy.ops.linelift.update_solid(flip=True)
    assert len(scenes.solids()[0].data.polygons) == 8
    assert {"guides", "overshoots"} <= {code for code, _ in insight.current().set_aside}


def test_the_command_in_blender_reads_pictures_and_fills(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(studio.photographed(INK))).save(tmp_path / "a.jpg", exif=exif)
    faces = (
        ("100,10 170,45 100,85 30,45", "#acf"),
        ("30,45 100,85 100,170 30,130", "#68c"),
        ("100,85 170,45 170,130 100,170", "#357"),
    )
    body = "".join(f'<polygon points="{points}" fill="{fill}"/>' for points, fill in faces)
    (tmp_path / "b.svg").write_text(f'<svg viewBox="0 0 200 180">{body}</svg>')
    assert (
        main(["solve", str(tmp_path), "--out", str(tmp_path / "out"), "--format", "json", "--placement", "view"]) == 0
    )
    photo, painted = (json.loads((tmp_path / "out" / f"{stem}.json").read_text()) for stem in "ab")
    assert cKDTree(np.array(photo["vertices"])[:, :2]).query(CORNERS)[0].max() < 6
    assert len(painted["faces"]) == 6


@pytest.mark.parametrize(
    ("flags", "load"), [(["--format", "glb"], "import_scene.gltf"), (["--up", "y"], "wm.obj_import")]
)
def test_files_stand_upright_after_blenders_default_import(flags, load, tmp_path):
    block = l_block()
    cli.main(["solve", str(write_obj(tmp_path / "a.obj", block)), "--out", str(tmp_path / "out"), *flags])
    group, name = load.split(".")
    getattr(getattr(bpy.ops, group), name)(filepath=str(next((tmp_path / "out").iterdir())))
    (solid,) = bpy.data.objects
    assert cKDTree(block.points).query(scenes.world_points(solid))[0].max() < 1e-5
    assert all(
        polygon.normal.dot(solid.data.corner_normals[polygon.loop_start].vector) > 0.99
        for polygon in solid.data.polygons
    )
