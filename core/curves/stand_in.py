"""A polyhedron that stands in for a round object, and the way back (Wang, Zheng and Zhou, section 5.2).

A round face lies between two curves that are copies of each other, shifted and perhaps scaled, with a straight
line at each end. With few points on the curves and rulings between them it is a strip of flat quads, so faces,
depth and holes are found as for any drawing.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..geometry.graphs import as_edges, components, corners, degrees, distinct_edges, runs
from ..geometry.polylines import straying
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Drawing, Floats, Ints, Surface
from .ellipses import Ellipse, fit_ellipse

_GENTLEST_CORNER = np.radians(55)
_TURN_PER_CHORD = np.radians(46)
_FEWEST_BENDS = 6
_COPY_WITHIN = 2e-4
_ELLIPSE_WITHIN = 2e-5


@dataclass(frozen=True, eq=False)
class Curve:
    points: Floats  # as drawn
    stops: list[int]  # its points in the stand-in
    ellipse: Ellipse | None

    @property
    def circular(self) -> bool:
        """Too few points fix no ellipse, but most short curves are arcs."""
        return self.ellipse is not None or len(self.points) < 7


@dataclass(frozen=True, eq=False)
class Strip:
    one: int
    other: int
    reverse: bool  # the two curves run against each other
    surface: Surface


@dataclass(frozen=True, eq=False)
class StandIn:
    drawing: Drawing  # whose sources number its own points
    sources: Ints  # the input point behind each of those
    curves: list[Curve]
    strips: list[Strip]


def is_curved(points: Floats) -> bool:
    """Whether a chain bends, and only gently at each point, or at many."""
    steps = unit(np.diff(points, axis=0))
    gentle = dot(steps[:-1], steps[1:]) > np.cos(_GENTLEST_CORNER)
    return bool(straying(points, 0, len(points) - 1).max() > 1e-5 and (gentle.all() or gentle.sum() > 3))


def has_curves(drawing: Drawing) -> bool:
    """Whether many junctions are only gentle bends in a line."""
    bends = corners(drawing.edges)
    spokes = unit(drawing.points[bends[:, 1:]] - drawing.points[bends[:, :1]])
    straightness = -dot(spokes[:, 0], spokes[:, 1])[degrees(len(drawing.points), drawing.edges)[bends[:, 0]] == 2]
    return bool(((straightness > np.cos(_GENTLEST_CORNER)) & (straightness < 1 - 1e-8)).sum() >= _FEWEST_BENDS)


def stand_in(drawing: Drawing) -> StandIn | None:
    """None unless the drawing has curves, and each of them bounds a strip."""
    chains = runs(drawing.edges)
    bent = [chain for chain in chains if is_curved(drawing.points[list(chain)])]
    straight = {frozenset((chain[0], chain[-1])) for chain in chains if chain not in bent}
    lines = [drawing.points[list(chain)] for chain in bent]
    strips = [
        Strip(one, other, reverse, surface)
        for one, other in combinations(range(len(bent)), 2)
        for reverse, twin in ((False, bent[other]), (True, bent[other][::-1]))
        if all(bent[one][end] == twin[end] or frozenset((bent[one][end], twin[end])) in straight for end in (0, -1))
        and (surface := _surface_between(lines[one], drawing.points[list(twin)]))
    ]
    links = as_edges((each.one, each.other) for each in strips)
    if not bent or len(np.unique(links)) < len(bent):
        return None
    ellipses = [each if (each := fit_ellipse(line)) and each.error < _ELLIPSE_WITHIN else None for line in lines]
    families = components(len(bent), links)
    chords = np.zeros(len(bent), int)
    np.maximum.at(chords, families, [max(int(_turn(*each) / _TURN_PER_CHORD) + 1, 2) for each in zip(lines, ellipses)])

    points, curves = list(drawing.points), []
    for chain, line, ellipse, count in zip(bent, lines, ellipses, chords[families].tolist()):
        inner = list(range(len(points), len(points) + count - 1))
        points += list(stations(line, ellipse, count)[1:-1])
        curves.append(Curve(line, [chain[0], *inner, chain[-1]], ellipse))
    chord_edges = as_edges(pair for curve in curves for pair in zip(curve.stops, curve.stops[1:]))
    rulings = as_edges(
        pair
        for each in strips
        for pair in zip(curves[each.one].stops, curves[each.other].stops[:: 1 - 2 * each.reverse])
    )
    edges = distinct_edges(
        np.vstack([as_edges(tuple(each) for each in straight if len(each) == 2), chord_edges, rulings])
    )
    sources = np.r_[drawing.sources, np.full(len(points) - len(drawing.points), -1)]
    polyhedron = replace(drawing, points=np.array(points), edges=edges, sources=np.arange(len(points)))
    return StandIn(replace(polyhedron, arcs=_arcs(curves, strips)), sources, curves, strips)


def stations(line: Floats, ellipse: Ellipse | None, count: int) -> Floats:
    """Points that divide a curve evenly: round its circle if it has one, else along its length."""
    if ellipse:
        angles = ellipse.angles(line)
        return ellipse.at(np.linspace(angles[0], angles[-1], count + 1))
    travelled = np.r_[0, np.cumsum(length(np.diff(line, axis=0)))]
    return np.column_stack([np.interp(np.linspace(0, travelled[-1], count + 1), travelled, each) for each in line.T])


def _turn(line: Floats, ellipse: Ellipse | None) -> float:
    if ellipse:
        return float(np.ptp(ellipse.angles(line)))
    steps = np.diff(line, axis=0)
    return float(np.abs(np.arctan2(cross2(steps[:-1], steps[1:]), dot(steps[:-1], steps[1:]))).sum())


def _surface_between(one: Floats, other: Floats) -> Surface | None:
    ours, theirs = (each - each.mean(axis=0) for each in (stations(one, None, 8), stations(other, None, 8)))
    scale = float(dot(ours, theirs).sum() / dot(ours, ours).sum())
    # Two copies may have their points in different places, and then their chords differ by the bulge.
    bulge = max(straying(each, at, at + 2).max() for each in (one, other) for at in range(len(each) - 2))
    if scale <= 0 or length(theirs - scale * ours).max() > _COPY_WITHIN + 0.5 * bulge:
        return None
    return "cylinder" if length(one[-1] - one[0] - other[-1] + other[0]) < _COPY_WITHIN else "cone"


def _arcs(curves: list[Curve], strips: list[Strip]) -> Floats:
    """A circle fixes the slope of each of its chords, and two on one axis that of the rulings between them."""
    rows = []
    for curve in curves:
        normal = curve.ellipse.normal if curve.ellipse else np.zeros(3)
        rows += [(a, b, 0, *normal) for a, b in zip(curve.stops, curve.stops[1:])]
    for strip in (each for each in strips if each.surface == "cone"):
        one, other = curves[strip.one], curves[strip.other]
        if one.ellipse and other.ellipse and length((normal := one.ellipse.normal)[:2]) > 1e-3:
            height = (other.ellipse.centre - one.ellipse.centre) @ normal[:2] / (normal[:2] @ normal[:2])
            rows += [(a, b, height, *normal) for a, b in zip(one.stops, other.stops[:: 1 - 2 * strip.reverse])]
    return np.array(rows)
