"""Judge a solid whose back was inferred. Of those that give the drawing back, the simplest is best."""

from dataclasses import replace

import numpy as np

from ..geometry.loops import Loops
from ..geometry.vectors import unit
from ..model import Drawing, Floats, Message, Reading, View
from ..settings import Settings
from ..wording import counted
from .redrawing import redraw
from .shape import DEPTH_GUESSED, appraise_shape
from .sketch import Candidate, scored, turned

_PER_FACE = 0.012
_PER_WRONG_LINE = 2.0  # as long as the drawing is wide
_MOST_WRONG = {True: 0.02, False: 0.15}  # in an exact drawing, and by hand
_MOSTLY_AXIAL = {True: 0.8, False: 0.95}


def appraise_completion(
    reading: Reading, picture: Drawing, view: View, doubt: float, settings: Settings
) -> list[Candidate]:
    """No candidate unless it is closed and passes the check."""
    if not reading.closed or len(reading.loose_edges):
        return []
    check = redraw(reading, view.camera, picture)
    if check.wrong > _MOST_WRONG[picture.exact]:
        return []
    shape = appraise_shape(reading, picture, view.camera, settings)
    shape.oddness += _PER_FACE * len(reading.faces)
    if check.wrong > _MOST_WRONG[picture.exact] / 3:
        shape.fault(
            _PER_WRONG_LINE * check.wrong, "far-from-lines", "The solid strays from the lines here", check.faults
        )
    outlines = Loops([face.loops[0] for face in reading.faces])
    centres, normals = outlines.centres(reading.vertices), unit(outlines.areas(reading.vertices))
    if check.unbraced.any() and not (shape.irregularity == 0 or _is_extrusion(normals)):
        text = "Nothing drawn fixes the slant of these faces. Draw their hidden lines to be sure"
        shape.messages.append(Message("warning", "back-guessed", text, centres[check.unbraced]))
    places = centres[check.unseen]
    shape.messages.append(Message("info", "inferred", f"Inferred {counted(len(places), 'hidden face')}", places))
    reading = turned(replace(reading, inferred_faces=np.flatnonzero(check.unseen)), view.camera, False, settings)
    convincing = shape.equilateral or (
        view.support > 1 and (view.edge_axes >= 0).mean() >= _MOSTLY_AXIAL[picture.exact]
    )
    if view.support < 2 and shape.irregularity > 0.15 and not shape.equilateral and DEPTH_GUESSED not in shape.messages:
        shape.messages.append(DEPTH_GUESSED)
    return [scored(reading, shape, picture, view, check.misfit * (not picture.exact), doubt, convincing)]


def _is_extrusion(normals: Floats) -> bool:
    """Whether, but for two caps, every face runs along one direction."""
    return bool(((np.abs(normals @ normals.T) > 1e-3).sum(axis=1) == 2).any())


def appraise_shell(reading: Reading, picture: Drawing, view: View, doubt: float, settings: Settings) -> list[Candidate]:
    if not reading.polygons:
        return []
    wanted = settings.hidden == "leave-open"
    shape = appraise_shape(reading, picture, view.camera, replace(settings, kind="sheet") if wanted else settings)
    if not wanted:
        text = "No back fits these lines, so this is only what they show. Draw the hidden lines too"
        shape.messages.insert(0, Message("warning", "visible-shell", text))
    return [scored(turned(reading, view.camera, False, settings), shape, picture, view, 0.0, doubt, wanted)]
