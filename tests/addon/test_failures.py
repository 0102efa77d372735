"""Whatever goes wrong, the scene is unchanged and the buttons come back."""

import os
import signal
import sys
import time

import bpy
import pytest
import scenes
from buttons import Button
from generators import shapes
from linelift import addon
from linelift.addon.jobs import preview, running, sketch_job, update_job
from linelift.addon.state import insight
from linelift.addon.writing import array_fill, mesh_fill, new_sketches
from linelift.core import libraries
from scenes import lines_of

BOX = shapes.box().seen_from()


def break_after(monkeypatch, owner, name, calls=1):
    """The function does its work, and at that call then fails."""
    real, made = getattr(owner, name), []

    def broken(*arguments):
        made.append(real(*arguments))
        if len(made) == calls:
            raise ZeroDivisionError("on purpose")
        return made[-1]

    monkeypatch.setattr(owner, name, broken)


def assert_fails_cleanly(operator, text="Linelift failed with ZeroDivisionError: on purpose", **options):
    before = scenes.census()
    with pytest.raises(RuntimeError, match=text) as raised:
        operator(**options)
    assert "Traceback" not in str(raised.value)
    assert scenes.census() == before and not running.status


@pytest.mark.parametrize("other", ["in another scene", "excluded", "hidden", "unselectable"])
@pytest.mark.parametrize("job", ["sketch", "wire"])
def test_the_solid_goes_where_it_can_be_seen(job, other):
    away, here = (bpy.data.collections.new(name) for name in ("Away", "Here"))
    scene = bpy.context.scene
    (bpy.data.scenes.new("Other") if other == "in another scene" else scene).collection.children.link(away)
    scene.collection.children.link(here)
    source = scenes.grease_pencil(lines_of(BOX) if job == "sketch" else list(BOX.points[BOX.edges]))
    for collection in (away, here):
        collection.objects.link(source)
    scene.collection.objects.unlink(source)
    away.hide_viewport, away.hide_select = other == "hidden", other == "unselectable"
    if other == "excluded":
        bpy.context.view_layer.layer_collection.children["Away"].exclude = True
    scenes.select(source)
    getattr(bpy.ops.linelift, f"{job}_to_solid")()
    (solid,) = bpy.context.selected_objects
    assert len(solid.data.polygons) == 6 and solid.users_collection == (here,)


@pytest.mark.parametrize(("name", "calls"), [("remember_mesh", 2), ("select_only", 1)])
def test_a_fault_while_adding_solids(name, calls, monkeypatch):
    scenes.grease_pencil(lines_of(BOX) + lines_of(BOX, (6, 0)))
    bpy.ops.object.mode_set(mode="PAINT_GREASE_PENCIL")
    break_after(monkeypatch, sketch_job, name, calls)
    assert_fails_cleanly(bpy.ops.linelift.sketch_to_solid)


@pytest.mark.parametrize("shared", [False, True])
def test_a_fault_while_updating(shared, monkeypatch):
    sketch = scenes.grease_pencil(lines_of(BOX))
    bpy.ops.linelift.sketch_to_solid()
    solid = bpy.context.active_object
    if shared:
        scenes.link("Twin", solid.data)
    scenes.select(solid)
    scenes.move_points(sketch, lambda points: 2 * points + 1)
    break_after(monkeypatch, update_job, "remember_origin")
    assert_fails_cleanly(bpy.ops.linelift.update_solid)
    assert bpy.ops.linelift.update_solid() == {"FINISHED"}


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_a_fault_while_filling_the_second_mesh(mode, monkeypatch):
    scenes.select(*[scenes.wire_mesh(BOX.points, BOX.edges) for _ in range(2)])
    bpy.ops.object.mode_set(mode=mode)
    if mode == "EDIT":
        bpy.ops.mesh.select_all(action="SELECT")
    break_after(monkeypatch, mesh_fill.MeshFill if mode == "EDIT" else array_fill.ArrayFill, "apply", 2)
    assert_fails_cleanly(bpy.ops.linelift.wire_to_solid)


@pytest.mark.parametrize("operator", ["new_sketch", "load_example"])
def test_a_fault_while_starting_a_sketch(operator, monkeypatch):
    bpy.ops.mesh.primitive_cube_add(enter_editmode=True)
    break_after(monkeypatch, new_sketches, "add_sketch")
    assert_fails_cleanly(getattr(bpy.ops.linelift, operator))


def link_from_a_library(folder, override):
    """Moves the scene's objects to a library, and links them in a collection. Returns them by name."""
    collection = bpy.data.collections.new("Set")
    for obj in bpy.context.scene.objects:
        collection.objects.link(obj)
    bpy.data.libraries.write(str(folder / "library.blend"), {collection})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(folder / "library.blend"), link=True) as (_, wanted):
        wanted.collections = ["Set"]
    (collection,) = wanted.collections
    if override:
        collection = collection.override_hierarchy_create(bpy.context.scene, bpy.context.view_layer)
        for obj in collection.objects:
            obj.override_library.is_system_override = False
            obj.data = obj.data.override_create()
    else:
        bpy.context.scene.collection.children.link(collection)
    return {obj.name: obj for obj in collection.objects}


