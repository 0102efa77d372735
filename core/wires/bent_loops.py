"""Loops that lie on no plane or surface of revolution, among the lines that still lack a face."""

from collections.abc import Iterator

import numpy as np

from ..effort import running_budget, work
from ..geometry.graphs import canonical
from ..geometry.loops import Loops
from ..geometry.polygons import is_simple
from ..geometry.vectors import axes_about, length
from ..model import Floats, Loop
from .revolutions import is_curve

_MOST_CHAINS = 40  # in one loop
_LONGEST_POLYGON = 12  # vertices. A closed chain with more is taken for a curve
_STEPS_PER_CHAIN = 300  # paths that are tried from each chain; bounds the time


def find_bent_loops(points: Floats, wanting: list[Loop], chains: list[Loop]) -> list[Loop]:
    """Short loops of `wanting` chains that no other chain cuts across, and that look simple from some side.

    Points are (n, 3), in unit space.
    """
    links, found = links_between(chains), {}
    for path in (each for each in _cycles(wanting) if not has_chord(each, links)):
        loop = tuple(vertex for chain in path for vertex in chain[:-1])
        # A lone curve may twist as it likes.
        is_lone_curve = len(path) == 1 and (len(loop) > _LONGEST_POLYGON or is_curve(points, path[0]))
        if is_lone_curve or _spans_a_patch(points, loop):
            found[canonical(loop)] = loop
    return list(found.values())


def links_between(chains: list[Loop]) -> set[frozenset[int]]:
    return {frozenset((chain[0], chain[-1])) for chain in chains}


def has_chord(path: list[Loop], links: set[frozenset[int]]) -> bool:
    """Whether a link joins two junctions of a closed path that are no neighbours on it."""
    stops, size = [chain[0] for chain in path], len(path)
    return any(frozenset((stops[i], stops[j])) in links for i in range(size) for j in range(i + 2, size - (i == 0)))


def _cycles(chains: list[Loop]) -> Iterator[list[Loop]]:
    """Closed paths of the chains, by a breadth-first search from each, while the budget lasts."""
    leaving: dict[int, list[tuple[int, Loop]]] = {}
    for number, chain in enumerate(chains):
        if chain[0] != chain[-1]:
            leaving.setdefault(chain[0], []).append((number, chain))
            leaving.setdefault(chain[-1], []).append((number, chain[::-1]))
    for first, chain in enumerate(chains):
        if running_budget().spent:
            return
        paths = [[chain]]
        for path in paths:
            if path[-1][-1] == chain[0]:
                yield path
            elif len(path) < _MOST_CHAINS and len(paths) < _STEPS_PER_CHAIN:
                passed = {part[-1] for part in path}
                onward = leaving[path[-1][-1]]
                paths += [[*path, part] for number, part in onward if number > first and part[-1] not in passed]
        work(0.002 * len(paths))


def _spans_a_patch(points: Floats, loop: Loop) -> bool:
    """True if a loop has some area, and does not cross itself as seen along its mean normal."""
    work(0.3)
    area, corners = Loops([loop]).areas(points)[0], points[list(loop)]
    perimeter = length(corners - np.roll(corners, 1, axis=0)).sum()
    return bool(length(area) > 1e-4 * perimeter**2) and is_simple(corners @ axes_about(area)[:2].T)
