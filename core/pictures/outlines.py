"""Tracers save a pen's line as its closed outline. Fill such outlines, and find the line again."""

import numpy as np

from ..geometry.graphs import spans
from ..geometry.vectors import length
from ..model import Flags, Floats
from .centre_lines import centre_lines

_PIXELS = 1400  # along the longer side of the picture in which the outlines are filled
_MARGIN = 20  # blank pixels round that picture
_CLOSED_WITHIN = 1e-6  # of the drawing's size: the widest gap between the ends of a closed outline
_THINNEST_PEN = 1e-3  # of the drawing's size: thinner outlines enclose no ink
_WIDEST_PEN = 0.03  # of the drawing's size: wider outlines are shapes, not lines
_MOST_POINTS = 200_000  # in all the outlines; bounds the time


def outlined_strokes(outlines: list[Floats]) -> list[Floats]:
    """The centre lines, if all the outlines (k, 2) are closed and together enclose only thin ink; else none."""
    points = np.vstack(outlines)
    low, size = points.min(axis=0), float(np.ptp(points, axis=0).max())
    closed = all(len(each) > 3 and length(each[0] - each[-1]) <= _CLOSED_WITHIN * size for each in outlines)
    if not (closed and size) or len(points) > _MOST_POINTS:
        return []
    sides = np.vstack([np.stack([each[:-1], each[1:]], axis=1) for each in outlines])
    sides = (sides - low) / size * _PIXELS + _MARGIN
    ink = _rasterise(sides)
    width = 2 * ink.sum() / length(sides[:, 1] - sides[:, 0]).sum() / _PIXELS
    if not _THINNEST_PEN < width < _WIDEST_PEN:
        return []
    return [(line - _MARGIN) / _PIXELS * size + low for line in centre_lines(ink)]


def _rasterise(sides: Floats) -> Flags:
    """The pixels within closed loops of sides (m, 2, 2), by the even-odd rule."""
    first, last = np.ceil(np.sort(sides[..., 0], axis=1)).astype(int).T
    rows, (start, end) = spans(first, last - first), sides.repeat(last - first, axis=0).swapaxes(0, 1)
    columns = start[:, 1] + (rows - start[:, 0]) / (end[:, 0] - start[:, 0]) * (end[:, 1] - start[:, 1])
    crossings = np.zeros((_PIXELS + 2 * _MARGIN,) * 2, np.uint8)
    np.add.at(crossings, (rows, np.ceil(columns).astype(int)), 1)
    return crossings.cumsum(axis=1, dtype=np.uint8) % 2 == 1
