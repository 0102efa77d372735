"""Other face sets from one, by exchanging chains between two faces that meet in two places (Liu and Tang)."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from ..geometry.graphs import canonical
from ..model import Loop
from .plausibility import LineGraph


def best_exchanges(graph: LineGraph, loops: list[Loop]) -> Iterator[list[Loop]]:
    """The most regular face set that exchanges reach, then its neighbours that look no worse."""
    loops, cost = list(loops), graph.prior_cost
    while True:
        options = sorted(
            (cost(f) + cost(g) - cost(loops[i]) - cost(loops[j]), i, j, f, g) for i, j, f, g in exchanges(loops)
        )
        if not options or options[0][0] >= 0:
            break
        touched: set[int] = set()
        for change, i, j, f, g in options:
            if change < 0 and touched.isdisjoint((i, j)):
                loops[i], loops[j] = f, g
                touched.update((i, j))
    yield loops
    seen = set()
    for change, i, j, f, g in options:
        if change <= (0 if graph.drawing.exact else 1) and (key := frozenset((canonical(f), canonical(g)))) not in seen:
            seen.add(key)
            yield [f if number == i else g if number == j else loop for number, loop in enumerate(loops)]


def exchanges(loops: list[Loop]) -> Iterator[tuple[int, int, Loop, Loop]]:
    """Each possible exchange: the numbers of two loops, and the two loops that would replace them."""
    loops_at: dict[int, list[int]] = {}
    for number, loop in enumerate(loops):
        for vertex in loop:
            loops_at.setdefault(vertex, []).append(number)
    shared = Counter(pair for numbers in loops_at.values() for pair in combinations(numbers, 2))
    for (i, j), count in shared.items():
        if count < 3:
            continue
        common = set(loops[i]) & set(loops[j])
        ours = _chains(loops[i], common)
        theirs = _chains(loops[j], common) | _chains(loops[j][::-1], common)
        swaps = [ends for ends in ours if ends in theirs and ours[ends][0] != theirs[ends][0]]
        for ends in swaps if len(swaps) > 1 else ():
            (chain, rest), (other_chain, other_rest) = ours[ends], theirs[ends]
            yield i, j, other_chain + rest, chain + other_rest


def _chains(loop: Loop, common: set[int]) -> dict[tuple[int, int], tuple[Loop, Loop]]:
    """For each two successive common vertices: the loop from the first up to the second, and the rest."""
    stops = [place for place, vertex in enumerate(loop) if vertex in common]
    twice = loop + loop
    return {
        (twice[start], twice[end]): (twice[start:end], twice[end : start + len(loop)])
        for start, end in zip(stops, [*stops[1:], stops[0] + len(loop)])
    }
