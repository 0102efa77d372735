"""Surfaces of revolution: a meridian turned about an axis.

A meridian lies in the half plane of (radius, height), and is followed by its arc length, `along`.
A *chart* lays a walk on the surface out flat, as (angle, along).
"""

from dataclasses import dataclass
from math import tau

import numpy as np

from ..model import Floats, Loop, Surface
from .segments import foot
from .vectors import cross2, length, wrap

ON_THE_AXIS = 2e-4  # diameters, within which a point is a pole
_SAME_ANGLE = 1e-6  # radians. A walk that leaves a pole this near to where it came sweeps a whole turn


@dataclass(frozen=True, eq=False)
class Line:
    """The meridian of a cylinder or a cone."""

    start: Floats  # (2,)
    heading: Floats  # (2,), unit
    period = 0.0

    def locate(self, spots: Floats) -> tuple[Floats, Floats]:
        """For spots (k, 2): how far along each is, and how far off."""
        return (spots - self.start) @ self.heading, np.abs(cross2(self.heading, spots - self.start))

    def at(self, along: Floats) -> Floats:
        return self.start + along[:, None] * self.heading

    def poles(self) -> Floats:
        """How far along it meets the axis."""
        return -self.start[:1] / self.heading[0] if self.heading[0] else np.zeros(0)


@dataclass(frozen=True, eq=False)
class Circle:
    """The meridian of a torus or a sphere."""

    centre: Floats  # (2,)
    radius: float

    @property
    def period(self) -> float:
        return tau * self.radius

    def locate(self, spots: Floats) -> tuple[Floats, Floats]:
        x, y = (spots - self.centre).T
        return self.radius * np.arctan2(y, x), np.abs(np.hypot(x, y) - self.radius)

    def at(self, along: Floats) -> Floats:
        return self.centre + self.radius * np.column_stack([np.cos(along / self.radius), np.sin(along / self.radius)])

    def poles(self) -> Floats:
        cosine = -self.centre[0] / self.radius
        return self.radius * np.arccos(cosine) * np.array([-1, 1]) if abs(cosine) < 1 else np.zeros(0)


@dataclass(frozen=True, eq=False)
class Polyline:
    """A meridian of any shape, as a seam shows it."""

    points: Floats  # (k, 2)
    period = 0.0

    @property
    def stations(self) -> Floats:
        return np.r_[0, np.cumsum(length(np.diff(self.points, axis=0)))]

    def locate(self, spots: Floats) -> tuple[Floats, Floats]:
        sizes = np.diff(self.stations)
        along, aside = foot(spots[:, None], np.stack([self.points[:-1], self.points[1:]], axis=1))
        distances = np.hypot(aside, (along - along.clip(0, 1)) * sizes)
        rows, nearest = np.arange(len(spots)), distances.argmin(axis=1)
        return self.stations[nearest] + (along.clip(0, 1) * sizes)[rows, nearest], distances[rows, nearest]

    def at(self, along: Floats) -> Floats:
        return np.column_stack([np.interp(along, self.stations, each) for each in self.points.T])

    def poles(self) -> Floats:
        return self.stations[self.points[:, 0] < ON_THE_AXIS]


Meridian = Line | Circle | Polyline


@dataclass(frozen=True, eq=False)
class Chart:
    vertices: Loop  # a pole comes twice: where the walk reaches it, and where it leaves
    spots: Floats  # (k + 1, 2): their angles and distances along, running on to the first vertex again

    @property
    def winding(self) -> int:
        """How often it goes round the axis."""
        return round(float(self.spots[-1, 0] - self.spots[0, 0]) / tau)

    @property
    def area(self) -> float:
        """The signed area, positive for a counter-clockwise walk. A band's is the sum of its two borders'."""
        return float(-np.diff(self.spots[:, 0]) @ (self.spots[1:, 1] + self.spots[:-1, 1]) / 2)


@dataclass(frozen=True, eq=False)
class Revolution:
    origin: Floats
    axes: Floats  # (3, 3): two radial directions, then the axis
    meridian: Meridian

    @property
    def kind(self) -> Surface:
        if not isinstance(self.meridian, Line):
            return "other"
        return "cone" if self.meridian.heading[0] else "cylinder"

    def polar(self, points: Floats) -> tuple[Floats, Floats]:
        """For points (k, 3): their angles (k,), and their radii and heights (k, 2)."""
        x, y, height = self.axes @ (points - self.origin).T
        return np.arctan2(y, x), np.column_stack([np.hypot(x, y), height])

    def distance(self, points: Floats) -> Floats:
        return self.meridian.locate(self.polar(points)[1])[1]

    def at(self, spots: Floats) -> Floats:
        """The points (k, 3) at angles and distances along (k, 2)."""
        radii, heights = self.meridian.at(spots[:, 1]).T
        local = np.column_stack([radii * np.cos(spots[:, 0]), radii * np.sin(spots[:, 0]), heights])
        return self.origin + local @ self.axes

    def rises(self, differences: Floats) -> Floats:
        """Differences in `along`, taken the short way round a closed meridian."""
        period = self.meridian.period
        return wrap(differences * tau / period) * period / tau if period else differences

    def chart(self, points: Floats, walk: Loop) -> Chart:
        """The chart of a closed walk. It passes a pole so as to keep the surface there on its left."""
        angles, section = self.polar(points[list(walk)])
        rows = np.repeat(np.arange(len(walk)), 1 + (section[:, 0] < ON_THE_AXIS))
        poles = np.flatnonzero(np.diff(rows) == 0)
        angles, along = angles[rows], self.meridian.locate(section)[0][rows]
        angles[poles], angles[poles + 1] = angles[poles - 1], angles[(poles + 2) % len(rows)]
        sweeps, rises = wrap(np.diff(angles, append=angles[0])), self.rises(np.diff(along, append=along[0]))
        ways = -np.sign(rises[poles - 1])
        sweeps[poles] = ways * ((ways * sweeps[poles] - _SAME_ANGLE) % tau + _SAME_ANGLE)
        steps = np.vstack([(angles[0], along[0]), np.column_stack([sweeps, rises])])
        return Chart(tuple(walk[row] for row in rows.tolist()), steps.cumsum(axis=0))
