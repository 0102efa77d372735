"""Turn wires into one closed mesh of tubes.

Each line is a tube of quads, whose corners are rounded like bent pipe. At a junction the tubes stop on a sphere, and
the convex hull of their last rings joins them. So there is no Boolean, and no sliver.
"""

import numpy as np
from scipy.spatial import ConvexHull, cKDTree
from scipy.spatial.transform import Rotation

from ..effort import work
from ..errors import InputError
from ..geometry.graphs import degrees, distinct_edges, groups, runs
from ..geometry.polygons import regular_polygon
from ..geometry.polylines import arc_lengths, interpolated, simplify, turning_angles
from ..geometry.vectors import axes_about, cross, length, unit
from ..meshing.coons import grid_quads
from ..meshing.round_faces import skinned
from ..model import Face, Floats, Ints, Loop, Reading, Surface, Wireframe

USUAL_THICKNESS = 0.025  # of the diameter: that of a rod when none is set
_THICKEST = 0.5  # of the diameter: thicker rods are refused
_SIDES = 12  # of a tube
_MOST_EDGES = 20_000  # of a wireframe that is made into rods; bounds the time
_BEND = 1.6  # the radius of a rounded corner, in those of the tube
_PER_RING = np.radians(15)  # the turn between two rings of a bend
_CLEARANCE = 1.2  # times the distance from a junction at which two tubes would touch
_FARTHEST = 12.0  # radii from a junction to its rings. Tubes that still touch there are crowded


def rods(wire: Wireframe, thickness: float) -> Reading:
    """The wires as tubes of that diameter. Junctions that are too near for a tube between them become one."""
    if len(wire.edges) > _MOST_EDGES:
        raise InputError(f"there are {len(wire.edges):,} edges, and the limit for rods is {_MOST_EDGES:,}")
    radius = thickness / 2
    centres, chains, lines, reaches = _merge_crowded_junctions(wire.points, wire.edges, radius)
    points, count = [], 0
    caps: list[Face] = []
    skins: list[tuple[Surface, list[Loop]]] = []
    arms: dict[int, list[Ints]] = {}
    for chain, line in zip(chains, lines):
        work(0.1 * len(line))
        is_ring = chain[0] == chain[-1] and not reaches[chain[0]]
        path = _round_corners(_trim_ends(line, reaches[[chain[0], chain[-1]]]), radius, is_ring)
        rings = _sweep_rings(path, radius, is_ring)
        names = count + np.arange(rings[..., 0].size).reshape(-1, _SIDES)
        if is_ring:
            names[-1] = names[0]
        skins.append(("other", list(map(tuple, grid_quads(np.column_stack([names, names[:, 0]])).tolist()))))
        for end in () if is_ring else (0, -1):
            if reach := reaches[chain[end]]:
                arms.setdefault(chain[end], []).append(names[end])
                rings[end] = _on_sphere(rings[end], centres[chain[end]], reach, radius)
            else:
                caps.append(Face((tuple(names[end].tolist()),)))
        points.append(rings.reshape(-1, 3))
        count += len(points[-1])
    vertices = np.vstack(points)
    back = len(vertices) + np.arange(len(arms))
    behind = [_point_behind(vertices[np.array(own)], centres[junction], radius) for junction, own in arms.items()]
    vertices = np.vstack([vertices, *behind])
    skins += [("other", _joint_triangles(vertices, own, spare)) for own, spare in zip(arms.values(), back.tolist())]
    return skinned(vertices, np.full(len(vertices), -1), caps, skins)


def _merge_crowded_junctions(
    points: Floats, edges: Ints, radius: float
) -> tuple[Floats, list[Loop], list[Floats], Floats]:
    """Merge junctions until every tube has room. Raises `InputError` if nothing is left.

    Returns the points, the chains, their lines (k, 3), and how far (n,) from each junction its tubes stop; 0 elsewhere.
    """
    while len(edges) and radius < _THICKEST / 2:
        chains, degree = runs(edges), degrees(len(points), edges)
        lines = [points[list(each)] for each in chains]
        work(0.2 * len(chains))
        arms = [line[::way] for line in lines for way in (1, -1)]
        ends = np.array([(each[0], each[-1]) for each in chains])
        reaches = np.zeros(len(points))
        for rows in (rows for rows in groups(ends.ravel()) if len(rows) > 2):
            reaches[ends.flat[rows[0]]] = _clear_distance([arms[row] for row in rows], radius)
        sizes = np.array([arc_lengths(each)[-1] for each in lines])
        crowded = (sizes < reaches[ends].sum(axis=1) + radius / 4) | np.isinf(reaches[ends]).any(axis=1)
        if not crowded.any():
            return points, chains, lines, reaches
        # The shortest go first, so that a dense mesh does not shrink to a point at once.
        taken: set[int] = set()
        points, names = points.copy(), np.arange(len(points))
        for row in np.flatnonzero(crowded)[np.argsort(sizes[crowded].round(12), kind="stable")]:
            if taken.isdisjoint(own := ends[row].tolist()):
                taken.update(own)
                names[list(chains[row])] = own[0]
                points[own[0]] = np.average(points[own], axis=0, weights=(degree[own] > 1) + 1e-9)
        edges = distinct_edges(names[edges][np.ptp(names[edges], axis=1) > 0])
    raise InputError("The rods are too thick for these lines. Lower Thickness")


