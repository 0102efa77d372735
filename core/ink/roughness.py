"""Measure how rough a drawing is: how far the pen is from where it was meant to be, as a share of the diameter."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial import cKDTree

from ..geometry.polylines import resampled
from ..geometry.vectors import dot, length, unit
from ..model import Flags, Floats
from .pieces import Piece

STEADY = 0.004  # a steady hand's roughness
LOOSE = 0.0095  # a loose hand's roughness
GAPS_PER_ROUGHNESS = 8  # roughnesses in the widest gap that is closed

_STEP = 0.01  # diameters between the points of a resampled stroke
_WINDOW = 25  # points: a stretch so long is smooth unless the hand shook
_PER_WOBBLE = 10  # a line's place is off by so many times its wobble
_WITHOUT_CORNERS = 0.3  # the share of windows that usually have none
_MANY_STROKES = 12  # strokes that it takes to measure the miss well
_FEW_STROKES = 4  # strokes that suffice if they meet as no rough hand's do
_PER_MISS = 2.0  # the lumpiness that goes with a miss, at most
_TRACED_MISS = 0.0015  # diameters: strokes that miss by less meet as traced ones do
_LEG = 3  # steps, over which a direction is taken
_ASKEW = np.cos(np.radians(40))  # a window with a leg further off its chord is not smooth
_CORNER = np.cos(np.radians(30))  # a sharper turn from one leg to the next is a corner


def usual_miss(pieces: list[Piece]) -> float:
    """How far the pen usually ends from a junction, judging by where other pieces end."""
    tips = np.array([piece.ends for piece in pieces]).reshape(-1, 2)
    free = np.array([not (turned or piece.dashed) for piece in pieces for turned in piece.turned])
    # The two ends of a lone stroke may overlap by any length, however steady the hand.
    if free.sum() <= 2:
        return 0.0
    return float(np.median(cKDTree(tips).query(tips[free], 2)[0][:, 1])) / 2


def lumpiness(strokes: list[Floats]) -> float:
    """The roughness that shows in how stretches of strokes (n, 2) stray from parabolas. It needs no junctions."""
    lines = [resampled(stroke, _STEP, keep_corners=False) for stroke in strokes]
    if not (lines := [line for line in lines if len(line) >= _WINDOW]):
        return 0.0
    offsets = np.vstack([sliding_window_view(line, _WINDOW, axis=0) for line in lines]).swapaxes(1, 2)
    cornered = np.concatenate([sliding_window_view(_corners(line), _WINDOW).any(axis=1) for line in lines])
    offsets = offsets - offsets.mean(axis=1, keepdims=True)
    chords = unit(offsets[:, -1:] - offsets[:, :1])
    along, aside = dot(offsets, chords), dot(offsets, chords[..., ::-1] * [1, -1])
    powers = along[..., None] ** np.arange(3)
    misses = aside - (powers @ np.linalg.pinv(powers) @ aside[..., None])[..., 0]
    wobbles, ways = misses.std(axis=1), unit(offsets[:, _LEG:] - offsets[:, :-_LEG])
    smooth = (dot(ways, chords).min(axis=1) > _ASKEW) & ~cornered
    # Rounded corners pass for smooth, and strokes round many short sides have a corner in nearly every window.
    return _PER_WOBBLE * float(
        min(np.quantile(wobbles, _WITHOUT_CORNERS), np.median(wobbles[smooth]) if smooth.any() else 0)
    )


def most_lumpiness(strokes: list[Floats], miss: float) -> float:
    """The most lumpiness of a hand that misses its junctions by `miss`. More is in the shape, as in a polygon.

    Strokes that were traced from a picture meet exactly, however they were drawn, so they set no limit.
    """
    steps = np.concatenate([length(np.diff(stroke, axis=0)) for stroke in strokes])
    if not len(steps):
        return np.inf
    traced = miss < _TRACED_MISS and np.median(steps) < _STEP
    measured = len(strokes) >= (_FEW_STROKES if miss < _TRACED_MISS else _MANY_STROKES)
    return np.inf if traced or not measured else _PER_MISS * miss


def _corners(line: Floats) -> Flags:
    """(n,): True at the corners of a line of evenly spaced points (n, 2)."""
    ways = unit(line[_LEG:] - line[:-_LEG])
    return np.pad(dot(ways[_LEG:], ways[:-_LEG]) < _CORNER, _LEG)
