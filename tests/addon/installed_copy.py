"""Install a zip, use it, and print what came out. test_extension.py runs this in a Python that has no SciPy."""

import json
import sys
import time
from collections import Counter
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import bpy  # isort: skip
import bmesh

PACKAGE = "bl_ext.user_default.linelift"
KINDS = ("on a slab", "sunk in a slab", "bevelled", "unevenly scaled")
linelift = bpy.ops.linelift


def is_closed():
    uses = Counter(loop.edge_index for loop in bpy.context.object.data.loops)
    return set(uses.values()) == {2}


def block_faces(job, depth, method):
    points, edges = json.loads(sys.argv[2])
    bpy.ops.object.add(type="MESH")
    bpy.context.object.data.from_pydata([(x, y, z * depth) for x, y, z in points], edges, [])
    job(faces=method)
    return len(bpy.context.object.data.polygons)


def closed_solids():
    for example in ("steps", "table", "crank", "house"):
        linelift.load_example(example=example)
        linelift.sketch_to_solid()
        yield example, is_closed()
    linelift.update_solid(flip=True)
    yield "flipped", is_closed()
    for height in (0, 2):
        bpy.ops.curve.primitive_bezier_circle_add(location=(0, 0, height))
    bpy.ops.object.select_by_type(type="CURVE")
    linelift.wire_to_solid()
    yield "cylinder", is_closed()


def volume(obj):
    mesh = bmesh.new()
    mesh.from_mesh(obj.data)
    return mesh.calc_volume(signed=True) * obj.matrix_world.determinant()


def drawn_on(kind):
    """What a box, a pocket and an outline add, and whether every vertex keeps its place and its UVs."""

    def corners():
        mesh = target.data
        return {
            (mesh.vertices[loop.vertex_index].co[:], uv.vector[:]) for loop, uv in zip(mesh.loops, mesh.uv_layers[0].uv)
        }

    bpy.data.batch_remove(bpy.data.objects)
    on_solids.add_camera()
    target = meshes.KINDS[kind]()
    bpy.context.view_layer.update()
    before, size = corners(), volume(target)
    on_solids.draw(on_solids.box_lines((-0.5, -0.6, 1), (0.3, 0.2, 1.7)))
    on_solids.draw(on_solids.SQUARE, mode="cut", depth=0.4)
    on_solids.draw([on_solids.SQUARE[0] - (0.9, 0, 0)])
    on_solids.apply(target)
    return volume(target) - size, before <= corners()


def refilled(kind):
    """The share of its volume that Wire to Solid gives back, once all its faces are deleted."""
    bpy.data.batch_remove(bpy.data.objects)
    target = meshes.KINDS[kind]()
    bpy.context.view_layer.update()
    size = volume(target)
    meshes.edited(target, lambda mesh: bmesh.ops.delete(mesh, geom=mesh.faces, context="FACES_ONLY"))
    linelift.wire_to_solid()
    return volume(target) / size


def previewed():
    """The preview solves in the worker."""
    shown = import_module(f"{PACKAGE}.addon.state.insight").current
    preview = import_module(f"{PACKAGE}.addon.jobs.preview")
    linelift.load_example(example="house")
    bpy.context.scene.linelift.sketch.tidy, bpy.context.scene.linelift.preview = 2, True
    while not (len(shown().ghost) or shown().problems):
        preview.tick()
        time.sleep(0.05)
    return {"ghost": len(shown().ghost), "problems": [each.text for each in shown().problems]}


assert not any(map(find_spec, ("scipy", "manifold3d", "linelift")))
bpy.ops.extensions.package_install_files(filepath=sys.argv[1], repo="user_default", enable_on_install=True)
assert "scipy" not in sys.modules, "enabling the add-on must not import SciPy"
# The tests' helpers import the add-on by its plain name.
for name in ("", ".addon", ".addon.blender", ".addon.blender.compat"):
    sys.modules[f"linelift{name}"] = import_module(PACKAGE + name)
sys.path.append(str(Path(__file__).parents[1]))
meshes, on_solids = import_module("meshes"), import_module("on_solids")
jobs = (
    (linelift.sketch_to_solid, 0, "auto"),
    (linelift.sketch_to_solid, 0, "neural"),
    (linelift.wire_to_solid, 1, "auto"),
)
outcome = {"block": [block_faces(*job) for job in jobs], "closed": dict(closed_solids()), **previewed()}
bpy.context.scene.linelift.preview = False
outcome["drawn on"] = {kind: drawn_on(kind) for kind in KINDS}
outcome["refilled"] = {kind: refilled(kind) for kind in KINDS}
outcome["versions"] = [sys.modules[name].__version__ for name in ("numpy", "scipy")]
outcome["files"] = [sys.modules[name].__file__ for name in ("scipy", "manifold3d", f"{PACKAGE}.core")]
print("OUTCOME", json.dumps(outcome), flush=True)
