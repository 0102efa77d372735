"""Find the main mass among construction lines that nothing tells from its edges.

So much ink draws ICP astray, but it shows the camera well. From there, an evolution strategy places each lone
part by chamfer matching.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..camera.camera_pose import YAW, CameraPose
from ..ink.chamfer import Chamfer
from ..ink.ink import Ink
from ..model import Floats, Progress
from ..scene.lone_pictures import lone_pictures
from .fitting import NUMBERS, batch_at, project_vertices
from .lone import FittedPart
from .starts import LIMIT, Start, starts

_USUAL_SIZE = np.log(0.48)  # the logarithm of a size in diameters, round which the search starts
_SIZE_SIGMA = 0.28  # of that logarithm
_PLACE_SIGMA = 0.07  # diameters
_COARSE = 12  # sides to a circle
_TRIALS = 700  # in a generation
# Each generation's tolerance, how many of it survive, and the steps that lead on from them, in sigmas.
_GENERATIONS = list(
    zip(np.geomspace(0.016, 0.005, 10), (32, 24, 12, 8, 5, 3, 3, 2, 2, 1), np.geomspace(0.35, 0.04, 10))
)
_SAMPLES = 80  # of one part
# Merits, as multiples of that of one diameter of a line that may be a guide.
_PER_UNDRAWN = 1.5  # lost for a diameter of line that shows and has no ink
_PER_HIDDEN = 0.25  # gained for a diameter of hidden line that has ink
_PER_AREA = 4.0  # gained for a square diameter of the picture


def fit_in_scaffold(
    ink: Ink, camera_pose: CameraPose, seed: int, progress: Progress
) -> Iterator[tuple[FittedPart, float]]:
    """Each straight-sided start in each of its turns, with its merit in diameters of ink."""
    random, chamfer = np.random.default_rng(seed), Chamfer(ink.samples)
    for row, start in enumerate(starts(_COARSE)):
        section = start.part.form.section
        if section.equilateral or section.walls:
            continue
        for turn in range(int(start.period // 90)):
            progress(0.5, "Fitting parts")
            usual = np.r_[camera_pose.values, 0, 0, [_USUAL_SIZE] * 3, np.zeros(len(start.steps))]
            usual[YAW] += turn * np.pi / 2
            values, merit = _EvolutionStrategy(start, chamfer, ink.emphasis / ink.emphasis.min()).best(
                usual, camera_pose, random
            )
            yield FittedPart(row, batch_at(start, values[None])), merit


@dataclass(frozen=True, eq=False)
class _EvolutionStrategy:
    start: Start
    chamfer: Chamfer
    gains: Floats  # (n,): for each sample of the ink

    def best(self, usual: Floats, camera_pose: CameraPose, random: np.random.Generator) -> tuple[Floats, float]:
        """The values (p,) with the most merit."""
        own = np.r_[[_PLACE_SIGMA] * 2, [_SIZE_SIGMA] * 3, np.ones(len(usual) - NUMBERS.start)]
        values = usual + np.r_[0 * camera_pose.sigmas, own] * random.standard_normal((3 * _TRIALS, len(usual)))
        for tolerance, count, step in _GENERATIONS:
            values[:, NUMBERS] = values[:, NUMBERS].clip(-LIMIT, LIMIT)
            merits = self.merits(values, tolerance)
            elite = values[np.argsort(-merits.round(9), kind="stable")[:count]]
            moves = random.standard_normal((_TRIALS, len(usual))) * random.integers(2, size=(_TRIALS, len(usual)))
            offspring = elite[random.integers(count, size=_TRIALS)] + step * np.r_[2 * camera_pose.sigmas, own] * moves
            values = np.vstack([elite, offspring])
        return values[0], float(merits.max())

    def merits(self, values: Floats, tolerance: float) -> Floats:
        """The merit (b,) of values (b, p). Inked lines and area add, as guides lie within the mass; bare lines cost."""
        lines = lone_pictures(self.start.grid, project_vertices(self.start, values), _SAMPLES, through=True)
        inked, rows = self.chamfer.inked(lines.spots[..., :2], lines.tangents, tolerance)
        gains = inked * self.gains[rows]
        gains = np.where(lines.shown, gains - _PER_UNDRAWN * (1 - inked), _PER_HIDDEN * gains)
        return (lines.spacing * gains).sum(axis=1) + _PER_AREA * lines.areas
