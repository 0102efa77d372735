"""Edits of a part's profile: take in a ring that the ink shows, hollow the part, and move, round or drop a knot."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ..camera.camera_pose import CameraPose
from ..geometry.polylines import simplify
from ..geometry.vectors import dot, length, unit
from ..model import Floats
from ..scene.form import GENTLE, RECTANGLE, UP, Form, Section, rings_about
from ..scene.part import THINNEST, Part
from ..scene.scene import Scene
from .voting import Spindle, Votes

_BINS = 130  # of the Hough transform, on each axis
_RINGS = 7  # that are tried in one round
_AS_RADIUS = np.array([1, 0.5])  # takes a knot to a point of the profile
_THINNEST_WALL = 0.015  # diameters: the thinnest floor of a vessel, and the step in height that still counts as level
_USUAL_WALL = 0.05  # diameters: a vessel's outer size less its inner one, where no rim shows it
_LEVEL = 0.035  # diameters: how far an inner rim may be above or below the outer one
_RISES = (0.15, 0.3, 0.5)  # of a point or a ridge, in widths of the top that it closes
_POINTS = ((0.8, 0.1), (0.0, 1.0), (1.6, 0.1))  # widths: how far a shoulder is below a top, and a tip above it
_SLENDER = 2.5  # the least height of a blade or a picket, in widths
_BLADE = 0.3  # a blade's thickness, in widths
_RHOMBUS = Section.free(np.array([(0.5, 0), (0, 0.5), (-0.5, 0), (0, -0.5)]))
_SUNK = (0.5, 1.0)  # how deep a top is turned in, as a share of how far it stood out
_UPRIGHT = 0.95  # a wall whose top is wider than this share of its foot does not narrow
_STEM = 0.3  # the share of a vessel's mouth at which its cavity ends, as the wall narrows to a stem


def is_stack(part: Part) -> bool:
    """True if a part's rings share an axis, and it is neither bent nor bevelled."""
    plain = not (part.form.bent or part.form.bevelled)
    return plain and bool(np.ptp(part.centres[:, part.form.across], axis=0).max() < 1e-6)


def drawn_rings(scene: Scene, number: int) -> Floats:
    """The knots (p, 2) of rings about a part's axis that would explain more of the ink, the best first."""
    ink = scene.evidence.samples
    if not (rows := scene.unexplained > 0.3).any():
        return np.zeros((0, 2))
    scene.evidence.spend(1)
    return Votes(Spindle.of(scene.parts[number]), scene.camera_pose, ink[rows], _BINS).peaks(_RINGS)


def _splice_knots(part: Part, first: int, last: int, *knots: Floats | tuple[float, float]) -> Part:
    """The part with these knots in the place of its rings from the `first` to before the `last`."""
    rings = Spindle.of(part).rings(np.array(knots, float).reshape(-1, 2))
    rounded = [*part.form.rounded[:first], *[False] * len(rings), *part.form.rounded[last:]]
    rounded[0] = rounded[-1] = False
    rings = np.concatenate([part.rings[:first], rings, part.rings[last:]])
    return replace(part, form=replace(part.form, rounded=tuple(rounded)), rings=rings)


def with_ring(part: Part, knot: Floats) -> Iterator[Part]:
    """The ways to lead a part's profile through another knot (2,): straight, by a step, or by moving the nearest."""
    knots, (height, size) = Spindle.of(part).knots(part.rings), knot
    path = np.vstack([(knots[0, 0], 0), knots, (knots[-1, 0], 0)])
    distances = length((path - knot) * _AS_RADIUS)
    place = int((distances[:-1] + distances[1:] - length(np.diff(path, axis=0) * _AS_RADIUS)).argmin())
    before, after = path[place], path[place + 1]
    yield _splice_knots(part, place, place, knot)
    yield _splice_knots(part, place, place, (before[0], size), knot)
    yield _splice_knots(part, place, place, knot, (after[0], size))
    share = np.clip((height - before[0]) / ((after[0] - before[0]) or 1), 0, 1)
    wall = before[1] + share * (after[1] - before[1])
    if place > 0:
        yield _splice_knots(part, place, place, (height, wall if place < len(knots) else before[1]), knot)
    if place < len(knots):
        yield _splice_knots(part, place, place, knot, (height, wall if place else after[1]))
    nearest = int(distances[1:-1].argmin())
    yield _splice_knots(part, nearest, nearest + 1, knot)
    if 0 < place < len(knots):
        yield (
            _splice_knots(part, place, len(knots), knot)
            if 2 * place > len(knots)
            else _splice_knots(part, 0, place, knot)
        )
    if place < len(knots) and height < knots[-1, 0] and size < knots[-1, 1]:
        yield _splice_knots(part, len(knots), len(knots), knot)
        yield _splice_knots(part, len(knots), len(knots), knot, (height - size, 0.8 * size))
    # Neighbours that are level with the nearest, or as wide, stay so.
    moved, around = knots.copy(), slice(max(nearest - 1, 0), nearest + 2)
    moved[around] = np.where(np.abs(knots[around] - knots[nearest]) < 1e-6, knot, knots[around])
    yield replace(part, rings=Spindle.of(part).rings(moved))
    for flipped in (False,) if part.form.axis == UP else (False, True):
        yield from hollowed(part, flipped, knot)


