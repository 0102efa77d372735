"""Free patches among curves: loops with at most four corners, and rings that a seam cuts open."""

from collections.abc import Iterator

from ..effort import running_budget, work
from ..geometry.graphs import canonical
from ..geometry.vectors import unit
from ..meshing.curved_face import CurvedFace
from ..meshing.sweeps import CORNER
from ..model import Floats, Loop
from .bent_loops import has_chord, links_between
from .revolutions import is_curve

_MOST_CORNERS = 4  # of a blend, as many as a sweep can skin
_MOST_CHAINS = 16  # in one loop
_STEPS_PER_CURVE = 400  # paths that are tried from each curve; bounds the time


def find_blends(points: Floats, chains: list[Loop], wanting: list[Loop]) -> list[CurvedFace]:
    """The free patches that touch a `wanting` chain, which lacks a face. Points are (n, 3), in unit space."""
    graph, found = _ChainGraph(points, chains), {}
    touched, links = {end for chain in wanting for end in (chain[0], chain[-1])}, links_between(chains)
    near = [chain for chain in chains if chain[0] in touched or chain[-1] in touched]
    for chain in (each for each in near if is_curve(points, each)):
        for path in graph.cycles(chain, _MOST_CORNERS):
            if not has_chord(path, links):
                found[canonical(_vertices_of(path))] = _vertices_of(path)
    for seam in (chain for chain in wanting if chain[0] != chain[-1]):
        found |= {tuple(sorted(walk)): walk for walk in graph.rings(seam)}
    return [CurvedFace.within([walk]) for walk in found.values()]


def _vertices_of(path: list[Loop]) -> Loop:
    return tuple(vertex for chain in path for vertex in chain[:-1])


class _ChainGraph:
    """Chains, each in both directions."""

    def __init__(self, points: Floats, chains: list[Loop]) -> None:
        self.leaving: dict[int, list[Loop]] = {}
        self.heading: dict[Loop, Floats] = {}
        for chain in (each[::way] for each in chains for way in (1, -1)):
            self.leaving.setdefault(chain[0], []).append(chain)
            self.heading[chain[:2]] = unit(points[chain[1]] - points[chain[0]])

    def is_corner(self, before: Loop, after: Loop) -> bool:
        """True if a path turns sharply where one chain ends and the next begins."""
        return bool(-self.heading[before[:-3:-1]] @ self.heading[after[:2]] < CORNER)

    def cycles(self, first: Loop, most_corners: int) -> Iterator[list[Loop]]:
        """Closed paths that start with a chain and have at most so many corners, while the budget lasts."""
        paths = [] if running_budget().spent else [([first], 0)]
        for path, corners in paths:
            work(0.01)
            if path[-1][-1] == first[0]:
                if corners + self.is_corner(path[-1], first) <= most_corners:
                    yield path
            elif len(path) < _MOST_CHAINS and len(paths) < _STEPS_PER_CURVE:
                passed = {each[-1] for each in path}
                onward = (each for each in self.leaving[path[-1][-1]] if each[1] != path[-1][-2])
                steps = ((each, corners + self.is_corner(path[-1], each)) for each in onward if each[-1] not in passed)
                paths += [([*path, each], count) for each, count in steps if count <= most_corners]

    def rings(self, seam: Loop) -> Iterator[Loop]:
        """Walks that go along the seam, round a smooth rim, back, and the other way round another rim."""
        starts, ends = (
            [_vertices_of(path) for first in self.leaving[vertex] for path in self.cycles(first, 0)]
            for vertex in (seam[0], seam[-1])
        )
        for one, other in ((one, other) for one in starts for other in ends if set(one).isdisjoint(other)):
            if self.heading[one[:2]] @ self.heading[other[:2]] < 0:
                yield (*seam[:-1], *other, *seam[:0:-1], *one)
