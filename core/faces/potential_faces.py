"""Liu and Tang's search space: sets of minimal potential faces that can coexist, and their local search.

A minimal potential face is a loop with no chord that does not cross itself. Two can coexist only if the edges
that they share are collinear, or form one smooth curve (the face adjacency theorem and its extension), and no edge has
more faces than its rank.
Sets of edges, of vertices and of faces are bit masks.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import TypeAlias

import numpy as np

from ..camera.directions import collinear_classes
from ..effort import work
from ..geometry.graphs import as_edges, canonical, components, groups, pairs_sharing
from ..geometry.polylines import GENTLEST_CORNER
from ..geometry.vectors import unit
from ..model import Ints, Loop, Progress
from ..settings import Settings
from .exchange import best_exchanges
from .plausibility import LineGraph

_SOLUTIONS = 4  # fittest sets that are kept, and sets that exchanges derive from each


@dataclass(eq=False, slots=True)
class PotentialFace:
    loop: Loop
    edges: list[int]
    mask: int
    bit: int
    rivals: int  # the faces that it cannot coexist with, itself among them


class FaceSet:
    """Faces that can coexist, in the order in which they came."""

    __slots__ = ("faces", "fitness", "members", "room")

    def __init__(self, room: list[int], faces: Iterable[PotentialFace] = ()) -> None:
        self.faces: list[PotentialFace] = []
        self.members = self.fitness = 0
        self.room = [*room, 0]  # room[k] holds the edges that can take more than k further faces
        self.add(faces)

    def add(self, faces: Iterable[PotentialFace]) -> None:
        """Add the faces in order, and skip those that do not fit."""
        room, levels = self.room, range(len(self.room) - 1)
        for face in faces:
            mask = face.mask
            if room[0] & mask == mask and not face.rivals & self.members:
                for level in levels:
                    room[level] ^= (room[level] ^ room[level + 1]) & mask
                self.faces.append(face)
                self.members |= face.bit
                self.fitness += len(face.edges)


def smooth_chains(graph: LineGraph) -> Ints:
    """(m,): a label for each edge, shared along a straight line, and along a curve that no other line meets."""
    drawing = graph.drawing
    pairs = pairs_sharing(collinear_classes(drawing, graph.classes)).tolist()
    for vertex, others in graph.around.items():
        if len(others) == 2:
            before, after = unit(np.diff(drawing.points[[others[0], vertex, others[1]]], axis=0))
            if before @ after > np.cos(GENTLEST_CORNER):
                pairs.append([graph.number[vertex, other] for other in others])
    return components(len(drawing.edges), as_edges(pairs))


def maximum_ranks(graph: LineGraph, lines: list[int]) -> list[int]:
    """The most faces that each edge can have: each must leave the edge's smooth chain by a side edge of its own."""

    def exits(before: int, vertex: int, line: int) -> int:
        count, passed = 1, {before}
        while vertex not in passed:
            passed.add(vertex)
            count += len(graph.around[vertex]) - 2
            onward = [v for v in graph.around[vertex] if v not in passed and lines[graph.number[vertex, v]] == line]
            vertex = onward[0] if onward else vertex
        return count

    return [min(exits(a, b, line), exits(b, a, line)) for (a, b), line in zip(graph.drawing.edges.tolist(), lines)]


