"""Read a flat figure as outlines in layers, such as a body with its wheels or limbs, and as loose lines."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from manifold3d import CrossSection, JoinType

from ..cleanup.notes import segments_of
from ..effort import work
from ..geometry.ellipses import fit_ellipse
from ..geometry.polygons import regular_polygon, signed_area
from ..geometry.polylines import arc_lengths, resampled
from ..geometry.segments import distances_to
from ..geometry.vectors import length
from ..model import Flags, Floats
from .areas import band, bounds_2d, closed, deburred, inradius, largest_piece, loops_of, mirror_line, symmetrised
from .cells import PlanarMap, pieces_of, planar_map
from .curves import runs_of
from .fairing import GAP, SEGMENTS, FairLines

_WITHIN = 0.97  # the share of an outline that another covers, if it lies within that one
_SPECK = 4e-4  # square diameters: a smaller area is no layer
_ON_A_LINE = 0.012  # diameters, within which a spot lies on a line
_OVAL_MISFIT = 0.035  # of its shorter radius, by which a border may miss an ellipse
_ROUND = 1.12  # the ratio of an ellipse's axes within which a circle was meant
_SLENDER = 0.6  # a side part is at most so thick, as a share of the body
_OVERLAP = 0.25  # the share of a part that lies over the body, if it is in front of that
_ON_THE_GROUND = 0.15  # of the figure's height: a part whose foot is lower stands on the ground
_TWINS = 1.6  # the ratio within which two limbs are as thick, and the gap between them in their widths


@dataclass(frozen=True, eq=False)
class Layer:
    area: CrossSection  # with what others hide of it, and without holes
    islands: tuple[CrossSection, ...] = ()  # the outlines within it
    sides: tuple[int, ...] = (0,)  # where it is on the body: 1 in front, -1 behind, and 0 in the middle

    @cached_property
    def radius(self) -> float:
        return inradius(self.area)

    @cached_property
    def curved(self) -> float:
        """The share of the layer's border that is curves."""
        if not loops_of(self.area):
            return 0.0
        runs = runs_of(closed(loops_of(self.area)[0]))
        lengths = np.array([arc_lengths(points)[-1] for _, points in runs])
        return float(lengths @ [surface != "plane" for surface, _ in runs] / lengths.sum())

    @cached_property
    def is_round(self) -> bool:
        return self.curved > 0.9 and self.area.area() < _ROUND * np.pi * self.radius**2


@dataclass(frozen=True, eq=False)
class Layers:
    arrangement: PlanarMap
    each: list[Layer]  # the body first
    strands: list[Floats]  # polylines (k, 2) beside the layers

    @cached_property
    def side_parts(self) -> CrossSection:
        """What wheels and limbs cover, with their lines."""
        return sum((each.area for each in self.each if any(each.sides)), CrossSection()).offset(_ON_A_LINE)

    def explains(self, spots: Floats) -> Flags:
        """(k,): which spots (k, 2) lie on an outline or a strand."""
        areas = [area for layer in self.each for area in (layer.area, *layer.islands)]
        lines = [closed(loop) for area in areas for loop in loops_of(area)] + self.strands
        return distances_to(spots, segments_of(lines), 2.5 * _ON_A_LINE) < np.inf


def layers_of(lines: FairLines, tidy: float) -> Layers:
    """The layers and strands of a flat figure. `tidy` is the setting, and scales the tolerance of symmetry."""
    found = planar_map(lines)

    def tidied(area: CrossSection) -> CrossSection:
        neat = symmetrised(area if lines.exact else _circle_if_meant(deburred(area)), tidy)
        return neat if loops_of(neat) else area

    whole = [
        area for line in lines.polylines if (area := _enclosed_area(replace(lines, polylines=[line], hidden=[False])))
    ]
    islands = [found.area_of([hole[::-1]]) for cell in found.cells for hole in cell[1:]]
    covered = sum(whole + islands, CrossSection())
    cells = [found.area_of(cell[:1]) for cell in found.cells]
    cells = [each for each in cells if (each - covered).area() > max(_SPECK, each.area() / 2)]
    areas = whole + [_complete_cell(cell, sum(whole + cells, CrossSection()) - cell) for cell in cells] + islands
    layers = _nest_areas(
        sorted((each for each in areas if each.area() > _SPECK), key=lambda each: -round(each.area(), 9))
    )
    layers = [Layer(largest_piece(tidied(each.area)), tuple(map(tidied, each.islands))) for each in layers]
    strands = [line for piece in pieces_of(found, found.loose) for line in piece] if found.loose.any() else []
    outside = [each for each in strands if (band([each], 1e-3) - found.silhouette).area() > 1e-3 * GAP]
    return Layers(found, _assign_sides(layers, found.silhouette), outside if layers else strands)


def _enclosed_area(line: FairLines) -> CrossSection | None:
    """What one stroke goes round, if it comes back to where it began."""
    points = line.polylines[0]
    if length(points[0] - points[-1]) > 3 * GAP or len(points) < 4:
        return None
    found = planar_map(line, 2 * GAP)
    return largest_piece(found.silhouette) if found.cells else None


