"""Draw on Solid in Blender: read the strokes and their target from one view, and add what they show as steps."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import bpy
import numpy as np

from ...core.errors import InputError
from ...core.geometry.triangulation import triangles_of
from ...core.geometry.vectors import length, transformed, unit
from ...core.model import Floats
from ...core.onsolid.finishing import StepChoices
from ...core.onsolid.search import SketchOnSolid, Tools, solve_on_solid
from ...core.world.viewpoint import Viewpoint, main_view
from ..blender.arrays import mesh_arrays, read
from ..blender.changes import all_or_nothing, is_local
from ..blender.outcomes import Steps, Work
from ..blender.viewports import present_view
from ..booleans.steps import add_step
from ..reading.sketches import read_page
from ..state import insight
from ..state.controls import panel_values
from ..state.step_layers import put_away

_PROBES = 40  # the most rays that are cast to find the mesh under the strokes
_DONE = {"add": "added a part", "cut": "made a cut", "outline": "laid in an outline"}


@dataclass(frozen=True, eq=False)
class Drawn:
    """Strokes on a target."""

    name: str  # of the drawing
    target: str
    viewpoint: Viewpoint
    scene: SketchOnSolid
    corners: Floats  # (n, 3): the target's, in its own space

    def work(self, choices: StepChoices) -> Work:
        return partial(solve_on_solid, self.scene, choices)

    def shown(self, found: Tools) -> insight.Insight:
        to_world = self.viewpoint.paper.to_world
        seen = insight.Insight(
            self.name, [insight.Problem(each.text, to_world(each.places)) for each in found.messages]
        )
        for part in found.tools:
            triangles = to_world(part.points)[triangles_of(part.points, part.polygons)[0]]
            if part.kind == "add":
                seen.ghost = np.vstack([seen.ghost, triangles])
            else:
                seen.cut_ghost = np.vstack([seen.cut_ghost, triangles])
        return seen


def steps(context: Any, options: Any) -> Steps:
    context.view_layer.update()
    sketch = context.view_layer.objects.active
    drawn = read_drawn(context, sketch, options.target)
    found = yield drawn.work(choices_from(context, options))
    insight.show(replace(drawn.shown(found), ghost=np.zeros((0, 3, 3)), cut_ghost=np.zeros((0, 3, 3))))
    if not found.tools:
        raise InputError(f"{drawn.name}: {found.messages[0].text}")
    target = bpy.data.objects[drawn.target]
    notes = [("WARNING", f"{drawn.name}: {each.text}") for each in found.messages]
    with all_or_nothing(context) as rollback:
        tools = []
        for part in found.tools:
            placed = replace(part, points=drawn.viewpoint.paper.to_world(part.points))
            tool, warnings = add_step(context, rollback, target, placed, drawn.corners)
            tools.append(tool)
            notes += [each for each in warnings if each not in notes]
        put_away(context, rollback, sketch, tools)
    return [*notes, *(("INFO", f"{target.name}: {_DONE[each.kind]}") for each in found.tools)]


def choices_from(context: Any, options: Any) -> StepChoices:
    return StepChoices(options.mode, options.depth, options.mirror, panel_values(context, "sketch").segments)


def read_drawn(context: Any, sketch: Any, name: str) -> Drawn:
    """Read the strokes and their target: the named mesh, the one that the sketch is for, or the one under it."""
    if sketch is None or sketch.type != "GREASEPENCIL":
        raise InputError("Make the Grease Pencil object that is drawn on the solid the active one")
    page = read_page(context, [sketch], context.scene.frame_current)
    strokes = [each for each, chosen in zip(page.strokes, page.selected()) if chosen]
    rows = main_view([each.view for each in strokes], np.array([len(each.points) for each in strokes], float))
    rows = present_view(context) if rows is None else rows
    spots = np.vstack([each.points for each in strokes])
    target = _mesh_named(context, name) if name else sketch.linelift.target or _mesh_under(context, spots, rows)
    if not target.users_scene:
        raise InputError(f"'{target.name}' was deleted. Select another mesh, and press Draw on Solid")
    if not target.visible_get():
        raise InputError(f"'{target.name}' is hidden or in another scene. Show it first")
    if not is_local(target):
        raise InputError(f"'{target.name}' is from a library, so it cannot be changed. Make it local first")
    corners, triangles = _shape_of(context, target)
    points = transformed(target.matrix_world, corners)
    viewpoint = Viewpoint.of_view(rows, points[np.argsort(-points @ rows[1])[len(points) // 2 :][:1]])
    paper = viewpoint.paper
    eye = None if viewpoint.eye is None else paper.axes @ (viewpoint.eye - paper.origin)
    if eye is not None and eye[2] <= 0:
        raise InputError(f"'{target.name}' is behind the view. Look at it, and draw again")
    axes = unit(np.array(target.matrix_world, float)[:3, :3].T) @ paper.axes.T
    lines = [viewpoint.to_paper(each.points) for each in strokes]
    scene = SketchOnSolid(lines, (points - paper.origin) @ paper.axes.T, triangles, axes, eye)
    return Drawn(sketch.name, target.name, viewpoint, scene, corners)


def _mesh_named(context: Any, name: str) -> Any:
    target = context.scene.objects.get(name)
    if target is None or target.type != "MESH":
        raise InputError(f"The scene has no mesh named '{name}'")
    return target


def _mesh_under(context: Any, spots: Floats, view: Floats) -> Any:
    """The mesh that shows behind the most of the spots (k, 3)."""
    graph, (_, toward, eye), hits = context.evaluated_depsgraph_get(), view, []
    meshes = [each for each in context.visible_objects if each.type == "MESH" and not each.linelift.target]
    reach = max(
        (length(spots[0] - each.matrix_world.translation[:]) + each.dimensions.length for each in meshes), default=0
    )
    for spot in spots[:: len(spots) // _PROBES + 1]:
        start = spot + 2 * reach * toward if np.isnan(eye).any() else eye
        found = []
        for each in meshes:
            if not each.evaluated_get(graph).data.polygons:
                continue
            ends = transformed(each.matrix_world.inverted_safe(), np.array([start, spot]))
            hit, place, *_ = each.ray_cast(ends[0], unit(ends[1] - ends[0]), depsgraph=graph)
            if hit:
                found.append((length(transformed(each.matrix_world, np.array(place)) - start), each.name))
        if found:
            hits.append(min(found)[1])
    if not hits:
        raise InputError("No mesh lies under these strokes. Draw on one, or name the target")
    return context.scene.objects[max(sorted(hits), key=hits.count)]


def _shape_of(context: Any, target: Any) -> tuple[Floats, Any]:
    """The evaluated target's corners (n, 3) in its own space, and triangles (t, 3) that face outward in the world."""
    target.update_from_editmode()
    mesh = target.evaluated_get(context.evaluated_depsgraph_get()).data
    triangles = read(mesh.loop_triangles, "vertices", np.int32, 3)
    if not len(triangles) or not np.linalg.det(np.array(target.matrix_world)):
        raise InputError(f"'{target.name}' has no faces to draw on")
    outward = triangles[:, ::-1] if target.matrix_world.is_negative else triangles
    return mesh_arrays(mesh)[0].astype(float), outward.astype(int)
