"""A reading and its camera, and their Necker reversal: near and far swapped, in the same drawing."""

from dataclasses import replace

import numpy as np

from ..geometry.spaces import map_reading
from ..geometry.vectors import unit
from ..model import Camera, Face, Reading
from .upright import own_axes


def with_camera(reading: Reading, camera: Camera) -> Reading:
    return replace(
        reading, cameras=(camera,) * max(len(reading.cameras), 1), on_paper=camera.project(reading.vertices)[:, :2]
    )


def inside_out(reading: Reading) -> Reading:
    """The reading with every loop reversed, as a mirror image needs."""
    faces = [Face(tuple(loop[::-1] for loop in face.loops), face.surface) for face in reading.faces]
    return replace(reading, polygons=[polygon[::-1] for polygon in reading.polygons], faces=faces)


def reversed_depth(reading: Reading) -> Reading:
    return replace(
        inside_out(map_reading(reading, lambda points: points * [1, 1, -1])),
        cameras=tuple(camera.mirrored() for camera in reading.cameras),
    )


def seen_from_below(reading: Reading) -> bool:
    """True if a parallel view looks up at the solid. False in perspective, which fixes near and far."""
    camera = reading.cameras[0]
    if camera.convergence:
        return False
    sight = unit(np.r_[camera.shear, 1])
    paper_up = unit(np.array([0, 1.0, 0]) - sight[1] * sight)
    return bool(own_axes(reading, paper_up)[2] @ sight < -1e-9)
