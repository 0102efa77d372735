"""Binary glTF out. The format has y up, triangles, and a normal and a UV at each corner."""

import json
import struct
from typing import Any

import numpy as np

from ..geometry.loops import Loops
from ..geometry.triangulation import triangles_of
from ..model import Reading
from .corners import corner_normals, corner_uvs

_FLOAT, _LINES, _TRIANGLES, _VERTEX_DATA = 5126, 1, 4, 34962
_PLAIN = {"baseColorFactor": [0.8, 0.8, 0.8, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.5}


def format_glb(reading: Reading) -> bytes:
    """With a plain material, since the default one is metal. An open surface shows from both sides."""
    arrays, primitives = [], []
    if reading.polygons:
        triangles, polygons = map(np.array, triangles_of(reading.vertices, reading.polygons))
        loops, count = Loops(reading.polygons), len(reading.vertices)
        keys = loops.owners * count + loops.vertices
        order = np.argsort(keys)
        corners = order[np.searchsorted(keys[order], (polygons[:, None] * count + triangles).ravel())]
        uvs = corner_uvs(reading) * [1, -1] + [0, 1]  # the format's v runs down
        arrays += [reading.vertices[triangles.ravel()], corner_normals(reading)[corners], uvs[corners]]
        primitives.append(
            {"attributes": {"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2}, "mode": _TRIANGLES, "material": 0}
        )
    if len(reading.loose_edges):
        primitives.append({"attributes": {"POSITION": len(arrays)}, "mode": _LINES})
        arrays.append(reading.vertices[reading.loose_edges.ravel()])
    arrays = [each.astype("<f4") for each in arrays]
    body, ends = b"".join(each.tobytes() for each in arrays), np.cumsum([each.nbytes for each in arrays]).tolist()
    document: dict[str, Any] = {
        "asset": {"version": "2.0", "generator": "Linelift"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": "Solid", "mesh": 0}],
        "meshes": [{"primitives": primitives}],
        "materials": [{"name": "Solid", "pbrMetallicRoughness": _PLAIN, "doubleSided": not reading.closed}],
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
