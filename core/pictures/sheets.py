"""Find the edge of a sheet of paper that lies whole on a darker ground, at any turn and in perspective."""

import numpy as np
from scipy.ndimage import map_coordinates

from ..geometry.polylines import simplify
from ..geometry.vectors import cross2, length
from ..model import Floats

# As shares of the sheet's diagonal.
_WOBBLE = 0.03
_CLEAR = 0.015  # from its edge to where the tones are compared, and to any ink
_LIGHTER = 0.15  # a difference in tone
_LEAST_INK = 0.3  # diagonals of line on it


def sheet_edge(lines: list[Floats], colours: Floats) -> int | None:
    """The number of that line, among lines (k, 2) as rows and columns of the colours (h, w, 3)."""
    if len(lines) < 2:
        return None
    number = int(np.argmax([np.ptp(each, axis=0).prod() for each in lines]))
    edge, size = lines[number], float(length(np.ptp(lines[number], axis=0)))
    middle = edge.mean(axis=0)
    ring = np.roll(edge, -length(edge - middle).argmax(), axis=0)
    corners = np.vstack([ring, ring[:1]])[simplify(np.vstack([ring, ring[:1]]), _WOBBLE * size)]
    if len(corners) != 5 or length(edge[0] - edge[-1]) > _CLEAR * size:
        return None
    inward = (middle - edge) / length(middle - edge)[:, None] * _CLEAR * size
    within, beyond = (
        map_coordinates(colours.mean(axis=2), (edge + way * inward).T, order=0, mode="nearest") for way in (1, -1)
    )
    steps = np.diff(corners, axis=0)
    steps *= np.sign(cross2(steps[0], steps[1])) / length(steps)[:, None]
    others = lines[:number] + lines[number + 1 :]
    depths = [cross2(steps, each[:, None] - corners[:-1]).min(axis=1) for each in others]
    # A painted face has lines that end on its border.
    touched = any(np.abs(each).min() < _CLEAR * size / 2 for each in depths)
    ink = sum(length(np.diff(line, axis=0)).sum() for line, each in zip(others, depths) if each.min() > 0)
    return number if np.median(within - beyond) > _LIGHTER and not touched and ink > _LEAST_INK * size else None
