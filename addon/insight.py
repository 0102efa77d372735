"""What the latest solve understood, for the overlay and the panel. It holds arrays only, so undo cannot outdate it."""

from dataclasses import dataclass, field

import numpy as np

from ..core.model import Floats, Result
from .outcomes import ToWorld


@dataclass(frozen=True, eq=False)
class Problem:
    text: str
    places: Floats


@dataclass(eq=False)
class Insight:
    """All in the world's coordinates."""

    sketch: str = ""  # the name of the object that it is about
    problems: list[Problem] = field(default_factory=list)
    junctions: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    edges: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))
    inferred: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))
    ignored: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))
    ghost: Floats = field(default_factory=lambda: np.zeros((0, 3, 3)))


_shown = [Insight()]


def current() -> Insight:
    return _shown[0]


def show(insight: Insight) -> None:
    _shown[0] = insight


def problems_of(result: Result, to_world: ToWorld) -> list[Problem]:
    return [Problem(each.text, to_world(each.places)) for each in result.messages if each.level != "info"]
