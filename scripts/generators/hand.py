"""A simulated hand that sketches a shape's edges, and a check of the solid that comes back."""

from dataclasses import dataclass

import numpy as np
from linelift.core import Reading, solve_wireframe
from linelift.core.geometry.loops import Loops
from linelift.core.geometry.piercing import hidden_behind
from linelift.core.geometry.vectors import UnitSpace, length, unit
from linelift.core.model import Floats

from .shapes import Shape


@dataclass(frozen=True)
class Hand:
    """Lengths are shares of the drawing's size."""

    misplacement: float  # of a junction, for all its lines alike
    miss: float  # of one line's end, across the line; along it the miss is twice that
    bow: float  # as a share of the line's length
    rounding: float  # how far from a corner the pen starts to turn


HANDS = {
    "steady": Hand(0.002, 0.002, 0.005, 0.004),
    "loose": Hand(0.005, 0.004, 0.012, 0.012),
    "rough": Hand(0.012, 0.009, 0.03, 0.03),
}
_STEP = 0.005
_DASH = 4  # steps drawn, then as many left out


def sketch(shape: Shape, hand: Hand, seed: int, dashed: bool = False) -> list[Floats]:
    """Strokes for a shape in a viewer's coordinates. Some turn corners, some are drawn twice or in two parts."""
    random = np.random.default_rng(seed)
    size = UnitSpace.around(shape.points[:, :2]).size
    junctions = shape.points[:, :2] + random.normal(0, hand.misplacement * size, (len(shape.points), 2))
    hidden = _hidden_stretches(shape, size) if dashed else {}
    strokes = []
    for path in _paths(shape, set(hidden), random):
        for _ in range(2 if random.random() < 0.12 and tuple(path) not in hidden else 1):
            stroke = draw(junctions[path], hand, size, random)
            if tuple(path) in hidden:
                behind = hidden[path[0], path[1]][np.linspace(0, 99, len(stroke)).astype(int)]
                inked = ~behind | (np.arange(len(stroke)) % (2 * _DASH) <= _DASH)
                breaks = np.flatnonzero(np.diff(inked) | np.diff(behind)) + 1
                strokes += [part for part, flags in zip(np.split(stroke, breaks), np.split(inked, breaks)) if flags[0]]
            elif len(path) == 2 and len(stroke) > 50 and random.random() < 0.15:
                cut = int(len(stroke) * random.uniform(0.35, 0.65))
                strokes += [
                    stroke[: cut + random.integers(-1, 7)],
                    stroke[cut:] + random.normal(0, hand.miss * size / 2, 2),
                ]
            else:
                strokes.append(stroke)
    return [strokes[number] for number in random.permutation(len(strokes))]


def traced(lines: list[Floats], seed: int = 0) -> list[Floats]:
    """Strokes along curves. Each wanders and falls short, so an ellipse does not close."""
    random, size, strokes = np.random.default_rng(seed), np.ptp(np.vstack(lines)), []
    for line in lines:
        travelled = np.r_[0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]
        short = min(0.005 * size, travelled[-1] / 4)
        along = np.linspace(random.uniform(0, 1) * short, travelled[-1] - random.uniform(0, 1) * short, 80)
        wander = np.sin(along[:, None] / size * random.uniform(3, 9, 2) + random.uniform(0, 6, 2)) * 0.003 * size
        strokes.append(np.column_stack([np.interp(along, travelled, each) for each in line.T]) + wander)
    return strokes


def _hidden_stretches(shape: Shape, size: float) -> dict[tuple[int, int], Floats]:
    solid = solve_wireframe(shape.points, shape.edges).readings[0]
    polygons, along = Loops(solid.polygons), np.linspace(0.005, 0.995, 100)[:, None]
    stretches = {
        (a, b): hidden_behind(
            solid.vertices, polygons, shape.points[a] + along * (shape.points[b] - shape.points[a]), 1e-5 * size
        )
        for a, b in shape.edges.tolist()
    }
    return {edge: flags for edge, flags in stretches.items() if flags.any()}


def _paths(shape: Shape, single: set[tuple[int, int]], random: np.random.Generator) -> list[list[int]]:
    left = [(a, b) for a, b in random.permutation(shape.edges).tolist() if (a, b) not in single]
    paths = [list(edge) for edge in sorted(single)]
    while left:
        path = list(left.pop())
        while random.random() < 0.35 and (onward := next((edge for edge in left if path[-1] in edge), None)):
            left.remove(onward)
            path.append(sum(onward) - path[-1])
        paths.append(path)
    return paths


def draw(corners: Floats, hand: Hand, size: float, random: np.random.Generator) -> Floats:
    corners = corners + random.normal(0, hand.miss * size * 0.7, corners.shape)
    for end, beside in ((0, 1), (-1, -2)):
        line = corners[end] - corners[beside]
        corners[end] += unit(line) * np.clip(random.normal(0.5, 2) * hand.miss * size, -0.2 * length(line), None)
    parts = [corners[:1]]
    for start, end in zip(corners, corners[1:]):
        along = np.linspace(0, 1, int(length(end - start) / (_STEP * size)) + 2)[1:, None]
        waves = np.sin(np.pi * along * [1, 2, 3]) @ (random.normal(0, hand.bow, 3) / [1, 3, 6])
        parts.append(start + along * (end - start) + waves[:, None] * (end - start)[::-1] * [1, -1])
    points, reach = np.vstack(parts), int(hand.rounding / _STEP)
    padded = np.pad(points, ((reach, reach), (0, 0)), "reflect", reflect_type="odd")
    return np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1, axis=0).mean(axis=-1)


def shape_error(reading: Reading, shape: Shape, reversible: bool = True) -> float:
    """How far the corners are from the shape's, as a share of its size, after a shift in depth.

    Infinite unless the reading is closed and has as many corners.
    """
    if not reading.closed or len(reading.vertices) != len(shape.points):
        return np.inf
    true = shape.points - [0, 0, shape.points[:, 2].mean()]
    ours = reading.vertices - [0, 0, reading.vertices[:, 2].mean()]
    gaps = [length(true[:, None] - ours * [1, 1, sign]) for sign in ((1, -1) if reversible else (1,))]
    return float(
        min(max(each.min(axis=0).max(), each.min(axis=1).max()) for each in gaps) / UnitSpace.around(true).size
    )
