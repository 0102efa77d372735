"""Write to a solid what it must remember of its making."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from mathutils import Matrix

from ..core.model import Floats, Reading
from .arrays import transformed
from .placing import placed_as, poses
from .properties import copy_controls
from .record import Record, encode
from .viewpoint import Viewpoint


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a solid's lines are from."""

    record: Record
    sources: list[Any]  # none for the annotations
    frame: int


def place(solid: Any, placement: str, over_sketch: Floats) -> None:
    pose = placed_as(placement, over_sketch)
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


def remember_mesh(solid: Any, readings: list[Reading], number: int, options: Any, viewpoint: Viewpoint) -> None:
    """Its mesh has just been built from the reading with that number, from 1."""
    kept, (local, over_sketch) = solid.linelift, poses(readings[number - 1], viewpoint, 0.0)
    copy_controls(options, kept.settings, "sketch")
    kept.settings.reading, kept.readings, kept.settings_changed = number, len(readings), False
    kept.anchor, kept.over_sketch = readings[number - 1].on_paper.mean(axis=0), np.ravel(over_sketch)
    kept.drawn_size = np.ptp(transformed(local, readings[number - 1].vertices), axis=0).max()
