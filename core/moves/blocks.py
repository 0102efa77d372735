"""Suggest flat-faced parts. Two lines that meet span a cap, which is extruded, or tapers along slanted lines."""

from collections.abc import Iterator

import numpy as np

from ..camera.camera_pose import CameraPose
from ..camera.vanishing import along_axes
from ..geometry.vectors import cross2, length, unit
from ..ink.lines import elbows
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.form import LEVEL_AXES, UP, Form, bounds_of, prism_rings
from .caps import (
    APART,
    LARGEST,
    SHORTEST_SLANT,
    by_turns,
    extrusions,
    ink_within,
    inked_border,
    non_maximum_suppression,
    tapered,
)

_MOST_CAPS = 48  # of each kind, for each axis
_LEAST_INKED = 0.4  # the share of a cap's border that must have ink
_PER_SIDE = 4  # samples along each side of a cap


def suggest_blocks(camera_pose: CameraPose, evidence: Evidence) -> Iterator[tuple[Form, Floats]]:
    """The forms and rings (b, 2, 2, 3) of the blocks that the lines suggest, each about in the paper."""
    lines, tolerance, reach = evidence.lines, evidence.tolerance, evidence.reach
    axial, (spots, owners) = along_axes(lines, camera_pose, tolerance), elbows(lines, reach)
    slanted = ~along_axes(lines, camera_pose, tolerance / 2).any(axis=1) & (
        length(lines[:, 1] - lines[:, 0]) > SHORTEST_SLANT
    )

    def best_caps(caps: Floats, seamless: bool = False) -> Floats:
        caps = caps[np.ptp(caps, axis=(1, 2)).max(axis=1, initial=0) < LARGEST]
        inked, whole = inked_border(_borders(caps), camera_pose, evidence)
        # A slope's foot may be a seam between flush faces.
        whole = np.maximum(
            inked, whole - seamless * length(np.diff(camera_pose.project(caps[:, 0])[..., :2], axis=1))[:, 0]
        )
        shares = inked / whole.clip(1e-9)
        caps, merits = caps[shares > _LEAST_INKED], (inked * shares**2)[shares > _LEAST_INKED]
        # Any four lines of a ladder make a rectangle, but only its true faces are blank.
        covered = ink_within(bounds_of(caps), camera_pose, evidence.samples, reach).sum(axis=1)
        caps = caps[by_turns(merits, merits - 2 * covered)]
        return caps[non_maximum_suppression(camera_pose.project(caps)[..., :2], 2 * tolerance, _MOST_CAPS)]

    def extruded(caps: Floats, axis: int) -> Floats:
        rows, shifts = extrusions(_borders(caps)[:, ::2], _borders(caps)[:, ::_PER_SIDE], axis, camera_pose, evidence)
        if len(evidence.ink.cover):
            # All of its depth may be hidden, and it is then taken to be as deep as it is wide.
            depths = -np.sign(camera_pose.sight[axis]) * np.ptp(caps, axis=(1, 2))[:, LEVEL_AXES].max(axis=1)
            rows, shifts = np.r_[rows, : len(caps)], np.r_[shifts, depths]
        ends = caps[rows]
        ends[..., axis] += np.sort(np.column_stack([0 * shifts, shifts]))[:, None]
        return ends

    for axis in range(3):
        first, second = Form(axis=axis).across
        arms = np.vstack(
            [spots[axial[owners[:, k], first] & axial[owners[:, 1 - k], second]][:, [0, 1 + k, 2 - k]] for k in (0, 1)]
        )
        corners = np.repeat(camera_pose.lift(arms[:, :1, :]), 2, axis=1)
        corners[:, 1, first] += camera_pose.reach(arms[:, 0], arms[:, 1], first)
        corners[:, 1, second] += camera_pose.reach(arms[:, 0], arms[:, 2], second)
        rectangles = best_caps(prism_rings(np.sort(corners, axis=1), first))
        boxes = np.sort(extruded(rectangles, axis).reshape(-1, 4, 3), axis=1)[:, [0, -1]]
        yield Form(), prism_rings(boxes, UP)
        bounds = bounds_of(rectangles)
        corners = Form(axis=axis).vertices(prism_rings(bounds, axis), 0)[:, :4]
        tapers = [each for cap in zip(corners, bounds) for each in tapered(*cap, axis, camera_pose, evidence)]
        if axis == UP:
            tapers += [each for cap in bounds for each in _leans(cap, lines[slanted], camera_pose, reach)]
        yield Form(axis=axis), np.reshape(tapers, (-1, 2, 2, 3))
        if axis in LEVEL_AXES:
            usable = slanted[owners].any(axis=1)
            yield Form(), extruded(best_caps(_trapezoids(spots[usable], axis, camera_pose, reach), True), axis)


