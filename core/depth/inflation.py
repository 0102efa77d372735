"""Depth by Lipson and Shpitalni's optimisation of image regularities.

The first round is the paper's. It leaves a rough shape, as regularities that do not hold still pull. So later
rounds drop the terms that only inflate, and weaken those that the shape so far plainly breaks.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..model import Figure, Floats, Progress, View
from ..settings import Settings
from .first_guesses import along_axes, balloon
from .optimizers import OPTIMIZERS, Compliance
from .regularities import INFLATING, REGULARITIES, parallelism, planarity
from .terms import Terms

_TOLERATED = (0.15, 0.03, 0.003)  # radians: for each later round, the miss at which a term's weight is halved


def lift_by_regularities(figure: Figure, view: View, settings: Settings, progress: Progress) -> Iterator[Floats]:
    """One relief (n,) for the figure's points."""
    random, paper = np.random.default_rng(settings.seed), figure.drawing.points
    weights = {each: getattr(settings, f"weight_{each.__name__}") for each in REGULARITIES}
    found = [
        (each, _scale_weights(terms, weight**0.5))
        for each, weight in weights.items()
        if weight
        for terms in each(figure)
    ]
    found = [(each, terms) for each, terms in found if len(terms)]

    def minimise(terms: list[Terms], start: Floats) -> Floats:
        cost = Compliance(terms, view.camera, paper, lambda: progress(0.5, "Weighing regularities"))
        return OPTIMIZERS[settings.optimizer](cost, start, random) if cost.terms else start

    relief = along_axes(figure, view) if len(view.axes) else balloon(figure, random, 0.0)
    relief = minimise([terms for _, terms in found], relief)
    for tolerated in _TOLERATED if figure.drawing.exact else _TOLERATED[:-1]:
        points, kept = view.camera.lift(paper, relief), []
        for each, terms in found:
            if each is planarity or (each is parallelism and figure.drawing.exact and tolerated == _TOLERATED[0]):
                kept.append(terms)
            elif each not in INFLATING:
                kept.append(
                    _scale_weights(terms, 1 / (1 + (replace(terms, weights=1.0).misses(points) / tolerated) ** 2))
                )
        relief = minimise(kept, relief)
    yield relief if view.camera.convergence else relief - relief.mean()


def _scale_weights(terms: Terms, factors: Floats | float) -> Terms:
    return replace(terms, weights=terms.weights * factors)
