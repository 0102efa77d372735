"""Read the ink as a graph of junctions, in one way after another, the likeliest first."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from ..effort import Effort
from ..geometry.graphs import degrees
from ..geometry.segments import crossings
from ..ink.amendments import amendments, joined_up, opaque_readings, plain_readings, without_stray_marks
from ..ink.editing import subset
from ..ink.ink import Ink
from ..ink.roughness import LOOSE
from ..model import Drawing, Message, Progress
from ..score.candidate import Leader, Score
from ..score.prior import NEARLY_SQUARE
from ..settings import Settings
from ..tolerances import DENSEST_SURFACE, HAND_NOISE
from .lifts import Lift
from .opaque import propose_completions
from .stand_in import has_curves
from .transparent import propose_skeletons, propose_solids

_DRAWINGS_PER_LEVEL = 6
_FEW_EDGES = 30
_TANGLED_SHARE = 0.28  # of junctions that are no corner
_EFFORT = 1500
_BRIEF_EFFORT = 300  # for a bare body, or among guides
_ON_ITS_OWN = 1200  # the effort that is left to better the graph's own solid
_ON_A_DOUBTFUL = 300  # to replace a doubtful one
_ON_A_SOUND = 100  # and to rival another's
_FIRST_LOOK = 2  # turns
_READING_EFFORT = 4  # for each line, of reading the ink anew
_ROUGHER_PENALTY = 0.1
_WORTH_SCORING = 0.8  # behind the best estimate
_CURVES_AS_LINES = Message(
    "warning", "curves-as-lines", "No round solid fits, so the curves were read as straight lines"
)

Attempt = Iterator[list[Score]]  # the solids of one reading of the lines, a few at a time


class GraphProposer:
    """It takes a first look before the slower proposers, and goes on after them while it may beat the `leader`."""

    def __init__(self, ink: Ink, settings: Settings, progress: Progress, leader: Leader, brief: bool) -> None:
        self._leader, self._own = leader, list[Score]()
        self._effort = Effort(_BRIEF_EFFORT if brief else np.inf)
        self._turns = _turns(ink, settings, progress, self._effort)

    def first_look(self) -> Iterator[list[Score]]:
        """It lasts while the graph leads with a simple solid, which another view may make more regular."""
        turns = self.rest()
        yield from islice(turns, _FIRST_LOOK)
        while (
            (best := self._leader()) and best.simple and self._leads(best) and (found := next(turns, None)) is not None
        ):
            yield found

    def rest(self) -> Iterator[list[Score]]:
        while self._may_win() and (found := next(self._turns, None)) is not None:
            self._own += found
            yield found

    def _leads(self, best: Score) -> bool:
        return best.sound and best in self._own

    def _may_win(self) -> bool:
        """Not against another's solid that explains all the ink, or a plain one in a doodle. Any cuts its effort."""
        if not (best := self._leader()):
            return True
        if best.candidate.reading.closed:
            self._effort.limit(_ON_ITS_OWN if self._leads(best) else _ON_A_SOUND if best.sound else _ON_A_DOUBTFUL)
        plain = best.simple and best.candidate.prior.irregularity < NEARLY_SQUARE
        enough = best.complete or (plain and best.sound and best.ink.roughness > LOOSE)
        return not best.decisive and (self._leads(best) or not enough)


def _turns(ink: Ink, settings: Settings, progress: Progress, effort: Effort) -> Iterator[list[Score]]:
    """The solids of one reading of the lines after another, until one of them explains all the ink."""
    plainest = ink.plainest
    if is_tangle(plainest):
        return
    curved, any_found = has_curves(plainest), False
    for attempt in _attempts(ink, curved, settings, progress, effort):
        own: list[Score] = []
        for turn in attempt:
            own += (found := [_noting_curves(each) for each in turn] if curved else turn)
            yield found
        any_found |= bool(own)
        if effort.spent or any(each.complete for each in own):
            return
    if not any_found and (
        settings.kind == "skeleton" or (settings.kind == "auto" and settings.depth == "regularities")
    ):
        joined = joined_up(plainest)
        lifts = propose_skeletons(subset(joined, np.arange(len(joined.edges))), settings, progress)
        yield [Score(each.candidate, ink, settings) for each in lifts]


