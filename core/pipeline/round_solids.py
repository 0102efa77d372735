"""Drawings with curves. Where none of this gives a solid, the curves are read as chains of straight lines."""

from dataclasses import replace

import numpy as np

from ..curves.caps import Regions, shifts
from ..curves.extrusion import extruded
from ..curves.rounding import rounded
from ..curves.stand_in import stand_in
from ..curves.trails import Trails, trails
from ..geometry.graphs import runs
from ..judge import Candidate, appraise_extrusion
from ..model import Drawing, Floats, Progress
from ..settings import Settings
from ..strokes.editing import subset
from ..tolerances import HAND_NOISE
from .solids import Effort, propose_solids

_EFFORT = 2500
_EXACT_INK = 1.5e-3  # the error of exact lines once they are on a raster
_MOST_INK = 20_000
_MOST_REGIONS = 300


def round_solids(drawing: Drawing, ink: list[Floats] | None, settings: Settings, progress: Progress) -> list[Candidate]:
    """`ink` holds the strokes, if the lines were drawn by hand."""
    if not len(drawing.edges) or settings.hidden == "leave-open":
        return []
    if ink is None and settings.hidden != "infer" and (polyhedron := stand_in(drawing)):
        whole = subset(polyhedron.drawing, np.arange(len(polyhedron.drawing.edges)))
        found = propose_solids(whole, replace(settings, tidy=0.0), progress, Effort(_EFFORT), allow_open=False)
        if found := [replace(c, reading=r) for c in found if (r := rounded(c.reading, polyhedron, settings.segments))]:
            return found
    if ink is None:
        lines = [drawing.points[list(chain)] for chain in runs(drawing.edges)]
        return _extrusions(trails(lines, _EXACT_INK, exact=True), settings, progress)
    return _extrusions(trails(ink, HAND_NOISE, exact=False), settings, progress)


def _extrusions(ink: Trails | None, settings: Settings, progress: Progress) -> list[Candidate]:
    if ink is None or not ink.curved or len(ink.points) > _MOST_INK:
        return []
    regions = Regions(ink)
    found: list[Candidate] = []
    for shift in shifts(ink) if 2 < regions.count < _MOST_REGIONS else ():
        progress(0.5, "Reading curves")
        for loops in regions.cap(shift):
            if reading := extruded(loops, shift, ink.noise, settings.segments):
                found += appraise_extrusion(reading, ink, shift, settings)
        if any(each.sound for each in found):
            break
    return found
