"""Follow a drawing as it grows: a quick draft from what the last solve found, and no second solve of the same ink.

A draft depends on earlier strokes, so it is only ever shown. The full solve gives what a fresh one would.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from .api import solve_linework
from .effort import budgeted, running_budget
from .geometry.spaces import reading_moved
from .geometry.vectors import UnitSpace, length
from .ink.ink import Ink
from .model import Linework, Progress, Result
from .scene.layout import Layout
from .score.candidate import Candidate, Score
from .score.ranking import Outcome, leader_of
from .search.proposer import propose_regrown
from .sets.stage import Stage
from .settings import Settings
from .sketch.job import Solver, Task
from .sketch.search import conclude, first_offers, search_object
from .workers import Crew, own_helpers, report_progress

# The share by which new ink must lower the last solid's misfit to count as one of its lines. A lower value gives more
# drafts, of which the full solve overturns more.
_CONFIRMING = 0.05
_LOOSEST_FIT = 1.0  # a cost. The full solve mostly overturns a solid that fits worse


@dataclass(frozen=True, eq=False)
class Lead:
    """What was found for one object, in its own unit space."""

    space: UnitSpace
    best: Candidate | None
    layout: Layout | None  # of the best scene, even if another solid won
    outcome: Outcome
    key: bytes  # of the ink and the settings. Empty for a draft, and for a search that the budget cut short
    steps: float  # that the search took from the budget


@dataclass(frozen=True, eq=False)
class Followed:
    result: Result
    leads: list[Lead]  # for the next call


class _NoDraftError(Exception):
    """Ends a draft that the full solve would probably overturn."""


def follow(
    linework: Linework,
    settings: Settings,
    leads: Sequence[Lead],
    draft: bool,
    progress: Progress | None = None,
    stage: Stage | None = None,
) -> Followed:
    """Solve a drawing, given the leads of an earlier state. A `draft` has no readings unless it is likely to hold."""
    follower = _Follower(list(leads), draft)
    try:
        return Followed(solve_linework(linework, settings, progress, follower, stage), follower.found)
    except _NoDraftError:
        return Followed(Result("failed", [], []), list(leads))
    finally:
        follower.crew.dismiss()


def solve_with_helpers(
    linework: Linework, settings: Settings, progress: Progress | None = None, stage: Stage | None = None
) -> Result:
    """What `solve_linework` gives. In a worker with helpers, the objects of a page are solved side by side."""
    return follow(linework, settings, [], False, progress, stage).result


class _Follower(Solver):
    """Takes an object's outcome from a lead if there is one: from an earlier solve, or from a helper."""

    def __init__(self, leads: list[Lead], draft: bool) -> None:
        self.leads, self.draft = leads, draft
        self.found: list[Lead] = []
        self.crew: Crew[list[Lead]] = Crew((), [])

    def turns(self, tasks: Sequence[Task]) -> Iterator[int]:
        self.crew.dismiss()
        works = [partial(_leads_of, task, list(self.leads)) for task in tasks]
        self.crew = Crew(() if self.draft else own_helpers(), works)
        for turn in range(len(tasks)):
            self.leads += self.crew.take(turn, running_budget().notify_caller) or []
            yield turn

    def solve(self, ink: Ink, space: UnitSpace, settings: Settings, progress: Progress, to_beat: float) -> Outcome:
        key, budget = ink.digest + repr((settings, to_beat)).encode(), running_budget()
        if known := next((each for each in self.leads if each.key == key and each.steps <= budget.amount), None):
            budget.spend(known.steps)  # so that the other objects get what a fresh solve would leave them
            self.found.append(replace(known, space=space))
            return known.outcome
        before = budget.amount
        if self.draft:
            scores = _draft_scores(ink, space, self.leads, settings, progress)
        else:
            scores = search_object(ink, settings, partial(self._tend_crew, progress), to_beat)
        outcome = conclude(scores, ink, settings)
        best = leader_of(scores)
        # The functions that make other meshes cannot be pickled for another process.
        kept = replace(best.candidate, remesh=None, separate=None) if best else None
        best_scene = leader_of([each for each in scores if each.candidate.layout])
        layout = best_scene.candidate.layout if best_scene else None
        key = b"" if self.draft or budget.spent else key
        self.found.append(Lead(space, kept, layout, outcome, key, before - budget.amount))
        return outcome

    def _tend_crew(self, progress: Progress, fraction: float, stage: str) -> None:
        self.crew.tend()
        progress(fraction, stage)


def _leads_of(task: Task, leads: list[Lead]) -> list[Lead]:
    """A helper's work: the leads of one cluster of strokes, solved under a budget of its own."""
    follower = _Follower(leads, draft=False)
    with budgeted(report_progress) as budget:
        task(follower, budget.report)
    return follower.found


def _draft_scores(
    ink: Ink, space: UnitSpace, leads: Sequence[Lead], settings: Settings, progress: Progress
) -> list[Score]:
    """The last solids that lay here, as they were and grown further, and the proposers' first offers.

    Raises `_NoDraftError` unless the best draft is `clear`, or fits fairly while the new ink bears out a last solid.
    """
    near = [each for each in leads if length(each.space.centre - space.centre) < space.size / 2]
    moves = [UnitSpace(space.enter(each.space.centre), each.space.size / space.size) for each in near]
    scores, is_confirmed = [], False
    for lead, move in zip(near, moves):
        if lead.best:
            scores.append(last := Score(_moved_candidate(lead.best, move), ink, settings))
            is_confirmed |= bool(last.plausible and last.fit.cost < (1 - _CONFIRMING) * lead.outcome.fit)
    if not ((best := leader_of(scores)) and best.complete):
        for lead, move in zip(near, moves):
            if lead.layout:
                scores += propose_regrown(lead.layout.moved(move), ink, settings, progress)
    best = leader_of(scores)
    if best and not ((is_confirmed and best.fit.cost < _LOOSEST_FIT) or best.clear):
        raise _NoDraftError
    # The last solid may only mimic a simpler one, which the new ink has just completed.
    scores += first_offers(ink, settings, progress)
    if best:
        return scores
    best = leader_of(scores)
    # Ink that is no solid, and was none before, leaves the drafts of the other objects standing.
    is_a_mark = best is None and not any(lead.best for lead in near)
    if not (is_a_mark or (best and best.clear)):
        raise _NoDraftError
    return scores


def _moved_candidate(candidate: Candidate, move: UnitSpace) -> Candidate:
    """The candidate in the unit space of the drawing as it has grown. `move` is where its own space lies in that."""
    layout = candidate.layout.moved(move) if candidate.layout else None
    return replace(candidate, reading=reading_moved(candidate.reading, move), layout=layout, notes=())
