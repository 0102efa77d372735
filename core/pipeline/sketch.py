"""Sketch to Solid: find the objects on the page, read each as drawings, and solve those until one convinces."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..geometry.graphs import degrees
from ..geometry.vectors import UnitSpace
from ..judge import Candidate, judge_page, judge_sketch, nothing_drawn
from ..model import Drawing, Floats, Ints, Progress, Result, Wireframe
from ..settings import Settings
from ..strokes.amendments import amendments
from ..strokes.ink import read_ink, roughness_levels
from ..strokes.objects import edge_clusters, stroke_clusters
from ..strokes.subsets import subset
from ..tolerances import EXACT_NOISE, HAND_NOISE
from ..wires.repair import repair
from .solids import propose_solids
from .spaces import to_input_space

_MOST_EDGES = 3000
_DRAWINGS_PER_LEVEL = 5
_ROUGHER_DOUBT = 0.1
_EXACT_GAP = 1e-5


def run_strokes(strokes: list[Floats], hidden: list[bool], settings: Settings, progress: Progress) -> Result:
    if not strokes:
        return nothing_drawn()
    progress(0.0, "Reading strokes")
    clusters, results = stroke_clusters(strokes), []
    for number, members in enumerate(clusters):
        space = UnitSpace.around(np.vstack([_outline(strokes[member]) for member in members]))
        ink, flags = [space.enter(strokes[member]) for member in members], [hidden[member] for member in members]
        levels = (list(read_ink(ink, flags, each)) for each in roughness_levels(ink, settings.sloppiness))
        result = _solve_object(levels, settings, _share(progress, number, len(clusters)))
        results.append((to_input_space(result, space), space.centre))
    progress(1.0, "Done")
    return judge_page(results)


def run_drawing(points: Floats, edges: Ints, settings: Settings, progress: Progress) -> Result:
    if not len(edges):
        return nothing_drawn()
    progress(0.0, "Reading lines")
    space = UnitSpace.around(points[np.unique(edges)])
    flat = Wireframe(np.pad(space.enter(points), ((0, 0), (0, 1))), edges, np.arange(len(points)))
    # Corners of a drawing may coincide, and lines run through them, so only ends that are open get joined.
    flat, notes = repair(flat, _EXACT_GAP, False, edges[:0]) if (degrees(len(points), edges) == 1).any() else repair(flat, 0, False, edges)
    if not len(flat.edges):
        return nothing_drawn()
    page = subset(Drawing(points, flat.edges, flat.sources, EXACT_NOISE), np.arange(len(flat.edges)))
    clusters, results = edge_clusters(page), []
    for number, rows in enumerate(clusters):
        drawing = subset(page, rows)
        own_space = UnitSpace.around(drawing.points)
        drawing = replace(drawing, points=own_space.enter(drawing.points))
        result = _solve_object([[drawing]], settings, _share(progress, number, len(clusters)))
        results.append((to_input_space(result, own_space), own_space.centre))
    progress(1.0, "Done")
    result = judge_page(results)
    return replace(result, messages=result.messages + to_input_space(Result("ok", [], notes), space).messages)


def _outline(stroke: Floats) -> Floats:
    """A few points of a stroke, so that a densely sampled one does not pull the centre."""
    return stroke[np.linspace(0, len(stroke) - 1, 12).astype(int)]


def _share(progress: Progress, number: int, count: int) -> Progress:
    return lambda fraction, stage: progress((number + fraction) / count, stage)


def _solve_object(levels: Iterable[list[Drawing]], settings: Settings, progress: Progress) -> Result:
    """`levels` holds the drawings that the lines give at each roughness, the likeliest first."""
    candidates: list[Candidate] = []
    plainest = Drawing(np.zeros((0, 2)), np.zeros((0, 2), int), np.zeros(0, int), EXACT_NOISE)
    for level, drawings in enumerate(_with_hand_errors(levels)):
        plainest = drawings[0] if drawings and not level else plainest
        if len(plainest.edges) > _MOST_EDGES:
            raise InputError(f"one object has {len(plainest.edges):,} lines, and the limit is {_MOST_EDGES:,}")
        for drawing in _shortlist(drawings, settings):
            drawing = replace(drawing, doubt=drawing.doubt + _ROUGHER_DOUBT * level)
            candidates += propose_solids(drawing, settings, progress)
            if any(each.sound for each in candidates):
                return judge_sketch(plainest, candidates, settings)
    return judge_sketch(plainest, candidates, settings)


def _with_hand_errors(levels: Iterable[list[Drawing]]) -> Iterator[list[Drawing]]:
    """Lines that meet exactly may still have been placed by eye."""
    for drawings in levels:
        yield drawings
        if drawings and drawings[0].exact:
            yield [replace(drawings[0], noise=HAND_NOISE)]


def _shortlist(drawings: list[Drawing], settings: Settings) -> list[Drawing]:
    """The few most worth solving. A junction of two lines cannot be a solid's corner."""
    solid = settings.kind != "sheet"

    def unlikeliness(drawing: Drawing) -> float:
        return drawing.doubt + solid * np.sqrt((degrees(len(drawing.points), drawing.edges) == 2).sum())

    distinct = {}
    for each in sorted((new for old in drawings for new in amendments(old, solid)), key=unlikeliness):
        distinct.setdefault(np.sort(each.points[each.edges].sum(axis=1).round(2), axis=0).tobytes(), each)
    shortlist = [each for each in distinct.values() if len(each.edges)]
    closable = [each for each in shortlist[:_DRAWINGS_PER_LEVEL] if unlikeliness(each) == each.doubt]
    return closable + [each for each in shortlist if each not in closable][:1]
