"""Cut up the polygons that subdivision would fold over their own borders."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..geometry.graphs import find_edges
from ..geometry.loops import Loops
from ..geometry.triangulation import Tangled, triangulate
from ..geometry.vectors import axes_about, cross, cross2, dot, length, unit
from ..model import Face, Flags, Floats, Loop, Reading, sides, with_detour
from .spokes import cut_by_spokes

_FEW_CORNERS = 6  # those of an L. A polygon with more may not fold at all
_MOST_FOLDED = 0.08  # the share of a smaller polygon's area that may be turned over, if it is to stay whole
_NEEDLE = np.cos(np.radians(15))  # the cosine of the angle below which a corner stops a bevel
_SNAP = 0.025  # of the diagonal: no nearer to a vertex may a spoke part an edge


def fit_for_subdivision(reading: Reading) -> Reading:
    """The reading with each polygon that subdivision would fold cut into convex pieces.

    Catmull and Clark fan each polygon about its centre, so it folds where much of that fan is turned over.
    A flat face whose pieces would have needles, which stop a bevel, is cut by spokes instead, with further vertices.
    """
    if not reading.polygons:
        return reading
    mesh, size = _EditableFaces(reading), float(length(np.ptp(reading.vertices, axis=0)))
    folded = np.flatnonzero(_would_fold(reading.vertices, reading.polygons))
    for face in np.unique(reading.polygon_faces[folded]).tolist():
        pieces = [piece for polygon in mesh.polygons[face] for piece in _cut_if_folding(mesh.points, polygon)]
        needles = reading.faces[face].surface == "plane" and _has_needles(mesh.points, pieces, mesh.loops[face])
        if not (needles and mesh.cut_by_spokes(face, _SNAP * size)):
            mesh.polygons[face] = pieces
    return mesh.reading()


def _would_fold(points: Floats, loops: list[Loop]) -> Flags:
    polygons = Loops(loops)
    offsets, areas = polygons.offsets(points), polygons.areas(points)
    fan = dot(cross(offsets, offsets[polygons.following]), unit(areas)[polygons.owners]) / 2
    return -polygons.sum(fan.clip(max=0)) > np.where(polygons.sizes > _FEW_CORNERS, 1e-6, _MOST_FOLDED) * length(areas)


def _cut_if_folding(points: Floats, polygon: Loop) -> list[Loop]:
    if _would_fold(points, [polygon])[0]:
        with suppress(Tangled):
            flat = points[list(polygon)] @ axes_about(Loops([polygon]).areas(points)[0])[:2].T
            return [tuple(polygon[corner] for corner in piece) for piece in _convex_pieces(flat)]
    return [polygon]


def _has_needles(points: Floats, pieces: list[Loop], border: list[Loop]) -> bool:
    """True if a cut across a face with that border meets another edge at a very sharp angle."""
    corners, own = Loops(pieces), find_edges(Loops(border).sides, Loops(pieces).sides) >= 0
    ways = unit(np.diff(points[corners.sides], axis=1)[:, 0])
    return bool(((dot(ways, ways[corners.following]) < -_NEEDLE) & ~(own & own[corners.following])).any())


class _EditableFaces:
    """A reading whose faces can be cut anew."""

    def __init__(self, reading: Reading) -> None:
        self.old, self.points = reading, reading.vertices
        self.loops = [list(face.loops) for face in reading.faces]
        self.polygons: list[list[Loop]] = [[] for _ in reading.faces]
        for polygon, face in zip(reading.polygons, reading.polygon_faces.tolist()):
            self.polygons[face].append(polygon)
        self.owners = {side: number for number, face in enumerate(reading.faces) for side in face.sides()}
        self.like = list(range(len(self.points)))  # for each vertex an old one of its object

    def cut_by_spokes(self, face: int, snap: float) -> bool:
        """Cut a flat face by spokes, and split its neighbours' sides to match. False if that fails."""
        names = list(dict.fromkeys(each for loop in self.loops[face] for each in loop))
        loops = [tuple(map(names.index, loop)) for loop in self.loops[face]]
        origin, normal = self.points[names[0]], unit(Loops(self.loops[face]).areas(self.points).sum(axis=0))
        steps = np.diff(self.points[Loops(self.loops[face]).sides], axis=1)[:, 0]
        along = unit(steps[length(steps).round(9).argmax()])
        axes = np.array([along, cross(normal, along)])

        def may_split(side: tuple[int, int]) -> bool:
            """True unless the face beyond the side is round, and must keep its quads."""
            return self.old.faces[self.owners.get((names[side[1]], names[side[0]]), face)].surface == "plane"

        if not (cut := cut_by_spokes((self.points[names] - origin) @ axes.T, loops, snap, may_split)):
            return False
        new = origin + cut.corners[len(names) :] @ axes
        names += range(len(self.points), len(self.points) + len(new))
        self.points, self.like = np.vstack([self.points, new]), self.like + [self.like[names[0]]] * len(new)
        for a, b, middle in ((names[each] for each in split) for split in cut.splits):
            self._split_side(a, b, middle)
            self._split_side(b, a, middle)
        self.polygons[face] = [tuple(names[each] for each in polygon) for polygon in cut.polygons]
        return True

    def _split_side(self, a: int, b: int, middle: int) -> None:
        """Put a vertex into the side from `a` to `b`, in the face that has it."""
        if (face := self.owners.pop((a, b), None)) is not None:
            self.owners |= {(a, middle): face, (middle, b): face}
            for own in (self.loops, self.polygons):
                own[face] = [with_detour(loop, (a, b), (middle,)) for loop in own[face]]

    def reading(self) -> Reading:
        old, count = self.old, len(self.old.vertices)
        return replace(
            old,
            vertices=self.points,
            polygons=[each for own in self.polygons for each in own],
            faces=[Face(tuple(loops), face.surface) for loops, face in zip(self.loops, old.faces)],
            polygon_faces=np.repeat(np.arange(len(old.faces)), list(map(len, self.polygons))),
            sources=np.pad(old.sources, (0, len(self.points) - count), constant_values=-1),
            vertex_objects=old.vertex_objects[self.like],
            on_paper=old.on_paper[:0],
        )


def _convex_pieces(corners: Floats) -> list[Loop]:
    """Convex pieces of a polygon (k, 2), by Hertel and Mehlhorn's method.

    That triangulates it, and removes each diagonal that no reflex corner needs.
    """
    owner = {side: each for each in triangulate(corners, [range(len(corners))]) for side in sides(each)}
    diagonals = [(a, b) for a, b in owner if a < b and (b, a) in owner]
    for a, b in sorted(diagonals, key=lambda side: -length(corners[side[0]] - corners[side[1]]).round(9)):
        one, other = owner[a, b], owner[b, a]
        joined = (one * 2)[one.index(b) :][: len(one) - 1] + (other * 2)[other.index(a) :][: len(other) - 1]
        steps = unit(corners[[*joined[1:], joined[0]]] - corners[list(joined)])
        if cross2(steps, np.roll(steps, -1, axis=0)).min() > -1e-6:
            del owner[a, b], owner[b, a]
            owner.update(dict.fromkeys(sides(joined), joined))
    return list(dict.fromkeys(owner.values()))
