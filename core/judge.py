"""The one place that ranks finished solids and sets the status that the user sees."""

import numpy as np

from .geometry.graphs import degrees, edge_keys
from .geometry.loops import Loops
from .geometry.vectors import fit_plane
from .model import Floats, Ints, Message, Reading, Result, Wireframe
from .settings import Settings
from .tolerances import FLAT_INPUT
from .wording import counted


def nothing_drawn() -> Result:
    return Result("failed", [], [Message("error", "no-lines", "There are no lines. Draw or select some first")])


def judge_wireframe(
    wire: Wireframe, readings: list[Reading], known: int, notes: list[Message], settings: Settings
) -> Result:
    readings = sorted((each for each in readings if len(each.faces) > known), key=lambda each: not each.closed)
    if not readings:
        return _no_faces(wire.points, wire.edges, notes)
    best, messages = readings[0], list(notes)
    readings = [each for each in readings if each.closed == best.closed]
    centre, normal = fit_plane(best.vertices)
    flat = np.abs((best.vertices - centre) @ normal).max() <= FLAT_INPUT
    messages += _openings(best, settings.kind == "sheet" or (settings.kind == "auto" and (flat or known > 0)))
    if len(readings) > 1:
        text = f"These lines bound {len(readings)} or more different solids equally well"
        messages.append(Message("warning", "ambiguous", text, _differences(best, readings[1])))
    return _verdict(readings, messages, settings)


def _verdict(readings: list[Reading], messages: list[Message], settings: Settings) -> Result:
    if settings.kind == "solid" and not readings[0].closed:
        text = "The lines close no solid. Add the missing ones, or set Kind to Sheet"
        return Result("failed", [], [Message("error", "not-solid", text), *messages])
    return Result("doubtful" if any(each.level == "warning" for each in messages) else "ok", readings, messages)


def _no_faces(points: Floats, edges: Ints, notes: list[Message]) -> Result:
    ends = points[degrees(len(points), edges) == 1]
    advice = f"Join the {counted(len(ends), 'open end')} to other lines" if len(ends) else "Add the missing lines"
    places = np.pad(ends, ((0, 0), (0, 3 - points.shape[1])))
    return Result("failed", [], [Message("error", "no-faces", f"The lines close no face. {advice}", places), *notes])


def _openings(reading: Reading, intended: bool) -> list[Message]:
    """What keeps the reading from being a closed solid that uses every line."""
    found = []
    if len(reading.loose_edges):
        text = f"Kept {counted(len(reading.loose_edges), 'loose line')} with no face"
        found.append(Message("warning", "loose-edges", text, reading.vertices[reading.loose_edges].mean(axis=1)))
    if reading.closed:
        return found
    sides = Loops(reading.polygons).sides
    _, first, counts = np.unique(edge_keys(sides), return_index=True, return_counts=True)
    middles = reading.vertices[sides[first]].mean(axis=1)
    faults = [
        ("open-border", middles[counts == 1], "The surface is open along {}"),
        ("non-manifold", middles[counts > 2], "Three or more faces meet along {}"),
    ]
    for code, places, text in faults:
        if len(places):
            found.append(Message("info" if intended else "warning", code, text.format(counted(len(places), "line")), places))
    if (counts == 2).all():
        found.append(Message("warning", "one-sided", "The surface has no inside and outside"))
    return found


def _differences(one: Reading, other: Reading) -> Floats:
    """The centres of the faces that only the first reading has."""
    theirs = {frozenset(other.sources[face.vertices()].tolist()) for face in other.faces}
    ours = [face.vertices() for face in one.faces if frozenset(one.sources[face.vertices()].tolist()) not in theirs]
    return np.array([one.vertices[vertices].mean(axis=0) for vertices in ours]).reshape(-1, 3)
