"""Drawings with curves. Where none of this gives a solid, the curves are read as chains of straight lines."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..curves.caps import Regions, rulings, shifts
from ..curves.extrusion import extruded
from ..curves.rounding import rounded
from ..curves.stand_in import has_curves, stand_in
from ..curves.trails import Trails, trails
from ..curves.turning import lathes, turned_solid
from ..geometry.graphs import runs
from ..judge import Candidate, appraise_round, turned
from ..model import Camera, Drawing, Flags, Floats, Progress, Reading
from ..settings import Settings
from ..strokes.editing import subset
from ..tolerances import HAND_NOISE
from .solids import Effort, propose_solids

_EFFORT = 2500
_EXACT_INK = 1.5e-3  # the error of exact lines once they are on a raster
_FINE = 32
_MOST_INK = 20_000
_MOST_REGIONS = 300


def round_solids(drawing: Drawing, ink: list[Floats] | None, settings: Settings, progress: Progress) -> list[Candidate]:
    """`ink` holds the strokes, if the lines were drawn by hand."""
    if not len(drawing.edges) or settings.hidden == "leave-open":
        return []
    if ink is not None:
        return _whole_objects(trails(ink, HAND_NOISE, exact=False), settings, progress)
    found = []
    if settings.hidden != "infer" and (polyhedron := stand_in(drawing)):
        whole = subset(polyhedron.drawing, np.arange(len(polyhedron.drawing.edges)))
        solids = propose_solids(whole, replace(settings, tidy=0.0), progress, Effort(_EFFORT), allow_open=False)
        found = [replace(c, reading=r) for c in solids if (r := rounded(c.reading, polyhedron, settings.segments))]
    if any(each.sound for each in found) or not has_curves(drawing):
        return found
    lines = [drawing.points[list(chain)] for chain in runs(drawing.edges)]
    return _whole_objects(trails(lines, _EXACT_INK, exact=True), settings, progress) or found


def _whole_objects(ink: Trails | None, settings: Settings, progress: Progress) -> list[Candidate]:
    """The ink as an extrusion, or else as a turned part."""
    if ink is None or not ink.curved or len(ink.points) > _MOST_INK:
        return []
    found: list[Candidate] = []
    for build, optional, from_below in _guesses(ink):
        progress(0.5, "Reading curves")
        # A mesh of few segments would fail the check by its corners alone.
        if fine := build(max(settings.segments, _FINE)):
            for each in appraise_round(fine, ink, optional, from_below, settings):
                coarse = build(settings.segments) if settings.segments < _FINE else None
                reading = coarse and replace(coarse, inferred_faces=each.reading.inferred_faces)
                found.append(replace(each, reading=turned(reading, Camera(), False, settings)) if reading else each)
        if any(each.sound for each in found):
            break
    return found


def _guesses(ink: Trails) -> Iterator[tuple[Callable[[int], Reading | None], Flags, bool]]:
    """What builds each solid from its segments, the ink that it need not explain, and if it is seen from below."""
    regions = Regions(ink)
    for shift in shifts(ink) if 2 < regions.count < _MOST_REGIONS else ():
        for loops in regions.cap(shift):
            yield partial(extruded, loops, shift, ink.noise), rulings(ink, shift), shift[1] > 0
    for lathe in lathes(ink):
        yield partial(turned_solid, lathe), np.zeros(len(ink.points), bool), lathe.frame[1, 1] < 0
