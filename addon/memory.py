"""What a solid remembers, and whether its mesh or its place has been changed since."""

import hashlib
from typing import Any

import numpy as np

from .arrays import read


def is_solid(obj: Any) -> bool:
    return obj is not None and obj.type == "MESH" and obj.linelift.readings > 0


def fingerprint(obj: Any) -> str:
    obj.update_from_editmode()
    mesh = obj.data
    parts = [
        read(mesh.vertices, "co", width=3),
        read(mesh.loops, "vertex_index", np.int32),
        read(mesh.polygons, "material_index", np.int32),
    ]
    # Blender adds and drops its own attributes as the mesh goes in and out of Edit Mode.
    names = sorted(each.name for each in mesh.attributes if not each.name.startswith((".", "sharp_", "material_")))
    extras = names, len(mesh.edges), len(obj.vertex_groups), bool(mesh.shape_keys)
    return hashlib.sha256(b"".join(each.tobytes() for each in parts) + repr(extras).encode()).hexdigest()


def was_edited(obj: Any) -> bool:
    return fingerprint(obj) != obj.linelift.fingerprint


def was_moved(obj: Any) -> bool:
    return not np.allclose(np.ravel(obj.matrix_world), obj.linelift.placed, rtol=1e-5, atol=1e-5)
