"""A solid's parts and what the user has done to them, kept with it in the .blend file as JSON.

The thing stays as it was solved. Its mesh is that thing with the chosen readings of its parts, and then the edits.
"""

import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...core.geometry.spaces import transform_reading
from ...core.geometry.vectors import length, transformed
from ...core.model import Floats, Reading, Recipe
from ...core.recipes.building import rebuild_thing
from ...core.recipes.description import described
from ...core.recipes.edits import LENGTHS, MIRRORS, SIZES, Edit, apply_edit
from ...core.recipes.recovery import align_recipe, with_recipes
from ...core.recipes.storage import packed_part, packed_thing, unpacked_part, unpacked_thing
from ...core.scene.part import Part
from .part_table import VERSION, list_parts, stored


@dataclass(frozen=True, eq=False)
class Choice:
    """Another reading of a part."""

    number: int  # from 2, as the part that was solved is the first
    count: int
    part: Part


@dataclass(frozen=True, eq=False)
class PartState:
    thing: Reading  # over its lines. Its recipe's axes are the mesh's
    local: Floats  # (4, 4): from there to the mesh
    choices: dict[int, Choice] = field(default_factory=dict)  # by the number of a part of the thing
    edits: tuple[Edit, ...] = ()  # in order, with the thing's part numbers. Lengths are in the mesh's units

    @classmethod
    def of(cls, reading: Reading, local: Floats) -> "PartState | None":
        """The unedited state of a reading, or None if that is no closed solid."""
        if not (thing := with_recipes(reading)).recipes:
            return None
        recipe = align_recipe(thing.recipes[0], local[:3, :3])
        return cls(replace(thing, recipes=(recipe,)), local) if recipe else None

    @property
    def scale(self) -> float:
        return float(length(self.local[0, :3]))

    @property
    def numbers(self) -> list[int]:
        """The numbers of the thing's parts that are not deleted. The panel has a row for each."""
        deleted = {edit.part for edit in self.edits if edit.name == "deleted"}
        return [number for number in range(len(self.thing.recipes[0].parts)) if number not in deleted]

    def number_of(self, row: int) -> int:
        return self.numbers[row]

    @cached_property
    def recipe(self) -> Recipe:
        """The thing's recipe with the choices and edits. Raises `InputError` if an edit cannot be made."""
        recipe = self.thing.recipes[0]
        parts = tuple(self.choices[n].part if n in self.choices else part for n, part in enumerate(recipe.parts))
        recipe, left = replace(recipe, parts=parts), list(range(len(parts)))
        for edit in self.edits:
            value = edit.value / self.scale if edit.name in LENGTHS else edit.value
            recipe = apply_edit(recipe, Edit(left.index(edit.part), edit.name, value))
            if edit.name == "deleted":
                left.remove(edit.part)
        return recipe

    def reading(self, segments: int) -> Reading:
        """The reading that the solid's mesh is built from. Raises `InputError` if the edits leave no solid."""
        reshaped = self.choices or any(edit.name != "locked" for edit in self.edits)
        return rebuild_thing(self.thing, self.recipe, segments) if reshaped else self.thing

    def with_edit(self, edit: Edit) -> "PartState":
        """This state with one more edit. That replaces the last one if both set the same thing, as in a drag."""
        again = self.edits and (self.edits[-1].part, self.edits[-1].name) == (edit.part, edit.name)
        return replace(self, edits=(*(self.edits[:-1] if again else self.edits), edit))

    def rows(self) -> list[dict[str, Any]]:
        """What the panel shows of each part, in the mesh's space."""
        (recipe,) = transform_reading(replace(self.thing, recipes=(self.recipe,)), self.local).recipes
        rows = []
        for number, part in zip(self.numbers, recipe.parts):
            told, choice = described(part, recipe), self.choices.get(number)
            rows.append(
                {name: getattr(told, name) for name in ("kind", "cut", "sides", "thickness", "chamfer", "locked")}
                | dict(zip(SIZES, told.sizes.tolist()))
                | dict(zip(MIRRORS, told.mirrors))
                | {"name": f"{told.kind.title()} {number + 1}", "copies": len(part.copy_bounds)}
                | {"reading": [choice.number, choice.count] if choice else None}
                | {"bounds": transformed(recipe.pose, part.copy_bounds).tolist()}
            )
        return rows


def store_parts(solid: Any, state: PartState | None) -> None:
    solid.linelift.parts_record = json.dumps(_packed(state)) if state else ""
    list_parts(solid)


def _packed(state: PartState) -> dict[str, Any]:
    return {
        "version": VERSION,
        "scale": 1.0,  # by which Real Size has since grown all that is in the mesh's units
        "rows": state.rows(),
        "local": state.local.tolist(),
        "choices": [(part, each.number, each.count, packed_part(each.part)) for part, each in state.choices.items()],
        "edits": [(edit.part, edit.name, edit.value) for edit in state.edits],
        "thing": packed_thing(state.thing),
    }


def stored_parts(solid: Any) -> PartState | None:
    """The solid's parts and edits, or None if it has none that this version can read."""
    try:
        own = stored(solid)
        scale = own["scale"]
        choices = {part: Choice(number, count, unpacked_part(plain)) for part, number, count, plain in own["choices"]}
        edits = tuple(
            Edit(part, name, value * scale if name in LENGTHS else value) for part, name, value in own["edits"]
        )
        return PartState(unpacked_thing(own["thing"]), np.diag([scale] * 3 + [1]) @ own["local"], choices, edits)
    except (KeyError, TypeError, ValueError, IndexError):
        return None
