"""Whether a reading looks like a scene of parts on a walk round it. Undersides and the floors of deep holes are free.

After the best turn and stretch, 90% of each surface must lie within 2.5% of the diagonal of the other, facing the same
way. So must 60% of every part's own surface within twice that, so that no handle or leg may be missing.
"""

from dataclasses import dataclass

import numpy as np
from linelift.core import Reading, upright_pose
from linelift.core.geometry.rasters import ZBuffer
from linelift.core.geometry.surface_samples import surface_samples
from linelift.core.geometry.triangulation import triangles_of
from linelift.core.geometry.vectors import cross, length, unit
from linelift.core.model import Flags, Floats, Ints
from linelift.core.scene.booleans import boolean_mesh
from linelift.core.scene.part import Parts
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

_NEAR = 0.025  # of the diagonal
_SAME_WAY = 0.75  # between unit normals, which is 44 degrees
_MOST, _MOST_OF_A_PART = 0.9, 0.6
_LEAST_PART = 0.003  # of what shows. A smaller part is a speck
_MOST_STRETCH = 1.3  # of one axis against another
_ELEVATIONS = (0, 25)  # degrees
_SAMPLES = 30_000


@dataclass(frozen=True)
class _Surface:
    points: Floats  # (k, 3), centred, within a diagonal of one
    normals: Floats  # (k, 3)
    triangles: Ints  # (k,)
    shown: Floats  # (k,): the area that each stands for, if it shows


def _surface(corners: Floats) -> _Surface:
    """Of triangles (t, 3, 3) with z up."""
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    corners = (corners - (low + high) / 2) / length(high - low)
    points, triangles, areas = surface_samples(corners, _SAMPLES)
    normals = unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))[triangles]
    shown = np.zeros(len(points), bool)
    for yaw, elevation in ((yaw, each) for yaw in range(10, 360, 45) for each in _ELEVATIONS):
        turn = Rotation.from_euler("zx", [yaw, elevation - 90], degrees=True).as_matrix()
        spots = points @ turn.T
        shown |= (normals @ turn[2] > 0.1) & (spots[:, 2] > ZBuffer(corners @ turn.T, 0.005, 210).reliefs(spots) - 0.01)
    return _Surface(points, normals, triangles, areas * shown)


def _aligned(ours: Floats, theirs: Floats, yaw: float, steps: int) -> tuple[float, Floats, Floats]:
    """By ICP of points (k, 3) from a yaw: the mean gap, the linear map (3, 3) and the shift (3,)."""
    turn, scales, shift, tree = Rotation.from_euler("z", yaw), np.ones(3), np.zeros(3), cKDTree(theirs)
    for _ in range(steps):
        moved = turn.apply(ours) * scales + shift
        (gaps, onto), (back_gaps, back) = tree.query(moved), cKDTree(moved).query(theirs)
        source, goal = np.vstack([ours, ours[back]]), np.vstack([theirs[onto], theirs])
        offsets, aims = source - source.mean(axis=0), goal - goal.mean(axis=0)
        turn = Rotation.align_vectors(aims / scales, offsets)[0]
        scales = (turn.apply(offsets) * aims).sum(axis=0) / (turn.apply(offsets) ** 2).sum(axis=0)
        middle = np.sqrt(abs(scales.max() * scales.min()))
        scales = scales.clip(middle / _MOST_STRETCH**0.5, middle * _MOST_STRETCH**0.5)
        shift = goal.mean(axis=0) - turn.apply(source.mean(axis=0)) * scales
    return float(gaps.mean() + back_gaps.mean()), scales[:, None] * turn.as_matrix(), shift


def _matched(points: Floats, normals: Floats, others: Floats, other_normals: Floats, near: float) -> Flags:
    ours, theirs = (np.hstack([a / near, b / _SAME_WAY]) for a, b in ((points, normals), (others, other_normals)))
    return np.isfinite(cKDTree(theirs).query(ours, distance_upper_bound=1)[0])


def looks_like(reading: Reading, parts: Parts) -> bool:
    if not reading.closed:
        return False
    mesh, standing = boolean_mesh(parts, 48), reading.vertices @ upright_pose(reading)[:3, :3].T
    theirs = _surface((mesh.points[:, [0, 2, 1]] * [1, -1, 1])[mesh.triangles])
    ours = _surface(standing[triangles_of(reading.vertices, reading.polygons)[0]])
    random = np.random.default_rng(0)
    few, their_few = (random.choice(each.points, 1500, p=each.shown / each.shown.sum()) for each in (ours, theirs))
    yaws = sorted(np.radians(np.arange(0, 360, 15)), key=lambda yaw: _aligned(few[:400], their_few[:400], yaw, 4)[0])
    return any(_agree(ours, theirs, mesh.owners, *_aligned(few, their_few, yaw, 25)[1:]) for yaw in yaws[:4])


def _agree(ours: _Surface, theirs: _Surface, owners: Ints, linear: Floats, shift: Floats) -> bool:
    moved, true = (
        (ours.points @ linear.T + shift, unit(ours.normals @ np.linalg.inv(linear))),
        (theirs.points, theirs.normals),
    )
    if np.average(_matched(*moved, *true, _NEAR), weights=ours.shown) < _MOST:
        return False
    areas = np.bincount(owners[theirs.triangles], theirs.shown)
    found = np.bincount(owners[theirs.triangles], theirs.shown * _matched(*true, *moved, 2 * _NEAR))
    whole = np.average(_matched(*true, *moved, _NEAR), weights=theirs.shown) >= _MOST
    return bool(whole and (found >= _MOST_OF_A_PART * areas)[areas > _LEAST_PART * areas.sum()].all())
