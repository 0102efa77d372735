"""Tell captions and numbers from drawings, without solving them: they are low rows of small, separate marks."""

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, groups
from ..geometry.vectors import length
from ..ink.objects import stroke_clusters
from ..model import Flags, Floats
from .figures import Figures

# Each is a share of the size of the largest drawing.
_TALLEST = 0.16  # the greatest height of a letter in a row
_LONE_LETTER = 0.1  # a smaller mark is a letter even by itself

_SPACE = 2.0  # the widest gap between words, in the usual size of a letter
_FEWEST_LETTERS = 3  # that make a row
_LONG = 1.8  # a row is at least so many times as long as it is high
_THINNEST = 0.1  # the usual letter's lesser extent over its greater, at least. Thinner marks are loose lines
_MOST_STROKES = 4.0  # of a letter, on average


def writing(strokes: list[Floats]) -> Flags:
    """(strokes,): which strokes (k, 2) lie apart from every drawing, and make a letter or a row of letters."""
    found = np.zeros(len(strokes), bool)
    if len(strokes) <= _FEWEST_LETTERS:
        return found
    figures, apart = Figures(strokes), ~found
    for rows in figures.rows:
        if not _is_small(np.vstack([strokes[row] for row in rows]), figures.largest):
            apart &= ~figures.within(rows)
    if apart.any():
        found[apart] = _letters([strokes[row] for row in np.flatnonzero(apart)], figures.largest)
    return found


def _letters(strokes: list[Floats], largest: float) -> Flags:
    """(strokes,): which strokes (k, 2) are letters, alone or in a row, beside a drawing of that size."""
    found, clusters = np.zeros(len(strokes), bool), stroke_clusters(strokes, 0.0)
    spots = [np.vstack([strokes[row] for row in rows]) for rows in clusters]
    sizes = np.array([length(np.ptp(each, axis=0)) for each in spots])
    small = np.flatnonzero([_is_small(each, largest) for each in spots])
    for rows, size in zip(clusters, sizes):
        found[rows] = size < _LONE_LETTER * largest and len(rows) <= _MOST_STROKES
    if len(small) < _FEWEST_LETTERS:
        return found
    points = np.vstack([spots[each][::3] for each in small])
    owners = np.repeat(np.arange(len(small)), [len(spots[each][::3]) for each in small])
    near = cKDTree(points).query_pairs(_SPACE * np.median(sizes[small]), output_type="ndarray")
    for letters in (small[each] for each in groups(components(len(small), owners[near]))):
        rows = np.concatenate([clusters[each] for each in letters])
        found[rows] |= _is_a_row([spots[each] for each in letters]) and len(rows) <= _MOST_STROKES * len(letters)
    return found


def _is_a_row(letters: list[Floats]) -> bool:
    """True if marks, each with spots (k, 2), lie as letters do."""
    height, width = _extents(np.vstack(letters))
    lesser, greater = np.array(list(map(_extents, letters))).T
    curly = (lesser > _THINNEST * greater).mean() >= 1 / 2
    return bool(len(letters) >= _FEWEST_LETTERS and width > _LONG * height and curly)


def _is_small(spots: Floats, largest: float) -> bool:
    """True if a mark with spots (k, 2) could be a letter or a word, beside a drawing of that size."""
    return bool(_extents(spots)[0] < _TALLEST * largest and length(np.ptp(spots, axis=0)) < largest / 2)


def _extents(spots: Floats) -> Floats:
    """(2,): the extents of spots (k, 2) along their principal axes, the smaller first."""
    offsets = spots - spots.mean(axis=0)
    return np.sort(np.ptp(offsets @ np.linalg.eigh(offsets.T @ offsets)[1], axis=0))
