"""Give an object a new mesh, and carry over what any mesh can take: Shade Smooth and the materials of its faces."""

from typing import Any

import numpy as np

from ...core.meshing.likeness import like_polygons
from ...core.model import Floats, Loop, Reading
from ..blender.arrays import read
from ..state import memory
from .colours import colour_mesh
from .new_objects import fill_mesh


def rebuild_mesh(obj: Any, reading: Reading, to_local: Floats) -> None:
    smooth, slots = memory.was_shaded_smooth(obj), read(obj.data.polygons, "material_index", np.int32)
    old = _polygons(obj.data) if slots.any() else None
    if obj.data.users > 1:
        obj.data = obj.data.copy()
    reading = fill_mesh(obj.data, reading, to_local)
    memory.take_fingerprints(obj)
    if smooth:
        obj.data.shade_smooth()
    if old and obj.data.polygons:
        obj.data.polygons.foreach_set("material_index", slots[like_polygons(*_polygons(obj.data), *old)])
    colour_mesh(obj.data, reading)


def _polygons(mesh: Any) -> tuple[Floats, list[Loop]]:
    return read(mesh.vertices, "co", width=3), [each.vertices[:] for each in mesh.polygons]
