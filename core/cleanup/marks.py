"""Tell arrows and logos from the drawings on a page, without solving them."""

import numpy as np

from ..geometry.polylines import arc_lengths
from ..geometry.vectors import length
from ..ink.objects import stroke_clusters
from ..model import Flags, Floats
from .figures import Figures, diagonal

_TOUCHING = 0.04  # of the size of the largest drawing: strokes this near each other are one figure
_MOST_ARROW_STROKES = 7  # a shaft, with a closed head at each end
_HEAD = 0.35  # of an arrow's length: how far from a tip its barbs may reach
_STRAIGHT = 0.8  # the least chord of a shaft, as a share of its length
_LARGEST_LOGO = 0.5  # of the size of the largest drawing
_SOLID = 4.0  # times the pen's width, from which ink is a filled shape


def arrows(strokes: list[Floats]) -> Flags:
    """(strokes,): which strokes (k, 2) make a lone line, with or without a head, that lies outside every drawing."""
    figures, found = Figures(strokes, _TOUCHING), np.zeros(len(strokes), bool)
    for rows in figures.rows:
        found[rows] = _is_an_arrow([strokes[row] for row in rows])
    if found.all():  # a figure of its own, such as a tree
        return ~found
    for rows in (each for each in figures.rows if found.any() and not found[each[0]]):
        found &= ~figures.within(rows)
    return found


def _is_an_arrow(strokes: list[Floats]) -> bool:
    if len(strokes) > _MOST_ARROW_STROKES:
        return False
    shaft, *barbs = sorted(strokes, key=lambda each: -arc_lengths(each)[-1])
    size = arc_lengths(shaft)[-1]
    to_a_tip = length(np.vstack([shaft[:1], *barbs])[:, None] - shaft[[0, -1]]).min(axis=1)
    return bool(length(shaft[-1] - shaft[0]) > _STRAIGHT * size and to_a_tip.max() < _HEAD * size)


def logos(strokes: list[Floats], widths: Floats) -> Flags:
    """(strokes,): which strokes (k, 2) make a small figure with a filled shape.

    `widths` (strokes,) holds the greatest width of each.
    """
    found, clusters = np.zeros(len(strokes), bool), stroke_clusters(strokes, 0.0)
    sizes = np.array([diagonal(strokes, rows) for rows in clusters])
    pen = np.median(widths[clusters[sizes.argmax()]])
    for rows, size in zip(clusters, sizes):
        found[rows] = size < _LARGEST_LOGO * sizes.max() and widths[rows].max() > _SOLID * pen
    return found
