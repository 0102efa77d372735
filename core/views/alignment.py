"""Find two or three views that line up on a page: side by side at one height, or above each other at one width."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ..geometry.graphs import components
from ..geometry.vectors import length
from ..model import Floats

# The axes of the object that point right, up and toward the viewer in each view.
FRONT = np.eye(3)
RIGHT = np.array([(0.0, 0, -1), (0, 1, 0), (1, 0, 0)])
TOP = np.array([(1.0, 0, 0), (0, 0, -1), (0, 1, 0)])

_MISALIGNED = 0.12  # of the size that two views share, by which either of their ends may be out of line
_SLIP = 0.02  # of the longest side of either view, which is allowed on top of `_MISALIGNED`
_FARTHEST = 2.5  # the widest gap between two views, in their longest sides
_MOST_FIGURES = 40  # only so many of a page's largest figures are compared
_CLEARLY = 3.0  # the factor by which three of four figures must line up better than any other three


@dataclass(frozen=True, eq=False)
class Alignment:
    members: list[int]  # which of the page's figures are views. The front comes first
    conventions: list[list[Floats]]  # the likelier first, each with the frame (3, 3) of each view


def find_alignment(boxes: Floats) -> Alignment | None:
    """The views among figures with these bounds (f, 2, 2), or None.

    One of the two largest figures must be a view, and a row of things is no set of views.
    """
    order = np.argsort(-length(np.ptp(boxes, axis=1)).round(9), kind="stable")[:_MOST_FIGURES]
    boxes = boxes[order]
    errors = np.array([_misalignments(boxes, way) for way in (0, 1)])
    labels = components(len(boxes), np.argwhere(errors.min(axis=0) < 1))
    for label in labels[:2]:
        if members := _views_among(np.flatnonzero(labels == label).tolist(), boxes, errors):
            return Alignment(order[members].tolist(), list(_conventions(boxes[members].mean(axis=1))))
    return None


def _misalignments(boxes: Floats, way: int) -> Floats:
    """(f, f): below 1 where two boxes (f, 2, 2) follow each other along an axis, and cover one stretch of the other."""
    sizes = np.maximum(np.ptp(boxes, axis=1)[:, None], np.ptp(boxes, axis=1))
    gaps = boxes[:, None, 0, way] - boxes[:, 1, way]
    gaps = np.maximum(gaps, gaps.T)
    shifts = np.abs(boxes[:, None] - boxes)[..., 1 - way].max(axis=-1)
    within = _MISALIGNED * sizes[..., 1 - way] + _SLIP * sizes.max(axis=-1) + 1e-300
    return np.where((gaps > 0) & (gaps < _FARTHEST * sizes.max(axis=-1)), shifts / within, np.inf)


def _views_among(figures: list[int], boxes: Floats, errors: Floats) -> list[int]:
    """The views among figures that line up, the front first. A fourth figure may be a picture of the whole."""
    if len(figures) == 2:
        way = int(errors[:, figures[0], figures[1]].argmin())
        return sorted(figures, key=lambda each: boxes[each, 0, way])
    sizes, triples = np.ptp(boxes, axis=1), []
    for front, side, top in permutations(figures, 3) if len(figures) < 5 else ():
        within = _MISALIGNED * max(sizes[side, 0], sizes[top, 1]) + _SLIP * sizes[[front, side, top]].max()
        error = max(errors[0, front, side], errors[1, front, top], abs(sizes[side, 0] - sizes[top, 1]) / (2 * within))
        if error < 1:
            triples.append((error, [front, side, top]))
    triples.sort()
    if len(triples) > 1 and _CLEARLY * triples[0][0] + 1e-3 > triples[1][0]:
        return []
    if triples:
        return triples[0][1]
    # Three views whose depths contradict each other are still views.
    corners = [
        each for each in permutations(figures, 3) if max(errors[0, each[0], each[1]], errors[1, each[0], each[2]]) < 1
    ]
    return list(corners[0]) if len(figures) == 3 and len(corners) == 1 else []


def _conventions(middles: Floats) -> Iterator[list[Floats]]:
    """The frames (3, 3) of views with these middles (v, 2) under each convention, the likelier first.

    The front is the first view. In third angle each view lies on the side that it is seen from, and in first angle on
    the other. A view from above is likelier than one from below.
    """
    offsets = middles[1:] - middles[0]
    ways = np.array([0, 1]) if len(offsets) == 2 else np.abs(offsets).argmax(axis=1)
    signs = np.sign(offsets[np.arange(len(ways)), ways])
    likeliest = signs[ways == 1][0] if ways.any() else 1
    for angle in (likeliest, -likeliest):
        frames = [FRONT]
        for way, side in zip(ways, angle * signs):
            frames.append(TOP * [[1], [side], [side]] if way else RIGHT * [[side], [1], [side]])
        yield frames
