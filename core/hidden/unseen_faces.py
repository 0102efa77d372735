"""The planes of the faces that turn away from the viewer. Each occluding edge has one."""

from collections.abc import Iterator

import numpy as np

from ..geometry.vectors import cross, dot, length, unit
from ..model import Floats
from .front import Front
from .labels import LEFT, RIGHT

# How much each reason counts for the way that an unseen face runs.
_AT_A_CORNER = 4.0  # for each corner that gives it this normal
_ALONG_AXIS = 1.0  # it contains an axis
_SQUARE_TO_AXIS = 0.6  # its normal is an axis
_EXTRUDED = 0.9  # times the share of the edges leaving the visible face that run along it
_SQUARE_TO_FACE = 0.3  # it is square to the visible face
_IN_NEIGHBOUR = 0.5  # it meets a neighbouring unseen face along an axis
_SHARED = 0.4  # it contains another occluding edge

_CLOSE_CALL = 0.8  # a lead in merit, below which the second best plane is tried too


def unseen_planes(front: Front) -> Iterator[tuple[Floats, Floats, float]]:
    """Planes (k, 4), a point on each, and a penalty: the likeliest, then with one close call decided otherwise."""
    frontal = front.frontal
    owned = [
        (edge, int(label == RIGHT)) for edge, label in enumerate(frontal.labels.tolist()) if label in (LEFT, RIGHT)
    ]
    owned = [(edge, side) for edge, side in owned if front.known[frontal.beside[edge, side]]]
    if not owned:
        return
    sure = _corner_normals(front)
    options = [_rank_normals(front, edge, side, sure) for edge, side in owned]
    anchors = front.middles[[edge for edge, _ in owned]]

    def planes(normals: Floats) -> Floats:
        return np.column_stack([normals, dot(normals, anchors)])

    best = np.array([normals[0] for normals, _ in options])
    yield planes(best), anchors, 0.0
    calls = [(merits[0] - merits[1], row) for row, (_, merits) in enumerate(options) if len(merits) > 1]
    for margin, row in sorted(calls)[:2]:
        if margin < _CLOSE_CALL:
            rival = best.copy()
            rival[row] = options[row][0][1]
            yield planes(rival), anchors, 0.05 + 0.1 * margin


def _corner_normals(front: Front) -> dict[int, list[Floats]]:
    """For each edge, the normals that its corners give the face behind it."""
    found: dict[int, list[Floats]] = {}
    for pair in front.frontal.rims():
        if length(normal := cross(*front.headings[pair])) > 0.05:
            for edge in pair.tolist():
                found.setdefault(edge, []).append(unit(normal))
    return found


def _rank_normals(front: Front, edge: int, side: int, sure: dict[int, list[Floats]]) -> tuple[Floats, Floats]:
    """Outward normals for the face behind an edge, with their merits, the best first."""
    frontal, heading, axes = front.frontal, front.headings[edge], front.view.axes
    region, exact = frontal.beside[edge, side], frontal.drawing.exact
    own = front.planes[region, :3]
    touching = np.isin(front.edges, front.edges[frontal.edges_in(region)]).any(axis=1)
    stems = front.headings[touching & (np.abs(front.headings @ own) > 0.2)]
    near = [n for n in np.flatnonzero(np.isin(front.edges, front.edges[edge]).any(axis=1)).tolist() if n != edge]
    neighbours = np.array([normal for n in near for normal in sure.get(n, ())]).reshape(-1, 3)
    corners = np.array(sure.get(edge, ())).reshape(-1, 3)

    ways = np.vstack([axes, stems, own, cross(neighbours[:, None], axes).reshape(-1, 3)])
    normals = np.vstack([corners, cross(heading, ways)])
    normals = unit(normals[length(normals) > 0.15])
    normals = normals * np.where(normals @ front.inward(edge, side) > 0, -1, 1)[:, None]
    normals = normals[np.abs(normals @ own) < 0.995]
    tight = 1e-4 if exact else 0.08

    def holds(directions: Floats) -> Floats:
        """For each normal and each direction that is not the edge's own: whether the plane contains it."""
        return (np.abs(normals @ directions.T) < tight) & (length(cross(directions, heading)) > 0.15)

    merits = _AT_A_CORNER * (length(cross(normals[:, None], corners)) < tight).sum(axis=1)
    merits += _ALONG_AXIS * holds(axes).any(axis=1) + _SQUARE_TO_FACE * holds(own[None])[:, 0]
    merits += _SQUARE_TO_AXIS * (np.abs(normals @ axes.T).max(axis=1, initial=0) > 1 - tight**2)
    merits += _EXTRUDED * holds(stems).sum(axis=1) / max(len(stems), 1)
    creases = unit(cross(normals[:, None], neighbours))
    merits += _IN_NEIGHBOUR * (np.abs(creases @ axes.T) > 1 - tight**2).any(axis=(1, 2))
    offsets = np.abs((front.points[front.edges[list(sure)]] - front.middles[edge]) @ normals.T).max(axis=1)
    merits += _SHARED * ((offsets < front.slack).T & holds(front.headings[list(sure)])).any(axis=1)
    # A face that looks at the viewer would have been drawn, unless this is a bare mouth with its wall in sight.
    beyond = frontal.beside[edge, 1 - side]
    merits -= 10 * (normals @ front.sights[edge] > (1e-3 if exact else 0.12)) * (beyond < 0 or front.known[beyond])

    order = np.argsort(-merits.round(6), kind="stable")
    order = order[~np.triu(normals[order] @ normals[order].T > 0.995, 1).any(axis=0)]
    return (normals[order], merits[order]) if len(order) else (-unit(front.inward(edge, side))[None], np.zeros(1))
