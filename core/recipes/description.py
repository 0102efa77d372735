"""The parts of a reading as callers see them."""

from dataclasses import dataclass

import numpy as np

from ..geometry.vectors import length, transformed
from ..model import Floats, Reading, Recipe
from ..scene.part import Part
from .measures import kind_of, thickness_of, unbevelled


@dataclass(frozen=True, eq=False)
class SolidPart:
    """One part of a solid. Lengths are in the reading's units."""

    kind: str  # box, prism, turned, tube, blob; or mesh, for a solid that no parts make
    object: int  # the first of the reading's objects that its thing has
    cut: bool  # it is taken away from the others
    centre: Floats  # (3,)
    axes: Floats  # (3, 3): the directions of its width, depth and height
    sizes: Floats  # (3,): along those, without its mirror images
    sides: int  # of its section; 0 for a circle
    thickness: float  # of a tube or a leaning leg, or of a vessel's wall; else 0
    chamfer: float
    mirrors: tuple[bool, ...]  # (3,): whether it is repeated across each axis
    locked: bool  # it keeps its sizes when other parts change


def scale_of(recipe: Recipe) -> float:
    """The factor from lengths of a recipe's parts to those of its reading."""
    return float(length(recipe.pose[:3, 0]))


def own_order(recipe: Recipe) -> list[int]:
    """The axes of a recipe's parts that are its width, depth and height."""
    return np.abs(recipe.axes).argmax(axis=1).tolist()


def described_parts(reading: Reading) -> list[SolidPart]:
    """The parts of a reading, one thing after another. Only recipes that `with_recipes` has made ready count."""
    return [described(part, each) for each in reading.recipes if len(each.axes) for part in each.parts]


def described(part: Part, recipe: Recipe) -> SolidPart:
    part, scale, order = unbevelled(part), scale_of(recipe), own_order(recipe)
    return SolidPart(
        kind=kind_of(part),
        object=recipe.object,
        cut=bool(part.cut),
        centre=transformed(recipe.pose, part.bounds.mean(axis=0)),
        axes=recipe.axes @ recipe.pose[:3, :3].T / scale,
        sizes=np.ptp(part.bounds, axis=0)[order] * scale,
        sides=0 if part.fixed else len(part.form.section.corners),
        thickness=thickness_of(part) * scale,
        chamfer=part.chamfer * scale,
        mirrors=tuple(axis in dict(part.mirrors) for axis in order),
        locked=part.locked,
    )
