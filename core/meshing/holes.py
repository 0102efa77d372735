"""Cut a flat face with holes into simple polygons.

One cut that runs from the outer loop through every hole and back leaves two polygons, the fewest possible.
The cut's bridges are edges of a triangulation, so they never cross.
"""

from collections import deque

import numpy as np

from ..geometry.graphs import neighbours
from ..geometry.loops import Loops
from ..geometry.polygons import straight_bearing, trace_borders
from ..geometry.triangulation import Tangled, triangulate
from ..geometry.vectors import axes_about, length
from ..model import Face, Floats, Loop, sides

Bridge = tuple[int, int]


def cut_holes(points: Floats, face: Face) -> list[Loop]:
    """Simple polygons that run the way the face's outer loop does. Raises `Tangled` for loops that cross.

    Points are (n, 3).
    """
    vertices = list(dict.fromkeys(face.vertices()))
    local = {vertex: index for index, vertex in enumerate(vertices)}
    loops = [[local[vertex] for vertex in loop] for loop in face.loops]
    xy = points[vertices] @ axes_about(Loops(face.loops).areas(points).sum(axis=0))[:2].T
    border = [side for loop in loops for side in sides(loop)]
    if len({frozenset(side) for side in border}) < len(border):
        raise Tangled
    inner = {side for triangle in triangulate(xy, loops) for side in sides(triangle)}
    outside = {(b, a) for a, b in border}
    if outside & inner or (Loops(loops).areas(np.pad(xy, ((0, 0), (0, 1))))[:, 2] > 0).sum() != 1:
        raise Tangled
    bridges = sorted((a, b) for a, b in inner if a < b and (b, a) in inner)
    if len(vertices) == len(border):
        spans = length(xy[[a for a, _ in bridges]] - xy[[b for _, b in bridges]]).round(9)
        bridges = _Cuts(loops, [bridges[i] for i in spans.argsort(kind="stable")]).choose()
    walks = trace_borders(neighbours(border + bridges), straight_bearing(xy.tolist()))
    polygons = [walk for walk in walks if (walk[0], walk[1]) not in outside]
    return [tuple(vertices[i] for i in polygon) for polygon in polygons]


class _Cuts:
    """Chooses the bridges. Each cut ends on what is already tied to the outer loop, so every polygon is simple."""

    def __init__(self, loops: list[list[int]], bridges: list[Bridge]) -> None:
        self.loop_of = {vertex: number for number, loop in enumerate(loops) for vertex in loop}
        self.between: list[dict[int, list[Bridge]]] = [{} for _ in loops]
        for a, b in bridges:
            if self.loop_of[a] != self.loop_of[b]:
                self.between[self.loop_of[a]].setdefault(self.loop_of[b], []).append((a, b))
                self.between[self.loop_of[b]].setdefault(self.loop_of[a], []).append((b, a))
        self.bridges = bridges
        self.free = set(range(1, len(loops)))

    def choose(self) -> list[Bridge]:
        chosen: list[Bridge] = []
        pending = deque(self.between[0])
        while pending:
            hole = pending.popleft()
            if hole in self.free and (cut := self.start_cut(hole)):
                cut = self.lengthen(cut)
                chosen += cut
                pending += [other for a, _ in cut for other in self.between[self.loop_of[a]] if other in self.free]
        stranded = [b for b in self.bridges if self.loop_of[b[0]] in self.free or self.loop_of[b[1]] in self.free]
        return chosen + stranded

    def start_cut(self, hole: int) -> list[Bridge]:
        """Two bridges, with no end in common, between a free hole and what is tied; or none."""
        options = [b for other, each in self.between[hole].items() if other not in self.free for b in each]
        for a, start in options:
            for b, end in options:
                if a != b and start != end:
                    self.free.remove(hole)
                    return [(start, a), (b, end)]
        return []

    def lengthen(self, cut: list[Bridge]) -> list[Bridge]:
        """Replace a bridge by a detour through a further hole, for as long as one fits."""
        done: list[Bridge] = []
        ahead = cut[::-1]
        while ahead:
            a, b = bridge = ahead.pop()
            before = done[-1][1] if done else ahead[0][1]
            after = ahead[-1][0] if ahead else done[0][0]
            if detour := self.detour(self.loop_of[a], self.loop_of[b], before, after):
                ahead += detour[::-1]
            else:
                done.append(bridge)
        return done

    def detour(self, source: int, target: int, before: int, after: int) -> list[Bridge]:
        """Two bridges from one loop through a free hole to another, that avoid the vertices `before` and `after`."""
        fewer = min(self.between[source], self.between[target], key=len)
        for hole in (each for each in fewer if each in self.free):
            for a, entry in self.between[source].get(hole, ()):
                for leaving, b in self.between[hole].get(target, ()):
                    if a != before and entry != leaving and b != after:
                        self.free.remove(hole)
                        return [(a, entry), (leaving, b)]
        return []
