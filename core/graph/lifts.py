"""A drawing with every line, lifted junction by junction. It is ranked by how far they had to move, which is cheap."""

from dataclasses import dataclass, replace

import numpy as np

from ..camera.reversal import reversed_depth, seen_from_below, with_camera
from ..geometry.loops import Loops
from ..geometry.piercing import hidden_behind
from ..geometry.segments import point_along
from ..geometry.vectors import length
from ..model import Drawing, Reading, View
from ..score.candidate import SLIGHT_FAULTS, Candidate, openness
from ..score.prior import WARPED
from ..settings import Settings
from ..tolerances import BOX_SUPPORT

REACH = 2.0  # errors of a junction, within which a lifted solid lies on its lines

# Each is a cost.
_PER_SHIFT = 0.1  # for each standard error by which the junctions moved
_PER_EXCESS_SHIFT = 0.25  # for each standard error beyond the first
_PER_WRONG_DASHES = 4.0  # times the share of lines that are dashed where they show, or solid where hidden
_FACING_AWAY = 0.02  # times the share of holes that face away from the viewer
_NO_FAULTS = 0.05  # below which faults count as none. As large a share of wrong dashes is free
_HEEDED = frozenset({"faces", "depth", "tidy"})  # the settings that these candidates follow


@dataclass(frozen=True, eq=False)
class Lift:
    candidate: Candidate
    estimate: float  # of its cost
    sound: bool  # without faults, so no other faces need be tried
    clear: bool  # sound, and so regular that no other depth need be tried


def lift_of(reading: Reading, drawing: Drawing, view: View, penalty: float, settings: Settings) -> Lift:
    """Rate a reading whose sources are the drawing's junctions, in the likelier of its two Necker reversals."""
    reading = with_camera(reading, view.camera)
    shift = float(np.sqrt(np.mean(length(reading.on_paper - drawing.points[reading.sources]) ** 2) / 2) / drawing.noise)
    reverse, wrong_dashes = _choose_reversal(reading, drawing)
    reading = replace(reversed_depth(reading) if reverse else reading, sources=drawing.sources[reading.sources])
    strain = min(_PER_EXCESS_SHIFT * max(shift - 1, 0), WARPED)
    # Exact junctions are known far more finely than the score compares lines.
    assumed = (
        penalty + view.penalty + drawing.penalty + _FACING_AWAY * _holes_facing_away(reading) + strain * drawing.exact
    )
    candidate = Candidate(reading, drawing.noise, assumed, drawing.notes, False, _HEEDED, REACH * drawing.noise)
    prior = candidate.prior
    faults = prior.faults + openness(reading, settings) + _PER_WRONG_DASHES * max(wrong_dashes - _NO_FAULTS, 0)
    estimate = faults + prior.prior_cost + assumed + (0 if drawing.exact else strain + _PER_SHIFT * shift)
    sure_view = view.penalty < 0.1 or (view.camera.convergence > 0 and prior.irregularity == 0)
    convincing = (
        sure_view and not (view.end_on or prior.accidental) and (view.support >= BOX_SUPPORT or prior.equilateral)
    )
    clear = (
        prior.irregularity == 0
        if not reading.polygons
        else faults + strain < _NO_FAULTS and prior.regular and convincing
    )
    return Lift(candidate.amended(convincing=clear), estimate, faults + strain < SLIGHT_FAULTS and penalty < 1, clear)


def _holes_facing_away(reading: Reading) -> float:
    """The share of holes that face away. People turn an object so that its pockets and bosses show."""
    holes = [loop for face in reading.faces for loop in face.loops[1:]]
    sight = np.r_[reading.cameras[0].shear, 1]
    return float((Loops(holes).areas(reading.vertices) @ sight > 0).mean()) if holes else 0.0


def _choose_reversal(reading: Reading, drawing: Drawing) -> tuple[bool, float]:
    """Whether to swap near and far, and the share of the lines that then look otherwise than drawn.

    Hidden lines decide where there are any, then perspective; otherwise the solid is seen from above.
    """
    if not len(drawing.styles) or not reading.polygons:
        return seen_from_below(reading), 0.0
    seen, polygons = reading.cameras[0].project(reading.vertices), Loops(reading.polygons)
    vertex_of = np.zeros(len(drawing.points), int)
    vertex_of[reading.sources] = np.arange(len(seen))
    spots = point_along(seen[vertex_of[drawing.edges[drawing.styles.edges]]], drawing.styles.along)
    wrong = [
        float((hidden_behind(seen * sign, polygons, spots * sign, 1e-4) != drawing.styles.hidden).mean())
        for sign in ([1, 1, 1], [1, 1, -1])
    ]
    return wrong[1] < wrong[0], min(wrong)
