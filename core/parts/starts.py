"""The lone parts that a fit starts from, where the ink is too rough to suggest any."""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..model import Floats
from ..scene.form import CIRCLE, RECTANGLE, UP, Form, Grid, Section, Walls, rings_about
from ..scene.part import Part, prism

LIMIT = 2.2  # a free number stays within so many of its usual steps


@dataclass(frozen=True, eq=False)
class Start:
    """A part of about unit size round the origin, with `q` free numbers that change it linearly."""

    part: Part
    period: float  # of the turn about the vertical, in degrees, after which it looks the same; 0 if it always does
    penalty: float = 0.0  # for its free numbers, and for being seldom meant
    steps: list[Part] = field(default_factory=list)  # the part after one usual step of each free number
    segments: int = 0  # to a circle

    @cached_property
    def grid(self) -> Grid:
        return self.part.form.grid(self.segments)

    @cached_property
    def jacobian(self) -> Floats:
        """(q, v, 3): how its vertices move with each free number."""
        moved = [each.vertices(self.segments)[0] for each in self.steps]
        return np.reshape(moved, (-1, self.grid.size, 3)) - self._vertices

    @cached_property
    def _vertices(self) -> Floats:
        return self.part.vertices(self.segments)[0]

    def vertices(self, numbers: Floats) -> Floats:
        """(..., v, 3) for free numbers (..., q)."""
        moves = numbers @ self.jacobian.reshape(-1, self._vertices.size)
        return self._vertices + moves.reshape(*numbers.shape[:-1], -1, 3)

    def shaped(self, numbers: Floats) -> Part:
        """The part with these free numbers (q,)."""
        own = self.part.numbers
        return self.part.with_numbers(own + sum(n * (each.numbers - own) for n, each in zip(numbers, self.steps)))

    @cached_property
    def size_rows(self) -> list[int]:
        """For each axis, the one whose size it has."""
        first, second = self.part.form.across
        return [first if axis == second and self.part.form.section.equilateral else axis for axis in range(3)]

    @cached_property
    def convex(self) -> bool:
        return len(self.part.rings) == 2


def lying(*corners: ArrayLike, walls: Walls = ()) -> Part:
    """A prism on its side, whose corners are from 0 to 1."""
    return prism(np.array(corners, float) - 0.5, walls, 2, np.array([-0.5, 0.5]))


def standing(section: Section, top: ArrayLike = 1.0) -> Part:
    """A prism or a frustum. Its `top` is so wide along x and z."""
    return _stack(section, (-0.5, 1), (0.5, top))


def _stack(section: Section, *knots: tuple[float, ArrayLike]) -> Part:
    """An upright part through knots, each a height and a width."""
    scale = np.cos(np.pi / len(section.corners)) if section.kind == "regular" else 1
    sizes = np.array([np.insert(np.broadcast_to(width, 2), UP, 0) for _, width in knots], float) * scale
    rings = rings_about(np.outer([height for height, _ in knots], np.eye(3)[UP]), sizes)
    return Part(Form(section, UP, (False,) * len(knots)), rings)


def _gabled(eaves: float) -> Part:
    return lying((0, 0), (1, 0), (1, eaves), (0.5, 1), (0, eaves))


def _sloped(eaves: float) -> Part:
    return lying((0, 0), (1, 0), (1, eaves), (0, 1))


def _arch(spring: float, segments: int) -> Part:
    angles = np.linspace(0, np.pi, segments // 2 + 1)
    arc = np.column_stack([0.5 + np.cos(angles) / 2, spring + (1 - spring) * np.sin(angles)])
    return lying((0, 0), (1, 0), *arc, walls=((1, "plane"), (1, "plane"), (len(arc) - 1, "cylinder"), (1, "plane")))


def _vessel(depth: float) -> Start:
    """An open vessel. Its free numbers are the width of the foot, that of the mouth, and the height of the floor."""

    def part(foot: float = 0.0, mouth: float = 0.0, rise: float = 0.0) -> Part:
        floor = (0.5 - depth + rise, 0.8 - 0.25 * depth + foot * depth + mouth)
        return _stack(CIRCLE, (-0.5, 0.8 + foot), (0.5, 1), (0.5, 0.8 + mouth), floor)

    return Start(part(), 0, 0.3, [part(foot=0.1), part(mouth=0.06), part(rise=0.35 * depth)])


BOX = standing(RECTANGLE)  # a unit cube
CYLINDER = standing(CIRCLE)  # upright
PYRAMID = standing(RECTANGLE, 0)  # on a square
CONE = standing(CIRCLE, 0)  # with its tip up
GABLE = lying((0, 0), (1, 0), (0.5, 1))  # a lying prism with its ridge in the middle
WEDGE = lying((0, 0), (1, 0), (0, 1))  # a lying prism with its ridge at one side


@cache
def starts(segments: int) -> list[Start]:
    """Every start, with so many `segments` to a whole circle."""
    hexagon = Section.regular(6, 0.5)
    table = [
        Start(BOX, 90),
        Start(_gabled(0.57), 180, 0.02, [_gabled(0.69)]),
        Start(_sloped(0.55), 360, 0.15, [_sloped(0.66)]),
        Start(GABLE, 180, 0.04),
        Start(WEDGE, 360, 0.1),
        Start(_arch(0.55, segments), 180, 0.3, [_arch(0.72, segments)]),
        Start(standing(Section.regular(3)), 120, 0.04),
        Start(standing(Section.regular(6)), 60, 0.1),
        Start(Part(Form(hexagon, 2), WEDGE.rings * [0.87, 0.87, 1]), 180, 0.1),
        Start(PYRAMID, 90),
        Start(standing(Section.regular(3), 0), 120, 0.06),
        Start(standing(RECTANGLE, 0.5), 90, 0.15, [standing(RECTANGLE, 0.65)]),
        Start(standing(RECTANGLE, (0.5, 0)), 180, 0.15, [standing(RECTANGLE, (0.65, 0))]),
        Start(CYLINDER, 0),
        Start(CONE, 0),
        Start(standing(CIRCLE, 0.55), 0, 0.15, [standing(CIRCLE, 0.72)]),
        Start(standing(CIRCLE, 1.65), 0, 0.1, [standing(CIRCLE, 1.91)]),
        _vessel(0.2),
        _vessel(0.5),
    ]
    return [replace(each, segments=segments) for each in table]
