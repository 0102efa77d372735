"""Draw over the viewport: the ghost solid, what was read, the problems, and the isometric guide."""

from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ...core.geometry.vectors import cross, transformed, unit
from ...core.model import Floats
from ..state import insight, memory, part_table
from ..writing.standing_aside import from_sketch

Colour = tuple[float, float, float, float]
_EDGE: Colour = (0.1, 0.55, 1.0, 0.9)
_INFERRED: Colour = (0.7, 0.35, 1.0, 0.9)
_IGNORED: Colour = (0.55, 0.55, 0.55, 0.9)
_SET_ASIDE: dict[str, Colour] = {
    "decoration": (1.0, 0.85, 0.2, 0.9),
    "guides": (0.2, 0.85, 0.8, 0.7),
    "overshoots": (1.0, 0.5, 0.15, 0.9),
    "hinted": (0.95, 0.35, 0.8, 0.8),
    "repeats": (1.0, 0.5, 0.15, 0.4),
}
_PROBLEM: Colour = (1.0, 0.1, 0.15, 1.0)
_PART: Colour = (0.1, 0.9, 1.0, 1.0)
_GUIDE: Colour = (0.5, 0.6, 0.7, 0.25)
_DIFFERING: Colour = (1.0, 0.6, 0.1, 1.0)
_GHOST = np.array([0.45, 0.7, 1.0])
_CUT_GHOST = np.array([1.0, 0.4, 0.35])
_GUIDE_STEP = 0.5  # between the guide's lines, in the sketch's own units
_GUIDE_LINES = 16  # steps from the guide's middle to its rim
_DASHES = np.linspace(0, 1, 16)[:, None]  # the ends of eight dashes, as shares of an edge
_RING = np.exp(2j * np.pi * np.linspace(0, 1, 17))  # a closed unit circle, as complex numbers
# A quarter of each edge of the unit cube, from each of its corners.
_BRACKETS = np.array(
    [(at, at + (0.25 - at / 2) * way) for at in np.indices((2, 2, 2)).reshape(3, -1).T for way in np.eye(3)]
)
_handles: list[Any] = []


def _draw_lines(segments: Floats, colour: Colour, width: float) -> None:
    if len(segments):
        shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
        context: Any = bpy.context
        shader.uniform_float("viewportSize", (context.region.width, context.region.height))
        shader.uniform_float("lineWidth", width * context.preferences.system.ui_scale)
        shader.uniform_float("color", colour)
        batch_for_shader(shader, "LINES", {"pos": segments.reshape(-1, 3).tolist()}).draw(shader)


def _rings(context: Any, centres: Floats, pixels: float) -> Floats:
    """(n, k, 2, 3): segments of circles round centres (n, 3), which face the view and keep their size on screen."""
    view, matrix = np.array(context.region_data.view_matrix), np.array(context.region_data.perspective_matrix)
    per_pixel = 2 * (centres @ matrix[3, :3] + matrix[3, 3]) / (context.region.width * np.linalg.norm(matrix[0, :3]))
    circle = (
        np.column_stack([_RING.real, _RING.imag]) @ unit(view[:2, :3]) * pixels * context.preferences.system.ui_scale
    )
    return centres[:, None, None] + per_pixel[:, None, None, None] * np.stack([circle[:-1], circle[1:]], axis=1)


def _draw_ghost(context: Any, triangles: Floats, colour: Floats) -> None:
    view = unit(np.array(context.region_data.view_matrix)[:3, :3])
    normals = unit(cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])) @ view.T
    order = np.argsort(triangles.mean(axis=1) @ view[2])
    order = order[normals[order, 2] > 0]
    light = 0.55 + 0.45 * normals[order] @ unit(np.array([-0.4, 0.8, 0.45]))
    colours = np.column_stack([light[:, None] * colour, np.full(len(order), 0.6)]).repeat(3, axis=0)
    if len(order):
        shader = gpu.shader.from_builtin("SMOOTH_COLOR")
        batch_for_shader(
            shader, "TRIS", {"pos": triangles[order].reshape(-1, 3).tolist(), "color": colours.tolist()}
        ).draw(shader)


