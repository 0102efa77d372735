"""Take out the small errors of a hand from where a thing stands: a slight turn, and a narrow gap to its neighbour."""

import numpy as np
from scipy.spatial.transform import Rotation

from ..camera.upright import own_axes
from ..geometry.spaces import map_reading, transform_reading
from ..geometry.vectors import affine, cross, length
from ..ink.roughness import STEADY
from ..model import Floats, Reading
from .stage import Stage

# The turn and the gap hold for a steady hand. They are a quarter for ruled lines, and at most double.
_TURN = np.radians(3)  # the largest that is taken out
_GAP = 0.03  # share of the thing's size: the widest gap that is closed
_FLAT = 1e-5  # share of the thing's size, within which a face is square to one of its axes


def snap_to_stage(reading: Reading, stage: Stage, roughness: float) -> Reading:
    """The reading turned square to the nearest heading, and flush with the meshes beside it, where it nearly is."""
    up, looseness = stage.outlook.up, min((roughness / STEADY) ** 2, 2)
    if not len(stage.headings):
        return reading
    along = own_axes(reading, up)[0]
    turns = np.arctan2(cross(along, stage.headings) @ up, stage.headings @ along)
    turn = min((turns + np.pi / 4) % (np.pi / 2) - np.pi / 4, key=abs)
    if abs(turn) > _TURN * looseness:
        return reading
    rotation, centre = Rotation.from_rotvec(turn * up), reading.vertices.mean(axis=0)
    reading, along = (
        map_reading(reading, lambda points: centre + rotation.apply(points - centre)),
        rotation.apply(along),
    )
    axes, size = np.array([along, cross(up, along), up]), float(length(np.ptp(reading.vertices, axis=0)))
    for axis in (0, 1) if stage.bodies else ():
        walls = np.concatenate([each.corners for each in stage.bodies]) @ axes.T
        gap = _gap(reading.vertices @ axes.T, walls, axis, _GAP * looseness * size, _FLAT * size)
        reading = transform_reading(reading, affine(np.eye(3), gap * axes[axis]))
    return reading


def _gap(points: Floats, triangles: Floats, axis: int, reach: float, flat: float) -> float:
    """The least shift along an axis that puts a side of the points (n, 3) in the plane of a near triangle (t, 3, 3)."""
    bounds, low, high = np.array([points.min(axis=0), points.max(axis=0)]), triangles.min(axis=1), triangles.max(axis=1)
    near = ((low < bounds[1] + reach) & (high > bounds[0] - reach)).all(axis=1) & (high - low < flat)[:, axis]
    gaps = (low[near, axis, None] - bounds[:, axis]).ravel()
    return float(min(gaps[np.abs(gaps) < reach], key=abs, default=0.0))
