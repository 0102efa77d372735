"""Fit one form on one face to the ink by ICP, from many starts at once.

A row of values is the middle of its foot (x, y), its two widths, and its height, which is negative for a cut.
"""

from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np

from ..geometry.polygons import contains
from ..geometry.segments import point_along
from ..geometry.vectors import cross2, length, unit
from ..ink.samples import Samples
from ..model import Flags, Floats
from ..score.registration import WRONG_BEYOND, gauss_newton_step, match
from ..tolerances import NUDGE
from .forms import Form
from .frames import Frame
from .host import Host

Kind = Literal["add", "cut", "outline"]
MIDDLE, WIDTHS, HEIGHT = slice(0, 2), slice(2, 4), 4

_HEIGHTS = np.geomspace(0.06, 1.3, 11)
_SMALLEST, _SPREAD = 0.015, 0.3
_OUT_OF_SIGHT = 9.0
_NEARLY_FLUSH = 0.06
_PER_MISFIT, _PER_OFF_FACE, _PER_UPRIGHT, _PER_DEPTH = 0.3, 0.6, 0.02, 0.04
_FOOT = np.array(list(product((-0.3, 0, 0.3), repeat=2)))


@dataclass(frozen=True, eq=False)
class Target:
    host: Host
    ink: Samples
    weights: Floats  # (n,): the length that each sample counts for
    tolerance: float


