"""Fit a lone part and its camera to the ink from many starts at once, with no need of junctions.

A batch has `b` rows of values. Each is a camera pose, a place on paper, three sizes and the part's free numbers.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.spatial import ConvexHull

from ..camera.camera_pose import (
    CONVERGENCE,
    FIXED,
    LEAST_CONVERGENCE,
    OBLIQUE_PENALTY,
    PERSPECTIVE_PENALTY,
    PITCH,
    ROLL,
    SHEAR,
    SHEAR_ANGLE,
    USUAL_CONVERGENCE,
    YAW,
    camera_at,
    paper_jacobian,
    rotation_about,
    turn_at,
)
from ..geometry.polygons import polygon_through
from ..geometry.vectors import length
from ..ink.samples import Samples
from ..model import Flags, Floats
from ..scene.form import UP
from ..scene.lone_pictures import lone_pictures
from ..scene.part import Part
from ..score.likelihood import NAT, match_cost
from ..score.registration import DISTORTIONS, Model, distorted, distortion_jacobian, distortion_sigmas, icp, match
from ..score.rendering import levelling
from ..settings import OBLIQUE, RECEDING_SCALES
from .starts import LIMIT, Start

PLACE = slice(6, 8)  # columns after the camera pose: x and y on paper
SIZES = slice(8, 11)  # columns: the logarithms of the three sizes
NUMBERS = slice(11, None)  # columns: the part's free numbers

_FREE = 1.0  # the sigma of a value that its prior hardly holds
_USUAL_PITCH = 0.4  # radians: the mean of its prior
_PITCH_SIGMA = 0.35  # radians
_ROLL_SIGMA = 0.04  # radians, for an upright part
_USUAL_SIZE = np.log(0.55)  # the logarithm of a size in diameters: the mean of its prior
_SIZE_SIGMA = 0.6  # of that logarithm
_CONVERGENCE_SIGMA = 0.2  # per diameter
_PITCHES = np.radians([14, 36])  # of the first guesses
_YAW_STEP = 30  # degrees between first guesses
_RECEDING_ANGLES = np.radians([35, 145])  # of the first oblique guesses
_DEPTHS = np.log([1.0, 2.5])  # logarithms of the factors on an oblique guess's depth
_ROLLS = 3  # the most sides of the hull that are tried as upright
_SAME_ROLL = 0.35  # the sine of the angle within which two sides give one roll
_HULL_WOBBLE = 0.02  # diameters, within which a side of the hull is straight
_TOPPLED_PENALTY = 0.06  # for a guess that is rolled
_SKEWED_PENALTY = 0.1  # on top of that of an oblique view
_PER_ELONGATION = 0.4  # the cost of a log size beyond the diameter, which takes a view from almost end on
_PAPER = np.eye(3)[:2]  # takes x and y on paper into space
_LONGEST_STEP = 0.35  # of any value but the free numbers, in one step of ICP
_MOST_DISTORTION = 0.02  # as a tolerance. More would let the paper do what the part should
_OUT_OF_SIGHT = 9.0  # a coordinate far from all ink, where hidden samples are put


@dataclass(frozen=True, eq=False)
class Target:
    """The ink that parts are fitted to."""

    samples: Samples
    outline: Flags  # (n,): near the convex hull, where decoration cannot be
    roughness: float
    size: int  # of a convex part's picture, in samples
    warped: bool  # the paper may warp. In a coarse fit that would not show, and only the foot is levelled


@dataclass(frozen=True, eq=False)
class Batch:
    start: Start
    values: Floats  # (b, p)
    usual: Floats  # (b, p): the means of their priors
    sigmas: Floats  # (b, p)
    distortion: Floats  # (b, d)
    penalties: Floats  # (b,)
    costs: Floats  # (b,): an estimate of the score

    def __getitem__(self, rows: Flags) -> "Batch":
        return Batch(self.start, *(each[rows] for each in self.arrays))

    @property
    def arrays(self) -> tuple[Floats, ...]:
        return self.values, self.usual, self.sigmas, self.distortion, self.penalties, self.costs

    @property
    def prior_cost(self) -> Floats:
        """The cost (b,) of its camera, proportions and free numbers."""
        elongation = _PER_ELONGATION * self.values[:, SIZES].max(axis=1).clip(0)
        return self.penalties + elongation + NAT * (((self.values - self.usual) / self.sigmas) ** 2).sum(axis=1) / 2


def concatenate_batches(batches: list[Batch]) -> Batch:
    """The rows of several batches of one part."""
    return Batch(batches[0].start, *map(np.concatenate, zip(*(each.arrays for each in batches))))


def _axes(start: Start, values: Floats) -> Floats:
    """Rows (..., 3, 3): the world's axes before the camera, each as long as the part is."""
    return np.exp(values[..., SIZES][..., start.size_rows, None]) * turn_at(values).swapaxes(-1, -2)


