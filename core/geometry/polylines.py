"""Open chains of points (n, d)."""

import numpy as np
from scipy.interpolate import CubicSpline

from ..model import Floats
from .vectors import dot, length, unit

GENTLEST_CORNER = np.radians(55)  # a line that turns less at a point is a curve there
_STRAIGHT_WITHIN = 1e-5  # diameters, by which a straight chain may stray from its chord
_LEAST_BEND = 1e-4  # radians, below which a point lies on a chord
_MOST_SAMPLES = 5000  # even samples of one stroke, however long
_UNEVEN = 4.0  # the ratio of two chords in a row, beyond which a spline would swing wide


def arc_lengths(line: Floats) -> Floats:
    """(n,): how far along a line (n, d) each of its points is."""
    return np.concatenate([[0], length(line[1:] - line[:-1]).cumsum()])


def resampled(stroke: Floats, step: float, keep_corners: bool = True) -> Floats:
    """A stroke (n, d), evenly dense, so that a pause of the pen has no weight. Sparse strokes keep their corners."""
    travelled = arc_lengths(stroke)
    if travelled[-1] < 1e-9:
        return stroke[:1]
    count = min(int(travelled[-1] / step) + 2, _MOST_SAMPLES)
    stations = np.linspace(0, travelled[-1], count)
    if keep_corners and len(stroke) < count / 2:
        stations = np.union1d(stations, travelled)
    return interpolated(stroke, travelled, stations)


def interpolated(line: Floats, stations: Floats, places: Floats) -> Floats:
    """(k, d): the points at places (k,) on a line (n, d) whose own are at rising stations (n,)."""
    return np.column_stack([np.interp(places, stations, each) for each in line.T])


def divide_evenly(line: Floats, count: int) -> Floats:
    """(count + 1, d): the ends of equally long stretches of a line (n, d)."""
    travelled = arc_lengths(line)
    return interpolated(line, travelled, np.linspace(0, travelled[-1], count + 1))


def divided_smoothly(line: Floats, count: int) -> Floats:
    """(count + 1, d): even points on a spline through a line (n, d), or on the line if it is uneven or angular."""
    travelled = arc_lengths(line)
    steps = np.diff(travelled)
    even = (steps[1:] < _UNEVEN * steps[:-1]).all() and (steps[:-1] < _UNEVEN * steps[1:]).all()
    if len(line) < 3 or not even or turning_angles(line).max() > GENTLEST_CORNER:
        return divide_evenly(line, count)
    return CubicSpline(travelled, line)(np.linspace(0, travelled[-1], count + 1))


def turning_angles(line: Floats) -> Floats:
    """(n - 2,): the radians by which a line (n, d) turns at its inner points."""
    steps = unit(np.diff(line, axis=0))
    return np.arccos(dot(steps[:-1], steps[1:]).clip(-1, 1))


def bends(points: Floats) -> Floats:
    """Of points (n, d), the ends and those where the line turns. The others lie on chords, not on the curve."""
    steps = unit(np.diff(points, axis=0))
    return points[np.r_[True, length(np.diff(steps, axis=0)) > _LEAST_BEND, True]]


def is_straight(points: Floats) -> bool:
    """True if a chain of points (n, d) in unit space keeps within `_STRAIGHT_WITHIN` of its chord."""
    return len(points) < 3 or bool(chord_distances(points, 0, len(points) - 1).max() <= _STRAIGHT_WITHIN)


def is_curved(points: Floats) -> bool:
    """Whether a chain of points (n, d) bends, and only gently at each point, or at many."""
    steps = unit(np.diff(points, axis=0))
    gentle = dot(steps[:-1], steps[1:]) > np.cos(GENTLEST_CORNER)
    return not is_straight(points) and bool(gentle.all() or gentle.sum() > 3)


def chord_distances(points: Floats, first: int, last: int) -> Floats:
    """How far each of the points (n, d) between two is from their chord. Doubling back along it strays too."""
    offsets, chord = points[first : last + 1] - points[first], points[last] - points[first]
    along = (offsets @ chord / max(chord @ chord, 1e-300)).clip(0, 1)
    return length(offsets - along[:, None] * chord)


def simplify(points: Floats, tolerance: float) -> list[int]:
    """The rows of points (n, d) that Douglas and Peucker's method keeps."""
    last = len(points) - 1
    if last < 2 or (distances := chord_distances(points, 0, last)).max() <= tolerance:
        return [0, last] if last > 0 else [0]
    kept, columns = np.zeros(len(points), bool), points.T
    kept[[0, int(distances.argmax()), last]] = True
    while True:  # Every stretch between two kept points is split at once.
        stops, stretches = np.flatnonzero(kept), kept[:-1].cumsum() - 1
        starts = columns[:, stops[stretches]]
        offsets, chords = columns[:, :-1] - starts, columns[:, stops[stretches + 1]] - starts
        along = (offsets * chords).sum(axis=0) / np.maximum((chords * chords).sum(axis=0), 1e-300)
        squares = ((offsets - np.minimum(np.maximum(along, 0), 1) * chords) ** 2).sum(axis=0)
        farthest = np.flatnonzero(
            (squares == np.maximum.reduceat(squares, stops[:-1])[stretches]) & (squares > tolerance**2)
        )
        if not len(farthest):
            return stops.tolist()
        kept[farthest[np.diff(stretches[farthest], prepend=-1) > 0]] = True
