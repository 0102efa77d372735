"""Make faces of the closed figures that are drawn on a solid, such as doors and windows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import ConvexHull, QhullError, cKDTree

from ..geometry.loops import Loops
from ..geometry.polygons import contains, regular_polygon
from ..geometry.polylines import resampled, simplify
from ..geometry.vectors import cross, dot, length, transformed, unit
from ..meshing.inlays import Inlays
from ..model import Floats, Reading
from ..recipes.description import scale_of
from ..recipes.recovery import with_recipes

_SMALLEST = 0.03  # diameters: the least width and height of a detail
_MOSTLY_DRAWN = 0.8  # share of a regular outline that must have ink
_MOSTLY_WITHIN = 0.7  # share of a figure's ink that must lie on one face
_SLACK = 0.13  # of a figure's narrower side: how far the ink may be from its regular outline
_MARGIN = 0.02  # share of the face's width and height that stays clear round a figure
_RECESS = 0.12  # the depth of a recess, as a share of its figure's narrower side


def with_details(reading: Reading, figures: list[Floats], reach: float, recessed: bool, segments: int) -> Reading:
    """The reading with a face for each of the `figures`, which are spots (k, 2) of connected ink.

    A figure that ends within `reach` of an edge may stand on it.
    """
    if not figures:
        return reading
    reading = with_recipes(reading)
    inlays, (recipe,), details = Inlays(reading), reading.recipes, []
    for spots in sorted(figures, key=lambda each: (-len(each), *each.mean(axis=0).round(6))):
        if (face := _face_under(reading, spots)) is None:
            continue
        origin, axes = _frame(reading, face)
        rays, paper = reading.cameras[0].rays(spots), np.pad(spots, ((0, 0), (0, 1)))
        drawn = (paper + ((origin - paper) @ axes[2] / (rays @ axes[2]))[:, None] * rays - origin) @ axes[:2].T
        corners = (reading.vertices[list(reading.faces[face].loops[0])] - origin) @ axes[:2].T
        for outline in _outlines(drawn, corners, reach, segments):
            depth = _RECESS * np.ptp(outline, axis=0).min() if recessed else 0.0
            if inlays.add(face, corners := origin + outline @ axes[:2], depth):
                details.append((transformed(np.linalg.inv(recipe.pose), corners), float(depth) / scale_of(recipe)))
                break
    if not (built := inlays.built()):
        return reading
    return replace(built, recipes=(replace(recipe, details=tuple(details)),))


def _face_under(reading: Reading, spots: Floats) -> int | None:
    """The nearest flat face that holds most of the spots (k, 2)."""
    seen, found = reading.cameras[0].project(reading.vertices), []
    for number, face in enumerate(reading.faces):
        facing = face.surface == "plane" and Loops(face.loops[:1]).areas(seen)[0, 2] > 0
        if facing and contains(seen[np.array(face.sides()), :2], spots).mean() > _MOSTLY_WITHIN:
            corners = seen[face.vertices()]
            plane = np.linalg.lstsq(np.insert(corners[:, :2], 2, 1, axis=1), corners[:, 2], None)[0]
            found.append((plane @ np.r_[spots.mean(axis=0), 1], number))
    return max(found)[1] if found else None


def _frame(reading: Reading, face: int) -> tuple[Floats, Floats]:
    """A face's centre (3,), and axes (3, 3) that most of its sides follow: across, up on the paper, and outward."""
    loop = Loops(reading.faces[face].loops[:1])
    normal, steps = unit(loop.areas(reading.vertices)[0]), np.diff(reading.vertices[loop.sides], axis=1)[:, 0]
    cosines = np.abs(unit(steps) @ unit(steps).T)
    square = np.minimum(cosines, 1 - cosines) < 1e-3
    side = unit(steps[(square @ length(steps)).round(9).argmax()])
    ways = np.array([side, -side, cross(normal, side), -cross(normal, side)])
    up = ways[ways[:, 1].round(9).argmax()]
    return loop.centres(reading.vertices)[0], np.array([cross(up, normal), up, normal])


def _outlines(drawn: Floats, corners: Floats, reach: float, segments: int) -> Iterator[Floats]:
    """The regular outlines (k, 2) that the ink (n, 2) follows, within a face's corners (c, 2): the plainest first."""
    bounds, room = np.quantile(drawn, [0.04, 0.96], axis=0), np.array([corners.min(axis=0), corners.max(axis=0)])
    # A door's foot is the wall's own edge, and is seldom drawn again.
    standing = drawn[:, 1].min() - room[0, 1] < reach
    margins = _MARGIN * np.ptp(room, axis=0) * np.array([(1, 1 - standing), (-1, -1)])
    if standing:
        bounds[0, 1] = room[0, 1]
    if (size := np.diff(bounds, axis=0)[0]).min() < _SMALLEST:
        return
    options = [np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)]), regular_polygon(segments) + 0.5, *_hull(drawn, standing)]
    tree, found = cKDTree(drawn), []
    for number, outline in enumerate(options):
        border = resampled(bounds[0] + size * np.vstack([outline, outline[:1]]), size.min() / 20)
        border = border[(border[:, 1] > bounds[0, 1] + _SLACK * size.min()) | (not standing)]
        misses = tree.query(border)[0] / max(_SLACK * size.min(), 0.008)
        if len(misses) and (misses < 1).mean() > _MOSTLY_DRAWN and not (standing and number == 1):
            found.append((misses.mean() + 0.2 * (number > 1), number))
    low, high = bounds.clip(*(room + margins))
    yield from (low + (high - low) * options[number] for _, number in sorted(found) if (high - low).min() > _SMALLEST)


def _hull(drawn: Floats, standing: bool) -> list[Floats]:
    """The ink's convex hull in the unit square, with few corners; none if it has no area."""
    spots = (drawn - drawn.min(axis=0)) / np.ptp(drawn, axis=0).clip(1e-9)
    if standing:
        spots[spots[:, 1] <= _SLACK, 1] = 0
    try:
        hull = spots[ConvexHull(spots).vertices]
    except QhullError:
        return []
    hull = np.roll(hull, -int(dot(hull, np.ones(2)).argmin()), axis=0)
    hull = hull[simplify(np.vstack([hull, hull[:1]]), _SLACK / 5)[:-1]]
    return [hull] if len(hull) > 2 else []
