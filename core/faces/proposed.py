"""The face finder that has only the network's proposals to choose from. The exact cover settles their conflicts."""

from collections import Counter
from collections.abc import Iterator
from itertools import compress, islice

import numpy as np
from scipy import sparse

from ..geometry.graphs import canonical
from ..model import Loop, Progress, Proposal
from ..settings import Settings
from .cover import CoverProblem, best_cover, rival_covers
from .plausibility import LineGraph

_RIVALS = 2
_PENALTY_PER_EDGE = 0.5  # less than a face earns, so that even an unlikely one fills a gap


def agreeing_proposals(proposals: tuple[Proposal, ...], lines: list[Loop]) -> list[Proposal]:
    """Whole faces, holes and all, that give as many as possible of a drawing's lines two each."""
    borders = [set(map(frozenset, each.face.sides())) for each in proposals]
    uses = np.array([[frozenset(line[:2]) in border for border in borders] for line in lines], float)
    costs = _PENALTY_PER_EDGE * uses.sum(axis=0) * [1 - each.support for each in proposals]
    return list(compress(proposals, best_cover(CoverProblem(sparse.csr_matrix(uses), costs, np.zeros(len(lines))))))


def proposed_faces(graph: LineGraph, settings: Settings, allow_open: bool, progress: Progress) -> Iterator[list[Loop]]:
    """Sets of loops, the best supported first."""
    support: Counter[Loop] = Counter()
    for proposal in graph.drawing.proposals:
        support.update(dict.fromkeys(map(canonical, proposal.face.loops), proposal.support))
    if not (loops := list(support)):
        return
    costs = np.array([_PENALTY_PER_EDGE * len(loop) * max(1 - support[loop], 0) for loop in loops])
    problem = CoverProblem(graph.uses(loops), costs, np.zeros(len(graph.classes)))
    chosen = best_cover(problem)
    yield [loops[each] for each in np.flatnonzero(chosen)]
    for cover in islice(rival_covers(problem, chosen), _RIVALS):
        yield [loops[each] for each in np.flatnonzero(cover)]
