"""What a modeler would call a part, and the numbers of its form that can be typed: sides, thickness and chamfer."""

from dataclasses import replace

import numpy as np

from ..model import Floats
from ..scene.form import CIRCLE, RECTANGLE, UP, Form, Section, prism_rings, rings_about
from ..scene.part import THINNEST, Part

_LEVEL = 1e-6  # of the thing's size: heights or sizes that differ by less are equal


def kind_of(part: Part) -> str:
    """What a modeler would call a part: mesh, tube, blob, turned, box or prism."""
    form, section = part.form, part.form.section
    if part.fixed or form.bent or part.is_rod:
        return "mesh" if part.fixed else "tube"
    if any(form.rounded) and not part.sizes[[0, -1]].any():
        return "blob"
    if section == CIRCLE or (section.kind == "regular" and len(part.rings) > 2):
        return "turned"
    return "box" if part.flat_sides.all() or form.bevelled else "prism"


def unbevelled(part: Part) -> Part:
    """A bevelled block as a plain one with a chamfer. Any other part stays as it is."""
    if not part.form.bevelled:
        return part
    width = float(part.centres[1, UP] - part.centres[0, UP])
    return replace(part, form=Form(), rings=prism_rings(part.bounds, UP), chamfer=width)


def with_sides(part: Part, sides: int) -> Part:
    """The part with a regular section of so many sides, or with a circle for 0."""
    section = {0: CIRCLE, 4: RECTANGLE}.get(sides) or Section.regular(sides)
    return replace(part, form=replace(part.form, section=section))


def _is_strut(part: Part) -> bool:
    """True for a tube, a rod or a leaning leg, which is as thick as its section is wide."""
    shift = np.ptp(part.centres[:, part.form.across], axis=0).max()
    return part.form.bent or part.is_rod or bool(shift > _LEVEL and np.ptp(part.sizes, axis=0).max() < _LEVEL)


def _rim(part: Part) -> int:
    """The number of the first of a part's highest rings. Those after it are a vessel's inside."""
    heights = part.centres[:, part.form.axis]
    return int((heights > heights.max() - _LEVEL).argmax())


def thickness_of(part: Part) -> float:
    """The thickness of a strut, or of a vessel's wall; 0 for any other part."""
    widths, rim = part.sizes[:, part.form.across].min(axis=1), _rim(part)
    if _is_strut(part):
        return float(widths.max())
    hollow = part.centres[-1, part.form.axis] < part.centres[rim, part.form.axis] - _LEVEL
    return float(widths[rim] - widths[rim + 1]) / 2 if hollow else 0.0


def with_thickness(part: Part, thickness: float) -> Part:
    """A strut, made so thick. Any other part becomes a vessel with such a wall, or is filled for 0."""
    if _is_strut(part):
        return replace(part, rings=rings_about(part.centres, part.sizes * thickness / thickness_of(part)))
    form, count = part.form, _rim(part) + 1
    outer, rounded = part.rings[:count], (*form.rounded[: count - 1], False)
    inner = _cavity(outer, form, thickness) if thickness else outer[:0]
    rounded += (False, *rounded[::-1][1 : len(inner) - 1], False)[: len(inner)]
    on_curve = [each for each in form.on_curve if each < count - 1]
    on_curve += [2 * count - 1 - each for each in on_curve if count - each < len(inner)]
    form = replace(form, rounded=rounded, on_curve=tuple(on_curve))
    return replace(part, form=form, rings=np.concatenate([outer, inner]))


def _cavity(outer: Floats, form: Form, wall: float) -> Floats:
    """The rings (r, 2, 3) within the outer ones, from the rim down to the floor, or to where a stem leaves no room."""
    inner = (outer + np.outer([1, -1], np.isin(range(3), form.across)) * wall)[::-1]
    heights, floor = inner[:, 0, form.axis], outer[0, 0, form.axis] + wall
    roomy = (inner[:, 1] - inner[:, 0])[:, form.across].min(axis=1) > THINNEST
    count = max(int(np.logical_and.accumulate(roomy & (heights > floor)).sum()), 1)
    if count == len(inner) or not roomy[count]:
        return inner[:count]
    share = (heights[count - 1] - floor) / (heights[count - 1] - heights[count])
    return np.concatenate([inner[:count], inner[[count - 1]] + share * (inner[count] - inner[count - 1])])
