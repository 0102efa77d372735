"""Fit a sweep and its camera to the ink from many starts at once, with no need of junctions.

A batch has `b` rows of values. Each is a vantage, a place on paper, three sizes and the sweep's free numbers.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ..camera.vantage import (
    CONVERGENCE,
    FIXED,
    LEAST_CONVERGENCE,
    OBLIQUE_DOUBT,
    PERSPECTIVE_DOUBT,
    PITCH,
    ROLL,
    SHEAR,
    SHEAR_ANGLE,
    USUAL_CONVERGENCE,
    YAW,
    camera_at,
    paper_rates,
    rotation_about,
    turn_at,
)
from ..geometry.loops import Loops
from ..geometry.piercing import hidden_behind
from ..geometry.vectors import length, unit
from ..ink.samples import Samples, evenly_along
from ..model import Flags, Floats, Ints
from ..score.likelihood import NAT, price
from ..score.registration import DISTORTIONS, distorted, distortion_rates, distortion_spreads, gauss_newton_step, match
from ..score.rendering import levelling
from ..settings import OBLIQUE, RECEDING_SCALES
from .starts import LIMIT, Start
from .sweeps import Sweep

PLACE, SIZES, NUMBERS = slice(6, 8), slice(8, 11), slice(11, None)  # after the values of a vantage

_FREE = 1.0  # a spread
_USUAL_PITCH, _PITCH_SPREAD, _ROLL_SPREAD = 0.4, 0.35, 0.04  # radians
_USUAL_SIZE, _SIZE_SPREAD = np.log(0.55), 0.6
_CONVERGENCE_SPREAD = 0.2
_PITCHES, _YAW_STEP = np.radians([14, 36]), 30
_RECEDING_ANGLES, _DEPTHS = np.radians([35, 145]), np.log([1.0, 2.5])
_TOPPLED_DOUBT = 0.06
_SKEWED_DOUBT = 0.1  # on top of that of an oblique view
_PER_ELONGATION = 0.4  # beyond the drawing's diameter, which takes a view from almost end on
_PAPER = np.eye(3)[:2]
_LONGEST_STEP = 0.35  # of any value
_MOST_DISTORTION = 0.02  # as a tolerance. More would let the paper do what the sweep should
_OUT_OF_SIGHT = 9.0


@dataclass(frozen=True, eq=False)
class Target:
    """The ink that sweeps are fitted to."""

    samples: Samples
    outline: Flags  # (n,): near the convex hull, where decoration cannot be
    roughness: float
    size: int  # of a convex sweep's picture, in samples
    warped: bool  # the paper may warp. In a coarse fit that would not show, and only the foot is levelled


@dataclass(frozen=True, eq=False)
class Batch:
    sweep: Sweep
    values: Floats  # (b, p)
    usual: Floats  # (b, p): the means of their priors
    spreads: Floats  # (b, p)
    distortion: Floats  # (b, d)
    doubts: Floats  # (b,)
    costs: Floats  # (b,): an estimate of the score

    def __getitem__(self, rows: Flags) -> "Batch":
        return Batch(self.sweep, *(each[rows] for each in self.arrays))

    @property
    def arrays(self) -> tuple[Floats, ...]:
        return self.values, self.usual, self.spreads, self.distortion, self.doubts, self.costs

    @property
    def oddness(self) -> Floats:
        """The cost (b,) of its camera, proportions and free numbers."""
        elongation = _PER_ELONGATION * self.values[:, SIZES].max(axis=1).clip(0)
        return self.doubts + elongation + NAT * (((self.values - self.usual) / self.spreads) ** 2).sum(axis=1) / 2


def joined(batches: list[Batch]) -> Batch:
    """The rows of several batches of one sweep."""
    return Batch(batches[0].sweep, *map(np.concatenate, zip(*(each.arrays for each in batches))))


def _axes(sweep: Sweep, values: Floats) -> Floats:
    """Rows (..., 3, 3): the sweep's three axes before the camera, each as long as its size."""
    sizes = np.exp(values[..., SIZES][..., [0, 0 if sweep.equilateral else 1, 2]])
    return sizes[..., None] * (sweep.posture @ turn_at(values).swapaxes(-1, -2))


def _origin(values: Floats) -> Floats:
    """(..., 1, 3)."""
    return values[..., None, PLACE] @ _PAPER


def placed(sweep: Sweep, values: Floats) -> Floats:
    """The vertices (..., v, 3) before the camera."""
    return sweep.vertices(values[..., NUMBERS]) @ _axes(sweep, values) + _origin(values)


def seen_at(sweep: Sweep, values: Floats) -> Floats:
    """The vertices (..., v, 3) as x, y and relief."""
    return camera_at(values[..., None, :]).project(placed(sweep, values))


