"""Small operations on arrays of vectors, whose last axis holds the coordinates."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model import Floats


def dot(a: Floats, b: Floats) -> Floats:
    """The dot products (...) of vectors (..., d) that broadcast."""
    return np.einsum("...i,...i->...", a, b)


def length(vectors: Floats) -> Floats:
    """The Euclidean lengths (...) of vectors (..., d)."""
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    """Vectors (..., d) scaled to length one. Zero vectors stay zero."""
    return vectors / np.maximum(length(vectors), 1e-300)[..., None]


def cross(a: Floats, b: Floats) -> Floats:
    """Like `np.cross` for vectors (..., 3), at a fraction of its cost on small arrays."""
    ax, ay, az, bx, by, bz = a[..., 0], a[..., 1], a[..., 2], b[..., 0], b[..., 1], b[..., 2]
    x = ay * bz - az * by
    product = np.empty((*x.shape, 3), x.dtype)
    product[..., 0], product[..., 1], product[..., 2] = x, az * bx - ax * bz, ax * by - ay * bx
    return product


def cross2(a: Floats, b: Floats) -> Floats:
    """The cross products (...) of vectors (..., 2): positive where `b` lies counter-clockwise of `a`."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def wrap(angles: Floats) -> Floats:
    """The same angles, in radians from -pi to pi."""
    return (angles + np.pi) % (2 * np.pi) - np.pi


def axes_about(normal: Floats) -> Floats:
    """Right-handed orthonormal rows (..., 3, 3), the last one along `normal`."""
    normal = unit(normal)
    first = unit(cross(np.eye(3)[np.abs(normal).argmin(axis=-1)], normal))
    return np.stack([first, cross(normal, first), normal], axis=-2)


def transformed(matrix: Any, points: Floats) -> Floats:
    """Points (..., 3) under the affine map of a matrix (3 or 4, 4), in double precision."""
    rows = np.array(matrix, dtype=float)
    return points @ rows[:3, :3].T + rows[:3, 3]


def affine(linear: Floats, shift: Floats | float = 0.0) -> Floats:
    """The matrix (4, 4) of a linear map (3, 3) and then a shift (3,)."""
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = linear, shift
    return matrix


def fit_plane(points: Floats) -> tuple[Floats, Floats]:
    """Centre (3,) and unit normal (3,) of the least-squares plane through points (n, 3)."""
    centre = points.mean(axis=0)
    return centre, np.linalg.eigh((points - centre).T @ (points - centre))[1][:, 0]


@dataclass(frozen=True, eq=False)
class UnitSpace:
    """Centres the input and scales it to a diameter near one, so that tolerances can be constants."""

    centre: Floats
    size: float

    @classmethod
    def around(cls, points: Floats) -> "UnitSpace":
        # Unlike a bounding box, the mean and the radius about it do not change when the input turns.
        centre = points.mean(axis=0)
        reach = float(np.abs(points - centre).max()) or 1.0
        return cls(centre, 2 * reach * float(length((points - centre) / reach).max()) or 1.0)

    @property
    def inverse(self) -> "UnitSpace":
        """The space whose `enter` is this one's `leave`."""
        return UnitSpace(-self.centre / self.size, 1 / self.size)

    def enter(self, points: Floats) -> Floats:
        return (points - self.centre) / self.size

    def leave(self, points: Floats) -> Floats:
        """The points in the input's coordinates. A drawing's depth is scaled, and stays centred on zero."""
        return points * self.size + np.pad(self.centre, (0, points.shape[-1] - len(self.centre)))
