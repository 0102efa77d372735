"""Line drawings of random parts, each with its true faces."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from linelift.core.geometry.graphs import components, edge_keys, groups
from linelift.core.geometry.vectors import UnitSpace, cross, dot, length, unit
from linelift.core.model import Camera, Face, Floats, Ints, Loop
from manifold3d import Manifold, ManifoldError
from numpy.random import Generator
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from .parts import Machinist, PartGoneError
from .workshop import Workshop

_CURVED_SHARE = 0.6
_SAME_PLANE = 1e-5
_SHORTEST_LINE = 2e-5


@dataclass(frozen=True, eq=False)
class Example:
    points: Floats
    edges: Ints
    faces: list[Face]


def examples(*seed: int) -> Iterator[Example]:
    """Without end. Parts that vanish, fall apart or touch themselves, are left out."""
    for number in count():
        random = np.random.default_rng([*seed, number])
        curved = random.random() < _CURVED_SHARE
        turn, camera = _view(random)
        shop = Workshop(camera.rays(np.zeros((1, 2)))[0] @ turn, 2 * int(random.integers(11, 17)))
        try:
            solid = Machinist(random, shop, curved).part()
        except (ManifoldError, PartGoneError):
            continue
        if len(solid.decompose()) == 1 and solid.volume() > 0 and (found := bordered(solid, shop)):
            corners, edges, faces = found
            points = camera.project(UnitSpace.around(corners).enter(corners) @ turn.T)[:, :2]
            if not curved and random.random() < 0.15:
                points += random.normal(0, random.uniform(0.001, 0.008), points.shape)
            if length(points[edges[:, 0]] - points[edges[:, 1]]).min() > _SHORTEST_LINE:
                yield Example(points, edges, faces)


def _view(random: Generator) -> tuple[Floats, Camera]:
    kind = random.choice(["orthographic", "oblique", "perspective"], p=[0.84, 0.08, 0.08])
    if kind == "oblique":
        shear = random.uniform(0.2, 0.7, 2) * random.choice([-1, 1], 2)
        return np.roll(np.eye(3), random.integers(3), axis=0), Camera(shear)
    turn = Rotation.from_quat(random.normal(size=4)).as_matrix()
    return turn, Camera(convergence=random.uniform(0.1, 0.6) * (kind == "perspective"))


def bordered(solid: Manifold, shop: Workshop, eye: Floats | None = None) -> tuple[Floats, Ints, list[Face]] | None:
    """The corners, the lines between faces, and the faces. A silhouette parts a round face in two.

    It is seen from the `eye`, or else along the workshop's line of sight.
    """
    mesh = solid.to_mesh64()
    corners, triangles = np.array(mesh.vert_properties), np.array(mesh.tri_verts, int)
    normals = unit(cross(*(corners[triangles[:, k]] - corners[triangles[:, 0]] for k in (1, 2))))
    planes, facets = np.column_stack([normals, dot(normals, corners[triangles[:, 0]])]), np.vstack(shop.facets)
    nearest = KDTree(facets[:, :4]).query(planes, distance_upper_bound=_SAME_PLANE)[1]
    surfaces = np.r_[facets[:, 4], -1].astype(int)[nearest]
    facing = normals @ shop.sight > 0 if eye is None else normals @ eye > planes[:, 3]

    sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2)
    twins = np.argsort(edge_keys(sides), kind="stable").reshape(-1, 2)
    one, other = twins.T // 3
    coplanar = length(planes[one] - planes[other]) < _SAME_PLANE
    smooth = (surfaces[one] == surfaces[other]) & (surfaces[one] >= 0) & (facing[one] == facing[other])
    owners = components(len(triangles), twins[coplanar | smooth] // 3)
    borders = twins[owners[one] != owners[other]]
    used, names = np.unique(sides[borders], return_inverse=True)
    border_sides, border_owners = names.reshape(-1, 2), borders.ravel() // 3
    faces = []
    for rows in groups(owners[border_owners]):
        if not (loops := _loops(border_sides[rows])):
            return None
        surface = surfaces[border_owners[rows[0]]]
        faces.append(Face(loops, shop.surfaces[surface] if surface >= 0 else "plane"))
    return corners[used], border_sides[::2], faces


def _loops(sides: Ints) -> tuple[Loop, ...]:
    """None at all where the border touches itself."""
    onward, loops = dict(sides.tolist()), []
    if len(onward) < len(sides):
        return ()
    while onward:
        walk = [next(iter(onward))]
        while (after := onward.pop(walk[-1])) != walk[0]:
            walk.append(after)
        loops.append(tuple(walk))
    return tuple(loops)
