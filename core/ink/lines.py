"""Whole straight lines, and the corners where they meet. Unlike junctions, corners are not grouped."""

import numpy as np
from scipy.ndimage import binary_opening
from scipy.spatial import cKDTree

from ..geometry.segments import foot, point_along
from ..geometry.vectors import cross2, length
from ..model import Flags, Floats, Ints
from .samples import Samples

_LEAST_ANGLE = np.sin(np.radians(8))  # lines that cross at less make no corner
_ASIDE = 1.6  # roughnesses, within which a piece lies on a line
_WIDEST_BRIDGE = 0.25  # diameters, for which a line may run on behind something
_BENDS = (0.03, 0.8)  # the least and the most sine of a gentle turn over two samples
_RUN = 5  # samples in a row that must bend one way


def whole_lines(segments: Floats, roughness: float, gap: float) -> Floats:
    """Join segments (m, 2, 2) that are in line and at most `gap` apart. The longest come first."""
    lines = list(segments[np.argsort(-length(segments[:, 1] - segments[:, 0]).round(9), kind="stable")])
    found = []
    while lines:
        line = lines.pop(0)
        while lines and (joined := _extend_line(line, np.array(lines), roughness, gap)):
            line = joined[0]
            del lines[joined[1]]
        found.append(line)
    return np.array(sorted(found, key=lambda line: -length(line[1] - line[0]).round(9))).reshape(-1, 2, 2)


def _extend_line(line: Floats, others: Floats, roughness: float, gap: float) -> tuple[Floats, int] | None:
    """The line (2, 2) extended by the nearest of the others (m, 2, 2) in line with it, and that one's row."""
    along, aside = foot(others, line)
    size = length(line[1] - line[0])
    beyond = (np.abs(along - 0.5) - 0.5).clip(0)
    apart = np.maximum(along.min(axis=1) - 1, -along.max(axis=1)) * size
    rows = np.flatnonzero((aside < _ASIDE * roughness * (1 + beyond.clip(0, 1))).all(axis=1) & (apart < gap))
    if not len(rows):
        return None
    row = int(rows[apart[rows].argmin()])
    ends, places = np.vstack([line, others[row]]), np.r_[0, 1, along[row]]
    return ends[[places.argmin(), places.argmax()]], row


def bending(ink: Samples) -> Flags:
    """(n,): the samples at which a stroke goes on bending gently to one side."""
    before, after = ink[:-2], ink[2:]
    turns = cross2(before.tangents, after.tangents)
    joined = length(after.points - before.points) < 2.5 * ink.lengths[1:-1]
    ways = np.zeros(len(ink.points))
    ways[1:-1] = np.sign(turns) * (joined & (np.abs(turns) > _BENDS[0]) & (np.abs(turns) < _BENDS[1]))
    return binary_opening(ways > 0, np.ones(_RUN)) | binary_opening(ways < 0, np.ones(_RUN))


def are_straight(lines: Floats, ink: Samples) -> Flags:
    """Which lines (m, 2, 2) are no chords of a curve."""
    nearest = cKDTree(ink.points).query(point_along(lines[:, None], np.linspace(0.1, 0.9, 7)))[1]
    return bending(ink)[nearest].mean(axis=1) < 0.5


def bridges(lines: Floats, roughness: float) -> Floats:
    """(k, 2, 2): the longer lines that some of the lines (m, 2, 2) would make if they ran on behind something."""
    longer = whole_lines(lines, roughness, _WIDEST_BRIDGE)
    return longer[~(longer[:, None] == lines).all(axis=(2, 3)).any(axis=1)]


def corners_of(lines: Floats, reach: float) -> tuple[Ints, Floats]:
    """Pairs of lines (c, 2) that cross within `reach` of their extents, and how far along each (c, 2)."""
    pairs = np.column_stack(np.triu_indices(len(lines), 1))
    steps = (lines[:, 1] - lines[:, 0])[pairs]
    turns, sizes = cross2(steps[:, 0], steps[:, 1]), length(steps)
    apart = np.abs(turns) > _LEAST_ANGLE * sizes.prod(axis=1)
    offsets = lines[pairs[:, 1], 0] - lines[pairs[:, 0], 0]
    along = cross2(offsets[:, None], steps[:, ::-1]) / np.where(apart, turns, 1)[:, None]
    meet = apart & ((np.abs(along - 0.5) - 0.5) * sizes < np.minimum(reach, sizes)).all(axis=1)
    return pairs[meet], along[meet]


def elbows(lines: Floats, reach: float) -> tuple[Floats, Ints]:
    """Rows (e, 3, 2) of a corner and the ends of two arms from it, with the arms' lines (e, 2).

    An arm runs to the next corner on its line, or to the last.
    """
    pairs, along = corners_of(lines, reach)
    sizes = length(lines[:, 1] - lines[:, 0])
    stops = []
    for line, size in enumerate(sizes):
        places = along[pairs == line]
        open_ends = [end for end in (0, 1) if not (np.abs(places - end) * size < reach).any()]
        stops.append(np.sort(np.r_[places, open_ends]))

    def arms(line: int, start: float) -> set[float]:
        distances = (stops[line] - start) * sizes[line]
        sides = stops[line][distances < -reach / 2], stops[line][distances > reach / 2]
        return {side[end] for side in sides if len(side) for end in (0, -1)}

    rows = [
        (i, j, a, end, other)
        for (i, j), (a, b) in zip(pairs.tolist(), along.tolist())
        for end in sorted(arms(i, a))
        for other in sorted(arms(j, b))
    ]
    table = np.array(rows).reshape(-1, 5)
    owners = table[:, :2].astype(int)
    return point_along(lines[owners[:, [0, 0, 1]]], table[:, 2:]), owners
