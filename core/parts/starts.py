"""The sweeps that a fit starts from. This table is all that Linelift knows of particular shapes."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.polygons import regular_polygon
from ..model import Floats
from .sweeps import Sweep

LIMIT = 2.2  # a free number stays within so many of its usual steps


@dataclass(frozen=True, eq=False)
class Start:
    sweep: Sweep
    period: float  # of the turn about the vertical, in degrees, after which it looks the same; 0 if it always does
    doubt: float = 0.0  # for its free numbers, and for being seldom meant


def _profile(top: tuple[float, float]) -> Floats:
    return np.array([(0, 0, -0.5), (1, 1, -0.5), (*top, 0.5), (0, 0, 0.5)])


def _lying(section: ArrayLike, rising: dict[int, float] | None = None, arc: range = range(0)) -> Sweep:
    """An extrusion on its side. Its free number, if any, lifts some corners by so much each."""
    corners = np.array(section, float) - 0.5
    rates = np.zeros((1 if rising else 0, *corners.shape))
    for corner, rate in (rising or {}).items():
        rates[0, corner, 1] = rate
    smooth = np.isin(range(len(corners)), arc)
    return Sweep(
        corners, _profile((1, 1)), False, smooth, np.zeros(4, bool), False, rates, np.zeros((len(rates), 1, 3))
    )


def _standing(section: Floats, top: tuple[float, float] = (1, 1), widening: tuple[float, float] | None = None) -> Sweep:
    """The top is the section scaled by `top`. The free number, if any, adds `widening` to that."""
    rates = np.zeros((1 if widening else 0, 4, 3))
    rates[:, 2, :2] = widening or 0
    smooth = np.full(len(section), len(section) > len(_HEXAGON))
    equilateral = len(section) != len(_SQUARE)
    return Sweep(
        section, _profile(top), True, smooth, np.zeros(4, bool), equilateral, np.zeros((len(rates), 1, 2)), rates
    )


def _arch(segments: int) -> Sweep:
    angles = np.linspace(0, np.pi, segments // 2 + 1)
    arc = np.column_stack([0.5 + np.cos(angles) / 2, 0.55 + 0.45 * np.sin(angles)])
    rising = dict(enumerate(0.17 * (1 - np.sin(angles)), start=2))
    return _lying([(0, 0), (1, 0), *arc], rising, range(3, len(arc) + 1))


def _hollow(section: Floats, depth: float) -> Sweep:
    """Its free numbers are the width of the foot, that of the mouth, and the height of the floor."""
    rings = np.array(
        [(0, -0.5), (0.8, -0.5), (1, 0.5), (0.8, 0.5), (0.8 - 0.25 * depth, 0.5 - depth), (0, 0.5 - depth)]
    )
    rates = np.zeros((3, *rings.shape))
    rates[0, [1, 4], 0], rates[1, [3, 4], 0], rates[2, [4, 5], 1] = (0.1, 0.1 * depth), 0.06, 0.35 * depth
    smooth, flat = np.ones(len(section), bool), np.zeros((3, 1, 2))
    return Sweep(
        section, rings[:, [0, 0, 1]], True, smooth, np.zeros(6, bool), True, flat, rates[..., [0, 0, 1]], False
    )


_SQUARE = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
_HEXAGON = regular_polygon(6)


@cache
def starts(segments: int) -> list[Start]:
    """`segments` divide a whole circle."""
    circle = regular_polygon(segments)
    return [
        Start(_standing(_SQUARE), 90),
        Start(_lying([(0, 0), (1, 0), (1, 0.57), (0.5, 1), (0, 0.57)], {2: 0.12, 4: 0.12}), 180, 0.02),
        Start(_lying([(0, 0), (1, 0), (1, 0.55), (0, 1)], {2: 0.11}), 360, 0.15),
        Start(_lying([(0, 0), (1, 0), (0.5, 1)]), 180, 0.04),
        Start(_lying([(0, 0), (1, 0), (0, 1)]), 360, 0.1),
        Start(_arch(segments), 180, 0.3),
        Start(_standing(regular_polygon(3)), 120, 0.04),
        Start(_standing(_HEXAGON), 60, 0.1),
        Start(replace(_lying(_HEXAGON + 0.5), equilateral=True), 180, 0.1),
        Start(_standing(_SQUARE, (0, 0)), 90),
        Start(_standing(regular_polygon(3), (0, 0)), 120, 0.06),
        Start(_standing(_SQUARE, (0.5, 0.5), (0.15, 0.15)), 90, 0.15),
        Start(_standing(_SQUARE, (0.5, 0), (0.15, 0)), 180, 0.15),
        Start(_standing(circle), 0),
        Start(_standing(circle, (0, 0)), 0),
        Start(_standing(circle, (0.55, 0.55), (0.17, 0.17)), 0, 0.15),
        Start(_standing(circle, (1.65, 1.65), (0.26, 0.26)), 0, 0.1),
        *(Start(_hollow(circle, depth), 0, 0.3) for depth in (0.2, 0.5)),
    ]