def _noting_curves(found: Score) -> Score:
    return replace(found, candidate=found.candidate.amended(notes=(*found.candidate.notes, _CURVES_AS_LINES)))


def _attempts(ink: Ink, curved: bool, settings: Settings, progress: Progress, whole: Effort) -> Iterator[Attempt]:
    """As a transparent solid and as an opaque one, whichever it looks like first; then as a sheet."""

    def transparent(drawing: Drawing, effort: Effort, allow_open: bool = False) -> Attempt:
        lifts = propose_solids(drawing, settings, progress, effort, allow_open)
        yield [Score(each.candidate, ink, settings) for each in _promising(lifts)]

    def opaque(drawing: Drawing, effort: Effort) -> Attempt:
        return propose_completions(drawing, ink, settings, progress, effort)

    solid, plainest = settings.kind in ("auto", "solid"), ink.plainest
    # Curves make many short lines, and seldom a solid, so they get little time.
    budget = _EFFORT // 8 if curved else _EFFORT
    ways: list[Iterator[Attempt]] = []
    if solid and settings.hidden in ("auto", "drawn"):
        ways.append(_by_roughness(ink.drawings(opaque=False), _closable, transparent, Effort(budget, whole)))
    if solid and settings.hidden != "drawn" and (not ways or not len(plainest.styles)):
        inferred = _by_roughness(ink.drawings(opaque=True), _opaque, opaque, Effort(budget, whole))
        ways.insert(0 if _looks_opaque(plainest) else 1, inferred)
    if settings.kind != "skeleton":
        sheets = islice(_open(plainest), 1 if curved else None)
        ways.append(transparent(each, Effort(budget // 4, whole), allow_open=True) for each in sheets)
    return chain(*ways)


def _promising(lifts: list[Lift]) -> list[Lift]:
    lifts = [each for each in lifts if each.candidate.reading.polygons]
    least = min((each.estimate for each in lifts), default=0.0)
    return [each for each in lifts if each.estimate < least + _WORTH_SCORING]


def _by_roughness(
    levels: Iterable[list[Drawing]],
    variants: Callable[[list[Drawing]], Iterator[Drawing]],
    propose: Callable[[Drawing, Effort], Attempt],
    effort: Effort,
) -> Iterator[Attempt]:
    for level, drawings in enumerate(_with_hand_errors(levels)):
        for drawing in islice(variants(drawings), _DRAWINGS_PER_LEVEL):
            effort.spend(len(drawing.points))
            yield propose(replace(drawing, penalty=drawing.penalty + _ROUGHER_PENALTY * level), effort)
            if effort.spent:
                return
        effort.spend(_READING_EFFORT * len(drawings[0].edges) if drawings else 0)
        if effort.spent:
            return


def is_tangle(drawing: Drawing) -> bool:
    """Lines that no surface has: too many at each junction, or construction lines and scribbles, which seldom meet."""
    degree = degrees(len(drawing.points), drawing.edges)
    degree, count = degree[degree > 0], len(drawing.edges)
    if degree.sum() > DENSEST_SURFACE * len(degree):
        return True
    if count < _FEW_EDGES or drawing.exact or (degree < 3).mean() < _TANGLED_SHARE:
        return False
    return len(crossings(drawing.points, drawing.edges)[0]) > (1.5 if count < 3 * _FEW_EDGES else 0.3) * count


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
        yield from (each for each in plain_readings(drawings[0]) if each.penalty < _ROUGHER_PENALTY / 2)
        every = (new for old in drawings for new in (*plain_readings(old), *amendments(old)))
        yield from sorted(every, key=lambda each: each.penalty)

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
