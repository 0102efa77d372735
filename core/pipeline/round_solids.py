"""Drawings with curves. Where none of this gives a solid, the curves are read as chains of straight lines."""

from dataclasses import replace

import numpy as np

from ..curves.rounding import rounded
from ..curves.stand_in import stand_in
from ..judge import Candidate
from ..model import Drawing, Floats, Progress
from ..settings import Settings
from ..strokes.editing import subset
from .solids import Effort, propose_solids

_EFFORT = 2500


def round_solids(drawing: Drawing, ink: Floats | None, settings: Settings, progress: Progress) -> list[Candidate]:
    if drawing.exact and len(drawing.edges) and settings.hidden in ("auto", "drawn") and (polyhedron := stand_in(drawing)):
        whole = subset(polyhedron.drawing, np.arange(len(polyhedron.drawing.edges)))
        found = propose_solids(whole, replace(settings, tidy=0.0), progress, Effort(_EFFORT), allow_open=False)
        return [replace(c, reading=r) for c in found if (r := rounded(c.reading, polyhedron, settings.segments))]
    return []
