"""A part: a form at its place in the world, with its mirror images, that is added to a scene or cut from it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..geometry.polygons import crosses_itself, signed_area
from ..geometry.vectors import dot, length
from ..model import Flags, Floats
from .form import Form, Section, Walls, bounds_of, prism_rings, rings_about

ROD = 0.011  # diameters: the thickness of what is drawn as one line
FLAT = 0.0035  # diameters: the depth of a cut that is only an outline on a face
THINNEST = 0.003  # diameters: a thinner part has no bulk
_FINEST = 32  # sides to a circle. A tight bend may fold with so many, and not with fewer

Mirrors = tuple[tuple[int, float], ...]  # the axis and the place of each plane in which a part is repeated


@dataclass(frozen=True, eq=False)
class Part:
    form: Form
    rings: Floats  # (r, 2, 3)
    cut: bool = False  # it is taken away from the parts before it
    mirrors: Mirrors = ()
    fixed: bool = False  # it was there before the drawing, so its lines need no ink. In a recipe it stands for a mesh
    # Only an edit sets these two.
    chamfer: float = 0.0  # by which its edges are cut off when it is built
    locked: bool = False  # it keeps its sizes when others change

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3): the least and the greatest corner, without the mirror images."""
        return bounds_of(self.rings)

    @cached_property
    def sizes(self) -> Floats:
        """(r, 3): the size of each ring."""
        return self.rings[:, 1] - self.rings[:, 0]

    @cached_property
    def centres(self) -> Floats:
        """(r, 3): the centre of each ring."""
        return (self.rings[:, 0] + self.rings[:, 1]) / 2

    @cached_property
    def reflections(self) -> tuple[Floats, Floats]:
        """Signs (c, 3) and shifts (c, 3) that take a point to each copy. The first is the part itself."""
        signs, shifts = np.ones((1, 3)), np.zeros((1, 3))
        for axis, plane in self.mirrors:
            way = np.eye(3)[axis]
            signs, shifts = np.vstack([signs, signs * (1 - 2 * way)]), np.vstack([shifts, shifts + 2 * plane * way])
        return signs, shifts

    @cached_property
    def copy_bounds(self) -> Floats:
        """(c, 2, 3): the bounds of the part and of each mirror image."""
        signs, shifts = self.reflections
        return np.sort(self.bounds * signs[:, None] + shifts[:, None], axis=1)

    @cached_property
    def numbers(self) -> Floats:
        """(p,): its rings, its mirror planes, and the corners of a traced section."""
        corners = self.form.section.corners if self.form.section.traced else ()
        return np.concatenate([self.rings.ravel(), [plane for _, plane in self.mirrors], np.ravel(corners)])

    def _unpack_numbers(self, numbers: Floats) -> tuple[Floats, Floats, Floats | None]:
        size, batch = self.rings.size, numbers.shape[:-1]
        planes, corners = numbers[..., size : size + len(self.mirrors)], numbers[..., size + len(self.mirrors) :]
        rings = numbers[..., :size].reshape(*batch, *self.rings.shape)
        return rings, planes, corners.reshape(*batch, -1, 2) if corners.size else None

    def with_numbers(self, numbers: Floats) -> "Part":
        if self.fixed or np.array_equal(numbers, self.numbers):
            return self
        rings, planes, corners = self._unpack_numbers(numbers)
        form, section = self.form, self.form.section
        if corners is not None:
            form = replace(form, section=Section.free(corners, section.walls, section.holes))
        # A ring that a fit has turned inside out closes to a point or a ridge.
        rings = np.where(rings[:, :1] > rings[:, 1:], rings.mean(axis=1, keepdims=True), rings)
        mirrors = tuple((axis, plane) for (axis, _), plane in zip(self.mirrors, planes))
        return Part(form, rings, self.cut, mirrors, chamfer=self.chamfer, locked=self.locked)

    def vertices(self, segments: int, numbers: Floats | None = None) -> Floats:
        """(..., c, v, 3) of each copy, for its own numbers or for others (..., p)."""
        rings, planes, corners = self._unpack_numbers(self.numbers if numbers is None else numbers)
        points = self.form.vertices(rings, segments, corners)[..., None, :, :]
        for number, (axis, _) in enumerate(self.mirrors):
            images = points.copy()
            images[..., axis] = 2 * planes[..., number, None, None] - points[..., axis]
            points = np.concatenate([points, images], axis=-3)
        return points

    @cached_property
    def is_solid(self) -> bool:
        """True if the part has bulk, and does not pass through itself."""
        form, sizes = self.form, self.sizes
        if form.section.traced:
            corners = np.array(form.section.corners)
            if signed_area(corners) <= 0 or crosses_itself(corners):
                return False
        if form.bent:
            levels = self.vertices(_FINEST)[0].reshape(len(form.grid(_FINEST).blend), -1, 3)
            steps, path = np.diff(levels, axis=0), np.diff(levels.mean(axis=1), axis=0)
            onward = (dot(steps, path[:, None]) > 0).all() and length(path).min() > THINNEST
            return bool(onward and sizes.max(axis=0).min() > THINNEST)
        heights = self.centres[:, form.axis]
        if min(np.ptp(heights), *sizes.max(axis=0)[form.across]) < THINNEST:
            return False
        if len(heights) == 2 or np.diff(heights).min() > 0:
            return bool(heights[-1] > heights[0] and (sizes[1:-1, form.across] > THINNEST).all())
        walls = [np.column_stack([self.rings[:, :, axis].T.ravel(), np.tile(heights, 2)]) for axis in form.across]
        outlines = [np.vstack([each[len(heights) :], each[len(heights) - 1 :: -1]]) for each in walls]
        narrow = (sizes[1:-1, form.across] <= THINNEST).any()
        floorless = abs(heights[-1] - heights[0]) < THINNEST
        return not (narrow or floorless) and all(
            signed_area(each) > 0 and not crosses_itself(each) for each in outlines
        )

    @cached_property
    def flat_sides(self) -> Flags:
        """(2, 3): the low and high sides on each axis that are faces and fill its bounds."""
        form, flat = self.form, np.zeros((2, 3), bool)
        if form.bent:
            return flat
        whole = (np.abs(self.rings - self.bounds)[..., form.across] < 1e-7).all(axis=(1, 2))
        flat[:, form.across] = form.is_block and whole.all()
        flat[:, form.axis] = whole[[0, -1]]
        return flat

    @cached_property
    def symmetric(self) -> Flags:
        """(3,): the axes across which it is its own mirror image."""
        offsets = self.rings - self.bounds.mean(axis=0)
        found = np.abs(offsets.sum(axis=1)).max(axis=0) < 1e-6
        for axis in range(3):
            flipped = np.sort(offsets[::-1] * (1 - 2 * np.eye(3)[axis]), axis=1)
            found[axis] |= np.abs(flipped - offsets).max() < 1e-6
        found[self.form.across] &= self.form.section.symmetric
        return found

    @cached_property
    def is_rod(self) -> bool:
        """True if the part is so thin that one line may stand for both its silhouettes."""
        return self.share_drawn == 1 / 2

    @cached_property
    def is_flat(self) -> bool:
        """True for a cut so shallow that only its mouth is drawn."""
        return self.cut and bool(np.ptp(self.bounds[:, self.form.axis]) < 1.5 * FLAT)

    @cached_property
    def share_drawn(self) -> float:
        return float(shares_drawn(self.form, self.rings))

    def flipped(self, axis: int, plane: float) -> "Part":
        """The part's mirror image in a plane, alone. It must not be bent."""
        rings, form = self.rings.copy(), self.form
        rings[..., axis] = 2 * plane - rings[:, ::-1, axis]
        if axis == form.axis:
            on_curve = tuple(len(rings) - 1 - each for each in form.on_curve[::-1])
            return Part(replace(form, rounded=form.rounded[::-1], on_curve=on_curve), rings[::-1], self.cut)
        signs = np.where(np.array(form.across) == axis, -1, 1)
        return Part(replace(form, section=form.section.reflected(np.diag(signs))), rings, self.cut)

    def transposed(self) -> "Part":
        """The part with the two level axes exchanged, and without its images. It must not be bent."""
        section = self.form.section.reflected(np.eye(2)[::-1])
        return Part(replace(self.form, section=section, axis=2 - self.form.axis), self.rings[..., ::-1], self.cut)

    def chamfered(self, width: float) -> "Part":
        """The part with the rims of its flat ends cut off by a width, and the long edges of a block too."""
        form, rings, rounded = self.form, list(self.rings), list(self.form.rounded)
        inward, added = np.outer([1, -1], np.isin(range(3), form.across)) * width, 0
        for end, beside in ((-1, -2), (0, 1)):
            step = self.rings[beside] - self.rings[end]
            reach = length(step.mean(axis=0))
            if self.sizes[end, form.across].min() > 2 * width and reach > 2 * width and not form.rounded[beside]:
                shoulder = len(rings) - 1 if end else 1
                rings[end] = self.rings[end] + inward
                rings.insert(shoulder, self.rings[end] + step * width / reach)
                rounded.insert(shoulder, False)
                added += not end
        form = replace(form, rounded=tuple(rounded), on_curve=tuple(each + added for each in form.on_curve))
        if self.form.is_block and len(rings) == 4:
            section = Section.chamfered(width / self.sizes.max(axis=0)[form.across])
            form = replace(form, section=section, bevelled=True)
        return replace(self, form=form, rings=np.array(rings), chamfer=0.0)

    def scaled(self, scales: Floats, shift: Floats, thickening: float = 1.0) -> "Part":
        """The part scaled by positive factors (3,), then shifted (3,). A bent part's thickness has its own factor."""
        rings = self.rings * scales + shift
        if self.form.bent:
            rings = rings_about(rings.mean(axis=1), self.sizes * thickening)
        mirrors = tuple((axis, float(plane * scales[axis] + shift[axis])) for axis, plane in self.mirrors)
        return replace(self, rings=rings, mirrors=mirrors)

    def grown(self, margin: float) -> "Part":
        """The part with its bounds larger by a margin on every side."""
        middle, sizes = self.bounds.mean(axis=0), self.bounds[1] - self.bounds[0]
        return replace(self, rings=middle + (self.rings - middle) * (1 + 2 * margin / sizes))


