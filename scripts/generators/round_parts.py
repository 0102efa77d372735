"""Named parts that mix flat and round faces, and pictures of them for the tests and benchmarks."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from linelift.core.geometry.graphs import runs
from linelift.core.geometry.loops import Loops
from linelift.core.geometry.piercing import hidden_behind
from linelift.core.geometry.polylines import bends
from linelift.core.geometry.vectors import UnitSpace, dot, length
from linelift.core.model import Camera, Floats, Ints, Reading
from manifold3d import Manifold
from scipy.spatial.transform import Rotation
from training.drawings import bordered
from training.workshop import Workshop, polygon

from .shapes import L_PROFILE, ring

_STEP = 0.002  # along a line, in finding what hides it


@dataclass(frozen=True, eq=False)
class Picture:
    lines: list[Floats]
    volume: float
    genus: int

    def exact(self) -> tuple[Floats, Ints]:
        """Points and edges."""
        points, names = np.unique(np.vstack(self.lines).round(9) + 0.0, axis=0, return_inverse=True)
        chains = np.split(names.ravel(), np.cumsum([len(line) for line in self.lines])[:-1])
        return points, np.vstack([np.column_stack([each[:-1], each[1:]]) for each in chains])

    def is_met_by(self, reading: Reading, slack: float) -> bool:
        """Closed, with as many handles, and with the volume right within a share of it."""
        polygons = Loops(reading.polygons)
        volume = dot(polygons.areas(reading.vertices), polygons.centres(reading.vertices)).sum() / 3
        # In perspective a nearer, smaller solid looks the same. The true one has its centre on the paper.
        volume /= (1 - reading.cameras[0].convergence * UnitSpace.around(reading.vertices).centre[2]) ** 3
        euler = len(reading.vertices) - len(polygons.sides) // 2 + len(reading.polygons)
        return bool(reading.closed and euler == 2 - 2 * self.genus and abs(volume / self.volume - 1) < slack)


def _rod(shop: Workshop, axis: int, centre: tuple[float, float], radius: float, low: float, high: float) -> Manifold:
    return shop.extrusion(shop.circle(axis, centre, radius), axis, low, high)


def _turned(shop: Workshop, *outline: tuple[float, float]) -> Manifold:
    return shop.turned(2, (0, 0), np.array(outline, float))


def _block(x: float = 3, y: float = 2, z: float = 1.4) -> Manifold:
    return Manifold.cube((x, y, z))


def _link(shop: Workshop) -> Manifold:
    ends = [shop.arc(2, np.array([x, 0.0]), 0.8, start, np.pi) for x, start in ((1.2, -np.pi / 2), (-1.2, np.pi / 2))]
    return shop.extrusion(np.vstack(ends), 2, 0, 0.6)


def _filleted(shop: Workshop) -> Manifold:
    corner = shop.arc(2, np.array([0.6, 0.6]), 0.6, np.pi, np.pi / 2)
    return shop.extrusion(np.vstack([corner, polygon([(2.6, 0), (2.6, 2), (0, 2)])]), 2, 0, 1.5)


def _arch(shop: Workshop) -> Manifold:
    top = shop.arc(1, np.array([1.5, 0.0]), 1, -np.pi / 2, np.pi)
    return shop.extrusion(np.vstack([top, polygon([(0, 1), (0, -1)])]), 1, 0, 1.2)


PARTS: dict[str, Callable[[Workshop], Manifold]] = {
    "block with a hole": lambda shop: _block() - _rod(shop, 1, (0.7, 1.5), 0.45, -1, 3),
    "block with a pin": lambda shop: _block() + _rod(shop, 2, (1.5, 1), 0.5, 1, 3),
    "block with a pocket": lambda shop: _block() - _rod(shop, 2, (1.5, 1), 0.7, 1.1, 3),
    "block with a bored boss": lambda shop: (
        _block(z=0.8) + _rod(shop, 2, (1.5, 1), 0.75, 0.5, 1.6) - _rod(shop, 2, (1.5, 1), 0.4, -1, 3)
    ),
    "bracket": lambda shop: (
        shop.extrusion(polygon(np.array(L_PROFILE)[:, ::-1] * (1, -1)), 1, 0, 2)
        - _rod(shop, 2, (-2.2, 1), 0.4, -1, 3)
        - _rod(shop, 0, (1, 1.65), 0.3, -2, 1)
    ),
    "link": lambda shop: _link(shop) - _rod(shop, 2, (-1.2, 0), 0.4, -1, 1) - _rod(shop, 2, (1.2, 0), 0.4, -1, 1),
    "crank": lambda shop: _link(shop) - _rod(shop, 2, (-1.2, 0), 0.4, -1, 1) + _rod(shop, 2, (1.2, 0), 0.4, 0.3, 1.2),
    "flange": lambda shop: (
        _turned(shop, (2, 0), (2, 0.5))
        - _rod(shop, 2, (0, 0), 0.7, -1, 1)
        - sum((_rod(shop, 2, (x, y), 0.3, -1, 1) for x, y in ring(4, 1.4)), Manifold())
    ),
    "nut": lambda shop: shop.extrusion(polygon(ring(6)), 2, 0, 0.7) - _rod(shop, 2, (0, 0), 0.5, -1, 1),
    "filleted block": _filleted,
    "arch": _arch,
    "lying cylinder": lambda shop: _rod(shop, 1, (0, 0), 1, 0, 2),
    "countersunk washer": lambda shop: _turned(shop, (2, 0), (2, 1)) - _turned(shop, (0.6, 0), (0.6, 0.7), (1.3, 1)),
    "chamfered shaft": lambda shop: _turned(shop, (1, 0), (1, 2), (0.7, 2.4)),
}


def picture(name: str, with_hidden: bool, projection: str = "orthographic", turn: float = 32) -> Picture:
    """Edges and silhouettes, seen from above. In oblique the front is the side that faces -y."""
    oblique = projection == "oblique"
    rotation = Rotation.from_euler("zx", [0, -90] if oblique else [turn, -58], degrees=True).as_matrix()
    camera = Camera(np.array([-0.38, 0.325]) * oblique, 0.35 * (projection == "perspective"))
    shop = Workshop(np.r_[camera.shear, 1] @ rotation, 48)
    solid = PARTS[name](shop)
    mesh = solid.to_mesh64()
    space = UnitSpace.around(np.array(mesh.vert_properties))
    eye = space.centre + space.size * rotation[2] / camera.convergence if camera.convergence else None
    found = bordered(solid, shop, eye)
    assert found
    corners, vertices = (
        camera.project(space.enter(np.array(x)) @ rotation.T) for x in (found[0], mesh.vert_properties)
    )
    triangles, lines = Loops(np.array(mesh.tri_verts).tolist()), []
    for chain in (corners[list(each)] for each in runs(found[1])):
        sides = (np.linspace(a, b, int(length(b - a) / _STEP) + 1, False) for a, b in pairwise(chain))
        fine = np.vstack([*sides, chain[-1]])
        shown = with_hidden | ~hidden_behind(vertices, triangles, (fine[1:] + fine[:-1]) / 2, 1e-6)
        for first, last in np.flatnonzero(np.diff(shown, prepend=False, append=False)).reshape(-1, 2):
            lines.append(bends(fine[first : last + 1, :2] * space.size))
    return Picture(lines, solid.volume(), solid.genus())
