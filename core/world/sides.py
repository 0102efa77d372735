"""Tell the sides from which one object was drawn: front, side and top, or two of its corners."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from ..camera.paper import Paper
from ..geometry.vectors import length
from ..model import Flags, Floats, Ints
from ..views.planes import planes_of
from .strokes import Stroke
from .viewpoint import FLAT_SKETCH, Viewpoint, main_view

_SAME_SIDE = np.cos(np.radians(20))  # cosine between two lines of sight, above which they are one side
_SQUARE = np.sin(np.radians(2))  # sine of the angle by which two sides may miss a right angle
_LEAST_INK = 0.12  # of the fullest side's. Less is a touch-up of the first side
_LINED_UP = 0.75  # the share that two views have in common of their extents along the axis that both show
_FROM_ABOVE = (0.005, -0.007, 1.0)  # a plane does not tell its viewer's side: above, else in front, else right


@dataclass(frozen=True, eq=False)
class Sides:
    """The `n` strokes of a sketch, as `v` drawings that each have a paper of their own."""

    numbers: Ints  # (n,): the side of each stroke
    lines: list[Floats]  # each (k, 2), on the paper of its side
    poses: Floats  # (v, 4, 4): from each paper to that of the first side, which is the sketch's

    @property
    def line_up(self) -> bool:
        """True if the sides are square to each other, and each covers the stretch that the first does."""
        extents = []
        for number, pose in enumerate(self.poses):
            points = np.vstack(list(compress(self.lines, self.numbers == number))) @ pose[:3, :2].T + pose[:3, 3]
            extents.append(np.array([points.min(axis=0), points.max(axis=0)]))
        for pose, own in zip(self.poses[1:], extents[1:]):
            toward = np.abs(pose[:3, 2])
            ends = np.array([extents[0], own])[..., 1 - toward[:2].argmax()]
            shared = ends[:, 1].min() - ends[:, 0].max()
            if np.sort(toward)[1] > _SQUARE or toward[2] > _SQUARE or shared < _LINED_UP * np.ptp(ends):
                return False
        return True


def find_sides(strokes: list[Stroke]) -> tuple[Viewpoint, Sides] | None:
    """The first side's viewpoint, and the sides that the strokes were drawn from. None if all is one drawing."""
    if any(each.vertices is not None for each in strokes):
        return None
    lengths = np.array([length(np.diff(each.points, axis=0)).sum() for each in strokes])
    groups = _by_direction(strokes)
    most = max((lengths[rows].sum() for rows, _ in groups), default=0)
    groups = [(rows, paper) for rows, paper in groups if lengths[rows].sum() > _LEAST_INK * most]
    if len(groups) < 2:
        return None
    viewpoints = []
    for rows, paper in groups:
        own = list(compress(strokes, rows))
        view = main_view([each.view for each in own], lengths[rows])
        points = np.vstack([each.points for each in own])
        viewpoints.append(Viewpoint(paper) if view is None else Viewpoint.of_view(view, points))
    order = _front_first(np.array([each.paper.axes[2] for each in viewpoints]))
    viewpoints, numbers = [viewpoints[each] for each in order], np.argmax([groups[each][0] for each in order], axis=0)
    lines = [viewpoints[number].to_paper(stroke.points) for number, stroke in zip(numbers, strokes)]
    poses = np.linalg.inv(viewpoints[0].paper.pose) @ np.array([each.paper.pose for each in viewpoints])
    return viewpoints[0], Sides(numbers, lines, poses)


def _by_direction(strokes: list[Stroke]) -> list[tuple[Flags, Paper]]:
    """The strokes (n,) from each direction and a paper that faces it, in the order of drawing.

    Strokes with no noted view were drawn square to their plane. Empty if those lie in no few planes.
    """
    towards = np.array([np.zeros(3) if each.view is None else each.view[1] for each in strokes])
    unnoted, papers = np.flatnonzero(~towards.any(axis=1)), dict[int, Paper]()
    if len(unnoted):
        lines = [strokes[row].points for row in unnoted]
        flat = Paper.through(np.vstack(lines)).holds(np.vstack(lines), FLAT_SKETCH)
        if (planes := np.zeros(len(lines), int) if flat else planes_of(lines)) is None:
            return []
        for plane in np.unique(planes):
            paper = Paper.through(np.vstack(list(compress(lines, planes == plane))), _FROM_ABOVE)
            towards[unnoted[planes == plane]] = paper.axes[2]
            papers |= dict.fromkeys(unnoted[planes == plane].tolist(), paper)
    groups, left = [], np.ones(len(strokes), bool)
    while left.any():
        first = int(left.argmax())
        rows = left & (towards @ towards[first] > _SAME_SIDE)
        view = strokes[first].view
        groups.append((rows, papers[first] if view is None else Viewpoint.of_view(view, strokes[first].points).paper))
        left = left & ~rows
    return groups


def _front_first(towards: Floats) -> list[int]:
    """The order of sides that are seen from these directions (v, 3). Views of corners keep theirs."""
    square = np.abs(towards @ towards.T) < _SQUARE
    if not square.any():
        return list(range(len(towards)))
    ranks = 2 * np.abs(towards[:, 2]) + towards[:, 1] / 2 + 10 * ~square.any(axis=1)
    return np.argsort(ranks.round(3), kind="stable").tolist()