class FaceSpace:
    """A drawing's potential faces. Edges of a `solid` have rank two at most; else it may be open or non-manifold."""

    def __init__(self, graph: LineGraph, solid: bool, seed: int) -> None:
        self.graph, self.random = graph, Random(seed)
        self.ends: list[list[int]] = graph.drawing.edges.tolist()
        labels = smooth_chains(graph)
        masks = [sum(1 << edge for edge in members.tolist()) for members in groups(labels)]
        self.off_line = [~masks[label] for label in labels.tolist()]
        ranks = [min(rank, 2) if solid else rank for rank in maximum_ranks(graph, labels.tolist())]
        self.room = [sum(1 << e for e, rank in enumerate(ranks) if rank > k) for k in range(max(*ranks, 1))]
        self.steps = {a: [(b, graph.number[a, b]) for b in others] for a, others in graph.around.items()}
        self.beside = {a: sum(1 << b for b in others) for a, others in graph.around.items()}
        self.known: dict[Loop, PotentialFace] = {}
        self.faces_on: list[list[PotentialFace]] = [[] for _ in ranks]

    def repaired(self, faces: Iterable[PotentialFace]) -> FaceSet:
        """The faces that can coexist with those before them."""
        return FaceSet(self.room, faces)

    def open_edges(self, chosen: FaceSet) -> list[int]:
        found, left = [], chosen.room[0]
        while left:
            found.append(left.bit_length() - 1)
            left ^= 1 << found[-1]
        return found

    def extended(self, faces: Iterable[PotentialFace]) -> FaceSet:
        """The local search: each edge that has room, in random order, gets the smallest face that fits."""
        chosen = self.repaired(faces)
        if not chosen.room[0]:
            return chosen
        barred = self.graph.crossed_by.copy()
        work(0.002 * len(self.ends))
        for face in chosen.faces:
            if face.mask & chosen.room[0]:
                self.bar(barred, face)
        edges = self.open_edges(chosen)
        self.random.shuffle(edges)
        for edge in edges:
            while chosen.room[0] >> edge & 1 and (found := self.face_through(edge, chosen.room[0], barred)):
                before = chosen.members
                chosen.add([found])
                self.bar(barred, found)
                if chosen.members == before:  # a face that is seen edge-on bars nothing, and is found again
                    break
        return chosen

    def bar(self, barred: list[int], face: PotentialFace) -> None:
        """Note in `barred` that a loop on one of the face's edges may take no other, but along one smooth chain."""
        for edge in face.edges:
            barred[edge] |= face.mask & self.off_line[edge]

    def random_face(self, edge: int) -> PotentialFace | None:
        """Any minimal potential face through the edge, whatever is chosen."""
        return self.face_through(edge, self.room[0], self.graph.crossed_by, wander=True)

    def face_through(self, edge: int, usable: int, barred: list[int], wander: bool = False) -> PotentialFace | None:
        """A face through the edge, found breadth first and so with the fewest edges; with `wander`, in random order.

        Each edge is walked once each way. `usable` and each of `barred` are masks of edges.
        """
        first, second = self.ends[edge]
        closing, walked = self.beside[first], set()
        paths: list[tuple[Loop, int, int]] = [((first, second), 1 << first | 1 << second, usable & ~barred[edge])]
        for place, _ in enumerate(paths):
            if wander:
                other = self.random.randrange(place, len(paths))
                paths[place], paths[other] = paths[other], paths[place]
            path, chords, free = paths[place]
            here = path[-1]
            for after, step in self.steps[here]:
                if chords >> after & 1 or not free >> step & 1:
                    continue
                if closing >> after & 1:
                    if (free & ~barred[step]) >> self.graph.number[after, first] & 1:
                        return self.face(canonical((*path, after)))
                elif (here, after) not in walked:
                    walked.add((here, after))
                    paths.append(((*path, after), chords | self.beside[here], free & ~barred[step]))
        return None

    def face(self, loop: Loop) -> PotentialFace:
        if loop not in self.known:
            edges, bit = self.graph.edges_of(loop), 1 << len(self.known)
            new = self.known[loop] = PotentialFace(loop, edges, sum(1 << edge for edge in edges), bit, bit)
            for edge in edges:
                for other in self.faces_on[edge]:
                    if new.mask & other.mask & self.off_line[edge]:
                        new.rivals |= other.bit
                        other.rivals |= bit
                self.faces_on[edge].append(new)
        return self.known[loop]


Search: TypeAlias = Callable[[FaceSpace, Settings, Progress], list[FaceSet]]


def searched_faces(
    search: Search, graph: LineGraph, settings: Settings, allow_open: bool, progress: Progress
) -> Iterator[list[Loop]]:
    """The fittest sets that a search finds and those that exchanges derive from them, the most regular first."""
    closable = settings.kind != "sheet" and min(map(len, graph.around.values())) > 2
    for solid, allowed in ((True, closable), (False, allow_open)):
        if not allowed:
            continue
        found = search(FaceSpace(graph, solid, settings.seed), settings, progress)
        best = max(each.fitness for each in found)
        fittest = {each.members: [face.loop for face in each.faces] for each in found if each.fitness == best}
        starts = sorted(fittest.values(), key=lambda loops: -len(loops))[:_SOLUTIONS]
        solutions = [each for loops in starts for each in islice(best_exchanges(graph, loops), _SOLUTIONS)]
        yield from sorted(solutions, key=lambda loops: (-len(loops), sum(map(graph.prior_cost, loops))))
