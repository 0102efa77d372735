"""Normals, UVs and materials in the files that are written."""

import json
import struct

import checks
import numpy as np
import pytest
from linelift.core import Settings, solve_wireframe
from linelift.core.formats import format_glb, format_obj

SIDES = 32
SLOPE = 0.1  # so slight that the shoulder bends less than two neighbouring sides do


def cone_on_a_cylinder():
    angles = np.linspace(0, 2 * np.pi, SIDES, endpoint=False)
    rims = [
        np.c_[r * np.cos(angles), r * np.sin(angles), np.full(SIDES, z)] for r, z in ((1, 0), (1, 2), (1 - SLOPE, 3))
    ]
    edges = [(rim * SIDES + k, rim * SIDES + (k + 1) % SIDES) for rim in range(3) for k in range(SIDES)]
    return solve_wireframe(np.vstack(rims), [*edges, (0, SIDES), (SIDES, 2 * SIDES)]).readings[0]


def obj_polygons(reading):
    """For each, its corners' positions, UVs and normals."""
    rows = [row.split() for row in format_obj(reading).splitlines()]
    tables = [np.array([row[1:] for row in rows if row[0] == name], float) for name in ("v", "vt", "vn")]
    faces = (np.array([each.split("/") for each in row[1:]], int) - 1 for row in rows if row[0] == "f")
    return [[table[column] for table, column in zip(tables, face.T)] for face in faces]


def glb_parts(reading):
    data = format_glb(reading)
    (size,) = struct.unpack_from("<I", data, 12)
    return json.loads(data[20 : 20 + size]), data[28 + size :]


def glb_polygons(reading):
    document, body = glb_parts(reading)
    attributes = document["meshes"][0]["primitives"][0]["attributes"]
    arrays = []
    for name in ("POSITION", "TEXCOORD_0", "NORMAL"):
        accessor = document["accessors"][attributes[name]]
        width, view = int(accessor["type"][3]), document["bufferViews"][accessor["bufferView"]]
        arrays.append(np.frombuffer(body, "<f4", accessor["count"] * width, view["byteOffset"]).reshape(-1, 3, width))
    return zip(arrays[0], arrays[1] * [1, -1] + [0, 1], arrays[2])


@pytest.mark.parametrize("polygons", [obj_polygons, glb_polygons])
def test_a_shoulder_stays_sharp_and_uvs_have_one_scale(polygons):
    scales = []
    for corners, uvs, normals in polygons(cone_on_a_cylinder()):
        low, high = corners[:, 2].min(), corners[:, 2].max()
        wanted = np.c_[corners[:, :2] / np.hypot(*corners[:, :2].T)[:, None], np.full(len(corners), SLOPE * (high > 2))]
        wanted = np.tile([0, 0, 1 if low else -1], (len(corners), 1)) if low == high else wanted
        assert normals == pytest.approx(wanted / np.linalg.norm(wanted, axis=1)[:, None], abs=0.035)
        assert uvs.min() >= 0 and uvs.max() <= 1
        scales.append(
            checks.area_vector(np.pad(uvs, ((0, 0), (0, 1))))[2] / np.linalg.norm(checks.area_vector(corners))
        )
    assert min(scales) > 0.99 * max(scales) > 0


def test_the_material_is_plain_and_two_sided_only_for_a_sheet():
    square = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
    sheet = solve_wireframe(square, checks.ring(range(4)), Settings(kind="sheet")).readings[0]
    for reading in (sheet, cone_on_a_cylinder()):
        document, _ = glb_parts(reading)
        material = document["materials"][document["meshes"][0]["primitives"][0]["material"]]
        assert material["doubleSided"] == (reading is sheet)
        assert material["pbrMetallicRoughness"]["metallicFactor"] == 0
