"""Start a scene with one stack of rings that fills the silhouette.

The silhouette's mirror line is the axis. The view and the section are those from which the most ink lies on rings.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from scipy import ndimage

from ..camera.camera_pose import CONVERGENCE, FIXED, PITCH, SHEAR, SHEAR_ANGLE, YAW, CameraPose
from ..camera.vanishing import along_axes, families
from ..geometry.graphs import groups
from ..geometry.polylines import simplify
from ..geometry.vectors import cross2, length, unit
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.form import CIRCLE, LEVEL_AXES, RECTANGLE, UP, Form, Section
from ..scene.part import Part
from ..scene.scene import Scene
from .caps import non_maximum_suppression
from .voting import Spindle, Votes

_SIDES = (0, 4, 6, 8, 10, 12)  # of the sections that are tried; 0 is a circle
_COARSE = 56  # bins of the Hough transform, while views are compared
_FINE = 110  # bins, while the best view is refined
_VOTERS = 220  # the most samples that vote on the coarse grid
_LANE = 0.02  # diameters: the width of the strips in which a silhouette is compared with its mirror image
_LOPSIDED = 0.02  # diameters: how far a strip's middle may be from the axis
_LEAST_MIRRORED = 0.35  # the share of the strips that must be symmetric about a lying axis
_ANOTHER_AXIS = np.radians(15)  # the least angle between two lying axes that are both tried
_TILTS = np.radians(np.arange(14, 72, 9))  # of a lying axis, away from the paper
_PITCHES = np.radians([3, 60])  # the least and the greatest, from which a lying stack is seen
_CLIMBS = np.array([0.05, 0.05, 0.06, 0.15])  # steps of the yaw, the pitch, the shear and the convergence
_SIGMA = 0.15  # the standard deviation of each value of the camera pose
_FILLER = 0.22  # a ring whose edge moves on paper by less than this share of its height only fills another's picture
_COARSE_PROFILE = 0.012  # diameters: how far the first profile may be from the silhouette
_UPRIGHT = 5  # the most upright starts
_LYING = 2  # the most lying starts
_LYING_MERIT = 0.8  # the share of the best upright start's merit that a lying one needs

View = tuple[CameraPose, int]  # with the axis of the world that the stack is about


@dataclass(frozen=True, eq=False)
class _Guess:
    camera_pose: CameraPose
    axis: int
    spot: Floats  # (2,): where the axis lies in the paper
    sides: int
    evidence: Evidence
    bins: int = _COARSE

    @cached_property
    def phase(self) -> float:
        """The angle about the axis that a side faces: the circular mean of the ink's normals."""
        ink, camera_pose = self.evidence.samples, self.camera_pose
        first, second, along = np.moveaxis(
            camera_pose.headings(ink.points)[:, [*Form(axis=self.axis).across, self.axis]], 1, 0
        )
        angles = np.arctan2(cross2(second, ink.tangents), cross2(first, ink.tangents))
        weights = ink.lengths * cross2(unit(along), ink.tangents) ** 2
        return float(np.angle(weights @ np.exp(1j * self.sides * angles)) / max(self.sides, 1))

    @cached_property
    def spindle(self) -> Spindle:
        section = Section.regular(self.sides, self.phase * self.sides / (2 * np.pi)) if self.sides else CIRCLE
        return Spindle.through(Form(section, self.axis), self.camera_pose.lift(self.spot))

    @cached_property
    def merit(self) -> float:
        ink = self.evidence.samples
        every = len(ink.lengths) // (_VOTERS * self.bins // _COARSE) + 1
        voters = replace(ink, lengths=ink.lengths * every)[::every]
        return round(
            Votes(self.spindle, self.camera_pose, voters, self.bins).ink_on_rings - self.camera_pose.prior_cost, 9
        )


