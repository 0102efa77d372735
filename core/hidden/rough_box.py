"""Fit the nine visible edges of a box to a doodle that is too rough to be read line by line."""

from itertools import product

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.polylines import resampled
from ..geometry.segments import point_along
from ..geometry.vectors import cross2, length
from ..model import Drawing, Floats, Message

# The seven corners, as sums of the nearest one and of the three edges that leave it.
_CORNERS = np.array([(1, *steps) for steps in product((0, 1), repeat=3)][:7], float)
_EDGES = np.array([(a, b) for a in range(7) for b in range(a, 7) if np.abs(_CORNERS[a] - _CORNERS[b]).sum() == 1])
_STATIONS = point_along(_CORNERS[_EDGES][:, None], np.linspace(0.04, 0.96, 12)).reshape(-1, 4)
_REACHES = (0.2, 0.2, 0.12, 0.12, 0.08, 0.08, 0.05, 0.05, 0.04, 0.04)
_INK_STEP = 0.015
_NEAR = 0.045
_DECORATION = 0.1  # so much more of the ink may be left over
_NARROWEST_FACE = 0.07
_NOISE = 0.02
_DOUBT = 0.25


def rough_box(strokes: list[Floats], least_share: float) -> Drawing | None:
    """None unless that share of the box is drawn."""
    ink = np.vstack([resampled(each, _INK_STEP) for each in strokes])
    tree, (low, high) = cKDTree(ink), (ink.min(axis=0), ink.max(axis=0))
    best, least = None, np.inf
    for side, run, rise, lean in product((1, -1), (0.15, 0.3, 0.5), (0.15, 0.3, 0.5), (0, 0.5)):
        across, up, back = (-side * (1 - run), lean * rise), (0, rise * (1 + lean) - 1), (side * run, rise)
        model = np.array([(0.5 + side * (0.5 - run), 1 - rise * (1 + lean)), across, up, back]) * (high - low)
        model[0] += low
        for reach in _REACHES:
            model = _refit(model, ink, tree, reach)
        undrawn, unexplained = tree.query(_STATIONS @ model)[0], cKDTree(_STATIONS @ model).query(ink)[0]
        sizes, turns = length(model[1:]), cross2(model[1:], np.roll(model[1:], 1, axis=0))
        widths = turns * np.sign(turns[0]) / np.maximum(sizes, np.roll(sizes, 1)).clip(1e-9)
        fits = (undrawn < _NEAR).mean() >= least_share and (unexplained < _NEAR).mean() >= least_share - _DECORATION
        cost = undrawn.clip(0, 2 * _NEAR).mean() + unexplained.clip(0, 2 * _NEAR).mean()
        if fits and cost < least and widths.min() > _NARROWEST_FACE:
            best, least = model, cost
    if best is None:
        return None
    note = Message("warning", "rough-box", "The lines do not join up, but they look like a box, so one was fitted")
    return Drawing(_CORNERS @ best, _EDGES, np.full(7, -1), _NOISE, (note,), _DOUBT)


def _refit(model: Floats, ink: Floats, tree: cKDTree, reach: float) -> Floats:
    """One step that pulls the box's lines to the nearest ink, and to the ink that is nearest to them."""
    spots = _STATIONS @ model
    (undrawn, nearest_ink), (unexplained, nearest_spot) = tree.query(spots), cKDTree(spots).query(ink)
    weights = np.r_[1 / (1 + (undrawn / reach) ** 2), (len(spots) / len(ink)) ** 0.5 / (1 + (unexplained / reach) ** 2)]
    rows, goals = np.vstack([_STATIONS, _STATIONS[nearest_spot]]), np.vstack([ink[nearest_ink], ink])
    return np.linalg.lstsq(rows * weights[:, None], goals * weights[:, None], rcond=None)[0]
