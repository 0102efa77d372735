"""A polyhedron that stands in for a round object, and the way back (Wang, Zheng and Zhou, section 5.2).

A round face lies between two curves that are copies of each other, shifted and perhaps scaled, with a straight
line at each end. With few points on the curves and rulings between them it is a strip of flat quads, so faces,
depth and holes are found as for any drawing.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, product

import numpy as np

from ..geometry.ellipses import FEWEST_TO_FIT, Ellipse, fit_ellipse
from ..geometry.graphs import (
    as_edges,
    components,
    distinct_edges,
    find_edges,
    pairs_sharing,
    rerouting,
    runs,
)
from ..geometry.polylines import GENTLEST_CORNER, bends, divide_evenly, is_curved
from ..geometry.segments import foot
from ..geometry.vectors import cross2, dot, length
from ..model import Arcs, Drawing, Face, Floats, Ints, Loop, Proposal, Surface

_TURN_PER_CHORD = np.radians(46)  # the most that a curve turns along one chord of the stand-in
_FEWEST_BENDS = 6  # gentle bends, from which a drawing has curves
_COPY_WITHIN = 2e-4  # diameters, within which one curve is a copy of another
_ELLIPSE_WITHIN = 2e-5  # diameters, within which a curve is an ellipse


@dataclass(frozen=True, eq=False)
class Curve:
    points: Floats  # as drawn
    stops: Loop  # its points in the stand-in
    ellipse: Ellipse | None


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
    owners: Ints  # the round face that each strip is part of


def has_curves(drawing: Drawing) -> bool:
    """Whether many junctions are gentle bends in a line, next to another that turns the same way as no zigzag does."""
    count = 0
    for chain in (each for each in runs(drawing.edges) if len(each) > 3):
        steps = np.diff(bends(drawing.points[list(chain)]), axis=0) @ (1, 1j)
        turns = np.angle(steps[1:] * steps[:-1].conj())
        ways = np.pad(np.sign(turns) * (np.abs(turns) < GENTLEST_CORNER), 1)
        count += int((ways[1:-1] * np.array([ways[:-2], ways[2:]]) > 0).any(axis=0).sum())
    return count >= _FEWEST_BENDS


def stand_in(drawing: Drawing, seams: Ints, by_vote: bool) -> StandIn | None:
    """The polyhedron for a drawing. None unless the drawing has curves, and each of them bounds a strip.

    Strips that meet at one of the `seams` are one face. With `by_vote`, the proposals say what surface it is.
    """
    chains = runs(drawing.edges)
    bent = [chain for chain in chains if is_curved(drawing.points[list(chain)])]
    straight = [chain for chain in chains if chain not in bent]
    lines = [bends(drawing.points[list(chain)]) for chain in bent]
    ellipses = [each if (each := fit_ellipse(line)) and each.error < _ELLIPSE_WITHIN else None for line in lines]
    strips = list(_strips(bent, lines, ellipses, {frozenset((chain[0], chain[-1])) for chain in straight}))
    if not bent or len({curve for each in strips for curve in (each.one, each.other)}) < len(bent):
        return None
    chords = [max(int(_total_turn(*each) / _TURN_PER_CHORD) + 1, 2) for each in zip(lines, ellipses)]
    points, curves = list(drawing.points), []
    for chain, line, ellipse, count in zip(bent, lines, ellipses, shared_most(chords, strips)):
        inner = range(len(points), len(points) + count - 1)
        points += list(stations(line, ellipse, count)[1:-1])
        curves.append(Curve(line, (chain[0], *inner, chain[-1]), ellipse))
    routes = [*zip(bent, (each.stops for each in curves)), *((each, (each[0], each[-1])) for each in straight)]
    rails = [(curves[each.one].stops, curves[each.other].stops[:: 1 - 2 * each.reverse]) for each in strips]
    edges = [
        *(pair for _, route in routes for pair in pairwise(route)),
        *(pair for a, b in rails for pair in zip(a, b)),
    ]

    reroute = rerouting(routes)
    faces = [replace(each, face=reroute(each.face)) for each in drawing.proposals]
    votes = [_vote_on(*each, faces) for each in rails]
    between = set(range(len(drawing.points), len(points)))
    proposals = [each for each in faces if each.face.surface == "plane" or between.isdisjoint(each.face.vertices())]
    proposals += [Proposal(Face((q,)), vote.support) for each, vote in zip(rails, votes) if vote for q in quads(*each)]
    if by_vote:
        strips = [replace(each, surface=vote.face.surface) if vote else each for each, vote in zip(strips, votes)]
    polyhedron = replace(
        drawing,
        points=np.array(points),
        edges=distinct_edges(as_edges(edges)),
        sources=np.arange(len(points)),
        arcs=_arcs(curves, strips),
        proposals=tuple(proposals),
    )
    ends = find_edges(seams, as_edges((one[end], other[end]) for one, other in rails for end in (0, -1)))
    joins = pairs_sharing(ends)
    owners = components(len(strips), joins[ends[joins[:, 0]] >= 0] // 2)
    sources = np.r_[drawing.sources, np.full(len(points) - len(drawing.points), -1)]
    return StandIn(polyhedron, sources, curves, strips, owners)


def shared_most(counts: list[int], strips: list[Strip]) -> list[int]:
    """For each curve, the greatest count among those that strips join it to."""
    families = components(len(counts), as_edges((each.one, each.other) for each in strips))
    most = np.zeros(len(counts), int)
    np.maximum.at(most, families, counts)
    return most[families].tolist()


def quads(one: Loop, other: Loop) -> list[Loop]:
    return list(zip(one, one[1:], other[1:], other))


def _strips(
    bent: list[Loop], lines: list[Floats], ellipses: list[Ellipse | None], straight: set[frozenset[int]]
) -> Iterator[Strip]:
    for (one, other), reverse in product(combinations(range(len(bent)), 2), (False, True)):
        ours, theirs, way = bent[one], bent[other], 1 - 2 * reverse
        ends = [frozenset((ours[end], theirs[::way][end])) for end in (0, -1)]
        if all(len(each) == 1 or each in straight for each in ends) and (
            surface := _surface_between(lines[one], lines[other][::way])
        ):
            near, far = ellipses[one], ellipses[other]
            # Two arcs about one centre bound a flat face.
            if not (near and far and length(near.centre - far.centre) < _COPY_WITHIN):
                circular = near or len(ours) < FEWEST_TO_FIT  # most short curves are arcs
                yield Strip(one, other, reverse, surface if circular else "other")


def _vote_on(one: Loop, other: Loop, proposals: list[Proposal]) -> Proposal | None:
    """The best supported round face that has both rails of a strip in its border."""
    round_ones = (each for each in proposals if each.face.surface != "plane")
    return next((each for each in round_ones if {one[1], other[1]}.issubset(each.face.vertices())), None)


def stations(line: Floats, ellipse: Ellipse | None, count: int) -> Floats:
    """(count + 1, 2): points that divide a curve (n, 2) evenly, round its circle if it has one."""
    if ellipse:
        angles = ellipse.angles(line)
        return ellipse.at(np.linspace(angles[0], angles[-1], count + 1))
    return divide_evenly(line, count)


def _total_turn(line: Floats, ellipse: Ellipse | None) -> float:
    if ellipse:
        return float(np.ptp(ellipse.angles(line)))
    steps = np.diff(line, axis=0)
    return float(np.abs(np.arctan2(cross2(steps[:-1], steps[1:]), dot(steps[:-1], steps[1:]))).sum())


def _surface_between(one: Floats, other: Floats) -> Surface | None:
    """The kind of surface between two curves (n, 2). None unless one is a shifted and scaled copy of the other."""
    ours, theirs = (each - each.mean(axis=0) for each in (divide_evenly(one, 8), divide_evenly(other, 8)))
    scale = float(dot(ours, theirs).sum() / dot(ours, ours).sum())
    # Two copies may have their points in different places, and then their chords differ by the bulge.
    bulge = max(foot(each[1:-1], np.stack([each[:-2], each[2:]], axis=1))[1].max() for each in (one, other))
    if scale <= 0 or length(theirs - scale * ours).max() > _COPY_WITHIN + 0.5 * bulge:
        return None
    return "cylinder" if length(one[-1] - one[0] - other[-1] + other[0]) < _COPY_WITHIN else "cone"


def _arcs(curves: list[Curve], strips: list[Strip]) -> Arcs:
    """The slopes that circles fix: of each one's chords, and of the rulings between two on one axis."""
    rows = []
    for curve in curves:
        normal = curve.ellipse.normal if curve.ellipse else np.zeros(3)
        rows += [((a, b), 0.0, normal) for a, b in zip(curve.stops, curve.stops[1:])]
    for strip in (each for each in strips if each.surface == "cone"):
        one, other = curves[strip.one], curves[strip.other]
        if one.ellipse and other.ellipse and length((normal := one.ellipse.normal)[:2]) > 1e-3:
            height = (other.ellipse.centre - one.ellipse.centre) @ normal[:2] / (normal[:2] @ normal[:2])
            rows += [((a, b), height, normal) for a, b in zip(one.stops, other.stops[:: 1 - 2 * strip.reverse])]
    return Arcs(*map(np.array, zip(*rows)))
