"""The conditions on relief that are linear: flat faces, parallel edges, edges along known directions.

Rows are scaled so that a junction's error on paper makes a residual of about that size.
"""

from collections.abc import Sequence

import numpy as np

from ..geometry.graphs import components
from ..geometry.vectors import dot, length, unit
from ..model import Camera, Figure, Floats, Ints, View
from .hunches import parallels
from .terms import flatness

_REWEIGHTINGS = 6  # the most rounds of iteratively reweighted least squares
_ARC_FIRMNESS = 2.0  # an arc's weight for each diameter of chord, up to 1: a small circle's tilt is known less well


def _rows(count: int, columns: Ints, values: Floats) -> Floats:
    rows = np.zeros((len(columns), count))
    np.add.at(rows, (np.arange(len(columns))[:, None], columns), values)
    return rows


def flat_rows(points: Floats, groups: Sequence[Sequence[int]]) -> Floats:
    """Rows (r, n) that keep each group flat.

    Four points are coplanar when their reliefs, weighted by the areas of the opposite triangles, cancel.
    """
    spans = flatness(points, groups).spans
    quads = np.column_stack([spans[:, 0, 0], spans[:, :, 1]])
    corners = np.concatenate([points[quads], np.ones((len(quads), 4, 1))], axis=2)
    areas = np.linalg.det(corners[:, [[1, 2, 3], [2, 0, 3], [0, 1, 3], [1, 0, 2]]])
    # A face seen almost edge-on is steep, so an error on paper is a far larger one in relief.
    reach = np.ptp(points[quads], axis=1).max(axis=1, initial=1e-12)
    return _rows(len(points), quads, areas / np.maximum(length(areas), 0.3 * reach**2)[:, None])


def parallel_rows(points: Floats, edges: Ints, classes: Ints) -> Floats:
    """Rows (r, n) that give the edges of each class one slope, as parallels have under a parallel camera."""
    spans = parallels(points, edges, classes).spans
    steps = points[spans[..., 1]] - points[spans[..., 0]]
    ratio = dot(steps[:, 0], steps[:, 1]) / dot(steps[:, 0], steps[:, 0])
    values = np.column_stack([ratio, -ratio, -np.ones(len(spans)), np.ones(len(spans))])
    return _rows(len(points), spans.reshape(-1, 4), values / 2)


def direction_rows(points: Floats, edges: Ints, camera: Camera, directions: Floats) -> tuple[Floats, Floats]:
    """Rows (m, n) and right-hand sides (m,) that take each edge through the vanishing point of its direction (m, 3)."""
    vanishing = camera.vanishing(directions)
    middles, halves = points[edges].mean(axis=1), (points[edges[:, 1]] - points[edges[:, 0]]) / 2
    rise, weight = vanishing[:, 2], vanishing[:, 3]
    # The vanishing point is `weight` times the edge's middle plus `reach` times half the edge.
    reach = dot(vanishing[:, :2] - weight[:, None] * middles, halves) / dot(halves, halves)
    values = np.column_stack([weight - reach, weight + reach]) / 2
    scale = np.maximum(np.hypot(length(values), rise / length(halves) / 2), 1e-12)
    return _rows(len(points), edges, values / scale[:, None]), rise / scale


def figure_rows(figure: Figure, view: View) -> tuple[Floats, Floats, Floats]:
    """Rows (r, n), right-hand sides (r,), and how firmly each is known (r,): 1 for a face, less for what looks so."""
    drawing, along = figure.drawing, view.edge_axes >= 0
    flat = flat_rows(drawing.points, [*figure.loops, *figure.patches])
    axial, rises = direction_rows(drawing.points, drawing.edges[along], view.camera, view.axes[view.edge_axes[along]])
    if len(round_rows := np.flatnonzero(np.isfinite(view.edge_rises))):
        scales = 1 / np.hypot(1, view.edge_rises[round_rows] / length(drawing.steps[round_rows]).clip(1e-9))
        scales *= np.minimum(_ARC_FIRMNESS * length(drawing.steps[round_rows]), 1)
        axial = np.vstack([axial, _rows(len(drawing.points), drawing.edges[round_rows], scales[:, None] * [-1, 1])])
        rises = np.r_[rises, scales * view.edge_rises[round_rows]]
    others = ~along & (view.camera.convergence == 0)
    parallel = parallel_rows(drawing.points, drawing.edges[others], figure.classes[others])
    sizes = [len(flat), len(axial), len(parallel)]
    return (
        np.vstack([flat, axial, parallel]),
        np.r_[np.zeros(len(flat)), rises, np.zeros(len(parallel))],
        np.repeat([1, 0.6, 0.2], sizes),
    )


def gauge_rows(rows: Floats) -> Floats:
    """Rows (k, n) that hold each connected part at mean relief zero, lest errors in perspective shrink it."""
    row, column = np.nonzero(rows)
    parts = components(sum(rows.shape), np.column_stack([column, rows.shape[1] + row]))[: rows.shape[1]]
    return unit((np.flatnonzero(np.bincount(parts) > 1)[:, None] == parts) * 1.0)


def solve_robustly(rows: Floats, wanted: Floats, firmness: Floats, noise: float) -> tuple[Floats, Floats]:
    """Least squares that lets go of the soft rows (r, n) which disagree: the relief (n,) and final weights (r,)."""
    weights = firmness
    gauge = gauge_rows(rows)
    ridge = 1e-6 * noise * np.eye(rows.shape[1]) + gauge.T @ gauge
    for scale in np.geomspace(0.1, 3 * noise, _REWEIGHTINGS):
        weighted = rows * weights[:, None] ** 2
        relief = np.linalg.solve(weighted.T @ rows + ridge, weighted.T @ wanted)
        misses = np.abs(rows @ relief - wanted)
        if misses.max(initial=0) < 3 * noise:
            break
        weights = np.where(firmness < 1, firmness / (1 + (misses / scale) ** 2), firmness)
    return relief, weights
