"""Join rows of dashes into the hidden lines that they stand for."""

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import as_edges, greedy_matching, runs
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Floats
from .pieces import Piece, straight_pieces

_LONGEST_DASH = 0.07  # diameters; a longer piece is a line
_FEWEST_LINKS = 3  # gaps between dashes, that a drawing needs to count as dashed
_SIDEWAYS = 0.003  # the error across the line from one dash to the next, for a steady hand
_TURN = np.radians(10)  # the error of a dash's direction, for a steady hand
_WORST_LINK = 9.0  # squared errors, from which two dashes are not in line


def join_dashes(pieces: list[Piece], roughness: float) -> list[Piece]:
    """The pieces, with each row of dashes as one."""
    dashes, rows = dash_rows(pieces, roughness)
    gone = set(dashes)
    return [piece for number, piece in enumerate(pieces) if number not in gone] + rows


def dash_rows(pieces: list[Piece], roughness: float) -> tuple[list[int], list[Piece]]:
    """Which pieces are dashes, and the lines that they stand for. Where there are rows, lone dashes count too."""
    short = [n for n, piece in enumerate(pieces) if piece.size < _LONGEST_DASH and not any(piece.turned)]
    if len(short) <= _FEWEST_LINKS:
        return [], []
    ends = np.array([pieces[number].ends for number in short])
    links = _links(ends, roughness)
    if len(links) < _FEWEST_LINKS or not _end_in_the_open(ends.reshape(-1, 2)[np.array(links)], pieces):
        return [], []
    usual = np.median(length(ends[:, 1] - ends[:, 0])[np.unique(as_edges(links) // 2)])
    dashes = {place for place, number in enumerate(short) if pieces[number].size < 1.7 * usual}
    links = [(a, b) for a, b in links if a // 2 in dashes and b // 2 in dashes]
    rows = []
    for row in runs(as_edges(links + [(2 * place, 2 * place + 1) for place in sorted(dashes)])):
        if len(row) == 2:
            rows.append(replace(pieces[short[row[0] // 2]], hidden=True, dashed=True))
        else:
            rows += straight_pieces(ends.reshape(-1, 2)[list(row)], roughness, hidden=True, dashed=True)
    return [short[place] for place in sorted(dashes)], rows


def _end_in_the_open(gaps: Floats, pieces: list[Piece]) -> bool:
    """True if no third line ends at most of these gaps (g, 2, 2). One does where the short lines are teeth or steps."""
    nearest = cKDTree(np.vstack([piece.ends for piece in pieces])).query(gaps, 2)[0][..., 1]
    return bool((nearest > length(gaps[:, 1] - gaps[:, 0])[:, None] / 2).mean() > 0.5)


def _links(ends: Floats, roughness: float) -> list[tuple[int, int]]:
    """Pairs of ends that face each other across a gap, the best aligned first."""
    tips, sizes = ends.reshape(-1, 2), length(ends[:, 1] - ends[:, 0]).repeat(2)
    outward = unit(tips - ends[:, ::-1].reshape(-1, 2))
    usual = float(np.median(sizes))
    a, b = cKDTree(tips).query_pairs(2.2 * usual, output_type="ndarray").T
    gaps = tips[b] - tips[a]
    heading = unit(outward[a] * sizes[a, None] - outward[b] * sizes[b, None] + gaps)
    facing = (a // 2 != b // 2) & (dot(outward[a], outward[b]) < 0) & (dot(gaps, heading) > 0.1 * usual)
    costs = (cross2(heading, gaps) / (_SIDEWAYS * roughness)) ** 2
    for end in (a, b):
        # A dash cut short by the end of its line has hardly a direction.
        costs += (cross2(heading, outward[end]) / (_TURN * roughness * np.maximum(1, 0.6 * usual / sizes[end]))) ** 2
    facing &= costs < _WORST_LINK
    if not facing.any():
        return []
    costs += ((length(gaps) - np.median(length(gaps)[facing])) / (0.5 * usual)) ** 2
    return greedy_matching(np.column_stack([a, b])[facing], costs[facing])
