"""Change a solid. Update reads its sketch again; every other control works from the lines that the solid keeps."""

from collections.abc import Generator
from contextlib import ExitStack
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.geometry.vectors import transformed
from ...core.meshing.objects import split_objects
from ...core.model import Reading, Result
from ...core.world.identity import Role, divide, match_strokes, own_readings
from ...core.world.placing import Placer
from ...core.world.sketch import Sketch
from ..blender.arrays import read
from ..blender.changes import all_or_nothing, is_local, keep_values, select_only
from ..blender.outcomes import Report, Steps, Work, chosen_reading, reports
from ..reading.pictures import traced
from ..reading.sketches import read_page, sketch_in_scene, sketch_of
from ..state import insight, memory
from ..state.controls import controls, settings_from
from ..state.part_record import PartState, store_parts, stored_parts
from ..state.record import Record, stored_record
from ..writing.parts import fill_parts, remove_parts
from ..writing.rebuilding import rebuild_mesh
from ..writing.resizing import growth, scale_attached
from ..writing.solids import Origin, keep_solid, place, remember_mesh, remember_origin
from ..writing.standing_aside import step_aside
from .marks import insight_into
from .migration import recover_origin
from .part_carrying import carried


def steps(context: Any, changes: Any) -> Steps:
    """Update the active solid or, if a drawing is active, every solid that was made of it."""
    context.view_layer.update()
    if memory.is_solid(active := context.active_object):
        return (yield from _update(context, active, changes))
    found, solids = [], memory.solids_of(context, active)
    for solid in (each for each in solids if each.visible_get()):  # one may take the place of another
        found += yield from _update(context, solid, changes)
    solids = [each for each in solids if each.visible_get()]
    with all_or_nothing(context) as rollback:
        select_only(context, solids)
        step_aside(context, rollback, solids[0])
    return found


def _update(context: Any, solid: Any, changes: Any) -> Steps:
    kept = solid.linelift
    if memory.only_turns(solid, changes):
        turn(context, solid, changes.placement)
        return []
    if not changes.overwrite and memory.was_edited(solid):
        raise InputError(f"'{solid.name}' was edited, and an update would undo that. Pass overwrite=True to allow it")
    options = SimpleNamespace(**{name: getattr(kept.settings, name) for name in controls("sketch")})
    reads_again = not (changes.step or changes.flip) and changes.placement == "keep"
    origin = None  # stays so unless the solid gets other lines
    if (record := stored_record(solid)) is None:
        origin, options.reading = yield from recover_origin(context, solid, reads_again)
        record = origin.record
    elif reads_again:
        origin = yield from _read_again(context, solid, record, options)
        record = origin.record

    options.flip_depth ^= changes.flip
    sketch = record.sketch
    if changes.placement != "keep" and not sketch.surroundings:
        options.placement = changes.placement
    result = yield from _solve(sketch, options)
    own = own_readings(divide(result, sketch.lines), record.line_roles)
    if not own:
        raise InputError(f"The lines of '{solid.name}' give no solid with these settings")
    readings, number = list(own.values()), (min(options.reading, len(own)) - 1 + changes.step) % len(own) + 1
    insight.show(insight_into(sketch, result, list(own)[number - 1] + 1, ghost=False))
    faces, to_world = len(readings[number - 1].faces), sketch.viewpoint.paper.to_world
    found = reports(replace(result, readings=readings), number, sketch.name, faces, to_world)
    if reads_again and origin and origin.frame != context.scene.frame_current:
        found.append(("INFO", f"Read {sketch.name} at frame {origin.frame}, where '{solid.name}' was made"))
    placer, old_parts, old_record = Placer(sketch, result), stored_parts(solid), stored_record(solid)
    state = PartState.of(readings[number - 1], placer.poses(readings[number - 1], options.size).local)
    if state and old_parts and old_record:
        state, dropped = yield from carried(old_parts, old_record, state, record, options.segments)
        found += dropped
    with all_or_nothing(context) as rollback:
        keep_solid(rollback, solid)
        # A solid that was not moved follows its sketch. One that was keeps its transform.
        follows = changes.placement != "keep" or not memory.was_moved(solid)
        spare = _rebuild(rollback, solid, placer, readings, number, options, follows, state)
        if changes.placement != "keep":
            for other in memory.set_of(context, solid)[1:]:
                _turn_one(rollback, other, changes.placement)
        if origin:
            remember_origin(solid, origin)
            found += _hide_absorbed(context, rollback, solid, record)
        if changes.placement != "keep":
            step_aside(context, rollback, solid)
        remove_parts(spare)
    return found


