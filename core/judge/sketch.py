"""Judge the solids read from a drawing: valid first, then true to the lines, then simple and regular."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..depth import hunches
from ..geometry.loops import Loops
from ..geometry.piercing import hidden_behind
from ..geometry.segments import point_along
from ..geometry.vectors import dot, length, unit
from ..model import Camera, Drawing, Face, Floats, Message, Reading, Result, View
from ..settings import Settings
from ..tolerances import BOX_SUPPORT
from ..view.upright import own_axes
from .findings import ambiguity, no_faces, openings, self_crossings, verdict

# The judge's scale: a solid with no regular corner at all scores 1 worse than a box.
_OPEN = 4.0
_CROSSED = 2.5
_COLLAPSED = 3.0
_WARPED = 1.5
_TOUCHING = 0.3
_PER_MISFIT = 0.25  # for each standard error beyond the first
_PER_WRONG_DASHES = 4.0
_PER_ELONGATION = 0.15
_USUAL_STRETCH = 1.25  # of lengths in space over those on paper
_PER_EQUAL_LENGTH = 0.04  # beyond the two that free depth can always buy
_TOPPLED = 0.08
_FACING_AWAY = 0.02

_CLEAR_IRREGULARITY = 0.5
_GUESSWORK = 0.75
_DEPTH_GUESSED = Message("warning", "depth-guessed", "The lines show too few regularities to fix the depth")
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


def appraise(reading: Reading, drawing: Drawing, view: View, doubt: float, settings: Settings) -> Candidate:
    """Score a reading whose sources are the drawing's junctions, and choose between its depth reversals."""
    messages = openings(reading, settings.kind == "sheet")
    faults = _OPEN * (not reading.closed and settings.kind != "sheet") + len(reading.loose_edges) / len(drawing.edges)
    if not reading.polygons:
        return Candidate(reading, 3 * _OPEN, False, False, [*drawing.notes, *messages])
    polygons, points = Loops(reading.polygons), reading.vertices
    seen = view.camera.project(points)

    def fault(cost: float, code: str, text: str, places: Floats) -> float:
        if len(places):
            messages.append(Message("warning", code, text, places))
        return cost * (len(places) > 0)

    centres = polygons.centres(points)
    faults += fault(_CROSSED, "self-crossing", "The solid passes through itself", self_crossings(reading, 1e-4))
    faults += fault(
        _WARPED, "warped-faces", "No solid with flat faces fits these lines", centres[polygons.warps(points) > 1e-5]
    )
    if reading.closed:
        faults += fault(_COLLAPSED, "collapsed", "Part of the solid has no thickness", _folds(reading))
    if not drawing.exact:
        twins = cKDTree(points).query_pairs(1.5 * drawing.noise, output_type="ndarray")
        faults += fault(_TOUCHING, "touching", "The solid touches itself", points[twins[:, 0]])
    shifts = length(seen[:, :2] - drawing.points[reading.sources]) / drawing.noise
    misfit = float(np.sqrt(np.mean(shifts**2) / 2))
    faults += fault(0.3, "far-from-lines", "The solid strays from the lines here", points[shifts > 7])
    faults += min(_PER_MISFIT * max(misfit - 1, 0), _WARPED)

    reverse, wrong_dashes = _choose_reversal(reading, drawing, view.camera, seen, polygons)
    faults += _PER_WRONG_DASHES * max(wrong_dashes - 0.05, 0)
    irregularity = _irregularity(reading)
    messages += [_DEPTH_GUESSED] * (irregularity > _GUESSWORK)
    steps = np.diff(points[polygons.sides], axis=1)[:, 0]
    stretch = length(steps).sum() / max(length(np.diff(seen[polygons.sides, :2], axis=1)).sum(), 1e-12)
    elongation = max(np.log(stretch / _USUAL_STRETCH), 0.1 * np.log(stretch))
    oddness = irregularity + _PER_ELONGATION * elongation + (0 if drawing.exact else 0.1 * misfit)

    sight = np.r_[view.camera.shear, 1] * (-1 if reverse else 1)
    oddness += _FACING_AWAY * _holes_facing_away(reading, sight)
    oddness -= _PER_EQUAL_LENGTH * drawing.exact * min(max(_equal_lengths(steps) - 2, 0), 4)
    oddness += _TOPPLED * reading.closed * _toppled(polygons.areas(points), view.camera, drawing)

    if reverse != settings.flip_depth:
        reading = _mirrored(reading)
    messages = [replace(each, places=each.places[:, :2]) for each in messages]
    sound = faults < 0.25 and doubt < 1
    # Few directions can be given equal lengths in any drawing; many cannot.
    directions = (
        (~np.triu(np.abs(unit(steps) @ unit(steps).T) > 0.9999, 1).any(axis=0)).sum() if len(steps) < 2000 else 0
    )
    convincing = view.support >= BOX_SUPPORT or (directions >= 10 and np.ptp(np.log(length(steps))) < 1e-3)
    clear = faults < 0.05 and irregularity <= _CLEAR_IRREGULARITY and convincing and view.doubt < 0.1
    clear &= not view.end_on
    score = faults + oddness + doubt + view.doubt + drawing.doubt
    reading = replace(reading, sources=drawing.sources[reading.sources])
    return Candidate(reading, float(score), bool(sound), bool(clear), [*drawing.notes, *messages])


