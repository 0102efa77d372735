"""Lay a mesh over one view: which of its edges lack ink, and which ink lacks an edge.

Square on, edges lie behind each other and many faces are seen edge-on, so lines are compared as segments.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry.graphs import spans
from ..geometry.rasters import Triangles
from ..geometry.segments import foot, point_along, running_along
from ..geometry.vectors import length, unit
from ..ink.samples import stations
from ..model import Flags, Floats, Ints
from ..scene.booleans import Mesh
from ..score.rendering import chance_drawn
from .view import DETAIL, STEP, AxisView

TOLERANCES = {True: 0.003, False: 0.02}  # diameters, beyond which a line misses exact ink, and a hand's
BESIDE = 1e-4  # diameters: an edge shows if nothing is in front of it so far to one side
BEFORE = 2e-3  # diameters, that a face must be in front of a line to hide it

_ASKEW = np.sin(np.radians(24))  # a sine: an edge and ink that meet at a wider angle do not match
_CREASE = np.cos(np.radians(2))  # a cosine: flat faces that turn by less have no line between them
_FACETED = np.cos(np.radians(16))  # a cosine: a round face that turns more between two facets may have a line there


class Surface:
    """A mesh as one view sees it. Depth rises toward the viewer."""

    def __init__(self, mesh: Mesh, view: AxisView) -> None:
        self.seen = mesh.points[:, [*view.across, view.axis]] * (1, 1, view.side)  # (n, 3)
        self._corners = self.seen[mesh.triangles[:, :: view.side]]
        self.fronts = Triangles(self._corners)

    def depths_beside(self, spots: Floats, ways: Floats) -> Floats:
        """(2, s): the depths that show on the two sides of lines through spots (s, 2), along ways (s, 2)."""
        aside = BESIDE * ways[..., ::-1] * (1, -1)
        return self.fronts.nearest(np.vstack([spots + aside, spots - aside])).reshape(2, -1)

    def holds(self, spots: Floats, depths: Floats) -> Flags:
        """(s, d): whether there is material under spots (s, 2), at depths (d,)."""
        entered, left = (
            (each.reliefs(spots)[..., None] > depths).sum(axis=0)
            for each in (self.fronts, Triangles(self._corners[:, ::-1]))
        )
        return entered > left


@dataclass(frozen=True, eq=False)
class Comparison:
    """How wrong each of `k` samples of a mesh's lines and of the view's `n` samples is, from 0 to 1."""

    surface: Surface
    points: Floats  # (k, 3), as the surface has them
    stretches: Floats  # (k, 2): from the start of each to its end
    undrawn: Floats  # (k,)
    unexplained: Floats  # (n,)

    @cached_property
    def undrawn_lengths(self) -> Floats:
        return self.undrawn * length(self.stretches)


def compare(mesh: Mesh, view: AxisView, exact: bool, transparent: bool) -> Comparison:
    """Match a mesh's edges with a view's ink, both ways. If the drawing is `transparent`, hidden edges need ink too."""
    surface = Surface(mesh, view)
    ends, beside = mesh.edges
    facing = np.sign(mesh.normals[:, view.axis].round(6))[beside]
    outline = (facing[:, 0] != facing[:, 1]) & (mesh.bends < 1 - 1e-9)
    crease = ~mesh.smooth & (mesh.bends < _CREASE)
    needed = np.where(
        outline & (mesh.smooth | (facing.prod(axis=1) < 0)),
        1,
        crease * chance_drawn(mesh.bends) * (1 if exact else DETAIL),
    )
    steps = np.diff(surface.seen[ends, :2], axis=1)[:, 0]
    rows = np.flatnonzero((outline | crease | (mesh.bends < _FACETED)) & (length(steps) > BESIDE))
    lines, steps = surface.seen[ends[rows]], steps[rows]
    owners, along, counts = stations(lines[..., :2], STEP)
    points = point_along(lines[owners], along)
    clear = surface.depths_beside(points[:, :2], unit(steps)[owners]) < points[:, 2] + BEFORE
    # An edge that is clear on one side only lies behind another, at the far end of a face that is seen edge-on.
    shown, foremost = clear[0] | clear[1], clear[0] & clear[1]

    ink, dashed, tolerance = view.arrangement.segments, view.arrangement.hidden, TOLERANCES[exact]
    pairs = running_along(lines[..., :2], ink, tolerance, _ASKEW)
    samples, partners, _, misses = _misses(pairs, owners, points[:, :2], ink, tolerance)
    undrawn = _least_per_row(len(points), samples, np.maximum(misses, shown[samples] & dashed[partners]))

    samples, partners, along, misses = _misses(
        pairs[:, ::-1], view.owners, view.samples.points, lines[..., :2], tolerance
    )
    # Where an edge comes into view between two of its samples, either may be right.
    first, last = np.searchsorted(owners, partners), np.searchsorted(owners, partners, side="right") - 1
    place = first + along * (last + 1 - first)
    either = np.any([shown[(place + step).astype(int).clip(first, last)] for step in (-0.5, 0.5)], axis=0)
    unexplained = _least_per_row(
        len(view.owners), samples, np.maximum(misses, ~(either | view.samples.hidden[samples]))
    )
    undrawn *= needed[rows][owners] * (foremost | (transparent & ~shown))
    return Comparison(surface, points, steps[owners] / counts[:, None], undrawn, unexplained)


def _misses(
    pairs: Ints, owners: Ints, spots: Floats, segments: Floats, tolerance: float
) -> tuple[Ints, Ints, Floats, Floats]:
    """Match the samples of lines with the segments that those lines are paired with.

    `pairs` (p, 2) are rows of a line and a segment (m, 2, 2). Each of the spots (k, 2) lies on the line that is its
    owner (k,). Returns, for each match: the spot, the segment, how far along that it is, and its miss from 0 to 1.
    """
    first = np.searchsorted(owners, pairs[:, 0])
    counts = np.searchsorted(owners, pairs[:, 0], side="right") - first
    samples, partners = spans(first, counts), pairs[:, 1].repeat(counts)
    along = foot(spots[samples], segments[partners])[0].clip(0, 1)
    gaps = length(spots[samples] - point_along(segments[partners], along))
    return samples, partners, along, (1.5 * gaps / tolerance - 0.5).clip(0, 1)


def _least_per_row(count: int, rows: Ints, values: Floats) -> Floats:
    """(count,): the least of the values (k,) that go to each row (k,), and at most 1."""
    least = np.ones(count)
    np.minimum.at(least, rows, values)
    return least
