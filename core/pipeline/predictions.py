"""When the face network is asked."""

from dataclasses import replace

from ..errors import InputError
from ..model import Drawing, Progress
from ..neural.coedges import co_edges
from ..neural.decoding import proposals
from ..settings import Settings

# Time and memory grow with the square of the lines, and faster.
_MOST_LINES = 400
_MOST_LINES_UNASKED = 130


def with_proposals(drawing: Drawing, settings: Settings, progress: Progress, helpful: bool) -> Drawing:
    """Always for the neural method. For the automatic one only where it is `helpful`, and quick."""
    if drawing.proposals or not (settings.faces == "neural" or (settings.faces == "auto" and helpful)):
        return drawing
    lines = co_edges(drawing.points, drawing.edges)
    count = len(lines) // 2
    if settings.faces == "neural" and count > _MOST_LINES:
        raise InputError(f"one object has {count:,} lines, and the neural method's limit is {_MOST_LINES:,}")
    if settings.faces == "auto" and count > _MOST_LINES_UNASKED:
        return drawing
    return replace(drawing, proposals=tuple(proposals(lines, progress)))
