"""Hand the best scenes to the one score."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..camera.reversal import seen_through
from ..effort import Effort, running_budget
from ..ink.ink import Ink, Strokes
from ..ink.lines import bending
from ..ink.roughness import LOOSE, RULED, STEADY
from ..model import Progress, Reading
from ..parts.proposers import MOST_FITTED_INK, shows_depth, unasked
from ..scene.evidence import Evidence
from ..scene.faces import joined_reading, reading_of, separate_reading
from ..scene.form import CIRCLE, UP
from ..scene.layout import Layout
from ..scene.scene import Scene, cheapest
from ..score.candidate import CLOSE_FIT, SIMPLE, Candidate, Leader, Score
from ..score.likelihood import FEW_DASHES, MOSTLY_DRAWN, Fit, hidden_lines_drawn
from ..settings import Settings
from .decoration import without_figures, without_thin_parts
from .hinted import hinted_scenes
from .interiors import room_scene
from .loop import find_scenes, regrown

_LOOSE_FIT = 0.5  # a cost
_CAREFUL = 1.25 * STEADY  # a roughness
_STRAINED = 2.0  # a tolerance, in roughnesses
_LEAST_CURVE = 0.4  # a length
_NEARLY_ALL = 0.12  # the share of what is drawn that may be left over
_PLAIN_ROUND = 3  # faces. A round solid with more may have another profile
_TURNED = 5  # rings at different heights
_LEAST_WITHIN = 0.04  # of the ink
_LEAST_COST = 0.7  # of a scene that is more than a simple solid, with its fit, in steady ink
_PER_MIMICRY = 0.3  # of its price
_CHANCE_FIT = 0.5  # and of this, since among so many scenes some fit by chance
_MOST_NEW_WRONG = 0.05  # of the ink that a scene explains and a sound solid does not
_LEAST_FIGURE = 0.3  # a length of decoration
_REACH = 3.0  # tolerances, within which a scene was fitted
EFFORT = 2000  # pictures
_ON_A_CLOSE_FIT = 350  # pictures
_AGAINST_A_SET = 500  # pictures
_IN_A_SET = 0.4  # the share of the effort that one of several things gets
_MOST_UNDRAWN_ROOM = 0.4  # a length of line
_ASSEMBLED = 0.03  # a penalty
_PER_LOOSE_BODY = 0.3  # a penalty
_PER_BEHIND = 2.0  # a penalty, for each unit of cost by which a scene trails the best one
_TRANSPARENT = 1.5  # a penalty, where the hidden lines are drawn too
_PER_PRICE = 0.7  # takes a scene's price to the unit of the score
_ASKED_FOR = 0.25  # in favour of parts, over the same solid in one piece


def propose_scenes(
    ink: Ink, settings: Settings, progress: Progress, best: Leader, to_beat: float = np.inf
) -> list[Score]:
    """For a drawing of what shows, unless the `best` solid so far leaves nothing for a further part to explain."""
    if any(each.kind not in ("detail", "layer") for each in ink.hints):
        return _propose_hinted(ink, settings, progress, best())
    samples = ink.samples
    dashed = samples.lengths @ samples.hidden > FEW_DASHES * samples.lengths.sum()
    if settings.hidden == "drawn" or samples.hidden.all() or samples.lengths.sum() > MOST_FITTED_INK:
        return []
    if (rival := best()) and (
        (dashed and rival.candidate.reading.closed and rival.fit.cost < 3 * _LOOSE_FIT)
        or _leaves_no_room(rival, settings)
    ):
        return []
    effort = Effort(
        _effort_against(rival) * (_IN_A_SET if ink.outlook or len(ink.cover) else 1)
        if to_beat == np.inf
        else _AGAINST_A_SET,
        running_budget(),
    )
    to_beat = rival.cost if rival and rival.sound else to_beat
    evidence = Evidence.of(ink, effort)
    if isinstance(ink, Strokes) and (room := room_scene(ink, evidence)) and room.undrawn < _MOST_UNDRAWN_ROOM:
        rooms = [Score(each, room.evidence.ink, settings) for each in [_candidate(room, 0.0, settings)] if each]
        if rooms and rooms[0].true_to_ink and not (rival and rival.cost < rooms[0].cost):
            return rooms
    if not (evidence.loops or len(ink.cover)):
        return []
    found = _scored(find_scenes(evidence, settings.projection, progress, to_beat), ink, settings)
    # In rough ink, the hidden lines of a scene are near some of it by chance.
    if ink.roughness < _CAREFUL or (rival and rival.fit.transparent and rival.candidate.reading.closed):
        found = [_doubted(each) if _has_hidden_lines(each) else each for each in found]
    # Beside a solid that fits, parts that lack some of their lines only mimic what is drawn on it.
    if not (rival and rival.sound and rival.fit.tolerance < _STRAINED * ink.roughness):
        return found
    return [each for each in found if each.true_to_ink and not _mimics(each.fit, rival.fit)]


def _propose_hinted(ink: Ink, settings: Settings, progress: Progress, rival: Score | None) -> list[Score]:
    """The artist has said that there are parts, so none is suspected of mimicking a figure."""
    evidence = Evidence.of(ink, Effort(EFFORT, running_budget()))
    if (rival and rival.clear) or not (evidence.hinting and evidence.hinting.parts):
        return []
    scenes = hinted_scenes(evidence, evidence.hinting, settings.projection, progress)
    offers = (_candidate(each, _PER_BEHIND * (each.cost - scenes[0].cost), settings) for each in scenes)
    return [Score(each, ink, settings) for each in offers if each]


def _mimics(fit: Fit, rival: Fit) -> bool:
    """True if it explains some of a rival's decoration, but only with further lines that are wrong."""
    gain = rival.decoration.lengths.sum() - fit.decoration.lengths.sum()
    return bool(gain > _LEAST_FIGURE and fit.wrong - rival.wrong > _MOST_NEW_WRONG * gain)


