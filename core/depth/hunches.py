"""The regularities that a designed object may have. Which of them hold is for the solver and the score to find."""

import numpy as np

from ..geometry.graphs import corners, groups
from ..geometry.loops import Loops
from ..geometry.vectors import length
from ..model import Floats, Ints, Loop
from . import measures
from .terms import Terms


def corner_spans(edges: Ints, loops: list[Loop]) -> Ints:
    """The two edges (k, 2, 2) that leave each corner of each loop; without loops, every two edges that meet."""
    if not loops:
        return corners(edges)[:, [[0, 1], [0, 2]]]
    flat = Loops(loops)
    here, after = flat.vertices[flat.following], flat.vertices[flat.following[flat.following]]
    return np.column_stack([here, flat.vertices, here, after]).reshape(-1, 2, 2)


def right_angles(spans: Ints) -> Terms:
    return Terms(measures.off_square, spans)


def equal_sides(spans: Ints) -> Terms:
    return Terms(measures.unequal_lengths, spans)


def mirrored_corners(loops: list[Loop]) -> Terms:
    """Terms for equal angles at the two ends of each side, as across a face's line of symmetry."""
    if not loops:
        return Terms(measures.unequal_angles, np.zeros((0, 4, 2), int))
    spans = corner_spans(np.zeros((0, 2), int), loops)
    return Terms(measures.unequal_angles, np.concatenate([spans, spans[Loops(loops).following]], axis=1))


def mirrored_sides(loops: list[Loop]) -> Terms:
    """Terms for equal lengths of the sides before and after each side."""
    spans = mirrored_corners(loops).spans
    return Terms(measures.unequal_lengths, spans[:, [0, 3]])


def equal_slants(loops: list[Loop]) -> Terms:
    """Terms for equal edges to a pyramid's tip, which has only triangles round it and a larger face beyond."""
    on_larger = {vertex for loop in loops if len(loop) > 3 for vertex in loop}
    fans = [loop for loop in loops if len(loop) == 3 and len(on_larger.intersection(loop)) == 2]
    spans = [[(tip, foot) for foot in loop if foot != tip] for loop in fans for tip in set(loop) - on_larger]
    return Terms(measures.unequal_lengths, np.array(spans, int).reshape(-1, 2, 2))


def regular_polygons(points: Floats, loops: list[Loop], noise: float) -> Terms:
    """Terms for equal sides in each polygon of five or more that looks like a regular one seen at a slant."""

    def is_slanted_regular(loop: Loop) -> bool:
        waves = np.abs(np.fft.fft(points[list(loop)] @ [1, 1j])) / len(loop)
        return len(loop) > 4 and waves[2:-1].max() < 2 * noise

    regular = list(filter(is_slanted_regular, loops))
    return equal_sides(corner_spans(np.zeros((0, 2), int), regular))


def parallels(points: Floats, edges: Ints, classes: Ints) -> Terms:
    """Terms that make each of the edges (m, 2) between points (n, 3) parallel to the longest of its class (m,)."""
    sizes = length(points[edges[:, 1]] - points[edges[:, 0]])
    pairs = [(rows[sizes[rows].argmax()], row) for rows in groups(classes) for row in rows]
    return Terms(
        measures.off_parallel, edges[np.array([pair for pair in pairs if pair[0] != pair[1]], int).reshape(-1, 2)]
    )
