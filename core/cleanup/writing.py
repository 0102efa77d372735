"""Tell captions and numbers from drawings, without solving them: they are low rows of small, separate marks."""

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, groups
from ..geometry.vectors import length
from ..ink.objects import stroke_clusters
from ..model import Flags, Floats

_TALLEST = 0.16  # of the size of the largest drawing: the greatest height of a letter in a row
_LONE_LETTER = 0.1  # of the size of the largest drawing: a smaller mark is a letter even by itself
_SPACE = 2.0  # the widest gap between words, in the usual size of a letter
_FEWEST_LETTERS = 3  # that make a row
_LONG = 1.8  # a row is at least so many times as long as it is high
_MOST_STROKES = 4.0  # of a letter, on average


def writing(strokes: list[Floats]) -> Flags:
    """(strokes,): which strokes (k, 2) lie apart from every drawing, and make a letter or a row of letters."""
    found = np.zeros(len(strokes), bool)
    if len(strokes) <= _FEWEST_LETTERS:
        return found
    clusters = stroke_clusters(strokes, 0.0)
    spots = [np.vstack([strokes[row] for row in rows]) for rows in clusters]
    sizes = np.array([length(np.ptp(each, axis=0)) for each in spots])
    small = np.flatnonzero([_extents(each)[0] < _TALLEST * sizes.max() for each in spots] & (sizes < sizes.max() / 2))
    for rows, size in zip(clusters, sizes):
        found[rows] = size < _LONE_LETTER * sizes.max() and len(rows) <= _MOST_STROKES
    if len(small) < _FEWEST_LETTERS:
        return found
    points = np.vstack([spots[each][::3] for each in small])
    owners = np.repeat(np.arange(len(small)), [len(spots[each][::3]) for each in small])
    near = cKDTree(points).query_pairs(_SPACE * np.median(sizes[small]), output_type="ndarray")
    for letters in (small[each] for each in groups(components(len(small), owners[near]))):
        rows = np.concatenate([clusters[each] for each in letters])
        height, width = _extents(np.vstack([spots[each] for each in letters]))
        is_row = len(letters) >= _FEWEST_LETTERS and width > _LONG * height
        found[rows] |= is_row and len(rows) <= _MOST_STROKES * len(letters)
    return found


def _extents(spots: Floats) -> Floats:
    """(2,): the extents of spots (k, 2) along their principal axes, the smaller first."""
    offsets = spots - spots.mean(axis=0)
    return np.sort(np.ptp(offsets @ np.linalg.eigh(offsets.T @ offsets)[1], axis=0))
