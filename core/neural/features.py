"""The network's input. None of it changes when the drawing is moved, turned, scaled or reordered.

The constants here are scales of features. The weights were trained with them, so a change needs new training.
"""

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import shortest_path

from ..model import Floats, Ints
from .coedges import SAMPLES, CoEdges

OWN_FEATURES = 2 * SAMPLES + 11  # columns of `own_features`
PAIR_FEATURES = 34  # columns of `pair_features`
WINDING = 0  # the column of the pair features whose sum round a loop is its winding number
CROSSINGS = 1  # the column whose sum round a loop tells how often a line crosses it

_TINY = 1e-6  # keeps divisions finite
_EXACT = 1e-3  # two ratios or angles that are this near are alike, in a computed drawing
_ROUGH = 0.05  # two ratios or angles that are this near are alike, in a drawing made by hand
_MOST_SPOKES = 4  # other lines at a junction that are compared


def own_features(lines: CoEdges) -> Floats:
    """(n, OWN_FEATURES): each co-edge's sampled points in its own frame, and its place in the drawing."""
    chords, spans = _chords(lines), np.abs(np.diff(lines.samples)).sum(axis=1) + _TINY
    frames = np.conj(_unit(chords))
    shape = (lines.samples - lines.samples[:, :1]) * (frames / spans)[:, None]
    place = lines.samples[:, SAMPLES // 2] * frames
    degree, together = np.bincount(lines.starts), np.isfinite(_hops(lines))
    extent = (np.abs(lines.samples[:, None, 0] - lines.samples[None, :, SAMPLES // 2]) * together).max(axis=1)
    long, short = np.abs(lines.ellipses[:, 1:]).T
    columns = [
        *(2 * shape.real.T),
        *(4 * shape.imag.T),
        3 * place.real,
        3 * place.imag,
        np.log(spans + _EXACT) / 2 + 1,
        lines.curved,
        long > 0,
        short / (long + _TINY),
        np.minimum(degree[lines.starts], 6) - 3,
        np.minimum(degree[lines.ends], 6) - 3,
        np.log((extent * together).max(axis=1) + _EXACT) / 2,
        np.log(together.sum(axis=1) / 24) / 2,
        together.mean(axis=1),
    ]
    return np.column_stack(columns).astype(np.float32)


def pair_features(lines: CoEdges) -> Floats:
    """(n, n, PAIR_FEATURES): co-edge j as co-edge i sees it."""
    mates, starts, ends, hops = lines.mates, lines.starts, lines.ends, _hops(lines)
    samples, chords = lines.samples.astype(np.complex64), _chords(lines).astype(np.complex64)
    sizes, ways, middles = np.abs(chords), _unit(chords), samples[:, SAMPLES // 2]
    itself, straight = np.eye(len(lines), dtype=bool), ~lines.curved[:, None] & ~lines.curved
    turn = np.conj(ways)[:, None] * ways
    offset = (middles - middles[:, None]) * np.conj(ways)[:, None]
    bend = -np.conj(lines.headings[mates])[:, None] * lines.headings
    bulges = (middles - samples[:, 0]) / chords
    alike = _closeness(np.abs(bulges[:, None] - bulges), _ROUGH / 2) * ~itself
    along = _closeness(np.abs(turn - 1), _EXACT) * alike
    unequal = np.abs(chords[:, None] - chords) / (sizes[:, None] + sizes)
    copy, rough_copy = _closeness(unequal, _EXACT) * alike, _closeness(unequal, _ROUGH) * alike
    following = (ends[:, None] == starts) & ~itself[mates]
    columns = [
        _winding(samples) * (hops > 0),
        _crossings(samples) * (hops > 0) / 2,
        following,
        following.T,
        starts[:, None] == starts,
        ends[:, None] == ends,
        itself,
        itself[mates],
        np.isfinite(hops),
        1 / (1 + hops),
        turn.real,
        turn.imag,
        _closeness(np.abs(turn.imag), _EXACT) * straight,
        _closeness(np.abs(turn.imag), _ROUGH) * straight,
        _closeness(np.abs(turn.imag) + np.abs(offset.imag), _EXACT) * straight,
        along,
        copy,
        copy[mates],
        rough_copy - rough_copy[mates],
        np.tanh(np.log(sizes / sizes[:, None]) / 2),
        bend.real * following,
        bend.imag * following,
        _unit(offset).real,
        _unit(offset).imag,
        _closeness(np.abs(offset), 0.2),
        *_ellipse_likeness(lines),
        *_spoke_likeness(lines, [copy, along, along[mates], rough_copy]),
        # The far ends of two neighbours' copies meet: the two are sides of a parallelogram.
        np.minimum(copy @ following.T.astype(np.float32), 1),
        np.minimum(following.astype(np.float32) @ along[mates], 1),
    ]
    return np.ascontiguousarray(np.array(columns, np.float32).transpose(1, 2, 0))


def _chords(lines: CoEdges) -> Floats:
    chords = lines.samples[:, -1] - lines.samples[:, 0]
    return np.where(np.abs(chords) > _TINY, chords, _TINY * lines.headings)


def _unit(places: Floats) -> Floats:
    return places / (np.abs(places) + _TINY)


def _closeness(gaps: Floats, scale: float) -> Floats:
    """1 for no gap, a half for a gap of `scale`, and toward 0 beyond."""
    return 1 / (1 + (gaps / scale) ** 2)


def _hops(lines: CoEdges) -> Floats:
    """(n, n): how many lines lie between two co-edges; infinitely many between separate pieces."""
    count = lines.starts.max() + 1
    links = coo_matrix((np.ones(len(lines)), (lines.starts, lines.ends)), (count, count))
    between = shortest_path(links.tocsr(), unweighted=True).astype(np.float32)[lines.starts][:, lines.starts]
    between = np.minimum(between, between[lines.mates])
    return np.minimum(between, between[:, lines.mates])


def _winding(samples: Floats) -> Floats:
    """(n, n): the turns that co-edge i makes round the middle of co-edge j."""
    rays = samples[::2, None] - samples[None, ::2, SAMPLES // 2, None]
    turns = np.angle(rays[..., 1:] * np.conj(rays[..., :-1])).sum(axis=-1) / (2 * np.pi)
    return np.kron(turns, np.array([[1, 1], [-1, -1]], np.float32))


def _crossings(samples: Floats) -> Floats:
    """(n, n): how often two co-edges cross, up to twice."""
    coarse = samples[::2, ::2]
    firsts, steps = coarse[:, :-1].ravel(), np.diff(coarse).ravel()
    left = ((coarse[None] - firsts[:, None, None]) * np.conj(steps)[:, None, None]).imag > _TINY**2
    parted = (left[..., 1:] != left[..., :-1]).reshape(len(firsts), -1)
    counts = (parted & parted.T).reshape(len(coarse), -1, len(coarse), coarse.shape[1] - 1).sum(axis=(1, 3))
    return np.kron(np.minimum(counts, 2), np.ones((2, 2), np.float32))


def _ellipse_likeness(lines: CoEdges) -> list[Floats]:
    """Whether two arcs lie in parallel planes, about one axis, and about one centre."""
    centre, long, short = lines.ellipses.astype(np.complex64).T
    size, both = np.abs(long) + _TINY, (long != 0)[:, None] & (long != 0)
    form = _unit(long) ** 2 * (1 - short / size)
    apart = (centre - centre[:, None]) * np.conj(_unit(long))[:, None] / (size[:, None] + size)
    gaps = np.abs(form[:, None] - form), np.abs(apart.real), np.abs(apart)
    return [_closeness(gap, _ROUGH / 10) * both for gap in gaps]


def _spoke_likeness(lines: CoEdges, likenesses: list[Floats]) -> list[Floats]:
    """How alike the other lines are that leave the two starts. A hole's walls run like those of its host."""
    beside = (lines.starts[:, None] == lines.starts) & ~np.eye(len(lines), dtype=bool)
    spokes: Ints = np.argsort(~beside, axis=1, kind="stable")[:, : min(beside.sum(axis=1).max(), _MOST_SPOKES) or 1]
    real = np.take_along_axis(beside, spokes, axis=1)[..., None]

    def best(likeness: Floats) -> Floats:
        return (likeness[spokes] * real).max(axis=1).T

    return [best(best(each)) for each in likenesses]
