"""Real Size: scale a solid's mesh, and with it its parts, its steps and their strokes."""

from contextlib import ExitStack
from typing import Any

import numpy as np
from mathutils import Matrix

from ...core.model import Floats
from ..blender.arrays import read
from ..blender.changes import is_local, keep_mesh, keep_values
from ..state import memory, part_table

_SAME_SHAPE = 1e-3  # share of the longest side by which the sides of a scaled box may differ
_SAME_SIZE = 1e-6  # relative growth that counts as none


def resize(solid: Any, size: float) -> None:
    """Make the longest side that long, or as drawn for 0. Edits stay. A shared mesh waits for the next update."""
    kept, objects = solid.linelift, [solid, *memory.parts_of(solid)]
    waiting, longest = kept.settings_changed, longest_side(solid)
    # The setting is that of the solid as it was solved, before its parts were changed.
    solved = (kept.settings.size or kept.drawn_size) if _has_changed_parts(solid) else longest
    wanted = size or (kept.drawn_size * longest / solved if solved else 0)
    kept.settings.size = size * solved / longest if longest else size
    if wanted and longest and not any(obj.data.users > 1 or obj.mode == "EDIT" for obj in objects):
        for obj in objects:
            as_made = not memory.was_reshaped(obj)
            _scale_mesh(obj.data, wanted / longest)
            obj.linelift.fingerprint = memory.fingerprint(obj) if as_made else obj.linelift.fingerprint
        scale_attached(ExitStack(), solid, wanted / longest)
        part_table.rescale(solid, wanted / longest)
        kept.settings_changed = waiting


def longest_side(solid: Any) -> float:
    """The longest side of the box round a solid's mesh and those of its separate parts."""
    meshes = [obj.data for obj in (solid, *memory.parts_of(solid)) if obj.type == "MESH"]
    return float(_box_sides(np.vstack([np.zeros((0, 3)), *(read(it.vertices, "co", width=3) for it in meshes)])).max())


def _has_changed_parts(solid: Any) -> bool:
    return any(part_table.stored(solid).get(name) for name in ("edits", "choices"))


def growth(before: Floats, after: Floats) -> tuple[float, bool]:
    """By how much the box round some points (n, 3) has grown, and whether it is the same shape at another size."""
    old, new = _box_sides(before), _box_sides(after)
    scale = float(new.max() / old.max()) if old.max() else 1.0
    return scale, abs(scale - 1) > _SAME_SIZE and bool(np.abs(scale * old - new).max() < _SAME_SHAPE * new.max())


def scale_attached(rollback: ExitStack, solid: Any, scale: float) -> None:
    """Make all that sits on a solid follow, once its mesh and its parts' meshes are scaled about its origin."""
    parts, grown = memory.parts_of(solid), Matrix.Scale(scale, 4)
    copies = [each for each in memory.parts_and_copies(solid) if each not in parts]
    tools = {step.object: obj for obj in (solid, *parts) for step in memory.steps_of(obj) if step.object}
    tools = {tool: obj for tool, obj in tools.items() if tool.linelift.target == obj and is_local(tool)}
    in_world = solid.matrix_world @ grown @ solid.matrix_world.inverted_safe()
    for sketch in {tool.linelift.sketch for tool in tools} - {None}:
        # Strokes that are also for other meshes stay where they are.
        if is_local(sketch) and sketch.linelift.target in (solid, *parts):
            keep_values(rollback, sketch, "matrix_basis")
            sketch.matrix_world = in_world @ sketch.matrix_world
    for obj in (*copies, *tools):
        keep_values(rollback, obj, "data")
        keep_mesh(rollback, obj)
        if obj.data.users > 1:
            obj.data = obj.data.copy()
        # Scaling the mesh and not the object keeps flush faces exactly flush.
        _scale_mesh(obj.data, scale)
    for obj in (*parts, *copies, *tools):
        keep_values(rollback, obj, "matrix_basis", "matrix_parent_inverse")
        if obj.parent in (solid, *parts):
            obj.location *= scale
            obj.matrix_parent_inverse.translation *= scale
        else:
            obj.matrix_world = in_world @ obj.matrix_world @ grown.inverted()


def _box_sides(points: Floats) -> Floats:
    return np.ptp(points, axis=0) if len(points) else np.zeros(3)


def _scale_mesh(mesh: Any, scale: float) -> None:
    mesh.transform(Matrix.Scale(scale, 4), shape_keys=True)
    mesh.update()
