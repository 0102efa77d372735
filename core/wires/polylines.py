"""A wireframe's lines from polylines in space: evaluated curves, or strokes drawn by hand."""

import numpy as np

from ..geometry.polylines import simplify
from ..geometry.vectors import UnitSpace, dot, unit
from ..model import Floats, Ints

HAND_GAP = 0.03  # of the size: the gap within which the ends of strokes drawn by hand are joined
_HAND_WOBBLE = 0.012  # of the size: how far a hand's straight line may stray
_STRAIGHT = 2e-6  # of the size: a point this near the chord of an exact line is dropped
_GENTLEST_CORNER = np.cos(np.radians(50))  # a cosine. A hand's stroke is a polygon only if all its turns are sharper


def polyline_edges(polylines: list[Floats], by_hand: bool) -> tuple[Floats, Ints]:
    """Points (n, 3) and edges (m, 2), without points along straight stretches. The repair joins the ends."""
    size = UnitSpace.around(np.vstack(polylines)).size
    kept = []
    for line in polylines:
        corners = line[simplify(line, _HAND_WOBBLE * size)]
        steps = unit(np.diff(corners, axis=0))
        angular = by_hand and (dot(steps[:-1], steps[1:]) < _GENTLEST_CORNER).all()
        kept.append(corners if angular else line[simplify(line, _STRAIGHT * size)])
    starts = np.delete(np.arange(sum(map(len, kept))), np.cumsum([len(line) for line in kept]) - 1)
    return np.vstack(kept), np.column_stack([starts, starts + 1])
