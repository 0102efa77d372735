"""Skewed symmetry (Kanade): in any parallel view of a symmetric face, parallel chords have their middles in line."""

import numpy as np

from ..geometry.vectors import cross2, length
from ..model import Floats

_ANGLES = np.radians(np.arange(0, 180, 1.0))  # of the chords that are tried
_WAYS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])  # (a, 2): their unit directions
_LANES = np.linspace(0.03, 0.97, 16)  # shares of the polygon's width across the chords
_FEWEST_CORNERS = 6  # any polygon with fewer is about symmetric in some view
_MOST_ANGLES = 16  # that may fit. A circle or a regular polygon fits more, and so tells nothing


def mirror_chords(corners: Floats, within: float) -> Floats:
    """Lines (k, 2, 2) that join mirror images on a polygon (n, 2), and its mirror line. Empty unless it has one."""
    if len(corners) < _FEWEST_CORNERS:
        return np.zeros((0, 2, 2))
    along, aside = _WAYS @ corners.T, cross2(_WAYS[:, None], corners)
    lanes = aside.min(axis=1, keepdims=True) + np.ptp(aside, axis=1, keepdims=True) * _LANES
    rises, runs = (np.roll(each, -1, axis=1) - each for each in (aside, along))
    shares = (lanes[..., None] - aside[:, None]) / np.where(np.abs(rises) < 1e-12, 1e-12, rises)[:, None]
    crossings = np.where((shares >= 0) & (shares <= 1), along[:, None] + shares * runs[:, None], np.nan)
    ends = np.stack([np.nanmin(crossings, axis=2), np.nanmax(crossings, axis=2)], axis=2)
    middles = ends.mean(axis=2)
    misses = (middles - np.polynomial.polynomial.polyval(_LANES, np.polyfit(_LANES, middles.T, 1)[::-1])).std(axis=1)
    if not 0 < (misses < within).sum() <= _MOST_ANGLES:
        return np.zeros((0, 2, 2))
    way = _WAYS[best := misses.argmin()]
    chords = ends[best, ..., None] * way + lanes[best, :, None, None] * way[::-1] * [-1, 1]
    longest = np.argsort(-length(chords[:, 1] - chords[:, 0]).round(9), kind="stable")[:2]
    return np.concatenate([chords[longest], chords[None, [0, -1]].mean(axis=2)])