def _origin(values: Floats) -> Floats:
    """The part's origin (..., 1, 3) in the viewer's coordinates."""
    return values[..., None, PLACE] @ _PAPER


def part_in_world(start: Start, values: Floats) -> Part:
    """The part in the world, for one row of values (p,)."""
    part, shift = start.shaped(values[NUMBERS]), values[PLACE] @ turn_at(values)[:2]
    return replace(part, rings=part.rings * np.exp(values[SIZES][start.size_rows]) + shift)


def project_vertices(start: Start, values: Floats) -> Floats:
    """The vertices (..., v, 3) as x, y and relief."""
    points = start.vertices(values[..., NUMBERS]) @ _axes(start, values) + _origin(values)
    return camera_at(values[..., None, :]).project(points)


def first_guesses(start: Start, target: Target, projection: str) -> Batch:
    """A spread of orthographic and oblique views, each sized to the ink's bounding box."""
    rows: list[tuple[float, ...]] = []  # a camera pose's values up to its shear, and the logarithm of a depth
    yaws = np.radians(np.arange(_YAW_STEP / 2, start.period, _YAW_STEP) if start.period else [0])
    if projection not in OBLIQUE:
        rolls = [0] if start.period or not start.convex else np.radians([0, 45, 90, -45, -90])
        rows += [(yaw, pitch, roll, 0, 0, 0) for yaw, pitch, roll in product(yaws, _PITCHES, rolls)]
    if projection != "orthographic":
        shear = RECEDING_SCALES.get(projection, RECEDING_SCALES["cabinet"])
        fronts = np.radians(np.arange(0, start.period or 1, 90))
        rows += [
            (yaw, 0, 0, angle, shear, depth)
            for yaw, depth, angle in product(fronts, _DEPTHS[: 2 if start.period else 1], _RECEDING_ANGLES)
        ]
    values = np.zeros((len(rows), NUMBERS.start + len(start.steps)))
    views, depths = np.hsplit(np.array(rows), [CONVERGENCE])
    values[:, :CONVERGENCE], values[:, SIZES] = views, _USUAL_SIZE
    if start.period:
        receding = np.abs(rotation_about(1, values[:, YAW]).swapaxes(1, 2))[..., 2].round()
        values[:, SIZES] += receding * (depths - np.log(2 * values[:, SHEAR, None].clip(0.5)))
    return batch_at(start, _fit_bounding_box(start, values, target.samples.points))


def rolled_guesses(start: Start, target: Target) -> Batch:
    """A spread of views in three-point perspective, in which a long side of the ink's hull is upright."""
    yaws = np.radians(np.arange(_YAW_STEP / 2, start.period, _YAW_STEP) if start.period else [0])
    rows = []
    for roll in _likely_rolls(target.samples.points):
        values = np.zeros((len(yaws) * 2 * len(_PITCHES), NUMBERS.start + len(start.steps)))
        values[:, [YAW, PITCH]], values[:, SIZES] = list(product(yaws, [*_PITCHES, *-_PITCHES])), _USUAL_SIZE
        values[:, CONVERGENCE], turn = USUAL_CONVERGENCE, rotation_about(2, np.array(roll))[:2, :2]
        values = _fit_bounding_box(start, values, target.samples.points @ turn)
        values[:, ROLL], values[:, PLACE] = roll or FIXED, values[:, PLACE] @ turn.T
        rows.append(values)
    batch = batch_at(start, np.vstack(rows))
    batch.usual[:, PITCH] *= np.sign(batch.values[:, PITCH])
    batch.sigmas[:, CONVERGENCE] = _CONVERGENCE_SIGMA
    return replace(batch, penalties=batch.penalties + PERSPECTIVE_PENALTY)


