"""Blender's 3D viewports, and what is going on in its windows."""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.errors import InputError
from ...core.geometry.vectors import unit
from ...core.model import Floats


def areas(context: Any) -> list[Any]:
    """None without a window."""
    windows = () if bpy.app.background else context.window_manager.windows
    return [area for window in windows for area in window.screen.areas if area.type == "VIEW_3D"]


def redraw(context: Any) -> None:
    for area in areas(context):
        area.tag_redraw()


def modal_operators(context: Any) -> list[str]:
    return [each.bl_idname for window in context.window_manager.windows for each in window.modal_operators if each]


def view_of(context: Any) -> Any:
    """That of the context or, for a timer, of the largest viewport."""
    if hasattr(context.space_data, "region_3d"):
        return context.space_data.region_3d
    largest = max(areas(context), key=lambda area: area.width * area.height, default=None)
    return largest and largest.spaces.active.region_3d


def all_views(context: Any) -> list[Any]:
    spaces = [area.spaces.active for area in areas(context)]
    return [view_of(context), *(view for space in spaces for view in space.region_quadviews or [space.region_3d])]


def view_rows(view: Any) -> Floats:
    """(3, 3) in the world: up, toward the viewer, and the eye, which is NaN in a parallel view."""
    if view.view_perspective == "CAMERA":
        return _rows(view.view_matrix.inverted_safe(), view.is_perspective)
    # The view's matrix follows these only at the next redraw.
    eye = view.view_location + view.view_rotation @ Vector((0, 0, view.view_distance))
    return _rows(Matrix.LocRotScale(eye, view.view_rotation, None), view.view_perspective == "PERSP")


def camera_rows(camera: Any) -> Floats | None:
    """As `view_rows`. None for what is no camera."""
    return _rows(camera.matrix_world, camera.data.type == "PERSP") if camera and camera.type == "CAMERA" else None


def present_view(context: Any) -> Floats:
    """The rows of the viewport, or without a window those of the scene's camera."""
    rows = view_rows(view) if (view := view_of(context)) else camera_rows(context.scene.camera)
    if rows is None:
        raise InputError("There is no viewport and no scene camera to read the strokes from. Add a camera")
    return rows


def _rows(pose: Any, perspective: bool) -> Floats:
    _, up, toward, eye = np.array(pose, float)[:3].T
    return np.array([unit(up), unit(toward), eye if perspective else np.full(3, np.nan)])


def look_from(view: Any, axes: Floats, eye: Floats | None) -> None:
    """The rows of `axes` (3, 3) then point right, up and toward the viewer. No eye (3,) means a parallel view."""
    view.view_rotation = Matrix(axes.T.tolist()).to_quaternion()
    view.view_perspective = "ORTHO" if eye is None else "PERSP"
    if eye is not None:
        view.view_location = eye - view.view_distance * axes[2]
