"""Change a solid's parts, and rebuild its mesh from them."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.geometry.vectors import transformed
from ...core.meshing.objects import split_objects
from ...core.recipes.alternatives import other_parts
from ...core.recipes.edits import LENGTHS, Edit
from ...core.recipes.owners import owners_at
from ..blender.changes import all_or_nothing, is_local
from ..blender.outcomes import Steps
from ..state import memory, part_table
from ..state.part_record import Choice, PartState, store_parts, stored_parts
from ..state.record import stored_record
from ..writing.parts import fill_parts, remove_parts
from ..writing.rebuilding import rebuild_mesh
from ..writing.solids import keep_solid


def _state_of(solid: Any, row: int) -> PartState:
    """The solid's parts. Raises `InputError` unless the one in that row of the list can be changed."""
    if not (is_local(solid) and is_local(solid.data)) or solid.mode != "OBJECT":
        raise InputError(f"'{solid.name}' must be local and in Object Mode for its parts to change")
    if not (state := stored_parts(solid)):
        raise InputError(f"'{solid.name}' has no parts yet. Press Update")
    if memory.was_edited(solid):
        raise InputError(
            f"The mesh of '{solid.name}' was edited, and changing a part would undo that. Press Update first"
        )
    if not 0 <= row < len(state.numbers):
        raise InputError(f"'{solid.name}' has no part {row}; it has {len(state.numbers)}, counted from 0")
    return state


def change_part(context: Any, solid: Any, row: int, name: str, value: Any) -> None:
    """Set one value of the part in that row, and rebuild the solid. A length is as the panel shows it."""
    state = _state_of(solid, row)
    if name in LENGTHS:
        value = float(value) * part_table.stored(solid)["scale"] / part_table.unit_of(solid, name)
    _rebuild_from(context, solid, state.with_edit(Edit(state.number_of(row), name, value)))


def revert_parts(context: Any, solid: Any) -> None:
    _rebuild_from(context, solid, replace(_state_of(solid, 0), choices={}, edits=()))


def steps(context: Any, options: Any) -> Steps:
    """Go on to another reading of one part."""
    solid = context.active_object
    row = solid.linelift.active_part if options.part < 0 else options.part
    state, record = _state_of(solid, row), stored_record(solid)
    number = state.number_of(row)
    if state.recipe.parts[row].locked:
        raise InputError("This part is locked. Unlock it first")
    others = (yield partial(other_parts, state.thing, number, record.sketch.lines)) if record else []
    now, count = state.choices[number].number if number in state.choices else 1, len(others) + 1
    edits = tuple(each for each in state.edits if each.part != number)
    for turn in range(1, count):
        wanted = (now - 1 + turn * (1 if options.step > 0 else -1)) % count + 1
        choices = {part: each for part, each in state.choices.items() if part != number}
        if wanted > 1:
            choices[number] = Choice(wanted, count, others[wanted - 2])
        try:
            _rebuild_from(context, solid, replace(state, choices=choices, edits=edits))
        except InputError:  # it does not go with the other parts' edits
            continue
        return [("INFO", f"{solid.linelift.parts[row].name}: reading {wanted} of {count}")]
    raise InputError("This part has no other reading. Use Read As to say what it is")


def _rebuild_from(context: Any, solid: Any, state: PartState) -> None:
    first, *others = split_objects(state.reading(solid.linelift.settings.segments))
    with all_or_nothing(context) as rollback:
        keep_solid(rollback, solid)
        rebuild_mesh(solid, first, state.local)
        spare = fill_parts(solid, others, state.local)
        store_parts(solid, state)
        remove_parts(spare)


def part_at(solid: Any, point: Any) -> int | None:
    """The row of the part that a point (3,) of the solid's mesh is on."""
    if not (state := stored_parts(solid)):
        return None
    return int(owners_at(state.recipe, transformed(np.linalg.inv(state.local), np.array([point])))[0])
