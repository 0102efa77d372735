"""Every solver parameter, declared once. The panel, the operators and the command's flags come from here."""

from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias

from .errors import InputError

Job: TypeAlias = Literal["sketch", "wire"]
SKETCH: tuple[Job, ...] = ("sketch",)
WIRE: tuple[Job, ...] = ("wire",)
BOTH = SKETCH + WIRE


@dataclass(frozen=True)
class Choice:
    """A .blend file stores a choice by its position, so new ones go last."""

    name: str
    label: str
    help: str
    jobs: tuple[Job, ...] = BOTH


@dataclass(frozen=True)
class Parameter:
    default: Any
    label: str
    help: str
    jobs: tuple[Job, ...] = BOTH
    limits: tuple[float, float] = (0, 1)
    choices: tuple[Choice, ...] = ()
    group: str = ""  # the sub-panel; empty for the main one
    only_with: tuple[str, ...] = ()  # another parameter's name, then the values that make this one matter

    def fault(self, value: Any) -> str:
        """What the value should have been; empty where it is fine."""
        if self.choices:
            names = [choice.name for choice in self.choices]
            return "" if value in names else f"one of {', '.join(names)}"
        if isinstance(self.default, bool):
            return "" if isinstance(value, bool) else "true or false"
        whole = isinstance(self.default, int)
        low, high = self.limits
        if isinstance(value, Integral if whole else Real) and low <= float(value) <= high:
            return ""
        return f"a {'whole ' if whole else ''}number from {low} to {high}"


def _declare(*args: Any, **keywords: Any) -> Any:
    parameter = Parameter(*args, **keywords)
    return field(default=parameter.default, metadata={"parameter": parameter})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Solver parameters. Raises `InputError` for a value out of range."""

    kind: str = _declare(
        "auto",
        "Kind",
        "What the lines are meant to be",
        choices=(
            Choice("auto", "Automatic", "A solid where the lines close one, else a sheet"),
            Choice("solid", "Solid", "Accept only a closed solid"),
            Choice("sheet", "Sheet", "Open borders are intended"),
        ),
    )
    sloppiness: float = _declare(
        0.0,
        "Sloppiness",
        "Widest gap between strokes that still meet, as a share of the drawing's size. 0 measures it",
        SKETCH,
        (0, 0.2),
    )
    tidy: float = _declare(
        1.0,
        "Tidy",
        "How readily near right angles, parallels and equal lengths become exact. 0 only flattens faces",
        SKETCH,
        (0, 3),
    )
    flip_depth: bool = _declare(False, "Flip Depth", "Swap near and far, to see the solid from below", SKETCH)
    gap: float = _declare(
        1e-4,
        "Gap",
        "Line ends closer than this are joined, as a share of the wireframe's size",
        WIRE,
        (0, 0.1),
    )
    join_crossings: bool = _declare(False, "Join Crossings", "Put a vertex where two lines cross", WIRE)
    faces: str = _declare(
        "auto",
        "Faces",
        "How faces are found",
        choices=(
            Choice("auto", "Automatic", "Choose the faces that give each line two"),
            Choice("projection", "Projection", "Peel loops off a projection (Zhao, Gao and Wang)", WIRE),
        ),
        group="Methods",
    )

    projection: str = _declare(
        "auto",
        "Projection",
        "How the sketch was drawn",
        SKETCH,
        choices=(
            Choice("auto", "Automatic", "Tell it from the lines"),
            Choice("orthographic", "Orthographic", "Parallel lines, no face seen square on; isometric too"),
            Choice("oblique", "Oblique", "A true front with slanted sides, as cabinet or cavalier"),
            Choice("cabinet", "Cabinet", "Oblique, with the slanted lines drawn at half length"),
            Choice("cavalier", "Cavalier", "Oblique, with the slanted lines drawn at full length"),
            Choice("perspective", "Perspective", "Lines that meet in one, two or three vanishing points"),
        ),
    )
    seed: int = _declare(
        0, "Seed", "Another number makes the random searches take other paths", SKETCH, (0, 2**31 - 1), group="Methods"
    )

    def __post_init__(self) -> None:
        for name, parameter in PARAMETERS.items():
            value = getattr(self, name)
            if wanted := parameter.fault(value):
                raise InputError(f"{name} must be {wanted}, not {value!r}")


PARAMETERS: dict[str, Parameter] = {each.name: each.metadata["parameter"] for each in fields(Settings)}
