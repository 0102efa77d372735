"""What shows of a solid from the viewpoints that artists use, and a check of the solid that comes back."""

from itertools import pairwise

import numpy as np
from linelift.core import Camera, Reading, upright_pose
from linelift.core.geometry.graphs import components, edge_keys, runs
from linelift.core.geometry.loops import Loops
from linelift.core.geometry.piercing import hidden_behind
from linelift.core.geometry.polylines import bends
from linelift.core.geometry.triangulation import triangles_of
from linelift.core.geometry.vectors import UnitSpace, dot, length, unit
from linelift.core.model import Flags, Floats, Ints
from manifold3d import Manifold, Mesh64
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

from .hand import Hand, draw

VIEWS = ("isometric", "orthographic", "oblique", "two-point", "three-point")
_STEP = 0.002  # along a line, in finding what hides it
_CREASE, _CORNER = np.cos(np.radians(18)), np.cos(np.radians(28))
_COPLANAR = np.cos(np.radians(0.1))  # triangles that bend by less are one facet
_MOST_STRETCH = 1.3  # of one axis against another: a freehand drawing fixes proportions no better
_NEAR = 0.045  # of the diagonal: about how far a loose hand misplaces a corner
_SAME_WAY = 0.45  # between unit normals, which is 26 degrees: a dome's facets pass, and a pyramid's sides do not
_MOST_UNMATCHED = 0.01  # of a surface: less than a chimney has of a house
_SAMPLES = 20_000  # on a surface, which spaces them at a quarter of `_NEAR` or less


def view(name: str, seed: int = 0) -> tuple[Floats, Camera]:
    """The turn (3, 3) from a world with z up to the viewer's coordinates, and the camera."""
    random = np.random.default_rng(seed)
    side, yaw, pitch = random.choice([-1, 1]), random.uniform(25, 55), random.uniform(17, 30)
    yaw, pitch, camera = {
        "isometric": (45, np.degrees(np.arctan(0.5**0.5)), Camera()),
        "orthographic": (yaw, pitch, Camera()),
        "oblique": (0, 0, Camera(0.5 * np.array([side * np.cos(np.radians(yaw)), np.sin(np.radians(yaw))]))),
        "two-point": (yaw, 0, Camera(np.array([0, np.tan(np.radians(pitch))]), random.uniform(0.25, 0.5))),
        "three-point": (yaw, pitch, Camera(convergence=random.uniform(0.25, 0.5))),
    }[name]
    return Rotation.from_euler("zx", [side * yaw, pitch - 90], degrees=True).as_matrix(), camera


def seen(solid: Manifold, points: Floats, turn: Floats, camera: Camera) -> Floats:
    """Points (n, 3) in the solid's world, as x, y and relief in its picture."""
    return camera.project(UnitSpace.around(np.array(solid.to_mesh64().vert_properties)).enter(points) @ turn.T)


def ruled(solid: Manifold, turn: Floats, camera: Camera) -> list[Floats]:
    """Its creases and silhouettes that show: a stroke (n, 2) for each straight line or smooth curve."""
    return [line[:, :2] for line in ruled_in_depth(solid, turn, camera)]


def ruled_in_depth(solid: Manifold, turn: Floats, camera: Camera) -> list[Floats]:
    """Likewise, with the relief of each point (n, 3)."""
    mesh = solid.to_mesh64()
    points, triangles = np.array(mesh.vert_properties), Loops(np.array(mesh.tri_verts).tolist())
    spots = seen(solid, points, turn, camera)
    normals, front = unit(triangles.areas(points)), triangles.areas(spots)[:, 2] > 0
    twins = np.argsort(edge_keys(triangles.sides), kind="stable").reshape(-1, 2)
    one, other = twins.T // 3
    drawn = (front[one] != front[other]) | (front[one] & (dot(normals[one], normals[other]) < _CREASE))
    lines = []
    for chain in (spots[list(each)] for each in runs(triangles.sides[twins[drawn, 0]])):
        sides = (np.linspace(a, b, int(length(b - a) / _STEP) + 1, False) for a, b in pairwise(chain))
        fine = np.vstack([*sides, chain[-1]])
        shown = ~hidden_behind(spots, triangles, (fine[1:] + fine[:-1]) / 2, 1e-3)
        for first, last in np.flatnonzero(np.diff(shown, prepend=False, append=False)).reshape(-1, 2):
            line = bends(fine[first : last + 1])
            ways = unit(np.diff(line[:, :2], axis=0))
            stops = [0, *(np.flatnonzero(dot(ways[1:], ways[:-1]) < _CORNER) + 1), len(ways)]
            lines += [line[a : b + 1] for a, b in pairwise(stops)]
    return [line for line in lines if length(np.diff(line[:, :2], axis=0)).sum() > 2 * _STEP]