def _hide_absorbed(context: Any, rollback: ExitStack, solid: Any, record: Record) -> list[Report]:
    """Hide the sketch's other solids whose strokes are now all this one's, as after a hint that joined them."""
    found: list[Report] = []
    for other in memory.solids_of(context, solid.linelift.sketch):
        if other == solid or not is_local(other) or not (theirs := stored_record(other)):
            continue
        matches = match_strokes(record.marks, theirs.marks)[theirs.roles == Role.OWN]
        has_fewer = (theirs.roles == Role.OWN).sum() < (record.roles == Role.OWN).sum()
        was_apart = (theirs.roles == Role.OTHER).any() and has_fewer
        if was_apart and len(matches) and ((matches >= 0) & (record.roles[matches] == Role.OWN)).all():
            for each in (other, *memory.parts_of(other)):
                rollback.callback(each.hide_set, each.hide_get())
                keep_values(rollback, each, "hide_render")
                each.hide_set(True)
                each.hide_render = True
            found.append(("INFO", f"Hid '{other.name}', which is now a part of '{solid.name}'"))
    return found


def _solve(sketch: Sketch, options: Any) -> Generator[Work, Result, Result]:
    """Solve a sketch. Raises `InputError`, with the problems marked, if there is no solid."""
    result = yield sketch.work(settings_from(options, "sketch"))
    insight.show(insight_into(sketch, result, 1, ghost=False))
    chosen_reading(result, 1, sketch.name, sketch.viewpoint.paper.to_world)
    return result


def _read_again(context: Any, solid: Any, old: Record, options: Any) -> Generator[Work, Result, Origin]:
    """Find the solid's lines in its sketch as it is now: at the same frame, without the strokes once left out."""
    kept, sources = solid.linelift, memory.sketch_objects(solid)
    if not (sources or kept.annotated):
        raise InputError(f"The sketch of '{solid.name}' is gone, so it cannot be updated")
    page = read_page(context, sources, kept.frame, (yield from traced(sources)))
    if page.sources and page.sources[0] != kept.sketch:
        # The marks were local to an object that is gone.
        marks = transformed(np.linalg.inv(page.matrix) @ old.matrix, old.marks)
        old = replace(old, marks=marks, matrix=page.matrix)
    marks = page.marks()
    matches = match_strokes(old.marks, marks)
    roles = np.where(matches >= 0, old.roles[matches], Role.NONE)
    chosen = roles != Role.LEFT_OUT
    lost = InputError(f"The lines of '{solid.name}' are hidden, gone or no longer a solid at frame {kept.frame}")
    if not chosen.any():
        raise lost
    if old.sketch.surroundings:
        sketch = sketch_in_scene(context, page, chosen, options.hidden_lines, old.sketch)
    else:
        sketch = sketch_of(context, page, chosen, options.hidden_lines, (old.sketch.viewpoint, old.matrix))
    division = divide((yield from _solve(sketch, options)), sketch.lines)[0]
    number = division.own_part(roles[chosen])
    if number is None and (old.roles == Role.OWN).any():
        shifts = (marks - old.marks[matches])[matches >= 0, 1]
        was = old.marks[old.roles == Role.OWN].reshape(-1, 3) + (np.median(shifts, axis=0) if len(shifts) else 0)
        number = division.redrawn_part(roles[chosen], sketch.viewpoint.to_paper(transformed(page.matrix, was)))
    if number is None:
        raise lost
    return Origin(page.record(chosen, sketch, division.roles(number)), sources, kept.frame)


def _rebuild(
    rollback: ExitStack,
    solid: Any,
    placer: Placer,
    readings: list[Reading],
    number: int,
    options: Any,
    follows: bool,
    state: PartState | None,
) -> list[Any]:
    """Rebuild the solid's mesh and its parts from a reading. Returns the separate parts that it no longer has."""
    poses = placer.poses(readings[number - 1], options.size)
    first, *others = split_objects(state.reading(options.segments) if state else readings[number - 1])
    store_parts(solid, state)
    before = read(solid.data.vertices, "co", width=3)
    rebuild_mesh(solid, first, poses.local)
    after = read(solid.data.vertices, "co", width=3)
    remember_mesh(solid, readings, number, options, placer)
    if follows:
        place(solid, options.placement, poses.over_sketch)
    scale, is_uniform = growth(before, after)
    if is_uniform:
        scale_attached(rollback, solid, scale)
    return fill_parts(solid, others, poses.local, scale)


def turn(context: Any, solid: Any, placement: str) -> None:
    """Stand a solid and the rest of its set upright, or lay them over their sketch. Nothing is solved."""
    with all_or_nothing(context) as rollback:
        for each in memory.set_of(context, solid):
            _turn_one(rollback, each, placement)
        step_aside(context, rollback, solid)


def _turn_one(rollback: ExitStack, solid: Any, placement: str) -> None:
    kept, over_sketch = solid.linelift, memory.pose_over_sketch(solid)
    keep_solid(rollback, solid)
    if over_sketch is not None:
        kept.over_sketch = over_sketch.ravel()
    place(solid, placement, np.reshape(kept.placed, (4, 4)) if over_sketch is None else over_sketch)
    if kept.settings.placement != "scene":
        waiting = kept.settings_changed
        kept.settings.placement, kept.settings_changed = placement, waiting