def _likely_rolls(spots: Floats) -> list[float]:
    """The angles from upright of the longest sides of the hull of spots (n, 2), in distinct directions."""
    corners = polygon_through(spots[ConvexHull(spots).vertices], _HULL_WOBBLE)
    steps, rolls = np.roll(corners, -1, axis=0) - corners, list[float]()
    for x, y in steps[np.argsort(-length(steps).round(9), kind="stable")]:
        roll = np.arctan2(y, x) % np.pi - np.pi / 2
        if all(abs(np.sin(roll - each)) > _SAME_ROLL for each in rolls):
            rolls.append(roll)
    return rolls[:_ROLLS] or [0.0]


def batch_at(start: Start, values: Floats) -> Batch:
    """A batch of these values (b, p), with the priors of orthographic or oblique views."""
    oblique, usual, sigmas = values[:, SHEAR] > 0, values.copy(), np.full(values.shape, _FREE)
    usual[:, PITCH], usual[:, SIZES] = _USUAL_PITCH * ~oblique, _USUAL_SIZE
    sigmas[:, YAW] = np.where(oblique | (not start.period), FIXED, _FREE)
    sigmas[:, PITCH], sigmas[:, SIZES] = np.where(oblique, FIXED, _PITCH_SIGMA), _SIZE_SIGMA
    sigmas[:, ROLL] = np.where(values[:, ROLL], _PITCH_SIGMA, _ROLL_SIGMA)
    sigmas[:, SHEAR_ANGLE], sigmas[:, [SHEAR, CONVERGENCE]] = np.where(oblique, _FREE, FIXED), FIXED
    penalties = start.penalty + OBLIQUE_PENALTY * oblique + _TOPPLED_PENALTY * (values[:, ROLL] != 0)
    return Batch(start, values, usual, sigmas, np.zeros((len(values), len(DISTORTIONS))), penalties, 0 * penalties)


def _fit_bounding_box(start: Start, values: Floats, spots: Floats) -> Floats:
    """Set the sizes and places in values (b, p) so that each picture fills the bounding box of spots (n, 2)."""
    low, high = spots.min(axis=0), spots.max(axis=0)
    upright = np.eye(3)[UP]
    for _ in range(4):
        growth = np.log((high - low).clip(0.05) / np.ptp(project_vertices(start, values)[..., :2], axis=1))
        growth = np.where(np.abs(values[:, ROLL, None]) > 1, growth[:, ::-1], growth)
        values[:, SIZES] += growth[:, :1] * (1 - upright) + growth[:, 1:] * upright
    values[:, SIZES] = values[:, SIZES].clip(np.log(0.06))
    seen = project_vertices(start, values)[..., :2]
    values[:, PLACE] = (low + high - seen.min(axis=1) - seen.max(axis=1)) / 2
    return values


def in_perspective(batch: Batch) -> Batch:
    """The same views with an eye at a finite distance. An orthographic one may also become a two-point one."""
    level = batch[batch.values[:, SHEAR] == 0]
    both = batch[np.r_[np.arange(len(batch.values)), np.flatnonzero(batch.values[:, SHEAR] == 0)]]
    rows = slice(len(batch.values), None)
    for each in (both.values, both.usual):
        each[rows, SHEAR], each[rows, SHEAR_ANGLE], each[rows, PITCH] = np.tan(level.values[:, PITCH]), np.pi / 2, 0
    both.sigmas[rows, SHEAR], both.sigmas[rows, PITCH] = _PITCH_SIGMA, FIXED
    both.values[:, CONVERGENCE], both.usual[:, CONVERGENCE] = LEAST_CONVERGENCE, USUAL_CONVERGENCE
    both.sigmas[:, CONVERGENCE] = _CONVERGENCE_SIGMA
    return replace(both, penalties=both.penalties + PERSPECTIVE_PENALTY)


def skewed(batch: Batch) -> Batch:
    """The same views, free to become any parallel projection (Pohlke's theorem). A rough front may lean so."""
    free = batch[np.arange(len(batch.values))]
    turns = [YAW, PITCH, ROLL, SHEAR_ANGLE]
    free.sigmas[:, turns] = np.maximum(free.sigmas[:, turns], _PITCH_SIGMA)
    return replace(free, penalties=free.penalties + _SKEWED_PENALTY)


