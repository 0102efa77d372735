"""Triangulate a polygon with holes: Delaunay, then flips until every border edge is present."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from scipy.spatial import Delaunay

from ..model import Floats, Ints, Loop, sides
from .loops import Loops
from .vectors import axes_about, cross2

# Qhull is slow on the cocircular points of a grid. A slight shear moves them apart and changes no topology.
_SHEAR = np.array([[1.0, 0.0], [1.3e-3, 1.0]])
_FENCE = np.array([[-9.0, -7.0], [8.0, -9.0], [9.0, 7.0], [-7.0, 9.0]])  # far round the points, so none is on the hull
_FLIPS_PER_CROSSING = 200  # tries for each edge that crosses a border, before the borders count as tangled


class Tangled(Exception):
    """The borders touch or cross each other."""


def triangulate(points: Floats, loops: Sequence[Sequence[int]]) -> list[Loop]:
    """Counter-clockwise triangles of the region left of the loops. Points (n, 2) on no loop become inner vertices."""
    mesh = _Mesh(points)
    border = [side for loop in loops for side in sides(loop)]
    for a, b in border:
        if (a, b) not in mesh.apex:
            mesh.insert(a, b)
    if not all(side in mesh.apex for side in border):
        raise Tangled
    walls, pending = set(border), border[::-1]
    triangles: list[Loop] = []
    while pending:
        a, b = pending.pop()
        if (a, b) not in mesh.apex:
            continue
        c = mesh.remove(a, b)
        if c >= len(points):
            raise Tangled
        triangles.append((a, b, c))
        pending += [(q, p) for p, q in ((b, c), (c, a)) if (p, q) not in walls]
    return triangles


class _Mesh:
    """Triangles as a map from each directed edge to the corner on its left."""

    def __init__(self, points: Floats) -> None:
        scaled = (points - points.mean(axis=0)) / max(np.ptp(points, axis=0).max(), 1e-300)
        fenced = np.vstack([scaled @ _SHEAR, _FENCE])
        triangles = Delaunay(fenced).simplices
        a, b, c = fenced[triangles.T]
        triangles = np.where((cross2(b - a, c - a) < 0)[:, None], triangles[:, ::-1], triangles)
        self.xy: list[list[float]] = fenced.tolist()
        self.apex: dict[tuple[int, int], int] = {}
        self.spoke: dict[int, int] = {}
        for triangle in triangles.tolist():
            self.add(*triangle)

    def add(self, a: int, b: int, c: int) -> None:
        self.apex[a, b], self.apex[b, c], self.apex[c, a] = c, a, b
        self.spoke[a], self.spoke[b], self.spoke[c] = b, c, a

    def remove(self, a: int, b: int) -> int:
        c = self.apex.pop((a, b))
        self.apex.pop((b, c), None)
        self.apex.pop((c, a), None)
        return c

    def turn(self, a: int, b: int, c: int) -> float:
        (ax, ay), (bx, by), (cx, cy) = self.xy[a], self.xy[b], self.xy[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    def insert(self, a: int, b: int) -> None:
        """Flip the edges that cross from `a` to `b` until that is an edge itself."""
        queue = deque(self._crossed(a, b))
        for _ in range(_FLIPS_PER_CROSSING * len(queue)):
            if not queue:
                return
            p, q = queue.popleft()
            r, s = self.apex[p, q], self.apex[q, p]
            if self.turn(r, p, s) <= 1e-14 or self.turn(s, q, r) <= 1e-14:
                queue.append((p, q))
                continue
            self.remove(p, q)
            self.remove(q, p)
            self.add(r, p, s)
            self.add(s, q, r)
            if not {r, s} & {a, b} and self.turn(a, b, r) * self.turn(a, b, s) < 0:
                queue.append((r, s))
        raise Tangled

    def _crossed(self, a: int, b: int) -> list[tuple[int, int]]:
        if a not in self.spoke or b not in self.spoke:
            raise Tangled
        right, left = self.spoke[a], self.apex[a, self.spoke[a]]
        while not self.turn(a, b, right) < 0 <= self.turn(a, b, left):
            right, left = left, self.apex[a, left]
            if right == self.spoke[a]:
                raise Tangled
        crossed = [(right, left)]
        while (beyond := self.apex.get((left, right))) != b:
            if beyond is None or len(crossed) > len(self.apex):
                raise Tangled
            right, left = (beyond, left) if self.turn(a, b, beyond) < 0 else (right, beyond)
            crossed.append((right, left))
        return crossed


def triangles_of(points: Floats, polygons: Sequence[Loop]) -> tuple[Ints, Ints]:
    """Triangles (t, 3) for polygons in space, and the polygon of each. One that crosses itself becomes a fan."""
    found: list[tuple[int, ...]] = []
    for number, (polygon, area) in enumerate(zip(polygons, Loops(polygons).areas(points) if polygons else ())):
        flat = points[list(polygon)] @ axes_about(area)[:2].T
        parts: list[Loop] = [(0, corner, corner + 1) for corner in range(1, len(polygon) - 1)]
        if (cross2(flat[1:-1] - flat[0], flat[2:] - flat[0]) <= 0).any() and area.any():
            with suppress(Tangled):
                parts = triangulate(flat, [range(len(polygon))])
        found += [(polygon[a], polygon[b], polygon[c], number) for a, b, c in parts]
    rows = np.array(found, int).reshape(-1, 4)
    return rows[:, :3], rows[:, 3]
