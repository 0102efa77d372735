"""Give one part other sizes, and let the parts that are tied to it follow.

The unknowns are the bounds and the mirror planes of every part. Each rank of wishes is met as well as the ranks before
it allow, by lexicographic least squares: the typed sizes, ties, equal copies, other sizes, and then places.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.linalg import null_space

from ..model import Floats
from ..scene.form import CIRCLE
from ..scene.part import Part, Parts

_TIED = 1e-5  # of the thing's size: lengths that differ by less are equal
_RANK = 1e-9  # a singular value below which a wish asks nothing new


class _Span:
    """One copy of a part along one axis. A row times the unknowns is a length."""

    def __init__(self, part: Part, copy: int, axis: int, rows: Floats) -> None:
        """`rows` (9, n) pick the part's low bounds, its high ones, and its mirror planes."""
        sign, shift = (each[copy, axis] for each in part.reflections)
        ends = rows[[axis, 3 + axis]]
        self.ends = ends if sign > 0 else 2 * rows[6 + axis] - ends[::-1]
        self.low, self.high = part.copy_bounds[copy, :, axis]
        self.size, self.cut = self.high - self.low, part.cut
        places = part.rings[..., axis]
        if part.form.section.traced and axis in part.form.across:
            places = part.form.vertices(part.rings, 0)[:, axis]
        self.planes = np.unique((places * sign + shift).round(9)) if not part.form.bent else np.zeros(0)

    def at(self, place: float) -> Floats:
        """The row of a place that stretches with the span."""
        share = (place - self.low) / self.size
        return (1 - share) * self.ends[0] + share * self.ends[1]


def resize_part(parts: Parts, number: int, sizes: Floats, up: Floats) -> Parts:
    """The parts after one is given these sizes (3,). The whole stays on its floor, opposite to the axis `up` (3,)."""
    current = np.concatenate(
        [[*part.bounds.ravel(), *(dict(part.mirrors).get(n, 0.0) for n in range(3))] for part in parts]
    )
    rows = np.eye(len(current)).reshape(len(parts), 9, -1)
    size_rows = rows[:, 3:6] - rows[:, :3]
    spans = [
        (owner, [_Span(part, copy, axis, rows[owner]) for axis in range(3)])
        for owner, part in enumerate(parts)
        for copy in range(len(part.copy_bounds))
    ]
    touching = [
        pair for (a, one), (b, other) in combinations(spans, 2) if a != b for pair in _touching_spans(one, other)
    ]
    floors = _floors([own[int(np.abs(up).argmax())] for _, own in spans], up.sum() > 0)
    rigid = [size_rows[row, axis] for row, part in enumerate(parts) if row != number for axis in _rigid_axes(part)]
    ties = [*(row for pair in touching for row in _ties(*pair)), *floors, *_roundness(parts, size_rows)]
    twins = [(a, b) for a, b in combinations(range(len(parts)), 2) if _are_twins(parts[a], parts[b])]
    twin_sizes = [row for a, b in twins for row in size_rows[a] - size_rows[b]]
    all_sizes = list(size_rows.reshape(-1, len(current)))
    places = [_place_row(*pair) for pair in touching]
    centres = [(span.ends[0] + span.ends[1]) / 2 for _, own in spans for span in own]
    kept = [rigid, ties, twin_sizes, all_sizes, places, centres]
    growth = sizes - np.ptp(parts[number].bounds, axis=0)
    change = _lexicographic(size_rows[number], growth, [np.array(each) for each in kept if each])
    return tuple(_fit_to_bounds(part, own) for part, own in zip(parts, (current + change).reshape(-1, 3, 3)))


def _lexicographic(rows: Floats, goals: Floats, kept: list[Floats]) -> Floats:
    """The change (n,) that gives rows (r, n) these values (r,), and then changes each set of `kept` rows the least."""
    change, free = np.linalg.lstsq(rows, goals, rcond=None)[0], null_space(rows)
    for wishes in kept:
        left, values, right = np.linalg.svd(wishes @ free)
        rank = int((values > _RANK).sum())
        change = change - free @ right[:rank].T @ (left[:, :rank].T @ (wishes @ change) / values[:rank])
        free = free @ right[rank:].T
    return change


