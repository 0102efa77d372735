"""Generated shapes in the forms that single stages take."""

from collections.abc import Iterable

import numpy as np
from linelift.core import solve_wireframe
from linelift.core.camera.directions import parallel_classes
from linelift.core.faces.plausibility import LineGraph
from linelift.core.geometry.graphs import edge_keys, find_edges, pairs_sharing, runs
from linelift.core.geometry.loops import Loops
from linelift.core.geometry.piercing import hidden_behind
from linelift.core.geometry.segments import crossings, point_along
from linelift.core.geometry.vectors import UnitSpace
from linelift.core.model import Drawing, Face, Figure, Floats, Ints, Loop
from linelift.core.neural.coedges import co_edges
from linelift.core.neural.decoding import proposals
from linelift.core.tolerances import EXACT_NOISE

from .shapes import Shape

_SURE = 0.5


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


def sure_faces(points: Floats, edges: Ints) -> list[Face]:
    """What the network sees by itself, before any exact cover."""
    return [each.face for each in proposals(co_edges(points, edges), ignore) if each.support > _SURE]


def visible_lines(shape: Shape) -> Shape:
    """What shows of a shape in a viewer's coordinates. A line that goes behind a face ends there."""
    solid, size = solve_wireframe(shape.points, shape.edges).readings[0], UnitSpace.around(shape.points).size
    pairs, along = crossings(shape.points[:, :2], shape.edges)
    lines = []
    for row, ends in enumerate(shape.points[shape.edges]):
        stops = point_along(ends, np.unique(np.r_[0, along[pairs == row], 1].round(9)))
        shown = ~hidden_behind(solid.vertices, Loops(solid.polygons), (stops[1:] + stops[:-1]) / 2, 1e-6 * size)
        lines += list(stops[np.flatnonzero(np.diff(shown, prepend=False, append=False))])
    points, edges = np.unique(np.round(lines, 9) + 0.0, axis=0, return_inverse=True)
    return Shape(points, edges.reshape(-1, 2), shape.volume)


def outlines(shape: Shape, with_hidden: bool, lines_drawn: Ints | None = None) -> list[Floats]:
    """A round shape's creases and silhouettes as polylines on paper, from a shape in a viewer's coordinates."""
    solid = solve_wireframe(shape.points, shape.edges).readings[0]
    polygons = Loops(solid.polygons)
    corners = pairs_sharing(edge_keys(polygons.sides))
    edges, facing = polygons.sides[corners[:, 0]], polygons.areas(solid.vertices)[polygons.owners[corners], 2]
    edges = edges[
        (find_edges(shape.edges if lines_drawn is None else lines_drawn, solid.sources[edges]) >= 0)
        | (facing[:, 0] * facing[:, 1] < 0)
    ]
    lines = []
    for chain in (solid.vertices[list(each)] for each in runs(edges)):
        fine = chain if with_hidden else np.vstack([*np.linspace(chain[:-1], chain[1:], 30, False, axis=1), chain[-1]])
        shown = ~hidden_behind(solid.vertices, polygons, (fine[1:] + fine[:-1]) / 2, 1e-6) | with_hidden
        stretches = np.flatnonzero(np.diff(shown, prepend=False, append=False)).reshape(-1, 2)
        lines += [fine[first : last + 1, :2] for first, last in stretches]
    return lines


def as_sets(loops: Iterable[Loop]) -> set[frozenset[int]]:
    return {frozenset(loop) for loop in loops}


def ignore(fraction: float, stage: str) -> None:
    """A progress callback for those who do not care."""
