"""The solids that the search for several views starts from: their visual hull, and stacks of rings on each axis.

A stack is as wide as both outlines at every height, as the hull is, but has a round section or that of the third view.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from manifold3d import CrossSection, JoinType

from ..geometry.polygons import regular_polygon
from ..geometry.polylines import arc_lengths
from ..model import Floats
from ..outlines.areas import bounds_2d, closed, largest_piece, loops_of, rectangle, reflected, spans_at
from ..outlines.sweeps import extruded, section_of, stack_between
from ..scene.form import CIRCLE, UP, Section
from ..scene.part import Part
from .cuts import CLEAR, PER_CUT
from .solid import PricedPart, Solid
from .view import AxisView, Views, across, transposed_if

Outlines = tuple[CrossSection, CrossSection]  # across the two axes of a section, each with the stack's axis upright

_POLYGONS = [regular_polygon(sides, turn) for sides in (6, 8, 10, 12) for turn in (0, 0.5)]  # sections to try
ERRORS = {True: 1e-3, False: 0.012}  # diameters, if exact and by hand: a thinner step or piece of an outline is ignored
_THICKEST_PLATE = 0.04  # diameters, for a handle or a blade, whose thickness no view shows
_STATIONS = 42  # heights along an axis, at which outlines are measured
_SLANT = 0.05  # the change of an outline's width per unit of height, beyond which it slants

# Prices, in the unit of a solid's cost: diameters of wrong line.
_PER_CORNER = 0.012  # for each corner of an outline beyond four
_MOST_CORNERS = 30  # that are charged
_PER_UNLIKE = 0.6  # for the share by which a stack's two outlines differ in shape
_PER_SIDE = 0.008  # for each side of a polygon that no view shows, since some of its edges meet ink by chance
_PER_OVAL = 0.7  # for the logarithm of the ratio by which a section that no view shows is stretched
PER_GROIN = 0.4  # for the share of an axis along which two outlines of the hull slant
_UNSEEN_SECTION = 0.05  # for a section that no view shows
_STACK = 0.01  # for any stack, so that the hull wins a tie
_LYING = 0.05  # for a stack whose axis is not upright


def visual_hull(views: Views) -> Solid:
    """The largest solid within all the outlines. The most intricate is extruded, and the others trim it."""
    first, *others = sorted(views.each, key=lambda view: -_corner_price(view.outline))
    pieces = [
        PricedPart(extruded(each, first.axis, _ends(views, first.axis)), _corner_price(each))
        for each in first.outline.decompose()
    ]
    pieces[0] = replace(pieces[0], price=pieces[0].price + PER_GROIN * _groin_share(views))
    return Solid(views, (*pieces, *(piece for view in others for piece in _trimming_cut(views, view))))


def _groin_share(views: Views) -> float:
    """The share of an axis along which two outlines by hand both slant or curve. Few square things do that."""
    if views.exact:
        return 0.0
    shares = [0.0]
    for one, other in combinations(views.each, 2):
        axis = 3 - one.axis - other.axis
        low, high = _ends(views, axis)
        heights = np.linspace(low, high, _STATIONS)[1:-1]
        spans = (spans_at(each.outline_along(axis), heights) for each in (one, other))
        slopes = [np.abs(np.diff(np.fmax.reduce(each, axis=1) - each[:, 0])) / np.diff(heights) for each in spans]
        shares.append(float(np.mean((slopes[0] > _SLANT) & (slopes[1] > _SLANT))))
    return max(shares)


def _corner_price(area: CrossSection) -> float:
    return _PER_CORNER * min(len(loops_of(area)[0]) - 4, _MOST_CORNERS)


def _ends(views: Views, axis: int, margin: float = 0.0) -> Floats:
    """(2,): the object's least and greatest coordinate on an axis, each moved out by a margin."""
    bounds = [bounds_2d(view.outline)[:, view.across.index(axis)] for view in views.each if view.axis != axis]
    return np.array([np.min(bounds) - margin, np.max(bounds) + margin])


def _trimming_cut(views: Views, view: AxisView) -> Iterator[PricedPart]:
    """The cut that leaves only what lies within a view's outline, unless that is a rectangle."""
    low, high = bounds_2d(view.outline)
    if view.outline.area() < (1 - 1e-6) * (high - low).prod():
        around = rectangle(low - 5 * CLEAR, high + 5 * CLEAR) - view.outline
        yield PricedPart(
            extruded(around, view.axis, _ends(views, view.axis, CLEAR), cut=True), _corner_price(view.outline)
        )


def stacks(views: Views) -> Iterator[Solid]:
    """The stacks of rings on each axis that two views show from the side."""
    for axis in range(3):
        first, second = (views.along(other) for other in across(axis)[::-1])
        if first and second:
            yield from _stacks_on(views, axis, (first.outline_along(axis), second.outline_along(axis)))


