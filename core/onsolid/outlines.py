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

_STEP = 0.01  # diameters between the points of a loop
_WIDEST_GAP = 0.12  # diameters between two strokes of one loop
_MOST_CAPS = 3  # outlines that are tried as the cap of a prism
_MOST_REGIONS = 40  # ink that encloses so many is not searched for caps
_SQUARE = np.tan(np.radians(9))  # the slope within which a side was meant to follow an axis


def drawn_loops(ink: Strokes) -> list[Floats]:
    """The loops (k, 2) on the paper that could be a prism's outline: all the strokes in a chain, and the caps."""
    found = [loop] if (loop := _chain_strokes(ink.strokes)) is not None else []
    if ink.trails and 2 < (regions := Regions(ink.trails)).count < _MOST_REGIONS:
        found += [loops[0] for shift in shifts(ink.trails) for loops in near_face(regions, shift)][:_MOST_CAPS]
    return found


def _chain_strokes(strokes: list[Floats]) -> Floats | None:
    """The strokes end to end as one loop (n, 2), or None. One gap may be wide, as an edge of the host may close it."""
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
    """A prism of unit height for each loop (k, 2), with lines, arcs and free curves as its sides.

    Sides that nearly follow the frame's axes do so exactly.
    """
    for loop in (frame.meet(each) for each in loops if len(each) > 8):
        loop = loop if signed_area(loop) > 0 else loop[::-1]
        if signed_area(loop) < _STEP**2:
            continue
        outline, walls = read_loop(loop, noise, segments, False)
        first = 0
        for count, surface in walls:
            ends = [first, (first + count) % len(outline)]
            first += count
            step = np.abs(outline[ends[1]] - outline[ends[0]])
            if surface == "plane" and step.min() < _SQUARE * step.max():
                outline[ends, step.argmin()] = outline[ends, step.argmin()].mean()
        if len(outline) > 2 and signed_area(outline) > 0 and is_simple(outline):
            yield prism(outline, walls, UP, np.arange(2.0))
