"""Depth by Wang, Zheng and Zhou's linear programme over the planes of the faces.

Faces agree at the vertices that they share, and hold the axes that their edges follow. The sum of the absolute
misses is least, not of their squares, so a few wrong faces take all the blame and leave the others exact.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ..geometry.graphs import find_edges, groups, pairs_sharing
from ..geometry.loops import Loops
from ..model import Figure, Floats, Ints, Progress, View
from ..settings import Settings
from .first_guesses import along_axes


def lift_by_planes(figure: Figure, view: View, settings: Settings, progress: Progress) -> Iterator[Floats]:
    """A relief (n,), from planes `relief = a x + b y + c`. Without axes nothing lifts it, and it stays flat."""
    points = figure.drawing.points
    relief = along_axes(figure, view) if len(view.axes) else np.zeros(len(points))
    if not figure.loops or not len(view.axes):
        yield relief
        return
    flat, count = Loops(figure.loops), len(figure.loops)
    heights = _plane_rows(np.column_stack([points, np.ones(len(points))])[flat.vertices], flat.owners, count)
    one, other = pairs_sharing(flat.vertices).T
    held = np.column_stack([flat.owners, view.edge_axes[find_edges(figure.drawing.edges, flat.sides)]])
    faces, axes = np.unique(held[held[:, 1] >= 0], axis=0).T
    vanishing = view.camera.vanishing(view.axes)[axes]
    rows = sparse.vstack([heights[one] - heights[other], _plane_rows(vanishing[:, [0, 1, 3]], faces, count)])
    wanted = np.r_[np.zeros(len(one)), vanishing[:, 2]]

    progress(0.5, "Fitting planes")
    misses = sparse.identity(len(wanted))
    answer = linprog(
        np.r_[np.zeros(3 * count), np.ones(2 * len(wanted))],
        A_eq=sparse.hstack([rows, misses, -misses]),
        b_eq=wanted,
        bounds=[(None, None)] * (3 * count) + [(0, None)] * (2 * len(wanted)),
    )
    if answer.success:
        depths, on_faces = heights @ answer.x[: 3 * count], np.unique(flat.vertices)
        # Each vertex takes its depth from the face that agrees best with its neighbours.
        gaps = np.abs(depths[one] - depths[other])
        blame = np.bincount(flat.owners[np.r_[one, other]], np.r_[gaps, gaps], count) / flat.sizes
        voted = np.array([depths[each[blame[flat.owners[each]].argmin()]] for each in groups(flat.vertices)])
        relief[on_faces] = voted if view.camera.convergence else voted - np.median(voted - relief[on_faces])
    yield relief


def _plane_rows(values: Floats, faces: Ints, count: int) -> sparse.csr_matrix:
    """Sparse rows (k, 3 count) that multiply values (k, 3) with the a, b and c of their faces (k,)."""
    columns = 3 * faces[:, None] + np.arange(3)
    return sparse.csr_matrix((values.ravel(), columns.ravel(), 3 * np.arange(len(faces) + 1)), (len(faces), 3 * count))
