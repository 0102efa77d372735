"""The search for a scene. It starts from a stack that fills the silhouette, or from the parts that show best.

Growth is greedy, and one poor part can block the right ones. So scenes are grown by several strategies, which fail in
different ways. Only the best so far is worth polishing and mending.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..camera.camera_pose import CameraPose
from ..model import Progress
from ..moves.edits import Polisher, with_tube, without_spare_knots
from ..moves.stacks import stack_in_silhouette, stack_starts
from ..moves.suggestions import Suggester
from ..moves.tubes import tube_starts
from ..moves.voting import Spindle
from ..scene.evidence import Evidence
from ..scene.fitting import fit_scene
from ..scene.form import UP, Form, prism_rings
from ..scene.layout import Layout
from ..scene.part import Part
from ..scene.prior import lopsidedness
from ..scene.scene import Scene, cheapest
from .beam import CAREFUL, HASTY, PLAIN, REFINING_GAINS, SYMMETRIC, Beam
from .camera_poses import axial_share, best_footed, camera_poses_of, guessed_camera_pose

_RESULTS = 3  # scenes that are returned
_BRIEF = 0.7  # the price below which a scene is no roundabout way to build something simple
_BRIEF_IF_EVEN = 1.1  # in the place of `_BRIEF`, for a scene with a mirror plane and one cut at most
_MOSTLY_AXIAL = 0.7  # the share of the ink along the axes, from which blocks are tried before stacks
_HALF_AXIAL = 0.55  # the share of the ink along the axes, below which lines may bear out a camera pose by chance
_AS_AXIAL = 0.95  # the share of the likeliest camera pose's axial ink that another needs to be tried at once
# Each is a misfit, as a share of the ink's length.
_PROMISING = 0.3  # below it, a scene gets most of the effort for mending
_FAIR = 0.15  # below it, a scene's camera pose is the only one tried
_CLOSE = 0.1  # below it, a brief scene needs no other start
_EXACT = 0.045  # below it, a brief scene ends the search
# Each is a ratio to the cost of the best so far.
_WORTH_FITTING = 4.0  # below it, a coarse start is fitted
_HOPELESS = 2.2  # two starts in a row above it end the starts
_STACK_WORTH_POLISHING = 1.8  # below it, a fitted start is polished once
_WORTH_POLISHING = 1.4  # below it, a grown scene is polished, and a stack polished again
_RUNNER_UP = 1.3  # below it, against the best start, the second is polished too

_ROOM_TO_GROW = 2.2  # the weight of a scene's price, where its misfit counts once
_DEARER = 0.45  # how much more a scene may cost in the search than in the one score
_HOPE = 0.7  # the share by which a first attempt may trail a rival. Later ones must come ever nearer
_FIRST_STACKS = 2  # attempts, that may come before any growth
_COSTLY = 1.2  # a rival's cost, above which the search does not give up before a growth
_KEPT_BACK = 0.3  # of the effort that is left, for other starts while one is mended
_STILL_GAINING = 0.4  # the cost that one round of edits must save for another to follow


def find_scenes(evidence: Evidence, projection: str, progress: Progress, to_beat: float = np.inf) -> list[Scene]:
    """The best few scenes, in order. The search gives up if they stay far behind a rival that costs `to_beat`."""
    progress(0.6, "Finding parts")
    beam = Beam(Suggester(evidence), Polisher(projection), progress, PLAIN)
    found: list[Scene] = []
    for number, scene in enumerate(_attempts(beam, found)):
        found[:] = cheapest([*found, scene])
        if found and (is_final(found[0]) or evidence.effort.spent):
            break
        # A rival that is costly may lack parts which no stack has, so it waits for a growth.
        hopeful = number < _FIRST_STACKS and to_beat > _COSTLY
        if found and not hopeful and found[0].cost > (1 + _HOPE / (number + 1)) * (to_beat + _DEARER):
            break
    found[:1] = map(without_spare_knots, found[:1])
    return [each for number, each in enumerate(found) if not any(map(each.is_like, found[:number]))][:_RESULTS]


def _attempts(beam: Beam, found: list[Scene]) -> Iterator[Scene]:
    """Whole answers, the likeliest first. The caller keeps the best so far in `found`, in order."""
    evidence, projection = beam.suggester.evidence, beam.polisher.projection
    camera_poses = camera_poses_of(evidence, projection)
    shares = [axial_share(each, evidence) for each in camera_poses]
    square = bool(shares) and shares[0] > _MOSTLY_AXIAL
    views = [each for each, share in zip(camera_poses, shares) if share > _AS_AXIAL * shares[0]]
    views += best_footed(camera_poses, evidence)
    if not square:
        yield from stacks(beam, camera_poses, found)
        # Where few lines run along the axes, the likeliest pose by them may be chance, so the stack's is tried too.
        by_chance = not shares or shares[0] < _HALF_AXIAL
        views = views[:1] + [each.camera_pose for each in found[:1] if by_chance]
        if len(camera_poses) < 2 or camera_poses[0].penalty or by_chance:
            views += guessed_camera_pose(evidence, projection)
    stacked = not square
    for strategy in (PLAIN, CAREFUL, HASTY) if square else (CAREFUL,):
        if not _is_close(found):
            yield from _grow_from_nothing(replace(beam, strategy=strategy), views, found, _FAIR)
        # A lone block may be the middle of a stack, and blocks that fit poorly may mimic one with many sides.
        lone = bool(found) and len(found[0].parts) == 1
        if not (stacked or _is_close(found)) and (lone or _misfit_share(found) > _PROMISING or strategy is HASTY):
            stacked = True
            yield from stacks(beam, camera_poses, found)

    done: dict[Scene, Scene] = {}
    yield from _mend_best(beam, found, done)
    if not _is_close(found):
        yield from _grow_from_nothing(replace(beam, strategy=SYMMETRIC), views + camera_poses, found, _PROMISING)
        yield from _mend_best(beam, found, done)


def _mend_best(beam: Beam, found: list[Scene], done: dict[Scene, Scene]) -> Iterator[Scene]:
    """Mend the scenes that are worth it. `done` keeps what became of each, so that none is mended twice."""
    evidence = beam.suggester.evidence
    for scene in _worth_mending(found):
        if scene not in done and not any(map(scene.is_like, done.values())) and not (done and _is_close(found)):
            # A poor start leaves more for the others.
            promising = bool(done) or scene.misfit < _PROMISING * evidence.length
            done[scene] = beam.mended(scene, evidence.effort.amount * (_KEPT_BACK if promising else 1 - _KEPT_BACK))
            yield done[scene]


def _worth_mending(found: list[Scene]) -> Iterator[Scene]:
    """A plain scene that may only lack some parts, and then the best, which may mimic the ink with many."""
    if found:
        yield min(found, key=lambda each: round(each.misfit + _ROOM_TO_GROW * each.price, 9))
        yield found[0]


def _grow_from_nothing(
    beam: Beam, camera_poses: list[CameraPose], found: list[Scene], worth_polishing: float
) -> Iterator[Scene]:
    """The best scene from nothing, polished if its misfit is at most that share of the ink.

    Once a scene fits fairly, its camera pose is the only one that is tried.
    """
    evidence = beam.suggester.evidence
    if _misfit_share(found) < _FAIR and found[0].camera_pose.level_axes:
        camera_poses = [found[0].camera_pose]
    for scene in beam.from_nothing([Scene((), each, evidence) for each in dict.fromkeys(camera_poses)])[:1]:
        promising = scene.misfit < worth_polishing * evidence.length and _is_rival(scene, found, _WORTH_POLISHING)
        yield beam.polished(scene) if promising and not any(map(scene.is_like, found)) else scene


def _misfit_share(found: list[Scene]) -> float:
    """The misfit of the first scene, as a share of the ink's length; infinite if there is no valid one."""
    return found[0].misfit / found[0].evidence.length if found and found[0].valid else np.inf