def _clear_distance(arms: list[Floats], radius: float) -> float:
    """How far from their common start the rings of lines (k, 3) are clear of each other; infinite if they never are."""
    reach = _CLEARANCE * radius
    while reach < _FARTHEST * radius:
        ways = unit(np.array([interpolated(each, arc_lengths(each), np.array([reach]))[0] - each[0] for each in arms]))
        half_chord = cKDTree(ways).query(ways, 2)[0][:, 1].min() / 2
        if reach * np.tan(np.arcsin(min(half_chord, 0.99))) >= _CLEARANCE * radius * 0.999:
            return reach
        reach *= 1.15
    return np.inf


def _trim_ends(line: Floats, reaches: Floats) -> Floats:
    travelled = arc_lengths(line)
    low, high = reaches[0], travelled[-1] - reaches[1]
    return interpolated(line, travelled, np.r_[low, travelled[(travelled > low) & (travelled < high)], high])


def _round_corners(line: Floats, radius: float, is_ring: bool) -> Floats:
    """A line (k, 3) with an arc at each corner, as wide as there is room for."""
    line = line[simplify(line, radius / 50)]
    if is_ring:
        middle = (line[0] + line[1]) / 2
        line = np.vstack([middle, line[1:], middle])
    found, sizes = [line[:1]], length(np.diff(line, axis=0))
    room = sizes * np.where(np.isin(np.arange(len(sizes)), (0, len(sizes) - 1)), 0.8, 0.45)
    for row, angle in enumerate(turning_angles(line)):
        before, corner, after = line[row : row + 3]
        if angle < _PER_RING:
            found.append(corner[None])
            continue
        setback = min(_BEND * radius * np.tan(angle / 2), *room[row : row + 2])
        knots = corner + setback * unit(np.array([before - corner, 0 * corner, after - corner]))
        t = np.linspace(0, 1, int(angle / _PER_RING) + 1)
        # A rational quadratic with this weight is a circle.
        weights = np.column_stack([(1 - t) ** 2, 2 * t * (1 - t) * np.cos(angle / 2), t**2])
        found.append(weights @ knots / weights.sum(axis=1, keepdims=True))
    return np.vstack([*found, line[-1:]])


def _sweep_rings(line: Floats, radius: float, is_ring: bool) -> Floats:
    """Rings (k, sides, 3) along a line (k, 3), on frames that turn as little as they can."""
    steps = unit(np.diff(line, axis=0))
    padded = np.vstack([steps[-1 if is_ring else 0], steps, steps[0 if is_ring else -1]])
    tangents = unit(padded[:-1] + padded[1:] + 1e-9 * padded[1:])
    normals = [axes_about(tangents[0])[0]]
    for tangent in tangents[1:]:
        normal = normals[-1] - (normals[-1] @ tangent) * tangent
        normals.append(unit(normal) if length(normal) > 1e-6 else axes_about(tangent)[0])
    first = np.array(normals)
    if is_ring:
        twist = np.arctan2(cross(first[-1], first[0]) @ tangents[0], first[-1] @ first[0])
        travelled = arc_lengths(line)
        first = Rotation.from_rotvec(tangents * (twist * travelled / travelled[-1])[:, None]).apply(first)
    return line[:, None] + 2 * radius * regular_polygon(_SIDES) @ np.stack([first, cross(tangents, first)], axis=1)


def _on_sphere(ring: Floats, centre: Floats, reach: float, radius: float) -> Floats:
    """A ring (sides, 3), moved a little so that it faces a junction from that distance."""
    way, spokes = unit(ring.mean(axis=0) - centre), ring - ring.mean(axis=0)
    return centre + reach * way + radius * unit(spokes - (spokes @ way)[:, None] * way)


def _point_behind(rings: Floats, centre: Floats, radius: float) -> Floats:
    """(3,): a point behind a junction, away from its rings (arms, sides, 3). It fills out a corner's tip."""
    return centre - radius * unit(unit(rings.mean(axis=1) - centre).sum(axis=0))


def _joint_triangles(points: Floats, rings: list[Ints], spare: int) -> list[Loop]:
    """The hull of the rings and one further vertex, without the rings' own faces."""
    names = np.append(rings, spare)
    hull = ConvexHull(points[names], qhull_options="Qt Q12")
    outer = np.ptp(hull.simplices // _SIDES, axis=1) > 0
    return list(map(tuple, names[hull.simplices[outer]].tolist()))
