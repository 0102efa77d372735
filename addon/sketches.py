"""Read a drawing out of the scene, as work for the solver."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..core.api import solve_drawing, solve_strokes
from ..core.errors import InputError
from ..core.model import Floats
from .grease_pencil import Stroke, read_annotations, read_strokes
from .lines import curve_lines, mesh_lines
from .outcomes import Work
from .properties import HIDDEN_LAYER
from .viewpoint import Viewpoint, find_viewpoint


@dataclass(frozen=True, eq=False)
class Sketch:
    name: str
    viewpoint: Viewpoint
    lines: list[Floats]  # on the paper
    solve: Work  # takes the settings


def active_drawing(context: Any) -> Any:
    """The active drawing, or None for the scene's annotations."""
    obj = context.view_layer.objects.active
    chosen = obj is not None and (obj.select_get() or obj.mode != "OBJECT")
    if chosen and (obj.type in ("GREASEPENCIL", "CURVE") or (obj.type == "MESH" and not obj.data.polygons)):
        return obj
    if read_annotations(context.scene):
        return None
    if chosen and obj.linelift.readings:
        raise InputError(f"'{obj.name}' is a solid already. Press Update, or select a drawing")
    if chosen and obj.type == "MESH":
        return obj
    raise InputError("Select a Grease Pencil drawing, a curve or a flat wire mesh, or draw with Annotate")


def read_sketch(context: Any, obj: Any, hidden_name: str, earlier: Viewpoint | None = None) -> Sketch:
    """`obj` is None for the annotations."""
    name = obj.name if obj else "Annotations"
    if obj and obj.type == "MESH":
        return _read_mesh(context, obj, earlier)
    if obj is None:
        strokes = read_annotations(context.scene)
    elif obj.type == "CURVE":
        strokes = [Stroke(line) for line in curve_lines(obj)]
    else:
        strokes = read_strokes(obj, context.scene.frame_current)
    if not strokes:
        raise InputError(f"'{name}' has no lines. Draw the object's edges first")
    hidden = [(hidden_name or HIDDEN_LAYER) in stroke.names for stroke in strokes]
    if hidden_name and not any(hidden):
        raise InputError(
            f"No visible stroke has a layer or material named '{hidden_name}'. Correct or clear Hidden Lines"
        )
    viewpoint = find_viewpoint(context, obj, _finite(np.vstack([each.points for each in strokes]), name), earlier)
    flat = [viewpoint.to_paper(stroke.points) for stroke in strokes]
    return Sketch(name, viewpoint, flat, partial(solve_strokes, flat, hidden=hidden))


def _read_mesh(context: Any, obj: Any, earlier: Viewpoint | None) -> Sketch:
    points, edges = mesh_lines(obj)
    if not len(edges):
        raise InputError(f"'{obj.name}' has no edges. Draw the object's edges first")
    used = points[np.unique(edges)]
    viewpoint = find_viewpoint(context, obj, _finite(used, obj.name), earlier)
    if not viewpoint.paper.holds(used, 0.01):
        raise InputError(f"'{obj.name}' is not flat. Select a drawing, or use Wire to Solid for edges in 3D")
    flat = viewpoint.to_paper(points)
    return Sketch(obj.name, viewpoint, list(flat[edges]), partial(solve_drawing, flat, edges))


def _finite(points: Floats, name: str) -> Floats:
    if not np.isfinite(points).all():
        raise InputError(f"'{name}' has a point with no finite position. Delete that line")
    return points