def hollowed(part: Part, flipped: bool, rim: Floats | None = None) -> Iterator[Part]:
    """Vessels that open at the part's high end, or if `flipped` its low one, in the place of what is within the rim.

    The inner `rim` is a knot (2,). Without it the part's last step inward serves, or else the wall ends in an edge.
    """
    way = np.array([-1 if flipped else 1, 1])
    knots = Spindle.of(part).knots(part.rings)[:: way[0]] * way
    steps = np.flatnonzero((np.abs(np.diff(knots[:, 0])) < _THINNEST_WALL) & (np.diff(knots[:, 1]) < -THINNEST))
    if rim is not None:
        lip = rim * way
        around = np.flatnonzero((np.abs(knots[:, 0] - lip[0]) < _LEVEL) & (knots[:, 1] > lip[1]))
        count = around[-1] + 1 if len(around) else 0
    elif len(steps) and steps[-1] > len(knots) - 5:
        count, lip = steps[-1] + 1, knots[steps[-1] + 1]
    else:
        count = knots[:, 0].argmax() + 1
        lip = knots[count - 1]
    if count < 2 or lip[1] > knots[count - 1, 1]:
        return
    outer, (height, size) = knots[knots[:count, 0].argmin() : count], knots[count - 1]
    wall = size - lip[1] or _USUAL_WALL
    lips = [(height if abs(lip[0] - height) < _THINNEST_WALL else lip[0], lip[1])] if lip[1] < size else []
    # The cavity follows the outer wall down, until that narrows to a stem or ends.
    heights = np.linspace(lip[0], outer[0, 0] + max(min(wall / 2, (height - outer[0, 0]) / 4), _THINNEST_WALL), 24)
    inner = np.column_stack([heights, np.interp(heights, *outer.T) - wall])[1:]
    inner = inner[np.logical_and.accumulate(inner[:, 1] > _STEM * lip[1])]
    if len(inner) < 2:
        return
    following = np.vstack([lip, inner])
    cavities = [following[simplify(following * _AS_RADIUS, np.clip(wall / 4, THINNEST, _THINNEST_WALL))[1:]]]
    for last in (0, len(inner) // 2, len(inner) - 1):
        cavities.append(np.array([(inner[last, 0], min(inner[: last + 1, 1].min(), lip[1]))]))
    for cavity in cavities:
        added = np.vstack([*lips, *cavity]) * way
        yield (
            _splice_knots(part, 0, len(knots) - count, *added[::-1])
            if flipped
            else _splice_knots(part, count, len(knots), *added)
        )


def pointed(block: Part, camera_pose: CameraPose) -> Iterator[Part]:
    """A slender upright block with a point on top: as a picket, and as a blade, whose ridge was taken for a corner."""
    sizes, centre = block.bounds[1] - block.bounds[0], block.bounds.mean(axis=0)
    across = np.abs(camera_pose.headings(np.zeros(2))[:, 0]) * [1, 0, 1]
    if block.cut or sizes[UP] < _SLENDER * (width := across @ sizes):
        return
    blade = width / across.max() * np.where(across == across.max(), 1, _BLADE)
    for (section, widths), (shoulder, tip) in product(((RECTANGLE, sizes), (_RHOMBUS, blade)), _POINTS):
        centres = np.tile(centre, (3, 1))
        centres[:, UP] = block.bounds[[0, 1, 1], UP] + width * np.array([0, -shoulder, tip])
        rings = rings_about(centres, np.outer([1, 1, 0], widths * [1, 0, 1]))
        yield replace(block, form=Form(section, UP, (False,) * 3), rings=rings)


def without_knot(part: Part, number: int) -> Part:
    """The part with its profile led past the knot with that number."""
    return _splice_knots(part, number, number + 1)


def knot_edits(part: Part, number: int) -> Iterator[Part]:
    """The part without one knot, with it and the one before dropped or merged, or with it lined up with a neighbour."""
    if number >= len(part.rings):
        return
    knots = Spindle.of(part).knots(part.rings)
    if len(knots) > 2:
        yield without_knot(part, number)
    if len(knots) > 3 and number:
        yield _splice_knots(part, number - 1, number + 1)
        yield _splice_knots(part, number - 1, number + 1, knots[number - 1 : number + 1].mean(axis=0))
    for other in knots[max(number - 1, 0) : number + 2]:
        if (np.abs(other - knots[number]) > 1e-6).all():
            yield _splice_knots(part, number, number + 1, (knots[number, 0], other[1]))
            yield _splice_knots(part, number, number + 1, (other[0], knots[number, 1]))


def outline_edits(scene: Scene, number: int) -> Iterator[Part]:
    """A stack with a knot where the silhouette is farthest from its wall, a point on top, or gentle knots rounded."""
    part = scene.parts[number]
    spindle = Spindle.of(part)
    knots = spindle.knots(part.rings)
    options = []
    for place, (lower, upper) in enumerate(zip(knots, knots[1:]), 1):
        if upper[0] - lower[0] > 4 * scene.evidence.equal_within:
            options += [(place, knot) for knot in np.linspace(lower, upper, 8)[1:-1]]
    if options:
        walls = np.array([knot for _, knot in options])
        widest = spindle.widest(walls[:, 0], scene.camera_pose, scene.evidence.silhouette)
        for row in {int((widest - walls[:, 1]).argmax()), int((widest - walls[:, 1]).argmin())}:
            if abs(widest[row] - walls[row, 1]) > 2 * scene.evidence.equal_within:
                yield _splice_knots(part, options[row][0], options[row][0], (walls[row, 0], widest[row]))
    top = int(knots[:, 0].round(6).argmax())
    for rise in _RISES if knots[top, 1] > 0 else ():
        yield _splice_knots(part, top + 1, len(knots), (knots[top, 0] + rise * knots[top, 1], 0))
    # A cone or a step on top has much the picture of a funnel or a recess.
    for rim in range(max(len(knots) - 3, 1), len(knots) - 1) if part.form.section.kind != "rectangle" else ():
        if knots[-1, 0] > knots[rim, 0] and knots[-1, 1] < knots[rim, 1]:
            for depth in _SUNK:
                sunk = knots[rim + 1 :] * [-depth, 1] + [(1 + depth) * knots[rim, 0], 0]
                yield _splice_knots(part, rim + 1, len(knots), *sunk)
    yield from hollowed(part, False)
    yield from hollowed(part, False, knots[knots[:, 0].argmax()] - (0, _USUAL_WALL * 0.7))
    steps = unit(np.diff(knots * _AS_RADIUS, axis=0))
    gentle = (False, *(dot(steps[:-1], steps[1:]) > GENTLE).tolist(), False)
    if part.form.section.kind == "circle" and any(gentle):
        yield replace(part, form=replace(part.form, rounded=gentle))
        yield from domed(part, knots)


def domed(part: Part, knots: Floats) -> Iterator[Part]:
    """The part with one dome in the place of the knots (k, 2) by which it narrows to its top, if there are several."""
    heights, sizes = knots.T
    narrowing = (heights[1:] > heights[:-1]) & (sizes[1:] < _UPRIGHT * sizes[:-1])
    shoulder, top = len(narrowing) - int(np.logical_and.accumulate(narrowing[::-1]).sum()), heights[-1]
    if shoulder < len(knots) - 2:
        capped = _splice_knots(part, shoulder + 1, len(knots), (top, sizes[shoulder]), (top, 0))
        yield replace(capped, form=replace(capped.form, rounded=(*part.form.rounded[:shoulder], False, True, False)))
