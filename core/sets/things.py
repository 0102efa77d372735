"""Read a tangle of ink as one thing, or as several that hide each other. The score decides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from math import inf
from typing import Protocol

import numpy as np

from ..camera.outlook import Outlook
from ..effort import running_budget
from ..geometry.polylines import divided
from ..geometry.spaces import reading_moved
from ..geometry.vectors import UnitSpace
from ..ink.ink import Ink, Lines, Strokes
from ..ink.objects import in_fixed_order
from ..model import Floats, Reading
from ..score.ranking import Outcome
from .splits import Split, splits_of
from .stage import Body

_MOST_DEPTH = 7  # of splits within splits
_TRIED = 2  # splits of the same ink
_FEW_LINES = 14  # straight stretches, that are likely to be one solid
_MOSTLY = 0.6  # of the ink
_BESIDE = 0.015  # a distance from a solid's picture, in the unit space of all the ink

# Each is the logarithm of the odds of a split.
_UNLIKELY = -4.0  # which is not tried
_LIKELY = 0.5  # which is tried before the whole
_SURE = 2.5  # which needs no rival
_PART_ON_PAPER = 3.5

# Each is a cost.
_PLAIN = 0.45  # below which a solid that explains all the ink needs no rival
_PER_THING = 0.1
_PER_ODDS = 0.2
_UNREAD = 3.0  # the cost of ink that gives no solid


@dataclass(frozen=True, eq=False)
class Thing:
    ink: Ink
    space: UnitSpace  # from the ink's to the page
    outcome: Outcome | None  # in the ink's space. None if the budget ran out first
    overlaps: bool = False  # it was told apart from a thing that it touches on paper

    @property
    def best(self) -> Reading | None:
        return self.outcome.result.readings[0] if self.outcome and self.outcome.result.readings else None

    @property
    def cost(self) -> float:
        return min(self.outcome.cost, _UNREAD) if self.outcome else _UNREAD

    @property
    def sound(self) -> bool:
        return bool(self.outcome and self.outcome.sound)

    @property
    def complete(self) -> bool:
        return bool(self.outcome and self.outcome.complete)

    @cached_property
    def body(self) -> Body | None:
        """On the page."""
        return Body.of(reading_moved(self.best, self.space)) if self.best else None


class Solve(Protocol):
    def __call__(self, ink: Ink, space: UnitSpace, to_beat: float = inf) -> Thing:
        """With a cost `to_beat`, it gives up early where it cannot."""


@dataclass(frozen=True, eq=False)
class Reader:
    solve: Solve
    outlook: Outlook | None = None  # on the page
    bodies: Sequence[Body] = ()  # which may hide ink

    def things(self, ink: Ink, space: UnitSpace, depth: int = 0) -> list[Thing]:
        """Each comes before those that it hides or stands on."""
        ink = informed(ink, space, self.outlook, self.bodies)
        if not isinstance(ink, Strokes) or ink.constructed or depth > _MOST_DEPTH or running_budget().spent:
            return [self.solve(ink, space)]
        whole = self.solve(ink, space) if len(ink.segments) < _FEW_LINES else None
        if whole and whole.complete and whole.cost < _PLAIN:
            return [whole]
        best, least = list[Thing](), inf
        for odds, split in self._splits(ink)[:_TRIED]:
            if odds < _LIKELY and not best:
                whole = whole or self.solve(ink, space)
                if whole.sound and whole.cost < _PLAIN - _PER_ODDS * odds + _PER_THING:
                    break
            if odds >= _LIKELY:
                running_budget().widen()
            if not (several := self._sides(ink, space, split, depth)):
                continue
            if odds > _SURE and _read_share(several) > _MOSTLY:
                return several
            if (cost := _cost(several) + _PER_THING - _PER_ODDS * odds) < least:
                best, least = several, cost
            if _read_share(several) > _MOSTLY:
                break
        if not best:
            return [whole or self.solve(ink, space)]
        whole = whole or self.solve(ink, space, least if _read_share(best) > _MOSTLY else inf)
        return best if least < whole.cost or not whole.best else [whole]

    def _splits(self, ink: Strokes) -> list[tuple[float, Split]]:
        """With their log odds, the likeliest first. On paper, what stands on a thing is usually a part of it."""
        found = [(each.odds - _PART_ON_PAPER * (each.stacked and not self.outlook), each) for each in splits_of(ink)]
        return sorted((each for each in found if each[0] > _UNLIKELY), key=lambda each: -each[0])

    def _sides(self, ink: Strokes, space: UnitSpace, split: Split, depth: int) -> list[Thing] | None:
        """None if the side in front is no solid."""
        front = self.things(*_alone(ink, space, split.front), depth + 1)
        bodies = [each.body for each in front if each.body and each.best and each.best.closed]
        if not bodies:
            return None
        # The solids tell better than the junctions did which lines are beside them.
        beside = [_is_beside(bodies, space.leave(line), space.size) for _, line in split.front]
        if any(beside) and not all(beside) and not all(each.complete for each in front):
            trimmed = self.things(*_alone(ink, space, list(compress(split.front, np.logical_not(beside)))), depth + 1)
            front = min(front, trimmed, key=_cost)
            bodies = [each.body for each in front if each.body]
        rest = [*split.behind, *compress(split.front, beside)]
        behind = replace(self, bodies=(*self.bodies, *bodies)).things(*_alone(ink, space, rest), depth + 1)
        return [replace(each, overlaps=each.overlaps or not split.apart) for each in (*front, *behind)]


def informed(ink: Ink, space: UnitSpace, outlook: Outlook | None, bodies: Sequence[Body]) -> Ink:
    """With what is known of the page's camera, and of the meshes that may hide some of the ink."""
    if not isinstance(ink, Strokes) or not (outlook or bodies) or not len(ink.samples.points):
        return ink
    spots, frame = space.leave(ink.samples.points), space.leave(np.array([(-1.0, -1), (1, 1)]))
    covers = [space.enter(each.near(frame)[..., :2]) for each in bodies if each.cuts_off(spots)]
    outlook = outlook and outlook.entered(space)
    return replace(ink, outlook=outlook, cover=np.concatenate([ink.cover, *covers])) if outlook or covers else ink


