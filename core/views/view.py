"""The views of one object along its axes, brought to one size and onto common levels. In the object, y is up."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from manifold3d import CrossSection

from ..geometry.vectors import length
from ..ink.samples import Samples, sample_segments, stations
from ..model import Flags, Floats, Ints
from ..outlines.areas import band, bounds_2d, deburred, transposed
from ..outlines.cells import PlanarMap, pieces_of, planar_map
from ..outlines.fairing import GAP, FairLines
from ..outlines.levels import best_stretch, find_levels, on_levels
from ..scene.part import ROD

STEP = 0.02  # diameters between the samples of a line
DETAIL = 0.6  # the weight of a line within the outline, which a hand may add or leave out

_ENCLOSED = 0.85  # the share of a view's width and height that its cells span, unless its outline has a gap
_ON_OUTLINE = 3.0  # the weight of ink on the outline, where an exact inner line has 1
_NAMES = {0: ("left", "right"), 1: ("bottom", "top"), 2: ("back", "front")}  # of the views from each axis's two ends


@dataclass(frozen=True, eq=False)
class Drawn:
    """One view as it was drawn, at the scale of the others."""

    lines: FairLines
    frame: Floats  # (3, 3): the axes of the object that point right, up and toward the viewer
    paper: Floats  # (3, 3): takes a spot of its lines, and a one, to where that is in space

    @property
    def axis(self) -> int:
        """The axis of the object that the view looks along."""
        return int(np.abs(self.frame[2]).argmax())

    @cached_property
    def arrangement(self) -> PlanarMap:
        return _closed_arrangement(self.lines)

    @cached_property
    def bounds(self) -> Floats:
        """(2, 2): the bounds of the view's outline on the paper. Zero if it has none."""
        outline = _outline(self.arrangement, self.lines.exact)
        return np.zeros((2, 2)) if outline.is_empty() else bounds_2d(outline)


@dataclass(frozen=True, eq=False)
class AxisView:
    """A view whose lines have the object's coordinates on the two axes across its own, in a section's order."""

    drawn: Drawn
    arrangement: PlanarMap
    to_paper: Floats  # (3, 2): takes those coordinates, and a one, to where they were drawn

    @property
    def axis(self) -> int:
        return self.drawn.axis

    @property
    def across(self) -> list[int]:
        return across(self.axis)

    @property
    def side(self) -> int:
        """1 if the viewer is at the high end of its axis, else -1."""
        return int(self.drawn.frame[2, self.axis])

    @property
    def name(self) -> str:
        return _NAMES[self.axis][self.side > 0]

    @cached_property
    def samples(self) -> Samples:
        return sample_segments(self.arrangement.segments, self.arrangement.hidden, STEP)

    @cached_property
    def owners(self) -> Ints:
        """(n,): the edge that each sample is on."""
        return stations(self.arrangement.segments, STEP)[0]

    @cached_property
    def on_outline(self) -> Flags:
        """(n,): which samples lie on the outline."""
        return ((self.arrangement.beside < 0).sum(axis=1) == 1)[self.owners]

    @cached_property
    def emphasis(self) -> Floats:
        """(n,): the weight of each sample in the misfit. By hand, a line within the outline may be a detail."""
        return np.where(self.on_outline, _ON_OUTLINE, 1 if self.drawn.lines.exact else DETAIL)

    @cached_property
    def outline(self) -> CrossSection:
        """The view's silhouette, without the spikes and nicks that a hand leaves."""
        return _outline(self.arrangement, self.drawn.lines.exact)

    def outline_along(self, axis: int) -> CrossSection:
        """The outline, with that axis of the object as its second coordinate."""
        return transposed_if(self.outline, self.across[0] == axis)

    def on_paper(self, spots: Floats) -> Floats:
        """(..., 3): where spots (..., 2) of the view were drawn."""
        return (spots @ self.to_paper[:2] + self.to_paper[2]) @ self.drawn.paper[:2] + self.drawn.paper[2]


@dataclass(frozen=True, eq=False)
class Views:
    """The registered views of one object, which is centred and about a unit in size."""

    each: list[AxisView]
    levels: list[Floats]  # of each axis, ascending
    sizes: Floats  # (v, 3): of the object, as each view has them; NaN along its own axis

    @property
    def exact(self) -> bool:
        return all(view.drawn.lines.exact for view in self.each)

    @cached_property
    def transparent(self) -> bool:
        """True if hidden lines are drawn."""
        return any(view.arrangement.hidden.any() for view in self.each)

    @cached_property
    def bare(self) -> bool:
        """True if a hand drew only outlines, so that the lack of a line within them tells nothing."""
        return not self.exact and all(view.on_outline.all() for view in self.each)

    def along(self, axis: int) -> AxisView | None:
        return next((view for view in self.each if view.axis == axis), None)


