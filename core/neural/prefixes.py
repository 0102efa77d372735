"""What may follow the co-edges of a face so far, and how each candidate lies to them."""

from dataclasses import dataclass

import numpy as np

from ..model import Flags, Floats, Ints
from .coedges import CoEdges
from .features import CROSSINGS, PAIR_FEATURES, WINDING

STEP_FEATURES = 2 * PAIR_FEATURES + 3  # columns of `Choices.steps`
CHOICE_FEATURES = 4 * PAIR_FEATURES + 5  # columns of `Choices.relations`


@dataclass(frozen=True, eq=False)
class Choices:
    """What may come next in q unfinished faces, which have m candidates among them all."""

    closed: Flags  # (q,): the last loop is closed, so the face may stop, or go on to another loop
    steps: Floats  # (q, STEP_FEATURES): the last step
    faces: Ints  # (m,)
    candidates: Ints  # (m,)
    relations: Floats  # (m, CHOICE_FEATURES)


def choices(lines: CoEdges, pairs: Floats, prefixes: Ints) -> Choices:
    """The co-edges that may follow each of the `prefixes` (q, t), which are sequences of co-edges padded with -1.

    Loops never touch themselves or each other.
    """
    starts, ends = lines.starts, lines.ends
    rows, real = np.arange(len(prefixes)), prefixes >= 0
    counts = real.sum(axis=1)
    first, before, last = prefixes[:, 0], prefixes[rows, np.maximum(counts - 2, 0)], prefixes[rows, counts - 1]
    prefixes = np.where(real, prefixes, last[:, None])
    left, reached = np.zeros((2, len(prefixes), starts.max() + 1), bool)
    left[rows[:, None], starts[prefixes]] = reached[rows[:, None], ends[prefixes]] = True
    closed = (left == reached).all(axis=1)
    onward = (starts == ends[last, None]) & (lines.mates != last[:, None])
    faces, candidates = np.nonzero(~reached[:, ends] & np.where(closed[:, None], ~reached[:, starts], onward))

    # One entry for each co-edge of a prefix and each of its candidates.
    entries = pairs[prefixes[faces], candidates[:, None]]
    sums = np.einsum("mt,mtf->mf", real[faces].astype(np.float32), entries)
    relations = [
        pairs[last[faces], candidates],
        pairs[first[faces], candidates],
        sums / counts[faces, None],
        entries.max(axis=1, initial=0),
        np.column_stack(
            [
                sums[:, WINDING],
                np.abs(sums[:, WINDING]),
                np.minimum(sums[:, CROSSINGS], 2),
                closed[faces],
                left[faces, ends[candidates]],
            ]
        ),
    ]
    joined = (starts[prefixes[:, 1:]] == ends[prefixes[:, :-1]]) | ~real[:, 1:]
    state = np.column_stack([closed, np.log(counts) / 2, np.minimum((~joined).sum(axis=1), 2)])
    steps = np.hstack([pairs[before, last], pairs[first, last], state], dtype=np.float32)
    return Choices(closed, steps, faces, candidates, np.hstack(relations, dtype=np.float32))
