"""The vantages from which an assembly is looked for. Straight lines show them best; failing those, rings do."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from ..camera.vanishing import Family, along_axes, families, find_vantages
from ..camera.vantage import CONVERGENCE, FIXED, PITCH, SHEAR_ANGLE, YAW, Vantage
from ..geometry.vectors import length
from ..model import Floats
from .evidence import Evidence
from .part import LEVEL_AXES, UP, Form
from .rings import curved_rows, ink_on_rings

_MOST = 3  # that lines show
_LEAST_ALONG_AXIS, _LEAST_AXIAL = 0.12, 0.25  # a length; a share of the ink
_MOSTLY_AXIAL = 0.6
_LEAST_ON_RINGS = 0.08
_CLIMBS = np.outer([1, 0.5], [0, 0.06, 0, 0, 0.07, 0.2])  # steps of a vantage's values
_FINE_YAWS = np.radians(np.arange(10, 82, 3))
_SPREAD = 0.2
_LEVEL_AXES_DOUBT = 0.4  # the chords of a round object follow some two level axes by chance


def vantages_of(evidence: Evidence, projection: str) -> list[Vantage]:
    whole = evidence.length
    found = find_vantages(np.vstack([evidence.straight, evidence.guides]), evidence.roughness, projection)
    supports = [_support(each, evidence) for each in found]
    attested = [own.min() > _LEAST_ALONG_AXIS and own.sum() > _LEAST_AXIAL * whole for own in supports]
    found = list(compress(found, attested))[:_MOST]
    if not len(curved_rows(evidence.samples)) or (found and supports[0].sum() > _MOSTLY_AXIAL * whole):
        return found
    lying = [] if found else [each for family in families(projection, _FINE_YAWS) for each in _lying(family, evidence)]
    groups = [lying, *(list(_upright(family)) for family in families(projection, np.zeros(1)))]
    found += [best for options in groups for best in _best_for_rings(options, evidence)]
    return sorted(found, key=lambda each: -_merit(each, evidence))


def _merit(vantage: Vantage, evidence: Evidence) -> float:
    """From the ink that lies on rings about one of its axes and, telling less, the ink that runs along them."""
    axes = range(3) if vantage.level_axes else [UP]
    straight = _support(vantage, evidence)[list(axes)].sum()
    on_rings = max(ink_on_rings(Form("rod", axis).across, vantage, evidence) for axis in axes)
    return round(straight / 2 + on_rings - vantage.oddness - _LEVEL_AXES_DOUBT * vantage.level_axes, 9)


def _support(vantage: Vantage, evidence: Evidence) -> Floats:
    """(3,): the length of the lines along each axis."""
    lines = evidence.straight
    return length(lines[:, 1] - lines[:, 0]) @ along_axes(lines, vantage, evidence.roughness)


def _upright(family: Family) -> Iterator[tuple[Vantage, int]]:
    """Of an object that is round about its upright axis, each with that axis."""
    spreads = np.minimum(family.spreads, _SPREAD)
    spreads[[YAW, SHEAR_ANGLE]] = FIXED
    if family.spreads[YAW] > FIXED:
        for row in family.grid[family.grid[:, CONVERGENCE] == family.grid[:, CONVERGENCE].max()]:
            yield Vantage(row, row, spreads, family.doubt, level_axes=False), UP


def _lying(family: Family, evidence: Evidence) -> Iterator[tuple[Vantage, int]]:
    """For each pitch of a parallel view, the one that has most lines along a level axis, with that axis."""
    spreads = np.minimum(family.spreads, _SPREAD)
    for pitch in () if family.grid[:, CONVERGENCE].any() else np.unique(family.grid[:, PITCH]):
        options = [Vantage(row, row, spreads, family.doubt) for row in family.grid[family.grid[:, PITCH] == pitch]]
        supports = np.array([_support(each, evidence)[list(LEVEL_AXES)] for each in options])
        column = int(supports.max(axis=0).argmax())
        if supports.max() > 2 * _LEAST_ALONG_AXIS:
            rows = np.flatnonzero(supports[:, column] > 0.95 * supports.max())
            yield options[rows[len(rows) // 2]], LEVEL_AXES[column]


def _best_for_rings(options: list[tuple[Vantage, int]], evidence: Evidence) -> list[Vantage]:
    """The one from which the most ink lies on rings about its axis, if any does. It then climbs to a finer one."""

    def merit(vantage: Vantage, axis: int) -> float:
        on_rings = ink_on_rings(Form("rod", axis).across, vantage, evidence)
        return round(on_rings - 2 * (vantage.oddness - vantage.doubt), 9)

    merits = [merit(*each) for each in options]
    if (most := max(merits, default=0)) < _LEAST_ON_RINGS:
        return []
    best, axis = options[int(np.argmax(merits))]
    for steps in () if best.level_axes else _CLIMBS:
        for change in (sign * each for each in np.diag(steps * (best.values > 0)) for sign in (1, -1) if each.any()):
            other = replace(best, values=best.values + change, usual=best.values + change)
            if (gain := merit(other, axis)) > most:
                best, most = other, gain
    return [best]