def first_guesses(start: Start, target: Target, projection: str) -> Batch:
    """A spread of orthographic and oblique views, each sized to the ink's bounding box."""
    sweep = start.sweep
    rows: list[tuple[float, ...]] = []  # a vantage's values up to its shear, and the logarithm of a depth
    yaws = np.radians(np.arange(_YAW_STEP / 2, start.period, _YAW_STEP) if start.period else [0])
    if projection not in OBLIQUE:
        rolls = [0] if start.period or not sweep.convex else np.radians([0, 45, 90, -45, -90])
        rows += [(yaw, pitch, roll, 0, 0, 0) for yaw, pitch, roll in product(yaws, _PITCHES, rolls)]
    if projection != "orthographic":
        shear = RECEDING_SCALES.get(projection, RECEDING_SCALES["cabinet"])
        fronts = np.radians(np.arange(0, start.period or 1, 90))
        rows += [
            (yaw, 0, 0, angle, shear, depth)
            for yaw, depth, angle in product(fronts, _DEPTHS[: 2 if start.period else 1], _RECEDING_ANGLES)
        ]
    values = np.zeros((len(rows), NUMBERS.start + len(sweep.profile_rates)))
    views, depths = np.hsplit(np.array(rows), [CONVERGENCE])
    values[:, :CONVERGENCE], values[:, SIZES] = views, _USUAL_SIZE
    if start.period:
        receding = np.abs(sweep.posture @ rotation_about(1, values[:, YAW]).swapaxes(1, 2))[..., 2].round()
        values[:, SIZES] += receding * (depths - np.log(2 * values[:, SHEAR, None].clip(0.5)))
    return batch_at(sweep, _sized(sweep, values, target), start.doubt, bool(start.period))


def batch_at(sweep: Sweep, values: Floats, doubt: float, turns: bool) -> Batch:
    """With the priors of orthographic or oblique views. Unless it `turns`, the sweep's yaw does not show."""
    oblique, usual, spreads = values[:, SHEAR] > 0, values.copy(), np.full(values.shape, _FREE)
    usual[:, PITCH], usual[:, SIZES] = _USUAL_PITCH * ~oblique, _USUAL_SIZE
    spreads[:, YAW] = np.where(oblique | (not turns), FIXED, _FREE)
    spreads[:, PITCH], spreads[:, SIZES] = np.where(oblique, FIXED, _PITCH_SPREAD), _SIZE_SPREAD
    spreads[:, ROLL] = np.where(values[:, ROLL], _PITCH_SPREAD, _ROLL_SPREAD)
    spreads[:, SHEAR_ANGLE], spreads[:, [SHEAR, CONVERGENCE]] = np.where(oblique, _FREE, FIXED), FIXED
    doubts = doubt + OBLIQUE_DOUBT * oblique + _TOPPLED_DOUBT * (values[:, ROLL] != 0)
    return Batch(sweep, values, usual, spreads, np.zeros((len(values), len(DISTORTIONS))), doubts, 0 * doubts)


def _sized(sweep: Sweep, values: Floats, target: Target) -> Floats:
    low, high = target.samples.points.min(axis=0), target.samples.points.max(axis=0)
    upright = np.abs(sweep.posture[:, 1])
    for _ in range(4):
        growth = np.log((high - low).clip(0.05) / np.ptp(seen_at(sweep, values)[..., :2], axis=1))
        growth = np.where(np.abs(values[:, ROLL, None]) > 1, growth[:, ::-1], growth)
        values[:, SIZES] += growth[:, :1] * (1 - upright) + growth[:, 1:] * upright
    values[:, SIZES] = values[:, SIZES].clip(np.log(0.06))
    seen = seen_at(sweep, values)[..., :2]
    values[:, PLACE] = (low + high - seen.min(axis=1) - seen.max(axis=1)) / 2
    return values


def in_perspective(batch: Batch) -> Batch:
    """The same views with an eye at a finite distance. An orthographic one may also become a two-point one."""
    level = batch[batch.values[:, SHEAR] == 0]
    both = batch[np.r_[np.arange(len(batch.values)), np.flatnonzero(batch.values[:, SHEAR] == 0)]]
    rows = slice(len(batch.values), None)
    for each in (both.values, both.usual):
        each[rows, SHEAR], each[rows, SHEAR_ANGLE], each[rows, PITCH] = np.tan(level.values[:, PITCH]), np.pi / 2, 0
    both.spreads[rows, SHEAR], both.spreads[rows, PITCH] = _PITCH_SPREAD, FIXED
    both.values[:, CONVERGENCE], both.usual[:, CONVERGENCE] = LEAST_CONVERGENCE, USUAL_CONVERGENCE
    both.spreads[:, CONVERGENCE] = _CONVERGENCE_SPREAD
    return replace(both, doubts=both.doubts + PERSPECTIVE_DOUBT)


def skewed(batch: Batch) -> Batch:
    """The same views, free to become any parallel projection (Pohlke's theorem). A rough front may lean so."""
    free = batch[np.arange(len(batch.values))]
    turns = [YAW, PITCH, ROLL, SHEAR_ANGLE]
    free.spreads[:, turns] = np.maximum(free.spreads[:, turns], _PITCH_SPREAD)
    return replace(free, doubts=free.doubts + _SKEWED_DOUBT)


