"""Find the paper that a sketch was drawn on, and which side of it the artist was."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..camera.paper import USUAL_VIEWER, Paper
from ..geometry.vectors import cross, transformed, unit
from ..model import Floats

FLAT_SKETCH = 0.01  # share of a sketch's size by which its points may leave one plane
SAME_VIEW = np.cos(np.radians(2))  # cosine between two lines of sight, above which they are one direction
_EDGE_ON = 0.2  # cosine between the view and the paper's normal, below which the view tells nothing
_SQUARE_ON = 0.99  # cosine above which the view faces the paper, and gives its up and its eye


@dataclass(frozen=True, eq=False)
class Viewpoint:
    paper: Paper
    eye: Floats | None = None  # set where the paper is seen in perspective

    def packed(self) -> list[float]:
        eye = np.zeros(4) if self.eye is None else np.r_[self.eye, 1]
        return np.r_[self.paper.origin, self.paper.axes.ravel(), eye].tolist()

    @classmethod
    def unpacked(cls, stored: Any) -> "Viewpoint":
        values = np.array(stored, float)
        return cls(Paper(values[:3], values[3:12].reshape(3, 3)), values[12:15] if values[15] else None)

    @classmethod
    def of_view(cls, view: Floats, points: Floats) -> "Viewpoint":
        """The viewpoint whose paper faces the view (3, 3), and lies amid the points (n, 3)."""
        up, toward, eye = view
        return cls(Paper(points.mean(axis=0), _axes(up, toward)), None if np.isnan(eye).any() else eye)

    def following(self, move: Floats, points: Floats) -> "Viewpoint":
        """This viewpoint after its sketch has moved by `move` (4, 4). The points (n, 3) may have left the paper."""
        _, up, toward = self.paper.axes
        up, toward = move[:3, :3] @ up, toward @ np.linalg.inv(move[:3, :3])
        paper = Paper(transformed(move, self.paper.origin), _axes(up, toward))
        flat = Paper.through(points, toward, up)
        if flat.holds(points, FLAT_SKETCH) and not paper.holds(points, FLAT_SKETCH):
            return Viewpoint(flat)
        if np.allclose(move, np.eye(4), atol=1e-9):
            return self  # to the last digit, so that the same strokes give the same solid
        return Viewpoint(paper, None if self.eye is None else transformed(move, self.eye))

    def to_paper(self, points: Floats) -> Floats:
        if self.eye is not None:
            normal = self.paper.axes[2]
            distances = np.maximum((self.eye - points) @ normal, 1e-9)
            points = self.eye + (points - self.eye) * ((self.eye - self.paper.origin) @ normal / distances)[:, None]
        return self.paper.to_paper(points)


def _axes(up: Floats, toward: Floats) -> Floats:
    right = unit(cross(up, toward))
    return np.array([right, cross(unit(toward), right), unit(toward)])


def find_viewpoint(points: Floats, own: Floats, view: Floats | None, camera: Floats | None) -> Viewpoint:
    """The viewpoint of a sketch: its own plane if it is flat, or else that of the view or the camera.

    `points` are (n, 3), `own` is the sketch's matrix (4, 4), and the views are as `view_rows` gives them.
    """
    paper = Paper.through(points, own[:3, :3] @ USUAL_VIEWER, own[:3, 2])
    if not paper.holds(points, FLAT_SKETCH):
        seen = camera if view is None else view
        return Viewpoint(paper) if seen is None else Viewpoint.of_view(seen, points)
    if view is None or abs(view[1] @ paper.axes[2]) < _EDGE_ON:
        return Viewpoint(paper)
    up, toward, eye = view
    if abs(toward @ paper.axes[2]) > _SQUARE_ON:
        return Viewpoint(Paper.through(points, toward, up), None if np.isnan(eye).any() else eye)
    # From a slant, the view's up is askew on the paper, and tells only which of the paper's own ways is up.
    ways = np.vstack([paper.axes[:2], -paper.axes[:2]])
    return Viewpoint(Paper.through(points, toward, ways[(ways @ up).argmax()]))


def main_view(views: Sequence[Floats | None], lengths: Floats) -> Floats | None:
    """The view that the most ink was drawn in, given each stroke's view and length. None counts as one view."""
    noted = [number for number, view in enumerate(views) if view is not None]
    if not noted:
        return None
    rows = np.nan_to_num(np.array([views[each] for each in noted])).reshape(-1, 9)
    rows, first, numbers = np.unique(rows, return_index=True, return_inverse=True, axis=0)
    ink, towards = np.bincount(numbers.ravel(), lengths[noted]), rows[:, 3:6]
    # Panning and zooming between strokes make other views of one direction.
    in_direction = (towards @ towards.T > SAME_VIEW) @ ink
    best = np.lexsort((ink, in_direction))[-1]
    return views[noted[int(first[best])]] if in_direction[best] > lengths.sum() - ink.sum() else None
