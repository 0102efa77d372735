"""Read a tangle of ink as one thing, or as several that hide each other. The score decides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from math import inf

import numpy as np

from ..camera.outlook import Outlook
from ..camera.upright import own_axes
from ..effort import running_budget
from ..geometry.polylines import divide_evenly
from ..geometry.vectors import UnitSpace
from ..ink.ink import Ink, Lines, Strokes
from ..ink.objects import in_fixed_order
from ..model import Floats
from .arranging import are_in_touch
from .splits import falls_apart, splits_of
from .stage import Body
from .things import Solve, Thing, space_of, with_outlook_and_cover

Flagged = list[tuple[bool, Floats]]  # polylines (k, 2), each with whether it is a hidden line

_MOST_PARTS = 3  # things that may yet be the parts of one. More need no rival
_MOST_FACES = 7  # of a simple solid. A box with a cylinder on it has eight
_TRIED = 2  # splits that are tried on the same ink
_FEW_LINES = 14  # straight stretches, below which ink is likely to be one solid
_MOSTLY = 0.6  # share of the ink that must be in sound things, for a split to count as read
_FLAT = 0.2  # thickness over width, below which a solid is a slab
_MOST_IN_FRONT = 0.75  # share of the strokes that may come off a drawing that was read as one object
_BESIDE = 0.03  # a distance from a solid's picture, as a share of its size

# Each is the logarithm of the odds of a split.
_UNLIKELY = -4.0  # which is not tried
_WORTH_ANOTHER = -1.0  # which is tried after a likelier one has failed
_LIKELY = 0.5  # which is tried before the whole
_SURE = 2.5  # which needs no rival
_CERTAIN = 5.0  # even if its things are not read well
_THING_IN_VIEW = 3.0  # added in the scene, where it stands on the other
_PART_ON_PAPER = 3.5  # taken off, where the thing in front is not on the floor

# Each is a cost.
_PLAIN = 0.45  # below which a solid that explains all the ink needs no rival
_PER_THING = 0.1  # for its own place and camera
_PER_THING_IN_VIEW = -0.2  # before a known camera, where a thing needs none of its own
_INTRICATE = 0.75  # above which a solid may stand for several
_FAR_CHEAPER = 1.1  # by which several things beat one solid even if their bounds meet, as in a room
_ONE_THING = 1.0  # below which what comes off a drawing is plainly a thing
_ROUGHLY_RIGHT = 1.4  # below which a solid's outline can be trusted
_HOPELESS = 2.5  # above which it is no solid that could hide another
_PER_ODDS = 0.2  # for each unit of a split's log odds


@dataclass(frozen=True, eq=False)
class _Parting:
    """A split, with its lines on the page."""

    front: Flagged
    behind: Flagged
    odds: float  # the logarithm of the odds that it runs between things
    apart: bool
    stacked: bool
    resting: bool


@dataclass(frozen=True, eq=False)
class Reader:
    """Takes the nearest thing off a drawing, and then reads the rest with that in front of it."""

    solve: Solve
    outlook: Outlook | None = None  # on the page
    bodies: Sequence[Body] = ()  # which may hide ink
    unstacks: bool = False  # what stands on a thing is another thing. On paper it is usually a part of it

    def things(self, ink: Ink, space: UnitSpace) -> list[Thing]:
        """The things in `with_outlook_and_cover` ink. Each comes before those that it hides or stands on."""
        if not isinstance(ink, Strokes) or ink.constructed or running_budget().spent:
            return [self.solve(ink, space)]
        # A drawing on paper is nearly always of one object, unless it has been found to show several.
        likely_one = not (self.outlook or self.bodies or falls_apart(ink))
        whole = self.solve(ink, space) if likely_one or len(ink.segments) < _FEW_LINES else None
        if whole and (_is_one_piece(whole) if likely_one else _is_simple(whole) and whole.cost < _PLAIN):
            return [whole]
        partings = self._partings(ink, space)[:_TRIED]
        if whole and likely_one:
            return self._reconsider(whole, ink, partings)
        for number, parting in enumerate(partings):
            if number and parting.odds < _WORTH_ANOTHER:
                break
            unstacked = bool(self.outlook and parting.resting)
            if parting.odds < _LIKELY and not unstacked:
                whole = whole or self.solve(ink, space)
                if whole.sound and whole.cost < _PLAIN + self._handicap(parting):
                    break
            if not (several := self._peel(ink, self._innermost(ink, parting))):
                continue
            if unstacked and all(each.complete for each in several):
                return several
            cost, read = cost_of(several) + self._handicap(parting), _sound_share(several) > _MOSTLY
            if not whole and (len(several) > _MOST_PARTS or parting.odds > (_SURE if read else _CERTAIN)):
                return several
            whole = whole or self.solve(ink, space, cost if read or parting.odds > _SURE else inf)
            if cost < whole.cost or not whole.best:
                return several
        return [whole or self.solve(ink, space)]

    def _reconsider(self, whole: Thing, ink: Strokes, partings: list[_Parting]) -> list[Thing]:
        """The things in a drawing that was read as one object: several only if a plain solid comes off it."""
        least = _SURE if whole.complete else _LIKELY if whole.sound else _WORTH_ANOTHER
        for parting in (self._innermost(ink, each) for each in partings if each.odds > least):
            if (parting.stacked and whole.complete) or len(parting.front) > _MOST_IN_FRONT * len(ink.strokes):
                continue
            if self.solve(*self._separate_ink(ink, parting.front)).cost > _ONE_THING:
                break
            if not (several := self._peel(ink, parting)):
                break
            saved = whole.cost - cost_of(several) - self._handicap(parting) if whole.best else inf
            if not whole.sound or parting.stacked or saved > _FAR_CHEAPER:
                if saved <= 0:
                    break
                return _doubted(several) if parting.stacked or are_in_touch(several) else several
            if (saved <= 0 and not all(each.complete for each in several)) or are_in_touch(several):
                break
            return several if saved > 0 else _doubted(several)
        return [whole]

    def _handicap(self, parting: _Parting) -> float:
        """The cost of having one more thing, and of parting them there."""
        return (_PER_THING_IN_VIEW if self.outlook else _PER_THING) - _PER_ODDS * min(parting.odds, _SURE)

    def _partings(self, ink: Strokes, space: UnitSpace) -> list[_Parting]:
        """The ink's splits that are worth a try, the likeliest first."""
        found = []
        for split in splits_of(ink):
            odds = split.odds - _PART_ON_PAPER * (split.raised and not self.unstacks)
            odds += _THING_IN_VIEW * bool(split.resting and self.outlook)
            if odds > _UNLIKELY:
                front, behind = (_on_the_page(side, ink, space) for side in (split.front, split.behind))
                # What is up in the air and stands on nothing may be a lamp's shade, whatever the odds.
                odds = min(odds, _SURE) if split.raised and not split.stacked else odds
                found.append(_Parting(front, behind, odds, split.apart, split.stacked, split.resting))
        # Of those that are sure, the one with the least in front is the likeliest to have one thing there.
        return sorted(found, key=lambda each: (len(each.front), -each.odds) if each.odds > _SURE else (inf, -each.odds))

    def _innermost(self, like: Strokes, parting: _Parting) -> _Parting:
        """The parting narrowed to one thing in front, where its front surely splits again."""
        ink, space = self._separate_ink(like, parting.front)
        for inner in self._partings(ink, space)[:1] if len(ink.strokes) > 2 else ():
            if inner.odds > _SURE:
                rest = replace(inner, behind=inner.behind + parting.behind, apart=inner.apart and parting.apart)
                return self._innermost(like, rest)
        return parting

    def _peel(self, like: Strokes, parting: _Parting) -> list[Thing] | None:
        """The things in front of a parting, and then those behind it. None if what is in front is no solid."""
        if parting.odds >= _LIKELY:
            running_budget().widen()
        lines, behind = parting.front, parting.behind
        front = [thing := self.solve(*self._separate_ink(like, lines))]
        if not thing.complete and thing.body and thing.cost < _ROUGHLY_RIGHT:
            # The solid tells better than the junctions did which lines are beside it.
            beside = np.array([_is_beside(thing.body, line, _BESIDE * thing.space.size) for _, line in lines])
            if 0 < beside.mean() < 1 / 2:
                lines, behind = list(compress(lines, ~beside)), behind + list(compress(lines, beside))
                front = [min(thing, self.solve(*self._separate_ink(like, lines)), key=lambda each: each.cost)]
        intricate = not _is_simple(front[0]) if self.outlook else front[0].cost > _INTRICATE
        if intricate and parting.odds >= _LIKELY:
            front = self.things(*self._separate_ink(like, lines))
        if not (bodies := [each.body for each in front if each.body and each.cost < _HOPELESS]):
            return None
        if parting.stacked and all(map(_is_slab, front)):
            return None
        rest = replace(self, bodies=(*self.bodies, *bodies), unstacks=self.unstacks or parting.stacked)
        found = front + rest.things(*rest._separate_ink(like, behind))
        return [replace(each, overlaps=each.overlaps or not parting.apart) for each in found]

    def _separate_ink(self, like: Strokes, lines: Flagged) -> tuple[Strokes, UnitSpace]:
        """Some lines of the page as ink in their own unit space, and the way back from there."""
        space = space_of([line for _, line in lines])
        strokes, order = in_fixed_order([space.enter(line) for _, line in lines])
        ink = Strokes(strokes, [lines[number][0] for number in order], like.sloppiness)
        return with_outlook_and_cover(ink, space, self.outlook, self.bodies), space