def _picture(sweep: Sweep, values: Floats, size: int) -> tuple[Samples, Floats, Floats]:
    """Samples (b, k) of the lines that show, how the values move them (b, p, 2, k), and their way to the ground."""
    count, ends, camera = len(values), sweep.edges[0], camera_at(values[:, None])
    local, axes, origin = sweep.vertices(values[:, NUMBERS]), _axes(sweep, values), _origin(values)
    points, up = local @ axes + origin, sweep.posture[:, 1]
    seen, heights = camera.project(points), local @ up
    heights -= heights.min(axis=1, keepdims=True)
    to_ground = levelling(camera.project(points - heights[..., None] * (up @ axes)[:, None])[..., 1], heights)

    drawn, front = sweep.shown_edges(seen)
    steps = seen[:, ends[:, 1], :2] - seen[:, ends[:, 0], :2]
    lengths = length(steps) * drawn + 1e-9
    lines, along = evenly_along(lengths, size)
    corners = ends[lines % len(ends)]
    table = np.concatenate([local, seen, to_ground[..., None]], axis=2).reshape(-1, 7).T
    at_samples = _between(table, corners + local.shape[1] * np.arange(count)[:, None, None], along)
    own, spots = at_samples[:3].swapaxes(0, 1), at_samples[3:6].transpose(1, 2, 0)

    motions = np.empty((count, values.shape[1] - PLACE.start, 3, size))
    motions[:, :2], motions[:, 2:5] = _PAPER[..., None], axes[..., None] * own[:, :, None]
    spokes = motions[:, 2:5].sum(axis=1)
    if sweep.equilateral:
        motions[:, 2], motions[:, 3] = motions[:, 2] + motions[:, 3], 0
    if len(sweep.rates):
        by_numbers = _between(sweep.rates.swapaxes(1, 2), corners, along).transpose(2, 0, 1, 3)
        motions[:, 5:] = axes.swapaxes(1, 2)[:, None] @ by_numbers
    rates = paper_rates(values, spokes + origin.swapaxes(1, 2), spokes, motions)

    shown = np.ones((count, size), bool)
    for row in () if sweep.convex else range(count):
        shown[row] = ~hidden_behind(seen[row], Loops(sweep.quads[front[row]].tolist()), spots[row], 0.01)
    paper = spots[..., :2] if sweep.convex else np.where(shown[..., None], spots[..., :2], _OUT_OF_SIGHT)
    shares = shown * (lengths.sum(axis=1, keepdims=True) / size)
    return (
        Samples(paper, unit(steps).reshape(-1, 2).take(lines, axis=0), shares, np.zeros_like(shown)),
        rates,
        at_samples[6],
    )


def _between(table: Floats, corners: Ints, along: Floats) -> Floats:
    """(..., b, k): the numbers (..., v) of vertices, so far along (b, k) edges (b, k, 2)."""
    first = table.take(corners[..., 0], axis=-1)
    return first + along * (table.take(corners[..., 1], axis=-1) - first)


def refined(batch: Batch, target: Target, tolerances: Floats, priced_at: float = 0.0) -> Batch:
    """After one step of ICP at each tolerance, with its costs at the last one or at `priced_at`."""
    ink, count, size = target.samples, len(batch.values), target.size * (1 if batch.sweep.convex else 2)
    values, distortion = batch.values, batch.distortion.copy()
    free = slice(None) if target.warped else slice(-1, None)
    for number, tolerance in enumerate((*tolerances, priced_at or tolerances[-1])):
        last = number == len(tolerances)
        picture, rates, to_ground = _picture(batch.sweep, values, size)
        warps = distortion_rates(picture.points, to_ground, target.warped)
        matches = match(distorted(picture, warps, distortion[:, free]), ink, tolerance)
        lengths = np.hstack([picture.lengths, np.tile(ink.lengths, (count, 1))])
        if last:
            break
        weights = lengths / (2 * picture.lengths.sum(axis=1, keepdims=True))
        weights[:, -len(ink.lengths) :] *= np.where(target.outline, 1.5, 0.5)
        of_paper = distortion_spreads(min(tolerance, _MOST_DISTORTION), target.roughness)[free]
        spreads = np.hstack([batch.spreads, np.tile(of_paper, (count, 1))])
        offsets = np.hstack([values - batch.usual, distortion[:, free]])
        step = gauss_newton_step(matches, weights, np.concatenate([rates, warps], axis=1), offsets, spreads, tolerance)
        step /= np.maximum(np.abs(step[:, : NUMBERS.start]).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
        values = values + step[:, : values.shape[1]]
        distortion[:, free] += step[:, values.shape[1] :]
        values[:, NUMBERS] = values[:, NUMBERS].clip(-LIMIT, LIMIT)
        values[:, CONVERGENCE] = values[:, CONVERGENCE].clip(LEAST_CONVERGENCE * (batch.usual[:, CONVERGENCE] > 0), 1)
    moved = replace(batch, values=values, distortion=distortion)
    costs = price(matches, lengths, target.outline, distortion, tolerance, target.roughness)
    return replace(moved, costs=costs + moved.oddness)
