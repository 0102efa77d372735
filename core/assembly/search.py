"""A beam search over assemblies: what one leaves unexplained suggests its next part.

Greedy searches come first, and often serve. Then comes a wider, cautious one, which takes the parts that show
whole before those that others hide. Last is a bold one, which may begin with a large part and mend it by cuts.
"""

from dataclasses import dataclass, replace
from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np

from ..effort import Effort
from ..model import Progress
from .decoration import added_a_figure
from .evidence import Evidence
from .fitting import refined
from .layout import Layout
from .moves import moves_from
from .polishing import polished, variants
from .state import LEAST_GAIN, Assembly
from .suggestions import suggest
from .vantages import vantages_of


class _Breadth(NamedTuple):
    caution: float  # added to the price of undrawn lines, in ranking
    width: int  # of the beam
    tried: int  # moves from one assembly
    refined: int  # and how many of those are fitted


_GREEDY, _CAUTIOUS, _BOLD = _Breadth(1.5, 1, 8, 2), _Breadth(1.5, 2, 10, 3), _Breadth(0.0, 3, 12, 3)
# Each pass with its vantages, and how far behind a rival solid the best so far may be for it to be worth making.
_PASSES = ((_GREEDY, slice(1), inf), (_GREEDY, slice(1, 4), 1.8), (_CAUTIOUS, slice(4), 0.8), (_BOLD, slice(4), 0.6))
_MARGIN = 0.6
_OPEN_MINDED = 2  # steps, for which every vantage stays in the beam
_REFINING_GAINS = 0.1
_MOST_LOSS = 0.1  # of line, that a move may be estimated to lose and still be tried
_MOST_STEPS = 10
_POLISHED, _REPAIRS, _RESULTS = 2, 2, 3
_WORTH_POLISHING = 0.2  # a misfit, as a share of the ink
_WORTH_REPAIRING = 0.03  # of undrawn line
_BRIEF = 0.8  # a cost. Blocks that explain the ink for more may be a roundabout way to build something simple
_SAME_INK = 0.15


def find_assemblies(
    evidence: Evidence, projection: str, progress: Progress, effort: Effort, to_beat: float
) -> list[Assembly]:
    """The best few, in order. A rival solid costs `to_beat`. Once the effort is spent, only the leader is grown."""
    progress(0.6, "Finding parts")
    vantages, half = vantages_of(evidence, projection), effort.amount / 2
    start = cache(lambda row: Assembly((), vantages[row], evidence, suggest(vantages[row], evidence)))
    found: list[Assembly] = []
    for breadth, rows, hope in _PASSES:
        if found and found[0].cost > to_beat + hope:
            break
        beam = _Beam(breadth, effort, progress)
        firsts = [child for row in range(len(vantages))[rows] for child in beam.children(start(row))]
        found = _by_cost(found + _improved(_by_cost(beam.grown(firsts)), found, beam))
        explained = found and found[0].explains_the_ink and (breadth is not _GREEDY or _is_brief(found[0]))
        if explained or effort.amount < half:
            break
    return [each for number, each in enumerate(found) if not any(map(each.is_like, found[:number]))][:_RESULTS]


def _is_brief(assembly: Assembly) -> bool:
    return assembly.cost < _BRIEF or any(part.form.shape != "block" for part in assembly.parts)


def _improved(ended: list[Assembly], earlier: list[Assembly], beam: "_Beam") -> list[Assembly]:
    """The best of a pass, polished and repaired if they have a chance. Both lists are in order."""
    limit = min((each.cost for each in ended[:1] + earlier[:1]), default=0) + _MARGIN / 2
    best = ended[: min(beam.breadth.width, _POLISHED)]
    close = [each for each in best if each.cost < limit and each.misfit < _WORTH_POLISHING * each.evidence.length]
    mended = _by_cost([polished(each, beam.effort) for each in close])
    if mended and beam.breadth is not _GREEDY:
        mended += _repaired(mended[0], replace(beam, breadth=_GREEDY))
    return mended or best[:1]


