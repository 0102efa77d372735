"""Parts from flat areas and lines: prisms, turned parts, stacks of rings between two outlines, and tubes."""

from dataclasses import replace

import numpy as np
from manifold3d import CrossSection

from ..geometry.polylines import simplify
from ..geometry.vectors import dot, length, unit
from ..model import Floats
from ..scene.form import CIRCLE, GENTLE, Form, Section, Walls, rings_about
from ..scene.part import Part, prism
from .areas import bounds_2d, closed, largest_piece, loops_of, spans_at
from .curves import runs_of, with_even_arcs
from .fairing import SEGMENTS

_HAIR = 1e-7  # diameters, below which two places are one


def _corners_and_walls(loops: list[Floats]) -> tuple[Floats, Walls, tuple[int, ...]]:
    """The corners (n, 2), walls and holes of a section, from its border and its holes as closed polylines."""
    runs = [runs_of(each) for each in loops]
    every = [run for own in runs for run in own]
    walls = tuple((len(points) - 1, surface) for surface, points in every)
    return np.vstack([points[:-1] for _, points in every]), walls, tuple(len(each) - 1 for each in loops[1:])


def extruded(area: CrossSection, axis: int, ends: Floats, cut: bool = False) -> Part:
    """The prism of an area that lies across an axis, between two places (2,) on that axis."""
    corners, walls, holes = _corners_and_walls([closed(each) for each in loops_of(area)])
    return replace(prism(corners, walls, axis, ends, holes), cut=cut)


def with_segments(part: Part, segments: int) -> Part:
    """A prism whose arcs have so many chords to a circle. Any other part stays as it is."""
    form = part.form
    if segments == SEGMENTS or form.section.kind != "curved" or len(part.rings) > 2 or np.ptp(part.sizes, axis=0).any():
        return part
    grid, corners = form.grid(segments), part.vertices(segments)[0][:, form.across]
    corners, walls, holes = _corners_and_walls([with_even_arcs(closed(corners[each]), segments) for each in grid.loops])
    return replace(
        prism(corners, walls, form.axis, part.bounds[:, form.axis], holes), cut=part.cut, mirrors=part.mirrors
    )


def section_of(area: CrossSection) -> Section:
    return extruded(area, 2, np.arange(2.0)).form.section


def stack_between(first: CrossSection, second: CrossSection, section: Section, axis: int, within: float) -> Part | None:
    """The part whose rings are as wide as two areas, which have the axis upright and one across it to the right.

    Steps and kinks that are smaller than `within` are the hand's, and are left out. None if an area has a gap.
    """
    levels = _heights_of(loops_of(first) + loops_of(second), within)
    # Each band is measured inside, clear of what happens at its two ends.
    inner = (levels[:-1, None] + np.diff(levels)[:, None] * (1 / 3, 2 / 3)).ravel()
    spans = [spans_at(each, inner.clip(*bounds_2d(each)[:, 1] + (_HAIR, -_HAIR))) for each in (first, second)]
    if len(levels) < 2 or any(np.isnan(each[:, 0]).any() for each in spans):
        return None
    form, rings = Form(section, axis), np.zeros((len(inner), 2, 3))
    rings[..., axis] = inner[:, None]
    for across, own in zip(form.across, spans):
        rings[..., across] = np.column_stack([own[:, 0], np.nanmax(own, axis=1)])
    rings = (np.array([(2, -1), (-1, 2)]) @ rings.reshape(-1, 2, 6)).reshape(-1, 2, 3)
    rings = np.where(rings[:, :1] > rings[:, 1:], rings.mean(axis=1, keepdims=True), rings)
    below, above = rings[1:-1:2], rings[2::2]
    same = np.abs(above - below) < within
    below[same] = above[same] = ((above + below) / 2)[same]
    return through_rings(form, rings[simplify(rings.reshape(-1, 6), within / 2)])


def _heights_of(loops: list[Floats], within: float) -> Floats:
    """(h,), ascending: the heights of the corners of polygons (n, 2). One near a level side counts as that."""
    starts, ends = np.vstack(loops), np.vstack([np.roll(each, -1, axis=0) for each in loops])
    widths = np.abs(ends - starts)[:, 0] * (np.abs(ends - starts)[:, 1] < _HAIR)
    heights, shelves = list[float](), list[float]()
    for row in np.argsort(-widths, kind="stable"):
        height = float(starts[row, 1])
        if all(abs(height - each) > within for each in shelves) and all(abs(height - each) > 1e-5 for each in heights):
            heights.append(height)
            if widths[row] > within:
                shelves.append(height)
    return np.sort(heights)


def through_rings(form: Form, rings: Floats) -> Part:
    """The part with rings (r, 2, 3), less those that repeat. It is smooth where its profile turns gently."""
    rings = rings[np.r_[True, np.abs(np.diff(rings, axis=0)).max(axis=(1, 2)) > 1e-4]]
    points = np.ptp(rings, axis=1)[:, form.across].max(axis=1) < 1e-3
    rings[points] = rings[points].mean(axis=1, keepdims=True)
    steps = np.diff(rings, axis=0)
    profiles = [steps[:, side][:, [across, form.axis]] for side in (0, 1) for across in form.across]
    ways, sizes = unit(np.array(profiles)), length(np.array(profiles)).max(axis=0)
    gentle = (dot(ways[:, 1:], ways[:, :-1]) > GENTLE).all(axis=0) & (np.minimum(sizes[1:], sizes[:-1]) > 0)
    on_curve = tuple((np.flatnonzero(gentle) + 1).tolist())
    return Part(replace(form, rounded=(False,) * len(rings), on_curve=on_curve), rings)


def revolved(half: CrossSection, place: float, axis: int) -> Part | None:
    """The part made by turning half an outline about x = place. None unless the half touches that line.

    The half lies to the right of the line. Its upright becomes the `axis`, 0 or 1.
    """
    loop = next(iter(loops_of(largest_piece(half))), np.zeros((0, 2)))
    on_axis = np.flatnonzero(loop[:, 0] < place + 1e3 * _HAIR)
    if len(on_axis) < 2:
        return None
    gaps = np.diff(on_axis, append=on_axis[0] + len(loop))
    profiles = [np.roll(loop, -first, axis=0)[: count + 1] for first, count in zip(on_axis, gaps)]
    profile = max(profiles, key=lambda each: each[:, 0].max())
    # A flat end is a cap, and no fan round a point.
    flat = np.abs(profile[[0, -1], 1] - profile[[1, -2], 1]) < _HAIR
    if flat[0]:
        profile = profile[1:]
    if flat[1]:
        profile = profile[:-1]
    widths, heights = 2 * (profile[:, 0] - place), profile[:, 1]
    centres = np.zeros((len(heights), 3))
    centres[:, axis], centres[:, 1 - axis] = heights, place
    return through_rings(Form(CIRCLE, axis), rings_about(centres, np.outer(widths, np.arange(3) != axis)))


def tube(line: Floats, diameter: float) -> Part:
    """The tube along an open polyline (n, 2) on the paper. It is mitred at corners, and smooth elsewhere."""
    ways = unit(np.diff(line, axis=0))
    on_curve = tuple((np.flatnonzero(dot(ways[1:], ways[:-1]) > GENTLE) + 1).tolist())
    form = Form(CIRCLE, 2, (False,) * len(line), bent=True, on_curve=on_curve)
    return Part(form, rings_about(np.pad(line, ((0, 0), (0, 1))), np.full((len(line), 3), diameter)))
