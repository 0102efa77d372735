"""The solid that is drawn on, as the camera sees it round the ink."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, edge_keys, pairs_sharing
from ..geometry.rasters import ZBuffer
from ..geometry.segments import point_along
from ..geometry.vectors import cross, dot, length, unit
from ..ink.samples import stations
from ..model import Camera, Flags, Floats, Ints

_PIXELS = 200  # along each side of the z-buffer
_HALF_WIDTH = 0.7  # diameters, that the z-buffer reaches from the middle of the ink
_PIXEL = 2 * _HALF_WIDTH / _PIXELS  # diameters
_COPLANAR = np.cos(np.radians(0.3))  # a cosine: triangles that turn by less are of one flat face
_CREASE = np.cos(np.radians(20))  # a cosine: where the surface turns by more, it has an edge
_BEFORE = 0.02  # diameters, that the surface must be in front of an edge to hide it


@dataclass(frozen=True, eq=False)
class Host:
    """The solid that is drawn on, in the viewer's coordinates, in which the ink has a diameter near one."""

    points: Floats  # (n, 3)
    triangles: Ints  # (t, 3)
    axes: Floats  # (3, 3): its own, the upright one last
    camera: Camera

    @cached_property
    def areas(self) -> Floats:
        """(t, 3): each triangle's normal times its area."""
        corners = self.points[self.triangles]
        return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2

    @cached_property
    def _sides(self) -> Ints:
        return self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)

    @cached_property
    def _twins(self) -> tuple[Ints, Floats]:
        """Pairs of sides (e, 2) that are one edge, and the cosine (e,) of the surface's turn there."""
        twins = pairs_sharing(edge_keys(self._sides))
        return twins, dot(*unit(self.areas)[twins.T // 3])

    @cached_property
    def facets(self) -> Ints:
        """(t,): a number that the triangles of one flat face share."""
        twins, bends = self._twins
        return components(len(self.triangles), twins[bends > _COPLANAR] // 3)

    @cached_property
    def patches(self) -> Ints:
        """(t,): a number that the triangles of one flat or round face share."""
        twins, bends = self._twins
        return components(len(self.triangles), twins[bends > _CREASE] // 3)

    def border(self, facet: int) -> Floats:
        """(m, 2, 3): the sides of one flat face."""
        twins, bends = self._twins
        outer = ~np.isin(np.arange(len(self._sides)), twins[bends > _COPLANAR])
        return self.points[self._sides[outer & (self.facets == facet).repeat(3)]]

    @cached_property
    def _seen(self) -> Floats:
        return self.camera.project(self.points)

    @cached_property
    def surface(self) -> ZBuffer:
        return self.z_buffer(np.ones(len(self.triangles), bool))

    def z_buffer(self, wanted: Flags) -> ZBuffer:
        """The z-buffer of the `wanted` (t,) triangles."""
        return ZBuffer(self._seen[self.triangles[wanted]], _PIXEL, _PIXELS)

    @cached_property
    def _creases(self) -> tuple[cKDTree, Floats]:
        """A tree of `k` spots along the edges that show, and their directions (k + 1, 2), with zero for a miss."""
        twins, bends = self._twins
        segments = self._seen[self._sides[~np.isin(np.arange(len(self._sides)), twins[bends > _CREASE])]]
        segments = segments[(segments.min(axis=1) < _HALF_WIDTH)[:, :2].all(axis=1)]
        segments = segments[(segments.max(axis=1) > -_HALF_WIDTH)[:, :2].all(axis=1)]
        owners, along, _ = stations(segments[..., :2], _PIXEL)
        spots = point_along(segments[owners], along)
        shown = spots[:, 2] > self.surface.reliefs(spots) - _BEFORE
        ways = unit(np.diff(segments[owners[shown], :, :2], axis=1)[:, 0])
        return cKDTree(spots[shown, :2]), np.vstack([ways, (0, 0)])

    def on_edges(self, spots: Floats, tangents: Floats, within: float) -> Flags:
        """Which spots (..., 2) of lines with these tangents run along an edge of the host, and so count as drawn."""
        tree, ways = self._creases
        return np.abs(dot(ways[tree.query(spots, distance_upper_bound=within)[1]], tangents)) > _CREASE

    def distances_along(self, starts: Floats, way: Floats) -> Floats:
        """(s, t): how far each of the points (s, 3) is from each triangle along a direction; NaN where it misses."""
        corners = self.points[self.triangles]
        first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        determinants, offsets = self.areas @ way * 2, starts[:, None] - corners[:, 0]
        determinants = np.where(np.abs(determinants) > 1e-9 * length(self.areas), determinants, np.nan)
        u, v = dot(offsets, cross(second, way)) / determinants, dot(offsets, cross(way, first)) / determinants
        hit = np.minimum(np.minimum(u, v), 1 - u - v) > -1e-9
        return np.where(hit, -2 * dot(offsets, self.areas) / determinants, np.nan)

    def holds(self, spot: Floats, way: Floats) -> bool:
        """True if the first face that a ray from the spot (3,) meets along a direction is met from behind."""
        distances = self.distances_along(spot[None], way)[0]
        ahead = np.where(distances > 0, distances, np.inf)
        return bool(np.isfinite(ahead.min()) and self.areas[ahead.argmin()] @ way > 0)
