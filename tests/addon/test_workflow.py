"""Starting, previewing, choosing and updating, as far as that needs no window."""

import subprocess
import sys
import time

import bpy
import linelift
import numpy as np
import pytest
import scenes
from buttons import Button
from generators import figures, shapes
from linelift.addon.jobs import preview, running
from linelift.addon.state import insight
from linelift.addon.ui import menus, presets
from linelift.core.presets import read_preset
from scenes import lines_of

BOX = shapes.box().seen_from()
POCKETED = (shapes.box(3, 3, 3) + shapes.box(0.5, 0.5, 0.5).moved((1.25, 1.25, 2.5))).seen_from(32, 60)


def solid_from(lines, **options):
    sketch = scenes.grease_pencil(lines)
    bpy.ops.linelift.sketch_to_solid(**options)
    return sketch, bpy.context.active_object


def redraw(sketch, lines):
    sketch.data.layers[0].hide = True
    scenes.add_layer(sketch, lines, "Again")


def test_new_sketch_is_ready_for_the_pen():
    bpy.ops.linelift.new_sketch(guide=True)
    sketch = bpy.context.active_object
    assert (sketch.mode, sketch.data.layers.active.name, sketch.linelift.guide) == (
        "PAINT_GREASE_PENCIL",
        "Lines",
        True,
    )
    assert sketch.data.layers.active.current_frame() is not None


EXAMPLES = {"house": 7, "steps": 10, "table": 15, "crank": 9, "sword": 15, "vase": 200, "creature": 1000}
EXAMPLES |= {"branch": 1000, "bracket_views": 100, "chair_views": 20}


@pytest.mark.parametrize(("example", "faces"), EXAMPLES.items())
def test_each_example_gives_its_solid(example, faces):
    bpy.ops.linelift.load_example(example=example)
    bpy.ops.linelift.sketch_to_solid()
    assert (
        len(bpy.context.active_object.data.polygons) >= faces - 1 and scenes.solid_volume(bpy.context.active_object) > 0
    )
    assert not insight.current().problems


def test_inferred_faces_carry_an_attribute():
    _, solid = solid_from(lines_of(figures.visible_lines(BOX)))
    away = [(solid.matrix_world.to_3x3() @ polygon.normal).y > 0 for polygon in solid.data.polygons]
    assert [each.value for each in solid.data.attributes["linelift_inferred"].data] == away and sum(away) == 3
    assert (len(insight.current().edges), len(insight.current().inferred)) == (9, 3)


def test_an_oblique_sketch_shows_three_faces_and_lies_behind_the_paper():
    block = shapes.box(2, 2, 1)
    _, solid = solid_from(list((block.points[:, :2] + block.points[:, 2:] * [0.8, 0.6])[block.edges]))
    assert sum((solid.matrix_world.to_3x3() @ polygon.normal).y < -0.1 for polygon in solid.data.polygons) == 3
    assert scenes.world_points(solid)[:, 1].min() == pytest.approx(0, abs=1e-5)


def test_update_keeps_name_transform_materials_and_modifiers():
    sketch, solid = solid_from(lines_of(BOX))
    solid.name, solid.location = "Crate", (7, 8, 9)
    solid.data.materials.append(bpy.data.materials.new("Wood"))
    solid.modifiers.new("Soft", "BEVEL")
    redraw(sketch, lines_of(shapes.l_block().seen_from()))
    bpy.ops.linelift.update_solid()
    assert (solid.name, solid.location[:], len(solid.data.polygons)) == ("Crate", (7, 8, 9), 8)
    assert (solid.data.materials[0].name, solid.modifiers[0].name) == ("Wood", "Soft")


def test_update_never_silently_overwrites_edits():
    _, solid = solid_from(lines_of(BOX))
    for mode in ("EDIT", "OBJECT"):
        bpy.ops.object.mode_set(mode=mode)
    bpy.ops.linelift.update_solid()  # a visit to Edit Mode is no edit
    solid.data.vertices[0].co.z = 5
    with pytest.raises(RuntimeError, match="was edited"):
        bpy.ops.linelift.update_solid()
    assert solid.data.vertices[0].co.z == 5
    bpy.ops.linelift.update_solid(overwrite=True)
    assert scenes.solid_volume(solid) == pytest.approx(BOX.volume, rel=1e-4)


