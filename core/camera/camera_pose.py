"""Where an upright object is seen from, as six values that a fit can change. In the world, y is up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry.vectors import dot, unit
from ..model import NEAR_PLANE, Camera, Floats

YAW, PITCH, ROLL, SHEAR_ANGLE, SHEAR, CONVERGENCE = range(6)  # indices of the values; angles are in radians
FIXED = 1e-9  # the sigma of a value that no fit may change
OBLIQUE_PENALTY = 0.08  # in the score's unit, against an orthographic view
PERSPECTIVE_PENALTY = 0.2  # in the score's unit, against an orthographic view
USUAL_CONVERGENCE = 0.4  # an eye two and a half diameters away
LEAST_CONVERGENCE = 0.1  # an eye ten diameters away

USUAL_ELEVATION = 0.42  # radians: where people put the eye
_NEAR_EYE = 0.5  # the convergence above which a view is odd
_PER_ODD_VIEW = 0.8  # the cost of a squared departure from the usual elevation or nearness
_HIGH_EYE = 0.75  # radians: the elevation above which the cost rises faster
_NEAR = np.array([0.07, 0.07, 0.05, 0.07, 0.07, 0.16])  # for each value, the difference within which two poses are near
_CROSS_MATRICES = np.cross(np.eye(3), np.eye(3)[:, None]).reshape(3, 9)  # take a vector to that of its cross product


def rotation_about(axis: int, angles: Floats) -> Floats:
    """The matrices (..., 3, 3) that turn about an axis by angles (...) in radians."""
    turn, (a, b) = np.zeros((*angles.shape, 3, 3)), ((axis + 1) % 3, (axis + 2) % 3)
    turn[..., axis, axis] = 1
    turn[..., a, a] = turn[..., b, b] = np.cos(angles)
    turn[..., b, a], turn[..., a, b] = np.sin(angles), -np.sin(angles)
    return turn


def turn_at(values: Floats) -> Floats:
    """The rotation (..., 3, 3) from the world to the viewer's coordinates, for values (..., p)."""
    roll, pitch, yaw = (rotation_about(axis, values[..., angle]) for axis, angle in ((2, ROLL), (0, PITCH), (1, YAW)))
    return roll @ pitch @ yaw


def camera_at(values: Floats) -> Camera:
    """The camera for values (p,); or, for (..., 1, p), one that projects points (..., v, 3) row by row."""
    # A point behind the paper is seen along the shear, so that is the way that receding lines run.
    angles = values[..., SHEAR_ANGLE]
    shear = values[..., SHEAR, None] * np.stack([np.cos(angles), np.sin(angles)], -1)
    if values.ndim > 1:
        return Camera(shear, values[..., CONVERGENCE, None])  # type: ignore[arg-type]
    return Camera(shear.round(7) + 0.0, round(float(values[CONVERGENCE]), 7) + 0.0)


def paper_jacobian(values: Floats, points: Floats, spokes: Floats, motions: Floats) -> Floats:
    """(b, 6 + q, 2, k): how points move on paper with each value (b, 6) of a camera pose, and with `q` other numbers.

    The points are (b, 3, k), in the viewer's coordinates. So are their `spokes` from where the world turns, and the
    `motions` (b, q, 3, k) that the other numbers give them.
    """
    angles, shear, convergence = (values[:, each, None, None] for each in (SHEAR_ANGLE, SHEAR, CONVERGENCE))
    receding, depths = np.concatenate([np.cos(angles), np.sin(angles)], axis=1), points[:, 2:]
    scales = 1 / np.maximum(1 - convergence * depths, NEAR_PLANE)
    paper = (points[:, :2] - depths * shear * receding) * scales
    rolled = rotation_about(2, values[:, ROLL])
    hinges = np.stack([turn_at(values)[..., 1], rolled[..., 0], rolled[..., 2]], axis=1)
    spins = (hinges @ _CROSS_MATRICES).reshape(-1, 3, 3, 3) @ spokes[:, None]

    jacobian = np.empty((len(values), 6 + motions.shape[1], *paper.shape[1:]))
    rays = shear * receding - convergence * paper
    for rows, moves in ((slice(YAW, ROLL + 1), spins), (slice(6, None), motions)):
        jacobian[:, rows] = moves[:, :, :2] - rays[:, None] * moves[:, :, 2:]
    jacobian[:, SHEAR_ANGLE] = depths * shear * receding[:, ::-1] * [[1], [-1]]
    jacobian[:, SHEAR], jacobian[:, CONVERGENCE] = -depths * receding, depths * paper
    return jacobian * scales[:, None]


