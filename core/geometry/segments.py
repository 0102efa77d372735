"""Which straight segments (m, 2, d) touch or cross, in time near linear."""

import numpy as np
from scipy.spatial import cKDTree

from ..model import Flags, Floats, Ints
from .graphs import spans
from .vectors import dot, length, unit

_FEW_PAIRS = 4000  # pairs, up to which all are returned and no tree is built


def nearby_pairs(first: Floats, second: Floats, reach: float) -> Ints:
    """Rows (k, 2) into both sets, among them every pair that comes within `reach`."""
    if len(first) * len(second) <= _FEW_PAIRS:
        return np.indices((len(first), len(second))).reshape(2, -1).T
    lengths = [length(each[:, 1] - each[:, 0]) for each in (first, second)]
    step = max(lengths[0].mean(), lengths[1].mean(), reach, 1e-12)
    trees, owners, radius = [], [], reach
    for segments, sizes in zip((first, second), lengths):
        counts = (sizes / step).astype(np.int64) + 1
        owner = np.repeat(np.arange(len(segments)), counts)
        along = (spans(np.zeros_like(counts), counts) + 0.5) / counts[owner]
        trees.append(cKDTree(point_along(segments[owner], along)))
        owners.append(owner)
        radius += (sizes / counts).max() / 2
    hits = trees[0].sparse_distance_matrix(trees[1], radius, output_type="ndarray")
    keys = np.unique(owners[0][hits["i"]] * len(second) + owners[1][hits["j"]])
    return np.column_stack(np.divmod(keys, len(second)))


def point_along(segments: Floats, along: Floats) -> Floats:
    """(..., d): the points so far along (...) segments (..., 2, d), from 0 at the start to 1 at the end."""
    return segments[..., 0, :] + along[..., None] * (segments[..., 1, :] - segments[..., 0, :])


def foot(points: Floats, segments: Floats) -> tuple[Floats, Floats]:
    """The foot of each point (..., d) on the line through its segment (..., 2, d), and the distance to it.

    The foot is 0 at the segment's start and 1 at its end, and may lie beyond either.
    """
    step = segments[..., 1, :] - segments[..., 0, :]
    along = dot(points - segments[..., 0, :], step) / np.maximum(dot(step, step), 1e-300)
    return along, length(points - point_along(segments, along))


def crossings(points: Floats, edges: Ints, reach: float = 1e-9) -> tuple[Ints, Floats]:
    """Pairs of edges (k, 2) that cross without sharing a vertex, and how far along each (k, 2)."""
    segments = points[edges]
    pairs = nearby_pairs(segments, segments, reach)
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    pairs = pairs[~(edges[pairs[:, 0], :, None] == edges[pairs[:, 1], None, :]).any(axis=(1, 2))]
    crossed, along = _cross(segments[pairs[:, 0]], segments[pairs[:, 1]], reach)
    return pairs[crossed], along[crossed]


def _cross(first: Floats, second: Floats, reach: float) -> tuple[Flags, Floats]:
    u, v, w = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0], second[:, 0] - first[:, 0]
    uu, uv, vv, uw, vw = dot(u, u), dot(u, v), dot(v, v), dot(u, w), dot(v, w)
    determinant = uu * vv - uv * uv
    skew = determinant > 1e-10 * uu * vv
    along = np.column_stack([uw * vv - vw * uv, uw * uv - vw * uu]) / np.where(skew, determinant, 1)[:, None]
    miss = length(point_along(first, along[:, 0]) - point_along(second, along[:, 1]))
    return skew & (miss <= reach) & ((along > 0) & (along < 1)).all(axis=1), along


def distances_to(points: Floats, segments: Floats, reach: float, second: bool = False) -> Floats:
    """(k,): from points (k, d) to the nearest of segments (m, 2, d), or to the `second`. Infinite beyond the reach."""
    rows, lines = nearby_pairs(np.stack([points, points], axis=1), segments, reach).T
    along = foot(points[rows], segments[lines])[0].clip(0, 1)
    gaps = length(points[rows] - point_along(segments[lines], along))
    order = np.lexsort((gaps, rows))
    rows, gaps = rows[order], gaps[order]
    wanted = (np.arange(len(rows)) - np.searchsorted(rows, rows) == second) & (gaps <= reach)
    found = np.full(len(points), np.inf)
    found[rows[wanted]] = gaps[wanted]
    return found


def running_along(first: Floats, second: Floats, reach: float, sine: float) -> Ints:
    """Rows (k, 2) into two sets of segments (m, 2, 2): those that come within reach, at an angle below that sine."""
    steps, others = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0]
    normals = unit(others)[:, ::-1] * (1, -1)
    swings = np.abs(steps @ normals.T)
    near = np.abs(first.mean(axis=1) @ normals.T - dot(second[:, 0], normals)) < reach + swings / 2
    a, b = np.nonzero(near & (swings < sine * length(steps)[:, None]))
    apart = length(first[a].mean(axis=1) - second[b].mean(axis=1))
    return np.column_stack([a, b])[apart < reach + (length(steps)[a] + length(others)[b]) / 2]
