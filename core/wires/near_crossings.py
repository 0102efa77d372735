"""Where strokes in space pass near each other, and how near that is. Lengths are shares of the diameter."""

import numpy as np
from scipy.spatial import cKDTree

from ..effort import work
from ..geometry.graphs import components, groups
from ..geometry.polylines import arc_lengths, divide_evenly
from ..geometry.vectors import dot, length, unit
from ..model import Flags, Floats, Ints

NARROWEST = 0.002  # the least gap that is closed, however exactly the strokes meet
_WIDEST = 0.03  # the greatest gap that is closed, however rough they are
LONGEST_STUB = 0.13  # a longer stretch beyond a stroke's last junction is a line, not an overshoot
_PER_MISS = 5.5  # the gap, in upper quartiles of the ends' misses. Each miss is the least of several, so it errs low
_STEP = 0.002  # between samples, unless there would be too many
_MOST_SAMPLES = 30_000  # on all the strokes; bounds the time
_ALONGSIDE = np.cos(np.radians(20))  # the cosine within which two strokes run side by side, and do not cross
_CORE = 0.7  # gaps, by which a contact's samples may be farther apart than its nearest two
_PULL = 0.01  # of a junction toward the middle of its strokes, against that toward their tangents


def sample_step(strokes: list[Floats]) -> float:
    return max(_STEP, sum(arc_lengths(each)[-1] for each in strokes) / _MOST_SAMPLES)


def measured_gap(strokes: list[Floats], open_ends: Flags) -> float:
    """The gap within which strokes (k, 3) are taken to meet.

    It follows from how near the stretch before each of the `open_ends` (strokes, 2) comes to another stroke or end.
    """
    step = sample_step(strokes) / 2
    lines = [divide_evenly(each, int(arc_lengths(each)[-1] / step) + 1) for each in strokes]
    tree, owners = cKDTree(np.vstack(lines)), np.repeat(np.arange(len(lines)), list(map(len, lines)))
    misses, count = [], int(3 * _WIDEST / step) + 2
    for number, end in np.argwhere(open_ends).tolist():
        work(0.5)
        last = lines[number][:: -1 if end else 1][: min(len(lines[number]) // 3, int(LONGEST_STUB / step)) + 1]
        gaps, rows = tree.query(last, count, distance_upper_bound=_WIDEST)
        first, size = np.searchsorted(owners, number), len(lines[number])
        own = (rows >= first) & (rows < first + size)
        beside = own & (np.abs(rows - first - end * size) < len(last) + 2 * _WIDEST / step)
        misses.append(gaps[~beside].min(initial=np.inf))
    near = [each for each in misses if each < _WIDEST] or [0.0]
    return float(np.clip(_PER_MISS * np.quantile(near, 0.75), NARROWEST, _WIDEST))


def near_crossings(strokes: list[Floats], gap: float) -> tuple[Floats, list[Ints]]:
    """The junctions (j, 3) of evenly sampled strokes (k, 3), and for each rows (s, 2) of sample and junction."""
    samples, sizes = np.vstack(strokes), list(map(len, strokes))
    owners = np.repeat(np.arange(len(strokes)), sizes)
    travelled = np.concatenate([arc_lengths(each) for each in strokes])
    pairs = cKDTree(samples).query_pairs(gap, output_type="ndarray")
    work(0.005 * len(pairs))
    pairs = pairs[(np.ptp(owners[pairs], axis=1) > 0) | (np.ptp(travelled[pairs], axis=1) > 4 * gap)]
    if not len(pairs):
        return np.zeros((0, 3)), [pairs] * len(strokes)
    tangents = np.vstack([unit(np.gradient(each, axis=0)) for each in strokes])
    # The pairs of one contact are neighbours along both strokes.
    labels = components(len(pairs), cKDTree(pairs + 2 * owners[pairs]).query_pairs(1.5, output_type="ndarray"))
    contacts, numbers = _junctions_of(samples, tangents, pairs, labels, gap)
    junctions = np.array([_meeting_point(samples, tangents, contacts[rows].ravel()) for rows in groups(numbers)])
    stops = np.unique(np.column_stack([contacts.ravel(), numbers.repeat(2)]), axis=0)
    starts = np.cumsum(sizes) - sizes
    by_stroke = np.split(stops, np.searchsorted(stops[:, 0], starts[1:]))
    return junctions, [own - (start, 0) for own, start in zip(by_stroke, starts)]


def _junctions_of(samples: Floats, tangents: Floats, pairs: Ints, labels: Ints, gap: float) -> tuple[Ints, Ints]:
    """The nearest two samples (c, 2) of each contact, and its junction (c,). `labels` give the contact of each pair.

    Contacts whose stretches overlap are one junction. Strokes that run alongside each other meet where a third crosses
    them, if any does.
    """
    gaps = length(samples[pairs[:, 0]] - samples[pairs[:, 1]]).round(12)
    order = np.lexsort((gaps, labels))
    nearest = order[np.unique(labels[order], return_index=True)[1]]
    crossing = np.abs(dot(*tangents[pairs[nearest].T])) < _ALONGSIDE
    crossed = np.bincount(pairs[crossing[labels]].ravel(), minlength=len(samples)) > 0
    kept = crossing | (np.bincount(labels, crossed[pairs].all(axis=1)) == 0)
    core = kept[labels] & (gaps < gaps[nearest][labels] + _CORE * gap)
    links = np.column_stack([labels[core].repeat(2), len(nearest) + pairs[core].ravel()])
    junctions = components(len(nearest) + len(samples), links)[: len(nearest)]
    return pairs[nearest[kept]], np.unique(junctions[kept], return_inverse=True)[1]


def _meeting_point(samples: Floats, tangents: Floats, rows: Ints) -> Floats:
    """(3,): the point that is nearest to the tangents at some of the samples, or their middle if those are alike."""
    across, point = np.eye(3) - tangents[rows, :, None] * tangents[rows, None], samples[rows].mean(axis=0)
    if np.abs(tangents[rows] @ tangents[rows[0]]).min() > _ALONGSIDE:
        return point
    goal = np.einsum("kij,kj->i", across, samples[rows]) / len(rows)
    for _ in range(3):
        point = np.linalg.solve(across.mean(axis=0) + _PULL * np.eye(3), goal + _PULL * point)
    return point
