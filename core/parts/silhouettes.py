"""Start an upright revolution of any profile from the ink's outline, which is the envelope of its rings.

With y stretched until the rings are circles, the profile is the outline's medial axis transform.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import block_diag
from scipy.spatial import cKDTree

from ..geometry.polylines import arc_lengths, simplify
from ..geometry.vectors import dot, unit
from ..ink.samples import Samples
from ..model import Flags, Floats
from .starts import regular_polygon
from .sweeps import Sweep

_PITCHES = np.radians([11, 20, 31])
_ROW = 0.015
_LOPSIDED, _MOSTLY = 0.03, 0.8  # how far the outline may be from its mirror image, along that share of it
_END_SLOPE = 0.8  # circles that shrink faster than this only fill the picture of the last ring
_WITHIN, _MOST_NODES = 0.008, 10
_CREASE = np.cos(np.radians(40))
_RIM_WITHIN = 0.02
_PER_NODE = 3  # rings, along a smooth stretch
_NODE_SPREAD = 0.03


@dataclass(frozen=True, eq=False)
class Profile:
    """Of `m` nodes, from the bottom up. Each has two free numbers."""

    nodes: Floats  # (m, 2): radius and height
    smooth: Flags  # (m,)
    centre: Floats  # (2,): where the axis is on paper at height 0
    pitch: float

    def sweep(self, segments: int) -> Sweep:
        """Smooth stretches are cubic splines through their nodes."""
        stretches = list(pairwise(np.flatnonzero(~self.smooth).tolist()))
        blocks = [_spline(self.nodes[first : last + 1]) for first, last in stretches]
        columns = np.concatenate([np.arange(first, last + 1) for first, last in stretches])
        rows = np.ones(sum(map(len, blocks)), bool)
        joints = np.cumsum([len(each) for each in blocks])
        rows[joints[:-1]] = False  # two stretches share their crease
        mixing = (block_diag(*blocks) @ np.eye(len(self.nodes))[columns])[rows]
        creases = np.isin(np.flatnonzero(rows), np.r_[0, joints - 1])
        mixing = mixing[np.r_[0, : len(mixing), -1]]
        # A cap's middle is as high as its rim, and has no radius.
        rings = np.einsum("rm,ci->mcri", mixing, np.array([(2.0, 2, 0), (0, 0, 1)]))
        rings[:, 0, [0, -1]] = 0
        rates = rings.reshape(-1, len(mixing), 3)
        return Sweep(
            section=regular_polygon(segments),
            profile=np.einsum("q,qri->ri", self.nodes.ravel(), rates),
            standing=True,
            round_corners=np.ones(segments, bool),
            round_rings=np.r_[False, ~creases, False],
            equilateral=True,
            section_rates=np.zeros((len(rates), 1, 2)),
            profile_rates=rates * _NODE_SPREAD,
            convex=False,
        )


def _spline(nodes: Floats) -> Floats:
    """The matrix (r, m) that takes nodes (m, 2) to points along a curve through them."""
    if len(nodes) == 2:
        return np.eye(2)
    knots = arc_lengths(nodes)
    places = np.interp(np.arange(_PER_NODE * (len(nodes) - 1) + 1) / _PER_NODE, range(len(nodes)), knots)
    return CubicSpline(knots, np.eye(len(nodes)))(places)


def profiles_in(ink: Samples, roughness: float) -> Iterator[Profile]:
    """One for each of a few pitches, if the outline is symmetric and is more than a cone's."""
    x, y = ink.points.T
    _, rows = np.unique(((y - y.min()) / _ROW).astype(int), return_inverse=True)
    order = np.lexsort((x, rows))
    starts = np.flatnonzero(np.diff(rows[order], prepend=-1))
    left, right = ink.points[order[starts]], ink.points[order[np.r_[starts[1:], 0] - 1]]
    axis = float(np.median(left[:, 0] + right[:, 0]) / 2)
    if np.quantile(np.abs(left[:, 0] + right[:, 0] - 2 * axis), _MOSTLY) > _LOPSIDED + 2 * roughness:
        return
    outline = np.column_stack([right[:, 0] - left[:, 0], left[:, 1] + right[:, 1]]) / 2
    outline = np.vstack([(0, y.min()), outline, (0, y.max())])
    heights = np.linspace(y.min(), y.max(), 200)
    border = np.column_stack([np.interp(heights, outline[:, 1], outline[:, 0]), heights])
    for pitch in _PITCHES:
        stretch = np.array([1, 1 / np.sin(pitch)])
        radii = cKDTree(border * stretch).query(border * stretch * [0, 1])[0]
        steady = np.flatnonzero(np.abs(np.gradient(radii, heights * stretch[1])) < _END_SLOPE)
        if len(steady) < 2:
            continue
        curve = np.column_stack([radii, heights / np.cos(pitch)])[steady[0] : steady[-1] + 1]
        nodes = curve[simplify(curve, max(_WITHIN, roughness))]
        if 2 < len(nodes) <= _MOST_NODES:
            steps = unit(np.diff(nodes, axis=0))
            fronts = np.column_stack([0 * nodes[:, 0] + axis, nodes @ (-np.sin(pitch), np.cos(pitch))])
            rims = cKDTree(ink.points).query(fronts[1:-1])[0] < _RIM_WITHIN
            smooth = np.r_[False, (dot(steps[:-1], steps[1:]) > _CREASE) & ~rims, False]
            yield Profile(nodes, smooth, np.array([axis, 0]), float(pitch))
