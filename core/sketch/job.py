"""Solve the objects of one page, each as a solid that is seen at a slant or as a flat figure, and join the results."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from ..camera.upright import own_axes
from ..effort import running_budget, work
from ..findings import nothing_drawn
from ..geometry.spaces import in_3d, message_moved, to_input_space
from ..geometry.vectors import UnitSpace
from ..ink.hinted import hinted
from ..ink.ink import Ink, Strokes
from ..ink.islands import with_crowds_as_details
from ..model import HintedLines, Message, Progress, Reading, Result
from ..outlines.solver import LEAST_COST, MOST_COST, Flat
from ..parts.proposers import chose_a_method
from ..score.ranking import Outcome, leader_of
from ..sets.arranging import as_a_set, on_the_stage
from ..sets.peeling import Reader, cost_of
from ..sets.stage import Stage
from ..sets.things import Thing, with_outlook_and_cover
from ..settings import Settings
from ..tolerances import SQUARE_ON
from .joining import Placed, is_mark, join_results, size_of
from .search import conclude, first_offers, search_object

_THINNEST = 1e-4  # diameters: the least thickness of a flat figure's solid
_THICKEST = 1e3  # diameters: the greatest
# Costs by which a solid may trail a flat figure. That fits any ink, so it is only the likelier if the solid is odd.
_NEAR = 0.15  # where the figure shows no depth
_CLOSED_BONUS = 0.3  # where the solid is closed
_SOUND_BONUS = 0.6  # where the solid is sound
# An object is charged for its size too, since a larger search does more between its reports.
_PER_PAIR = 0.5  # steps, for each pair of its lines
_MOST_PER_OBJECT = 2500  # steps: the limit of that charge

_PARTED = "Read as a thing of its own, though it may be a part of what it touches. If it is, join the two"

Task: TypeAlias = Callable[["Solver", Progress], object]  # solves one cluster of strokes, and can be pickled


class _OverdrawnError(Exception):
    """Ends the search for one object."""


class Solver:
    """Solves each object of a page afresh, when its turn comes."""

    def solve(self, ink: Ink, space: UnitSpace, settings: Settings, progress: Progress, to_beat: float) -> Outcome:
        """The ink and its outcome are in that unit space. The search may give up above the cost `to_beat`."""
        return conclude(search_object(ink, settings, progress, to_beat), ink, settings)

    def turns(self, tasks: Sequence[Task]) -> Iterator[int]:
        """Yield the number of each task as its turn comes. A subclass may work ahead on the later ones."""
        return iter(range(len(tasks)))


@dataclass(frozen=True, eq=False)
class PageJob:
    """What the objects of one page are solved with."""

    solver: Solver
    progress: Progress
    settings: Settings
    stage: Stage | None
    hints: tuple[HintedLines, ...] = ()  # on the page
    largest: float = 0.0  # the size of the page's largest object, beside which a small flat figure is a mark
    solved: dict[bytes, Outcome | None] = field(default_factory=dict)  # two splits may leave the same piece

    @property
    def wants_solids(self) -> bool:
        return self.settings.kind in ("auto", "solid")

    @property
    def may_be_square_on(self) -> bool:
        """False if the view or a setting says that the drawing shows depth, or says how to find that."""
        settings = self.settings
        if self.stage and not self.stage.outlook.is_square_on:
            return False
        parallel = settings.projection in ("auto", "orthographic")
        return parallel and settings.hidden != "leave-open" and not chose_a_method(replace(settings, tidy=1))

    def solve(self, ink: Ink, space: UnitSpace, to_beat: float = np.inf) -> Thing:
        ink = hinted(ink, space, self.hints)
        if self.settings.details != "ignore" and self.wants_solids and isinstance(ink, Strokes):
            ink = with_crowds_as_details(ink)
        key = ink.digest + repr(to_beat).encode()
        if key not in self.solved and not running_budget().spent:
            work(min(_PER_PAIR * len(ink.segments) ** 2, _MOST_PER_OBJECT))
            with suppress(_OverdrawnError):
                self.solved[key] = self.solver.solve(
                    ink, space, self.settings, partial(_unless_overdrawn, self.progress), to_beat
                )
        outcome = self.solved.get(key)
        if isinstance(ink, Strokes) and outcome and outcome.cover is not None and len(outcome.cover) > len(ink.cover):
            ink = replace(ink, cover=outcome.cover)
        return Thing(ink, space, outcome)

    def things(self, objects: Sequence[tuple[Ink, UnitSpace]]) -> list[Thing]:
        found = {number: job._things_in(*objects[number]) for number, job in self.in_turn([it for _, it in objects])}
        return [each for number in sorted(found) for each in found[number]]

    def _things_in(self, ink: Ink, space: UnitSpace) -> list[Thing]:
        flat, stage = self.flat(ink, space), self.stage
        if flat and (self.settings.shape != "auto" or (flat.shows_no_depth and not self._has_a_quick_rival(flat))):
            return [Thing(ink, space, flat.outcome())]
        reader = Reader(self.solve, stage.outlook, stage.bodies, unstacks=True) if stage else Reader(self.solve)
        ink = with_outlook_and_cover(ink, space, reader.outlook, reader.bodies)
        several = self.wants_solids and self.settings.hidden != "drawn"
        found = reader.things(ink, space) if several else [self.solve(ink, space)]
        if not flat or _beat_flat_figure(found, flat) or not (outcome := flat.outcome()).result.readings:
            return found
        # A solid that the same ink was read as is offered last.
        solids = [each.best for each in found if each.best and each.best.closed and len(found) == 1]
        result = replace(outcome.result, readings=outcome.result.readings + solids)
        return [Thing(ink, space, replace(outcome, result=result))]

    def _has_a_quick_rival(self, flat: Flat) -> bool:
        """True if a brief search finds a sound solid, seen at a slant, that costs little more than the flat figure."""
        best = leader_of(first_offers(flat.ink, self.settings, self.progress))
        return bool(best and best.sound and best.cost < flat.cost + _NEAR and _shows_depth(best.candidate.reading))

    def flat(self, ink: Ink, space: UnitSpace) -> Flat | None:
        """The ink as a flat figure, where that could be meant."""
        settings = self.settings
        if not self.wants_solids or running_budget().spent:
            return None
        if settings.shape == "auto" and (not self.may_be_square_on or is_mark(space.leave(ink.segments), self.largest)):
            return None
        if settings.shape == "auto" and ink.guides_recede:
            return None
        thickness = settings.thickness and float(np.clip(settings.thickness / space.size, _THINNEST, _THICKEST))
        return Flat(hinted(ink, space, self.hints), replace(settings, thickness=thickness))

    def in_turn(self, spaces: list[UnitSpace]) -> Iterator[tuple[int, "PageJob"]]:
        """Each object's number, with its share of the bar. The largest go first, in case the budget runs out."""

        def share(turn: int, fraction: float, stage: str) -> None:
            self.progress((turn + fraction) / len(spaces), stage)

        largest = max([self.largest, *(each.size for each in spaces)])
        for turn, number in enumerate(sorted(range(len(spaces)), key=lambda number: -spaces[number].size)):
            yield number, replace(self, progress=partial(share, turn), largest=largest if turn else self.largest)

    def detached(self) -> Callable[[Solver, Progress], "PageJob"]:
        """Makes this job anew, in a form that can be pickled for another process."""
        return partial(PageJob, settings=self.settings, stage=self.stage, hints=self.hints, largest=self.largest)

    def beside(self, placed: Placed) -> "PageJob":
        """The job for the rest of a page that also has this object."""
        return replace(self, largest=size_of(placed.segments))

    def joined(self, things: list[Thing], notes: Sequence[Message], others: Sequence[Placed] = ()) -> Result:
        """The page's result from its things, and from `others` that are in place already or were never solved."""
        if self.stage:
            results = on_the_stage(things, self.stage, self.solve)
        else:
            apart = [to_input_space(each.outcome.result, each.space) if each.outcome else None for each in things]
            results = as_a_set(things, self.settings, self.solve) or apart
        self.progress(1.0, "Done")
        placed = [
            Placed(own, each.space.centre, each.space.leave(each.ink.segments)) for each, own in zip(things, results)
        ]
        result = join_results([*placed, *others]) if placed or others else nothing_drawn()
        if parted := [each.space.centre for each in things if each.may_be_a_part and each.best]:
            notes = [*notes, Message("warning", "parted", _PARTED, np.array(parted))]
            result = replace(result, status="doubtful")
        return replace(result, messages=[*result.messages, *(message_moved(each, in_3d) for each in notes)])


def _unless_overdrawn(progress: Progress, fraction: float, stage: str) -> None:
    progress(fraction, stage)
    if running_budget().overdrawn:
        raise _OverdrawnError


def _beat_flat_figure(things: list[Thing], flat: Flat) -> bool:
    """True if the things that some ink was read as are likelier than its flat figure."""
    if not all(each.best and each.best.closed and _shows_depth(each.best) for each in things):
        return flat.cost > MOST_COST
    sound = all(each.sound for each in things)
    cost = cost_of(things) - (_SOUND_BONUS if sound else _CLOSED_BONUS)
    if cost < LEAST_COST:  # as for most solids, which spares reading the flat figure
        return True
    if flat.cost < MOST_COST and not (sound or flat.figure.each):
        cost = cost_of(things)
    return flat.cost > min(cost, MOST_COST)


def _shows_depth(reading: Reading) -> bool:
    """False if it is seen along one of its own axes, with parallel rays."""
    toward = own_axes(reading, np.array([0, 1.0, 0]))[:, 2]
    return bool(np.abs(toward).max() < SQUARE_ON or any(it.projection != "orthographic" for it in reading.cameras))
