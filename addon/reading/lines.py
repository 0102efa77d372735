"""Read the lines that objects show, in the world."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.geometry.graphs import runs
from ...core.geometry.vectors import transformed
from ...core.model import Flags, Floats, Ints
from ...core.wires.polylines import polyline_edges
from ...core.world.strokes import Stroke
from ..blender.arrays import mesh_arrays, read
from ..blender.evaluation import evaluated
from .grease_pencil import lines_among, read_strokes


@dataclass(frozen=True, eq=False)
class Wire:
    points: Floats  # (n, 3)
    edges: Ints  # (m, 2)
    faces: int = 0  # how many it has already


_NO_WIRE = Wire(np.zeros((0, 3)), np.zeros((0, 2), int))


def strokes_of(obj: Any, shown: Any, frame: int) -> list[Stroke]:
    """The strokes of the evaluated object `shown`. Each edge of a mesh is one, and so is each spline of a curve."""
    if obj.type == "GREASEPENCIL":
        return read_strokes(obj, shown, frame)
    wire, selected = _mesh_of(shown)
    if obj.type == "CURVE":
        return [Stroke(wire.points[list(chain)]) for chain in runs(wire.edges)]
    return [
        Stroke(wire.points[edge], selected=chosen or obj.mode != "EDIT", vertices=edge)
        for edge, chosen in zip(wire.edges, selected.tolist())
    ]


def wires_of(context: Any, objects: Sequence[Any]) -> list[Wire | InputError]:
    """Each object's lines at the current frame, or why it has none. In Edit Mode, the selected ones, if any."""
    frame = context.scene.frame_current
    with evaluated(context, objects, frame) as (shown, _):
        return [_wire_of(obj, each, frame) for obj, each in zip(objects, shown)]


def _wire_of(obj: Any, shown: Any, frame: int) -> Wire | InputError:
    if obj.type == "MESH":
        wire, selected = _mesh_of(shown)
        return Wire(wire.points, wire.edges[selected], wire.faces) if obj.mode == "EDIT" and selected.any() else wire
    try:
        strokes = lines_among(strokes_of(obj, shown, frame))
    except InputError as error:
        return error
    lines = [stroke.points for stroke in [each for each in strokes if each.selected] or strokes]
    return Wire(*polyline_edges(lines, by_hand=obj.type == "GREASEPENCIL")) if lines else _NO_WIRE


def _mesh_of(shown: Any) -> tuple[Wire, Flags]:
    """An evaluated object's points and edges in the world, and flags (m,) for the edges selected in Edit Mode."""
    mesh = shown.to_mesh() if shown.is_evaluated else shown.data
    if mesh is None:
        return _NO_WIRE, np.zeros(0, bool)
    points, edges = mesh_arrays(mesh)
    selected = read(mesh.edges, "select", bool) if shown.mode == "EDIT" else np.zeros(len(edges), bool)
    found = Wire(transformed(shown.matrix_world, points), edges, len(mesh.polygons)), selected
    shown.to_mesh_clear()
    return found
