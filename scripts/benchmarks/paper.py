"""The same generated objects as a plain sketch, and with each habit of real paper."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from generators import pages, pictures, prints, props, studio
from generators.hand import HANDS
from linelift.core import Camera, InputError, Result, solve_picture, solve_strokes
from linelift.core.model import Floats
from manifold3d import Manifold

from .measuring import table, timed

_SEEDS = range(500, 540)  # none of those that it was developed on


@dataclass(frozen=True)
class Case:
    solid: Manifold
    view: tuple[Floats, Camera]
    seed: int

    @property
    def lines(self) -> list[Floats]:
        return pictures.ruled(self.solid, *self.view)

    @property
    def sketch(self) -> list[Floats]:
        return pictures.freehand(self.lines, HANDS["steady"], self.seed)


def case_of(seed: int) -> Case:
    view = pictures.view(("orthographic", "two-point", "three-point")[seed % 3], seed)
    return Case(props.random_assembly(np.random.default_rng(seed)), view, seed)


def _in_a_studio(case: Case) -> Callable[[], Result]:
    strokes, weights = studio.designed(case.lines, studio.guide_box(case.solid, *case.view), case.seed)
    return partial(solve_strokes, strokes, weights=weights)


def _photograph(strokes: list[Floats], seed: int) -> Callable[[], Result]:
    return partial(solve_picture, studio.photographed(studio.inked(strokes, (1000, 800), 2.5)[0], seed=seed))


def _print(style: Callable[..., Floats], view: tuple[Floats, Camera], case: Case) -> Callable[[], Result]:
    return partial(solve_picture, style(case.solid, *view, np.random.default_rng(case.seed)))


FORMS: dict[str, Callable[[Case], Callable[[], Result]]] = {
    "Plain sketch": lambda case: partial(solve_strokes, case.sketch),
    "Studio sketch": _in_a_studio,
    "Photograph": lambda case: _photograph(case.sketch, case.seed),
    "Sheet on a desk": lambda case: partial(solve_picture, pages.one_drawing(case.sketch, case.seed).pixels),
    "Overdrawn": lambda case: partial(solve_strokes, studio.overdrawn(case.lines, case.seed)),
    "Overdrawn, photographed": lambda case: _photograph(studio.overdrawn(case.lines, case.seed), case.seed),
    "Fine print": lambda case: _print(prints.printed, case.view, case),
    "Flat-shaded, isometric": lambda case: _print(prints.flat_shaded, pictures.view("isometric", case.seed), case),
}


def judged(form: str, seed: int) -> tuple[str, float]:
    """Whether the case is "solved", a "silent" miss or another "miss", and the seconds that it took."""
    case = case_of(seed)
    try:
        result, seconds = timed(FORMS[form](case))
    except InputError:
        return "miss", 0.0
    right = [pictures.is_like(each, case.solid) for each in result.readings[:3]]
    if right and right[0]:
        return "solved", seconds
    return "silent" if result.status == "ok" and not any(right) else "miss", seconds


def _rows() -> Iterator[list[object]]:
    for form in FORMS:
        verdicts, seconds = zip(*(judged(form, seed) for seed in _SEEDS))
        counts = Counter(verdicts)
        yield [form, f"{counts['solved']} of {len(verdicts)}", counts["silent"], f"{np.median(seconds):.1f}"]


def run() -> None:
    table("Form", "Solved", "Silently wrong", "Median seconds", rows=_rows())
