"""What the user is told of a wireframe's readings."""

import numpy as np

from ..effort import work
from ..findings import ambiguity, no_faces, openings, self_crossings, verdict
from ..geometry.vectors import fit_plane
from ..model import Face, Message, Reading, Result, Wireframe
from ..settings import Settings
from ..tolerances import FLAT_INPUT
from ..wording import counted

_CROSSING_DEPTH = 3e-3  # clears the bulge of bent quads and of chords on round faces
_TIE = 0.009


def is_sound(reading: Reading) -> bool:
    work(0.05 * len(reading.polygons))
    return reading.closed and not len(self_crossings(reading, _CROSSING_DEPTH))


def unskinned(wire: Wireframe, faces: list[Face], reading: Reading, known: int) -> list[Message]:
    """A warning for the faces that were found, and that the reading lacks."""
    if len(reading.faces) == known + len(faces):
        return []
    made = {frozenset(reading.sources[face.vertices()].tolist()) for face in reading.faces}
    lost = [face.vertices() for face in faces if frozenset(wire.sources[face.vertices()].tolist()) not in made]
    text = f"Left out {counted(len(lost), 'face')} whose border crosses itself"
    return [Message("warning", "unskinned", text, np.array([wire.points[each].mean(axis=0) for each in lost]))]


def wire_result(
    wire: Wireframe, rated: list[tuple[Reading, float]], known: int, notes: list[Message], settings: Settings
) -> Result:
    """`rated` holds readings with their costs, cheapest first. The first `known` faces of each were given."""
    rated = [(reading, cost) for reading, cost in rated if len(reading.faces) > known]
    if not rated and known:
        return Result("failed", [], [Message("error", "no-faces", "These lines close no further face"), *notes])
    if not rated:
        return no_faces(wire.points, wire.edges, notes)
    if len(rated) > 1:
        rated = [each for each in rated if is_sound(each[0])] or rated[:1]
    (best, least), messages = rated[0], list(notes)
    readings = [reading for reading, cost in rated if cost <= least + _TIE]
    centre, normal = fit_plane(best.vertices)
    flat = np.abs((best.vertices - centre) @ normal).max() <= FLAT_INPUT
    messages += openings(
        best, settings.kind == "sheet" or (settings.kind == "auto" and flat), wire.edges if known else None
    )
    if len(readings) > 1:
        messages.append(ambiguity(best, readings[1]))
    return verdict(readings, messages, settings)
