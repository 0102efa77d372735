"""Read a tangle of ink as one thing, or as several that hide each other. The score decides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from math import inf
from typing import Protocol, TypeVar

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
from .splits import splits_of
from .stage import Body

AnyInk = TypeVar("AnyInk", bound=Ink)
Flagged = list[tuple[bool, Floats]]  # polylines (k, 2), each with whether it is a hidden line

_MOST_PARTS = 3  # things, that may yet be the parts of one
_TRIED = 2  # splits of the same ink
_FEW_LINES = 14  # straight stretches, that are likely to be one solid
_MOSTLY = 0.6  # of the ink
_BESIDE = 0.03  # a distance from a solid's picture, as a share of its size

# Each is the logarithm of the odds of a split.
_UNLIKELY = -4.0  # which is not tried
_WORTH_ANOTHER = -1.0  # which is tried after a likelier one has failed
_LIKELY = 0.5  # which is tried before the whole
_SURE = 2.5  # which needs no rival
_CERTAIN = 5.0  # even if its things are not read well
_PART_ON_PAPER = 3.5

# Each is a cost.
_PLAIN = 0.45  # below which a solid that explains all the ink needs no rival
_PER_THING = 0.1
_PER_THING_IN_VIEW = -0.2  # before a known camera, where a thing needs none of its own
_INTRICATE = 0.75  # above which a solid may stand for several
_HOPELESS = 2.5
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
class _Parting:
    """A split, with its lines on the page."""

    front: Flagged
    behind: Flagged
    odds: float  # their logarithm
    apart: bool
    stacked: bool


@dataclass(frozen=True, eq=False)
class Reader:
    """Takes the nearest thing off a drawing, and then reads the rest with that in front of it."""

    solve: Solve
    outlook: Outlook | None = None  # on the page
    bodies: Sequence[Body] = ()  # which may hide ink
    unstacks: bool = False  # what stands on a thing is another thing. On paper it is usually a part of it

    def things(self, ink: Ink, space: UnitSpace) -> list[Thing]:
        """Each comes before those that it hides or stands on. The ink must be `informed`."""
        if not isinstance(ink, Strokes) or ink.constructed or running_budget().spent:
            return [self.solve(ink, space)]
        whole = self.solve(ink, space) if len(ink.segments) < _FEW_LINES else None
        if whole and whole.complete and whole.cost < _PLAIN:
            return [whole]
        for number, parting in enumerate(self._partings(ink, space)[:_TRIED]):
            if number and parting.odds < _WORTH_ANOTHER:
                break
            handicap = (_PER_THING_IN_VIEW if self.outlook else _PER_THING) - _PER_ODDS * parting.odds
            if parting.odds < _LIKELY:
                # Many a single object has such a split, and is sooner read whole.
                whole = whole or self.solve(ink, space)
                if whole.sound and whole.cost < _PLAIN + handicap:
                    break
            if not (several := self._peeled(ink, self._innermost(ink, parting))):
                continue
            read = _read_share(several) > _MOSTLY
            if not whole and (len(several) > _MOST_PARTS or parting.odds > (_SURE if read else _CERTAIN)):
                return several
            whole = whole or self.solve(ink, space, _cost(several) + handicap if read or parting.odds > _SURE else inf)
            if _cost(several) + handicap < whole.cost or not whole.best:
                return several
        return [whole or self.solve(ink, space)]

    def _partings(self, ink: Strokes, space: UnitSpace) -> list[_Parting]:
        """Those that are worth a try, the likeliest first."""
        found = []
        for split in splits_of(ink):
            odds = split.odds - _PART_ON_PAPER * (split.raised and not self.unstacks)
            if odds > _UNLIKELY:
                front, behind = (_on_the_page(side, ink, space) for side in (split.front, split.behind))
                # What is up in the air and stands on nothing may be a lamp's shade, whatever the odds.
                odds = min(odds, _SURE) if split.raised and not split.stacked else odds
                found.append(_Parting(front, behind, odds, split.apart, split.stacked))
        # Of those that are sure, the one with the least in front is the likeliest to have one thing there.
        return sorted(found, key=lambda each: (len(each.front), -each.odds) if each.odds > _SURE else (inf, -each.odds))

    def _innermost(self, like: Strokes, parting: _Parting) -> _Parting:
        """With one thing in front, where several are likely to be."""
        ink, space = self._alone(like, parting.front)
        for inner in self._partings(ink, space)[:1] if len(ink.strokes) > 2 else ():
            if inner.odds > _SURE:
                rest = replace(inner, behind=inner.behind + parting.behind, apart=inner.apart and parting.apart)
                return self._innermost(like, rest)
        return parting

    def _peeled(self, like: Strokes, parting: _Parting) -> list[Thing] | None:
        """None if what is in front is no solid."""
        if parting.odds >= _LIKELY:
            running_budget().widen()
        lines, behind = parting.front, parting.behind
        front = [thing := self.solve(*self._alone(like, lines))]
        if not thing.complete and thing.body:
            # The solid tells better than the junctions did which lines are beside it.
            beside = np.array([_is_beside(thing.body, line, _BESIDE * thing.space.size) for _, line in lines])
            if 0 < beside.mean() < 1 / 2:
                lines, behind = list(compress(lines, ~beside)), behind + list(compress(lines, beside))
                front = [min(thing, self.solve(*self._alone(like, lines)), key=lambda each: each.cost)]
        if front[0].cost > _INTRICATE and parting.odds >= _LIKELY:
            front = self.things(*self._alone(like, lines))
        if not (bodies := [each.body for each in front if each.body and each.cost < _HOPELESS]):
            return None
        rest = replace(self, bodies=(*self.bodies, *bodies), unstacks=self.unstacks or parting.stacked)
        found = front + rest.things(*rest._alone(like, behind))
        return [replace(each, overlaps=each.overlaps or not parting.apart) for each in found]

    def _alone(self, like: Strokes, lines: Flagged) -> tuple[Strokes, UnitSpace]:
        """Some lines of the page as ink in their own unit space, and the way back from there."""
        space = space_of([line for _, line in lines])
        strokes, order = in_fixed_order([space.enter(line) for _, line in lines])
        ink = Strokes(strokes, [lines[number][0] for number in order], like.sloppiness)
        return informed(ink, space, self.outlook, self.bodies), space


def informed(ink: AnyInk, space: UnitSpace, outlook: Outlook | None, bodies: Sequence[Body]) -> AnyInk:
    """With what is known of the page's camera, and of the meshes that may hide some of the ink."""
    if not isinstance(ink, Strokes) or not (outlook or bodies) or not len(ink.samples.points):
        return ink
    spots, frame = space.leave(ink.samples.points), space.leave(np.array([(-1.0, -1), (1, 1)]))
    covers = [space.enter(each.near(frame)[..., :2]) for each in bodies if each.cuts_off(spots)]
    outlook = outlook and outlook.entered(space)
    return replace(ink, outlook=outlook, cover=np.concatenate([ink.cover, *covers])) if outlook or covers else ink


def _on_the_page(lines: Lines, ink: Strokes, space: UnitSpace) -> Flagged:
    return [(number is not None and ink.hidden[number], space.leave(line)) for number, line in lines]


def _is_beside(body: Body, line: Floats, reach: float) -> bool:
    """True if much of a line (k, 2) is beyond that reach of a body's picture."""
    return bool(body.comes_near(divided(line, 8), reach).mean() < 2 / 3)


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


def space_of(strokes: list[Floats]) -> UnitSpace:
    """Round a few evenly spaced points of each stroke (n, 2), so that a densely sampled one does not pull the centre."""
    return UnitSpace.around(np.vstack([divided(each, 11) for each in strokes]))
