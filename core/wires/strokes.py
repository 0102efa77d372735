"""Make a network of strokes that pass near each other without meeting, and run on past their corners."""

from itertools import compress, pairwise

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import as_edges, degrees, distinct_edges, neighbours, prune_dangling, runs
from ..geometry.polylines import (
    GENTLEST_CORNER,
    arc_lengths,
    chord_distances,
    divide_evenly,
    interpolated,
    simplify,
    turning_angles,
)
from ..geometry.vectors import length
from ..model import Floats, Ints, Message, Wireframe
from ..wording import counted
from .near_crossings import LONGEST_STUB, NARROWEST, measured_gap, near_crossings, sample_step

# Lengths are shares of the diameter.
_WOBBLE = 5.0  # gaps: the length of stroke over which a hand's wobble is smoothed
_SAG = 0.015  # of its length: how far a line that was meant to be straight may bow
_CHORD = 0.015  # between the vertices of a curve
_STRAIGHT = 1e-4  # a smoothed piece that strays less from its chord becomes one edge
_REVERSAL = np.radians(130)  # a sharper turn doubles back
_SCRIBBLE = 3  # reversals that make a stroke a scribble
_SMALLEST = 3.0  # gaps: the size of a stroke that can be a side of a face
_ON_CURVES = 3  # vertices along lines for each junction, from which a wireframe has curves
_NEARLY_ALL = 0.9  # the share of the length that must not end in the open, in the edges of a mesh

Piece = tuple[int, Floats, int]  # a line (k, 3) between two junctions, or -1 for an open end


def enclosing_share(wire: Wireframe) -> float:
    """The share of a wireframe's length that does not end in the open."""
    if not (degrees(len(wire.points), wire.edges) == 1).any():
        return 1.0
    prune_dangling(around := neighbours(wire.edges))
    sizes = length(np.diff(wire.points[wire.edges], axis=1)[:, 0])
    return float(sizes @ np.isin(wire.edges, list(around)).all(axis=1) / sizes.sum())


def may_be_strokes(wire: Wireframe) -> bool:
    """True if the wire has curves or open ends. The straight edges of a mesh may pass through each other on purpose."""
    degree = degrees(len(wire.points), wire.edges)
    return bool((degree == 2).sum() > _ON_CURVES * (degree > 2).sum()) or enclosing_share(wire) < _NEARLY_ALL


def joined_strokes(wire: Wireframe) -> tuple[Wireframe, list[Message]] | None:
    """The wire with a junction wherever lines pass near each other, and no stubs or scribbles; None if none is new.

    The lines are smoothed and bent to meet, so none of the points is the input's.
    """
    chains, degree = runs(wire.edges), degrees(len(wire.points), wire.edges)
    whole = [wire.points[list(chain)] for chain in chains]
    open_ends = degree[[(chain[0], chain[-1]) for chain in chains]] == 1
    edging = np.array([not (ends.any() and _is_scribble(line)) for line, ends in zip(whole, open_ends)])
    if not edging.any():
        return None
    gap = measured_gap(list(compress(whole, edging)), open_ends[edging])
    edging &= ~open_ends.any(axis=1) | [length(np.ptp(each, axis=0)) > _SMALLEST * gap for each in whole]
    parts = [_split_at_corners(line, gap) for line in compress(whole, edging)]
    if not parts:
        return None
    strokes = _smooth_and_resample([part for own in parts for part in own], gap)
    junctions, stops = near_crossings(strokes, gap)
    # A line's own corners and junctions are found again, and are no news.
    old = np.vstack([wire.points[degree > 2], *(part[:1] for own in parts for part in own[1:])])
    old = np.vstack([old, *(line[:1] for line, chain in zip(whole, chains) if chain[0] == chain[-1])])
    new = junctions[cKDTree(old).query(junctions)[0] > gap] if len(old) and len(junctions) else junctions
    if not len(new):
        return None

    cut = [_cut_at_junctions(stroke, own, junctions, gap) for stroke, own in zip(strokes, stops)]
    text = f"Joined lines at {counted(len(new), 'place')} where they pass within {gap:.1%} of the size"
    notes = [Message("info", "near-crossings", text, new)]
    if tips := [tip for _, own in cut for tip in own]:
        notes.append(Message("info", "overshoots", f"Trimmed {counted(len(tips), 'overshoot')}", np.array(tips)))
    if aside := [line.mean(axis=0) for line in compress(whole, ~edging)]:
        text = f"Set aside {counted(len(aside), 'scribble')} and small marks" if len(aside) > 1 else "Set aside 1 mark"
        notes.append(Message("info", "hatching", text, np.array(aside)))
    return _wireframe_of([piece for own, _ in cut for piece in own], junctions, gap), notes


