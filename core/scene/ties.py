"""What is equal among parts: planes, centres and sizes. That is how they touch, line up and repeat.

Nothing is stored. Each ring spans an interval on each axis, which has two numbers, and so can be tied in two ways to
the intervals before it. Measures that are equal stay so in a fit, and near-equal ones can be made equal.
"""

from bisect import bisect_left, insort
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from ..model import Floats
from .part import FLAT, ROD, Part, Parts, numbers_of, with_numbers

_EQUAL = 1e-7  # diameters, within which two measures are tied
_SLIVER = 1.5e-3  # diameters: planes so near each other are made one before the final Booleans
_MOST_SIZE_CHANGE = 0.2  # the share by which a size may change to equal another
_MOST_SHIFT = 0.4  # the share of a part's size by which a plane may move to meet another
# The weights of an interval's low and high number in each of its measures.
_LOW = (1.0, 0.0)
_HIGH = (0.0, 1.0)
_CENTRE = (0.5, 0.5)
_SIZE = (-1.0, 1.0)

Terms = list[tuple[int, float]]  # a sum of numbers, by their rows and weights
_by_key = itemgetter(0)


class _Measures:
    """The measures of one kind so far, looked up by the value that they had before anything moved."""

    def __init__(self, *constants: float) -> None:
        self.rows: list[tuple[float, float, Terms]] = [(each, each, []) for each in sorted(constants)]

    def nearest(self, value: float) -> tuple[float, float, Terms]:
        """For the measure that was nearest to a value: its distance, its present value, and its terms."""
        rows, place = self.rows, bisect_left(self.rows, value, key=_by_key)
        if not rows:
            return np.inf, 0.0, []
        if place == len(rows) or (place and value - rows[place - 1][0] < rows[place][0] - value):
            place -= 1
        return abs(rows[place][0] - value), rows[place][1], rows[place][2]

    def add(self, was: float, now: float, terms: Terms) -> None:
        insort(self.rows, (was, now, terms), key=_by_key)


@dataclass(frozen=True, eq=False)
class Ties:
    numbers: Floats  # (n,), of the parts, with every tie met
    equations: list[Terms]  # independent of each other. Each sum stays as it is
    free_corners: int  # how many of the freedoms are those of free sections

    @property
    def freedoms(self) -> int:
        return len(self.numbers) - len(self.equations)

    def basis(self) -> Floats:
        """(n, f), orthonormal: the changes that keep every tie."""
        rows = np.zeros((len(self.equations), len(self.numbers)))
        for row, terms in zip(rows, self.equations):
            for column, weight in terms:
                row[column] += weight
        return np.linalg.qr(rows.T, mode="complete")[0][:, len(rows) :]


