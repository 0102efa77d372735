"""Sets that are drawn through a known camera: how many things come out in place, and how long one more box takes."""

from collections.abc import Iterator
from functools import partial
from multiprocessing import Pool

import numpy as np
from generators import sets
from linelift.core import Result
from linelift.core.api import solve_linework
from linelift.core.model import Floats, Linework

from .measuring import table, timed

_SETS = 10  # of each kind, with two to six things
_FIRST_SEED = 1000
_VIEWS = {"Parallel": "orthographic", "Perspective": "three-point"}

Case = tuple[int, str, bool]  # a seed, a view, and whether it is freehand


def _solved(scene: sets.Set, strokes: list[Floats], there: int) -> Result:
    return solve_linework(Linework(strokes, [False] * len(strokes), [1.0] * len(strokes)), stage=scene.stage(there))


def _in_place(scene: sets.Set, result: Result) -> list[bool]:
    return (scene.misses(result.readings[0]) <= sets.NEAR).tolist() if result.readings else [False] * len(scene.things)


def _at_once(case: Case) -> tuple[list[bool], float]:
    seed, view, freehand = case
    scene = sets.random_set(seed, 2 + seed % 5, view)
    result, seconds = timed(partial(_solved, scene, scene.strokes(seed if freehand else None), 0))
    return _in_place(scene, result), seconds


def _one_more_box(case: Case) -> tuple[list[bool], float]:
    seed, view, freehand = case
    scene, there = sets.random_set(seed, 2 + seed % 5, view, box_last=True), 1 + seed % 5
    result, seconds = timed(partial(_solved, scene, scene.strokes(seed if freehand else None, only=there), there))
    return _in_place(scene, result)[-1:], seconds


def _rows() -> Iterator[list[object]]:
    kinds = [(name, freehand) for name in _VIEWS for freehand in (False, True)]
    cases = [(_FIRST_SEED + number, _VIEWS[name], freehand) for number, (name, freehand) in enumerate(kinds * _SETS)]
    with Pool() as pool:
        for title, solve in (("All at once", _at_once), ("One more box", _one_more_box)):
            placed, seconds = zip(*pool.map(solve, cases, 1))
            shares = [np.concatenate(placed[first :: len(kinds)]).mean() for first in range(len(kinds))]
            every = np.concatenate(placed)
            yield [
                title,
                *(f"{each:.0%}" for each in shares),
                f"{every.sum()} of {len(every)}",
                f"{np.median(seconds):.2f}",
            ]


def run() -> None:
    kinds = [f"{view}, {hand}" for view in _VIEWS for hand in ("ruled", "freehand")]
    table("Drawn", *kinds, "Things in place", "Median s", rows=_rows())
