"""Solve one object: try the ways to read its lines, the likeliest first, until one convinces the judge."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np

from ..curves.stand_in import has_curves
from ..errors import InputError
from ..geometry.graphs import degrees
from ..geometry.segments import crossings
from ..hidden.rough_box import rough_box
from ..judge import Candidate, judge_sketch, tangled
from ..model import Drawing, Message, Progress, Result
from ..settings import Settings
from ..strokes.amendments import amendments, joined_up, opaque_readings, plain_readings, without_stray_marks
from ..strokes.editing import subset
from ..tolerances import DENSEST_SURFACE, EXACT_NOISE, HAND_NOISE
from .completion import propose_completions
from .lines import Lines, Strokes
from .replay import Replay
from .round_solids import round_solids
from .solids import Effort, propose_skeletons, propose_solids

_MOST_EDGES = 3000
_DRAWINGS_PER_LEVEL = 6
_DOODLE_EDGES = 30
_PLAIN_BOX, _LOOSE_BOX = 0.93, 0.72  # shares of a box that are drawn
_POOR = 0.55  # on the judge's scale
_TANGLED_SHARE = 0.28  # of junctions that are no corner
_EFFORT = 1500
_READING_EFFORT = 4  # for each line, of reading the ink anew
_ROUGHER_DOUBT = 0.1
_CURVES_AS_LINES = Message(
    "warning", "curves-as-lines", "No round solid fits, so the curves were read as straight lines"
)
_BLANK = Drawing(np.zeros((0, 2)), np.zeros((0, 2), int), np.zeros(0, int), EXACT_NOISE)


def solve_object(lines: Lines, settings: Settings, progress: Progress, bare: bool = False) -> Result:
    """`bare` lines have had the marks of round holes and pins taken out."""
    as_glass, as_opaque = (Replay(_with_hand_errors(lines.levels(opaque))) for opaque in (False, True))
    plainest = next((drawings[0] for drawings in islice(as_glass, 1) if drawings), _BLANK)
    if len(plainest.edges) > _MOST_EDGES:
        raise InputError(f"one object has {len(plainest.edges):,} lines, and the limit is {_MOST_EDGES:,}")
    solid = settings.kind in ("auto", "solid")
    solve_body = None if bare else partial(solve_object, progress=progress, bare=True)
    rounds = round_solids(lines, settings, progress, solve_body) if solid and len(plainest.edges) else []
    curved = has_curves(plainest)
    surely_round = rounds and (curved or plainest.exact or any(each.sound for each in rounds))
    # Reading curves as lines is slow, and never gives a body that is fit to take holes.
    if surely_round or (bare and curved):
        return judge_sketch(plainest, rounds, settings)
    if _is_tangle(plainest):
        return judge_sketch(plainest, rounds, settings) if rounds else tangled(plainest)
    flats = _flat_solids(lines, plainest, as_glass, as_opaque, settings, progress)
    # A quick hand rounds its corners, so a doubtful round solid gives way to a sound one with flat faces.
    plain = any(each.sound and each.reading.closed for each in flats)
    return judge_sketch(plainest, flats if plain else rounds or flats, settings)


def _flat_solids(
    lines: Lines,
    plainest: Drawing,
    as_glass: Iterable[list[Drawing]],
    as_opaque: Iterable[list[Drawing]],
    settings: Settings,
    progress: Progress,
) -> list[Candidate]:
    solid = settings.kind in ("auto", "solid")
    # Curves make many short lines, and seldom a solid, so they get little time.
    curved, rough = has_curves(plainest), plainest.noise > 1.5 * HAND_NOISE
    budget = _EFFORT // 8 if curved else _EFFORT
    ways: list[Iterator[list[Candidate]]] = []

    def as_box(least_share: float) -> Iterator[list[Candidate]]:
        doodle = (
            solid and not curved and 6 < len(plainest.edges) <= _DOODLE_EDGES and settings.hidden in ("auto", "infer")
        )
        if (
            doodle
            and isinstance(lines, Strokes)
            and not settings.sloppiness
            and _looks_opaque(plainest)
            and (box := rough_box(lines.strokes, least_share))
        ):
            yield propose_completions(box, settings, progress, Effort(_EFFORT))

    if solid and settings.hidden in ("auto", "drawn"):
        ways.append(
            _attempts(as_glass, _closable, partial(propose_solids, allow_open=False), settings, progress, budget)
        )
    if solid and settings.hidden != "drawn" and (not ways or not len(plainest.marks)):
        inferred = _attempts(as_opaque, _opaque, propose_completions, settings, progress, budget)
        early_box = as_box(_PLAIN_BOX) if rough else iter(())
        ways.insert(0 if _looks_opaque(plainest) else 1, chain(islice(inferred, 2), early_box, inferred))
    if settings.kind != "skeleton":
        sheets = islice(_open(plainest), 1 if curved else None)
        ways.append(propose_solids(each, settings, progress, Effort(budget // 4), True) for each in sheets)
    candidates: list[Candidate] = []
    for found in chain(*ways):
        candidates += found
        if any(each.sound for each in found):
            break
    whole = [each for each in candidates if each.sound and "stray-lines" not in {m.code for m in each.messages}]
    if all(rough and each.score > _POOR for each in whole):
        candidates += chain(*as_box(_LOOSE_BOX))
    faceless = settings.kind == "skeleton" or (settings.kind == "auto" and settings.depth == "regularities")
    if faceless and not candidates and len(plainest.edges):
        joined = joined_up(plainest)
        candidates += propose_skeletons(subset(joined, np.arange(len(joined.edges))), settings, progress)
    return [replace(each, messages=[*each.messages, _CURVES_AS_LINES]) if curved else each for each in candidates]


def _attempts(
    levels: Iterable[list[Drawing]],
    variants: Callable[[list[Drawing]], Iterator[Drawing]],
    propose: Callable[[Drawing, Settings, Progress, Effort], list[Candidate]],
    settings: Settings,
    progress: Progress,
    budget: int,
) -> Iterator[list[Candidate]]:
    effort = Effort(budget)
    for level, drawings in enumerate(levels):
        for drawing in islice(variants(drawings), _DRAWINGS_PER_LEVEL):
            effort.spend(len(drawing.points))
            yield propose(replace(drawing, doubt=drawing.doubt + _ROUGHER_DOUBT * level), settings, progress, effort)
            if effort.left < 0:
                return
        effort.spend(_READING_EFFORT * len(drawings[0].edges) if drawings else 0)
        if effort.left < 0:
            return


def _is_tangle(drawing: Drawing) -> bool:
    """Lines that no surface has: too many at each junction, or construction lines and scribbles, which seldom meet."""
    degree = degrees(len(drawing.points), drawing.edges)
    degree, count = degree[degree > 0], len(drawing.edges)
    if degree.sum() > DENSEST_SURFACE * len(degree):
        return True
    if count < _DOODLE_EDGES or drawing.exact or (degree < 3).mean() < _TANGLED_SHARE:
        return False
    return len(crossings(drawing.points, drawing.edges)[0]) > (1.5 if count < 3 * _DOODLE_EDGES else 0.3) * count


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
        yield from (each for each in plain_readings(drawings[0]) if each.doubt < _ROUGHER_DOUBT / 2)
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
