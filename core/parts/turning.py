"""Read ink as a turned part: circles on one axis, joined by cylinders, cones and flat steps."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from operator import itemgetter

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from ..camera.reversal import with_camera
from ..geometry.vectors import length, unit
from ..ink.trails import STEP, Trails
from ..model import Camera, Floats, Reading
from ..moves.voting import Spindle
from ..scene.faces import reading_of
from ..scene.form import CIRCLE, UP, Form
from ..scene.part import Part

_FINEST = 0.003  # the least noise that is assumed, as the votes are too coarse for less
_SYMMETRIC_SHARE = 0.85  # of the ink, that must have a mirror image across the axis
_FLATTENINGS = np.linspace(0.14, 0.9, 11)  # short axis over long axis, tried first
_FINER_FLATTENINGS = (0.035, 0.015)  # steps to either side of the best so far
_NEAR_HALF = np.linspace(0.06, 0.94, 24) * np.pi  # the angles at which a rim's front is checked for ink
_DRAWN_SHARE = 0.8  # of a rim's front or a silhouette, that must have ink
_MOST_RIMS = 8  # of one turned part
_SMALLEST_RIM = 0.04  # a radius, in diameters of the drawing
_AXIS_TURNS = np.linspace(-30, 30, 13)  # tried about a principal axis, in errors of the ink
_AXIS_SHIFTS = np.linspace(-6, 6, 7)  # tried across a principal axis, in errors of the ink
_FEW_POINTS = 32  # that rate every trial axis roughly
_LIKELY_AXES = 6  # that are then rated by more points
_VOTERS = 1200  # about the most points that vote for rims
_ALIKE = 4.0  # errors of the ink, within which two radii or heights are one


@dataclass(frozen=True, eq=False)
class Lathe:
    """A turned part, seen from its upper end. In its frame the axis is upright on paper, at x = 0."""

    origin: Floats
    frame: Floats
    flattening: float  # the short axis of each ellipse, over its long one
    profile: Floats  # rows of radius and the height of the centre on paper, from the top down
    bore: Floats  # rows of radius and height, for a hole right through it


def lathes(ink: Trails) -> Iterator[Lathe]:
    ink = replace(ink, noise=max(ink.noise, _FINEST))
    for origin, frame in _symmetry_axes(ink):
        points, tangents = (ink.points - origin) @ frame.T, ink.tangents @ frame.T
        flattening, rims = _find_rims(points, tangents, ink.noise)
        for outer, inner in _outer_and_inner(rims, ink.noise) if 0 < len(rims) <= _MOST_RIMS else ():
            if (profile := _profile(points, outer, flattening, ink.noise)) is not None:
                yield Lathe(origin, frame, flattening, profile, _bore(inner, profile, ink.noise))


def _rims_by_height(rims: Floats, noise: float) -> list[Floats]:
    """The rims that are at one height, from the top down."""
    rims = rims[np.argsort(-rims[:, 1], kind="stable")]
    return np.split(rims, np.flatnonzero(-np.diff(rims[:, 1]) > _ALIKE * noise) + 1)


def _outer_and_inner(rims: Floats, noise: float) -> Iterator[tuple[Floats, Floats]]:
    """Ways to split rims (r, 2) into the outside's and a bore's. A second circle on top may be a bore's mouth."""
    radii = np.sort(_rims_by_height(rims, noise)[0][:, 0])
    if len(radii) > 1 and radii[-1] - radii[-2] > _ALIKE * noise:
        inner = rims[:, 0] < radii[-2] + _ALIKE * noise / 2
        yield rims[~inner], rims[inner]
    yield rims, rims[:0]


def _bore(rims: Floats, outside: Floats, noise: float) -> Floats:
    if not len(rims):
        return rims
    rows: list[tuple[float, float]] = []
    for level in _rims_by_height(rims, noise):
        height = level[:, 1].mean()
        height = next((each for each in outside[[0, -1], 1] if abs(each - height) < _ALIKE * noise), height)
        last = rows[-1][0] if rows else 0
        for radius in sorted(level[:, 0], key=lambda each: abs(each - last))[: None if rows else 1]:
            rows.append((last if abs(radius - last) < _ALIKE * noise else radius, height))
    return np.array(list(dict.fromkeys([(rows[0][0], outside[0, 1]), *rows, (rows[-1][0], outside[-1, 1])])))