def _effort_against(rival: Score | None) -> float:
    """In pictures. A rival is hard to better if it fits closely, or if the ink is rough."""
    if not rival:
        return EFFORT
    if rival.sound and rival.fit.cost < CLOSE_FIT and not rival.unsteadiness:
        return _ON_A_CLOSE_FIT
    return EFFORT / _mimicry(rival.ink.roughness) ** (2 if rival.sound and not _is_forced(rival) else 1)


def _is_forced(score: Score) -> bool:
    """True if it needs a far wider tolerance than the hand explains, and still leaves ink over."""
    return not score.complete and score.fit.tolerance > _STRAINED * score.ink.roughness


def propose_regrown(layout: Layout, ink: Ink, settings: Settings, progress: Progress) -> list[Score]:
    """From the parts that were found before the last strokes were drawn."""
    return _scored(regrown(layout, Evidence.of(ink, Effort(0)), progress), ink, settings)


def _scored(scenes: list[Scene], ink: Ink, settings: Settings) -> list[Score]:
    offers = [(without_figures(each), _PER_BEHIND * (each.cost - scenes[0].cost)) for each in scenes]
    offers += [(plain, 0.0) for each, _ in offers[:1] if (plain := without_thin_parts(each)) is not each]
    found = []
    for scene, behind in offers:
        if candidate := _candidate(scene, behind, settings):
            score = Score(candidate, ink, settings)
            if _is_no_flat_figure(scene, score):
                found.append(score)
    return found


def _is_no_flat_figure(scene: Scene, score: Score) -> bool:
    """Any figure is the front of some solid. So many rings must show, or rods, or lines within the outline.

    Before a known camera, a round thing needs no more than its outline, and one that is partly hidden one face.
    """
    if score.ink.outlook and (len(score.ink.cover) or scene.parts[0].form.section == CIRCLE):
        return True
    if any(part.form.section == CIRCLE and len(np.unique(part.centres, axis=0)) >= _TURNED for part in scene.parts):
        return True
    if any(part.is_rod for part in scene.parts) and len(scene.parts) > 1 and score.complete:
        return True
    ink = scene.evidence.samples
    within = scene.evidence.silhouette.depths(ink.points) > 2.5 * scene.evidence.tolerance
    inner_lines = ink.lengths @ within > _LEAST_WITHIN * scene.evidence.length
    return bool(inner_lines and (len(scene.parts) > 2 or shows_depth(score)))


def _doubted(found: Score) -> Score:
    return replace(found, candidate=found.candidate.amended(penalty=found.candidate.penalty + _TRANSPARENT))


def _has_hidden_lines(found: Score) -> bool:
    """The graph reads such a drawing more exactly. A thin part's hidden lines are near ink by chance, but add none."""
    return (found.fit.transparent or found.explained < 1 - _NEARLY_ALL) and hidden_lines_drawn(
        found.rendering, found.ink
    ) > MOSTLY_DRAWN


