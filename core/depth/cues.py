"""How strongly a drawing suggests a regularity: Lipson and Shpitalni's continuous compliance weights.

Weights fall smoothly from 1 to 0, so a slightly different sketch gives a slightly different solid.
"""

import numpy as np

from ..geometry.vectors import cross2, dot, length, unit
from ..model import Drawing, Floats, Ints
from ..tolerances import HAND_NOISE

ANGLE_WIDTH = np.radians(7)  # of the compliance curve for parallel and upright lines
_CORNER_WIDTH = 0.1  # of the curve for cubic corners, as a cosine
_SKEW_WIDTH = 0.2  # of the curves for skewed orthogonality and symmetry, in cosine times sine
_ZIGZAG_CORNERS = 3  # corners in a stretch that is tested for alternating directions


def compliance(deviation: Floats | float, width: float) -> Floats:
    """Lipson and Shpitalni's weight: 1 at no deviation, falling to 0 at about 1.5 widths, in the same unit."""
    return np.maximum(0, 1.1 * np.exp(-np.square(deviation / width)) - 0.1)


def leniency(drawing: Drawing) -> float:
    """The factor, up to 1, on the paper's widths. They suit a hand; exact lines a degree apart are not parallel."""
    return float(np.clip(drawing.noise / HAND_NOISE, 0.01, 1))


def angles_between(first: Floats, second: Floats) -> Floats:
    """(...): the radians between undirected lines (..., 2)."""
    return np.arctan2(np.abs(cross2(first, second)), np.abs(dot(first, second)))


def cubic_corner(spokes: Floats) -> Floats:
    """(k,): how well the three lines (k, 3, 2) at each junction suit a cube's corner.

    Such a corner spans a right angle however its lines are flipped.
    """
    flips = np.array([(1, 1, 1), (1, 1, -1), (1, -1, 1), (1, -1, -1)])
    variants = unit(spokes)[:, None] * flips[:, :, None]
    narrowest = dot(variants, np.roll(variants, 1, axis=2)).min(axis=2).max(axis=1)
    return compliance(np.maximum(narrowest, 0), _CORNER_WIDTH)


def _skews(first: Floats, second: Floats) -> Floats:
    return dot(unit(first), unit(second)) * cross2(unit(first), unit(second))


def skewed_orthogonality(path: Floats, lenient: float) -> Floats:
    """For each inner corner of a path: how well some stretch through it alternates between two directions."""
    steps = np.diff(path, axis=0)
    skews = _skews(steps[:-1], steps[1:]) * (-1) ** np.arange(len(steps) - 1)
    size = min(_ZIGZAG_CORNERS, len(skews))
    stretches = compliance(np.lib.stride_tricks.sliding_window_view(skews, size).std(axis=1), _SKEW_WIDTH * lenient)
    weights = np.lib.stride_tricks.sliding_window_view(np.pad(stretches, size - 1), size).max(axis=1)
    return weights * (1 - compliance(angles_between(steps[:-1], steps[1:]), ANGLE_WIDTH * lenient))


def skewed_symmetry(corners: Floats, closed: bool, lenient: float) -> tuple[float, Ints]:
    """The weight of the best axis of a polygon or a chain, and spans (k, 3, 2) into its corners.

    Each row is a chord between mirrored corners, then two vectors whose sum runs along the axis.
    """
    count, best = len(corners), (0.0, np.zeros((0, 3, 2), int))
    # Axes through sides go first, so that a parallelogram is taken for a rectangle rather than a rhombus.
    for total in sorted(range(count), key=lambda total: -(total % 2)) if closed else [count - 1]:
        left = np.arange(total // 2, (total - count - 1) // 2 if closed else -1, -1)
        pairs = np.column_stack([left, total - left]) % count
        chords, near, far = pairs[pairs[:, 0] != pairs[:, 1]], pairs[0], pairs[-1]
        middles = corners[pairs].mean(axis=1)
        axis, across = middles[-1] - middles[0], corners[chords[:, 1]] - corners[chords[:, 0]]
        if len(pairs) < 2 or length(axis) < 1e-6:
            continue
        sides = np.abs(cross2(axis, corners[chords] - middles[0]))
        lopsided = 2 * (sides[:, 0] - sides[:, 1]) / np.maximum(sides.sum(axis=1), 1e-12)
        weight = float(compliance(_skews(axis, across).std() + np.sqrt(np.mean(lopsided**2)), _SKEW_WIDTH * lenient))
        if weight * (0.8 if len(chords) < 2 else 0.99) > best[0]:
            best = weight, np.array([[chord, (near[0], far[0]), (near[1], far[1])] for chord in chords])
    return best
