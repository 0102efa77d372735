import json

import bpy
import pytest
import scenes
from generators import shapes
from generators.line_files import write_obj
from linelift.addon.jobs.command import main

BLOCK = shapes.l_block().seen_from()


@pytest.fixture
def blend(tmp_path):
    scenes.grease_pencil(list(BLOCK.points[BLOCK.edges][..., :2]))
    scenes.wire_mesh(shapes.box().moved((5, 0, 0)).points, shapes.box().edges)
    bpy.ops.mesh.primitive_cube_add()
    script = bpy.data.texts.new("greeting.py")
    script.write(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    script.use_module = True
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scene.blend"))
    return tmp_path / "scene.blend"


def solve(*arguments):
    return main(["solve", *map(str, arguments)])


def test_blend_in_and_out_keeps_the_input_and_runs_no_script(blend, tmp_path):
    before = blend.read_bytes()
    assert solve(blend, "--out", tmp_path, "--format", "blend") == 0
    assert blend.read_bytes() == before and not (tmp_path / "ran").exists()
    (result,) = tmp_path.glob("scene-*")
    bpy.ops.wm.open_mainfile(filepath=str(result), use_scripts=False)
    assert sorted(len(obj.data.polygons) for obj in bpy.data.objects if "Solid" in obj.name) == [6, 8]
    assert {"Sketch", "Wire", "Cube"} <= set(bpy.data.objects.keys())


def test_one_object_by_name(blend, tmp_path, capsys):
    assert solve(blend, "--out", tmp_path, "--format", "json", "--object", "Wire") == 0
    assert len(json.loads((tmp_path / "scene.json").read_text())["faces"]) == 6
    assert solve(blend, "--out", tmp_path, "--object", "Wyre") == 1
    assert "no object named 'Wyre'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("kind", "reader"), [("glb", "import_scene.gltf"), ("ply", "wm.ply_import"), ("stl", "wm.stl_import")]
)
def test_blender_reads_back_what_was_written(kind, reader, tmp_path):
    (tmp_path / "junk.blend").write_text("junk")
    assert (
        solve(tmp_path / "junk.blend", write_obj(tmp_path / "a.obj", BLOCK), "--out", tmp_path, "--format", kind) == 1
    )
    group, name = reader.split(".")
    getattr(getattr(bpy.ops, group), name)(filepath=str(tmp_path / f"a.{kind}"))
    (obj,) = bpy.data.objects
    assert scenes.checks.volume(scenes.world_points(obj), scenes.polygons(obj)) == pytest.approx(BLOCK.volume, rel=1e-5)
