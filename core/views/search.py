"""The search for the solid of several views: from the best starts, cut away whatever the lines ask for."""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import permutations

from ..effort import running_budget
from .bores import bores
from .cuts import Cutter
from .rails import framed
from .solid import Cut, PricedPart, Solid
from .starts import stacks, visual_hull
from .turning import turned
from .vessels import hollowed
from .view import Views

_GROWN = 2  # stacks
_FRAMED = 4  # solids, that are also tried with rails
_TRIED = {True: 24, False: 12}  # cuts in each round, in an exact drawing and by hand
_STALLS = {True: 3, False: 1}  # rounds in a row without a gain, which end it
_SUGGESTED = 200  # by each view in each round, since many have failed before
_STILL_WORTH = 0.8  # the share of its gain that a cut must keep after better ones of the same round
_PERFECT = 0.03  # a misfit
_EFFORT = 9000  # steps of the budget
_FOR_RIVALS = 1500  # likewise, of looking for other solids that fit as well as a perfect one


class Search:
    def __init__(self, views: Views) -> None:
        self.views, self.hull = views, visual_hull(views)
        self._cutters = {view.axis: Cutter(views, view) for view in views.each}
        self._pieces = cache(lambda cut: self._cutters[cut[0]].pieces(*cut[1:]))
        self._until = 0.0  # what is left of the budget when it must stop

    @property
    def _spent(self) -> bool:
        return running_budget().amount < self._until or running_budget().spent

    @cached_property
    def _bores(self) -> list[PricedPart]:
        pairs = permutations(self._cutters.values(), 2) if self.views.transparent else ()
        return [piece for end, side in pairs for piece in bores(end.view, side)]

    def solids(self) -> list[Solid]:
        """The best, and its rivals, in no order."""
        self._until = running_budget().amount - _EFFORT
        hulls = list(dict.fromkeys([self.hull, turned(self.hull)]))
        starts = sorted([*hulls, *sorted(stacks(self.views), key=_cost)[:_GROWN]], key=_cost)
        found: list[Solid] = []
        for start in starts:
            hopeless = start not in hulls and start.cost > 2 * starts[0].cost + 1
            if not (hopeless or (self.views.transparent and any(each.misfit < _PERFECT for each in found))):
                hollow = hollowed(start) if start not in hulls else []
                found += [start, *hollow, *(self._grown(self._pierced(each)) for each in (start, *hollow))]
        best = min(found, key=_cost)
        found += self._regrown(best) if self.views.transparent or self.views.exact else ()
        found += self._guesses(best)
        return [*found, *(frame for each in sorted(found, key=_cost)[:_FRAMED] for frame in framed(each))]

    def _pierced(self, solid: Solid) -> Solid:
        """Without hidden lines, one wide recess can mimic several holes. So cuts go right through at first."""
        if self.views.transparent:
            return solid
        solid = self._grown(solid, through=True)
        for cut in [each.cut for each in solid.pieces if each.cut]:
            solid = min([solid, *self._other_depths(solid, cut)], key=_cost)
        return solid

    def _grown(self, solid: Solid, barred: tuple[int, ...] = (-1,), through: bool = False) -> Solid:
        """With cuts added while they pay, but for those whose name begins with the `barred` one."""
        failed, stalls = set[Cut](), 0
        while solid.misfit > _PERFECT and stalls < _STALLS[self.views.exact] and not self._spent:
            rated = sorted(
                each for cutter in self._cutters.values() for each in cutter.suggestions(solid, _SUGGESTED, through)
            )
            cuts = [cut for _, cut in rated if cut not in failed and cut[: len(barred)] != barred]
            offers = [self._pieces(cut) for cut in cuts[: _TRIED[self.views.exact]]] + [(each,) for each in self._bores]
            tried = sorted(((solid.with_pieces(*each), each) for each in offers if each), key=lambda each: each[0].cost)
            before = solid
            for alone, pieces in tried:
                if alone.cost >= before.cost:
                    failed.update(each.cut for each in pieces if each.cut)
                    continue
                other = alone if solid is before else solid.with_pieces(*pieces)
                if solid.cost - other.cost > _STILL_WORTH * (before.cost - alone.cost):
                    solid = other
            stalls = stalls + 1 if solid is before else 0
            solid = solid if stalls else _pruned(solid)
        return _pruned(solid)

    def _regrown(self, solid: Solid) -> Iterator[Solid]:
        """With each cut taken back and barred in turn. That mends a wrong one, and finds solids that fit as well."""
        pending = _barrings(solid)
        while pending and not self._spent:
            if solid.misfit < _PERFECT:
                self._until = max(self._until, running_budget().amount - _FOR_RIVALS)
            barred = pending.pop()
            rest = tuple(each for each in solid.pieces if not each.cut or each.cut[: len(barred)] != barred)
            yield (other := self._grown(Solid(self.views, rest), barred))
            if other.cost < solid.cost:
                solid, pending = other, _barrings(other)

    def _guesses(self, solid: Solid) -> Iterator[Solid]:
        """Without hidden lines, any hole may be a recess and any recess a hole."""
        for cut in [each.cut for each in solid.pieces if each.cut and not self.views.transparent]:
            yield from self._other_depths(solid, cut)

    def _other_depths(self, solid: Solid, cut: Cut) -> Iterator[Solid]:
        """With one cut right through, or as a shallow recess."""
        cutter, rest = self._cutters[cut[0]], tuple(each for each in solid.pieces if each.cut != cut)
        last = len(cutter.levels) - 1
        for ends in ((0, last), (last - 1, last) if cutter.view.side > 0 else (0, 1)):
            if ends != cut[2:]:
                yield Solid(self.views, (*rest, *self._pieces((*cut[:2], *ends))))


def _cost(solid: Solid) -> float:
    return solid.cost


def _barrings(solid: Solid) -> list[tuple[int, ...]]:
    """The profile of each cut, and last the cuts themselves."""
    cuts = list(dict.fromkeys(each.cut for each in solid.pieces if each.cut))
    return [*(cut[:2] for cut in cuts), *cuts]


def _pruned(solid: Solid) -> Solid:
    """Without the pieces that later ones have made needless."""
    for number in reversed(range(1, len(solid.pieces))):
        solid = min(solid, solid.without(number), key=_cost)
    return solid
