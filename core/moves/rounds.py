"""Suggest round parts, from rings and from pairs of silhouettes."""

from collections.abc import Iterator

import numpy as np

from ..camera.camera_pose import CameraPose
from ..camera.vanishing import along_axes
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.form import BALL, CIRCLE, DOME, UP, Form, bounds_of, prism_rings, round_rings
from .caps import extrusions
from .rings import UNIT_CIRCLE, find_rings, metrics_at, to_centre

_SHORTEST_SIDE = 0.035  # diameters: a shorter line is not tried as a silhouette
_MOST_SIDES = 30  # lines whose pairs are tried as silhouettes
_DOME_HEIGHTS = np.array([0.35, 0.5, 0.65, 0.8, 1, 1.2, 1.5])  # in radii
_EVEN = 0.07  # the share of a radius within which two are made equal
_COAXIAL = 0.05  # the share of their distance by which two rings may miss one axis
_FACING = 0.4  # the share of the shorter of two silhouettes that must lie beside the other


def suggest_rounds(camera_pose: CameraPose, evidence: Evidence) -> Iterator[tuple[Form, Floats]]:
    """The forms and rings (b, r, 2, 3) of cylinders, cones, domes and balls in the ink, each about in the paper."""
    for axis in range(3) if camera_pose.level_axes else [UP]:
        form = Form(CIRCLE, axis)
        rings = _true_circles(find_rings(form.across, camera_pose, evidence)[0], form.across, camera_pose)
        sides = _true_circles(_between_silhouettes(form, camera_pose, evidence), form.across, camera_pose)
        pairs = np.concatenate([sides, rings[np.column_stack(np.triu_indices(len(rings), 1))]])
        yield form, _frustum_rings(pairs, form, camera_pose, evidence.reach)
        centres = camera_pose.lift(rings[:, :2])
        borders = centres[:, None] + rings[:, 2:, None] * (UNIT_CIRCLE @ np.eye(3)[form.across])
        if not len(rings):
            continue
        rows, shifts = extrusions(borders, borders[:, ::5], axis, camera_pose, evidence)
        yield form, _cylinder_rings(centres[rows], rings[rows, 2], shifts, form)
        if axis == UP:
            bases = np.repeat(rings, len(_DOME_HEIGHTS), axis=0)
            heights = np.outer(rings[:, 2], _DOME_HEIGHTS).ravel()
            for up in (True, False):
                prisms = _cylinder_rings(camera_pose.lift(bases[:, :2]), bases[:, 2], heights if up else -heights, form)
                yield DOME, round_rings(bounds_of(prisms), not up, up)
    balls = _true_circles(find_rings([0, 1, 2], camera_pose, evidence)[0], [0, 1, 2], camera_pose)
    centres, radii = camera_pose.lift(balls[:, :2]), balls[:, 2]
    yield BALL, round_rings(centres[:, None] + radii[:, None, None] * [[-1], [1]], True, True)
    yield DOME, round_rings(bounds_of(_cylinder_rings(centres, radii, radii, DOME)), False, True)


def _true_circles(rings: Floats, axes: list[int], camera_pose: CameraPose) -> Floats:
    """The circles (..., 3) behind ellipses. In perspective the near half looks larger, so their centres differ."""
    depths, radii = camera_pose.turn[2, axes] * camera_pose.camera.convergence, rings[..., 2:]
    shifts = radii**2 * (depths @ camera_pose.headings(rings[..., :2])[..., axes, :])
    return np.concatenate([rings[..., :2] - shifts, radii / np.sqrt(1 + radii**2 * (depths @ depths))], axis=-1)


def _cylinder_rings(centres: Floats, radii: Floats, shifts: Floats, form: Form) -> Floats:
    """The rings (b, 2, 2, 3) of cylinders from centres (b, 3), with these radii and shifts (b,) along the axis."""
    bounds = centres[:, None] + radii[:, None, None] * [[-1], [1]]
    bounds[..., form.axis] = centres[:, form.axis, None] + np.sort(np.column_stack([0 * shifts, shifts]))
    return prism_rings(bounds, form.axis)


def _frustum_rings(pairs: Floats, form: Form, camera_pose: CameraPose, reach: float) -> Floats:
    """The rings (b, 2, 2, 3) of frustums between the pairs of circles on paper (p, 2, 3) that share an axis."""
    starts, stops = pairs[:, 0, :2], pairs[:, 1, :2]
    heading = unit(camera_pose.headings(stops)[:, form.axis])
    shifts = camera_pose.reach(starts, stops, form.axis)
    centres = (
        camera_pose.lift(starts)[:, None] + np.column_stack([0 * shifts, shifts])[..., None] * np.eye(3)[form.axis]
    )
    radii = pairs[..., 2] * (1 - camera_pose.camera.convergence * centres @ camera_pose.turn[2])
    radii[radii < reach / 2] = 0
    even = np.ptp(radii, axis=1) < np.maximum(reach / 3, _EVEN * radii.max(axis=1))
    radii[even] = radii[even].mean(axis=1, keepdims=True)
    ends = centres[:, :, None] + radii[..., None, None] * np.outer([-1, 1], np.arange(3) != form.axis)
    ends[shifts < 0] = ends[shifts < 0, ::-1]
    coaxial = np.abs(cross2(heading, stops - starts)) < reach + _COAXIAL * length(stops - starts)
    return ends[coaxial & (np.abs(shifts) > reach / 2) & radii.any(axis=1) & (radii.max(axis=1) < 1)]


def _between_silhouettes(form: Form, camera_pose: CameraPose, evidence: Evidence) -> Floats:
    """Pairs of rings (p, 2, 3) that touch two lines: at the ends of both, and at the ends of either."""
    lines, reach = evidence.lines, evidence.reach
    axial = along_axes(lines, camera_pose, evidence.tolerance)
    usable = (length(lines[:, 1] - lines[:, 0]) > _SHORTEST_SIDE) & (axial[:, form.axis] | ~axial.any(axis=1))
    lines = lines[usable][:_MOST_SIDES]
    pairs = lines[np.column_stack(np.triu_indices(len(lines), 1))]
    middles = pairs.mean(axis=2)
    normals = unit(pairs[:, :, 1] - pairs[:, :, 0])[..., ::-1] * [-1, 1]
    normals *= np.where(dot(normals, middles[:, ::-1] - middles) < 0, -1, 1)[..., None]
    metrics = metrics_at(middles.mean(axis=1), form.across, camera_pose)[:, None]
    ways = to_centre(normals, metrics)
    widths = dot(normals[:, ::-1], ways[:, ::-1] - ways).clip(1e-6)
    radii = dot(pairs - middles[:, ::-1, None], normals[:, ::-1, None]) / widths[..., None]
    rings = np.concatenate([pairs + radii[..., None] * ways[:, :, None], radii[..., None]], axis=-1)
    heading = unit(camera_pose.headings(middles.mean(axis=1))[:, form.axis])
    places = dot(rings[..., :2], heading[:, None, None])
    low, high = places.min(axis=2), places.max(axis=2)
    overlaps = high.min(axis=1) - low.max(axis=1)
    facing = (overlaps > _FACING * (high - low).min(axis=1)) & (radii > -reach).all(axis=(1, 2))
    rings = np.take_along_axis(rings.reshape(-1, 4, 3), np.argsort(places.reshape(-1, 4))[..., None], axis=1)[facing]
    return np.concatenate([rings[:, [0, 3]], rings[:, [1, 2]]])
