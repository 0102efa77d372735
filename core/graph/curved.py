"""An exact drawing with curves and every line, solved through a polyhedron that stands in for it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..camera.reversal import with_camera
from ..effort import Effort
from ..faces.proposed import agreeing_proposals
from ..geometry.graphs import components, runs
from ..geometry.polylines import is_curved
from ..ink.editing import subset
from ..ink.ink import Edges
from ..model import Drawing, Progress
from ..neural.coedges import co_edges
from ..score.candidate import Score
from ..settings import Settings
from .predictions import with_proposals
from .rounding import restore_curves
from .seams import add_seams
from .stand_in import StandIn, stand_in
from .transparent import propose_solids

_EFFORT = 2500  # the most that is spent on one stand-in


def propose_by_stand_in(ink: Edges, settings: Settings, progress: Progress) -> Iterator[list[Score]]:
    found: list[Score] = []
    for polyhedron in filter(None, _stand_ins(ink.drawing, settings, progress)):
        whole = subset(polyhedron.drawing, np.arange(len(polyhedron.drawing.edges)))
        for lift in propose_solids(whole, replace(settings, tidy=0.0), progress, Effort(_EFFORT), allow_open=False):
            flat = lift.candidate
            remesh = partial(restore_curves, flat.reading, polyhedron)
            if reading := remesh(settings.segments):
                reading, heeded = with_camera(reading, flat.reading.cameras[0]), flat.heeded - {"tidy"}
                # Faults that the stand-in shows may be lost among the many faces of the mesh.
                penalty = flat.penalty + flat.prior.faults
                candidate = replace(
                    flat, reading=reading, penalty=penalty, convincing=lift.sound, heeded=heeded, remesh=remesh
                )
                found.append(Score(candidate, ink, settings))
        if any(each.sound and each.candidate.convincing for each in found):
            break
    yield found


def _stand_ins(drawing: Drawing, settings: Settings, progress: Progress) -> Iterator[StandIn | None]:
    """Stand-ins to try: with seams, where the network sees a round face that lines do not show; then without."""
    if settings.hidden in ("infer", "leave-open"):
        return
    if not any(is_curved(drawing.points[list(each)]) for each in runs(drawing.edges)):
        return
    by_vote, no_seams = settings.faces == "neural", drawing.edges[:0]
    if not (by_vote or components(len(drawing.points), drawing.edges).any()) and (
        plain := stand_in(drawing, no_seams, False)
    ):
        yield plain
        return
    drawing = with_proposals(drawing, settings, progress)
    lines = co_edges(drawing.points, drawing.edges).chains[::2]
    cut, seams = add_seams(drawing, lines, [each.face for each in agreeing_proposals(drawing.proposals, lines)])
    if len(seams):
        yield stand_in(cut, seams, by_vote)
    yield stand_in(drawing, no_seams, by_vote)
