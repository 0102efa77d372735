"""What is known before a thing is drawn: the camera, the floor and the meshes that are there.

All is in the viewer's coordinates, in which the paper is z = 0, and in the units of the strokes.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..camera.outlook import Outlook
from ..geometry.polygons import regular_polygon
from ..geometry.rasters import Triangles, ZBuffer
from ..geometry.spaces import map_reading
from ..geometry.triangulation import triangles_of
from ..geometry.vectors import UnitSpace, cross, length, unit
from ..model import Camera, Flags, Floats, Reading, Result

_LEVEL = np.cos(np.radians(50))  # a face that slopes less is stood on, and a steeper one is leant against
_FOOT = 0.02  # the share of a thing's height within which it touches the ground
_NEAREST = 0.05  # of the eye's distance from the paper: what is nearer to the eye is not seen
_GRAZING = 2e-3  # the least sine at which the line of sight may meet the floor
_LITTLE_INK = 0.12  # the share of a thing's ink that may lie over a mesh which hides it
_CLOSE = 0.03  # the gap that a pen may leave before a mesh, as a share of the thing's size
_PIXELS = 128  # across a thing, in the z-buffer that tells what covers it


@dataclass(frozen=True, eq=False)
class Body:
    """A mesh that is there, as a camera sees it."""

    corners: Floats  # (t, 3, 3), counter-clockwise seen from outside
    camera: Camera

    @classmethod
    def of(cls, reading: Reading) -> "Body":
        triangles = np.array(triangles_of(reading.vertices, reading.polygons)[0], int).reshape(-1, 3)
        return cls(reading.vertices[triangles], reading.cameras[0])

    @cached_property
    def seen(self) -> Floats:
        """(s, 3, 3): x, y and relief of its triangles, as far as they are before the eye. They all face the viewer."""
        corners = self.corners
        if self.camera.convergence:
            corners = _clip_to_depth(corners, (1 - _NEAREST) / self.camera.convergence)
        seen = self.camera.project(corners)
        backward = cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])[:, 2] < 0
        return np.where(backward[:, None, None], seen[:, ::-1], seen)

    def near(self, spots: Floats) -> Floats:
        """(s, 3, 3): those of its triangles that reach into the bounds of spots (k, 2)."""
        flat = self.seen[..., :2]
        return self.seen[
            ((flat.max(axis=1) >= spots.min(axis=0)) & (flat.min(axis=1) <= spots.max(axis=0))).all(axis=1)
        ]

    def hides(self, ink: Floats) -> bool:
        """True if the ink's spots (k, 2) keep off its picture, as those of a thing behind it would."""
        return bool(self._covers(ink).mean() < _LITTLE_INK)

    def cuts_off(self, ink: Floats) -> bool:
        """True if it `hides` the ink's spots (k, 2) and some come close, so that lines may go on behind it."""
        return self.hides(ink) and bool(self.comes_near(ink, _CLOSE * np.ptp(ink, axis=0).max()).any())

    def comes_near(self, spots: Floats, reach: float) -> Flags:
        """(k,): which spots (k, 2) lie on its picture, or within about that reach of it."""
        around = spots[:, None] + reach * np.vstack([2 * regular_polygon(6), (0, 0)])
        return self._covers(around.reshape(-1, 2)).reshape(len(spots), -1).max(axis=1)

    def _covers(self, spots: Floats) -> Flags:
        """(k,): which spots (k, 2) lie on its picture."""
        low, size = spots.min(axis=0), np.ptp(spots, axis=0).max() or 1.0
        space = UnitSpace(low + size / 2, size)
        corners = space.enter(self.near(spots)[..., :2])
        return ZBuffer(np.pad(corners, ((0, 0), (0, 0), (0, 1))), 1 / _PIXELS, _PIXELS).under(space.enter(spots)) >= 0

    def hit(self, spot: Floats) -> Floats | None:
        """(2, 3): the point of it that shows at a spot (2,), and the normal there toward the viewer."""
        near = self.near(spot[None]) - np.r_[spot, 0]
        triangles = Triangles(near / (size := np.abs(near[..., :2]).max(initial=1e-300)))
        reliefs = triangles.reliefs(np.zeros((1, 2)))[:, 0] * size
        if not np.isfinite(reliefs.max(initial=-np.inf)):
            return None
        seen = near[triangles.rows[reliefs.argmax()]] + np.r_[spot, 0]
        a, b, c = self.camera.lift(seen[:, :2], seen[:, 2])
        return np.array([self.camera.lift(spot[None], reliefs.max(keepdims=True))[0], unit(cross(b - a, c - a))])