def _picture(start: Start, values: Floats, size: int) -> tuple[Samples, Floats, Floats]:
    """Samples (b, k) of the lines that show, how the values move them (b, p, 2, k), and their way to the ground."""
    local, axes, origin = start.vertices(values[:, NUMBERS]), _axes(start, values), _origin(values)
    points, camera = local @ axes + origin, camera_at(values[:, None])
    heights = local[..., UP] - local[..., UP].min(axis=1, keepdims=True)
    to_ground = levelling(camera.project(points - heights[..., None] * axes[:, None, UP])[..., 1], heights)
    lines = lone_pictures(start.grid, camera.project(points), size, convex=start.convex)

    by_numbers = np.tile(start.jacobian.swapaxes(0, 1).reshape(local.shape[1], -1), (len(values), 1, 1))
    table = lines.at_samples(np.concatenate([to_ground[..., None], local, by_numbers], axis=2)).swapaxes(1, 2)
    by_sizes = axes[..., None] * table[:, 1:4, None]
    motions = np.zeros((len(values), values.shape[1] - PLACE.start, 3, size))
    motions[:, :2] = _PAPER[..., None]
    for axis, row in enumerate(start.size_rows):
        motions[:, 2 + row] += by_sizes[:, axis]
    motions[:, 5:] = axes.swapaxes(1, 2)[:, None] @ table[:, 4:].reshape(len(values), -1, 3, size)
    spokes = by_sizes.sum(axis=1)
    jacobian = paper_jacobian(values, spokes + origin.swapaxes(1, 2), spokes, motions)

    paper = np.where(lines.shown[..., None], lines.spots[..., :2], _OUT_OF_SIGHT)
    return (
        Samples(paper, lines.tangents, lines.spacing * lines.shown, np.zeros_like(lines.shown)),
        jacobian,
        table[:, 0],
    )


def fit_batch(batch: Batch, target: Target, tolerances: Floats, priced_at: float = 0.0) -> Batch:
    """The batch after one step of ICP at each tolerance, with its costs at the last one or at `priced_at`."""
    ink, (count, own), size = target.samples, batch.values.shape, target.size * (1 if batch.start.convex else 2)
    free = slice(None) if target.warped else slice(-1, None)
    emphasis = np.tile(ink.lengths * np.where(target.outline, 1.5, 0.5), (count, 1))

    def draw(values: Floats) -> tuple[Samples, Floats, Floats]:
        picture, jacobian, to_ground = _picture(batch.start, values[:, :own], size)
        warps = distortion_jacobian(picture.points, to_ground, target.warped)
        weights = np.hstack([picture.lengths, emphasis]) / (2 * picture.lengths.sum(axis=1, keepdims=True))
        return distorted(picture, warps, values[:, own:]), np.concatenate([jacobian, warps], axis=1), weights

    def sigmas(tolerance: float) -> Floats:
        of_paper = distortion_sigmas(min(tolerance, _MOST_DISTORTION), target.roughness)[free]
        return np.hstack([batch.sigmas, np.tile(of_paper, (count, 1))])

    def stepped(values: Floats, step: Floats) -> Floats:
        values = values + step / np.maximum(np.abs(step[:, : NUMBERS.start]).max(axis=1) / _LONGEST_STEP, 1)[:, None]
        values[:, NUMBERS.start : own] = values[:, NUMBERS.start : own].clip(-LIMIT, LIMIT)
        values[:, CONVERGENCE] = values[:, CONVERGENCE].clip(LEAST_CONVERGENCE * (batch.usual[:, CONVERGENCE] > 0), 1)
        return values

    distortion = batch.distortion.copy()
    model = Model(draw, np.hstack([batch.usual, 0 * distortion[:, free]]), sigmas, stepped)
    values = icp(model, np.hstack([batch.values, distortion[:, free]]), ink, tolerances)
    distortion[:, free], picture, tolerance = values[:, own:], draw(values)[0], priced_at or tolerances[-1]
    lengths = np.hstack([picture.lengths, np.tile(ink.lengths, (count, 1))])
    costs = match_cost(match(picture, ink, tolerance), lengths, target.outline, distortion, tolerance, target.roughness)
    moved = replace(batch, values=values[:, :own], distortion=distortion)
    return replace(moved, costs=costs + moved.prior_cost)
