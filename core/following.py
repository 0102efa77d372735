"""Follow a drawing as it grows: a quick draft from what the last solve found, and no second solve of the same ink.

A draft depends on earlier strokes, so it is only ever shown. The full solve gives what a fresh one would.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from .api import solve_linework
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
from .sketch.search import conclude, first_offers, search_object


@dataclass(frozen=True, eq=False)
class Lead:
    """What was found for one object, in its own unit space."""

    space: UnitSpace
    best: Candidate | None
    layout: Layout | None  # of the best scene, even if another solid won
    outcome: Outcome
    key: bytes  # of the ink and the settings, if the result is that of a full solve


@dataclass(frozen=True, eq=False)
class Followed:
    result: Result
    leads: list[Lead]  # for the next call


def follow(
    linework: Linework,
    settings: Settings,
    leads: Sequence[Lead],
    draft: bool,
    progress: Progress | None = None,
    stage: Stage | None = None,
) -> Followed:
    found: list[Lead] = []

    def solve(ink: Ink, space: UnitSpace, settings: Settings, progress: Progress, to_beat: float) -> Outcome:
        key = ink.digest + repr((settings, to_beat)).encode()
        if known := next((each for each in leads if each.key == key), None):
            found.append(replace(known, space=space))
            return known.outcome
        scores = (
            _drafts(ink, space, leads, settings, progress) if draft else search_object(ink, settings, progress, to_beat)
        )
        best = leader_of(scores)
        # What makes other meshes may not go to another process.
        kept = replace(best.candidate, remesh=None, separate=None) if best else None
        assembled = leader_of([each for each in scores if each.candidate.layout])
        layout = assembled.candidate.layout if assembled else None
        found.append(Lead(space, kept, layout, conclude(scores, ink, settings), b"" if draft else key))
        return found[-1].outcome

    return Followed(solve_linework(linework, settings, progress, solve, stage), found)


def _drafts(ink: Ink, space: UnitSpace, leads: Sequence[Lead], settings: Settings, progress: Progress) -> list[Score]:
    """The last solids that lay here, as they were and grown further. If none will do, the proposers' first offers."""
    near = [each for each in leads if length(each.space.centre - space.centre) < space.size / 2]
    moves = [UnitSpace(space.enter(each.space.centre), each.space.size / space.size) for each in near]
    scores = [Score(_moved(lead.best, move), ink, settings) for lead, move in zip(near, moves) if lead.best]
    if (best := leader_of(scores)) and best.complete:
        return scores
    for lead, move in zip(near, moves):
        scores += propose_regrown(lead.layout.moved(move), ink, settings, progress) if lead.layout else []
    return scores if leader_of(scores) else first_offers(ink, settings, progress)


def _moved(candidate: Candidate, move: UnitSpace) -> Candidate:
    layout = candidate.layout.moved(move) if candidate.layout else None
    return replace(candidate, reading=reading_moved(candidate.reading, move), layout=layout, notes=())
