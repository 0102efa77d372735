"""Varley's greedy search for the hidden edges, pruned by the trihedral table and by neighbourhood matching.

A vertex that lacks an edge sends out rays. A ray may reach another such vertex, or meet other rays in a new one.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geometry.graphs import distinct_edges, neighbours
from ..geometry.vectors import cross, dot, length, unit
from ..model import Floats, Ints, Wireframe
from ..settings import Settings
from . import zones
from .front import Front
from .labels import CONCAVE, CONVEX, LEFT, RIGHT
from .zones import Way

# Table I. By how many of a corner's two edges are concave, whether the face turns inward there, and whether the
# third edge leaves above the face: whether that edge is convex. What is not listed cannot be.
_TRIHEDRAL = {
    (0, False, False): True,
    (0, True, False): False,
    (1, False, True): True,
    (1, False, False): False,
    (2, True, True): True,
    (2, False, True): False,
}
_UNUSED_AXIS = 1.0  # the merit of a ray along an axis
_OTHER_DIRECTION = 0.3  # the merit of a ray along a slanted edge
_WOULD_SHOW = 0.02  # factor on the merit of a hypothesis that would have been seen
_SIGHT_IS_FREE = 0.5  # factor on the merit of a new vertex whose zone toward the viewer is empty
_MOST_RAYS = 150  # open at once, above which the search gives up
_MOST_HYPOTHESES = 3000  # in all, above which the search gives up


@dataclass(frozen=True, eq=False)
class _Ray:
    vertex: int
    heading: Floats
    merit: float
    convex: bool | None  # None where the table does not say
    way: Way | None  # None unless it runs along an axis
    zones: Ints  # of its vertex, if this is the edge that it lacks


@dataclass(frozen=True, eq=False)
class _Hypothesis:
    rays: tuple[_Ray, ...]
    spot: Floats | None  # of the new vertex; None for an edge between the vertices of two rays
    zones: Ints | None = None


def search_back(front: Front, settings: Settings) -> Iterator[tuple[Wireframe, float]]:
    if len(front.view.axes) and (wire := BackSearch(front, settings.match_neighbourhoods).run()):
        yield wire, 0.0


class BackSearch:
    """One search for a front's hidden edges. `tally` counts the hypotheses made, and those that each test removed."""

    def __init__(self, front: Front, matching: bool) -> None:
        self.front, self.matching, self.tally = front, matching, Counter[str]()
        self.axes = front.view.axes * -np.sign(front.view.axes @ front.sights.mean(axis=0))[:, None]
        self.tight = 1e-4 if front.frontal.drawing.exact else 0.03
        self.points: list[Floats] = list(front.points)
        self.edges: list[list[int]] = front.edges.tolist()
        self.stems = set(front.frontal.vanishing[:, 0].tolist())
        slanted = front.headings[[self.way_of(each) is None for each in front.headings]]
        self.slants = slanted[~np.triu(np.abs(slanted @ slanted.T) > 1 - self.tight**2, 1).any(axis=0)]
        self.zones = [self.visible_zones(vertex) for vertex in range(len(self.points))]
        self.rays = [ray for vertex in range(len(self.points)) for ray in self.rays_from(vertex)]

    def run(self) -> Wireframe | None:
        while self.rays:
            if len(self.rays) > _MOST_RAYS or self.tally["hypotheses"] > _MOST_HYPOTHESES:
                return None
            options = [each for each in map(self.check_hypothesis, self.hypotheses()) if each]
            if not options or len(options) > _MOST_HYPOTHESES / 2:
                return None
            self.adopt(options[int(self.merits(options).round(9).argmax())])
        around = neighbours(self.edges)
        for stem in self.stems:
            if len(around[stem]) == 2:
                a, b = around.pop(stem)
                around[a][around[a].index(stem)], around[b][around[b].index(stem)] = b, a
        used, edges = np.unique([(a, b) for a in around for b in around[a]], return_inverse=True)
        return Wireframe(np.array(self.points)[used], distinct_edges(edges.reshape(-1, 2)), np.full(len(used), -1))

    def way_of(self, heading: Floats) -> Way | None:
        axis = int(np.abs(self.axes @ heading).argmax())
        along = length(cross(self.axes[axis], heading)) < self.tight
        return (axis, bool(self.axes[axis] @ heading > 0)) if along else None

    def spokes(self, vertex: int) -> dict[int, Floats]:
        """The direction in which each of a vertex's edges leaves it."""
        ends = {row: sum(edge) - vertex for row, edge in enumerate(self.edges) if vertex in edge}
        return {row: unit(self.points[other] - self.points[vertex]) for row, other in ends.items()}

    def visible_zones(self, vertex: int) -> Ints:
        front, found = self.front, np.full(8, zones.UNKNOWN)
        ways = {edge: self.way_of(spoke) for edge, spoke in self.spokes(vertex).items()}
        for edge, way in ways.items():
            label = front.frontal.labels[edge]
            faces = front.planes[front.frontal.beside[edge][front.frontal.attached[edge]], :3]
            if way and faces.any(axis=1).all():
                filled = [False, label == CONCAVE, label == CONCAVE, label in (CONVEX, CONCAVE)]
                if label in (LEFT, RIGHT):
                    inward = front.inward(edge, int(label == RIGHT))
                    filled[1 + int((np.delete(self.axes, way[0], axis=0) @ inward).argmax())] = True
                found &= zones.beside_edge(way, filled, all(ways.values()) and all(map(self.way_of, faces)))
        return np.where(found > 0, found, zones.UNKNOWN)

    def rays_from(self, vertex: int) -> Iterator[_Ray]:
        spokes = self.spokes(vertex)
        if vertex in self.stems:
            ((edge, spoke),) = spokes.items()
            onward, seen = self.way_of(-spoke), np.full(8, zones.UNKNOWN)
            if onward:
                seen[zones.around(onward)] = self.zones[vertex][zones.around((onward[0], not onward[1]))]
            yield _Ray(vertex, -spoke, 1.0, self.front.frontal.labels[edge] != CONCAVE, onward, seen)
        elif len(spokes) == 2:
            normal, taken = unit(cross(*spokes.values())), [self.way_of(each) for each in spokes.values()]
            for heading in (sign * each for each in (*self.axes, *self.slants) for sign in (1, -1)):
                if abs(heading @ normal) > 0.1:
                    way, seen = self.way_of(heading), self.zones[vertex]
                    cubic = [each for each in (*taken, way) if each]
                    seen = zones.at_cubic_corner(seen, cubic) if len(cubic) == 3 else seen
                    possible, convex = self.by_table(spokes, heading)
                    self.tally["trihedral table"] += not possible
                    if possible:
                        yield _Ray(vertex, heading, _UNUSED_AXIS if way else _OTHER_DIRECTION, convex, way, seen)

    def by_table(self, spokes: dict[int, Floats], heading: Floats) -> tuple[bool, bool | None]:
        """Whether the third edge can leave a visible face's corner that way, and whether it is then convex."""
        front, (one, other) = self.front, spokes
        if max(spokes) < len(front.edges):
            for side in np.flatnonzero(front.frontal.attached[one]).tolist():
                region = front.frontal.beside[one, side]
                if front.known[region] and other in front.frontal.edges_in(region):
                    concave = int((front.frontal.labels[[one, other]] == CONCAVE).sum())
                    inward = bool(front.inward(one, side) @ spokes[other] < 0)
                    convex = _TRIHEDRAL.get((concave, inward, bool(front.planes[region, :3] @ heading > 0)))
                    return convex is not None, convex
        return True, None

    def hypotheses(self) -> Iterator[_Hypothesis]:
        """An edge wherever two rays face each other, and a vertex wherever two or three meet."""
        rays, slack = self.rays, 2 * self.front.slack
        origins, headings = np.array([self.points[ray.vertex] for ray in rays]), np.array([ray.heading for ray in rays])

        def reached(spots: Floats) -> Floats:
            offsets = spots[:, None] - origins
            return (length(cross(offsets, headings)) < slack) & (dot(offsets, headings) > slack)

        hits = reached(origins)
        for one, other in np.argwhere(np.triu(hits & hits.T)).tolist():
            yield _Hypothesis((rays[one], rays[other]), None)
        first, second = np.nonzero(np.triu(length(cross(headings[:, None], headings)) > 0.1))
        normals, apart = cross(headings[first], headings[second]), origins[second] - origins[first]
        along = dot(cross(apart, headings[second]), normals) / dot(normals, normals)
        meet = (along > slack) & (np.abs(dot(apart, unit(normals))) < slack)
        first, second = first[meet], second[meet]
        spots = origins[first] + along[meet, None] * headings[first]
        fresh = length(spots[:, None] - np.array(self.points)).min(axis=1, initial=np.inf) > slack
        for spot, one, other, through in zip(spots[fresh], first[fresh], second[fresh], reached(spots[fresh])):
            if through[one] and through[other]:
                yield _Hypothesis((rays[one], rays[other]), spot)
                for third in np.flatnonzero(through & (np.arange(len(rays)) > other)):
                    if abs(np.linalg.det(headings[[one, other, third]])) > 0.1:
                        yield _Hypothesis((rays[one], rays[other], rays[third]), spot)

    def check_hypothesis(self, guess: _Hypothesis) -> _Hypothesis | None:
        """The hypothesis with the zones of its new vertex; None if the table or the zones rule it out."""
        self.tally["hypotheses"] += 1
        first, second = guess.rays[:2]
        if guess.spot is None and {first.convex, second.convex} == {True, False}:
            self.tally["trihedral table"] += 1
            return None
        seen = np.full(8, zones.UNKNOWN)
        arriving = [(ray.way[0], not ray.way[1]) for ray in guess.rays if ray.way]
        if guess.spot is None:
            seen = zones.across_edge(first.zones, second.zones, first.way) if first.way else seen
        else:
            for ray in guess.rays:
                seen &= zones.carried(ray.zones, ray.way) if ray.way else zones.UNKNOWN
            seen = zones.at_cubic_corner(seen, arriving) if len(arriving) == 3 else seen
        if not self.matching:
            return _Hypothesis(guess.rays, guess.spot, np.full(8, zones.UNKNOWN))
        if seen.all() and all(ray.zones.all() for ray in guess.rays):
            return _Hypothesis(guess.rays, guess.spot, seen)
        self.tally["neighbourhoods"] += 1
        return None

    def merits(self, options: list[_Hypothesis]) -> Floats:
        """Each hypothesis's merit, from its rays, its supporters, its rivals, and whether it would have been seen."""
        own = np.array([np.prod([ray.merit for ray in each.rays]) for each in options])
        own *= [4.0 if each.spot is None or len(each.rays) == 3 else 1.0 for each in options]
        starts = np.array(self.points)[[[each.rays[k].vertex for k in (0, 1, -1)] for each in options]]
        spots = [start[-1] if each.spot is None else each.spot for each, start in zip(options, starts)]
        ends = np.array(spots)[:, None]
        probes = np.concatenate([ends, (starts + ends) / 2], axis=1)
        own *= np.where(self.front.exposed(probes.reshape(-1, 3)).reshape(-1, 4).any(axis=1), _WOULD_SHOW, 1)
        open_to_view = [
            each.spot is not None and each.zones is not None and each.zones[0] == zones.EMPTY for each in options
        ]
        own *= np.where(open_to_view, _SIGHT_IS_FREE, 1) / (1 + length(starts - ends).mean(axis=1))
        rivalry: Counter[int] = Counter()
        for each, merit in zip(options, own):
            rivalry.update({ray.vertex: merit for ray in each.rays})
        return own * own / np.array([np.mean([rivalry[ray.vertex] for ray in each.rays]) for each in options])

    def adopt(self, guess: _Hypothesis) -> None:
        ends = [ray.vertex for ray in guess.rays]
        self.rays = [ray for ray in self.rays if ray.vertex not in {each.vertex for each in guess.rays}]
        if guess.spot is None or guess.zones is None:
            self.edges.append(ends)
            return
        self.points.append(guess.spot)
        self.zones.append(guess.zones)
        self.edges += [[end, len(self.points) - 1] for end in ends]
        self.rays += self.rays_from(len(self.points) - 1)
