"""Improve a scene by local search: each edit offers a few changes, of which the best is fitted and kept if it pays."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..camera.camera_pose import CONVERGENCE, FIXED, PERSPECTIVE_PENALTY, ROLL, USUAL_CONVERGENCE, YAW
from ..model import Floats
from ..scene.fitting import fit_scene
from ..scene.form import Form, Section, with_side
from ..scene.part import Part
from ..scene.prior import middles
from ..scene.scene import LEAST_GAIN, Scene, best_changes, cheapest
from ..scene.ties import snap_ties
from .additions import replacements
from .cuts import as_one_block, cut_through, mirrored_over, posts_as_recessed_block, split
from .profiles import drawn_rings, is_stack, knot_edits, outline_edits, pointed, with_ring, without_knot
from .sections import bevelled, released, section_edits
from .tubes import tube_edits, tubes_for

_SNAPS = (0.7, 2.0)  # times the distance within which measures are equal
_LEAST_CAMERA_SIGMA = 0.12  # the least sigma of each free value of the camera pose, while polishing
_WORTH_FITTING = 0.12  # a cost: how much worse than the scene a change may be before its fit
_COARSE_FIT = 0.6  # a cost: how much worse than the scene a coarse change may be before its fit
_CAUTION = 0.5  # added to the price of the undrawn lines that a change adds
_COARSE_CAUTION = 1.5  # in the place of `_CAUTION`, for a coarse change
_COARSE_TRIED = 3  # coarse changes that are fitted
_STRAINED = 0.15  # the undrawn length of a part whose ties may be wrong
_FLOORS = np.linspace(0.15, 0.87, 7)  # by how much of its depth a cut may be shallower
_RINGS_ON_A_BLOCK = 2  # that are tried where it is one of several parts
_BEVEL_INK = 0.4  # the unexplained length on a block whose edges may be bevelled
_BLUNT = 0.06  # the undrawn length of a block that may end in a point
_SECTION_ROUNDS = 4  # each drops or mirrors some corners of a traced section
_SAME_MISFIT = 0.08  # the length of line by which a settled part's misfit may change before it is edited again
_WORTH_ANOTHER_ROUND = 0.03  # a cost: an edit that saves less leaves its part settled

Edit = Callable[[Scene, int], Scene]  # improves the part with that number, if it can


class Polisher:
    """Edits every part. It passes over those that no edit improved, until they or their ink have changed."""

    def __init__(self, projection: str) -> None:
        self.projection = projection
        self._settled: dict[tuple[Edit, Form], list[Floats]] = {}

    def polished(self, scene: Scene) -> Scene:
        """The scene after one round of every edit, or as much of it as the effort allows."""
        sigmas = np.where(scene.camera_pose.sigmas > FIXED, scene.camera_pose.sigmas.clip(_LEAST_CAMERA_SIGMA), FIXED)
        sigmas[ROLL] = scene.camera_pose.sigmas[ROLL]
        scene = fit_scene(replace(scene, camera_pose=replace(scene.camera_pose, sigmas=sigmas)), 2, 1, 1)
        if self.projection == "auto":
            scene = _best_if_better(scene, (fit_scene(each, 3, 2, 1) for each in _other_projection(scene)))
        for number in reversed(scene.movable):
            for edit in (reshaped, _move_part):
                if number < len(scene.parts) and not scene.evidence.effort.spent:
                    scene = self._edit_unless_settled(scene, number, edit)
        scene = _best_if_better(scene, cut_through(scene))
        scene = _best_if_better(scene, posts_as_recessed_block(scene))
        scene = _best_if_better(scene, (fit_scene(each, 4, 3, 2) for each in cheapest(as_one_block(scene))[:1]))
        for share in _SNAPS:
            tied = scene.with_parts(snap_ties(scene.parts, share * scene.evidence.equal_within))
            if tied.ties.freedoms < scene.ties.freedoms:
                scene = _best_if_better(scene, [tied])
        return scene

    def _edit_unless_settled(self, scene: Scene, number: int, edit: Edit) -> Scene:
        part = scene.parts[number]
        misfits = np.array([scene.undrawn_by_part[number], scene.unexplained_by_part[number]]) / _SAME_MISFIT
        others = sum(len(each.copy_bounds) for each in scene.parts) if edit is _move_part else 0
        state = np.r_[
            scene.camera_pose.project(part.rings)[..., :2].ravel() / scene.evidence.equal_within, misfits, others
        ]
        settled = self._settled.setdefault((edit, replace(part.form, section=Section(part.form.section.kind))), [])
        if any(np.abs(state - each).max() < 1 for each in settled):
            return scene
        if (edited := edit(scene, number)).cost > scene.cost - _WORTH_ANOTHER_ROUND:
            settled.append(state)
        return edited


def reshaped(scene: Scene, number: int) -> Scene:
    """The scene with a better profile, path or section for one part, if any pays."""
    if is_stack(scene.parts[number]):
        scene = _with_better_profile(scene, number)
    if scene.parts[number].form.bent:
        scene = _with_ends_held(scene, number)
    if scene.parts[number].flat_sides.all() and scene.unexplained_by_part[number] > _BEVEL_INK:
        scene = _best_if_better(scene, _substitutions(scene, number, bevelled(scene.parts[number])))
    if scene.parts[number].form.is_block and scene.undrawn_by_part[number] > _BLUNT:
        scene = _best_if_better(scene, _substitutions(scene, number, pointed(scene.parts[number], scene.camera_pose)))
    for _ in range(_SECTION_ROUNDS):
        sections = section_edits(scene.parts[number], middles(scene.parts)[0])
        before, scene = scene, _best_if_better(scene, _substitutions(scene, number, sections))
        if scene is before or not scene.parts[number].form.section.traced:
            break
    return scene


def _move_part(scene: Scene, number: int) -> Scene:
    """The scene with one part gone, stretched, at another depth, mirrored or split, if that pays."""
    changes = [*removals_and_stretches(scene, number, 1), *replacements(scene, number), *mirrored_over(scene, number)]
    return _best_if_better(scene, [*changes, *split(scene, number)])


def loosened(scene: Scene) -> Scene:
    """The scene with strained parts released from their ties: the last resort when plainer moves have run out."""
    for number in scene.movable:
        if scene.undrawn_by_part[number] > _STRAINED:
            options = (scene.with_part(number, each) for each in released(scene.parts[number]))
            scene = _best_if_better(scene, (fit_scene(each, 4, 3) for each in options), coarse=True)
    return scene


def without_spare_knots(scene: Scene) -> Scene:
    """The scene without the knots of its stacks that explain no ink. Later edits may have made them needless."""
    for number in scene.movable:
        for knot in reversed(range(len(scene.parts[number].rings))):
            if is_stack(part := scene.parts[number]) and len(part.rings) > 2:
                scene = _best_if_better(scene, _substitutions(scene, number, [without_knot(part, knot)]))
    return scene


def with_tube(scene: Scene) -> Scene:
    """The scene with a bent part along ink that sticks out of it, if that pays."""
    tubes = [each for each in cheapest(list(tubes_for(scene))) if each.cost < scene.cost + _COARSE_FIT]
    fitted = cheapest([fit_scene(fit_scene(each, 4, 3), 3, 2, 1) for each in tubes[:_COARSE_TRIED]])
    return _best_if_better(scene, (_with_ends_held(each, len(scene.parts)) for each in fitted[:2]), coarse=True)


def _with_ends_held(scene: Scene, number: int) -> Scene:
    """The scene with the two ends of a bent part moved to where they fit best."""
    for _ in range(2):
        scene = _best_if_better(scene, _substitutions(scene, number, tube_edits(scene.parts[number])))
    return fit_scene(scene, 2, 1)


def _best_if_better(scene: Scene, others: Iterable[Scene], coarse: bool = False) -> Scene:
    """The best of the others, fitted, if that is better than the scene.

    A `coarse` change is farther from the ink, and so free that it could mimic any. It must not add many undrawn lines.
    """
    hope, caution, count = (_COARSE_FIT, _COARSE_CAUTION, _COARSE_TRIED) if coarse else (_WORTH_FITTING, _CAUTION, 1)
    chosen = best_changes(scene, others, count, hope)
    fitted = [fit_scene(fit_scene(each, 4, 3) if coarse else each, 2, 1) for each in chosen]
    paying = [
        each for each in fitted if each.cost + caution * max(each.undrawn - scene.undrawn, 0) < scene.cost - LEAST_GAIN
    ]
    return min(paying, key=lambda each: each.cost, default=scene)


def _substitutions(scene: Scene, number: int, parts: Iterable[Part]) -> Iterator[Scene]:
    """A scene for each solid one of the parts, with its near-equal measures tied, in the place of part `number`."""
    within = scene.evidence.equal_within
    return (scene.with_part(number, *snap_ties((each,), within)) for each in parts if each.is_solid)


def _with_better_profile(scene: Scene, number: int) -> Scene:
    def tried(parts: Iterable[Part]) -> Scene:
        return _best_if_better(scene, _substitutions(scene, number, parts))

    if not scene.parts[number].cut:
        among_others = len(scene.parts) > 1 and scene.parts[number].form.is_block
        for knot in drawn_rings(scene, number)[: _RINGS_ON_A_BLOCK if among_others else None]:
            scene = tried(with_ring(scene.parts[number], knot))
    if len(scene.parts) == 1 or not scene.parts[number].form.is_block:
        scene = _best_if_better(scene, _substitutions(scene, number, outline_edits(scene, number)), coarse=True)
        for knot_number in reversed(range(len(scene.parts[number].rings))):
            scene = tried(knot_edits(scene.parts[number], knot_number))
    return scene


def _other_projection(scene: Scene) -> Iterator[Scene]:
    """The scene in perspective if it is seen in parallel, and the other way round."""
    camera_pose = scene.camera_pose
    if camera_pose.given or (camera_pose.sigmas[YAW] <= FIXED and camera_pose.level_axes):
        return
    values, sigmas, parallel = camera_pose.values.copy(), camera_pose.sigmas.copy(), not camera_pose.values[CONVERGENCE]
    values[CONVERGENCE], sigmas[CONVERGENCE] = (USUAL_CONVERGENCE / 2, 0.2) if parallel else (0, FIXED)
    penalty = PERSPECTIVE_PENALTY * parallel
    if parallel or not camera_pose.camera.shear.any():
        yield replace(
            scene, camera_pose=replace(camera_pose, values=values, usual=values, sigmas=sigmas, penalty=penalty)
        )


def removals_and_stretches(scene: Scene, number: int, planes_back: int) -> Iterator[Scene]:
    """Scenes without a part, or with a side of it moved out to the next plane or the last, or back to a near one.

    `planes_back` counts the near ones. A side may also go where it centres the part on the others.
    """
    part, rest = scene.parts[number], scene.with_part(number)
    if not rest.parts or part.fixed:
        return
    yield rest
    for dropped in part.mirrors:
        yield scene.with_part(number, replace(part, mirrors=tuple(each for each in part.mirrors if each != dropped)))
    others = np.concatenate([each.copy_bounds for each in rest.parts])
    for side, axis in np.argwhere(scene.open_sides[number]).tolist():
        outward, place, size = 2 * side - 1, part.bounds[side, axis], np.ptp(part.bounds[:, axis])
        steps = np.unique(outward * (others[..., axis] - place).round(9))
        out, back = steps[steps > 1e-7], steps[(steps < -1e-7) & (steps > -size)]
        moves = {*out[:1], *out[-1:], *back[-planes_back:]}
        moves.add(outward * (2 * others[..., axis].mean() - part.bounds[:, axis].sum()))
        if part.cut and outward * scene.camera_pose.sight[axis] < 0:
            moves |= set(-size * _FLOORS)
        for move in sorted(each for each in moves if abs(each) > 1e-7):
            rings = with_side(part.rings[None], part.form, axis, np.array([side]), np.array([place + outward * move]))
            yield scene.with_part(number, replace(part, rings=rings[0]))
