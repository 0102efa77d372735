"""Skin a piece of a surface of revolution with quads along its meridians and its parallels."""

from math import tau

import numpy as np

from ..geometry.graphs import groups
from ..geometry.revolution import Chart, Line, Revolution
from ..geometry.triangulation import Tangled
from ..geometry.vectors import wrap
from ..model import Floats, Loop, sides
from .grids import Skin, grid_skin

_LEVEL = 0.02  # a side that rises by less than this share of its run follows a grid line
_WIDEST_STEP = np.radians(15)  # between grid lines, where the border suggests no spacing
_FINEST_STEP = np.radians(3)  # between grid lines, however finely a slanted border is divided


def skin(points: Floats, walks: tuple[Loop, ...], surface: Revolution) -> Skin:
    """Polygons that run the way the walks do. Raises `Tangled` where the border cannot be laid out flat.

    Points are (n, 3).
    """
    charts = [surface.chart(points, walk) for walk in walks]
    rims, holes = ([each for each in charts if bool(each.winding) == wound] for wound in (True, False))
    if len(rims) == 1:
        return _cap(rims[0], surface, len(points))
    charts = [surface.chart(points, _cut_open(rims, holes)), *holes] if rims else charts
    middle = (charts[0].spots.min(axis=0) + charts[0].spots.max(axis=0)) / 2
    rings = []
    for chart in charts:
        spots = chart.spots[:-1]
        if chart is not charts[0]:
            # A hole moves by whole periods into the outer border's range.
            angle, along = spots.mean(axis=0) - middle
            spots = spots - np.array([angle - wrap(angle), along - surface.rises(along)])
        rings.append((chart.vertices, spots))
    angles, rows = _grid_lines(charts[0], 0, 1.0), charts[0].spots[:, 1]
    if isinstance(surface.meridian, Line):
        rows = np.unique([rows.min(), rows.max()])
    else:
        rows = _grid_lines(charts[0], 1, (surface.meridian.period or np.ptp(rows)) / tau)
    return grid_skin(rings, (angles, rows), surface.at, len(points))


def _grid_lines(chart: Chart, axis: int, radius: float) -> Floats:
    """The values of one parameter at the vertices of the border's fullest line along it, and evenly beyond."""
    spots = chart.spots / np.ptp(chart.spots, axis=0).clip(1e-12)
    steps = np.abs(np.diff(spots, axis=0))
    moving = (steps[:, axis] > 1e-4) & (np.array(chart.vertices) != np.roll(chart.vertices, -1))
    level = np.flatnonzero(moving & (steps[:, 1 - axis] < _LEVEL * steps[:, axis]))
    values = chart.spots[:, axis]
    if len(level):
        rows = level[max(groups(spots[level, 1 - axis].round(3)), key=len)]
        known, step = np.r_[values[rows], values[rows + 1]], 1.2 * np.abs(np.diff(values))[rows].max()
    else:
        usual = np.median(np.abs(np.diff(values))[moving]) if moving.any() else 0
        known, step = values[:0], np.clip(1.5 * usual, _FINEST_STEP * radius, _WIDEST_STEP * radius)
    low, high = values.min(), values.max()
    known = np.unique(known)
    known = known[(np.diff(known, prepend=low) > step / 20) & (known < high - step / 20)]
    stops = np.unique([low, *known, high])
    filled = (np.linspace(a, b, int((b - a) / step) + 1, endpoint=False) for a, b in zip(stops, stops[1:]))
    return np.concatenate([*filled, [high]])


def _cut_open(rims: list[Chart], holes: list[Chart]) -> Loop:
    """One walk round a band, by way of the straightest seam that passes no hole."""
    if len(rims) != 2:
        raise Tangled
    first, second = (rim.spots[:-1, 0] for rim in rims)
    skew = np.abs(wrap(first[:, None] - second))
    for angles in (hole.spots[:, 0] for hole in holes):
        middle = (angles.min() + angles.max()) / 2
        skew += 10 * ~np.outer(*(np.abs(wrap(each - middle)) > np.ptp(angles) / 2 for each in (first, second)))
    one, other = (rim.vertices for rim in rims)
    i, j = divmod(int(skew.round(6).argmin()), len(second))
    return (*one[i:], *one[: i + 1], *other[j:], *other[: j + 1])


def _cap(rim: Chart, surface: Revolution, first: int) -> Skin:
    """Rings that shrink from the rim to the pole on its left."""
    poles, spots = surface.meridian.poles(), rim.spots[:-1]
    pole = poles.max() if rim.winding > 0 else poles.min()
    reach = np.abs(spots[:, 1] - pole).max() * tau / (surface.meridian.period or np.inf)
    shares = np.linspace(0, 1, int(2 * reach / _WIDEST_STEP) + 2)[1:-1]
    inner = [spots + share * (pole - spots) * (0, 1) for share in shares]
    rings = [rim.vertices, *(first + 1 + np.arange(len(inner) * len(spots))).reshape(-1, len(spots)).tolist()]
    polygons: list[Loop] = [(a, b, first) for a, b in sides(rings[-1])]
    for outer, within in zip(rings, rings[1:]):
        polygons += [(a, b, d, c) for (a, b), (c, d) in zip(sides(outer), sides(within))]
    return polygons, surface.at(np.vstack([(0, pole), *inner]))
