"""Random sets of things on one floor, turned, overlapping and stacked, and their drawings. In the world, z is up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from linelift.core import Camera, Reading
from linelift.core.camera.outlook import Outlook
from linelift.core.geometry.polylines import divide_evenly
from linelift.core.geometry.rasters import Triangles
from linelift.core.geometry.vectors import UnitSpace, length
from linelift.core.meshing.objects import split_assemblies
from linelift.core.model import Floats, Ints
from linelift.core.sets.stage import Body, Stage
from manifold3d import Manifold
from numpy.random import Generator
from scipy.optimize import linear_sum_assignment

from . import pictures
from .hand import HANDS
from .props import PROPS, arc, block, rod, tapered, turned, whole

NEAR = 0.05  # of a set's diagonal, within which the bounds of a thing count as right

_STACKED = 0.35  # the chance that a thing is put on the last one that has a flat top
_MOST_HIDDEN = 0.3  # of a thing's picture
STACKS = ("factory", "observatory", "cake", "well")  # no drawing tells these from things that stand on each other
_GRID = np.mgrid[-0.6:0.6:90j, -0.6:0.6:90j].reshape(2, -1).T
_WIDE_LENS = 1.4  # a convergence
_ATTEMPTS = 12
_FLAT_TOPS = ("table", "desk", "stool")


@dataclass(frozen=True, eq=False)
class Set:
    things: list[Manifold]
    turn: Floats  # (3, 3): from the world to the viewer's coordinates
    camera: Camera  # in the unit space of all the things
    frame: float = np.inf  # how far from the middle of the paper lines are drawn

    @cached_property
    def space(self) -> UnitSpace:
        return UnitSpace.around(points_of(whole(*self.things)))

    def seen(self, points: Floats) -> Floats:
        """Points (n, 3) of the world, in the viewer's coordinates."""
        return self.space.enter(points) @ self.turn.T

    def owned_lines(self) -> tuple[list[Floats], Ints]:
        """The ruled lines that show, and the thing (n,) that each is of. A foot is not of what it stands on."""
        lines = pictures.ruled_in_depth(whole(*self.things), self.turn, self.camera)
        lines = [each for line in lines if len(each := _within(line, self.frame)) > 1]
        bounds = np.array([_bounds(self.space.enter(points_of(each))) for each in self.things])[::-1]
        owners = []
        for line in lines:
            points = self.camera.lift(line[:, :2], line[:, 2])[:, None] @ self.turn
            gaps = length(points - points.clip(bounds[:, 0], bounds[:, 1])).max(axis=0)
            owners.append(len(bounds) - 1 - gaps.round(4).argmin())
        return [line[:, :2] for line in lines], np.array(owners)

    def strokes(self, seed: int | None = None, only: int | None = None) -> list[Floats]:
        """What shows of all the things, or `only` of one. They are ruled, or freehand if there is a seed."""
        lines = [line for line, owner in zip(*self.owned_lines()) if only in (None, owner)]
        return lines if seed is None else pictures.freehand(lines, HANDS["steady"], seed)

    @cached_property
    def hidden_by(self) -> Floats:
        """(t, t): the share of each thing's picture that another hides."""
        reliefs = np.array([Triangles(each.seen).nearest(_GRID) for each in self.stage(len(self.things)).bodies])
        behind = np.isfinite(reliefs[:, None]) & (reliefs[:, None] < reliefs)
        return behind.sum(axis=2) / np.isfinite(reliefs).sum(axis=1, keepdims=True).clip(1)

    def may_come_first(self, some: list[int], others: list[int]) -> bool:
        """True if none of the other things hides any of these."""
        return not self.hidden_by[np.ix_(some, others)].any()

    def stage(self, there: int = 0) -> Stage:
        """With the first so many things on it."""
        bodies = (self.seen(points_of(each))[each.to_mesh64().tri_verts] for each in self.things[:there])
        floor = float(self.space.enter(np.zeros(3))[2])
        return Stage(Outlook(self.camera, self.turn[:, 2]), floor, tuple(Body(each, self.camera) for each in bodies))

    def misses(self, reading: Reading) -> Floats:
        """For each thing, how far its bounds are from those of the one that was read for it, in the set's diagonals."""
        ours = np.array([_bounds(each.vertices @ self.turn) for each in split_assemblies(reading)])
        true = np.array([_bounds(self.space.enter(points_of(each))) for each in self.things])
        gaps = np.abs(true[:, None] - ours).max(axis=(2, 3)) / length(np.ptp(true, axis=(0, 1)))
        rows, columns = linear_sum_assignment(gaps)
        found = np.ones(len(true))
        found[rows] = gaps[rows, columns]
        return found


def points_of(solid: Manifold) -> Floats:
    return np.array(solid.to_mesh64().vert_properties)


def _bounds(points: Floats) -> Floats:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _within(line: Floats, frame: float) -> Floats:
    """As much of a line (n, 3) as lies in a square round the middle of the paper."""
    if np.abs(line[:, :2]).max() <= frame:
        return line
    points = divide_evenly(line, 200)
    points = points[np.abs(points[:, :2]).max(axis=1) <= frame]
    return points[[0, -1]] if len(line) == 2 and len(points) > 1 else points


