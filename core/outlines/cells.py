"""The arrangement of a flat drawing: its lines, cut where they meet, and the cells that they enclose."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import CrossSection
from scipy.spatial import cKDTree

from ..cleanup.notes import segments_of
from ..effort import work
from ..geometry.graphs import components, degrees, edge_keys, find_edges, groups, neighbours, runs
from ..geometry.polygons import contains, signed_area, split_walk, straight_bearing, trace_borders
from ..geometry.polylines import arc_lengths
from ..geometry.segments import crossings, foot, nearby_pairs, point_along
from ..geometry.vectors import length, unit
from ..model import Flags, Floats, Ints, Loop, sides
from .fairing import GAP, RULED_ERROR, FairLines

_TOUCHING = 1e-3  # diameters, within which lines by hand meet
_SPECK = 1.5e-4  # square diameters: a smaller cell is one that a hand made by chance
_SLIVER = 0.0045  # diameters: a cell with a smaller mean width is one that a hand made by chance
_ROUNDS = 3  # of cutting and mending, since a line that was bent to a point may meet another


@dataclass(frozen=True, eq=False)
class PlanarMap:
    points: Floats  # (n, 2)
    edges: Ints  # (m, 2), which meet only at their ends
    hidden: Flags  # (m,)

    @property
    def segments(self) -> Floats:
        return self.points[self.edges]

    @cached_property
    def _loops(self) -> list[Loop]:
        """The border of each cell, counter-clockwise, and of each connected figure, clockwise."""
        walks = trace_borders(neighbours(self.edges), straight_bearing(self.points.tolist()))
        return [loop for walk in walks for loop in split_walk(walk)[0]]

    @cached_property
    def cells(self) -> list[list[Loop]]:
        """The loops of each cell: its border and then its holes. The largest cell comes first."""
        areas = {loop: signed_area(self.points[list(loop)]) for loop in self._loops}
        cells = [[loop] for loop in sorted(areas, key=lambda loop: round(-areas[loop], 9)) if areas[loop] > 0]
        borders = [self.points[list(sides(cell[0]))] for cell in cells]
        for hole in (loop for loop in areas if areas[loop] < 0):
            a, b = self.points[list(hole[:2])]
            beside = (a + b) / 2 + 1e-7 * unit(b - a)[::-1] * (-1, 1)
            if hosts := [cell for cell, border in zip(cells, borders) if contains(border, beside[None])[0]]:
                hosts[-1].append(hole)
        return cells

    @cached_property
    def beside(self) -> Ints:
        """(m, 2): the cells left and right of each edge, or -1 for the paper and beside a loose edge."""
        beside = np.full((len(self.edges), 2), -1)
        for number, cell in enumerate(self.cells):
            border = np.array([side for loop in cell for side in sides(loop)])
            rows = find_edges(self.edges, border)
            beside[rows, (self.edges[rows, 0] != border[:, 0]).astype(int)] = number
        return beside

    @property
    def outermost(self) -> Flags:
        """(m,): the edges that are connected to the outline."""
        labels = components(len(self.points), self.edges)[self.edges[:, 0]]
        return np.isin(labels, labels[(self.beside < 0).sum(axis=1) == 1])

    def area_of(self, loops: list[Loop]) -> CrossSection:
        return CrossSection([self.points[list(loop)] for loop in loops])

    @cached_property
    def silhouette(self) -> CrossSection:
        """All that the lines enclose."""
        return self.area_of([loop[::-1] for loop in self._loops if signed_area(self.points[list(loop)]) < 0])

    @property
    def loose(self) -> Flags:
        """(m,): the edges that border no cell."""
        return self.beside.max(axis=1) < 0


def planar_map(lines: FairLines, gap: float = GAP) -> PlanarMap:
    """The planar map of some lines. They lose their overshoots, and run on over a gap to a line that they miss."""
    segments = np.vstack([np.zeros((0, 2, 2)), *(segments_of([each]) for each in lines.polylines)])
    hidden = np.repeat(lines.hidden, [len(each) - 1 for each in lines.polylines]).astype(bool)
    reach = 1.5 * RULED_ERROR if lines.exact else _TOUCHING
    found = _cut_at_crossings(segments, hidden, reach)
    for _ in range(_ROUNDS):
        if (degrees(len(found.points), found.edges) == 1).any():
            found = _cut_at_crossings(*_with_ends_mended(found, 8 * RULED_ERROR if lines.exact else gap), reach)
    if not lines.exact:
        for _ in range(_ROUNDS):
            found = _without_slivers(found)
    return found


def _without_slivers(found: PlanarMap) -> PlanarMap:
    """The map with each tiny cell, where lines by hand run close or cross twice, joined to what is beside it."""
    sizes, beside = length(np.diff(found.segments, axis=1)[:, 0]), found.beside
    kept, joined = np.ones(len(sizes), bool), set[int]()
    for number, cell in reversed(list(enumerate(found.cells))):
        rows = np.flatnonzero((beside == number).any(axis=1))
        area, others = signed_area(found.points[list(cell[0])]), beside[rows].sum(axis=1) - number
        shared = np.bincount(others + 1, sizes[rows])
        thin_member = shared[0] > 0.7 * shared.sum() > 4 * GAP
        width = 2 * area / shared.sum()
        speck = area < _SPECK or (area < 5 * _SPECK and width < 2.3 * _SLIVER and shared[0] > 0)
        if (speck or width < _SLIVER) and not thin_member and len(found.cells) > 1:
            other = int(shared.argmax()) - 1
            if joined.isdisjoint({number, other} - {-1}):
                joined |= {number, other}
                kept[rows[others == other]] = False
    for chain in runs(found.edges[kept]):
        open_ended = (degrees(len(found.points), found.edges[kept])[[chain[0], chain[-1]]] == 1).any()
        if open_ended and arc_lengths(found.points[list(chain)])[-1] < GAP:
            kept[find_edges(found.edges, np.column_stack([chain[:-1], chain[1:]]))] = False
    return found if kept.all() else PlanarMap(*_weld_points(found.points, found.edges[kept], found.hidden[kept], 0))


def _cut_at_crossings(segments: Floats, hidden: Flags, reach: float) -> PlanarMap:
    """The map of segments (m, 2, 2), cut at crossings and at ends within reach. A visible line covers a hidden one."""
    points, edges = segments.reshape(-1, 2), np.arange(2 * len(segments)).reshape(-1, 2)
    for _ in range(_ROUNDS if len(edges) else 0):
        work(1 + len(edges) / 100)
        points, edges, hidden = _weld_points(points, edges, hidden, reach)
        if not len(edges):
            break
        vertices, rows = nearby_pairs(np.stack([points, points], axis=1), points[edges], reach).T
        along, aside = foot(points[vertices], points[edges[rows]])
        resting = (aside < reach) & (along > 0) & (along < 1) & (edges[rows] != vertices[:, None]).all(axis=1)
        edges, hidden = _split_edges(edges, hidden, rows[resting], along[resting], vertices[resting])
        points, edges, hidden = _weld_points(points, edges, hidden, 0)
        pairs, along = crossings(points, edges)
        if not (len(pairs) or resting.any()):
            break
        new = len(points) + np.arange(len(pairs)).repeat(2)
        points = np.vstack([points, point_along(points[edges[pairs[:, 0]]], along[:, 0])])
        edges, hidden = _split_edges(edges, hidden, pairs.ravel(), along.ravel(), new)
    return PlanarMap(*_weld_points(points, edges, hidden, 1e-12))


def _weld_points(points: Floats, edges: Ints, hidden: Flags, reach: float) -> tuple[Floats, Ints, Flags]:
    """The points (n, 2), edges (m, 2) and flags (m,), with points within reach merged and no edge repeated.

    A merged point keeps the commonest of its members' coordinates.
    """
    if not len(edges):
        return points[:0], edges, hidden
    labels = components(len(points), cKDTree(points).query_pairs(reach, output_type="ndarray"))
    welded = np.zeros((labels.max() + 1, 2))
    for column, places in enumerate(points.T):
        _, names, counts = np.unique(places, return_inverse=True, return_counts=True)
        order = np.lexsort((places, counts[names]))
        welded[labels[order], column] = places[order]
    order = np.argsort(hidden, kind="stable")
    edges, hidden = labels[edges[order]], hidden[order]
    rows = np.unique(edge_keys(edges), return_index=True)[1]
    rows = rows[edges[rows, 0] != edges[rows, 1]]
    used, names = np.unique(edges[rows], return_inverse=True)
    return welded[used], names.reshape(-1, 2), hidden[rows]


def _split_edges(edges: Ints, hidden: Flags, rows: Ints, along: Floats, vertices: Ints) -> tuple[Ints, Flags]:
    """The edges (m, 2) and their flags, with some rows (k,) split at vertices (k,) that lie so far along (k,) them."""
    every = np.arange(len(edges))
    rows, vertices = np.r_[every, rows, every], np.r_[edges[:, 0], vertices, edges[:, 1]]
    order = np.lexsort((np.r_[np.zeros(len(edges)), along, np.ones(len(edges))], rows))
    rows, vertices = rows[order], vertices[order]
    same = rows[1:] == rows[:-1]
    return np.column_stack([vertices[:-1], vertices[1:]])[same], hidden[rows[1:][same]]


def _with_ends_mended(found: PlanarMap, gap: float) -> tuple[Floats, Flags]:
    """A map's segments (m, 2, 2) and hidden flags (m,), with its open ends mended.

    Each end is cut back to its junction or led on to a line, if that is within the gap.
    """
    points, edges = found.points, found.edges
    degree = degrees(len(points), edges)
    chains = [chain for each in runs(edges) for chain in (each, each[::-1]) if degree[chain[-1]] == 1]
    tips, before = (points[[each[place] for each in chains]] for place in (-1, -2))
    rays = np.stack([tips, tips + gap * unit(tips - before)], axis=1)
    sizes = np.array([arc_lengths(points[list(each)])[-1] for each in chains])
    stubs = (sizes < gap) & np.array([degree[each[0]] > 2 for each in chains])
    ahead = _first_hits(rays, ~stubs, found.segments) * gap
    kept, bridges, flags = np.ones(len(edges), bool), [], []
    for chain, ray, size, stub, distance in zip(chains, rays, sizes, stubs, ahead):
        rows = find_edges(edges, np.column_stack([chain[:-1], chain[1:]]))
        if stub and size < 2 * distance:
            kept[rows] = False
            continue
        # The line's own last stretch is no goal.
        behind = rows[::-1][arc_lengths(points[list(chain[::-1])])[:-1] < 2 * gap]
        junction = points[chain[0]] if degree[chain[0]] > 1 else None
        goal = _nearest_spot(ray[0], np.delete(found.segments, behind, axis=0), junction)
        if distance < min(gap, 3 * length(goal - ray[0])):
            goal = point_along(ray, np.array(distance / gap))
        if length(goal - ray[0]) < gap:
            bridges.append((ray[0], goal))
            flags.append(found.hidden[rows[-1]])
    return np.vstack([found.segments[kept], np.reshape(bridges, (-1, 2, 2))]), np.r_[found.hidden[kept], flags] > 0


def _first_hits(rays: Floats, solid: Flags, segments: Floats) -> Floats:
    """(r,): the share of each ray (r, 2, 2) before it meets a segment (m, 2, 2) or a `solid` (r,) ray; or infinity."""
    every = np.vstack([rays, segments])
    pairs, along = crossings(every.reshape(-1, 2), np.arange(2 * len(every)).reshape(-1, 2))
    pairs, along = np.vstack([pairs, pairs[:, ::-1]]), np.r_[along[:, 0], along[:, 1]]
    hits = (pairs[:, 0] < len(rays)) & np.r_[solid, np.ones(len(segments), bool)][pairs[:, 1]] & (along > 1e-6)
    shares = np.full(len(rays), np.inf)
    np.minimum.at(shares, pairs[hits, 0], along[hits])
    return shares


def _nearest_spot(tip: Floats, segments: Floats, junction: Floats | None) -> Floats:
    """(2,): the spot of segments (m, 2, 2) nearest to a tip (2,), or one far away if there is none.

    Spots near the junction (2,) that the tip comes from do not count.
    """
    spots = point_along(segments, foot(tip, segments)[0].clip(0, 1))
    if junction is not None:
        spots = spots[length(spots - junction) > length(tip - junction) / 2]
    spots = np.vstack([spots, tip + 1])
    return spots[length(spots - tip).argmin()]


def pieces_of(arrangement: PlanarMap, rows: Flags) -> list[list[Floats]]:
    """For each connected piece of some edges (m,) of a map, its polylines (k, 2) between junctions."""
    edges = arrangement.edges[rows]
    labels = components(len(arrangement.points), edges)[edges[:, 0]]
    return [[arrangement.points[list(each)] for each in runs(edges[own])] for own in groups(labels)]
