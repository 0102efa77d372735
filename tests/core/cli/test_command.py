import json
from pathlib import Path

import checks
import numpy as np
import pytest
import shapes
from line_files import write_obj
from linelift.core.cli import main
from linelift.core.formats import parse_obj

BLOCK = shapes.l_block().seen_from()
EXAMPLES = Path(__file__).parents[3] / "examples"


def write_lines(path, points):
    return write_obj(path, shapes.Shape(points, BLOCK.edges, 0))


def solve(*arguments):
    return main(["solve", *map(str, arguments)])


def test_wireframe_stays_where_it_is(tmp_path):
    assert solve(write_lines(tmp_path / "a.obj", BLOCK.points), "--out", tmp_path, "--format", "json") == 0
    result = json.loads((tmp_path / "a.json").read_text())
    assert (result["format_version"], result["status"], result["alternatives"]) == (1, "ok", [])
    assert result["vertices"] == BLOCK.points.tolist() and result["seconds"] > 0
    assert checks.is_closed(result["polygons"])
    assert [face["surface"] for face in result["faces"]] == ["plane"] * 8


def test_drawing_stands_upright_by_default_or_lies_over_its_lines(tmp_path):
    source = write_lines(tmp_path / "a.obj", BLOCK.points * [1, 1, 0])
    solve(source, "--out", tmp_path / "up")
    solve(source, "--out", tmp_path / "view", "--placement", "view")
    upright, view = (parse_obj((tmp_path / name / "a.obj").read_text())[0] for name in ("up", "view"))
    assert np.ptp(upright, axis=0) == pytest.approx([3, 1.5, 2.2]) and upright[:, 2].min() == pytest.approx(0, abs=1e-9)
    assert view - [0, 0, view[:, 2].mean()] == pytest.approx(BLOCK.points, abs=1e-6)


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.*")), ids=lambda path: path.name)
def test_bundled_examples_give_solids(example, tmp_path):
    assert solve(example, "--out", tmp_path, "--format", "json") == 0
    result = json.loads((tmp_path / f"{example.stem}.json").read_text())
    assert result["status"] == "ok" and checks.is_closed(result["polygons"])


def test_a_bad_file_costs_only_that_file(tmp_path, capsys):
    (tmp_path / "bad.obj").write_text("v 0 0 0\nl 1 7\n")
    files = tmp_path / "bad.obj", tmp_path / "absent.svg", write_lines(tmp_path / "good.obj", BLOCK.points)
    assert solve(*files, "--out", tmp_path / "out", "--format", "json") == 1
    statuses = {path.stem: json.loads(path.read_text())["status"] for path in (tmp_path / "out").iterdir()}
    assert statuses == {"bad": "failed", "absent": "failed", "good": "ok"}
    assert "bad.obj: error: line 2: there is no vertex 7" in capsys.readouterr().err


def test_no_input_or_output_is_overwritten(tmp_path):
    one, other = (write_lines(tmp_path / folder / "part.obj", BLOCK.points) for folder in "ab")
    before = one.read_text()
    assert solve(one, other, "--out", tmp_path / "a") == 0
    assert one.read_text() == before
    assert len(list((tmp_path / "a").iterdir())) == 3


def test_bad_flag_value_is_explained(tmp_path, capsys):
    assert solve("a.obj", "--out", tmp_path, "--tidy", "9") == 2
    assert "tidy must be a number from 0 to 3" in capsys.readouterr().err