@dataclass(frozen=True, eq=False)
class Hypothesis:
    form: Form
    frame: Frame
    kind: Kind
    target: Target

    def sizes(self, values: Floats) -> Floats:
        """(..., 3)."""
        return values[..., [2, 2 if self.form.round else 3, HEIGHT]]

    def placed(self, values: Floats, points: Floats) -> Floats:
        """Where points (v, 3) of the unit cube go in the frame, (..., v, 3). On a slope the top stays level."""
        sizes = self.sizes(values)[..., None, :]
        flat = values[..., None, MIDDLE] + (points[:, :2] - 0.5) * sizes[..., :2]
        foot, top = flat @ self.frame.slope, values[..., None, MIDDLE] @ self.frame.slope + sizes[..., 2]
        return np.concatenate([flat, (foot + points[:, 2] * (top - foot))[..., None]], axis=-1)

    def starts(self) -> Floats:
        """(b, 5). At each height the ink's bounds are the foot's, or on some side the top's."""
        spots, camera, rows = self.target.ink.points, self.target.host.camera, []
        edges = np.array([self.frame.border.min(axis=(0, 1)), self.frame.border.max(axis=(0, 1))])
        foot = np.quantile(self.frame.meet(spots, camera), [0.01, 0.99], axis=0)
        for height in {"add": _HEIGHTS, "cut": -_HEIGHTS, "outline": np.zeros(1)}[self.kind]:
            top = np.quantile(self.frame.meet(spots, camera, height), [0.01, 0.99], axis=0)
            both = np.array([np.maximum(foot[0], top[0]), np.minimum(foot[1], top[1])])
            for bounds in (np.where(each, both, foot) for each in product((False, True), repeat=2)):
                # A cut that reaches an edge of the face opens the next one too.
                flush = (self.kind == "cut") & ((bounds - edges) * [[1], [-1]] < _NEARLY_FLUSH)
                low, high = np.where(flush, edges, bounds)
                widths = np.full(2, (high - low).mean()) if self.form.round else high - low
                rows += [np.r_[(low + high) / 2, widths, height]] * bool((high - low).min() > _SMALLEST)
        return np.unique(np.reshape(rows, (-1, 5)), axis=0)

    def _seen(self, values: Floats) -> Floats:
        return self.target.host.camera.project(self.frame.leave(self.placed(values, self.form.draft.points)))

    def picture(self, values: Floats) -> tuple[Samples, Flags]:
        """The samples (b, k) of its lines, and which show."""
        draft, seen = self.form.draft, self._seen(values)
        spots, steps = point_along(seen[:, draft.ends], draft.along), np.diff(seen[:, draft.ends, :2], axis=2)[:, :, 0]
        heights, slack = spots[..., 2] - self.target.host.reliefs(spots), 3 * self.target.tolerance
        if self.kind == "add":
            corners = seen[:, draft.polygons.vertices, :2]
            areas = np.add.reduceat(
                cross2(corners, corners[:, draft.polygons.following]), draft.polygons.starts, axis=1
            )
            fronts = (areas > 1e-9)[:, draft.beside].sum(axis=2)
            shown = ((fronts == 1) | ((fronts == 2) & ~draft.smooth)) & (heights > -slack)
        else:
            mouth = np.broadcast_to((draft.beside == 0).any(axis=1), heights.shape)
            shown = mouth & (heights > -slack)
            if self.kind == "cut":
                shown = shown | (~draft.smooth & (heights < slack) & self._opens(values, spots, heights))
        paper = np.where(shown[..., None], spots[..., :2], _OUT_OF_SIGHT)
        return Samples(paper, unit(steps), length(steps) * draft.shares * shown, np.zeros_like(shown)), shown

    def _opens(self, values: Floats, spots: Floats, heights: Floats) -> Flags:
        """Whether the cut takes away the host's surface before each of its spots (b, k, 3)."""
        surface = self.target.host.camera.lift(spots[..., :2].reshape(-1, 2), (spots[..., 2] - heights).ravel())
        sizes, walls = self.sizes(values)[:, None], self.form.draft.walls
        local = self.frame.enter(surface).reshape(spots.shape)
        local[..., :2] -= values[:, None, MIDDLE] - sizes[..., :2] / 2
        distances = ((local / sizes) @ walls[:, :3].T + walls[:, 3]) / length(walls[:, :3] / sizes[:, :, None])
        return distances.max(axis=2) < self.target.tolerance

    def costs(self, values: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """(b,) each: the cost, and the length of line that is wrong."""
        picture, ink = self.picture(values)[0], self.target
        matches, size = match(picture, ink.ink, tolerance), picture.lengths.shape[1]
        needed = picture.lengths * ~ink.host.on_edges(picture.points, picture.tangents, 1.5 * ink.tolerance)
        lengths = np.hstack([needed, np.tile(ink.weights, (len(values), 1))])
        right = (1 - matches.wrong) * lengths
        # Two of its lines may lie on one stroke.
        doubled = (right[:, :size].sum(axis=1) - 1.08 * right[:, size:].sum(axis=1)).clip(0)
        wrong = (matches.wrong * lengths).sum(axis=1) + doubled
        misfit = (matches.misses / (matches.misses + WRONG_BEYOND**2) * lengths).sum(axis=1)
        feet = values[:, None, MIDDLE] + _FOOT * self.sizes(values)[:, None, :2]
        off_face = 1 - contains(self.frame.border, feet.reshape(-1, 2)).reshape(len(values), -1).mean(axis=1)
        price = self.form.price + _PER_UPRIGHT * self.frame.slope.any() + _PER_DEPTH * (self.kind != "outline")
        return wrong + _PER_MISFIT * misfit + _PER_OFF_FACE * off_face + price, wrong

    def refined(self, values: Floats, widenings: tuple[float, ...]) -> Floats:
        """After a step at each of these multiples of the tolerance."""
        draft, ink = self.form.draft, self.target
        for tolerance in ink.tolerance * np.array(widenings):
            picture = self.picture(values)[0]
            moved = (self._seen(values[:, None] + NUDGE * np.eye(5)) - self._seen(values)[:, None])[..., :2] / NUDGE
            rates = point_along(moved[:, :, draft.ends], draft.along).swapaxes(2, 3)
            needed = picture.lengths * ~ink.host.on_edges(picture.points, picture.tangents, 1.5 * ink.tolerance)
            weights, spreads = np.hstack([needed, np.tile(ink.weights, (len(values), 1))]), 0 * values + _SPREAD
            step = gauss_newton_step(match(picture, ink.ink, tolerance), weights, rates, 0 * values, spreads, tolerance)
            sign = np.sign(values[:, HEIGHT])
            values = values + step
            values[:, WIDTHS] = self.sizes(values)[:, :2].clip(_SMALLEST)
            values[:, HEIGHT] = sign * (sign * values[:, HEIGHT]).clip(_SMALLEST)
        return values
