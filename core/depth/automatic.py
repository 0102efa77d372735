"""The default depth solver: the linear solution where axes settle it, else a search among regularities."""

from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

import numpy as np

from ..geometry.least_squares import levenberg_marquardt
from ..model import Figure, Floats, Progress, View
from ..settings import Settings
from . import hunches, measures
from .first_guesses import balloon
from .linear import figure_rows, gauge_rows, solve_robustly
from .regularities import skewed_symmetry
from .terms import Terms, linearise

# A way of bending the relief is free if a unit of it strains the linear conditions by less than this many errors.
_FREE_STRAIN = 3.0
_STIFFEST_STRAIN = 300.0  # errors, from which a way of bending is fixed by the linear conditions and not searched
_RESTARTS = 12  # inflated first guesses
_SEARCHED_VERTICES = 250  # the most that are searched; a larger figure gets the linear solution


def lift_automatically(figure: Figure, view: View, settings: Settings, progress: Progress) -> Iterator[Floats]:
    """Reliefs (n,) for the figure's points, the most promising first."""
    noise = figure.drawing.noise
    rows, wanted, firmness = figure_rows(figure, view)
    relief, weights = solve_robustly(rows, wanted, firmness, noise)
    if len(figure.drawing.points) > _SEARCHED_VERTICES:
        yield relief
        return
    if not len(view.axes) and not figure.drawing.exact:
        weights = np.where(firmness < 1, 0.3 * firmness, firmness)
    search = _Search(figure, view, rows * weights[:, None] / noise, wanted * weights / noise)
    if len(view.axes):
        yield search.polish(relief) if search.freedoms > 1 else relief
        return
    if figure.drawing.exact and search.freedoms < 4:
        # Edges that are parallel only on paper, or faces that no polyhedron has, would keep the drawing flat.
        search = _Search(figure, view, rows[firmness == 1] / noise, wanted[firmness == 1])
    yield from search.explore(np.random.default_rng(settings.seed), progress)


