"""Spots where many lines come together. They may be one junction, or a near corner in front of a far one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, degrees, groups
from ..geometry.segments import crossings, foot, point_along
from ..geometry.vectors import length
from ..model import Drawing, Floats
from .editing import with_edges

_REACH = 3.0  # errors of a junction, within which spots are one crowd
_MOST_CROWDS = 8  # with more, none is read another way
_SINGLE_GUESSES = 2  # crowds that are also welded one at a time


def crowd_readings(drawing: Drawing) -> Iterator[Drawing]:
    """The drawing with every crowd as two corners, then as one junction; then with single crowds as one junction."""
    reach = max(_REACH * drawing.noise, 1e-4)
    spots = _crowds(drawing, reach)
    if not 0 < len(spots) <= _MOST_CROWDS:
        return
    welded = drawing
    for spot in spots:
        welded = _weld(welded, spot, reach)
    # Junctions that coincide without meeting are an accident, so these readings go before the plain one.
    accident = drawing.exact * 0.1
    yield replace(_split_six_way_junctions(welded), penalty=drawing.penalty - 0.02 + accident)
    yield replace(welded, penalty=drawing.penalty - 0.01 + accident)
    if len(spots) > 1:
        for spot in spots[:_SINGLE_GUESSES]:
            yield replace(_weld(drawing, spot, reach), penalty=drawing.penalty + 0.05 + accident)


def with_near_junctions_merged(drawing: Drawing) -> Drawing:
    """A sketch in which junctions on top of each other are one, and so are two passes of the pen between them."""
    pairs = cKDTree(drawing.points).query_pairs(_REACH * drawing.noise, output_type="ndarray")
    if drawing.exact or not len(pairs):
        return drawing
    points, merged = drawing.points.copy(), np.arange(len(drawing.points))
    for members in groups(components(len(points), pairs)):
        points[members], merged[members] = points[members].mean(axis=0), members[0]
    return with_edges(replace(drawing, points=points), merged[drawing.edges])


def _crowds(drawing: Drawing, reach: float) -> Floats:
    """Junctions on top of each other, odd junctions on a line, and three lines that cross at one point."""
    points, edges = drawing.points, drawing.edges
    degree = degrees(len(points), edges)
    pairs, along = crossings(points, edges)
    inner = (np.minimum(along, 1 - along) * length(drawing.steps)[pairs]).min(axis=1) > reach
    spots = np.vstack([points[degree > 0], point_along(points[edges[pairs[inner, 0]]], along[inner, 0])])
    if not len(spots):
        return spots
    weights = np.r_[np.select([degree == 3, degree == 6], [1.5, 3], 2.5)[degree > 0], np.ones(inner.sum())]
    found = []
    for members in groups(components(len(spots), cKDTree(spots).query_pairs(reach, output_type="ndarray"))):
        centre = spots[members].mean(axis=0)
        along, aside = foot(centre, points[edges])
        passing = ((aside < reach) & (np.minimum(along, 1 - along) * length(drawing.steps) > reach)).sum()
        if weights[members].sum() >= 3 or (weights[members].max() > 2 and passing):
            found.append((-weights[members].max(), centre))
    return np.array([centre for _, centre in sorted(found, key=lambda each: each[0])]).reshape(-1, 2)


def _weld(drawing: Drawing, spot: Floats, reach: float) -> Drawing:
    hub, points = len(drawing.points), drawing.points
    edges = np.where(length(points[drawing.edges] - spot) < reach, hub, drawing.edges)
    along, aside = foot(spot, points[drawing.edges])
    passing = (aside < reach) & (along > 0) & (along < 1) & (edges != hub).all(axis=1)
    spokes = np.column_stack([edges[passing].ravel(), np.full(2 * passing.sum(), hub)])
    grown = replace(drawing, points=np.vstack([points, spot]), sources=np.r_[drawing.sources, -1])
    return with_edges(grown, np.vstack([edges[~passing], spokes]))


def _split_six_way_junctions(drawing: Drawing) -> Drawing:
    """A junction of six lines becomes two corners that take its lines by turns, as in an isometric cube."""
    points, edges = drawing.points, drawing.edges.copy()
    hubs = np.flatnonzero(degrees(len(points), edges) == 6)
    for twin, hub in enumerate(hubs, len(points)):
        rows, columns = np.nonzero(edges == hub)
        x, y = (points[drawing.edges[rows, 1 - columns]] - points[hub]).T
        alternate = np.argsort(np.arctan2(y, x))[::2]
        edges[rows[alternate], columns[alternate]] = twin
    grown = replace(
        drawing, points=np.vstack([points, points[hubs]]), sources=np.r_[drawing.sources, drawing.sources[hubs]]
    )
    return with_edges(grown, edges)
