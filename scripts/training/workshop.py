"""Solid modelling for one view. Round faces are meshed so that an edge lies just where the silhouette is."""

from itertools import pairwise

import numpy as np
from linelift.core.geometry.polygons import signed_area
from linelift.core.geometry.vectors import cross, unit
from linelift.core.model import Floats, Surface
from manifold3d import CrossSection, Manifold
from numpy.typing import ArrayLike

_SHORTEST_STEP = 0.01  # of an arc, in radians

# Rows of x, y and the round face on which the side to the next row lies, or -1.
Profile = Floats


def polygon(points: ArrayLike) -> Profile:
    return np.pad(np.asarray(points, float), ((0, 0), (0, 1)), constant_values=-1)


def frame(axis: int) -> Floats:
    """Rows: a profile's x and y, and the axis."""
    return np.roll(np.eye(3), -axis - 1, axis=0)


class Workshop:
    def __init__(self, sight: Floats, segments: int) -> None:
        self.sight, self.segments = sight, segments
        self.surfaces: list[Surface] = []
        self.numbers: dict[tuple[float, ...], int] = {}
        self.facets: list[Floats] = [np.zeros((0, 5))]  # rows of normal, offset and round face

    def surface(self, kind: Surface, *measures: float) -> int:
        """The same number for the same measures, so that faces on one surface merge."""
        number = self.numbers.setdefault(tuple(np.round(measures, 7)), len(self.surfaces))
        self.surfaces += [kind] * (number == len(self.surfaces))
        return number

    def angles(self, axis: int, slopes: ArrayLike = ()) -> Floats:
        """Even ones, and those of the silhouettes of cones whose radius grows at these slopes."""
        x, y, along = frame(axis) @ self.sight
        cosines = np.asarray(slopes, float) * along / np.hypot(x, y)
        edges = np.arccos(cosines[np.abs(cosines) < 1])
        even = np.pi / 2 + np.arange(self.segments) * 2 * np.pi / self.segments
        return np.unique(((np.arctan2(y, x) + np.r_[even, edges, -edges]) % (2 * np.pi)).round(9))

    def circle(self, axis: int, centre: ArrayLike, radius: float) -> Profile:
        return self._on_circle(axis, np.asarray(centre), radius, self.angles(axis))

    def arc(self, axis: int, centre: Floats, radius: float, start: float, sweep: float) -> Profile:
        turns = np.sort((np.sign(sweep) * (self.angles(axis) - start)) % (2 * np.pi))
        turns = turns[(turns > _SHORTEST_STEP) & (turns < abs(sweep) - _SHORTEST_STEP)]
        rows = self._on_circle(axis, centre, radius, start + np.sign(sweep) * np.r_[0, turns, abs(sweep)])
        rows[-1, 2] = -1
        return rows

    def _on_circle(self, axis: int, centre: Floats, radius: float, angles: Floats) -> Profile:
        number = np.full(len(angles), self.surface("cylinder", axis, *centre, radius, 0))
        return np.column_stack([centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]), number])

    def extrusion(self, profile: Profile, axis: int, low: float, high: float) -> Manifold:
        rows = profile[np.abs(profile[:, :2] - np.roll(profile[:, :2], -1, axis=0)).max(axis=1) > 1e-7]
        corners, (low, high) = rows[:, :2], sorted((low, high))
        ring = np.column_stack([corners, np.full(len(rows), low)]) @ frame(axis)
        self._remember(ring, ring + frame(axis)[2], rows[:, 2])
        section = CrossSection([np.ascontiguousarray(corners if signed_area(corners) > 0 else corners[::-1])])
        place = np.column_stack([frame(axis).T, low * frame(axis)[2]])
        return Manifold.extrude(section, high - low).transform(place)

    def turned(self, axis: int, centre: ArrayLike, outline: Floats) -> Manifold:
        """`outline` has rows of radius and height."""
        bands = [(a, b) for a, b in pairwise(outline) if a[1] != b[1]]
        slopes = [(b[0] - a[0]) / (b[1] - a[1]) for a, b in bands]
        angles, middle, whole = self.angles(axis, slopes), np.asarray(centre), Manifold()
        ways = np.column_stack([np.cos(angles), np.sin(angles)])
        for band, slope in zip(bands, slopes):
            wide, narrow = (
                np.column_stack([middle + radius * ways, np.full(len(ways), height)]) @ frame(axis)
                for radius, height in sorted(band, key=lambda row: -row[0])
            )
            at_zero = band[0][0] - slope * band[0][1]
            number = self.surface("cone" if slope else "cylinder", axis, *middle, at_zero, slope)
            self._remember(wide, narrow, np.full(len(ways), number))
            whole += Manifold.hull_points(np.vstack([wide, narrow]))
        return whole

    def _remember(self, ring: Floats, above: Floats, numbers: Floats) -> None:
        """A facet's plane survives any cut, and so says which round face a triangle is part of."""
        normals = unit(cross(np.roll(ring, -1, axis=0) - ring, above - ring))
        planes = np.column_stack([normals, (normals * ring).sum(axis=1)])[numbers >= 0]
        self.facets += [np.column_stack([sign * planes, numbers[numbers >= 0]]) for sign in (1, -1)]