def _borders(caps: Floats) -> Floats:
    """(c, k, 3): samples round the borders of caps (c, 2, 2, 3), which are rings of blocks with no thickness."""
    corners = caps[:, [0, 0, 1, 1], [0, 1, 1, 0]]
    return np.linspace(corners, np.roll(corners, -1, axis=1), _PER_SIDE, False, axis=2).reshape(-1, 4 * _PER_SIDE, 3)


def _trapezoids(arms: Floats, axis: int, camera_pose: CameraPose, level: float) -> Floats:
    """Upright caps (c, 2, 2, 3) through elbows (e, 3, 2): as drawn, standing on their whole width, and symmetric."""
    side, headings = 2 - axis, camera_pose.headings(arms)
    offsets, turns = arms - arms[:, :1], cross2(headings[..., side, :], headings[..., UP, :])
    turns = np.where(np.abs(turns) < 1e-6, 1e-6, turns)
    x, y = cross2(offsets, headings[..., UP, :]) / turns, cross2(headings[..., side, :], offsets) / turns
    heights = np.column_stack([y.min(axis=1), y.max(axis=1)])
    on_end = np.abs(y[:, None] - heights[..., None]) < level / 2
    drawn = np.stack(
        [np.where(on_end, x[:, None], np.inf).min(axis=2), np.where(on_end, x[:, None], -np.inf).max(axis=2)], 2
    )
    standing, symmetric = drawn.copy(), drawn.copy()
    standing[:, 0] = np.column_stack([x.min(axis=1), x.max(axis=1)])
    overhang = np.maximum(drawn[:, 1, 0] - standing[:, 0, 0], standing[:, 0, 1] - drawn[:, 1, 1])
    symmetric[:, 0] = drawn[:, 1] + overhang[:, None] * [-1, 1]
    caps = np.zeros((3, len(arms), 2, 2, 3))
    caps[..., side], caps[..., UP] = np.stack([symmetric, standing, drawn]), heights[..., None]
    caps += camera_pose.lift(arms[:, 0])[:, None, None]
    return caps[:, heights[:, 1] - heights[:, 0] > level].reshape(-1, 2, 2, 3)


def _leans(cap: Floats, slants: Floats, camera_pose: CameraPose, reach: float) -> Iterator[Floats]:
    """The rings of a prism that leans along the longest line from a corner of a level rectangle with bounds (2, 3)."""
    corners = camera_pose.project(Form().vertices(prism_rings(cap, UP), 0)[:4])
    line, end, corner = np.nonzero(length(slants[:, :, None] - corners[:, :2]) < reach)
    steps = slants[line, 1 - end] - corners[corner, :2]
    if not len(steps) or len(set(corner[unit(steps) @ unit(steps[0]) > np.cos(APART)])) < 2:
        return
    headings = camera_pose.headings(slants[line[0], 1 - end[0]]) * (
        1 + camera_pose.camera.convergence * corners[corner[0], 2]
    )
    ways = np.eye(3)[[max(LEVEL_AXES, key=lambda axis: abs(headings[axis, 0])), UP]]
    aside, rise = np.linalg.lstsq((ways @ headings).T, steps[0], rcond=None)[0]
    if abs(aside) < abs(rise) < LARGEST:
        far = cap + aside * ways[0] + rise * ways[1]
        yield np.array([cap, far] if rise > 0 else [far, cap])