def random_street(seed: int, count: int) -> Set:
    """Large and small things, seen in two-point perspective from about as high as the small ones are."""
    random, things = np.random.default_rng(seed), list[Manifold]()
    turn, camera = pictures.view("two-point", seed)
    for _ in range(_ATTEMPTS):
        scale = random.choice([random.uniform(0.3, 0.6), random.uniform(1, 2)]) if things else 2.0
        building = _box(random) if random.random() < 0.6 else _plain_solid(random)
        building = building.scale((scale, scale, scale * random.uniform(1, 1.6)))
        more = [*things, _beside(things, building, random)]
        space = Set(more, turn, camera).space
        eye = space.enter(np.full(3, 1.2))[2]
        street = Set(more, turn, Camera(np.array([0, eye * _WIDE_LENS / 2]), _WIDE_LENS / 2))
        if len(things) < count and street.hidden_by.sum(axis=1).max() < 2 * _MOST_HIDDEN:
            things, found = more, street
    return found


def random_room(seed: int, count: int, view: str) -> Set:
    """A floor and its far walls round a set. The view is any of a cutaway room, or "inside" with one or two points."""
    random = np.random.default_rng(seed)
    furniture = random_set(seed, count, "two-point" if view == "inside" else view)
    turn, camera, frame = furniture.turn, furniture.camera, np.inf
    if view == "inside":
        camera, frame = Camera(random.uniform((-0.1, -0.05), (0.1, 0.08)), _WIDE_LENS), random.uniform(0.17, 0.22)
        turn = turn if seed % 2 else np.array([(1.0, 0, 0), (0, 0, 1), (0, -1, 0)])
    low, high = _bounds(points_of(whole(*furniture.things)))
    low, high = low - random.uniform(0.2, 2, 3) * (1, 1, 0), high + random.uniform(0.4, 2, 3) + (0, 0, 1)
    toward, thickness = turn[2].round(6), random.uniform(0.12, 0.3)
    margin = 0.9 * (high - low) * (view == "inside")
    low, high = low - margin * (toward < 0), high + margin * (toward > 0)
    outer_low, outer_high = low - thickness * (toward >= 0), high + thickness * (toward <= 0) * (1, 1, 0)
    room = Manifold.cube(outer_high - outer_low).translate(outer_low)
    room -= Manifold.cube(high - low + 9 * (np.abs(toward) + np.eye(3)[2])).translate(low + 9 * toward.clip(max=0))
    return Set([room, *furniture.things], turn, camera, frame)


def random_set(seed: int, count: int, view: str, box_last: bool = False) -> Set:
    """Each thing stands close to another, and at most about a third of any is hidden."""
    random, (turn, camera) = np.random.default_rng(seed), pictures.view(view, seed)
    things: list[Manifold] = []
    top: Manifold | None = None
    while len(things) < count:
        box = box_last and len(things) == count - 1
        stacked = top is not None and random.random() < _STACKED
        if top and stacked:
            thing, flat = _on_top(top, _box(random) if box else _plain_solid(random), random), False
        else:
            thing, flat = (_box(random), True) if box else _upright(random)
            thing = _beside(things, thing.rotate((0, 0, random.choice([0, random.uniform(-20, 20)]))), random)
        if Set([*things, thing], turn, camera).hidden_by.sum(axis=1).max() < _MOST_HIDDEN:
            things.append(thing)
            top = thing if flat else None if stacked else top
    return Set(things, turn, camera)


def _box(random: Generator) -> Manifold:
    x, y, height = random.uniform((1.4, 1.4, 1), (2.8, 2.4, 2.2))
    return block(x, y, 0, height)


def _plain_solid(random: Generator) -> Manifold:
    radius, height = random.uniform((0.7, 1.4), (1.1, 2.4))
    solids = [_box(random), _box(random), rod(radius, 0, height), turned((radius, 0), (0, height))]
    solids += [
        turned((radius, 0), *arc(radius, height, 0, 90)),
        block(2.4, 1.8, 0, 1.2) + tapered(2.4, 1.8, 2.4, 0, 1.2, 2),
    ]
    return solids[random.integers(len(solids))]


def _upright(random: Generator) -> tuple[Manifold, bool]:
    """A box, another plain solid or a prop, and whether it has a flat top."""
    kind = random.integers(4)
    if kind < 2:
        return (_box(random), True) if kind else (_plain_solid(random), False)
    name = str(random.choice([each for each in PROPS if each not in STACKS]))
    return PROPS[name](), name in _FLAT_TOPS


def _on_top(host: Manifold, thing: Manifold, random: Generator) -> Manifold:
    low, high = _bounds(points_of(host))
    scale = 0.42 * (high - low)[:2].min() / np.ptp(points_of(thing), axis=0)[:2].max()
    x, y = (low + high)[:2] / 2 + random.uniform(-0.1, 0.1, 2) * (high - low)[:2]
    return thing.scale((scale,) * 3).rotate((0, 0, random.uniform(-20, 20))).translate((x, y, high[2]))


def _beside(things: list[Manifold], thing: Manifold, random: Generator) -> Manifold:
    """Moved away from the middle until it is clear of the others."""
    angle, gap = random.uniform(0, 2 * np.pi), random.uniform(0.3, 1.5)
    others = [_bounds(points_of(each))[:, :2] for each in things]
    for distance in np.arange(0, 99, 0.25):
        shift = distance * np.array([np.cos(angle), np.sin(angle)])
        low, high = _bounds(points_of(thing))[:, :2] + shift
        if all((np.maximum(low - other[1], other[0] - high) > gap).any() for other in others):
            break
    return thing.translate((*shift, 0))