def headings_at(values: Floats, paper: Floats) -> Floats:
    """(..., 3, 2): the picture of a unit step along each of the world's axes, from spots (..., 2) on the paper."""
    axes, camera = turn_at(values).swapaxes(-1, -2), camera_at(values[..., None, :])
    return axes[..., :2] - axes[..., 2:] * (camera.shear - camera.convergence * paper[..., None, :])


@dataclass(frozen=True, eq=False)
class CameraPose:
    values: Floats  # (6,)
    usual: Floats  # (6,): the means of their priors
    sigmas: Floats  # (6,)
    penalty: float
    level_axes: bool = True  # the lines show them; a round object has only the upright one
    given: bool = False  # the camera is known, so it costs nothing however odd it is

    @classmethod
    def known(cls, turn: Floats, camera: Camera) -> "CameraPose":
        """A pose that no fit changes. The `turn` (3, 3) leads from the world to the viewer's coordinates."""
        values = np.zeros(6)
        values[YAW] = np.arctan2(-turn[2, 0], turn[2, 2])
        values[PITCH] = np.arctan2(turn[2, 1], np.hypot(turn[2, 0], turn[2, 2]))
        rolled = turn @ turn_at(values).T
        values[ROLL] = np.arctan2(rolled[1, 0], rolled[0, 0])
        values[SHEAR_ANGLE], values[SHEAR] = np.arctan2(*camera.shear[::-1]), np.hypot(*camera.shear)
        values[CONVERGENCE] = camera.convergence
        return cls(values, values, np.full(6, FIXED), 0.0, given=True)

    @cached_property
    def turn(self) -> Floats:
        return turn_at(self.values)

    @cached_property
    def camera(self) -> Camera:
        return camera_at(self.values)

    @cached_property
    def sight(self) -> Floats:
        """(3,): from the world's origin toward the viewer."""
        return np.r_[self.camera.shear, 1] @ self.turn

    @property
    def prior_cost(self) -> float:
        """The cost of its kind, and of an eye that is higher, lower or nearer than people put it."""
        if self.given:
            return 0.0
        elevation = np.arcsin(unit(self.sight)[1])
        nearness = max(self.camera.convergence - _NEAR_EYE, 0)
        steepness = max(elevation - _HIGH_EYE, 0)
        return self.penalty + _PER_ODD_VIEW * float(
            (elevation - USUAL_ELEVATION) ** 2 + nearness**2 + (2 * steepness) ** 2
        )

    def is_near(self, other: "CameraPose") -> bool:
        """True if what the ink suggests from one serves the other too."""
        return self.level_axes == other.level_axes and bool((np.abs(self.values - other.values) < _NEAR).all())

    def project(self, points: Floats) -> Floats:
        """Points (..., 3) of the world as x and y on paper, and relief."""
        seen = self._shearing @ points.reshape(-1, 3).T
        if convergence := self.camera.convergence:
            seen /= np.maximum(1 - convergence * seen[2], NEAR_PLANE)
        return seen.T.reshape(points.shape)

    @cached_property
    def _shearing(self) -> Floats:
        """(3, 3): from the world to the paper's x and y before any perspective, and to depth."""
        return self.turn - np.outer([*self.camera.shear, 0], self.turn[2])

    def lift(self, paper: Floats) -> Floats:
        """The points (..., 3) of the world that lie in the paper at these spots (..., 2)."""
        return paper @ self.turn[:2]

    def onto_plane(self, paper: Floats, axis: int, place: float | Floats) -> Floats:
        """The points (..., 3) that are seen at spots (..., 2), and have this coordinate on an axis."""
        points = self.lift(paper)
        sights = self.sight - self.camera.convergence * points
        jacobian = np.where(np.abs(sights[..., axis]) < 1e-3, 1e-3, sights[..., axis])
        return points + ((place - points[..., axis]) / jacobian)[..., None] * sights

    def headings(self, paper: Floats) -> Floats:
        """(..., 3, 2): as `headings_at` gives them, for spots (..., 2)."""
        return self._shearing[:2].T + self.camera.convergence * self.turn[2][:, None] * paper[..., None, :]

    def reach(self, starts: Floats, ends: Floats, axis: int) -> Floats:
        """How far (...) to go along an axis from spots (..., 2) in the paper, to be seen nearest to other spots."""
        heading = self.headings(ends)[..., axis, :]
        return dot(ends - starts, heading) / dot(heading, heading).clip(1e-9)
