"""Hollow an upright stack from its top, where no hidden lines show its inside."""

from dataclasses import replace

import numpy as np

from ..outlines.sweeps import through_rings
from ..scene.form import UP
from ..scene.part import Part
from .cuts import CLEAR
from .solid import PricedPart, Solid

_WALLS = (0.02, 0.04, 0.07, 0.1, 0.14, 0.2, 0.27)  # thicknesses to try, as shares of the width of the mouth
_USUAL_WALL = 0.1  # of the width of the mouth, where no view from above shows the wall
_FLOORS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8)  # the width of a dish's floor, as shares of that of its opening
_MOUTH = 0.75  # a cup's top is at least so wide, as a share of its widest ring
_FLARE = 1.1  # a cup's top is at least so many times as wide as its foot
_SHALLOWEST = 0.3  # the least share of a stack's height that a cavity takes

# Prices, in the unit of a solid's cost: diameters of wrong line.
_PER_NARROWING = 1.0  # for the share by which a mouth is narrower than that of a cup
_CAVITY = 0.03  # for a cavity that a view from above must show. Without that view, a cup gains as much by being hollow


def as_vessel(solid: Solid) -> list[Solid]:
    """The likeliest vessel that a stack makes, if any. Without a view from above, it must widen like a cup."""
    stack, top = solid.parts[0], solid.views.along(UP)
    widths = stack.sizes[:, stack.form.across].min(axis=1)
    flares = widths[-1] > _MOUTH * widths.max() and widths[-1] > _FLARE * widths[0]
    if stack.form.axis != UP or solid.views.transparent or not (top or flares) or widths[-1] < widths.max() / 4:
        return []
    price = _CAVITY + _PER_NARROWING * max(0, _MOUTH - widths[-1] / widths.max()) if top else -_CAVITY

    def best_of(cavities: list[Part | None]) -> list[Solid]:
        vessels = [solid.with_pieces(PricedPart(each, price)) for each in cavities if each]
        return sorted(vessels, key=lambda each: each.cost)[:1]

    found = best_of([_cavity(stack, widths[-1] * each) for each in (_WALLS if top else [_USUAL_WALL])])
    if not (found and top):
        return found
    cavity = found[0].parts[-1]
    return best_of([cavity, *(_taper_cavity(cavity, each) for each in _FLOORS)])


def _cavity(stack: Part, wall: float) -> Part | None:
    """The cut that follows a stack's wall down, until that narrows to a stem."""
    widths = stack.sizes[:, stack.form.across].min(axis=1)
    narrow = np.flatnonzero(widths < max(3 * wall, widths[-1] / 3))
    rings = (stack.rings + wall * np.outer([1, -1], [1, 0, 1]))[narrow[-1] + 1 if len(narrow) else 0 :]
    heights = rings[:, 0, UP]
    if len(heights) < 2 or np.ptp(heights) < _SHALLOWEST * np.ptp(stack.bounds[:, UP]):
        return None
    floor = heights[0] + min(wall, np.ptp(heights) / 4)
    stations = np.r_[floor, heights[heights > floor + 1e-3], heights[-1] + CLEAR]
    inner = np.apply_along_axis(lambda each: np.interp(stations, heights, each), 0, rings)
    inner[..., UP] = stations[:, None]
    return replace(through_rings(stack.form, inner), cut=True)


def _taper_cavity(cavity: Part, share: float) -> Part | None:
    """The cavity with straight sides down to a floor of that share of its opening. None if its own is narrower."""
    floor, mouth, clear = cavity.rings[[0, -2, -1]]
    sizes = share * np.ptp(mouth, axis=0)
    if (sizes > np.ptp(floor, axis=0)).any():
        return None
    narrowed = floor.mean(axis=0) + np.outer([-0.5, 0.5], sizes)
    return replace(through_rings(cavity.form, np.array([narrowed, mouth, clear])), cut=True)