def _is_beside(bodies: list[Body], line: Floats, size: float) -> bool:
    """True if much of a line (k, 2) is away from all the bodies, on a drawing of that size."""
    spots = divided(line, 8)
    return bool(np.any([each.comes_near(spots, _BESIDE * size) for each in bodies], axis=0).mean() < 1 / 2)


def _cost(things: list[Thing]) -> float:
    """To compare with that of one solid for all their ink. Their prices add up, but a fit is a mean over the ink."""
    sizes = np.array([each.space.size for each in things])
    fits = np.array([each.outcome.fit if each.outcome else 0 for each in things])
    prices = np.sqrt(sizes / sizes.max()) @ ([each.cost for each in things] - fits)
    return float(np.average(fits, weights=sizes) + prices)


def _read_share(things: list[Thing]) -> float:
    """Of their ink, that of those which are sound."""
    lengths = [each.ink.samples.lengths.sum() * each.space.size for each in things]
    return float(np.average([each.sound for each in things], weights=lengths))


def _alone(ink: Strokes, space: UnitSpace, lines: Lines) -> tuple[Strokes, UnitSpace]:
    """Some of the ink in its own unit space, and the way from there to the page."""
    own, inner = ink.only(lines), space_of([line for _, line in lines])
    strokes, order = in_fixed_order(list(map(inner.enter, own.strokes)))
    hidden, guides = [own.hidden[number] for number in order], list(map(inner.enter, own.guides))
    return Strokes(strokes, hidden, ink.sloppiness, guides), UnitSpace(space.leave(inner.centre), space.size * inner.size)


def space_of(strokes: list[Floats]) -> UnitSpace:
    """Round a few evenly spaced points of each stroke (n, 2), so that a densely sampled one does not pull the centre."""
    return UnitSpace.around(np.vstack([divided(each, 11) for each in strokes]))
