"""Which edges of a drawing look parallel."""

import numpy as np

from ..geometry.graphs import components, pairs_sharing
from ..geometry.segments import foot
from ..geometry.vectors import length, wrap
from ..model import Drawing, Floats, Ints

_WIDEST_ERROR = np.radians(5)  # of a direction, however short the edge
_UPRIGHT_PULL = 0.25  # diameters: the length of the upright line that pulls a nearly upright class
PARALLEL_WITHIN = 3.0  # standard errors, within which two edges look parallel


def direction_errors(drawing: Drawing) -> Floats:
    """(m,): the standard error of each edge's angle, in radians."""
    return np.minimum(np.sqrt(2) * drawing.noise / np.maximum(length(drawing.steps), 1e-12), _WIDEST_ERROR)


def line_angles(drawing: Drawing) -> Floats:
    return np.arctan2(drawing.steps[:, 1], drawing.steps[:, 0])


def angles_apart(first: Floats, second: Floats) -> Floats:
    """The signed angle between undirected lines at these angles, in radians."""
    return wrap(2 * (first - second)) / 2


def parallel_classes(drawing: Drawing) -> Ints:
    """(m,): a label for each edge, by the peaks of the angular distribution graph, the highest first."""
    angles, errors = line_angles(drawing), direction_errors(drawing)
    votes = np.exp(-0.5 * (angles_apart(angles[:, None], angles) / np.hypot(errors[:, None], errors)) ** 2)
    heights = votes.sum(axis=1)
    labels = np.full(len(angles), -1)
    for label in range(len(angles)):
        free = labels < 0
        if not free.any():
            break
        peak = np.where(free, heights.round(6) - 1e-7 * errors / errors.max(), -1).argmax()
        weights = votes[peak] * free / errors**2
        centre = angles[peak] + weights @ angles_apart(angles, angles[peak]) / weights.sum()
        members = free & (np.abs(angles_apart(angles, centre)) <= PARALLEL_WITHIN * errors)
        members[peak] = True
        labels[members] = label
        heights -= votes[:, members].sum(axis=1)
    return labels


def collinear_classes(drawing: Drawing, classes: Ints | list[int]) -> Ints:
    """(m,): a label for each edge, shared by parallel edges that lie on one line."""
    pairs, segments = pairs_sharing(np.asarray(classes)), drawing.points[drawing.edges]
    sizes = length(drawing.steps)
    pairs = np.take_along_axis(pairs, np.argsort(sizes[pairs], axis=1), axis=1)
    along, aside = foot(segments[pairs[:, 0]], segments[pairs[:, 1], None])
    # A line's error grows with the distance beyond its ends.
    together = aside <= PARALLEL_WITHIN * drawing.noise * np.sqrt(1 + along**2 + (1 - along) ** 2)
    return components(len(sizes), pairs[together.all(axis=1)])


def class_directions(drawing: Drawing, classes: Ints) -> Floats:
    """(classes, 2): the mean unit direction of each, in which long edges count most."""
    doubled = (drawing.steps @ [1, 1j]) ** 2
    sums = np.bincount(classes, doubled.real) + 1j * np.bincount(classes, doubled.imag)
    # Short lines that could be upright most likely are, so they are pulled as if by one more line.
    errors = np.sqrt(2) * drawing.noise / np.sqrt(np.maximum(np.abs(sums), 1e-24))
    upright = np.abs(np.angle(-sums)) / 2 < PARALLEL_WITHIN * errors
    angles = np.angle(sums - upright * _UPRIGHT_PULL**2 * (not drawing.exact)) / 2
    return np.column_stack([np.cos(angles), np.sin(angles)])