class _Tying:
    def __init__(self, parts: Parts) -> None:
        self.old: list[float] = numbers_of(parts).tolist()
        self.new, self.free_corners = list(self.old), 0
        self.planes, self.centres = [_Measures() for _ in range(3)], [_Measures() for _ in range(3)]
        self.sizes = _Measures(0.0, FLAT, ROD)
        self.equations: list[Terms] = []

    def tie_part(self, part: Part, start: int, within: float) -> None:
        """Tie a part, whose numbers begin at the row `start`, to the measures before it."""
        if part.fixed:
            self.hold(part, start)
            return
        form, extents = part.form, (part.bounds[1] - part.bounds[0]).tolist()
        for ring in range(start, start + part.rings.size, 6):
            for axis in range(3):
                sized = form.section.equilateral or form.bent or axis == form.axis
                self.tie_interval(ring + axis, axis, min(within, _MOST_SHIFT * extents[axis]), sized)
        for row, (axis, _) in enumerate(part.mirrors, start + part.rings.size):
            self.tie_number(row, self.centres[axis], within)
            for side in range(start + axis, start + part.rings.size, 3):
                was, now = (2 * each[row] - each[side] for each in (self.old, self.new))
                self.planes[axis].add(was, now, [(row, 2.0), (side, -1.0)])
        first, last = start + part.rings.size + len(part.mirrors), start + len(part.numbers)
        if form.section.kind == "curved":
            self.equations += [[(row, 1.0)] for row in range(first, last)]
            return
        for column, axis in enumerate(form.across):
            places = _Measures(-0.5, 0.0, 0.5)
            for row in range(first + column, last, 2):
                self.free_corners += not self.tie_number(row, places, within / max(extents[axis], _EQUAL))
                places.add(-self.old[row], -self.new[row], [(row, -1.0)])

    def hold(self, part: Part, start: int) -> None:
        """Fix all of a part's numbers, and let later parts be tied to its bounds."""
        self.equations += [[(row, 1.0)] for row in range(start, start + len(part.numbers))]
        for axis, (low, high) in enumerate(part.bounds.T.tolist()):
            self.planes[axis].add(low, low, [])
            self.planes[axis].add(high, high, [])
            self.centres[axis].add((low + high) / 2, (low + high) / 2, [])

    def tie_number(self, row: int, known: _Measures, within: float) -> bool:
        """Tie one number to the nearest known measure, or else add it to them. True if it was tied."""
        gap, value, terms = known.nearest(self.old[row])
        if tied := gap <= max(within, _EQUAL):
            self.new[row] = value
            self.equations.append([(row, -1.0), *terms])
        else:
            known.add(self.old[row], self.new[row], [(row, 1.0)])
        return tied

    def tie_interval(self, row: int, axis: int, within: float, sized: bool) -> None:
        """Tie an interval in up to two ways: equal measures first, and of those planes, or sizes if it is `sized`."""
        low, high, planes = self.old[row], self.old[row + 3], self.planes[axis]
        kinds = [(_LOW, planes), (_HIGH, planes), (_CENTRE, self.centres[axis]), (_SIZE, self.sizes)]
        options, fresh = [], []
        for rank, (weights, known) in enumerate(kinds[::-1] if sized else kinds):
            was = weights[0] * low + weights[1] * high
            gap, value, terms = known.nearest(was)
            limit = min(within, _MOST_SIZE_CHANGE * was) if weights is _SIZE else within
            if gap > _EQUAL:
                fresh.append((weights, known, was))
            if gap <= _EQUAL or gap < limit:
                options.append((gap * (gap > _EQUAL), rank, weights, value, terms))
        chosen = sorted(options)[:2]
        low, high = _interval_with([(each[2], each[3]) for each in chosen], low, high)
        self.new[row], self.new[row + 3] = low, high
        self.equations += [[(row, -a), (row + 3, -b), *terms] for _, _, (a, b), _, terms in chosen]
        for (a, b), known, was in fresh:
            known.add(was, a * low + b * high, [(row, a), (row + 3, b)])


def _interval_with(goals: list[tuple[tuple[float, float], float]], low: float, high: float) -> tuple[float, float]:
    """The interval nearest to this one whose measures, two at most, have these values."""
    if len(goals) == 2:
        ((a, b), one), ((c, d), other) = goals
        return (one * d - b * other) / (a * d - b * c), (a * other - one * c) / (a * d - b * c)
    for (a, b), goal in goals:
        step = (goal - a * low - b * high) / (a * a + b * b)
        return low + a * step, high + b * step
    return low, high


def ties_of(parts: Parts, within: float = 0.0, first: int = 0) -> Ties:
    """The ties that hold, and those of the parts from the `first` on that miss by less than `within`."""
    tying, start = _Tying(parts), 0
    for number, part in enumerate(parts):
        tying.tie_part(part, start, within * (number >= first))
        start += len(part.numbers)
    return Ties(np.array(tying.new), tying.equations, tying.free_corners)


def snap_ties(parts: Parts, within: float, first: int = 0) -> Parts:
    """The parts with near-equal measures made equal. Those before the `first` stay as they are."""
    return parts[:first] + with_numbers(parts, ties_of(parts, within, first).numbers)[first:]


def welded(parts: Parts) -> Parts:
    """The parts with planes that all but coincide made one, or a Boolean would leave a sliver between them."""
    return snap_ties(parts, _SLIVER)
