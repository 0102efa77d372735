"""Find where an upright object is seen from by the vanishing points of its lines, with no need of junctions."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ..geometry.vectors import cross2, length, unit
from ..model import Flags, Floats
from ..settings import OBLIQUE, RECEDING_SCALES
from ..tolerances import NUDGE, RULED
from .camera_pose import (
    CONVERGENCE,
    FIXED,
    LEAST_CONVERGENCE,
    OBLIQUE_PENALTY,
    PERSPECTIVE_PENALTY,
    PITCH,
    SHEAR,
    USUAL_CONVERGENCE,
    YAW,
    CameraPose,
    headings_at,
)
from .outlook import Outlook

_YAWS = np.radians(np.arange(6, 88, 6))  # of the grid of starts
_PITCHES = np.radians(np.arange(6, 52, 7))  # of the grid of starts
_RECEDING_ANGLES = np.radians(np.r_[15:80:8, 101:170:8])  # of oblique and one-point starts
_CONVERGENCES = (0.2, 0.45)  # of perspective starts
_WIDE_LENS = 1.2  # the convergence of a view from within a room
_ROLL_SIGMA = 0.02  # radians: the sigma of the roll
_SLACKS = (0.05, 0.03, 0.015, 0.005, 0, 0)  # added to the lines' errors, step by step, in radians
_ALONG_WITHIN = 3.0  # errors of a line's direction, within which it runs along an axis
_EXACT = 0.15  # the share of a line's error that is left to it if it is exact
_STARTS = 10  # the best of each family's grid, which are fitted
_DISTINCT = 0.07  # the difference in some value that makes two poses distinct
_PER_PENALTY = 0.15  # turns a pose's prior cost into a share of the lines that follow no axis
_WORTH_TRYING = 0.16  # the share of the lines by which a pose may trail the best
_SHORTEST_AXIS = 0.33  # the least length on paper of a unit cube's edge, in a generic view
_THINNEST_FACE = 0.08  # the least area on paper of a unit cube's face, in a generic view
_SEARCH_SIGMA = 0.03  # how far what is found here may still move


@dataclass(frozen=True, eq=False)
class Family:
    """A kind of view, as a grid of values (g, 6) and how far each may move from there."""

    grid: Floats
    sigmas: Floats
    penalty: float
    given: bool = False

    def camera_pose(self, values: Floats, widest: float | Floats) -> CameraPose:
        """The family's pose at values (6,), with sigmas that are at most the `widest`."""
        return CameraPose(values, values, np.minimum(self.sigmas, widest), self.penalty, given=self.given)


def families(projection: str, outlook: Outlook | None = None, yaws: Floats = _YAWS) -> list[Family]:
    """Orthographic, three-point, two-point, oblique and one-point, as far as the setting allows them.

    From a known outlook only the yaw is left.
    """
    if outlook:
        known = outlook.camera_pose
        return [Family(known.values + np.outer(np.union1d(yaws, 0), np.eye(6)[YAW]), known.sigmas, 0.0, given=True)]
    up, shear = [np.pi / 2], [RECEDING_SCALES.get(projection, RECEDING_SCALES["cabinet"])]
    found: list[tuple[tuple[Any, ...], tuple[float, ...], float]] = []  # each value's steps, its sigma, the penalty
    if projection in ("auto", "orthographic"):
        found.append(((yaws, _PITCHES, [0], up, [0], [0]), (1, 1, _ROLL_SIGMA, 0, 0, 0), 0.0))
    if projection in ("auto", "perspective"):
        found += [
            ((yaws, _PITCHES, [0], up, [0], _CONVERGENCES), (1, 1, _ROLL_SIGMA, 0, 0.03, 0.2), PERSPECTIVE_PENALTY),
            (
                (yaws, [0], [0], up, np.tan(_PITCHES), _CONVERGENCES),
                (1, 0, _ROLL_SIGMA, 0.05, 1, 0.2),
                PERSPECTIVE_PENALTY,
            ),
            (
                ([0], [0], [0], _RECEDING_ANGLES, shear, _CONVERGENCES),
                (0, 0, _ROLL_SIGMA, 1, 0.2, 0.2),
                PERSPECTIVE_PENALTY,
            ),
        ]
    if projection in ("auto", *OBLIQUE):
        found.append((([0], [0], [0], _RECEDING_ANGLES, shear, [0]), (0, 0, _ROLL_SIGMA, 1, 0, 0), OBLIQUE_PENALTY))
    return [
        Family(np.array(list(product(*grid)), float), np.maximum(sigmas, FIXED), penalty)
        for grid, sigmas, penalty in found
    ]


def interior_families() -> list[Family]:
    """One-point and two-point views at eye level through a wide lens, as from within a room. Neither is odd there."""
    one_point = product([0], [0], [0], np.radians(np.arange(0, 360, 45)), (0.05, 0.2), [_WIDE_LENS])
    two_point = product(_YAWS[1:-1], [0], [0], [np.pi / 2], (-0.15, 0.05, 0.25), [_WIDE_LENS])
    kinds = ((one_point, (0, 0, _ROLL_SIGMA, 3, 1, 0)), (two_point, (1, 0, _ROLL_SIGMA, 0, 1, 0.5)))
    return [Family(np.array(list(grid), float), np.maximum(sigmas, FIXED), 0.0, given=True) for grid, sigmas in kinds]