def _oval(points: Floats) -> CrossSection | None:
    """The ellipse that points (k, 2) lie on, or None. A nearly round one is made a circle."""
    if len(points) < 8 or not (ellipse := fit_ellipse(points)):
        return None
    longer, shorter = np.linalg.svd(ellipse.axes, compute_uv=False)
    if longer > 1 or ellipse.distances(points).mean() > _OVAL_MISFIT * shorter:
        return None
    axes = np.sqrt(longer * shorter) * np.eye(2) if longer < _ROUND * shorter else ellipse.axes
    loop = ellipse.centre + 2 * regular_polygon(SEGMENTS) @ axes
    return CrossSection([loop if signed_area(loop) > 0 else loop[::-1].copy()])


def _circle_if_meant(area: CrossSection) -> CrossSection:
    """The circle that a lumpy loop was meant as, or else the area as it is."""
    oval = _oval(resampled(closed(loops_of(area)[0]), _ON_A_LINE)) if Layer(area).curved > 0.7 else None
    return oval if oval is not None and Layer(oval).is_round else area


def _complete_cell(cell: CrossSection, others: CrossSection) -> CrossSection:
    """A cell with what the others hide of it: the rest of its ellipse, or else the bites that they take out."""
    work(5)
    if not loops_of(others):
        return cell
    border = resampled(closed(loops_of(cell)[0]), _ON_A_LINE / 2)
    borders = segments_of([closed(each) for each in loops_of(others)])
    free = distances_to(border, borders, _ON_A_LINE / 2) == np.inf
    oval = _oval(border[free]) if free.mean() > 0.4 and Layer(cell).curved > 0.7 else None
    most_missed = 0.06 * cell.area()
    if oval is not None and (cell - oval).area() < most_missed and (oval - cell - others).area() < most_missed:
        return oval
    filled = cell + (cell.hull() ^ others.offset(1e-4, JoinType.Miter))
    return CrossSection(loops_of(filled)[:1])


def _nest_areas(areas: list[CrossSection]) -> list[Layer]:
    """The layers of areas that come largest first.

    An area within another is its island, and one within an island is a detail, which is left out.
    """
    layers: list[Layer] = []
    for area in areas:
        shares = [(area ^ each.area).area() / area.area() for each in layers]
        if not (hosts := [number for number, share in enumerate(shares) if share > _WITHIN]):
            layers.append(Layer(area))
            continue
        host = layers[hosts[-1]]
        clear = area.offset(_ON_A_LINE / 4)
        if (clear - host.area).is_empty() and all((clear ^ each).is_empty() for each in host.islands):
            layers[hosts[-1]] = replace(host, islands=(*host.islands, area))
    return layers


def _assign_sides(layers: list[Layer], silhouette: CrossSection) -> list[Layer]:
    """The layers, each with its `sides` of the body, which is the first.

    Slender parts are on both sides if they lie over the body, or if it is seen from the side and stands on them. Two
    limbs that are drawn close together are the near one and the far one.
    """
    if len(layers) < 2:
        return layers
    body, *parts = layers
    low, high = bounds_2d(silhouette)[:, 1]
    faces_us = mirror_line(silhouette) is not None and high - low > np.ptp(bounds_2d(silhouette)[:, 0])

    def is_at_the_side(part: Layer) -> bool:
        over = (part.area ^ body.area).area() > _OVERLAP * part.area.area()
        foot = bounds_2d(part.area)[0, 1]
        grounded = foot < min(low + _ON_THE_GROUND * (high - low), bounds_2d(body.area)[0, 1] - part.radius / 4)
        slender = part.radius < _SLENDER * body.radius and part.area.area() < body.area.area() / 3
        wheel = part.is_round and grounded and over and not body.is_round
        stem = len(parts) == 1 and not over
        return bool(not faces_us and (wheel or (slender and not stem and (over or grounded))))

    sides: dict[Layer, tuple[int, ...]] = {part: (1, -1) for part in parts if is_at_the_side(part)}
    for near in sorted(sides, key=lambda each: bounds_2d(each.area)[0, 1]):
        twins = [far for far in sides if far is not near and len(sides[far]) == 2 and _are_twins(near, far)]
        if twins and len(sides[near]) == 2:
            sides[near], sides[twins[0]] = (1,), (-1,)
    return [body, *(replace(part, sides=sides.get(part, (0,))) for part in parts)]


def _are_twins(one: Layer, other: Layer) -> bool:
    """True if two limbs are about as thick, and close together."""
    thinner, thicker = sorted([one.radius, other.radius])
    apart = np.abs(bounds_2d(one.area)[:, 0].mean() - bounds_2d(other.area)[:, 0].mean())
    return bool(thicker < _TWINS * thinner and apart < _TWINS * 2 * thicker and not one.is_round)
