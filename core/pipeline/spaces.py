"""Results are found in unit space and handed back in the caller's."""

from dataclasses import replace

import numpy as np

from ..geometry.vectors import UnitSpace
from ..model import Floats, Result


def to_input_space(result: Result, space: UnitSpace) -> Result:
    return Result(
        result.status,
        [replace(reading, vertices=space.leave(reading.vertices)) for reading in result.readings],
        [replace(message, places=space.leave(_in_3d(message.places))) for message in result.messages],
    )


def _in_3d(places: Floats) -> Floats:
    """Places in a drawing lie on its paper."""
    return np.pad(places, ((0, 0), (0, 3 - places.shape[1])))
