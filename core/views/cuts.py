"""Suggest cuts. A cut is a profile of one view, between two levels that the other views show.

Its lines all lie on the view's edges or on levels, so tables rate every cut at once. `l` counts the levels along the
view's axis, and `m`, `n` and `p` its edges, vertices and profiles.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..effort import work
from ..geometry.vectors import dot, length, unit
from ..model import Flags, Floats, Ints
from ..outlines.sweeps import extruded
from ..scene.form import GENTLE, UP
from .comparison import BEFORE, BESIDE, TOLERANCES, Comparison
from .profiles import Profiles, profiles_of
from .solid import PER_VOLUME, Cut, PricedPart, Solid
from .view import STEP, AxisView, Views, transposed_if

CLEAR = 0.02  # diameters, by which a cut that goes right through sticks out
PER_CUT = {True: 0.02, False: 0.12}  # the price of a cut, in an exact drawing and by hand

_PER_FLOOR = 1.0  # times `PER_CUT`, for each end of a cut that lies within the object's bounds
_PER_FACET_CORNER = 0.15  # a price by hand, for each junction of a profile at which a slanted line ends
_SLANT = np.sin(np.radians(3))  # a sine: a line that is farther from level and from upright is slanted
_RECESS = 0.025  # diameters: the depth of a cut from the side whose floor no view shows
_POCKET = 0.05  # diameters: the depth of a cut from above whose floor no view shows
_PER_PROFILE = 2  # cuts that are suggested for each profile
_IN_ALL = 80  # an exact view with few profiles suggests more cuts for each, up to so many in all
_SLACK = {True: 0.5, False: 0.0}  # a cost, by which the tables underrate a cut that leaves faces flush
_MOST_LEVELS = 60  # along one axis, since the tables grow with their square
_GRID = (np.indices((24, 24)).reshape(2, -1).T + 0.49) / 24  # (576, 2): spots of the unit square, to measure volumes


@dataclass(frozen=True, eq=False)
class Cutter:
    """Suggests the cuts along the axis of one view."""

    views: Views
    view: AxisView

    @cached_property
    def profiles(self) -> Profiles:
        return profiles_of(self.view.arrangement)

    @cached_property
    def levels(self) -> Floats:
        """(l,), ascending: where cuts may end. Without hidden lines, a shallow floor is added at each end."""
        levels = self.views.levels[self.view.axis]
        if not self.views.transparent:
            shallow = min(_POCKET if self.view.axis == UP else _RECESS, np.ptp(levels) / 5)
            levels = np.union1d(levels, levels[[0, -1]] + (shallow, -shallow))
        return levels[np.linspace(0, len(levels) - 1, min(len(levels), _MOST_LEVELS)).round().astype(int)]

    @cached_property
    def _borders(self) -> Floats:
        """(p, m): 1 for the edges round each profile."""
        return self.profiles.borders.astype(np.float32)

    @cached_property
    def _corners(self) -> Floats:
        """(p, n): 1 where a profile turns sharply. The extremes of its curves show as lines too."""
        arrangement = self.view.arrangement
        ways = unit(np.diff(arrangement.segments, axis=1)[:, 0])
        pulls = np.zeros((len(ways), len(arrangement.points), 2), np.float32)
        pulls[np.arange(len(ways))[:, None], arrangement.edges] = np.stack([ways, -ways], axis=1)
        summed = np.tensordot(self._borders, pulls, 1)
        signs = np.abs(np.tensordot(self._borders, np.sign(pulls.round(6)), 1))
        return ((dot(summed, summed) > 2 - 2 * GENTLE) | (signs.max(axis=2) > 1)).astype(np.float32)

    def pieces(self, profile: int, low: int, high: int) -> tuple[PricedPart, ...]:
        """The cut between two levels, with a piece for each area of the profile."""
        margins = (-CLEAR if low == 0 else 0.0, CLEAR if high == len(self.levels) - 1 else 0.0)
        ends = self.levels[[low, high]] + margins
        areas, price = self.profiles.areas(profile), float(self._prices[low, high] + self._facet_prices[profile])
        parts = [extruded(each, self.view.axis, ends, cut=True) for each in areas if each.area() > BESIDE**2 * 100]
        # What no view shows of a symmetric object's back is like its front.
        if self._is_symmetric and ends.prod() > 0:
            parts = [replace(each, mirrors=((self.view.axis, 0.0),)) for each in parts]
        return tuple(PricedPart(each, price, (self.view.axis, profile, low, high)) for each in parts)

    @cached_property
    def _is_symmetric(self) -> bool:
        """True if the drawing hides the back, and the outlines across this view's axis are symmetric."""
        if self.views.transparent or self.views.exact or self.view.axis == UP:
            return False
        others = [each for each in self.views.each if each is not self.view]
        outlines = [transposed_if(each.outline, each.across[0] != self.view.axis) for each in others]
        return all((each - each.mirror((1, 0))).area() < 0.02 * each.area() for each in outlines)

    @cached_property
    def _prices(self) -> Floats:
        """(l, l): the price of a cut from each low level to each high one. Infinite unless low is below high."""
        low, high = np.indices((len(self.levels),) * 2)
        floors = (low > 0).astype(float) + (high < len(self.levels) - 1)
        return np.where(low < high, PER_CUT[self.views.exact] * (1 + _PER_FLOOR * floors), np.inf)

    @cached_property
    def _facet_prices(self) -> Floats:
        """(p,): a price for each profile by hand from whose corners slanted lines run on, as a facet's do."""
        arrangement = self.view.arrangement
        if self.views.exact:
            return np.zeros(len(self._borders))
        slanted = np.abs(unit(np.diff(arrangement.segments, axis=1)[:, 0])).min(axis=1) > _SLANT
        slanted &= arrangement.beside.min(axis=1) >= 0
        ends = np.eye(len(arrangement.points), dtype=np.float32)[arrangement.edges].sum(axis=1)
        junctions = ends.sum(axis=0) > 2
        return _PER_FACET_CORNER * ((self._borders @ ends > 0) @ (junctions & (slanted @ ends > 0)).astype(float))

    def suggestions(self, solid: Solid, count: int, through: bool) -> Iterator[tuple[float, Cut]]:
        """The most promising cuts, as pairs of the estimated change in cost and the cut.

        With `through`, only those that go right through.
        """
        prices = np.where(through & (self._prices > PER_CUT[self.views.exact]), np.inf, self._prices)
        gains = self._gains(solid) - prices - self._facet_prices[:, None, None]
        # Cut right through, a profile on the outline would leave that without a body.
        gains[self._borders @ (self.view.arrangement.beside < 0).any(axis=1) > 0, 0, -1] = -np.inf
        gains = gains.reshape(len(self._borders), -1)
        work(10 + gains.size / 20_000)
        per_profile = max(_PER_PROFILE, _IN_ALL // len(gains)) if self.views.exact else _PER_PROFILE
        best = np.argsort(-gains.round(6), axis=1, kind="stable")[:, :per_profile]
        values = np.take_along_axis(gains, best, axis=1).ravel()
        for row in np.argsort(-values.round(6), kind="stable")[:count]:
            if values[row] > -_SLACK[self.views.exact]:
                low, high = divmod(int(best.flat[row]), len(self.levels))
                yield -round(float(values[row]), 6), (self.view.axis, int(row) // best.shape[1], low, high)

    def _gains(self, solid: Solid) -> Floats:
        """(p, l, l): the estimated gain of each cut before its price, by profile, low level and high level."""
        view, arrangement, levels = self.view, self.view.arrangement, self.levels
        own = solid.comparisons[self.views.each.index(view)]
        middles = (levels[1:] + levels[:-1]) / 2
        ways = unit(np.diff(arrangement.segments, axis=1)[:, 0])
        beside = arrangement.segments.mean(axis=1) + 5 * BESIDE * np.multiply.outer([1, -1], ways[:, ::-1] * (1, -1))
        material = own.surface.holds(beside.reshape(-1, 2), view.side * middles).reshape(2, len(ways), -1)
        walled = material[0] & material[1]  # (m, l - 1): where a cut would leave a wall
        cornered = np.zeros((len(arrangement.points), len(middles)), bool)
        np.logical_or.at(cornered, arrangement.edges, walled[:, None])
        rulings, rims = np.zeros(cornered.shape), np.zeros((len(ways), len(levels)))
        for other, comparison in zip(self.views.each, solid.comparisons):
            if other is not view:
                along, across = self._gains_in_view(other, comparison)
                rulings, rims = rulings + along, rims + across

        running = np.pad(self._corners @ (rulings * cornered) + self._undrawn_within(solid), ((0, 0), (1, 0))).cumsum(
            axis=1
        )
        starts, stops = (self._borders @ (rims * np.pad(walled, ((0, 0), pad))) for pad in ((0, 1), (1, 0)))
        walls = np.tensordot(self._borders, self._wall_gains(own, walled, material), 1)
        if not self.views.transparent:
            running -= PER_VOLUME * np.pad(self._volumes(own), ((0, 0), (1, 0))).cumsum(axis=1)
        return walls + (starts - running)[:, :, None] + (stops + running)[:, None]

    def _volumes(self, own: Comparison) -> Floats:
        """(p, l - 1): the volume of the material in each profile, between two levels."""
        low, high = self.view.arrangement.points.min(axis=0), self.view.arrangement.points.max(axis=0)
        spots = low + (high - low) * _GRID
        material = own.surface.holds(spots, self.view.side * (self.levels[1:] + self.levels[:-1]) / 2)
        shares = self.profiles.cells_at(spots).T @ material.astype(float) / len(spots)
        return self.profiles.cells @ shares * (high - low).prod() * np.diff(self.levels)

    def _wall_gains(self, own: Comparison, walled: Flags, material: Flags) -> Floats:
        """(m, l, l): what a wall on each edge gains in this view. `material` (2, m, l - 1) is on its two sides."""
        view, dashed = self.view, self.view.arrangement.hidden
        wanted = np.bincount(view.owners, own.unexplained * view.samples.lengths * view.emphasis)
        ahead = material[..., :: -view.side].cumsum(axis=2)[..., :: -view.side] - material
        exposed = walled & (ahead == 0).any(axis=0)

        def reached(rows: Flags) -> Flags:
            """(m, l, l): whether any of an edge's flags (m, l - 1) is set between two levels."""
            counts = np.pad(rows.cumsum(axis=1), ((0, 0), (1, 0)))
            return counts[:, None] > counts[..., None]

        sizes = length(np.diff(view.arrangement.segments, axis=1)[:, 0])
        if_shown = np.where(dashed, -sizes, wanted)[:, None, None]
        # A later cut may lay a hidden wall open.
        if_hidden = np.where(dashed, wanted, wanted / 2 if self.views.transparent else 0.0)[:, None, None]
        return np.where(reached(exposed), if_shown, reached(walled) * if_hidden).astype(np.float32)

    def _gains_in_view(self, other: AxisView, comparison: Comparison) -> tuple[Floats, Floats]:
        """The gain in another view from a ruling at each vertex (n, l - 1), and from each edge's copy (m, l)."""
        view, arrangement, levels = self.view, self.view.arrangement, self.levels
        shared = 3 - view.axis - other.axis
        places, depths = (arrangement.points[:, view.across.index(axis)] for axis in (shared, other.axis))
        depths = depths * other.side
        order = slice(None, None, 1 if other.across[0] == shared else -1)

        def table(first: Floats, second: Floats, way: tuple[int, int]) -> tuple[Floats, Floats, Floats]:
            spots = np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1)[..., order]
            return _line_gains(self.views, other, comparison, spots, np.array(way, float)[order])

        shown, hidden, front = table(places, (levels[1:] + levels[:-1]) / 2, (0, 1))
        along = np.where(depths[:, None] > front - BEFORE, shown, hidden) * np.diff(levels)

        stops = self.views.levels[shared]
        shown, hidden, front = table((stops[1:] + stops[:-1]) / 2, levels, (1, 0))
        low, high = np.sort(places[arrangement.edges], axis=1).T[..., None]
        overlaps = (np.minimum(high, stops[1:]) - np.maximum(low, stops[:-1])).clip(0)
        worth = np.where(depths[arrangement.edges].mean(axis=1)[:, None, None] > front - BEFORE, shown, hidden)
        # The near side of a profile and its far side explain the same ink.
        return along, np.einsum("mj,mjl->ml", overlaps, np.minimum(worth, 0.6 * worth))

    def _undrawn_within(self, solid: Solid) -> Floats:
        """(p, l - 1): the length of the solid's undrawn lines that lie in each profile, between two levels."""
        points, lengths = [], []
        for view, each in zip(self.views.each, solid.comparisons):
            wrong = each.undrawn > 0.5
            points.append((each.points[wrong] * (1, 1, view.side))[:, np.argsort([*view.across, view.axis])])
            lengths.append(each.undrawn_lengths[wrong])
        spots, weights = np.vstack(points), np.concatenate(lengths)
        mended = np.zeros((self.profiles.cells.shape[1], len(self.levels) - 1))
        for nudge in 3 * BESIDE * np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]):
            slabs = np.searchsorted(self.levels, (spots + nudge)[:, self.view.axis])
            within = slabs[:, None] == np.arange(1, len(self.levels))
            mended += self.profiles.cells_at((spots + nudge)[:, self.view.across]).T @ (within * weights[:, None] / 2)
        return self.profiles.cells @ mended


