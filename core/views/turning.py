"""Turn the round pieces of a visual hull: a leg, a dome or a chimney is as wide in one view as in the other."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np
from manifold3d import CrossSection

from ..model import Floats
from ..outlines.areas import bounds_2d, loops_of, rectangle
from ..outlines.layers import Layer
from ..outlines.sweeps import extruded, stack_between
from ..scene.form import CIRCLE
from .solid import PricedPart, Solid
from .starts import ERRORS, PER_GROIN, unlikeness
from .view import Views, across

_MOST_PIECES = 40  # round pieces that are tried
_AS_WIDE = {True: 1.02, False: 1.15}  # the greatest ratio of a round piece's two widths, if exact and by hand
_ALIKE = 0.2  # the greatest `unlikeness` of a round piece's two outlines
_CURVED = 0.3  # the share of its outlines that is curves, beyond which a piece is a dome or a bulb
_CLEAR = 1e-3  # diameters, by which the cut that makes room for a piece is wider
_PRICE = 0.03  # the cost of turning one piece


def with_round_pieces(hull: Solid) -> Solid:
    """The hull, with each round piece turned where that lowers its cost."""
    solid = hull
    for pieces in list(_round_pieces(hull.views))[:_MOST_PIECES]:
        solid = min(solid, solid.with_pieces(*pieces), key=lambda each: each.cost)
    return solid


def _round_pieces(views: Views) -> Iterator[tuple[PricedPart, PricedPart]]:
    """For each piece that may be round: a cut that takes away its box, and the turned part that goes there."""
    error = ERRORS[views.exact]
    for axis in range(3):
        first, second = (views.along(other) for other in across(axis)[::-1])
        if not (first and second):
            continue
        outlines = first.outline_along(axis), second.outline_along(axis)
        shelves = _shelves(outlines, error)
        for low, high in pairwise(shelves):
            band = rectangle(np.array([-9, low]), np.array([9, high]))
            for one, other in product(*((each ^ band).decompose() for each in outlines)):
                sides = np.array([bounds_2d(each)[:, 0] for each in (one, other)])
                narrower, wider = np.sort(np.ptp(sides, axis=1))
                if narrower < error or wider > _AS_WIDE[views.exact] * narrower or unlikeness((one, other)) > _ALIKE:
                    continue
                if part := stack_between(one, other, CIRCLE, axis, error):
                    room = rectangle(sides[:, 0] - _CLEAR, sides[:, 1] + _CLEAR)
                    # The hull was charged for the groins that such a piece has.
                    bulb = not views.exact and min(Layer(one).curved, Layer(other).curved) > _CURVED
                    price = _PRICE
                    if bulb:
                        price -= 2 * _PRICE + PER_GROIN * (high - low) / np.ptp(shelves)
                    cut = extruded(room, axis, part.bounds[:, axis], cut=True)
                    yield PricedPart(cut, price), PricedPart(part, 0.0)


def _shelves(outlines: tuple[CrossSection, CrossSection], error: float) -> Floats:
    """(h,), ascending: the heights of the outlines' ends and level sides, at least that error apart."""
    heights = [bounds_2d(each)[:, 1] for each in outlines]
    for loop in (loop for each in outlines for loop in loops_of(each)):
        widths, rises = np.abs(np.roll(loop, -1, axis=0) - loop).T
        heights.append(loop[(widths > error) & (rises < 1e-7), 1])
    ascending = np.sort(np.concatenate(heights))
    return ascending[np.r_[True, np.diff(ascending) > error]]
