"""A solid whose parts are separate. It keeps the first, and the others are its children, so they go where it goes."""

from contextlib import ExitStack
from typing import Any

import bpy
import numpy as np
from scipy.optimize import linear_sum_assignment

from ...core.geometry.vectors import transformed
from ...core.model import Floats, Reading
from ..blender.arrays import read
from ..blender.changes import keep_mesh, keep_values
from ..state import memory
from .rebuilding import rebuild_mesh

_KEPT = ("part", "fingerprint", "smooth_fingerprint", "sharp_fingerprint", "attribute_fingerprint")


def keep_parts(rollback: ExitStack, solid: Any) -> None:
    """Note the state of a solid's separate parts, for the rollback to restore."""
    for child in memory.parts_and_copies(solid):
        keep_values(rollback, child.linelift, *_KEPT)
        keep_values(rollback, child, "data")
        keep_mesh(rollback, child)


def fill_parts(solid: Any, others: list[Reading], to_local: Floats, scale: float = 1.0) -> list[Any]:
    """Each child takes the part that lies where it does, and keeps its name, materials and modifiers.

    The solid has grown by `scale` since they were built. Returns the children that are left over.
    """
    children = memory.parts_of(solid)
    for copy in set(memory.parts_and_copies(solid)) - set(children):
        copy.linelift.part = 0
    ours = np.array([_bounds(read(child.data.vertices, "co", width=3)) for child in children]).reshape(-1, 1, 6)
    theirs = np.array([_bounds(transformed(to_local, each.vertices)) for each in others]).reshape(1, -1, 6)
    misfits = np.abs(scale * ours - theirs).sum(axis=2)
    owners = {number: children[row] for row, number in zip(*linear_sum_assignment(misfits))}
    for number, reading in enumerate(others):
        child = owners.get(number) or _add_part(solid, number + 1)
        child.linelift.part = number + 1
        rebuild_mesh(child, reading, to_local)
    return [child for child in children if child not in owners.values()]


def _bounds(points: Floats) -> Floats:
    """(6,): the lowest and the highest corner of the box round some points (n, 3)."""
    return np.r_[points.min(axis=0), points.max(axis=0)] if len(points) else np.zeros(6)


def remove_parts(children: list[Any]) -> None:
    """Delete these children and their meshes. No rollback restores them, so this comes last in a change."""
    bpy.data.batch_remove([*children, *(child.data for child in children if child.data.users == 1)])


def _add_part(solid: Any, number: int) -> Any:
    name = f"{solid.name} Part {number + 1}"
    child: Any = bpy.data.objects.new(name, bpy.data.meshes.new(name))
    child.parent, child.show_wire = solid, solid.show_wire
    for collection in solid.users_collection:
        collection.objects.link(child)
    return child
