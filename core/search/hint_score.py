"""How far a candidate keeps to the hints, whichever proposer made it."""

from dataclasses import replace

import numpy as np

from ..cleanup.notes import segments_of
from ..effort import Effort
from ..ink.ink import Ink
from ..model import Message
from ..recipes.layouts import layout_of
from ..scene.evidence import Evidence
from ..scene.scene import Scene
from ..score.candidate import Score

_PER_UNMET = 3.0  # a penalty, for a hint that no part answers
_PER_MIXED = 2.0  # a penalty, for each length of ink whose part was drawn on another layer
_LITTLE_MIXED = 0.05  # the length of such ink from which a candidate mixes layers
_MET = (0.3, 0.6)  # the shares of a hint's ink from which it is met at all, and wholly
_UNMET = (
    "No {} part fits the strokes that were read as one. Select all of its lines and no others, or choose another kind"
)


def _scene_of(score: Score) -> Scene | None:
    layout = score.candidate.layout or layout_of(score.candidate.reading)
    scene = layout and Scene(layout.parts, layout.camera_pose, Evidence.of(score.ink, Effort()))
    return scene if scene and scene.valid else None


def _unmet(score: Score) -> tuple[dict[int, float], float]:
    """How far each hint of a part is unmet, from 0 to 1, by its number; and the length of ink that mixes layers."""
    scene, kinds = _scene_of(score), [each.kind for each in score.ink.hints if each.kind != "detail"]
    if not (scene and (hinting := scene.evidence.hinting)):
        return {number: 1.0 for number, kind in enumerate(kinds) if kind != "layer"}, 0.0
    lengths = scene.evidence.samples.lengths
    # A hand's errors are the score's business, so ink that is anywhere near its part's lines counts.
    near = np.hypot(scene.matches.across, scene.matches.beyond)[0, -len(lengths) :] < 2 * scene.evidence.reach
    own = near * (1 - scene.foreign)
    shares = {each: np.average(own, weights=lengths * (hinting.numbers == each)) for each in hinting.parts}
    mixed = (near * scene.foreign * lengths)[~np.isin(hinting.numbers, hinting.parts)].sum()
    return {number: float(np.interp(share, _MET, (1, 0))) for number, share in shares.items()}, float(mixed)


def judged_by_hints(scores: list[Score], ink: Ink) -> list[Score]:
    """The scores with a penalty, and a warning, for each hint that they do not meet."""
    hints = [each for each in ink.hints if each.kind != "detail"]
    if not hints:
        return scores
    found = []
    for score in scores:
        unmet, mixed = _unmet(score)
        notes = []
        for hint in (hints[number] for number, share in unmet.items() if share > 1 / 2):
            place = np.vstack(hint.lines).mean(axis=0, keepdims=True)
            notes.append(Message("warning", "hint-unmet", _UNMET.format(hint.kind), place, segments_of(hint.lines)))
        penalty = score.candidate.penalty + _PER_UNMET * sum(unmet.values()) + _PER_MIXED * mixed
        candidate = score.candidate.amended(
            penalty=penalty, notes=(*score.candidate.notes, *notes), mixes_layers=mixed > _LITTLE_MIXED
        )
        found.append(replace(score, candidate=candidate))
    return found