def _symmetry_axes(ink: Trails) -> Iterator[tuple[Floats, Floats]]:
    """The ink's line of symmetry, which is one of its principal axes, with either end up."""
    origin, tree = ink.points.mean(axis=0), cKDTree(ink.points)
    offsets, ways = ink.points[::3] - origin, np.linalg.eigh(np.cov(ink.points.T))[1].T

    def misses(offsets: Floats, across: Floats, shifts: Floats) -> Floats:
        """(k, n): of points (n, 2) from their images in `k` lines, each with a normal (k, 2) and an offset (k,)."""
        images = origin + offsets - 2 * (across @ offsets.T - shifts[:, None])[..., None] * across[:, None]
        return tree.query(images, distance_upper_bound=6 * ink.noise + STEP)[0].clip(0, 6 * ink.noise + STEP)

    for way in sorted(ways, key=lambda each: -abs(each[0])):
        turns, shifts = (each.ravel() * ink.noise for each in np.meshgrid(_AXIS_TURNS, _AXIS_SHIFTS, indexing="ij"))
        normals = unit(way + turns[:, None] * way[::-1] * [1, -1])
        rough = misses(offsets[:: len(offsets) // _FEW_POINTS + 1], normals, shifts).mean(axis=1)
        likely = np.argsort(rough, kind="stable")[:_LIKELY_AXES]
        gaps = misses(offsets, normals[likely], shifts[likely])
        best = gaps.mean(axis=1).argmin()
        if (gaps[best] < 4 * ink.noise + STEP).mean() > _SYMMETRIC_SHARE:
            across, shift = normals[likely[best]], shifts[likely[best]]
            for sign in (1, -1) if across[0] > 0 else (-1, 1):
                yield origin + shift * across, sign * np.array([across, across[::-1] * [-1, 1]])


def _find_rims(points: Floats, tangents: Floats, noise: float) -> tuple[float, Floats]:
    """The flattening of the ellipses, and rows of their radius and the height of their centre."""
    step = max(2, len(points) // _VOTERS)
    tried = partial(_rims_at, points[::step], tangents[::step], cKDTree(points), noise)
    best = max(map(tried, _FLATTENINGS), key=itemgetter(0))
    for change in _FINER_FLATTENINGS if len(best[2]) else ():
        best = max(best, tried(best[1] - change), tried(best[1] + change), key=itemgetter(0))
    return best[1:]


def _rims_at(
    points: Floats, tangents: Floats, tree: cKDTree, noise: float, flattening: float
) -> tuple[float, float, Floats]:
    """The merit, flattening and rims (r, 2). Each point votes for the ellipse about the axis that it could be on."""
    slopes = tangents[:, 1] / np.where(np.abs(tangents[:, 0]) < 1e-6, 1e-6, tangents[:, 0])
    cell = max(1.5 * noise, STEP)
    x, y, slopes = np.column_stack([points, slopes])[(np.abs(slopes) > 0.08) & (np.abs(slopes) < 4)].T
    rises, bins = -(flattening**2) * x / slopes, (np.arange(0, 0.6, cell), np.arange(-0.7, 0.7, cell))
    votes = ndimage.gaussian_filter(np.histogram2d(np.hypot(x, rises / flattening), y - rises, bins)[0], 1.5)
    peaks = np.argwhere((votes == ndimage.maximum_filter(votes, 5)) & (votes > 0.08 * votes.max()))
    peaks = peaks[np.argsort(-votes[tuple(peaks.T)], kind="stable")][: 2 * _MOST_RIMS]
    fitted = _fit_rims(points, (peaks + 0.5) * cell - [0, 0.7], flattening, noise)
    radii, heights, reach = fitted[:, :1], fitted[:, 1:], 2.5 * noise + STEP / 2
    fronts = np.stack([radii * np.cos(_NEAR_HALF), heights - flattening * radii * np.sin(_NEAR_HALF)], axis=-1)
    drawn = (tree.query(fronts, distance_upper_bound=reach)[0] < reach).mean(axis=1) > _DRAWN_SHARE
    rims = fitted[:0]
    for rim in fitted[drawn & (radii[:, 0] > _SMALLEST_RIM)]:
        rims = np.vstack([rims, rim]) if (length(rims - rim) > 5 * noise).all() else rims
    misses = np.abs(_distances(points, rims, flattening)[0]).min(axis=0, initial=np.inf)
    return float(np.exp(-((misses / (1.5 * noise)) ** 2)).sum() / max(len(rims), 1) ** 0.15), flattening, rims


def _distances(points: Floats, rims: Floats, flattening: float) -> tuple[Floats, Floats, Floats]:
    """(r, n) each, from rims (r, 2) to points (n, 2): the distance on paper, and where the rims are round.

    The last is how fast the second falls as a rim rises.
    """
    x, y = points[:, 0], (points[:, 1] - rims[:, 1:]) / flattening
    spokes = np.sqrt(x * x + y * y) + 1e-12
    jacobian, beyond = y / (spokes * flattening), spokes - rims[:, :1]
    return beyond / np.sqrt((x / spokes) ** 2 + jacobian**2).clip(1), beyond, jacobian


def _fit_rims(points: Floats, rims: Floats, flattening: float, noise: float) -> Floats:
    """Rims (r, 2), after two steps of Gauss and Newton's method on the points near each."""
    for reach in (5, 3):
        distances, beyond, jacobian = _distances(points, rims, flattening)
        near = np.abs(distances) < reach * noise
        near &= near.sum(axis=1, keepdims=True) > 6
        slopes = np.stack([near, near * jacobian], axis=1)
        inverses = np.linalg.pinv(slopes @ slopes.swapaxes(1, 2), 0.02**2, hermitian=True)
        rims = rims + (inverses @ (slopes @ beyond[..., None]))[..., 0]
    return rims


def _profile(points: Floats, rims: Floats, flattening: float, noise: float) -> Floats | None:
    """Rows of radius and height down the outside. Rims at one height make a step, and the top may be a tip."""
    tree, levels = cKDTree(points), _rims_by_height(rims, noise)

    def drawn(upper: Floats, lower: Floats) -> bool:
        """Whether the lower half of the silhouette between two circles is there; the rest may be hidden."""
        lean = np.clip((lower[0] - upper[0]) * flattening / max(upper[1] - lower[1], 1e-9), -1, 1)
        ends = [
            (radius * np.sqrt(1 - lean**2), height + radius * flattening * lean) for radius, height in (upper, lower)
        ]
        return bool((tree.query(np.linspace(ends[0], ends[1], 12)[6:])[0] < 4 * noise + STEP).mean() > _DRAWN_SHARE)

    tip = np.array([0, points[:, 1].max()])
    pointed = tip[1] > levels[0][0, 1] + flattening * levels[0][:, 0].max() + 6 * noise
    profile = [tip if pointed else np.array([levels[0][:, 0].max(), levels[0][:, 1].mean()])]
    for level in levels[0 if pointed else 1 :]:
        radii, height = np.sort(level[:, 0]), level[:, 1].mean()
        if not drawn(profile[-1], np.array([radii[0], height])):
            # A narrower part goes on under the one above, out of sight.
            under = np.array([radii[0], profile[-1][1]])
            if radii[0] > profile[-1][0] or not drawn(under, np.array([radii[0], height])):
                return None
            profile.append(under)
        if abs(radii[0] - profile[-1][0]) < _ALIKE * noise:
            radii[0] = profile[-1][0]
        profile += [
            np.array([radius, height]) for radius in dict.fromkeys((radii[0], radii[-1]) if len(radii) > 1 else radii)
        ]
    return np.array(profile) if len(profile) > 1 else None


def turned_solid(lathe: Lathe, segments: int) -> Reading | None:
    tilt = np.sqrt(1 - lathe.flattening**2)
    across, axis = np.r_[lathe.frame[0], 0], np.r_[tilt * lathe.frame[1], lathe.flattening]
    turn = np.column_stack([across, axis, np.cross(across, axis)])
    spindle = Spindle.through(Form(CIRCLE), np.zeros(3))

    def stack(profile: Floats, cut: bool) -> Part:
        rings = spindle.rings(profile[::-1, ::-1] * [1 / tilt, 2]) + lathe.origin @ turn[:2]
        return Part(Form(CIRCLE, UP, (False,) * len(rings)), rings, cut)

    parts: tuple[Part, ...] = (stack(lathe.profile, False),)
    if len(lathe.bore):
        parts += (stack(lathe.bore, True),)
    reading = reading_of(parts, segments, turn) if all(part.is_solid for part in parts) else None
    return reading and with_camera(reading, Camera())
