"""Grow a face from every co-edge at once, and clean up what comes out."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from ..geometry.graphs import canonical, components, groups
from ..model import Face, Floats, Ints, Loop, Progress, Proposal, Surface
from .coedges import CoEdges
from .features import own_features, pair_features
from .network import STOPS, Network
from .prefixes import choices

_FACES_PER_EDGE = 2.0  # the weight that each starting co-edge has, and that its branches share
_WORTH_A_BRANCH = 0.25  # the weight, in faces, from which a step is taken although it is not the likeliest
_LOST = 0.02  # the weight, in faces, below which even the likeliest step is dropped
_CHOICES_AT_ONCE = 20_000  # pairs of a start and a co-edge; bounds the memory


@dataclass(frozen=True, eq=False)
class _Vote:
    sequence: list[int]
    weight: float
    surfaces: Floats  # the chance of each stop token


def proposals(lines: CoEdges, progress: Progress) -> list[Proposal]:
    """The faces that the network sees, best supported first. Those with the same edges merge, and vote on a surface."""
    pairs = pair_features(lines)
    network = Network(own_features(lines), pairs)
    faces: dict[frozenset[int], tuple[Loop, ...]] = {}
    tallies: dict[frozenset[int], Counter[Surface]] = {}
    for some in np.array_split(np.arange(len(lines)), len(lines) ** 2 // _CHOICES_AT_ONCE + 1):
        progress(0.1 + 0.2 * some[0] / len(lines), "Predicting faces")
        for vote in _decode_faces(lines, pairs, network, some):
            if (key := frozenset(each // 2 for each in vote.sequence)) not in faces:
                faces[key], tallies[key] = tuple(sorted(map(canonical, lines.loops(vote.sequence)))), Counter()
            tallies[key].update(dict(zip(STOPS, (vote.weight * vote.surfaces).tolist())))
    # A sure face comes from every start on its edges, in both directions.
    found = [
        Proposal(Face(faces[key], tally.most_common(1)[0][0]), min(tally.total() / (2 * len(key)), 1))
        for key, tally in tallies.items()
    ]
    return sorted(found, key=lambda each: -each.support)


def _decode_faces(lines: CoEdges, pairs: Floats, network: Network, starts: Ints) -> Iterator[_Vote]:
    """A vote for each face decoded from the `starts`. A sequence takes its likeliest step, and branches at others.

    Only closed faces come out: a stop is offered only at the end of a loop, and no edge is offered twice.
    """
    prefixes, weights = starts[:, None], np.full(len(starts), _FACES_PER_EDGE)
    pieces = groups(components(len(lines), np.column_stack([lines.starts, lines.ends]))[lines.starts])
    network.restart()
    while len(prefixes):
        offered, rows = choices(lines, pairs, prefixes), np.arange(len(prefixes))
        logits = np.full((len(prefixes), len(lines) + len(STOPS) + 1), -np.inf)
        logits[offered.faces, offered.candidates], stops = network.step(prefixes[:, -1], offered)
        logits[offered.closed, len(lines) : -1] = stops[offered.closed]
        logits[np.isinf(logits).all(axis=1), -1] = 0  # a dead end
        chances = softmax(logits, axis=1)
        onward, surfaces = chances[:, : len(lines)], chances[:, len(lines) : -1]
        pooled = np.zeros_like(onward)
        for members in pieces:
            # Every co-edge of a further loop leads to the same face, so a piece's likeliest stands for them all.
            pooled[rows, members[onward[:, members].argmax(axis=1)]] = onward[:, members].sum(axis=1)
        shares = weights[:, None] * np.c_[np.where(offered.closed[:, None], pooled, onward), surfaces.sum(axis=1)]
        taken = shares > _WORTH_A_BRANCH
        taken[rows, shares.argmax(axis=1)] = shares.max(axis=1) > _LOST
        for row in np.flatnonzero(taken[:, -1]):
            yield _Vote(prefixes[row].tolist(), min(shares[row, -1], 1), surfaces[row] / surfaces[row].sum())
        kept, following = np.nonzero(taken[:, :-1])
        prefixes, weights = np.column_stack([prefixes[kept], following]), shares[kept, following]
        network.keep(kept)
