"""How near a mesh of triangles is at spots of its picture. All is in (x, y, relief), and about a unit in size."""

import numpy as np

from ..model import Flags, Floats, Ints
from .graphs import spans
from .vectors import cross, cross2, dot

_BACKGROUND = (0, 0, -9.0)  # the slopes and relief of a plane far behind everything


class Triangles:
    """Those of a picture's triangles (t, 3, 3) that face the viewer, in (x, y, relief)."""

    def __init__(self, corners: Floats) -> None:
        areas = cross2(corners[:, 1, :2] - corners[:, 0, :2], corners[:, 2, :2] - corners[:, 0, :2])
        self.rows = np.flatnonzero(areas > 1e-9)  # (f,): which they are
        corners, areas = corners[self.rows], areas[self.rows]
        after, before = corners[:, [1, 2, 0], :2], corners[:, [2, 0, 1], :2]
        sides = np.concatenate([(before - after)[..., ::-1] * [-1, 1], cross2(after, before)[..., None]], axis=-1)
        self.shares = sides / areas[:, None, None]  # (f, 3, 3): from (x, y, 1) to barycentric coordinates
        self.corners = corners
        self.planes = np.einsum("fc,fci->fi", corners[..., 2], self.shares)  # (f, 3): from (x, y, 1) to relief

    def reliefs(self, spots: Floats) -> Floats:
        """(f, s): the relief of each triangle at spots (s, 2), or minus infinity beside it."""
        columns = np.vstack([spots.T, np.ones(len(spots))])
        within = (self.shares.reshape(-1, 3) @ columns > -1e-9).reshape(len(self.shares), 3, len(spots))
        return np.where(within[:, 0] & within[:, 1] & within[:, 2], self.planes @ columns, -np.inf)

    def nearest(self, spots: Floats) -> Floats:
        """(s,): the relief of what shows at spots (s, 2), or minus infinity where nothing does."""
        columns = np.vstack([spots.T, np.ones(len(spots))])
        # Single precision finds the few hits twice as fast.
        shares = self.shares.swapaxes(0, 1).astype(np.float32) @ columns.astype(np.float32)
        hits = np.flatnonzero(np.minimum(np.minimum(shares[0], shares[1]), shares[2]) > -1e-5)
        triangles, rows = np.divmod(hits, max(len(spots), 1))
        reliefs = np.full(len(spots), -np.inf)
        np.maximum.at(reliefs, rows, np.einsum("hi,ih->h", self.planes[triangles], columns[:, rows]))
        return reliefs


class ZBuffer:
    """Each pixel holds the triangle that shows in it, so reliefs are exact but near an edge."""

    def __init__(self, corners: Floats, pixel: float, pixels: int) -> None:
        """Rasterise triangles (t, 3, 3) that face either way, in a square of so many pixels round the origin."""
        self.pixel, self.pixels = pixel, pixels
        normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        edge_on = np.abs(normals[:, 2:]) < 1e-12
        planes = np.column_stack([-normals[:, :2], dot(normals, corners[:, 0])]) / np.where(edge_on, 1, normals[:, 2:])
        owners, x, y = _scan(corners[..., :2] / pixel + (pixels - 1) / 2, ~edge_on[:, 0], pixels)
        slope_x, slope_y, level = planes.take(owners, axis=0).T
        order = np.argsort(((x - (pixels - 1) / 2) * slope_x + (y - (pixels - 1) / 2) * slope_y) * pixel + level)
        self._shown = np.full(pixels * pixels, -1)
        self._shown[(x * pixels + y)[order]] = owners[order]
        self._planes = np.vstack([planes, _BACKGROUND])

    def under(self, spots: Floats) -> Ints:
        """The triangle (...) that shows at each of the spots (..., 2 or 3), or -1."""
        cells = (spots[..., :2] / self.pixel + self.pixels / 2).clip(0, self.pixels - 1).astype(int)
        return self._shown.take(cells[..., 0] * self.pixels + cells[..., 1])

    def reliefs(self, spots: Floats) -> Floats:
        """(...): the relief of what shows at spots (..., 2 or 3); far behind where nothing does."""
        planes = self._planes.take(self.under(spots), axis=0)
        return planes[..., 0] * spots[..., 0] + planes[..., 1] * spots[..., 1] + planes[..., 2]


def _scan(corners: Floats, wanted: Flags, pixels: int) -> tuple[Ints, Ints, Ints]:
    """The triangle, column and row of each pixel that the `wanted` triangles (t, 3, 2) cover, in units of pixels."""
    first = np.ceil(corners[..., 0].min(axis=1)).clip(0, pixels).astype(int)
    last = np.floor(corners[..., 0].max(axis=1)).clip(-1, pixels - 1).astype(int)
    widths = (last - first + 1).clip(0) * wanted
    owners, columns = np.repeat(np.arange(len(corners)), widths), spans(first, widths)
    starts, steps = corners[owners], (np.roll(corners, -1, axis=1) - corners)[owners]
    shares = (columns[:, None] - starts[..., 0]) / np.where(steps[..., 0] == 0, 1e-12, steps[..., 0])
    heights, crossed = starts[..., 1] + shares * steps[..., 1], np.abs(shares - 0.5) < 0.5 + 1e-9
    low = np.ceil(np.where(crossed, heights, pixels).min(axis=1)).clip(0, pixels).astype(int)
    high = np.floor(np.where(crossed, heights, -1).max(axis=1)).clip(-1, pixels - 1).astype(int)
    counts = (high - low + 1).clip(0)
    return owners.repeat(counts), columns.repeat(counts), spans(low, counts)
