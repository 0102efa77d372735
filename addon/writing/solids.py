"""Write to a solid what it must remember of its making."""

from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np
from mathutils import Matrix

from ...core.geometry.vectors import transformed
from ...core.model import Floats, Reading
from ...core.world.placing import Placer, stood_up
from ..blender.changes import keep_mesh, keep_values
from ..state.controls import controls, copy_controls
from ..state.part_table import list_parts
from ..state.record import Record, encode
from .parts import keep_parts


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a solid's lines are from."""

    record: Record
    sources: list[Any]  # none for the annotations
    frame: int


def place(solid: Any, placement: str, over_sketch: Floats) -> None:
    """Set a solid's transform: over its sketch, or upright. It must already remember how it stands in a set."""
    pose, in_a_set = over_sketch, np.reshape(solid.linelift.upright, (4, 4))
    if placement == "upright":
        pose = in_a_set if in_a_set.any() else stood_up(over_sketch)
    solid.matrix_world, solid.linelift.placed = Matrix(pose.tolist()), pose.ravel()


def remember_origin(solid: Any, origin: Origin) -> None:
    kept, record = solid.linelift, origin.record
    kept.record, kept.frame, kept.viewpoint = encode(record), origin.frame, record.sketch.viewpoint.packed()
    kept.annotated = not origin.sources
    set_sketch_objects(solid, origin.sources or [None])


def set_sketch_objects(solid: Any, objects: list[Any]) -> None:
    solid.linelift.sketch = objects[0]
    solid.linelift.more_sketches.clear()
    for obj in objects[1:]:
        solid.linelift.more_sketches.add().object = obj


def remember_mesh(solid: Any, readings: list[Reading], number: int, options: Any, placer: Placer) -> None:
    """Store the settings and poses of a solid that has just been built from the reading with that number, from 1."""
    kept, poses = solid.linelift, placer.poses(readings[number - 1])
    copy_controls(options, kept.settings, "sketch")
    kept.settings.reading, kept.readings, kept.settings_changed = number, len(readings), False
    kept.anchor, kept.over_sketch = readings[number - 1].on_paper.mean(axis=0), poses.over_sketch.ravel()
    kept.upright = np.zeros(16) if poses.upright is None else poses.upright.ravel()
    kept.drawn_size = np.ptp(transformed(poses.local, readings[number - 1].vertices), axis=0).max()


def keep_solid(rollback: ExitStack, solid: Any) -> None:
    """Note the whole state of a solid, for the rollback to restore."""
    kept, derived = solid.linelift, {"sketch", "more_sketches", "settings", "real_size", "parts"}
    rollback.callback(set_sketch_objects, solid, [kept.sketch, *(each.object for each in kept.more_sketches)])
    rollback.callback(list_parts, solid)
    keep_values(rollback, kept, *(type(kept).__annotations__.keys() - derived))
    keep_values(rollback, kept.settings, *controls("sketch"))
    keep_values(rollback, solid, "matrix_basis", "data")
    keep_mesh(rollback, solid)
    keep_parts(rollback, solid)
