"""Blender's collections as NumPy arrays."""

from typing import Any

import numpy as np

from ...core.model import Floats, Ints


def read(collection: Any, field: str, dtype: Any = np.float32, width: int = 1) -> Floats:
    """A field of every item of a Blender collection: (n,), or (n, width) if that is above 1."""
    values = np.empty(len(collection) * width, dtype)
    collection.foreach_get(field, values)
    return values.reshape(-1, width) if width > 1 else values


def attribute(owner: Any, name: str, count: int, default: Any, dtype: Any) -> Floats:
    """(count,): the values of an attribute, or the default where the owner has none of that name."""
    found = owner.attributes.get(name)
    return np.full(count, default, dtype) if found is None else read(found.data, "value", dtype)


def mesh_arrays(mesh: Any) -> tuple[Floats, Ints]:
    """A mesh's points (n, 3) and edges (m, 2). Attributes are used where possible: they read much faster."""
    if mesh.is_editmode or not mesh.edges:
        return read(mesh.vertices, "co", width=3), read(mesh.edges, "vertices", np.int32, 2)
    points, edges = (mesh.attributes[name].data for name in ("position", ".edge_verts"))
    return read(points, "vector", width=3), read(edges, "value", np.int32, 2)
