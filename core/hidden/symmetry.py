"""Symmetries that the visible corners suggest: in a plane, or through a point."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.vectors import dot, unit
from ..model import Floats
from .front import Front

_MOST_CORNERS = 40  # above which no symmetry is sought, as each pair of corners is tried
_MOST_REFLECTIONS = 2  # that are returned
_FEWEST_MATCHES = 4  # corners that a reflection must take to corners


@dataclass(frozen=True, eq=False)
class Reflection:
    turn: Floats  # (3, 3), its own inverse
    shift: Floats

    def apply(self, points: Floats) -> Floats:
        return points @ self.turn + self.shift


def reflections(front: Front) -> list[Reflection]:
    """The reflections that take each corner to another or out of sight, and add something. Best attested first."""
    corners = front.points[front.frontal.corners]
    if len(corners) > _MOST_CORNERS:
        return []
    one, other = corners[np.array(np.triu_indices(len(corners), 1))]
    normals = unit(other - one)
    mirrors = np.eye(3) - 2 * normals[:, :, None] * normals[:, None]
    turns = np.vstack([mirrors, np.broadcast_to(-np.eye(3), mirrors.shape)])
    shifts = np.vstack([dot(one + other, normals)[:, None] * normals, one + other])
    images = corners @ turns + shifts[:, None]
    matches = (cKDTree(corners).query(images)[0] < 2 * front.slack).sum(axis=1)
    found: list[Reflection] = []
    for number in np.argsort(-matches, kind="stable")[: (matches >= max(_FEWEST_MATCHES, len(corners) / 3)).sum()]:
        new = Reflection(turns[number], shifts[number])
        known = any(np.abs(each.apply(corners) - images[number]).max() < 6 * front.slack for each in found)
        if (
            matches[number] < len(corners)
            and not known
            and not front.exposed(new.apply(np.vstack([corners, front.middles]))).any()
        ):
            found.append(new)
        if len(found) == _MOST_REFLECTIONS:
            break
    return found
