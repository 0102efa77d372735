"""Suggest parts of any section. An area that the ink encloses is a cap, and a hole in one is the mouth of a cut."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..camera.camera_pose import CameraPose
from ..camera.vanishing import along_axes
from ..geometry.polygons import crosses_itself, signed_area
from ..geometry.polylines import divide_evenly
from ..geometry.vectors import dot, length, unit
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.form import BALL, UP, Form, Section, prism_rings, round_rings
from ..scene.part import ROD, Part
from .caps import extrusions, non_maximum_suppression, tapered
from .rings import ROUND_CORNER
from .voting import Spindle, Votes

_MOST_CORNERS = 40  # of a loop that may be a cap
_BORDER = 32  # samples round a cap
_MOST_ALONG = 0.18  # the share of a cap's border that may seem to run along its axis
_MOST_STRETCH = 4.0  # the factor by which an area on paper may grow when it is lifted to its plane
_REGULAR = 0.08  # of a polygon's radius, by which its corners may miss those of a regular one
_BINS = 110  # of the Hough transform, on each axis
_STANDS_OUT = 0.45  # the share of a region's border that is on the outline, if it may be a plate or a cushion
_PLUMPNESS = 0.62  # scales a cushion's depth, so that a circle gives about a ball


def suggest_tracings(camera_pose: CameraPose, evidence: Evidence) -> Iterator[tuple[Form, Floats, bool]]:
    """Forms with their rings (b, 2, 2, 3), each about in the paper, and whether they are cuts."""
    for loop in evidence.loops:
        sides = np.stack([loop, np.roll(loop, -1, axis=0)], axis=1)
        lengths = length(sides[:, 1] - sides[:, 0])
        along = along_axes(sides, camera_pose, evidence.tolerance / 2) & (lengths > 2 * evidence.reach)[:, None]
        # A face whose four sides run along axes is a block's, and those are suggested from lines.
        block = len(loop) == 4 and along.any(axis=1).all()
        border = divide_evenly(np.vstack([loop, loop[:1]]), _BORDER)
        alone = signed_area(loop) > 0 and (evidence.silhouette.depths(border) < evidence.reach).mean() > _STANDS_OUT
        for axis in range(3) if camera_pose.level_axes else [UP, 2]:
            only = along[:, axis] & (along.sum(axis=1) == 1)
            facing = abs(camera_pose.sight[axis]) * _MOST_STRETCH > 1
            if len(loop) > _MOST_CORNERS or not facing or lengths @ only > _MOST_ALONG * lengths.sum():
                continue
            across = Form(axis=axis).across
            cap = camera_pose.onto_plane(loop, axis, camera_pose.lift(loop.mean(axis=0))[axis])
            cap = cap if signed_area(cap[:, across]) > 0 else cap[::-1]
            if crosses_itself(cap[:, across]) or (block and not alone):
                continue
            section, bounds = _fit_section(cap, across)
            form = Form(section, axis)
            rings = [] if block else [_swept_rings(cap, form, bounds, signed_area(loop) < 0, camera_pose, evidence)]
            if alone:
                rings.append(_extruded_rings(bounds, axis, np.array([-np.sign(camera_pose.sight[axis]) * ROD])))
            yield form, np.concatenate(rings), signed_area(loop) < 0
            if alone and not camera_pose.level_axes and axis != UP and _is_rounded(cap):
                yield _cushion(form, bounds)


def _swept_rings(
    cap: Floats, form: Form, bounds: Floats, cut: bool, camera_pose: CameraPose, evidence: Evidence
) -> Floats:
    """Rings (b, 2, 2, 3) from a cap with these corners (n, 3) to where the ink shows it again, at any size."""
    axis, border = form.axis, divide_evenly(np.vstack([cap, cap[:1]]), _BORDER)[:-1]
    shifts = extrusions(border[None], cap[None], axis, camera_pose, evidence, away=True)[1]
    found = [
        _extruded_rings(bounds, axis, np.r_[shifts, _edge_lengths(cap, axis, camera_pose, evidence)]),
        tapered(cap, bounds, axis, camera_pose, evidence),
    ]
    if axis == UP and not cut:
        spindle = Spindle.of(Part(form, prism_rings(bounds, axis)))
        knots = Votes(spindle, camera_pose, evidence.samples, _BINS).peaks(4)
        feet = spindle.rings(knots[knots[:, 0] < bounds[0, axis] - evidence.reach])
        found.append(np.stack([feet, np.broadcast_to(bounds, feet.shape)], axis=1))
    return np.concatenate(found)


def _extruded_rings(ring: Floats, axis: int, shifts: Floats) -> Floats:
    """Rings (b, 2, 2, 3), from one (2, 3) to each of some shifts (b,) along its axis."""
    rings = np.tile(prism_rings(ring, axis), (len(shifts), 1, 1, 1))
    rings[..., axis] += np.sort(np.column_stack([0 * shifts, shifts]))[..., None]
    return rings


def _is_rounded(cap: Floats) -> bool:
    """True if a polygon (n, 3) turns only gently at most of its corners."""
    ways = unit(np.roll(cap, -1, axis=0) - cap)
    return bool((dot(ways, np.roll(ways, 1, axis=0)) > ROUND_CORNER).mean() > 2 / 3)


def _cushion(flat: Form, bounds: Floats) -> tuple[Form, Floats, bool]:
    """A cushion with that section and bounds (2, 3), which is about as thick as it is narrow."""
    sizes = bounds[1] - bounds[0]
    depth = _PLUMPNESS * 2 * signed_area(np.array(flat.section.corners)) * sizes[flat.across].min()
    rings = round_rings(bounds + np.outer([-0.5, 0.5], depth * np.eye(3)[flat.axis]), True, True, flat.axis)
    return replace(flat, rounded=BALL.rounded), rings[None], False


def _edge_lengths(cap: Floats, axis: int, camera_pose: CameraPose, evidence: Evidence) -> Floats:
    """Shifts away from the viewer: as far as most lines along the axis run, and the longest from the cap (n, 3)."""
    lines = evidence.lines[along_axes(evidence.lines, camera_pose, evidence.tolerance)[:, axis]]
    spots = camera_pose.project(cap)
    line, end, corner = np.nonzero(length(lines[:, :, None] - spots[:, :2]) < 1.5 * evidence.reach)
    shifts = camera_pose.reach(lines[line, end], lines[line, 1 - end], axis) / (
        1 + camera_pose.camera.convergence * spots[corner, 2]
    )
    shifts = shifts[shifts * camera_pose.sight[axis] < 0]
    shifts = shifts[np.argsort(-np.abs(shifts))]
    lengths = np.abs(camera_pose.reach(lines[:, 0], lines[:, 1], axis))
    common = lengths[np.argsort(-(np.abs(lengths[:, None] - lengths) < evidence.reach).sum(axis=1), kind="stable")]
    shifts = np.r_[-np.sign(camera_pose.sight[axis]) * common[:1], shifts]
    return shifts[non_maximum_suppression(shifts, evidence.reach, 3)]


def _fit_section(cap: Floats, across: list[int]) -> tuple[Section, Floats]:
    """The section of a flat polygon (n, 3), regular if it is nearly so, and the ring (2, 3) that it is stretched to."""
    count, middle = len(cap), cap.mean(axis=0)
    spokes = (cap - middle)[:, across] @ np.array([1, 1j]) * np.exp(-2j * np.pi * np.arange(count) / count)
    if count > 4 and np.abs(spokes - spokes.mean()).max() < _REGULAR * abs(spokes.mean()):
        turn = round(np.angle(spokes.mean()) * count / np.pi - 1) / 2 % 1
        apothem = abs(spokes.mean()) * np.cos(np.pi / count) * np.isin(range(3), across)
        return Section.regular(count, turn), np.array([middle - apothem, middle + apothem])
    bounds = np.array([cap.min(axis=0), cap.max(axis=0)])
    return Section.free((cap - bounds.mean(axis=0))[:, across] / (bounds[1] - bounds[0])[across]), bounds
