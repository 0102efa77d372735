"""Drawings that differ from the given one by a likely slip: a gap, a stray line, a line left out."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from ..geometry.graphs import as_edges, components, degrees, find_edges, groups, neighbours, prune_dangling
from ..geometry.segments import foot, nearby_pairs
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Drawing, Floats, Ints, Message
from .crowds import crowd_readings
from .editing import subset, with_edges

_JOIN_PENALTY = 0.15  # for closing gaps, or joining ends to the lines that they rest on
_LINE_PENALTY = 0.3  # for adding or leaving out a line
_STRAY_PENALTY = 0.04  # for setting marks aside
_WIDEST_GAP = 0.15  # diameters: no wider gap is closed
_WIDE_REST = 9.0  # errors of a junction, within which an open end may rest on a line of an opaque drawing
_GUESSES = 3  # lines that are tried as the missing one, or as the extra one


def without_stray_marks(drawing: Drawing, outlines: bool = True) -> Drawing:
    """The drawing less lines that end in the open, and with `outlines` less lone ones on a larger object."""
    around = neighbours(drawing.edges)
    prune_dangling(around)
    kept = np.isin(drawing.edges[:, 0], list(around)) & np.isin(drawing.edges[:, 1], list(around))
    degree = degrees(len(drawing.points), drawing.edges[kept])
    pieces = components(len(drawing.points), drawing.edges[kept])
    branching = np.bincount(pieces, degree > 2) > 0
    if outlines and branching.any():
        kept &= branching[pieces[drawing.edges[:, 0]]]
    if kept.all():
        return subset(drawing, kept)
    return replace(subset(drawing, kept), penalty=drawing.penalty + _STRAY_PENALTY)


def joined_up(drawing: Drawing) -> Drawing:
    return _join_resting_ends(_close_gaps(drawing))


def plain_readings(drawing: Drawing) -> list[Drawing]:
    """The drawing with its lines as drawn, the likeliest way of reading its crowded spots first."""
    return sorted(map(without_stray_marks, (*crowd_readings(drawing), drawing)), key=lambda each: each.penalty)


def opaque_readings(drawing: Drawing) -> Iterator[Drawing]:
    """The drawing as an opaque object's, the likeliest first. An end that rests on a line is hidden, and no slip."""
    rested = replace(_join_resting_ends(drawing), penalty=drawing.penalty)
    closed = _join_resting_ends(_close_gaps(rested), _WIDE_REST)
    # A lone outline may be the mouth of a hole, or only a mark on the face.
    options = [without_stray_marks(each, outlines) for outlines in (False, True) for each in (rested, closed)]
    # So may a figure that only rests on other lines, such as a door or a seam, and has no corner of three lines.
    options.append(without_stray_marks(_join_resting_ends(_pieces_with_corners(drawing))))
    distinct = {each.edges.tobytes(): each for each in options[::-1]}
    yield from sorted(distinct.values(), key=lambda each: each.penalty)


def _pieces_with_corners(drawing: Drawing) -> Drawing:
    """Only the connected pieces in which three lines meet somewhere, if there are any."""
    pieces = components(len(drawing.points), drawing.edges)
    kept = (np.bincount(pieces, degrees(len(pieces), drawing.edges) > 2) > 0)[pieces[drawing.edges[:, 0]]]
    if kept.all() or not kept.any():
        return drawing
    return replace(subset(drawing, kept), penalty=drawing.penalty + _STRAY_PENALTY)


def amendments(drawing: Drawing) -> Iterator[Drawing]:
    """The drawing with a slip mended, and without stray marks."""
    joined = _close_gaps(drawing)
    rested = _join_resting_ends(joined)
    for each in {id(each): each for each in (drawing, joined, rested)}.values():
        plain = without_stray_marks(each)
        yield plain
        if len(plain.edges):
            yield from _with_missing_line(plain)
            yield from _without_extra_line(plain)
            yield from _without_decoration(plain)


def _without_decoration(drawing: Drawing) -> Iterator[Drawing]:
    """The drawing less the smaller separate pieces that could be no solid, such as a window on a wall."""
    pieces = components(len(drawing.points), drawing.edges)
    flat = np.bincount(pieces, degrees(len(pieces), drawing.edges) < 3) > 0
    flat[np.bincount(pieces[drawing.edges[:, 0]], length(drawing.steps)).argmax()] = False
    if flat.any():
        yield replace(subset(drawing, ~flat[pieces[drawing.edges[:, 0]]]), penalty=drawing.penalty + _STRAY_PENALTY)


