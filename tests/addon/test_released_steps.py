"""Steps and separate parts that commit 2efe47d saved. released/make_steps_file.py tells what each scene holds."""

from pathlib import Path

import bpy
import numpy as np
import pytest
import scenes
from on_solids import apply

VOLUME = 8 + 0.8 * 0.6 - 0.4 * 0.5 * 2  # the cube, its box and its hole


def open_case(name, active):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parent / "released" / "2efe47d.blend"), load_ui=False)
    bpy.context.window.scene = bpy.data.scenes[name]
    for obj in bpy.context.scene.objects:
        obj.update_tag()  # without a window, changing the scene leaves the matrices unset
    scenes.select(bpy.data.objects[active])
    return bpy.context.object


def test_its_steps_are_applied_with_uvs_and_without_hairs():
    cube = open_case("Steps", "Cube")
    apply(cube)
    mesh = cube.data
    assert scenes.solid_volume(cube) == pytest.approx(VOLUME, abs=0.01) and not (cube.modifiers or cube.children)
    assert np.linalg.norm(np.diff(scenes.world_points(cube)[mesh.edge_keys, :], axis=1), axis=2).min() > 0.01
    islands = ([mesh.uv_layers[0].uv[each].vector for each in face.loop_indices] for face in mesh.polygons)
    assert min(np.ptp(each, axis=0).min() for each in islands) > 0.01


def test_one_of_its_steps_is_redrawn():
    open_case("Steps", "Cube Cut")
    cube = bpy.data.objects["Cube"]
    bpy.ops.linelift.redraw_step()
    assert [each.name for each in cube.modifiers] == ["Cube Added", "Cube Outline"]
    bpy.ops.linelift.draw_on_solid(mode="cut")
    assert scenes.shown_volume(cube) == pytest.approx(VOLUME, abs=0.02)


@pytest.mark.parametrize("changes", [{}, {"placement": "upright"}], ids=str)
def test_its_parts_are_updated_without_a_question(changes):
    solid = open_case("Parts", "Parts Solid")
    (crate,) = solid.children
    before = [scenes.solid_volume(each) for each in (solid, crate)]
    assert bpy.ops.linelift.update_solid(**changes) == {"FINISHED"}
    assert [each.name for each in solid.children] == ["Crate"]
    assert [scenes.solid_volume(each) for each in (solid, crate)] == pytest.approx(before, rel=0.05)


def test_its_real_size_lasts():
    solid = open_case("Resized", "Resized Solid")
    bpy.ops.linelift.update_solid()
    assert np.ptp(scenes.world_points(solid), axis=0).max() == pytest.approx(0.7)


@pytest.mark.parametrize("edit", ["a UV", "all UVs", "bevel_weight_edge", "crease_edge"])
def test_edits_to_its_uvs_and_weights_are_noticed(edit):
    mesh = open_case("Resized", "Resized Solid").data
    if "UV" in edit:
        for uv in mesh.uv_layers[0].uv[: 1 if edit == "a UV" else None]:
            uv.vector.x += 0.1
    else:
        mesh.attributes[edit].data[0].value = 0.3
    with pytest.raises(RuntimeError, match="was edited"):
        bpy.ops.linelift.update_solid()
