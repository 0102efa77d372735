"""Sketch to Solid in Blender."""

from typing import Any

import numpy as np

from ..core.api import solve_drawing, solve_strokes, upright_pose
from ..core.errors import InputError
from ..core.meshing.objects import split_objects
from ..core.model import Progress, Result
from ..core.settings import Settings
from .grease_pencil import Stroke, read_annotations, read_strokes
from .lines import curve_lines, mesh_lines
from .new_objects import add_object, select_only
from .outcomes import Report, chosen_reading, reports
from .properties import settings_from
from .viewpoint import Viewpoint, find_viewpoint


def run(context: Any, options: Any, progress: Progress) -> list[Report]:
    """Nothing in the scene changes until there is a solid to add."""
    context.view_layer.update()
    source, settings = _source(context), settings_from(options, "sketch")
    if source and source.type == "MESH":
        result, viewpoint = _solve_mesh(context, source, settings, progress)
    else:
        result, viewpoint = _solve_strokes(context, source, options.hidden_lines, settings, progress)
    name, paper = source.name if source else "Annotations", viewpoint.paper
    reading = chosen_reading(result, options.reading, name, paper.to_world)

    solids = []
    for part in split_objects(reading):
        pose, placed = upright_pose(part), np.eye(4)
        placed[:3, :3], placed[:3, 3] = paper.axes.T, paper.origin
        placed = placed @ np.linalg.inv(pose)
        if options.placement == "upright":
            placed[:3, :3] = np.eye(3)
        solids.append(add_object(context, source, part, pose, placed))
        # Flat lighting, as in the 2D Animation template, would show only the outline.
        solids[-1].show_wire = True
    select_only(context, solids)
    return reports(result, options.reading, name, len(reading.faces), paper.to_world)


def _source(context: Any) -> Any:
    """The active drawing, or None for the scene's annotations."""
    obj = context.view_layer.objects.active
    chosen = obj is not None and (obj.select_get() or obj.mode != "OBJECT")
    if chosen and (obj.type in ("GREASEPENCIL", "CURVE") or (obj.type == "MESH" and not obj.data.polygons)):
        return obj
    if read_annotations(context.scene):
        return None
    if chosen and obj.type == "MESH":
        return obj
    raise InputError("Select a Grease Pencil drawing, a curve or a flat wire mesh, or draw with Annotate")


def _solve_mesh(context: Any, obj: Any, settings: Settings, progress: Progress) -> tuple[Result, Viewpoint]:
    points, edges = mesh_lines(obj)
    if not len(edges):
        raise InputError(f"'{obj.name}' has no edges. Draw the object's edges first")
    used = points[np.unique(edges)]
    viewpoint = find_viewpoint(context, obj, _finite(used, obj.name))
    if not viewpoint.paper.holds(used, 0.01):
        raise InputError(f"'{obj.name}' is not flat. Select a drawing, or use Wire to Solid for edges in 3D")
    return solve_drawing(viewpoint.to_paper(points), edges, settings, progress=progress), viewpoint


def _solve_strokes(
    context: Any, obj: Any, hidden_name: str, settings: Settings, progress: Progress
) -> tuple[Result, Viewpoint]:
    if obj is None:
        strokes = read_annotations(context.scene)
    elif obj.type == "CURVE":
        strokes = [Stroke(line) for line in curve_lines(obj)]
    else:
        strokes = read_strokes(obj, context.scene.frame_current)
    if not strokes:
        raise InputError(f"'{obj.name}' has no splines. Draw the object's edges first")
    hidden = [hidden_name in stroke.names for stroke in strokes]
    if hidden_name and not any(hidden):
        raise InputError(
            f"No visible stroke has a layer or material named '{hidden_name}'. Correct or clear Hidden Lines"
        )
    viewpoint = find_viewpoint(
        context, obj, _finite(np.vstack([s.points for s in strokes]), obj.name if obj else "Annotations")
    )
    flat = [viewpoint.to_paper(stroke.points) for stroke in strokes]
    return solve_strokes(flat, settings, hidden=hidden, progress=progress), viewpoint


def _finite(points: Any, name: str) -> Any:
    if not np.isfinite(points).all():
        raise InputError(f"'{name}' has a point with no finite position. Delete that line")
    return points
