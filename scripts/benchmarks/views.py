"""Front, side and top views of things made of parts."""

from collections.abc import Iterator

import numpy as np
from generators import props, turnarounds
from linelift.core import solve_strokes

from .measuring import table

_RANDOM = 20
_EXACT, _ALIKE = 0.98, 0.8  # intersection over union, from exact views and from a hand's


def _rows() -> Iterator[list[str]]:
    named = [make() for make in props.PROPS.values()]
    random = [props.random_assembly(np.random.default_rng(seed)) for seed in range(100, 100 + _RANDOM)]
    pages = ((turnarounds.THIRD_ANGLE, False), (turnarounds.THIRD_ANGLE, True), (turnarounds.FRONT_AND_SIDE, True))
    for name, solids in (("named", named), ("random", random)):
        cells = []
        for places, by_hand in pages:
            right = silent = 0
            for seed, solid in enumerate(solids):
                strokes, hidden = turnarounds.page_of(solid, places, seed if by_hand else None)
                result = solve_strokes(strokes, hidden=hidden)
                shares = [turnarounds.overlap(each, solid) for each in result.readings[:1] if each.closed]
                met = max(shares, default=0) > (_ALIKE if by_hand else _EXACT)
                right, silent = right + met, silent + (result.status == "ok" and not met)
            cells.append(f"{right} of {len(solids)} ({silent})")
        yield [name, *cells]


def run() -> None:
    table("Props", "Three exact views", "Three by hand", "Two by hand", rows=_rows())
