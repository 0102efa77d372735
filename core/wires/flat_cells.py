"""Every flat region that a wireframe's edges bound. The flat faces of the solid are among them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..effort import work
from ..geometry.graphs import corners, degrees, neighbours, prune_dangling, spans
from ..geometry.polygons import split_walk, straight_bearing, trace_borders
from ..geometry.segments import foot
from ..geometry.vectors import axes_about, cross, dot, fit_plane, length, unit
from ..model import Face, Flags, Floats, Ints, Loop, sides
from .nesting import enclosing_loops
from .small_loops import find_small_loops

# A vertex with more edges is a hub. Its planes are found from their other corners, not from every two of its spokes.
_HUB_DEGREE = 16
# A vertex within this many tolerances may belong to a plane that its first three points fixed poorly.
_NEAR_MISS = 30


@dataclass(frozen=True, eq=False)
class FlatCells:
    faces: list[Face]
    planes_at: dict[int, set[int]]  # for each vertex, the planes through it that are divided, or have holes
    fillings: list[tuple[int, int]]  # a face, and a face that fills one of its holes or part of it
    small_loops: list[Loop]  # the triangles and quads that are not a plane by themselves


def find_flat_cells(points: Floats, edges: Ints, chains: list[Loop], tolerance: float) -> FlatCells:
    """Divide each plane by the edges that lie in it, and make holes of the parts that lie within a cell.

    Points are (n, 3), in unit space, and edges (m, 2).
    """
    seen_at: dict[int, set[int]] = defaultdict(set)
    planes_at: dict[int, set[int]] = defaultdict(set)
    small = find_small_loops(points, edges)
    alone = [_are_alone(points, edges, loops, tolerance) for loops in small]
    lone = [loops[flags] for loops, flags in zip(small, alone)]
    cells: list[list[Loop]] = [[loop] for kind in lone for loop in map(tuple, kind.tolist())]
    outlines = [[loop[::-1]] for (loop,) in cells]
    cells_within = [range(number, number + 1) for number in range(len(cells))]
    seeds = list(_plane_seeds(points, edges, chains, lone, tolerance))
    around, xyz = (neighbours(edges), points.tolist()) if seeds else ({}, [])
    for plane, (a, b, c, axes) in enumerate(seeds):
        if seen_at[a] & seen_at[b] & seen_at[c]:
            continue
        members = _grow_plane(points, xyz, around, a, axes[2], tolerance)
        work(0.005 * len(members))
        for vertex in members:
            seen_at[vertex].add(plane)
        inside = {vertex: [other for other in around[vertex] if other in members] for vertex in members}
        prune_dangling(inside)
        if not inside:
            continue
        found, outline = _planar_cells(xyz, inside, axes)
        if found:
            for vertex in inside:
                planes_at[vertex].add(plane)
            cells_within.append(range(len(cells), len(cells) + len(found)))
            cells += found
            outlines.append(outline)
    fillings = []
    hosts = enclosing_loops(points, [cell[0] for cell in cells], [each[0] for each in outlines], tolerance)
    for part, (host, reverse) in hosts.items():
        cells[host] += [loop[::-1] if reverse else loop for loop in outlines[part]]
        fillings += [(host, cell) for cell in cells_within[part]]
    for host in {host for host, _ in hosts.values()}:
        for vertex in cells[host][0]:
            planes_at[vertex].add(~host)
    others = [tuple(loop) for loops, flags in zip(small, alone) for loop in loops[~flags].tolist()]
    return FlatCells([Face(tuple(cell)) for cell in cells], planes_at, fillings, others)


def _are_alone(points: Floats, edges: Ints, loops: Ints, tolerance: float) -> Flags:
    """Which loops (k, 3 or 4) are flat, with no other edge in their plane. Most cells are so, and need no search."""
    arcs = np.vstack([edges, edges[:, ::-1]])
    arcs, degree = arcs[np.argsort(arcs[:, 0], kind="stable")], degrees(len(points), edges)
    counts, spots = np.where(degree <= _HUB_DEGREE, degree, 0)[loops], points[loops]
    normals = unit(cross(spots[:, 2] - spots[:, 0], spots[:, -1] - spots[:, 1]))
    owners = np.repeat(np.arange(len(loops)), counts.sum(axis=1))
    beside = arcs[spans((degree.cumsum() - degree)[loops.ravel()], counts.ravel()), 1]
    heights = np.abs(dot(points[beside] - spots[owners, 0], normals[owners]))
    near, level = (np.bincount(owners, heights <= each, len(loops)) for each in (_NEAR_MISS * tolerance, tolerance))
    flat = np.abs(dot(spots[:, 1] - spots[:, 0], normals)) <= tolerance
    return flat & counts.all(axis=1) & (near == level) & (level == 2 * loops.shape[1])


def _plane_seeds(
    points: Floats, edges: Ints, chains: list[Loop], lone: list[Ints], tolerance: float
) -> Iterator[tuple[int, int, int, list[list[float]]]]:
    """For each plane to be tried, three vertices and its axes (3, 3). The widest triangles come first."""
    degree = degrees(len(points), edges)
    bends = corners(edges[(degree[edges] <= _HUB_DEGREE).all(axis=1)])
    triples = [bends[degree[bends[:, 0]] > 2]]
    for chain in chains:
        if len(chain) > 2:
            spots = points[list(chain)]
            far = int(length(spots - spots[0]).argmax())
            aside = int(foot(spots, spots[[0, far]])[1].argmax())
            triples.append(np.array([[chain[0], chain[far], chain[aside]]]))
    seeds = np.vstack(triples)
    # Three corners of a lone polygon lie in its plane, and are the ends of two of its sides.
    settled = np.vstack([np.roll(loops, turn, axis=1)[:, :3] for loops in lone for turn in range(loops.shape[1])])
    seeds = seeds[~np.isin(_triple_keys(seeds, len(points)), _triple_keys(settled, len(points)))]
    u, v = points[seeds[:, 1]] - points[seeds[:, 0]], points[seeds[:, 2]] - points[seeds[:, 0]]
    normals = cross(u, v)
    heights = length(normals) / np.maximum(np.max([length(u), length(v), length(u - v)], axis=0), 1e-300)
    order = np.argsort(-heights, kind="stable")[: (heights > 2 * tolerance).sum()]
    for (a, b, c), axes in zip(seeds[order].tolist(), axes_about(normals[order])):
        yield a, b, c, axes.tolist()


def _triple_keys(triples: Ints, count: int) -> Ints:
    """One integer for each row, whatever its order. It wraps round only beyond two million points."""
    low, middle, high = np.sort(triples, axis=1).T
    return (low * count + middle) * count + high


def _grow_plane(
    points: Floats,
    xyz: list[list[float]],
    around: dict[int, list[int]],
    start: int,
    normal: list[float],
    tolerance: float,
) -> set[int]:
    """The vertices that can be reached from `start` without leaving the plane."""
    best: set[int] = set()
    origin = xyz[start]
    while True:
        nx, ny, nz = normal
        level = nx * origin[0] + ny * origin[1] + nz * origin[2]
        members, pending, near_miss = {start}, [start], False
        while pending:
            for other in around[pending.pop()]:
                if other not in members:
                    x, y, z = xyz[other]
                    distance = abs(nx * x + ny * y + nz * z - level)
                    if distance <= tolerance:
                        members.add(other)
                        pending.append(other)
                    elif distance <= _NEAR_MISS * tolerance:
                        near_miss = True
        if len(members) <= len(best):
            return best
        if not near_miss or len(members) < 4:
            return members
        best = members
        origin, normal = (each.tolist() for each in fit_plane(points[list(members)]))


def _planar_cells(
    xyz: list[list[float]], around: dict[int, list[int]], axes: list[list[float]]
) -> tuple[list[list[Loop]], list[Loop]]:
    """The cells of one connected plane graph and its outline, each as loops with the largest first."""
    (ux, uy, uz), (vx, vy, vz), _ = axes
    xy = {}
    for vertex in around:
        x, y, z = xyz[vertex]
        xy[vertex] = [ux * x + uy * y + uz * z, vx * x + vy * y + vz * z]

    def area(loop: Loop) -> float:
        return sum(xy[a][0] * xy[b][1] - xy[a][1] * xy[b][0] for a, b in sides(loop))

    walks = list(trace_borders(around, straight_bearing(xy)))
    # Edges that cross within the plane break Euler's formula, and then its cells mean nothing.
    if len(around) - sum(map(len, around.values())) // 2 + len(walks) != 2:
        return [], []
    borders = [sorted(split_walk(walk)[0], key=lambda loop: -abs(area(loop))) for walk in walks]
    borders.sort(key=lambda loops: area(loops[0]))
    return [loops for loops in borders[1:] if area(loops[0]) > 0], borders[0]
