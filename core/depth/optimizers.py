"""The compliance function over a drawing's reliefs, and four ways to minimise it."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import optimize

from ..geometry.least_squares import levenberg_marquardt
from ..model import Camera, Floats
from .terms import Terms, linearise, residuals

_SETTLED = 1e-4  # the share by which a round must lower the cost
_BRENT_SWEEPS = 40  # the most passes over all vertices
_GRADIENT_STEPS = 400  # the most iterations of conjugate gradients
_POPULATION = 30  # reliefs in the genetic search
_GENERATIONS = 80  # rounds of the genetic search


class Compliance:
    """The sum of the terms' squared residuals. `tick` is called at each evaluation, so that it can be cancelled."""

    def __init__(self, terms: list[Terms], camera: Camera, paper: Floats, tick: Callable[[], None]) -> None:
        self.terms, self.camera, self.paper, self.tick = [each for each in terms if len(each)], camera, paper, tick

    def __call__(self, relief: Floats) -> float:
        self.tick()
        return float(np.square(residuals(self.terms, self.camera.lift(self.paper, relief))).sum())

    def model(self, relief: Floats) -> tuple[float, Floats, Floats]:
        """The cost, with half its Gauss-Newton Hessian and half its gradient."""
        self.tick()
        relief_by_depth = np.maximum(1 + self.camera.convergence * relief, 0.05)[:, None] ** 2
        points_by_relief = self.camera.rays(self.paper) / relief_by_depth
        values, jacobian = linearise(self.terms, self.camera.lift(self.paper, relief), points_by_relief)
        slopes = jacobian.sparse()
        normal = (slopes.T @ slopes).toarray()
        for rows in jacobian.centred:
            total = np.ravel(slopes[rows].sum(axis=0))
            normal -= np.outer(total, total) / len(values[rows])
        return float(values @ values), normal, slopes.T @ values


Optimizer: TypeAlias = Callable[[Compliance, Floats, np.random.Generator], Floats]


def least_squares(cost: Compliance, start: Floats, random: np.random.Generator) -> Floats:
    return levenberg_marquardt(cost.model, start, 30, _SETTLED)[0]


def brent(cost: Compliance, start: Floats, random: np.random.Generator) -> Floats:
    """Brent's parabolic search on one vertex at a time, round and round."""
    relief, least, reach = start.copy(), cost(start), 0.05
    for _ in range(_BRENT_SWEEPS):
        before, old = least, relief.copy()
        for way in np.eye(len(relief)):
            found = optimize.minimize_scalar(
                lambda shift, here, way: cost(here + shift * way),
                args=(relief, way),
                bounds=(-reach, reach),
                method="bounded",
                options={"xatol": reach / 100},
            )
            if found.fun < least:
                relief += found.x * way
                least = found.fun
        if before - least <= _SETTLED * before + 1e-12:
            break
        reach = min(3 * np.abs(relief - old).max(), 0.2)
    return relief


def conjugate_gradient(cost: Compliance, start: Floats, random: np.random.Generator) -> Floats:
    def with_gradient(relief: Floats) -> tuple[float, Floats]:
        value, _, half_gradient = cost.model(relief)
        return value, 2 * half_gradient

    return optimize.minimize(with_gradient, start, jac=True, method="CG", options={"maxiter": _GRADIENT_STEPS}).x


def genetic(cost: Compliance, start: Floats, random: np.random.Generator) -> Floats:
    """A genetic search from random reliefs round the start. The fitter half breeds by blending; a few depths mutate."""
    shape, half = (_POPULATION, len(start)), _POPULATION // 2
    population = start + np.r_[0, np.geomspace(1e-3, 0.3, _POPULATION - 1)][:, None] * random.normal(size=shape)
    costs = np.array([cost(each) for each in population])
    for _ in range(_GENERATIONS):
        fittest = np.argsort(costs, kind="stable")[:half]
        one, other = population[fittest][random.integers(half, size=(2, _POPULATION))]
        children = one + random.uniform(-0.5, 1.5, (_POPULATION, 1)) * (other - one)
        sizes = 10 ** random.uniform(-3.5, -1, (_POPULATION, 1))
        children += (random.random(shape) < 2 / len(start)) * sizes * random.normal(size=shape)
        population = np.vstack([population[fittest], children])
        costs = np.r_[costs[fittest], [cost(each) for each in children]]
    return population[costs.argmin()]


OPTIMIZERS: dict[str, Optimizer] = {
    "least-squares": least_squares,
    "brent": brent,
    "conjugate-gradient": conjugate_gradient,
    "genetic": genetic,
}