def regrown(layout: Layout, evidence: Evidence, progress: Progress) -> list[Assembly]:
    """A greedy search that starts from the parts of an earlier state of the drawing."""
    start = refined(Assembly(layout.parts, layout.vantage, evidence, []), 2, 1)
    if not start.valid:
        return []
    start = replace(start, suggested=suggest(start.vantage, evidence))
    return _by_cost(_Beam(_GREEDY, Effort(0), progress).grown([start]))[:1]


def _by_cost(assemblies: list[Assembly]) -> list[Assembly]:
    return sorted(assemblies, key=lambda each: each.cost)


def _repaired(assembly: Assembly, beam: "_Beam") -> list[Assembly]:
    """Ruin and recreate: take back the part that most lacks ink and what only made up for it, and grow again."""
    culprit, worst = int(assembly.undrawn_by_part.argmax()), assembly.undrawn_by_part.max()
    if worst < _WORTH_REPAIRING or beam.effort.spent:
        return []
    ruins = [each for each in variants(assembly, culprit, 6) if each.valid]
    mended = [
        each for each in ruins if len(each.parts) < len(assembly.parts) or each.undrawn_by_part[culprit] < worst / 2
    ]
    regrown = []
    for ruin in _by_cost(mended)[:_REPAIRS]:
        for number in reversed(range(len(ruin.parts))):
            ruin = min(ruin, ruin.without(number), key=beam.rank)
        regrown += beam.grown([ruin])
    return [
        polished(each, beam.effort) for each in _by_cost(regrown)[:1] if each.cost < assembly.cost + _REFINING_GAINS
    ]


@dataclass(frozen=True)
class _Beam:
    breadth: _Breadth
    effort: Effort
    progress: Progress

    def rank(self, assembly: Assembly) -> float:
        return assembly.cost + self.breadth.caution * assembly.undrawn if assembly.valid else np.inf

    def grown(self, beam: list[Assembly]) -> list[Assembly]:
        """Those that no further part improves."""
        ended: list[Assembly] = []
        for step in range(_MOST_STEPS):
            self.progress(0.7, "Assembling parts")
            parents = self.pruned(beam, step < _OPEN_MINDED)[: 1 if self.effort.spent else None]
            # Once the ink is explained, only close rivals are worth growing.
            least = min((each.cost for each in ended + parents if each.explains_the_ink), default=np.inf)
            families = [self.children(each) if each.cost <= least + _REFINING_GAINS else [] for each in parents]
            ended += [each for each, children in zip(parents, families) if not children]
            beam = [child for children in families for child in children]
        return ended + beam

    def pruned(self, beam: list[Assembly], open_minded: bool) -> list[Assembly]:
        """Only the leader keeps a rival that explains the same ink."""
        kept: list[Assembly] = []
        for each in sorted(beam, key=self.rank):
            if kept and self.rank(each) > self.rank(kept[0]) + _MARGIN * (1 + open_minded):
                break
            new_vantage = open_minded and all(each.suggested is not other.suggested for other in kept)
            rivals = [other for other in kept if _explain_the_same(each, other)]
            fresh = rivals in ([], kept[:1]) and not any(map(each.is_like, kept))
            if new_vantage or (fresh and len(kept) < self.breadth.width):
                kept.append(each)
        return kept

    def children(self, assembly: Assembly) -> list[Assembly]:
        """Those with one more part that are better for it."""
        self.effort.spend(len(assembly.parts) + 1)
        limit = assembly.cost - LEAST_GAIN
        caution, _, tried, most = self.breadth
        moves = [each for each in moves_from(assembly, caution)[:tried] if each.gain > -_MOST_LOSS - caution / 2]
        best: list[Assembly] = []
        for each in sorted((move.applied(assembly) for move in moves), key=self.rank):
            if len(best) < most and each.cost < limit + _REFINING_GAINS and not any(map(each.is_like, best)):
                best += [each] * (sum(_explain_the_same(each, other) for other in best) < 2)
        fitted = (refined(each, 2, 1) for each in best)
        return [each for each in fitted if each.cost < limit and not added_a_figure(each, assembly)]


def _explain_the_same(one: Assembly, other: Assembly) -> bool:
    return bool(np.abs(one.unexplained - other.unexplained) @ one.evidence.samples.lengths < _SAME_INK)
