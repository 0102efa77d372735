"""Many loops as flat arrays, so that work on all of them is vectorised."""

from collections.abc import Sequence
from copy import copy
from itertools import chain

import numpy as np

from ..model import Flags, Floats, Ints, Loop
from .vectors import cross, dot, unit


class Loops:
    """Arrays with a row for each corner of each loop, loop after loop."""

    def __init__(self, loops: Sequence[Sequence[int]]) -> None:
        self.sizes = np.fromiter(map(len, loops), np.int64, len(loops))
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.vertices = np.fromiter(chain.from_iterable(loops), np.int64, int(self.sizes.sum()))
        self.owners = np.repeat(np.arange(len(loops)), self.sizes)
        self.following = np.arange(1, len(self.vertices) + 1)
        self.following[self.starts + self.sizes - 1] = self.starts

    def with_vertices(self, vertices: Ints) -> "Loops":
        """Loops of the same sizes through other vertices."""
        other = copy(self)
        other.vertices = vertices
        return other

    def reversed(self, which: Flags) -> "Loops":
        rows = np.arange(len(self.vertices))
        mirrored = (2 * self.starts + self.sizes - 1)[self.owners] - rows
        return self.with_vertices(self.vertices[np.where(which[self.owners], mirrored, rows)])

    def tuples(self) -> list[Loop]:
        flat = tuple(self.vertices.tolist())
        return [flat[start:end] for start, end in zip(self.starts.tolist(), (self.starts + self.sizes).tolist())]

    @property
    def sides(self) -> Ints:
        return np.column_stack([self.vertices, self.vertices[self.following]])

    def sum(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.starts)

    def max(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self.starts)

    def centres(self, points: Floats) -> Floats:
        return self.sum(points.take(self.vertices, axis=0)) / self.sizes[:, None]

    def offsets(self, points: Floats) -> Floats:
        """Each corner, seen from its loop's centre."""
        return points.take(self.vertices, axis=0) - self.centres(points).repeat(self.sizes, axis=0)

    def areas(self, points: Floats) -> Floats:
        """Vector areas: along each loop's normal, as long as its area."""
        offsets = self.offsets(points)
        return self.sum(cross(offsets, offsets.take(self.following, axis=0))) / 2

    def warps(self, points: Floats) -> Floats:
        """How far each loop strays from its mean plane."""
        return self.max(np.abs(dot(self.offsets(points), unit(self.areas(points))[self.owners])))
