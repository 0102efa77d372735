"""Extrude a cap along its axis to wherever the ink shows it again."""

import numpy as np

from ..camera.camera_pose import CameraPose
from ..geometry.vectors import cross2, dot, length, unit
from ..ink.samples import Samples
from ..model import Floats, Ints
from ..scene.evidence import Evidence
from ..scene.form import rings_about

SHORTEST_SLANT = 0.035  # diameters: a shorter line suggests no taper or lean
LARGEST = 1.5  # diameters: the greatest size of a suggested part
APART = np.radians(6)  # lines that differ by less run the same way

_LENGTHS = np.r_[np.arange(0.008, 0.25, 0.008), np.geomspace(0.25, 1.3, 56)]  # diameters: the extrusions that are tried
_SHIFTS = np.r_[-_LENGTHS[::-1], 0, _LENGTHS]  # those lengths both ways along an axis
_PEAKS = 3  # extrusions that are kept for one cap
_LEAST_PEAK = 0.12  # the ink that an extrusion must find, as a share of the cap's border
_MOST_SLANTS = 6  # lines from one cap, whose pairs suggest tapers
_DAMPING = 1e-3  # keeps the normal equations of a taper regular


def inked_border(borders: Floats, camera_pose: CameraPose, evidence: Evidence) -> tuple[Floats, Floats]:
    """For closed polygons (..., k, 3): the length on paper that has ink, and the whole length."""
    paper = camera_pose.project(borders)[..., :2]
    steps = np.roll(paper, -1, axis=-2) - paper
    lengths = length(steps)
    return (evidence.inked(paper + steps / 2, unit(steps))[0] * lengths).sum(axis=-1), lengths.sum(axis=-1)


def ink_within(bounds: Floats, camera_pose: CameraPose, ink: Samples, margin: float) -> Floats:
    """(b, n): the length of each sample that lies, by a margin, within the picture of each box (b, 2, 3)."""
    centres = camera_pose.project(bounds.mean(axis=1))[:, :2]
    headings = camera_pose.headings(centres)
    normals = unit(headings)[..., ::-1] * [1, -1]
    reaches = (np.abs(normals @ headings.swapaxes(1, 2)) @ (bounds[:, 1] - bounds[:, 0])[..., None]) / 2
    # One flat product in single precision is several times faster than a batch of them.
    slabs = np.concatenate([normals, -normals @ centres[..., None]], axis=-1).swapaxes(0, 1).astype(np.float32)
    offsets = slabs.reshape(-1, 3) @ np.vstack([ink.points.T, np.ones(len(ink.points))]).astype(np.float32)
    within = np.abs(offsets) < (reaches - margin).swapaxes(0, 1).reshape(-1, 1).astype(np.float32)
    return within.reshape(3, len(bounds), len(ink.points)).all(axis=0) * ink.lengths


def by_turns(*merits: Floats) -> Ints:
    """(b,): rows in order, taken by turns from the best by each of several merits (b,)."""
    ranks = np.min([np.argsort(np.argsort(-each.round(9), kind="stable")) for each in merits], axis=0)
    return np.argsort(ranks, kind="stable")


def extrusions(
    borders: Floats, corners: Floats, axis: int, camera_pose: CameraPose, evidence: Evidence, away: bool = False
) -> tuple[Ints, Floats]:
    """Rows (e,) of caps with these borders (c, k, 3) and corners (c, n, 3), and how far to shift each.

    A cap that is known to face the viewer is only shifted `away`.
    """
    shifted = borders[:, None] + _SHIFTS[:, None, None] * np.eye(3)[axis]
    inked, whole = inked_border(shifted, camera_pose, evidence)
    # Its corners' tracks are edges, and the ink along them should end there too.
    tracks = camera_pose.project(corners[:, None] + _SHIFTS[:, None, None] * np.eye(3)[axis])[..., :2]
    steps = np.gradient(tracks, axis=1)
    gains = np.cumsum((evidence.inked(tracks, unit(steps))[0] - 0.5) * length(steps), axis=1)
    inked = inked + ((gains - gains[:, [len(_LENGTHS)]]) * np.sign(_SHIFTS)[:, None]).clip(0).sum(axis=2)
    peaks = (inked > np.roll(inked, 1, axis=1)) & (inked >= np.roll(inked, -1, axis=1)) & (inked > _LEAST_PEAK * whole)
    heights = inked * (peaks & (np.abs(_SHIFTS) > _LENGTHS[0]))
    if away:
        heights *= _SHIFTS * camera_pose.sight[axis] < 0
    best = np.argsort(-heights, axis=1, kind="stable")[:, :_PEAKS]
    rows, ranks = np.nonzero(np.take_along_axis(heights, best, axis=1))
    return rows, _SHIFTS[best[rows, ranks]]


