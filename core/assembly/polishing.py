"""Improve a whole assembly by local search: tie what is nearly equal, drop a part, or move a side that no ink holds."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..effort import Effort
from .fitting import refined
from .part import with_side
from .state import LEAST_GAIN, Assembly
from .ties import snapped

_ROUNDS, _REFINED = 6, 2
_SNAPS = (0.7, 2.0)  # times the distance within which measures are equal
_FREER = 4  # than during the search, the camera now is
_FLOORS = np.linspace(0.15, 0.87, 7)  # by how much of its depth a cut may be shallower


def polished(assembly: Assembly, effort: Effort) -> Assembly:
    vantage = replace(assembly.vantage, spreads=assembly.vantage.spreads * _FREER)
    best = refined(replace(assembly, vantage=vantage), 2, 1, 1)
    for _ in range(_ROUNDS):
        changed = (each for number in range(len(best.parts)) for each in variants(best, number, 1))
        options = sorted(changed, key=lambda each: each.cost)[:_REFINED]
        tied = (best.with_parts(snapped(best.parts, share * best.evidence.equal_within)) for share in _SNAPS)
        options += [each for each in tied if each.freedoms.shape[1] < best.freedoms.shape[1]]
        other = min((refined(each, 1.5, 1) for each in options), key=lambda each: each.cost, default=best)
        if other.cost > best.cost - LEAST_GAIN:
            break
        best = other
        effort.spend(len(best.parts))
        if effort.spent:
            break
    return best


def variants(assembly: Assembly, number: int, planes_back: int) -> Iterator[Assembly]:
    """Without that part, or with a side of it moved out to the next plane or the last, or back to one of so many.

    A side may also go where it centres the part on the others.
    """
    before, part, after = assembly.parts[:number], assembly.parts[number], assembly.parts[number + 1 :]
    if not (before or after):
        return
    yield assembly.without(number)
    for side, axis in np.argwhere(assembly.open_sides[number]).tolist():
        outward, place, size = 2 * side - 1, part.bounds[side, axis], np.ptp(part.bounds[:, axis])
        steps = np.unique([outward * (each.bounds[:, axis] - place).round(9) for each in before + after])
        out, back = steps[steps > 1e-7], steps[(steps < -1e-7) & (steps > -size)]
        moves = {*out[:1], *out[-1:], *back[-planes_back:]}
        middle = np.mean([each.bounds[:, axis] for each in before + after])
        moves.add(outward * (2 * middle - part.bounds[:, axis].sum()))
        if part.cut and outward * assembly.vantage.sight[axis] < 0:
            moves |= set(-size * _FLOORS)
        for move in sorted(each for each in moves if abs(each) > 1e-7):
            ends = with_side(part.ends[None], part.form, axis, np.array([side]), np.array([place + outward * move]))
            yield assembly.with_parts((*before, replace(part, ends=ends[0]), *after))
