"""The face finders on drawings of stairs and slotted desks, without the depth step."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from generators import shapes
from generators.figures import as_sets, ignore, line_graph, true_loops
from linelift.core import Settings
from linelift.core.faces.annealing import anneal
from linelift.core.faces.drawing_faces import find_drawing_faces
from linelift.core.faces.genetic import evolve
from linelift.core.faces.plausibility import LineGraph
from linelift.core.faces.potential_faces import FaceSet, FaceSpace, Search
from linelift.core.model import Loop, Progress

from .measuring import table, timed

_SEEDS = 50


def _best_fitness(search: Search, graph: LineGraph, seed: int) -> int:
    return max(each.fitness for each in search(FaceSpace(graph, True, seed), Settings(), ignore))


def _searched(search: Search, graph: LineGraph) -> list[str]:
    """No set of faces can be fitter than one that gives each edge two."""
    fitness, seconds = np.transpose([timed(partial(_best_fitness, search, graph, seed)) for seed in range(_SEEDS)])
    return [f"{(fitness == 2 * len(graph.classes)).sum()}", f"{1000 * seconds.mean():.0f}"]


def _locally(space: FaceSpace, settings: Settings, progress: Progress) -> list[FaceSet]:
    return [space.extended(())]


def _automatic(graph: LineGraph) -> list[Loop]:
    return next(find_drawing_faces(graph, Settings(), False, ignore))


def _rows() -> Iterator[list[str]]:
    cases = [("stairs", shapes.stairs(22)), *(("desk", shapes.desk(n)) for n in (4, 6, 8))]
    for name, shape in cases:
        graph, true = line_graph(shape.seen_from()), as_sets(true_loops(shape))
        found, seconds = timed(partial(_automatic, graph), 5)
        searches = [_searched(_locally, graph)[0], *_searched(evolve, graph), *_searched(anneal, graph)]
        yield [
            name,
            f"{len(shape.edges):,}",
            f"{len(as_sets(found) & true)} of {len(true)}",
            f"{1000 * seconds:.1f}",
            *searches,
        ]


def run() -> None:
    searches = [f"`{name}`: {what}" for name in ("genetic", "annealing") for what in (f"best of {_SEEDS}", "ms")]
    table(
        "Shape", "Edges", "`auto`: faces", "`auto`: ms", f"One local search: best of {_SEEDS}", *searches, rows=_rows()
    )
