"""Meshes such as people have. Each has a flat top at z = 1 and a flat front at y = -1, both at least 1.6 across."""

import bmesh
import bpy
import numpy as np


def cube(location=(0, 0, 0), halves=(1, 1, 1)):
    bpy.ops.mesh.primitive_cube_add()
    obj = bpy.context.object
    for vertex in obj.data.vertices:
        vertex.co = np.multiply(vertex.co, halves) + location
    return obj


def joined(first, *others):
    """As with Ctrl+J."""
    for obj in bpy.context.scene.objects:
        obj.select_set(obj == first or obj in others)
    bpy.context.view_layer.objects.active = first
    bpy.ops.object.join()
    return first


def edited(obj, edit):
    mesh = bmesh.new()
    mesh.from_mesh(obj.data)
    edit(mesh)
    mesh.to_mesh(obj.data)
    return obj


def bevelled():
    """By 3 mm."""
    return edited(cube(), lambda mesh: bmesh.ops.bevel(mesh, geom=mesh.edges, offset=0.003, segments=3, affect="EDGES"))


def unevenly_scaled():
    """Its own mesh is 1 mm thick."""
    obj = cube(halves=(4, 0.0005, 1))
    obj.scale = (0.25, 2000, 1)
    return obj


def with_a_loose_edge():
    return edited(cube(), lambda mesh: mesh.edges.new([mesh.verts.new((-3, 2, z)) for z in (0, 1)]))


def without_a_floor():
    return edited(cube(), lambda mesh: mesh.faces.remove(min(mesh.faces, key=lambda face: face.normal.z)))


def split_at_its_edges():
    """As glTF brings it in."""
    return edited(cube(), lambda mesh: bmesh.ops.split_edges(mesh, edges=mesh.edges))


def with_a_monkey():
    bpy.ops.mesh.primitive_monkey_add(location=(-3, 2, 0))
    monkey = bpy.context.object
    return joined(cube(), monkey)


KINDS = {
    "cube": cube,
    "bevelled": bevelled,
    "on a slab": lambda: joined(cube(), cube((0, 0, -1.25), (1.5, 1.5, 0.25))),
    "sunk in a slab": lambda: joined(cube(), cube((0, 0, -1.1), (1.5, 1.5, 0.25))),
    "beside its twin": lambda: joined(cube(), cube((-2, 0, 0))),
    "unevenly scaled": unevenly_scaled,
    "with a loose edge": with_a_loose_edge,
    "without a floor": without_a_floor,
    "split at its edges": split_at_its_edges,
    "with a monkey": with_a_monkey,
}
