"""Ellipses on paper. Each is a circle seen at a tilt."""

from dataclasses import dataclass

import numpy as np

from ..model import Floats
from .vectors import dot, length, unit

FEWEST_TO_FIT = 7  # points. Some conic runs through almost any fewer


@dataclass(frozen=True, eq=False)
class Ellipse:
    centre: Floats
    axes: Floats  # (2, 2): the long half-axis, then the short one
    error: float  # the farthest that a fitted point is from it

    @property
    def normal(self) -> Floats:
        """(3,): the normal of its circle, toward the viewer. The other answer has the opposite x and y."""
        long, short = length(self.axes)
        return np.r_[unit(self.axes[1]) * np.sqrt(max(1 - (short / long) ** 2, 0)), short / long]

    def angles(self, points: Floats) -> Floats:
        """(n,): the radians of points (n, 2) round the circle, without jumps from one to the next."""
        x, y = self.in_circle(points - self.centre).T
        return np.unwrap(np.arctan2(y, x))

    def in_circle(self, steps: Floats) -> Floats:
        """Steps (..., 2) on paper, in the coordinates in which the ellipse is the unit circle."""
        return steps @ self.axes.T / dot(self.axes, self.axes)

    def distances(self, points: Floats) -> Floats:
        """(n,): how far points (n, 2) are from the ellipse, to first order, which serves near it."""
        offsets = self.in_circle(points - self.centre)
        return np.abs(length(offsets) - 1) / length(unit(offsets) / length(self.axes)).clip(1 / length(self.axes[0]))

    def tangents(self, angles: Floats) -> Floats:
        return unit(self.at(angles + np.pi / 2) - self.centre)

    def at(self, angles: Floats) -> Floats:
        return self.centre + np.column_stack([np.cos(angles), np.sin(angles)]) @ self.axes


def fit_ellipse(points: Floats) -> Ellipse | None:
    """The least-squares conic through five or more points (n, 2); None unless that is an ellipse."""
    middle = points.mean(axis=0)
    _, singular_values, turn = np.linalg.svd(points - middle, full_matrices=False)
    if len(points) < 5 or singular_values[1] < 1e-7 * singular_values[0]:
        return None
    # Fitted where the points are spread alike both ways, so that a thin ellipse is as easy as a round one.
    stretch = singular_values[:, None] * turn / np.sqrt(len(points))
    x, y = np.linalg.solve(stretch.T, (points - middle).T)
    monomials = np.column_stack([x * x, x * y, y * y, x, y, np.ones_like(x)])
    a, b, c, d, e, f = np.linalg.eigh(monomials.T @ monomials)[1][:, 0]
    form = np.array([[a, b / 2], [b / 2, c]])
    if np.linalg.det(form) < 1e-12:
        return None
    centre = np.linalg.solve(-2 * form, [d, e])
    levels, ways = np.linalg.eigh(form / (centre @ form @ centre - f))
    if levels.min() <= 0:
        return None
    _, sizes, directions = np.linalg.svd((ways / np.sqrt(levels)).T @ stretch)
    rough = Ellipse(middle + centre @ stretch, sizes[:, None] * directions, 0.0)
    return Ellipse(rough.centre, rough.axes, float(length(rough.at(rough.angles(points)) - points).max()))
