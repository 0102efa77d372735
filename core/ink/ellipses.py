"""Find the whole ellipses in ink, in however many strokes each was drawn, and whether or not it closes."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from operator import itemgetter

import numpy as np

from ..geometry.ellipses import Ellipse, fit_ellipse
from ..geometry.polylines import chord_distances, divide_evenly, simplify
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Floats, Ints
from .trails import Trails

ROUND = np.linspace(0, 2 * np.pi, 48, endpoint=False)  # the angles at which a whole ellipse is sampled

_MOST_SEEDS = 60  # the longest bent strokes, that ellipses are grown from
_SEED_STEPS = 20  # into which each is divided
_LEAST_BULGE = 0.1  # of a stroke's chord: a flatter stroke is no seed
_SEED_GAP = 0.25  # between two strokes of one ellipse, as a share of the longer's length
_STRAIGHT_FROM = 0.1  # diameters: a longer step of a simplified stroke is a straight stretch
_CORNER = 0.3  # the cosine of a turn: a sharper one is a corner
_BOW = 0.995  # the cosine of a turn: a gentler one is no bend
_LEAST_DRAWN = 0.8  # the share of an ellipse that must have ink
_MOST_MISFIT = 0.35  # of an ellipse that is kept; a hexagon has 0.25 by its directions alone
_CLEAR_FIT = 0.15  # the misfit under which seeds on an ellipse are not tried again
_MOST_SHARED = 0.45  # the share of an ellipse's ink that better ones may have claimed
_SMALLEST_RADIUS = 3.0  # errors of the ink: the least long radius
_THINNEST = 1.2  # errors of the ink: the least short radius
_STRAY_PER_RADIUS = 0.03  # the share of the long radius by which a hand strays further


def whole_ellipses(ink: Trails) -> list[Ellipse]:
    """The ink's ellipses, the largest first. Halves of two may look like a third, so the best fits claim ink first."""
    fits: list[tuple[float, Ellipse, Ints]] = []
    for seed in _seeds(ink):
        if any(misfit < _CLEAR_FIT and each.distances(seed).max() < reach_of(each, ink) for misfit, each, _ in fits):
            continue
        if (
            (rough := fit_ellipse(seed))
            and rough.error < 2 * reach_of(rough, ink)
            and (fit := _refit_to_ink(rough, ink))
        ):
            fits.append(fit)
    found, claimed = [], np.zeros(len(ink.points), bool)
    for _, ellipse, members in sorted(fits, key=itemgetter(0)):
        if claimed[members].mean() < _MOST_SHARED:
            found.append(ellipse)
            claimed |= ellipse.distances(ink.points) < reach_of(ellipse, ink)
    return sorted(found, key=lambda each: -length(each.axes[0]))


def reach_of(ellipse: Ellipse, ink: Trails) -> float:
    """How far a hand strays from the ellipse that it means."""
    return 2 * ink.noise + _STRAY_PER_RADIUS * float(length(ellipse.axes[0])) * (not ink.exact)


def _seeds(ink: Trails) -> Iterator[Floats]:
    """Points of each bent stroke, the longest first, and then of each two that meet."""
    arcs = [divide_evenly(line, _SEED_STEPS) for whole in ink.lines for line in _arcs(whole, ink.noise)]
    bent = sorted(((float(length(np.diff(each, axis=0)).sum()), each) for each in arcs), key=lambda each: -each[0])
    bent = bent[:_MOST_SEEDS]
    yield from (line for _, line in bent)
    for (size, one), (_, other) in combinations(bent, 2):
        if length(one[[0, -1], None] - other[[0, -1]]).min() < _SEED_GAP * size:
            yield np.vstack([one, other])


def _arcs(line: Floats, noise: float) -> list[Floats]:
    """The line if it bends often, and its parts between corners and straight stretches that do.

    A pen may run on from an arc into a wall.
    """
    if len(line) < 4 or not _bulges(line, noise):
        return []
    stops = np.array(simplify(line, noise / 2 if np.ptp(line, axis=0).max() < _STRAIGHT_FROM else noise))
    steps = np.diff(line[stops], axis=0)
    long, turns = length(steps) > _STRAIGHT_FROM, dot(unit(steps[:-1]), unit(steps[1:]))
    cuts = np.flatnonzero((turns < _CORNER) | (long[:-1] != long[1:])) + 1
    spans = {(0, len(steps)), *pairwise((0, *cuts.tolist(), len(steps)))}
    gentle = (turns > _CORNER) & (turns < _BOW)
    parts = (line[stops[a] : stops[b] + 1] for a, b in sorted(spans) if gentle[a : b - 1].sum() > max(1, (b - a) / 3))
    return [part for part in parts if _bulges(part, noise)]


def _bulges(line: Floats, noise: float) -> bool:
    return bool(chord_distances(line, 0, len(line) - 1).max() > max(noise, _LEAST_BULGE * length(line[-1] - line[0])))


def _refit_to_ink(ellipse: Ellipse, ink: Trails) -> tuple[float, Ellipse, Ints] | None:
    """The misfit, the ellipse refitted to the ink along it, and that ink's rows. None unless it is nearly whole."""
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
