"""Other camera poses with much the same picture, which the parts so far do not tell apart."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..camera.camera_pose import FIXED, PITCH, SHEAR, YAW, CameraPose, headings_at, rotation_about
from ..geometry.vectors import cross2, unit
from ..ink.samples import Samples
from ..model import Floats
from ..scene.form import LEVEL_AXES, UP, Section, rings_about
from ..scene.part import Part
from ..scene.scene import Scene

_ASKEW = 0.1  # a sine, by which a line may miss its axis
_LEANING = 0.65  # a sine, within which a line may be an upright edge that leans
_SIGMA = 0.15  # radians: the standard deviation of a new yaw or pitch


def may_yaw(scene: Scene) -> bool:
    """True if all its parts are upright, have no mirror images, and are round, regular or free."""
    return all(
        part.form.axis == UP
        and part.form.section.kind in ("circle", "regular", "free")
        and not (part.form.bent or part.form.bevelled or part.mirrors)
        for part in scene.parts
    )


def likely_yaws(camera_pose: CameraPose, ink: Samples) -> Floats:
    """The two yaws, within a quarter turn, at which the most of some ink runs along the level axes."""
    yaws = np.radians(np.arange(0, 90, 2))
    values = np.where(np.arange(6) == YAW, yaws[:, None], camera_pose.values)
    headings = unit(np.array([headings_at(each, ink.points)[:, LEVEL_AXES] for each in values]))
    upright = np.abs(cross2(unit(camera_pose.headings(ink.points)[:, UP]), ink.tangents)) < _LEANING
    votes = np.exp(-((cross2(headings, ink.tangents[:, None]) / _ASKEW) ** 2)).max(axis=2) @ (ink.lengths * ~upright)
    peaks = np.flatnonzero((votes > np.roll(votes, 1)) & (votes >= np.roll(votes, -1)))
    return yaws[peaks[np.argsort(-votes[peaks].round(9), kind="stable")[:2]]]


def yawed(scene: Scene, yaw: float) -> Scene:
    """The scene with the same picture at that yaw, or the nearest at which its first regular section is symmetric."""
    camera_pose, sections = scene.camera_pose, [part.form.section for part in scene.parts]
    for step in [np.pi / len(each.corners) for each in sections if each.kind == "regular"][:1]:
        yaw = camera_pose.values[YAW] + step * round((yaw - camera_pose.values[YAW]) / step)
    values, usual, sigmas = camera_pose.values.copy(), camera_pose.usual.copy(), camera_pose.sigmas.copy()
    values[YAW], usual[YAW], sigmas[YAW] = yaw, yaw, _SIGMA
    parts = tuple(_rotate_part(part, camera_pose.values[YAW] - yaw) for part in scene.parts)
    return replace(
        scene, parts=parts, camera_pose=replace(camera_pose, values=values, usual=usual, sigmas=sigmas, level_axes=True)
    )


def retilted(scene: Scene) -> Iterator[Scene]:
    """The scene in three-point perspective, if it has two. One part alone may not show that upright lines converge."""
    camera_pose = scene.camera_pose
    if camera_pose.given or not camera_pose.camera.convergence or camera_pose.sigmas[PITCH] > FIXED:
        return
    values, sigmas = camera_pose.values.copy(), camera_pose.sigmas.copy()
    values[[PITCH, SHEAR]], sigmas[[PITCH, SHEAR]] = (np.arctan(values[SHEAR]), 0), (_SIGMA, FIXED)
    scales = np.where(np.arange(3) == UP, 1 / np.cos(values[PITCH]), 1)
    parts = tuple(part.scaled(scales, np.zeros(3)) for part in scene.parts)
    yield replace(scene, parts=parts, camera_pose=replace(camera_pose, values=values, usual=values, sigmas=sigmas))


def _rotate_part(part: Part, angle: float) -> Part:
    """An upright part turned about the world's vertical axis by an angle in radians."""
    turn, section, across = rotation_about(UP, np.array(angle)), part.form.section, part.form.across
    centres, sizes = part.centres @ turn.T, part.sizes.copy()
    corners = (np.array(section.corners).reshape(-1, 2) * sizes.max(axis=0)[across]) @ turn[np.ix_(across, across)].T
    if section.kind == "regular":
        sides = np.arctan2(corners[0, 1], corners[0, 0]) * len(corners) / (2 * np.pi) - 0.5
        section = Section.regular(len(corners), round(2 * sides) / 2 % 1)
    elif section.kind == "free":
        low, high = corners.min(axis=0), corners.max(axis=0)
        shares = sizes[:, across].sum(axis=1, keepdims=True) / sizes.max(axis=0)[across].sum()
        section = Section.free((corners - (low + high) / 2) / (high - low))
        sizes[:, across] = shares * (high - low)
        centres[:, across] += shares * (low + high) / 2
    return replace(part, form=replace(part.form, section=section), rings=rings_about(centres, sizes))
