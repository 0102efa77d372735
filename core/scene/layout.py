"""A scene without its ink, from which the search can go on when the drawing has grown."""

from dataclasses import dataclass, replace

import numpy as np

from ..camera.camera_pose import CONVERGENCE, CameraPose
from ..geometry.vectors import UnitSpace
from .part import Parts


@dataclass(frozen=True, eq=False)
class Layout:
    parts: Parts
    camera_pose: CameraPose

    def moved(self, space: UnitSpace) -> "Layout":
        """The layout out of the unit space. In perspective the eye shifts a little, which the next fit corrects."""
        shift, values = self.camera_pose.lift(space.centre), self.camera_pose.values.copy()
        values[CONVERGENCE] /= space.size
        parts = tuple(part.scaled(np.full(3, space.size), shift, space.size) for part in self.parts)
        return Layout(parts, replace(self.camera_pose, values=values))
