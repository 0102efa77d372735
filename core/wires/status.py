"""What the user is told of a wireframe's readings."""

import numpy as np

from ..effort import work
from ..findings import ambiguity, no_faces, openings, self_crossings, verdict
from ..geometry.loops import Loops
from ..geometry.vectors import fit_plane, length, unit
from ..model import Face, Message, Reading, Result, Wireframe
from ..settings import Settings
from ..tolerances import FLAT_INPUT
from ..wording import counted

_CROSSING_DEPTH = 3e-3  # of the diameter. It clears the bulge of bent quads and of chords on round faces
_GRAZING = 0.2  # the least cosine between each polygon's normal and the mean one, in a surface that faces one way
_FOLDED = 1.01  # a flat face whose polygons have more than so many times its area folds over
_TIE = 0.009  # a reading whose cost is this near the least is offered too


def is_sound(reading: Reading) -> bool:
    """True if the reading is closed and does not pass through itself."""
    work(0.05 * len(reading.polygons))
    return reading.closed and not len(self_crossings(reading, _CROSSING_DEPTH))


def keeps_its_points(reading: Reading) -> bool:
    """False for a loft, a network, rods and joined strokes, whose vertices are all new."""
    return bool((reading.sources >= 0).any())


def unskinned(wire: Wireframe, faces: list[Face], reading: Reading, known: int) -> list[Message]:
    """A warning for the faces that were found, and that the reading lacks."""
    if len(reading.faces) == known + len(faces):
        return []
    made = {frozenset(map(bytes, reading.vertices[face.vertices()])) for face in reading.faces}
    lost = [face.vertices() for face in faces if frozenset(map(bytes, wire.points[face.vertices()])) not in made]
    places = np.reshape([wire.points[each].mean(axis=0) for each in lost], (-1, 3))
    text = f"Left out {counted(len(lost), 'face')} whose border crosses itself"
    return [Message("warning", "unskinned", text, places)]


def _overlap_warnings(reading: Reading) -> list[Message]:
    """A warning for the flat faces whose holes cross each other, so that their polygons fold over."""
    holed = [number for number, face in enumerate(reading.faces) if len(face.loops) > 1 and face.surface == "plane"]
    rows = np.flatnonzero(np.isin(reading.polygon_faces, holed))
    if not len(rows):
        return []
    areas, owners = Loops([reading.polygons[row] for row in rows]).areas(reading.vertices), reading.polygon_faces[rows]
    net = length(np.column_stack([np.bincount(owners, each) for each in areas.T]))
    folded = np.flatnonzero(np.bincount(owners, length(areas)) > _FOLDED * net)
    places = np.array([reading.vertices[reading.faces[each].vertices()].mean(axis=0) for each in folded])
    text = f"The borders of {counted(len(folded), 'face')} cross each other"
    return [Message("warning", "self-crossing", text, places)] if len(folded) else []


def _faces_one_way(reading: Reading) -> bool:
    """True for a flat net, or for a terrain or a roof, all of which shows from one side."""
    if reading.closed:
        return False
    centre, normal = fit_plane(reading.vertices)
    areas = Loops(reading.polygons).areas(reading.vertices)
    flat = np.abs((reading.vertices - centre) @ normal).max() <= FLAT_INPUT
    return bool(flat or (unit(areas) @ unit(areas.sum(axis=0))).min() > _GRAZING)


def wire_result(
    wire: Wireframe,
    rated: list[tuple[Reading, float]],
    known: int,
    notes: list[Message],
    settings: Settings,
    is_sheet: bool,
) -> Result:
    """The result for `rated` readings with their costs, cheapest first. The first `known` faces of each were given.

    `is_sheet` says that an open border is plainly meant.
    """
    rated = [(reading, cost) for reading, cost in rated if len(reading.faces) > known]
    if not rated and known:
        return Result("failed", [], [Message("error", "no-faces", "These lines close no further face"), *notes])
    if not rated:
        return no_faces(wire.points, wire.edges, notes)
    if len(rated) > 1:
        rated = [each for each in rated if is_sound(each[0])] or rated[:1]
    (best, least), messages = rated[0], list(notes)
    readings = [reading for reading, cost in rated if cost <= least + _TIE]
    meant = settings.kind == "sheet" or (settings.kind == "auto" and (is_sheet or _faces_one_way(best)))
    messages += openings(best, meant, wire.edges if known else None)
    messages += _overlap_warnings(best)
    if len(readings) > 1:
        messages.append(ambiguity(best, readings[1]))
    return verdict(readings, messages, settings)
