"""The libraries as Blender's installer leaves them."""

import os
import subprocess
import sys
import time
from functools import partial
from importlib import import_module

import pytest
from linelift.core.libraries import import_failure
from linelift.core.workers import Worker, WorkerLost

# Windows' loader, in short: a module loads only if its DLL is beside it or in a folder that was added.
LOADER = "import os\nos.dll_folders = []\nos.add_dll_directory = os.dll_folders.append\n"
MANIFOLD = """import os, pathlib
if not any(pathlib.Path(each, "msvcp140-a4c2.dll").exists() for each in os.dll_folders):
    raise ImportError("DLL load failed while importing manifold3d")
"""


def lay_out(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def in_a_worker(work):
    worker = Worker()
    try:
        worker.start(work)
        while not worker.finished():
            time.sleep(0.02)
        return worker.outcome()
    finally:
        worker.stop()


def test_manifolds_dlls_are_found_where_blender_4_3_leaves_them(tmp_path, monkeypatch):
    dll = "manifold3d-4.0.0.data/platlib/msvcp140-a4c2.dll"
    lay_out(tmp_path, {"sitecustomize.py": LOADER, "manifold3d.py": MANIFOLD, dll: ""})
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    for code, loads in (("import manifold3d", False), ("import linelift.core, manifold3d", True)):
        assert (subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0) == loads
    monkeypatch.syspath_prepend(tmp_path)
    assert in_a_worker(partial(eval, "__import__('manifold3d').__file__")) == str(tmp_path / "manifold3d.py")


def break_scipy(folder, monkeypatch, version):
    broken = "raise ValueError('numpy.dtype size changed')"
    monkeypatch.syspath_prepend(lay_out(folder, {"scipy/__init__.py": broken, f"scipy-{version}.dist-info/RECORD": ""}))
    monkeypatch.delitem(sys.modules, "scipy", raising=False)


@pytest.mark.parametrize(
    ("version", "blamed", "spared"),
    [
        ("1.16.3", "'terrain' brought SciPy 1.16.3", "zip"),
        ("1.17.0", "Another extension or add-on brought SciPy 1.17.0", "zip"),
        ("1.15.3", "Install the zip", "brought"),
    ],
)
def test_a_scipy_that_does_not_load_is_traced_to_whoever_brought_it(tmp_path, monkeypatch, version, blamed, spared):
    wheels = ["user/linelift/wheels/scipy-1.15.3-cp311.whl", "blender_org/terrain/wheels/scipy-1.16.3-cp311.whl"]
    lay_out(tmp_path, dict.fromkeys(wheels, ""))
    break_scipy(tmp_path / ".local", monkeypatch, version)
    with pytest.raises(ValueError) as caught:
        import_module("scipy")
    text = import_failure(caught.value, tmp_path / "user/linelift")
    assert blamed in text and "numpy.dtype size changed" in text and spared not in text


def test_a_worker_names_the_library_that_does_not_load(tmp_path, monkeypatch):
    break_scipy(tmp_path, monkeypatch, "9.0.0")
    with pytest.raises(WorkerLost, match=r"SciPy.*numpy\.dtype size changed"):
        in_a_worker(partial(import_module, "scipy"))


def test_an_error_within_a_loaded_library_is_no_failure_to_import():
    with pytest.raises(ValueError) as caught:
        import_module("scipy.linalg").inv([1, 2])
    assert import_failure(caught.value) is None