def _is_close(found: list[Scene]) -> bool:
    """True if the best scene is brief and its misfit is under `_CLOSE`, so that no other start is needed."""
    return _misfit_share(found) < _CLOSE and _is_brief(found[0])


def _is_rival(scene: Scene, found: list[Scene], ratio: float) -> bool:
    """True if a scene costs at most about `ratio` times as much as the best that was found."""
    return scene.valid and (not found or scene.cost < ratio * found[0].cost + REFINING_GAINS)


def stacks(beam: Beam, camera_poses: list[CameraPose], found: list[Scene]) -> Iterator[Scene]:
    """The best two coarse starts, polished, if they have a chance against what was found."""
    starts: list[Scene] = []
    for start in _coarse_starts(beam.suggester.evidence, beam.polisher.projection, camera_poses, found[:1]):
        starts.append(fit_scene(fit_scene(start, 4, 3, 2), 2, 1) if _is_rival(start, found, _WORTH_FITTING) else start)
        hopeful = any(_is_rival(each, found, _HOPELESS) for each in starts[-2:])
        if (len(starts) > 2 and not hopeful) or _is_close(starts[-1:]):
            break
    starts = cheapest(starts)
    for start in starts[:2]:
        if not (_is_rival(start, found, _STACK_WORTH_POLISHING) and _is_rival(start, starts, _RUNNER_UP)):
            continue
        before, scene = start, beam.polished(start)
        while scene.cost < before.cost - _STILL_GAINING and not scene.explains_the_ink:
            if not _is_rival(scene, found, _WORTH_POLISHING):
                break
            before, scene = scene, beam.polished(scene)
        yield scene
        # Growth would give a tube's ink to some other part, so a stack whose own lines are drawn tries one first.
        close = _CLOSE * scene.evidence.length
        is_most = scene.undrawn < close and scene.misfit < scene.evidence.length / 2
        if is_most and (tubed := with_tube(scene)) is not scene and tubed.misfit < close:
            yield beam.polished(tubed)


