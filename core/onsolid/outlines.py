"""Free outlines that the ink shows: all of it as one loop, or the cap of a prism."""

from collections.abc import Iterator

import numpy as np

from ..geometry.polygons import is_simple, signed_area
from ..geometry.polylines import resampled
from ..geometry.vectors import length
from ..ink.ink import Strokes
from ..ink.regions import Regions
from ..model import Floats
from ..parts.caps import near_face, shifts
from ..parts.profiles import read_loop
from ..scene.form import UP
from ..scene.part import Part, prism
from .frames import Frame

_STEP, _WIDEST_GAP = 0.01, 0.12
_MOST_CAPS, _MOST_REGIONS = 3, 40
_SQUARE = np.tan(np.radians(9))


def drawn_loops(ink: Strokes) -> list[Floats]:
    """Each (k, 2), on the paper."""
    found = [loop] if (loop := _chained(ink.strokes)) is not None else []
    if ink.trails and 2 < (regions := Regions(ink.trails)).count < _MOST_REGIONS:
        found += [loops[0] for shift in shifts(ink.trails) for loops in near_face(regions, shift)][:_MOST_CAPS]
    return found


def _chained(strokes: list[Floats]) -> Floats | None:
    """The strokes end to end. One gap may be wide, as an edge of the host may close it."""
    chain, *left = sorted((resampled(each, _STEP) for each in strokes), key=len, reverse=True)
    while left:
        tips = np.array([each[[0, -1]] for each in left])
        gaps = length(tips[:, :, None] - chain[[0, -1]])
        number, tip, end = np.unravel_index(gaps.argmin(), gaps.shape)
        if gaps.min() > _WIDEST_GAP:
            return None
        chain = np.vstack([chain if end else chain[::-1], left.pop(number)[:: -1 if tip else 1]])
    return resampled(np.vstack([chain, chain[:1]]), _STEP, keep_corners=False)[:-1]


def traced_prisms(loops: list[Floats], frame: Frame, noise: float, segments: int) -> Iterator[Part]:
    """Of unit height, with lines, arcs and free curves. Sides that nearly follow the frame's axes do so exactly."""
    for loop in (frame.meet(each) for each in loops if len(each) > 8):
        loop = loop if signed_area(loop) > 0 else loop[::-1]
        if signed_area(loop) < _STEP**2:
            continue
        (outline, walls), first = read_loop(loop, noise, segments, False), 0
        for count, surface in walls:
            ends = [first, (first := first + count) % len(outline)]
            step = np.abs(outline[ends[1]] - outline[ends[0]])
            if surface == "plane" and step.min() < _SQUARE * step.max():
                outline[ends, step.argmin()] = outline[ends, step.argmin()].mean()
        if len(outline) > 2 and signed_area(outline) > 0 and is_simple(outline):
            yield prism(outline, walls, UP, np.arange(2.0))
