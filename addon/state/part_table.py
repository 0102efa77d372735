"""The list of a solid's parts in the panel. Its numbers come from the stored JSON, so undo keeps them right."""

import json
from functools import lru_cache
from typing import Any

import numpy as np

VERSION = 1  # of the stored JSON
LENGTH_HELP = {
    "width": "Along the solid's own X. Parts that are tied to it follow",
    "depth": "Along the solid's own Y. Parts that are tied to it follow",
    "height": "Along the solid's own Z. Parts that are tied to it follow",
    "thickness": "Of a tube or a leaning leg. Any other part is hollowed to a wall this thick, or is solid at 0",
    "chamfer": "How much is cut off its edges",
}


@lru_cache(maxsize=8)
def _parsed(text: str) -> dict[str, Any]:
    try:
        stored = json.loads(text)
    except ValueError:
        return {}
    return stored if isinstance(stored, dict) and stored.get("version") == VERSION else {}


def stored(solid: Any) -> dict[str, Any]:
    """The JSON that `part_record` wrote, or {} if this version cannot read it. It is cached: do not change it."""
    return _parsed(solid.linelift.parts_record)


def rows_of(solid: Any) -> list[dict[str, Any]]:
    return stored(solid).get("rows", [])


def rescale(solid: Any, factor: float) -> None:
    """Note that the solid's mesh has grown by this factor."""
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
    """The factor from a stored value to the panel's: for a length, the mesh's growth times the object's scale."""
    if name not in LENGTH_HELP:
        return 1
    scales = np.abs(solid.matrix_world.to_scale()).tolist()
    along_axes = dict(zip(("width", "depth", "height"), scales))
    return stored(solid)["scale"] * (along_axes.get(name, float(np.median(scales))) or 1)
