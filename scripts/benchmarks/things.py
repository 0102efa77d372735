"""What artists draw: doodles of simple solids, and things made of parts."""

from collections.abc import Iterator

import numpy as np
from generators import doodles, pictures, props
from generators.hand import HANDS
from linelift.core import Result, solve_strokes

from .measuring import table

_DOODLES, _RANDOM = 20, 12


def _cell(results: list[Result], right: list[bool]) -> str:
    silent = sum(result.status == "ok" and not met for result, met in zip(results, right))
    return f"{sum(right)} of {len(right)} ({silent})"


def _doodle_cell(kind: str) -> str:
    results = [solve_strokes(doodles.doodle(kind, seed)) for seed in range(_DOODLES)]
    return _cell(results, [bool(each.readings) and doodles.is_kind(each.readings[0], kind) for each in results])


def _prop_rows() -> Iterator[list[str]]:
    """The views take turns."""
    named = [make() for make in props.PROPS.values()]
    random = [props.random_assembly(np.random.default_rng(seed)) for seed in range(100, 100 + _RANDOM)]
    for name, solids in (("named", named), ("random", random)):
        cells = []
        for by_hand in (False, True):
            results = []
            for seed, solid in enumerate(solids):
                lines = pictures.ruled(solid, *pictures.view(pictures.VIEWS[(seed + 2 * by_hand) % 5], seed))
                results.append(solve_strokes(pictures.freehand(lines, HANDS["steady"], seed) if by_hand else lines))
            right = [
                bool(each.readings) and pictures.is_like(each.readings[0], it) for each, it in zip(results, solids)
            ]
            cells.append(_cell(results, right))
        yield [name, *cells]


def run() -> None:
    table(*(f"Doodled {kind}" for kind in doodles.KINDS), rows=[map(_doodle_cell, doodles.KINDS)])
    table("Props", "Ruled", "Freehand", rows=_prop_rows())
