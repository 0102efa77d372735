"""How firmly the lines of a drawing hang together, and the cuts that part them most easily.

The lines of one thing end on each other's ends. A line that runs behind something ends on the middle of another, as the
stem of a T-junction. So a cut is cheap across a T-junction if the bar is on the side that is in front.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow
from scipy.spatial import Delaunay, QhullError, cKDTree

from ..geometry.graphs import components, groups
from ..geometry.vectors import dot, length, unit
from ..ink.regions import Silhouette
from ..model import Flags, Floats

STEP = 0.004  # diameters between the points of a line

_IN_LINE = np.cos(np.radians(12))  # two lines that meet straighter than this are one that runs on
_GRAZING = np.cos(np.radians(22))  # a line that meets another so flatly is the side of a round part
_DOWNWARD = np.cos(np.radians(35))  # a stem that is nearer to straight down than this hangs
_WIDE_FACE = 0.06  # diameters, over which two lines are half as much neighbours
_OVER_PAPER = 0.1  # the weight of neighbours that have paper between them, not a face

# Each is the cost of a cut, where parting two ends that meet costs 1.
_OCCLUDING = 0.06  # across a T-junction
_HANGING = 0.2  # more, if its stem hangs from the bar as a leg does
_NEIGHBOURING = 0.004  # between two points that only lie next to each other
_JOINED = 0.2  # above which two lines are of one piece
_UNCUT = 99  # between a seed and its source or sink, so that no cut runs there

_PRECISION = 1e4  # steps to a unit of cost, as SciPy's flows are integers

_PIECES = 7  # the largest connected pieces, which each get a seed
_FURTHER_SEEDS = 2  # seeds far from the others, and as many again where lines crowd
_CROWD = 0.15  # diameters, within which the middles of lines crowd each other
_LEAST_PIECE = 0.3  # diameters of line that a piece needs to get a seed


@dataclass(frozen=True, eq=False)
class Attachments:
    """Each table is (n, n), from a line to another."""

    lines: list[Floats]  # each (k, 2), with its points a `STEP` apart
    joints: Floats  # ends that meet ends
    stems: Floats  # ends that stop on the other line
    hanging: Floats  # those stems that run down from it
    ends: Floats  # (n, 2, n), from 0 to 1: whether each end of a line joins another, or its own other end
    neighbours: Floats

    @classmethod
    def of(cls, lines: list[Floats], miss: float, whole: Silhouette) -> "Attachments":
        """The attachments of lines whose ends may `miss` what they meet by so much."""
        return cls(lines, *_junctions(lines, miss), _neighbours(lines, whole))

    def cores(self) -> list[Flags]:
        """The lines (n,) of each piece that is left once all with a loose end are taken away, again and again."""
        kept, joined = np.ones(len(self.lines), bool), self.ends > _JOINED
        while (loose := kept & ~(joined @ kept).all(axis=1)).any():
            kept &= ~loose
        labels = components(len(kept), np.argwhere(joined.any(axis=1) & np.outer(kept, kept)))
        return [labels == each for each in np.unique(labels[kept])]

    def cuts(self) -> list[Flags]:
        """The lines (n,) in front, of each distinct minimum cut between two seeds. The cheapest come first."""
        capacities = self.joints + self.stems + (_OCCLUDING * self.stems + _HANGING * self.hanging).T
        capacities += _NEIGHBOURING * self.neighbours
        fronts = {bytes(front): front for front in _minimum_cuts(capacities, _seeds(self.lines, self.joints))}
        return sorted(fronts.values(), key=lambda front: round(capacities[front][:, ~front].sum(), 6))


def _junctions(lines: list[Floats], miss: float) -> tuple[Floats, Floats, Floats, Floats]:
    """The `joints`, `stems`, `hanging` and `ends` of `Attachments`."""
    tips = np.array([line[[0, -1]] for line in lines]).reshape(-1, 2)
    tangents = [unit(uniform_filter1d(np.gradient(line, axis=0), 5, axis=0, mode="nearest")) for line in lines]
    inward = np.array([(each[0], -each[-1]) for each in tangents]).reshape(-1, 2)
    others = np.arange(len(tips))[:, None] // 2 != np.arange(len(tips)) // 2
    ends = others / (1 + (length(tips[:, None] - tips) / miss) ** 4)
    gaps, rows = zip(*(cKDTree(line).query(tips) for line in lines))
    meetings = others[:, ::2] / (1 + ((np.column_stack(gaps) - STEP / 2).clip(0) / miss) ** 4)
    grazing = np.column_stack([np.abs(dot(each[own], inward)) for each, own in zip(tangents, rows)]) > _GRAZING

    # The bar of a T-junction may be in two pieces, as it is in a traced picture.
    onward = ends * (inward @ inward.T < -_IN_LINE)
    runs_on = onward.max(axis=1) > 0.5
    ends[runs_on[:, None] != runs_on] = 0
    joins = np.maximum(ends.reshape(len(tips), -1, 2).max(axis=2), meetings * grazing)
    stems = meetings * (1 - joins.max(axis=1, keepdims=True))
    closed = np.diag([length(line[-1] - line[0]) < 3 * miss < len(line) * STEP / 4 for line in lines])
    joined = np.maximum(joins.reshape(len(lines), 2, -1), closed[:, None])
    # An end holds as much however many lines it meets.
    joins, stems = (each / each.sum(axis=1, keepdims=True).clip(1) for each in (joins, stems))
    hanging = stems * (inward[:, 1:] < -_DOWNWARD)
    joins, stems, hanging = (each[::2] + each[1::2] for each in (joins, stems, hanging))
    return (joins + joins.T) / 2, stems, hanging, joined


def _neighbours(lines: list[Floats], whole: Silhouette) -> Floats:
    """(n, n): how much of a face two lines share. It ties a figure to the face that it is drawn on."""
    spots = [line[len(line) % 4 // 2 :: 4] for line in lines]
    owners, points = np.repeat(np.arange(len(lines)), list(map(len, spots))), np.vstack(spots)
    shared = np.zeros((len(lines), len(lines)))
    try:
        pairs = Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    except QhullError:
        return shared
    weights = np.where(whole.depths(points[pairs].mean(axis=1)) > 0, 1, _OVER_PAPER)
    np.add.at(shared, tuple(owners[pairs].T), weights / (1 + length(np.diff(points[pairs], axis=1))[:, 0] / _WIDE_FACE))
    return shared + shared.T


def _seeds(lines: list[Floats], joints: Floats) -> Flags:
    """(s, n): lines with those that they join. They are the longest of large pieces, and others far from those."""
    middles, sizes = np.array([line.mean(axis=0) for line in lines]), np.array(list(map(len, lines)))
    pieces = sorted(groups(components(len(lines), np.argwhere(joints > _JOINED))), key=lambda rows: -sizes[rows].sum())
    large = [rows for rows in pieces[:_PIECES] if sizes[rows].sum() * STEP > _LEAST_PIECE] or pieces[:1]
    firsts = [int(rows[sizes[rows].argmax()]) for rows in large]
    distances = length(middles[:, None] - middles)
    # Things in a room are where lines crowd, and not on the border.
    for weights in (1, (distances < _CROWD).sum(axis=1)) * _FURTHER_SEEDS:
        firsts.append(int((distances[:, firsts].min(axis=1) * weights).round(9).argmax()))
    return np.unique((joints + np.eye(len(lines)) > _JOINED)[firsts], axis=0)


def _minimum_cuts(capacities: Floats, seeds: Flags) -> Iterator[Flags]:
    """The nodes (n,) on a seed's side of its cut from each other seed, and from them all. `capacities` are (n, n)."""
    count, nodes = seeds.shape
    apart = ~(seeds @ seeds.T)
    # Each seed gets a source, a sink, and a sink for all that are apart from it.
    table = np.zeros((nodes + 3 * count,) * 2)
    table[:nodes, :nodes] = capacities
    table[nodes : nodes + count, :nodes] = _UNCUT * seeds
    table[:nodes, nodes + count :] = _UNCUT * np.vstack([seeds, apart @ seeds]).T
    graph = csr_array((table * _PRECISION).astype(np.int32))
    for source, sink in np.argwhere(np.hstack([apart, np.diag(apart.any(axis=1))])):
        flow = maximum_flow(graph, nodes + source, nodes + count + sink).flow
        reached = breadth_first_order(graph - flow > 0, nodes + source, return_predecessors=False)
        yield np.isin(np.arange(nodes), reached)
