"""Generated shapes in the forms that single stages take."""

from collections.abc import Iterable

import numpy as np
from linelift.core import solve_wireframe
from linelift.core.faces.plausibility import LineGraph
from linelift.core.geometry.vectors import UnitSpace
from linelift.core.model import Drawing, Figure, Floats, Ints, Loop
from linelift.core.tolerances import EXACT_NOISE
from linelift.core.view.directions import parallel_classes
from shapes import Shape


def in_unit_space(points: Floats) -> Floats:
    return (points - points.mean(axis=0)) / UnitSpace.around(points[:, :2]).size


def true_loops(shape: Shape) -> list[Loop]:
    solid = solve_wireframe(shape.points, shape.edges).readings[0]
    return [tuple(solid.sources[list(loop)].tolist()) for face in solid.faces for loop in face.loops]


def figure(points: Floats, edges: Ints, loops: Iterable[Loop] = ()) -> Figure:
    drawing = Drawing(in_unit_space(points)[:, :2], edges, np.arange(len(points)), EXACT_NOISE)
    return Figure(drawing, parallel_classes(drawing), list(loops))


def line_graph(shape: Shape) -> LineGraph:
    flat = figure(shape.points, shape.edges)
    return LineGraph(flat.drawing, flat.classes)


def as_sets(loops: Iterable[Loop]) -> set[frozenset[int]]:
    return {frozenset(loop) for loop in loops}


def ignore(fraction: float, stage: str) -> None:
    """A progress callback for those who do not care."""
