"""The plane in the world that a drawing lies in."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.vectors import UnitSpace, cross, fit_plane, unit
from ..model import Floats
from ..tolerances import FLAT_INPUT

# Blender's top, front and right views, in the order that settles a tie.
USUAL_VIEWER = (0.5, -0.7, 1.0)


@dataclass(frozen=True, eq=False)
class Paper:
    origin: Floats
    axes: Floats  # rows: right, up, toward the viewer

    @classmethod
    def through(cls, points: Floats, viewer: ArrayLike = USUAL_VIEWER, up: ArrayLike | None = None) -> "Paper":
        """The best plane through the points, facing the `viewer` direction. `up` defaults to Z, or Y on the ground."""
        space = UnitSpace.around(points)
        normal = fit_plane(space.enter(points))[1]
        if np.abs(normal).max() > 1 - 1e-12:
            normal = normal.round()
        normal = normal if normal @ np.asarray(viewer) >= 0 else -normal
        hints = np.array([(0, 0, 1) if up is None else up, (0, 0, 1), (0, 1, 0)], float)
        right = unit(cross(next(hint for hint in hints if abs(unit(hint) @ normal) < 0.99), normal))
        return cls((space.centre @ normal) * normal, np.array([right, cross(normal, right), normal]))

    def holds(self, points: Floats, tolerance: float = FLAT_INPUT) -> bool:
        return bool(np.abs((points - self.origin) @ self.axes[2]).max() <= tolerance * UnitSpace.around(points).size)

    def to_paper(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes[:2].T

    @property
    def pose(self) -> Floats:
        """(4, 4): from the paper's coordinates to the world."""
        return np.vstack([np.column_stack([self.axes.T, self.origin]), (0, 0, 0, 1)])

    def to_world(self, points: Floats) -> Floats:
        """Points (..., 3) of the world, from their right, up and depth."""
        return self.origin + points @ self.axes
