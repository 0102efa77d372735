"""Levenberg-Marquardt for the small problems here, where SciPy's set-up costs more than the solve."""

from collections.abc import Callable
from statistics import median

import numpy as np

from ..model import Floats

# Gives the cost at a point, with the normal equations' matrix and the gradient there.
Model = Callable[[Floats], tuple[float, Floats, Floats]]


def levenberg_marquardt(model: Model, start: Floats, steps: int, precision: float = 1e-4) -> tuple[Floats, float]:
    """A local minimum (p,) near the start (p,), and its cost, by Levenberg and Marquardt's method."""
    here, damping = start, 1e-3
    cost, normal, gradient = model(here)
    for _ in range(steps):
        # The floor keeps the matrix regular where its stiffest rows would swallow the damping.
        ridge = damping * min(median(normal.diagonal().tolist() or [0]), 1e3) + 1e-13 * (1 + normal.diagonal())
        step = np.linalg.solve(normal + np.diag(ridge), -gradient)
        trial = model(here + step)
        if trial[0] < cost:
            settled = cost - trial[0] < precision * cost or trial[0] < 1e-20
            here, damping = here + step, max(damping / 10, 1e-9)
            cost, normal, gradient = trial
            if settled:
                break
        elif damping > 1e3 or np.abs(step).max(initial=0) < 1e-9:
            break
        else:
            damping *= 10
    return here, cost