def _stacks_on(views: Views, axis: int, outlines: Outlines) -> Iterator[Solid]:
    end, error = views.along(axis), ERRORS[views.exact]
    for core in _symmetric_cores(outlines, error):
        if not (stack := stack_between(*core, CIRCLE, axis, error)):
            continue
        price = _STACK + min(map(_corner_price, core)) + _PER_UNLIKE * unlikeness(core)
        if axis != UP:
            price += _LYING
        rest = [piece for each in zip(across(axis), outlines) for piece in _plates_and_cuts(views, stack, *each)]
        rest.sort(key=lambda each: each.part.cut)
        for section, guess in _sections(end, stack.sizes.max(axis=0)[across(axis)]):
            part = replace(stack, form=replace(stack.form, section=section))
            yield Solid(views, (PricedPart(part, price + guess), *rest))


def _sections(end: AxisView | None, widths: Floats) -> Iterator[tuple[Section, float]]:
    """The sections that a stack with these widths (2,) may have, with their prices. An `end` view shows one."""
    if end:
        yield from ((CIRCLE, 0.0), (section_of(largest_piece(end.outline)), 0.0))
        return

    def price(own: Floats) -> float:
        return float(_UNSEEN_SECTION + _PER_OVAL * np.ptp(np.log(widths / own)))

    yield CIRCLE, price(np.ones(2))
    for corners in _POLYGONS:
        yield section_of(CrossSection([corners])), price(np.ptp(corners, axis=0)) + _PER_SIDE * len(corners)


def unlikeness(outlines: Outlines) -> float:
    """From 0 for two outlines that differ only in width, to 1: one minus their intersection over their union."""
    sides = [bounds_2d(each)[:, 0] for each in outlines]
    one, other = (each.translate((-own.mean(), 0)).scale((1 / np.ptp(own), 1)) for each, own in zip(outlines, sides))
    return float(1 - (one ^ other).area() / (one + other).area())


def _symmetric_cores(outlines: Outlines, error: float) -> Iterator[Outlines]:
    """The outlines, what is symmetric in each, and what is so in both. The rest may be a handle or a blade."""
    first, second = outlines
    x, z = _axis_place(first, second), _axis_place(second, first)
    one, other = first ^ reflected(first, x), second ^ reflected(second, z)
    both = one ^ other.translate((x - z, 0))
    last = outlines
    yield outlines
    for core in ((one, other), (both, both.translate((z - x, 0)))):
        if not any(each.is_empty() for each in core) and any(_is_thick(a - b, error / 3) for a, b in zip(last, core)):
            last = core
            yield core


def _axis_place(area: CrossSection, other: CrossSection) -> float:
    """The place across an outline on which most of its widths are centred, or those of the other outline would be."""
    low, high = bounds_2d(area)[:, 1]
    ours, theirs = (spans_at(each, np.linspace(low, high, _STATIONS)[1:-1]) for each in (area, other))
    left, right = ours[:, 0], np.fmax.reduce(ours, axis=1)
    radii = (np.fmax.reduce(theirs, axis=1) - theirs[:, 0]) / 2
    wider = right - left > 2.4 * radii
    votes = np.r_[(ours[:, :-1:2] + ours[:, 1::2]).ravel() / 2, (left + radii)[wider], (right - radii)[wider]]
    votes = votes[~np.isnan(votes)]
    near = np.abs(votes[:, None] - votes) < ERRORS[False] / 2
    return round(float(np.median(votes[near[near.sum(axis=1).argmax()]])), 9)


def _plates_and_cuts(views: Views, stack: Part, along: int, outline: CrossSection) -> Iterator[PricedPart]:
    """Plates for the pieces of an outline that a stack lacks, and cuts where the stack sticks out of it."""
    axis, error, price = stack.form.axis, ERRORS[views.exact], PER_CUT[views.exact] / 2
    through = 3 - axis - along
    walls, lies = stack.rings[:, :, [along, axis]], across(through)[0] == axis
    own = CrossSection([np.vstack([walls[:, 1], walls[::-1, 0]])])
    for area in (each for each in (outline - own).decompose() if _is_thick(each, error)):
        width = 2 * area.area() / arc_lengths(closed(loops_of(area)[0]))[-1]
        rooted = largest_piece(area.offset(2 * CLEAR, JoinType.Miter) ^ outline)
        ends = stack.bounds[:, through].mean() + min(width, _THICKEST_PLATE) * np.array([-0.5, 0.5])
        yield PricedPart(extruded(transposed_if(rooted, lies), through, ends), price + _corner_price(area))
    for area in (each for each in (own - outline).decompose() if _is_thick(each, error)):
        clear = largest_piece(area.offset(CLEAR, JoinType.Miter) - outline)
        yield PricedPart(
            extruded(transposed_if(clear, lies), through, _ends(views, through, CLEAR), cut=True),
            price + _corner_price(area),
        )


def _is_thick(area: CrossSection, width: float) -> bool:
    """True if an area is somewhere wider than that."""
    return not area.offset(-width / 2, JoinType.Miter).is_empty()
