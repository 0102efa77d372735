"""Generated shapes in the forms that single stages take."""

import numpy as np
from linelift.core import solve_wireframe
from linelift.core.faces.plausibility import LineGraph
from linelift.core.geometry.vectors import UnitSpace
from linelift.core.model import Drawing, Figure
from linelift.core.tolerances import EXACT_NOISE
from linelift.core.view.directions import parallel_classes


def in_unit_space(points):
    return (points - points.mean(axis=0)) / UnitSpace.around(points[:, :2]).size


def true_loops(shape):
    solid = solve_wireframe(shape.points, shape.edges).readings[0]
    return [tuple(solid.sources[list(loop)].tolist()) for face in solid.faces for loop in face.loops]


def figure(points, edges, loops=(), noise=EXACT_NOISE):
    drawing = Drawing(in_unit_space(np.array(points))[:, :2], np.array(edges), np.arange(len(points)), noise)
    return Figure(drawing, parallel_classes(drawing), list(loops))


def line_graph(shape):
    flat = figure(shape.points, shape.edges)
    return LineGraph(flat.drawing, flat.classes)


def as_sets(loops):
    return {frozenset(loop) for loop in loops}


def ignore(fraction, stage):
    pass