def appraise_skeleton(reading: Reading, drawing: Drawing, view: View, settings: Settings) -> Candidate:
    """Lines alone can be judged only by how square their corners are."""
    misses = hunches.right_angles(hunches.corner_spans(reading.loose_edges, [])).misses(reading.vertices)
    irregularity = float((misses > 0.02).mean()) if len(misses) else 1.0
    notes = [] if settings.kind == "skeleton" else [replace(m, places=m.places[:, :2]) for m in openings(reading, False)]
    if _seen_from_below(reading, view.camera) != settings.flip_depth:
        reading = _mirrored(reading)
    reading = replace(reading, sources=drawing.sources[reading.sources])
    notes += [_DEPTH_GUESSED] * (irregularity > _GUESSWORK)
    return Candidate(reading, irregularity + view.doubt, True, irregularity == 0, [*drawing.notes, *notes])


def judge_sketch(drawing: Drawing, candidates: list[Candidate], settings: Settings) -> Result:
    if not candidates:
        return no_faces(drawing.points, drawing.edges, list(drawing.notes))
    ranked: list[Candidate] = []
    for each in sorted(candidates, key=lambda each: round(each.score, 6)):
        if not any(_alike(each.reading, other.reading) for other in ranked):
            ranked.append(each)
    best = ranked[0]
    ranked = [each for each in ranked[:_MOST_READINGS] if each.score <= best.score + _WORTH_OFFERING]
    messages = list(best.messages)
    if len(ranked) > 1 and ranked[1].score < best.score + _TIE * (1 if best.clear else 2):
        messages.append(ambiguity(best.reading, ranked[1].reading))
    return verdict([each.reading for each in ranked], messages, settings)


def _irregularity(reading: Reading) -> float:
    """From 0 where every corner of every face is square, to 1 where none shows any regularity."""
    loops = [loop for face in reading.faces for loop in face.loops]
    spans = hunches.corner_spans(reading.loose_edges, loops)
    kinds = [hunches.right_angles(spans), hunches.equal_sides(spans), hunches.mirrored_corners(loops)]
    square, equal, mirrored = (terms.misses(reading.vertices) < 2e-4 for terms in kinds)
    symmetric = np.repeat([_is_symmetric(reading.vertices[list(loop)]) for loop in loops], list(map(len, loops)))
    return float(1 - np.max([square * 1.0, equal * 0.5 + mirrored * 0.25, symmetric * 0.5], axis=0).mean())


def _is_symmetric(corners: Floats) -> bool:
    """Whether a polygon of five or more corners has the same sides and diagonals when read backward."""
    if len(corners) < 5:
        return False
    reaches = np.array([length(np.roll(corners, -step, axis=0) - corners) for step in (1, 2)])
    backward = np.array([np.roll(row[::-1], -step) for step, row in enumerate(reaches)])
    turns = np.lib.stride_tricks.sliding_window_view(np.tile(backward, 2), len(corners), axis=1)
    return bool(np.abs(turns - reaches[:, None]).max(axis=(0, 2)).min() < 1e-4)


def _equal_lengths(steps: Floats) -> int:
    """How many lines are as long as another that runs a different way."""
    on_paper = np.unique((steps[:, :2] ** 2).round(5), axis=0, return_index=True)[1]
    order = on_paper[np.argsort(length(steps[on_paper]), kind="stable")]
    turned = np.abs(dot(unit(steps[order[1:]]), unit(steps[order[:-1]]))) < 0.9999
    return int(((np.diff(length(steps[order])) < 1e-5) & turned).sum())


def _toppled(areas: Floats, camera: Camera, drawing: Drawing) -> float:
    """From 0 for a solid that rests on a large level face, to 1 for one with no level face."""
    lean = unit(areas) @ unit(np.array([1, 0, -camera.shear[0]]))
    level = np.abs(lean) < max(1e-4, 8 * drawing.noise)
    return float(1 - min(1, 3 * length(areas)[level].sum() / max(length(areas).sum(), 1e-300)) ** 0.25)


def _holes_facing_away(reading: Reading, sight: Floats) -> float:
    """People turn an object so that its pockets and bosses show."""
    holes = [loop for face in reading.faces if len(face.loops) > 1 for loop in face.loops[1:]]
    return float((Loops(holes).areas(reading.vertices) @ sight > 0).mean()) if holes else 0.0


def _folds(reading: Reading) -> Floats:
    """The middles of the edges where the surface doubles back on itself."""
    polygons = Loops(reading.polygons)
    sides, count = polygons.sides, len(reading.vertices)
    order = np.argsort(sides[:, 0] * count + sides[:, 1])
    twins = order[np.searchsorted((sides[:, 0] * count + sides[:, 1])[order], sides[:, 1] * count + sides[:, 0])]
    normals = unit(polygons.areas(reading.vertices))[polygons.owners]
    return reading.vertices[sides[dot(normals, normals[twins]) < -np.cos(np.radians(3))]].mean(axis=1)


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


def _mirrored(reading: Reading) -> Reading:
    return replace(
        reading,
        vertices=reading.vertices * [1, 1, -1],
        polygons=[polygon[::-1] for polygon in reading.polygons],
        faces=[Face(tuple(loop[::-1] for loop in face.loops), face.surface) for face in reading.faces],
    )


def _alike(one: Reading, other: Reading) -> bool:
    if one.vertices.shape != other.vertices.shape or len(one.faces) != len(other.faces):
        return False
    ours, theirs = (each.vertices - each.vertices.mean(axis=0) for each in (one, other))
    return any(length(ours[:, None] - theirs * [1, 1, sign]).min(axis=1).max() < 0.025 for sign in (1, -1))
