"""Judge the solids read from a drawing: valid first, then true to the lines, then simple and regular."""

from dataclasses import dataclass, replace

import numpy as np

from ..depth import hunches
from ..geometry.loops import Loops
from ..geometry.piercing import hidden_behind
from ..geometry.segments import point_along
from ..geometry.vectors import length, unit
from ..model import Camera, Drawing, Face, Floats, Message, Reading, Result, View
from ..settings import Settings
from ..tolerances import BOX_SUPPORT
from ..view.upright import own_axes
from .findings import ambiguity, no_faces, openings, verdict
from .shape import DEPTH_GUESSED, GUESSWORK, WARPED, Appraisal, appraise_shape

_PER_MISFIT = 0.25  # for each standard error beyond the first
_PER_WRONG_DASHES = 4.0
_FACING_AWAY = 0.02

_CLEAR_IRREGULARITY = 0.5
_TIE = 0.05
_WORTH_OFFERING = 0.6
_MOST_READINGS = 6


@dataclass(frozen=True, eq=False)
class Candidate:
    reading: Reading
    score: float  # lower is better
    sound: bool  # without faults, so no other reading of the lines need be tried
    clear: bool  # and so regular that no other depth need be
    messages: list[Message]
    oblique: bool = False


def appraise(reading: Reading, drawing: Drawing, view: View, doubt: float, settings: Settings) -> Candidate:
    """Score a reading whose sources are the drawing's junctions, and choose between its depth reversals."""
    if not reading.polygons:
        return Candidate(reading, np.inf, False, False, [])
    shape, seen = appraise_shape(reading, drawing, view.camera, settings), view.camera.project(reading.vertices)
    shifts = length(seen[:, :2] - drawing.points[reading.sources]) / drawing.noise
    shape.fault(0.3, "far-from-lines", "The solid strays from the lines here", reading.vertices[shifts > 7])
    reverse, wrong_dashes = _choose_reversal(reading, drawing, view.camera, seen, Loops(reading.polygons))
    shape.faults += _PER_WRONG_DASHES * max(wrong_dashes - 0.05, 0)
    shape.oddness += _FACING_AWAY * _holes_facing_away(reading, np.r_[view.camera.shear, 1] * (-1 if reverse else 1))
    reading = replace(reading, sources=drawing.sources[reading.sources])
    convincing = view.support >= BOX_SUPPORT or shape.equilateral
    misfit = float(np.sqrt(np.mean(shifts**2) / 2))
    return scored(turned(reading, view.camera, reverse, settings), shape, drawing, view, misfit, doubt, convincing)


def scored(
    reading: Reading, shape: Appraisal, drawing: Drawing, view: View, misfit: float, doubt: float, convincing: bool
) -> Candidate:
    """`misfit` is how far the solid usually is from the lines, in errors of a junction."""
    faults = shape.faults + min(_PER_MISFIT * max(misfit - 1, 0), WARPED)
    score = faults + shape.oddness + (0 if drawing.exact else 0.1 * misfit) + doubt + view.doubt + drawing.doubt
    clear = faults < 0.05 and shape.irregularity <= _CLEAR_IRREGULARITY and not view.end_on
    clear &= view.doubt < 0.1 or (view.camera.convergence > 0 and shape.irregularity == 0)
    messages = [*drawing.notes, *(replace(each, places=each.places[:, :2]) for each in shape.messages)]
    oblique = bool(view.camera.shear.any() and not view.camera.convergence)
    sound, clear = faults < 0.25 and doubt < 1, clear and convincing
    return Candidate(reading, float(score), bool(sound), bool(clear), messages, oblique)


def appraise_skeleton(reading: Reading, drawing: Drawing, view: View, settings: Settings) -> Candidate:
    """Lines alone can be judged only by how square their corners are."""
    misses = hunches.right_angles(hunches.corner_spans(reading.loose_edges, [])).misses(reading.vertices)
    irregularity = float((misses > 0.02).mean()) if len(misses) else 1.0
    notes = (
        [] if settings.kind == "skeleton" else [replace(m, places=m.places[:, :2]) for m in openings(reading, False)]
    )
    reading = turned(reading, view.camera, _seen_from_below(reading, view.camera), settings)
    reading = replace(reading, sources=drawing.sources[reading.sources])
    notes += [DEPTH_GUESSED] * (irregularity > GUESSWORK[drawing.exact])
    return Candidate(reading, irregularity + view.doubt, True, irregularity == 0, [*drawing.notes, *notes])


