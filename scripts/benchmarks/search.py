"""Whose fault a miss is. If the true scene costs less than the winner the search missed it, and else the score did."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from generators import pictures, random_scenes
from generators.hand import HANDS
from linelift.core.effort import Effort
from linelift.core.ink.ink import Strokes
from linelift.core.scene.evidence import Evidence
from linelift.core.scene.faces import reading_of
from linelift.core.scene.fitting import fit_scene
from linelift.core.scene.scene import Scene
from linelift.core.scene.ties import welded
from linelift.core.search.loop import find_scenes
from linelift.core.search.proposer import EFFORT

from .measuring import table

_SCENES = 24
_OUTCOMES = ("Found", "Missed by the search", "Missed by the score")


def _outcome(seed: int, by_hand: bool) -> str:
    random = np.random.default_rng(seed)
    parts = random_scenes.random_parts(random)
    lines, layout = random_scenes.drawn(parts, random)
    lines = pictures.freehand(lines, HANDS["steady"], seed) if by_hand else lines
    evidence = Evidence.of(Strokes(lines, [False] * len(lines), 0.0), Effort(EFFORT))
    found = find_scenes(evidence, "auto", lambda *_: None)
    if not found:
        return _OUTCOMES[1]
    reading = reading_of(welded(found[0].parts), random_scenes.SEGMENTS, found[0].camera_pose.turn)
    if reading and pictures.is_like(reading, random_scenes.solid_of(parts)):
        return _OUTCOMES[0]
    truth = fit_scene(fit_scene(Scene(layout.parts, layout.camera_pose, evidence), 3, 2, 1), 2, 1)
    return _OUTCOMES[1 if truth.cost < found[0].cost else 2]


def _rows() -> Iterator[list[object]]:
    for name, by_hand in (("Ruled", False), ("Freehand", True)):
        counts = Counter(_outcome(seed, by_hand) for seed in range(_SCENES))
        yield [name, *(counts[each] for each in _OUTCOMES)]


def run() -> None:
    table("Random scenes", *_OUTCOMES, rows=_rows())