class _Search:
    """Minimises broken regularities over the reliefs that keep the linear conditions."""

    def __init__(self, figure: Figure, view: View, rows: Floats, wanted: Floats) -> None:
        self.figure, self.camera, self.points = figure, view.camera, figure.drawing.points
        count = len(self.points)
        gauge = gauge_rows(rows) / figure.drawing.noise if view.camera.convergence else rows[:0]
        rows, wanted = np.vstack([rows, gauge, np.zeros((count, count))]), np.r_[wanted, np.zeros(len(gauge) + count)]
        left, strains, ways = np.linalg.svd(rows, full_matrices=False)
        soft = strains < _STIFFEST_STRAIN
        pulls = left.T @ wanted
        self.base = (pulls[~soft] / strains[~soft]) @ ways[~soft]
        self.ways, self.strains, self.pulls = ways[soft].T, strains[soft], pulls[soft]
        self.freedoms = int((strains < _FREE_STRAIN).sum()) + len(gauge)
        self.finest = 1e-3 if figure.drawing.exact else 0.05

        edges = figure.drawing.edges
        spans = hunches.corner_spans(edges, [] if figure.patches else figure.loops)
        self.square = hunches.right_angles(spans)
        self.even = Terms(measures.log_size, edges[:, None], centred=True)
        self.mixed = [self.square, Terms(measures.unequal_lengths, spans, 0.7), hunches.mirrored_corners(figure.loops)]
        self.shares = np.repeat([1.0, 0.5, 0.25], [len(each) for each in self.mixed])

    def minimise(
        self, relief: Floats, terms: list[Terms], shares: Floats | float, scales: list[float]
    ) -> tuple[Floats, float]:
        """The relief that best meets the terms, and its cost, under the Geman-McClure loss at each scale in turn.

        As the scale falls, a term that stays far from zero stops pulling.
        """
        rays = self.camera.rays(self.points)
        amounts, cost = (relief - self.base) @ self.ways, 0.0
        for scale in scales:

            def model(amounts: Floats, scale: float = scale) -> tuple[float, Floats, Floats]:
                relief = self.base + self.ways @ amounts
                values, jacobian = linearise(terms, self.camera.lift(self.points, relief), rays)
                depth_by_relief = 1 / np.maximum(1 + self.camera.convergence * relief, 0.05) ** 2
                slopes = jacobian.dense() @ (depth_by_relief[:, None] * self.ways)
                ease = 1 / (scale**2 + values**2)
                weighted = slopes.T * (4 * shares * scale**2 * ease**2)
                strain = self.strains * amounts - self.pulls
                cost = 4 * (shares * values**2 * ease).sum() + strain @ strain
                return cost, weighted @ slopes + np.diag(self.strains**2), weighted @ values + self.strains * strain

            amounts, cost = levenberg_marquardt(model, amounts, 25 if scale > 1 else 10)
        return self.base + self.ways @ amounts, cost

    def polish(self, relief: Floats) -> Floats:
        scales = [0.5, 0.15, 0.05, self.finest] if self.figure.drawing.exact else [0.5, 0.15, 0.05]
        return self.minimise(relief, self.mixed, self.shares, scales)[0]

    def symmetric_reliefs(self, starts: list[Floats]) -> Iterator[Floats]:
        """Reliefs that make true the skewed symmetry of faces that show it beyond chance, or a pyramid's."""
        figure = self.figure
        skewed = skewed_symmetry(replace(figure, loops=[loop for loop in figure.loops if len(loop) > 4]))
        regular = hunches.regular_polygons(self.points, figure.loops, figure.drawing.noise)
        mirrors = [replace(each, weights=1.0).select(np.asarray(each.weights) > 0.9) for each in skewed]
        for terms in filter(len, (regular, *mirrors, hunches.equal_slants([*figure.loops, *figure.patches]))):
            shares = np.repeat([3.0, 1.0], [len(terms), len(self.square)])
            rough = [self.minimise(each, [terms, self.square], shares, [0.3]) for each in starts]
            best = min(rough, key=itemgetter(1))[0]
            best = self.minimise(best, [terms], 1.0, [3.0])[0]
            schedules = [0.3, 0.1, 0.03, self.finest], [0.03, self.finest]
            fine = [self.minimise(best, [terms, self.square], shares, each) for each in schedules]
            yield min(fine, key=itemgetter(1))[0]

    def explore(self, random: np.random.Generator, progress: Progress) -> Iterator[Floats]:
        """Inflate the drawing in several ways; let each settle on equal edges, and on mixed regularities."""
        starts = [balloon(self.figure, random, shake=min(attempt, 4) / 12) for attempt in range(_RESTARTS)]
        evens: list[Floats] = []
        for start in starts if self.freedoms > 4 and self.figure.drawing.exact else starts[:2]:
            progress(0.5, "Searching for depth")
            relief = self.minimise(start, [self.even], 1.0, [3.0])[0]
            relief -= relief.mean()
            unevenness = self.even.misses(self.camera.lift(self.points, relief))
            if unevenness.max() < self.finest and all(
                np.ptp(relief - old) > 0.05 < np.ptp(relief + old) for old in evens
            ):
                evens.append(relief)
                yield relief
        found = []
        for number, start in enumerate(starts[: _RESTARTS // 2]):
            progress(0.6, "Searching for depth")
            start = self.minimise(start, [self.even if number % 2 else self.square], 1.0, [3.0])[0]
            scales = [0.3, 0.1, 0.03, self.finest] if self.figure.drawing.exact else [0.3, 0.1, self.finest]
            found.append(self.minimise(start, self.mixed, self.shares, scales[number // 4 :]))
        yield from self.symmetric_reliefs([relief for relief, _ in found[:4]])
        costs: list[float] = []
        for relief, cost in sorted(found, key=itemgetter(1)):
            if not np.isclose(costs, cost, rtol=1e-3).any() and len(costs) < 2:
                costs.append(cost)
                yield relief
