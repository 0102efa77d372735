"""What in a drawing speaks for a solid that is seen at a slant, and against a flat figure."""

import numpy as np
from manifold3d import CrossSection

from ..geometry.ellipses import fit_ellipse
from ..geometry.graphs import degrees, runs
from ..geometry.polylines import arc_lengths, resampled, simplify
from ..geometry.vectors import cross2, length, unit
from ..ink.forks import find_forks
from ..model import Floats
from .areas import band, bounds_2d, closed, loops_of
from .cells import PlanarMap
from .curves import runs_of
from .fairing import GAP
from .layers import Layer, Layers

_JUNCTION = 0.004  # diameters: the roughness at which ends that nearly meet are taken for one junction
_SLANT = np.sin(np.radians(6))  # a sine: a line that is farther from level and from upright is slanted
_FLAT_ELLIPSE = 0.65  # the ratio of the axes of a circle that is plainly seen at a slant
_WIDE = 0.5  # the least width of a rim, as a share of the body's
_AS_WIDE = 0.65  # of the body's width, which a handle may have added to: a wider ellipse is no wheel or limb
_OVAL_MISFIT = 0.15  # of its shorter radius, by which a border may miss an ellipse on average
_MOSTLY_CURVED = 0.65  # the least share of an ellipse's border that is read as curves

# Sags of a line, as shares of its chord.
_STRAIGHT = 0.04  # a line that sags less is no bow
_SHALLOW = 0.3  # the most for a rim within the outline. A deeper curve is a part in front
_DEEP = 0.44  # the most for a rim that a thing stands on. A deeper curve is a round end


def _straight_runs(lines: list[Floats]) -> Floats:
    """(m, 2, 2): the straight sides of polylines (k, 2)."""
    every = (run for line in lines for run in runs_of(line[simplify(line, 1e-6)]))
    return np.reshape([points for surface, points in every if surface == "plane"], (-1, 2, 2))


def _inner_lines(found: PlanarMap) -> list[Floats]:
    """The polylines (k, 2) between junctions that lie within the outline, and are connected to it."""
    inner = (found.beside >= 0).all(axis=1) & found.outermost
    return [found.points[list(each)] for each in runs(found.edges[inner])]


def forks(found: PlanarMap) -> Floats:
    """(f, 2): where three straight lines meet as at a solid's corner."""
    if not (degrees(len(found.points), found.edges) > 2).any():
        return np.zeros((0, 2))
    return find_forks(_straight_runs([found.points[list(each)] for each in runs(found.edges)]), _JUNCTION)[:, 0]


def slanted_length(figure: Layers) -> float:
    """The length of the straight lines within the outline that are slanted, and belong to no side part."""
    lines = [each for each in _inner_lines(figure.arrangement) if loops_of(band([each], 1e-3) - figure.side_parts)]
    steps = np.diff(_straight_runs(lines), axis=1)[:, 0]
    return float(length(steps) @ (np.abs(unit(steps)).min(axis=1) > _SLANT))


def rims(figure: Layers) -> int:
    """How many circles seem to be seen at a slant: whole, as flat ellipses, or their near halves, as bows."""
    found = figure.arrangement
    least = _WIDE * np.ptp(bounds_2d(figure.each[0].area), axis=0).min()
    top = bounds_2d(found.silhouette)[1, 1]
    areas = [found.area_of(cell[:1]) for cell in found.cells[1:]] + [each.area for each in figure.each[1:]]
    # A wheel or a limb is no rim, but what is as wide as the body is neither of those.
    body_wide = _AS_WIDE * np.ptp(bounds_2d(figure.each[0].area)[:, 0])
    candidates = [
        each for each in areas if loops_of(each - figure.side_parts) or _flat_ellipse_length(each) > body_wide
    ]
    # A mouth at the top may be narrow, but an eye is none.
    has_ellipse = any(
        _flat_ellipse_length(each) > (0 if bounds_2d(each)[1, 1] > top - GAP / 3 else least) for each in candidates
    )
    bows = sum(_is_a_bow(each, _SHALLOW) and length(each[-1] - each[0]) > 1.5 * least for each in _inner_lines(found))
    return int(has_ellipse + bows + _stands_on_a_bow(found.silhouette))


def _flat_ellipse_length(area: CrossSection) -> float:
    """The length of the flat ellipse that an area is, or 0."""
    border = resampled(closed(loops_of(area)[0]), 0.005)
    if Layer(area).curved < _MOSTLY_CURVED or not (ellipse := fit_ellipse(border)):
        return 0.0
    longer, shorter = np.linalg.svd(ellipse.axes, compute_uv=False)
    fits = ellipse.distances(border).mean() < _OVAL_MISFIT * shorter and shorter < _FLAT_ELLIPSE * longer
    return float(2 * longer) if fits else 0.0


def _is_a_bow(line: Floats, deepest: float) -> bool:
    """True if a polyline (k, 2) sags from its chord, but by less than that share of the chord's length."""
    chord = line[-1] - line[0]
    sag = np.abs(cross2(line - line[0], unit(chord))).max()
    return bool(_STRAIGHT * length(chord) < sag < deepest * length(chord))


def _stands_on_a_bow(silhouette: CrossSection) -> bool:
    """True if straight sides rise from both ends of a level bow, as they do from the foot of a cylinder or a cone."""
    if not loops_of(silhouette):
        return False
    runs = runs_of(closed(loops_of(silhouette)[0]))
    size = np.ptp(bounds_2d(silhouette), axis=0)
    rising = [surface == "plane" and np.ptp(points[:, 1]) > size[1] / 4 for surface, points in runs]
    lowest = int(np.argmin([points[:, 1].mean() for _, points in runs]))
    sides = np.flatnonzero(np.roll(rising, -lowest))
    if len(sides) < 2 or not sides[0]:
        return False
    between = [runs[(lowest + each) % len(runs)] for each in range(sides[-1] + 1 - len(runs), sides[0])]
    foot = np.vstack([points for _, points in between])
    width, rise = np.abs(foot[-1] - foot[0])
    curved = sum(arc_lengths(points)[-1] for surface, points in between if surface != "plane")
    return bool(width > _WIDE * size[0] and rise < width / 8 and curved > 0.7 * width and _is_a_bow(foot, _DEEP))
