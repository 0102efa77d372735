"""A whole result as JSON. docs/command.md describes the fields."""

import json
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np

from ..model import Floats, Message, Reading, Result
from ..recipes.description import SolidPart, described_parts

FORMAT_VERSION = 1


def format_json(result: Result, seconds: float, poses: Sequence[Floats] = ()) -> str:
    """A result as JSON text. `poses` (4, 4) have moved each reading's vertices since it was solved."""
    moved = zip(result.readings, poses or repeat(np.eye(4)))
    best, *others = [_reading_record(*each) for each in moved] or [{"vertices": [], "polygons": [], "faces": []}]
    messages = list(map(message_record, result.messages))
    head = {"format_version": FORMAT_VERSION, "status": result.status, "seconds": seconds, "messages": messages}
    return json.dumps({**head, **best, "alternatives": others}, allow_nan=False) + "\n"


def message_record(message: Message) -> dict[str, Any]:
    return {"level": message.level, "code": message.code, "text": message.text, "places": message.places.tolist()}


def part_record(part: SolidPart) -> dict[str, Any]:
    return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in vars(part).items()}


def _reading_record(reading: Reading, pose: Floats) -> dict[str, Any]:
    cameras = [
        {"projection": each.projection, "matrix": (each.matrix @ np.linalg.inv(pose)).tolist()}
        for each in reading.cameras
    ]
    return {
        "closed": reading.closed,
        "vertices": reading.vertices.tolist(),
        "polygons": reading.polygons,
        "faces": [{"surface": face.surface, "loops": face.loops} for face in reading.faces],
        "polygon_faces": reading.polygon_faces.tolist(),
        "inferred_faces": reading.inferred_faces.tolist(),
        "detail_faces": reading.detail_faces.tolist(),
        "loose_edges": reading.loose_edges.tolist(),
        "camera": cameras[0] if cameras else None,
        "cameras": cameras,
        "vertex_objects": reading.vertex_objects.tolist(),
        "assemblies": reading.assemblies.tolist(),
        "parts": [part_record(each) for each in described_parts(reading)],
        "face_colours": [None if np.isnan(each).any() else each.tolist() for each in reading.face_colours],
        "up": (pose[:3, :3] @ reading.up).tolist() if len(reading.up) else None,
    }
