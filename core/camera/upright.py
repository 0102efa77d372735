"""Find a solid's own axes, and the pose that stands it on the ground."""

from itertools import combinations
from typing import Any

import numpy as np

from ..geometry.graphs import corners
from ..geometry.loops import Loops
from ..geometry.vectors import axes_about, cross, length, unit
from ..model import Floats, Reading

_LARGEST_POLYGONS = 60  # that suggest frames and vote on them
_PAIRED = 6  # the largest polygons, which also suggest frames in pairs
_FACET_WEIGHT = 0.02  # of a round face's facet, against a flat face of the same area
_ALIGNED = np.cos(np.radians(2))  # a polygon whose normal is so near an axis is square to it


def own_axes(reading: Reading, up: Floats) -> Floats:
    """(3, 3): right-handed rows X, Y, Z that the most surface is square to, with Z the nearest to `up` (3,)."""
    if reading.square_on:
        return _upright(np.eye(3), up)
    # A skeleton has no faces, so the triangles at its corners stand in for them.
    loops = reading.polygons or [tuple(corner) for corner in corners(reading.loose_edges).tolist()]
    areas = Loops(loops).areas(reading.vertices) if loops else np.zeros((0, 3))
    if not areas.any():
        return axes_about(up)
    if reading.polygons:
        flat = np.array([face.surface == "plane" for face in reading.faces])[reading.polygon_faces]
        areas *= np.where(flat, 1, _FACET_WEIGHT)[:, None]
    largest = np.argsort(-length(areas), kind="stable")[:_LARGEST_POLYGONS]
    # The sides of a round end run every way, so only two ends together show a frame.
    pairs = combinations(unit(areas[largest[:_PAIRED]]), 2)
    frames: list[Any] = [[cross(one, other), one, other] for one, other in pairs if abs(one @ other) < 1e-6]
    for number in largest:
        spots = reading.vertices[list(loops[number])]
        normal, steps = unit(areas[number]), np.roll(spots, -1, axis=0) - spots
        for step in steps[np.argsort(-length(steps), kind="stable")[:4]]:
            side = unit(cross(normal, step))
            frames.append([cross(side, normal), side, normal] if side.any() else axes_about(up))
    candidates = np.array(frames)
    square = np.abs(candidates @ unit(areas[largest]).T).max(axis=1) > _ALIGNED
    steady = np.abs(candidates @ up).max(axis=1)
    axes = candidates[(square @ length(areas[largest]) / length(areas[largest]).sum() + 0.05 * steady).argmax()]
    return _upright(axes, up)


def _upright(axes: Floats, up: Floats) -> Floats:
    """The same axes (3, 3), right-handed, with the nearest to `up` (3,) last and the nearest to the right first."""

    def nearest(direction: Floats, among: Floats) -> Floats:
        signed = np.vstack([among, -among])
        return signed[(signed @ direction).argmax()]

    z = nearest(up, axes)
    x = nearest(np.array([1.0, 0, 0]), axes[np.abs(axes @ z) < 0.5])
    return np.array([x, cross(z, x), z])


def pose_over_lines(reading: Reading) -> Floats:
    """The 4 x 4 matrix that lays a reading as nearly over its drawing as a turn and a scale can.

    It changes nothing for an orthographic drawing. An oblique one's solid would otherwise show only its front.
    """
    middle, target = reading.vertices.mean(axis=0), reading.on_paper.mean(axis=0)
    offsets = reading.vertices - middle
    pose = np.eye(4)
    if np.linalg.svd(offsets, compute_uv=False)[-1] > 1e-6 * np.abs(offsets).max() and len(offsets) > 3:
        left, scales, right = np.linalg.svd(np.linalg.lstsq(offsets, reading.on_paper - target, rcond=None)[0].T, False)
        across, up = left @ right
        pose[:3, :3] = scales.mean() * np.array([across, up, cross(across, up)])
    pose[:3, 3] = np.r_[target, middle[2]] - pose[:3, :3] @ middle
    return pose


def standing_pose(reading: Reading, up: Floats) -> Floats:
    """The rigid 4 x 4 matrix that stands a reading on z = 0, with its axis that is nearest to `up` (3,) as z."""
    axes = own_axes(reading, reading.up if len(reading.up) else up)
    turned = reading.vertices @ axes.T
    low, high = turned.min(axis=0), turned.max(axis=0)
    pose = np.eye(4)
    pose[:3, :3], pose[:3, 3] = axes, -np.r_[(low[:2] + high[:2]) / 2, low[2]]
    return pose