def _guide_lines(context: Any, sketch: Any) -> Floats:
    """The isometric guide's segments. It faces the view, since strokes are read as they looked to the artist."""
    ways = np.array([(np.cos(angle), np.sin(angle)) for angle in np.radians([30, 90, 150])])[:, None, None]
    offsets = _GUIDE_STEP * np.arange(1 - _GUIDE_LINES, _GUIDE_LINES)[:, None, None]
    reaches = np.sqrt((_GUIDE_STEP * _GUIDE_LINES) ** 2 - offsets**2) * np.array([[-1], [1]])
    axes = unit(np.array(context.region_data.view_matrix)[:2, :3]) * sketch.matrix_world.median_scale
    return (ways * reaches + ways[..., ::-1] * [-1, 1] * offsets) @ axes + sketch.matrix_world.translation[:]


def marks_move(context: Any) -> Any:
    """The matrix that takes the marks on a sketch to its solid, if that is the active object."""
    obj = context.active_object
    on_solid = memory.is_solid(obj) and insight.current().sketch in (it.name for it in memory.sketch_objects(obj))
    return from_sketch(obj) if on_solid else np.eye(4)


def _active_part_brackets(solid: Any) -> Floats:
    """(k, 2, 3): brackets at the corners of the active part's bounds, if the solid has several parts."""
    rows, number = part_table.rows_of(solid), solid.linelift.active_part
    if len(rows) < 2 or number >= len(rows):
        return np.zeros((0, 2, 3))
    bounds = np.array(rows[number]["bounds"]) * part_table.stored(solid)["scale"]
    return transformed(
        solid.matrix_world, bounds[:, None, None, 0] + _BRACKETS * np.diff(bounds, axis=1)[:, None]
    ).reshape(-1, 2, 3)


def _draw() -> None:
    context: Any = bpy.context
    shown, obj, settings = insight.current(), context.active_object, context.scene.linelift
    if not context.space_data.overlay.show_overlays:
        return
    gpu.state.blend_set("ALPHA")
    if obj and obj.linelift.guide:
        _draw_lines(_guide_lines(context, obj), _GUIDE, 1)
    on_sketch = obj is not None and obj.name == shown.sketch
    if on_sketch and settings.preview:
        _draw_ghost(context, shown.ghost, _GHOST)
        _draw_ghost(context, shown.cut_ghost, _CUT_GHOST)
    on_solid = memory.is_solid(obj) and shown.sketch in (each.name for each in memory.sketch_objects(obj))
    if on_solid and settings.overlay and obj.linelift.settings.placement == "view":
        _draw_lines(shown.aside, _EDGE, 1.5)
        _draw_lines(shown.differing, _DIFFERING, 2.5)
    if on_sketch and settings.overlay:
        for code, segments in shown.set_aside:
            _draw_lines(segments, _SET_ASIDE.get(code, _IGNORED), 4)
        _draw_lines(shown.edges, _EDGE, 1.5)
        _draw_lines(shown.inferred[:, :1] + _DASHES * np.diff(shown.inferred, axis=1), _INFERRED, 1.5)
        _draw_lines(_rings(context, shown.junctions, 3.5), _EDGE, 2)
    move = marks_move(context)
    for problem in shown.problems if settings.overlay else ():
        _draw_lines(transformed(move, problem.ink), _PROBLEM, 2.5)
        _draw_lines(_rings(context, transformed(move, problem.places[:200]), 11), _PROBLEM, 2.5)
    if memory.is_solid(obj) and settings.overlay and obj.select_get() and obj.mode == "OBJECT":
        _draw_lines(_active_part_brackets(obj), _PART, 2)
    _draw_lines(shown.picked, _DIFFERING, 4)
    gpu.state.blend_set("NONE")


def register() -> None:
    _handles.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW"))


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
