"""How a whole solve grows with ten times the ink."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from generators import hand, pictures, props, shapes
from linelift.core import solve_strokes
from linelift.core.geometry.polylines import divide_evenly
from linelift.core.model import Floats

from .measuring import peak_megabytes, table, timed

_STEADY = hand.HANDS["steady"]


def _house(seed: int = 0) -> list[Floats]:
    lines = pictures.ruled(props.PROPS["house with a chimney"](), *pictures.view("orthographic"))
    return pictures.freehand(lines, _STEADY, seed)


def _objects(times: int) -> list[Floats]:
    return [stroke + 3 * np.array(divmod(number, 4)) for number in range(times) for stroke in _house()]


def _points(times: int) -> list[Floats]:
    return [divide_evenly(stroke, times * len(stroke)) for stroke in _house()]


def _passes(times: int) -> list[Floats]:
    return [stroke for seed in range(times) for stroke in _house(seed)]


def _edges(times: int) -> list[Floats]:
    stairs = shapes.stairs(2 * times).seen_from()
    return list(stairs.points[stairs.edges, :2])


_GROWING: dict[str, Callable[[int], list[Floats]]] = {
    "houses on the page": _objects,
    "points on each stroke of a house": _points,
    "passes over each line of a house": _passes,
    "steps of ruled stairs": _edges,
}


def _rows() -> Iterator[list[str]]:
    for name, drawn in _GROWING.items():
        solves = [partial(solve_strokes, drawn(times)) for times in (1, 10)]
        (_, seconds), (result, more_seconds) = (timed(each, 2) for each in solves)
        megabytes, more_megabytes = map(peak_megabytes, solves)
        time, memory = f"{more_seconds / seconds:.1f}", f"{more_megabytes / megabytes:.1f}"
        yield [name, f"{seconds:.2f}", time, f"{megabytes:.1f}", memory, result.status]


def run() -> None:
    table("Ten times the", "Seconds before", "Factor", "MB before", "Factor", "Status after", rows=_rows())
