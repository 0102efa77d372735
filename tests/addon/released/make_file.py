"""How 0.1.0.blend was made. Run it under bpy 4.5, with the `linelift` of version 0.1.0 and its scripts/ and tests/
first on the path. Each scene holds one case."""

import sys

import bpy
import linelift
import numpy as np
import scenes
from generators import hand, shapes
from generators.round_parts import picture

BOX, BLOCK = (
    list(each.points[each.edges][..., :2]) for each in (shapes.box().seen_from(), shapes.l_block().seen_from())
)


def convert(case, lines, **options):
    bpy.context.window.scene = bpy.data.scenes.new(case)
    sketch = scenes.grease_pencil(lines)
    sketch.name = case
    if case == "Frames":
        drawing = sketch.data.layers[0].frames.new(10).drawing
        drawing.add_strokes([2] * len(BLOCK))
        scenes.set_attribute(drawing, "position", "FLOAT_VECTOR", "POINT", np.vstack(BLOCK) @ scenes.FRONT)
    bpy.ops.linelift.sketch_to_solid(**options)


bpy.ops.wm.read_factory_settings(use_empty=True)
linelift.register()
convert("Block", BLOCK, tidy=2)
convert("Upright", BLOCK, placement="upright", size=0.5)
convert("Frames", BOX)
convert("Page", BOX + [np.add(line, (6, 0)) for line in BLOCK])
convert("Twins", BOX + [np.add(line, (6, 0)) for line in BOX])
convert("Round", hand.traced(picture("block with a hole", with_hidden=False).lines))
assert not hasattr(bpy.context.object.linelift, "record"), "this is not version 0.1.0"
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[1], compress=True)
