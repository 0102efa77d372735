"""Ink as evenly spaced points with their directions, which is how curves are compared."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.spatial import cKDTree

from ..geometry.polylines import is_curved, resampled, simplify
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Flags, Floats, Ints

STEP = 0.004  # diameters between points
_SHORTEST_STROKE = 0.045  # anything less is a dash, or too short to bound a face
_TIGHTEST = 0.016  # diameters: a bend of a smaller radius is a corner
_WIDEST = 1.0  # diameters: a bend of a larger radius is a bow
_ASKEW = 0.45  # the sine of the angle within which ink runs a given way
_NEIGHBOURS = 6  # the nearest points among which such ink is looked for
_LEAST_TURN = np.radians(21)  # that a gentle bend needs to be a curve


@dataclass(frozen=True, eq=False)
class Trails:
    lines: list[Floats]  # as they were drawn
    exact: bool
    points: Floats
    tangents: Floats
    noise: float
    chords: Floats  # the vectors along its straight stretches
    curved: bool  # some line turns a long way, and not at a corner

    @cached_property
    def tree(self) -> cKDTree:
        return cKDTree(self.points)

    def along(self, spots: Floats, ways: Floats, reach: float, askew: float = _ASKEW) -> tuple[Flags, Ints]:
        """Which spots have ink near them that runs their way, and the nearest such point of it."""
        distances, nearest = self.tree.query(spots, _NEIGHBOURS, distance_upper_bound=reach)
        nearest = nearest.clip(max=len(self.points) - 1)
        fits = (distances < reach) & (np.abs(cross2(ways[:, None], self.tangents[nearest])) < askew)
        return fits.any(axis=1), nearest[np.arange(len(fits)), fits.argmax(axis=1)]


def trails(lines: list[Floats], noise: float, exact: bool) -> Trails | None:
    """The trails of lines (k, 2) in unit space. None if all are too short."""
    points, tangents, chords, curved = [], [], [], False
    for line in lines:
        size = float(length(np.diff(line, axis=0)).sum())
        if size > (1e-6 if exact else _SHORTEST_STROKE / 3):
            even = resampled(line, STEP, keep_corners=False)
            steps = unit(uniform_filter1d(np.gradient(even, axis=0), 1 if exact else 7, axis=0, mode="nearest"))
            points.append(even)
            tangents.append(steps)
            chords.append(np.diff(line[simplify(line, 1e-5 if exact else 0.01 + 0.015 * size)], axis=0))
            curved |= is_curved(line) if exact else size > _SHORTEST_STROKE and _turns_gently(even)
    if not points:
        return None
    return Trails(lines, exact, np.vstack(points), np.vstack(tangents), noise, np.vstack(chords), curved)


def _turns_gently(points: Floats) -> bool:
    steps, span = np.diff(points[::3], axis=0), 3 * STEP
    turns = np.arctan2(cross2(steps[:-1], steps[1:]), dot(steps[:-1], steps[1:]))
    if len(turns) <= 2:
        return False
    for sign in (1, -1):
        gentle = (sign * uniform_filter1d(turns, 3) > span / _WIDEST) & (np.abs(turns) < span / _TIGHTEST)
        for start, end in np.flatnonzero(np.diff(gentle, prepend=False, append=False)).reshape(-1, 2):
            # A rounded corner does all its turning in a step or two.
            if np.sort(sign * turns[start:end])[:-2].sum() > _LEAST_TURN:
                return True
    return False
