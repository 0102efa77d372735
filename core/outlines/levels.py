"""Make lines that nearly run along an axis exactly so, and put those that nearly line up on one level.

A level is a coordinate that corners, straight lines and the extremes of curves share, in one view or in several.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..geometry.polylines import arc_lengths
from ..model import Flags, Floats
from .curves import is_closed, runs_of
from .fairing import RULED_ERROR, FairLines

_TOLERANCE = 0.013  # diameters, by which a hand misses a level
_ALONG = np.tan(np.radians(4.5))  # the greatest slope of a long line that was meant to run along an axis
_STEEPEST = np.tan(np.radians(14))  # the greatest slope of a short one, whose ends are within `_TOLERANCE`
_APART = 0.007  # diameters: lines that run side by side so far apart are two, however rough the hand
_END_SHIFTS = np.linspace(-0.02, 0.02, 11)  # diameters: the shifts of either end of a view that are tried
_USUAL_SHIFT = 0.025  # diameters: the sigma of the prior on such a shift
_CORNER_WEIGHT = 0.004  # diameters: a corner weighs as much in a level as a line of this length


def find_levels(drawn: Sequence[tuple[FairLines, int]], mirrored: bool) -> Floats:
    """The levels (l,), ascending, of drawings that each have a common axis as their coordinate 0 or 1.

    If `mirrored`, those that nearly match across zero do so exactly.
    """
    exact = all(lines.exact for lines, _ in drawn)
    tolerance = 2 * RULED_ERROR if exact else _TOLERANCE
    marks = np.vstack([_level_marks(lines, column, number) for number, (lines, column) in enumerate(drawn)])
    members: list[list[Floats]] = []
    levels = np.zeros(0)
    for mark in marks[np.lexsort((marks[:, 0], -marks[:, 1].round(9)))]:
        gaps = np.abs(levels - mark[0])
        near = [row for row in np.argsort(gaps)[:2] if gaps[row] < tolerance and not _runs_beside(mark, members[row])]
        if near:
            members[near[0]].append(mark)
            places, weights = np.array(members[near[0]]).T[:2]
            levels[near[0]] = np.average(places, weights=weights)
        else:
            members.append([mark])
            levels = np.r_[levels, mark[0]]
    levels = np.sort(levels)
    if mirrored and not exact:
        images = np.abs(levels[:, None] + levels).argmin(axis=1)
        paired = (images[images] == np.arange(len(levels))) & (np.abs(levels + levels[images]) < 1.5 * tolerance)
        levels = np.sort(np.where(paired, (levels - levels[images]) / 2, levels))
    return levels


def best_stretch(fixed: tuple[FairLines, int], moving: tuple[FairLines, int], size: float) -> tuple[float, float]:
    """The scale and the shift that bring the most of one drawing's levels onto another's, along their common axis.

    Both are centred there and have that size, but their ends may be off by a hand's error.
    """
    if fixed[0].exact and moving[0].exact:
        return 1.0, 0.0
    ours, theirs = _level_marks(*moving, 0), _level_marks(*fixed, 1)
    low, high = np.reshape(np.meshgrid(*[_END_SHIFTS * min(1, 2 * size)] * 2), (2, -1))
    scales, shifts = 1 + (high - low) / size, (low + high) / 2
    gaps = (np.outer(scales, ours[:, 0]) + shifts[:, None])[..., None] - theirs[:, 0]
    shared = np.exp(-((gaps / _APART) ** 2)) * np.minimum(ours[:, 1, None], theirs[:, 1])
    merits = shared.max(axis=1).sum(axis=1) + shared.max(axis=2).sum(axis=1)
    best = (merits * np.exp(-(low**2 + high**2) / (2 * _USUAL_SHIFT**2))).round(9).argmax()
    return float(scales[best]), float(shifts[best])


def _runs_beside(mark: Floats, others: list[Floats]) -> bool:
    """True if a mark is a line that runs beside one of the others, in the same drawing."""
    place, _, drawing, low, high = np.array(others).T
    shared = np.minimum(high, mark[4]) - np.maximum(low, mark[3])
    return bool(((drawing == mark[2]) & (shared > 3 * _TOLERANCE) & (np.abs(place - mark[0]) > _APART)).any())


def _level_marks(lines: FairLines, column: int, number: int) -> Floats:
    """Rows (k, 5) of a place, its weight, the drawing's number, and the stretch that it covers on the other axis."""
    rows = []
    for line in lines.polylines:
        line, keys, straight = _straighten(line, column, lines.exact)
        rows += [(line[row, column], _CORNER_WEIGHT, number, 0, 0) for row in np.flatnonzero(keys)]
        for row in np.flatnonzero(straight):
            low, high = np.sort(line[row : row + 2, 1 - column])
            rows.append((line[row, column], high - low, number, low, high))
    return np.reshape(rows, (-1, 5))


def _straighten(line: Floats, column: int, exact: bool) -> tuple[Floats, Flags, Flags]:
    """A polyline (n, 2) in which one coordinate is made constant along the sides where it nearly is.

    Returns it with the vertices (n,) that fix a level, and with those sides (n - 1,).
    """
    runs = runs_of(line)
    line = np.vstack([*(points[:-1] for _, points in runs), runs[-1][1][-1]])
    plane = np.concatenate([[surface == "plane"] * (len(points) - 1) for surface, points in runs])
    rises, widths = np.abs(np.diff(line, axis=0)).T[[column, 1 - column]]
    most = 2 * RULED_ERROR if exact else np.maximum(_ALONG * widths, _TOLERANCE).clip(max=3.5 * _TOLERANCE)
    straight = plane & (rises < np.minimum(most, _STEEPEST * widths))
    for first, last in np.flatnonzero(np.diff(straight, prepend=False, append=False)).reshape(-1, 2):
        line[first : last + 1, column] = line[first : last + 1, column].mean()
    if is_closed(runs[0][1]) or (runs[0][1][0] == runs[-1][1][-1]).all():
        line[[0, -1]] = line[0 if straight[0] else -1]
    ways = np.sign(np.diff(line[:, column]))
    keys = np.r_[ways[0] != ways[-1], ways[1:] != ways[:-1], ways[0] != ways[-1]]
    if not is_closed(runs[0][1]):
        keys[np.cumsum([0, *(len(points) - 1 for _, points in runs)])] = True
    return line, keys, straight


def on_levels(lines: FairLines, across: Floats, up: Floats) -> FairLines:
    """The lines with each corner and extreme on the nearest level (l,) of each axis. Curves follow smoothly."""

    def snapped(line: Floats, column: int, levels: Floats) -> Floats:
        line, keys, _ = _straighten(line, column, lines.exact)
        places, travelled = line[keys, column], arc_lengths(line)
        targets = levels[np.abs(places[:, None] - levels).argmin(axis=1)]
        period = travelled[-1] if is_closed(line) else None
        line[:, column] += np.interp(travelled, travelled[keys], targets - places, period=period)
        line[keys, column] = targets
        if period:
            line[-1] = line[0]
        return line[np.r_[True, np.diff(line, axis=0).any(axis=1)]]

    kept, hidden = [], []
    for line, flag in zip(lines.polylines, lines.hidden):
        for column, levels in enumerate((across, up)):
            line = snapped(line, column, levels) if len(line) > 1 else line
        if len(line) > 1:
            kept.append(line)
            hidden.append(flag)
    return replace(lines, polylines=kept, hidden=hidden)
