"""The views among the strokes of a page, and whether they show depth, as pictures of separate things would."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry.vectors import UnitSpace, length, unit
from ..ink.ink import Strokes
from ..ink.objects import stroke_clusters
from ..model import Flags, Floats, Linework
from ..outlines.depth_cues import rims
from ..outlines.fairing import are_exact, fair_strokes
from ..outlines.layers import layers_of
from ..score.ranking import Outcome
from ..sets.things import ink_of
from ..settings import Settings
from .alignment import find_alignment
from .annotation import loose_lines, thin_lines
from .solver import read_views
from .view import Drawn

_MARGIN = 0.02  # of a stroke's size, within which another belongs to the same view
_MOST_STROKES = 3000  # on a page that is searched for views
_MOST_INK = 60.0  # diameters of line in one view, beyond which it is a tangle
_WITHIN = 0.012  # of a view's size, by which a hidden line may stick out of its box. A centre line runs farther
_SLANT = np.sin(np.radians(12))  # a sine: a line that is farther from level and from upright is slanted
_PICTORIAL = 0.06  # the share of a view's ink that is slanted and within its outline, beyond which it shows depth


@dataclass(frozen=True, eq=False)
class ViewSet:
    """Strokes that may be the views of one object."""

    views: list[Linework]  # on the page, or each on its own paper
    conventions: list[list[Floats]]  # as an `Alignment` has them
    poses: Floats | None = None  # (v, 4, 4): from each one's own paper to that of the first

    @cached_property
    def space(self) -> UnitSpace:
        """The unit space in which the largest view has a diagonal of one."""
        boxes = np.array([_box(each.strokes) for each in self.views])
        return UnitSpace(boxes[0].mean(axis=0), float(length(np.ptp(boxes, axis=1)).max()))

    @cached_property
    def inks(self) -> list[Strokes]:
        return [ink_of(view, self.space, 0.0) for view in self.views]

    @cached_property
    def drawn(self) -> list[list[Drawn]]:
        """For each convention, the views with the directions that it gives them."""
        # Where hidden lines are marked as such, short strokes are no dashes.
        drawn = [ink.polylines(dashes=not any(flag for each in self.inks for flag in each.hidden)) for ink in self.inks]
        exact = are_exact([line for strokes, hidden in drawn for line, flag in zip(strokes, hidden) if not flag])
        lines = [fair_strokes(*each, exact) for each in drawn]
        papers = [self._paper(number) for number in range(len(lines))]
        return [list(map(Drawn, lines, frames, papers)) for frames in self.conventions]

    def _paper(self, number: int) -> Floats:
        """(3, 3): takes a spot of one view, and a one, to its place in space. Both are in the unit space."""
        pose = np.eye(4) if self.poses is None else self.poses[number]
        origin = pose[:3, :2] @ self.space.centre + pose[:3, 3]
        return np.vstack([pose[:3, :2].T, (origin - np.r_[self.space.centre, 0]) / self.space.size])

    @property
    def is_tangle(self) -> bool:
        return any(ink.samples.lengths.sum() > _MOST_INK for ink in self.inks)

    @cached_property
    def may_be_pictures(self) -> bool:
        """True if the views may be pictures of separate things.

        Of two views, one must show depth. Of three, which seldom line up by chance, all must.
        """
        with_depth = map(_shows_depth, self.drawn[0])
        return any(with_depth) if len(self.views) == 2 else all(with_depth)

    def outcome(self, settings: Settings) -> Outcome | None:
        """The readings of the views, in the set's unit space. None if they enclose no solid."""
        return read_views(self.drawn, settings)


def views_on(page: Linework) -> tuple[ViewSet, Flags, Flags] | None:
    """The views on a page, the strokes (n,) that they use, and those (n,) that are dimension or centre lines.

    None if no figures line up, or if the page has too many strokes or a view is a tangle.
    """
    if len(page.strokes) > _MOST_STROKES:
        return None
    hidden, thin, loose = np.array(page.hidden), thin_lines(page), np.zeros(len(page.strokes), bool)
    if not len(bold := np.flatnonzero(~hidden & ~thin)):
        return None
    loose[bold] = loose_lines([page.strokes[row] for row in bold])
    bold = bold[~loose[bold]]
    figures = [bold[each] for each in stroke_clusters([page.strokes[row] for row in bold], _MARGIN)]
    boxes = np.array([_box([page.strokes[row] for row in each]) for each in figures])
    if len(figures) < 2 or not (aligned := find_alignment(boxes)):
        return None
    own = np.array([_box([each]) for each in page.strokes])
    views, near = [], np.zeros(len(own), bool)
    for member in aligned.members:
        low, high = boxes[member]
        margin = _WITHIN * length(high - low)
        within = ((own[:, 0] >= low - margin) & (own[:, 1] <= high + margin)).all(axis=1)
        views.append(np.isin(range(len(own)), figures[member]) | (within & (hidden | loose)))
        near |= hidden & ((own[:, 1] >= low) & (own[:, 0] <= high)).all(axis=1)
    used = np.any(views, axis=0)
    found = ViewSet([page.only(each) for each in views], aligned.conventions)
    return None if found.is_tangle else (found, used, (near | thin | loose) & ~used)


def _shows_depth(view: Drawn) -> bool:
    """True if a view has rims, or slanted lines or curves that join its outline from within."""
    found = view.arrangement
    steps = np.diff(found.segments, axis=1)[:, 0]
    inner = ((found.beside >= 0).all(axis=1) | found.loose) & found.outermost & ~found.hidden
    slanted = np.abs(unit(steps)).min(axis=1) > _SLANT
    if length(steps) @ (inner & slanted) > _PICTORIAL * length(steps).sum():
        return True
    if found.hidden.any():
        return False
    figure = layers_of(view.lines, 0)
    return bool(figure.each and rims(figure))


def _box(strokes: Sequence[Floats]) -> Floats:
    """(2, 2): the bounds of strokes (k, 2)."""
    points = np.vstack(strokes)
    return np.array([points.min(axis=0), points.max(axis=0)])
