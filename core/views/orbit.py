"""Correct the back of a solid by a second drawing of it, from another corner.

Each drawing is solved alone, and the two solids are laid over each other. Where they differ, the one score chooses.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from manifold3d import Manifold
from scipy.spatial.transform import Rotation

from ..camera.reversal import with_camera
from ..camera.upright import own_axes
from ..effort import work
from ..ink.ink import Ink
from ..model import Floats, Message, Reading, Result
from ..scene.meshes import Booleans
from ..score.likelihood import WIDEST_TOLERANCE, Fit, fit_ink
from ..score.rendering import render
from ..sets.things import Thing

_UP = np.array([0, 1.0, 0])  # in the viewer's coordinates
_MOST_STRETCH = 1.3  # the factor by which two drawings of one object may differ in a proportion
_SAME_LEVEL = 0.04  # of the solid's size, within which a level of the second solid is moved onto one of the first
_THINNEST = 0.004  # diameters: the volume of a difference over its area, below which it is the hand's error
_MOST_DIFFERENCES = 8  # so many of the largest pieces in which the solids differ are tried
_WRONG = 0.08  # the share of a drawing that may be wrong before its lines are marked


@dataclass(frozen=True, eq=False)
class Correction:
    result: Result  # in the first drawing's unit space
    wrong: list[Floats]  # for each drawing, in its own: the segments (m, 2, 2) that contradict the other, if many do


def correct_by_second_view(first: Thing, second: Thing, turn: Floats) -> Correction | None:
    """The first drawing's solid, corrected by the second. None unless both are closed solids.

    `turn` (3, 3) takes the second viewer's coordinates to the first's.
    """
    ours, theirs = first.best, second.best
    if not (ours and theirs and ours.closed and theirs.closed and first.outcome):
        return None
    axes, other_axes = own_axes(ours, _UP), own_axes(theirs, _UP)
    quarters = Rotation.from_euler("z", np.arange(4)[:, None] * np.pi / 2).as_matrix().round() @ other_axes
    other_axes = quarters[np.einsum("qij,ij->q", axes.T @ quarters, turn).argmax()]
    points, others = (ours.vertices @ axes.T).round(9), theirs.vertices @ other_axes.T
    booleans = Booleans()
    solid, other = booleans.add(ours, points), booleans.add(theirs, others)
    if solid is None or other is None:
        return None
    scale, shift = _overlay(solid, points, other, others)
    if (rival := booleans.add(theirs, _snap_to_levels(others * scale + shift, points))) is None:
        return None

    def rate(manifold: Manifold) -> tuple[float, Manifold, Reading | None, list[Fit]]:
        """The cost over both drawings, the solid itself, its reading, and its fit to each drawing."""
        work(100)
        if not (found := booleans.reading(manifold)):
            return np.inf, manifold, None, []
        reading = with_camera(replace(found, vertices=found.vertices @ axes), ours.cameras[0])
        behind = replace(found, vertices=(found.vertices - shift) / scale @ other_axes)
        fits = [_fit(reading, first.ink), _fit(with_camera(behind, theirs.cameras[0]), second.ink)]
        return sum(each.cost for each in fits) + len(manifold.decompose()), manifold, reading, fits

    best = rate(solid)
    differences = [(each, True) for each in (solid - rival).decompose()]
    differences += [(each, False) for each in (rival - solid).decompose()]
    differences = [each for each in differences if each[0].volume() > _THINNEST * each[0].surface_area()]
    for piece, cut in sorted(differences, key=lambda each: -each[0].volume())[:_MOST_DIFFERENCES]:
        best = min(best, rate(best[1] - piece if cut else best[1] + piece), key=lambda each: each[0])
    _, manifold, reading, fits = min(best, rate(rival), key=lambda each: each[0])
    if not reading:
        return None
    result = first.outcome.result
    if manifold is solid:
        readings, text = result.readings, "The second view changed nothing"
    else:
        readings, text = [reading, *result.readings], "Corrected the back by the second view"
    return Correction(Result("ok", readings, [Message("info", "views", text)]), list(map(_wrong_lines, fits)))


def _wrong_lines(fit: Fit) -> Floats:
    """(m, 2, 2): the lines in which a solid and its drawing disagree. Empty unless they exceed the share `_WRONG`."""
    lines = np.vstack([fit.undrawn.segments, fit.stray.segments, fit.decoration.segments])
    return lines if fit.wrong + fit.decoration.lengths.sum() / 2 > _WRONG * fit.drawn else lines[:0]


def _fit(reading: Reading, ink: Ink) -> Fit:
    return fit_ink(render(reading, ink.step, faceted=True), ink, "auto", WIDEST_TOLERANCE)


def _overlay(solid: Manifold, points: Floats, other: Manifold, others: Floats) -> tuple[Floats, Floats]:
    """The scales (3,) and the shift (3,) that lay another solid best over one. Both have z up, and vertices (n, 3).

    On each axis they have one end in common, or both: either may have a part that the other drawing hides.
    """
    sizes = np.ptp(points, axis=0) / np.ptp(others, axis=0)
    usual, ways = np.median(sizes), []
    for axis, own in enumerate(sizes):
        ends = [(bound(points[:, axis]), bound(others[:, axis])) for bound in (np.min, np.max)]
        options = []  # each a scale and a shift
        if abs(np.log(own / usual)) < np.log(_MOST_STRETCH):
            options.append((own, ends[0][0] - own * ends[0][1]))
        options += [(usual, ours - usual * theirs) for ours, theirs in ends]
        ways.append(options)

    def overlap(way: Floats) -> float:
        moved = other.scale(tuple(way[0])).translate(tuple(way[1]))
        both = (solid ^ moved).volume()
        return round(both / (solid.volume() + moved.volume() - both), 6)

    scale, shift = max((np.array(each).T for each in product(*ways)), key=overlap)
    return scale, shift


def _snap_to_levels(others: Floats, points: Floats) -> Floats:
    """Vertices (m, 3), with each coordinate that several share moved to the nearest shared one of points (n, 3)."""
    moved = others.round(9)
    for axis in range(3):
        ours, theirs = _shared_levels(points[:, axis]), _shared_levels(moved[:, axis])
        if not len(ours):
            continue
        for level in theirs:
            nearest = points[np.abs(points[:, axis] - ours[np.abs(ours - level).argmin()]).argmin(), axis]
            if abs(nearest - level) < _SAME_LEVEL * np.ptp(points, axis=0).max():
                moved[np.abs(others[:, axis] - level) < 1e-6, axis] = nearest
    return moved


def _shared_levels(coordinates: Floats) -> Floats:
    """The values that at least three of the coordinates (n,) have."""
    levels, counts = np.unique(coordinates.round(6), return_counts=True)
    return levels[counts > 2]
