"""Flat figures, as exact lines and as a hand draws them."""

import numpy as np
from linelift.core.geometry.polylines import resampled
from linelift.core.model import Floats
from numpy.typing import ArrayLike


def oval(x: float, y: float, across: float, up: float | None = None) -> Floats:
    angles = np.arange(49) % 48 * np.pi / 24
    return np.column_stack([x + across * np.cos(angles), y + (up or across) * np.sin(angles)])


def closed(*corners: ArrayLike) -> Floats:
    return np.array([*corners, corners[0]], float)


def rectangle(left: float, bottom: float, right: float, top: float) -> Floats:
    return closed((left, bottom), (right, bottom), (right, top), (left, top))


def both_halves(half: ArrayLike) -> Floats:
    """Of a polyline (n, 2) whose ends lie on x = 0."""
    return np.vstack([half, (np.array(half)[::-1] * (-1, 1))[1:]])


_SHARES = np.linspace(0, 1, 40)
_FLANK = np.column_stack([0.33 + 0.2 * np.sin(5.5 * _SHARES + 0.2), 1.6 * _SHARES])
_HALF_VASE = np.vstack([(0, 0), _FLANK, (0, 1.6)])
_BLADE = [(0, 2.6), (0.13, 2.3), (0.13, 0.62), (0.45, 0.62), (0.45, 0.48), (0.07, 0.48), (0.07, 0), (0, 0)]

FIGURES: dict[str, list[Floats]] = {
    "ball": [oval(0, 0, 1)],
    "sword": [both_halves(_BLADE)],
    "vase": [both_halves(_HALF_VASE)],
    "half a vase": [_HALF_VASE],
    "plate": [rectangle(0, 0, 2, 1), oval(0.5, 0.5, 0.2), oval(1.5, 0.5, 0.2)],
    "snowman": [oval(0, 0, 0.5), oval(0, 0.72, 0.35), oval(0, 1.2, 0.22)],
    "car": [
        closed((0, 0.3), (4, 0.3), (4, 0.8), (3.1, 1), (2.5, 1.5), (1.1, 1.5), (0.7, 1), (0, 1)),
        oval(0.8, 0.33, 0.33),
        oval(3.2, 0.33, 0.33),
    ],
    "creature": [
        oval(0, 1.15, 1.1, 0.62),
        oval(1.2, 1.7, 0.48, 0.42),
        oval(-0.55, 0.5, 0.17, 0.55),
        oval(0.55, 0.5, 0.17, 0.55),
    ],
    "bend": [np.column_stack([0.4 * np.sin(2 * np.pi * _SHARES), 2 * _SHARES])],
    "branch": [
        np.column_stack([0.25 * np.sin(np.pi * _SHARES), 2 * _SHARES]),
        np.column_stack([0.25 + 0.7 * np.sin(1.5 * _SHARES), 1.7 - 0.7 * np.cos(1.5 * _SHARES)]),
        np.column_stack([0.177 - 0.7 * np.sin(1.5 * _SHARES), 1.2 - 0.7 * np.cos(1.5 * _SHARES)]),
    ],
}


def by_hand(lines: list[Floats], seed: int = 0) -> list[Floats]:
    """Each stroke wanders by 0.3% of the figure's size, so a loop does not close."""
    random, size, strokes = np.random.default_rng(seed), float(np.ptp(np.vstack(lines), axis=0).max()), []
    for line in lines:
        points = resampled(line, size / 120)
        travelled = np.arange(len(points))[:, None] / 120
        strokes.append(points + 0.003 * size * np.sin(travelled * random.uniform(4, 12, 2) + random.uniform(0, 6, 2)))
    return strokes
