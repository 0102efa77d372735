"""The proposers that need no junctions: lone parts, parts traced from the ink, and a body with round features."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ..camera.reversal import with_camera
from ..geometry.loops import Loops
from ..geometry.polygons import signed_area
from ..geometry.vectors import length
from ..ink.ellipses import ROUND
from ..ink.ink import Ink
from ..ink.regions import Regions
from ..ink.roughness import LOOSE
from ..ink.trails import Trails
from ..model import Message, Progress, Reading
from ..score.candidate import CLOSE_FIT, Candidate, Leader, Score
from ..score.prior import NEARLY_SQUARE
from ..settings import Settings
from ..tolerances import EXACT_NOISE, RULED
from .caps import near_face, shifts
from .extrusion import extruded
from .features import Mark, features_and_body, round_marks
from .lone import fit_lone_parts
from .machining import machined
from .scaffolds import fit_in_scaffold
from .turning import lathes, turned_solid

MOST_FITTED_INK = 25.0  # diameters of ink, beyond which no lone part is fitted
_MOST_TRACED_INK = 80.0  # diameters of ink, beyond which no curves are traced
_MOST_REGIONS = 300  # enclosed areas, from which on no extrusion is looked for
_ENDS = 2  # the flat faces of an extrusion whose walls are all round
_BODIES = 2  # the best bodies that are given the features
_FITTED = 0.03  # the penalty of a fitted part, so that a solid made of the drawing's own corners wins a tie
_TRACED = 0.05  # the penalty of a traced part, for the same reason
_FROM_BELOW = 0.06  # the penalty of a traced part that is seen from below
_UNTIDIED = 0.1  # the penalty of a traced part without curves, which the other proposers make more regular
_UNASKED = 5.0  # the penalty of a flat-faced part where the user chose another method
_PER_MERIT = 1.5  # the penalty for each unit of merit behind the best: among guides, merit tells more than the score
_SCAFFOLD_REACH = 0.012  # the widest tolerance for a part among guides
_PER_FEATURE = 0.13  # the penalty of features, times the root of their number
_OUT_OF_ROUND = 0.55  # the misfit of a ring above which the user is warned
_LEAST_DEPTH_CUE = 1.5  # tolerances: the width on paper of a face that counts as shown
_THINNEST_FACE = 0.01  # diameters: that width at the least
_THINNEST_END = 0.04  # diameters: the least width on paper of a round part's end

Build = Callable[[int], Reading | None]  # meshes a solid with so many sides to a circle


def propose_lone_parts(ink: Ink, settings: Settings, progress: Progress, best: Leader) -> Iterator[list[Score]]:
    if ink.samples.lengths.sum() > MOST_FITTED_INK:
        return
    noise = EXACT_NOISE if ink.roughness <= RULED else ink.roughness
    found = []
    for part in fit_lone_parts(ink, settings.projection, progress, best()):
        if reading := part.reading(settings.segments):
            penalty = _FITTED + float(part.fit.prior_cost[0]) + unasked(_is_flat(reading), settings)
            found.append(Score(Candidate(reading, noise, penalty, remesh=part.reading), ink, settings))
    yield [each for each in found if not each.candidate.prior.faults and shows_depth(each)]


def propose_in_scaffold(ink: Ink, settings: Settings, progress: Progress) -> Iterator[list[Score]]:
    fits = list(fit_in_scaffold(ink, ink.scaffold, settings.seed, progress)) if ink.scaffold else []
    found = []
    for part, merit in fits:
        if reading := part.reading(settings.segments):
            behind = _PER_MERIT * (max(each for _, each in fits) - merit)
            penalty = _FITTED + float(part.fit.penalties[0]) + behind + unasked(_is_flat(reading), settings)
            found.append(Score(Candidate(reading, RULED, penalty, reach=_SCAFFOLD_REACH), ink, settings))
    yield found


def unasked(flat: bool, settings: Settings) -> float:
    """The penalty of a part with `flat` faces, where the user chose a method that makes such solids."""
    return _UNASKED * (flat and chose_a_method(settings))


def chose_a_method(settings: Settings) -> bool:
    """True if one of the papers' methods was asked for, or no tidying."""
    return {settings.faces, settings.depth, settings.completion} != {"auto"} or not settings.tidy


def _is_flat(reading: Reading) -> bool:
    return all(face.surface == "plane" for face in reading.faces)


def shows_depth(found: Score) -> bool:
    """True if two faces show, or a round one beside its end. Any flat figure is the front of some solid.

    A round part's end must be seen at a slant.
    """
    reading, seen = found.candidate.reading, found.rendering.seen
    areas = Loops(reading.polygons).areas(seen)[:, 2]
    spans = np.array([length(np.ptp(seen[face.vertices(), :2], axis=0)) for face in reading.faces]).clip(1e-9)
    shown, behind = (np.bincount(reading.polygon_faces, (side * areas).clip(0)) for side in (1, -1))
    least = max(_LEAST_DEPTH_CUE * found.fit.tolerance, _THINNEST_FACE)
    flat = np.array([face.surface == "plane" for face in reading.faces])
    if not flat.any():
        return len(flat) > 1
    end = ((shown + behind) / spans * flat).argmax()
    if not flat.all() and (shown + behind)[end] / spans[end] < max(least, _THINNEST_END):
        return False
    beside = (shown.max() - behind[end]) / spans[shown.argmax()] * ~flat[shown.argmax()]
    return bool((shown / spans > least).sum() > 1 or beside > max(least, _THINNEST_END))


