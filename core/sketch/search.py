"""The search for one object's solid: proposers take turns, the one score ranks what they hand in, and the best win."""

from dataclasses import replace

from ..errors import InputError
from ..findings import no_faces, tangled, unexplained
from ..graph.proposer import is_tangle
from ..ink.ink import Ink
from ..model import Progress, Result
from ..score.candidate import Score
from ..score.ranking import rank
from ..settings import Settings
from .finishing import FINE, finish
from .turns import Turns

_MOST_EDGES = 3000


def search_object(ink: Ink, settings: Settings, progress: Progress) -> list[Score]:
    """Every candidate that was tried for one object's ink, which lies in unit space."""
    return Turns(ink, _for_search(ink, settings), progress).until_settled()


def first_turns(ink: Ink, settings: Settings, progress: Progress) -> list[Score]:
    """The first offers of the two likeliest proposers, unless one is sound sooner."""
    return Turns(ink, _for_search(ink, settings), progress, bare=True).first(2)


def _for_search(ink: Ink, settings: Settings) -> Settings:
    if len(ink.plainest.edges) > _MOST_EDGES:
        raise InputError(f"one object has {len(ink.plainest.edges):,} lines, and the limit is {_MOST_EDGES:,}")
    return replace(settings, segments=max(settings.segments, FINE))


def conclude(scores: list[Score], ink: Ink, settings: Settings) -> Result:
    """The winners, or why there is none."""
    if ranked := rank(scores):
        return finish(ranked, ink, settings)
    if is_tangle(ink.plainest):
        return tangled(ink.plainest)
    closed = [each for each in scores if each.candidate.reading.closed and not each.faults]
    # Fewer lines than corners enclose nothing, and the advice is then to join them.
    if closed and len(ink.plainest.edges) >= len(ink.plainest.points):
        fit = min(closed, key=lambda each: each.cost).fit
        if fit.wrong < fit.drawn / 2:
            return unexplained(fit.undrawn.points, fit.stray.points)
    return no_faces(ink.plainest.points, ink.plainest.edges, list(ink.plainest.notes))
