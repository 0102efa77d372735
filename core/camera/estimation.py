"""Guess the camera from three directions that could be the object's axes."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np
from scipy.spatial.transform import Rotation

from ..geometry.graphs import degrees, pairs_sharing
from ..geometry.least_squares import levenberg_marquardt
from ..geometry.vectors import cross, cross2, dot, length, unit
from ..model import Camera, Drawing, Floats, Ints, View
from ..settings import OBLIQUE, RECEDING_SCALES
from ..tolerances import NUDGE
from .camera_pose import USUAL_CONVERGENCE
from .directions import PARALLEL_WITHIN, class_directions, direction_errors

_MOST_TRIPLES = 4  # of directions, that are tried as the axes
_UPRIGHT_SUPPORT = 1.0  # added for a triple with an upright direction, as people stand their objects up
_SQUARE_FRONT = np.sin(np.radians(9))  # two directions so near to square on paper may be an oblique front
_CAMERA_PENALTY = 0.1  # for an oblique or a perspective view
_SKEWED_PENALTY = 0.5  # for an oblique view whose front is not square
_PER_RECEDING_SCALE = 0.03  # a penalty, times the scale of the slanted lines: most people shorten them


def guess_views(drawing: Drawing, classes: Ints, projection: str) -> Iterator[View]:
    """Views of a drawing, the likeliest first. One is orthographic without axes, for objects that have none.

    `classes` (m,) label the edges that look parallel.
    """
    triples = _axis_triples(drawing, classes)
    free = View(Camera(), np.zeros((0, 3)), np.full(len(classes), -1))
    for rank, directions in enumerate(triples):
        parallel = list(_parallel_cameras(directions, projection, drawing.exact))
        # A front that is neither square nor an orthographic view's is a rough hand's, and a last resort.
        usable = [
            each
            for each in parallel
            if each[2] < _SKEWED_PENALTY or not (rank or drawing.exact) or projection != "auto"
        ]
        if projection != "perspective":
            yield from (labelled_view(drawing, *each) for each in usable)
        if parallel and projection in ("auto", "perspective") and (rank < 2 or projection == "perspective"):
            yield from _perspective_views(drawing, *parallel[0][:2], insist=projection == "perspective")
        if rank == 0 and projection in ("auto", "orthographic"):
            yield free
    if not triples:
        yield free


def _axis_triples(drawing: Drawing, classes: Ints) -> list[Floats]:
    """Three directions (3, 2) at a time, those that make the most corners with each other first."""
    meetings = Counter(map(frozenset, classes[pairs_sharing(drawing.edges.ravel()) // 2].tolist()))
    at_vertex: dict[int, set[int]] = {}
    for vertex, label in zip(drawing.edges.ravel().tolist(), classes.repeat(2).tolist()):
        at_vertex.setdefault(vertex, set()).add(label)
    trihedral = degrees(len(drawing.points), drawing.edges) == 3
    triples = {tuple(sorted(labels)) for vertex, labels in at_vertex.items() if len(labels) == 3 and trihedral[vertex]}
    triples.update(combinations(range(min(4, classes.max() + 1)), 3))
    spans, directions = np.bincount(classes, length(drawing.steps)), class_directions(drawing, classes)

    def support(triple: tuple[int, ...]) -> tuple[float, float]:
        corners = [meetings[frozenset(pair)] for pair in combinations(triple, 2)]
        upright = np.abs(directions[list(triple), 0]).min() < 3 * drawing.noise
        return np.sqrt(corners).sum().round(6) + _UPRIGHT_SUPPORT * upright, spans[list(triple)].sum()

    return [directions[list(triple)] for triple in sorted(triples, key=support, reverse=True)[:_MOST_TRIPLES]]


def _parallel_cameras(directions: Floats, projection: str, exact: bool) -> Iterator[tuple[Camera, Floats, float]]:
    """Camera, axes and penalty for each way to foreshorten the three directions."""
    x, y = directions.T
    equations = np.array([x * x, y * y, x * y])
    if abs(np.linalg.det(equations)) < 1e-9:
        return
    squares = np.linalg.solve(equations, [1, 1, 0])
    skews = np.abs(dot(np.roll(directions, 1, axis=0), np.roll(directions, 2, axis=0)))
    receding = int(skews.argmin())
    # A right angle on paper is either an oblique front or an axis that points almost at the viewer.
    square_front = skews[receding] < (1e-4 if exact else _SQUARE_FRONT)
    orthographic = squares.min() > (1e-4 if exact else 0.03)
    if orthographic and projection not in OBLIQUE:
        yield *_decompose(directions * np.sqrt(squares)[:, None]), 0.0
    if projection == "orthographic" or (orthographic and not square_front and projection in ("auto", "perspective")):
        return
    for name, scale in RECEDING_SCALES.items():
        if projection == name or projection not in RECEDING_SCALES:
            scales = np.where(np.arange(3) == receding, scale, 1.0)
            penalty = (_CAMERA_PENALTY if square_front else _SKEWED_PENALTY) + _PER_RECEDING_SCALE * scale
            yield *_decompose(directions * scales[:, None]), penalty


def _decompose(images: Floats) -> tuple[Camera, Floats]:
    """The camera and axes (3, 3) for images (3, 2) of unit axes. Up to size, any are a turn and then a shear."""
    left, (wide, narrow), _ = np.linalg.svd(images.T)
    shear = left[:, 0] * np.sqrt(max((wide / narrow) ** 2 - 1, 0))
    shear *= length(shear) > 1e-6
    images = images / narrow
    projector = np.column_stack([np.eye(2), -shear])
    sight = unit(cross(*images.T))
    axes = np.linalg.solve(np.vstack([projector, unit(np.r_[shear, 1])]), np.vstack([images.T, sight])).T
    if shear.any():
        # Two turns fit; the one wanted has a face, not a corner, toward the paper.
        other = np.linalg.solve(np.vstack([projector, unit(np.r_[shear, 1])]), np.vstack([images.T, -sight])).T
        axes = max(axes, other, key=lambda each: np.abs(each[:, 2]).max())
    return Camera(shear), axes


def axis_deviations(drawing: Drawing, camera: Camera, axes: Floats) -> Floats:
    """The sine of the angle (m, 3) between each edge and the way each axis runs at its middle."""
    x, y, _, weight = camera.vanishing(axes).T
    middles = drawing.points[drawing.edges].mean(axis=1)
    heading = np.column_stack([x, y]) - weight[:, None] * middles[:, None]
    return cross2(unit(drawing.steps)[:, None], unit(heading))


def _nearest_axes(drawing: Drawing, deviations: Floats, limits: Floats) -> Ints:
    misses = np.abs(deviations).min(axis=1)
    labels = np.where(misses <= limits, np.abs(deviations).argmin(axis=1), -1)
    # Two edges that leave a junction on the same side cannot both follow one axis.
    ends = pairs_sharing(drawing.edges.ravel())
    one, other = (ends // 2).T
    outward = dot(drawing.steps[one], drawing.steps[other]) * np.where(ends[:, 0] % 2 == ends[:, 1] % 2, 1, -1)
    labels[np.where(misses[one] > misses[other], one, other)[(labels[one] == labels[other]) & (outward > 0)]] = -1
    return labels


def labelled_view(drawing: Drawing, camera: Camera, axes: Floats, penalty: float) -> View:
    """The view in which each edge is given the one of the axes (3, 3) that it seems to run along."""
    limits = (PARALLEL_WITHIN + 1) * direction_errors(drawing)
    labels = _nearest_axes(drawing, axis_deviations(drawing, camera, axes), limits)
    meetings = np.sort(labels[pairs_sharing(drawing.edges.ravel()) // 2], axis=1)
    support = min(int((meetings == pair).all(axis=1).sum()) for pair in combinations(range(3), 2))
    return View(camera, axes, labels, support, penalty)


def _perspective_views(drawing: Drawing, camera: Camera, axes: Floats, insist: bool) -> Iterator[View]:
    """Let the axes converge, and relabel the edges with a tolerance that narrows as the fit improves."""
    errors = direction_errors(drawing)
    parallel = np.bincount(labelled_view(drawing, camera, axes, 0).edge_axes + 1, minlength=4)[1:]
    if drawing.exact and parallel.sum() > 0.6 * len(errors) and parallel.min() > 1 and not insist:
        return

    def unpack(values: Floats) -> tuple[Camera, Floats]:
        return Camera(values[3:5], float(values[5])), axes @ Rotation.from_rotvec(values[:3]).as_matrix()

    values = np.r_[0, 0, 0, camera.shear, 0]
    for slack in np.radians([25, 8, 2, 0.2, 0] if drawing.exact else [20, 5, 0]):
        labels = _nearest_axes(
            drawing, axis_deviations(drawing, *unpack(values)), slack + (PARALLEL_WITHIN + 1) * errors
        )
        if np.bincount(labels[labels >= 0], minlength=3).min() < 2:
            return
        ends, sigmas = drawing.points[drawing.edges[labels >= 0]], (errors + slack / 8)[labels >= 0]
        model = partial(_convergence_model, ends, axes[labels[labels >= 0]], sigmas)
        values = levenberg_marquardt(model, values, 25, 1e-8 if drawing.exact else 1e-4)[0]
    fitted, turned = unpack(values)
    if abs(fitted.convergence) > 0.03 or insist:
        if fitted.convergence < 0:
            fitted, turned = fitted.mirrored(), turned * [1, 1, -1]
        yield labelled_view(drawing, fitted, turned, _CAMERA_PENALTY)


def _convergence_model(ends: Floats, ways: Floats, sigmas: Floats, values: Floats) -> tuple[float, Floats, Floats]:
    """For the least-squares fit: how far lines (m, 2, 2) are from running along ways (m, 3), by a soft L1 loss.

    The values (6,) are a rotation vector for the ways, the camera's shear and its convergence.
    """
    nudged = values + NUDGE * np.eye(7, 6, -1)
    turned, shears, convergences = ways @ Rotation.from_rotvec(nudged[:, :3]).as_matrix(), nudged[:, 3:5], nudged[:, 5:]
    headings = turned[..., :2] - turned[..., 2:] * (shears[:, None] - convergences[..., None] * ends.mean(axis=1))
    deviations = cross2(unit(ends[:, 1] - ends[:, 0]), unit(headings)) / sigmas
    # One- and two-point views leave the eye partly free: keep it near the middle, at the usual distance.
    residuals = np.hstack([deviations, shears / 0.3, (np.abs(convergences) - USUAL_CONVERGENCE) / 0.4])
    slopes, softened = (residuals[1:] - residuals[0]) / NUDGE, np.sqrt(1 + residuals[0] ** 2)
    return float((softened - 1).sum()), slopes / softened @ slopes.T, slopes / softened @ residuals[0]
