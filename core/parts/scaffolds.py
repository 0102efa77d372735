"""Find the main mass among construction lines that nothing tells from its edges.

So much ink draws ICP astray, but it shows the camera well. From there, an evolution strategy places each starting
sweep by chamfer matching.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..camera.vantage import YAW, Vantage
from ..geometry.vectors import cross2, length, unit
from ..ink.chamfer import Chamfer
from ..ink.ink import Ink
from ..model import Floats, Progress
from .fitting import NUMBERS, batch_at, seen_at
from .starts import LIMIT, starts
from .sweep_search import FittedSweep, start_at
from .sweeps import Sweep

_USUAL_SIZE, _SIZE_SPREAD, _PLACE_SPREAD = np.log(0.48), 0.28, 0.07
_COARSE = 12  # sides to a circle
_TRIALS = 700  # in a generation
# Each generation's tolerance, how many of it survive, and the steps that lead on from them, in spreads.
_GENERATIONS = list(
    zip(np.geomspace(0.016, 0.005, 10), (32, 24, 12, 8, 5, 3, 3, 2, 2, 1), np.geomspace(0.35, 0.04, 10))
)
_STATIONS = (np.arange(7) + 0.5) / 7  # along each edge
# Merits, as multiples of that of one diameter of a line that may be a guide.
_PER_UNDRAWN, _PER_HIDDEN, _PER_AREA = 1.5, 0.25, 4.0


def fit_in_scaffold(ink: Ink, vantage: Vantage, seed: int, progress: Progress) -> Iterator[tuple[FittedSweep, float]]:
    """Each straight-sided start in each of its turns, with its merit in diameters of ink."""
    random, chamfer = np.random.default_rng(seed), Chamfer(ink.samples)
    for row, start in enumerate(starts(_COARSE)):
        sweep = start.sweep
        for turn in range(0 if sweep.equilateral or sweep.round_corners.any() else int(start.period // 90)):
            progress(0.5, "Fitting parts")
            usual = np.r_[vantage.values, 0, 0, [_USUAL_SIZE] * 3, np.zeros(len(sweep.profile_rates))]
            usual[YAW] += turn * np.pi / 2
            values, merit = _Search(sweep, chamfer, ink.emphasis / ink.emphasis.min()).best(usual, vantage, random)
            yield FittedSweep(partial(start_at, row), batch_at(sweep, values[None], start.doubt, True)), merit


@dataclass(frozen=True, eq=False)
class _Search:
    sweep: Sweep
    chamfer: Chamfer
    gains: Floats  # (n,): for each sample of the ink

    def best(self, usual: Floats, vantage: Vantage, random: np.random.Generator) -> tuple[Floats, float]:
        """The values (p,) with the most merit."""
        own = np.r_[[_PLACE_SPREAD] * 2, [_SIZE_SPREAD] * 3, np.ones(len(usual) - NUMBERS.start)]
        values = usual + np.r_[0 * vantage.spreads, own] * random.standard_normal((3 * _TRIALS, len(usual)))
        for tolerance, count, step in _GENERATIONS:
            values[:, NUMBERS] = values[:, NUMBERS].clip(-LIMIT, LIMIT)
            merits = self.merits(values, tolerance)
            elite = values[np.argsort(-merits.round(9), kind="stable")[:count]]
            moves = random.standard_normal((_TRIALS, len(usual))) * random.integers(2, size=(_TRIALS, len(usual)))
            offspring = elite[random.integers(count, size=_TRIALS)] + step * np.r_[2 * vantage.spreads, own] * moves
            values = np.vstack([elite, offspring])
        return values[0], float(merits.max())

    def merits(self, values: Floats, tolerance: float) -> Floats:
        """(b,): for lines that have ink and for area, since guides lie within the mass; against lines without."""
        seen = seen_at(self.sweep, values)
        (shown, front), corners = self.sweep.shown_edges(seen), seen[:, self.sweep.quads, :2]
        areas = front * cross2(corners[:, :, 2] - corners[:, :, 0], corners[:, :, 3] - corners[:, :, 1]) / 2
        first, last = np.moveaxis(seen[:, self.sweep.edges[0], None, :2], 2, 0)
        inked, rows = self.chamfer.inked(first + _STATIONS[:, None] * (last - first), unit(last - first), tolerance)
        gains = (inked * self.gains[rows]).mean(axis=2)
        gains = np.where(shown, gains - _PER_UNDRAWN * (1 - inked.mean(axis=2)), _PER_HIDDEN * gains)
        return (length(last - first)[..., 0] * gains).sum(axis=1) + _PER_AREA * areas.sum(axis=1)
