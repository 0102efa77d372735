"""Lipson and Shpitalni's thirteen image regularities, each as terms that vanish on a solid that obeys it."""

from collections.abc import Callable
from itertools import combinations
from typing import TypeAlias

import numpy as np

from ..geometry.graphs import corners, edge_keys, neighbours, pairs_sharing, runs
from ..geometry.loops import Loops
from ..geometry.vectors import length
from ..model import Figure, Floats, Ints, Loop
from . import cues, measures
from .cues import ANGLE_WIDTH, angles_between, compliance, leniency
from .measures import Measure
from .terms import Terms, flatness, widest_triangle

Regularity: TypeAlias = Callable[[Figure], list[Terms]]

_BENT = 0.1  # diameters: a vertex this far off its face counts as much as an angle that is a radian off
_TRANSLATION_WIDTH = 0.03  # diameters, by which the rulings between a curve and its shifted copy may differ


def _weighted_terms(measure: Measure, spans: Ints, weights: Floats | float) -> Terms:
    """Terms for the spans with a positive weight. A weight multiplies the squared residual."""
    each = np.broadcast_to(weights, len(spans))
    return Terms(measure, spans[each > 0], np.sqrt(each[each > 0]))


def _vectors(figure: Figure, spans: Ints) -> Floats:
    return figure.drawing.points[spans[..., 1]] - figure.drawing.points[spans[..., 0]]


def _parallel_on_paper(figure: Figure, spans: Ints) -> Floats:
    vectors = _vectors(figure, spans)
    return compliance(angles_between(vectors[:, 0], vectors[:, 1]), ANGLE_WIDTH * leniency(figure.drawing))


def _edge_pairs(figure: Figure) -> Ints:
    return figure.drawing.edges[np.column_stack(np.triu_indices(len(figure.drawing.edges), 1))]


def _junction_pairs(figure: Figure) -> Ints:
    return corners(figure.drawing.edges)[:, [[0, 1], [0, 2]]]