def _line_gains(
    views: Views, view: AxisView, comparison: Comparison, spots: Floats, way: Floats
) -> tuple[Floats, Floats, Floats]:
    """What lines that run one way (2,) through spots (a, b, 2) of a view would gain.

    Returns three arrays (a, b): the gain per length of a line that shows, that of a hidden one, and the depth at which
    a line would show.
    """
    samples, flat = view.samples, spots.reshape(-1, 2)
    rows: Ints = np.flatnonzero(np.abs(samples.tangents @ way) > 0.99)
    # Samples are farther apart along a line than the tolerance is across it.
    scale = np.where(way, STEP / 1.8, TOLERANCES[views.exact] / 2)
    nearest = cKDTree(samples.points[rows] / scale).query(flat / scale, distance_upper_bound=1.1)[1]
    wanted = np.r_[(comparison.unexplained * view.emphasis)[rows], -1][nearest]
    dashed = np.r_[samples.hidden[rows], True][nearest]
    hidden = np.where(dashed, wanted, wanted / 2) if views.transparent else np.zeros_like(wanted)
    front = comparison.surface.depths_beside(flat, way).min(axis=0)
    shown = np.where(dashed, -1, wanted)
    return shown.reshape(spots.shape[:2]), hidden.reshape(spots.shape[:2]), front.reshape(spots.shape[:2])
