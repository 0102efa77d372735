"""The form of a part: a section that is swept through rings, as a modeler extrudes and scales.

`rings` (..., r, 2, 3) hold each ring's least and greatest corner. They are rectangles square to the form's axis, the
lower one first, and the section is stretched to each. Two rings make a box, a wedge, a cone or a leaning leg. More make
steps and bulges, and a vessel where they turn back. The rings of a bent form are cubes round the knots of its path.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from manifold3d import triangulate

from ..geometry.graphs import components
from ..geometry.loops import Loops
from ..geometry.polygons import regular_polygon
from ..geometry.vectors import cross, dot, unit
from ..model import Flags, Floats, Ints, Surface

UP = 1  # the world's vertical axis
LEVEL_AXES = (0, 2)
GENTLE = np.cos(np.radians(33))  # a cosine: where a surface turns by less, people seldom draw a line

_WIDEST_MITRE = 2.0  # times a bent form's thickness: limits the stretch at a sharp bend

Walls = tuple[tuple[int, Surface], ...]  # each line, arc or free curve of an outline in turn: its sides and its surface


@dataclass(frozen=True)
class Section:
    """A closed outline, counter-clockwise, that fills the square from -0.5 to 0.5."""

    kind: Literal["rectangle", "circle", "regular", "free", "curved"]  # a fit moves the corners of a free one
    corners: tuple[tuple[float, float], ...] = ()  # none for a circle
    walls: Walls = ()  # of a curved one
    holes: tuple[int, ...] = ()  # the number of corners of each. They come last, and run clockwise

    @classmethod
    def free(cls, corners: Floats, walls: Walls = (), holes: tuple[int, ...] = ()) -> "Section":
        """The section through corners (n, 2). It is a curved one if some of its `walls` are."""
        curved = any(surface != "plane" for _, surface in walls)
        return cls("curved" if curved else "free", tuple(map(tuple, corners.tolist())), walls if curved else (), holes)

    @classmethod
    def regular(cls, sides: int, turn: float = 0.0) -> "Section":
        """A regular polygon round the square's circle. One side faces the first axis, but for a `turn`, in sides."""
        corners = regular_polygon(sides, turn + 0.5) / np.cos(np.pi / sides)
        return cls("regular", tuple(map(tuple, corners.round(12).tolist())))

    @classmethod
    def chamfered(cls, cuts: Floats) -> "Section":
        """The square, with so much (2,) of its two sides cut off at each corner."""
        x, y = 0.5 - cuts
        half = np.array([(0.5, -y), (0.5, y), (x, 0.5), (-x, 0.5)])
        return cls.free(np.vstack([half, -half]))

    @property
    def equilateral(self) -> bool:
        """True if the section's two sizes must be equal."""
        return self.kind in ("circle", "regular")

    @property
    def traced(self) -> bool:
        """True if the corners may be anywhere, so that the section may be concave."""
        return self.kind in ("free", "curved")

    @cached_property
    def symmetric(self) -> tuple[bool, bool]:
        """Whether it is its own mirror image, when its first coordinate or its second changes sign."""
        corners = {(round(x, 5), round(y, 5)) for x, y in self.corners}
        return {(-x, y) for x, y in corners} == corners, {(x, -y) for x, y in corners} == corners

    def reflected(self, matrix: Floats) -> "Section":
        """The section's image under a reflection (2, 2) that keeps the square. It must have no holes."""
        if self.kind in ("rectangle", "circle"):
            return self
        corners = np.roll(self.corners[::-1], 1, axis=0) @ matrix + 0.0
        return Section(self.kind, tuple(map(tuple, corners.tolist())), self.walls[::-1])

    def outline(self, segments: int) -> Floats:
        """The corners (n, 2), with `segments` sides to a circle."""
        return regular_polygon(segments) if self.kind == "circle" else np.array(self.corners)


RECTANGLE = Section("rectangle", ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)))
CIRCLE = Section("circle")


