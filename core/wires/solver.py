"""Wire to Solid: repair, faces, mesh, status."""

from dataclasses import replace
from itertools import islice

import numpy as np

from ..effort import running_budget
from ..findings import OUT_OF_EFFORT, nothing_drawn
from ..garbage import collector_paused
from ..geometry.graphs import degrees
from ..geometry.loops import Loops
from ..geometry.spaces import to_input_space
from ..geometry.vectors import UnitSpace
from ..meshing.assemble import assemble
from ..model import Face, Floats, Ints, Loop, Progress, Reading, Result, Wireframe
from ..settings import Settings
from .faces import find_wire_faces
from .projection import find_faces_by_projection
from .repair import repair
from .status import is_sound, unskinned, wire_result

_MOST_READINGS = 6


@collector_paused()
def run_wireframe(points: Floats, edges: Ints, known: list[Loop], settings: Settings, progress: Progress) -> Result:
    """For points (n, 3) in the input's units, and edges (m, 2)."""
    if not len(edges):
        return nothing_drawn()
    progress(0.0, "Repairing lines")
    space = UnitSpace.around(points[degrees(len(points), edges) > 0])
    wire = Wireframe(space.enter(points), edges, np.arange(len(points)))
    wire, notes = repair(wire, settings.gap, settings.join_crossings, Loops(known).sides)
    progress(0.1, "Finding faces")
    existing = [Face((loop,)) for loop in known]
    find_faces = find_faces_by_projection if settings.faces == "projection" else find_wire_faces
    readings: list[tuple[Reading, float]] = []
    for faces, cost in islice(find_faces(wire, existing, progress), _MOST_READINGS):
        progress(0.8, "Building the mesh")
        readings.append((assemble(wire, faces, existing), cost))
        notes += unskinned(wire, faces, readings[0][0], len(known)) if len(readings) == 1 else []
        if len(readings) > 1 and cost > readings[-2][1] and is_sound(readings[-2][0]):
            break
    notes += [OUT_OF_EFFORT] * running_budget().spent
    result = to_input_space(wire_result(wire, readings, len(known), notes, settings), space)
    progress(1.0, "Done")
    # Scaling there and back must not move the user's points by a rounding error.
    exact = [
        replace(each, vertices=np.where(each.sources[:, None] >= 0, points[each.sources], each.vertices))
        for each in result.readings
    ]
    return replace(result, readings=exact)
