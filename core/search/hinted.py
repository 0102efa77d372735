"""Build a scene one hinted part at a time. Each is suggested by its own ink alone, which nothing else then confuses."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..camera.camera_pose import YAW, CameraPose
from ..effort import Effort
from ..model import Flags, Progress
from ..moves.additions import additions_to, placings
from ..moves.edits import Polisher, reshaped
from ..moves.legs import legs_under
from ..moves.mouths import cuts_within
from ..moves.suggestions import Suggester
from ..moves.tubes import gaps_across, tubes_along, with_further_knot
from ..moves.turning import likely_yaws, may_yaw, retilted, yawed
from ..scene.evidence import Evidence
from ..scene.fitting import fit_scene
from ..scene.hinting import Hinting, may_be
from ..scene.scene import LEAST_GAIN, Scene, cheapest
from .beam import CAREFUL, Beam
from .camera_poses import camera_poses_of, guessed_camera_pose
from .loop import find_scenes, is_final, stacks

_UNHINTED = -1  # the hint number of ink that has none
_FIRST_EFFORT = 700  # pictures, for the largest part
_LAST_EFFORT = 500  # pictures, for mending the whole
_WIDE_SHARE = 0.7  # the quantile of the gaps between its lines that tells how large a part is
_STARTS = 2  # scenes of the largest part that are built on
_START_MARGIN = 0.4  # a cost, by which a start may trail the best
_SUGGESTED = 20  # parts for one hint, from one camera pose
_TRIED = 30  # places of one part, from one camera pose
_FITTED = 4  # places that are fitted, from all camera poses
_RESHAPED = 2  # fitted parts whose form is then improved
_YAWS = np.radians(np.arange(-75, 91, 15))  # that are tried where nothing shows the level axes
_LITTLE_LEFT = 0.05  # of the ink: so little that is unhinted needs no part
_WELL_FITTED = 0.2  # a misfit, as a share of the ink, above which the usual search runs too


def hinted_scenes(evidence: Evidence, hinting: Hinting, projection: str, progress: Progress) -> list[Scene]:
    """The best few scenes under the hints. The usual search runs too, unless they leave it nothing to gain."""
    hinting = replace(hinting, numbers=np.where(np.isin(hinting.numbers, hinting.parts), hinting.numbers, _UNHINTED))
    order, found = _largest_first(evidence, hinting), list[Scene]()
    first = evidence.only(hinting.numbers == order[0], _FIRST_EFFORT)
    if order[0] == _UNHINTED:
        starts = find_scenes(first, projection, progress)
    else:
        beam = Beam(Suggester(first), Polisher(projection), progress, CAREFUL)
        starts = _single_part_scenes(beam, hinting.kinds[order[0]], camera_poses_of(evidence, projection))
    for start in (each for each in starts[:_STARTS] if each.cost < starts[0].cost + _START_MARGIN):
        scene, done = start, hinting.numbers == order[0]
        for number in (each for each in order[1:] if each != _UNHINTED):
            progress(0.7, "Placing hinted parts")
            done = done | (hinting.numbers == number)
            scene = _with_part(replace(scene, evidence=evidence.heeding(done)), hinting, number)
        others = (fit_scene(fit_scene(each, 6, 4, 3), 2, 1) for each in retilted(scene))
        scene = min([scene, *others], key=lambda each: each.cost)
        found = cheapest([*found, _mend(scene, evidence, projection, progress)])
        if found and is_final(found[0]):
            return found
    if _UNHINTED in order or not found or found[0].misfit > _WELL_FITTED * evidence.length:
        found = cheapest([*found, *find_scenes(evidence, projection, progress)])
    return found


def _single_part_scenes(beam: Beam, kind: str, camera_poses: list[CameraPose]) -> list[Scene]:
    """Scenes of one part of a kind for all the beam's ink, the best first. The poses are the whole drawing's."""
    evidence, projection = beam.suggester.evidence, beam.polisher.projection
    found = cheapest(stacks(beam, camera_poses, []))
    for camera_pose in [*camera_poses, *guessed_camera_pose(evidence, projection)]:
        if found and is_final(found[0]):
            break
        empty = Scene((), camera_pose, evidence)
        suggested = [each for each in beam.suggester.at(camera_pose) if may_be(kind, each.form, each.cut)]
        options = cheapest(move.applied(empty) for move in additions_to(empty, suggested, 0.0, 0.0))
        closest = sorted(options, key=lambda each: round(each.misfit, 9))[:_RESHAPED]
        fitted = cheapest(fit_scene(fit_scene(each, 4, 3), 2, 1) for each in closest)[:1]
        found = cheapest(
            [*found, *(beam.polished(each) for each in fitted if not found or each.misfit < found[0].cost)]
        )
    return [each for number, each in enumerate(found) if not any(map(each.is_like, found[:number]))]


def _largest_first(evidence: Evidence, hinting: Hinting) -> list[int]:
    """The hints, and the rest of the ink as one more. Cuts come last, and tubes before them."""
    rest = hinting.numbers == _UNHINTED
    numbers = list(hinting.parts)
    if evidence.samples.lengths @ rest > _LITTLE_LEFT * evidence.length:
        numbers.append(_UNHINTED)

    def rank(number: int) -> tuple[int, float]:
        kind = "" if number == _UNHINTED else hinting.kinds[number]
        return {"tube": 1, "cut": 2}.get(kind, 0), -round(_girth(evidence, hinting.numbers == number), 9)

    return sorted(numbers, key=rank)


def _girth(evidence: Evidence, rows: Flags) -> float:
    """How far apart the lines of some ink (n,) usually are. Those of legs are close, however far the legs spread."""
    return float(np.quantile(np.nan_to_num(gaps_across(evidence.samples[rows], 0.0)), _WIDE_SHARE))


def _mend(scene: Scene, evidence: Evidence, projection: str, progress: Progress) -> Scene:
    evidence = replace(evidence, effort=Effort(_LAST_EFFORT, evidence.effort.whole))
    scene = replace(scene, evidence=evidence)
    beam = Beam(Suggester(evidence), Polisher(projection), progress, CAREFUL)
    return beam.mended(beam.polished(scene)) if scene.valid else scene


def _with_part(scene: Scene, hinting: Hinting, number: int) -> Scene:
    """The scene with the best part for one hint, if any is better than none."""
    rows, kind = hinting.numbers == number, hinting.kinds[number]
    suggester = Suggester(scene.evidence.only(rows))
    options = [
        each
        for turned in _yawed_scenes(scene, rows, kind)
        for each in _scenes_with_hinted_part(turned, suggester, rows, kind)
    ]
    best: list[Scene] = []
    for each in cheapest(options):
        if len(best) < _FITTED and not any(map(each.is_like, best)):
            best.append(each)
    last = len(scene.parts)
    fitted = cheapest(fit_scene(fit_scene(each, 4, 3), 2, 1) for each in best)[:_RESHAPED]
    return min([scene, *(_improve_form(each, last) for each in fitted)], key=lambda each: each.cost)


def _improve_form(scene: Scene, number: int) -> Scene:
    """The scene with a better form for one part. A tube gains knots for as long as they pay."""
    scene = reshaped(scene, number)
    while scene.parts[number].form.bent:
        options = (scene.with_part(number, each) for each in with_further_knot(scene.parts[number]))
        fitted = cheapest(
            fit_scene(fit_scene(fit_scene(each, 4, 3), 3, 2), 2, 1) for each in cheapest(options)[:_FITTED]
        )
        if not fitted or fitted[0].cost > scene.cost - LEAST_GAIN:
            break
        scene = reshaped(fitted[0], number)
    return scene


def _yawed_scenes(scene: Scene, rows: Flags, kind: str) -> list[Scene]:
    """The same solid with the world's level axes turned to where a further part, of that ink (n,), may have them."""
    if not may_yaw(scene) or kind not in ("prism", "tube"):
        return [scene]
    yaws = _YAWS if kind == "tube" else likely_yaws(scene.camera_pose, scene.evidence.samples[rows])
    others = [yawed(scene, yaw) for yaw in yaws]
    return [scene, *{round(float(each.camera_pose.values[YAW]), 3): each for each in others}.values()]


def _scenes_with_hinted_part(scene: Scene, suggester: Suggester, rows: Flags, kind: str) -> Iterator[Scene]:
    if kind == "tube":
        yield from tubes_along(scene, rows)
        return
    if kind == "prism":
        yield from legs_under(scene, suggester.evidence)
    if kind == "cut":
        yield from cuts_within(scene, scene.evidence.samples.points[rows])
    suggested = [each for each in suggester.at(scene.camera_pose) if may_be(kind, each.form, each.cut)]
    yield from (move.applied(scene) for move in placings(scene, suggested, _SUGGESTED)[:_TRIED])
