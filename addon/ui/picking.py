"""What is under the pointer in a viewport."""

from typing import Any

import bpy
import numpy as np
from bpy_extras import view3d_utils

from ...core.geometry.vectors import dot, length, transformed
from ..blender.arrays import mesh_arrays

_REACH = 25  # pixels from the pointer within which an edge can be picked
_ON_EDGE = 0.02  # share of the mesh's size within which a ray must hit beside an edge for that to be visible
_keymaps: list[Any] = []


def _region_under(context: Any, event: Any) -> tuple[Any, tuple[int, int]] | None:
    """The viewport's region, and the pointer's place in it. A button starts its operator in the sidebar's."""
    for region in (each for each in context.area.regions if each.type == "WINDOW"):
        x, y = event.mouse_x - region.x, event.mouse_y - region.y
        if 0 <= x < region.width and 0 <= y < region.height:
            return region, (x, y)
    return None


def _hit(region: Any, obj: Any, spot: Any) -> tuple[float, Any] | None:
    """How far the object is behind a spot of the region, and the point of its mesh there."""
    start = view3d_utils.region_2d_to_origin_3d(region, region.data, spot)
    way, inward = view3d_utils.region_2d_to_vector_3d(region, region.data, spot), obj.matrix_world.inverted_safe()
    found, point, *_ = obj.ray_cast(inward @ start, inward.to_3x3() @ way)
    return ((obj.matrix_world @ point - start).dot(way), point) if found else None


def point_under(context: Any, objects: list[Any], event: Any) -> Any:
    """The nearest point of these objects under the pointer, in its object's own space; or None."""
    under = _region_under(context, event)
    hits = [_hit(under[0], obj, under[1]) for obj in objects if obj.visible_get()] if under else []
    return min(filter(None, hits), key=lambda each: each[0], default=(0, None))[1]


def edge_under(context: Any, obj: Any, event: Any) -> int | None:
    """The number of the object's visible edge that is nearest to the pointer, or None."""
    if not (under := _region_under(context, event)):
        return None
    (region, spot), (points, edges) = under, mesh_arrays(obj.data)
    world = transformed(obj.matrix_world, points)
    clip = np.insert(world, 3, 1, axis=1) @ np.array(region.data.perspective_matrix).T
    ends = ((clip[:, :2] / clip[:, 3:].clip(1e-9) + 1) / 2 * (region.width, region.height))[edges]
    steps = ends[:, 1] - ends[:, 0]
    along = (dot(spot - ends[:, 0], steps) / dot(steps, steps).clip(1e-9)).clip(0, 1)
    feet = ends[:, 0] + along[:, None] * steps
    gaps, size = length(feet - spot), length(np.ptp(points, axis=0))
    for edge in np.argsort(gaps, kind="stable")[: int((gaps < _REACH).sum())].tolist():
        hit, (first, last) = _hit(region, obj, feet[edge].tolist()), points[edges[edge]]
        if not hit or length(np.cross(np.array(hit[1]) - first, last - first)) < _ON_EDGE * size * length(last - first):
            return edge
    return None


def register() -> None:
    manager: Any = bpy.context.window_manager
    if config := manager.keyconfigs.addon:
        keymap = config.keymaps.new(name="Object Mode")
        _keymaps.append((keymap, keymap.keymap_items.new("linelift.click_part", "LEFTMOUSE", "PRESS")))


def unregister() -> None:
    while _keymaps:
        keymap, item = _keymaps.pop()
        keymap.keymap_items.remove(item)
