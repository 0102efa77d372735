"""The areas of a view that could be the profile of a cut: its cells, its convex loops, and what lies round those."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from manifold3d import CrossSection

from ..effort import work
from ..geometry.graphs import find_edges, neighbours
from ..geometry.polygons import chained
from ..geometry.vectors import cross2, unit
from ..model import Flags, Floats, Ints, sides
from ..outlines.cells import PlanarMap

_MOST_LOOPS = 4000  # convex loops of one view that become profiles
_MOST_TURNS = 150_000  # bounds the search for loops: four times as many steps are shared among the vertices
_STRAIGHT = 0.02  # radians, by which a convex loop may turn the other way


@dataclass(frozen=True, eq=False)
class Profiles:
    """`p` sets of the `c` cells of an arrangement with `m` edges."""

    arrangement: PlanarMap
    cells: Flags  # (p, c)

    @property
    def borders(self) -> Flags:
        """(p, m): the edges round each profile."""
        padded = np.pad(self.cells, ((0, 0), (0, 1)))
        return padded[:, self.arrangement.beside[:, 0]] != padded[:, self.arrangement.beside[:, 1]]

    def areas(self, row: int) -> list[CrossSection]:
        """The connected pieces of one profile."""
        left, right = np.r_[self.cells[row], False][self.arrangement.beside].T
        edges = self.arrangement.edges
        border = np.vstack([edges[left & ~right], edges[right & ~left, ::-1]])
        return self.arrangement.area_of(chained(border.tolist())).decompose()

    def cells_at(self, spots: Floats) -> Flags:
        """(s, c): which cell holds each of the spots (s, 2)."""
        around = (self.arrangement.beside[:, :, None] == np.arange(self.cells.shape[1])).sum(axis=1) % 2
        return _ray_crossings(self.arrangement.segments, spots) @ around % 2 > 0


def profiles_of(arrangement: PlanarMap) -> Profiles:
    """Each cell, each pair of neighbouring cells, what each loop encloses, and what lies outside each cell's border."""
    points, edges, cells = arrangement.points, arrangement.edges, arrangement.cells
    beside = arrangement.beside
    starts, ends = (points[[cell[0][place] for cell in cells]] for place in (0, 1))
    within = (starts + ends) / 2 + 1e-6 * unit(ends - starts)[:, ::-1] * (-1, 1)
    loops = [cell[0] for cell in cells] + list(islice(_convex_loops(points, edges[~arrangement.loose]), _MOST_LOOPS))
    on_loop = np.zeros((len(loops), len(edges)), np.float32)
    owners = np.repeat(range(len(loops)), list(map(len, loops)))
    on_loop[owners, find_edges(edges, np.array([side for loop in loops for side in sides(loop)]))] = 1
    filled = on_loop @ _ray_crossings(arrangement.segments, within).T % 2 > 0
    single = np.eye(len(cells), dtype=bool)
    pairs = single[beside[(beside >= 0).all(axis=1)]].any(axis=1)
    every = np.unique(np.vstack([single, pairs, filled, ~filled[: len(cells)]]), axis=0)
    return Profiles(arrangement, every[every.any(axis=1)])


def _ray_crossings(segments: Floats, spots: Floats) -> Floats:
    """(s, m): 1 where a ray to the right from one of the spots (s, 2) crosses one of the segments (m, 2, 2)."""
    start, end = segments[:, 0], segments[:, 1]
    rising = end[:, 1] > spots[:, 1:]
    level = (start[:, 1] > spots[:, 1:]) != rising
    return (level & ((cross2(end - start, spots[:, None] - start) > 0) == rising)).astype(np.float32)


def _convex_loops(points: Floats, edges: Ints) -> Iterator[tuple[int, ...]]:
    """The convex cycles of edges (m, 2) on points (n, 2). Each starts at its lowest vertex and only turns left."""
    around, places = neighbours(edges), (points @ (1, 1j)).tolist()
    ranks = np.lexsort(points.round(9).T).argsort().tolist()
    ways = np.vstack([edges, edges[:, ::-1]])
    angles = (np.angle(np.diff(points[ways], axis=1)[:, 0] @ (1, 1j)) + 1e-9) % (2 * np.pi)
    bearings = dict(zip(map(tuple, ways.tolist()), angles.tolist()))
    for start in around:
        pending: list[tuple[tuple[int, ...], float]] = [((start,), 0.0)]
        turns = _MOST_TURNS // len(around) * 4
        work(0.5)
        while pending and turns > 1:
            turns -= 1
            path, bearing = pending.pop()
            here = path[-1]
            for onward in around[here]:
                turn = bearings[here, onward] - bearing
                if not -_STRAIGHT < turn < np.pi - _STRAIGHT:
                    continue
                side = ((places[onward] - places[here]).conjugate() * (places[start] - places[here])).imag
                if onward == start and len(path) > 2:
                    yield path
                elif ranks[onward] > ranks[start] and side > -1e-4 and onward not in path:
                    pending.append(((*path, onward), bearings[here, onward]))
