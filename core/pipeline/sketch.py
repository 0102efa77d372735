"""Sketch to Solid: find the objects on the page, read each as drawings, and solve those until one convinces."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ..errors import InputError
from ..geometry.graphs import degrees
from ..geometry.segments import crossings
from ..geometry.vectors import UnitSpace
from ..judge import Candidate, judge_page, judge_sketch, nothing_drawn
from ..model import Drawing, Floats, Ints, Progress, Result, Wireframe
from ..settings import Settings
from ..strokes.amendments import amendments, joined_up, opaque_readings, plain_readings, without_stray_marks
from ..strokes.editing import subset
from ..strokes.ink import read_ink, roughness_levels
from ..strokes.objects import edge_clusters, stroke_clusters
from ..tolerances import EXACT_NOISE, HAND_NOISE
from ..wires.repair import repair
from .completion import propose_completions
from .replay import Replay
from .solids import Effort, propose_skeletons, propose_solids
from .spaces import to_input_space

_MOST_EDGES = 3000
_DRAWINGS_PER_LEVEL = 6
_EFFORT = 1500
_ROUGHER_DOUBT = 0.1
_EXACT_GAP = 1e-5
_BLANK = Drawing(np.zeros((0, 2)), np.zeros((0, 2), int), np.zeros(0, int), EXACT_NOISE)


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
    flat, notes = (
        repair(flat, _EXACT_GAP, False, edges[:0])
        if (degrees(len(points), edges) == 1).any()
        else repair(flat, 0, False, edges)
    )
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
    rough = Replay(_with_hand_errors(levels))
    plainest = next((drawings[0] for drawings in islice(rough, 1) if drawings), _BLANK)
    if len(plainest.edges) > _MOST_EDGES:
        raise InputError(f"one object has {len(plainest.edges):,} lines, and the limit is {_MOST_EDGES:,}")
    candidates: list[Candidate] = []
    for found in _attempts(rough, plainest, settings, progress):
        candidates += found
        if any(each.sound for each in found):
            break
    faceless = settings.kind == "skeleton" or (settings.kind == "auto" and settings.depth == "regularities")
    if faceless and not candidates and len(plainest.edges):
        whole = joined_up(plainest)
        candidates += propose_skeletons(subset(whole, np.arange(len(whole.edges))), settings, progress)
    return judge_sketch(plainest, candidates, settings)


def _attempts(
    levels: Iterable[list[Drawing]], plainest: Drawing, settings: Settings, progress: Progress
) -> Iterator[list[Candidate]]:
    """Solids with every line drawn or with an inferred back, whichever the drawing looks like; then open surfaces."""
    solid = settings.kind in ("auto", "solid")
    drawn = solid and settings.hidden in ("auto", "drawn")
    opaque = solid and settings.hidden != "drawn" and (settings.hidden != "auto" or not len(plainest.marks))
    as_glass, as_opaque = Effort(_EFFORT * drawn - 1), Effort(_EFFORT // 2 * opaque - 1)
    for level, drawings in enumerate(levels if solid else ()):
        drawings = [replace(each, doubt=each.doubt + _ROUGHER_DOUBT * level) for each in drawings]
        ways = [(_closable, partial(propose_solids, allow_open=False), as_glass), (_opaque, propose_completions, as_opaque)]
        for readings_of, propose, effort in ways[:: -1 if drawings and _looks_opaque(drawings[0]) else 1]:
            for drawing in islice(readings_of(drawings), _DRAWINGS_PER_LEVEL) if effort.left >= 0 else ():
                effort.spend(len(drawing.points))
                yield propose(drawing, settings, progress, effort)
                if effort.left < 0:
                    break
        if max(as_glass.left, as_opaque.left) < 0:
            break
    for drawing in _open(plainest) if settings.kind != "skeleton" else ():
        yield propose_solids(drawing, settings, progress, Effort(_EFFORT // 4), allow_open=True)


def _looks_opaque(drawing: Drawing) -> bool:
    """Drawn as glass, nearly every object has lines that cross, and no corner with fewer than three."""
    wanting = np.isin(degrees(len(drawing.points), drawing.edges), (1, 2)).sum()
    return bool(wanting > 2 * len(crossings(drawing.points, drawing.edges)[0]))


def _opaque(drawings: list[Drawing]) -> Iterator[Drawing]:
    """The drawings with each end that rests on a line joined to it, as an edge that goes behind a face does."""
    for drawing in drawings:
        yield from opaque_readings(drawing)


def _with_hand_errors(levels: Iterable[list[Drawing]]) -> Iterator[list[Drawing]]:
    """Lines that meet exactly may still have been placed by eye."""
    for drawings in levels:
        yield drawings
        if drawings and drawings[0].exact:
            yield [replace(drawings[0], noise=HAND_NOISE)]


def _closable(drawings: list[Drawing]) -> Iterator[Drawing]:
    """The drawings and their amendments in which every junction could be a solid's corner, the likeliest first."""

    def in_order() -> Iterator[Drawing]:
        # Amending costs time, and the first drawing nearly always serves as it is.
        yield from (each for each in plain_readings(drawings[0]) if each.doubt < drawings[0].doubt + _ROUGHER_DOUBT / 2)
        every = (new for old in drawings for new in (*plain_readings(old), *amendments(old)))
        yield from sorted(every, key=lambda each: each.doubt)

    seen: set[bytes] = set()
    for each in in_order() if drawings else ():
        key = np.sort(each.points[each.edges].sum(axis=1).round(3), axis=0).tobytes() + bytes(len(each.points))
        if len(each.edges) and degrees(len(each.points), each.edges).min() > 2 and key not in seen:
            seen.add(key)
            yield each


def _open(drawing: Drawing) -> Iterator[Drawing]:
    """The drawing as a sheet or a shell: as exact as it claims to be, and then as placed by eye."""
    if len(drawing.edges) and len((plain := without_stray_marks(joined_up(drawing))).edges):
        yield from (drawings[0] for drawings in _with_hand_errors([[plain]]))
