"""Spread points evenly over a mesh, the same way every time."""

import numpy as np

from ..model import Floats, Ints
from .graphs import spans
from .vectors import cross, length

_GOLDEN = (5**0.5 - 1) / 2  # the step of a Fibonacci lattice


def surface_samples(corners: Floats, count: int) -> tuple[Floats, Ints, Floats]:
    """About so many points (k, 3) on triangles (t, 3, 3), each one's triangle (k,), and the area (k,) it stands for.

    Every triangle has at least one. They form a Fibonacci lattice within it.
    """
    areas = length(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])) / 2
    counts = (count * areas / areas.sum()).astype(int) + 1
    rows, numbers = np.repeat(np.arange(len(corners)), counts), spans(0 * counts, counts)
    reach, across = np.sqrt((numbers + 0.5) / counts[rows]), (0.5 + numbers * _GOLDEN) % 1
    shares = np.column_stack([1 - reach, reach * (1 - across), reach * across])
    return np.einsum("kc,kci->ki", shares, corners[rows]), rows, (areas / counts)[rows]
