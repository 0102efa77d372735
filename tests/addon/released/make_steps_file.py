"""How 2efe47d.blend was made. Run it under bpy 4.5, with the `linelift` of that commit and its scripts/ and tests/
first on the path. Each scene holds one case."""

import sys

import bpy
import linelift
import numpy as np
import scenes
from generators import pictures, props
from mathutils import Vector

EYE = Vector((6, -8, 6))
BOX = [
    [(0.2, -1, 1.6), (1, -1, 1.6), (1, 0, 1.6), (0.2, 0, 1.6), (0.2, -1, 1.6)],
    [(0.2, -1, 1.6), (0.2, -1, 1), (1, -1, 1), (1, 0, 1), (1, 0, 1.6)],
    [(1, -1, 1.6), (1, -1, 1)],
]
WINDOW = [[(0.2, -1, -0.1), (0.7, -1, -0.1), (0.7, -1, 0.5), (0.2, -1, 0.5), (0.2, -1, -0.1)]]
HOLE = [[(-0.7, -1, -0.6), (-0.3, -1, -0.6), (-0.3, -1, -0.1), (-0.7, -1, -0.1), (-0.7, -1, -0.6)]]


def steps():
    bpy.context.scene.name = "Steps"
    bpy.ops.object.camera_add(location=EYE, rotation=EYE.to_track_quat("Z", "Y").to_euler())
    bpy.context.scene.camera = bpy.context.object
    bpy.ops.mesh.primitive_cube_add()
    sketch = scenes.grease_pencil([])
    sketch.data.layers.active, sketch.linelift.target = sketch.data.layers[0], bpy.data.objects["Cube"]
    for lines, mode in ((BOX, "auto"), (WINDOW, "auto"), (HOLE, "cut")):
        scenes.add_strokes(sketch.data.layers.active.frames[0].drawing, [np.array(each, float) for each in lines])
        bpy.ops.linelift.draw_on_solid(mode=mode)


def convert(case, lines, **options):
    bpy.context.window.scene = bpy.data.scenes.new(case)
    scenes.grease_pencil(lines).name = case
    bpy.ops.linelift.sketch_to_solid(**options)
    return bpy.context.object


bpy.ops.wm.read_factory_settings(use_empty=True)
linelift.register()
steps()
stack = pictures.ruled(props.block(3, 2, 0, 1) + props.block(1.2, 1, 1, 2.2), *pictures.view("orthographic"))
convert("Parts", stack, parts="separate").children[0].name = "Crate"
convert("Resized", stack, placement="upright").linelift.real_size = 0.7
assert not hasattr(bpy.context.object.linelift, "attribute_fingerprint"), "this is a later commit"
for scene in bpy.data.scenes:
    scene.render.filepath = "//"
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[1], compress=True)