def judge_sketch(drawing: Drawing, candidates: list[Candidate], settings: Settings) -> Result:
    if not (candidates := [each for each in candidates if np.isfinite(each.score)]):
        return no_faces(drawing.points, drawing.edges, list(drawing.notes))
    ranked: list[Candidate] = []
    for each in sorted(candidates, key=lambda each: round(each.score, 6)):
        if not any(_alike(each.reading, other.reading) for other in ranked):
            ranked.append(each)
    best = ranked[0]
    ranked = [each for each in ranked[:_MOST_READINGS] if each.score <= best.score + _WORTH_OFFERING]
    messages = list(best.messages)
    # No oblique drawing tells how deep its object is, so a rival that differs only in that is no news.
    rivals = [
        each for each in ranked[1:] if not (best.oblique and each.oblique and _stretched(each.reading, best.reading))
    ]
    if rivals and rivals[0].score < best.score + _TIE * (1 if best.clear else 2):
        messages.append(ambiguity(best.reading, rivals[0].reading))
    return verdict([each.reading for each in ranked], messages, settings)


def _holes_facing_away(reading: Reading, sight: Floats) -> float:
    """People turn an object so that its pockets and bosses show."""
    holes = [loop for face in reading.faces if len(face.loops) > 1 for loop in face.loops[1:]]
    return float((Loops(holes).areas(reading.vertices) @ sight > 0).mean()) if holes else 0.0


def _choose_reversal(
    reading: Reading, drawing: Drawing, camera: Camera, seen: Floats, polygons: Loops
) -> tuple[bool, float]:
    """Whether to swap near and far, and the share of marked lines that then look otherwise than drawn.

    Hidden lines decide where there are any, then perspective; otherwise the solid is seen from above.
    """
    if len(drawing.marks):
        vertex_of = np.zeros(len(drawing.points), int)
        vertex_of[reading.sources] = np.arange(len(seen))
        spots = point_along(seen[vertex_of[drawing.edges[drawing.marks[:, 0].astype(int)]]], drawing.marks[:, 1])
        wrong = [
            float((hidden_behind(seen * sign, polygons, spots * sign, 1e-4) != drawing.marks[:, 2]).mean())
            for sign in ([1, 1, 1], [1, 1, -1])
        ]
        return wrong[1] < wrong[0], min(wrong)
    return _seen_from_below(reading, camera), 0.0


def _seen_from_below(reading: Reading, camera: Camera) -> bool:
    if camera.convergence:
        return False
    sight = unit(np.r_[camera.shear, 1])
    paper_up = unit(np.array([0, 1.0, 0]) - sight[1] * sight)
    return bool(own_axes(reading, paper_up)[2] @ sight < -1e-9)


def turned(reading: Reading, camera: Camera, reverse: bool, settings: Settings) -> Reading:
    """With near and far swapped where either the judge or the user wants that."""
    reading = replace(reading, on_paper=camera.project(reading.vertices)[:, :2])
    if reverse == settings.flip_depth:
        return reading
    return replace(
        reading,
        vertices=reading.vertices * [1, 1, -1],
        polygons=[polygon[::-1] for polygon in reading.polygons],
        faces=[Face(tuple(loop[::-1] for loop in face.loops), face.surface) for face in reading.faces],
    )


def _stretched(one: Reading, other: Reading) -> bool:
    if one.vertices.shape != other.vertices.shape:
        return False
    ours, theirs = (np.sort(each.vertices[:, 2] - each.vertices[:, 2].mean()) for each in (one, other))
    return bool(abs(unit(ours) @ unit(theirs)) > 0.995)


def _alike(one: Reading, other: Reading) -> bool:
    if one.vertices.shape != other.vertices.shape or len(one.faces) != len(other.faces):
        return False
    ours, theirs = (each.vertices - each.vertices.mean(axis=0) for each in (one, other))
    return any(length(ours[:, None] - theirs * [1, 1, sign]).min(axis=1).max() < 0.025 for sign in (1, -1))
