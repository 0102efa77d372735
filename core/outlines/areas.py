"""Flat areas, which Manifold joins and offsets: their loops, sizes and symmetry, and the burrs that a hand leaves."""

import numpy as np
from manifold3d import CrossSection, JoinType
from scipy.spatial import cKDTree

from ..cleanup.notes import segments_of
from ..geometry.polygons import signed_area
from ..geometry.segments import foot
from ..geometry.vectors import unit
from ..model import Flags, Floats
from .curves import runs_of, without_collinear

_LEAST_AREA = 1e-7  # square diameters, below which a loop or a difference is nothing
_BURR = 0.003  # diameters: half the width of a spike that is no part of the shape
_SHARPEST = 8.0  # the mitre limit: the length of a tip that stays, in its half widths
_HALVINGS = 9  # steps of the bisection for an inradius
_LOPSIDED = 0.03  # diameters, by which a hand strays from symmetry
_LOPSIDED_SHARE = 0.12  # of an area's width, which caps `_LOPSIDED` for a narrow one


def loops_of(area: CrossSection) -> list[Floats]:
    """An area's borders and holes, each (n, 2), the largest border first. Holes run clockwise."""
    loops = [without_collinear(np.array(each)) for each in area.to_polygons()]
    loops = [each for each in loops if len(each) > 2 and abs(signed_area(each)) > _LEAST_AREA]
    return sorted(loops, key=lambda each: -signed_area(each))


def closed(loop: Floats) -> Floats:
    """A polygon (n, 2) as a polyline that ends where it began."""
    return np.vstack([loop, loop[:1]])


def bounds_2d(area: CrossSection) -> Floats:
    """(2, 2): an area's least and greatest corner."""
    return np.reshape(area.bounds(), (2, 2))


def rectangle(low: Floats, high: Floats) -> CrossSection:
    return CrossSection([np.array([low, (high[0], low[1]), high, (low[0], high[1])], float)])


def band(lines: list[Floats], width: float) -> CrossSection:
    """What a square pen of that width covers along polylines (k, 2)."""
    starts, ends = segments_of(lines).swapaxes(0, 1)
    ahead = unit(ends - starts) * width / 2
    left = ahead[:, ::-1] * (-1, 1)
    corners = [starts - ahead - left, ends + ahead - left, ends + ahead + left, starts - ahead + left]
    return CrossSection(list(np.stack(corners, axis=1)))


def largest_piece(area: CrossSection) -> CrossSection:
    return max(area.decompose(), key=CrossSection.area, default=area)


def transposed(area: CrossSection) -> CrossSection:
    """The area with its two coordinates exchanged."""
    return CrossSection([np.array(each)[::-1, ::-1].copy() for each in area.to_polygons()])


def reflected(area: CrossSection, place: float) -> CrossSection:
    """The area's mirror image in the upright line x = place."""
    return area.mirror((1, 0)).translate((2 * place, 0))


def right_of(area: CrossSection, place: float) -> CrossSection:
    low, high = bounds_2d(area)
    return area ^ rectangle(np.array([place, low[1] - 1]), high + 1)


def inradius(area: CrossSection) -> float:
    """The radius of the largest circle that fits in an area."""
    low, high = 0.0, float(np.ptp(bounds_2d(area), axis=0).min()) / 2
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if area.offset(-middle).is_empty() else (middle, high)
    return high


def spans_at(area: CrossSection, heights: Floats) -> Floats:
    """(h, k): where the border of an area crosses heights (h,), in ascending order and then NaN."""
    starts, ends = segments_of([closed(np.array(each)) for each in area.to_polygons()]).swapaxes(0, 1)
    steps = ends - starts
    crossed = (starts[:, 1] > heights[:, None]) != (ends[:, 1] > heights[:, None])
    shares = (heights[:, None] - starts[:, 1]) / np.where(steps[:, 1] == 0, 1, steps[:, 1])
    return np.sort(np.where(crossed, starts[:, 0] + shares * steps[:, 0], np.nan), axis=1)


def mirror_line(area: CrossSection, tidy: float = 1.0) -> float | None:
    """The x of the upright line about which an area is as symmetric as a hand draws, or None.

    `tidy` scales the tolerance.
    """
    if area.is_empty():
        return None
    low, high = bounds_2d(area)[:, 0]
    within = max(tidy * min(_LOPSIDED, _LOPSIDED_SHARE * (high - low)), 1e-6)
    place = float(low + high) / 2
    return place if (area - reflected(area, place).offset(within, JoinType.Miter)).area() < _LEAST_AREA else None


def symmetrised(area: CrossSection, tidy: float) -> CrossSection:
    """The area, made symmetric about an upright or a level line where it nearly is. Its plainer half is kept."""
    for _ in range(2):
        place = mirror_line(area, tidy)
        if place is not None and (area - reflected(area, place)).area() > _LEAST_AREA:
            halves = [right_of(each, place) for each in (area, reflected(area, place))]
            half = min(halves, key=lambda each: (each.num_vert(), -round(each.area(), 9)))
            area = _without_kinks_at(half + reflected(half, place), place)
        area = transposed(area)
    return area


def _without_kinks_at(area: CrossSection, place: float) -> CrossSection:
    """The area without the slight kink or the double tip that mirroring left at x = place."""
    loops = []
    for loop in loops_of(area):
        loop[np.abs(loop[:, 0] - place) < 2 * _BURR, 0] = place
        loop = without_collinear(loop)
        loops.append(_without_kinks(loop, loop[:, 0] == place))
    return CrossSection(loops)


def deburred(area: CrossSection) -> CrossSection:
    """The area without the spikes, nicks and slight kinks where lines by hand meet. Other corners stay put."""
    smooth = area
    for step in (-_BURR, 2 * _BURR, -_BURR):
        smooth = smooth.offset(step, JoinType.Miter, _SHARPEST)
    if smooth.area() < area.area() / 2 or len(smooth.decompose()) > len(area.decompose()):
        return area
    corners, loops = cKDTree(np.vstack(area.to_polygons())), []
    for loop in loops_of(smooth):
        gaps, nearest = corners.query(loop)
        loop = without_collinear(np.where(gaps[:, None] < 1e-5, corners.data[nearest], loop))
        loops.append(_without_kinks(loop, np.ones(len(loop), bool)))
    return CrossSection(loops)


def _without_kinks(loop: Floats, loose: Flags) -> Floats:
    """A polygon (n, 2) without those `loose` (n,) corners of straight sides that stick out by about a burr."""
    on_curves = [points[1:-1] for surface, points in runs_of(closed(loop)) if surface != "plane"]
    loose = loose & ~np.isin(loop @ (1, 1j), np.vstack([loop[:0], *on_curves]) @ (1, 1j))
    while len(loop) > 4:
        chords = np.stack([np.roll(loop, 1, axis=0), np.roll(loop, -1, axis=0)], axis=1)
        # Taking out the end of a level side would tilt it, so that must gain more.
        on_level = (chords == loop[:, None]).any(axis=(1, 2))
        heights = np.where(loose, foot(loop, chords)[1] * np.where(on_level, 1.5, 1), np.inf)
        if heights.min() > 1.5 * _BURR:
            break
        loop, loose = (np.delete(each, heights.argmin(), axis=0) for each in (loop, loose))
    return loop
