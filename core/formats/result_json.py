"""A whole result as JSON. docs/command.md describes the fields."""

import json
from typing import Any

from ..model import Reading, Result

FORMAT_VERSION = 1


def format_json(result: Result, seconds: float) -> str:
    best, *others = [_reading(each) for each in result.readings] or [{"vertices": [], "polygons": [], "faces": []}]
    messages = [
        {"level": each.level, "code": each.code, "text": each.text, "places": each.places.tolist()}
        for each in result.messages
    ]
    head = {"format_version": FORMAT_VERSION, "status": result.status, "seconds": seconds, "messages": messages}
    return json.dumps({**head, **best, "alternatives": others}, allow_nan=False) + "\n"


def _reading(reading: Reading) -> dict[str, Any]:
    return {
        "closed": reading.closed,
        "vertices": reading.vertices.tolist(),
        "polygons": reading.polygons,
        "faces": [{"surface": face.surface, "loops": face.loops} for face in reading.faces],
        "polygon_faces": reading.polygon_faces.tolist(),
        "inferred_faces": reading.inferred_faces.tolist(),
        "loose_edges": reading.loose_edges.tolist(),
    }
