"""From the strokes of a flat drawing to whole lines that are free of the hand's wobble. All is in unit space."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
from scipy.spatial import cKDTree

from ..cleanup.notes import segments_of
from ..cleanup.repeats import find_repeats
from ..effort import work
from ..geometry.graphs import as_edges, greedy_matching, runs
from ..geometry.polylines import arc_lengths, divide_evenly, resampled, simplify
from ..geometry.segments import distances_to
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Floats
from ..parts.profiles import read_line, read_loop
from .curves import is_closed, with_even_arcs, without_collinear

SEGMENTS = 32  # chords to a circle
RULED_ERROR = 4e-4  # diameters: the error of an exact drawing, whose file has rounded its coordinates
GAP = 0.03  # diameters: the widest gap that a hand leaves between lines that meet

_HAND_ERROR = 0.003  # diameters, by which a stroke strays from the line that was meant
_WOBBLE_SHARE = 0.012  # of a small stroke's size, by which it strays from the line that was meant
_ONWARD = np.cos(np.radians(32))  # a cosine: a stroke that turns less from another's end goes on with its line
_LEG = 0.015  # diameters, over which the direction of an end is taken
_MOST_ASIDE = 0.008  # diameters sideways, between the ends of two strokes of one line
_FINENESS = 2  # times as many samples as a face gets that is seen at a slant
_MOSTLY = 0.85  # the least share of an exact drawing's ends that meet other lines
_WOBBLE = np.sin(np.radians(12))  # a sine: a slighter turn, against the one before it, is a wobble


@dataclass(frozen=True, eq=False)
class FairLines:
    polylines: list[Floats]  # each (k, 2). A closed one repeats its first point
    hidden: list[bool]
    exact: bool


def are_exact(strokes: list[Floats]) -> bool:
    """True if strokes (k, 2) do not wobble, and nearly all end exactly on a line."""
    strokes = [each[simplify(each, RULED_ERROR)] for each in strokes]
    turns = [cross2(ways[:-1], ways[1:]) for ways in (unit(np.diff(each, axis=0)) for each in strokes)]
    wobbles = sum(((each[1:] * each[:-1] < 0) & (np.abs(each[1:]) < _WOBBLE)).sum() for each in turns)
    if wobbles > (1 - _MOSTLY) * sum(map(len, strokes)) / 3:
        return False
    tips = np.vstack([each[[0, -1]] for each in strokes])
    return bool((distances_to(tips, segments_of(strokes), 2 * RULED_ERROR, second=True) < np.inf).mean() > _MOSTLY)


def fair_strokes(strokes: list[Floats], hidden: list[bool], exact: bool) -> FairLines:
    """The whole lines of strokes (k, 2): those that continue each other are joined, and read as lines and curves."""
    polylines, flags = [], []
    for flag in (False, True):
        own = [each for each, its in zip(strokes, hidden) if its == flag and np.ptp(each, axis=0).any()]
        if own and not exact:
            found = find_repeats(own)
            own = list(compress(found.strokes, ~found.merged))
        for line in _join_strokes(own, 2 * RULED_ERROR if exact else GAP):
            work(1 if exact else 5 * arc_lengths(line)[-1])
            line = _fair_exact(line) if exact else _fair_freehand(line)
            if len(line) > 1 and np.ptp(line, axis=0).any():
                polylines.append(with_even_arcs(line, SEGMENTS))
                flags.append(flag)
    return FairLines(polylines, flags, exact)


def _fair_exact(line: Floats) -> Floats:
    """An exact polyline (n, 2) without the points that lie on straight stretches. Those of a fine arc stay."""
    if is_closed(line):
        line = without_collinear(line[:-1])
        line = np.vstack([line, line[:1]])
    kept = simplify(line, RULED_ERROR)
    turned = np.abs(np.diff(np.unwrap(np.angle(np.diff(line[kept], axis=0) @ (1, 1j)))))
    # The tolerance leaves a small arc so few chords that they would pass for sides.
    small = (turned > np.radians(15)) & (length(np.diff(line[kept], axis=0))[1:] < 30 * RULED_ERROR)
    return line[simplify(line, RULED_ERROR / 8)] if small.any() else line[kept]


def _fair_freehand(line: Floats) -> Floats:
    """A polyline (n, 2) by hand, redrawn as the lines, arcs and free curves that it stays near."""
    error = float(np.clip(_WOBBLE_SHARE * length(np.ptp(line, axis=0)), _HAND_ERROR / 2, _HAND_ERROR))
    if len(simplify(line, error / 2)) == 2:
        return line[[0, -1]]
    if not is_closed(line):
        return read_line(line, error, SEGMENTS, _FINENESS)
    corners = read_loop(resampled(line, error)[:-1], error, SEGMENTS, False, _FINENESS)[0]
    return np.vstack([corners, corners[:1]])


def _join_strokes(strokes: list[Floats], gap: float) -> list[Floats]:
    """Chains of strokes (k, 2), each of which starts within the gap of the last one's end and runs the same way."""
    if not strokes:
        return []
    tips, ways = map(np.array, zip(*(_end_of(each[::way]) for each in strokes for way in (-1, 1))))
    sizes = np.repeat([arc_lengths(each)[-1] for each in strokes], 2)
    a, b = cKDTree(tips).query_pairs(2 * gap, output_type="ndarray").T
    steps, headings = tips[b] - tips[a], unit(ways[a] - ways[b])
    ahead, aside, bends = dot(steps, headings), np.abs(cross2(headings, steps)), -dot(ways[a], ways[b])
    fits = (bends > _ONWARD) & (aside < min(gap, _MOST_ASIDE)) & (ahead < gap)
    fits &= (np.minimum(sizes[a], sizes[b]) > -2 * ahead) & ((a // 2 != b // 2) | (sizes[a] > 4 * gap))
    costs = (length(steps) / gap + aside / _MOST_ASIDE + (1 - bends) / (1 - _ONWARD)).round(9)
    links = greedy_matching(np.column_stack([a, b])[fits], costs[fits])
    # Each stroke is a path through a vertex of its own, so that one which meets itself is a cycle too.
    own = [(end, len(tips) + end // 2) for end in range(len(tips))]
    return [_chain_polyline(chain, strokes) for chain in runs(as_edges(own + links))]


def _end_of(stroke: Floats) -> tuple[Floats, Floats]:
    """The last point (2,) of a stroke (k, 2), and its direction (2,) there."""
    back = arc_lengths(stroke[::-1])
    before = np.array([np.interp(_LEG, back, each) for each in stroke[::-1].T])
    return stroke[-1], unit(stroke[-1] - before)


def _chain_polyline(chain: tuple[int, ...], strokes: list[Floats]) -> Floats:
    """The polyline of a chain of the vertices that `_join_strokes` gives to the strokes."""
    ends = 2 * len(strokes)
    pieces = []
    for before, vertex in zip(chain, chain[1:]):
        if vertex >= ends:
            stroke = strokes[vertex - ends]
            pieces.append(stroke[::-1] if before % 2 else stroke)  # odd vertices are the strokes' last points
    line = pieces[0]
    for piece in pieces[1:]:
        line = np.vstack([_trim_overlap(line, piece), piece])
    if chain[0] == chain[-1]:
        line = np.vstack([_trim_overlap(line, line), line[:1]])
    return line[np.r_[True, np.diff(line, axis=0).any(axis=1)]]


def _trim_overlap(line: Floats, following: Floats) -> Floats:
    """A polyline (n, 2) without the last points, with which it reaches or overlaps the start of another."""
    start, backward = _end_of(following[::-1])
    if length(line[-1] - start) < 2 * RULED_ERROR:
        return line[:-1]
    line = np.vstack([line[:-2], divide_evenly(line[-2:], 8)])
    past = ((line - start) @ backward <= 0) & (length(line - start) < 2 * GAP)
    return line[: len(line) - np.argmin(past[::-1])]
