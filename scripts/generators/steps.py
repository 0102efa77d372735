"""Parts drawn on a solid: a box, a cylinder or a wedge, added to a face or cut into it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from linelift.core import Camera
from linelift.core.geometry.polylines import resampled
from linelift.core.geometry.triangulation import triangles_of
from linelift.core.geometry.vectors import UnitSpace
from linelift.core.model import Floats
from linelift.core.onsolid.finishing import Tool
from linelift.core.onsolid.search import SketchOnSolid
from manifold3d import Manifold, Mesh64
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

from . import pictures, props
from .hand import HANDS

SHAPES, PLACES = ("box", "cylinder", "wedge"), ("+x", "-x", "+y", "-y", "+z", "-z", "slope", "turned")

_FROM_ABOVE = Rotation.from_euler("zx", [35, -60], degrees=True).as_matrix()
_PARALLEL = Camera()
_UNTURNED = np.eye(3)


@dataclass(frozen=True, eq=False)
class Step:
    scene: SketchOnSolid
    change: float  # of the host's volume

    def is_met_by(self, parts: list[Tool], slack: float = 0.15) -> bool:
        host = solid_of(self.scene.points, self.scene.triangles)
        return abs((applied(host, parts).volume() - host.volume()) / self.change - 1) < slack


def solid_of(points: Floats, triangles: Floats) -> Manifold:
    return Manifold(Mesh64(np.ascontiguousarray(points), np.array(triangles, np.uint64)))


def applied(host: Manifold, parts: list[Tool]) -> Manifold:
    for part in parts:
        tool = solid_of(part.points, triangles_of(part.points, part.polygons)[0])
        host = host + tool if part.kind == "add" else host - tool
    return host


def every_case() -> Iterator[tuple[str, bool, str, bool, bool]]:
    """The arguments of `step`, without the seed."""
    return product(SHAPES, (False, True), PLACES, (False, True), (False, True))


def step(shape: str, cut: bool, place: str, freehand: bool, perspective: bool, seed: int = 0) -> Step:
    """A cut's floor shows. A cut box is a pocket or a notch, and a cut wedge a ramp or a chamfer."""
    random = np.random.default_rng(seed)
    # The face is z = 0, and the host lies below it.
    x, y, z = random.uniform(2.2, 3.2, 3)
    host, own_axes = props.block(x, y, -z, 0), np.eye(3)
    if place == "slope":
        host = Manifold.hull_points(
            [(a * x / 2, b * y / 2, c) for a in (-1, 1) for b, c in ((-1, 0), (1, 0), (0.28, -0.48 * y))]
        )
        own_axes = Rotation.from_euler("x", np.arctan2(0.48, 0.64)).as_matrix()
    width, reach = random.uniform(0.75, 1.2, 2)
    height = random.uniform(0.22, 0.33) * min(width, reach) if cut else random.uniform(0.5, 1.1)
    at = random.uniform(-0.25, 0.25, 2)
    if cut and shape != "cylinder" and place != "slope" and random.random() < 0.5:
        at[1], height = (reach - y) / 2, 2 * height
    tool = {
        "box": props.block(width, reach, 0, height),
        "cylinder": props.rod(width / 2, 0, height),
        "wedge": Manifold.hull_points(
            [(a * width / 2, b * reach / 2, c) for a in (-1, 1) for b, c in ((-1, 0), (1, 0), (-1, height))]
        ),
    }[shape]
    if shape == "wedge" and not (cut and abs(at[1]) > 0.25):
        tool = tool.rotate((0, 0, 180 if cut else 90 * random.integers(4)))
    tool = tool.scale((1, 1, -1 if cut else 1)).translate((*at, 0))
    whole = host - tool if cut else host + tool

    yaw, pitch = random.choice([-1, 1]) * random.uniform(25, 60), random.uniform(32, 52)
    roll = {"+z": 0, "slope": 0, "-z": 180, "turned": random.uniform(0, 360)}.get(place, 90 if "+" in place else -90)
    turn = Rotation.from_euler("zxz", [yaw, pitch - 90, roll], degrees=True).as_matrix()
    camera = Camera(convergence=random.uniform(0.25, 0.5) * perspective)
    return drawn_on(host, whole, turn, camera, own_axes, seed if freehand else None)


def drawn_on(
    host: Manifold,
    whole: Manifold,
    turn: Floats = _FROM_ABOVE,
    camera: Camera = _PARALLEL,
    own_axes: Floats = _UNTURNED,
    hand_seed: int | None = None,
) -> Step:
    """The lines that the `whole` has and the host lacks. They are ruled, unless there is a seed for the hand."""
    space = UnitSpace.around(np.array(whole.to_mesh64().vert_properties))
    mesh = host.to_mesh64()
    points, triangles = space.enter(np.array(mesh.vert_properties)) @ turn.T, np.array(mesh.tri_verts, int)
    ends = camera.project(points)[triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), :2]
    lines = [each for each in pictures.ruled(whole, turn, camera) if not _lies_on(each, ends)]
    if hand_seed is not None:
        own = UnitSpace.around(np.vstack(lines))
        lines = list(map(own.leave, pictures.freehand(list(map(own.enter, lines)), HANDS["loose"], hand_seed)))
    eye = np.array([0, 0, 1 / camera.convergence]) if camera.convergence else None
    sketch = SketchOnSolid(lines, points, triangles, own_axes @ turn.T, eye)
    return Step(sketch, (whole.volume() - host.volume()) / space.size**3)


def _lies_on(line: Floats, edges: Floats) -> bool:
    """The host's own edges are not drawn again."""
    spots = resampled(line, 0.01)
    return bool(cKDTree(np.vstack([resampled(each, 0.001) for each in edges])).query(spots)[0].max() < 1e-3)
