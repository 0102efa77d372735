"""Divide a closed loop of points into the lines and circular arcs that describe it most briefly."""

from typing import NamedTuple

import numpy as np

from ..geometry.polylines import arc_lengths, simplify
from ..geometry.vectors import dot, unit
from ..model import Floats, Ints

_SAMPLES = 90  # the most on one line, at a fineness of 1
_FEWEST_SAMPLES = 16  # on one line
_SAMPLE_STEP = 0.012  # diameters between samples, within those limits
_CORNER_DEPTH = 0.008  # diameters off a chord, from which a corner gets a sample of its own
# Costs and misfits are in squared errors of the ink.
_LINE_COST = 14.0  # a line takes two numbers to describe
_ARC_COST = 22.0  # an arc takes three
_TANGENT_GAIN = 7.0  # a tangent joint saves one
_TANGENT_WITHIN = 0.35  # radians: the kink at which that gain has fallen to 1/e
_WHOLE_CIRCLE_MISFIT = 3.0  # for each point, under which the whole line is one arc


class Cut(NamedTuple):
    first: int
    last: int
    round: bool


def resample_loop(loop: Floats, fineness: int = 1) -> Floats:
    """(k, 2): samples of a loop (n, 2), from its sharpest corner round to it again."""
    before, after = unit(loop - np.roll(loop, 6, axis=0)), unit(np.roll(loop, -6, axis=0) - loop)
    return evenly_open(_restart_ring(np.vstack([loop, loop[:1]]), int(dot(before, after).argmin())), fineness)


def evenly_open(line: Floats, fineness: int = 1) -> Floats:
    """(k, 2): samples of a line (n, 2), with its ends and corners. The `fineness` multiplies their number."""
    travelled = arc_lengths(line)
    count = fineness * int(np.clip(travelled[-1] / _SAMPLE_STEP, _FEWEST_SAMPLES / fineness, _SAMPLES))
    stations = np.linspace(0, travelled[-1], count + 1)
    # The sample nearest to each corner moves onto it.
    corners = travelled[simplify(line, _CORNER_DEPTH / fineness)]
    stations[np.abs(stations[:, None] - corners).argmin(axis=0)] = corners
    stations[[0, -1]] = 0, travelled[-1]
    return np.column_stack([np.interp(stations, travelled, each) for each in line.T])


def loop_cuts(ring: Floats, noise: float) -> tuple[Floats, list[Cut]]:
    """The ring, begun where a part begins, and its parts.

    The first point may lie within a part, so the ring is cut again from the middle of its longest one.
    The ring is (k, 2), as `resample_loop` gives it.
    """
    longest = max(cuts := chain_cuts(ring, noise), key=lambda each: each.last - each.first)
    if len(cuts) == 1:
        return ring, cuts
    ring = _restart_ring(ring, (longest.first + longest.last) // 2)
    head, *inner = cuts = chain_cuts(ring, noise)
    if len(inner) < 2:
        return ring, cuts
    *inner, tail = inner
    inner.append(Cut(tail.first, tail.last + head.last, longest.round))
    return _restart_ring(ring, head.last), [Cut(a - head.last, b - head.last, curved) for a, b, curved in inner]


def chain_cuts(points: Floats, noise: float) -> list[Cut]:
    """The cheapest division of points (k, 2) into lines and arcs, by dynamic programming over the last part so far."""
    count = len(points)
    first, last = np.triu_indices(count, 1)
    misfits, centres, headings = _fit_lines_and_circles(points, first, last)
    if misfits[1, count - 2] < _WHOLE_CIRCLE_MISFIT * count * noise**2:
        return [Cut(0, count - 1, True)]
    costs = np.full((2, count, count), np.inf)
    leaving, arriving = np.zeros((2, 2, count, count))
    costs[:, first, last] = misfits / noise**2 + [[_LINE_COST], [_ARC_COST]]
    costs[1, first[last - first < 3], last[last - first < 3]] = np.inf
    places = points @ (1, 1j)
    for table, ends in ((leaving, first), (arriving, last)):
        table[:, first, last] = headings, np.angle(1j * (places[ends] - centres))
    before = np.zeros((2, count, count), int)
    for joint in range(1, count - 1):
        so_far, onward = costs[:, :joint, joint].ravel(), slice(joint + 1, None)
        rivals = np.flatnonzero(so_far < so_far.min() + _TANGENT_GAIN)
        kinks = np.sin(arriving[:, :joint, joint].ravel()[rivals, None, None] - leaving[:, joint, onward])
        gains = _TANGENT_GAIN * np.exp(-((kinks / _TANGENT_WITHIN) ** 2))
        gains[rivals < joint, 0] = 0  # between two lines
        totals = so_far[rivals, None, None] - gains
        costs[:, joint, onward] += totals.min(axis=0)
        before[:, joint, onward] = rivals[totals.argmin(axis=0)]
    cuts, end, choice = [], count - 1, int(costs[:, :-1, -1].argmin())
    while end:
        curved, start = divmod(choice, end)
        cuts.append(Cut(start, end, bool(curved)))
        end, choice = start, int(before[curved, start, end])
    return cuts[::-1]


def costs_of(points: Floats, cuts: list[Cut], noise: float) -> Floats:
    """(cuts,): the misfit of each part of points (k, 2) in squared noises, plus its price."""
    first, last, curved = np.array(cuts).T
    line, arc = _fit_lines_and_circles(points, first, last)[0] / noise**2
    return np.where(curved, arc + _ARC_COST, line + _LINE_COST)


def heading_of(points: Floats) -> Floats:
    """The unit direction (2,) of a straight part (k, 2), whose ends may bend."""
    inner = (points[1:-1] if len(points) > 4 else points) @ (1, 1j)
    angle = np.angle(((inner - inner.mean()) ** 2).sum()) / 2
    return np.array([np.cos(angle), np.sin(angle)])


def _restart_ring(ring: Floats, start: int) -> Floats:
    return np.vstack([ring[start:-1], ring[: start + 1]])


def _fit_lines_and_circles(points: Floats, first: Ints, last: Ints) -> tuple[Floats, Floats, Floats]:
    """The best line and circle from each first point to its last.

    Returns the sums of squared distances from both (2, n), the circles' centres as complex numbers, and the lines'
    angles.
    """
    middle = points.mean(axis=0)
    x, y = (points - middle).T
    z = x * x + y * y
    sums = np.cumsum(np.pad([x * 0 + 1, x, y, z, x * x, x * y, y * y, x * z, y * z, z * z], ((0, 0), (1, 0))), axis=1)
    count, *means = sums[:, last + 1] - sums[:, first]
    mx, my, mz, xx, xy, yy, xz, yz, zz = means / count
    xx, xy, yy, xz, yz, zz = xx - mx * mx, xy - mx * my, yy - my * my, xz - mx * mz, yz - my * mz, zz - mz * mz
    line = (xx + yy) / 2 - np.hypot((xx - yy) / 2, xy)
    determinant = np.maximum(xx * yy - xy * xy, 1e-18)
    a, b = (xz * yy - yz * xy) / determinant, (yz * xx - xz * xy) / determinant
    radii = (a / 2 - mx) ** 2 + (b / 2 - my) ** 2 + xx + yy
    arc = np.maximum(zz - a * xz - b * yz, 0) / (4 * radii + 1e-18)
    return count * np.array([line, arc]), (a + 1j * b) / 2 + middle @ (1, 1j), np.arctan2(2 * xy, xx - yy) / 2
