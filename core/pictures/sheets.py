"""Find a sheet of paper that lies whole on a darker ground, at any turn and in perspective, and blank out the rest."""

import numpy as np
from scipy import ndimage
from scipy.spatial import ConvexHull

from ..cleanup.figures import Figures
from ..geometry.homographies import homography
from ..geometry.polygons import polygon_through, signed_area
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Floats

_COARSE = 300  # pixels along the longer side of the coarse picture, in which the sheet is looked for
_WIDEST_INK = 7  # coarse pixels: lines up to this wide are closed over, to leave the paper
_EDGE = 0.09  # the change in the logarithm of the tone across a coarse pixel at the sheet's edge. A shadow's is softer
_LIGHTER = 0.15  # the least difference in tone between the sheet and its ground
_LEAST_AREA = 0.2  # the share of the picture that a sheet must cover
_FILLED = 0.9  # the least share of the area within its four corners that is paper
_BUMP = 0.03  # of the outline's area: a corner that adds less is none of the sheet's
_INK = 0.06  # the least darkness of a line in the coarse picture

# As shares of the sheet's diagonal.
_WOBBLE = 0.02  # how ragged or rounded its corners may be
_CLEAR = 0.008  # the band within its edge that is blanked out too
_BINDING = 0.04  # from its edge, within which marks are holes, rings or a margin's print
_LEAST_INK = 0.3  # the length of line that must be drawn on it

_FOCAL_LENGTH = 0.7  # a phone's, in diagonals of the picture
_OUT_OF_SQUARE = 0.02  # the cosine between a sheet's sides that is as unlikely as twice that focal length


def find_sheet(colours: Floats) -> Floats | None:
    """The corners (4, 2) of a sheet of paper, as rows and columns of the colours (h, w, 3), or None if none shows."""
    step = max(max(colours.shape[:2]) // _COARSE, 1)
    grey = ndimage.uniform_filter(colours.mean(axis=2), step)[::step, ::step]
    if min(grey.shape) < 3 * _WIDEST_INK:
        return None
    paper = ndimage.grey_closing(grey, _WIDEST_INK)
    labels, count = ndimage.label(length(np.stack(np.gradient(np.log(paper + 0.05)), axis=-1)) < _EDGE)
    areas = np.bincount(labels.ravel(), minlength=count + 2)
    areas[[0, *labels[[0, -1]].ravel(), *labels[:, [0, -1]].ravel()]] = 0
    if areas.max() < _LEAST_AREA * grey.size:
        return None
    within = labels == areas.argmax()
    spots = np.argwhere(within).astype(float)
    size = float(length(np.ptp(spots, axis=0)))
    corners = _without_bumps(polygon_through(spots[ConvexHull(spots).vertices], _WOBBLE * size))
    if len(corners) != 4 or len(spots) < _FILLED * signed_area(corners):
        return None
    depths = depths_within(corners, np.moveaxis(np.indices(grey.shape), 0, -1))
    rim, ground = (paper[np.abs(depths - side * _WIDEST_INK) < 2] for side in (1, -1))
    inked = (within & (depths > _WIDEST_INK) & (paper - grey > _INK)).sum()
    # A painted face has a neighbour that is not much darker, or nothing drawn on it.
    is_sheet = len(ground) and np.median(rim) - np.quantile(ground, 0.7) > _LIGHTER and inked > _LEAST_INK * size
    return corners * step if is_sheet else None


def _without_bumps(corners: Floats) -> Floats:
    """The corners (k, 2) without the slight ones beyond four, which light things beside a sheet add to its outline."""
    while len(corners) > 4:
        ears = cross2(corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners) / 2
        if ears.min() > _BUMP * signed_area(corners):
            break
        corners = np.delete(corners, ears.argmin(), axis=0)
    return corners


def laid_flat(corners: Floats, middle: Floats, diagonal: float) -> Floats:
    """The rectangle (4, 2) that a photograph shows with these corners (4, 2), as near to them as it can lie.

    The photograph has that middle (2,) and diagonal. The sheet's proportions follow from the focal length at which its
    sides are square to each other (Zhang and He, 2007). Parallel sides do not tell that, so a phone's is preferred.
    """
    square = np.array([(-1.0, -1), (1, -1), (1, 1), (-1, 1)])
    sides = homography(square, (corners - middle) / diagonal).T[:2]
    octaves = np.linspace(-1.5, 2.5, 81)
    ways = sides * np.column_stack([np.ones((len(octaves), 2)), _FOCAL_LENGTH * 2**octaves])[:, None]
    cosines = dot(unit(ways[:, 0]), unit(ways[:, 1]))
    rectangle = square * length(ways[((cosines / _OUT_OF_SQUARE) ** 2 + octaves**2).argmin()]) @ (1, 1j)
    centre = corners.mean(axis=0)
    # As complex numbers, the least-squares turn and scale are one factor.
    flat = rectangle * np.vdot(rectangle, (corners - centre) @ (1, 1j)) / np.vdot(rectangle, rectangle)
    return np.column_stack([flat.real, flat.imag]) + centre


def depths_within(corners: Floats, spots: Floats) -> Floats:
    """(...): how far spots (..., 2) are inside a convex polygon whose corners (k, 2) run counter-clockwise."""
    ways = unit(np.roll(corners, -1, axis=0) - corners)
    return np.min([cross2(way, spots - corner) for way, corner in zip(ways, corners)], axis=0)


def only_the_sheet(colours: Floats, corners: Floats) -> Floats:
    """The colours (h, w, 3), with all that is outside a sheet's corners (4, 2) painted like the nearest paper."""
    step, clear = max(max(colours.shape[:2]) // _COARSE, 1), _CLEAR * length(np.ptp(corners, axis=0))
    outside = depths_within(corners, np.moveaxis(np.indices(colours.shape[:2], np.float32), 0, -1)) < clear
    nearest = ndimage.distance_transform_edt(outside[::step, ::step], return_distances=False, return_indices=True)
    coarse = ndimage.uniform_filter(colours, (step, step, 1))[::step, ::step]
    paper = ndimage.maximum_filter(coarse, (_WIDEST_INK, _WIDEST_INK, 1))[tuple(nearest)]
    rows, columns = np.nonzero(outside)
    colours = colours.copy()
    colours[rows, columns] = paper[rows // step, columns // step]
    return colours


def without_binding(corners: Floats, lines: list[Floats]) -> list[Floats]:
    """The lines (k, 2), but for the figures that lie wholly in the margin of a sheet with those corners (4, 2)."""
    depths = np.array([depths_within(corners, each).max() for each in lines]) / length(np.ptp(corners, axis=0))
    if not (depths < _BINDING).any():
        return lines
    for rows in Figures(lines).rows:
        depths[rows] = depths[rows].max()
    return [each for each, depth in zip(lines, depths) if depth >= _BINDING]
