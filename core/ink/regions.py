"""The areas that the ink encloses, and the silhouette that they make together."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from ..model import Flags, Floats, Ints
from .trails import Trails

_PIXEL = 0.005  # diameters: a pixel of a silhouette
_WIDEST_GAP = 0.05  # in an outline, that is closed
_BESIDE = 0.016  # how far from a lone line the paper is blank
_MARGIN = 9  # pixels round the ink, in which there is room to roll past it


class Regions:
    """The paper, divided among the areas that the ink encloses. Gaps in the ink are closed."""

    def __init__(self, ink: Trails) -> None:
        self.ink = ink
        self.pixel = max(0.7 * ink.noise, 0.0028)
        self.origin = ink.points.min(axis=0) - 0.05
        blank = np.ones(((np.ptp(ink.points, axis=0) + 0.1) / self.pixel).astype(int) + 1, bool)
        blank[tuple(((ink.points - self.origin) / self.pixel).round().astype(int).T)] = False
        labels, self.count = ndimage.label(
            ndimage.distance_transform_edt(blank) > max(2.2 * ink.noise / self.pixel, 1.2)
        )
        self.labels = labels[tuple(ndimage.distance_transform_edt(labels == 0, return_indices=True)[1])] - 1
        borders = [np.argwhere(np.diff(self.labels, axis=axis)) for axis in (0, 1)]
        here, there = np.vstack(borders), np.vstack([each + step for each, step in zip(borders, np.eye(2, dtype=int))])
        self.sides = np.sort(np.column_stack([self.labels[tuple(each.T)] for each in (here, there)]), axis=1)
        self.nearest = ink.tree.query(self.origin + self.pixel * (here + there) / 2)[1]

    def loops(self, mask: Flags) -> list[Floats]:
        """The borders (k, 2) of some of its pixels, with those on the left."""
        rows, columns = (np.flatnonzero(mask.any(axis=axis)) for axis in (1, 0))
        if not len(rows):
            return []
        cropped = np.pad(mask[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], 1)
        corner = self.origin + self.pixel * np.array([rows[0] - 1, columns[0] - 1])
        return [corner + self.pixel * each for each in _contours(cropped)]

    def largest(self, count: int) -> list[Flags]:
        """The pixels of so many areas, but for the paper round the drawing."""
        areas = np.bincount(self.labels.ravel())
        areas[self.labels[0, 0]] = 0
        return [self.labels == each for each in np.argsort(-areas, kind="stable")[:count] if areas[each]]

    def snapped(self, loop: Floats, near: cKDTree) -> Floats:
        """A border (k, 2), moved onto those points of the ink where they are close."""
        distances, nearest = near.query(loop)
        spots = np.where(distances[:, None] < 3 * self.ink.noise + 2 * self.pixel, near.data[nearest], loop)
        return ndimage.uniform_filter1d(spots, 3, axis=0, mode="wrap")


class Silhouette:
    """What the object covers of the paper, with any holes filled. It is known for spots within 0.64 of the middle."""

    pixel = _PIXEL
    size = 256  # pixels

    def __init__(self, points: Floats) -> None:
        """From dense points (n, 2) of the ink."""
        self.mask = self.raster(points)
        rows, columns = self.pixels(points)
        self._window = np.s_[
            max(rows.min() - _MARGIN, 0) : rows.max() + _MARGIN,
            max(columns.min() - _MARGIN, 0) : columns.max() + _MARGIN,
        ]
        ink = self.mask[self._window]
        distances = ndimage.distance_transform_edt(~ink) * _PIXEL
        labels = ndimage.label(distances > _WIDEST_GAP / 2)[0]
        rolled = ndimage.distance_transform_edt(labels != labels[0, 0]) * _PIXEL > _WIDEST_GAP / 2
        # Where a wider gap lets the outside in, there is still ink all round.
        thick = distances <= _PIXEL
        ways = [
            np.flip(np.maximum.accumulate(np.flip(thick, flips), axis), flips)
            for axis in (0, 1)
            for flips in ((), axis)
        ]
        ink |= rolled | ndimage.binary_erosion(np.all(ways, axis=0))

    @cached_property
    def _depths(self) -> Floats:
        """(size, size): the signed distance from its border."""
        depths = -ndimage.distance_transform_edt(~self.mask)
        depths[self._window] += ndimage.distance_transform_edt(self.mask[self._window])
        return depths * _PIXEL

    def pixels(self, spots: Floats) -> tuple[Ints, Ints]:
        """The two indices (...) of spots (..., 2)."""
        x, y = ((spots[..., axis] / _PIXEL + self.size / 2).clip(0, self.size - 1).astype(int) for axis in (0, 1))
        return x, y

    def spots(self, pixels: Ints) -> Floats:
        """The middles (..., 2) of pixels (..., 2)."""
        return (pixels + 0.5 - self.size / 2) * _PIXEL

    def raster(self, points: Floats) -> Flags:
        """The pixels that hold any of the points (n, 2)."""
        marked = np.zeros((self.size, self.size), bool)
        marked[self.pixels(points)] = True
        return marked

    def are_lone(self, spots: Floats, tangents: Floats) -> Flags:
        """(...): which spots (..., 2) of lines with these directions have blank paper on both sides."""
        aside = _BESIDE * tangents[..., ::-1] * [1, -1]
        return np.maximum(self.depths(spots + aside), self.depths(spots - aside)) < -_BESIDE / 2

    def depths(self, spots: Floats) -> Floats:
        """(...): how far spots (..., 2) are within it; negative outside."""
        return self._depths[self.pixels(spots)]


def _contours(mask: Flags) -> Iterator[Floats]:
    """The closed borders (k, 2) of a mask, along the pixels' corners, with the mask on the left."""
    onward: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for neighbour, start, end in (
        ((0, -1), (0, 0), (1, 0)),
        ((1, 0), (1, 0), (1, 1)),
        ((0, 1), (1, 1), (0, 1)),
        ((-1, 0), (0, 1), (0, 0)),
    ):
        for x, y in np.argwhere(mask & ~np.roll(mask, np.negative(neighbour), (0, 1))).tolist():
            onward.setdefault((x + start[0], y + start[1]), []).append((x + end[0], y + end[1]))
    for first in list(onward):
        walk = [first]
        while onward[walk[-1]]:
            walk.append(onward[walk[-1]].pop())
        if len(walk) > 4:
            yield np.array(walk[1:]) - 0.5