def freehand(lines: list[Floats], hand: Hand, seed: int = 0) -> list[Floats]:
    """The paper warps a little, lines bow, and their ends miss."""
    random = np.random.default_rng(seed)
    rates, phases = random.normal(0, 4, (2, 2)), random.uniform(0, 7, 2)
    warped = (line + 1.5 * hand.misplacement * np.sin(line @ rates + phases) for line in lines)
    return [draw(line, hand, 1, random) if len(line) == 2 else _wandering(line, hand, random) for line in warped]


def _wandering(curve: Floats, hand: Hand, random: np.random.Generator) -> Floats:
    travelled = np.r_[0, np.cumsum(length(np.diff(curve, axis=0)))][:, None]
    return curve + hand.miss * np.sin(travelled * random.uniform(3, 9, 2) + random.uniform(0, 7, 2))


def is_like(reading: Reading, solid: Manifold) -> bool:
    """True if the reading is one closed body with the solid's handles, proportions, surface and kinds of face.

    It is stood upright, tried in each quarter turn, and stretched into the solid's box. Then nearly all of each
    surface must lie close to a piece of the other that faces the same way and is as flat or as curved.
    """
    if not reading.closed:
        return False
    points = np.ascontiguousarray(reading.vertices @ upright_pose(reading)[:3, :3].T)
    triangles, polygons = map(np.array, triangles_of(reading.vertices, reading.polygons))
    ours = Manifold(Mesh64(points, triangles.astype(np.uint64)))
    if ours.genus() != solid.genus() or len(ours.decompose()) != 1:
        return False
    curved = np.array([face.surface != "plane" for face in reading.faces])[reading.polygon_faces[polygons]]
    true_points, true_triangles, true_curved = triangle_mesh(solid)
    low, sizes = true_points.min(axis=0), np.ptp(true_points, axis=0)
    theirs = _surface_samples((true_points - low)[true_triangles] / length(sizes), true_curved)
    for quarter in range(4):
        turned = Rotation.from_euler("z", 90 * quarter, degrees=True).apply(points)
        stretch = sizes / np.ptp(turned, axis=0)
        if stretch.max() > _MOST_STRETCH * stretch.min():
            continue
        samples = _surface_samples(((turned - turned.min(axis=0)) * stretch)[triangles] / length(sizes), curved)
        if max(_unmatched(samples, theirs), _unmatched(theirs, samples)) <= _MOST_UNMATCHED:
            return True
    return False


def triangle_mesh(solid: Manifold) -> tuple[Floats, Ints, Flags]:
    """Its points (n, 3), its triangles (m, 3), and which of these (m,) are facets of a curved face."""
    mesh = solid.to_mesh64()
    points, triangles = np.array(mesh.vert_properties), np.array(mesh.tri_verts, int)
    loops = Loops(triangles.tolist())
    normals = unit(loops.areas(points))
    pairs = np.argsort(edge_keys(loops.sides), kind="stable").reshape(-1, 2) // 3
    cosines = dot(normals[pairs[:, 0]], normals[pairs[:, 1]])
    facets = components(len(triangles), pairs[cosines >= _COPLANAR])
    return points, triangles, np.isin(facets, facets[pairs[(cosines > _CREASE) & (cosines < _COPLANAR)]])


def _surface_samples(corners: Floats, curved: Flags) -> Floats:
    """(k, 7): place, normal and kind, evenly over triangles (m, 3, 3). Samples match if they are less than 1 apart."""
    random = np.random.default_rng(0)
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    chosen = random.choice(len(corners), _SAMPLES, p=length(areas) / length(areas).sum())
    places = np.einsum("ki,kij->kj", random.dirichlet((1, 1, 1), _SAMPLES), corners[chosen])
    return np.column_stack([places / _NEAR, unit(areas[chosen]) / _SAME_WAY, 2.0 * curved[chosen]])


def _unmatched(samples: Floats, others: Floats) -> float:
    """The share of the samples that match none of the others."""
    return float(np.isinf(cKDTree(others).query(samples, distance_upper_bound=1)[0]).mean())
