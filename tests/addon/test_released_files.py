"""Solids that version 0.1.0 saved. released/make_file.py tells what each scene holds."""

from pathlib import Path

import bpy
import numpy as np
import pytest
import scenes
from generators import shapes

BOX, BLOCK = shapes.box().seen_from(), shapes.l_block().seen_from()
CONTROLS = [{}, {"flip": True}, {"step": 1}, {"step": -1}, {"placement": "upright"}, {"placement": "view"}]


def open_case(name):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parent / "released" / "0.1.0.blend"), load_ui=False)
    bpy.context.window.scene = bpy.data.scenes[name]
    for obj in bpy.context.scene.objects:
        obj.update_tag()  # without a window, changing the scene leaves the matrices unset
    solids = scenes.solids()
    assert not any(solid.linelift.record for solid in solids)
    scenes.select(solids[0])
    return bpy.data.objects[name], solids


def update(**changes):
    assert bpy.ops.linelift.update_solid(**changes) == {"FINISHED"}


@pytest.mark.parametrize("changes", CONTROLS, ids=str)
@pytest.mark.parametrize("case", ["Block", "Upright"])
def test_every_control_works(case, changes):
    _, (solid,) = open_case(case)
    volume = scenes.solid_volume(solid)
    update(**changes)
    if "step" in changes:
        update(step=-changes["step"])
    assert len(solid.data.polygons) == 8 and scenes.solid_volume(solid) == pytest.approx(volume, rel=1e-3)
    upright = changes.get("placement", "upright" if case == "Upright" else "view") == "upright"
    assert (solid.rotation_euler[:] == (0, 0, 0)) == upright
    assert solid.linelift.settings.flip_depth == ("flip" in changes)
    assert (solid.linelift.settings.tidy, solid.linelift.settings.size) == ((2, 0) if case == "Block" else (1, 0.5))


def test_edit_sketch_and_update_then_keep_the_lines():
    sketch, (solid,) = open_case("Block")
    bpy.ops.linelift.edit_sketch()
    assert sketch.mode == "PAINT_GREASE_PENCIL"
    scenes.first_drawing(sketch).remove_strokes()
    scenes.add_strokes(scenes.first_drawing(sketch), scenes.lines_of(BOX))
    bpy.ops.object.mode_set(mode="OBJECT")
    scenes.select(solid)
    with pytest.raises(RuntimeError, match=r"no longer shows.*Press Update"):
        bpy.ops.linelift.update_solid(flip=True)
    update()
    bpy.data.objects.remove(sketch)
    update(flip=True)
    assert scenes.solid_volume(solid) == pytest.approx(BOX.volume, rel=1e-3)


def test_real_size_applies():
    _, (solid,) = open_case("Block")
    solid.linelift.settings.size = 7
    update(placement="upright")
    assert np.ptp(scenes.world_points(solid), axis=0).max() == pytest.approx(7)


def test_stand_up_needs_no_sketch():
    sketch, (solid,) = open_case("Block")
    before = scenes.world_points(solid)
    bpy.data.objects.remove(sketch)
    update(placement="upright")
    assert solid.rotation_euler[:] == (0, 0, 0)
    update(placement="view")
    assert scenes.world_points(solid) == pytest.approx(before, abs=1e-5)
    with pytest.raises(RuntimeError, match="is gone"):
        bpy.ops.linelift.update_solid(flip=True)


@pytest.mark.parametrize("changes", CONTROLS[:2], ids=str)
def test_its_frame_is_found(changes):
    _, (solid,) = open_case("Frames")
    bpy.context.scene.frame_set(12)
    update(**changes)
    assert scenes.solid_volume(solid) == pytest.approx(BOX.volume, rel=1e-3) and solid.linelift.frame == 1


@pytest.mark.parametrize("changes", CONTROLS[:2], ids=str)
def test_its_object_is_found_on_a_moved_page(changes):
    sketch, solids = open_case("Page")
    sketch.location.x = -6
    for solid, shape in zip(solids, (BOX, BLOCK)):
        scenes.select(solid)
        update(**changes)
        assert scenes.solid_volume(solid) == pytest.approx(shape.volume, rel=1e-3)


def test_a_redrawn_object_is_not_taken_for_its_twin():
    sketch, (solid, _) = open_case("Twins")
    scenes.first_drawing(sketch).remove_strokes(indices=range(12))
    scenes.add_strokes(scenes.first_drawing(sketch), scenes.lines_of(BLOCK))
    update()
    assert scenes.solid_volume(solid) == pytest.approx(BLOCK.volume, rel=1e-3)


@pytest.mark.parametrize(
    ("elements", "flag"), [("polygons", "use_smooth"), ("edges", "use_edge_sharp"), ("edges", "use_seam")]
)
def test_shading_and_seams_count_as_edits(elements, flag):
    _, (solid,) = open_case("Block")
    setattr(getattr(solid.data, elements)[2], flag, True)
    with pytest.raises(RuntimeError, match="was edited"):
        bpy.ops.linelift.update_solid()


def test_the_shading_that_it_was_given_is_no_edit():
    _, (solid,) = open_case("Round")
    assert any(edge.use_edge_sharp for edge in solid.data.edges)
    update()
    assert {polygon.use_smooth for polygon in solid.data.polygons} == {True, False}


def test_it_gains_parts_when_it_is_updated():
    _, (solid,) = open_case("Block")
    assert not solid.linelift.parts
    update()
    volume = scenes.solid_volume(solid)
    solid.linelift.parts[0].height *= 1.2
    assert scenes.solid_volume(solid) > 1.05 * volume
