"""A row of the panel's list of parts. Its properties read the stored JSON, and setting one rebuilds the solid."""

from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from ..blender.outcomes import error_text
from ..state import insight
from ..state.part_table import LENGTH_HELP, rows_of, unit_of

props: Any = bpy.props
_SWITCHES = {
    "cut": ("Cut", "Take the part away from the others, instead of adding it"),
    "mirror_width": ("Mirror X", "Repeat the part across the solid's width"),
    "mirror_depth": ("Mirror Y", "Repeat the part across the solid's depth"),
    "locked": ("Lock", "Keep this part's sizes when others change"),
}
CHANGES = (*LENGTH_HELP, "sides", *_SWITCHES, "deleted")


def _get_value(name: str, item: Any) -> Any:
    rows = rows_of(item.id_data)
    if item.row >= len(rows):
        return 0
    return rows[item.row][name] * unit_of(item.id_data, name) if name in LENGTH_HELP else rows[item.row][name]


def _set_value(name: str, item: Any, value: Any) -> None:
    """Change a part. A property cannot report an error, so that is listed among the problems."""
    shown = insight.current()
    shown.problems = [each for each in shown.problems if not each.passing]
    if name == "sides" and value in (1, 2):
        value = 0 if item.sides else 3  # the arrows step between a circle and a triangle
    try:
        from ..jobs.part_edits import change_part

        change_part(bpy.context, item.id_data, item.row, name, value)
    except Exception as error:
        shown.problems.insert(0, insight.Problem(error_text(error), np.zeros((0, 3)), passing=True))


def _accessors(name: str) -> dict[str, Callable[..., Any] | set[str]]:
    # Blender accepts only plain functions here.
    return {
        "get": lambda item: _get_value(name, item),
        "set": lambda item, value: _set_value(name, item, value),
        "options": set(),
    }


class PartItem(bpy.types.PropertyGroup):
    __annotations__ = {
        "row": props.IntProperty(),
        **{
            name: props.FloatProperty(
                name=name.title(), description=text, min=0, subtype="DISTANCE", **_accessors(name)
            )
            for name, text in LENGTH_HELP.items()
        },
        "sides": props.IntProperty(
            name="Sides", description="Of its section. 0 is round", min=0, max=256, **_accessors("sides")
        ),
        **{
            name: props.BoolProperty(name=it[0], description=it[1], **_accessors(name))
            for name, it in _SWITCHES.items()
        },
    }
