"""Results are found in unit space and handed back in the caller's."""

from dataclasses import replace

import numpy as np

from ..geometry.vectors import UnitSpace
from ..model import Floats, Result


def to_input_space(result: Result, space: UnitSpace) -> Result:
    return Result(
        result.status,
        [replace(r, vertices=space.leave(r.vertices), on_paper=_on_paper(r.on_paper, space)) for r in result.readings],
        [replace(message, places=space.leave(_in_3d(message.places))) for message in result.messages],
    )


def _on_paper(spots: Floats, space: UnitSpace) -> Floats:
    return space.leave(spots) if len(spots) else spots


def _in_3d(places: Floats) -> Floats:
    """Places in a drawing lie on its paper."""
    return np.pad(places, ((0, 0), (0, 3 - places.shape[1])))
