"""Inflate a drawing of facets, such as a rock or a gem. A triangle is flat at any depth, so no line fixes that."""

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..camera.reversal import with_camera
from ..geometry.graphs import components, distinct_edges
from ..geometry.polygons import signed_area, straight_bearing, trace_borders
from ..geometry.vectors import cross2
from ..meshing.round_faces import with_skins
from ..model import Camera, Drawing, Face, Floats, Loop, sides
from ..score.candidate import Candidate
from ..score.prior import DEPTH_GUESSED
from ..tolerances import EXACT_NOISE

_FEWEST_FACETS = 5  # cells that a drawing needs to be inflated
_LEAST_TRIANGLES = 0.4  # share of those cells that must be triangles
_RIM = 0.96  # of the ball's radius. The outline is cut there, so that it has some thickness
_ONE_SPOT = 0.008  # diameters, within which junctions are welded
_PENALTY = 1.2  # any drawing of triangles fits, so parts that come near it are likelier


def inflated_facets(drawing: Drawing) -> Candidate | None:
    """A solid whose corners lie on a ball that is stretched to the outline, and whose back mirrors its front."""
    drawing = _welded(drawing)
    around: dict[int, list[int]] = {}
    for a, b in np.vstack([drawing.edges, drawing.edges[:, ::-1]]).tolist():
        around.setdefault(a, []).append(b)
    paper = drawing.points
    walks = [tuple(each) for each in trace_borders(around, straight_bearing(paper.tolist()))]
    cells = [each for each in walks if signed_area(paper[list(each)]) > 0]
    outlines = [each for each in walks if each not in cells]
    if len(outlines) != 1 or len(cells) < _FEWEST_FACETS or any(len(set(each)) < len(each) for each in walks):
        return None
    if np.mean([len(each) == 3 for each in cells]) < _LEAST_TRIANGLES:
        return None
    count, outline = len(paper), outlines[0]
    front = np.column_stack([paper, _heights(paper, paper[list(outline)])])
    fans = [_fan(cell, front[:, 2]) for cell in cells]
    fans += [[tuple(count + vertex for vertex in each[::-1]) for each in fan] for fan in fans]
    flat = [Face((fan[0],)) for fan in fans if len(fan) == 1]
    flat += [Face(((a, b, count + b, count + a),)) for a, b in sides(outline)]
    points, sources = np.vstack([front, front * [1, 1, -1]]), np.r_[drawing.sources, np.full(count, -1)]
    reading = with_skins(points, sources, flat, [("other", fan) for fan in fans if len(fan) > 1])
    if not reading:
        return None
    return Candidate(with_camera(reading, Camera()), EXACT_NOISE, _PENALTY + drawing.penalty, (DEPTH_GUESSED,))


def _welded(drawing: Drawing) -> Drawing:
    """The drawing with junctions within `_ONE_SPOT` merged. Other proposers may take those for two corners."""
    names = components(len(drawing.points), cKDTree(drawing.points).query_pairs(_ONE_SPOT, output_type="ndarray"))
    _, first, names = np.unique(names, return_index=True, return_inverse=True)
    edges = distinct_edges(names[drawing.edges][names[drawing.edges[:, 0]] != names[drawing.edges[:, 1]]])
    return replace(drawing, points=drawing.points[first], edges=edges, sources=drawing.sources[first])


def _heights(spots: Floats, outline: Floats) -> Floats:
    """(k,): the heights over spots (k, 2) of a ball that is stretched to a clockwise outline (n, 2)."""
    middle, steps = outline.mean(axis=0), np.roll(outline, -1, axis=0) - outline
    reaches = cross2(steps, outline - middle).clip(1e-9)
    shares = (cross2(steps, spots[:, None] - middle) / reaches).max(axis=1).clip(0, _RIM)
    return np.sqrt(-signed_area(outline) / np.pi * (1 - shares**2))


def _fan(cell: Loop, heights: Floats) -> list[Loop]:
    """A cell's triangles, fanned out from its highest corner."""
    first = int(heights[list(cell)].argmax())
    corners = cell[first:] + cell[:first]
    return [(corners[0], a, b) for a, b in zip(corners[1:], corners[2:])]
