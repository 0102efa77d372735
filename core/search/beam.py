"""Grow a scene by the parts that its unexplained ink suggests, and mend it by taking parts back."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..model import Progress
from ..moves.additions import Move, additions_to
from ..moves.edits import Polisher, loosened, removals_and_stretches, with_tube
from ..moves.suggestions import Suggester
from ..scene.fitting import fit_scene
from ..scene.part import Part
from ..scene.prior import lopsidedness
from ..scene.scene import LEAST_GAIN, Scene, cheapest
from .decoration import added_a_figure


class Strategy(NamedTuple):
    """How scenes are ranked while they grow, and how many are kept."""

    caution: float  # added to the price of undrawn lines
    per_covered: float  # the price of unexplained ink on a part's faces
    tried: int  # moves from one scene
    tracing: bool = True  # parts of traced section are tried. One can mimic several plain parts, and so block them
    symmetry: float = 0.0  # how much more a lopsided part counts
    width: int = 1  # of the beam


CAREFUL = Strategy(0.4, 0.5, 14, width=2)  # the usual strategy
HASTY = Strategy(-0.3, 0.0, 10)  # favours large parts, which are then cut
PLAIN = Strategy(1.5, 0.3, 8, tracing=False)  # favours plain parts that show whole
SYMMETRIC = Strategy(0.7, 0.3, 14, symmetry=2.0)  # favours parts that keep a mirror plane
_REPAIRING = CAREFUL._replace(width=1)  # grows a scene again after a part was taken back
_MENDING = Strategy(0.3, 0.1, 12)  # grows a finished scene further
REFINING_GAINS = 0.1  # what a fit may be hoped to take off a cost

_MOST_PER_COVERED = 0.3  # in a move's estimate, which cannot tell what hides a part
_PER_TRACED = 0.25  # added to a scene's rank for each free section
_FITTED = 2  # moves from one scene that are fitted
_SUSPECT_INK = 0.4  # how much ink on a face speaks against a part, where its own undrawn lines count 1
_MARGIN = 0.6  # how far behind the leader, in rank, a scene stays in the beam
_OPEN_MINDED = 2  # steps, for which every camera pose stays in the beam
_MOST_ESTIMATED_LOSS = 0.1  # of line, that a move may be estimated to lose and still be drawn
_MOST_LOSS = 0.03  # of misfit, that a move may add before it is fitted
_MOST_STEPS = 24  # of one growth
_SAME_INK = 0.15  # the length by which the ink that two rivals explain may differ
_STILL_NEW = 0.8  # the share of a move's ink that the leader must leave, to take that move as well
_REPAIRS = 2  # parts that are suspected in one round
_WORTH_REPAIRING = 0.03  # the length of undrawn line, with suspect ink, from which a part is taken back
_WORTH_EVENING = 0.25  # the price of lopsided parts from which they are taken back
_WORTH_POLISHING = 1.1  # times the cost of the scene that was taken apart


@dataclass(frozen=True)
class Beam:
    """A beam search over additions."""

    suggester: Suggester
    polisher: Polisher
    progress: Progress
    strategy: Strategy
    taboo: Part | None = None  # is not added again

    def rank(self, scene: Scene) -> float:
        """A scene's cost, plus what speaks against its parts being final. So parts in front tend to come first."""
        if not scene.valid:
            return np.inf
        strategy = self.strategy
        rank = scene.cost + strategy.caution * scene.undrawn + strategy.per_covered * scene.covered
        # A traced part fits its own cap whatever that is, so it must not win by that alone.
        rank += _PER_TRACED * sum(part.form.section.kind == "free" for part in scene.parts)
        return rank + strategy.symmetry * lopsidedness(scene.parts)[0].sum()

    def from_nothing(self, empty: list[Scene]) -> list[Scene]:
        return self.grown([child for each in empty for child in self.children(each)])

    def polished(self, scene: Scene) -> Scene:
        self.progress(0.7, "Refining parts")
        return self.polisher.polished(scene)

    def mended(self, scene: Scene, reserve: float = 0.0) -> Scene:
        """The scene grown, polished, loosened and repaired. A later step is only used when the earlier no longer pay.

        It ends once no more than a `reserve` of the effort is left.
        """
        effort = scene.evidence.effort
        step, steps = 0, (self._extend, self._regrow_lopsided, loosened, self._ruin_and_recreate)
        while step < len(steps) and not (effort.spent or effort.amount < reserve):
            before, scene = scene, steps[step](scene)
            step = 0 if scene.cost < before.cost - REFINING_GAINS else step + 1
            if step > 1 and scene.explains_the_ink:
                break
        return scene

    def _extend(self, scene: Scene) -> Scene:
        """The scene grown further, perhaps from a tube. Any other part that takes a tube's ink would block it."""
        beam = replace(self, strategy=_MENDING)
        starts = dict.fromkeys([scene, with_tube(scene)])
        return self.polished(min((beam.grown([each])[0] for each in starts), key=lambda each: each.cost))

    def _regrow_lopsided(self, scene: Scene) -> Scene:
        """The scene regrown without its lopsided parts, which often only mimic a symmetric picture, if that pays."""
        prices = lopsidedness(scene.parts)
        if prices.sum() < _WORTH_EVENING or len(scene.movable) < 2 or scene.parts[0].fixed:
            return scene
        lopsided = (prices[0] if prices[0].any() else prices[1]) > 0
        ruin = scene.with_parts(tuple(compress(scene.parts, ~lopsided)))
        if not ruin.valid:
            return scene
        return self._polish_if_better(scene, replace(self, strategy=SYMMETRIC).grown([ruin])[0])

    def _polish_if_better(self, scene: Scene, other: Scene) -> Scene:
        """The `other` scene, polished, if it then costs less than the first; or else the first."""
        if other.cost < _WORTH_POLISHING * scene.cost + REFINING_GAINS and not other.is_like(scene):
            other = self.polished(other)
        return other if other.cost < scene.cost - LEAST_GAIN else scene

    def _ruin_and_recreate(self, scene: Scene) -> Scene:
        """Ruin and recreate: take back a suspect part and what only made up for it, and grow again without it."""
        suspicions = scene.undrawn_by_part + _SUSPECT_INK * scene.unexplained_by_part
        for culprit in np.argsort(-suspicions.round(9), kind="stable")[:_REPAIRS].tolist():
            if suspicions[culprit] < _WORTH_REPAIRING or scene.evidence.effort.spent:
                break
            search = replace(self, strategy=_REPAIRING, taboo=scene.parts[culprit])
            ruins = [each for each in removals_and_stretches(scene, culprit, 6) if each.valid]
            ruins = [
                each
                for each in ruins
                if len(each.parts) < len(scene.parts) or each.undrawn_by_part[culprit] < suspicions[culprit] / 4
            ]
            for ruin in sorted(ruins, key=search.rank)[:1]:
                for number in reversed(ruin.movable):
                    ruin = min(ruin, ruin.with_part(number), key=search.rank)
                if (other := self._polish_if_better(scene, search.grown([ruin])[0])) is not scene:
                    return other
        return scene

    def grown(self, beam: list[Scene]) -> list[Scene]:
        """Scenes grown until no part pays, in order of cost. Once the effort is spent, only the leader grows."""
        ended: list[Scene] = []
        for step in range(_MOST_STEPS):
            self.progress(0.7, "Assembling parts")
            parents = self.pruned(beam, step < _OPEN_MINDED)[: 1 if self.suggester.evidence.effort.spent else None]
            # Once the ink is explained, only close rivals are worth growing.
            least = min((each.cost for each in ended + parents if each.explains_the_ink), default=np.inf)
            families = [self.children(each) if each.cost <= least + REFINING_GAINS else [] for each in parents]
            ended += [each for each, children in zip(parents, families) if not children]
            beam = [child for children in families for child in children]
        return cheapest(ended + beam)

    def pruned(self, beam: list[Scene], open_minded: bool) -> list[Scene]:
        """The best distinct scenes of a beam. Only the leader keeps a rival that explains the same ink."""
        kept: list[Scene] = []
        for each in sorted(beam, key=self.rank):
            if kept and self.rank(each) > self.rank(kept[0]) + _MARGIN * (1 + open_minded):
                break
            new_camera_pose = open_minded and not any(each.camera_pose.is_near(other.camera_pose) for other in kept)
            rivals = [other for other in kept if _explain_the_same(each, other)]
            fresh = rivals in ([], kept[:1]) and not any(map(each.is_like, kept))
            if new_camera_pose or (fresh and len(kept) < self.strategy.width):
                kept.append(each)
        return kept

    def _is_taboo(self, part: Part, scene: Scene) -> bool:
        """True if a part has about the picture of the taboo part."""
        if not self.taboo or part.cut != self.taboo.cut:
            return False
        ours, theirs = (scene.camera_pose.project(each.bounds)[:, :2] for each in (part, self.taboo))
        return bool(np.abs(ours - theirs).max() < 2 * scene.evidence.reach)

    def _options(self, scene: Scene, moves: list[Move]) -> dict[Scene, Move]:
        """The scenes that moves lead to, of those that fit the ink no worse. Most need then not be priced."""
        least = -_MOST_ESTIMATED_LOSS - max(self.strategy.caution, 0) / 2
        options = {move.applied(scene): move for move in moves if move.gain > least}
        if not scene.valid:
            return options
        return {each: move for each, move in options.items() if each.valid and each.misfit < scene.misfit + _MOST_LOSS}

    def children(self, scene: Scene) -> list[Scene]:
        """The best few scenes that one more move improves, fitted."""
        limit = scene.cost - LEAST_GAIN
        caution, per_covered, tried, tracing, *_ = self.strategy
        suggested = [each for each in self.suggester.at(scene.camera_pose) if tracing or not each.form.section.traced]
        moves = additions_to(scene, suggested, caution, min(per_covered, _MOST_PER_COVERED))
        moves = [each for each in moves if not self._is_taboo(each.part, scene)][:tried]
        options = self._options(scene, moves)
        best: list[Scene] = []
        for each in sorted(options, key=self.rank):
            if len(best) == _FITTED or each.cost >= limit + REFINING_GAINS or any(map(each.is_like, best)):
                continue
            if sum(_explain_the_same(each, other) for other in best) < 2:
                best.append(each)
        fitted = (fit_scene(each, 2, 1) for each in best)
        children = [each for each in fitted if each.cost < limit and not added_a_figure(each, scene)]
        if not (children and scene.parts):
            return children
        # Finding moves takes far longer than trying one, so the leader also takes those that paid elsewhere.
        leader = min(children, key=self.rank)
        for each in sorted(options, key=self.rank):
            gain = self.rank(scene) - self.rank(each)
            if (
                gain > REFINING_GAINS
                and options[each].replaced is None
                and _new_ink(each, leader) > _STILL_NEW * _new_ink(each, scene)
            ):
                other = options[each].applied(leader)
                if self.rank(other) < self.rank(leader) - gain / 2 and not added_a_figure(other, leader):
                    leader = fit_scene(other, 2, 1)
        return children if leader in children else [leader, *children]


def _new_ink(scene: Scene, before: Scene) -> float:
    """The length of ink that a scene explains and the one `before` does not."""
    return float((before.unexplained - scene.unexplained).clip(0) @ scene.evidence.samples.lengths)


def _explain_the_same(one: Scene, other: Scene) -> bool:
    return bool(np.abs(one.unexplained - other.unexplained) @ one.evidence.samples.lengths < _SAME_INK)
