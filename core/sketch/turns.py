"""Which proposer goes next, and when none that is left could do better than the leader."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from ..effort import Effort
from ..graph.curved import propose_by_stand_in
from ..graph.proposer import propose_from_graph
from ..graph.stand_in import has_curves
from ..ink.ink import Edges, Ink
from ..ink.lines import bending
from ..ink.roughness import LOOSE
from ..model import Progress
from ..parts.proposers import propose_features, propose_in_scaffold, propose_sweeps, propose_traced
from ..score.candidate import Score
from ..score.prior import NEARLY_SQUARE
from ..score.ranking import leader_of, rank
from ..search.proposer import propose_scenes
from ..settings import Settings
from ..tolerances import EXACT_NOISE

# The effort that the graph may still spend: to better its own solid, to replace a doubtful one, and to rival another's.
_ON_ITS_OWN, _ON_A_DOUBTFUL, _ON_A_SOUND = 1200, 300, 100
_SHORT_EFFORT = 300  # in all, for a bare body or among guides
_FIRST_LOOK = 2  # turns
_CURVED = 0.08  # of the ink
_SQUARE = 0.02  # an irregularity
_INTRICATE = 12  # faces, beyond which no single part is a rival

Proposer = Iterator[list[Score]]  # hands in its candidates a turn at a time


class Turns:
    """`bare` ink is taken for one body, without round holes, pins or further parts."""

    def __init__(self, ink: Ink, settings: Settings, progress: Progress, bare: bool = False) -> None:
        self.ink, self.settings, self.progress, self.bare = ink, settings, progress, bare
        self.scores: list[Score] = []
        self.lifted: list[Score] = []  # those of the graph
        self.effort = Effort(_SHORT_EFFORT if bare or ink.scaffold else inf)
        self.graph = propose_from_graph(ink, settings, progress, self.effort)

    def leader(self) -> Score | None:
        return leader_of(self.scores)

    def first(self, count: int) -> list[Score]:
        for proposer in self._in_order()[:count]:
            self.scores += next(proposer, [])
            if (best := self.leader()) and best.sound:
                break
        return self.scores

    def until_settled(self) -> list[Score]:
        """Each proposer has one turn. The graph takes a first look in its own, and goes on at the end."""
        if not (proposers := self._in_order()):
            return []
        scenes = self._scenes()
        for proposer in (*proposers, scenes):
            if proposer is self.graph:
                self._first_look()
            else:
                self._take(next(proposer, []))
            if self._settled():
                break
        while self._lift():
            pass
        # However well one piece fits the lines, parts may give it a likelier back.
        return self.scores + next(scenes, [])

    def _first_look(self) -> None:
        """It goes on while the graph leads with a simple solid, which another view may make more regular."""
        for _ in range(_FIRST_LOOK):
            self._lift()
        while (best := self.leader()) and best.simple and self._graph_leads(best) and self._lift():
            pass

    def _lift(self) -> bool:
        """One turn of the graph, unless it has none left or none is called for."""
        best = self.leader()
        if self._settled() or (best and _spares_the_graph(best) and not self._graph_leads(best)):
            return False
        if (found := next(self.graph, None)) is None:
            return False
        self.lifted += found
        self._take(found)
        return True

    def _take(self, found: list[Score]) -> None:
        self.scores += found
        if (best := self.leader()) and best.candidate.reading.closed:
            self.effort.limit(_ON_ITS_OWN if self._graph_leads(best) else _ON_A_SOUND if best.sound else _ON_A_DOUBTFUL)

    def _graph_leads(self, best: Score) -> bool:
        return best.sound and best in self.lifted

    def _settled(self) -> bool:
        return bool((best := self.leader()) and _settles(best))

    def _in_order(self) -> list[Proposer]:
        """Those that are likeliest to settle the matter come first."""
        ink, settings, progress = self.ink, self.settings, self.progress
        if not len(ink.plainest.edges):
            return []
        if settings.kind not in ("auto", "solid"):
            return [self.graph]
        if ink.scaffold:
            return [propose_in_scaffold(ink, settings, progress), self.graph]
        sweeps = propose_sweeps(ink, settings, progress, self.leader)
        rounds = [propose_traced(ink, settings, progress)]
        rounds += [] if self.bare else [propose_features(ink, settings, progress, self._bodies)]
        stand_in = [propose_by_stand_in(ink, settings, progress)] if isinstance(ink, Edges) else []
        lengths = ink.samples.lengths
        curved = has_curves(ink.plainest) or lengths @ bending(ink.samples) > _CURVED * lengths.sum()
        if curved or ink.roughness > LOOSE:
            return [*stand_in, *rounds, sweeps, self.graph]
        return [*stand_in, self.graph, *rounds, sweeps]

    def _scenes(self) -> Proposer:
        if self.settings.kind in ("auto", "solid") and not (self.bare or self.ink.scaffold):
            yield from propose_scenes(self.ink, self.settings, self.progress, self.leader)

    def _bodies(self, rest: Ink) -> list[Score]:
        turns = Turns(rest, replace(self.settings, kind="solid"), self.progress, bare=True)
        return rank(turns.until_settled() if isinstance(rest, Edges) else turns.first(2))


def _spares_the_graph(best: Score) -> bool:
    """It explains all the ink, or it is a plain solid in a doodle, whose junctions tell nothing more."""
    plain = best.simple and best.candidate.prior.irregularity < NEARLY_SQUARE
    return best.complete or (plain and best.sound and best.ink.roughness > LOOSE)


def _settles(best: Score) -> bool:
    """Whether no proposer that is still to come could do better. A single part may rival a simple, irregular solid."""
    candidate = best.candidate
    intricate = len(candidate.reading.faces) > _INTRICATE
    if best.clear:
        exact = candidate.noise <= EXACT_NOISE and best.fit.transparent
        return intricate or exact or candidate.prior.irregularity < _SQUARE
    # A round wall that leans may be an upright one in another view.
    upright = candidate.prior.regular or all(face.surface == "plane" for face in candidate.reading.faces)
    return intricate and upright and best.complete and best.fit.transparent and "faces" in candidate.heeded
