"""Hand the best assemblies to the one score."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..camera.reversal import seen_through
from ..effort import Effort
from ..ink.ink import Ink
from ..ink.lines import bending
from ..ink.roughness import DOODLED, RULED, STEADY
from ..meshing.objects import join_parts
from ..model import Progress, Reading
from ..parts.proposers import MOST_FITTED_INK, shows_depth, unasked
from ..score.candidate import CLOSE_FIT, SIMPLE, Candidate, Leader, Score
from ..score.likelihood import FEW_DASHES, MOSTLY_DRAWN, hidden_lines_drawn
from ..settings import Settings
from .booleans import reading_of
from .decoration import without_figures, without_thin_parts
from .evidence import Evidence
from .layout import Layout
from .search import find_assemblies, regrown
from .state import Assembly
from .ties import welded

_LOOSE_FIT, _STRAINED = 1.0, 2.0  # a cost; a tolerance, in roughnesses
_LEAST_CURVE, _NEARLY_ALL = 0.4, 0.12  # a length; a share of what is drawn
_MOST_UNDRAWN = 0.1  # of the ink's length
_REACH = 2.0  # tolerances, within which it was fitted
_EFFORT, _ON_A_SOUND = 110, 50  # in parts, of the assemblies that are grown
_ASSEMBLED = 0.03  # a doubt
_ASKED_FOR = 0.25  # in favour of parts, over the same solid in one piece


def propose_assemblies(ink: Ink, settings: Settings, progress: Progress, best: Leader) -> Iterator[list[Score]]:
    """For a drawing of what shows, unless the `best` solid so far leaves nothing for a further part to explain."""
    samples = ink.samples
    dashed = samples.lengths @ samples.hidden > FEW_DASHES * samples.lengths.sum()
    if settings.hidden == "drawn" or dashed or samples.lengths.sum() > MOST_FITTED_INK:
        return
    if (rival := best()) and _leaves_no_room(rival, settings):
        return
    # A careful drawing that no solid fits yet is worth the widest search.
    to_beat = rival.cost if rival and (rival.sound or ink.roughness > STEADY) else np.inf
    effort = Effort(_ON_A_SOUND if rival and rival.sound else _EFFORT)
    yield _scored(find_assemblies(Evidence.of(ink), settings.projection, progress, effort, to_beat), ink, settings)


def propose_regrown(layout: Layout, ink: Ink, settings: Settings, progress: Progress) -> list[Score]:
    """From the parts that were found before the last strokes were drawn."""
    return _scored(regrown(layout, Evidence.of(ink), progress), ink, settings)


def _scored(assemblies: list[Assembly], ink: Ink, settings: Settings) -> list[Score]:
    offers = [(without_figures(each), each.cost - assemblies[0].cost) for each in assemblies]
    offers += [(plain, 0.0) for each, _ in offers[:1] if (plain := without_thin_parts(each)) is not each]
    candidates = (_candidate(each, behind, settings) for each, behind in offers)
    found = [Score(each, ink, settings) for each in candidates if each]
    return [each for each in found if not _has_hidden_lines(each) and shows_depth(each)]


def _has_hidden_lines(found: Score) -> bool:
    """The graph reads such a drawing more exactly. A thin part's hidden lines are near ink by chance, but add none."""
    more_ink = found.fit.transparent or found.fit.decoration.lengths.sum() > _NEARLY_ALL * found.fit.drawn
    return more_ink and hidden_lines_drawn(found.rendering, found.ink) > MOSTLY_DRAWN


def _candidate(assembly: Assembly, behind: float, settings: Settings) -> Candidate | None:
    """It is so far `behind` the best one, mostly by habits of which the score knows nothing."""
    if assembly.undrawn > _MOST_UNDRAWN * assembly.evidence.length or assembly.mesh.bodies != 1:
        return None
    if not (reading := _reading(assembly, settings.segments)):
        return None
    several = settings.parts == "separate" and sum(not part.cut for part in assembly.parts) > 1
    return Candidate(
        reading,
        RULED,
        _ASSEMBLED + assembly.vantage.oddness + behind + unasked(reading, settings) - _ASKED_FOR * several,
        convincing=assembly.explains_the_ink,
        heeded=frozenset(["parts"] * several),
        reach=_REACH * assembly.evidence.tolerance,
        remesh=partial(_reading, assembly),
        separate=partial(_separate, assembly) if several else None,
        layout=Layout(assembly.parts, assembly.vantage),
    )


def _leaves_no_room(best: Score, settings: Settings) -> bool:
    """Whether parts could add nothing to this solid, and could not give it a likelier back."""
    fit, candidate, samples = best.fit, best.candidate, best.ink.samples
    rough = best.ink.roughness > DOODLED
    if fit.transparent and candidate.reading.closed:
        left_over = fit.wrong + fit.decoration.lengths.sum()
        return (best.sound and rough) or (left_over < _NEARLY_ALL * fit.drawn and fit.cost < _LOOSE_FIT)
    if not best.sound or settings.parts == "separate":
        return False
    if best.flat_faces <= SIMPLE:
        # In a doodle, whatever lies on a simple solid's faces is decoration.
        if rough and best.simple:
            return True
        # Elsewhere curves may be a round part, and a solid that must bend the paper to leave lines over may lack one.
        curves = samples.lengths @ bending(samples) > _LEAST_CURVE and not (best.complete and fit.cost < CLOSE_FIT)
        strained = not best.complete and fit.tolerance > _STRAINED * best.ink.roughness
        return candidate.prior.regular and not (curves or strained)
    # Parts would only give a back that was completed face by face the symmetry that this one has.
    return best.complete and ("completion" not in candidate.heeded or (best.clear and candidate.prior.mirrors > 0))


def _reading(assembly: Assembly, segments: int) -> Reading | None:
    reading = reading_of(welded(assembly.parts), segments, assembly.vantage.turn)
    return reading and seen_through(reading, assembly.vantage.camera)


def _separate(assembly: Assembly, segments: int) -> Reading | None:
    """The bulkiest part first. Each loses what later cuts take from it."""
    parts = assembly.parts
    pieces = [
        (part, *(each for each in parts[number:] if each.cut)) for number, part in enumerate(parts) if not part.cut
    ]
    pieces.sort(key=lambda piece: -np.ptp(piece[0].bounds, axis=0).prod().round(9))
    readings = [_reading(assembly.with_parts(piece), segments) for piece in pieces]
    return join_parts(list(filter(None, readings))) if all(readings) else None
