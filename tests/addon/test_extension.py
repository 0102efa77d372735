"""The built zips: Blender's validator, and an installed copy in a Blender that has no SciPy."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import bpy
import build_extension
import pytest
import shapes
from linelift.core import __version__

IN_BLENDER = """
import json, sys
sys.path[:] = json.loads(sys.argv[1])
import importlib.util
assert not importlib.util.find_spec("scipy") and not importlib.util.find_spec("linelift")
import bpy
bpy.ops.extensions.package_install_files(filepath=sys.argv[2], repo="user_default", enable_on_install=True)
assert "scipy" not in sys.modules, "enabling the add-on must not import SciPy"
points, edges = json.loads(sys.argv[3])
faces = []
sketch, wire = bpy.ops.linelift.sketch_to_solid, bpy.ops.linelift.wire_to_solid
for job, depth, method in ((sketch, 0, "auto"), (sketch, 0, "neural"), (wire, 1, "auto")):
    bpy.ops.object.select_all(action="DESELECT")
    bpy.ops.object.add(type="MESH")
    bpy.context.object.data.from_pydata([(x, y, z * depth) for x, y, z in points], edges, [])
    job(faces=method)
    faces.append(len(bpy.context.object.data.polygons))
files = [sys.modules[name].__file__ for name in ("scipy", "bl_ext.user_default.linelift.core")]
print("OUTCOME", json.dumps([faces, files]), flush=True)
"""


@pytest.mark.parametrize("platform", build_extension.WHEEL_TAGS)
def test_zip_passes_blenders_validator(platform, tmp_path):
    archive = build_extension.build(platform, tmp_path)
    validator = next(Path(bpy.utils.resource_path("LOCAL")).rglob("blender_ext.py"))
    run = subprocess.run([sys.executable, validator, "validate", archive], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    project = tomllib.loads((build_extension.ROOT / "pyproject.toml").read_text())["project"]
    assert archive.name == f"linelift-{project['version']}-{platform}.zip"
    assert project["version"] == __version__
    with zipfile.ZipFile(archive) as contents:
        assert [name.split("-")[2] for name in contents.namelist() if name.endswith(".whl")] == ["cp311", "cp313"]
    archive.unlink()


@pytest.mark.skipif(sys.platform != "linux", reason="it installs the Linux zip")
def test_installed_copy_runs_both_jobs_with_its_own_scipy(tmp_path):
    packages, bare = Path(sys.modules["numpy"].__file__).parent.parent, tmp_path / "packages"
    bare.mkdir()
    for entry in packages.iterdir():
        if not any(word in entry.name for word in ("scipy", "linelift")):
            (bare / entry.name).symlink_to(entry)
    standard = [entry for entry in sys.path if entry.startswith(sys.base_prefix) and "site-packages" not in entry]
    block = shapes.l_block().seen_from()
    arguments = [
        json.dumps([*standard, str(bare)]),
        build_extension.build("linux-x64", tmp_path),
        json.dumps([block.points.tolist(), block.edges.tolist()]),
    ]
    home = tmp_path / "blender"
    home.mkdir()
    run = subprocess.run(
        [sys.executable, "-I", "-S", "-c", IN_BLENDER, *arguments],
        env=os.environ | {"BLENDER_USER_RESOURCES": str(home)},
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert "OUTCOME" in run.stdout, run.stdout + run.stderr
    faces, files = json.loads(run.stdout.partition("OUTCOME")[2].splitlines()[0])
    assert faces == [8, 8, 8]
    assert all(Path(file).is_relative_to(home) for file in files)
