"""Messages on ink that was set aside."""

from dataclasses import replace
from itertools import compress

import numpy as np

from ..model import Flags, Floats, Linework, Message
from ..wording import counted


def segments_of(lines: list[Floats]) -> Floats:
    """The segments (m, 2, 2) of polylines (k, 2)."""
    return np.vstack([np.stack([line[:-1], line[1:]], axis=1) for line in lines])


def set_aside(code: str, noun: str, lines: list[Floats]) -> tuple[Message, ...]:
    """One message that counts polylines (k, 2), or none if there are none."""
    if not lines:
        return ()
    middles = np.array([(line[(len(line) - 1) // 2] + line[len(line) // 2]) / 2 for line in lines])
    return (Message("info", code, f"Set aside {counted(len(lines), noun)}", middles, segments_of(lines)),)


def without_strokes(linework: Linework, rows: Flags, code: str, noun: str) -> Linework:
    """The linework without the strokes flagged in `rows` (n,), and with a note that counts them."""
    notes = set_aside(code, noun, list(compress(linework.strokes, rows)))
    return replace(linework.only(~rows), notes=(*linework.notes, *notes))
