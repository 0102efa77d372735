"""A thing is some of a page's ink, with what it was read as."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Protocol, TypeVar

import numpy as np

from ..camera.outlook import Outlook
from ..geometry.polylines import divide_evenly
from ..geometry.spaces import reading_moved
from ..geometry.vectors import UnitSpace
from ..ink.ink import Ink, Strokes
from ..ink.objects import in_fixed_order
from ..model import Floats, Linework, Reading
from ..score.ranking import Outcome
from .stage import Body

AnyInk = TypeVar("AnyInk", bound=Ink)

_UNREAD = 3.0  # the cost of ink that gives no solid


@dataclass(frozen=True, eq=False)
class Thing:
    ink: Ink
    space: UnitSpace  # from the ink's to the page
    outcome: Outcome | None  # in the ink's space. None if the budget ran out first
    overlaps: bool = False  # it was told apart from a thing that it touches on paper
    may_be_a_part: bool = False  # of that thing, for all that the lines show

    @property
    def best(self) -> Reading | None:
        return self.outcome.result.readings[0] if self.outcome and self.outcome.result.readings else None

    @property
    def is_flat(self) -> bool:
        """True if it was drawn square on, and so shows no camera."""
        return bool(self.best and self.best.square_on)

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
        """The best reading's mesh, in the page's coordinates."""
        return Body.of(reading_moved(self.best, self.space)) if self.best else None


class Solve(Protocol):
    def __call__(self, ink: Ink, space: UnitSpace, to_beat: float = inf) -> Thing:
        """Read ink as one thing, giving up early where that cannot cost less than `to_beat`."""


def with_outlook_and_cover(ink: AnyInk, space: UnitSpace, outlook: Outlook | None, bodies: Sequence[Body]) -> AnyInk:
    """The ink with what is known of the page's camera, and of the meshes that may hide some of it."""
    if not isinstance(ink, Strokes) or not (outlook or bodies) or not len(ink.samples.points):
        return ink
    spots, frame = space.leave(ink.samples.points), space.leave(np.array([(-1.0, -1), (1, 1)]))
    covers = [space.enter(each.near(frame)[..., :2]) for each in bodies if each.cuts_off(spots)]
    outlook = outlook and outlook.entered(space)
    return replace(ink, outlook=outlook, cover=np.concatenate([ink.cover, *covers])) if outlook or covers else ink


def ink_of(linework: Linework, space: UnitSpace, sloppiness: float) -> Strokes:
    """The linework as ink in a unit space, in an order that does not depend on the order of drawing."""
    strokes, order = in_fixed_order(list(map(space.enter, linework.strokes)))
    return Strokes(strokes, [linework.hidden[number] for number in order], sloppiness)


def space_of(strokes: list[Floats]) -> UnitSpace:
    """The unit space of strokes (n, 2), from evenly spaced points, so that a dense one does not pull the centre."""
    return UnitSpace.around(np.vstack([divide_evenly(each, 11) for each in strokes]))