def _close_gaps(drawing: Drawing) -> Drawing:
    """Take open ends on, or back, to the junctions that lack a line."""
    points, edges = drawing.points, drawing.edges.copy()
    degree = degrees(len(points), edges)
    reach = min(_WIDEST_GAP, 25 * drawing.noise)
    for row, column in np.argwhere(degree[edges] == 1).tolist():
        end, start = edges[row, column], edges[row, 1 - column]
        line = points[end] - points[start]
        offsets = points - points[end]
        misses = np.hypot(dot(offsets, unit(line)), 3 * cross2(unit(line), offsets)) * np.where(degree == 2, 1, 2)
        misses[(degree == 0) | (degree > 2) | (length(offsets) > 0.6 * length(line))] = np.inf
        misses[[end, start]] = np.inf
        if degree[end] == 1 and misses.min() < reach:
            edges[row, column] = misses.argmin()
            degree[[end, misses.argmin()]] += [-1, 1]
    return drawing if (edges == drawing.edges).all() else with_edges(drawing, edges, _JOIN_PENALTY)


def _join_resting_ends(drawing: Drawing, errors: float = 4.0) -> Drawing:
    """Split the lines on which a junction that lacks lines rests."""
    points, edges, reach = drawing.points, drawing.edges, max(errors * drawing.noise, 1e-4)
    wanting = np.flatnonzero(np.isin(degrees(len(points), edges), (1, 2) if errors < _WIDE_REST else (1,)))
    places, rows = nearby_pairs(points[np.column_stack([wanting, wanting])], points[edges], reach).T
    along, aside = foot(points[wanting[places]], points[edges[rows]])
    margin = np.minimum(along, 1 - along) * length(drawing.steps)[rows]
    order = np.argsort(aside, kind="stable")
    order = order[((aside < reach) & (margin > min(reach, 2 * drawing.noise + 1e-4)))[order]]
    order = order[np.unique(places[order], return_index=True)[1]]
    if not len(order):
        return drawing
    parts = []
    for cuts in (order[each] for each in groups(rows[order])):
        start, end = edges[rows[cuts[0]]]
        chain = np.r_[start, wanting[places[cuts[np.argsort(along[cuts])]]], end]
        parts.append(np.column_stack([chain[:-1], chain[1:]]))
    return with_edges(drawing, np.vstack([np.delete(edges, rows[order], axis=0), *parts]), _JOIN_PENALTY)


def _prior_cost(drawing: Drawing, lines: Ints) -> Floats:
    """How far each line is from being parallel to two edges of the drawing besides itself."""
    steps = drawing.points[lines[:, 1]] - drawing.points[lines[:, 0]]
    sines = np.abs(cross2(unit(steps)[:, None], unit(drawing.steps)))
    own = find_edges(drawing.edges, lines)
    sines[np.flatnonzero(own >= 0), own[own >= 0]] = 1
    return np.sort(sines, axis=1)[:, :2].mean(axis=1) + 0.01 * length(steps)


def _with_missing_line(drawing: Drawing) -> Iterator[Drawing]:
    degree = degrees(len(drawing.points), drawing.edges)
    wanting = np.flatnonzero(degree == 2).tolist()
    if len(wanting) not in (1, 2) or len(drawing.edges) < 7:
        return
    lines = as_edges(combinations(wanting, 2) if len(wanting) == 2 else ((wanting[0], v) for v in range(len(degree))))
    lines = lines[(find_edges(drawing.edges, lines) < 0) & (lines[:, 0] != lines[:, 1])]
    for line in lines[np.argsort(_prior_cost(drawing, lines), kind="stable")[:_GUESSES]]:
        note = Message(
            "warning",
            "missing-line",
            "Added a line that seemed to be missing",
            drawing.points[line].mean(axis=0, keepdims=True),
        )
        yield with_edges(drawing, np.vstack([drawing.edges, line]), _LINE_PENALTY, note)


def _without_extra_line(drawing: Drawing) -> Iterator[Drawing]:
    degree = degrees(len(drawing.points), drawing.edges)
    rows = np.flatnonzero((degree[drawing.edges] > 3).all(axis=1))
    if (degree == 2).any():
        return
    for row in rows[np.argsort(-_prior_cost(drawing, drawing.edges[rows]), kind="stable")[:_GUESSES]]:
        middle = drawing.points[drawing.edges[row]].mean(axis=0, keepdims=True)
        note = Message("warning", "extra-line", "Left out a line that seemed to be one too many", middle)
        yield with_edges(drawing, np.delete(drawing.edges, row, axis=0), _LINE_PENALTY, note)
