"""How near a mesh of triangles is at spots of its picture. All is in (x, y, relief), and about a unit in size."""

import numpy as np

from ..model import Floats
from .vectors import cross2

_PIXEL, _PIXELS = 0.0125, 88
_BACKGROUND = (0, 0, -9.0)  # a plane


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
        self.planes = np.einsum("fc,fci->fi", corners[..., 2], self.shares)  # (f, 3): and to relief

    def reliefs(self, spots: Floats) -> Floats:
        """(f, s): of each triangle at spots (s, 2), or minus infinity beside it."""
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
    """Each pixel holds the plane that shows in it, so reliefs are exact but near an edge."""

    def __init__(self, triangles: Triangles) -> None:
        grid = (np.indices((_PIXELS, _PIXELS)).reshape(2, -1).T + 0.5 - _PIXELS / 2) * _PIXEL
        corners = triangles.corners.reshape(-1, 3)[:, :2]
        low, high = corners.min(axis=0, initial=np.inf), corners.max(axis=0, initial=-np.inf)
        covered = np.flatnonzero(((grid > low) & (grid < high)).all(axis=1))
        self.planes = np.tile(_BACKGROUND, (len(grid), 1))
        if len(covered):
            reliefs = triangles.reliefs(grid[covered])
            hit = np.isfinite(reliefs.max(axis=0))
            self.planes[covered[hit]] = triangles.planes[reliefs.argmax(axis=0)[hit]]

    def reliefs(self, spots: Floats) -> Floats:
        """(...), at spots (..., 2 or 3)."""
        pixels = (spots[..., :2] / _PIXEL + _PIXELS / 2).clip(0, _PIXELS - 1).astype(int)
        planes = self.planes.take(pixels[..., 0] * _PIXELS + pixels[..., 1], axis=0)
        return planes[..., 0] * spots[..., 0] + planes[..., 1] * spots[..., 1] + planes[..., 2]
