"""Grease Pencil is read as Blender draws it: transparent and masked ink is no ink, and curves are Blender's own."""

from itertools import product

import bpy
import numpy as np
import pytest
import scenes
from generators import shapes
from linelift.addon.reading.grease_pencil import read_strokes
from scipy.spatial import cKDTree

BOX = shapes.box().seen_from()
LINE = np.array([(0.0, 0), (10, 0)])


def strokes_of(sketch):
    bpy.context.view_layer.update()
    return [each for each in read_strokes(sketch, sketch, 1) if "Lines" in each.names]


def spans(sketch):
    """From left to right, of each stroke."""
    return np.array([each.points[[0, -1], 0] for each in strokes_of(sketch)])


def add_material(sketch, layer, filled=False, **style):
    """For all of the layer's strokes."""
    if not sketch.data.materials:
        sketch.data.materials.append(None)
    material, drawing = bpy.data.materials.new("Paint"), layer.frames[0].drawing
    bpy.data.materials.create_gpencil_data(material)
    sketch.data.materials.append(material)
    count = len(drawing.strokes)
    scenes.set_attribute(drawing, "material_index", "INT", "CURVE", [len(sketch.data.materials) - 1] * count)
    if filled and bpy.app.version >= (5, 1):
        scenes.set_attribute(drawing, "fill_id", "INT", "CURVE", range(1, count + 1))
    elif filled:
        material.grease_pencil.show_fill = True
    for name, value in style.items():
        setattr(material.grease_pencil, name, value)


def add_patch(sketch, name, left, right, **style):
    corners = np.array([(left, -5), (right, -5), (right, 5), (left, 5)], float)
    add_material(sketch, layer := scenes.add_layer(sketch, [corners], name), filled=True, **style)
    return layer


def mask(sketch, layer, by, invert=False):
    sketch.data.layers.active, by.opacity = layer, 0
    bpy.ops.grease_pencil.layer_mask_add(name=by.name)
    layer.use_masks, layer.mask_layers[by.name].invert = True, invert


@pytest.mark.parametrize("how", ["layer", "points", "material", "mask", "holdout"])
def test_ink_that_does_not_show_gives_no_solid(how):
    sketch = scenes.grease_pencil(scenes.lines_of(BOX))
    layer = scenes.add_layer(sketch, scenes.lines_of(BOX, (8, 0)), "Draft")
    if how == "layer":
        layer.opacity = 0
    elif how == "points":
        scenes.set_attribute(layer.frames[0].drawing, "opacity", "FLOAT", "POINT", np.zeros(24))
    elif how == "material":
        add_material(sketch, layer, color=(0, 0, 0, 0))
    elif how == "mask":
        mask(sketch, layer, add_patch(sketch, "Mask", 20, 30))
    else:
        add_patch(sketch, "Eraser", 4, 12, use_fill_holdout=True, use_stroke_holdout=True)
    assert len(read_strokes(sketch, sketch, 1)) == 12
    bpy.ops.linelift.sketch_to_solid()
    (solid,) = scenes.solids()
    assert scenes.world_points(solid)[:, 0].max() < 4


def test_a_drawing_of_which_nothing_shows_says_why():
    sketch = scenes.grease_pencil([LINE])
    mask(sketch, sketch.data.layers[0], add_patch(sketch, "Mask", 20, 30))
    with pytest.raises(RuntimeError, match="'Sketch' is transparent or masked"):
        bpy.ops.linelift.sketch_to_solid()


@pytest.mark.parametrize(
    ("patches", "shown"),
    [
        ([(2, 5, False)], [(2, 5)]),
        ([(2, 5, True)], [(0, 2), (5, 10)]),
        ([(1, 2, False), (7, 12, False)], [(1, 2), (7, 10)]),
        ([(1, 9, False), (3, 4, True)], [(1, 3), (4, 9)]),
    ],
)
def test_masks_cut_strokes(patches, shown):
    sketch = scenes.grease_pencil([LINE])
    for number, (left, right, invert) in enumerate(patches):
        mask(sketch, sketch.data.layers["Lines"], add_patch(sketch, f"Mask {number}", left, right), invert)
    assert spans(sketch) == pytest.approx(np.array(shown), abs=0.06)


