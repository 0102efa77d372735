"""What a solid remembers, and whether its mesh, its shading or its place has been changed since."""

import hashlib
import re
from typing import Any

import numpy as np

from ...core.model import Flags, Floats
from ..blender.arrays import read
from ..blender.changes import is_local

STEP_NAMES = {"add": "Added", "cut": "Cut", "outline": "Outline"}  # a step is named after its target, and then this
_STEP_NAME = re.compile(rf" ({'|'.join(STEP_NAMES.values())})(\.\d+)?$")
_EDGE_WEIGHTS = ("bevel_weight_edge", "crease_edge")
_UV_STRETCH = 0.05  # share of a side's length that flattening a bent polygon may change
_UV_ROUNDING = 1e-4  # share of the UV square that single precision may change


def is_solid(obj: Any) -> bool:
    return obj is not None and obj.type == "MESH" and obj.linelift.readings > 0


def is_step(obj: Any) -> bool:
    return obj is not None and obj.type == "MESH" and obj.linelift.target is not None


def target_of(obj: Any) -> Any:
    """The mesh that is drawn on: the object itself, or the one that its strokes or its step are for."""
    target = obj and (obj.linelift.target or (obj if obj.type == "MESH" else None))
    return target if target and target.users_scene else None


def steps_of(target: Any) -> list[Any]:
    """The target's Boolean modifiers that are steps, or were until their objects were deleted."""
    booleans = (each for each in target.modifiers if each.type == "BOOLEAN" and each.operand_type == "OBJECT")
    return [each for each in booleans if (is_step(each.object) if each.object else _STEP_NAME.search(each.name))]


def solids_of(context: Any, sketch: Any) -> list[Any]:
    """The visible solids that were made from a sketch at the current frame."""
    solids = (obj for obj in context.visible_objects if is_solid(obj) and sketch in sketch_objects(obj))
    return [obj for obj in solids if obj.linelift.frame == context.scene.frame_current] if sketch else []


def set_of(context: Any, solid: Any) -> list[Any]:
    """The solid, and then the others that were read with it as one set."""
    kept = solid.linelift
    others = (obj for obj in context.scene.objects if obj != solid and is_solid(obj) and is_local(obj))
    alike = (obj for obj in others if (obj.linelift.set_name, obj.linelift.sketch) == (kept.set_name, kept.sketch))
    return [solid, *alike] if kept.set_name else [solid]


def sketch_objects(solid: Any) -> list[Any]:
    """The objects that a solid's lines came from, as far as they are still in a scene."""
    objects = [solid.linelift.sketch, *(each.object for each in solid.linelift.more_sketches)]
    return [obj for obj in objects if obj and obj.users_scene]


def parts_of(solid: Any) -> list[Any]:
    """The children that hold a solid's separate parts, in order. The user's duplicates of them are left out."""
    found: dict[int, Any] = {}
    for child in sorted(parts_and_copies(solid), key=lambda child: (not child.matrix_basis.is_identity, child.name)):
        found.setdefault(child.linelift.part, child)
    return [found[number] for number in sorted(found)]


def parts_and_copies(solid: Any) -> list[Any]:
    return [child for child in solid.children if child.type == "MESH" and child.linelift.part and child.users_scene]


def take_fingerprints(obj: Any) -> None:
    """Store the hashes of a mesh that has just been built, by which later edits are noticed."""
    kept = obj.linelift
    kept.fingerprint = fingerprint(obj)
    kept.smooth_fingerprint, kept.sharp_fingerprint = smooth_fingerprint(obj.data), sharp_fingerprint(obj.data)
    kept.attribute_fingerprint = _attribute_fingerprint(obj.data)


def fingerprint(obj: Any) -> str:
    """A hash of the object's geometry, and of which attributes, vertex groups and shape keys it has."""
    obj.update_from_editmode()
    mesh = obj.data
    parts = [
        read(mesh.vertices, "co", width=3),
        read(mesh.loops, "vertex_index", np.int32),
        np.zeros(len(mesh.polygons), np.int32),  # stored fingerprints include the materials that faces start with
    ]
    # Blender adds and drops its own attributes as the mesh goes in and out of Edit Mode.
    own = (".", "sharp_", "material_", "uv_seam")
    names = sorted(each.name for each in mesh.attributes if not each.name.startswith(own))
    extras = names, len(mesh.edges), len(obj.vertex_groups), bool(mesh.shape_keys)
    return hashlib.sha256(b"".join(each.tobytes() for each in parts) + repr(extras).encode()).hexdigest()


def _attribute_fingerprint(mesh: Any) -> str:
    parts = [read(layer.uv, "vector", width=2) for layer in mesh.uv_layers] + _edge_weights(mesh)
    return hashlib.sha256(b"".join(each.tobytes() for each in parts)).hexdigest()


