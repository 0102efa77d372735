"""The layout of the source."""

import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAYERS = ("blender", "state", "reading", "writing", "booleans", "jobs", "ui")  # each may import those before it


def test_pyproject_names_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT) for top in ("addon", "core") for path in (ROOT / top).rglob("*.py")}
    assert set(listed) == {"linelift", *(".".join(("linelift", *folder.parts)) for folder in folders)}


@pytest.mark.parametrize("package", LAYERS)
def test_the_addons_packages_import_one_way(package):
    trees = [ast.parse(path.read_text()) for path in (ROOT / "addon" / package).glob("*.py")]
    imports = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    siblings = {node.module.partition(".")[0] for node in imports if node.level == 2}
    assert trees and siblings <= set(LAYERS[: LAYERS.index(package)])
