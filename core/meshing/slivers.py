"""Collapse the tiny edges that a Boolean leaves where it passes close by a corner of a round face's facets."""

from collections.abc import Iterable

import numpy as np

from ..geometry.graphs import as_edges, distinct_edges, neighbours
from ..geometry.loops import Loops
from ..geometry.vectors import length
from ..model import Face, Loop, Reading
from .round_faces import refaced

_LONGEST = 0.008  # of the solid's diagonal: no longer edge is collapsed
_MUCH_SHORTER = 0.5  # a sliver is shorter than this share of the longest border edge at the vertex that goes
_ROUNDS = 3  # of collapses, since edges that touch cannot go in the same one


def without_slivers(reading: Reading) -> Reading:
    """A closed reading with its tiny edges collapsed. A vertex only moves within its flat faces, so those stay flat."""
    for _ in range(_ROUNDS):
        if not (moves := _find_collapses(reading)) or not (better := _apply_collapses(reading, moves)):
            break
        reading = better
    return reading


def _find_collapses(reading: Reading) -> dict[int, int]:
    """For each vertex that goes, the vertex that it joins. No two of those edges touch."""
    points, limit = reading.vertices, _LONGEST * length(np.ptp(reading.vertices, axis=0))
    borders = distinct_edges(as_edges(side for face in reading.faces for side in face.sides()))
    sizes = length(points[borders[:, 0]] - points[borders[:, 1]])
    if not (sizes < limit).any():
        return {}
    planes: list[set[int]] = [set() for _ in points]
    for number, face in enumerate(reading.faces):
        if face.surface == "plane":
            for vertex in face.vertices():
                planes[vertex].add(number)
    along, around = neighbours(borders.tolist()), neighbours(distinct_edges(Loops(reading.polygons).sides).tolist())
    moves: dict[int, int] = {}
    for row in np.argsort(sizes.round(12), kind="stable")[: int((sizes < limit).sum())]:
        # The end that more edges hold in place stays.
        both_ways = borders[row].tolist(), borders[row, ::-1].tolist()
        for gone, kept in sorted(both_ways, key=lambda ends: len(along[ends[0]])):
            short = sizes[row] < _MUCH_SHORTER * length(points[along[gone]] - points[gone]).max()
            free = not {gone, *around[gone]} & {*moves, *moves.values()}
            if short and free and planes[gone] <= planes[kept] and len(along[gone]) <= len(along[kept]):
                moves[gone] = kept
    return moves


def _apply_collapses(reading: Reading, moves: dict[int, int]) -> Reading | None:
    """The reading with the vertices merged, or None if that pinches a polygon or opens the solid."""

    def renamed(loops: Iterable[Loop]) -> list[Loop]:
        every = ([moves.get(each, each) for each in loop] for loop in loops)
        distinct = (tuple(each for place, each in enumerate(loop) if each != loop[place - 1]) for loop in every)
        return [loop for loop in distinct if len(loop) > 2]

    flat, skins = {}, {}
    for number, face in enumerate(reading.faces):
        own = renamed(reading.polygons[row] for row in np.flatnonzero(reading.polygon_faces == number))
        if any(len(set(each)) < len(each) for each in own):
            return None
        if own and face.surface == "plane":
            flat[number] = Face(tuple(renamed(face.loops)))
        elif own:
            skins[number] = own
    return refaced(reading, reading.vertices, flat, skins)
