"""Cut a flat face into convex pieces without thin triangles, as a modeler would.

A round hole gets a ring of quads out to a square. Then each reflex corner sends a spoke along its bisector.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..geometry.graphs import neighbours
from ..geometry.polygons import contains, signed_area, straight_bearing, trace_borders
from ..geometry.segments import crossings
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Floats, Loop, sides

Side = tuple[int, int]

_FEWEST_ROUND = 12  # corners of a hole that counts as round
_OUT_OF_ROUND = 0.02  # of a round hole's radius: by how much its corners' distances from the centre may differ
_MARGINS = (0.6, 0.4, 0.25)  # between a hole and its square, as shares of its radius. The first that fits is used
_STRAIGHT = 1e-6  # radians, within which an angle is straight or two lines are parallel


@dataclass(frozen=True, eq=False)
class Spoked:
    """A face that was cut into convex polygons. Vertices after its own are new."""

    corners: Floats  # (n, 2)
    polygons: list[Loop]
    splits: list[tuple[int, int, int]]  # in order: the ends of a side of the face, and the vertex that now parts them


def cut_by_spokes(corners: Floats, loops: list[Loop], snap: float, may_split: Callable[[Side], bool]) -> Spoked | None:
    """Cut the face left of loops through corners (n, 2). A spoke that ends within `snap` of a vertex goes to that.

    None if the loops touch.
    """
    cutter = _Cutter(corners, loops, snap, may_split)
    for loop in loops:
        cutter.add_collar(loop)
    for vertex in range(len(cutter.xy)):
        while (way := cutter.bisector(vertex)) is not None:
            if not cutter.add_spoke(vertex, way):
                return None
    walks = trace_borders(neighbours(cutter.edges), straight_bearing(cutter.xy.tolist()))
    polygons = [tuple(walk) for walk in walks if (walk[1], walk[0]) not in cutter.border]
    simple = all(len(set(each)) == len(each) and signed_area(cutter.xy[list(each)]) > 0 for each in polygons)
    return Spoked(cutter.xy, polygons, cutter.splits) if simple else None


class _Cutter:
    def __init__(self, corners: Floats, loops: list[Loop], snap: float, may_split: Callable[[Side], bool]) -> None:
        self.xy, self.snap = corners, snap
        self.edges = [side for loop in loops for side in sides(loop)]
        self.border, self.whole = set(self.edges), {side for side in self.edges if not may_split(side)}
        self.splits: list[tuple[int, int, int]] = []

    def add_collar(self, loop: Loop) -> None:
        """Put a ring of quads out to a square round the loop, if it is a round hole and there is room."""
        centre = self.xy[list(loop)].mean(axis=0)
        spokes = self.xy[list(loop)] - centre
        radius = length(spokes).mean()
        is_round = len(loop) >= _FEWEST_ROUND and np.ptp(length(spokes)) < _OUT_OF_ROUND * radius
        if not is_round or len(loop) % 4 or signed_area(spokes) > 0:
            return
        diagonal = unit(spokes[np.abs(spokes.prod(axis=1)).round(9).argmax()])
        axes = unit(np.array([diagonal + diagonal[::-1] * (-1, 1), diagonal - diagonal[::-1] * (-1, 1)]))
        names = range(len(self.xy), len(self.xy) + len(loop))
        others = np.array([edge for edge in self.edges if edge[0] not in loop])
        for margin in _MARGINS:
            square = spokes / np.abs(spokes @ axes.T).max(axis=1, keepdims=True) * radius
            # Tried a little larger, so that no sliver is left beside it.
            xy, ring = np.vstack([self.xy, centre + square * (1 + 1.3 * margin)]), np.array(list(sides(names)))
            crossed = (crossings(xy, np.vstack([ring, others]))[0] < len(ring)).any()
            if not crossed and not contains(xy[ring], xy[others[:, 0]]).any():
                self.xy = np.vstack([self.xy, centre + square * (1 + margin)])
                self.edges += [*sides(names), *zip(loop, names)]
                self.whole |= set(sides(names))
                return

    def bisector(self, vertex: int) -> Floats | None:
        """The unit bisector (2,) of the face's reflex angle at a vertex, or None if it has none there."""
        others = [a + b - vertex for a, b in self.edges if vertex in (a, b)]
        fan = sorted(zip(np.angle((self.xy[others] - self.xy[vertex]) @ (1, 1j)).tolist(), others))
        for (first, other), (last, _) in pairwise([*fan, (fan[0][0] + 2 * np.pi, fan[0][1])] if fan else []):
            if last - first > np.pi + _STRAIGHT and (other, vertex) not in self.border:
                return np.array([np.cos((first + last) / 2), np.sin((first + last) / 2)])
        return None

    def add_spoke(self, vertex: int, way: Floats) -> bool:
        """Add an edge from a vertex along a direction (2,) to the first edge that it meets. False if none fits."""
        edges = np.array([edge for edge in self.edges if vertex not in edge])
        starts, steps = self.xy[edges[:, 0]] - self.xy[vertex], self.xy[edges[:, 1]] - self.xy[edges[:, 0]]
        across = np.abs(cross2(way, unit(steps))) > _STRAIGHT
        edges, starts, turns = edges[across], starts[across], cross2(way, steps[across])
        reaches, along = cross2(starts, steps[across]) / turns, cross2(starts, way) / turns
        hits = np.flatnonzero((reaches > 0) & (np.abs(along - 0.5) < 0.5 + 1e-9))
        if not len(hits):
            return False
        row = hits[reaches[hits].argmin()]
        (a, b), spot = edges[row].tolist(), self.xy[vertex] + reaches[row] * way
        for end in sorted((a, b), key=lambda each: length(self.xy[each] - spot).round(9)):
            near = length(self.xy[end] - spot) < self.snap or (a, b) in self.whole
            if near and self._can_join(vertex, end, way):
                self.edges.append((vertex, end))
                return True
        if min(along[row], 1 - along[row]) < 1e-6:
            return False
        new, self.xy = len(self.xy), np.vstack([self.xy, spot])
        self.edges.remove((a, b))
        self.edges += [(a, new), (new, b), (vertex, new)]
        if (a, b) in self.border:
            self.border ^= {(a, b), (a, new), (new, b)}
            self.splits.append((a, b, new))
        return True

    def _can_join(self, vertex: int, end: int, way: Floats) -> bool:
        """True if a new edge from `vertex` to `end` crosses none, and is within 45 degrees of a direction (2,)."""
        exists = (vertex, end) in self.edges or (end, vertex) in self.edges
        if exists or dot(unit(self.xy[end] - self.xy[vertex]), way) < 0.5**0.5:
            return False
        return not (crossings(self.xy, np.array([(vertex, end), *self.edges]))[0] == 0).any()