def _clip_to_depth(corners: Floats, depth: float) -> Floats:
    """Triangles (t, 3, 3), clipped to where z is at most that depth."""
    beyond = corners[..., 2] > depth
    counts, pieces = beyond.sum(axis=1), []
    for count in (1, 2):
        odd = (beyond[counts == count] == (count == 1)).argmax(axis=1)
        a, b, c = (corners[counts == count][np.arange(len(odd)), (odd + step) % 3] for step in range(3))
        ab, ac = (a + (end - a) * (depth - a[:, 2:]) / (end - a)[:, 2:] for end in (b, c))
        pieces += [(ab, b, c), (ab, c, ac)] if count == 1 else [(a, ab, ac)]
    return np.concatenate([corners[counts == 0], *(np.stack(each, axis=1) for each in pieces)])


@dataclass(frozen=True, eq=False)
class Stage:
    outlook: Outlook
    floor: float  # its height along the way up
    bodies: tuple[Body, ...] = ()
    headings: Floats = field(default_factory=lambda: np.zeros((0, 3)))  # level directions that things may follow

    def with_thing(self, reading: Reading) -> "Stage":
        return replace(self, bodies=(*self.bodies, Body.of(reading)))

    def upright(self, result: Result) -> Result:
        """A result that was drawn square on, with the stage's way up. It stays in the plane of its lines."""
        return replace(result, readings=[replace(each, up=self.outlook.up) for each in result.readings])

    def rested(self, reading: Reading, ink: Floats) -> Reading | None:
        """An upright solid, slid along the line of sight until it meets what shows under its foot.

        Meshes that its ink (k, 2) keeps off are in front of it. None if its foot is above the horizon.
        """
        camera, up, points = self.outlook.camera, self.outlook.up, reading.vertices
        heights = points @ up
        foot = points[heights <= heights.min() + _FOOT * np.ptp(heights)]
        middle = (foot.min(axis=0) + foot.max(axis=0)) / 2
        middle += (heights.min() - middle @ up) * up
        hits = [each.hit(camera.project(middle)[:2]) for each in self.bodies if not each.hides(ink)]
        nearest = max((each for each in hits if each is not None), key=lambda each: each[0, 2], default=None)
        if nearest is not None and nearest[1] @ up > _LEVEL:
            return self._slide_to_plane(reading, middle, *nearest)
        standing = self._slide_to_plane(reading, middle, self.floor * up, up)
        if nearest is None:
            return standing
        leaning = self._slide_to_plane(reading, points[(points @ nearest[1]).argmin()], *nearest)
        return max((each for each in (standing, leaning) if each), key=lambda each: each.vertices[0, 2], default=None)

    def _slide_to_plane(self, reading: Reading, point: Floats, on_plane: Floats, normal: Floats) -> Reading | None:
        """The reading slid along the line of sight until a point (3,) of it is in a plane.

        None if the line of sight grazes the plane, or meets it behind the eye.
        """
        camera = self.outlook.camera
        sight = np.r_[camera.shear, 1]
        way = sight - camera.convergence * point
        if abs(way @ normal) < _GRAZING * length(way):
            return None
        step = (on_plane - point) @ normal / (way @ normal)
        if camera.convergence * step > 1 - _NEAREST:
            return None
        return map_reading(reading, lambda points: points + step * (sight - camera.convergence * points))