def _direction_errors(lines: Floats, roughness: float) -> Floats:
    """The standard errors (m,) of the directions of lines (m, 2, 2), in radians."""
    return roughness * np.hypot(1.5 / length(lines[:, 1] - lines[:, 0]), 3)


def _deviations(values: Floats, lines: Floats) -> Floats:
    """(..., m, 3): the sine of the angle between each line and each axis, for values (..., 6)."""
    headings = unit(headings_at(values[..., None, :], lines.mean(axis=1)))
    return cross2(unit(lines[:, 1] - lines[:, 0])[:, None], headings)


def along_axes(lines: Floats, camera_pose: CameraPose, roughness: float) -> Flags:
    """(m, 3): which axes each line could run along."""
    return (
        np.abs(_deviations(camera_pose.values, lines))
        < (_ALONG_WITHIN * _direction_errors(lines, roughness) + _SLACKS[2])[:, None]
    )


def camera_poses_among(
    kinds: list[Family], lines: Floats, roughness: float, foot: Floats | None = None
) -> list[CameraPose]:
    """The poses of these families in which most lines (m, 2, 2) run along three axes, the likeliest first.

    It takes two lines to show an axis, or one of those in the `foot` (f, 2, 2), which are known to be level.
    """
    if len(lines) < (2 if kinds[0].given else 4):
        return []
    errors, weights = _direction_errors(lines, roughness), length(lines[:, 1] - lines[:, 0])
    weights /= weights.sum()
    found, scales = [], (1, _EXACT) if roughness <= RULED else (1,)
    for family in kinds:
        order = np.argsort(_cost(family.grid, lines, errors + _SLACKS[0], weights), kind="stable")
        values = family.grid[order[:_STARTS]]
        usual = values.copy()
        if not family.given:
            usual[:, CONVERGENCE] = USUAL_CONVERGENCE * (values[:, CONVERGENCE] > 0)
        for slack in _SLACKS:
            values = values + _irls_step(values, usual, family.sigmas, lines, errors + slack)
        if roughness <= RULED:
            # Ruled lines may be exact, and then a slope that is nearly along an axis must not pull.
            exact = values
            for share in (0.5, _EXACT, _EXACT):
                exact = exact + _irls_step(exact, usual, family.sigmas, lines, share * errors)
            values, usual = np.vstack([exact, values]), np.vstack([usual, usual])
        # With hardly any convergence, it is another family's view.
        values = values[(usual[:, CONVERGENCE] == 0) | (values[:, CONVERGENCE] > LEAST_CONVERGENCE) | family.given]
        costs = np.mean([_cost(values, lines, share * errors, weights) for share in scales], axis=0)
        camera_poses = [family.camera_pose(row, _SEARCH_SIGMA * np.r_[1, 1, 1, 1, 1, 4]) for row in values]
        found += [(round(cost + _PER_PENALTY * each.prior_cost, 9), each) for cost, each in zip(costs, camera_poses)]
    kept: list[tuple[float, CameraPose]] = []
    witnesses = lines if foot is None else np.vstack([lines, foot])
    for cost, camera_pose in sorted(found, key=lambda each: each[0]):
        new = all(_differ(camera_pose, other) for _, other in kept)
        if new and (
            camera_pose.given
            or (_is_generic(camera_pose) and along_axes(witnesses, camera_pose, roughness).sum(axis=0).min() > 1)
        ):
            kept.append((cost, camera_pose))
    return [camera_pose for cost, camera_pose in kept if cost < kept[0][0] + _WORTH_TRYING]


def _differ(one: CameraPose, other: CameraPose) -> bool:
    """True if two poses are distinct. A quarter turn of the world changes nothing."""
    steps = one.values - other.values
    steps[YAW] = (steps[YAW] + np.pi / 4) % (np.pi / 2) - np.pi / 4
    return bool(np.abs(steps).max() > _DISTINCT)


def _is_generic(camera_pose: CameraPose) -> bool:
    """True if the view is from above, with no axis end on and no face edge on."""
    headings = camera_pose.headings(np.zeros(2))
    faces = np.abs(cross2(headings, np.roll(headings, 1, axis=0)))
    from_above = camera_pose.values[PITCH] + camera_pose.values[SHEAR] > 0
    return bool(from_above and length(headings).min() > _SHORTEST_AXIS and faces.min() > _THINNEST_FACE)


def _cost(values: Floats, lines: Floats, errors: Floats, weights: Floats) -> Floats:
    """(b,): about the share of the lines that follow no axis."""
    misses = (np.abs(_deviations(values, lines)).min(axis=-1) / (_ALONG_WITHIN * errors)) ** 2
    return misses / (1 + misses) @ weights


def _irls_step(values: Floats, usual: Floats, sigmas: Floats, lines: Floats, errors: Floats) -> Floats:
    """The change (b, 6) of the values by reweighted least squares, with each line given to its nearest axis."""
    every = _deviations(values[:, None] + NUDGE * np.eye(7, 6, -1), lines) / errors[:, None]
    misses = np.take_along_axis(every, np.abs(every[:, :1]).argmin(axis=-1)[..., None], axis=-1)[..., 0]
    slopes = (misses[:, 1:] - misses[:, :1]) / NUDGE * sigmas[:, None]
    weighted = slopes / (1 + (misses[:, :1] / _ALONG_WITHIN) ** 2) ** 2
    right = -weighted @ misses[:, 0, :, None] - ((values - usual) / sigmas)[..., None]
    return sigmas * np.linalg.solve(weighted @ slopes.swapaxes(1, 2) + np.eye(6), right)[..., 0]
