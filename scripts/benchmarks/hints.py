"""What hints are worth on random scenes, half of them drawn by hand, and whether the results take a Bevel."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import count, islice

import numpy as np
from generators import pictures, random_scenes
from generators.hand import HANDS
from generators.likeness import looks_like
from linelift.core import Hint, Result, solve_strokes
from linelift.core.camera.camera_pose import CameraPose
from linelift.core.scene.part import Parts

from .measuring import table, timed

_FIRST_SEED = 1000  # none of those that the search was developed on
_SCENES = 60


@dataclass(frozen=True)
class _Trial:
    result: Result
    solved: bool
    seconds: float


def _scene(seed: int) -> tuple[Parts, CameraPose]:
    random = np.random.default_rng(seed)
    return random_scenes.random_parts(random), random_scenes.random_camera_pose(random)


def _trials(seed: int) -> tuple[_Trial, _Trial, bool]:
    """Without hints and with all, and whether one alone mends a miss."""
    parts, camera_pose = _scene(seed)
    lines, hints = random_scenes.drawn_from(parts, camera_pose)[0], random_scenes.true_hints(parts, camera_pose)
    lines = pictures.freehand(lines, HANDS["steady"], seed) if seed % 2 else lines

    def trial(given: list[Hint]) -> _Trial:
        result, seconds = timed(lambda: solve_strokes(lines, hints=given))
        return _Trial(result, bool(result.readings) and looks_like(result.readings[0], parts), seconds)

    plain, told = trial([]), trial(hints)
    singly = (trial([each]).solved for each in hints) if len(hints) > 1 else [told.solved]
    return plain, told, not plain.solved and any(singly)


def _row(name: str, trials: tuple[_Trial, ...]) -> list[object]:
    from generators.bevels import takes_a_bevel  # only now, so that no worker holds Blender

    sure = [each for each in trials if each.result.status == "ok"]
    bevelled = sum(takes_a_bevel(each.result.readings[0]) for each in sure)
    solved, silent = sum(each.solved for each in trials), sum(not each.solved for each in sure)
    median = np.median([each.seconds for each in trials])
    return [name, f"{solved} of {len(trials)}", len(sure), silent, f"{bevelled} of {len(sure)}", f"{median:.1f}"]


def _seeds() -> Iterator[int]:
    return (seed for seed in count(_FIRST_SEED) if random_scenes.shows_every_part(*_scene(seed)))


def run() -> None:
    with ProcessPoolExecutor(2) as pool:
        plain, told, mended = zip(*pool.map(_trials, islice(_seeds(), _SCENES)))
    rows = [_row("None", plain), _row("For every part", told)]
    table("Hints", "Solved", "ok", "ok but wrong", "ok, and Bevel is not clamped", "Median seconds", rows=rows)
    print(f"\nOne hint mends {sum(mended)} of {sum(not each.solved for each in plain)} misses.")
