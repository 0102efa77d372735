"""Props drawn stroke by stroke: how soon and how often the preview's draft gives what a fresh solve does."""

import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from generators import pictures, props
from generators.hand import HANDS
from linelift.core import Settings
from linelift.core.following import Lead, follow
from linelift.core.model import Linework, Reading
from linelift.core.score.status import alike

from .measuring import table, timed

_PROPS = ("factory", "house with a chimney", "anvil", "church", "portal", "mallet", "spool")


def _rows() -> Iterator[list[str]]:
    for seed, name in enumerate(_PROPS):
        lines = pictures.ruled(props.PROPS[name](), *pictures.view(pictures.VIEWS[0], seed))
        strokes = pictures.freehand(sorted(lines, key=lambda line: line[:, 1].max()), HANDS["steady"], seed)
        leads: list[Lead] = []
        ghost: list[Reading] = []
        delays, solids, drafts, right, new = [], 0, 0, 0, 0
        for count in range(1, len(strokes) + 1):
            drawn = Linework(strokes[:count], [False] * count, [1.0] * count)
            draft, soon = timed(partial(follow, drawn, Settings(), leads, True))
            fresh, late = timed(partial(follow, drawn, Settings(), [], False))
            leads = fresh.leads if fresh.result.readings else leads
            delays.append((soon, late))
            ours, theirs = draft.result.readings, fresh.result.readings
            solids += bool(theirs)
            drafts += bool(ours)
            if ours and theirs and alike(ours[0], theirs[0]):
                right += 1
                new += not (ghost and alike(ours[0], ghost[0]))
            ghost = theirs
        print(f"{name}, ms after each stroke:", *(f"{1000 * a:.0f}/{1000 * b:.0f}" for a, b in delays), file=sys.stderr)
        medians = (f"{1000 * each:,.0f}" for each in np.median(delays, axis=0))
        yield [name, f"{len(strokes)}", *medians, f"{solids}", f"{drafts}", f"{right}", f"{new}"]


def run() -> None:
    counts = "With a solid", "With a draft", "Right drafts", "Right, and not the last solid"
    table("Prop", "Strokes", "Draft, ms50", "Fresh solve, ms50", *counts, rows=_rows())
