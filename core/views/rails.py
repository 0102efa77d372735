"""Hollow out what joins four legs. From the side, rails look just like a shelf, and they are the likelier."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..model import Floats
from ..outlines.areas import bounds_2d, rectangle
from ..outlines.sweeps import extruded
from ..scene.form import UP
from .cuts import CLEAR
from .solid import PricedPart, Solid

_THICKEST = 2.0  # leg widths: a thicker slab stays solid
_THINNEST = 0.5  # leg widths: a thinner slab is a board
_OPENING = 0.5  # the least share of the width between the legs' outer sides that is open
_PRICE = -0.25  # a cost. It is negative, so that rails win over the shelf that fits as well


def with_rails(solid: Solid) -> Iterator[Solid]:
    """The solid with each slab that four legs stand on cut down to rails.

    Yields nothing if it has no such slab, or if hidden lines are drawn, which would show the rails.
    """
    if solid.views.transparent or solid.cost == np.inf:
        return
    # Slices are across z, and have the two axes across the upright one in a section's order.
    lying = solid.manifold.transform(np.eye(4)[[2, 0, 1]])
    levels, slab_from, cuts = solid.views.levels[UP], None, []
    for low, high in pairwise(levels):
        pieces = np.array([bounds_2d(each) for each in lying.slice((low + high) / 2).decompose()]).reshape(-1, 2, 2)
        if (between := _between_legs(pieces)) is None:
            if slab_from is None and len(pieces) == 1:
                slab_from = low
            continue
        leg = np.median(np.ptp(pieces, axis=1).min(axis=1))
        if slab_from is not None and _THINNEST * leg < low - slab_from < _THICKEST * leg:
            ends = np.array([slab_from - CLEAR / 4, low + CLEAR / 4])
            cuts.append(extruded(rectangle(*between), UP, ends, cut=True))
        slab_from = None
    if cuts:
        yield solid.with_pieces(*(PricedPart(each, _PRICE / len(cuts)) for each in cuts))


def _between_legs(pieces: Floats) -> Floats | None:
    """(2, 2): the bounds of the opening between the pieces (n, 2, 2) of a slice, if they are four legs."""
    if len(pieces) != 4:
        return None
    low, high = pieces[:, 1].min(axis=0), pieces[:, 0].max(axis=0)
    return np.array([low, high]) if (high - low > _OPENING * np.ptp(pieces, axis=(0, 1))).all() else None