@pytest.mark.parametrize("override", [False, True])
def test_a_sketch_from_a_library_converts_but_cannot_be_edited(override, tmp_path):
    scenes.grease_pencil(lines_of(BOX))
    scenes.select(link_from_a_library(tmp_path, override)["Sketch"])
    bpy.ops.linelift.sketch_to_solid()
    assert_fails_cleanly(bpy.ops.linelift.edit_sketch, "'Sketch' is from a library")
    scenes.reopen(tmp_path / "shot.blend")
    assert [len(solid.data.polygons) for solid in scenes.solids()] == [6]


@pytest.mark.parametrize("override", [False, True])
def test_faces_for_a_wire_from_a_library_are_there_after_reopening(override, tmp_path):
    scenes.wire_mesh(BOX.points, BOX.edges)
    scenes.select(link_from_a_library(tmp_path, override)["Wire"])
    bpy.ops.linelift.wire_to_solid()
    scenes.reopen(tmp_path / "shot.blend")
    assert scenes.solid_volume(bpy.context.active_object) == pytest.approx(BOX.volume)


def test_an_overridden_solid_is_not_updated_in_vain(tmp_path):
    scenes.grease_pencil(lines_of(BOX))
    bpy.ops.linelift.sketch_to_solid()
    scenes.select(link_from_a_library(tmp_path, override=True)["Sketch Solid"])
    assert_fails_cleanly(bpy.ops.linelift.update_solid, "would not be saved", flip=True)


SLOW = {"faces": "genetic", "population": 1000, "generations": 1000}


def slow_job_under_way():
    scenes.grease_pencil(lines_of(shapes.l_block().seen_from()))
    button = Button(**SLOW)
    assert button.wait(until=lambda: running.status) == {"RUNNING_MODAL"}
    return button


def test_the_buttons_come_back_after_a_fault(monkeypatch):
    scenes.grease_pencil(lines_of(BOX))
    break_after(monkeypatch, sketch_job, "select_only")
    button = Button()
    running.status[:] = ["Tidying, 70%", "Esc to stop"]
    assert button.wait() == {"CANCELLED"} and not running.status
    assert button.reports == [("ERROR", "Linelift failed with ZeroDivisionError: on purpose. Nothing was changed")]


def test_the_buttons_come_back_in_a_new_file():
    slow_job_under_way()
    bpy.ops.wm.read_homefile(use_empty=True)
    assert not running.status


def test_a_killed_worker_is_reported():
    button = slow_job_under_way()
    before = scenes.census()
    os.kill(running.worker.process.pid, signal.SIGTERM)
    assert button.wait() == {"CANCELLED"} and not running.status and scenes.census() == before
    assert button.reports[0][0] == "ERROR" and "ended early, with code" in button.reports[0][1]


def previewed():
    scenes.grease_pencil(lines_of(BOX))
    bpy.context.scene.linelift.preview = True
    bpy.context.view_layer.update()
    for _ in range(3000):
        if len(insight.current().ghost) or insight.current().problems:
            break
        assert preview.tick()
        time.sleep(0.02)
    return insight.current()


def test_a_worker_that_dies_is_reported_with_its_error(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise ImportError('this NumPy is broken')")
    monkeypatch.syspath_prepend(tmp_path)
    assert "ImportError: this NumPy is broken" in previewed().problems[0].text
    button = Button()
    assert button.wait() == {"CANCELLED"} and "ImportError: this NumPy is broken" in button.reports[0][1]


def test_the_worker_is_as_isolated_as_blenders_python(monkeypatch):
    assert "-I" in bpy.app.python_args
    monkeypatch.setenv("PYTHONIOENCODING", "unknown")  # it stops any Python that heeds the environment
    assert len(previewed().ghost) == 12


def test_a_blender_without_a_python_program(monkeypatch):
    """Nor is there a Blender program here. The window tour has one, and checks that it serves as the worker."""
    monkeypatch.setattr(sys, "executable", None)
    assert "no Python program" in previewed().problems[0].text
    assert bpy.ops.linelift.sketch_to_solid("INVOKE_DEFAULT") == {"FINISHED"}


def test_a_scipy_that_another_extension_brought_is_not_blamed_on_the_zip(tmp_path, monkeypatch, capsys):
    files = {
        "user/linelift/wheels/scipy-1.15.3-cp311.whl": "",
        "blender_org/terrain/wheels/scipy-1.16.3-cp311.whl": "",
        ".local/scipy-1.16.3.dist-info/RECORD": "",
        ".local/scipy/__init__.py": "raise ImportError('this NumPy is too old')",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path / ".local")
    monkeypatch.setattr(libraries.import_failure, "__defaults__", (tmp_path / "user/linelift",))
    for name in [each for each in sys.modules if each.startswith("scipy")]:
        monkeypatch.delitem(sys.modules, name)
    for name in ("addon.jobs.sketch_job", "addon.jobs.command", "core.world.identity"):
        monkeypatch.delitem(sys.modules, f"linelift.{name}", raising=False)
    for name in ("lines", "sketches", "grease_pencil", "splines"):
        monkeypatch.delitem(sys.modules, f"linelift.addon.reading.{name}", raising=False)
    scenes.grease_pencil(lines_of(BOX))
    blame = "'terrain' brought SciPy 1.16.3"
    assert_fails_cleanly(bpy.ops.linelift.sketch_to_solid, blame)
    assert addon._command(["solve"]) == 1 and blame in capsys.readouterr().err
