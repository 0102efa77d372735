"""List the loops of a drawing that could be flat faces."""

from ..model import Loop
from .plausibility import LineGraph

_STEP_BUDGET = 40_000  # paths that one search may hold, besides an allowance for each edge


def plausible_loops(graph: LineGraph, allowance: int) -> list[Loop]:
    """Chordless loops that do not cross themselves, with at most `allowance` directions both in and out of them.

    The search goes breadth first, so what a spent budget loses are the longest loops.
    """
    around, number, classes = graph.around, graph.number, graph.classes
    beside = {vertex: sum(1 << other for other in others) for vertex, others in around.items()}
    # Each loop is found from its lowest vertex. A state: path, barred vertices, barred edges, directions in and out.
    states: list[tuple[Loop, int, int, int, int]] = [
        ((a, b), (2 << a) - 1 | 1 << b, graph.crossed_by[number[a, b]], 1 << classes[number[a, b]], 0)
        for a in around
        for b in around[a]
        if b > a
    ]
    budget = _STEP_BUDGET + 50 * len(states)
    found: list[Loop] = []
    for path, barred, crossed, inside, outside in states:
        first, before, here = path[0], path[-2], path[-1]
        for after in around[here]:
            edge = number[here, after]
            if barred >> after & 1 or crossed >> edge & 1:
                continue
            within = inside | 1 << classes[edge]
            leaving = graph.leaving_class(before, here, after)
            without = outside | 1 << leaving if leaving >= 0 else outside
            if (within & without).bit_count() > allowance:
                continue
            if beside[first] >> after & 1:
                loop = (*path, after)
                if path[1] < after and graph.prior_cost(loop) <= 2 * allowance:
                    found.append(loop)
            elif len(states) < budget:
                states.append(
                    ((*path, after), barred | beside[here], crossed | graph.crossed_by[edge], within, without)
                )
    return found
