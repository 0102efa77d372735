"""The shapes that a part may have, each filling the unit cube and standing on z = 0."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.spatial import ConvexHull

from ..geometry.graphs import edge_keys, pairs_sharing
from ..geometry.loops import Loops
from ..geometry.polygons import regular_polygon
from ..geometry.vectors import dot, length, unit
from ..model import Flags, Floats, Ints, Loop, sides

_SQUARE = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)])
_SMOOTH = np.cos(np.radians(28))
_PER_UNIT = 7  # samples along an edge
DRAFT = 24  # sides to a circle, while searching


@dataclass(frozen=True, eq=False)
class Form:
    rings: Callable[[int], Floats]  # from the sides of a circle to (r, n, 3): the foot first, counter-clockwise
    price: float
    round: bool = False  # as wide as it is long
    prism: bool = False

    def mesh(self, segments: int) -> tuple[Floats, list[Loop]]:
        """Vertices (v, 3) and polygons, the foot first. Corners that fall together are one."""
        rings = self.rings(segments)
        points, names = np.unique(rings.reshape(-1, 3).round(12) + 0.0, axis=0, return_inverse=True)
        rows = [row.tolist() for row in names.reshape(rings.shape[:2])]
        walls = [(a, b, d, c) for low, high in zip(rows, rows[1:]) for (a, b), (c, d) in zip(sides(low), sides(high))]
        polygons = (tuple(dict.fromkeys(each)) for each in (rows[0][::-1], *walls, rows[-1]))
        return points, [each for each in polygons if len(each) > 2]

    @cached_property
    def draft(self) -> "Draft":
        points, polygons = self.mesh(DRAFT)
        loops = Loops(polygons)
        twins = pairs_sharing(edge_keys(loops.sides))
        ends, beside = loops.sides[twins[:, 0]], loops.owners[twins]
        counts = np.ceil(_PER_UNIT * length(np.diff(points[ends], axis=1))[:, 0] - 1e-9).astype(int)
        owners = np.repeat(np.arange(len(ends)), counts)
        along = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])
        smooth = dot(*unit(loops.areas(points))[beside.T]) > _SMOOTH
        walls = np.unique(ConvexHull(points).equations.round(9), axis=0)
        return Draft(points, loops, ends[owners], beside[owners], smooth[owners], along, 1 / counts[owners], walls)


@dataclass(frozen=True, eq=False)
class Draft:
    """A form's coarse mesh, with `k` samples along its edges."""

    points: Floats
    polygons: Loops
    ends: Ints  # (k, 2)
    beside: Ints  # (k, 2): polygons
    smooth: Flags  # (k,)
    along: Floats  # (k,)
    shares: Floats  # (k,): of its edge
    walls: Floats  # (w, 4): the planes of its convex hull


def _between(foot: Floats, top: Floats) -> Floats:
    return np.stack([np.insert(each, 2, height, axis=1) for height, each in enumerate((foot, top))])


def prism(profile: Floats, price: float) -> Form:
    """Of a counter-clockwise outline (n, 2), whatever its size."""
    outline = (profile - profile.min(axis=0)) / np.ptp(profile, axis=0)
    return Form(lambda _: _between(outline, outline), price, prism=True)


def _tapered(top: Floats, price: float) -> Form:
    return Form(lambda _: _between(_SQUARE, top), price)


def _turned(radii: Floats, heights: Floats, price: float) -> Form:
    def rings(segments: int) -> Floats:
        circle = np.insert(regular_polygon(segments), 2, 0, axis=1)
        return radii[:, None, None] * circle + np.column_stack([0 * radii + 0.5, 0 * radii + 0.5, heights])[:, None]

    return Form(rings, price, round=True, prism=bool(radii.min() == 1))


@cache
def usual_forms() -> tuple[Form, ...]:
    """The box and the cylinder come first."""
    latitudes, ends = np.linspace(0, np.pi / 2, DRAFT // 4 + 1), np.array([0.0, 1.0])
    ridges = [(np.where(np.arange(2) == axis, place, _SQUARE), place) for axis in (0, 1) for place in (0, 0.5, 1)]
    return (
        prism(_SQUARE, 0.0),
        _turned(np.ones(2), ends, 0.02),
        *(_tapered(top, 0.06 if place == 0.5 else 0.04) for top, place in ridges),
        *(prism(np.delete(_SQUARE, corner, axis=0), 0.06) for corner in range(4)),
        _tapered(np.full((4, 2), 0.5), 0.08),
        _turned(1 - ends, ends, 0.08),
        _turned(np.cos(latitudes), np.sin(latitudes), 0.1),
    )
