"""Find a crowd of like outlines that each stand alone within one area, as the windows of a facade do."""

from dataclasses import replace
from itertools import compress

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.polygons import polygon_through, signed_area
from ..geometry.polylines import divide_evenly, resampled
from ..model import Floats, HintedLines
from .ink import Strokes
from .regions import Regions

_FEWEST = 4  # like outlines, that make a crowd
_MOST_CORNERS = 5  # a rounder one may be a hole
_ALIKE = 2.5  # the ratio within which their areas lie
_NOISES = (1.0, 0.5)  # shares of the ink's, at which gaps are closed. The finer keeps narrow piers open
_SURROUNDED = 0.85  # the share of an island's border that lies on the one area round it
_ON_A_BORDER = 0.012  # diameters: the band round an island's border in which a stroke belongs to it


def with_crowds_as_details(ink: Strokes) -> Strokes:
    """The ink with crowds hinted as details. Their ink would outweigh the solid's, and a lattice could mimic it."""
    if not ink.trails:
        return ink
    crowd = max((_crowd(Regions(replace(ink.trails, noise=share * ink.trails.noise))) for share in _NOISES), key=len)
    if not crowd:
        return ink
    tree = cKDTree(np.vstack([resampled(each, _ON_A_BORDER / 2) for each in crowd]))
    kept = [tree.query(divide_evenly(each, 8))[0].mean() > _ON_A_BORDER / 2 + ink.roughness for each in ink.strokes]
    if not any(kept):
        return ink
    rest = ink.only(list(compress(enumerate(ink.strokes), kept)))
    return replace(rest, hints=(*ink.hints, *(HintedLines("detail", [each]) for each in crowd)))


def _crowd(regions: Regions) -> list[Floats]:
    """Closed polylines (k, 2) round the islands, if enough are alike."""
    pairs, counts = np.unique(regions.sides, axis=0, return_counts=True)
    areas, found = np.bincount(regions.labels.ravel()), list[Floats]()
    for label in range(regions.count):
        rows = np.flatnonzero((pairs == label).any(axis=1))
        if not len(rows) or counts[rows].max() < _SURROUNDED * counts[rows].sum():
            continue
        around = pairs[rows[counts[rows].argmax()]].sum() - label
        loops = regions.loops(regions.labels == label) if areas[label] < areas[around] else []
        if len(loops) == 1 and around != regions.labels[0, 0]:
            corners = polygon_through(regions.snapped(loops[0], regions.ink.tree), regions.pixel + regions.ink.noise)
            if 2 < len(corners) <= _MOST_CORNERS:
                found.append(np.vstack([corners, corners[:1]]))
    sizes = np.log([abs(signed_area(each)) + 1e-12 for each in found])
    alike = np.abs(sizes[:, None] - sizes) < np.log(_ALIKE)
    return list(compress(found, alike.sum(axis=1) >= _FEWEST))
