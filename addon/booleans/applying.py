"""Apply Steps: make the mesh what the viewport shows, and touch nothing that the parts do not meet."""

from contextlib import ExitStack
from itertools import groupby
from typing import Any

import bmesh
import bpy
import numpy as np

from ...core.errors import InputError
from ..blender.changes import is_local, keep_mesh, keep_values
from ..blender.evaluation import modifiers
from ..blender.outcomes import Report
from ..state.memory import is_solid, steps_of
from ..writing.finishing import DETAIL_ATTRIBUTE
from .damage import Change
from .dressing import take_uvs
from .seams import Seams
from .step_shading import drop_step_marks
from .steps import remove_step, verdict
from .surfaces import Surface, scale_of, showing, space_of, surface_of_step, surface_with

# Applying one of these would freeze an animation, or discard sculpted levels.
_NEVER_APPLIED = {
    *("ARMATURE", "HOOK", "LATTICE", "MESH_DEFORM", "SURFACE_DEFORM", "LAPLACIANDEFORM", "CORRECTIVE_SMOOTH"),
    *("CLOTH", "SOFT_BODY", "COLLISION", "PARTICLE_SYSTEM", "DYNAMIC_PAINT", "FLUID", "EXPLODE", "WAVE"),
    *("MESH_CACHE", "MESH_SEQUENCE_CACHE", "MULTIRES"),
}


def apply_steps(context: Any, rollback: ExitStack, target: Any) -> list[Report]:
    """Apply the steps that show, and the earlier modifiers that shape the mesh. All other modifiers stay."""
    steps = [each for each in steps_of(target) if each.show_viewport and each.object]
    emptied = [each for each in steps_of(target) if not each.object]
    if not (steps or emptied):
        raise InputError(f"The steps of '{target.name}' are all hidden. Show those that are to be applied")
    if steps and target.data.shape_keys:
        raise InputError(f"'{target.name}' has shape keys, so its steps cannot be applied. Remove them first")
    applied = _to_apply(context, target, steps) if steps else []
    found = _bake(context, rollback, target, applied, steps) if steps else []
    if others := [each.name for each in applied if each not in steps]:
        found.append(("INFO", f"{target.name}: also applied {', '.join(others)}, which the steps were drawn on"))
    for modifier in [each for each in applied if each not in steps]:
        target.modifiers.remove(modifier)
    for step in steps + emptied:
        remove_step(step)
    return found


def _to_apply(context: Any, target: Any, steps: list[Any]) -> list[Any]:
    """The steps, and the modifiers before the last of them on which their result depends."""
    stack, applied, needed = modifiers(target), [], False
    for index in range(stack.index(steps[-1]), -1, -1):
        modifier = stack[index]
        if modifier in steps:
            applied.append(modifier)
        elif modifier.type not in _NEVER_APPLIED:
            # One that shapes nothing itself may still make the weights that a later one uses.
            if needed := needed or _reshapes(context, target, stack[: index + 1]):
                applied.append(modifier)
        elif _reshapes(context, target, stack[: index + 1]):
            raise InputError(
                f"The modifier '{modifier.name}' deforms '{target.name}' before its steps, and applying them would"
                " freeze that. Put it in its rest position, or move it below the steps"
            )
    return applied[::-1]


def _reshapes(context: Any, target: Any, stack: list[Any]) -> bool:
    """Whether the last of these modifiers adds, removes or moves anything."""
    before, after = (surface_with(context, target, each) for each in (stack[:-1], stack))
    if (before.points.shape, before.corners.shape) != (after.points.shape, after.corners.shape):
        return True
    return bool(np.abs(before.points - after.points).max(initial=0) > before.tolerance)


def _bake(context: Any, rollback: ExitStack, target: Any, applied: list[Any], steps: list[Any]) -> list[Report]:
    """Make the target's mesh what the `applied` modifiers give, with closed seams. Raises `InputError` on damage."""
    found: list[Report] = []
    for are_steps, members in groupby(applied, key=steps.__contains__):
        if are_steps:
            run = list(members)
            change = _change_by(context, target, applied[: applied.index(run[0])], run)
            found += verdict(target, change, f"'{run[0].name}'" if len(run) == 1 else "One of the steps")
    for step in steps:
        _complete_uvs(context, rollback, step, applied[: applied.index(step)])
    with showing(context, target, applied) as shown:
        graph = context.evaluated_depsgraph_get()
        has_nodes = any(each.type == "NODES" for each in applied)
        if has_nodes and any(each.is_instance and each.parent.original == target for each in graph.object_instances):
            raise InputError(f"The nodes of '{target.name}' make instances, which a mesh cannot hold. Realize them")
        baked = bpy.data.meshes.new_from_object(shown, preserve_all_data_layers=True, depsgraph=graph)
    # A modifier between two steps has remade the seams of the earlier one, so only the last run's can be found.
    outlines = [DETAIL_ATTRIBUTE in each.object.data.attributes for each in run]
    seams = Seams(change, np.diag(scale_of(target))[:3])
    seams.close(baked, outlines, _vertex_weights(context, target, applied[: -len(run)]))
    seams.mark(baked, with_creases=is_solid(target))
    drop_step_marks(baked)
    _replace_geometry(rollback, target, baked)
    bpy.data.meshes.remove(baked)
    return list(dict.fromkeys(found))


def _change_by(context: Any, target: Any, earlier: list[Any], run: list[Any]) -> Change:
    before, after = (surface_with(context, target, each) for each in (earlier, earlier + run))
    return Change(before, after, [(surface_of_step(context, each), each.operation) for each in run])


def _vertex_weights(context: Any, target: Any, earlier: list[Any]) -> list[dict[int, float]]:
    if not target.vertex_groups:
        return []
    with showing(context, target, earlier) as shown:
        return [{each.group: each.weight for each in vertex.groups} for vertex in shown.data.vertices]


def _complete_uvs(context: Any, rollback: ExitStack, step: Any, earlier: list[Any]) -> None:
    """Give a step's object the UV maps that its target has gained since the step was made."""
    target, tool = step.id_data, step.object
    if is_local(tool.data) and set(target.data.uv_layers.keys()) - set(tool.data.uv_layers.keys()):
        keep_mesh(rollback, tool)
        with showing(context, target, earlier) as shown:
            part, host = Surface.of(tool.data, space_of(tool, target)), Surface.of(shown.data, scale_of(target))
            take_uvs(step, part, shown, host)


def _replace_geometry(rollback: ExitStack, target: Any, baked: Any) -> None:
    """Put the baked geometry into the target's mesh, which keeps its name, properties and animation."""
    if target.data.users - target.data.use_fake_user > 1 or not is_local(target.data):
        keep_values(rollback, target, "data")
        target.data = target.data.copy()
    keep_mesh(rollback, target)
    maps = [(each.name, each.active, each.active_render) for each in target.data.uv_layers]
    geometry: Any = bmesh.new()
    for name, *_ in maps:  # the Manifold solver shuffles them
        geometry.loops.layers.uv.new(name)
    geometry.from_mesh(baked)
    geometry.to_mesh(target.data)
    geometry.free()
    for name, edited, rendered in maps:
        if edited:
            target.data.uv_layers[name].active = True
        if rendered:
            target.data.uv_layers[name].active_render = True
    for material in baked.materials[len(target.data.materials) :]:
        target.data.materials.append(material)
    target.data.update()
