"""Edits of a part's section: another number of sides, cut corners, fewer corners, or one half mirrored."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..geometry.polylines import simplify
from ..geometry.vectors import cross2
from ..model import Floats
from ..scene.form import CIRCLE, RECTANGLE, UP, Form, Section, prism_rings, rings_about
from ..scene.part import Part

_CHAMFERS = (0.08, 0.16, 0.24, 0.36)  # shares of a section's shorter side
_BEVELS = (0.012, 0.022, 0.036, 0.056)  # diameters: the widths that are tried
_REGULAR = (RECTANGLE, CIRCLE, *(Section.regular(sides, turn) for sides in (6, 8) for turn in (0, 0.5)))
_MOST_BITES = 4  # runs of reflex corners that are tried for removal
_JOLT = 1e-3  # a relative change that breaks a tie, and does not show
_COARSER = (0.012, 0.025)  # diameters: how far a section may move to lose corners


def section_edits(part: Part, middle: Floats) -> Iterator[Part]:
    """The part with each other section that is worth trying. `middle` (3,) is where the mirror planes cross."""
    form, section = part.form, part.form.section
    if form.bevelled:
        return
    sizes, others = part.sizes.max(axis=0)[form.across], []
    if section.equilateral:
        others += [each for each in _REGULAR if each != section]
    if (section.kind == "regular" and len(section.corners) == 8) or (
        section.kind == "rectangle" and len(part.rings) > 2
    ):
        others += [Section.chamfered(share * sizes.min() / sizes) for share in _CHAMFERS]
    yield from (replace(part, form=replace(form, section=each)) for each in others)
    if section.kind != "free":
        return
    centre = part.centres[0, form.across]
    corners = centre + np.array(section.corners) * sizes
    for within in _COARSER:
        if len(kept := simplify(np.vstack([corners, corners[:1]]), within)[:-1]) < len(corners):
            yield from _with_corners(part, corners[kept])
    for filled in _without_bites(corners):
        yield from _with_corners(part, filled)
    for column, axis in enumerate(form.across):
        highest = corners[np.argsort(corners[:, 1 - column])[-2:], column].mean()
        if axis == UP or section.symmetric[column]:
            continue
        for plane in {centre[column], middle[axis], highest}:
            for side in (-1, 1):
                yield from _with_corners(part, _mirror_half(corners, column, plane, side))


def bevelled(block: Part) -> Iterator[Part]:
    """The block with all its edges cut off, by each of a few widths."""
    upright = replace(block, form=Form(), rings=prism_rings(block.bounds, UP))
    return (upright.chamfered(width) for width in _BEVELS if 3 * width < np.ptp(block.bounds, axis=0).min())


def released(part: Part) -> Iterator[Part]:
    """All but the same part, in which what was tied may be fitted: a block's taper, or each corner of a section."""
    form = part.form
    if form.is_block:
        yield replace(part, rings=rings_about(part.centres, part.sizes * (1 + _JOLT * np.arange(6).reshape(2, 3))))
    elif form.section.corners and not (part.cut or form.bent or form.bevelled):
        corners = np.array(form.section.corners)
        corners *= 1 + _JOLT * np.sin(np.arange(corners.size)).reshape(-1, 2)
        yield replace(part, form=replace(form, section=Section.free(corners)))


def _without_bites(corners: Floats) -> Iterator[Floats]:
    """A polygon (n, 2) without one run of its reflex corners. A part in front leaves such a bite."""
    steps = np.roll(corners, -1, axis=0) - corners
    reflex = cross2(np.roll(steps, 1, axis=0), steps) < 0
    runs = np.cumsum(~reflex) % max((~reflex).sum(), 1)
    counts = np.bincount(runs, reflex)
    longest = np.argsort(-counts, kind="stable")[: min(_MOST_BITES, np.count_nonzero(counts))]
    for dropped in longest:
        kept = corners[~(reflex & (runs == dropped))]
        yield kept[simplify(np.vstack([kept, kept[:1]]), _COARSER[0] / 2)[:-1]]


def _mirror_half(corners: Floats, column: int, plane: float, side: int) -> Floats:
    """A polygon's corners (n, 2) on one side of a line, followed by their images. None unless they are in one run."""
    kept = side * (corners[:, column] - plane) > _COARSER[0] / 2
    starts = np.flatnonzero(kept & ~np.roll(kept, 1))
    if len(starts) != 1:
        return corners[:0]
    corners, count = np.roll(corners, -starts[0], axis=0), int(kept.sum())
    half, images = corners[:count], corners[:count][::-1].copy()
    images[:, column] = 2 * plane - images[:, column]
    # A corner that lies on the line stays.
    joints = [corners[[row]][np.abs(corners[[row], column] - plane) < _COARSER[0]] for row in (count, -1)]
    for joint in joints:
        joint[:, column] = plane
    return np.vstack([half, joints[0], images, joints[1]])


def _with_corners(part: Part, corners: Floats) -> Iterator[Part]:
    """The part with a section whose widest ring has these corners (n, 2) in the world, if they bound anything."""
    if len(corners) < 3 or np.ptp(corners, axis=0).min() <= 0:
        return
    across, low, high = part.form.across, corners.min(axis=0), corners.max(axis=0)
    centres, sizes = part.centres.copy(), part.sizes.copy()
    centres[:, across] += (low + high) / 2 - centres[0, across]
    sizes[:, across] *= (high - low) / sizes[:, across].max(axis=0)
    section = Section.free((corners - (low + high) / 2) / (high - low))
    yield replace(part, form=replace(part.form, section=section), rings=rings_about(centres, sizes))
