"""Group the ends of pieces into junctions.

No one snap radius serves, so every plausible group gets a cost: how far its ends must move, mostly along their
own lines, and how unusual a junction of that many lines is. The cheapest partitions of the ends are the answer.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import nsmallest
from itertools import combinations
from operator import itemgetter

import numpy as np
from scipy.spatial import cKDTree

from ..effort import work
from ..geometry.graphs import as_edges, components, groups, neighbours
from ..geometry.segments import foot, nearby_pairs
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Flags, Floats, Ints
from .pieces import Piece

# Costs are negative log-likelihoods. Most corners of most solids join three lines.
_COST_BY_LINES = {1: 7.0, 2: 5.0, 3: 0.0, 4: 2.2, 5: 4.0, 6: 5.5, 7: 7.0, 8: 8.0}
_TWIN_COST = 2.0  # a further end that comes from the same direction
_SPLICE_COST = 1.5  # one line goes on as another piece
_FADE_COST = 2.5  # a piece that traces part of a longer one
_ELBOW_COST = 1.0  # two lines that make a corner of an opaque object
_REST_COST = 1.6  # an end that stops on another line of an opaque object
_SHALLOWEST_REST = 0.17  # the sine of the least angle at which it may
_STRAY_DASH_COST = 2.0  # an open end of a very short piece
_TWIN_ANGLE = np.cos(np.radians(9))  # ends within this angle come from the same direction
_LENGTHWISE = 2.2  # ends miss by this much more along their lines than across them
_DASH_GAP = 0.016  # diameters, by which a dashed line may fall short
_NEIGHBOURS = 12  # the nearest ends that each may be paired with
_GROUPS_PER_SIZE = 4000  # kept of each number of ends, besides ten for every end
_MOST_STATES = 60  # sets of used ends that the sweep keeps
_PARTITIONS = 4  # the best ways that it keeps for each set
_THICKET = 3000  # groups that compete in one neighbourhood


@dataclass(frozen=True)
class Group:
    ends: tuple[int, ...]  # piece number * 2 + which end
    cost: float
    spot: tuple[float, float]
    kind: str  # "junction", "splice" or "fade"


def best_groupings(pieces: list[Piece], sigma: float, count: int, opaque: bool) -> Iterator[tuple[list[Group], float]]:
    """Partitions of all ends with what each costs beyond the first. They differ from it in one neighbourhood.

    An `opaque` object hides lines, so two may make a corner, and one may end on another.
    """
    ends = _Ends(pieces, sigma, opaque)
    options = [*ends.singles(), *ends.splices(), *ends.junctions()]
    links = {(group.ends[0], end) for group in options for end in group.ends}
    label = components(len(ends.tips), as_edges(links))
    by_place = groups(label[[group.ends[0] for group in options]])
    ranked = [_partitions([options[i] for i in rows], ends.tips) for rows in by_place]
    best = [each[0][1] for each in ranked]
    yield [group for part in best for group in part], 0.0
    others = [(cost - each[0][0], place, part) for place, each in enumerate(ranked) for cost, part in each[1:]]
    for extra, place, part in nsmallest(count - 1, others, key=lambda other: other[0]):
        yield [group for each in (*best[:place], part, *best[place + 1 :]) for group in each], extra


class _Ends:
    def __init__(self, pieces: list[Piece], sigma: float, opaque: bool) -> None:
        self.opaque = opaque
        self.segments = np.array([piece.ends for piece in pieces])
        self.sigma = sigma
        self.sizes = length(self.segments[:, 1] - self.segments[:, 0]).repeat(2)
        self.tips = self.segments.reshape(-1, 2)
        self.outward = unit(self.tips - self.segments[:, ::-1].reshape(-1, 2))
        self.dashed: Flags = np.repeat([piece.dashed for piece in pieces], 2)
        turned = np.array([piece.turned for piece in pieces]).ravel()
        self.lengthwise = np.where(turned, 1.2, _LENGTHWISE) * sigma + 0.4 * _DASH_GAP * self.dashed
        self.aims = self.tips + self.outward * (0.4 * _DASH_GAP * self.dashed - 0.5 * sigma * ~turned)[:, None]
        along = self.outward[:, :, None] * self.outward[:, None]
        self.firmness = along / self.lengthwise[:, None, None] ** 2 + (np.eye(2) - along) / sigma**2

    def singles(self) -> Iterator[Group]:
        end, piece = nearby_pairs(np.stack([self.tips] * 2, axis=1), self.segments, 7 * self.sigma).T
        along, aside = foot(self.tips[end], self.segments[piece])
        back, back_aside = foot(self.tips[end ^ 1], self.segments[piece])
        slack = 4 * self.sigma / self.sizes[2 * piece]
        traced = (np.maximum(aside, back_aside) < 3 * self.sigma) & (np.abs(along - 0.5) < 0.5)
        traced &= (np.abs(back - 0.5) < 0.5 + slack) & (self.sizes[2 * piece] > self.sizes[end])
        fading = set(end[traced].tolist())
        rests = self.rests(end, piece) if self.opaque else {}
        yield from rests.values()
        for number, tip in enumerate(self.tips.tolist()):
            crumb = self.sizes[number] < (2 * _DASH_GAP if self.dashed[number] else 3 * self.sigma)
            cost = min(_FADE_COST if number in fading else _COST_BY_LINES[1], _STRAY_DASH_COST if crumb else np.inf)
            fades = number in fading or (crumb and self.dashed[number])
            yield Group((number,), cost, tuple(tip), "fade" if fades else "junction")

    def rests(self, end: Ints, piece: Ints) -> dict[int, Group]:
        """The cheapest way for each end to stop on a piece near it."""
        slant = cross2(self.outward[end], self.outward[2 * piece])
        end, piece, slant = (each[np.abs(slant) > _SHALLOWEST_REST] for each in (end, piece, slant))
        reach = cross2(self.tips[2 * piece] - self.aims[end], self.outward[2 * piece]) / slant
        spots = self.aims[end] + reach[:, None] * self.outward[end]
        margins = (0.5 - np.abs(foot(spots, self.segments[piece])[0] - 0.5)) * self.sizes[2 * piece]
        misses = reach**2 / (self.lengthwise[end] ** 2 + 2 * (self.sigma / slant) ** 2)
        costs = _REST_COST + 4 * np.log1p(misses / 8)
        usable = np.flatnonzero((margins > 2 * self.sigma) & (misses < 12) & (-reach < self.sizes[end] / 2))
        dearest_first = usable[np.argsort(-costs[usable], kind="stable")]
        return {end[i]: Group((int(end[i]),), costs[i], tuple(spots[i]), "junction") for i in dearest_first}

    def splices(self) -> Iterator[Group]:
        """Pairs of ends that may join two pieces of one line, which may overlap a long way or leave a gap."""
        end, piece = nearby_pairs(np.stack([self.tips] * 2, axis=1), self.segments, 6 * self.sigma + 3 * _DASH_GAP).T
        other = 2 * piece + (dot(self.outward[end], self.outward[2 * piece]) > 0)
        keys = np.minimum(end, other).astype(np.int64) * len(self.tips) + np.maximum(end, other)
        a, b = np.divmod(np.unique(keys[end // 2 != piece]), len(self.tips))
        work(0.0005 * len(keys))
        heading = unit(self.tips[b ^ 1] - self.tips[a ^ 1])
        gap, shorter = dot(self.tips[b] - self.tips[a], heading), np.minimum(self.sizes[a], self.sizes[b])
        whole = np.stack([self.tips[a ^ 1], self.tips[b ^ 1]], axis=1)
        bend = np.maximum(foot(self.tips[a], whole)[1], foot(self.tips[b], whole)[1])
        dashed = self.dashed[a] | self.dashed[b]
        misses = (cross2(heading, self.tips[b] - self.tips[a]) / (1.4 * self.sigma)) ** 2
        misses += (bend / (self.sigma + 0.025 * shorter)) ** 2
        misses += (np.maximum(gap, 0) / (2 * self.sigma + _DASH_GAP * dashed)) ** 2
        misses += (np.minimum(gap, 0) / (2 * self.sigma + 0.25 * shorter * ~dashed)) ** 2
        turn = np.maximum(np.abs(cross2(heading, self.outward[a])), np.abs(cross2(heading, self.outward[b])))
        valid = (misses < 16) & (dot(heading, self.outward[a]) > 0) & (turn < 0.4) & (-gap < shorter)
        for i in np.flatnonzero(valid):
            work(0.01)
            spot = (self.tips[a[i]] + self.tips[b[i]]) / 2
            yield Group((int(a[i]), int(b[i])), _SPLICE_COST + misses[i] / 2, tuple(spot), "splice")

    def junctions(self) -> Iterator[Group]:
        """Groups of ends that may meet. They grow an end at a time, while they could beat leaving their ends open."""
        reach = 4.5 * self.lengthwise.max()
        distances, nearest = cKDTree(self.aims).query(self.aims, _NEIGHBOURS + 1, distance_upper_bound=reach)
        first, column = np.nonzero(np.isfinite(distances))
        pairs = np.unique(np.sort(np.column_stack([first, nearest[first, column]]), axis=1), axis=0)
        members = pairs[pairs[:, 0] // 2 != pairs[:, 1] // 2]
        beside: dict[int, set[int]] = {}
        while len(members) and members.shape[1] in _COST_BY_LINES:
            spots, strains = self.meet(members)
            count = min((strains < 4 + 2 * members.shape[1]).sum(), _GROUPS_PER_SIZE + 10 * len(self.tips))
            keep = np.argsort(strains, kind="stable")[:count]
            members, spots, strains = members[keep], spots[keep], strains[keep]
            twins = np.zeros(members.shape, bool)
            for i, j in combinations(range(members.shape[1]), 2):
                twins[:, j] |= dot(self.outward[members[:, i]], self.outward[members[:, j]]) > _TWIN_ANGLE
            for ends, spot, strain, extra in zip(
                members.tolist(), spots.tolist(), strains.tolist(), twins.sum(axis=1).tolist()
            ):
                work(0.01)
                cost = min(
                    _COST_BY_LINES[len(ends) - extra] + _TWIN_COST * extra, _COST_BY_LINES[len(ends)] + 2 * extra
                )
                if self.opaque and len(ends) == 2 and abs(dot(*self.outward[ends])) < _TWIN_ANGLE:
                    cost = _ELBOW_COST
                yield Group(tuple(ends), strain + cost, tuple(spot), "junction")
            beside = beside or {end: set(others) for end, others in neighbours(members).items()}
            grown = []
            for ends in members.tolist():
                work(0.005)
                grown += [
                    (*ends, end) for end in sorted(set.intersection(*(beside[each] for each in ends))) if end > ends[-1]
                ]
            members = np.array(grown, int)

    def meet(self, members: Ints) -> tuple[Floats, Floats]:
        """Where each row of ends best meets, and the cost of getting there. Far misses cost less than squares."""
        firmness, aims = self.firmness[members], self.aims[members]
        spots = np.linalg.solve(firmness.sum(axis=1), np.einsum("gkij,gkj->gi", firmness, aims)[..., None])[..., 0]
        misses = np.einsum("gki,gkij,gkj->gk", aims - spots[:, None], firmness, aims - spots[:, None])
        return spots, 4 * np.log1p(misses / 8).sum(axis=1)


_Way = tuple[float, tuple[Group, ...]]  # some groups, after their cost
_Step = tuple[float, tuple[Group, ...], list[_Way]]  # a cost, one group or none, and the ways that it extends


def _partitions(options: list[Group], tips: Floats) -> list[_Way]:
    """The cheapest ways to use each end once, by a sweep that keeps the best few for each set of used ends."""
    members = np.unique([end for group in options for end in group.ends])
    offsets = tips[members] - tips[members].mean(axis=0)
    sweep = np.linalg.eigh(offsets.T @ offsets)[1][:, 1]
    place = {end: number for number, end in enumerate(members[np.argsort(offsets @ sweep, kind="stable")].tolist())}
    starting: list[list[tuple[int, Group]]] = [[] for _ in place]
    for group in options:
        work(0.005)
        starting[min(place[end] for end in group.ends)].append((sum(1 << place[end] for end in group.ends), group))
    # In a thicket of ends, such as a scribble, only the best few groups of each end are worth the time.
    thicket = len(options) > _THICKET
    if thicket:
        for choices in starting:
            work(0.002 * len(choices))
            choices.sort(key=lambda choice: (len(choice[1].ends) > 1, choice[1].cost - 4 * len(choice[1].ends)))
            del choices[max(_THICKET // len(members), 8) :]
    kept_ways, kept_states = (1, _MOST_STATES // 5) if thicket else (_PARTITIONS, _MOST_STATES)

    states: dict[int, list[_Way]] = {0: [(0.0, ())]}
    for number, choices in enumerate(starting):
        work(0.002 * len(states) * len(choices))
        grown: dict[int, list[_Step]] = {}
        for used, ways in states.items():
            if used >> number & 1:
                grown.setdefault(used, []).append((0.0, (), ways))
                continue
            for mask, group in choices:
                if not used & mask:
                    grown.setdefault(used | mask, []).append((group.cost, (group,), ways))
        kept = list(grown)
        if len(kept) > kept_states:
            # A crowd of ends: go on only with the states that have paid least for each end so far.
            paid = {used: min([cost + ways[0][0] for cost, _, ways in steps]) for used, steps in grown.items()}
            kept = nsmallest(kept_states, kept, key=lambda used: paid[used] - used.bit_count())
        states = {used: _cheapest_ways(grown[used], kept_ways) for used in kept}
    return next(iter(states.values()))


def _cheapest_ways(steps: list[_Step], count: int) -> list[_Way]:
    """So many of the ways that the steps lead to, in order of cost."""
    options = [(cost + more, way, added) for more, added, ways in steps for cost, way in ways]
    return [(cost, way + added) for cost, way, added in sorted(options, key=itemgetter(0))[:count]]
