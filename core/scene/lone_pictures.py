"""Draw many parts of one form at once, each by itself, before any Boolean is spent on them."""

from dataclasses import dataclass

import numpy as np

from ..geometry.vectors import cross2, length, unit
from ..ink.samples import evenly_along
from ..model import Flags, Floats, Ints
from .form import Grid

_BEFORE = 0.004  # diameters: how far a face must be in front of a line to hide it


@dataclass(frozen=True, eq=False)
class LonePictures:
    """`s` samples of the lines of each of `b` parts, which have `v` vertices each."""

    ends: Ints  # (b, s, 2): the vertices of the edge that each is on
    along: Floats  # (b, s)
    spots: Floats  # (b, s, 3): x, y and relief
    tangents: Floats  # (b, s, 2)
    spacing: Floats  # (b, 1): the length that each stands for
    shown: Flags  # (b, s)
    areas: Floats  # (b,): of the faces that are turned to the viewer

    def at_samples(self, values: Floats) -> Floats:
        """Interpolate values (b, v, c) at the vertices to the samples (b, s, c)."""
        return _interpolate(values, self.ends, self.along)


def lone_pictures(
    grid: Grid, seen: Floats, count: int, handedness: Floats | int = 1, convex: bool = True, through: bool = False
) -> LonePictures:
    """`count` samples of each part's lines, from vertices (b, v, 3) on paper. `handedness` (b,) is -1 if mirrored.

    Parts that are seen `through` have samples on all their sharp edges, and on no silhouette.
    """
    edges, beside, smooth = grid.edges
    x, y = (seen[..., axis].T[grid.polygons.sides.T] for axis in (0, 1))
    areas = grid.polygons.sum(x[0] * y[1] - x[1] * y[0]) * handedness / 2
    one, other = (areas > 1e-12)[beside.T]
    drawn = ((one != other) | (one & ~smooth[:, None])).T
    steps = seen[:, edges[:, 1], :2] - seen[:, edges[:, 0], :2]
    lengths = length(steps) * (~smooth if through else drawn) + 1e-9
    lines, along = evenly_along(lengths, count)
    ends, shown = edges[lines % len(edges)], drawn.ravel()[lines]
    spots, tangents = _interpolate(seen, ends, along), unit(steps).reshape(-1, 2).take(lines, axis=0)
    if not convex:
        shown &= ~_hidden(spots, seen[:, grid.triangles])
    spacing = lengths.sum(axis=1, keepdims=True) / count
    return LonePictures(ends, along, spots, tangents, spacing, shown, areas.clip(0).sum(axis=0))


def _interpolate(values: Floats, ends: Ints, along: Floats) -> Floats:
    rows, table = ends + values.shape[1] * np.arange(len(values))[:, None, None], values.reshape(-1, values.shape[2])
    first = table.take(rows[..., 0], axis=0)
    return first + along[..., None] * (table.take(rows[..., 1], axis=0) - first)


def _hidden(spots: Floats, corners: Floats) -> Flags:
    """(b, s): the spots (b, s, 3) that are behind one of their own part's triangles (b, t, 3, 3), both on paper."""
    after, before = corners[:, :, [1, 2, 0], :2], corners[:, :, [2, 0, 1], :2]
    sides = np.concatenate([(before - after)[..., ::-1] * [-1, 1], cross2(after, before)[..., None]], axis=-1)
    areas = sides[..., 2].sum(axis=2)
    planes = (corners[:, :, None, :, 2] @ sides) / np.where(np.abs(areas) < 1e-12, 1e-12, areas)[..., None, None]
    rows = np.concatenate([sides * np.sign(areas)[..., None, None], planes], axis=2).astype(np.float32)
    columns = np.concatenate([spots[..., :2], np.ones_like(spots[..., :1])], axis=-1).astype(np.float32).swapaxes(1, 2)
    first, second, third, reliefs = rows.transpose(2, 0, 1, 3) @ columns
    return ((np.minimum(np.minimum(first, second), third) > 0) & (reliefs > spots[:, None, :, 2] + _BEFORE)).any(axis=1)
