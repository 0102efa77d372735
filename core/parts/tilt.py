"""Find how a flat face is seen, where it has no whole circle to tell.

Coordinates here have y along the tilt, so the true shape is the drawn one stretched in y.
"""

import numpy as np

from ..model import Floats
from .segmentation import Cut, chain_cuts, costs_of, heading_of, loop_cuts, resample_loop

LEAST_STRETCH = 1.005  # keeps a face tilted, so that its extrusion has a finite depth

_SQUARE_GAIN = 10.0  # squared errors of the ink, for each long side that is square to another
_SQUARE_WITHIN = 0.12  # the cosine at which that gain has fallen to 1/e
_STRETCHES = 1 / np.cos(np.radians(np.linspace(15, 78, 7)))  # tried first: tilts from 15 to 78 degrees
_PER_ODD_STRETCH = 40.0  # the cost of a squared log ratio to the usual stretch, as a steep tilt would hide any misfit
_LEVEL = np.sin(np.radians(3))  # a side so near to level is level
_LEAST_LEAN = np.tan(np.radians(20))  # a face that leans less is upright
_FEWEST_STEPS = 3  # of a side whose direction counts
_ONE_SLANT = np.radians(7)  # sides within this angle of each other have one slant


def likeliest_stretch(loops: list[Floats], noise: float, usual: float) -> float:
    """The stretch that makes most arcs round and most corners square, and is not far from the `usual` one.

    Each loop is (n, 2).
    """
    samples = [resample_loop(loop) for loop in loops]
    telling = samples[:1] + sorted(samples[1:], key=lambda each: -np.ptp(each[:, 0]))[:2]

    def best_near(rough: float, spread: float, cuts: list[list[Cut]]) -> tuple[float, float, list[list[Cut]]]:
        stretches = np.maximum(rough * np.exp(np.linspace(-spread, spread, 9)), LEAST_STRETCH)
        costs = [
            sum(_cost(loop * (1, k), each, noise * k**0.5) for loop, each in zip(telling, cuts)) for k in stretches
        ]
        costs += _PER_ODD_STRETCH * np.log(stretches / usual) ** 2
        return min(costs), stretches[np.argmin(costs)], cuts

    divisions = ((k, [chain_cuts(loop * (1, k), noise * k**0.5) for loop in telling]) for k in _STRETCHES)
    _, stretch, cuts = min((best_near(k, (k - 1) / k / 2, cuts) for k, cuts in divisions), key=lambda each: each[0])
    for spread in (0.1, 0.02):
        stretch = best_near(stretch, spread, cuts)[1]
    return stretch


def oblique_lean(outline: Floats, noise: float) -> float:
    """How far the sides go across for each step up, if several are level and the others of one slant; else 0.

    Level is square to the extrusion, as the front edge of an oblique view's top is. In an orthographic view the sides
    that are square to such an edge would not lean.
    The outline is (n, 2).
    """
    points, cuts = loop_cuts(resample_loop(outline), noise)
    sides = [points[a : b + 1] for a, b, curved in cuts if not curved and b - a > _FEWEST_STEPS]
    headings = [heading_of(each) for each in sides]
    level = [abs(y) < _LEVEL for _, y in headings]
    slanted = np.array([x / y for (x, y), flat in zip(headings, level) if not flat])
    paired = 1 < sum(level) < len(level) and np.ptp(np.arctan(slanted)) < _ONE_SLANT
    return float(slanted.mean()) if paired and abs(slanted.mean()) > _LEAST_LEAN else 0.0


def _cost(points: Floats, cuts: list[Cut], noise: float) -> float:
    """The cost of the cuts, less a gain for square sides. A short side gains less, as it may be a fillet or chamfer."""
    straight = [points[a : b + 1] for a, b, curved in cuts if not curved and b - a > _FEWEST_STEPS]
    if len(straight) < 2:
        return float(costs_of(points, cuts, noise).sum())
    headings, sizes = np.array([heading_of(each) for each in straight]), np.array([len(each) for each in straight])
    trust = np.minimum(2 * sizes / sizes.max(), 1)
    squareness = np.exp(-np.abs(headings @ headings.T) / _SQUARE_WITHIN) * np.minimum.outer(trust, trust)
    return costs_of(points, cuts, noise).sum() - _SQUARE_GAIN * squareness.max(axis=1).sum()
