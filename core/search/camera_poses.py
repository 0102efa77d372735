"""The camera poses that a drawing's straight lines bear out."""

import numpy as np

from ..camera.camera_pose import FIXED, PITCH, SHEAR_ANGLE, USUAL_ELEVATION, YAW, CameraPose
from ..camera.symmetry import mirror_chords
from ..camera.vanishing import along_axes, families, find_camera_poses
from ..geometry.vectors import cross2, length, unit
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.form import LEVEL_AXES

_MOST = 3
_SYMMETRIC_FACES = 5  # that are looked for among the largest
_SLOPES = (0.15, 1.2)  # of a level axis on paper
_PARALLEL = 0.07  # a sine
_GUESS_SPREAD = 0.15
_LEAST_ALONG_AXIS = 0.12  # a length
_PLAIN_AXIS = 0.6  # a length that leaves no doubt of one
_LEAST_AXIAL = 0.25  # a share of the ink


def camera_poses_of(evidence: Evidence, projection: str) -> list[CameraPose]:
    """The likeliest first. Where few lines run along some axis, the symmetry of a face may show it."""
    found = _borne_out(evidence.straight, evidence, projection)
    if found and (found[0].given or _lengths_along(evidence.straight, found[0], evidence).min() > _PLAIN_AXIS):
        return found
    chords = [mirror_chords(loop, evidence.tolerance) for loop in evidence.loops[:_SYMMETRIC_FACES]]
    if not any(map(len, chords)):
        return found
    return _borne_out(np.vstack([evidence.straight, *chords]), evidence, projection) or found


def _borne_out(lines: Floats, evidence: Evidence, projection: str) -> list[CameraPose]:
    found = []
    for camera_pose in find_camera_poses(
        np.vstack([lines, evidence.guides]), evidence.roughness, projection, evidence.ink.outlook
    ):
        along = _lengths_along(lines, camera_pose, evidence)
        shown = along[list(LEVEL_AXES)].max() if camera_pose.given else along.min()
        if shown > _LEAST_ALONG_AXIS and along.sum() > _LEAST_AXIAL * evidence.length:
            found.append(camera_pose)
    return found[:_MOST]


def _lengths_along(lines: Floats, camera_pose: CameraPose, evidence: Evidence) -> Floats:
    """(3,): of the lines (m, 2, 2) that run along each axis."""
    return length(lines[:, 1] - lines[:, 0]) @ along_axes(lines, camera_pose, evidence.roughness)


def axial_share(camera_pose: CameraPose, evidence: Evidence) -> float:
    """The share of the ink that is straight and runs along one of the world's axes."""
    lines = evidence.straight[along_axes(evidence.straight, camera_pose, evidence.roughness).any(axis=1)]
    return float(length(lines[:, 1] - lines[:, 0]).sum() / evidence.length)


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
    return [family.camera_pose(values, _GUESS_SPREAD)]