Parts = tuple[Part, ...]


def shares_drawn(form: Form, rings: Floats) -> Floats:
    """(...): the drawn share of the lines of parts (..., r, 2, 3). A rod's or a plate's close lines merge."""
    bounds = bounds_of(rings).T
    shares = np.where(((bounds[:, 1] - bounds[:, 0]).min(axis=0).T < 1.1 * ROD) & (not form.bent), 2 / 3, 1.0)
    if form.section.kind != "circle":
        return shares
    widths = (rings[..., 1, :] - rings[..., 0, :])[..., form.across].max(axis=(-1, -2))
    return np.where(widths < 1.5 * ROD, 1 / 2, shares)


def prism(corners: Floats, walls: Walls, axis: int, ends: Floats, holes: tuple[int, ...] = ()) -> Part:
    """The prism of an outline (n, 2) across an axis, between two places (2,) on it. A clockwise one is a cut.

    `holes` are as a `Section` has them.
    """
    if cut := signed_area(corners[: len(corners) - sum(holes)]) < 0:
        corners, walls = np.roll(corners[::-1], 1, axis=0), walls[::-1]
    low, high = corners.min(axis=0), corners.max(axis=0)
    form = Form(Section.free((corners - (low + high) / 2) / (high - low), walls, holes), axis)
    bounds = np.zeros((2, 3))
    bounds[:, form.across], bounds[:, axis] = (low, high), np.sort(ends)
    return Part(form, prism_rings(bounds, axis), cut)


def with_part(parts: Parts, number: int, *others: Part) -> Parts:
    """The parts with any number of `others`, or none, in the place of the one with that number."""
    return (*parts[:number], *others, *parts[number + 1 :])


def numbers_of(parts: Parts) -> Floats:
    """(n,): the numbers of each part in turn."""
    return np.concatenate([part.numbers for part in parts])


def split_numbers(parts: Parts, numbers: Floats) -> list[Floats]:
    """Split numbers (..., n) into those (..., p) of each part."""
    return np.split(numbers, np.cumsum([len(part.numbers) for part in parts])[:-1], axis=-1)


def with_numbers(parts: Parts, numbers: Floats) -> Parts:
    """The inverse of `numbers_of`."""
    return tuple(part.with_numbers(own) for part, own in zip(parts, split_numbers(parts, numbers)))
