"""Binary glTF out. The format has y up, triangles, and a normal and a UV at each corner."""

import json
import struct
from typing import Any

import numpy as np

from ..geometry.loops import Loops
from ..geometry.triangulation import triangles_of
from ..meshing.objects import split_assemblies
from ..model import Floats, Reading
from .corners import corner_normals, corner_uvs
from .materials import materials_of

_FLOAT = 5126  # glTF's component type FLOAT
_LINES = 1  # glTF's primitive mode LINES
_TRIANGLES = 4  # glTF's primitive mode TRIANGLES
_VERTEX_DATA = 34962  # glTF's buffer target ARRAY_BUFFER
_MATT = {"metallicFactor": 0.0, "roughnessFactor": 0.5}


def _primitives(reading: Reading, arrays: list[Floats], materials: list[str]) -> list[dict[str, Any]]:
    """A reading's glTF primitives: its triangles of each material, and its lines. Their data is added to `arrays`."""
    primitives: list[dict[str, Any]] = []
    if reading.polygons:
        triangles, polygons = map(np.array, triangles_of(reading.vertices, reading.polygons))
        loops, count = Loops(reading.polygons), len(reading.vertices)
        keys = loops.owners * count + loops.vertices
        order = np.argsort(keys)
        corners = order[np.searchsorted(keys[order], (polygons[:, None] * count + triangles).ravel())]
        uvs = corner_uvs(reading) * [1, -1] + [0, 1]  # the format's v runs down
        values = reading.vertices[triangles.ravel()], corner_normals(reading)[corners], uvs[corners]
        own, numbers = materials_of(reading)
        for number in np.unique(numbers):
            attributes = {name: row for row, name in enumerate(("POSITION", "NORMAL", "TEXCOORD_0"), len(arrays))}
            material = materials.index(list(own)[number])
            primitives.append({"attributes": attributes, "mode": _TRIANGLES, "material": material})
            arrays += [each[(numbers[polygons] == number).repeat(3)] for each in values]
    if len(reading.loose_edges):
        primitives.append({"attributes": {"POSITION": len(arrays)}, "mode": _LINES})
        arrays.append(reading.vertices[reading.loose_edges.ravel()])
    return primitives


def format_glb(reading: Reading) -> bytes:
    """A reading as binary glTF. Faces without a colour get a plain material, since the default one is metal.

    An open surface shows from both sides. Each thing of a set is a node of its own.
    """
    arrays: list[Floats] = []
    materials = materials_of(reading)[0]
    things = split_assemblies(reading) if len(reading.up) else [reading]
    meshes = [_primitives(each, arrays, list(materials)) for each in things]
    names = [f"Thing {number + 1}" for number in range(len(meshes))] if len(meshes) > 1 else ["Solid"]
    arrays = [each.astype("<f4") for each in arrays]
    body, ends = b"".join(each.tobytes() for each in arrays), np.cumsum([each.nbytes for each in arrays]).tolist()
    document: dict[str, Any] = {
        "asset": {"version": "2.0", "generator": "Linelift"},
        "scene": 0,
        "scenes": [{"nodes": list(range(len(meshes)))}],
        "nodes": [{"name": name, "mesh": number} for number, name in enumerate(names)],
        "meshes": [{"primitives": each} for each in meshes],
        "materials": [
            {
                "name": name,
                "pbrMetallicRoughness": {"baseColorFactor": [*colour.tolist(), 1.0], **_MATT},
                "doubleSided": not reading.closed,
            }
            for name, colour in materials.items()
        ],
        "buffers": [{"byteLength": len(body)}],
        "bufferViews": [
            {"buffer": 0, "byteOffset": end - each.nbytes, "byteLength": each.nbytes, "target": _VERTEX_DATA}
            for each, end in zip(arrays, ends)
        ],
        "accessors": [
            {"bufferView": number, "componentType": _FLOAT, "type": f"VEC{each.shape[1]}", "count": len(each)}
            | {"min": each.min(axis=0).tolist(), "max": each.max(axis=0).tolist()}
            for number, each in enumerate(arrays)
        ],
    }
    head = json.dumps(document).encode()
    head += b" " * (-len(head) % 4)
    chunks = struct.pack("<I4s", len(head), b"JSON") + head + struct.pack("<I4s", len(body), b"BIN") + body
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
