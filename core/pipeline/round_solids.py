"""Drawings with curves. Where none of this gives a solid, the curves are read as chains of straight lines."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..curves.caps import Regions, rulings, shifts
from ..curves.extrusion import extruded
from ..curves.machining import machined
from ..curves.marks import Mark, features_and_body, round_marks
from ..curves.rims import ROUND
from ..curves.rounding import rounded
from ..curves.seams import seamed
from ..curves.stand_in import StandIn, has_curves, stand_in
from ..curves.trails import Trails
from ..curves.turning import lathes, turned_solid
from ..faces.proposed import agreeing_proposals
from ..geometry.graphs import components, runs
from ..geometry.polygons import signed_area
from ..geometry.polylines import is_curved
from ..judge import Candidate, appraise_features, appraise_round, has_leaning_wall, turned
from ..model import Drawing, Flags, Progress, Reading, Result
from ..neural.coedges import co_edges
from ..settings import Settings
from ..strokes.editing import subset
from ..view.cameras import camera_of
from .lines import ExactLines, Lines
from .predictions import with_proposals
from .solids import Effort, propose_solids

_EFFORT = 2500
_BODIES = 2
_FINE = 32
_MOST_INK = 20_000
_MOST_REGIONS = 300


def round_solids(
    lines: Lines, settings: Settings, progress: Progress, solve_body: Callable[[Lines, Settings], Result] | None
) -> list[Candidate]:
    """Three ways, the surest first: through a stand-in, as one extruded or turned piece, as a body with features."""
    if settings.hidden == "leave-open":
        return []
    lifted: list[Candidate] = []
    if isinstance(lines, ExactLines):
        lifted = _lifted(lines.drawing, settings, progress)
        if not has_curves(lines.drawing):
            return lifted
    best = min((each for each in lifted if each.sound), key=lambda each: each.score, default=None)
    if best and not has_leaning_wall(best.reading):
        return lifted
    fitted = _fitted_to_ink(lines, settings, progress, solve_body)
    if best:
        # An upright wall in an oblique view looks like a leaning one in an orthographic view, and is likelier.
        fitted = [each for each in fitted if each.sound and camera_of(each.reading).shear.any()]
    return fitted or lifted


def _fitted_to_ink(
    lines: Lines, settings: Settings, progress: Progress, solve_body: Callable[[Lines, Settings], Result] | None
) -> list[Candidate]:
    if not (ink := lines.ink) or len(ink.points) > _MOST_INK:
        return []
    marks = round_marks(ink)
    whole = _whole_objects(ink, marks, settings, progress) if ink.curved or marks else []
    if any(each.clear for each in whole) or not solve_body:
        return whole
    featured = _with_features(lines, ink, marks, settings, solve_body)
    # Without its holes a body may show no tilt, where the whole does.
    settled = any(each.sound and all(m.code != "depth-guessed" for m in each.messages) for each in featured)
    return featured if settled else whole or featured


def _lifted(drawing: Drawing, settings: Settings, progress: Progress) -> list[Candidate]:
    found: list[Candidate] = []
    for polyhedron in filter(None, _stand_ins(drawing, settings, progress)):
        whole = subset(polyhedron.drawing, np.arange(len(polyhedron.drawing.edges)))
        solids = propose_solids(whole, replace(settings, tidy=0.0), progress, Effort(_EFFORT), allow_open=False)
        found += [replace(c, reading=r) for c in solids if (r := rounded(c.reading, polyhedron, settings.segments))]
        if any(each.sound for each in found):
            break
    return found


def _stand_ins(drawing: Drawing, settings: Settings, progress: Progress) -> Iterator[StandIn | None]:
    """With seams, where the network sees a round face that the lines alone do not show; then without."""
    if settings.hidden == "infer" or not any(is_curved(drawing.points[list(each)]) for each in runs(drawing.edges)):
        return
    by_vote, no_seams = settings.faces == "neural", drawing.edges[:0]
    if not (by_vote or components(len(drawing.points), drawing.edges).any()) and (
        plain := stand_in(drawing, no_seams, False)
    ):
        yield plain
        return
    drawing = with_proposals(drawing, settings, progress)
    lines = co_edges(drawing.points, drawing.edges).chains[::2]
    cut, seams = seamed(drawing, lines, [each.face for each in agreeing_proposals(drawing.proposals, lines)])
    if len(seams):
        yield stand_in(cut, seams, by_vote)
    yield stand_in(drawing, no_seams, by_vote)


def _with_features(
    lines: Lines, ink: Trails, marks: list[Mark], settings: Settings, solve_body: Callable[[Lines, Settings], Result]
) -> list[Candidate]:
    """The body is solved without its round holes and pins, by any method and under any camera. Then it gets them."""
    marks, rest = features_and_body(marks, ink)
    if not marks:
        return []
    result = solve_body(lines.only(rest), replace(settings, flip_depth=False, kind="solid"))
    found = []
    for rank, body in enumerate(result.readings[:_BODIES]):
        camera = camera_of(body)
        for reading, work in machined(body, camera, marks, settings.segments, settings.tidy):
            found.append(appraise_features(reading, work, marks, result.messages, rank, camera, settings))
    return found


def _whole_objects(ink: Trails, marks: list[Mark], settings: Settings, progress: Progress) -> list[Candidate]:
    """The ink as an extrusion, or else as a turned part."""
    found: list[Candidate] = []
    for build, optional, from_below in _guesses(ink, marks):
        progress(0.5, "Reading curves")
        # A mesh of few segments would fail the check by its corners alone.
        if fine := build(replace(settings, segments=max(settings.segments, _FINE))):
            for each in appraise_round(fine, ink, optional, from_below, settings):
                coarse = build(settings) if settings.segments < _FINE else None
                reading = coarse and replace(coarse, inferred_faces=each.reading.inferred_faces)
                found.append(
                    replace(each, reading=turned(reading, camera_of(reading), False, settings)) if reading else each
                )
        if any(each.sound for each in found):
            break
    return found


def _guesses(ink: Trails, marks: list[Mark]) -> Iterator[tuple[Callable[[Settings], Reading | None], Flags, bool]]:
    """What builds each solid, the ink that it need not explain, and whether it is seen from below."""
    if len(marks) == 1 and marks[0].far_rim in ("outside", "whole"):
        rim, shift = marks[0].rim.at(ROUND), marks[0].shift
        rim = rim if signed_area(rim) > 0 else rim[::-1]
        if marks[0].far_rim == "whole" and shift[1] > 0:
            rim, shift = rim + shift, -shift
        yield partial(extruded, [rim], shift, ink), rulings(ink, shift), shift[1] > 0
    regions = Regions(ink)
    for shift in shifts(ink) if 2 < regions.count < _MOST_REGIONS else ():
        for loops in regions.cap(shift):
            yield partial(extruded, loops, shift, ink), rulings(ink, shift), shift[1] > 0
    for lathe in lathes(ink):
        yield partial(turned_solid, lathe), np.zeros(len(ink.points), bool), lathe.frame[1, 1] < 0
