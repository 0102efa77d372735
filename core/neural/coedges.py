"""A drawing as the network sees it: each whole line or curve, once in each direction."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geometry.ellipses import fit_ellipse
from ..geometry.graphs import degrees, runs
from ..geometry.polylines import divide_evenly, is_curved, is_straight
from ..geometry.vectors import UnitSpace, length
from ..model import Flags, Floats, Ints, Loop

SAMPLES = 9  # points along each co-edge. The weights were trained with this number
_ELLIPSE_WITHIN = 0.02  # of the long half-axis: the greatest error of a curve that counts as an ellipse


@dataclass(frozen=True, eq=False)
class CoEdges:
    """A drawing's n co-edges, of which `k` and `k ^ 1` are mates. Places are complex, so that a turn is a product."""

    chains: list[Loop]  # the drawing's points along each
    starts: Ints  # junctions, numbered from 0
    samples: Floats  # (n, SAMPLES), evenly spaced
    headings: Floats  # the direction in which each leaves its start
    curved: Flags
    ellipses: Floats  # (n, 3): centre, long half-axis and the short one's length, or zeros

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def mates(self) -> Ints:
        return np.arange(len(self)) ^ 1

    @property
    def ends(self) -> Ints:
        return self.starts[self.mates]

    def loops(self, sequence: list[int]) -> tuple[Loop, ...]:
        """The drawing's points round each loop that a sequence of co-edges closes."""
        loops: list[Loop] = []
        walk: list[int] = []
        for chain in (self.chains[each] for each in sequence):
            walk += chain[:-1]
            if chain[-1] == walk[0]:
                loops.append(tuple(walk))
                walk = []
        return tuple(loops)


def co_edges(points: Floats, edges: Ints) -> CoEdges:
    """The co-edges of a drawing with points (n, 2) and edges (m, 2)."""
    degree = degrees(len(points), edges)
    lines = [part for chain in runs(edges) for part in _whole_lines(points, chain, degree[chain[0]] == 2)]
    even = np.array([divide_evenly(points[list(line)], SAMPLES - 1) for line in lines])
    space = UnitSpace.around(even.reshape(-1, 2))
    places, samples = space.enter(points), space.enter(even) @ (1, 1j)
    chains = [chain for line in lines for chain in (line, line[::-1])]
    steps = np.array([places[chain[1]] - places[chain[0]] for chain in chains]) @ (1, 1j)
    curved = [not is_straight(places[list(line)]) for line in lines]
    ellipses = [_ellipse(places[list(line)]) if bent else (0j, 0j, 0j) for line, bent in zip(lines, curved)]
    return CoEdges(
        chains,
        np.unique([chain[0] for chain in chains], return_inverse=True)[1],
        np.stack([samples, samples[:, ::-1]], axis=1).reshape(-1, SAMPLES),
        np.exp(1j * np.angle(steps)),
        np.repeat(curved, 2),
        np.repeat(ellipses, 2, axis=0),
    )


def _whole_lines(points: Floats, chain: Loop, ring: bool) -> Iterator[Loop]:
    """The lines of a chain, each with two ends. A polygon falls into its sides, and a closed curve into halves."""
    corners = points[list(chain)]
    if not (is_straight(corners) or is_curved(corners)):
        yield from zip(chain, chain[1:])
    elif chain[0] == chain[-1]:
        # A ring has no junction to start from, so it is parted where it is widest.
        first = int(length(corners - corners[:-1].mean(axis=0)).argmax()) if ring else 0
        chain = chain[first:-1] + chain[: first + 1]
        far = int(length(points[list(chain)] - corners[first]).argmax())
        yield from (chain[: far + 1], chain[far:])
    else:
        yield chain


def _ellipse(line: Floats) -> tuple[complex, complex, complex]:
    """The centre, long half-axis and short half-length of the ellipse through a line (k, 2), or zeros if none fits."""
    fit = fit_ellipse(line)
    if not fit or fit.error > _ELLIPSE_WITHIN * length(fit.axes[0]):
        return 0j, 0j, 0j
    return complex(*fit.centre), complex(*fit.axes[0]), complex(length(fit.axes[1]))
