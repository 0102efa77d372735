"""Blender's collections as NumPy arrays."""

from typing import Any

import numpy as np

from ..core.model import Floats


def read(collection: Any, field: str, dtype: Any = np.float32, width: int = 1) -> Floats:
    values = np.empty(len(collection) * width, dtype)
    collection.foreach_get(field, values)
    return values.reshape(-1, width) if width > 1 else values


def transformed(matrix: Any, points: Floats) -> Floats:
    """In double precision."""
    rows = np.array(matrix, dtype=float)
    return points @ rows[:3, :3].T + rows[:3, 3]