def _doubted(things: list[Thing]) -> list[Thing]:
    return [replace(things[0], may_be_a_part=True), *things[1:]]


def _is_one_piece(whole: Thing) -> bool:
    """True if the solid is simple, or sound and symmetric. Things that only hide each other seldom make such a one."""
    return _is_simple(whole) or bool(whole.outcome and whole.outcome.sound and whole.outcome.symmetric)


def _is_simple(thing: Thing) -> bool:
    """True if a solid with no more faces than one part may have explains all the ink."""
    return bool(thing.best and thing.complete and len(thing.best.faces) <= _MOST_FACES)


def _is_slab(thing: Thing) -> bool:
    """True for a thin slab or no solid. On a face, that is likelier a drawn figure or the rim of a hole."""
    if not (reading := thing.best):
        return True
    sizes = np.ptp(reading.vertices @ own_axes(reading, reading.up if len(reading.up) else np.eye(3)[1]).T, axis=0)
    return bool(sizes.min() < _FLAT * sizes.max())


def _on_the_page(lines: Lines, ink: Strokes, space: UnitSpace) -> Flagged:
    return [(number is not None and ink.hidden[number], space.leave(line)) for number, line in lines]


def _is_beside(body: Body, line: Floats, reach: float) -> bool:
    """True if much of a line (k, 2) is beyond that reach of a body's picture."""
    return bool(body.comes_near(divide_evenly(line, 8), reach).mean() < 2 / 3)


def cost_of(things: list[Thing]) -> float:
    """The cost of several things, to compare with one solid's. Prices add up, but a fit is a mean over the ink."""
    sizes = np.array([each.space.size for each in things])
    fits = np.array([each.outcome.fit if each.outcome else 0 for each in things])
    prices = np.sqrt(sizes / sizes.max()) @ ([each.cost for each in things] - fits)
    return float(np.average(fits, weights=sizes) + prices)


def _sound_share(things: list[Thing]) -> float:
    """The share of the things' ink that belongs to sound ones."""
    lengths = [each.ink.samples.lengths.sum() * each.space.size for each in things]
    return float(np.average([each.sound for each in things], weights=lengths))
