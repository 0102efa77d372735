"""The search for one object's solid: each proposer hands in candidates, and the one score ranks them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import InputError
from ..findings import no_faces, tangled, unexplained
from ..graph.curved import propose_by_stand_in
from ..graph.facets import inflated_facets
from ..graph.proposer import GraphProposer, is_tangle
from ..graph.stand_in import has_curves
from ..ink.amendments import joined_up
from ..ink.ink import Edges, Ink, Strokes
from ..ink.lines import bending
from ..ink.roughness import LOOSE
from ..model import Progress, Reading, Result
from ..parts.proposers import chose_a_method, propose_features, propose_in_scaffold, propose_lone_parts, propose_traced
from ..score.candidate import Leader, Score
from ..score.ranking import Outcome, leader_of, rank
from ..search.hint_score import judged_by_hints
from ..search.proposer import propose_scenes
from ..sets.standing import stance_of
from ..settings import Settings
from .finishing import FINE, finish

_MOST_EDGES = 3000  # lines in one object; more are refused
_STOOD = 3  # candidates of one proposer that are stood before a known camera
_WORTH_STANDING = 0.6  # cost by which a candidate may trail its proposer's best and still be stood
_CURVED = 0.08  # share of the ink that bends, above which fitted parts go before the graph

Proposer = Iterator[list[Score]]  # works only when it is asked for its next candidates


def search_object(
    ink: Ink, settings: Settings, progress: Progress, to_beat: float = np.inf, bare: bool = False
) -> list[Score]:
    """Every candidate that was tried for one object's ink, which lies in unit space.

    `bare` ink is taken for one body, without round holes, pins or further parts.
    Where the ink has been read as several things, whose cost is `to_beat`, only parts can make one object of it.
    """
    settings, scores = _search_settings(ink, settings), list[Score]()
    leader, judged = partial(leader_of, scores), partial(judged_by_hints, ink=ink)
    if to_beat < np.inf:
        return judged(propose_scenes(ink, settings, progress, leader, to_beat))
    graph = GraphProposer(ink, settings, progress, leader, bare or bool(ink.scaffold))
    if not (proposers := _one_piece_proposers(ink, settings, progress, leader, graph, bare)):
        return []
    for proposer in proposers:
        if (best := leader()) and best.decisive:
            continue
        for found in proposer:
            scores += judged(_stand_best(found))
    # However well one piece fits the lines, parts may give it a likelier back.
    if wanted := settings.kind in ("auto", "solid") and not (bare or ink.scaffold):
        scores += judged(propose_scenes(ink, settings, progress, leader))
    # The graph would take the ends of lines that run behind something for corners.
    if not ((ink.outlook or len(ink.cover)) and leader()):
        for found in graph.rest():
            scores += judged(_stand_best(found))
    if wanted and not ((best := leader()) and best.sound) and (rock := inflated_facets(joined_up(ink.plainest))):
        scores += judged(_stand_best([Score(rock, ink, settings)]))
    return scores


def first_offers(ink: Ink, settings: Settings, progress: Progress) -> list[Score]:
    """The first candidates of the two likeliest proposers, or of the first alone if one of those is sound."""
    settings, scores = _search_settings(ink, settings), list[Score]()
    leader = partial(leader_of, scores)
    graph = GraphProposer(ink, settings, progress, leader, brief=True)
    for proposer in _one_piece_proposers(ink, settings, progress, leader, graph, bare=True)[:2]:
        if not ((best := leader()) and best.sound):
            scores += _stand_best(next(proposer, []))
    return scores


def _stand_best(found: list[Score]) -> list[Score]:
    """The best few candidates stood before the ink's camera, if that is known; otherwise all, as they are."""
    if not (found and (outlook := found[0].ink.outlook)):
        return found
    ranked, stood = rank(found), []
    for each in (each for each in ranked[:_STOOD] if each.cost < ranked[0].cost + _WORTH_STANDING):
        candidate = each.candidate
        stand = stance_of(candidate.reading, each.ink, outlook).of
        remesh, separate = (
            make and partial(_remake_and_stand, make, stand) for make in (candidate.remesh, candidate.separate)
        )
        moved = candidate.amended(reading=stand(candidate.reading), remesh=remesh, separate=separate, reach=np.inf)
        stood.append(replace(each, candidate=moved))
    return stood


def _remake_and_stand(
    make: Callable[[int], Reading | None], stand: Callable[[Reading], Reading], segments: int
) -> Reading | None:
    reading = make(segments)
    return reading and stand(reading)


def _one_piece_proposers(
    ink: Ink, settings: Settings, progress: Progress, leader: Leader, graph: GraphProposer, bare: bool
) -> list[Proposer]:
    """The proposers of solids in one piece, the likeliest to be decisive first."""
    if not len(ink.plainest.edges):
        return []
    if settings.kind not in ("auto", "solid"):
        return [graph.first_look()]
    if ink.scaffold:
        return [propose_in_scaffold(ink, settings, progress), graph.first_look()]
    exact = [propose_by_stand_in(ink, settings, progress)] if isinstance(ink, Edges) else []
    fitted = [propose_traced(ink, settings, progress)]
    if not bare:
        fitted.append(propose_features(ink, settings, progress, partial(_bodies, settings, progress)))
    fitted.append(propose_lone_parts(ink, settings, progress, leader))
    lengths = ink.samples.lengths
    curved = has_curves(ink.plainest) or lengths @ bending(ink.samples) > _CURVED * lengths.sum()
    if (curved or ink.roughness > LOOSE) and not chose_a_method(settings):
        return [*exact, *fitted, graph.first_look()]
    return [*exact, graph.first_look(), *fitted]


def _bodies(settings: Settings, progress: Progress, ink: Ink) -> list[Score]:
    """The solids of ink from which round holes and pins were taken."""
    settings = replace(settings, kind="solid")
    ink = replace(ink, outlook=None, hints=()) if isinstance(ink, Strokes) else ink
    exact = isinstance(ink, Edges)
    return rank(search_object(ink, settings, progress, bare=True) if exact else first_offers(ink, settings, progress))


def _search_settings(ink: Ink, settings: Settings) -> Settings:
    if len(ink.plainest.edges) > _MOST_EDGES:
        raise InputError(f"one object has {len(ink.plainest.edges):,} lines, and the limit is {_MOST_EDGES:,}")
    return replace(settings, segments=max(settings.segments, FINE))


def conclude(scores: list[Score], ink: Ink, settings: Settings) -> Outcome:
    """The winners, or why there is none."""
    if not (ranked := rank(scores)):
        return Outcome(_failure(scores, ink))
    result, best = finish(ranked, ink, settings), ranked[0]
    if not result.readings:
        return Outcome(result)
    symmetric = best.candidate.prior.mirrors > 0
    return Outcome(result, best.cost, best.fit.cost, best.sound, best.complete, symmetric, best.ink.cover)


def _failure(scores: list[Score], ink: Ink) -> Result:
    if is_tangle(ink.plainest):
        return tangled(ink.plainest)
    closed = [each for each in scores if each.candidate.reading.closed and not each.faults]
    # Fewer lines than corners enclose nothing, and the advice is then to join them.
    if closed and len(ink.plainest.edges) >= len(ink.plainest.points):
        fit = min(closed, key=lambda each: each.cost).fit
        if fit.wrong < fit.drawn / 2:
            return unexplained(fit.undrawn.points, fit.stray.points)
    return no_faces(ink.plainest.points, ink.plainest.edges, list(ink.plainest.notes))
