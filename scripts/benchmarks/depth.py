"""The depth methods on exact drawings whose faces and view are given, and where the first guess is wrong."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from generators import shapes
from generators.figures import figure, ignore, in_unit_space, true_loops
from linelift.core import Settings
from linelift.core.camera.estimation import guess_views
from linelift.core.depth.optimizers import OPTIMIZERS
from linelift.core.graph.transparent import DEPTH_SOLVERS
from linelift.core.model import Figure, Floats, View
from linelift.core.settings import PARAMETERS

from .measuring import table, timed

_NO_WEIGHTS: dict[str, Any] = {name: 0.0 for name in PARAMETERS if name.startswith("weight_")}
_METHODS = {
    "the first guess alone": Settings(depth="regularities", **_NO_WEIGHTS),
    "`auto`": Settings(),
    "`convex`": Settings(depth="convex"),
    **{f"`regularities`, `{name}`": Settings(depth="regularities", optimizer=name) for name in OPTIMIZERS},
}


def _lift(drawn: Figure, view: View, settings: Settings) -> Floats:
    return next(DEPTH_SOLVERS[settings.depth](drawn, view, settings, ignore))


def _rows() -> Iterator[list[str]]:
    solids = [each.seen_from() for each in shapes.slanted_solids().values()]
    for name, settings in _METHODS.items():
        errors, times = [], []
        for shape in solids:
            drawn, true = figure(shape.points, shape.edges, true_loops(shape)), in_unit_space(shape.points)[:, 2]
            view = next(guess_views(drawn.drawing, drawn.classes, "auto"))
            relief, seconds = timed(
                partial(_lift, drawn, view, settings), 1 if settings.optimizer != "least-squares" else 3
            )
            errors.append(min(np.std(relief - true), np.std(relief + true)))
            times.append(seconds)
        yield [name, f"{1000 * np.mean(times):.1f}", f"{np.mean(errors):.1e}", f"{max(errors):.1e}"]


def run() -> None:
    table("Method", "Mean ms", "Mean depth error", "Worst", rows=_rows())
