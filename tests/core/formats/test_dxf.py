import checks
import ezdxf
import numpy as np
import pytest
from ezdxf.render import forms
from generators import hand, shapes
from linelift.core import InputError, Settings
from linelift.core.cli.task import Task, solve_file
from linelift.core.formats import read_dxf

BLOCK = shapes.l_block().seen_from()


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
    (line,) = read_dxf(tmp_path / "a.dxf").strokes
    assert len(line) > 10 and line[[0, -1]] == pytest.approx(np.array([(0, 0, 0), (2, 0, 1)]))


@pytest.mark.parametrize(("encoding", "ending"), [("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("cp1252", "  \n")])
def test_encoding_and_line_ends_change_nothing(document, encoding, ending, tmp_path):
    document.modelspace().add_line((1, 2), (3, 4), dxfattribs={"layer": "pièce"})
    document.saveas(path := tmp_path / "a.dxf")
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", ending).encode(encoding))
    assert read_dxf(path).strokes[0].tolist() == [[1, 2, 0], [3, 4, 0]]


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


def add_drawing(document, **attributes):
    for line in BLOCK.points[BLOCK.edges, :2]:
        document.modelspace().add_line(*line, dxfattribs=attributes)


@pytest.mark.parametrize(
    ("pattern", "hidden"), [([3, 0, -3], [True]), ([3, 2, -1], [True]), ([9, 6, -1, 1, -1], []), ([1, 1], [False])]
)
def test_a_line_types_pattern_says_what_it_is(document, pattern, hidden, tmp_path):
    document.linetypes.add("TRAIT", pattern)
    document.modelspace().add_line((0, 0), (1, 0))
    corners = [(0, 0, -1), (0, 2, 0), (3, 2, 0), (3, 0, 0)]
    document.modelspace().add_lwpolyline(corners, format="xyb", dxfattribs={"linetype": "TRAIT"})
    document.saveas(tmp_path / "a.dxf")
    found = read_dxf(tmp_path / "a.dxf")
    assert found.hidden[1:] == hidden
    assert all(
        np.linalg.norm(np.diff(each, axis=0), axis=1).sum() == pytest.approx(5 + np.pi, 0.01)
        for each in found.strokes[1:]
    )


@pytest.mark.parametrize("kind", ["render_3dfaces", "render_mesh", "render_polyface", "thickness"])
def test_faces_meshes_and_thickness(document, kind, tmp_path):
    if kind == "thickness":
        document.modelspace().add_lwpolyline([(0, 0), (1, 0), (1, 1), (0, 1)], close=True, dxfattribs={"thickness": 1})
    else:
        getattr(forms.cube(), kind)(document.modelspace())
    assert checks.solid_volume(solved(document, tmp_path).readings[0]) == pytest.approx(1)


def test_annotation_is_left_out_and_named(document, tmp_path):
    add_drawing(document)
    low = BLOCK.points[BLOCK.points[:, 1].argmin(), :2]
    dimension = document.modelspace().add_aligned_dim(low, np.add(low, (2, 0.3)), -1, override={"dimblk": "OPEN"})
    dimension.render()
    dimension.dimension.explode()
    document.modelspace().add_hatch()
    result = solved(document, tmp_path)
    assert result.status == "ok" and hand.shape_error(result.readings[0], BLOCK) < 1e-5
    assert all(each in result.messages[-1].text for each in ("HATCH (1)", "MTEXT (1)", "dimension line (3)"))


def test_one_line_off_the_plane_makes_no_wireframe(document, tmp_path):
    add_drawing(document)
    document.modelspace().add_line((9, 9, 0), (10, 9, 2))
    result = solved(document, tmp_path)
    assert hand.shape_error(result.readings[0], BLOCK) < 1e-5 and result.messages[-1].code == "off-plane"


def test_layers_can_be_chosen(document, tmp_path):
    add_drawing(document, layer="Part")
    document.modelspace().add_circle((0, 0), 1, dxfattribs={"layer": "Notes"})
    document.saveas(path := tmp_path / "a.dxf")
    assert len(read_dxf(path, ["PART"]).strokes) == len(BLOCK.edges)
    with pytest.raises(InputError, match=r"nothing on a layer named 'Prat'\. Its layers are: Notes, Part"):
        read_dxf(path, ["Prat"])


def test_an_oversized_file_is_refused_before_it_is_parsed(tmp_path):
    (tmp_path / "a.dxf").write_text("0\nSECTION\n2\nENTITIES\n" + "0\nLINE\n10\nno number\n" * 200_001)
    with pytest.raises(InputError, match="more than 200,000 entities"):
        read_dxf(tmp_path / "a.dxf")
