"""A free curve is a sum of a few waves along its length. One that ends where it began may be `closed`: smooth there."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..geometry.polylines import divide_evenly
from ..geometry.vectors import unit
from ..model import Flags, Floats

_MOST_WAVES = 24  # in one curve
# Costs are in squared errors of the ink, like those of lines and arcs.
_WAVE_COST = 9.0  # of each wave
_PHASE_COST = 7.0  # added for each wave round a loop, which has a phase too
_REGULAR_GAIN = 14.0  # taken off a regular line or fillet
_MOST_PASSED = 4  # places where a curve could have ended, that it may run past
_SPARE_WAVES = 1.5  # a factor: the fewest waves that tell a curve from arcs would flatten its bends
_CORNER = np.cos(np.radians(35))  # a sharper turn ends a curve
_FINE = 256  # points at which a curve is smoothed


def free_spans(
    drawn: list[Floats], costs: Floats, arcs: list[bool], regular: Flags, noise: float
) -> list[list[int]] | None:
    """A loop's lines and arcs in groups, where several in one group are told more briefly as a free curve.

    A free curve ends at a corner or at a `regular` part. None if the whole loop is one.
    """
    count, costs = len(drawn), costs - _REGULAR_GAIN * regular
    ends = [n for n in range(count) if regular[n - 1] or regular[n] or is_corner(drawn[n - 1], drawn[n])]

    def gain(span: list[int], closed: bool = False) -> float:
        points = np.vstack([drawn[span[0]][:1], *(drawn[n][1:] for n in span)])
        return costs[span].sum() - _best_wave_count(points, closed, noise)[0]

    pairs = ((a, b) for at, a in enumerate(ends) for b in (ends[at + 1 :] + ends[: at + 1])[: _MOST_PASSED + 1])
    spans = [[(a + step) % count for step in range((b - a) % count or count)] for a, b in pairs]
    gains = [(gain(span), span) for span in spans if len(span) > (1 if any(arcs[n] for n in span) else 2)]
    chosen: list[list[int]] = []
    total = 0.0
    for saved, span in sorted(gains, reverse=True):
        if saved > 0 and not set(span).intersection(chain(*chosen)):
            chosen.append(span)
            total += saved
    if gain(list(range(count)), closed=True) > total:
        return None
    return sorted(chosen + [[n] for n in set(range(count)).difference(*chosen)])


def is_corner(before: Floats, after: Floats) -> bool:
    arriving, leaving = before[-1] - before[-3:][0], after[:3][-1] - after[0]
    return bool(unit(arriving) @ unit(leaving) < _CORNER)


def _best_wave_count(points: Floats, closed: bool, noise: float) -> tuple[float, int]:
    """The least cost of describing the points, and the number of waves that has it."""
    even = divide_evenly(points, len(points) - 1)
    waves = np.arange(1, min(len(points) // 2, _MOST_WAVES) + 1)
    fits = _low_pass(even, closed, waves)
    misses = ((even @ (1, 1j) - fits) * np.exp(-1j * np.angle(np.gradient(fits, axis=1)))).imag
    costs = (misses**2).sum(axis=1) / noise**2 + _WAVE_COST * (waves + 2) + _PHASE_COST * waves * closed
    return float(costs.min()), int(waves[costs.argmin()])


def free_curve(points: Floats, closed: bool, noise: float, segments: int) -> Floats:
    """A smooth curve along the points, less its end. Its steps are equal, and turn like a circle's `segments`.

    Points are (n, 2).
    """
    waves = np.array([_SPARE_WAVES * _best_wave_count(points, closed, noise)[1]])
    fit = _low_pass(divide_evenly(points, _FINE), closed, waves)[0]
    turns = np.diff(np.unwrap(np.angle(np.diff(fit))))
    count = round(float(np.sqrt(_FINE * turns @ turns)) * segments / (2 * np.pi))
    return divide_evenly(np.column_stack([fit.real, fit.imag]), max(count, 3))[:-1]


def _low_pass(even: Floats, closed: bool, waves: Floats) -> NDArray[np.complex128]:
    """A row of points for each number of waves. An open curve swings about its chord, so its ends stay."""
    places = even @ (1, 1j)
    chord = np.linspace(places[0], places[-1], len(places))
    swing = places - chord
    period = swing[:-1] if closed else np.r_[swing[:-1], -swing[:0:-1]]
    kept = np.abs(np.fft.fftfreq(len(period), 1 / len(period))) <= waves[:, None]
    return chord + np.fft.ifft(np.fft.fft(period) * kept).take(range(len(places)), axis=1, mode="wrap")
