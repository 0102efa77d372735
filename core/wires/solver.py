"""Wire to Solid. Lines are repaired, and then given faces, lofted or made into rods."""

from dataclasses import replace
from itertools import islice

import numpy as np

from ..effort import running_budget
from ..findings import OUT_OF_EFFORT, nothing_drawn, verdict
from ..garbage import collector_paused
from ..geometry.graphs import degrees
from ..geometry.loops import Loops
from ..geometry.spaces import to_input_space
from ..geometry.vectors import UnitSpace
from ..meshing.assemble import assemble
from ..model import Face, Floats, Ints, Loop, Message, Progress, Result, Wireframe
from ..settings import Settings
from ..wording import counted
from .cells import traced_cells
from .faces import find_wire_faces
from .lofts import find_loft, mesh_loft
from .near_crossings import NARROWEST
from .networks import mesh_network, network_faces
from .projection import find_faces_by_projection
from .repair import repair
from .rods import USUAL_THICKNESS, rods
from .sheets import without_lids, without_plugs
from .status import is_sound, keeps_its_points, unskinned, wire_result
from .strokes import enclosing_share, joined_strokes, may_be_strokes

_MOST_READINGS = 6  # covers that are meshed and compared
_FEW_EDGES = 1000  # a rough wireframe with more is first tried as strokes
_THINNEST_ROD = 1e-4  # of the diameter: a thinner rod is widened to this


@collector_paused()
def run_wireframe(points: Floats, edges: Ints, known: list[Loop], settings: Settings, progress: Progress) -> Result:
    """Solve a wireframe with points (n, 3) in the input's units, edges (m, 2), and faces that are `known`."""
    if not len(edges):
        return nothing_drawn()
    progress(0.0, "Repairing lines")
    space = UnitSpace.around(points[degrees(len(points), edges) > 0])
    wire = Wireframe(space.enter(points), edges, np.arange(len(points)))
    if settings.kind == "skeleton":
        result = _as_rods(wire, settings, settings.thickness / space.size or USUAL_THICKNESS)
    else:
        result = _as_surface(wire, known, settings, progress)
    result = to_input_space(result, space)
    progress(1.0, "Done")
    # Scaling there and back must not move the user's points by a rounding error.
    exact = [
        replace(each, vertices=np.where(each.sources[:, None] >= 0, points[each.sources], each.vertices))
        for each in result.readings
    ]
    return replace(result, readings=exact)


def _as_rods(wire: Wireframe, settings: Settings, thickness: float) -> Result:
    thickness = max(thickness, _THINNEST_ROD)
    wire, notes = repair(wire, max(settings.gap, thickness / 2), True, wire.edges[:0])
    if not len(wire.edges):
        return nothing_drawn()
    return verdict([rods(wire, thickness)], notes, settings)


def _as_surface(given: Wireframe, known: list[Loop], settings: Settings, progress: Progress) -> Result:
    """Give the lines faces. If they make no clean surface as they are, try them as strokes that only pass near."""
    wire, notes = repair(given, settings.gap, settings.join_crossings, Loops(known).sides)
    if known or not len(wire.edges):
        return _fill(wire, known, notes, settings, progress)
    # Looking for faces among lines that are mostly loose, or many and rough, is slow and finds only scraps.
    is_rough = wire.noise > NARROWEST and len(wire.edges) > _FEW_EDGES
    is_tidy = not is_rough and enclosing_share(wire) > 1 / 2
    plain = _fill_or_loft(wire, notes, settings, progress) if is_tidy else None
    if plain and plain.status == "ok" and keeps_its_points(plain.readings[0]):
        return plain
    if may_be_strokes(wire) and (joined := joined_strokes(repair(given, Settings().gap, False, given.edges[:0])[0])):
        other = _fill_or_loft(*joined, settings, progress)
        # Cells may have been traced over curves that cross unseen, so they are not trusted as faces are.
        is_traced = bool(plain and plain.readings and not keeps_its_points(plain.readings[0]))
        if not plain or _count_warnings(other) < _count_warnings(plain) + (1 if is_traced else 0):
            return other
    return plain or _fill_or_loft(wire, notes, settings, progress)


def _count_warnings(result: Result) -> float:
    """How many warnings a result has; infinitely many if it failed."""
    return sum(each.level == "warning" for each in result.messages) if result.readings else np.inf


def _fill_or_loft(wire: Wireframe, notes: list[Message], settings: Settings, progress: Progress) -> Result:
    """Find faces, and loft the lines if that closes nothing. Circles on one axis may close a machined part."""
    filled = _fill(wire, [], notes, settings, progress)
    if (filled.readings and filled.readings[0].closed) or not (loft := find_loft(wire)) or loft.is_network:
        return filled
    reading = mesh_loft(loft, settings.density, settings.kind != "sheet")
    text = f"Lofted {counted(len(loft.sections), 'section')}"
    if loft.rails:
        text += f" along {counted(len(loft.rails), 'rail')}"
    return wire_result(wire, [(reading, 0.0)], 0, [*notes, Message("info", "loft", text)], settings, True)


def _fill(wire: Wireframe, known: list[Loop], notes: list[Message], settings: Settings, progress: Progress) -> Result:
    """Find the faces of a repaired wireframe, and mesh them, as a curve network if they make one."""
    progress(0.1, "Finding faces")
    existing, notes = [Face((loop,)) for loop in known], list(notes)
    find_faces = find_faces_by_projection if settings.faces == "projection" else find_wire_faces
    covers = islice(find_faces(wire, existing, progress), _MOST_READINGS)
    cells = [] if known or settings.faces == "projection" else traced_cells(wire)
    first, least = ([], 0.0) if cells and wire.by_hand else next(covers, ([], 0.0))
    progress(0.8, "Building the mesh")
    network = [] if known else network_faces(wire, cells, first, settings.density > 0)
    found = network or first or next(covers, ([], 0.0))[0]
    faces = without_plugs(found)
    if settings.kind != "solid":
        faces = without_lids(wire.points, faces, settings.kind == "sheet")
    is_sheet = len(faces) < len(found)
    if network:
        best = mesh_network(wire, faces, settings.density)
    else:
        best = assemble(wire, faces, existing)
        notes += unskinned(wire, faces, best, len(known))
    readings = [(best, least)]
    if not (network or is_sheet):
        for faces, cost in covers:
            progress(0.8, "Building the mesh")
            readings.append((assemble(wire, faces, existing), cost))
            if cost > readings[-2][1] and is_sound(readings[-2][0]):
                break
    if running_budget().spent:
        notes.append(OUT_OF_EFFORT)
    return wire_result(wire, readings, len(known), notes, settings, is_sheet)
