"""Turn the winners of the search into what the user asked for."""

from dataclasses import replace

import numpy as np

from ..camera.reversal import reversed_depth, with_camera
from ..findings import verdict
from ..ink.hinted import drawn_details
from ..ink.ink import Ink
from ..meshing.objects import only_faces
from ..meshing.slivers import without_slivers
from ..model import Message, Reading, Result
from ..score.candidate import Score
from ..score.status import figures_in, inferred_faces, messages_on
from ..settings import Settings
from ..wording import counted
from .details import with_details

FINE = 32  # sides to a circle, in the search. With fewer, a mesh would miss the ink by its corners alone

_TO_AN_EDGE = 3.0  # tolerances, within which a detail reaches the edge of its face
_LEAST_REACH = 0.03  # diameters: the least such reach


def finish(ranked: list[Score], ink: Ink, settings: Settings) -> Result:
    messages = messages_on(ranked, ink, settings)
    if settings.hidden == "leave-open":
        messages = [each for each in messages if each.code != "inferred"]
    readings = [_finish_reading(each, settings) for each in ranked]
    if count := len(readings[0].detail_faces):
        messages.append(Message("info", "details", f"Made faces of {counted(count, 'outline')} drawn on the solid"))
    if (missed := len(drawn_details(ink)) - count) > 0:
        text = f"{counted(missed, 'detail')} fitted on no flat face. Draw each as a closed outline within one"
        messages.append(Message("warning", "hint-unmet", text))
    return verdict(readings, messages, settings)


def _finish_reading(winner: Score, settings: Settings) -> Reading:
    candidate, inferred = winner.candidate, inferred_faces(winner)
    reading, camera = candidate.reading, candidate.reading.cameras[0]
    remeshed = candidate.remesh(settings.segments) if candidate.remesh and settings.segments < FINE else None
    if remeshed and len(remeshed.faces) == len(reading.faces):
        reading = with_camera(replace(remeshed, up=reading.up), camera)
    if settings.parts == "separate" and candidate.separate and (parts := candidate.separate(settings.segments)):
        reading, inferred = parts, inferred_faces(replace(winner, candidate=replace(candidate, reading=parts)))
    if settings.hidden == "leave-open" and inferred.any():
        reading = replace(only_faces(reading, ~inferred), closed=False)
    else:
        reading = replace(reading, inferred_faces=np.flatnonzero(inferred))
    if reading.closed and len(reading.cameras) == 1:
        reading = without_slivers(reading) if candidate.layout else reading
        figures = drawn_details(winner.ink)
        if settings.details != "ignore":
            figures = figures + figures_in(winner.fit.decoration)
        reach = max(_TO_AN_EDGE * winner.fit.tolerance, _LEAST_REACH)
        reading = with_details(reading, figures, reach, settings.details == "recess", settings.segments)
    return reversed_depth(reading) if settings.flip_depth else reading
