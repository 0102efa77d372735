"""Join a wireframe's lines where they were meant to meet, and say what was done.

Only loose geometry is joined: two well-connected parts that merely touch stay apart.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, corners, degrees, distinct_edges, edge_keys, find_edges, groups, neighbours
from ..geometry.segments import crossings, foot, nearby_pairs, point_along
from ..geometry.vectors import dot, length, unit
from ..model import Flags, Floats, Ints, Message, Wireframe
from ..tolerances import SAME_POINT
from ..wording import counted
from .small_loops import find_small_loops

# A gap is never closed where that would swallow more than this share of a line.
_SHARE_OF_LINE = 0.3
_MOST_ENDS_AT_A_POINT = 12  # neighbours that each point is paired with. A larger pile is still connected through them
_GENTLE = np.cos(np.radians(25))  # the cosine of the turn below which a vertex is part of a curve, not a line's end


def repair(wire: Wireframe, gap: float, join_crossings: bool, fixed: Ints) -> tuple[Wireframe, list[Message]]:
    """The wireframe with a clean edge list. Points keep their indices; those merged away go unused.

    `fixed` edges belong to existing faces: they are never cut, and their vertices never go.
    """
    repairs = _Repairs(wire, max(gap, SAME_POINT), fixed)
    repairs.drop_empty_lines()
    if len(repairs.wire.edges):
        loose = repairs.weld_ends()
        repairs.split_at_resting_ends(loose)
        if join_crossings:
            repairs.split_at_crossings()
        repairs.rejoin_cut_lines()
    return repairs.wire, repairs.messages


class _Repairs:
    def __init__(self, wire: Wireframe, gap: float, fixed: Ints) -> None:
        self.wire, self.gap, self.fixed = wire, gap, fixed
        self.messages: list[Message] = []
        self.joined = np.zeros(len(wire.points), bool)

    def report(self, code: str, template: str, noun: str, places: Floats) -> None:
        if len(places):
            self.messages.append(Message("info", code, template.format(counted(len(places), noun)), places))

    def set_edges(self, edges: Ints) -> None:
        """Replace the edges (m, 2), without those that are doubled or join a vertex to itself."""
        edges = edges[edges[:, 0] != edges[:, 1]]
        distinct = distinct_edges(edges)
        doubled = len(distinct) < len(edges)
        repeats = np.delete(edges, np.unique(edge_keys(edges), return_index=True)[1], axis=0) if doubled else edges[:0]
        self.report("doubled-lines", "Removed {}", "doubled line", self.wire.points[repeats].mean(axis=1))
        self.wire = replace(self.wire, edges=distinct)

    def merge(self, pairs: Ints) -> None:
        """Merge each connected set of vertex pairs (k, 2) into its best-connected vertex. Fixed vertices stay."""
        count = len(self.wire.points)
        label = components(count, pairs)
        pinned = degrees(count, self.fixed) > 0
        order = np.lexsort((-degrees(count, self.wire.edges), ~pinned, label))
        survivor = np.where(pinned, np.arange(count), order[np.searchsorted(label[order], label)])
        self.joined[survivor[pairs]] = True
        self.set_edges(survivor[self.wire.edges])

    def drop_empty_lines(self) -> None:
        points, edges = self.wire.points, self.wire.edges
        empty = edges[length(points[edges[:, 0]] - points[edges[:, 1]]) < SAME_POINT]
        self.report("empty-lines", "Removed {} of no length", "line", points[empty[:, 0]])
        if len(empty):
            self.merge(empty)
        else:
            self.set_edges(edges)

    def weld_ends(self) -> Flags:
        """Merge loose vertices with those beside them. Returns which vertices were loose."""
        points, edges = self.wire.points, self.wire.edges
        degree = degrees(len(points), edges)
        if not ((degree > 0) & (degree <= 2)).any():
            return np.zeros(len(points), bool)
        shortest = np.full(len(points), np.inf)
        np.minimum.at(shortest, edges.ravel(), length(points[edges[:, 0]] - points[edges[:, 1]]).repeat(2))
        used = np.flatnonzero(degree)
        pairs = used[_close_pairs(points[used], self.gap)]
        apart = length(points[pairs[:, 0]] - points[pairs[:, 1]])
        pairs = pairs[apart <= _SHARE_OF_LINE * shortest[pairs].min(axis=1)]
        pairs = pairs[(degree[pairs] <= 2).any(axis=1)]
        pairs = pairs[~np.isin(pairs, self.fixed).all(axis=1)]
        if len(pairs):
            first = np.unique(components(len(points), pairs)[pairs[:, 0]], return_index=True)[1]
            self.report("joined-ends", "Joined line ends at {}", "point", points[pairs[first, 0]])
            self.merge(pairs)
            self.wire = replace(self.wire, noise=float(length(points[pairs[:, 0]] - points[pairs[:, 1]]).max()))
        # A curve that merely passes close to a line does not end there.
        bends = corners(edges[(degree[edges] == 2).any(axis=1)])
        ways = unit(points[bends[:, 1:]] - points[bends[:, :1]])
        gentle = np.isin(np.arange(len(points)), bends[dot(ways[:, 0], ways[:, 1]) < -_GENTLE, 0])
        return (degree < 2) | ((degree == 2) & ~gentle)

    def split_at_resting_ends(self, loose: Flags) -> None:
        """Split each line on which one of the `loose` (n,) vertices rests."""
        points, edges = self.wire.points, self.wire.edges
        ends = np.flatnonzero(loose & (degrees(len(points), edges) > 0))
        if not len(ends):
            return
        rows, lines = nearby_pairs(points[np.column_stack([ends, ends])], points[edges], self.gap).T
        vertices, segments = ends[rows], points[edges[lines]]
        along, distance = foot(points[vertices], segments)
        margin = np.minimum(along, 1 - along) * length(segments[:, 1] - segments[:, 0])
        resting = (distance <= self.gap) & (distance < _SHARE_OF_LINE * margin) & (margin > SAME_POINT)
        resting &= find_edges(self.fixed, edges[lines]) < 0
        if resting.any():
            # The corner of an open mesh may touch another part, and is no line's end.
            polygons = np.concatenate([each.ravel() for each in find_small_loops(points, edges)])
            resting &= ~(np.isin(vertices, polygons) & np.isin(edges[lines], polygons).all(axis=1))
        self.report("resting-ends", "Joined {} resting on other lines", "end", points[np.unique(vertices[resting])])
        self.split(lines[resting], along[resting], vertices[resting])

    def split_at_crossings(self) -> None:
        points, edges = self.wire.points, self.wire.edges
        pairs, along = crossings(points, edges, self.gap)
        free = (find_edges(self.fixed, edges[pairs]) < 0).all(axis=1)
        pairs, along = pairs[free], along[free]
        if not len(pairs):
            return
        spots = point_along(points[edges[pairs[:, 0]]], along[:, 0])
        label = components(len(spots), _close_pairs(spots, self.gap))
        spots = spots[np.unique(label, return_index=True)[1]]
        self.report("joined-crossings", "Joined lines at {}", "crossing", spots)
        self.wire = replace(
            self.wire, points=np.vstack([points, spots]), sources=np.r_[self.wire.sources, [-1] * len(spots)]
        )
        self.joined = np.r_[self.joined, np.zeros(len(spots), bool)]
        self.split(pairs.ravel(), along.ravel(), len(points) + label.repeat(2))

    def split(self, lines: Ints, along: Floats, vertices: Ints) -> None:
        """Put vertices (k,) into the edges in the rows `lines` (k,), so far `along` (k,) each."""
        if not len(lines):
            return
        edges, parts = self.wire.edges, []
        for cuts in groups(lines):
            start, end = edges[lines[cuts[0]]]
            chain = np.r_[start, vertices[cuts[np.argsort(along[cuts])]], end]
            parts.append(np.column_stack([chain[:-1], chain[1:]]))
        self.joined[vertices] = True
        self.set_edges(np.vstack([np.delete(edges, lines, axis=0), *parts]))

    def rejoin_cut_lines(self) -> None:
        """Remove the joints that the repairs left in the middle of straight lines."""
        points, edges = self.wire.points, self.wire.edges
        joints = np.flatnonzero(self.joined & (degrees(len(points), edges) == 2))
        joints = np.setdiff1d(joints, self.fixed)
        if not len(joints):
            return
        around = neighbours(edges)
        removed = list(_dissolve_straight(points, around, joints.tolist(), self.gap))
        self.report("cut-lines", "Rejoined straight lines at {}", "cut", points[removed])
        self.set_edges(np.array([(a, b) for a, others in around.items() for b in others if a < b]))


def _close_pairs(points: Floats, reach: float) -> Ints:
    """Enough pairs within reach to connect each cluster, however many points pile up in it."""
    tree = cKDTree(points)
    crowded = np.flatnonzero(np.isfinite(tree.query(points, 2, distance_upper_bound=reach)[0][:, 1]))
    distance, other = tree.query(points[crowded], _MOST_ENDS_AT_A_POINT, distance_upper_bound=reach)
    rows, columns = np.nonzero(np.isfinite(distance))
    return distinct_edges(np.column_stack([crowded[rows], other[rows, columns]]))


def _dissolve_straight(points: Floats, around: dict[int, list[int]], joints: list[int], gap: float) -> Iterator[int]:
    """Remove from `around` each of the joints that lies on a straight line, and yield it."""
    for joint in joints:
        a, b = around[joint]
        along, distance = foot(points[joint], points[[a, b]])
        # The second limit spares the gentle corners of a finely divided arc.
        limit = min(gap, 0.01 * float(length(points[a] - points[b])))
        if 0 < along < 1 and distance <= limit and b not in around[a]:
            around[a][around[a].index(joint)] = b
            around[b][around[b].index(joint)] = a
            del around[joint]
            yield joint
