"""Faults that any solid can have, as messages, and the status that follows from messages."""

import numpy as np

from .geometry.graphs import degrees, distinct_edges, edge_keys, find_edges
from .geometry.loops import Loops
from .geometry.piercing import piercings
from .meshing.objects import split_bodies
from .model import Drawing, Floats, Ints, Message, Reading, Result, failure
from .settings import Settings
from .wording import counted

_MOST_CHECKED_POLYGONS = 1500  # for self-crossings, since every edge is tried against every polygon
_SAMPLES_PER_MARK = 8  # thins out the places that a message marks along a line

OUT_OF_EFFORT = Message(
    "warning",
    "out-of-effort",
    "There is too much here for one solve, and the search was cut short. Solve a part at a time",
)


def nothing_drawn() -> Result:
    return failure("no-lines", "There are no lines. Draw or select some first")


def no_faces(points: Floats, edges: Ints, notes: list[Message]) -> Result:
    """The failure for points (n, 2 or 3) and edges (m, 2), with their open ends."""
    ends = points[degrees(len(points), edges) == 1]
    advice = f"Join the {counted(len(ends), 'open end')} to other lines" if len(ends) else "Add the missing lines"
    return Result("failed", [], [Message("error", "no-faces", f"The lines close no face. {advice}", ends), *notes])


def tangled(drawing: Drawing) -> Result:
    """The failure for a drawing with too many crossings, marked at the points with fewer than three edges."""
    ends = drawing.points[degrees(len(drawing.points), drawing.edges) < 3]
    text = "Too many lines cross without meeting at corners. Hide the construction lines, or trace the edges anew"
    return Result("failed", [], [Message("error", "tangle", text, ends)])


def unexplained(undrawn: Floats, stray: Floats) -> Result:
    """The failure for a drawing that no solid fits, marked at the spots (k, 2) where the nearest one differs."""
    text = "No solid looks like these lines. Draw the edges that are missing, and hide what is no part of the object"
    places = np.vstack([undrawn, stray])[::_SAMPLES_PER_MARK]
    return Result("failed", [], [Message("error", "unexplained", text, places)])


def loose_parts(reading: Reading) -> list[Message]:
    """A warning if a drawing's solid is in several pieces, marked on paper at all but the first."""
    places = np.array([each.on_paper.mean(axis=0) for each in split_bodies(reading)[1:]])
    return [Message("warning", "loose-parts", "Some parts do not touch the rest", places)] if len(places) else []


def verdict(readings: list[Reading], messages: list[Message], settings: Settings) -> Result:
    """The result whose status follows from the messages. An open surface fails if a solid was asked for."""
    unclosed = {"open-border", "non-manifold", "one-sided"}.intersection(each.code for each in messages)
    if settings.kind == "solid" and unclosed:
        text = "The lines close no solid. Add the missing ones, or set Kind to Sheet"
        return Result("failed", [], [Message("error", "not-solid", text), *messages])
    return Result("doubtful" if any(each.level == "warning" for each in messages) else "ok", readings, messages)


def self_crossings(reading: Reading, tolerance: float) -> Floats:
    """(k, 3): where the surface passes through itself. Large meshes are not checked."""
    if len(reading.polygons) > _MOST_CHECKED_POLYGONS:
        return np.zeros((0, 3))
    polygons = Loops(reading.polygons)
    return piercings(reading.vertices, distinct_edges(polygons.sides), polygons, tolerance)


def openings(reading: Reading, intended: bool, lines: Ints | None = None) -> list[Message]:
    """What keeps the reading from being a closed solid that uses every line. `lines` limits it to those input edges."""
    found = []
    if len(reading.loose_edges):
        text = f"Kept {counted(len(reading.loose_edges), 'loose line')} with no face"
        found.append(Message("warning", "loose-edges", text, reading.vertices[reading.loose_edges].mean(axis=1)))
    if reading.closed or not reading.polygons:
        return found
    sides = Loops(reading.polygons).sides
    _, first, counts = np.unique(edge_keys(sides), return_index=True, return_counts=True)
    if lines is not None:
        asked = find_edges(lines, reading.sources[sides[first]]) >= 0
        first, counts = first[asked], counts[asked]
    middles = reading.vertices[sides[first]].mean(axis=1)
    faults = [
        ("open-border", middles[counts == 1], "The surface is open along {}"),
        ("non-manifold", middles[counts > 2], "Three or more faces meet along {}"),
    ]
    for code, places, text in faults:
        if len(places):
            found.append(
                Message("info" if intended else "warning", code, text.format(counted(len(places), "line")), places)
            )
    if lines is None and (counts == 2).all():
        found.append(Message("warning", "one-sided", "The surface has no inside and outside"))
    return found


def ambiguity(best: Reading, rival: Reading) -> Message:
    """The warning that two readings fit, marked at the faces that the rival reads differently."""

    def key(reading: Reading, vertices: list[int]) -> frozenset[tuple[float, ...]]:
        return frozenset(map(tuple, reading.vertices[vertices, :2].round(2).tolist()))

    theirs = {key(rival, face.vertices()) for face in rival.faces}
    ours = [face.vertices() for face in best.faces if key(best, face.vertices()) not in theirs]
    places = np.array([best.vertices[vertices].mean(axis=0) for vertices in ours]).reshape(-1, 3)
    return Message("warning", "ambiguous", "These lines fit more than one solid. Look at the other readings", places)