def stack_starts(evidence: Evidence, projection: str, camera_poses: list[CameraPose]) -> Iterator[Scene]:
    """Scenes of one stack, the likeliest first. `camera_poses` are those that straight lines bear out."""
    upright: list[_Guess] = []
    lying: list[_Guess] = []
    for views, spot in _axes(evidence, projection, camera_poses):
        if views:
            for sides in _SIDES:
                guesses = [_Guess(camera_pose, axis, spot, sides, evidence) for camera_pose, axis in views]
                group = upright if views[0][1] == UP else lying
                group.append(max(guesses, key=lambda each: each.merit))
        evidence.spend(len(views) * len(_SIDES) // 4)
    # Two of any three lines lie on some ring of a lying stack, so those would crowd the upright ones out.
    upright, lying = (sorted(guesses, key=lambda each: -each.merit) for guesses in (upright, lying))
    lying = [each for each in lying[:_LYING] if not upright or each.merit > _LYING_MERIT * upright[0].merit]
    for guess in (*upright[:1], *lying, *upright[1:_UPRIGHT]):
        yield stack_in_silhouette(*_align_yaw(_hill_climb(guess)), evidence)


def stack_in_silhouette(camera_pose: CameraPose, spindle: Spindle, evidence: Evidence) -> Scene:
    """The widest stack about an axis that lies within the silhouette."""
    knots = _profile(spindle, camera_pose, evidence)
    form = replace(spindle.form, rounded=(False,) * len(knots))
    return Scene((Part(form, spindle.rings(knots)),), camera_pose, evidence)


def _axes(evidence: Evidence, projection: str, camera_poses: list[CameraPose]) -> Iterator[tuple[list[View], Floats]]:
    """Lines that halve the silhouette, each as the views in which it is an axis, and a spot (2,) of it."""
    vertical = (
        evidence.ink.outlook.camera_pose.headings(np.zeros(2))[UP] if evidence.ink.outlook else np.array([0.0, 1.0])
    )
    upright, spot = _mirror_line(unit(np.add(vertical, (0, 1e-9))), evidence)
    yield [*_upright_views(projection, evidence), *((each, UP) for each in camera_poses[:1])], spot
    least = max(_LEAST_MIRRORED, upright - _LEAST_MIRRORED)
    for camera_pose, axis in product(camera_poses[:1], LEVEL_AXES):
        share, spot = _mirror_line(unit(camera_pose.headings(np.zeros(2))[axis]), evidence)
        if share > least:
            yield [(camera_pose, axis)], spot
    angles, ink = np.radians(np.r_[10:74:4, 106:172:4]), evidence.samples
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    options = [_mirror_line(way, evidence) for way in ways]
    # Of an oval's two mirror lines, the axis is the one that lines run along.
    ruled = np.exp(-((cross2(ways[:, None], ink.tangents) / 0.08) ** 2)) @ ink.lengths / evidence.length
    merits = np.array([share for share, _ in options]) + 2 * ruled
    order = np.argsort(-merits.round(9), kind="stable")
    for row in order[non_maximum_suppression(angles[order], _ANOTHER_AXIS, 2)]:
        if options[row][0] > least:
            yield list(_lying_views(ways[row], projection, evidence)), options[row][1]


def _mirror_line(way: Floats, evidence: Evidence) -> tuple[float, Floats]:
    """The share of the silhouette's length that is symmetric about a line in a direction (2,), and a spot of that."""
    points = evidence.dense.reshape(-1, 2)
    lanes, aside = np.floor(points @ way / _LANE), cross2(way, points)
    order = np.lexsort((aside, lanes))
    firsts = np.flatnonzero(np.diff(lanes[order], prepend=-np.inf))
    middles = (aside[order[firsts]] + aside[order[np.roll(firsts, -1) - 1]]) / 2
    near = np.exp(-(((middles[:, None] - middles) / _LOPSIDED) ** 2))
    own = near[near.sum(axis=1).argmax()]
    return float(own.mean()), own @ middles / own.sum() * np.array([-way[1], way[0]])


def _upright_views(projection: str, evidence: Evidence) -> Iterator[View]:
    for family in families(projection, evidence.ink.outlook, np.zeros(1)):
        if family.sigmas[YAW] > FIXED:
            for row in family.grid[family.grid[:, CONVERGENCE] == family.grid[:, CONVERGENCE].max()]:
                yield family.camera_pose(row, np.where(np.arange(6) == SHEAR_ANGLE, FIXED, _SIGMA)), UP


def _lying_views(way: Floats, projection: str, evidence: Evidence) -> Iterator[View]:
    """Views from above in which the world's x or z axis recedes along a direction (2,) on paper."""
    camera_poses = [
        camera_pose
        for camera_pose, _ in _upright_views(projection, evidence)
        if camera_pose.values[PITCH] and not camera_pose.given
    ]
    lowest = min((each.values[PITCH] for each in camera_poses), default=0)
    for camera_pose in camera_poses:
        if camera_pose.values[PITCH] == lowest:
            for tilt in _TILTS:
                (x, y), z = way * np.cos(tilt), np.sin(tilt)
                values = camera_pose.values.copy()
                values[PITCH] = np.arctan2(y, z)
                values[YAW] = np.arctan2(np.hypot(y, z), x) % (np.pi / 2)
                if _PITCHES[0] < values[PITCH] < _PITCHES[1]:
                    yield replace(camera_pose, values=values, usual=values), 0 if x > 0 else 2


def _hill_climb(guess: _Guess) -> _Guess:
    """The guess with its view improved by coordinate ascent on the finer grid."""
    best = replace(guess, bins=_FINE)
    moving = [
        (each, step)
        for each, step in zip((YAW, PITCH, SHEAR, CONVERGENCE), _CLIMBS)
        if abs(guess.camera_pose.values[each]) > step and (each == YAW or not guess.camera_pose.given)
    ]
    for share in (1, 0.5):
        for value, step in moving:
            for sign in (1, -1):
                values = best.camera_pose.values + share * sign * step * np.eye(6)[value]
                other = replace(best, camera_pose=replace(best.camera_pose, values=values, usual=values))
                guess.evidence.spend(1)
                if other.merit > best.merit:
                    best = other
                    break
    return best


def _align_yaw(guess: _Guess) -> tuple[CameraPose, Spindle]:
    """The world turned about an upright axis until a side faces one of its own, and the most lines run along them."""
    camera_pose, lines = guess.camera_pose, guess.evidence.straight
    if guess.axis != UP:
        return camera_pose, guess.spindle
    if not guess.sides and camera_pose.values[YAW]:
        return camera_pose, guess.spindle
    if not guess.sides:
        sigmas = np.where(np.arange(6) == YAW, FIXED, camera_pose.sigmas)
        return replace(camera_pose, sigmas=sigmas, level_axes=False), guess.spindle
    yaws = guess.phase + 2 * np.pi / guess.sides * np.arange(guess.sides // 2)
    options = [
        replace(camera_pose, values=row, usual=row) for row in camera_pose.values + np.outer(yaws, np.eye(6)[YAW])
    ]
    sizes = length(lines[:, 1] - lines[:, 0])
    camera_pose = max(
        options, key=lambda each: round((sizes @ along_axes(lines, each, guess.evidence.roughness)).sum(), 9)
    )
    section = RECTANGLE if guess.sides == 4 else Section.regular(guess.sides)
    return camera_pose, Spindle.through(Form(section), camera_pose.lift(guess.spot))


def _profile(spindle: Spindle, camera_pose: CameraPose, evidence: Evidence) -> Floats:
    """The knots (r, 2) of the widest stack within the silhouette. Where one ring hides the next, there is a step."""
    axis = spindle.form.axis
    heights = spindle.centre[axis] + np.linspace(-0.8, 0.8, 160)
    hull = np.column_stack([heights, spindle.widest(heights, camera_pose, evidence.silhouette)])
    heading = camera_pose.headings(np.zeros(2))[axis]
    reaches = camera_pose.project(spindle.borders(hull))[..., :2] @ heading / (heading @ heading)
    edges = ndimage.uniform_filter1d(np.array([reaches.min(axis=1), reaches.max(axis=1)]), 3)
    seen = (np.gradient(edges, heights, axis=1).min(axis=0) > _FILLER) & (hull[:, 1] > 0)
    labels = ndimage.label(seen)[0]
    runs = [hull[rows] for rows in groups(labels)[1:] if len(rows) > 2]
    if not runs:
        widest = hull[hull[:, 1].argmax()]
        return widest + np.outer([-1, 1], [evidence.tolerance * 2, 0])
    runs = [run[simplify(run * [1, 0.5], _COARSE_PROFILE)] for run in runs]
    knots = [runs[0]]
    for lower, upper in pairwise(runs):
        (low, low_size), (high, high_size) = lower[-1], upper[0]
        knots += [np.array([(high, low_size) if high_size > low_size else (low, high_size)]), upper]
    return np.vstack(knots)
