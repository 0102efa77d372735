"""Whether Blender's Bevel modifier can give a solid's sharp edges the width that is asked of it."""

from typing import Any

import bpy
import numpy as np
from linelift.addon.blender.arrays import read
from linelift.addon.writing.new_objects import add_object
from linelift.core import Reading, upright_pose

_SAME = 1e-3  # of the width


def takes_a_bevel(reading: Reading, share: float = 0.01) -> bool:
    """True if Clamp Overlap changes nothing about a default Bevel whose width is that share of the longest side."""
    solid = add_object(bpy.context, None, reading, upright_pose(reading), np.eye(4))
    bevel, shapes = solid.modifiers.new("Bevel", "BEVEL"), []
    bevel.width = share * np.ptp(read(solid.data.vertices, "co", width=3), axis=0).max()
    for bevel.use_clamp_overlap in (True, False):
        shapes.append(read(solid.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.vertices, "co", width=3))
    unclamped = shapes[0].shape == shapes[1].shape and np.abs(shapes[0] - shapes[1]).max() < _SAME * bevel.width
    data: Any = bpy.data
    data.batch_remove([solid, solid.data])
    return bool(unclamped)
