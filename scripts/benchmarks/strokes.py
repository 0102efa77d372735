"""Success with a simulated hand."""

from itertools import product

import numpy as np
from generators import hand, shapes
from linelift.core import solve_strokes

from .measuring import table

_SKETCHES_PER_SHAPE = 10
_TOLERATED = 0.12  # a corner's distance from its true place, as a share of the shape's size


def _success(name: str, dashed: bool) -> str:
    solids = [shapes.box(), shapes.l_block(), shapes.stairs(3), shapes.house(), shapes.channel(), shapes.frame()]
    right = 0
    for shape, seed in product(solids, range(_SKETCHES_PER_SHAPE)):
        random = np.random.default_rng(seed)
        seen = shape.seen_from(random.uniform(22, 38) + 90 * random.integers(4), random.uniform(18, 32))
        readings = solve_strokes(hand.sketch(seen, hand.HANDS[name], seed, dashed)).readings
        right += bool(readings) and hand.shape_error(readings[0], seen, not dashed) < _TOLERATED
    return f"{100 * right / (len(solids) * _SKETCHES_PER_SHAPE):.0f}%"


def run() -> None:
    rows = ([name, _success(name, False), _success(name, True)] for name in hand.HANDS)
    table("Hand", "All lines drawn", "Hidden lines dashed", rows=rows)
