"""Colours of fills and strokes become materials."""

import bpy
import numpy as np
import pytest
import scenes
from linelift.addon.blender import compat
from linelift.addon.jobs import command
from linelift.addon.state.pen import PEN_COLOUR

OPS = bpy.ops.linelift
RED, BLUE = (0.8, 0.05, 0.02, 1), (0.02, 0.1, 0.9, 1)
GABLE = np.array([(0, 0), (0, 1.5), (0.9, 2.85), (1.8, 2.2), (1.8, 0.7), (0, 0)])
BACK = np.array([(-1.8, 0.8), (-1.8, 2.3), (-0.9, 3.65)])
HOUSE = [GABLE, np.array([GABLE[0], *BACK, GABLE[2]]), np.array([BACK[1], GABLE[1]])]
ROOF = np.array([GABLE[1], GABLE[2], BACK[2], BACK[1]])


def material(sketch, line=None, fill=None):
    made = bpy.data.materials.new("Ink")
    bpy.data.materials.create_gpencil_data(made)
    made.grease_pencil.color, made.grease_pencil.fill_color = line or (0, 0, 0, 0), fill or (0, 0, 0, 0)
    if fill and bpy.app.version < (5, 1):
        made.grease_pencil.show_stroke, made.grease_pencil.show_fill = False, True
    sketch.data.materials.append(made)


def painted_house(line=PEN_COLOUR):
    sketch = scenes.grease_pencil(HOUSE)
    material(sketch, line)
    material(sketch, fill=RED)
    drawing = scenes.add_layer(sketch, [ROOF], "Colours").frames[0].drawing
    for name, kind in (("material_index", "INT"), ("fill_id", "INT"), ("hide_stroke", "BOOLEAN")):
        scenes.set_attribute(drawing, name, kind, "CURVE", [1])
    return sketch


def colours(solid):
    """Those of the faces that slope, and those of the others."""
    found = {True: set(), False: set()}
    for face in solid.data.polygons:
        own = solid.data.materials[face.material_index] if solid.data.materials else None
        found[0.1 < face.normal.z < 0.9].add(own and tuple(np.round(own.diffuse_color[:], 3)))
    return found[True], found[False]


def test_a_fill_colours_both_slopes_of_the_roof_and_the_pen_nothing():
    painted_house()
    OPS.sketch_to_solid(colours=True)
    assert colours(bpy.context.active_object) == ({RED}, {None})


def test_strokes_colour_what_no_fill_does():
    painted_house(BLUE)
    OPS.sketch_to_solid(colours=True)
    assert colours(bpy.context.active_object) == ({RED}, {BLUE})


def test_colours_are_on_in_the_panel_and_off_for_scripts():
    sketch = painted_house()
    OPS.sketch_to_solid()
    assert not bpy.context.active_object.data.materials
    scenes.select(sketch)
    OPS.sketch_to_solid(colours=bpy.context.scene.linelift.sketch.colours)
    assert colours(bpy.context.active_object)[0] == {RED}


def test_colours_follow_edits_and_updates_and_leave_the_users_material():
    sketch = painted_house()
    OPS.sketch_to_solid(colours=True)
    solid = bpy.context.active_object
    solid.linelift.parts[0].width *= 1.5
    assert colours(solid) == ({RED}, {None})
    solid.data.materials.append(own := bpy.data.materials.new("Own"))
    min(solid.data.polygons, key=lambda face: face.normal.z).material_index = 2
    sketch.data.materials[1].grease_pencil.fill_color = BLUE
    OPS.update_solid()
    assert colours(solid) == ({BLUE}, {None, tuple(np.round(own.diffuse_color[:], 3))})


@pytest.mark.parametrize("suffix", ["glb", "obj"])
def test_colours_reach_the_commands_files(tmp_path, suffix):
    painted_house()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "house.blend"))
    arguments = ["solve", str(tmp_path / "house.blend"), "--out", str(tmp_path / "out"), "--format", suffix]
    assert command.main([*arguments, "--colours"]) == 0
    bpy.ops.wm.read_homefile(use_empty=True)
    read = bpy.ops.import_scene.gltf if suffix == "glb" else bpy.ops.wm.obj_import
    read(filepath=str(tmp_path / "out" / f"house.{suffix}"))
    bases = [each.node_tree.nodes["Principled BSDF"].inputs[0].default_value[:] for each in bpy.data.materials]
    assert any(np.allclose(each, RED, atol=1e-3) for each in bases)


def test_the_fill_button_switches_the_pen_and_back():
    OPS.new_sketch()
    sketch = bpy.context.active_object
    bpy.context.scene.linelift.fill = RED[:3]
    OPS.use_fill()
    assert sketch.active_material.grease_pencil.fill_color[:] == pytest.approx(RED)
    assert compat.is_filled(sketch.active_material, 1)
    OPS.use_fill()
    assert sketch.active_material.grease_pencil.color[:] == pytest.approx(PEN_COLOUR)
