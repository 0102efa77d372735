"""Polygons in the plane, and the cells that a plane graph divides it into."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from math import atan2

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ..model import Flags, Floats, Loop, sides
from .polylines import simplify
from .segments import crossings
from .vectors import cross2, length

_SHORTEST_SIDE = 3.0  # times the error of a traced curve
_BLOCK = 1 << 20  # pairs of a point and a segment that are tested at once, which bounds memory


def signed_area(corners: Floats) -> float:
    """The area of a polygon (n, 2); positive if it runs counter-clockwise."""
    offsets = corners - corners[0]
    return float(cross2(offsets[:-1], offsets[1:]).sum() / 2)


def is_simple(corners: Floats) -> bool:
    """Whether no two sides of a polygon (n, 2) cross."""
    ring = np.arange(len(corners))
    return not len(crossings(corners, np.column_stack([ring, np.roll(ring, -1)]))[0])


def regular_polygon(count: int, phase: float = 0.0) -> Floats:
    """(count, 2): corners counter-clockwise on a circle of diameter one. The `phase` is in sides."""
    angles = 2 * np.pi * (np.arange(count) + phase) / count
    return np.column_stack([np.cos(angles), np.sin(angles)]) / 2


def polygon_through(loop: Floats, within: float) -> Floats:
    """The corners (n, 2) of a dense closed curve (k, 2) whose own corners are rounded or ragged by about so much."""
    loop = np.roll(loop, -length(loop - loop.mean(axis=0)).round(9).argmax(), axis=0)
    loop = np.vstack([loop, loop[:1]])
    stretches = [loop[first : last + 1] for first, last in pairwise(simplify(loop, within))]
    sides = [each for each in stretches if length(each[-1] - each[0]) > _SHORTEST_SIDE * within]
    lines = []
    for side in sides:
        inner = side[len(side) // 6 : len(side) - len(side) // 6]
        lines.append((inner.mean(axis=0), np.linalg.svd(inner - inner.mean(axis=0), full_matrices=False)[2][0]))
    corners = []
    for number, (point, way) in enumerate(lines):
        (before, its_way), ends = lines[number - 1], np.array([sides[number - 1][-1], sides[number][0]])
        crossing = point + way * cross2(before - point, its_way) / (cross2(way, its_way) or 1e-12)
        if length(crossing - ends).max() < _SHORTEST_SIDE * within + length(ends[1] - ends[0]) / 2:
            corners.append(crossing)
        else:
            corners += [ends.mean(axis=0)] if length(ends[1] - ends[0]) < within else list(ends)
    if len(corners) < 3:
        return np.zeros((0, 2))
    polygon = np.roll(corners, -length(corners - loop[0]).argmin(), axis=0)
    return polygon[simplify(np.vstack([polygon, polygon[:1]]), within / 2)[:-1]]


def crosses_itself(corners: Floats) -> bool:
    """Whether two sides of a small polygon (n, 2) cross outright. Sides that only touch do not."""
    steps = np.concatenate([corners[1:], corners[:1]]) - corners
    starts = cross2(steps[:, None], corners - corners[:, None])
    straddles = starts * (starts + cross2(steps[:, None], steps)) < -1e-18
    return bool((straddles & straddles.T).any())


def contains(border: Floats, points: Floats) -> Flags:
    """Which points (k, 2) the segments (m, 2, 2) of one or more loops enclose, by the even-odd rule."""
    start, end = border[:, 0], border[:, 1]
    inside = np.zeros(len(points), bool)
    step = max(1, _BLOCK // len(border))
    for first in range(0, len(points), step):
        block = points[first : first + step, None]
        rising = end[:, 1] > block[..., 1]
        level = (start[:, 1] > block[..., 1]) != rising
        left = cross2(end - start, block - start) > 0
        inside[first : first + step] = (level & (left == rising)).sum(axis=1) % 2
    return inside


def within_hull(spots: Floats, points: Floats) -> Flags:
    """Which spots (k, 2) lie in the convex hull of the points (n, 2)."""
    try:
        walls = ConvexHull(points).equations
    except QhullError:
        return np.zeros(len(spots), bool)
    return (spots @ walls[:, :2].T + walls[:, 2] < 0).all(axis=1)


def trace_borders(around: dict[int, list[int]], bearing: Callable[[int, int], float]) -> Iterator[list[int]]:
    """Walk every edge both ways, always turning as far left as possible.

    Cells come out counter-clockwise, and the outline of each connected part clockwise.
    `bearing(a, b)` is the angle at which the edge leaves `a`.
    """
    onward: dict[tuple[int, int], int] = {}
    for vertex, others in around.items():
        fan = others if len(others) < 3 else [b for _, b in sorted((bearing(vertex, b), b) for b in others)]
        for place, other in enumerate(fan):
            onward[other, vertex] = fan[place - 1]
    for a, b in list(onward):
        walk = []
        while (a, b) in onward:
            walk.append(a)
            a, b = b, onward.pop((a, b))
        if walk:
            yield walk


def straight_bearing(xy: dict[int, list[float]] | list[list[float]]) -> Callable[[int, int], float]:
    return lambda a, b: atan2(xy[b][1] - xy[a][1], xy[b][0] - xy[a][0])


def chained(border: Iterable[Sequence[int]]) -> list[Loop]:
    """The simple loops that directed sides make. As many must leave each vertex as reach it."""
    onward: dict[int, list[int]] = {}
    for a, b in border:
        onward.setdefault(a, []).append(b)
    loops = []
    for start in onward:
        walk = [start]
        while onward[walk[-1]]:
            walk.append(onward[walk[-1]].pop())
        if len(walk) > 1:
            loops += split_walk(walk[:-1])[0]
    return loops


def split_walk(walk: list[int]) -> tuple[list[Loop], list[tuple[int, int]]]:
    """The simple loops of a closed walk, and the edges that it takes both ways."""
    if len(set(walk)) == len(walk) > 2:
        return [tuple(walk)], []
    loops, bridges = [], []
    path, place = [walk[0]], {walk[0]: 0}
    for a, b in sides(walk):
        if b not in place:
            place[b] = len(path)
            path.append(b)
            continue
        closed = path[place[b] :]
        for vertex in closed[1:]:
            del place[vertex]
        del path[place[b] + 1 :]
        if len(closed) > 2:
            loops.append(tuple(closed))
        else:
            bridges.append((a, b))
    return loops, bridges
