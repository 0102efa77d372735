"""Match Camera: stand a solid or its set up, and add the camera through which it lies on a copy of its sketch."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...core.errors import InputError
from ...core.geometry.vectors import affine, length
from ...core.model import Camera, Floats, Reading
from ...core.world.identity import divide, own_readings
from ...core.world.placing import Placer
from ...core.world.viewpoint import Viewpoint
from ..blender.changes import all_or_nothing, home_for, keep_values
from ..blender.outcomes import Steps
from ..state import memory
from ..state.controls import settings_from
from ..state.record import stored_record
from .update_job import turn

_FAR = 100.0  # sizes of the drawing. Blender has no oblique camera, so one stands so far off, with its lens shifted
_MARGIN = 1.3  # the frame's width, as a multiple of the solid's picture


def steps(context: Any, _: Any) -> Steps:
    context.view_layer.update()
    solid = context.active_object
    kept = solid.linelift
    if (record := stored_record(solid)) is None or kept.settings_changed:
        raise InputError(f"Press Update first, so that '{solid.name}' matches its lines and settings")
    sketch = record.sketch
    result = yield sketch.work(settings_from(kept.settings, "sketch"))
    if not (readings := list(own_readings(divide(result, sketch.lines), record.line_roles).values())):
        raise InputError(f"The lines of '{solid.name}' give no solid with these settings")
    reading = readings[min(kept.settings.reading, len(readings)) - 1]
    placer = Placer(sketch, result)
    with all_or_nothing(context) as rollback:
        turn(context, solid, "upright")
        context.view_layer.update()
        to_world = np.array(solid.matrix_world) @ placer.poses(reading, kept.settings.size).local
        home = home_for(context, solid.users_collection)
        seen = placer.whole or reading
        home.objects.link(camera := _new_camera(f"{solid.name} Camera", seen, to_world, context.scene.render))
        placed = to_world @ _unwarping(seen) @ _onto_paper(sketch.viewpoint) @ record.matrix
        for source in memory.sketch_objects(solid):
            home.objects.link(copy := source.copy())
            matrix = Matrix(placed.tolist()) @ kept.sketch.matrix_world.inverted_safe() @ source.matrix_world
            copy.parent, copy.hide_select = None, True
            copy.matrix_world = matrix
            if seen.cameras[0].warp is not None:
                # Only a parent's inverse can shear an object.
                copy.parent, copy.matrix_basis, copy.empty_image_depth = camera, Matrix(), "BACK"
                copy.matrix_parent_inverse = camera.matrix_basis.inverted() @ matrix
        keep_values(rollback, context.scene, "camera")
        context.scene.camera = camera
    return [("INFO", f"Added {camera.name}. Press 0 on the number pad to look through it")]


def _onto_paper(viewpoint: Viewpoint) -> Floats:
    """(4, 4): from the world to the paper's coordinates."""
    return np.linalg.inv(viewpoint.paper.pose)


def _flat_bounds(reading: Reading) -> tuple[Floats, Floats]:
    """The lowest and highest corner (2,) of a reading's picture on the flat paper."""
    spots = replace(reading.cameras[0], warp=None).project(reading.vertices)[:, :2]
    return spots.min(axis=0), spots.max(axis=0)


def _is_parallel(view: Camera) -> bool:
    """True if an orthographic camera serves. From one, no placing of a photograph would undo its perspective."""
    return view.projection == "orthographic" and view.warp is None


def _eye(reading: Reading) -> Floats:
    """(3,): where the camera stands."""
    view, (low, high) = reading.cameras[0], _flat_bounds(reading)
    if view.convergence:
        return np.r_[view.shear, 1] / view.convergence
    return np.r_[(low + high) / 2, 0] + np.r_[view.shear, 1] * length(high - low) * (3 if _is_parallel(view) else _FAR)


def _unwarping(reading: Reading) -> Floats:
    """(4, 4): tilts and shears a photograph, which lies in z = 0, until the camera sees its sheet flat."""
    if (warp := reading.cameras[0].warp) is None:
        return np.eye(4)
    flattening = np.linalg.inv(warp)
    flattening /= flattening[2] @ np.r_[reading.on_paper.mean(axis=0), 1]
    # A spot that flattens to (u / w, v / w) goes to w times that spot's offset from the eye.
    eye = _eye(reading)
    rows = np.vstack([flattening[:2], np.zeros(3)]) - np.outer(eye, flattening[2])
    return affine(np.column_stack([rows[:, :2], (0, 0, 1)]), rows[:, 2] + eye)


def _new_camera(name: str, reading: Reading, to_world: Floats, render: Any) -> Any:
    """A camera object for the reading's view. `to_world` (4, 4) is from its coordinates, whose paper is z = 0."""
    eye, (low, high) = _eye(reading), _flat_bounds(reading)
    middle, size, scale = (low + high) / 2, float(length(high - low)), float(length(to_world[:3, 0]))
    frame = np.array([render.resolution_x * render.pixel_aspect_x, render.resolution_y * render.pixel_aspect_y])
    width = _MARGIN * ((high - low) * frame[0] / frame).max()
    data: Any = bpy.data.cameras.new(name)
    data.sensor_fit = "HORIZONTAL"
    if _is_parallel(reading.cameras[0]):
        data.type, data.ortho_scale = "ORTHO", width * scale
    else:
        data.lens = data.sensor_width * abs(eye[2]) / width
        data.shift_x, data.shift_y = (middle - eye[:2]) / width
    data.clip_start, data.clip_end = scale * abs(eye[2]) / 20, scale * (2 * abs(eye[2]) + 20 * size)
    pose = np.eye(4)
    pose[:3, :3], pose[:3, 3] = to_world[:3, :3] / scale, to_world[:3] @ np.r_[eye, 1]
    camera: Any = bpy.data.objects.new(name, data)
    camera.matrix_world = Matrix(pose.tolist())
    return camera
