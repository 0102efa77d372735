"""Find the junctions where lines leave in three directions: Y- and arrow-junctions, but no T-junction or crossing.

A solid's corners look so. What is drawn on a face seldom does, so they tell a missed part from decoration.
"""

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.vectors import cross2, length, unit
from ..model import Floats

_REACH = 3.5  # roughnesses, between ends that meet
_LEAST_ANGLE = np.sin(np.radians(14))  # between any two arms; less makes a T-junction
_NEIGHBOURS = 5  # ends that are looked up, enough to tell three from more


def find_forks(segments: Floats, roughness: float) -> Floats:
    """Rows (f, 4, 2) of a fork's place and the middles of its arms, among straight segments (m, 2, 2)."""
    segments = segments[length(segments[:, 1] - segments[:, 0]) > 2 * _REACH * roughness]
    if len(segments) < 3:
        return np.zeros((0, 4, 2))
    tips, ways = segments.reshape(-1, 2), unit(segments[:, 1] - segments[:, 0])
    distances, near = cKDTree(tips).query(tips, _NEIGHBOURS, distance_upper_bound=_REACH * roughness)
    ends = np.unique(np.sort(near[np.isfinite(distances).sum(axis=1) == 3, :3], axis=1), axis=0)
    arms = ends // 2
    spread = (np.abs(cross2(ways[arms], ways[np.roll(arms, 1, axis=1)])) > _LEAST_ANGLE).all(axis=1)
    return np.concatenate([tips[ends[spread]].mean(axis=1, keepdims=True), segments[arms[spread]].mean(axis=2)], axis=1)
