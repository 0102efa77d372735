"""Find the whole ellipses in ink, in however many strokes each was drawn, and whether or not it closes."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from operator import itemgetter

import numpy as np

from ..geometry.ellipses import Ellipse, fit_ellipse
from ..geometry.polylines import divided, simplify, straying
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Floats, Ints
from .trails import Trails

ROUND = np.linspace(0, 2 * np.pi, 48, endpoint=False)

_MOST_SEEDS = 60
_LEAST_BULGE = 0.1  # of a stroke's chord
_SEED_GAP = 0.25  # between two strokes of one ellipse, as a share of the longer's length
_STRAIGHT_FROM = 0.1
_CORNER = 0.3  # a cosine
_LEAST_DRAWN = 0.8
_MOST_MISFIT = 0.35  # a hexagon has 0.25 by its directions alone
_MOST_SHARED = 0.45
_SMALLEST_RADIUS, _THINNEST = 3.0, 1.2  # in errors of the ink
_STRAY_PER_RADIUS = 0.03


def whole_ellipses(ink: Trails) -> list[Ellipse]:
    """The largest first. Halves of two ellipses may look like a third, so the best fits claim their ink first."""
    rough = (each for seed in _seeds(ink) if (each := fit_ellipse(seed)) and each.error < 2 * reach_of(each, ink))
    found, claimed = [], np.zeros(len(ink.points), bool)
    for _, ellipse, members in sorted(filter(None, (_grown(each, ink) for each in rough)), key=itemgetter(0)):
        if claimed[members].mean() < _MOST_SHARED:
            found.append(ellipse)
            claimed |= ellipse.distances(ink.points) < reach_of(ellipse, ink)
    return sorted(found, key=lambda each: -length(each.axes[0]))


def reach_of(ellipse: Ellipse, ink: Trails) -> float:
    """How far a hand strays from the ellipse that it means."""
    return 2 * ink.noise + _STRAY_PER_RADIUS * float(length(ellipse.axes[0])) * (not ink.exact)


def _seeds(ink: Trails) -> Iterator[Floats]:
    """Points of each bent stroke, the longest first, and then of each two that meet."""
    bent = [
        (float(length(np.diff(line, axis=0)).sum()), line)
        for whole in ink.lines
        for line in _stretches(whole, ink.noise)
        if len(line) > 3
        and straying(line, 0, len(line) - 1).max() > max(ink.noise, _LEAST_BULGE * length(line[-1] - line[0]))
    ]
    bent = [(size, divided(line, 20)) for size, line in sorted(bent, key=lambda each: -each[0])[:_MOST_SEEDS]]
    yield from (line for _, line in bent)
    for (size, one), (_, other) in combinations(bent, 2):
        if length(one[[0, -1], None] - other[[0, -1]]).min() < _SEED_GAP * size:
            yield np.vstack([one, other])


def _stretches(line: Floats, noise: float) -> list[Floats]:
    """The line, and its parts between corners and straight stretches. A pen may run on from an arc into a wall."""
    stops = np.array(simplify(line, noise))
    steps = np.diff(line[stops], axis=0)
    long = length(steps) > _STRAIGHT_FROM
    cuts = stops[1:-1][(dot(unit(steps[:-1]), unit(steps[1:])) < _CORNER) | (long[:-1] != long[1:])]
    return [line, *(line[a : b + 1] for a, b in pairwise((0, *cuts, len(line) - 1)) if len(cuts))]


def _grown(ellipse: Ellipse, ink: Trails) -> tuple[float, Ellipse, Ints] | None:
    """Its misfit, the ellipse fitted anew to the ink along it, and that ink; if it goes nearly all the way round."""
    for slack in (1.5, 1.2, 1.0):
        if (length(ellipse.axes) < np.array([_SMALLEST_RADIUS, _THINNEST]) * ink.noise).any():
            return None
        inked, nearest = ink.along(ellipse.at(ROUND), ellipse.tangents(ROUND), slack * reach_of(ellipse, ink))
        if inked.mean() < _LEAST_DRAWN / slack or not (better := fit_ellipse(ink.points[nearest[inked]])):
            return None
        ellipse = better
    members = ink.tree.query(ellipse.at(ROUND))[1]
    tangents = ellipse.tangents(ellipse.angles(ink.points[members]))
    askew = np.abs(cross2(unit(ellipse.in_circle(tangents)), unit(ellipse.in_circle(ink.tangents[members]))))
    misfit = ellipse.distances(ink.points[members]).mean() / reach_of(ellipse, ink) + askew.mean() + 1 - inked.mean()
    return (float(misfit), ellipse, members) if misfit < _MOST_MISFIT else None
