"""Parts with round faces, under each projection, exact and freehand."""

from collections.abc import Iterator

from generators.hand import traced
from generators.round_parts import PARTS, Picture, picture
from linelift.core import Result, Settings, solve_drawing, solve_strokes

from .measuring import table

_EXACT_SLACK, _HAND_SLACK = 0.05, 0.15  # of the volume
_FINE = Settings(segments=48)


def _cell(results: list[Result], parts: list[Picture], slack: float) -> str:
    right = [bool(each.readings) and part.is_met_by(each.readings[0], slack) for each, part in zip(results, parts)]
    silent = sum(result.status == "ok" and not met for result, met in zip(results, right))
    return f"{sum(right)} ({silent})"


def _rows() -> Iterator[list[str]]:
    for projection in ("orthographic", "oblique", "perspective"):
        cells = []
        for with_hidden in (True, False):
            parts = [picture(name, with_hidden, projection) for name in PARTS]
            cells.append(_cell([solve_drawing(*each.exact(), _FINE) for each in parts], parts, _EXACT_SLACK))
            cells.append(_cell([solve_strokes(traced(each.lines), _FINE) for each in parts], parts, _HAND_SLACK))
        yield [projection, *cells]


def run() -> None:
    table("Projection", "All lines, exact", "All lines, freehand", "Visible, exact", "Visible, freehand", rows=_rows())
