"""When the face network is asked."""

from dataclasses import replace

from ..errors import InputError
from ..model import Drawing, Progress
from ..neural.coedges import co_edges
from ..neural.decoding import proposals
from ..settings import Settings

# Time and memory grow with the square of the lines, and faster.
_MOST_LINES = 400  # in one object, for the neural method
_MOST_LINES_UNASKED = 130  # in one object, for the automatic method


def with_proposals(drawing: Drawing, settings: Settings, progress: Progress) -> Drawing:
    """The drawing with the network's faces: for the neural method, and for the automatic one where that is quick."""
    if drawing.proposals or settings.faces not in ("auto", "neural"):
        return drawing
    lines = co_edges(drawing.points, drawing.edges)
    count = len(lines) // 2
    if settings.faces == "auto" and count > _MOST_LINES_UNASKED:
        return drawing
    if count > _MOST_LINES:
        raise InputError(f"one object has {count:,} lines, and the neural method's limit is {_MOST_LINES:,}")
    return replace(drawing, proposals=tuple(proposals(lines, progress)))
