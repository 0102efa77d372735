import checks
import ezdxf
import hand
import numpy as np
import pytest
import shapes
from linelift.core import InputError, Settings
from linelift.core.cli.task import Task, solve_file
from linelift.core.formats import read_dxf


@pytest.fixture
def document():
    return ezdxf.new(setup=["linetypes"])


def solved(document, folder, **saving):
    document.saveas(folder / "part.dxf", **saving)
    return solve_file(Task(folder / "part.dxf", folder / "part.obj", Settings(), "view")).result


@pytest.mark.parametrize("encoding", ["asc", "bin"])
def test_wireframe_of_polylines_arcs_circles_and_blocks(document, encoding, tmp_path):
    outline = document.blocks.new("outline")
    outline.add_lwpolyline([(0, -1, 0), (3, -1, 1), (3, 1, 0), (0, 1, 0)], format="xyb", close=True)
    outline.add_circle((3, 0), 0.5)
    for height in (0, 2):
        document.modelspace().add_blockref("outline", (0, 0, height))
    for corner in [(0, -1), (3, -1), (3, 1), (0, 1)]:
        document.modelspace().add_polyline3d([(*corner, 0), (*corner, 2)])
    document.modelspace().add_text("Bracket")
    document.modelspace().add_line((3, 0, -1), (3, 0, 3), dxfattribs={"linetype": "CENTER"})
    document.layers.add("notes").off()
    document.modelspace().add_line((9, 9), (8, 8), dxfattribs={"layer": "notes"})
    result = solved(document, tmp_path, fmt=encoding)
    assert result.status == "ok"
    assert checks.solid_volume(result.readings[0]) == pytest.approx(2 * (6 + np.pi / 4), rel=2e-3)


def test_hidden_line_types_settle_the_front_of_a_drawing(document, tmp_path):
    box = shapes.box().seen_from(tilt=-25)
    document.layers.add("back", linetype="DASHED")
    for edge in box.edges:
        layer = "back" if box.points[:, 2].argmin() in edge else "0"
        document.modelspace().add_line(*box.points[edge, :2], dxfattribs={"layer": layer})
    assert hand.shape_error(solved(document, tmp_path).readings[0], box, reversible=False) < 1e-5


def test_spline_passes_through_its_ends(document, tmp_path):
    document.modelspace().add_spline([(0, 0, 0), (1, 1, 0), (2, 0, 1)])
    document.saveas(tmp_path / "a.dxf")
    (line,), _ = read_dxf(tmp_path / "a.dxf")
    assert len(line) > 10 and line[[0, -1]] == pytest.approx(np.array([(0, 0, 0), (2, 0, 1)]))


@pytest.mark.parametrize(("encoding", "ending"), [("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("cp1252", "  \n")])
def test_encoding_and_line_ends_change_nothing(document, encoding, ending, tmp_path):
    document.modelspace().add_line((1, 2), (3, 4), dxfattribs={"layer": "pièce"})
    document.saveas(path := tmp_path / "a.dxf")
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", ending).encode(encoding))
    assert read_dxf(path)[0][0].tolist() == [[1, 2, 0], [3, 4, 0]]


def test_blocks_that_multiply_are_refused(document, tmp_path):
    document.blocks.new("b0").add_line((0, 0), (1, 1))
    for level in range(30):
        block = document.blocks.new(f"b{level + 1}")
        block.add_blockref(f"b{level}", (0, 0))
        block.add_blockref(f"b{level}", (1, 0))
    document.modelspace().add_blockref("b30", (0, 0))
    assert "more than 200,000 entities" in solved(document, tmp_path).messages[0].text


@pytest.mark.parametrize("text", ["", "a picture", "0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n"])
def test_broken_files(text, tmp_path):
    (tmp_path / "a.dxf").write_text(text)
    with pytest.raises(InputError, match=r"not readable DXF|no visible lines"):
        read_dxf(tmp_path / "a.dxf")
