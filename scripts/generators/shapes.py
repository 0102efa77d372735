"""Generated solids for the tests and benchmarks: their lines, and what the right answer measures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from linelift.core.geometry.graphs import as_edges, distinct_edges, runs
from linelift.core.geometry.polygons import signed_area
from linelift.core.model import Floats, Ints, sides
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

L_PROFILE = [(0, 0), (3, 0), (3, 1), (1.2, 1), (1.2, 2.2), (0, 2.2)]


@dataclass(frozen=True, eq=False)
class Shape:
    points: Floats
    edges: Ints
    volume: float

    def seen_from(self, turn: float = 32, tilt: float = 24) -> "Shape":
        """In a viewer's coordinates: x right, y up, z toward the viewer. The shape's own z is up. In degrees."""
        rotation = Rotation.from_euler("zx", [turn, tilt - 90], degrees=True)
        return replace(self, points=rotation.apply(self.points - self.points.mean(axis=0)))

    def moved(self, offset: ArrayLike) -> "Shape":
        return replace(self, points=self.points + np.asarray(offset))

    def __add__(self, other: "Shape") -> "Shape":
        edges = np.vstack([self.edges, other.edges + len(self.points)])
        return Shape(np.vstack([self.points, other.points]), edges, self.volume + other.volume)


def ring(count: int, radius: float = 1, centre: ArrayLike = (0, 0), phase: float = 0) -> Floats:
    angles = phase + np.arange(count) * 2 * np.pi / count
    return np.asarray(centre) + radius * np.column_stack([np.cos(angles), np.sin(angles)])


def outline(points: ArrayLike, height: float = 0) -> Shape:
    """One closed level loop."""
    flat = np.asarray(points, float)
    return Shape(np.column_stack([flat, np.full(len(flat), height)]), as_edges(sides(range(len(flat)))), 0)


def prism(profile: ArrayLike, height: float = 1, holes: Sequence[ArrayLike] = (), round_holes: bool = False) -> Shape:
    """Round holes are bounded by their two rims alone."""
    loops = [np.asarray(loop, float) for loop in (profile, *holes)]
    flat, ends = np.vstack(loops), np.cumsum([len(loop) for loop in loops])
    rims = as_edges(side for loop, end in zip(loops, ends) for side in sides(range(end - len(loop), end)))
    uprights = np.arange(ends[0] if round_holes else len(flat))
    points = np.vstack([np.column_stack([flat, np.full(len(flat), z)]) for z in (0, height)])
    edges = np.vstack([rims, rims + len(flat), np.column_stack([uprights, uprights + len(flat)])])
    areas = [abs(signed_area(loop)) for loop in loops]
    return Shape(points, edges, (areas[0] - sum(areas[1:])) * height)


def box(x: float = 2, y: float = 1.4, z: float = 1) -> Shape:
    return prism([(0, 0), (x, 0), (x, y), (0, y)], z)


def l_block() -> Shape:
    return on_its_side(prism(L_PROFILE, 1.5))


def house() -> Shape:
    return on_its_side(prism([(-1, 0), (1, 0), (1, 1.2), (0, 2), (-1, 1.2)], 2.5))


def channel() -> Shape:
    return on_its_side(prism([(0, 0), (3, 0), (3, 2), (2.2, 2), (2.2, 0.8), (0.8, 0.8), (0.8, 2), (0, 2)], 1.6))


def frame() -> Shape:
    """A wall with a window."""
    return on_its_side(
        prism([(0, 0), (3, 0), (3, 2.4), (0, 2.4)], 0.7, [[(0.7, 0.6), (2.3, 0.6), (2.3, 1.8), (0.7, 1.8)]])
    )


def on_its_side(shape: Shape) -> Shape:
    """With a prism's profile standing upright."""
    return replace(shape, points=shape.points[:, [0, 2, 1]] * [1, -1, 1])


def hull(points: ArrayLike) -> Shape:
    """The convex solid round the points, without diagonals in its flat faces."""
    convex = ConvexHull(np.asarray(points, float))
    creases = [
        tuple(np.delete(triangle, corner))
        for triangle, plane, beside in zip(convex.simplices, convex.equations, convex.neighbors)
        for corner in range(3)
        if not np.allclose(plane, convex.equations[beside[corner]], atol=1e-7)
    ]
    return Shape(convex.points, distinct_edges(np.array(creases)), convex.volume)


def icosahedron() -> Shape:
    golden = (1 + 5**0.5) / 2
    return hull([np.roll([0, a, b * golden], turn) for a, b in product((1, -1), repeat=2) for turn in range(3)])


def dodecahedron() -> Shape:
    twenty = ConvexHull(icosahedron().points)
    return hull(twenty.points[twenty.simplices].mean(axis=1))


def blocks(filled: ArrayLike, cuts: Sequence[ArrayLike] | None = None) -> Shape:
    """The solid of a grid's filled cells. `cuts` holds the grid's coordinates along each axis."""
    cells = np.asarray(filled, bool)
    grid = [np.asarray(each, float) for each in cuts or [range(size + 1) for size in cells.shape]]
    padded, shape = np.pad(cells, 1).astype(int), tuple(size + 1 for size in cells.shape)
    creases = []
    for axis in range(3):
        across = [other for other in range(3) if other != axis]
        # Round a crease, an odd number of the four cells is filled.
        sums = np.lib.stride_tricks.sliding_window_view(padded, (2, 2), across).sum(axis=(-1, -2))  # type: ignore[call-overload]
        starts = np.argwhere(sums % 2) - np.eye(3, dtype=int)[axis]
        creases.append(
            np.column_stack(
                [np.ravel_multi_index(tuple(each.T), shape) for each in (starts, starts + np.eye(3, dtype=int)[axis])]
            )
        )
    corners, edges = np.unique([(chain[0], chain[-1]) for chain in runs(np.vstack(creases))], return_inverse=True)
    points = np.column_stack([each[index] for each, index in zip(grid, np.unravel_index(corners, shape))])
    return Shape(points, edges.reshape(-1, 2), float(np.einsum("ijk,i,j,k", cells * 1.0, *map(np.diff, grid))))


