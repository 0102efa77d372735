"""Colours from an SVG's strokes and fills to the command's files."""

import json
import struct

import numpy as np
import pytest
from generators import pictures, props
from linelift.core.cli.command import main


@pytest.fixture
def drawing(tmp_path):
    """A block in black ink, with a red chimney."""
    rows = []
    for line in pictures.ruled(props.PROPS["factory"](), *pictures.view("orthographic")):
        colour = "#f00" if len(line) > 2 or line[:, 1].max() > 0.1 else "black"
        points = " ".join(f"{300 + 500 * x:.3f},{300 - 500 * y:.3f}" for x, y in line)
        rows.append(f'<polyline points="{points}" fill="none" stroke="{colour}"/>')
    path = tmp_path / "my factory.svg"
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 600">{"".join(rows)}</svg>')
    return path


def solve(drawing, kind, *flags):
    assert main(["solve", str(drawing), "--out", str(drawing.parent), "--format", kind, *flags]) == 0
    return drawing.with_suffix(f".{kind}").read_bytes()


def test_a_parts_strokes_colour_it_only_if_asked(drawing):
    assert json.loads(solve(drawing, "json"))["face_colours"] == []
    result = json.loads(solve(drawing, "json", "--colours"))
    assert sorted(map(str, result["face_colours"])) == ["None"] * 6 + ["[1.0, 0.0, 0.0]"] * 2
    chimney = next(part for part in result["parts"] if part["kind"] == "turned")
    assert chimney["centre"][2] + chimney["sizes"][2] / 2 == pytest.approx(np.array(result["vertices"])[:, 2].max())


def test_obj_gets_a_material_library(drawing):
    text = solve(drawing, "obj", "--colours").decode()
    assert "mtllib my_factory.mtl" in text and "usemtl Colour-FF0000" in text
    assert "newmtl Colour-FF0000\nKd 1.000000 0.000000 0.000000" in (drawing.parent / "my_factory.mtl").read_text()


def test_gltf_gets_a_primitive_for_each_colour(drawing):
    data = solve(drawing, "glb", "--colours")
    document = json.loads(data[20 : 20 + struct.unpack("<I", data[12:16])[0]])
    assert [each["material"] for each in document["meshes"][0]["primitives"]] == [0, 1]
    assert document["materials"][1]["pbrMetallicRoughness"]["baseColorFactor"] == [1, 0, 0, 1]