def _is_scribble(stroke: Floats) -> bool:
    return bool((turning_angles(stroke[simplify(stroke, 2 * NARROWEST)]) > _REVERSAL).sum() >= _SCRIBBLE)


def _split_at_corners(stroke: Floats, gap: float) -> list[Floats]:
    kept = np.array(simplify(stroke, gap / 3))
    corners = kept[1:-1][turning_angles(stroke[kept]) > GENTLEST_CORNER]
    # A tight curve turns as much between such chords, but not within a gap of one point.
    travelled = arc_lengths(stroke)
    near = (interpolated(stroke, travelled, travelled[each] + gap * np.array([-1, 0, 1])) for each in corners)
    sharp = [row for row, spots in zip(corners, near) if turning_angles(spots)[0] > GENTLEST_CORNER / 2]
    return [stroke[a : b + 1] for a, b in pairwise([0, *sharp, len(stroke) - 1])]


def _smooth_and_resample(strokes: list[Floats], gap: float) -> list[Floats]:
    """The strokes (k, 3), smoothed and evenly sampled. One that is straight but for a wobble becomes straight."""
    from scipy.signal import savgol_filter  # only now, as it takes 25 MB that no other solve needs

    step, found = max(sample_step(strokes), gap / 6), []
    for stroke in strokes:
        line = divide_evenly(stroke, int(arc_lengths(stroke)[-1] / step) + 3)
        straight = chord_distances(line, 0, len(line) - 1).max() < min(gap / 2, _SAG * length(line[-1] - line[0]))
        window = len(line) if straight else int(np.clip(_WOBBLE * gap / step, 4, len(line)))
        found.append(savgol_filter(line, window - (1 - window % 2), 1 if straight else 2, axis=0))
    return found


def _cut_at_junctions(stroke: Floats, stops: Ints, junctions: Floats, gap: float) -> tuple[list[Piece], list[Floats]]:
    """The pieces of a stroke once it is bent through its junctions, and the tips (3,) of the stubs that it lost.

    `stops` (s, 2) are its samples that have a contact, in order, each with its junction.
    """
    if not len(stops):
        return [(-1, stroke, -1)], []
    travelled, places = arc_lengths(stroke), []
    breaks = (np.diff(stops[:, 1]) != 0) | (np.diff(travelled[stops[:, 0]]) > 6 * gap)
    for own in np.split(stops, np.flatnonzero(breaks) + 1):
        rows = np.arange(own[0, 0], own[-1, 0] + 1)
        places.append((int(rows[length(stroke[rows] - junctions[own[0, 1]]).argmin()]), int(own[0, 1])))
    rows, names = np.array(places).T
    stroke = stroke + interpolated(junctions[names] - stroke[rows], travelled[rows], travelled)
    longest, tips = np.clip(np.ptp(travelled[rows]), 2 * gap, LONGEST_STUB), []
    for end, stub in ((0, travelled[rows[0]]), (len(stroke) - 1, travelled[-1] - travelled[rows[-1]])):
        if stub > longest:
            places.insert(len(places) if end else 0, (end, -1))
        elif stub > gap:
            tips.append(stroke[end])
    return [(a, stroke[i : j + 1], b) for (i, a), (j, b) in pairwise(places) if j > i], tips


def _wireframe_of(pieces: list[Piece], junctions: Floats, gap: float) -> Wireframe:
    """The wireframe that the pieces make. A piece that only repeats another is left out."""
    points = list(junctions)
    edges: list[tuple[int, int]] = []
    middles: dict[frozenset[int], list[Floats]] = {}
    for first, line, last in pieces:
        middle, others = divide_evenly(line, 2)[1], middles.setdefault(frozenset((first, last)), [])
        if min(first, last) >= 0 and any(length(middle - each) < 2 * gap for each in others):
            continue
        others.append(middle)
        straight = chord_distances(line, 0, len(line) - 1).max() < _STRAIGHT
        line = line[[0, -1]] if straight else divide_evenly(line, max(round(arc_lengths(line)[-1] / _CHORD), 4))
        names = list(range(len(points), len(points) + len(line)))
        points += list(line)
        edges += pairwise([names[0] if first < 0 else first, *names[1:-1], names[-1] if last < 0 else last])
    links, noise = as_edges(edges), gap / 2 if gap > NARROWEST else 0.0
    return Wireframe(
        np.array(points), distinct_edges(links[np.ptp(links, axis=1) > 0]), np.full(len(points), -1), noise
    )