@dataclass(frozen=True)
class Form:
    section: Section = RECTANGLE
    axis: int = UP  # of a bent form, the one along which its section is wide rather than thick
    rounded: tuple[bool, ...] = (False, False)  # for each ring: an arc cuts its corner, so that three rings make a dome
    bent: bool = False  # the section turns to face along the path
    bevelled: bool = False  # its two caps are whole rectangles, whatever is cut from the section's corners
    on_curve: tuple[int, ...] = ()  # the rings that only stand for a curved profile. None may then be rounded

    @property
    def across(self) -> list[int]:
        return [(self.axis + 1) % 3, (self.axis + 2) % 3]

    @property
    def is_block(self) -> bool:
        """True for a rectangle swept straight between two rings, which has six flat faces at most."""
        return self.section.kind == "rectangle" and len(self.rounded) == 2 and not self.bent

    @property
    def stretchable(self) -> list[int]:
        """The axes on which a side can move by itself."""
        if self.bent or any(self.rounded):
            return []
        return [0, 1, 2] if self.is_block else [self.axis]

    def grid(self, segments: int) -> "Grid":
        return _grid(self, segments)

    def vertices(self, rings: Floats, segments: int, corners: Floats | None = None) -> Floats:
        """Points (..., m * n, 3), level by level. Other `corners` (..., n, 2) may stand in for the section's."""
        grid = self.grid(segments)
        centres = grid.blend @ ((rings[..., 0, :] + rings[..., 1, :]) / 2)
        sizes = grid.blend @ (rings[..., 1, :] - rings[..., 0, :])
        if self.bent:
            spokes = _mitred_frames(centres, self.axis) * sizes[..., [self.axis, self.across[0]], None]
        else:
            spokes = sizes[..., None, :] * np.eye(3)[self.across]
        outline = grid.outline if corners is None else corners[..., None, :, :]
        if self.bevelled:
            caps = np.isin(range(len(grid.blend)), (0, len(grid.blend) - 1))[:, None, None]
            outline = np.where(caps, np.sign(outline) / 2, outline)
        points = centres[..., None, :] + outline @ spokes
        return points.reshape(*points.shape[:-3], grid.size, 3)


DOME = Form(CIRCLE, rounded=(False, True, False))
BALL = Form(CIRCLE, rounded=(False, True, True, False))


def _mitred_frames(path: Floats, axis: int) -> Floats:
    """(..., m, 2, 3): the section's two directions at each point of a path (..., m, 3), stretched at its bends."""
    steps = unit(np.diff(path, axis=-2))
    before = np.concatenate([steps[..., :1, :], steps], axis=-2)
    tangents = unit(before + np.concatenate([steps, steps[..., -1:, :]], axis=-2))
    wide = unit(np.eye(3)[axis] - tangents[..., axis, None] * tangents)
    mitres = 1 / dot(tangents, before).clip(1 / _WIDEST_MITRE)
    return np.stack([wide, cross(tangents, wide) * mitres[..., None]], axis=-2)


@dataclass(frozen=True, eq=False)
class Grid:
    """How a form's vertices are joined: `m` levels of `n` corners each, with a cap at either end."""

    outline: Floats  # (n, 2)
    blend: Floats  # (m, r): each level as a mean of the rings
    on_curve: Flags  # (n,): the corners of the outline that only stand for a curve
    on_arc: Flags  # (m,): the levels that only stand for a curve
    loops: list[Ints]  # the corners of the outline's border, and of each hole

    @cached_property
    def onward(self) -> Ints:
        """(n,): the corner of the outline that follows each."""
        return np.concatenate([np.roll(loop, -1) for loop in self.loops])

    @property
    def size(self) -> int:
        return len(self.blend) * len(self.outline)

    @cached_property
    def quads(self) -> Ints:
        """((m - 1) * n, 4), counter-clockwise from outside."""
        rows = np.arange(self.size).reshape(len(self.blend), -1)
        onward = rows[:, self.onward]
        return np.stack([rows[:-1], onward[:-1], onward[1:], rows[1:]], axis=-1).reshape(-1, 4)

    @cached_property
    def triangles(self) -> Ints:
        """(t, 3): two for each quad in turn, and then those of the caps."""
        cap = np.array(triangulate([self.outline[loop] for loop in self.loops]), int).reshape(-1, 3)
        walls = self.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        return np.vstack([walls, cap[:, ::-1], cap + self.size - len(self.outline)])

    @cached_property
    def polygons(self) -> Loops:
        """The quads, and then the two caps."""
        cap = np.arange(len(self.outline))
        return Loops([*self.quads.tolist(), cap[::-1].tolist(), (cap + self.size - len(cap)).tolist()])

    @cached_property
    def edges(self) -> tuple[Ints, Ints, Flags]:
        """The edges' ends (e, 2), the polygons on their two sides (e, 2), and which edges are smooth (e,)."""
        count, bands = len(self.outline), len(self.blend) - 1
        quads = np.arange(bands * count).reshape(bands, count)
        capped = np.vstack([np.full(count, quads.size), quads, np.full(count, quads.size + 1)])
        rows = np.arange(self.size).reshape(-1, count)
        ends = [(rows[:-1], rows[1:]), (rows, rows[:, self.onward])]
        beside = [(quads, quads[:, np.argsort(self.onward)]), (capped[:-1], capped[1:])]
        return (
            np.vstack([np.stack(pair, axis=-1).reshape(-1, 2) for pair in ends]),
            np.vstack([np.stack(pair, axis=-1).reshape(-1, 2) for pair in beside]),
            np.r_[np.tile(self.on_curve, bands), self.on_arc.repeat(count)],
        )

    @cached_property
    def skins(self) -> Ints:
        """(t,): the face that each triangle belongs to. Quads that meet smoothly share one."""
        _, beside, smooth = self.edges
        *quads, bottom, top = components(len(self.quads) + 2, beside[smooth])
        per_cap = len(self.triangles) // 2 - len(quads)
        return np.r_[np.repeat(quads, 2), np.repeat([bottom, top], per_cap)]


