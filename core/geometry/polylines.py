"""Open chains of points (n, d)."""

import numpy as np

from ..model import Floats
from .segments import foot
from .vectors import length


def straying(points: Floats, first: int, last: int) -> Floats:
    """How far each point between two is from their chord. Not from its line: doubling back strays too."""
    part, chord = points[first : last + 1], points[[first, last]]
    along, distance = foot(part, chord)
    beyond = np.maximum(np.maximum(-along, along - 1), 0) * length(chord[1] - chord[0])
    return np.hypot(distance, beyond)


def simplify(points: Floats, tolerance: float) -> list[int]:
    """The points that Douglas and Peucker's method keeps."""
    stops, pending = [0], [len(points) - 1] if len(points) > 1 else []
    while pending:
        distances = straying(points, stops[-1], pending[-1])
        if distances.max() > tolerance:
            pending.append(stops[-1] + int(distances.argmax()))
        else:
            stops.append(pending.pop())
    return stops
