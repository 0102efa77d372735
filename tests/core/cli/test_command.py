import gzip
import json
from pathlib import Path

import checks
import numpy as np
import pytest
from generators import shapes, studio
from generators.line_files import write_obj
from linelift.core.cli import main
from linelift.core.formats import parse_obj
from PIL import Image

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


def test_as_wireframe_fills_a_flat_net_flat(tmp_path):
    (tmp_path / "a.obj").write_text("v 0 0 0\nv 2 0 0\nv 0 2 0\nv 0.5 0.6 0\nl 1 2 3 1 4 2\nl 4 3\n")
    solve(tmp_path / "a.obj", "--out", tmp_path, "--format", "json", "--as", "wireframe")
    result = json.loads((tmp_path / "a.json").read_text())
    assert len(result["polygons"]) == 3 and not np.array(result["vertices"])[:, 2].any()


def test_as_drawing_reads_lines_that_are_not_quite_flat(tmp_path):
    solve(write_lines(tmp_path / "a.obj", BLOCK.points * [1, 1, 0.01]), "--out", tmp_path / "out", "--as", "drawing")
    assert np.ptp(parse_obj((tmp_path / "out" / "a.obj").read_text())[0], axis=0) == pytest.approx([3, 1.5, 2.2])


def test_up_y_turns_the_solid_and_its_camera(tmp_path):
    solve(write_lines(tmp_path / "a.obj", BLOCK.points * [1, 1, 0]), "--out", tmp_path, "--format", "json", "--up", "y")
    result = json.loads((tmp_path / "a.json").read_text())
    vertices = np.array(result["vertices"])
    assert np.ptp(vertices, axis=0) == pytest.approx([3, 2.2, 1.5]) and checks.volume(vertices, result["polygons"]) > 0
    drawn = np.pad(vertices, ((0, 0), (0, 1)), constant_values=1) @ np.transpose(result["camera"]["matrix"])
    assert drawn[:, :2] == pytest.approx(BLOCK.points[:, :2], abs=1e-6)


def test_svgz_and_pictures_are_read(tmp_path):
    (tmp_path / "a.svgz").write_bytes(gzip.compress((EXAMPLES / "house.svg").read_bytes()))
    ink = studio.inked(list(BLOCK.points[BLOCK.edges, :2]), (600, 500), 2)[0]
    Image.fromarray(studio.photographed(ink)).save(tmp_path / "b.PNG")
    assert solve(tmp_path, "--out", tmp_path / "out", "--format", "json") == 0
    assert [len(json.loads((tmp_path / "out" / f"{stem}.json").read_text())["faces"]) for stem in "ab"] == [7, 8]


@pytest.mark.parametrize(("name", "advice"), [("a.pdf", "as SVG"), ("a.DWG", "as DXF"), ("a.heic", "as PNG")])
def test_an_unknown_format_gets_advice(name, advice, tmp_path, capsys):
    (tmp_path / name).write_text("?")
    assert solve(tmp_path / name, "--out", tmp_path) == 1 and advice in capsys.readouterr().err


@pytest.mark.parametrize("kind", ["obj", "json"])
def test_a_failed_rerun_is_no_success_when_resuming(kind, tmp_path):
    flags = [write_lines(tmp_path / "a.obj", BLOCK.points), "--out", tmp_path / "out", "--format", kind]
    assert solve(*flags) == 0
    (tmp_path / "a.obj").write_text("v 0 0 0\nv 1 0 0\nl 1 2\n")
    assert solve(*flags) == solve(*flags, "--skip-existing") == 1 and (tmp_path / "out" / f"a.{kind}").exists()
    write_lines(tmp_path / "a.obj", BLOCK.points)
    assert solve(*flags) == solve(*flags, "--skip-existing") == 0 and len(list((tmp_path / "out").iterdir())) == 1
