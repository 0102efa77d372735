"""Give an object a new mesh, and carry over what any mesh can take: Shade Smooth and the materials of its faces."""

from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ..core.model import Floats, Reading
from . import memory
from .arrays import read
from .new_objects import fill_mesh


def rebuild_mesh(obj: Any, reading: Reading, to_local: Floats) -> None:
    smooth, slots = memory.was_shaded_smooth(obj), read(obj.data.polygons, "material_index", np.int32)
    old_faces = _face_keys(obj.data) if slots.any() else None
    if obj.data.users > 1:
        obj.data = obj.data.copy()
    fill_mesh(obj.data, reading, to_local)
    memory.take_fingerprints(obj)
    if smooth:
        obj.data.shade_smooth()
    if old_faces is not None and obj.data.polygons:
        obj.data.polygons.foreach_set("material_index", slots[cKDTree(old_faces).query(_face_keys(obj.data))[1]])


def _face_keys(mesh: Any) -> Floats:
    """(p, 6): each polygon's normal, and its centre within the box round the mesh. Like faces have near keys."""
    points, centres = read(mesh.vertices, "co", width=3), read(mesh.polygons, "center", width=3)
    sides = np.ptp(points, axis=0)
    places = (centres - points.min(axis=0)) / sides.clip(0.01 * sides.max() or 1)
    return np.hstack([read(mesh.polygons, "normal", width=3), places])
