"""Triangulate a polygon with holes: Delaunay, then flips until every border edge is present."""

from collections import deque
from collections.abc import Sequence

import numpy as np
from scipy.spatial import Delaunay

from ..model import Floats, Loop, sides
from .vectors import cross2

# Qhull is slow on the cocircular points of a grid. A slight shear moves them apart and changes no topology.
_SHEAR = np.array([[1.0, 0.0], [1.3e-3, 1.0]])
_FENCE = np.array([[-9.0, -7.0], [8.0, -9.0], [9.0, 7.0], [-7.0, 9.0]])
_FLIPS_PER_CROSSING = 200


class Tangled(Exception):
    """The borders touch or cross each other."""


def triangulate(points: Floats, loops: Sequence[Sequence[int]]) -> list[Loop]:
    """Counter-clockwise triangles of the region left of the loops. Points on no loop become inner vertices."""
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
