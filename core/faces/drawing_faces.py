"""The default face finder for one connected piece of a drawing: exact and cheap methods first."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..geometry.graphs import as_edges, canonical, pairs_sharing
from ..model import Loop, Progress
from ..settings import Settings
from .circuits import plausible_loops
from .cover import CoverProblem, best_cover, rival_covers
from .embedding import planar_loops
from .exchange import best_exchanges
from .plausibility import LineGraph

_PRIOR_WEIGHT = 0.3  # cost of each unit of a loop's `prior_cost`
_OVERLAP_COST = 6.0  # cost of two faces that share both edges of a corner
_CANDIDATES_PER_EDGE = 5  # loops that the cover may choose from, for each edge
_RIVALS = 3  # further sets of faces that are offered after the best
_MOSTLY_TRIHEDRAL = 3.3  # lines at the mean junction, above which a trusted embedding ends the search


def find_drawing_faces(
    graph: LineGraph, settings: Settings, allow_open: bool, progress: Progress
) -> Iterator[list[Loop]]:
    """Sets of loops, the likeliest first. Whether a loop is a hole in another is for depth to say."""
    closable = settings.kind != "sheet" and min(map(len, graph.around.values())) > 2
    if not (closable or allow_open):
        return
    embedded = planar_loops(graph.around) if closable else None
    embeddings = list(islice(best_exchanges(graph, embedded), _RIVALS + 1)) if embedded else []
    trusted = embeddings and (not graph.drawing.exact or not any(map(graph.prior_cost, embeddings[0])))
    if trusted:
        yield from embeddings
        # Only where most corners join three lines do directions prune the search enough to find anything better.
        if sum(map(len, graph.around.values())) > _MOSTLY_TRIHEDRAL * len(graph.around):
            return
    open_sets = []
    for allowance in (0, 1, 2):
        progress(0.15 + 0.1 * allowance, "Choosing faces")
        loops = plausible_loops(graph, allowance)[: _CANDIDATES_PER_EDGE * len(graph.classes)]
        loops = list({canonical(loop): loop for loop in loops + (embeddings[0] if embeddings else [])}.values())
        if not loops:
            continue
        problem = _cover_problem(graph, loops)
        chosen = best_cover(problem)
        if (problem.counts(chosen) == 2).all():
            for cover in (chosen, *islice(rival_covers(problem, chosen), _RIVALS)):
                yield [loops[i] for i in np.flatnonzero(cover)]
            break
        open_sets.append([loops[i] for i in np.flatnonzero(chosen)])
        if not closable and problem.counts(chosen).all():
            break
    if not trusted:
        yield from embeddings
    if allow_open:
        yield from open_sets


def _cover_problem(graph: LineGraph, loops: list[Loop]) -> CoverProblem:
    costs = np.array([_PRIOR_WEIGHT * graph.prior_cost(loop) + 1e-4 * len(loop) ** 2 for loop in loops])
    # The face adjacency theorem: two flat faces cannot share both edges of a corner.
    corners = as_edges(
        (min(pair) * len(graph.classes) + max(pair), number)
        for number, edges in enumerate(map(graph.edges_of, loops))
        for pair in zip(edges, edges[1:] + edges[:1])
        if graph.classes[pair[0]] != graph.classes[pair[1]]
    )
    if all(len(others) == 3 for others in graph.around.values()):
        corners = corners[:0]  # here two faces on each edge already implies it
    clashes = np.unique(corners[pairs_sharing(corners[:, 0]), 1], axis=0)
    taken = np.zeros(len(graph.classes))
    return CoverProblem(graph.uses(loops), costs, taken, clashes, np.full(len(clashes), _OVERLAP_COST))
