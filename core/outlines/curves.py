"""Tell the straight lines, circular arcs and free curves of a clean polyline from its geometry alone."""

from itertools import pairwise

import numpy as np

from ..geometry.polylines import simplify
from ..geometry.vectors import dot, length, unit
from ..model import Floats, Surface
from ..parts.profiles import fit_circle

Run = tuple[Surface, Floats]  # a line, an arc or a free curve, and its points (k, 2) with both ends

_GENTLE = np.cos(np.radians(29))  # a cosine: a polygon of twelve sides has corners, and a finer one stands for a curve
_LONGER = 2.2  # a side so many times as long as the chords beside it is a straight line that touches a curve
_FEWEST_CHORDS = 3  # of a curve. Fewer are straight sides
_OUT_OF_ROUND = 0.012  # by which points may miss their arc, as a share of its radius or of half its length if less
_IN_LINE = 1e-7  # diameters, within which a corner lies on a straight side


def is_closed(line: Floats) -> bool:
    return len(line) > 3 and bool((line[0] == line[-1]).all())


def without_collinear(loop: Floats, within: float = _IN_LINE) -> Floats:
    """A polygon (n, 2) without the corners that lie on straight sides. It starts at the one farthest out."""
    loop = np.roll(loop, -int((length(loop - loop.mean(axis=0)) + 1e-6 * loop @ (1, 0.3)).argmax()), axis=0)
    return loop[simplify(np.vstack([loop, loop[:1]]), within)[:-1]]


def runs_of(line: Floats) -> list[Run]:
    """The lines, arcs and free curves of a polyline (n, 2).

    A closed polyline repeats its first point, and its runs may start elsewhere.
    """
    steps = np.diff(line, axis=0)
    ways, sizes = unit(steps), length(steps)
    gentle = dot(np.roll(ways, 1, axis=0), ways) > _GENTLE  # at the start of each side
    gentle[0] &= is_closed(line)
    beside = np.maximum(np.roll(sizes, 1) * gentle, np.roll(sizes * gentle, -1))
    straight = sizes > _LONGER * beside
    starts = np.flatnonzero(~gentle | straight | np.roll(straight, 1))
    if len(starts) and starts[0]:
        line, starts = np.vstack([line[starts[0] : -1], line[: starts[0] + 1]]), starts - starts[0]
    runs: list[Run] = []
    for first, last in pairwise([0, *starts[1:], len(steps)]):
        points = line[first : last + 1]
        if last - first < _FEWEST_CHORDS:
            runs += [("plane", points[row : row + 2]) for row in range(last - first)]
        else:
            runs.append(("cylinder" if _is_arc(points) else "other", points))
    return runs


def _is_arc(points: Floats) -> bool:
    centre, radius = fit_circle(points)
    size = min(radius, length(np.diff(points, axis=0)).sum() / 2)
    return bool(np.abs(length(points - centre) - radius).max() < _OUT_OF_ROUND * size)


def with_even_arcs(line: Floats, segments: int) -> Floats:
    """A polyline (n, 2) whose arcs have so many chords to a circle, with a vertex wherever they run along an axis."""
    runs = runs_of(line)
    pieces = [_resample_arc(points, segments) if surface == "cylinder" else points for surface, points in runs]
    return np.vstack([*(each[:-1] for each in pieces), pieces[-1][-1]])


def _resample_arc(points: Floats, segments: int) -> Floats:
    """The points (k, 2) of an arc or a circle, spaced anew at so many chords to a circle. An arc keeps its ends."""
    centre, radius = fit_circle(points[1:] if is_closed(points) else points)
    first, last = np.unwrap(np.angle((points - centre) @ (1, 1j)))[[0, -1]] * segments / (2 * np.pi)
    way = int(np.sign(last - first))
    if is_closed(points):
        stations = way * (np.arange(segments + 1) % segments)
    else:
        # No chord is less than a third of the others.
        stations = way * np.arange(np.ceil(way * first + 1 / 3), np.floor(way * last - 1 / 3) + 1)
    angles = 2 * np.pi * stations / segments
    inner = centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]).round(14)
    return inner if is_closed(points) else np.vstack([points[0], inner, points[-1]])
