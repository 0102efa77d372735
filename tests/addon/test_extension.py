"""The built zips: Blender's validator, and an installed copy in a Blender with its oldest NumPy and no SciPy."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile
from email import message_from_bytes
from functools import cache
from pathlib import Path

import bpy
import pytest
from build_extension import ROOT, TARGETS, build, fetch_wheel
from generators import shapes
from linelift.core import __version__
from packaging.requirements import Requirement


@pytest.fixture(scope="session")
def zip_for(tmp_path_factory):
    """Each zip is built once. CI builds them beforehand, for both Pythons."""
    if built := os.environ.get("LINELIFT_ZIPS"):
        return lambda name: next(Path(built).glob(f"*-{name}.zip"))
    folder = tmp_path_factory.mktemp("zips")
    return cache(lambda name: build(name, folder))


@pytest.mark.parametrize("name", TARGETS)
def test_zip_passes_blenders_validator(name, zip_for):
    archive = zip_for(name)
    validator = next(Path(bpy.utils.resource_path("LOCAL")).rglob("blender_ext.py"))
    run = subprocess.run([sys.executable, validator, "validate", archive], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert archive.name == f"linelift-{project['version']}-{name}.zip"
    assert project["version"] == __version__


@pytest.mark.parametrize(
    ("name", "oldest_blender", "oldest_numpy"),
    [
        *[
            (name, "4.3.0", {"cp311": "1.24.3", "cp313": "2.2.4"})
            for name in ("linux-x64", "windows-x64", "macos-arm64", "macos-x64")
        ],
        ("windows-arm64", "4.5.0", {"cp311": "1.26.4", "cp313": "2.2.4"}),
        ("linux-x64-distro", "4.3.0", {"cp312": "1.26.4", "cp313": "2.2.4", "cp314": "2.3.2"}),
    ],
)
def test_each_wheel_accepts_the_oldest_numpy_of_its_python(name, oldest_blender, oldest_numpy, zip_for):
    with zipfile.ZipFile(zip_for(name)) as contents:
        manifest = tomllib.loads(contents.read("blender_manifest.toml").decode())
        assert (manifest["blender_version_min"], list(manifest["permissions"])) == (oldest_blender, ["files"])
        assert manifest["platforms"] == [name.removesuffix("-distro")]
        wanted = [(package, python) for python in oldest_numpy for package in ("scipy", "manifold3d")]
        # The renderer has a stable ABI, so one wheel serves every Python, and it needs no NumPy.
        found = [tuple(Path(path).name.split("-")[:3:2]) for path in manifest["wheels"]]
        assert found == [*wanted, ("resvg_py", "cp310")]
        for path, (_, python) in zip(manifest["wheels"], wanted):
            with zipfile.ZipFile(contents.open(path.removeprefix("./"))) as wheel:
                metadata = wheel.read(next(each for each in wheel.namelist() if each.endswith("-info/METADATA")))
            needs = map(Requirement, message_from_bytes(metadata).get_all("Requires-Dist"))
            assert oldest_numpy[python] in next(each for each in needs if each.name == "numpy").specifier


@pytest.mark.skipif(sys.platform != "linux", reason="it installs the Linux zip")
def test_installed_copy_runs_all_three_tools_under_the_oldest_numpy(tmp_path, zip_for):
    target, python = TARGETS["linux-x64"], "{}.{}".format(*sys.version_info)
    (runtime,) = [each for each in target.runtimes if each.python == python]
    bare, home = tmp_path / "bare", tmp_path / "blender"
    home.mkdir()
    # A Python of its own, so that the worker, too, can find SciPy only where Blender put it.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", bare], check=True)
    packages = bare / "lib" / f"python{python}" / "site-packages"
    with zipfile.ZipFile(fetch_wheel("numpy", runtime.numpy, python, target.wheel_tag)) as wheel:
        wheel.extractall(packages)
    for entry in Path(sys.modules["numpy"].__file__).parent.parent.iterdir():
        if not any(word in entry.name for word in ("numpy", "scipy", "manifold3d", "linelift")):
            (packages / entry.name).symlink_to(entry)
    block = shapes.l_block().seen_from()
    lines = json.dumps([block.points.tolist(), block.edges.tolist()])
    run = subprocess.run(
        [bare / "bin" / "python", "-I", Path(__file__).with_name("installed_copy.py"), zip_for("linux-x64"), lines],
        env=os.environ | {"BLENDER_USER_RESOURCES": str(home)},
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert "OUTCOME" in run.stdout, run.stdout + run.stderr
    outcome = json.loads(run.stdout.partition("OUTCOME")[2].splitlines()[0])
    assert outcome["versions"] == [runtime.numpy, runtime.scipy]
    assert all(Path(file).is_relative_to(home) for file in outcome["files"])
    assert outcome["block"] == [8, 8, 8]
    assert outcome["closed"] == dict.fromkeys(["house", "steps", "table", "crank", "flipped", "cylinder"], True)
    assert outcome["ghost"] > 0, outcome["problems"]
    assert len(outcome["drawn on"]) == len(outcome["refilled"]) == 4
    for kind, (added, is_kept) in outcome["drawn on"].items():
        assert is_kept and added == pytest.approx(0.448 - 0.12, abs=0.02), kind
    assert outcome["refilled"] == pytest.approx(dict.fromkeys(outcome["refilled"], 1), rel=1e-3)
