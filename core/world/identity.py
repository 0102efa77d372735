"""Tell which lines of a page are one solid's: after the page was edited, and whichever way it was solved."""

from enum import IntEnum

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import as_edges
from ..geometry.segments import point_along
from ..geometry.vectors import length
from ..meshing.objects import split_assemblies
from ..model import Floats, Ints, Reading, Result

_SAME_PLACE = 1e-4  # share of the page's size within which two strokes lie in the same place
_MARGIN = 0.05  # share of a part's size by which a line's middle may lie outside its bounds
_LOOKALIKES = 8  # old strokes of the same shape that each new one is paired with, to vote for a shift
_FEWEST_MOVED = 3  # strokes that must agree before they count as moved together
_MOST_MOVES = 8  # shifts that are tried in one match


class Role(IntEnum):
    """What a stroke is to one solid. Solids store these numbers."""

    NONE = 0  # new, or part of no solid
    OWN = 1
    OTHER = 2  # part of another solid
    LEFT_OUT = 3  # not selected when the solid was made


def edge_samples(part: Reading) -> Floats:
    """Points (k, 2) along a reading's edges on the paper."""
    edges = np.vstack([as_edges(side for face in part.faces for side in face.sides()), part.loose_edges])
    return point_along(part.on_paper[edges][:, None], np.linspace(0, 1, 40)).reshape(-1, 2)


class Division:
    """One reading of a page, as its separate parts and the lines (each (k, 2)) that each stands for."""

    def __init__(self, reading: Reading, lines: list[Floats]) -> None:
        self.parts = split_assemblies(reading)
        self.lengths = np.array([length(np.diff(line, axis=0)).sum() for line in lines])
        samples = [np.vstack([edge_samples(part), part.on_paper]) for part in self.parts]
        middles = np.array([(line[(len(line) - 1) // 2] + line[len(line) // 2]) / 2 for line in lines])
        numbers = np.repeat(np.arange(len(samples)), list(map(len, samples)))
        nearest = numbers[cKDTree(np.vstack(samples)).query(middles)[1]]
        low, high = (np.array([bound(each, axis=0) for each in samples])[nearest] for bound in (np.min, np.max))
        margins = _MARGIN * length(high - low)[:, None]
        inside = ((middles >= low - margins) & (middles <= high + margins)).all(axis=1)
        self.owners = np.where(inside, nearest, -1)  # (n,): each line's part, or -1

    def roles(self, number: int) -> Ints:
        """(n,): what each line is to that part."""
        return np.select([self.owners == number, self.owners >= 0], [Role.OWN, Role.OTHER], Role.NONE)

    def ink(self, roles: Ints, role: Role) -> Floats:
        """For each part, the length of its lines that have the role."""
        counted = (roles == role) & (self.owners >= 0)
        return np.bincount(self.owners[counted], self.lengths[counted], len(self.parts))

    def own_part(self, roles: Ints) -> int | None:
        """The part with the most of the own lines, unless it is a neighbour that has only caught a few."""
        own = self.ink(roles, Role.OWN)
        best = int(own.argmax())
        whole = own[best] > self.lengths[roles == Role.OWN].sum() / 2
        return best if whole or own[best] > self.ink(roles, Role.OTHER)[best] else None

    def redrawn_part(self, roles: Ints, place: Floats) -> int | None:
        """The part of new lines that took the place of the points (k, 2). Alone on the page, it may lie anywhere."""
        new = np.flatnonzero(self.ink(roles, Role.NONE) > self.ink(roles, Role.OTHER))
        if len(self.parts) == 1 and len(new) and not (roles == Role.OTHER).any():
            return 0
        low, high = place.min(axis=0), place.max(axis=0)
        spots = {number: self.parts[number].on_paper for number in new.tolist()}
        over = [n for n, each in spots.items() if (each.min(axis=0) <= high).all() and (each.max(axis=0) >= low).all()]
        return min(over, key=lambda n: length(spots[n].mean(axis=0) - place.mean(axis=0)), default=None)


def divide(result: Result, lines: list[Floats]) -> list[Division]:
    return [Division(reading, lines) for reading in result.readings]


def own_readings(divisions: list[Division], roles: Ints) -> dict[int, Reading]:
    """The different solids that the own lines are read as, by the index of the page's first reading with each."""
    found: dict[int, Reading] = {}
    for index, division in enumerate(divisions):
        number = division.own_part(roles)
        if number is not None and not any(is_same(division.parts[number], each) for each in found.values()):
            found[index] = division.parts[number]
    return found


def is_same(one: Reading, other: Reading) -> bool:
    return one.polygons == other.polygons and np.array_equal(one.vertices, other.vertices)


def match_strokes(old: Floats, new: Floats) -> Ints:
    """For each new stroke the old one that it is, or -1. Both are marks (n, 3, 3), in the order of drawing."""
    matches = np.full(len(new), -1)
    reach = _SAME_PLACE * max(np.ptp(each.reshape(-1, 3), axis=0).max() for each in (old, new))
    shift: Floats | None = np.zeros(3)
    for _ in range(_MOST_MOVES):
        olds, news = _unmatched(matches, len(old))
        if shift is None or not (len(olds) and len(news)):
            break
        distances, nearest = cKDTree((old[olds] + shift).reshape(-1, 9)).query(new[news].reshape(-1, 9))
        matches[news[distances <= reach]] = olds[nearest[distances <= reach]]
        olds, news = _unmatched(matches, len(old))
        if _are_similar(old[olds], new[news[: len(olds)]]):
            matches[news[: len(olds)]] = olds
            break
        shift = _commonest_shift(old[olds], new[news], reach)
    return matches


def _unmatched(matches: Ints, old_count: int) -> tuple[Ints, Ints]:
    return np.setdiff1d(np.arange(old_count), matches), np.flatnonzero(matches < 0)


def _are_similar(old: Floats, new: Floats) -> bool:
    """Whether the strokes have the same proportions one by one, as moving, turning and scaling leave them."""
    if len(old) != len(new) or len(old) < _FEWEST_MOVED:
        return False
    before, after = (length(marks - np.roll(marks, 1, axis=1)) for marks in (old, new))
    return bool(
        after.any() and np.allclose(before * after.sum(), after * before.sum(), 1e-3, 1e-6 * before.sum() * after.sum())
    )


def _commonest_shift(old: Floats, new: Floats, reach: float) -> Floats | None:
    """The move (3,) that takes the most old strokes to new ones of their shape."""
    if not (len(old) and len(new)):
        return None
    old_shapes, new_shapes = (np.diff(marks, axis=1).reshape(-1, 6) for marks in (old, new))
    distances, nearest = cKDTree(old_shapes).query(new_shapes, _LOOKALIKES, distance_upper_bound=reach)
    rows, columns = np.nonzero(np.isfinite(distances))
    shifts = new[rows, 1] - old[nearest[rows, columns], 1]
    votes = cKDTree(shifts).query_ball_point(shifts, reach, return_length=True)
    return shifts[votes.argmax()] if len(shifts) and votes.max() >= _FEWEST_MOVED else None
