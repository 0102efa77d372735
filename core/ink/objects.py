"""Tell apart the objects on one page."""

import numpy as np

from ..geometry.graphs import components, groups
from ..geometry.polygons import within_hull
from ..geometry.vectors import length
from ..model import Drawing, Floats, Ints

_MARGIN = 0.08  # of a stroke's own size, by which its box is widened
_GROWTH = 0.02  # of a cluster's size, by which its box is widened once it is joined
_RIGHT = np.array([1, 0.123])  # to the right and a little up, so that no ruled line is square to it


def stroke_clusters(strokes: list[Floats], margin: float = _MARGIN) -> list[Ints]:
    """The numbers of the strokes (k, 2) whose boxes overlap, directly or through the boxes of whole clusters."""
    low, high = np.array([each.min(axis=0) for each in strokes]), np.array([each.max(axis=0) for each in strokes])
    margins = margin * length(high - low)[:, None]
    low, high = low - margins, high + margins
    label = np.arange(len(strokes))
    while True:
        merged = components(len(low), _overlaps(low, high))
        if merged.max() + 1 == len(low):
            return groups(label)
        label, members = merged[label], groups(merged)
        low, high = np.array([low[m].min(axis=0) for m in members]), np.array([high[m].max(axis=0) for m in members])
        margins = _GROWTH * length(high - low)[:, None] * np.array([len(each) > 1 for each in members])[:, None]
        low, high = low - margins, high + margins


def _overlaps(low: Floats, high: Floats) -> Ints:
    order = np.argsort(low[:, 0], kind="stable")
    reach = np.searchsorted(low[order, 0], high[order, 0], side="right")
    pairs = []
    for place, (box, last) in enumerate(zip(order, reach)):
        others = order[place:last]
        others = others[(low[others, 1] <= high[box, 1]) & (high[others, 1] >= low[box, 1])]
        pairs.append(np.column_stack([np.full(len(others), box), others]))
    return np.vstack(pairs)


def edge_clusters(drawing: Drawing) -> list[Ints]:
    """The rows of the edges of each object. A connected piece goes with any that it reaches into."""
    pieces = components(len(drawing.points), drawing.edges)
    links = [drawing.edges]
    for members in groups(pieces):
        inside = np.flatnonzero(within_hull(drawing.points, drawing.points[members]))
        links.append(np.column_stack([np.full(len(inside), members[0]), inside]))
    return groups(components(len(pieces), np.vstack(links))[drawing.edges[:, 0]])


def in_fixed_order(strokes: list[Floats]) -> tuple[list[Floats], list[int]]:
    """Strokes (n, 2) and their former numbers. The order and direction of drawing then break no tie in a search."""
    strokes = list(map(_forward, strokes))
    order = sorted(range(len(strokes)), key=lambda number: strokes[number][[0, -1]].round(6).tolist())
    return [strokes[number] for number in order], order


def _forward(stroke: Floats) -> Floats:
    """A stroke (n, 2), or its reverse: whichever runs to the right. A closed one is judged by its first step."""
    for step in (stroke[-1] - stroke[0], stroke[-2:][0] - stroke[:2][-1]):
        if abs(lean := step @ _RIGHT) > 1e-9 * np.ptp(stroke, axis=0).sum():
            return stroke if lean > 0 else stroke[::-1]
    return stroke
