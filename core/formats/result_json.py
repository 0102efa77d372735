"""A whole result as JSON. docs/command.md describes the fields."""

import json
from typing import Any

from ..model import Message, Reading, Result

FORMAT_VERSION = 1


def format_json(result: Result, seconds: float) -> str:
    best, *others = [_reading(each) for each in result.readings] or [{"vertices": [], "polygons": [], "faces": []}]
    messages = list(map(message_record, result.messages))
    head = {"format_version": FORMAT_VERSION, "status": result.status, "seconds": seconds, "messages": messages}
    return json.dumps({**head, **best, "alternatives": others}, allow_nan=False) + "\n"


def message_record(message: Message) -> dict[str, Any]:
    return {"level": message.level, "code": message.code, "text": message.text, "places": message.places.tolist()}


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
