"""Build and inspect Blender scenes."""

from pathlib import Path

import bpy
import checks
import numpy as np
from linelift.addon.blender import compat

FRONT = np.array([[1, 0, 0], [0, 0, 1]])
TOP = np.array([[1, 0, 0], [0, 1, 0]])
SIDE = np.array([[0, 1, 0], [0, 0, 1]])
CATMULL_ROM, POLY, BEZIER = "CATMULL_ROM", "POLY", "BEZIER"


def link(name, data):
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    select(obj)
    return obj


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.scene.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0] if objects else None


def wire_mesh(points, edges, faces=(), name="Wire"):
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(np.asarray(points).tolist(), np.asarray(edges).tolist(), faces)
    return link(name, mesh)


def curve(lines, name="Curve"):
    data = bpy.data.curves.new(name, "CURVE")
    data.dimensions = "3D"
    for line in lines:
        spline = data.splines.new("POLY")
        spline.points.add(len(line) - 1)
        spline.points.foreach_set("co", np.column_stack([line, np.ones(len(line))]).ravel())
    return link(name, data)


def add_layer(obj, strokes, name="Lines", frame=1, plane=FRONT):
    layer = obj.data.layers.new(name)
    add_strokes(layer.frames.new(frame).drawing, strokes, plane)
    return layer


def add_strokes(drawing, strokes, plane=FRONT):
    if len(strokes):
        points = np.vstack(strokes)
        points = points @ plane if points.shape[1] == 2 else points
        points = np.vstack([positions(drawing), points]) if len(drawing.strokes) else points
        drawing.add_strokes([len(stroke) for stroke in strokes])
        drawing.attributes["position"].data.foreach_set("vector", points.astype(np.float32).ravel())


def grease_pencil(strokes=None, plane=FRONT):
    obj = link("Sketch", compat.grease_pencils().new("Sketch"))
    if strokes is not None:
        add_layer(obj, strokes, plane=plane)
    return obj


def set_attribute(drawing, name, kind, domain, values):
    attribute = drawing.attributes.get(name) or drawing.attributes.new(name, kind, domain)
    attribute.data.foreach_set("vector" if kind == "FLOAT_VECTOR" else "value", np.ravel(values).tolist())


def world_points(obj):
    bpy.context.view_layer.update()
    return np.array([obj.matrix_world @ vertex.co for vertex in obj.data.vertices])


def polygons(obj):
    return [tuple(polygon.vertices) for polygon in obj.data.polygons]


def solid_volume(obj):
    assert checks.is_closed(polygons(obj))
    return checks.volume(world_points(obj), polygons(obj))


def census():
    """Enough of the file's state to notice a change."""
    bpy.context.view_layer.update()
    for obj in bpy.data.objects:
        obj.update_from_editmode()
    meshes = [
        (mesh.name, [vertex.co[:] for vertex in mesh.vertices], len(mesh.edges), len(mesh.polygons))
        for mesh in bpy.data.meshes
    ]
    objects = [
        (obj.name, obj.select_get(), obj.mode, np.round(obj.matrix_basis, 5).tolist(), remembered(obj))
        for obj in bpy.data.objects
    ]
    others = bpy.data.curves, bpy.data.scenes, bpy.data.node_groups, bpy.data.materials, compat.grease_pencils()
    return (
        meshes,
        objects,
        list(map(len, others)),
        bpy.context.view_layer.objects.active,
        bpy.context.scene.frame_current,
    )


def remembered(obj):
    kept = obj.linelift
    return kept.sketch, kept.record, kept.fingerprint, kept.placed[:], kept.settings.flip_depth, kept.settings_changed


def lines_of(shape, at=(0, 0)):
    """A shape's edges as ruled strokes."""
    return list(shape.points[shape.edges][..., :2] + at)


def add_keyframe(obj, strokes, frame):
    drawing = obj.data.layers[0].frames.new(frame).drawing
    add_strokes(drawing, strokes)
    return drawing


def first_drawing(obj):
    return obj.data.layers[0].frames[0].drawing


def positions(drawing):
    return np.array([point.vector for point in drawing.attributes["position"].data])


def move_points(obj, move):
    """As in Edit Mode. `move` takes and returns the points (n, 3)."""
    set_attribute(first_drawing(obj), "position", "FLOAT_VECTOR", "POINT", move(positions(first_drawing(obj))))
    obj.data.update_tag()


def solids():
    """Those of the scene, from left to right."""
    found = [obj for obj in bpy.context.scene.objects if obj.linelift.readings]
    return sorted(found, key=lambda obj: world_points(obj)[:, 0].mean())


def add_nodes(obj, *kinds):
    """A Geometry Nodes modifier with these nodes in a row. Returns them."""
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    nodes = [tree.nodes.new(kind) for kind in (*kinds, "NodeGroupOutput")]
    for before, after in zip(nodes, nodes[1:]):
        tree.links.new(before.outputs[0], after.inputs[0])
    obj.modifiers.new("Nodes", "NODES").node_group = tree
    return nodes


def shown_volume(obj):
    """With its modifiers."""
    return solid_volume(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()))


def annotate_block():
    """The edges of `shapes.l_block().seen_from()`, from a file, since Blender 4 cannot draw annotations from Python."""
    kind, slot = ("annotations", "annotation") if bpy.app.version >= (5, 0) else ("grease_pencils", "grease_pencil")
    with bpy.data.libraries.load(str(Path(__file__).parent / "addon" / "annotation.blend")) as (_, wanted):
        setattr(wanted, kind, ["Notes"])
    setattr(bpy.context.scene, slot, getattr(bpy.data, kind)["Notes"])


def reopen(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path))
