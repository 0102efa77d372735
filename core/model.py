"""The plain data that the stages hand to each other, and that callers get back."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[Any]
Loop: TypeAlias = tuple[int, ...]
Surface: TypeAlias = Literal["plane", "cylinder", "cone", "other"]
Status: TypeAlias = Literal["ok", "doubtful", "failed"]
Progress: TypeAlias = Callable[[float, str], None]


def sides(loop: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Each vertex of a closed loop with the next one."""
    return zip(loop, (*loop[1:], loop[0]))


@dataclass(frozen=True, slots=True)
class Face:
    """A face as the input's lines bound it. Seen from outside, it lies left of each of its loops."""

    loops: tuple[Loop, ...]
    surface: Surface = "plane"

    def sides(self) -> list[tuple[int, int]]:
        return [side for loop in self.loops for side in sides(loop)]

    def vertices(self) -> list[int]:
        return [vertex for loop in self.loops for vertex in loop]


@dataclass(frozen=True, eq=False)
class Message:
    """Something the user should know. `places` (k, 3) are in the input's coordinates."""

    level: Literal["info", "warning", "error"]
    code: str
    text: str
    places: Floats = field(default_factory=lambda: np.zeros((0, 3)))


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to read the input: a mesh of simple polygons, counter-clockwise seen from outside."""

    vertices: Floats
    polygons: list[Loop]
    faces: list[Face]
    polygon_faces: Ints  # the face that each polygon is part of
    loose_edges: Ints  # (k, 2): lines that are no polygon's side
    sources: Ints  # the input point behind each vertex, or -1 for a new one
    closed: bool  # every side joins two polygons that run against each other


@dataclass(frozen=True, eq=False)
class Result:
    """Readings, best first. There are none exactly when the status is "failed"."""

    status: Status
    readings: list[Reading]
    messages: list[Message]


@dataclass(frozen=True, eq=False)
class Wireframe:
    """Points (n, 3) and edges (m, 2), centred and scaled to a diameter near one."""

    points: Floats
    edges: Ints
    sources: Ints  # the input point behind each point, or -1
    noise: float = 0.0  # how far the points may be off, judging by the gaps that were closed


@dataclass(frozen=True, eq=False)
class Drawing:
    """Junctions (n, 2) and straight edges (m, 2), centred and scaled to a diameter near one."""

    points: Floats
    edges: Ints
    sources: Ints  # the input point behind each junction, or -1
    noise: float  # how far a junction typically is from where it was meant to be
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True, eq=False)
class Revolution:
    """A cylinder or cone: at `height` along the axis its radius is `radius + slope * height`."""

    origin: Floats
    axes: Floats  # (3, 3): two radial directions, then the axis
    radius: float
    slope: float = 0.0  # never negative

    def unroll(self, points: Floats) -> tuple[Floats, Floats]:
        """Angle round the axis, and height along it."""
        x, y, height = self.axes @ (points - self.origin).T
        return np.arctan2(y, x), height

    def distance(self, points: Floats) -> Floats:
        x, y, height = self.axes @ (points - self.origin).T
        return np.abs(np.hypot(x, y) - self.radius - self.slope * height) / np.hypot(1, self.slope)


@dataclass(frozen=True, slots=True)
class RoundFace(Face):
    """A face with what it takes to skin it. Its loops run counter-clockwise seen from off the axis."""

    revolution: Revolution = field(kw_only=True, compare=False)
    seams: tuple[tuple[int, int], ...] = ()  # edges that have this face on both sides
    apex: int | None = None
