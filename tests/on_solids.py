"""Draw parts on a mesh that is 2 across, as a camera sees them."""

import bpy
import numpy as np
import scenes
from mathutils import Vector

EYE = Vector((6, -8, 6))


def add_camera(kind="PERSP"):
    bpy.ops.object.camera_add(location=EYE, rotation=EYE.to_track_quat("Z", "Y").to_euler())
    bpy.context.scene.camera = bpy.context.object
    bpy.context.object.data.type = kind


def box_lines(low, high):
    """What shows of a box from the eye."""
    (x, y, z), (a, b, c) = low, high
    top = [(x, y, c), (a, y, c), (a, b, c), (x, b, c), (x, y, c)]
    sides = [(x, y, c), (x, y, z), (a, y, z), (a, b, z), (a, b, c)]
    return [np.array(each, float) for each in (top, sides, [(a, y, c), (a, y, z)])]


def on_the_front(outline):
    return [np.insert(np.array(outline, float), 1, -1, axis=1)]


SQUARE = on_the_front([(0.2, -0.1), (0.7, -0.1), (0.7, 0.5), (0.2, 0.5), (0.2, -0.1)])


def draw(lines, **options):
    sketch = scenes.grease_pencil(lines)
    assert bpy.ops.linelift.draw_on_solid(**options) == {"FINISHED"}
    return sketch


def apply(target):
    scenes.select(target)
    assert bpy.ops.linelift.apply_steps() == {"FINISHED"}
