"""The search for the solid of several views: from the best starts, cut away whatever the lines ask for."""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import permutations

from ..effort import running_budget
from .bores import bores
from .cuts import Cutter
from .rails import with_rails
from .solid import Cut, PricedPart, Solid
from .starts import stacks, visual_hull
from .turning import with_round_pieces
from .vessels import as_vessel
from .view import Views

# A table by True and False has one value for an exact drawing and one for a drawing by hand.
_STACK_STARTS = 2  # so many of the cheapest stacks are starts, beside the hull
_TRIED_WITH_RAILS = 4  # so many of the cheapest solids are also tried with rails
_TRIED = {True: 24, False: 12}  # cuts that are made and compared in each round
_STALLS = {True: 3, False: 1}  # rounds in a row without a gain, which end the adding of cuts
_SUGGESTED = 200  # cuts from each view in each round, since many have failed before
_STILL_WORTH = 0.8  # the share of its gain that a cut must keep after better ones of the same round
_PERFECT = 0.03  # diameters of wrong line, below which no further cut is sought
_EFFORT = 9000  # steps of the budget, for one search
_FOR_RIVALS = 1500  # steps of the budget, for finding other solids that fit as well as a perfect one


class Search:
    """The search under one convention. It draws on the running budget."""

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
        """The best solid and its rivals, in no order."""
        self._until = running_budget().amount - _EFFORT
        hulls = list(dict.fromkeys([self.hull, with_round_pieces(self.hull)]))
        starts = sorted([*hulls, *sorted(stacks(self.views), key=_cost)[:_STACK_STARTS]], key=_cost)
        found: list[Solid] = []
        for start in starts:
            hopeless = start not in hulls and start.cost > 2 * starts[0].cost + 1
            if hopeless or (self.views.transparent and any(each.misfit < _PERFECT for each in found)):
                continue
            uncut = [start] if start in hulls else [start, *as_vessel(start)]
            found += uncut
            found += [self._add_cuts(self._add_through_cuts(each)) for each in uncut]
        best = min(found, key=_cost)
        if self.views.transparent or self.views.exact:
            found += self._retry_each_cut(best)
        found += self._depth_guesses(best)
        return [*found, *(frame for each in sorted(found, key=_cost)[:_TRIED_WITH_RAILS] for frame in with_rails(each))]

    def _add_through_cuts(self, solid: Solid) -> Solid:
        """The solid with cuts that go right through, each then made a recess if that is cheaper.

        These come first since, without hidden lines, one wide recess can mimic several holes. With hidden lines the
        solid stays as it is.
        """
        if self.views.transparent:
            return solid
        solid = self._add_cuts(solid, through=True)
        for cut in [each.cut for each in solid.pieces if each.cut]:
            solid = min([solid, *self._other_depths(solid, cut)], key=_cost)
        return solid

    def _add_cuts(self, solid: Solid, barred: tuple[int, ...] = (-1,), through: bool = False) -> Solid:
        """The solid with cuts added greedily while they pay. No cut that begins with `barred` is tried."""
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
            if solid is before:
                stalls += 1
            else:
                solid, stalls = _drop_needless_pieces(solid), 0
        return _drop_needless_pieces(solid)

    def _retry_each_cut(self, solid: Solid) -> Iterator[Solid]:
        """The solid, cut anew with each cut barred in turn. That mends a wrong cut, and finds equal rivals."""
        pending = _cuts_to_bar(solid)
        while pending and not self._spent:
            if solid.misfit < _PERFECT:
                self._until = max(self._until, running_budget().amount - _FOR_RIVALS)
            barred = pending.pop()
            rest = tuple(each for each in solid.pieces if not each.cut or each.cut[: len(barred)] != barred)
            other = self._add_cuts(Solid(self.views, rest), barred)
            yield other
            if other.cost < solid.cost:
                solid, pending = other, _cuts_to_bar(other)

    def _depth_guesses(self, solid: Solid) -> Iterator[Solid]:
        """The solid with each hole as a recess and each recess as a hole, unless hidden lines tell them apart."""
        if self.views.transparent:
            return
        for cut in [each.cut for each in solid.pieces if each.cut]:
            yield from self._other_depths(solid, cut)

    def _other_depths(self, solid: Solid, cut: Cut) -> Iterator[Solid]:
        """The solid with one of its cuts right through, and with it as a shallow recess."""
        cutter, rest = self._cutters[cut[0]], tuple(each for each in solid.pieces if each.cut != cut)
        last = len(cutter.levels) - 1
        for ends in ((0, last), (last - 1, last) if cutter.view.side > 0 else (0, 1)):
            if ends != cut[2:]:
                yield Solid(self.views, (*rest, *self._pieces((*cut[:2], *ends))))


def _cost(solid: Solid) -> float:
    return solid.cost


def _cuts_to_bar(solid: Solid) -> list[tuple[int, ...]]:
    """The axis and profile of each of a solid's cuts, and then the whole cuts."""
    cuts = list(dict.fromkeys(each.cut for each in solid.pieces if each.cut))
    return [*(cut[:2] for cut in cuts), *cuts]


def _drop_needless_pieces(solid: Solid) -> Solid:
    """The solid without the pieces that later ones have made needless."""
    for number in reversed(range(1, len(solid.pieces))):
        solid = min(solid, solid.without(number), key=_cost)
    return solid