def _rulings(figure: Figure, loop: Loop) -> Ints:
    """The lines (k, 2) between matching points, if the loop is a curve and its shifted copy; else none."""
    around = neighbours(figure.drawing.edges) if len(loop) > 4 and len(loop) % 2 == 0 else {}
    for start in range(len(loop) // 2) if around else ():
        turned = loop[start:] + loop[:start]
        lines = np.column_stack([turned, turned[::-1]])[: len(loop) // 2]
        steps = _vectors(figure, lines)
        curved = all(len(around[vertex]) == 2 for vertex in lines[1:-1].ravel().tolist())
        if curved and np.ptp(steps, axis=0).max() < _TRANSLATION_WIDTH * leniency(figure.drawing):
            return lines
    return np.zeros((0, 2), int)


def _flat_loops(figure: Figure) -> list[Loop]:
    return [loop for loop in figure.loops if not len(_rulings(figure, loop))]


def _zigzag(figure: Figure, path: Loop) -> tuple[Ints, Floats]:
    """The two edges at each inner corner of a path, and their weights."""
    spans = np.array([((b, a), (b, c)) for a, b, c in zip(path, path[1:], path[2:])])
    return spans, cues.skewed_orthogonality(figure.drawing.points[list(path)], leniency(figure.drawing))


def _mirror(figure: Figure, path: Loop, closed: bool) -> tuple[Ints, Floats]:
    weight, spans = cues.skewed_symmetry(figure.drawing.points[list(path)], closed, leniency(figure.drawing))
    return np.array(path)[spans], np.full(len(spans), weight)


def _gather_terms(measure: Measure, parts: list[tuple[Ints, Floats]]) -> list[Terms]:
    return [_weighted_terms(measure, *map(np.concatenate, zip(*parts)))] if parts else []


def planarity(figure: Figure) -> list[Terms]:
    return [flatness(figure.drawing.points, [*_flat_loops(figure), *figure.patches], 1 / _BENT)]


def parallelism(figure: Figure) -> list[Terms]:
    pairs = _edge_pairs(figure)
    return [_weighted_terms(measures.off_parallel, pairs, _parallel_on_paper(figure, pairs))]


def verticality(figure: Figure) -> list[Terms]:
    """An upright line has both ends at one depth."""
    weights = compliance(angles_between(figure.drawing.steps, np.array([0, 1.0])), ANGLE_WIDTH)
    depth_only = np.broadcast_to([[0, 0, 1.0]], (len(weights), 1, 3))
    return [Terms(measures.direction, figure.drawing.edges[:, None], np.sqrt(weights), depth_only).select(weights > 0)]


def isometry(figure: Figure) -> list[Terms]:
    """All lines are foreshortened alike."""
    on_paper = np.maximum(length(figure.drawing.steps), 1e-6)
    return [Terms(measures.size, figure.drawing.edges[:, None], 1 / on_paper, centred=True)]


def corner_orthogonality(figure: Figure) -> list[Terms]:
    triples = [[(a, b) for b in others] for a, others in neighbours(figure.drawing.edges).items() if len(others) == 3]
    spokes = np.array(triples, int).reshape(-1, 3, 2)
    pairs = spokes[:, list(combinations(range(3), 2))].reshape(-1, 2, 2)
    return [_weighted_terms(measures.off_square, pairs, cues.cubic_corner(_vectors(figure, spokes)).repeat(3))]


def skewed_orthogonality(figure: Figure) -> list[Terms]:
    # Going round three times lets every stretch cross the loop's start; the middle lap is kept.
    laps = [(_zigzag(figure, loop * 3), len(loop)) for loop in _flat_loops(figure) if len(loop) > 3]
    return _gather_terms(measures.off_square, [(spans[n : 2 * n], weights[n : 2 * n]) for (spans, weights), n in laps])


def skewed_symmetry(figure: Figure) -> list[Terms]:
    """A face that looks like a skewed symmetric one is symmetric. All triangles look so, and are left out."""
    loops = [loop for loop in _flat_loops(figure) if len(loop) > 3]
    return _gather_terms(measures.off_square_to_sum, [_mirror(figure, loop, True) for loop in loops])


def line_orthogonality(figure: Figure) -> list[Terms]:
    pairs = _junction_pairs(figure)
    return [_weighted_terms(measures.off_square, pairs, 1 - _parallel_on_paper(figure, pairs))]


def angle_spread(figure: Figure) -> list[Terms]:
    """Marill's minimum standard deviation of angles."""
    return [Terms(measures.off_square, _junction_pairs(figure), centred=True)]


def face_perpendicularity(figure: Figure) -> list[Terms]:
    if not (loops := _flat_loops(figure)):
        return []
    flat = Loops(loops)
    adjacent = np.unique(flat.owners[pairs_sharing(edge_keys(flat.sides))], axis=0)
    triangles = np.array([widest_triangle(figure.drawing.points, loop) for loop in loops])
    return [Terms(measures.planes_off_square, triangles[:, [[0, 1], [0, 2]]][adjacent].reshape(-1, 4, 2))]


def prismatic_faces(figure: Figure) -> list[Terms]:
    """The lines that rule a face between two parallel curves are parallel, and each curve is flat."""
    ruled = [lines for loop in figure.loops if len(lines := _rulings(figure, loop))]
    strips = [(np.stack([lines[:-1], lines[1:]], axis=1), np.ones(len(lines) - 1)) for lines in ruled]
    curves = [curve for lines in ruled for curve in lines.T.tolist()]
    return [*_gather_terms(measures.off_parallel, strips), flatness(figure.drawing.points, curves, 1 / _BENT)]


def collinearity(figure: Figure) -> list[Terms]:
    pairs = _edge_pairs(figure)
    pairs = pairs[_parallel_on_paper(figure, pairs) > 0]
    links = pairs.reshape(-1, 4)[:, [[0, 2], [0, 3], [1, 2], [1, 3]]]
    whole = links[np.arange(len(pairs)), length(_vectors(figure, links)).argmax(axis=1)]
    spans = [np.stack([pairs[:, side], whole], axis=1) for side in (0, 1)]
    weights = _parallel_on_paper(figure, spans[0]) * _parallel_on_paper(figure, spans[1])
    return _gather_terms(measures.off_parallel, [(each, weights) for each in spans])


def skewed_chains(figure: Figure) -> list[Terms]:
    """A chain between junctions that looks orthogonal or symmetric is so, and flat."""
    chains = [chain for chain in runs(figure.drawing.edges) if len(chain) > 3 and chain[0] != chain[-1]]
    zigzags, mirrors = [_zigzag(figure, each) for each in chains], [_mirror(figure, each, False) for each in chains]
    weights = np.array([max(a.min(), b.max(initial=0)) for (_, a), (_, b) in zip(zigzags, mirrors)])
    flat = flatness(figure.drawing.points, chains, np.sqrt(weights) / _BENT)
    return [flat, *_gather_terms(measures.off_square, zigzags), *_gather_terms(measures.off_square_to_sum, mirrors)]


# Each has a setting, `weight_` and its name. These four only inflate the drawing; few solids obey them exactly.
INFLATING: tuple[Regularity, ...] = (verticality, isometry, angle_spread, face_perpendicularity)
REGULARITIES: tuple[Regularity, ...] = (
    planarity,
    parallelism,
    corner_orthogonality,
    skewed_orthogonality,
    skewed_symmetry,
    line_orthogonality,
    prismatic_faces,
    collinearity,
    skewed_chains,
    *INFLATING,
)
