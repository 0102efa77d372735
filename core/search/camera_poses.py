"""The camera poses that a drawing's straight lines bear out."""

import numpy as np

from ..camera.camera_pose import FIXED, PITCH, SHEAR_ANGLE, USUAL_ELEVATION, YAW, CameraPose
from ..camera.symmetry import mirror_chords
from ..camera.vanishing import along_axes, camera_poses_among, families
from ..geometry.vectors import cross2, length, unit
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.form import LEVEL_AXES

_MOST = 3  # camera poses that are returned
_SYMMETRIC_FACES = 5  # the largest loops, in which a symmetry is sought
_SLOPES = (0.15, 1.2)  # the least and the greatest of a level axis on paper
_PARALLEL = 0.07  # a sine, within which two lines run the same way
_GUESS_SIGMA = 0.15  # the standard deviation of each value of a guessed camera pose
_LEAST_ALONG_AXIS = 0.12  # the length of line that must run along an axis to show it
_PLAIN_AXIS = 0.6  # the length of line along each axis that makes symmetry needless
_BELOW = 0.03  # diameters: nearer ink under a line's middle is the line's own
_LEAST_AXIAL = 0.25  # the share of the ink that must run along the axes


def camera_poses_of(evidence: Evidence, projection: str) -> list[CameraPose]:
    """The likely camera poses, best first. Where few lines run along an axis, a face's symmetry may show it."""
    found = _supported_poses(evidence.straight, evidence, projection)
    if found and (found[0].given or _lengths_along(evidence.straight, found[0], evidence).min() > _PLAIN_AXIS):
        return found
    chords = [mirror_chords(loop, evidence.tolerance) for loop in evidence.loops[:_SYMMETRIC_FACES]]
    if not any(map(len, chords)):
        return found
    return _supported_poses(np.vstack([evidence.straight, *chords]), evidence, projection) or found


def _supported_poses(lines: Floats, evidence: Evidence, projection: str) -> list[CameraPose]:
    found = []
    kinds = families(projection, evidence.ink.outlook)
    for camera_pose in camera_poses_among(
        kinds, np.vstack([lines, evidence.guides]), evidence.roughness, _foot(evidence)
    ):
        along = _lengths_along(lines, camera_pose, evidence)
        shown = along[list(LEVEL_AXES)].max() if camera_pose.given else along.min()
        if shown > _LEAST_ALONG_AXIS and along.sum() > _LEAST_AXIAL * evidence.length:
            found.append(camera_pose)
    return found[:_MOST]


def _lengths_along(lines: Floats, camera_pose: CameraPose, evidence: Evidence) -> Floats:
    """(3,): the total length of the lines (m, 2, 2) that run along each axis."""
    return length(lines[:, 1] - lines[:, 0]) @ along_axes(lines, camera_pose, evidence.roughness)


def axial_share(camera_pose: CameraPose, evidence: Evidence) -> float:
    """The share of the ink that is straight and runs along one of the world's axes."""
    lines = evidence.straight[along_axes(evidence.straight, camera_pose, evidence.roughness).any(axis=1)]
    return float(length(lines[:, 1] - lines[:, 0]).sum() / evidence.length)


def _foot(evidence: Evidence) -> Floats:
    """(f, 2, 2): the straight lines that have no ink below them. They lie on the floor, so they are level."""
    lines, ink = evidence.straight, evidence.samples
    offsets = ink.points - lines.mean(axis=1)[:, None]
    below = (np.abs(offsets[..., 0]) < ink.lengths) & (offsets[..., 1] < -_BELOW)
    return lines[~below.any(axis=1)]


def best_footed(camera_poses: list[CameraPose], evidence: Evidence) -> list[CameraPose]:
    """The first pose in which the most of the foot runs along the level axes. Empty if there are no poses.

    The slopes of a roof may be longer than the level lines, and then pass for an axis in the likeliest pose.
    """
    foot = _foot(evidence)
    lengths = [_lengths_along(foot, each, evidence)[list(LEVEL_AXES)].sum() for each in camera_poses]
    return [camera_poses[np.argmax(lengths)]] if camera_poses else []


def level_direction(evidence: Evidence) -> Floats:
    """(2,): the direction on paper, other than the upright, along which the most straight lines run."""
    steps = evidence.straight[:, 1] - evidence.straight[:, 0]
    steps = np.vstack([steps[np.abs(steps[:, 1]) < _SLOPES[1] * np.abs(steps[:, 0])], (1e-3, 4e-4)])
    parallel = np.abs(cross2(unit(steps)[:, None], unit(steps))) < _PARALLEL
    return steps[(parallel @ length(steps) * np.sqrt(parallel.sum(axis=1))).round(9).argmax()]


def guessed_camera_pose(evidence: Evidence, projection: str) -> list[CameraPose]:
    """The usual view from above in which a level axis runs the way that the most slanted ink does."""
    x, y = level_direction(evidence)
    slope = np.clip(abs(y) / max(abs(x), 1e-9), *_SLOPES)
    yaw = np.arctan(slope / np.sin(USUAL_ELEVATION))
    family = families(projection, evidence.ink.outlook)[0]
    values = family.grid[0].copy()
    if family.given:
        values[YAW] = yaw if x * y > 0 else np.pi / 2 - yaw
    elif family.sigmas[YAW] > FIXED:
        values[[YAW, PITCH]] = yaw if x * y > 0 else np.pi / 2 - yaw, USUAL_ELEVATION
    else:
        values[SHEAR_ANGLE] = np.arctan2(slope, np.sign(x * y))
    return [family.camera_pose(values, _GUESS_SIGMA)]
