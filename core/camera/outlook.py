"""A camera and the way up, which is all that the things of a set have in common. Each has its own yaw."""

from dataclasses import dataclass, replace

import numpy as np

from ..geometry.spaces import camera_moved
from ..geometry.vectors import UnitSpace, cross, unit
from ..model import Camera, Floats
from .camera_pose import FIXED, YAW, CameraPose


@dataclass(frozen=True, eq=False)
class Outlook:
    camera: Camera
    up: Floats  # (3,), in the viewer's coordinates

    @property
    def camera_pose(self) -> CameraPose:
        """The camera pose with a yaw of zero, which alone a fit may change."""
        toward = np.eye(3)[2] if abs(self.up[2]) < 1 - 1e-9 else -np.eye(3)[1] * self.up[2]
        right = unit(cross(self.up, toward))
        known = CameraPose.known(np.column_stack([right, self.up, cross(right, self.up)]), self.camera)
        return replace(known, sigmas=np.where(np.arange(6) == YAW, 1, FIXED))

    @property
    def is_square_on(self) -> bool:
        """True if the camera looks level or straight down, with parallel rays, as Blender's axis views do."""
        return self.camera.projection == "orthographic" and bool(np.abs(self.up).max() > 1 - 1e-6)

    def left(self, space: UnitSpace) -> "Outlook":
        """The outlook, taken out of a unit space."""
        return Outlook(camera_moved(self.camera, space), self.up)

    def entered(self, space: UnitSpace) -> "Outlook":
        return self.left(space.inverse)
