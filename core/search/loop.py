"""The search for a scene. It starts from a stack that fills the silhouette, or from the part that shows best.

Each start is grown and polished, and the best so far is mended. A greedy start takes the parts that show whole before
those that others hide, and often serves. A hasty one may begin with a large part and shape that by cuts, and a tracing
one admits free sections. The cautious and the bold ones are the first two again, with a wider beam.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..camera.vantage import Vantage
from ..model import Progress
from ..moves.edits import Polisher
from ..moves.stacks import filling, stack_starts
from ..moves.suggestions import Suggester
from ..moves.tubes import tube_starts
from ..moves.voting import Spindle
from ..scene.evidence import Evidence
from ..scene.fitting import refined
from ..scene.form import UP, Form, prism_rings
from ..scene.layout import Layout
from ..scene.part import Part
from ..scene.scene import Scene, cheapest
from .beam import BOLD, CAUTIOUS, GREEDY, HASTY, REFINING_GAINS, TRACING, Beam
from .vantages import axial_share, guessed_vantage, vantages_of

_RESULTS = 3
_BRIEF = 0.8  # a cost
_MOSTLY_AXIAL = 0.7  # of the ink, where blocks are tried before stacks
_AS_AXIAL = 0.95  # of that of the likeliest vantage, for another to be tried at once
_PROMISING = 0.3  # a misfit, as a share of the ink
_FAIR = 0.15  # likewise
_CLOSE = 0.1  # likewise
# Each is a ratio to the cost of the best so far.
_WORTH_FITTING = 4.0
_HOPELESS = 2.2
_STACK_WORTH_POLISHING = 1.8
_WORTH_POLISHING = 1.4
_RUNNER_UP = 1.3

_HOPE = 1.0  # the share by which a first attempt may trail a rival. Later ones must come ever nearer
_KEPT_BACK = 0.3  # of the effort that is left, for other starts while one is mended
_STILL_GAINING = 0.4  # in one round of edits, after which another is worth its time


def find_scenes(evidence: Evidence, projection: str, progress: Progress, to_beat: float = np.inf) -> list[Scene]:
    """The best few, in order. The search gives up if they stay far behind a rival solid that costs `to_beat`."""
    progress(0.6, "Finding parts")
    beam = Beam(Suggester(evidence), Polisher(projection), progress, GREEDY)
    found: list[Scene] = []
    for number, scene in enumerate(_attempts(beam, found)):
        found[:] = cheapest([*found, scene])
        if found and ((found[0].explains_the_ink and _is_brief(found[0])) or evidence.effort.spent):
            break
        if found and found[0].cost > (1 + _HOPE / (number + 1)) * (to_beat + _BRIEF):
            break
    return [each for number, each in enumerate(found) if not any(map(each.is_like, found[:number]))][:_RESULTS]


def _attempts(beam: Beam, found: list[Scene]) -> Iterator[Scene]:
    """Whole answers, the likeliest first. The caller keeps the best so far in `found`, in order."""
    evidence = beam.suggester.evidence
    vantages = vantages_of(evidence, beam.polisher.projection)
    empty = [Scene((), each, evidence) for each in vantages]
    shares = [axial_share(each, evidence) for each in vantages]
    if len(empty) < 2 or vantages[0].doubt:
        guessed = [Scene((), each, evidence) for each in guessed_vantage(evidence, beam.polisher.projection)]
    else:
        guessed = []
    if square := bool(shares) and shares[0] > _MOSTLY_AXIAL:
        likely = [each for each, share in zip(empty, shares) if share > _AS_AXIAL * shares[0]]
        yield from _first_growths(beam, likely, found)
    yield from _stacks(beam, vantages, found)
    empty = (empty or [Scene((), each.vantage, evidence) for each in found[:1]]) + guessed
    if not square and (not found or found[0].misfit > _FAIR * evidence.length):
        yield from _first_growths(beam, empty[:1] + guessed, found)
    yield from _wider_searches(beam, empty, found, square)


def _first_growths(beam: Beam, empty: list[Scene], found: list[Scene]) -> Iterator[Scene]:
    """Greedy ones, of plain parts and then of traced ones too. Only what is promising is polished."""
    for breadth in (GREEDY, TRACING):
        if found and found[0].misfit < _CLOSE * found[0].evidence.length:
            return
        for scene in replace(beam, breadth=breadth).from_nothing(empty)[:1]:
            promising = scene.misfit < _PROMISING * scene.evidence.length and _rivals(scene, found, _WORTH_POLISHING)
            yield beam.polished(scene) if promising else scene


def _wider_searches(beam: Beam, empty: list[Scene], found: list[Scene], square: bool) -> Iterator[Scene]:
    """Fresh starts from the `empty` scenes, between which the best so far is mended."""
    evidence, mended = beam.suggester.evidence, list[Scene]()

    def unmended() -> bool:
        return bool(found) and not any(map(found[0].is_like, mended))

    for breadth in (HASTY, BOLD, CAUTIOUS) if square else (BOLD, CAUTIOUS):
        if unmended() and not (breadth is HASTY and len(found[0].parts) > 1):
            # Before another start has had its chance, a poor one gets only a little.
            promising = bool(mended) or found[0].misfit < _PROMISING * evidence.length
            reserve = evidence.effort.amount * (_KEPT_BACK if promising else 1 - _KEPT_BACK / 2)
            mended.append(beam.mended(found[0], reserve))
            yield mended[-1]
        if mended and found[0].misfit < _CLOSE * evidence.length and _is_brief(found[0]):
            return
        for scene in replace(beam, breadth=breadth).from_nothing(empty[: breadth.width + 1 - (breadth is HASTY)])[:1]:
            if _rivals(scene, found, _WORTH_POLISHING) and not any(map(scene.is_like, found)):
                yield beam.polished(scene)
    if unmended():
        yield beam.mended(found[0])


def _rivals(scene: Scene, found: list[Scene], ratio: float) -> bool:
    """True if it costs at most about so many times as much as the best that was found."""
    return scene.valid and (not found or scene.cost < ratio * found[0].cost + REFINING_GAINS)


def _stacks(beam: Beam, vantages: list[Vantage], found: list[Scene]) -> Iterator[Scene]:
    """The best two coarse starts, polished, if they have a chance against what was found."""
    starts: list[Scene] = []
    for start in _coarse_starts(beam.suggester.evidence, beam.polisher.projection, vantages, found[:1]):
        starts.append(refined(refined(start, 4, 3, 2), 2, 1) if _rivals(start, found, _WORTH_FITTING) else start)
        if len(starts) > 2 and not any(_rivals(each, found, _HOPELESS) for each in starts[-2:]):
            break
    starts = cheapest(starts)
    for start in starts[:2]:
        if not (_rivals(start, found, _STACK_WORTH_POLISHING) and _rivals(start, starts, _RUNNER_UP)):
            continue
        before, scene = start, beam.polished(start)
        while scene.cost < before.cost - _STILL_GAINING and not scene.explains_the_ink:
            if not _rivals(scene, found, _WORTH_POLISHING):
                break
            before, scene = scene, beam.polished(scene)
        yield scene


def _coarse_starts(evidence: Evidence, projection: str, vantages: list[Vantage], known: list[Scene]) -> Iterator[Scene]:
    """Single parts that fill the silhouette: a stack on the footprint of a `known` scene, other stacks, and a tube."""
    for scene in known:
        bounds = np.array([scene.mesh.points.min(axis=0), scene.mesh.points.max(axis=0)])
        yield filling(scene.vantage, Spindle.of(Part(Form(), prism_rings(bounds, UP))), evidence)
    yield from stack_starts(evidence, projection, vantages)
    vantage = (vantages or guessed_vantage(evidence, projection))[0]
    yield from cheapest(list(tube_starts(Scene((), vantage, evidence))))[:2]


def _is_brief(scene: Scene) -> bool:
    """False for what may be a roundabout way to build something simple."""
    kinds = {part.form.section.kind for part in scene.parts}
    bulkiest = max(scene.parts, key=lambda part: np.ptp(part.bounds, axis=0).prod().round(9))
    plain = "free" not in kinds and (len(scene.parts) == 1 or not bulkiest.form.is_block)
    return scene.cost < _BRIEF or (plain and scene.price < 2 * _BRIEF)


def regrown(layout: Layout, evidence: Evidence, progress: Progress) -> list[Scene]:
    """A greedy search that starts from the parts of an earlier state of the drawing."""
    start = refined(Scene(layout.parts, layout.vantage, evidence), 2, 1)
    return Beam(Suggester(evidence), Polisher("auto"), progress, GREEDY).grown([start])[:1] if start.valid else []
