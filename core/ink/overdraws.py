"""Merge the pieces that trace one line again and again."""

from dataclasses import replace

import numpy as np

from ..geometry.segments import foot, nearby_pairs
from ..geometry.vectors import dot, length
from .pieces import Piece


def merge_overdraws(pieces: list[Piece], sigma: float) -> list[Piece]:
    """Pieces that lie together from end to end become their mean. `sigma` is the usual miss of an end."""
    ends = np.array([piece.ends for piece in pieces])
    sizes = length(ends[:, 1] - ends[:, 0])
    middles = ends.mean(axis=1, keepdims=True).repeat(2, axis=1)  # as segments of no length
    long, short = nearby_pairs(middles, middles, 8 * sigma).T
    hidden = np.array([piece.hidden for piece in pieces])
    ordered = (sizes[long] > sizes[short]) | ((sizes[long] == sizes[short]) & (long < short))
    long, short = long[ordered & (hidden[long] == hidden[short])], short[ordered & (hidden[long] == hidden[short])]
    opposed = dot(ends[long, 1] - ends[long, 0], ends[short, 1] - ends[short, 0]) < 0
    aligned = np.where(opposed[:, None, None], ends[short, ::-1], ends[short])
    along, aside = foot(aligned, ends[long][:, None])
    lengthwise = np.abs(along - [0, 1]) * sizes[long, None]
    limits = np.minimum(sigma, 0.1 * sizes[long, None])
    misses = np.hypot(aside / (2.6 * limits), lengthwise / (6 * limits)).max(axis=1)

    copies = {number: [piece.ends] for number, piece in enumerate(pieces)}
    for pair in np.flatnonzero(misses < 1)[np.argsort(-sizes[long[misses < 1]], kind="stable")]:
        if long[pair] in copies and len(copies.get(short[pair], ())) == 1:
            copies[long[pair]].append(aligned[pair])
            del copies[short[pair]]
    return [replace(pieces[number], ends=np.mean(each, axis=0)) for number, each in copies.items()]
