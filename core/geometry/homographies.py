"""Projective maps of the plane, such as the one from a photograph of a sheet to the sheet itself."""

import numpy as np

from ..model import Floats


def homography(sources: Floats, goals: Floats) -> Floats:
    """The matrix (3, 3) that takes four spots (4, 2), of which no three are in line, to four others."""
    matrix = _from_the_basis(goals) @ np.linalg.inv(_from_the_basis(sources))
    return matrix / (matrix[2, 2] or 1)


def warped_by(matrix: Floats, spots: Floats) -> Floats:
    """Spots (..., 2) under a homography (3, 3)."""
    images = spots @ matrix[:, :2].T + matrix[:, 2]
    return images[..., :2] / images[..., 2:]


def _from_the_basis(spots: Floats) -> Floats:
    """(3, 3): takes the three unit vectors and their sum to the spots (4, 2)."""
    columns = np.vstack([spots.T, np.ones(4)])
    return columns[:, :3] * np.linalg.solve(columns[:, :3], columns[:, 3])
