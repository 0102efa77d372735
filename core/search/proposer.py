"""Hand the best scenes to the one score."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..camera.reversal import with_camera
from ..effort import Effort, running_budget
from ..findings import loose_parts
from ..ink.ink import Ink, Strokes
from ..ink.lines import bending
from ..ink.roughness import LOOSE, STEADY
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
from ..tolerances import RULED
from .decoration import without_figures, without_thin_parts
from .hinted import hinted_scenes
from .interiors import room_scene
from .loop import find_scenes, regrown

_LOOSE_FIT = 0.5  # the cost of a rival's fit, above which parts may better it
_CAREFUL = 1.25 * STEADY  # the roughness below which ink near a scene's hidden lines is no chance
_STRAINED = 2.0  # roughnesses: a fit that needs a wider tolerance is strained
_LEAST_CURVE = 0.4  # the length of curved ink that may be a round part
_NEARLY_ALL = 0.12  # the share of what is drawn that may be left over
_PLAIN_ROUND = 3  # faces. A round solid with more may have another profile
_TURNED = 5  # rings at different heights, that prove a round part is no flat figure
_RINGS_PER_ARC = 2  # that a rounded profile counts for
_LEAST_WITHIN = 0.04  # the share of the ink that must lie within the outline, or the drawing may be a flat figure
_LEAST_COST = 0.7  # of a scene that is more than a simple solid, with its fit, in steady ink
_PER_MIMICRY = 0.3  # the share of its price that a scene pays again for each `STEADY` of further roughness
_CHANCE_FIT = 0.5  # added to that price, since among so many scenes some fit by chance
_MOST_NEW_WRONG = 0.05  # further wrong line, as a share of the decoration that a scene explains beyond a sound solid
_LEAST_FIGURE = 0.3  # the length of a rival's decoration that a scene must explain to be suspected of mimicking it
_REACH = 3.0  # tolerances, within which a scene was fitted
EFFORT = 2000  # pictures, for a whole search
_ON_A_CLOSE_FIT = 350  # pictures, where a sound rival fits closely
_AGAINST_A_SET = 500  # pictures, where a cost to beat is given
_IN_A_SET = 0.4  # the share of the effort that one of several things gets
_MOST_UNDRAWN_ROOM = 0.4  # the length of undrawn line from which a room is rejected
_ASSEMBLED = 0.03  # a penalty, for every scene
_PER_LOOSE_BODY = 0.3  # a penalty, for each body beyond the first
_PER_BEHIND = 2.0  # a penalty, for each unit of cost by which a scene trails the best one
_TRANSPARENT = 1.5  # a penalty, where the hidden lines are drawn too
_PER_PRICE = 0.7  # takes a scene's price to the unit of the score
_ASKED_FOR = 0.25  # in favour of parts, over the same solid in one piece


def propose_scenes(
    ink: Ink, settings: Settings, progress: Progress, best: Leader, to_beat: float = np.inf
) -> list[Score]:
    """Scored scenes for a drawing of what shows, unless the `best` solid leaves nothing for a part to explain."""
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
        candidate = _candidate(room, 0.0, settings)
        score = Score(candidate, room.evidence.ink, settings) if candidate else None
        if score and score.true_to_ink and not (rival and rival.cost < score.cost):
            return [score]
    if not (evidence.loops or len(ink.cover)):
        return []
    found = _score_scenes(find_scenes(evidence, settings.projection, progress, to_beat), ink, settings)
    # In rough ink, the hidden lines of a scene are near some of it by chance.
    if ink.roughness < _CAREFUL or (rival and rival.fit.transparent and rival.candidate.reading.closed):
        found = [_with_transparency_penalty(each) if _has_hidden_lines(each) else each for each in found]
    # Beside a solid that fits, parts that lack some of their lines only mimic what is drawn on it.
    if not (rival and rival.sound and rival.fit.tolerance < _STRAINED * ink.roughness):
        return found
    return [each for each in found if each.true_to_ink and not _mimics(each.fit, rival.fit)]


def _propose_hinted(ink: Ink, settings: Settings, progress: Progress, rival: Score | None) -> list[Score]:
    """Scored scenes for hinted ink. The artist has said that there are parts, so none is taken for a figure."""
    evidence = Evidence.of(ink, Effort(EFFORT, running_budget()))
    if (rival and rival.clear) or not (evidence.hinting and evidence.hinting.parts):
        return []
    scenes = hinted_scenes(evidence, evidence.hinting, settings.projection, progress)
    offers = (_candidate(each, _PER_BEHIND * (each.cost - scenes[0].cost), settings) for each in scenes)
    return [Score(each, ink, settings) for each in offers if each]


def _mimics(fit: Fit, rival: Fit) -> bool:
    """True if a fit explains some of a rival's decoration, but only with further lines that are wrong."""
    gain = rival.decoration.lengths.sum() - fit.decoration.lengths.sum()
    return bool(gain > _LEAST_FIGURE and fit.wrong - rival.wrong > _MOST_NEW_WRONG * gain)