def across(axis: int) -> list[int]:
    """The two other axes, in the order of a part's section."""
    return [(axis + 1) % 3, (axis + 2) % 3]


def transposed_if(area: CrossSection, exchange: bool) -> CrossSection:
    """The area, with its two coordinates exchanged if `exchange` is set."""
    return transposed(area) if exchange else area


def register_views(drawings: list[Drawn]) -> Views | None:
    """The views, stretched to their mean sizes and moved onto common levels. None if one encloses nothing."""
    sizes = np.full((len(drawings), 3), np.nan)
    for own, each in zip(sizes, drawings):
        own[np.abs(each.frame[:2]).argmax(axis=1)] = np.ptp(each.bounds, axis=0)
    if not np.nanmin(sizes) > 0:
        return None
    common, maps = np.nanmean(sizes, axis=0), []
    for own, each in zip(sizes, drawings):
        matrix = each.frame[:2, across(each.axis)] * (common / own)[across(each.axis)]
        maps.append(np.vstack([matrix, -each.bounds.mean(axis=0) @ matrix]))

    def showing(axis: int) -> list[tuple[FairLines, int]]:
        """The lines of each view that shows an axis, and which of their two coordinates it is."""
        pairs = zip(drawings, maps)
        return [(_transform_lines(it.lines, to), across(it.axis).index(axis)) for it, to in pairs if it.axis != axis]

    for axis in range(3):
        if len(pair := showing(axis)) == 2:
            scale, shift = best_stretch(pair[0], pair[1], common[axis])
            to = [to for it, to in zip(drawings, maps) if it.axis != axis][1]
            to[:, pair[1][1]] = to[:, pair[1][1]] * scale + (0, 0, shift)
    levels, views = [find_levels(showing(axis), mirrored=True) for axis in range(3)], []
    for each, to in zip(drawings, maps):
        lines = on_levels(_transform_lines(each.lines, to), *(levels[axis] for axis in across(each.axis)))
        back = np.linalg.inv(to[:2])
        views.append(AxisView(each, _closed_arrangement(lines), np.vstack([back, -to[2] @ back])))
    if any(view.arrangement.silhouette.is_empty() for view in views):
        return None
    return Views(views, [_levels_with_vertices(own, views, axis) for axis, own in enumerate(levels)], sizes)


def _transform_lines(lines: FairLines, matrix: Floats) -> FairLines:
    """The lines under an affine map (3, 2)."""
    return replace(lines, polylines=[each @ matrix[:2] + matrix[2] for each in lines.polylines])


def _closed_arrangement(lines: FairLines) -> PlanarMap:
    """The planar map of the lines. If its cells fall short of their bounds, gaps twice as wide are closed."""
    spans = np.ptp(np.vstack([np.zeros((0, 2)), *lines.polylines]), axis=0) if lines.polylines else np.zeros(2)
    for gap in (GAP, 2 * GAP):
        found = planar_map(lines, gap)
        if found.cells and (np.ptp(bounds_2d(found.silhouette), axis=0) > _ENCLOSED * spans - GAP).all():
            break
    return found


def _outline(arrangement: PlanarMap, exact: bool) -> CrossSection:
    """The silhouette. By hand, it takes in long lines that stick out: thin legs, or sheets seen edge-on."""
    silhouette = arrangement.silhouette
    if exact or silhouette.is_empty():
        return silhouette
    for piece in pieces_of(arrangement, arrangement.loose):
        rod = band(piece, ROD)
        if (rod - silhouette).area() > 2 * GAP * ROD and not (rod ^ silhouette).is_empty():
            silhouette += rod
    return deburred(silhouette)


def _levels_with_vertices(levels: Floats, views: list[AxisView], axis: int) -> Floats:
    """The levels (l,) of an axis on which some view still has a vertex, once overshoots are gone."""
    places = [view.arrangement.points[:, view.across.index(axis)] for view in views if view.axis != axis]
    return levels[length((levels[:, None] - np.concatenate(places))[..., None]).min(axis=1) < 1e-9]
