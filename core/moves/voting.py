"""Find the rings that the ink shows about one axis, by a Hough transform over their heights and sizes.

A sample that runs along a side of the section lies on one ring at each height, so it votes along a line.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from ..camera.camera_pose import CameraPose
from ..geometry.graphs import spans
from ..geometry.vectors import cross2, dot, length, unit
from ..ink.regions import Silhouette
from ..ink.samples import Samples
from ..model import Floats, Ints
from ..scene.form import Form, rings_about
from ..scene.part import Part

_SIDES = 24  # to a circle
_REACH = 0.66  # diameters: the heights that are voted for, each way from the paper
_ASKEW = 0.13  # a sine, by which a sample may cross a side
_ALONG_AXIS = 0.4  # a sine to the axis, within which a sample's vote counts less
_BLUR = 0.8  # bins: the sigma of the Gaussian that smooths the votes
_SMALLEST = 0.03  # diameters: a smaller ring gets no votes
_TELLING = 0.25  # the share of a ring, beyond one side of it, that proves it
_MOSTLY_TAKEN = 0.65  # the share of a ring's ink that better rings must have taken to rule it out
_OUTSIDE = 0.002  # diameters: how far a ring may reach beyond the silhouette


@dataclass(frozen=True, eq=False)
class Spindle:
    """The rings of one form about one axis. Each is a knot of a profile: a height on the axis, and a size."""

    form: Form
    centre: Floats  # (3,): a point of the axis
    ratio: Floats  # (2,): how fast a ring grows on the two axes across
    excess: Floats  # (2,): what it measures on them at no size

    @classmethod
    def through(cls, form: Form, centre: Floats) -> "Spindle":
        return cls(form, centre, np.ones(2), np.zeros(2))

    @classmethod
    def of(cls, part: Part) -> "Spindle":
        """The spindle of a part. A rectangle grows by the same margin all round, and other sections in proportion."""
        form, sizes = part.form, part.sizes[:, part.form.across]
        widest = sizes[sizes.sum(axis=1).argmax()]
        if form.section.kind == "rectangle" and sizes.max(axis=1).min() > 0:
            return cls(form, part.centres[0], np.ones(2), widest - widest.min())
        return cls(form, part.centres[0], widest / widest.max(), np.zeros(2))

    def rings(self, knots: Floats) -> Floats:
        """The rings (..., 2, 3) at knots (..., 2)."""
        centres, sizes = np.zeros((2, *knots.shape[:-1], 3))
        centres[:] = self.centre
        centres[..., self.form.axis] = knots[..., 0]
        sizes[..., self.form.across] = self.excess + knots[..., 1:] * self.ratio
        return rings_about(centres, sizes)

    def knots(self, rings: Floats) -> Floats:
        """The inverse of `rings`."""
        sizes = (rings[..., 1, :] - rings[..., 0, :])[..., self.form.across]
        return np.stack([rings[..., 0, self.form.axis], (sizes - self.excess).sum(axis=-1) / self.ratio.sum()], -1)

    @cached_property
    def outline(self) -> Floats:
        return self.form.section.outline(_SIDES)

    def borders(self, knots: Floats) -> Floats:
        """(..., n, 3): the corners of the rings at knots (..., 2), and the middles of long sides."""
        outline = self.outline
        if len(outline) < _SIDES / 2:
            outline = np.vstack([outline, (outline + np.roll(outline, 1, axis=0)) / 2])
        rings = self.rings(knots)[..., None, :, :]
        shares = outline @ np.eye(3)[self.form.across] + 0.5
        return rings[..., 0, :] + shares * (rings[..., 1, :] - rings[..., 0, :])

    def widest(self, heights: Floats, camera_pose: CameraPose, silhouette: Silhouette) -> Floats:
        """(h,): the largest size at each height whose ring lies within the silhouette."""
        sizes = np.zeros(len(heights))
        for step in 0.64 / 2 ** np.arange(9):
            spots = camera_pose.project(self.borders(np.column_stack([heights, sizes + step])))
            sizes += step * (silhouette.depths(spots).min(axis=1) > -_OUTSIDE)
        return sizes


class Votes:
    """The Hough accumulator. `shares` (bins, bins) is how much of the ring at each height and size is drawn."""

    def __init__(self, spindle: Spindle, camera_pose: CameraPose, ink: Samples, bins: int) -> None:
        self.ink, self.step = ink, 2 * _REACH / bins
        axis, across = spindle.form.axis, spindle.form.across
        heading = camera_pose.headings(np.zeros(2))[axis]
        middle = spindle.centre[axis] - camera_pose.project(spindle.centre)[:2] @ heading / max(heading @ heading, 0.1)
        self.lowest = middle - _REACH
        grow, base = spindle.outline * spindle.ratio, spindle.outline * spindle.excess
        sides = np.roll(grow, -1, axis=0) - grow
        ways = unit(sides)

        # Each sample's line of sight crosses the plane of each height at start + bin * drift.
        sights = camera_pose.sight - camera_pose.camera.convergence * camera_pose.lift(ink.points)
        slopes = sights / np.where(np.abs(sights[:, [axis]]) < 1e-3, 1e-3, sights[:, [axis]])
        points, tangents = camera_pose.lift(ink.points), camera_pose.lift(ink.tangents)
        starts = (points + (self.lowest - points[:, [axis]]) * slopes - spindle.centre)[:, across]
        lifted = (tangents - tangents[:, [axis]] * slopes)[:, across]
        headings = camera_pose.headings(ink.points)
        on_paper = unit(ways @ headings[:, across])
        along = np.abs(cross2(on_paper, ink.tangents[:, None])) < _ASKEW
        along |= np.abs(cross2(ways, unit(lifted)[:, None])) < np.pi / _SIDES
        rows, side = np.nonzero(along & (cross2(grow, ways) > 0.02))
        starts, drifts, way = starts[rows], slopes[rows][:, across] * self.step, ways[side]

        # The side passes through the sample where rise * height + offset = size, both in bins.
        unit_size = cross2(grow[side], way) * 2 * self.step
        rises, offsets = cross2(drifts, way) / unit_size, cross2(starts - base[side], way) / unit_size
        # Height and size are then linear in a step along that line, each (2, m): its value at 0, and its slope.
        steep, zeros, ones = np.abs(rises) > 1, np.zeros(len(side)), np.ones(len(side))
        heights = np.where(steep, np.array([-offsets, ones]) / np.where(steep, rises, 1), [zeros, ones])
        sizes, one = rises * heights + [offsets, zeros], np.array([[1.0], [0]])
        places = dot(starts, way) * one + dot(drifts, way) * heights
        low, high = (
            dot(base[corner], way) * one + dot(grow[corner], way) * 2 * self.step * sizes
            for corner in (side, (side + 1) % len(grow))
        )
        last = (bins - 0.5) * one
        lines, steps = _where_positive(
            [heights + one / 2, last - heights, sizes, last - sizes, places - low, high - places], bins
        )
        height, size = (np.rint(each[0][lines] + each[1][lines] * steps).astype(int) for each in (heights, sizes))
        self.voters, self.cells = rows[lines], height * bins + size  # (v,) each: for every vote, its sample and its bin
        # A line along the axis is likelier a wall's edge, and a foreshortened side proves less than its length.
        crossing = np.abs(cross2(unit(headings[:, axis]), ink.tangents)) / _ALONG_AXIS
        weights = ink.lengths * np.sqrt(length(lifted)) * np.minimum(crossing, 1)
        votes = np.bincount(self.cells, weights[self.voters], bins * bins).reshape(bins, bins).astype(float)
        ring_sizes = 2 * self.step * np.arange(bins)
        counts = np.sqrt(length(ways @ camera_pose.headings(np.zeros(2))[across]))
        lengths = length(sides) * counts
        borders = lengths.sum() * ring_sizes.clip(2 * _SMALLEST) + 2 * spindle.excess.sum() * counts.mean()
        self.shares = ndimage.gaussian_filter(votes, _BLUR) * 2 / borders * (ring_sizes > _SMALLEST)
        self.one_side = max(lengths.max() / lengths.sum(), 0.18)

    @property
    def ink_on_rings(self) -> float:
        """The length of the ink that lies on rings, of which the more complete count more."""
        proofs = ((self.shares - self.one_side) / _TELLING).clip(0, 1.5)
        firsts = np.flatnonzero(np.diff(self.voters, prepend=-1))
        return float(np.maximum.reduceat(proofs.take(self.cells), firsts) @ self.ink.lengths[self.voters[firsts]])

    def peaks(self, count: int) -> Floats:
        """(p, 2): the knots of the best rings. Each takes its ink away from the later ones."""
        values = (self.shares - 0.7 * self.one_side) * np.sqrt(np.arange(len(self.shares)))
        cells = np.flatnonzero((values == ndimage.maximum_filter(values, 3)) & (values > 0))
        cells = cells[np.argsort(-values.ravel()[cells].round(9), kind="stable")[: 6 * count]]
        taken = np.zeros(len(self.ink.lengths), bool)
        found: list[tuple[float, float]] = []
        heights, sizes = np.divmod(self.cells, len(values))
        for height, size in zip(*np.divmod(cells, len(values))):
            own = np.unique(self.voters[(np.abs(heights - height) < 2) & (np.abs(sizes - size) < 2)])
            if len(own) and taken[own].mean() < _MOSTLY_TAKEN and len(found) < count:
                taken[own] = True
                found.append((self.lowest + self.step * height, 2 * self.step * size))
        return np.reshape(found, (-1, 2))


def _where_positive(functions: list[Floats], count: int) -> tuple[Ints, Ints]:
    """Every column and whole step below `count` at which all of some linear functions are positive, as two rows (v,).

    Each function is (2, m): its values at step 0, and its slopes.
    """
    values, slopes = np.array(functions).swapaxes(0, 1)
    roots = -values / np.where(slopes == 0, 1e-12, slopes)
    first = np.floor(np.where(slopes >= 0, roots, -1).max(axis=0).clip(-1, count)).astype(int) + 1
    stop = np.ceil(np.where(slopes < 0, roots, count).min(axis=0).clip(0, count)).astype(int)
    counts = np.maximum(stop - first, 0)
    return np.arange(len(counts)).repeat(counts), spans(first, counts)