def tapered(cap: Floats, bounds: Floats, axis: int, camera_pose: CameraPose, evidence: Evidence) -> Floats:
    """Rings (b, 2, 2, 3) of frustums on a cap with these corners (n, 3) and bounds (2, 3).

    Each follows two lines that leave its corners.
    """
    slants, reach = evidence.lines[length(evidence.lines[:, 1] - evidence.lines[:, 0]) > SHORTEST_SLANT], evidence.reach
    paper, way = camera_pose.project(cap), np.eye(3)[axis]
    line, end, corner = np.nonzero(length(slants[:, :, None] - paper[:, :2]) < 1.5 * reach)
    tips = slants[line, 1 - end]
    ways = unit(tips - paper[corner, :2])
    sides = unit(paper[np.column_stack([corner - 1, corner + 1]) % len(cap), :2] - paper[corner, None, :2])
    leaving = np.flatnonzero((dot(sides, ways[:, None]) < np.cos(APART)).all(axis=1))[:_MOST_SLANTS]
    if len(leaving) < 2:
        return np.zeros((0, 2, 2, 3))
    tips, corner, headings = tips[leaving], corner[leaving], camera_pose.headings(tips[leaving])
    if (np.abs(cross2(ways[leaving], unit(headings[:, axis]))) < APART).all():
        return np.zeros((0, 2, 2, 3))
    # The unknowns are how much the cap grows at each side, and how far it rises.
    middle, halves = bounds.mean(axis=0), (bounds[1] - bounds[0]) / 2
    slopes = (headings * ((cap[corner] - middle) / halves.clip(1e-6) * (1 - way) + way)[..., None]).swapaxes(1, 2)
    goals = (tips - paper[corner, :2]) / (1 + camera_pose.camera.convergence * paper[corner, 2:])
    pairs = np.argwhere(corner[:, None] < corner)
    matrices, goals = slopes[pairs].reshape(-1, 4, 3), goals[pairs].reshape(-1, 4, 1)
    changes = np.linalg.solve(
        matrices.swapaxes(1, 2) @ matrices + _DAMPING * np.eye(3), matrices.swapaxes(1, 2) @ goals
    )
    misses, changes = length((matrices @ changes - goals)[..., 0]), changes[..., 0]
    changes = changes[(misses < reach) & (np.abs(changes[:, axis]) > reach) & (np.abs(changes[:, axis]) < LARGEST)]
    sizes = np.where(halves + changes < reach / 2, 0, 2 * (halves + changes)) * (1 - way)
    far = rings_about(middle + changes * way, sizes)
    rings = np.stack([np.broadcast_to(bounds, far.shape), far], axis=1)
    return np.where(changes[:, axis, None, None, None] > 0, rings, rings[:, ::-1])


def non_maximum_suppression(rows: Floats, within: float, most: int) -> Ints:
    """Non-maximum suppression: the first of rows (b, ...) that differ from all before them in some number."""
    numbers, left = rows.reshape(len(rows), -1 if len(rows) else 0).T.copy(), np.arange(len(rows))
    kept: list[int] = []
    while len(left) and len(kept) < most:
        kept.append(left[0])
        differ = (np.abs(numbers - numbers[:, :1]) > within).any(axis=0)
        numbers, left = numbers.compress(differ, axis=1), left[differ]
    return np.array(kept, int)
