"""Wire to Solid in Blender. Meshes are filled in place; curves and strokes give a new object."""

from collections.abc import Generator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..core.api import solve_wireframe
from ..core.errors import InputError, LineliftError
from ..core.model import Floats, Ints, Result, failure
from ..core.settings import Settings
from ..core.wires.polylines import HAND_GAP, polyline_edges
from . import insight
from .arrays import transformed
from .grease_pencil import read_strokes
from .lines import curve_lines, mesh_lines
from .mesh_fill import MeshFill
from .new_objects import add_object, select_only
from .outcomes import Report, Steps, Work, chosen_reading, reports
from .properties import settings_from


@dataclass(frozen=True, eq=False)
class _Solved:
    obj: Any
    result: Result
    fill: MeshFill | None = None  # without one, the result is in world coordinates

    @property
    def closed(self) -> bool:
        return bool(self.result.readings) and self.result.readings[0].closed


def steps(context: Any, options: Any) -> Steps:
    """Every object is solved before any is changed."""
    context.view_layer.update()
    settings = settings_from(options, "wire")
    solved = []
    for obj in _sources(context):
        solved.append((yield from _solve_alone(context, obj, settings)))
    # An imported drawing often has each line as an object, and then only all together close a solid.
    scraps = [each for each in solved if not each.closed and not (each.fill and each.fill.faces)]
    if len(scraps) > 1 and context.mode == "OBJECT":
        together = yield from _solve_together(context, [each.obj for each in scraps], settings)
        if together.closed or not any(each.result.readings for each in scraps):
            solved = [each for each in solved if each not in scraps] + [together]

    found: list[Report] = []
    failures, made = [], []
    insight.show(insight.Insight())
    for each in solved:
        to_world = partial(transformed, each.obj.matrix_world if each.fill else np.eye(4))
        insight.current().problems += insight.problems_of(each.result, to_world)
        try:
            reading = chosen_reading(each.result, options.reading, each.obj.name, to_world)
        except LineliftError as error:
            failures.append(error)
            continue
        if each.fill:
            each.fill.apply(reading)
        else:
            origin = np.eye(4)
            origin[:3, 3] = reading.vertices.mean(axis=0)
            made.append(add_object(context, each.obj, reading, np.linalg.inv(origin), origin))
        new_faces = len(reading.faces) - len(each.fill.faces if each.fill else ())
        found += reports(each.result, options.reading, each.obj.name, new_faces, to_world)
    if not found:
        raise failures[0]
    if made:
        select_only(context, made + [each.obj for each in solved if each.fill])
    elif context.mode == "EDIT_MESH" and context.tool_settings.mesh_select_mode[2]:
        context.tool_settings.mesh_select_mode = (False, True, False)  # face mode cannot show the edges that are left
    return found + [("WARNING", str(error)) for error in failures]


def _sources(context: Any) -> list[Any]:
    chosen = context.selected_objects if context.mode == "OBJECT" else context.objects_in_mode
    wires = {
        obj.data if obj.type == "MESH" else obj: obj for obj in chosen if obj.type in ("MESH", "CURVE", "GREASEPENCIL")
    }
    if not wires:
        raise InputError("Select a wire mesh, a curve or a Grease Pencil object drawn in 3D")
    if context.mode not in ("OBJECT", "EDIT_MESH") and any(obj.type == "MESH" for obj in wires.values()):
        raise InputError("Go to Object Mode or Edit Mode first")
    return sorted(wires.values(), key=lambda obj: obj.name)


def _failed(obj: Any, text: str) -> _Solved:
    return _Solved(obj, failure("bad-input", text))


def _solve_alone(context: Any, obj: Any, settings: Settings) -> Generator[Work, Result, _Solved]:
    if obj.type != "MESH":
        return (yield from _solve_together(context, [obj], settings))
    if not obj.data.is_editable:
        return _failed(obj, "Its mesh is linked from another file. Make it local first")
    fill = MeshFill(obj)
    if not fill.edges:
        return _failed(obj, "Select the edges to fill" if fill.editing else "It has no edges. Add some first")
    try:
        return _Solved(obj, (yield fill.work(settings)), fill)
    except InputError as error:
        return _failed(obj, str(error))


def _solve_together(context: Any, objects: list[Any], settings: Settings) -> Generator[Work, Result, _Solved]:
    try:
        parts = [world_lines(context, obj) for obj in objects]
        firsts = np.cumsum([0, *(len(points) for points, _ in parts)])
        points = np.vstack([points for points, _ in parts])
        edges = np.vstack([edges + first for (_, edges), first in zip(parts, firsts)])
        if any(obj.type == "GREASEPENCIL" for obj in objects):
            settings = replace(settings, gap=max(settings.gap, HAND_GAP))
        return _Solved(objects[0], (yield partial(solve_wireframe, points, edges, settings)))
    except InputError as error:
        return _failed(objects[0], str(error))


def world_lines(context: Any, obj: Any) -> tuple[Floats, Ints]:
    if obj.type == "MESH":
        return mesh_lines(obj)
    by_hand = obj.type == "GREASEPENCIL"
    lines = (
        [stroke.points for stroke in read_strokes(obj, context.scene.frame_current)] if by_hand else curve_lines(obj)
    )
    return polyline_edges(lines, by_hand) if lines else (np.zeros((0, 3)), np.zeros((0, 2), int))
