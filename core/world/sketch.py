"""A drawing on its paper, and the call that solves it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..api import solve_edges, solve_views
from ..following import Followed, Lead, follow, solve_with_helpers
from ..hints import Hint, with_hints
from ..model import Flags, Floats, Ints, Linework, Paint, Result
from ..sets.stage import Stage
from ..settings import HINT_KINDS, Settings
from .sides import Sides
from .stage import Meshes, stage_of
from .viewpoint import Viewpoint


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What was in the scene round a sketch."""

    meshes: Meshes
    headings: Floats  # (h, 3): level directions in the world


@dataclass(frozen=True, eq=False)
class Sketch:
    """What the solver is given."""

    name: str
    viewpoint: Viewpoint
    lines: list[Floats]  # each (k, 2), on the paper
    hidden: Flags  # (n,)
    vertices: Ints  # (n, 2) where the lines are the edges of meshes, else (0, 2)
    weights: Floats  # (n,)
    surroundings: Surroundings | None = None  # where it is read in the scene
    sides: Sides | None = None  # where it was drawn from several
    hints: Ints | None = None  # (n, 2): each line's kind, from 1, and its part
    layers: Ints | None = None  # (n,): equal for the lines of one layer
    paints: tuple[Paint, ...] = ()
    sheet: Floats | None = None  # as a `Linework` has it

    @property
    def stage(self) -> Stage | None:
        if not (around := self.surroundings):
            return None
        return stage_of(self.viewpoint, [piece for each in around.meshes.values() for piece in each], around.headings)

    @property
    def linework(self) -> Linework:
        plain = Linework(self.lines, self.hidden.tolist(), self.weights.tolist(), paints=self.paints, sheet=self.sheet)
        return with_hints(plain, self.part_hints, None if self.layers is None else self.layers.tolist())

    @property
    def part_hints(self) -> list[Hint]:
        if self.hints is None:
            return []
        own = np.unique(self.hints[self.hints[:, 0] > 0], axis=0)
        return [Hint(HINT_KINDS[it[0] - 1].name, np.flatnonzero((self.hints == it).all(axis=1)).tolist()) for it in own]

    def following(self, settings: Settings, leads: list[Lead], draft: bool) -> Callable[..., Followed]:
        """The call that `work` gives, but for strokes that are still being drawn: it uses and returns leads."""
        return partial(follow, self.linework, settings, leads, draft, stage=self.stage)

    def work(self, settings: Settings) -> Callable[..., Result]:
        """The picklable call that solves this sketch."""
        if sides := self.sides:
            drawn = Linework(sides.lines, self.hidden.tolist(), self.weights.tolist())
            aside = [row for each in self.part_hints if each.kind in ("detail", "nothing") for row in each.strokes]
            numbers = np.where(np.isin(range(len(self.lines)), aside), -1, sides.numbers)
            views = [drawn.only(numbers == number) for number in range(len(sides.poses))]
            if not all(each.strokes for each in views):
                return partial(solve_with_helpers, self.linework, settings, stage=self.stage)
            return partial(solve_views, views, sides.poses, self.linework, settings, stage=self.stage)
        if not len(self.vertices):
            return partial(solve_with_helpers, self.linework, settings, stage=self.stage)
        _, first, edges = np.unique(self.vertices.ravel(), return_index=True, return_inverse=True)
        return partial(solve_edges, np.vstack(self.lines)[first], edges.reshape(-1, 2), settings, stage=self.stage)
