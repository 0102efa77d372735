"""The list of a solid's parts in the panel. Its numbers come from the stored JSON, so undo keeps them right."""

import json
from collections.abc import Callable
from functools import lru_cache
from importlib import import_module
from typing import Any

import bpy
import numpy as np

from . import insight
from .outcomes import error_text

props: Any = bpy.props
VERSION = 1
_LENGTHS = {
    "width": "Along the solid's own X. Parts that are tied to it follow",
    "depth": "Along the solid's own Y. Parts that are tied to it follow",
    "height": "Along the solid's own Z. Parts that are tied to it follow",
    "thickness": "Of a tube or a leaning leg. Any other part is hollowed to a wall this thick, or is solid at 0",
    "chamfer": "How much is cut off its edges",
}
_SWITCHES = {
    "cut": ("Cut", "Take the part away from the others, instead of adding it"),
    "mirror_width": ("Mirror X", "Repeat the part across the solid's width"),
    "mirror_depth": ("Mirror Y", "Repeat the part across the solid's depth"),
    "locked": ("Lock", "Keep this part's sizes when others change"),
}
CHANGES = (*_LENGTHS, "sides", *_SWITCHES, "deleted")


@lru_cache(maxsize=8)
def _parsed(text: str) -> dict[str, Any]:
    try:
        stored = json.loads(text)
    except ValueError:
        return {}
    return stored if isinstance(stored, dict) and stored.get("version") == VERSION else {}


def stored(solid: Any) -> dict[str, Any]:
    """What `part_record` wrote; nothing if this version cannot read it. Do not change it."""
    return _parsed(solid.linelift.parts_record)


def rows_of(solid: Any) -> list[dict[str, Any]]:
    return stored(solid).get("rows", [])


def rescale(solid: Any, factor: float) -> None:
    """The solid's mesh has grown by so much."""
    if own := stored(solid):
        solid.linelift.parts_record = json.dumps(own | {"scale": own["scale"] * factor})


def list_parts(solid: Any) -> None:
    """Give the list an item for each stored row."""
    kept, rows = solid.linelift, rows_of(solid)
    while len(kept.parts) > len(rows):
        kept.parts.remove(len(kept.parts) - 1)
    for number, row in enumerate(rows):
        item = kept.parts[number] if number < len(kept.parts) else kept.parts.add()
        item.name, item.row = row["name"], number
    kept.active_part = max(min(kept.active_part, len(rows) - 1), 0)


def unit_of(solid: Any, name: str) -> float:
    """What takes a stored value to the panel's: for a length, the growth of the mesh and the object's scale."""
    if name not in _LENGTHS:
        return 1
    scales = np.abs(solid.matrix_world.to_scale()).tolist()
    return stored(solid)["scale"] * ([*scales, *[float(np.median(scales))] * 2][list(_LENGTHS).index(name)] or 1)


def _get(name: str, item: Any) -> Any:
    rows = rows_of(item.id_data)
    if item.row >= len(rows):
        return 0
    return rows[item.row][name] * unit_of(item.id_data, name) if name in _LENGTHS else rows[item.row][name]


def _set(name: str, item: Any, value: Any) -> None:
    """A property cannot report an error, so it is listed among the problems."""
    shown = insight.current()
    shown.problems = [each for each in shown.problems if not each.passing]
    if name == "sides" and value in (1, 2):
        value = 0 if item.sides else 3  # the arrows step between a circle and a triangle
    try:
        import_module(".part_edits", __package__).change_part(bpy.context, item.id_data, item.row, name, value)
    except Exception as error:
        shown.problems.insert(0, insight.Problem(error_text(error), np.zeros((0, 3)), passing=True))


def _live(name: str) -> dict[str, Callable[..., Any] | set[str]]:
    # Blender accepts only plain functions here.
    return {"get": lambda item: _get(name, item), "set": lambda item, value: _set(name, item, value), "options": set()}


class PartItem(bpy.types.PropertyGroup):
    __annotations__ = {
        "row": props.IntProperty(),
        **{
            name: props.FloatProperty(name=name.title(), description=text, min=0, subtype="DISTANCE", **_live(name))
            for name, text in _LENGTHS.items()
        },
        "sides": props.IntProperty(
            name="Sides", description="Of its section. 0 is round", min=0, max=256, **_live("sides")
        ),
        **{name: props.BoolProperty(name=it[0], description=it[1], **_live(name)) for name, it in _SWITCHES.items()},
    }