def _edge_weights(mesh: Any) -> list[Floats]:
    """The mesh's bevel weights and creases, each (edges,), as far as it has them."""
    return [read(mesh.attributes[name].data, "value") for name in _EDGE_WEIGHTS if name in mesh.attributes]


def _smooth_flags(mesh: Any) -> Flags:
    return read(mesh.polygons, "use_smooth", bool)


def smooth_fingerprint(mesh: Any) -> str:
    return hashlib.sha256(_smooth_flags(mesh).tobytes()).hexdigest()


def sharp_fingerprint(mesh: Any) -> str:
    return hashlib.sha256(read(mesh.edges, "use_edge_sharp", bool).tobytes()).hexdigest()


def was_shaded_smooth(obj: Any) -> bool:
    """True if the user has shaded the whole mesh smooth, which a rebuilt mesh can take over."""
    smooth = _smooth_flags(obj.data)
    return bool(len(smooth) and smooth.all()) and smooth_fingerprint(obj.data) != obj.linelift.smooth_fingerprint


def was_reshaped(obj: Any) -> bool:
    return fingerprint(obj) != obj.linelift.fingerprint


def was_edited(obj: Any) -> bool:
    """True if the solid or a separate part was changed in a way that rebuilding its mesh would undo."""
    mesh, kept = obj.data, obj.linelift
    if any(map(was_edited, parts_of(obj))):
        return True
    if was_reshaped(obj) or mesh.has_custom_normals or read(mesh.edges, "use_seam", bool).any():
        return True
    if kept.attribute_fingerprint and _attribute_fingerprint(mesh) != kept.attribute_fingerprint:
        return True
    if not (kept.attribute_fingerprint or _finished_as_made(mesh)):
        return True
    if not kept.sharp_fingerprint:
        return not _shaded_as_made(mesh)
    same_smooth = smooth_fingerprint(mesh) == kept.smooth_fingerprint or was_shaded_smooth(obj)
    return not same_smooth or sharp_fingerprint(mesh) != kept.sharp_fingerprint


def _finished_as_made(mesh: Any) -> bool:
    """True if the UVs and weights look untouched, for a solid that has no fingerprint of them.

    As made, its sharp edges had full weights, and its UVs had one scale and one margin on three sides of the square.
    """
    if not mesh.uv_layers or len(weights := _edge_weights(mesh)) < len(_EDGE_WEIGHTS):
        return True  # it is older still, and got neither
    sharp, (bevels, creases) = read(mesh.edges, "use_edge_sharp", bool), weights
    if (bevels != sharp).any() or (creases < sharp).any() or (creases % 1).any():
        return False
    uvs, corners = read(mesh.uv_layers[0].uv, "vector", width=2), read(mesh.loop_triangles, "loops", np.int32, 3)
    points = read(mesh.vertices, "co", width=3)[read(mesh.loops, "vertex_index", np.int32)]
    flat, real = (np.linalg.norm(np.diff(each[corners], axis=1), axis=2) for each in (uvs, points))
    one_scale = np.allclose(flat, real * flat.sum() / real.sum(), rtol=_UV_STRETCH, atol=_UV_ROUNDING)
    return one_scale and np.allclose(uvs.min(axis=0), 1 - uvs.max(), atol=_UV_ROUNDING)


def _shaded_as_made(mesh: Any) -> bool:
    """True if the sharp edges are the borders of smooth faces, for a solid with no fingerprint of its shading."""
    edges = read(mesh.loops, "edge_index", np.int32)
    smooth = _smooth_flags(mesh).repeat(read(mesh.polygons, "loop_total", np.int32))
    by_smooth, by_flat = (np.bincount(edges[side], minlength=len(mesh.edges)) > 0 for side in (smooth, ~smooth))
    sharp = read(mesh.edges, "use_edge_sharp", bool)
    if not by_flat.any():
        return not sharp.any()  # after Shade Smooth, nothing tells whose the sharp edges are
    return not (sharp & ~by_smooth).any() and not (by_smooth & by_flat & ~sharp).any()


def was_moved(obj: Any) -> bool:
    return not np.allclose(np.ravel(obj.matrix_world), obj.linelift.placed, rtol=1e-5, atol=1e-5)


def only_turns(solid: Any, changes: Any) -> bool:
    """Whether an update asks only for a placement that the present mesh can take. Then nothing is solved."""
    kept = solid.linelift
    if changes.placement == "keep" or changes.step or changes.flip or kept.settings_changed:
        return False
    return not was_reshaped(solid) and (changes.placement == "upright" or pose_over_sketch(solid) is not None)


def pose_over_sketch(solid: Any) -> Any:
    """The matrix (4, 4) that lays a solid over its sketch, or None where that is not known."""
    kept = solid.linelift
    if any(kept.over_sketch):
        return np.reshape(kept.over_sketch, (4, 4))
    return np.reshape(kept.placed, (4, 4)) if kept.settings.placement == "view" and not was_moved(solid) else None
