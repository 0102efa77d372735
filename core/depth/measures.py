"""Measures of how far vectors are from a regularity, with their derivatives.

Each takes vectors (m, k, 3), and returns values (m, c) and their gradients (m, c, k, 3).
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..geometry.vectors import cross, dot, length
from ..model import Floats

Measured: TypeAlias = tuple[Floats, Floats]
Measure: TypeAlias = Callable[[Floats], Measured]

_STEEPEST_COSINE = 1 - 1e-9  # short of one, where the arcsine's derivative is infinite


def _units_and_sizes(vectors: Floats) -> tuple[Floats, Floats]:
    sizes = np.maximum(length(vectors), 1e-12)[..., None]
    return vectors / sizes, sizes


def _through_unit(gradients: Floats, units: Floats, sizes: Floats) -> Floats:
    """Gradients by the vectors themselves, from gradients by their unit vectors."""
    units, sizes = units[:, None], sizes[:, None]
    return (gradients - dot(gradients, units)[..., None] * units) / sizes


def cosine(vectors: Floats) -> Measured:
    units, sizes = _units_and_sizes(vectors)
    return dot(units[:, 0], units[:, 1])[:, None], _through_unit(units[:, None, ::-1], units, sizes)


def off_square(vectors: Floats) -> Measured:
    """The angle by which two vectors miss a right angle."""
    return _arcsine(*cosine(vectors))


def off_square_to_sum(vectors: Floats) -> Measured:
    """The angle by which the first vector misses being square to the sum of the other two."""
    values, gradients = off_square(np.stack([vectors[:, 0], vectors[:, 1] + vectors[:, 2]], axis=1))
    return values, gradients[:, :, [0, 1, 1]]


def _arcsine(values: Floats, gradients: Floats) -> Measured:
    values = np.clip(values, -_STEEPEST_COSINE, _STEEPEST_COSINE)
    return np.arcsin(values), gradients / np.sqrt(1 - values**2)[..., None, None]


def off_parallel(vectors: Floats) -> Measured:
    """The cross product of two directions."""
    units, sizes = _units_and_sizes(vectors)
    one, other, basis = units[:, None, 0], units[:, None, 1], np.eye(3)[None]
    gradients = np.stack([cross(other, basis), cross(basis, one)], axis=2)
    return cross(units[:, 0], units[:, 1]), _through_unit(gradients, units, sizes)


def direction(vectors: Floats) -> Measured:
    units, sizes = _units_and_sizes(vectors)
    return units[:, 0], _through_unit(np.eye(3)[None, :, None], units, sizes)


def size(vectors: Floats) -> Measured:
    units, sizes = _units_and_sizes(vectors)
    return sizes[:, 0], units[:, None]


def log_size(vectors: Floats) -> Measured:
    units, sizes = _units_and_sizes(vectors)
    return np.log(sizes[:, 0]), (units / sizes)[:, None]


def unequal_lengths(vectors: Floats) -> Measured:
    """The logarithm of the ratio of two vectors' lengths."""
    units, sizes = _units_and_sizes(vectors)
    return np.log(sizes[:, 0] / sizes[:, 1]), (units / sizes * [[1], [-1]])[:, None]


def unequal_angles(vectors: Floats) -> Measured:
    """The difference of two angles: that between the first two vectors, and that between the last two."""
    (first, by_first), (second, by_second) = off_square(vectors[:, :2]), off_square(vectors[:, 2:])
    return first - second, np.concatenate([by_first, -by_second], axis=2)


def _through_cross(by_normals: Floats, vectors: Floats) -> Floats:
    """Gradients by the two factors of a cross product, from gradients (m, 1, 3) by the product."""
    return np.stack([cross(vectors[:, None, 1], by_normals), cross(by_normals, vectors[:, None, 0])], axis=2)


def off_plane(vectors: Floats) -> Measured:
    """How far the third vector leaves the plane of the first two."""
    normals, sizes = _units_and_sizes(cross(vectors[:, 0], vectors[:, 1]))
    distances = dot(normals, vectors[:, 2])[:, None]
    by_normals = ((vectors[:, 2] - distances * normals) / sizes)[:, None]
    return distances, np.concatenate([_through_cross(by_normals, vectors), normals[:, None, None]], axis=2)


def planes_off_square(vectors: Floats) -> Measured:
    """The angle by which the plane of the first two vectors misses being square to that of the last two."""
    values, by_normals = off_square(cross(vectors[:, ::2], vectors[:, 1::2]))
    halves = _through_cross(by_normals[:, :, 0], vectors[:, :2]), _through_cross(by_normals[:, :, 1], vectors[:, 2:])
    return values, np.concatenate(halves, axis=2)
