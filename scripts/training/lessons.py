"""From drawings with known faces to the arrays that the network learns from."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from linelift.core.model import Floats, Ints, sides
from linelift.core.neural.coedges import CoEdges, co_edges
from linelift.core.neural.features import own_features, pair_features
from linelift.core.neural.network import STOPS
from linelift.core.neural.prefixes import choices
from numpy.random import Generator

from .drawings import Example

_MOST_CO_EDGES = 200
_WALL_SHARE = 0.4  # of the faces with one loop and four sides, which are many and easy


@dataclass(frozen=True, eq=False)
class Lesson:
    lines: CoEdges
    faces: list[list[Ints]]  # the co-edges of each loop
    stops: list[int]


def lesson(example: Example) -> Lesson | None:
    """None where the drawing is too large to be worth its time."""
    lines = co_edges(example.points, example.edges)
    if len(lines) > _MOST_CO_EDGES:
        return None
    numbers = {points[:2]: number for number, points in enumerate(lines.chains)}
    faces = [
        [np.array([numbers[side] for side in sides(loop) if side in numbers]) for loop in face.loops]
        for face in example.faces
    ]
    return Lesson(replace(lines, chains=[]), faces, [STOPS.index(face.surface) for face in example.faces])


def exercise(lesson: Lesson, random: Generator) -> dict[str, Floats]:
    """One pass over a lesson: perhaps mirrored, and with each face begun at a random co-edge, either way round."""
    lines = lesson.lines
    if random.random() < 0.5:
        lines = replace(lines, **{name: getattr(lines, name).conj() for name in ("samples", "headings", "ellipses")})
    walks = [
        (_walk(loops, random), stop)
        for number, (loops, stop) in enumerate(zip(lesson.faces, lesson.stops))
        for _ in range(2 if len(loops) > 1 else int(not number or len(loops[0]) != 4 or random.random() < _WALL_SHARE))
    ]
    return steps_of(lines, walks)


def steps_of(lines: CoEdges, walks: list[tuple[list[Ints], int]]) -> dict[str, Floats]:
    """A step for every prefix of every face's loops, and its stop. `right` marks the candidates that may come next."""
    orders = [list(chain(*loops)) for loops, _ in walks]
    owners = np.repeat(np.arange(len(orders)), [len(order) for order in orders])
    prefixes, right = np.full((len(owners), max(map(len, orders))), -1), np.zeros((len(owners), len(lines)), bool)
    stops, row = np.full(len(owners), -1), 0
    for order, (loops, stop) in zip(orders, walks):
        closings = np.cumsum([len(loop) for loop in loops]).tolist()
        for count in range(1, len(order) + 1):
            prefixes[row, :count] = order[:count]
            right[row, order[count:] if count in closings else order[count]] = True
            row += 1
        stops[row - 1] = stop
    pairs = pair_features(lines)
    offered = choices(lines, pairs, prefixes)
    return {
        "own": own_features(lines),
        "pairs": pairs,
        "last": np.concatenate(orders),
        "owners": owners,
        "steps": offered.steps,
        "closed": offered.closed,
        "stops": stops,
        "rows": offered.faces,
        "candidates": offered.candidates,
        "relations": offered.relations,
        "right": right[offered.faces, offered.candidates],
    }


def _walk(loops: list[Ints], random: Generator) -> list[Ints]:
    if random.random() < 0.5:
        loops = [loop[::-1] ^ 1 for loop in loops]
    sizes = np.array([len(loop) for loop in loops])
    order = random.choice(len(loops), len(loops), replace=False, p=sizes / sizes.sum())
    return [np.roll(loops[each], random.integers(sizes[each])) for each in order]
