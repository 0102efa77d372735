"""Results are found in unit space and handed back in the caller's."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..model import Camera, Floats, Message, Reading, Result
from .vectors import UnitSpace, affine, transformed


def to_input_space(result: Result, space: UnitSpace) -> Result:
    return Result(
        result.status,
        [reading_moved(each, space) for each in result.readings],
        [message_moved(each, lambda points: space.leave(in_3d(points))) for each in result.messages],
    )


def message_moved(message: Message, move: Callable[[Floats], Floats]) -> Message:
    """The message with its places and ink moved. `move` takes points (k, d) to points (k, 3)."""
    ink = move(message.ink.reshape(-1, message.ink.shape[2])).reshape(-1, 2, 3)
    return replace(message, places=move(message.places), ink=ink)


def map_reading(reading: Reading, move: Callable[[Floats], Floats]) -> Reading:
    """The reading with its vertices and parts under an affine map of points (n, 3). Its cameras stay as they are."""
    recipes = []
    for recipe in reading.recipes:
        origin, *tips = move(transformed(recipe.pose, np.eye(4, 3, -1)))
        recipes.append(replace(recipe, pose=affine((np.array(tips) - origin).T, origin)))
    return replace(reading, vertices=move(reading.vertices), recipes=tuple(recipes))


def transform_reading(reading: Reading, pose: Floats) -> Reading:
    """The reading with its vertices and parts under a matrix (3 or 4, 4). Its cameras stay as they are."""
    return map_reading(reading, partial(transformed, pose))


def reading_moved(reading: Reading, space: UnitSpace) -> Reading:
    """The reading, with its cameras, taken out of the unit space."""
    return replace(
        map_reading(reading, space.leave),
        on_paper=space.leave(reading.on_paper) if len(reading.on_paper) else reading.on_paper,
        cameras=tuple(camera_moved(each, space) for each in reading.cameras),
    )


def camera_moved(camera: Camera, space: UnitSpace) -> Camera:
    """The camera taken out of the unit space."""
    convergence = camera.convergence / space.size
    return Camera(camera.shear + convergence * space.centre, convergence)


def in_3d(places: Floats) -> Floats:
    """(k, 3), from places (k, 2 or 3). Those in a drawing lie on its paper."""
    return np.pad(places, ((0, 0), (0, 3 - places.shape[1])))
