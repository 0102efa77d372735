"""Thin ink to a skeleton that is one pixel wide, by Guo and Hall's method (1989)."""

import numpy as np

from ..model import Flags, Ints

# The steps in row and column to a pixel's eight neighbours, counter-clockwise.
_NEIGHBOURS = np.array([(0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1)])


def _removable() -> Flags:
    """(2, 256): whether a pixel may be removed, for each of the two subiterations and each pattern of neighbours."""
    x = (np.arange(256) >> np.arange(8)[:, None] & 1).astype(bool)
    sides, corners, onward = x[::2], x[1::2], np.roll(x[::2], -1, axis=0)
    simple = (~sides & (corners | onward)).sum(axis=0) == 1
    no_end = np.isin(np.minimum((sides | corners).sum(axis=0), (corners | onward).sum(axis=0)), (2, 3))
    return simple & no_end & ~np.array([(x[1] | x[2] | ~x[7]) & x[0], (x[5] | x[6] | ~x[3]) & x[4]])


def skeleton(ink: Flags) -> tuple[Ints, Ints]:
    """For ink (h, w): the rows and columns (n, 2) of its skeleton's pixels, and the pairs (m, 2) that touch."""
    width, table = ink.shape[1] + 2, _removable()
    flat, steps = np.pad(ink, 1).ravel(), _NEIGHBOURS @ (width, 1)
    left, before = np.flatnonzero(flat), -1
    while len(left) != before:
        before = len(left)
        for half in table:
            gone = half[sum(flat[left + step].astype(np.uint8) << bit for bit, step in enumerate(steps))]
            flat[left[gone]] = False
            left = left[~gone]
    pairs = []
    for way, step in enumerate(steps[:4]):
        touching = flat[left + step]
        if way % 2:  # a diagonal counts only where no two straight steps do the same
            touching &= ~(flat[left + steps[way - 1]] | flat[left + steps[way + 1]])
        pairs.append(np.column_stack([np.flatnonzero(touching), np.searchsorted(left, left[touching] + step)]))
    return np.column_stack(np.divmod(left, width)) - 1, np.vstack(pairs)