def stairs(steps: int) -> Shape:
    """With 6 * steps + 6 edges and 2 * steps + 4 faces."""
    treads = [(x, y) for step in range(steps) for x, y in ((step, 0.7 * (step + 1)), (step + 1, 0.7 * (step + 1)))]
    return on_its_side(prism([(0, 0), *treads, (steps, 0)], 0.43 * steps))


def desk(slots: int) -> Shape:
    """A slotted top on two legs, with a rail between them that makes a hole through it.

    It has 12 * slots + 42 edges and 4 * slots + 14 faces, all in one connected piece.
    """
    cells = np.ones((2 * slots + 5, 3, 5), bool)
    cells[2:-2, :, :3] = False  # knee room
    cells[2:-2, 1:2, 0] = True  # rail
    cells[3:-3:2, :, 4] = False  # slots
    cells[0, :, 4] = False  # ledge
    random = np.random.default_rng(slots)
    return blocks(
        cells, [np.cumsum(random.uniform(0.7, 1.3, size + 1)) * scale for size, scale in zip(cells.shape, (1, 1.5, 1))]
    )


def table() -> Shape:
    cells = np.zeros((3, 3, 2), bool)
    cells[..., 1] = cells[::2, ::2, 0] = True
    return blocks(cells, [(0, 0.4, 2.6, 3), (0, 0.4, 1.8, 2.2), (0, 1.5, 1.8)])


def everyday_solids() -> dict[str, Shape]:
    tee = [(1, 0), (2, 0), (2, 1.5), (3, 1.5), (3, 2.3), (0, 2.3), (0, 1.5), (1, 1.5)]
    return {
        "box": box(),
        "L": l_block(),
        "T": on_its_side(prism(tee, 1.2)),
        "U": channel(),
        "stairs": stairs(3),
        "wedge": on_its_side(prism([(0, 0), (2.4, 0), (2.4, 1.4)], 1.5)),
        "house": house(),
        "pyramid": hull([(1, 1, 0), (1, -1, 0), (-1, 1, 0), (-1, -1, 0), (0, 0, 1.6)]),
        "hexagonal prism": prism(ring(6, phase=0.2), 1.4),
        "frame": frame(),
        "table": table(),
        "dodecahedron": dodecahedron(),
    }


def slanted_solids() -> dict[str, Shape]:
    """Each has corners that no path along the three axes reaches."""
    return {
        "house": house(),
        "chest": on_its_side(prism([(0, 0), (3, 0), (3, 1), (2.2, 1.9), (0.8, 1.9), (0, 1)], 1.4)),
    }


def grid_surface(points: Floats, wrap_rows: bool) -> Ints:
    """The edges of points (rows, columns, 3) whose rows are closed rings."""
    index = np.arange(points.shape[0] * points.shape[1]).reshape(points.shape[:2])
    around = np.stack([index, np.roll(index, -1, axis=1)], axis=-1)
    along = np.stack([index, np.roll(index, -1, axis=0)], axis=-1)[: None if wrap_rows else -1]
    return np.vstack([around.reshape(-1, 2), along.reshape(-1, 2)])


def _turned(profile: Floats, segments: int) -> tuple[Floats, float]:
    """Rings (rows, segments, 3) from rows of radius and height, and the volume within them."""
    circle = ring(segments)
    points = np.array([np.column_stack([radius * circle, np.full(segments, z)]) for radius, z in profile])
    (r, z), (next_r, next_z) = profile.T, np.roll(profile, -1, axis=0).T
    return points, abs(signed_area(circle) * ((r * r + r * next_r + next_r**2) * (next_z - z)).sum() / 3)


def lathe(profile: ArrayLike, segments: int = 24) -> Shape:
    """Only the circles of a closed profile of (radius, height). Points on the axis give none."""
    rows = np.asarray(profile, float)
    rings, volume = _turned(rows, segments)
    rings = rings[rows[:, 0] > 0]
    return Shape(rings.reshape(-1, 3), grid_surface(rings, False)[: len(rings) * segments], volume)


def torus(rows: int = 12, segments: int = 24) -> Shape:
    points, volume = _turned(ring(rows, 0.3, (1, 0)), segments)
    return Shape(points.reshape(-1, 3), grid_surface(points, True), volume)


def uv_sphere(rows: int, segments: int) -> Shape:
    """With segments * (2 * rows - 1) edges."""
    latitudes = np.linspace(0, np.pi, rows + 1)
    points, volume = _turned(np.column_stack([np.sin(latitudes), np.cos(latitudes)]), segments)
    inner, count = points[1:-1], (rows - 1) * segments
    fans = [(count, k) for k in range(segments)] + [(count + 1, count - 1 - k) for k in range(segments)]
    return Shape(
        np.vstack([inner.reshape(-1, 3), (0, 0, 1), (0, 0, -1)]), np.vstack([grid_surface(inner, False), fans]), volume
    )


def perforated_plate(across: int) -> Shape:
    """With across ** 2 square holes of twelve edges each."""
    holes = [ring(4, 0.35, (x + 0.5, y + 0.5), np.pi / 4) for x, y in product(range(across), repeat=2)]
    return prism([(0, 0), (across, 0), (across, across), (0, across)], 0.4, holes)
