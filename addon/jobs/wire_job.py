"""Wire to Solid in Blender. A mesh is filled in place where that gives what it shows; all else gives a new object."""

from collections.abc import Generator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...core.api import solve_wireframe
from ...core.errors import InputError
from ...core.geometry.vectors import transformed
from ...core.model import Reading, Result, failure
from ...core.settings import Settings
from ...core.wires.polylines import HAND_GAP
from ...core.wires.status import keeps_its_points
from ..blender.changes import all_or_nothing, is_local, keep_mesh, select_only
from ..blender.evaluation import modifiers
from ..blender.outcomes import Report, Steps, ToWorld, Work, chosen_reading, reports
from ..reading.lines import Wire, wires_of
from ..reading.sources import wireframes
from ..state import insight
from ..state.controls import settings_from
from ..writing.array_fill import ArrayFill
from ..writing.mesh_fill import MeshFill
from ..writing.new_objects import add_object


@dataclass(frozen=True, eq=False)
class _Solved:
    obj: Any
    result: Result
    fill: MeshFill | ArrayFill | None = None  # without one, the result is in world coordinates

    @property
    def closed(self) -> bool:
        return bool(self.result.readings) and self.result.readings[0].closed

    @property
    def to_world(self) -> ToWorld:
        return partial(transformed, self.obj.matrix_world if self.fill else np.eye(4))


def steps(context: Any, options: Any) -> Steps:
    """Give the selected wireframes their faces. Every object is solved before any is changed."""
    context.view_layer.update()
    solved = yield from _solve_all(context, settings_from(options, "wire"))
    problems = [problem for each in solved for problem in insight.problems_of(each.result, each.to_world)]
    insight.show(insight.Insight(problems=problems))
    readings, failures = {}, []
    for each in solved:
        try:
            readings[each] = chosen_reading(each.result, options.reading, each.obj.name, each.to_world)
        except InputError as error:
            failures.append(error)
    if not readings:
        raise failures[0]
    found: list[Report] = []
    with all_or_nothing(context) as rollback:
        made = []
        for each, reading in readings.items():
            obj, new_faces = _apply(context, rollback, each, reading)
            made.append(obj)
            found += reports(each.result, options.reading, each.obj.name, new_faces, each.to_world)
            if each.obj.type == "MESH" and not each.fill and not is_local(each.obj.data):
                found.append(("INFO", f"{each.obj.name} is from a library, so its faces are in '{obj.name}'"))
        if new := [obj for obj, each in zip(made, readings) if not each.fill]:
            select_only(context, new + [each.obj for each in readings if each.fill])
        elif context.mode == "EDIT_MESH" and context.tool_settings.mesh_select_mode[2]:
            # Face mode cannot show the edges that are left.
            context.tool_settings.mesh_select_mode = (False, True, False)
    return found + [("WARNING", str(error)) for error in failures]


def _apply(context: Any, rollback: ExitStack, solved: _Solved, reading: Reading) -> tuple[Any, int]:
    """Write a reading to the scene. Returns the object that has the new faces, and their number."""
    if solved.fill:
        keep_mesh(rollback, solved.obj)
        return solved.obj, solved.fill.apply(reading)
    origin = np.eye(4)
    origin[:3, 3] = reading.vertices.mean(axis=0)
    return add_object(context, solved.obj, reading, np.linalg.inv(origin), origin), len(reading.faces)


def _solve_all(context: Any, settings: Settings) -> Generator[Work, Result, list[_Solved]]:
    objects = wireframes(context)
    wires = dict(zip(objects, wires_of(context, objects)))
    solved = []
    for obj, wire in wires.items():
        if isinstance(wire, InputError):
            solved.append(_failed(obj, str(wire)))
        else:
            solved.append((yield from _solve_alone(obj, wire, settings)))
    # An imported drawing often has each line as an object, and so do a loft's sections.
    unfinished = [each for each in solved if not (each.closed or (each.fill and each.fill.faces))]
    unfinished = solved if settings.kind == "skeleton" else unfinished
    scraps = {each.obj: wire for each in unfinished if isinstance(wire := wires[each.obj], Wire)}
    if len(scraps) > 1 and context.mode == "OBJECT":
        together = yield from _solve_shown(scraps, settings)
        is_new = bool(together.result.readings) and not keeps_its_points(together.result.readings[0])
        if together.closed or is_new or not any(each.result.readings for each in unfinished):
            return [each for each in solved if each.obj not in scraps] + [together]
    return solved


def _failed(obj: Any, text: str) -> _Solved:
    return _Solved(obj, failure("bad-input", text))


def _solve_alone(obj: Any, shown: Wire, settings: Settings) -> Generator[Work, Result, _Solved]:
    """Solve one object: in place if that closes it and keeps its points, and otherwise as it shows."""
    if obj.type != "MESH" or not is_local(obj.data) or settings.kind == "skeleton":
        return (yield from _solve_shown({obj: shown}, settings))
    mesh = obj.data
    # A modifier that puts a skin on the wires makes no lines of its own.
    makes_lines = bool(modifiers(obj)) and len(shown.edges) > 0 and not (shown.faces and len(mesh.edges))
    nodes_make_lines = makes_lines and modifiers(obj, "NODES") and obj.mode != "EDIT"
    if nodes_make_lines and (len(shown.edges), 0) != (len(mesh.edges), len(mesh.polygons)):
        return (yield from _solve_shown({obj: shown}, settings))
    in_place = yield from _solve_in_place(obj, settings)
    if in_place.result.readings and not keeps_its_points(in_place.result.readings[0]):
        # The wires stay as they are, beside a new object.
        return (yield from _solve_shown({obj: shown}, settings))
    if in_place.closed or not makes_lines or (obj.mode == "EDIT" and len(mesh.edges)):
        return in_place
    as_shown = yield from _solve_shown({obj: shown}, settings)
    return as_shown if as_shown.closed or not in_place.result.readings else in_place


def _solve_in_place(obj: Any, settings: Settings) -> Generator[Work, Result, _Solved]:
    fill = ArrayFill(obj) if ArrayFill.suits(obj) else MeshFill(obj)
    if not len(fill.edges):
        return _failed(obj, "Select the edges to fill" if fill.editing else "It has no edges. Add some first")
    try:
        return _Solved(obj, (yield fill.work(settings)), fill)
    except InputError as error:
        return _failed(obj, str(error))


def _solve_shown(wires: dict[Any, Wire], settings: Settings) -> Generator[Work, Result, _Solved]:
    """Solve the wires that some objects show as one wireframe, in the world."""
    first = next(iter(wires))
    starts = np.cumsum([0, *(len(wire.points) for wire in wires.values())])
    points = np.vstack([wire.points for wire in wires.values()])
    edges = np.vstack([wire.edges + start for wire, start in zip(wires.values(), starts)])
    if any(obj.type == "GREASEPENCIL" for obj in wires):
        settings = replace(settings, gap=max(settings.gap, HAND_GAP))
    try:
        return _Solved(first, (yield partial(solve_wireframe, points, edges, settings)))
    except InputError as error:
        return _failed(first, str(error))