def _effort_against(rival: Score | None) -> float:
    """The search's effort, in pictures. A rival is hard to better if it fits closely, or if the ink is rough."""
    if not rival:
        return EFFORT
    if rival.sound and rival.fit.cost < CLOSE_FIT and not rival.unsteadiness:
        return _ON_A_CLOSE_FIT
    return EFFORT / _mimicry(rival.ink.roughness) ** (2 if rival.sound and not _is_forced(rival) else 1)


def _is_forced(score: Score) -> bool:
    """True if a solid needs a far wider tolerance than the hand explains, and still leaves ink over."""
    return not score.complete and score.fit.tolerance > _STRAINED * score.ink.roughness


def propose_regrown(layout: Layout, ink: Ink, settings: Settings, progress: Progress) -> list[Score]:
    """Scored scenes, grown from the parts that were found before the last strokes were drawn."""
    return _score_scenes(regrown(layout, Evidence.of(ink, Effort(0)), progress), ink, settings)


def _score_scenes(scenes: list[Scene], ink: Ink, settings: Settings) -> list[Score]:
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
    """True if guides recede, or many rings show, or rods, or inner lines. Any figure is the front of some solid.

    Before a known camera, a round thing needs no more than its outline, and one that is partly hidden one face.
    """
    if score.ink.guides_recede:
        return True
    if score.ink.outlook and (len(score.ink.cover) or scene.parts[0].form.section == CIRCLE):
        return True
    for part in (each for each in scene.parts if each.form.section == CIRCLE):
        if len(np.unique(part.centres, axis=0)) + _RINGS_PER_ARC * any(part.form.rounded) >= _TURNED:
            return True
    if any(part.is_rod for part in scene.parts) and len(scene.parts) > 1 and score.complete:
        return True
    ink = scene.evidence.samples
    within = scene.evidence.silhouette.depths(ink.points) > 2.5 * scene.evidence.tolerance
    inner_lines = ink.lengths @ within > _LEAST_WITHIN * scene.evidence.length
    return bool(inner_lines and (len(scene.parts) > 2 or shows_depth(score)))


def _with_transparency_penalty(found: Score) -> Score:
    return replace(found, candidate=found.candidate.amended(penalty=found.candidate.penalty + _TRANSPARENT))


def _has_hidden_lines(found: Score) -> bool:
    """True if a solid's hidden lines are drawn and add ink. The graph reads such a drawing more exactly."""
    # A thin part's hidden lines are near ink by chance, but add none.
    adds_ink = found.fit.transparent or found.explained < 1 - _NEARLY_ALL
    return adds_ink and hidden_lines_drawn(found.rendering, found.ink) > MOSTLY_DRAWN


def _candidate(scene: Scene, behind: float, settings: Settings) -> Candidate | None:
    """A scene as a candidate, or None. `behind` is its penalty for trailing the best scene in the search's cost."""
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
        notes=tuple(loose_parts(reading)) if scene.mesh.bodies > 1 else (),
        convincing=scene.explains_the_ink,
        heeded=frozenset(["parts"] if several else []),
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
    leeway = 2 if best.ink.roughness >= LOOSE else 1
    bent_paper = _is_forced(best) or fit.tolerance > _STRAINED * best.ink.roughness * leeway
    if best.simple and best.cost < _LEAST_COST * _mimicry(best.ink.roughness) and not bent_paper:
        return True
    if "completion" in candidate.heeded:
        # Parts would only give a back that was completed face by face the symmetry that this one has.
        return best.complete and candidate.prior.regular and candidate.prior.mirrors > 0 and fit.cost < CLOSE_FIT
    if best.flat_faces <= SIMPLE:
        # Curves may be a round part, and a solid that must bend the paper to leave lines over may lack one.
        curves = samples.lengths @ bending(samples) > _LEAST_CURVE and not (best.complete and fit.cost < CLOSE_FIT)
        strained = fit.cost > _LOOSE_FIT or _is_forced(best)
        return candidate.prior.regular and not (curves or strained)
    return best.complete


def _mimicry(roughness: float) -> float:
    """From 1 up: how much more a scene's free numbers cost in rough ink, whose errors they could follow."""
    return max(roughness / STEADY, 1)


def _reading(scene: Scene, segments: int, separate: bool = False) -> Reading | None:
    """A scene's solid as its camera sees it. None if some part meets another in a way that leaves no clean face."""
    camera_pose = scene.camera_pose
    build = partial(reading_of, segments=segments, turn=camera_pose.turn)
    if not (reading := (separate_reading if separate else joined_reading)(scene.parts, build)):
        return None
    cameras = (camera_pose.camera,) * len(reading.assemblies)
    return with_camera(
        replace(reading, up=camera_pose.turn[:, UP] if camera_pose.given else reading.up, cameras=cameras),
        camera_pose.camera,
    )
