"""The steps drawn on a solid. Each is a Boolean modifier with its own object, until they are applied."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import bpy
import numpy as np

from ...core.errors import InputError
from ...core.geometry.vectors import length, transformed
from ...core.model import Floats
from ...core.onsolid.finishing import Tool
from ..blender import compat
from ..blender.arrays import read
from ..blender.changes import home_for
from ..blender.outcomes import Report, place_text
from ..state.memory import STEP_NAMES, steps_of
from ..writing.finishing import DETAIL_ATTRIBUTE, SHARP_ANGLE, write_attribute
from .damage import Change, border_of
from .dressing import take_material, take_uvs
from .step_shading import shade_seams, stop_shading_seams
from .surfaces import Surface, scale_of, showing, surface_with

_SAME = 1e-6  # share of the solid's size within which a part's coordinate snaps to the solid's
_BENT = 0.01  # distance between a corner's unit normal and its face's, beyond which the face is shaded as curved


def add_step(context: Any, rollback: ExitStack, target: Any, part: Tool, corners: Floats) -> tuple[Any, list[Report]]:
    """Add a part, given in the world, as a step. Returns its object and any warning.

    `corners` (n, 3) are the target's, in its own space. Raises `InputError` if every solver would damage it.
    """
    matrix = np.array(target.matrix_world, float)
    points = _snapped_to(transformed(np.linalg.inv(matrix), part.points), corners, np.diag(scale_of(target))[:3])
    mesh: Any = bpy.data.meshes.new(f"{target.name} {STEP_NAMES[part.kind]}")
    mesh.from_pydata(points.tolist(), [], [each[:: int(np.sign(np.linalg.det(matrix)))] for each in part.polygons])
    mesh.shade_smooth()
    mesh.set_sharp_from_angle(angle=SHARP_ANGLE)
    if part.kind == "outline":
        write_attribute(mesh, DETAIL_ATTRIBUTE, "BOOLEAN", "FACE", np.ones(len(part.polygons), bool))
    tool: Any = bpy.data.objects.new(mesh.name, mesh)
    tool.parent, tool.display_type, tool.hide_render = target, "WIRE", True
    tool.linelift.target = target
    home_for(context, target.users_collection).objects.link(tool)
    step = target.modifiers.new(tool.name, "BOOLEAN")
    rollback.callback(target.modifiers.remove, step)
    earlier = target.modifiers[: target.modifiers.find(step.name)]  # it goes before any that is pinned to the end
    surface = Surface.of(mesh, scale_of(target))
    step.operation = "UNION" if part.kind == "add" else "DIFFERENCE"
    step.object = tool
    with showing(context, target, earlier) as shown:
        before = Surface.of(shown.data, scale_of(target))
        take_material(tool, surface, shown, before)
        take_uvs(step, surface, shown, before)
        is_round = _has_smooth_bends(shown.data)
    if is_round and (shading := shade_seams(target, tool)):
        rollback.callback(target.modifiers.remove, shading)
    return tool, verdict(target, _choose_solver(context, step, earlier, before, surface), "This step")


def _has_smooth_bends(mesh: Any) -> bool:
    """True if some face is shaded as part of a curved surface."""
    flat = read(mesh.polygons, "normal", float, 3).repeat(read(mesh.polygons, "loop_total", int), axis=0)
    return bool((length(read(mesh.corner_normals, "vector", float, 3) - flat) > _BENT).any())


def _snapped_to(points: Floats, corners: Floats, scale: Floats) -> Floats:
    """The points (k, 3), with each coordinate that all but equals a corner's made equal, for the Boolean to see."""
    columns = []
    for ours, theirs, within in zip(points.T, corners.T, _SAME * length(np.ptp(corners, axis=0) * scale) / scale):
        levels = np.unique(theirs)
        nearest = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, ours)]
        columns.append(np.where(np.abs(nearest - ours) < within, nearest, ours))
    return np.column_stack(columns)


def _choose_solver(context: Any, step: Any, earlier: list[Any], before: Surface, part: Surface) -> Change:
    """Set the first solver that changes the target only at the part, or else the first that does no damage."""
    tried = []
    for step.solver, step.use_self in _solvers(before):
        after = surface_with(context, step.id_data, [*earlier, step])
        if np.array_equal(after.points, before.points):  # the solver declined, or the part misses
            continue
        change = Change(before, after, [(part, step.operation)])
        if change.is_local and not change.damage:
            return change
        tried.append((change, step.solver, step.use_self))
    if not tried:
        raise InputError(f"This step would change nothing of '{step.id_data.name}'. Draw the part on one of its faces")
    change, step.solver, step.use_self = min(tried, key=lambda each: bool(each[0].damage))
    return change


def _solvers(before: Surface) -> Iterator[tuple[str, bool]]:
    """The Boolean solvers in the order to try, each with whether it looks for self-intersections.

    Exact drops shells that touch or overlap. Manifold and Float leave them alone, but the one needs a closed mesh,
    and the other fails on flush faces. Exact with self-intersections fuses them, and tears an open mesh.
    """
    is_closed = not len(border_of(before))
    yield "EXACT", False
    if compat.HAS_MANIFOLD_SOLVER and is_closed:
        yield "MANIFOLD", False
    yield compat.FLOAT_SOLVER, False
    if is_closed:
        yield "EXACT", True


def verdict(target: Any, change: Change, subject: str) -> list[Report]:
    """A warning if the steps changed the target away from their parts. Raises `InputError` if they damaged it."""
    if change.damage:
        fault, spot = change.damage
        place = place_text(transformed(np.array(target.matrix_world) @ np.linalg.inv(scale_of(target)), spot))
        raise InputError(
            f"{subject} does not work on '{target.name}': it {fault} (at {place}). {_likely_cause(change.before)}"
        )
    if change.is_local:
        return []
    return [("WARNING", f"{target.name}: shells or vertices that touched are fused, also away from the part")]


def _likely_cause(before: Surface) -> str:
    """Why a Boolean may have failed on this mesh, and what to do."""
    if len(np.unique(before.triangles)) < len(before.points):
        return "The mesh has loose edges or vertices. Separate or delete them"
    if len(border_of(before)):
        return "The mesh has holes or flipped faces. Fill them, and recalculate its normals"
    if np.sum(before.areas * before.points[before.triangles[:, 0]]) < 0:
        return "The mesh's faces point inward. Recalculate its normals"
    return "The mesh has shells that touch or cross. Separate them, or redraw the step"


def remove_step(step: Any) -> None:
    """Remove a step's modifier, and its object unless another Boolean uses that, as a duplicate's does."""
    target, tool = step.id_data, step.object
    target.modifiers.remove(step)
    if not steps_of(target):
        stop_shading_seams(target)
    if tool is None:
        return
    objects: Any = bpy.data.objects
    users = [obj for obj in objects for each in obj.modifiers if each.type == "BOOLEAN" and each.object == tool]
    if not users:
        bpy.data.batch_remove([tool, tool.data] if tool.data.users == 1 else [tool])
    elif tool.linelift.target not in users:
        pose = tool.matrix_world.copy()
        tool.parent = tool.linelift.target = users[0]
        tool.matrix_parent_inverse = users[0].matrix_world.inverted_safe() @ pose @ tool.matrix_basis.inverted_safe()
