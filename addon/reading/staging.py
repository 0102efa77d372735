"""What a sketch in the scene is drawn among: the floor, and the meshes that show near its strokes."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from ...core.geometry.graphs import components, groups
from ...core.geometry.vectors import transformed, unit
from ...core.model import Camera, Floats
from ...core.world.stage import Meshes, camera_of
from ...core.world.viewpoint import Viewpoint
from ..blender.arrays import read
from ..state import memory

_MARGIN = 0.3  # round the strokes, as a share of their size. A thing may go on so far behind a mesh
_MOST_PIECES = 64  # of one mesh, that each hide ink or bear a thing by themselves
_LEVEL = 1e-4  # the sine within which an object's axis is level


def meshes_near(context: Any, viewpoint: Viewpoint, lines: list[Floats], names: Collection[str] | None) -> Meshes:
    """The triangles that are seen near the lines (k, 2): of all visible meshes, or of those with these `names`."""
    low, high = np.vstack(lines).min(axis=0), np.vstack(lines).max(axis=0)
    frame = np.array([low, high]) + _MARGIN * (high - low).max() * np.array([[-1], [1]])
    to_paper, camera = np.linalg.inv(viewpoint.paper.pose), camera_of(viewpoint)
    found: Meshes = {}
    for name, obj, matrix in _instances(context):
        box = transformed(to_paper @ matrix, np.array(obj.bound_box))
        if (names is None or name in names) and _may_show(box[None], camera, frame)[0]:
            triangles = read(obj.data.loop_triangles, "vertices", np.int32, 3)
            points = transformed(to_paper @ matrix, read(obj.data.vertices, "co", width=3))
            labels = components(len(points), triangles[:, [0, 1, 1, 2]].reshape(-1, 2))[triangles[:, 0]]
            shown = _may_show(points[triangles], camera, frame)
            if len(np.unique(labels[shown])) > _MOST_PIECES:
                labels = np.zeros_like(labels)
            pieces = groups(labels[shown]) if shown.any() else []
            found.setdefault(name, []).extend(points[triangles[shown][rows]].astype(np.float32) for rows in pieces)
    return {name: found[name] for name in sorted(found) if found[name]}


def headings_of(context: Any, names: Collection[str]) -> Floats:
    """(h, 3): the world's x axis, and that of each of these objects which stands upright."""
    axes = (
        unit(np.array(context.scene.objects[name].matrix_world)[:3, 0])
        for name in names
        if name in context.scene.objects
    )
    return np.array([(1.0, 0, 0), *(each for each in axes if abs(each[2]) < _LEVEL)])


def _instances(context: Any) -> Iterator[tuple[str, Any, Floats]]:
    """Each evaluated mesh with faces that shows, with the name of the object that it belongs to, and its matrix."""
    for each in context.evaluated_depsgraph_get().object_instances:
        obj, owner = each.object, (each.parent if each.is_instance else each.object).original
        solid = obj.type == "MESH" and len(obj.data.polygons) and obj.display_type not in ("WIRE", "BOUNDS")
        if solid and owner.visible_get() and not memory.is_step(owner):
            yield owner.name, obj, np.array(each.matrix_world, float)


def _may_show(corners: Floats, camera: Camera, frame: Floats) -> Floats:
    """Which convex shapes, given by their corners (n, c, 3), are not wholly beyond one side of a frame (2, 2)."""
    scaled = corners @ camera.matrix[:, :3].T + camera.matrix[:, 3]
    spots, scales = scaled[..., :2], scaled[..., 2:]
    beyond = (spots < frame[0] * scales).all(axis=1) | (spots > frame[1] * scales).all(axis=1)
    return ~beyond.any(axis=1) & (scales > 0).any(axis=(1, 2))