def test_a_failed_update_leaves_the_solid():
    sketch, solid = solid_from(lines_of(BOX))
    redraw(sketch, lines_of(BOX)[:3])
    with pytest.raises(RuntimeError, match="close no face"):
        bpy.ops.linelift.update_solid()
    assert len(solid.data.polygons) == 6 and len(insight.current().problems[0].places) == 2
    bpy.data.objects.remove(sketch)
    with pytest.raises(RuntimeError, match="is gone"):
        bpy.ops.linelift.update_solid()


def test_each_solid_of_a_page_updates_from_its_own_lines():
    _, first = solid_from(lines_of(BOX) + [np.add(line, (6, 0)) for line in lines_of(shapes.l_block().seen_from())])
    for solid in [obj for obj in bpy.data.objects if obj.type == "MESH"]:
        before = scenes.world_points(solid)
        scenes.select(solid)
        bpy.ops.linelift.update_solid()
        assert scenes.world_points(solid) == pytest.approx(before, abs=1e-5)
    assert len(bpy.data.meshes) == 2 and first.linelift.sketch.name == "Sketch"


def test_stepping_through_readings():
    _, solid = solid_from(lines_of(POCKETED))
    first = scenes.world_points(solid)
    bpy.ops.linelift.update_solid(step=1)
    assert solid.linelift.settings.reading == 2
    assert np.linalg.norm(scenes.world_points(solid)[:, None] - first, axis=2).min(axis=1).max() > 1e-3
    bpy.ops.linelift.update_solid(step=-1)
    assert scenes.world_points(solid) == pytest.approx(first, abs=1e-5)


def test_flip_stand_up_and_real_size():
    _, solid = solid_from(lines_of(BOX))
    nearest = scenes.world_points(solid)[:, 1].argmin()
    bpy.ops.linelift.update_solid(flip=True)
    assert scenes.world_points(solid)[:, 1].argmax() == nearest
    solid.linelift.settings.size = 0.5
    bpy.ops.linelift.update_solid(placement="upright")
    assert solid.rotation_euler[:] == (0, 0, 0) and np.ptp(scenes.world_points(solid), axis=0).max() == pytest.approx(
        0.5
    )


def test_preview_shows_a_ghost_and_ignored_strokes_without_changing_the_file():
    scenes.grease_pencil([*lines_of(BOX), np.array([(3, 3), (3.3, 3.1)])])
    bpy.context.scene.linelift.preview = True
    bpy.context.view_layer.update()
    before = scenes.census()
    assert bpy.app.timers.is_registered(preview.tick)
    drafted = False
    for _ in range(3000):
        if len(insight.current().ghost) and not preview.is_busy():
            break
        preview.tick()
        drafted |= len(insight.current().ghost) > 0 and preview.is_busy()
        time.sleep(0.02)
    shown = insight.current()
    assert drafted
    assert (len(shown.ghost), len(shown.junctions), len(dict(shown.set_aside)["stray-marks"])) == (12, 8, 1)
    assert scenes.census() == before
    bpy.context.scene.linelift.preview = False
    assert preview.tick() is None and not len(insight.current().ghost)


def preview_until(condition):
    scenes.grease_pencil(lines_of(BOX))
    bpy.context.scene.linelift.preview = True
    bpy.context.view_layer.update()
    for _ in range(6000):
        preview.tick()
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("the preview never got so far")


@pytest.mark.parametrize("full_solve", ["under way", "finished", "shown"])
def test_the_button_takes_the_previews_solve(full_solve, monkeypatch):
    # The full solve starts as the draft's ghost appears.
    preview_until(lambda: len(insight.current().ghost) and preview.is_busy() == (full_solve != "shown"))
    while full_solve == "finished" and not running.worker.finished():
        time.sleep(0.02)
    started = []
    monkeypatch.setattr(running.worker, "start", started.append)
    button = Button(colours=True)  # as the sidebar has it
    assert not started and button.wait() == {"FINISHED"}
    assert scenes.solid_volume(bpy.context.active_object) == pytest.approx(BOX.volume, rel=1e-4)


