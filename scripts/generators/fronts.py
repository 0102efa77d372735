"""Varley's search as his paper tries it: from a correct front, with no depth to find and no score to choose."""

import numpy as np
from linelift.core.geometry.segments import foot, point_along
from linelift.core.geometry.vectors import UnitSpace, length, unit
from linelift.core.hidden.front import Front
from linelift.core.hidden.frontal import read_frontal
from linelift.core.hidden.varley import BackSearch
from linelift.core.ink.amendments import joined_up
from linelift.core.model import Camera, Floats, View

from .figures import figure, visible_lines
from .shapes import Shape

_SAME = 1e-4


def true_front(shape: Shape, turn: float, tilt: float) -> tuple[Front, Floats] | None:
    """The front, and all the shape's corners (n, 3) in its space. None where the lines cannot be labelled."""
    seen = shape.seen_from(turn, tilt)
    lines = visible_lines(seen)
    if not (frontal := read_frontal(joined_up(figure(lines.points, lines.edges).drawing))):
        return None
    centre, size = lines.points.mean(axis=0), UnitSpace.around(lines.points[:, :2]).size
    shown, drawing = (lines.points[lines.edges] - centre) / size, frontal.drawing
    points = np.zeros((len(drawing.points), 3))
    for ends in drawing.edges:
        along, aside = foot(drawing.points[ends, None], shown[..., :2])
        line = (aside + (np.abs(along - 0.5) - 0.5).clip(0)).sum(axis=0).argmin()
        points[ends] = point_along(shown[line], along[:, line])
    corner = Shape(np.vstack([np.zeros(3), np.eye(3)]), shape.edges[:0], 0).seen_from(turn, tilt).points
    view = View(Camera(), unit(corner[1:] - corner[0]), np.full(len(drawing.edges), -1))
    return Front(frontal, view, points), (seen.points - centre) / size


def searched(shape: Shape, turn: float, tilt: float, matching: bool) -> tuple[bool, BackSearch | None]:
    """Whether the search finds just the shape's corners and as many edges, and the search for its tally."""
    if not (given := true_front(shape, turn, tilt)):
        return False, None
    search = BackSearch(given[0], matching)
    wire = search.run()
    if wire is None or (len(wire.points), len(wire.edges)) != (len(shape.points), len(shape.edges)):
        return False, search
    return bool(length(wire.points[:, None] - given[1]).min(axis=0).max() < _SAME), search
