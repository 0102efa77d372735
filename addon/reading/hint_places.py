"""Find the strokes that Read As is about, where they are not selected: those of a part, or those under a problem."""

from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ...core.errors import InputError
from ...core.geometry.polylines import divide_evenly
from ...core.geometry.vectors import length, transformed
from ...core.model import Flags, Floats
from ...core.recipes.owners import ink_by_part
from ...core.world.identity import Role
from ..blender import compat
from ..state.hints import open_drawings
from ..state.part_record import stored_parts
from ..state.record import stored_record
from .splines import polylines

_SPOTS = 24  # samples along each stroke
_NEAR = 0.012  # share of the drawing's size within which a sample lies on a line
_MOSTLY = 0.5  # share of a stroke that must lie on the lines, or belong to the part


def strokes_along(sketch: Any, frame: int, lines: list[Floats]) -> list[tuple[Any, Flags]]:
    """Each of a sketch's drawings, with flags (n,) for its strokes that follow polylines (k, 3) in the world."""
    drawings = []
    for layer, drawing in open_drawings(sketch, frame):
        matrix = compat.layer_matrix(sketch, layer)
        drawings.append((drawing, [divide_evenly(transformed(matrix, line), _SPOTS) for line, _ in polylines(drawing)]))
    if not (drawings and lines):
        raise InputError(f"Those strokes are no longer in '{sketch.name}'. Select some in Edit Mode")
    reach = _NEAR * length(np.ptp(np.vstack([stroke for _, own in drawings for stroke in own]), axis=0))
    counts = (int(length(np.diff(line, axis=0)).sum() / (reach or 1)) * 2 + 1 for line in lines)
    tree = cKDTree(np.vstack([divide_evenly(line, count) for line, count in zip(lines, counts)]))
    return [(drawing, (tree.query(np.array(own))[0] < reach).mean(axis=1) > _MOSTLY) for drawing, own in drawings]


def strokes_of_part(solid: Any, row: int) -> list[tuple[Any, Flags]]:
    """Each drawing of a solid's sketch, with flags (n,) for the strokes of the part in that row of the list."""
    state, record, sketch = stored_parts(solid), stored_record(solid), solid.linelift.sketch
    if not (state and record):
        raise InputError(f"'{solid.name}' has no parts yet. Press Update")
    shares = ink_by_part(state.thing, record.sketch.lines)
    own = shares[:, state.number_of(row)] > _MOSTLY * shares.sum(axis=1)
    own &= record.line_roles != Role.OTHER
    # Marks are in the sketch's own space, so they hold wherever it has gone, and however it was seen.
    marks = cKDTree(transformed(sketch.matrix_world, record.line_marks[own]).reshape(-1, 9))
    reach, found = 1e-3 * sketch.dimensions.length, []
    for layer, drawing in open_drawings(sketch, solid.linelift.frame):
        ours = np.array([(it[0], it.mean(axis=0), it[-1]) for it, _ in polylines(drawing)])
        distances, _ = marks.query(transformed(compat.layer_matrix(sketch, layer), ours).reshape(-1, 9))
        found.append((drawing, distances <= reach))
    if not any(rows.any() for _, rows in found):
        raise InputError(
            "No stroke belongs to this part alone. Select its strokes in the sketch, and use Read As there"
        )
    return found