@pytest.mark.parametrize("difference", ["a draft", "a setting", "a stroke", "an interruption"])
def test_the_button_solves_what_the_preview_does_not(difference, monkeypatch):
    preview_until(lambda: difference == "a draft" or len(insight.current().ghost))
    if difference == "a stroke":
        scenes.add_strokes(scenes.first_drawing(bpy.context.active_object), [np.array([(3, 3), (3.3, 3.1)])])
    elif difference == "an interruption":
        running.interrupt()
    started = []
    monkeypatch.setattr(running.worker, "start", started.append)
    Button(colours=True, flip_depth=difference == "a setting")
    assert len(started) == 1


def test_a_new_stroke_interrupts_the_preview_but_keeps_its_process():
    sketch = scenes.grease_pencil(lines_of(BOX)[:7])
    bpy.context.scene.linelift.preview = True
    bpy.context.view_layer.update()
    preview.tick()
    process = running.worker.process
    scenes.add_strokes(scenes.first_drawing(sketch), lines_of(BOX)[7:])
    sketch.data.update_tag()
    bpy.context.view_layer.update()
    for _ in range(3000):
        preview.tick()
        if not preview.is_busy():
            break
        time.sleep(0.02)
    assert len(insight.current().ghost) == 12 and not insight.current().problems
    assert running.worker.process is process


def test_problems_outlast_changes_of_mode_but_not_of_the_lines():
    bpy.ops.linelift.new_sketch()
    sketch = bpy.context.active_object
    drawing = sketch.data.layers["Lines"].frames[0].drawing
    scenes.add_strokes(drawing, [shapes.ring(4)[[0, 1, 2, 3, 0]], np.array([(1, 0), (2, 1)])])
    assert bpy.ops.linelift.sketch_to_solid(kind="sheet") == {"FINISHED"}
    bpy.context.view_layer.update()
    assert insight.current().problems
    bpy.ops.linelift.edit_sketch()
    bpy.context.view_layer.update()
    assert insight.current().problems
    scenes.add_strokes(drawing, [np.array([(2, 1), (0, 1)])])
    sketch.data.update_tag()
    bpy.context.view_layer.update()
    assert not insight.current().problems


def test_disabling_leaves_nothing_behind():
    scenes.grease_pencil(lines_of(BOX))
    bpy.context.scene.linelift.preview = True
    bpy.context.view_layer.update()
    preview.tick()
    process = running.worker.process
    linelift.unregister()
    lists = [each for name in dir(bpy.app.handlers) if isinstance(each := getattr(bpy.app.handlers, name), list)]
    lists += [getattr(bpy.types, name)._dyn_ui_initialize() for name in menus.ENTRIES]
    left = [each for functions in lists for each in functions if each.__module__.startswith("linelift")]
    timer = bpy.app.timers.is_registered(preview.tick)
    linelift.register()
    assert (left, timer) == ([], False) and process.poll() is not None


def test_a_saved_solid_updates_after_reloading_and_opens_without_the_addon(tmp_path):
    solid_from(lines_of(BOX), tidy=2)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "box.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "box.blend"))
    assert bpy.ops.linelift.update_solid() == {"FINISHED"} and bpy.context.active_object.linelift.settings.tidy == 2
    program = "import bpy, sys; bpy.ops.wm.open_mainfile(filepath=sys.argv[1])\n"
    program += "print('FACES', len(bpy.context.object.data.polygons), flush=True)"
    run = subprocess.run(
        [sys.executable, "-c", program, tmp_path / "box.blend"], capture_output=True, text=True, check=False
    )
    assert "FACES 6" in run.stdout


def test_presets_are_settings_files(tmp_path, monkeypatch):
    monkeypatch.setattr(presets, "preset_folder", lambda: tmp_path)
    settings = bpy.context.scene.linelift
    settings.sketch.faces, settings.wire.join_crossings = "genetic", True
    bpy.ops.linelift.save_preset(name="Mine")
    assert read_preset(tmp_path / "Mine.json") == {"faces": "genetic", "join_crossings": True}
    bpy.ops.linelift.reset_settings()
    assert (settings.sketch.faces, settings.wire.join_crossings) == ("auto", False)
    bpy.ops.linelift.apply_preset(name="Mine")
    assert (settings.sketch.faces, settings.wire.faces, settings.wire.join_crossings) == ("genetic", "auto", True)
    with pytest.raises(RuntimeError, match="name that a file could have"):
        bpy.ops.linelift.save_preset(name="a/b")