def _touching_spans(one: list[_Span], other: list[_Span]) -> list[tuple[_Span, _Span]]:
    """The spans of two copies on each axis, the longer first; none if their bounds are apart."""
    pairs = [(a, b) if a.size >= b.size else (b, a) for a, b in zip(one, other)]
    return pairs if all(min(a.high, b.high) > max(a.low, b.low) - _TIED for a, b in pairs) else []


def _rigid_axes(part: Part) -> list[int]:
    """The axes on which a part keeps its size: all if it is locked, and for a tube those across its path."""
    flat = (np.ptp(part.centres, axis=0) < _TIED) & part.form.bent
    return np.flatnonzero(flat | part.locked).tolist()


def _ties(long: _Span, short: _Span) -> Iterator[Floats]:
    """The rows (n,) that keep flush planes, a common centre, and the ends of a cut that runs out of the other part."""
    for plane in long.planes[(np.abs(long.planes[:, None] - short.planes) < _TIED).any(axis=1)]:
        yield long.at(plane) - short.at(plane)
    if abs(long.low + long.high - short.low - short.high) < _TIED:
        yield (long.ends - short.ends).sum(axis=0)
    for cut, host in ((long, short), (short, long)):
        if cut.cut and not host.cut and cut.low < host.low + _TIED and cut.high > host.high - _TIED:
            yield from cut.ends - host.ends


def _floors(upright: list[_Span], rising: bool) -> list[Floats]:
    """The rows of the feet that are on the floor."""
    feet = [(each.low, each.ends[0]) if rising else (-each.high, each.ends[1]) for each in upright if not each.cut]
    return [row for level, row in feet if level < min(each for each, _ in feet) + _TIED]


def _roundness(parts: Parts, size_rows: Floats) -> Iterator[Floats]:
    """For each round part, the row (n,) of the difference between its two diameters."""
    for part, rows in zip(parts, size_rows):
        if is_round(part):
            yield rows[part.form.across[0]] - rows[part.form.across[1]]


def is_round(part: Part) -> bool:
    """True if a part's two sizes across its axis are one diameter."""
    even = np.ptp(np.ptp(part.bounds, axis=0)[part.form.across]) < _TIED
    return bool(even and part.form.section.equilateral and not part.form.bent)


def _are_twins(one: Part, other: Part) -> bool:
    """True if two parts have the same sizes and the same kind of form."""
    kinds = [
        (each.cut, each.form.section == CIRCLE, len(each.form.section.corners), len(each.rings))
        for each in (one, other)
    ]
    return kinds[0] == kinds[1] and np.allclose(np.ptp(one.bounds, axis=0), np.ptp(other.bounds, axis=0), 0, _TIED)


def _place_row(long: _Span, short: _Span) -> Floats:
    """The row (n,) that keeps a short span in its place on a long one.

    A span within the other keeps its share of the room beside it. One that sticks out keeps its overlap.
    """
    before, after = short.low - long.low, long.high - short.high
    if min(before, after) < 0:
        return short.ends[1] - long.ends[0] if before < 0 else long.ends[1] - short.ends[0]
    share = before / (before + after) if before + after > _TIED else 0.5
    return (1 - share) * (short.ends[0] - long.ends[0]) - share * (long.ends[1] - short.ends[1])


def _fit_to_bounds(part: Part, numbers: Floats) -> Part:
    """The part with new low bounds, high bounds and mirror planes: the three rows of `numbers` (3, 3)."""
    margin = part.sizes.max(axis=0) if part.form.bent else np.zeros(3)  # a tube keeps its thickness
    before = np.ptp(part.bounds, axis=0) - margin
    scales = np.where(before > _TIED, (numbers[1] - numbers[0] - margin) / before.clip(_TIED), 1)
    moved = part.scaled(scales, numbers[:2].mean(axis=0) - scales * part.bounds.mean(axis=0))
    return replace(moved, mirrors=tuple((axis, float(numbers[2, axis])) for axis, _ in part.mirrors))
