"""Carry the edits of a solid's parts over to its next reading, for each part whose ink is unchanged."""

from collections.abc import Generator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.geometry.vectors import unit
from ...core.model import Floats, Ints
from ...core.recipes.alternatives import other_parts
from ...core.recipes.description import described_parts
from ...core.recipes.edits import SIZES, Edit
from ...core.recipes.owners import ink_by_part
from ...core.wording import counted
from ...core.world.identity import match_strokes
from ..blender.outcomes import Report, Work
from ..state.part_record import Choice, PartState
from ..state.record import Record

_SAME_INK = 0.7  # share of the lesser part's ink that an old and a new part must have in common
_SAME_PROPORTIONS = 0.15  # largest difference between their sizes, each scaled to a diagonal of one


def carried(
    old: PartState, old_record: Record, new: PartState, record: Record, segments: int
) -> Generator[Work, Any, tuple[PartState, list[Report]]]:
    """The new state with the old one's choices and edits, and a warning if some were dropped."""
    if not (old.choices or old.edits):
        return new, []
    heirs, lost = _heirs(old, old_record, new, record), set()
    for number, choice in old.choices.items():
        for heir in heirs[number][:1]:
            others = yield partial(other_parts, new.thing, heir, record.sketch.lines)
            if choice.number - 2 < len(others):
                chosen = Choice(choice.number, len(others) + 1, others[choice.number - 2])
                new = _if_sound(replace(new, choices=new.choices | {heir: chosen}), segments) or new
        if set(heirs[number]).isdisjoint(new.choices):
            lost.add(number)
    for edit in _with_locked_sizes(old):
        edits = (*new.edits, *(replace(edit, part=heir) for heir in heirs[edit.part] if heir in new.numbers))
        if heirs[edit.part] and (sound := _if_sound(replace(new, edits=edits), segments)):
            new = sound
        else:
            lost.add(edit.part)
    text = (
        f"Dropped the changes to {counted(len(lost), 'part')} whose lines are now read otherwise. Undo brings them back"
    )
    return new, [("WARNING", text)] if lost else []


def _if_sound(state: PartState, segments: int) -> PartState | None:
    """The state, or None if its edits leave no solid."""
    try:
        state.reading(segments)
    except InputError:
        return None
    return state


def _with_locked_sizes(state: PartState) -> list[Edit]:
    """The state's edits, with the sizes that each lock holds put before it, as a new solve may give others."""
    rows, edits = dict(zip(state.numbers, state.rows())), list[Edit]()
    for edit in state.edits:
        if edit.name == "locked" and edit.part in rows and rows[edit.part]["locked"] and edit.value:
            sizes = [Edit(edit.part, name, rows[edit.part][name]) for name in SIZES]
            if [each.name for each in edits[-3:]] != list(SIZES):
                edits += sizes
        edits.append(edit)
    return edits


def _heirs(old: PartState, old_record: Record, new: PartState, record: Record) -> list[list[int]]:
    """For each old part the new ones with its ink and its proportions. Four legs may have been one part."""
    before, after = (np.array([unit(part.sizes) for part in described_parts(each.thing)]) for each in (old, new))
    alike = np.abs(before[:, None] - after).max(axis=2) < _SAME_PROPORTIONS
    theirs, ours = ink_by_part(old.thing, old_record.sketch.lines), ink_by_part(new.thing, record.sketch.lines)
    same = alike & _share_ink(theirs, ours, match_strokes(old_record.line_marks, record.line_marks))
    if len(before) == len(after):
        same |= alike & np.diag(~theirs.any(axis=0) & ~ours.any(axis=0))  # an unseen part goes by its number
    return [np.flatnonzero(row).tolist() for row in same]


def _share_ink(theirs: Floats, ours: Floats, matches: Ints) -> Floats:
    """(old parts, new parts): which share their ink (lines, parts). `matches` has each new line's old one, or -1."""
    kept = matches >= 0
    # Lengths are shares of a thing's size, which changes as it gains parts.
    theirs = theirs * ours[kept].sum() / max(theirs[matches[kept]].sum(), 1e-9)
    shared = np.minimum(theirs[matches[kept], :, None], ours[kept, None]).sum(axis=0)
    return shared > _SAME_INK * np.minimum(theirs.sum(axis=0)[:, None], ours.sum(axis=0)).clip(1e-9)