def test_a_thick_line_masks_by_its_width_unless_the_mask_is_off():
    sketch = scenes.grease_pencil([LINE])
    brush = scenes.add_layer(sketch, [np.array([(4.0, -5), (4, 5)]), np.array([(8.0, 0.8), (11, 3.8)])], "Mask")
    scenes.set_attribute(brush.frames[0].drawing, "radius", "FLOAT", "POINT", [1.0, 1.0, 0.7, 0.7])
    mask(sketch, layer := sketch.data.layers["Lines"], brush)
    assert spans(sketch) == pytest.approx(np.array([(3, 5)]), abs=0.06)
    for owner, name, off in ((brush, "hide", True), (layer.mask_layers[0], "hide", True), (layer, "use_masks", False)):
        setattr(owner, name, off)
        assert spans(sketch).tolist() == [[0, 10]]
        setattr(owner, name, not off)


def test_what_the_soft_eraser_has_cleared_is_gone():
    sketch = scenes.grease_pencil([np.linspace(*LINE, 11)])
    scenes.first_drawing(sketch).set_types(type=scenes.POLY)
    scenes.set_attribute(scenes.first_drawing(sketch), "opacity", "FLOAT", "POINT", [1, 1, 1, 0, 0, 0, 0, 1, 1, 1, 1])
    assert spans(sketch).tolist() == [[0, 2], [7, 10]]


def along(segments):
    return np.linspace(segments[:, 0], segments[:, 1], 200).reshape(-1, 3)


def blenders_own(sketch):
    """The segments (m, 2, 3) that Geometry Nodes make of the strokes."""
    probe = scenes.wire_mesh([], [])
    kinds = ("ObjectInfo", "GreasePencilToCurves", "RealizeInstances", "CurveToMesh")
    info, to_curves, *_ = scenes.add_nodes(probe, *(f"GeometryNode{each}" for each in kinds))
    info.inputs["Object"].default_value = sketch
    info.id_data.links.new(info.outputs["Geometry"], to_curves.inputs[0])
    mesh = probe.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    return np.array([each.co for each in mesh.vertices])[np.array(mesh.edge_keys)]


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize(
    ("kind", "count", "order", "mode"),
    [
        (scenes.CATMULL_ROM, 6, 4, 0),
        *product(["NURBS"], [6], [3, 4], range(4)),
        ("NURBS", 3, 4, 0),
        ("NURBS", 7, 4, 3),
    ],
)
def test_curves_are_blenders_own(kind, count, order, mode, cyclic):
    random = np.random.default_rng(count)
    sketch = scenes.grease_pencil([shapes.ring(count) * random.uniform(0.5, 1.5, (count, 1))])
    drawing = scenes.first_drawing(sketch)
    drawing.set_types(type=kind)
    scenes.set_attribute(drawing, "cyclic", "BOOLEAN", "CURVE", [cyclic])
    scenes.set_attribute(drawing, "resolution", "INT", "CURVE", [48])
    scenes.set_attribute(drawing, "nurbs_order", "INT8", "CURVE", [order])
    scenes.set_attribute(drawing, "knots_mode", "INT8", "CURVE", [mode])
    scenes.set_attribute(drawing, "nurbs_weight", "FLOAT", "POINT", random.uniform(0.7, 1.5, count))
    (stroke,), theirs = strokes_of(sketch), blenders_own(sketch)
    ours, theirs = along(np.stack([stroke.points[:-1], stroke.points[1:]], axis=1)), along(theirs)
    assert max(cKDTree(ours).query(theirs)[0].max(), cKDTree(theirs).query(ours)[0].max()) < 0.02
