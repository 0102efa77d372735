"""Suggest turned cuts, such as countersinks: a circle in one view, and its tapered profile in another."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..geometry.vectors import length, unit
from ..model import Floats
from ..outlines.areas import largest_piece, mirror_line
from ..outlines.curves import without_collinear
from ..outlines.sweeps import stack_between
from ..parts.profiles import fit_circle
from ..scene.form import CIRCLE
from .comparison import TOLERANCES
from .cuts import PER_CUT, Cutter
from .solid import PricedPart
from .view import AxisView, transposed_if

_FEWEST_CHORDS = 12  # a border with fewer is a polygon, and no circle
_OUT_OF_ROUND = 0.02  # of its radius, by which a circle's corners may miss it


def bores(end: AxisView, side: Cutter) -> Iterator[PricedPart]:
    """Turned cuts along the `end` view's axis: each of its circles, with a tapered `side` profile of that width."""
    view, exact = side.view, side.views.exact
    shared = 3 - end.axis - view.axis
    circles, column = _circles(end), end.across.index(shared)
    if not len(circles):
        return
    borders, segments = side.profiles.borders, view.arrangement.segments
    places = segments[..., view.across.index(shared)]
    low = np.where(borders, places.min(axis=1), np.inf).min(axis=1)
    high = np.where(borders, places.max(axis=1), -np.inf).max(axis=1)
    tapered = borders @ (np.abs(unit(segments[:, 1] - segments[:, 0])).min(axis=1) > 0.02)
    for *centre, radius in circles:
        misses = np.abs(low - centre[column] + radius) + np.abs(high - centre[column] - radius)
        for row in np.flatnonzero(tapered & (misses < TOLERANCES[exact])).tolist():
            area = transposed_if(largest_piece(side.profiles.areas(row)[0]), view.across[0] == end.axis)
            if (place := mirror_line(area, 0.1 if exact else 1)) is not None:
                first, second = (area.translate((each - place, 0)) for each in centre)
                if part := stack_between(first, second, CIRCLE, end.axis, 1e-4):
                    yield PricedPart(replace(part, cut=True), 2 * PER_CUT[exact])


def _circles(view: AxisView) -> Floats:
    """Rows (c, 3) of the centre and the radius of each cell that has a circle as its border."""
    found = []
    for cell in view.arrangement.cells:
        border = without_collinear(view.arrangement.points[list(cell[0])])
        if len(border) >= _FEWEST_CHORDS:
            centre, radius = fit_circle(border)
            if np.abs(length(border - centre) - radius).max() < _OUT_OF_ROUND * radius:
                found.append((*centre, radius))
    return np.reshape(found, (-1, 3))
