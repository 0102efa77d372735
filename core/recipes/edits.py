"""Change one thing about one part of a recipe. Nothing is solved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import InputError
from ..model import Floats, Recipe
from ..scene.part import THINNEST, Part, Parts, with_part
from .description import own_order, scale_of
from .measures import unbevelled, with_sides, with_thickness
from .stretching import is_round, resize_part

SIZES = ("width", "depth", "height")
LENGTHS = (*SIZES, "thickness", "chamfer")
MIRRORS = ("mirror_width", "mirror_depth")
SWITCHES = ("cut", *MIRRORS, "locked", "deleted")
MOST_SIDES = 256  # of a regular section

_FLUSH = 1e-5  # of the thing's size, within which two planes are one
_LONGEST = 1e4  # times the thing's size: the limit of a typed length


@dataclass(frozen=True)
class Edit:
    part: int  # its number in the recipe, from 0
    name: str  # one of the lengths or the switches, or "sides"
    value: Any  # a length is in the reading's units


def apply_edit(recipe: Recipe, edit: Edit) -> Recipe:
    """The recipe after an edit. Parts after a deleted one move up.

    Raises `InputError` for a bad edit, or one that leaves some part no solid.
    """
    _check(edit, recipe)
    parts = tuple(map(unbevelled, recipe.parts))
    if edit.name == "deleted":
        changed = with_part(parts, edit.part) if edit.value else parts
    elif edit.name in SIZES:
        changed = _with_size(parts, edit, recipe)
    else:
        changed = with_part(parts, edit.part, _edit_part(parts, edit, recipe))
    if all(part.cut for part in changed):
        raise InputError("That would leave nothing of the solid")
    for number, part in enumerate(changed):
        fits = 3 * part.chamfer < np.ptp(part.bounds, axis=0).min()
        if not (part.is_solid and (part.sizes > -_FLUSH).all() and fits) and edit.name not in SWITCHES:
            raise InputError(f"That {edit.name} would make part {number + 1} too thin, or turn it inside out")
    details = tuple(_stretched_details(recipe, changed)) if edit.name in SIZES else recipe.details
    return replace(recipe, parts=changed, details=details)


def _check(edit: Edit, recipe: Recipe) -> None:
    """Raise `InputError` unless the edit has a known name and a valid value, and its part can take it."""
    name, value = edit.name, edit.value
    if name in LENGTHS:
        wanted = "a length that is not negative"
        fine = isinstance(value, Real) and 0 <= float(value) < _LONGEST * scale_of(recipe)
    elif name == "sides":
        wanted = f"0 for a circle, or from 3 to {MOST_SIDES}"
        fine = isinstance(value, Integral) and (value == 0 or 3 <= int(value) <= MOST_SIDES)
    elif name in SWITCHES:
        wanted, fine = "true or false", isinstance(value, bool)
    else:
        raise InputError(f"A part has no {name!r}. It has {', '.join((*LENGTHS, 'sides', *SWITCHES))}")
    if not fine:
        raise InputError(f"{name} must be {wanted}, not {value!r}")
    part = recipe.parts[edit.part]
    if part.locked and name != "locked":
        raise InputError(f"Part {edit.part + 1} is locked. Unlock it first")
    if part.fixed and name not in (*SIZES, "locked"):
        raise InputError("This solid is one mesh, so only its sizes can change. Use Read As to give it parts")
    if part.form.bent and name == "chamfer" and value:
        raise InputError("A tube has no edges to chamfer")


def _with_size(parts: Parts, edit: Edit, recipe: Recipe) -> Parts:
    """The parts after an edit of a width, depth or height. A round part stays round, and tied parts follow."""
    part, axis, size = parts[edit.part], own_order(recipe)[SIZES.index(edit.name)], edit.value / scale_of(recipe)
    if part.form.bent and np.ptp(part.centres[:, axis]) < _FLUSH:
        return with_part(parts, edit.part, with_thickness(part, size))
    sizes = np.ptp(part.bounds, axis=0)
    axes = part.form.across if is_round(part) and axis != part.form.axis else [axis]
    sizes[axes] = max(size, THINNEST / 2)
    return resize_part(parts, edit.part, sizes, recipe.axes[2])


def _edit_part(parts: Parts, edit: Edit, recipe: Recipe) -> Part:
    """The edited part, for an edit that changes no other."""
    part, others, value = parts[edit.part], with_part(parts, edit.part), edit.value
    match edit.name:
        case "sides":
            return with_sides(part, value)
        case "thickness":
            return with_thickness(part, value / scale_of(recipe))
        case "chamfer":
            return replace(part, chamfer=value / scale_of(recipe))
        case "locked":
            return replace(part, locked=value)
        case "cut":
            return part if value == part.cut else replace(_flip_through_seat(part, others), cut=value)
    return _set_mirror(part, others, own_order(recipe)[MIRRORS.index(edit.name)], value)


def _flip_through_seat(part: Part, others: Parts) -> Part:
    """The part on the other side of the face that it stands on or opens in: a boss as a pocket, and back."""
    sizes = np.ptp(part.bounds, axis=0)
    for host in (bounds for other in others if not other.cut for bounds in other.copy_bounds):
        overlaps = np.minimum(part.bounds[1], host[1]) - np.maximum(part.bounds[0], host[0])
        flush = np.abs(part.bounds - (host if part.cut else host[::-1])) < _FLUSH
        for axis, side in sorted(np.argwhere(flush.T).tolist(), key=lambda each: (sizes[each[0]], -each[1])):
            if (np.delete(overlaps, axis) > _FLUSH).all():
                if axis == part.form.axis and not part.form.bent:
                    flipped = part.flipped(axis, part.bounds[side, axis])
                    return replace(flipped, mirrors=part.mirrors, chamfer=part.chamfer)
                return replace(part, rings=part.rings + (2 * side - 1) * sizes[axis] * np.eye(3)[axis])
    return part


def _set_mirror(part: Part, others: Parts, axis: int, wanted: bool) -> Part:
    """The part with or without a mirror image across an axis.

    The plane is the one that other parts are mirrored in, or else the middle of the bulkiest.
    """
    mirrors = tuple(each for each in part.mirrors if each[0] != axis)
    if not wanted:
        return replace(part, mirrors=mirrors)
    if len(mirrors) < len(part.mirrors):
        return part
    bulkiest = max(others or [part], key=lambda each: 0.0 if each.cut else np.ptp(each.bounds, axis=0).prod())
    planes = [plane for each in others for own, plane in each.mirrors if own == axis]
    plane = planes[0] if planes else float(bulkiest.bounds[:, axis].mean())
    if part.symmetric[axis] and abs(part.bounds[:, axis].mean() - plane) < _FLUSH:
        raise InputError("This part is in the middle, and is its own mirror image")
    return replace(part, mirrors=(*mirrors, (axis, plane)))


def _stretched_details(recipe: Recipe, changed: Parts) -> Iterator[tuple[Floats, float]]:
    """The recipe's details, each stretched with the copy of a part that it lies on."""
    copies = [pair for old, new in zip(recipe.parts, changed) for pair in zip(old.copy_bounds, new.copy_bounds)]
    for outline, depth in recipe.details:
        middle = outline.mean(axis=0)
        old, new = min(copies, key=lambda each: np.abs(middle.clip(*each[0]) - middle).sum().round(6))
        yield new[0] + (outline - old[0]) * (new[1] - new[0]) / (old[1] - old[0]), depth
