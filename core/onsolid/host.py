"""The solid that is drawn on, as the camera sees it round the ink."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, edge_keys, pairs_sharing, spans
from ..geometry.segments import point_along
from ..geometry.vectors import cross, cross2, dot, length, unit
from ..ink.samples import stations
from ..model import Camera, Flags, Floats, Ints

_PIXELS, _HALF_WIDTH = 200, 0.7  # of the z-buffer
_PIXEL = 2 * _HALF_WIDTH / _PIXELS
_COPLANAR, _CREASE = np.cos(np.radians([0.3, 20]))
_FAR_BEHIND = -1e3
_BEFORE = 0.02


@dataclass(frozen=True, eq=False)
class Host:
    """In the viewer's coordinates, in which the ink has a diameter near one."""

    points: Floats  # (n, 3)
    triangles: Ints  # (t, 3)
    axes: Floats  # (3, 3): its own, the upright one last
    camera: Camera

    @cached_property
    def areas(self) -> Floats:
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

    def border(self, facet: int) -> Floats:
        """Its sides (m, 2, 3)."""
        twins, bends = self._twins
        outer = ~np.isin(np.arange(len(self._sides)), twins[bends > _COPLANAR])
        return self.points[self._sides[outer & (self.facets == facet).repeat(3)]]

    @cached_property
    def _seen(self) -> Floats:
        return self.camera.project(self.points)

    @cached_property
    def _z_buffer(self) -> tuple[Ints, Floats]:
        """For each pixel the triangle that shows, or -1; and each triangle's relief as a plane (t + 1, 3)."""
        corners = self._seen[self.triangles]
        normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        upright = np.where(np.abs(normals[:, 2:]) < 1e-12, 1, normals[:, 2:])
        planes = np.column_stack([-normals[:, :2], dot(normals, corners[:, 0])]) / upright
        cells = (corners[..., :2] + _HALF_WIDTH) / _PIXEL - 0.5
        low, high = np.ceil(cells.min(axis=1)).clip(0, _PIXELS), np.floor(cells.max(axis=1)).clip(-1, _PIXELS - 1)
        sizes = ((high - low + 1).clip(0) * (np.abs(normals[:, 2:]) > 1e-12)).astype(int)
        owners = np.repeat(np.arange(len(corners)), sizes.prod(axis=1))
        pixels = low[owners] + np.column_stack(np.divmod(spans(0 * sizes[:, 0], sizes.prod(axis=1)), sizes[owners, 1]))
        turns = cross2(cells[owners] - pixels[:, None], np.roll(cells, -1, axis=1)[owners] - pixels[:, None])
        inside = (turns >= 0).all(axis=1) | (turns <= 0).all(axis=1)
        owners, pixels = owners[inside], pixels[inside].astype(int)
        order = np.argsort(dot((pixels + 0.5) * _PIXEL - _HALF_WIDTH, planes[owners, :2]) + planes[owners, 2])
        shown = np.full((_PIXELS, _PIXELS), -1)
        shown[*pixels[order].T] = owners[order]
        return shown, np.vstack([planes, (0, 0, _FAR_BEHIND)])

    def under(self, spots: Floats) -> Ints:
        """The triangle (...) that shows at each of the spots (..., 2 or 3), or -1."""
        pixels = ((spots[..., :2] + _HALF_WIDTH) / _PIXEL).clip(0, _PIXELS - 1).astype(int)
        return self._z_buffer[0][pixels[..., 0], pixels[..., 1]]

    def reliefs(self, spots: Floats) -> Floats:
        planes = self._z_buffer[1][self.under(spots)]
        return dot(spots[..., :2], planes[..., :2]) + planes[..., 2]

    @cached_property
    def _creases(self) -> tuple[cKDTree, Floats]:
        """Spots along the edges that show, and their directions (k + 1, 2)."""
        twins, bends = self._twins
        segments = self._seen[self._sides[~np.isin(np.arange(len(self._sides)), twins[bends > _CREASE])]]
        segments = segments[(segments.min(axis=1) < _HALF_WIDTH)[:, :2].all(axis=1)]
        segments = segments[(segments.max(axis=1) > -_HALF_WIDTH)[:, :2].all(axis=1)]
        owners, along, _ = stations(segments[..., :2], _PIXEL)
        spots = point_along(segments[owners], along)
        shown = spots[:, 2] > self.reliefs(spots) - _BEFORE
        ways = unit(np.diff(segments[owners[shown], :, :2], axis=1)[:, 0])
        return cKDTree(spots[shown, :2]), np.vstack([ways, (0, 0)])

    def on_edges(self, spots: Floats, tangents: Floats, within: float) -> Flags:
        """Which spots (..., 2) of lines run along one of its edges, and so count as drawn."""
        tree, ways = self._creases
        return np.abs(dot(ways[tree.query(spots, distance_upper_bound=within)[1]], tangents)) > _CREASE

    def distances_along(self, starts: Floats, way: Floats) -> Floats:
        """(s, t): how far each of the points (s, 3) is from each triangle along a direction; NaN where it misses."""
        corners = self.points[self.triangles]
        first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        rates, offsets = self.areas @ way * 2, starts[:, None] - corners[:, 0]
        rates = np.where(np.abs(rates) > 1e-9 * length(self.areas), rates, np.nan)
        u, v = dot(offsets, cross(second, way)) / rates, dot(offsets, cross(way, first)) / rates
        hit = np.minimum(np.minimum(u, v), 1 - u - v) > -1e-9
        return np.where(hit, -2 * dot(offsets, self.areas) / rates, np.nan)

    def holds(self, spot: Floats, way: Floats) -> bool:
        """True if the first face that a ray from the spot (3,) meets along a direction is met from behind."""
        distances = self.distances_along(spot[None], way)[0]
        ahead = np.where(distances > 0, distances, np.inf)
        return bool(np.isfinite(ahead.min()) and self.areas[ahead.argmin()] @ way > 0)
