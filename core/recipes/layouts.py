"""From a finished solid back to a scene that can be compared with ink."""

import numpy as np

from ..camera.camera_pose import CameraPose
from ..model import Reading
from ..scene.layout import Layout
from .description import scale_of
from .recovery import with_recipes


def layout_of(thing: Reading) -> Layout | None:
    """The parts of one thing's reading, with its picture. None if it is a bare mesh, or mirrored in depth."""
    recipe = next(iter(with_recipes(thing).recipes), None)
    if not recipe or recipe.parts[0].fixed or np.linalg.det(recipe.pose) < 0:
        return None
    scale = scale_of(recipe)
    turn = recipe.pose[:3, :3] / scale
    parts = tuple(part.scaled(np.full(3, scale), recipe.pose[:3, 3] @ turn, thickening=scale) for part in recipe.parts)
    return Layout(parts, CameraPose.known(turn, thing.cameras[0]))
