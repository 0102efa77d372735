"""Faces of a flat-faced solid's wireframe, by peeling loops off a projection.

After Zhao, Gao and Wang, "Identifying faces of polyhedral wireframe models" (2011). One addition: a loop that
is not flat in space is refused when it is traced, not when it later causes a conflict.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..geometry.graphs import canonical, components, groups, neighbours, prune_dangling
from ..geometry.polygons import signed_area, split_walk, straight_bearing, trace_borders
from ..geometry.segments import crossings, point_along
from ..geometry.vectors import axes_about, fit_plane, unit
from ..model import Face, Floats, Ints, Loop, Progress, Wireframe, sides
from ..tolerances import ON_SURFACE
from .nesting import enclosing_loops

Edge = tuple[int, int]

_VIEWS = 16  # that are tried, at most
_RELEASES_PER_VIEW = 6  # false loops that may be taken back before the next view is tried
_END_ON = np.cos(np.radians(0.5))  # the cosine to the line of sight from which an edge shrinks to a point


def find_faces_by_projection(
    wire: Wireframe, known: list[Face], progress: Progress
) -> Iterator[tuple[list[Face], float]]:
    """One set of faces to add to `known`, at no cost. Where no view completes a piece, the loops found so far stand."""
    tolerance = 3 * max(ON_SURFACE, wire.noise)
    existing = {canonical(loop) for face in known for loop in face.loops}
    loops: list[Loop] = []
    pieces = groups(components(len(wire.points), wire.edges)[wire.edges[:, 0]])
    for number, rows in enumerate(pieces):
        progress(0.1 + 0.7 * number / len(pieces), "Peeling loops")
        vertices, edges = np.unique(wire.edges[rows], return_inverse=True)
        name = {vertex: index for index, vertex in enumerate(vertices.tolist())}
        given = [tuple(name[v] for v in loop) for loop in existing if loop[0] in name]
        peeler = _Peeler(wire.points[vertices], edges.reshape(-1, 2), given, tolerance)
        loops += [tuple(vertices[list(loop)].tolist()) for loop in peeler.peel()]
    yield _nest_into_faces(wire.points, loops, tolerance), 0.0


def _views(points: Floats, edges: Ints) -> Iterator[Floats]:
    """Axes of views in which no edge shrinks to a point, each a quarter turn or so from the last."""
    directions = unit(points[edges[:, 1]] - points[edges[:, 0]])
    angles = np.array([np.pi / 4, np.pi / 5])
    for attempt in range(_VIEWS):
        for nudge in range(30):
            (cos_t, cos_p), (sin_t, sin_p) = np.cos(angles), np.sin(angles)
            toward = np.array([cos_t * cos_p, sin_t * cos_p, sin_p])
            if np.abs(directions @ toward).max() < _END_ON:
                break
            angles[nudge % 2] += np.pi / 60
        yield axes_about(toward)
        # Exact quarter turns would soon repeat a view.
        angles[attempt % 2] += np.pi / 2 + 0.13


def _edges_of(loop: Loop) -> list[Edge]:
    return [(min(side), max(side)) for side in sides(loop)]


class _Peeler:
    def __init__(self, points: Floats, edges: Ints, given: list[Loop], tolerance: float) -> None:
        self.points, self.edge_array, self.tolerance = points, edges, tolerance
        self.edges: list[Edge] = [(a, b) for a, b in np.sort(edges, axis=1).tolist()]
        self.given = Counter(edge for loop in given for edge in _edges_of(loop))
        self.refused = set(given)
        self.loops: dict[Loop, None] = {}

    def peel(self) -> list[Loop]:
        """The loops that give every edge two faces, or else those that left the fewest edges over."""
        best: tuple[int, list[Loop]] = (len(self.edges) + 1, [])
        for axes in _views(self.points, self.edge_array):
            seen = self.points @ axes.T
            hiders, barred = self.hiders(seen), set(self.refused)
            for _ in range(_RELEASES_PER_VIEW):
                while self.add_visible_loops(seen[:, :2], hiders, barred):
                    self.drop_conflicts(barred)
                remaining = self.remaining()
                if not remaining:
                    return list(self.loops)
                best = min(best, (len(remaining), list(self.loops)))
                if not self.release(remaining, barred):
                    break
        return best[1]

    def counts(self) -> Counter[Edge]:
        return self.given + Counter(edge for loop in self.loops for edge in _edges_of(loop))

    def remaining(self) -> list[Edge]:
        """The edges in fewer than two loops. By the Möbius rule the others are complete, and leave the picture."""
        counts = self.counts()
        return [edge for edge in self.edges if counts[edge] < 2]

    def hiders(self, seen: Floats) -> dict[Edge, list[Edge]]:
        """For each edge, those that pass in front of it."""
        pairs, along = crossings(seen[:, :2], self.edge_array)
        depths = point_along(seen[self.edge_array[pairs]], along)[..., 2]
        found: dict[Edge, list[Edge]] = {}
        for far, near in np.take_along_axis(pairs, depths.argsort(axis=1), axis=1).tolist():
            found.setdefault(self.edges[far], []).append(self.edges[near])
        return found

    def add_visible_loops(self, xy: Floats, hiders: dict[Edge, list[Edge]], barred: set[Loop]) -> bool:
        """Add the flat loops that the unhidden remaining edges enclose. True if there were new ones."""
        remaining = self.remaining()
        present = set(remaining)
        around = neighbours(edge for edge in remaining if present.isdisjoint(hiders.get(edge, ())))
        prune_dangling(around)
        before = len(self.loops)
        for walk in trace_borders(around, straight_bearing(xy.tolist())):
            for loop in split_walk(walk)[0]:
                if canonical(loop) not in barred and signed_area(xy[list(loop)]) > 0 and self.is_flat(loop):
                    self.loops[canonical(loop)] = None
        return len(self.loops) > before

    def is_flat(self, loop: Loop) -> bool:
        centre, normal = fit_plane(self.points[list(loop)])
        return bool(np.abs((self.points[list(loop)] - centre) @ normal).max() <= self.tolerance)

    def drop_conflicts(self, barred: set[Loop]) -> None:
        """While an edge is in three loops, drop the loop with the most such edges, and the longest of those."""
        while conflicts := {edge for edge, count in self.counts().items() if count > max(2, self.given[edge])}:
            worst = max(self.loops, key=lambda loop: (len(conflicts.intersection(_edges_of(loop))), len(loop)))
            del self.loops[worst]
            barred.add(worst)

    def release(self, remaining: list[Edge], barred: set[Loop]) -> bool:
        """Take back the loop through the most ends of dangling edges, which betray a false one. False if none is."""
        ends = {vertex for vertex, others in neighbours(remaining).items() if len(others) == 1}
        worst = max(self.loops, key=lambda loop: (len(ends.intersection(loop)), len(loop)), default=())
        if ends.isdisjoint(worst):
            return False
        del self.loops[worst]
        barred.add(worst)
        return True


def _nest_into_faces(points: Floats, loops: list[Loop], tolerance: float) -> list[Face]:
    """The faces that loops make. From the outside in, coplanar loops are by turns a face's border and its holes."""
    hosts = enclosing_loops(points, loops, loops, tolerance)

    def is_hole(number: int) -> bool:
        return number in hosts and not is_hole(hosts[number][0])

    faces = {number: [loop] for number, loop in enumerate(loops) if not is_hole(number)}
    for number, (host, same_way) in hosts.items():
        if number not in faces:
            faces[host].append(loops[number][::-1] if same_way else loops[number])
    return [Face(tuple(face)) for face in faces.values()]
