"""Finish the depth of the visible part: which side is in front, and where the pieces go that only Ts hold."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.linalg import qr

from ..depth.linear import figure_rows
from ..geometry.segments import foot
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Figure, Floats, View
from .frontal import Frontal
from .labels import CONCAVE, CONVEX

_MOST_FREEDOMS = 12  # free parts, above which none is moved
_SAME_FACE_VOTE = 3.0  # further votes for lining up with a point of the same face, where any other has one
_CENTRED_VOTE = 1.2  # votes, times the square of the number of axes along which a part is centred
_RIVAL_SHARE = 0.3  # share of the best stop's score that another needs
_STOPS = 4  # places that are tried for each free part
_PENALTY_PER_RANK = 0.01  # cost of each step down the list of those places


def facing_viewer(frontal: Frontal, view: View, relief: Floats) -> tuple[View, Floats]:
    """Of the two depth reversals of a relief (n,), the one in which convex lines are ridges."""
    points, edges = frontal.drawing.points, frontal.drawing.edges
    slopes = np.zeros((len(frontal.regions) + 1, 2))
    for region, patch in enumerate(frontal.patches()):
        if len(patch) > 2:
            spots = points[list(patch)] - points[list(patch)].mean(axis=0)
            slopes[region] = np.linalg.lstsq(spots, relief[list(patch)], rcond=0.02)[0]
    steps = points[edges[:, 1]] - points[edges[:, 0]]
    ridges = np.tanh(cross2(unit(steps), slopes[frontal.beside[:, 1]] - slopes[frontal.beside[:, 0]]))
    if (ridges * length(steps)) @ ((frontal.labels == CONVEX) * 1.0 - (frontal.labels == CONCAVE)) >= 0:
        return view, relief
    return replace(view, camera=view.camera.mirrored(), axes=view.axes * [1, 1, -1]), -relief


def place_free_parts(frontal: Frontal, figure: Figure, view: View, relief: Floats) -> Iterator[tuple[Floats, float]]:
    """Reliefs (n,) with their penalty. Each free part slides until it lines up with the rest, behind what hides it."""
    ways = _freedoms(figure, view) if len(view.axes) else []
    if not 0 < len(ways) <= _MOST_FREEDOMS:
        yield relief, 0.0
        return
    for changed, rank in [(0, 0), *((number, rank) for rank in range(1, _STOPS) for number in range(len(ways)))]:
        placed, waiting = relief, np.abs(ways).sum(axis=0)
        for number, way in enumerate(ways):
            stops = _stops(frontal, view, placed, way, waiting < 1e-6)
            choice = rank if number == changed else 0
            if choice >= len(stops):
                break
            placed, waiting = placed + stops[choice] * way, waiting - np.abs(way)
        else:
            yield placed, _PENALTY_PER_RANK * rank


def _freedoms(figure: Figure, view: View) -> list[Floats]:
    """Ways to move the relief that the linear conditions do not resist, each as local as it can be."""
    rows, _, firmness = figure_rows(figure, view)
    count = rows.shape[1]
    _, strains, ways = np.linalg.svd(
        np.vstack([rows * firmness[:, None], np.zeros((count, count))]), full_matrices=False
    )
    free = ways[strains < 2 * figure.drawing.noise]
    if len(free) < 2:
        return []
    free = np.linalg.solve(free[:, qr(free, pivoting=True)[2][: len(free)]], free)
    # The way that moves the most line is the main body's, which stays.
    moving = np.abs(free) > (1e-4 if figure.drawing.exact else 0.1)
    weights = moving[:, figure.drawing.edges].all(axis=2) @ length(figure.drawing.steps)
    return [free[number] * moving[number] for number in np.argsort(-weights, kind="stable")[1:]]


def _stops(frontal: Frontal, view: View, relief: Floats, way: Floats, fixed: Floats) -> list[float]:
    """The amounts by which to move the relief (n,) along a way (n,), the best first."""
    points, noise = frontal.drawing.points, frontal.drawing.noise
    stems, bars = frontal.vanishing[:, 0], frontal.drawing.edges[frontal.vanishing[:, 1]]
    along = foot(points[stems], points[bars])[0]

    def clearance(values: Floats) -> Floats:
        return dot(values[bars], np.column_stack([1 - along, along])) - values[stems]

    gaps, slopes = clearance(relief), clearance(way)
    held = np.abs(slopes) > 0.05
    start = float(np.median(-gaps[held] / slopes[held])) if held.any() else 0.0
    here, near = (view.camera.lift(points, relief + (start + step) * way) @ view.axes.T for step in (0, -0.2))
    speeds, moving, anchors = (here - near) / 0.2, np.flatnonzero(way), np.flatnonzero(fixed * frontal.corners)
    if not len(anchors):
        return [0.0]
    together = np.zeros((len(points), len(points)))
    for patch in frontal.patches():
        together[np.ix_(patch, patch)] = 1
    usable = np.abs(speeds[moving]) > 0.05
    shifts = (here[anchors][:, None] - here[moving]) / np.where(usable, speeds[moving], 1)
    votes = (1 + _SAME_FACE_VOTE * together[np.ix_(anchors, moving)])[..., None] * usable
    body = here[anchors].min(axis=0), here[anchors].max(axis=0)
    centring = (sum(body) - here[moving].min(axis=0) - here[moving].max(axis=0)) / 2
    options = np.r_[shifts[votes > 0], centring / np.where(usable.all(axis=0), speeds[moving].mean(axis=0), np.inf)]
    slack = max(4 * noise, 1e-4)
    options = options[np.unique((options / slack * 2).round(), return_index=True)[1]]

    # A moving point counts once for each axis along which it lines up with something.
    aligned = np.abs(shifts - options[:, None, None, None]) * np.abs(speeds[moving]) < slack
    scores = (aligned * votes).max(axis=1).sum(axis=(1, 2)) / len(moving) ** 0.5
    spots = here[moving] + options[:, None, None] * speeds[moving]
    centred = np.abs(spots.min(axis=1) + spots.max(axis=1) - sum(body)) < 2 * slack
    scores += _CENTRED_VOTE * centred.sum(axis=1) ** 2
    outside = np.maximum(body[0] - spots, spots - body[1]).max(axis=1) > 2 * slack
    scores -= 1.5 * np.maximum(outside.sum(axis=1) - 1, 0) + outside.any(axis=1)
    clear = (gaps + (start + options[:, None]) * slopes)[:, held]
    scores -= 100 * (clear < -slack).any(axis=1) + 0.5 * np.abs(options)
    found: list[float] = []
    for number in np.argsort(-scores, kind="stable")[: max((scores > _RIVAL_SHARE * scores.max()).sum(), 1)]:
        if all(abs(start + options[number] - other) > 4 * slack for other in found):
            found.append(start + options[number])
    return found[:_STOPS]