def _curves_in(ink: Ink) -> tuple[Trails, list[Mark]] | None:
    if ink.samples.lengths.sum() > _MOST_TRACED_INK or not (trails := ink.trails):
        return None
    return trails, round_marks(trails)


def propose_traced(ink: Ink, settings: Settings, progress: Progress) -> Iterator[list[Score]]:
    """An extrusion of a face that is traced from the ink, or a turned part through the rims that are."""
    if not (curves := _curves_in(ink)) or not (curves[0].curved or curves[1]):
        return
    trails, marks = curves
    found = _until_close(_extrusions(trails, marks, settings), ink, trails.noise, settings, progress)
    # Flat walls may stand for something else: a cone on a cylinder has the picture of an extruded sector.
    if not (found and _is_close(found[-1]) and found[-1].flat_faces <= _ENDS):
        turned = ((partial(turned_solid, lathe), lathe.frame[1, 1] < 0) for lathe in lathes(trails))
        found += _until_close(turned, ink, trails.noise, settings, progress)
    yield found


def _until_close(
    tracings: Iterator[tuple[Build, bool]], ink: Ink, noise: float, settings: Settings, progress: Progress
) -> list[Score]:
    """The solids up to the first that fits closely. Each tracing says whether it is seen from below."""
    found = []
    for build, from_below in tracings:
        progress(0.5, "Reading curves")
        if reading := build(settings.segments):
            # A free curve can follow the ink of a pin, so another reading is worth a try.
            plain = all(face.surface != "other" for face in reading.faces)
            flat = _is_flat(reading)
            penalty = _TRACED + _FROM_BELOW * from_below + _UNTIDIED * flat + unasked(flat, settings)
            candidate = Candidate(reading, noise, penalty, remesh=build)
            candidate = candidate.amended(convincing=plain and candidate.prior.irregularity < NEARLY_SQUARE)
            found.append(Score(candidate, ink, settings))
            if _is_close(found[-1]):
                break
    return found


def _is_close(found: Score) -> bool:
    return found.complete and found.fit.cost < CLOSE_FIT


def _extrusions(trails: Trails, marks: list[Mark], settings: Settings) -> Iterator[tuple[Build, bool]]:
    """What builds each solid, and whether it is seen from below."""
    if len(marks) == 1 and marks[0].far_rim in ("outside", "whole"):
        rim, shift = marks[0].rim.at(ROUND), marks[0].shift
        rim = rim if signed_area(rim) > 0 else rim[::-1]
        if marks[0].far_rim == "whole" and shift[1] > 0:
            rim, shift = rim + shift, -shift
        yield partial(extruded, [rim], shift, trails, settings.projection), shift[1] > 0
    regions = Regions(trails)
    for shift in shifts(trails) if 2 < regions.count < _MOST_REGIONS else ():
        for loops in near_face(regions, shift):
            # A ring may be decoration, so the part without its holes is offered too.
            for kept in [loops[:1], loops] if len(loops) > 1 else [loops]:
                yield partial(extruded, kept, shift, trails, settings.projection), shift[1] > 0
            # Lumps that the far border repeats are in the shape, and not in the hand.
            if trails.noise > LOOSE:
                steadier = replace(trails, noise=trails.noise / 2)
                yield partial(extruded, loops, shift, steadier, settings.projection), shift[1] > 0


def propose_features(
    ink: Ink, settings: Settings, progress: Progress, bodies: Callable[[Ink], list[Score]]
) -> Iterator[list[Score]]:
    """Bodies with their round holes and pins, and without. `bodies` solves the ink that those leave."""
    if not (curves := _curves_in(ink)):
        return
    marks, rest = features_and_body(curves[1], curves[0])
    if not marks:
        return
    found = []
    for body in [each.candidate for each in bodies(ink.only(rest)) if each.candidate.reading.closed][:_BODIES]:
        progress(0.8, "Placing holes and pins")
        found.append(body.amended(convincing=False))
        found += _with_features(body, marks, settings)
    yield [Score(each, ink, settings) for each in found]


def _with_features(body: Candidate, marks: list[Mark], settings: Settings) -> Iterator[Candidate]:
    camera, places = body.reading.cameras[0], np.array([mark.rim.centre for mark in marks])

    def remesh(number: int, segments: int) -> Reading | None:
        plain = body.remesh(segments) if body.remesh else body.reading
        others = machined(plain, camera, marks, segments, settings.tidy) if plain else ()
        return next((reading for reading, _ in islice(others, number, None)), None)

    ways = list(machined(body.reading, camera, marks, settings.segments, settings.tidy))
    for number, (reading, work) in enumerate(ways):
        findings = [
            ("far-from-lines", "This ring is no circle on its face", places[np.array(work.misfits) > _OUT_OF_ROUND]),
            ("depth-guessed", "Nothing shows how deep this hole is", places[np.array(work.guessed)]),
        ]
        yield replace(
            body,
            reading=with_camera(reading, camera),
            # How well the likeliest way fits its rings is for the score to judge.
            penalty=body.penalty + work.penalty - ways[0][1].penalty + _PER_FEATURE * np.sqrt(len(marks)),
            notes=(*body.notes, *(Message("warning", *each) for each in findings if len(each[2]))),
            remesh=partial(remesh, number),
        )
