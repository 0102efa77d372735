"""Directional chamfer matching: a table of the nearest ink that runs each way, to look up many lines at once."""

import numpy as np
from scipy.ndimage import distance_transform_edt

from ..model import Floats, Ints
from .samples import Samples

_PIXEL = 0.008  # diameters: a cell of the table
_PIXELS = 160  # along each side of the table
_DIRECTIONS = 12  # in half a turn, each with its own table
_TURN = np.radians(17)  # by which ink may differ from one of those directions
_INKED_WITHIN = 2.4  # tolerances: the miss at which a spot is half inked


class Chamfer:
    def __init__(self, ink: Samples) -> None:
        self.table = np.zeros((_DIRECTIONS, _PIXELS, _PIXELS), np.int32)
        # Flat arrays in single precision are looked up twice as fast.
        self._columns = np.array([*ink.points.T, *ink.tangents.T, ink.lengths], np.float32)
        angles, pixels = np.arange(_DIRECTIONS) * np.pi / _DIRECTIONS, _pixels(ink.points)
        for table, way in zip(self.table, np.column_stack([np.cos(angles), np.sin(angles)])):
            rows = np.flatnonzero(np.abs(ink.tangents @ way) > np.cos(_TURN))
            if len(rows):
                owners = np.full(table.shape, -1)
                owners[*pixels[rows].T] = rows
                table[:] = owners[*distance_transform_edt(owners < 0, return_distances=False, return_indices=True)]

    def _nearest(self, x: Floats, y: Floats, tangents: Floats) -> Ints:
        """Rows (...) of the ink, for spots at x and y (...) on lines with these tangents (..., 2)."""
        ways = np.rint(np.arctan2(tangents[..., 1], tangents[..., 0]) * (_DIRECTIONS / np.pi)).astype(np.int32)
        return self.table.take((ways % _DIRECTIONS * _PIXELS + _pixels(x)) * _PIXELS + _pixels(y)).astype(int)

    def inked(self, points: Floats, tangents: Floats, tolerance: float) -> tuple[Floats, Ints]:
        """From 1 for a spot that has ink to 0 for one without, and the row of that ink."""
        spot_x, spot_y = points[..., 0].astype(np.float32), points[..., 1].astype(np.float32)
        rows = self._nearest(spot_x, spot_y, tangents)
        x, y, way_x, way_y, lengths = (column.take(rows) for column in self._columns)
        x, y = x - spot_x, y - spot_y
        beyond = np.maximum(np.abs(x * way_x + y * way_y) - lengths, 0)
        misses = ((x * way_y - y * way_x) ** 2 + beyond**2) / np.float32(_INKED_WITHIN * tolerance) ** 2
        return (1 / (1 + misses * misses)).astype(float), rows


def _pixels(points: Floats) -> Ints:
    return np.minimum(np.maximum(points * (1 / _PIXEL) + _PIXELS / 2, 0), _PIXELS - 1).astype(np.int32)
