"""Suggest rods. A line with only paper on both sides is a leg or a rail, as amateurs draw one."""

from collections.abc import Iterator

import numpy as np

from ..camera.vanishing import along_axes
from ..camera.vantage import Vantage
from ..geometry.segments import point_along
from ..geometry.vectors import length, unit
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.form import CIRCLE, Form, prism_rings
from ..scene.part import ROD

_SHORTEST = 0.1
_BESIDE = 0.016  # how far from a line the paper must be blank
_MOSTLY = 0.6  # of its length


def suggest_rods(vantage: Vantage, evidence: Evidence) -> Iterator[tuple[Form, Floats]]:
    """Forms with their rings (b, 2, 2, 3), each about in the paper."""
    lines = evidence.straight[length(evidence.straight[:, 1] - evidence.straight[:, 0]) > _SHORTEST]
    spots = point_along(lines[:, None], np.linspace(0.1, 0.9, 9))
    aside = _BESIDE * unit(lines[:, 1] - lines[:, 0])[:, None, ::-1] * [1, -1]
    depths = np.maximum(evidence.silhouette.depths(spots + aside), evidence.silhouette.depths(spots - aside))
    lone = lines[(depths < -_BESIDE / 2).mean(axis=1) > _MOSTLY]
    for axis, rows in enumerate(along_axes(lone, vantage, evidence.tolerance).T):
        starts, way = vantage.lift(lone[rows, 0]), np.eye(3)[axis]
        ends = starts + vantage.reach(lone[rows, 0], lone[rows, 1], axis)[:, None] * way
        bounds = np.sort(np.stack([starts, ends], axis=1), axis=1) + np.outer([-1, 1], ROD / 2 * (1 - way))
        yield Form(CIRCLE, axis), prism_rings(bounds, axis)