def _candidate(scene: Scene, behind: float, settings: Settings) -> Candidate | None:
    """It is so far `behind` the best one, mostly by habits of which the score knows nothing."""
    if not (reading := _reading(scene, settings.segments)):
        fewer = cheapest([scene.with_part(number) for number in range(len(scene.parts))])
        return _candidate(fewer[0], behind, settings) if fewer else None
    several = settings.parts == "separate" and sum(len(part.copy_bounds) for part in scene.parts if not part.cut) > 1
    flat = all(part.form.section != CIRCLE for part in scene.parts)
    price = _PER_PRICE * (scene.price - scene.camera_pose.prior_cost)
    mimicry = _PER_MIMICRY * (_mimicry(scene.evidence.roughness) - 1) * (price + _CHANCE_FIT)
    penalty = _ASSEMBLED + _PER_LOOSE_BODY * (scene.mesh.bodies - 1) + scene.camera_pose.prior_cost + behind + mimicry
    return Candidate(
        reading,
        RULED,
        penalty + unasked(flat, settings) - _ASKED_FOR * several,
        convincing=scene.explains_the_ink,
        heeded=frozenset(["parts"] * several),
        reach=_REACH * scene.evidence.tolerance,
        remesh=partial(_reading, scene),
        separate=partial(_reading, scene, separate=True) if several else None,
        layout=Layout(scene.parts, scene.camera_pose),
        price=price,
    )


def _leaves_no_room(best: Score, settings: Settings) -> bool:
    """Whether parts could add nothing to this solid, and could not give it a likelier back."""
    fit, candidate, samples = best.fit, best.candidate, best.ink.samples
    if fit.transparent and candidate.reading.closed:
        left_over = fit.wrong + fit.decoration.lengths.sum()
        # Parts are drawn without hidden lines, so they cannot explain what lies on a plain solid that is drawn through.
        # At a loose tolerance, its hidden lines are near some ink by chance.
        drawn_through = best.simple and candidate.prior.regular and fit.tolerance < LOOSE
        drawn_through &= fit.wrong < _NEARLY_ALL * fit.drawn
        return drawn_through or (left_over < _NEARLY_ALL * fit.drawn and fit.cost < _LOOSE_FIT)
    if not best.sound or best.unsteadiness or settings.parts == "separate" or candidate.mixes_layers:
        return False
    flat = best.flat_faces == len(candidate.reading.faces)
    if not flat and len(candidate.reading.faces) > _PLAIN_ROUND and not (best.complete and fit.cost < CLOSE_FIT):
        return False
    bent_paper = _is_forced(best) or fit.tolerance > _STRAINED * best.ink.roughness * (
        1 + (best.ink.roughness >= LOOSE)
    )
    if best.simple and best.cost < _LEAST_COST * _mimicry(best.ink.roughness) and not bent_paper:
        return True
    if best.flat_faces <= SIMPLE:
        # Curves may be a round part, and a solid that must bend the paper to leave lines over may lack one.
        curves = samples.lengths @ bending(samples) > _LEAST_CURVE and not (best.complete and fit.cost < CLOSE_FIT)
        strained = fit.cost > _LOOSE_FIT or _is_forced(best)
        return candidate.prior.regular and not (curves or strained)
    # Parts would only give a back that was completed face by face the symmetry that this one has.
    return best.complete and ("completion" not in candidate.heeded or (best.clear and candidate.prior.mirrors > 0))


def _mimicry(roughness: float) -> float:
    """From 1 up: how much more a scene's free numbers cost in rough ink, whose errors they could follow."""
    return max(roughness / STEADY, 1)


def _reading(scene: Scene, segments: int, separate: bool = False) -> Reading | None:
    """None if some part meets another in a way that leaves no clean face."""
    camera_pose = scene.camera_pose
    build = partial(reading_of, segments=segments, turn=camera_pose.turn)
    if not (reading := (separate_reading if separate else joined_reading)(scene.parts, build)):
        return None
    cameras = (camera_pose.camera,) * len(reading.assemblies)
    return seen_through(
        replace(reading, up=camera_pose.turn[:, UP] if camera_pose.given else reading.up, cameras=cameras),
        camera_pose.camera,
    )