def _coarse_starts(
    evidence: Evidence, projection: str, camera_poses: list[CameraPose], known: list[Scene]
) -> Iterator[Scene]:
    """Single parts that fill the silhouette: a stack on the footprint of a `known` scene, other stacks, and a tube."""
    for scene in known:
        bounds = np.array([scene.mesh.points.min(axis=0), scene.mesh.points.max(axis=0)])
        yield stack_in_silhouette(scene.camera_pose, Spindle.of(Part(Form(), prism_rings(bounds, UP))), evidence)
    yield from stack_starts(evidence, projection, camera_poses)
    camera_pose = (camera_poses or guessed_camera_pose(evidence, projection))[0]
    yield from cheapest(list(tube_starts(Scene((), camera_pose, evidence))))[:2]


def is_final(scene: Scene) -> bool:
    """True if a scene is brief, and differs from the ink by no more than a hand's errors do."""
    return _is_brief(scene) and (scene.explains_the_ink or scene.misfit < _EXACT * scene.evidence.length)


def _is_brief(scene: Scene) -> bool:
    """False for what may be a roundabout way to build something simple."""
    even = not lopsidedness(scene.parts)[0].any() and sum(part.cut for part in scene.parts) < 2
    return scene.mesh.bodies == 1 and scene.price < (_BRIEF_IF_EVEN if even else _BRIEF)


def regrown(layout: Layout, evidence: Evidence, progress: Progress) -> list[Scene]:
    """A greedy search that starts from the parts of an earlier state of the drawing."""
    start = fit_scene(Scene(layout.parts, layout.camera_pose, evidence), 2, 1)
    return Beam(Suggester(evidence), Polisher("auto"), progress, PLAIN).grown([start])[:1] if start.valid else []
