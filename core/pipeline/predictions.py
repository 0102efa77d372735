"""When the face network is asked."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..model import Drawing, Flags, Progress
from ..neural.coedges import co_edges
from ..neural.decoding import proposals
from ..settings import Settings

# Time and memory grow with the square of the lines, and faster.
_MOST_LINES = 400
_MOST_LINES_UNASKED = 130


def with_proposals(drawing: Drawing, settings: Settings, progress: Progress, among: Flags | None = None) -> Drawing:
    """With the faces that it sees, or only those that have points `among` the flagged ones, which is quicker.

    The automatic method goes without them where they would take long, and the others always do.
    """
    if drawing.proposals or settings.faces not in ("auto", "neural"):
        return drawing
    lines = co_edges(drawing.points, drawing.edges)
    count = len(lines) // 2
    if settings.faces == "auto" and count > _MOST_LINES_UNASKED:
        return drawing
    if count > _MOST_LINES:
        raise InputError(f"one object has {count:,} lines, and the neural method's limit is {_MOST_LINES:,}")
    starts = np.flatnonzero([among is None or among[chain[0]] for chain in lines.chains])
    return replace(drawing, proposals=tuple(proposals(lines, starts, progress)))
