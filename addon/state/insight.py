"""What the latest solve understood, for the overlay and the panel. It holds arrays only, so undo cannot outdate it."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import bmesh
import bpy
import numpy as np

from ...core.model import Floats, Result
from ..blender.arrays import read
from ..blender.outcomes import ToWorld


@dataclass(frozen=True, eq=False)
class Problem:
    text: str
    places: Floats
    ink: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))  # the strokes' segments that it is about
    passing: bool = False  # it is about one typed value, and goes with the next


@dataclass(eq=False)
class Insight:
    """What the overlay and the panel show of a solve, in the world's coordinates."""

    sketch: str = ""  # the name of the object that it is about
    problems: list[Problem] = field(default_factory=list)
    junctions: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    edges: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))
    inferred: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))
    set_aside: list[tuple[str, Floats]] = field(default_factory=list)  # a message's code, and its ink (k, 2, 3)
    ghost: Floats = field(default_factory=lambda: np.zeros((0, 3, 3)))
    cut_ghost: Floats = field(default_factory=lambda: np.zeros((0, 3, 3)))
    aside: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))  # the chosen reading, seen from the side
    differing: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))  # there, where another reading differs
    picked: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))  # the edge whose length is being set
    lines: bytes = b""  # the fingerprint of the sketch when this was shown


_shown = [Insight()]


def current() -> Insight:
    return _shown[0]


def show(insight: Insight) -> None:
    obj = bpy.data.objects.get(insight.sketch)
    insight.lines = _fingerprint(obj) if obj else b""
    _shown[0] = insight


def drop_if_outdated(obj: Any) -> None:
    """Clear the marks if this object's lines have moved. Blender also reports a new selection as a change."""
    if obj.name == current().sketch and _fingerprint(obj) != current().lines:
        show(Insight())


def _fingerprint(obj: Any) -> bytes:
    """A hash of where a drawing's visible points are, before its modifiers."""
    if obj.type == "GREASEPENCIL":
        keys = [layer.current_frame() for layer in obj.data.layers if not layer.hide]
        drawings = [key.drawing for key in keys if key and key.drawing and len(key.drawing.strokes)]
        parts = [read(drawing.attributes["position"].data, "vector", width=3) for drawing in drawings]
    elif obj.type == "CURVE":
        parts = [np.array([each.co[:] for each in line.bezier_points or line.points]) for line in obj.data.splines]
    elif obj.type == "MESH":
        vertices = bmesh.from_edit_mesh(obj.data).verts if obj.data.is_editmode else obj.data.vertices
        parts = [np.array([vertex.co[:] for vertex in vertices])]
    else:
        parts = []
    return hashlib.sha256(b"".join(each.tobytes() for each in (np.array(obj.matrix_world), *parts))).digest()


def problems_of(result: Result, to_world: ToWorld) -> list[Problem]:
    return [
        Problem(each.text, to_world(each.places), to_world(each.ink))
        for each in result.messages
        if each.level != "info"
    ]
