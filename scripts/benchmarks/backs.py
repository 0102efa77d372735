"""What neighbourhood matching does for Varley's search, from a correct front."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from generators import shapes
from generators.fronts import searched

from .measuring import table

_VIEWS = ((32, 24), (118, 31), (206, 38), (301, 27))


def _notched_blocks() -> Iterator[shapes.Shape]:
    """Blocks with two boxes cut from their corners or edges, where the back is least plain."""
    random = np.random.default_rng(0)
    for _ in range(10):
        cells = np.ones((3, 3, 3), bool)
        for axis in random.permutation(3)[:2]:
            spot = [slice(each, each + 1) for each in random.choice([0, 2], 3)]
            spot[axis] = [slice(0, 3), slice(0, 2), slice(1, 3)][random.integers(3)]
            cells[tuple(spot)] = False
        yield shapes.blocks(cells, list(np.cumsum(random.uniform(0.6, 1.4, (3, 4)), axis=1)))


def _tables() -> Iterator[shapes.Shape]:
    """Tops on four legs, on two sides and on a central foot. Their lines go behind each other, so rays abound."""
    random = np.random.default_rng(0)
    for legs in (np.s_[::2, ::2], np.s_[::2, :], np.s_[1, :]) * 4:
        cells = np.zeros((3, 3, 2), bool)
        cells[..., 1] = cells[..., 0][legs] = True
        spans = [(0.4, 2.2, 0.4), (0.4, 1.4, 0.4), (1.5, 0.3)]
        yield shapes.blocks(cells, [np.r_[0, np.cumsum(each * random.uniform(0.7, 1.3, len(each)))] for each in spans])


def _rows() -> Iterator[list[str]]:
    kinds = {
        "everyday solids": list(shapes.everyday_solids().values()),
        "notched blocks": list(_notched_blocks()),
        "tables": list(_tables()),
    }
    for name, solids in kinds.items():
        for matching in (True, False):
            tried = [searched(shape, *view, matching) for shape in solids for view in _VIEWS]
            tally = sum((search.tally for _, search in tried if search), Counter[str]())
            counts = [f"{tally[each]:,}" for each in ("hypotheses", "trihedral table", "neighbourhoods")]
            yield [name, "on" if matching else "off", f"{sum(right for right, _ in tried)} of {len(tried)}", *counts]


def run() -> None:
    table("Shapes", "Matching", "Solved", "Hypotheses", "Removed by the table", "Removed by matching", rows=_rows())
