"""Skin a patch with three or four corners by sweeping its two ends along its two rails.

The section turns with the rails. So a fillet stays round, and runs tangent into its neighbours as its ends do.
"""

from functools import partial

import numpy as np

from ..geometry.segments import foot, point_along
from ..geometry.triangulation import Tangled
from ..geometry.vectors import cross, dot, length, unit
from ..model import Flags, Floats, Loop
from .grids import Skin, grid_skin

CORNER = np.cos(np.radians(32))  # the cosine of the turn from which a vertex is a corner, not part of a curve
_NEARLY = 0.3  # of an edge: a spot this near a rail's vertex is abreast of that vertex


def corners_of(spots: Floats) -> Flags:
    """Where a closed polyline (k, 3) turns sharply, and more so than a coarse curve does at both its neighbours."""
    ways = unit(np.roll(spots, -1, axis=0) - spots)
    cosines = dot(ways, np.roll(ways, 1, axis=0))
    turns = np.arccos(cosines.clip(-1, 1))
    return (cosines < CORNER) & ((cosines < 0.5) | (turns > 1.3 * np.minimum(np.roll(turns, 1), np.roll(turns, -1))))


def swept_patch(points: Floats, walk: Loop) -> Skin:
    """Polygons that run the way of a walk through points (n, 3). Raises `Tangled` unless it has 3 or 4 corners."""
    stops = np.flatnonzero(corners_of(points[list(walk)])).tolist()
    if len(stops) not in (3, 4):
        raise Tangled
    edges = [(walk * 2)[a : b + 1] for a, b in zip(stops, [*stops[1:], stops[0] + len(walk)])]
    sizes = [length(np.diff(points[list(each)], axis=0)).sum().round(9) for each in edges]
    if len(edges) == 3:
        # The shortest side is swept to the corner across from it, which is an end of no length.
        start = int(np.argmin(sizes))
        edges = [edges[start - 1], edges[start], edges[start - 2], edges[start - 2][-1:] * 2]
    elif sizes[0] + sizes[2] < sizes[1] + sizes[3]:
        edges = edges[1:] + edges[:1]
    # Each rail and end runs the way its parameter rises.
    curves = [points[list(each)] for each in (edges[0], edges[1], edges[2][::-1], edges[3][::-1])]
    near, last, far, first = map(_stations, curves)
    abreast = np.r_[0, _nearest_stations(curves[2][1:-1], curves[0], near), 1]
    far = abreast if (np.diff(abreast) > np.diff(far) / 3).all() else far
    stations = [near, last, far, first]
    spots = [(u, 0) for u in near[:-1]] + [(1, v) for v in last[:-1]]
    spots += [(u, 1) for u in far[:0:-1]] + [(0, v) for v in first[:0:-1]]
    ring = tuple(vertex for each in edges for vertex in each[:-1]), np.array(spots, float)
    lines = max(near, far, key=len), max(last, first, key=len)
    return grid_skin([ring], lines, partial(_swept_points, curves, stations), len(points))


def _stations(curve: Floats) -> Floats:
    """(k,): how far along a curve (k, 3) each point is, from 0 to 1."""
    travelled = np.r_[0, np.cumsum(length(np.diff(curve, axis=0)))]
    return travelled / travelled[-1] if travelled[-1] else np.array([0.0, 1.0])


def _nearest_stations(spots: Floats, rail: Floats, stations: Floats) -> Floats:
    """Where along a rail (k, 3) each of the spots (s, 3) is abreast of it, as a fillet's two sides are."""
    segments = np.stack([rail[:-1], rail[1:]], axis=1)
    along = foot(spots[:, None], segments)[0].clip(0, 1)
    rows = length(point_along(segments, along) - spots[:, None]).argmin(axis=1)
    share = along[np.arange(len(spots)), rows]
    # Within a bend, the nearest spot is beside the vertex that is meant.
    share = np.where(np.abs(share - share.round()) < _NEARLY, share.round(), share)
    return stations[rows] + share * np.diff(stations)[rows]


def _swept_points(curves: list[Floats], stations: list[Floats], spots: Floats) -> Floats:
    """The points (k, 3) at parameters (k, 2). The curves are the near rail, last end, far rail and first end."""

    def at(number: int, values: Floats, of: Floats | None = None) -> Floats:
        rows = curves[number] if of is None else of
        return np.column_stack([np.interp(values, stations[number], each) for each in rows.T])

    def frames(u: Floats) -> tuple[Floats, Floats]:
        """The near rail's points, and axes (k, 3, 3) that are as long as the chord to the far one."""
        chords = at(2, u) - at(0, u)
        onward = np.add(*(unit(at(rail, u, _tangents(curves[rail], stations[rail]))) for rail in (0, 2)))
        normals = unit(cross(onward, chords))
        return at(0, u), np.stack([chords, cross(chords, normals), normals * length(chords)[:, None]], axis=1)

    u, v = spots.T
    origins, axes = frames(np.array([0.0, 1.0]))
    first, last = ((at(end, v) - origin) @ np.linalg.pinv(own) for end, origin, own in zip((3, 1), origins, axes))
    section = first + u[:, None] * (last - first) if axes[0].any() else last
    origins, axes = frames(u)
    return origins + np.einsum("ki,kij->kj", section, axes)


def _tangents(curve: Floats, stations: Floats) -> Floats:
    return np.gradient(curve, stations, axis=0, edge_order=1 if len(curve) < 3 else 2)
