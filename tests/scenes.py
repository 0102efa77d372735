"""Build and inspect Blender scenes."""

import bpy
import checks
import numpy as np
from linelift.addon import compat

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
    drawing = layer.frames.new(frame).drawing
    if len(strokes):
        drawing.add_strokes([len(stroke) for stroke in strokes])
        points = np.vstack(strokes)
        points = points @ plane if points.shape[1] == 2 else points
        drawing.attributes["position"].data.foreach_set("vector", points.astype(np.float32).ravel())
    return layer


def grease_pencil(strokes=None, plane=FRONT):
    obj = link("Sketch", compat.new_grease_pencil("Sketch"))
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
    meshes = [(mesh.name, len(mesh.vertices), len(mesh.edges), len(mesh.polygons)) for mesh in bpy.data.meshes]
    objects = [(obj.name, obj.select_get(), obj.mode) for obj in bpy.data.objects]
    return meshes, objects, len(bpy.data.curves), bpy.context.view_layer.objects.active
