"""Read the strokes of one object as drawings, the likeliest first."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from ..geometry.graphs import as_edges, components, degrees, distinct_edges, find_edges
from ..geometry.segments import crossings, foot, nearby_pairs
from ..geometry.vectors import length
from ..model import Drawing, Floats, Ints, LineStyles, Message
from ..tolerances import EXACT_NOISE, HAND_NOISE
from ..wording import counted
from .dashes import join_dashes
from .hatching import hatching
from .junctions import Group, best_groupings
from .overdraws import merge_overdraws
from .pieces import Piece, straight_pieces
from .roughness import STEADY

_RULED_GAP = 1e-5  # no hand meets every junction this well
_THICKET = 7  # crossings for each line, beyond which looking for junctions is pointless
_GROUPINGS = 6  # the most drawings from one guess of the roughness
_PENALTY_PER_COST = 0.05  # turns a grouping's cost into the score's unit


def read_ink(strokes: list[Floats], hidden: list[bool], roughness: float, opaque: bool = False) -> Iterator[Drawing]:
    """Drawings of strokes (k, 2) in unit space, the likeliest first. `roughness` is a multiple of a steady hand's."""
    pieces = [piece for stroke, flag in zip(strokes, hidden) for piece in straight_pieces(stroke, roughness, flag)]
    pieces = join_dashes(pieces, roughness)
    if not pieces:
        return
    sigma = STEADY * roughness
    pieces, notes = _without_hatching(merge_overdraws(pieces, sigma), sigma)
    tips = np.vstack([piece.ends for piece in pieces])
    apart = np.arange(len(tips)).reshape(-1, 2)
    if len(crossings(tips, apart)[0]) > _THICKET * len(pieces):
        yield Drawing(tips, apart, np.full(len(tips), -1), HAND_NOISE)
        return
    for grouping, extra in best_groupings(pieces, sigma, _GROUPINGS, opaque):
        yield replace(
            _drawing(pieces, grouping, HAND_NOISE * max(roughness, 1), _PENALTY_PER_COST * extra), notes=notes
        )


def _without_hatching(pieces: list[Piece], sigma: float) -> tuple[list[Piece], tuple[Message, ...]]:
    shading = hatching(pieces, sigma)
    if shading.all() or not shading.any():
        return pieces, ()
    places = np.array([piece.ends.mean(axis=0) for piece in compress(pieces, shading)])
    note = Message("info", "hatching", f"Set aside {counted(len(places), 'line')} of hatching", places)
    return list(compress(pieces, ~shading)), (note,)


def _nearly_rest(points: Floats, edges: Ints) -> bool:
    """Whether an open end lies close to another line, yet not on it."""
    ends = np.flatnonzero(degrees(len(points), edges) == 1)
    end, row = nearby_pairs(points[np.column_stack([ends, ends])], points[edges], 4 * HAND_NOISE).T
    along, aside = foot(points[ends[end]], points[edges[row]])
    return bool(((np.abs(along - 0.5) < 0.5) & (aside > _RULED_GAP) & (aside < 4 * HAND_NOISE)).any())


def _drawing(pieces: list[Piece], grouping: list[Group], noise: float, penalty: float) -> Drawing:
    group_of = np.zeros(2 * len(pieces), int)
    for number, group in enumerate(grouping):
        group_of[list(group.ends)] = number
    kinds = np.array([group.kind for group in grouping])[group_of]
    lines = components(len(pieces), as_edges(group.ends for group in grouping if group.kind == "splice") // 2)
    outer: Ints = np.flatnonzero(kinds != "splice")
    outer = outer[np.argsort(lines[outer // 2], kind="stable")].reshape(-1, 2)
    outer = outer[(kinds[outer] != "fade").all(axis=1)]
    points, edges = np.array([group.spot for group in grouping]), distinct_edges(group_of[outer])

    ends = np.array([piece.ends for piece in pieces])
    tips, ruled = ends.reshape(-1, 2)[outer.ravel()], points.copy()
    ruled[group_of[outer.ravel()]] = tips
    if (length(tips - ruled[group_of[outer.ravel()]]) < _RULED_GAP).all() and not _nearly_rest(ruled, edges):
        points, noise = ruled, EXACT_NOISE

    edge_of = np.full(len(pieces), -1)
    edge_of[lines[outer[:, 0] // 2]] = find_edges(edges, group_of[outer])
    rows, hidden = edge_of[lines], np.array([piece.hidden for piece in pieces])
    marked = (rows >= 0) & hidden.any()
    along = foot(ends[marked].mean(axis=1), points[edges[rows[marked]]])[0]
    styles = LineStyles(rows[marked], along.clip(0, 1), hidden[marked])
    return Drawing(points, edges, np.full(len(points), -1), noise, penalty=penalty, styles=styles)