@lru_cache(maxsize=512)
def _grid(form: Form, segments: int) -> Grid:
    rings, steps = np.eye(len(form.rounded)), -(-segments // 4)
    levels, on_arc = [rings[0]], []
    for number, rounded in list(enumerate(form.rounded))[1:]:
        if rounded:
            after = (rings[number] + rings[number + 1]) / 2 if form.rounded[number + 1] else rings[number + 1]
            levels += list(_arc_weights(steps) @ np.array([levels[-1], rings[number], after]))
            on_arc += [True] * steps
        elif not form.rounded[number - 1]:
            levels.append(rings[number])
            on_arc.append(False)
    outline = form.section.outline(segments)
    within_arc = np.r_[False, np.logical_and(on_arc[1:], on_arc[:-1]), False].astype(bool)
    within_arc[list(form.on_curve)] = True
    loops = np.split(np.arange(len(outline)), len(outline) - np.cumsum(form.section.holes[::-1], dtype=int)[::-1])
    on_curve = np.concatenate([_on_curve(form.section, outline, loop) for loop in loops])
    return Grid(outline, np.array(levels), on_curve, within_arc, loops)


def _on_curve(section: Section, outline: Floats, loop: Ints) -> Flags:
    """(k,): which corners of one loop (k,) of a section's outline (n, 2) only stand for a curve."""
    if section.kind == "curved":
        walls = np.repeat(range(len(section.walls)), [count for count, _ in section.walls])[loop]
        return walls == np.roll(walls, 1)
    sides = unit(np.roll(outline[loop], -1, axis=0) - outline[loop])
    gentle = (dot(sides, np.roll(sides, 1, axis=0)) > GENTLE) & (section.kind == "free")
    return gentle | (section.kind == "circle")


def _arc_weights(steps: int) -> Floats:
    """(steps, 3): the weights of an arc's start, corner and end, at even angles along it, but not at the start."""
    angles = np.linspace(0, np.pi / 2, steps + 1)[1:]
    cosines, sines = np.cos(angles), np.sin(angles)
    return np.column_stack([1 - sines, sines + cosines - 1, 1 - cosines]).round(14)


def bounds_of(rings: Floats) -> Floats:
    """(..., 2, 3): the least and the greatest corner."""
    columns = rings.T.copy()  # NumPy is several times slower along a short last axis
    return np.array([columns[:, 0].min(axis=1), columns[:, 1].max(axis=1)]).swapaxes(0, 1).T


def prism_rings(bounds: Floats, axis: int) -> Floats:
    """(..., 2, 2, 3): the two rings of what fills bounds (..., 2, 3) with no taper."""
    rings = np.stack([bounds, bounds], axis=-3)
    rings[..., axis] = bounds[..., axis, None]
    return rings


def round_rings(bounds: Floats, below: bool, above: bool, axis: int = UP) -> Floats:
    """(..., 3 or 4, 2, 3): the rings of a bowl, a dome or a ball that fills bounds (..., 2, 3)."""
    ends = prism_rings(bounds, axis)
    poles = ends.mean(axis=-2, keepdims=True).repeat(2, axis=-2)
    return np.concatenate([poles[..., :below, :, :], ends, poles[..., 2 - above :, :, :]], axis=-3)


def rings_about(centres: Floats, sizes: Floats) -> Floats:
    """Rings (..., 2, 3) with these centres and sizes, each (..., 3)."""
    return np.stack([centres - sizes / 2, centres + sizes / 2], axis=-2)


def with_side(rings: Floats, form: Form, axis: int, sides: Ints, places: Floats) -> Floats:
    """Rings (b, r, 2, 3) with their low (0) or high (1) sides on an axis moved to places (b,)."""
    moved, rows = rings.copy(), np.arange(len(rings))
    bounds = bounds_of(rings)[..., axis]
    shifts = places - bounds[rows, sides]
    if axis != form.axis:
        moved[rows, :, sides, axis] += shifts[:, None]
        return moved
    # What leans goes on leaning.
    slopes = (rings[:, -1] - rings[:, 0]).mean(axis=1) / (bounds[:, 1:] - bounds[:, :1]).clip(1e-9)
    slopes[:, form.across] *= np.diff(rings[:, -1] - rings[:, 0], axis=1)[:, 0, form.across] ** 2 < 1e-12
    slopes[:, axis] = 1
    at_end = np.abs(rings[:, :, 0, axis] - bounds[rows, sides, None]) < 1e-7
    return moved + at_end[..., None, None] * (shifts[:, None] * slopes)[:, None, None]
