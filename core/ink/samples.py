"""Lines on paper as short straight stretches, which is how ink and a solid's picture are compared."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..geometry.graphs import spans
from ..geometry.polylines import divide_evenly
from ..geometry.segments import point_along
from ..geometry.vectors import UnitSpace, length, unit
from ..model import Flags, Floats, Ints

_MOST_PER_LINE = 2000  # samples, which bounds the work on a very long line


@dataclass(frozen=True, eq=False)
class Samples:
    """Short straight stretches of lines, `k` to a picture. Leading axes hold a batch of pictures."""

    points: Floats  # (..., k, 2): the middle of each stretch
    tangents: Floats  # (..., k, 2): unit, either way along the line
    lengths: Floats  # (..., k)
    hidden: Flags  # (..., k): drawn as a hidden line

    def __getitem__(self, rows: Any) -> "Samples":
        return Samples(self.points[rows], self.tangents[rows], self.lengths[rows], self.hidden[rows])

    @property
    def segments(self) -> Floats:
        """The ends (..., k, 2, 2) of the stretches."""
        half = self.tangents * self.lengths[..., None] / 2
        return np.stack([self.points - half, self.points + half], axis=-2)

    def left(self, space: UnitSpace) -> "Samples":
        """The samples, taken out of a unit space."""
        return replace(self, points=space.leave(self.points), lengths=self.lengths * space.size)


def joined_samples(several: list[Samples]) -> Samples:
    return Samples(*map(np.concatenate, zip(*((one.points, one.tangents, one.lengths, one.hidden) for one in several))))


def stations(segments: Floats, step: float) -> tuple[Ints, Floats, Ints]:
    """Divide segments (m, 2, 2) evenly. For each stretch: its segment, how far along its middle is, and of how many."""
    counts = (length(segments[:, 1] - segments[:, 0]) / step).clip(0, _MOST_PER_LINE).astype(int) + 1
    owners = np.repeat(np.arange(len(segments)), counts)
    return owners, (spans(counts * 0, counts) + 0.5) / counts[owners], counts[owners]


def evenly_along(lengths: Floats, count: int) -> tuple[Ints, Floats]:
    """So many stations on each of `b` rows of lines with these positive lengths (b, e).

    For each (b, count): its line, in the flattened rows, and how far along that it is.
    """
    travelled = np.cumsum(lengths)
    row_ends = travelled[lengths.shape[1] - 1 :: lengths.shape[1], None]
    stops = row_ends - lengths.sum(axis=1, keepdims=True) * ((np.arange(count, 0, -1) - 0.5) / count)
    lines = np.searchsorted(travelled, stops)
    return lines, 1 - (travelled[lines] - stops) / lengths.ravel()[lines]


def sample_segments(segments: Floats, hidden: Flags, step: float) -> Samples:
    """Samples of straight segments (m, 2, 2), whose corners stay sharp."""
    owners, along, counts = stations(segments, step)
    steps = (segments[:, 1] - segments[:, 0])[owners]
    return Samples(point_along(segments[owners], along), unit(steps), length(steps) / counts, hidden[owners])


def sample_strokes(strokes: list[Floats], hidden: list[bool], step: float) -> Samples:
    """Samples of polylines (n, 2). Directions are smoothed a little, as a mouse moves by whole pixels."""
    points, tangents, lengths, flags = [np.zeros((0, 2))], [np.zeros((0, 2))], [np.zeros(0)], [np.zeros(0, bool)]
    for stroke, flag in zip(strokes, hidden):
        size = float(length(np.diff(stroke, axis=0)).sum())
        count = min(int(size / step), _MOST_PER_LINE) + 1
        if size:
            even = divide_evenly(stroke, 2 * count)
            steps = even[2::2] - even[:-2:2]
            points.append(even[1::2])
            tangents.append(unit(steps + uniform_filter1d(steps, 3, axis=0, mode="nearest")))
            lengths.append(np.full(count, size / count))
            flags.append(np.full(count, flag))
    return Samples(np.vstack(points), np.vstack(tangents), np.concatenate(lengths), np.concatenate(flags))
