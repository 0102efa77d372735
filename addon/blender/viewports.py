"""Blender's 3D viewports, and what is going on in its windows."""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.errors import InputError
from ...core.geometry.vectors import unit
from ...core.model import Floats


def areas(context: Any) -> list[Any]:
    """The 3D viewports of all windows. Empty in the background."""
    windows = () if bpy.app.background else context.window_manager.windows
    return [area for window in windows for area in window.screen.areas if area.type == "VIEW_3D"]


def redraw(context: Any) -> None:
    for area in areas(context):
        area.tag_redraw()


def modal_operators(context: Any) -> list[str]:
    return [each.bl_idname for window in context.window_manager.windows for each in window.modal_operators if each]


def view_of(context: Any) -> Any:
    """The context's 3D view or, for a timer, that of the largest viewport. None if there is none."""
    if hasattr(context.space_data, "region_3d"):
        return context.space_data.region_3d
    largest = max(areas(context), key=lambda area: area.width * area.height, default=None)
    return largest and largest.spaces.active.region_3d


def all_views(context: Any) -> list[Any]:
    spaces = [area.spaces.active for area in areas(context)]
    return [view_of(context), *(view for space in spaces for view in space.region_quadviews or [space.region_3d])]


def view_rows(view: Any) -> Floats:
    """A viewport's view (3, 3) in the world: up, toward the viewer, and the eye, which is NaN if it is parallel."""
    if view.view_perspective == "CAMERA":
        return _rows_of_pose(view.view_matrix.inverted_safe(), view.is_perspective)
    # The view's matrix follows these only at the next redraw.
    eye = view.view_location + view.view_rotation @ Vector((0, 0, view.view_distance))
    return _rows_of_pose(Matrix.LocRotScale(eye, view.view_rotation, None), view.view_perspective == "PERSP")


def camera_rows(camera: Any) -> Floats | None:
    """A camera object's view (3, 3), laid out as by `view_rows`. None if the object is no camera."""
    return (
        _rows_of_pose(camera.matrix_world, camera.data.type == "PERSP") if camera and camera.type == "CAMERA" else None
    )


def present_view(context: Any) -> Floats:
    """The viewport's view (3, 3) as `view_rows` gives it, or without a window the scene camera's."""
    rows = view_rows(view) if (view := view_of(context)) else camera_rows(context.scene.camera)
    if rows is None:
        raise InputError("There is no viewport and no scene camera to read the strokes from. Add a camera")
    return rows


def _rows_of_pose(pose: Any, perspective: bool) -> Floats:
    _, up, toward, eye = np.array(pose, float)[:3].T
    return np.array([unit(up), unit(toward), eye if perspective else np.full(3, np.nan)])


def look_from(view: Any, axes: Floats, eye: Floats | None) -> None:
    """Turn the view so that `axes` (3, 3) point right, up and toward the viewer. No eye (3,) makes it parallel."""
    view.view_rotation = Matrix(axes.T.tolist()).to_quaternion()
    view.view_perspective = "ORTHO" if eye is None else "PERSP"
    if eye is not None:
        view.view_location = eye - view.view_distance * axes[2]
