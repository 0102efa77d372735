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
from ..parts.proposers import chose_a_method
from ..score.candidate import Leader, Score
from ..score.prior import NEARLY_SQUARE
from ..settings import Settings
from ..tolerances import DENSEST_SURFACE, HAND_NOISE
from .lifts import Lift
from .opaque import propose_completions
from .stand_in import has_curves
from .transparent import propose_skeletons, propose_solids

_DRAWINGS_PER_LEVEL = 6  # readings of the junctions that are tried at each roughness
_FEW_EDGES = 30  # lines, below which crossings do not make a tangle
_MANY_EDGES = 40  # lines, from which a sketch of what shows is first read as parts
_TANGLED_SHARE = 0.28  # share of junctions with under three lines, from which crossings may make a tangle
_EFFORT = 1500  # for each of the transparent and the opaque reading
_BRIEF_EFFORT = 300  # in all, for a bare body or among guides
_ON_ITS_OWN = 1200  # effort that is left to better the graph's own sound solid
_ON_A_DOUBTFUL = 300  # effort that is left to replace a doubtful solid
_ON_A_SOUND = 100  # effort that is left to rival another proposer's sound solid
_FIRST_LOOK = 2  # turns before the slower proposers start
_READING_EFFORT = 4  # effort for each line, of reading the ink anew
_ROUGHER_PENALTY = 0.1  # cost of each level of roughness beyond the first
_WORTH_SCORING = 0.8  # cost by which a lift may trail the best estimate and still be scored
_CURVES_AS_LINES = Message(
    "warning", "curves-as-lines", "No round solid fits, so the curves were read as straight lines"
)

Attempt = Iterator[list[Score]]  # the solids of one reading of the lines, a few at a time


class GraphProposer:
    """Takes a first look before the slower proposers, and goes on after them while it may beat the `leader`."""

    def __init__(self, ink: Ink, settings: Settings, progress: Progress, leader: Leader, brief: bool) -> None:
        self._leader, self._own = leader, list[Score]()
        self._effort = Effort(_BRIEF_EFFORT if brief else np.inf)
        self._waits = not (brief or chose_a_method(settings)) and _is_an_assembly(ink, settings)
        self._turns = _turns(ink, settings, progress, self._effort)

    def first_look(self) -> Iterator[list[Score]]:
        """The first turns, and more while the graph leads with a simple solid that another view may better."""
        turns = iter(()) if self._waits else self.rest()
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
        """False if the leader is decisive, or is another proposer's and complete, or plain and rough or hatched.

        A closed leader also limits the effort that is left.
        """
        if not (best := self._leader()):
            return True
        if best.candidate.reading.closed:
            self._effort.limit(_ON_ITS_OWN if self._leads(best) else _ON_A_SOUND if best.sound else _ON_A_DOUBTFUL)
        plain = best.simple and best.candidate.prior.irregularity < NEARLY_SQUARE
        enough = best.complete or (plain and best.sound and (best.ink.roughness > LOOSE or best.hatched))
        return not best.decisive and (self._leads(best) or not enough)


def _is_an_assembly(ink: Ink, settings: Settings) -> bool:
    """True for a sketch of many lines without hidden ones, which parts nearly always read better, and sooner."""
    drawing = ink.plainest
    wants_parts = settings.kind in ("auto", "solid") and settings.hidden in ("auto", "infer")
    return (
        wants_parts
        and len(drawing.edges) > _MANY_EDGES
        and not (drawing.exact or len(drawing.styles))
        and _looks_opaque(drawing)
    )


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
    """Attempts to read the ink as a transparent solid and as an opaque one, the likelier first; then as a sheet."""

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
        ways.append(_by_roughness(ink.drawings(opaque=False), _closable_variants, transparent, Effort(budget, whole)))
    if solid and settings.hidden != "drawn" and (not ways or not len(plainest.styles)):
        inferred = _by_roughness(ink.drawings(opaque=True), _opaque_variants, opaque, Effort(budget, whole))
        ways.insert(0 if _looks_opaque(plainest) else 1, inferred)
    if settings.kind != "skeleton":
        sheets = islice(_sheet_variants(plainest), 1 if curved else None)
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
    """True if no surface has these lines: too many meet at each junction, or they cross and seldom meet."""
    degree = degrees(len(drawing.points), drawing.edges)
    degree, count = degree[degree > 0], len(drawing.edges)
    if degree.sum() > DENSEST_SURFACE * len(degree):
        return True
    if count < _FEW_EDGES or drawing.exact or (degree < 3).mean() < _TANGLED_SHARE:
        return False
    return len(crossings(drawing.points, drawing.edges)[0]) > (1.5 if count < 3 * _FEW_EDGES else 0.3) * count


def _looks_opaque(drawing: Drawing) -> bool:
    """True if open corners far outnumber crossings. Drawn as glass, an object has crossings and no open corner."""
    wanting = np.isin(degrees(len(drawing.points), drawing.edges), (1, 2)).sum()
    return bool(wanting > 2 * len(crossings(drawing.points, drawing.edges)[0]))


def _opaque_variants(drawings: list[Drawing]) -> Iterator[Drawing]:
    """The drawings with each end that rests on a line joined to it, as an edge that goes behind a face does."""
    return _distinct(each for drawing in drawings for each in opaque_readings(drawing))


def _distinct(drawings: Iterable[Drawing]) -> Iterator[Drawing]:
    """The drawings that have lines, less those with the same lines as an earlier one."""
    seen: set[bytes] = set()
    for each in drawings:
        key = np.sort(each.points[each.edges].sum(axis=1).round(3), axis=0).tobytes() + bytes(len(each.points))
        if len(each.edges) and key not in seen:
            seen.add(key)
            yield each


def _with_hand_errors(levels: Iterable[list[Drawing]]) -> Iterator[list[Drawing]]:
    """The levels, each exact one followed by a copy with a hand's noise: lines that meet may be placed by eye."""
    for drawings in levels:
        yield drawings
        if drawings and drawings[0].exact:
            yield [replace(drawings[0], noise=HAND_NOISE)]


def _closable_variants(drawings: list[Drawing]) -> Iterator[Drawing]:
    """The drawings and their amendments in which every junction could be a solid's corner, the likeliest first."""

    def in_order() -> Iterator[Drawing]:
        # Amending costs time, and the first drawing nearly always serves as it is.
        yield from (each for each in plain_readings(drawings[0]) if each.penalty < _ROUGHER_PENALTY / 2)
        every = (new for old in drawings for new in (*plain_readings(old), *amendments(old)))
        yield from sorted(every, key=lambda each: each.penalty)

    for each in _distinct(in_order() if drawings else ()):
        if degrees(len(each.points), each.edges).min() > 2:
            yield each


def _sheet_variants(drawing: Drawing) -> Iterator[Drawing]:
    """The drawing as a sheet or a shell: as exact as it claims to be, and then as placed by eye."""
    if len(drawing.edges) and len((plain := without_stray_marks(joined_up(drawing))).edges):
        yield from (drawings[0] for drawings in _with_hand_errors([[plain]]))
