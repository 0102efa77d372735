"""Sketch to Solid in Blender, and the update of a solid from its sketch. Nothing changes until there is a solid."""

from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from mathutils import Matrix

from ..core.errors import InputError
from ..core.meshing.objects import split_objects
from ..core.model import Reading, Result
from . import insight, memory
from .grease_pencil import read_annotations
from .new_objects import add_object, fill_mesh, select_only
from .outcomes import Steps, chosen_reading, reports
from .placing import insight_into, poses
from .properties import controls, copy_controls, settings_from
from .sketches import Sketch, active_drawing, read_sketch
from .viewpoint import Viewpoint


def steps(context: Any, options: Any) -> Steps:
    context.view_layer.update()
    source = active_drawing(context)
    sketch = read_sketch(context, source, options.hidden_lines)
    result = yield partial(sketch.solve, settings_from(options, "sketch"))
    reading = _choose(sketch, result, options)
    solids = []
    for part in split_objects(reading):
        solids.append(solid := add_object(context, source, part, *poses(part, sketch.viewpoint, options)))
        # Flat lighting, as in the 2D Animation template, would show only the outline.
        solid.show_wire, solid.linelift.sketch, solid.linelift.placed = True, source, np.ravel(solid.matrix_world)
        _remember(solid, part, sketch, result, options)
    select_only(context, solids)
    return reports(result, options.reading, sketch.name, len(reading.faces), sketch.viewpoint.paper.to_world)


def update_steps(context: Any, changes: Any) -> Steps:
    """A solid that was not moved follows its sketch. One that was keeps its transform."""
    context.view_layer.update()
    solid = context.active_object
    kept, source = solid.linelift, solid.linelift.sketch
    if not (source.users_scene if source else read_annotations(context.scene)):
        raise InputError(f"The sketch of '{solid.name}' is gone, so it cannot be updated")
    if not changes.overwrite and memory.was_edited(solid):
        raise InputError(f"'{solid.name}' was edited, and an update would undo that. Pass overwrite=True to allow it")
    options = SimpleNamespace(**{name: getattr(kept.settings, name) for name in controls("sketch")})
    options.flip_depth ^= changes.flip
    options.placement = options.placement if changes.placement == "keep" else changes.placement
    sketch = read_sketch(context, source, options.hidden_lines, Viewpoint.unpacked(kept.viewpoint))
    result = yield partial(sketch.solve, settings_from(options, "sketch"))
    count = max(len(result.readings), 1)
    options.reading = (min(options.reading, count) - 1 + changes.step) % count + 1
    parts = split_objects(_choose(sketch, result, options))
    part = min(parts, key=lambda each: np.linalg.norm(each.on_paper.mean(axis=0) - kept.anchor))
    local, placed = poses(part, sketch.viewpoint, options)
    if solid.data.users > 1:
        solid.data = solid.data.copy()
    fill_mesh(solid.data, part, local)
    if changes.placement != "keep" or not memory.was_moved(solid):
        solid.matrix_world, kept.placed = Matrix(placed.tolist()), placed.ravel()
    _remember(solid, part, sketch, result, options)
    return reports(result, options.reading, sketch.name, len(part.faces), sketch.viewpoint.paper.to_world)


def _choose(sketch: Sketch, result: Result, options: Any) -> Reading:
    insight.show(insight_into(sketch, result, options.reading, ghost=False))
    return chosen_reading(result, options.reading, sketch.name, sketch.viewpoint.paper.to_world)


def _remember(solid: Any, part: Reading, sketch: Sketch, result: Result, options: Any) -> None:
    kept = solid.linelift
    copy_controls(options, kept.settings, "sketch")
    kept.settings.reading, kept.readings = min(options.reading, len(result.readings)), len(result.readings)
    kept.anchor, kept.viewpoint = part.on_paper.mean(axis=0), sketch.viewpoint.packed()
    kept.fingerprint = memory.fingerprint(solid)
