"""When its solids stand up, a sketch steps aside, and the view turns so that they look as they were drawn."""

from contextlib import ExitStack
from typing import Any

import numpy as np
from mathutils import Matrix, Vector

from ..blender.changes import is_local, keep_values
from ..blender.viewports import view_of
from ..state import memory


def from_sketch(solid: Any) -> Any:
    """The matrix that takes what lies over a solid's sketch to where the solid is now."""
    kept, over_sketch = solid.linelift, memory.pose_over_sketch(solid)
    if over_sketch is None:
        return Matrix()
    growth = kept.settings.size / kept.drawn_size if kept.settings.size and kept.drawn_size else 1
    return solid.matrix_world @ Matrix.Scale(growth, 4) @ Matrix(over_sketch.tolist()).inverted_safe()


def step_aside(context: Any, rollback: ExitStack, solid: Any) -> None:
    """Hide the sketches of a solid that stands upright and was made to have them hidden; else bring them back."""
    settings = solid.linelift.settings
    if settings.placement == "view":
        bring_back(rollback, solid)
    if not (settings.hide_sketch and settings.placement == "upright"):
        return
    shown = [each for each in memory.sketch_objects(solid) if is_local(each) and each.visible_get()]
    for sketch in shown:
        _set_aside(rollback, sketch, True)
    view = view_of(context)
    if shown and view and view.view_perspective != "CAMERA":
        move = from_sketch(solid)
        toward = np.reshape(solid.linelift.viewpoint[3:12], (3, 3))[2] @ np.array(move.to_3x3()).T
        view.view_rotation = Vector(toward).to_track_quat("Z", "Y")
        view.view_location, view.is_orthographic_side_view = move @ view.view_location, False


def bring_back(rollback: ExitStack, solid: Any) -> None:
    """Show the sketches that stepped aside for a solid."""
    for sketch in (each for each in memory.sketch_objects(solid) if each.linelift.stepped_aside):
        _set_aside(rollback, sketch, False)


def _set_aside(rollback: ExitStack, sketch: Any, aside: bool) -> None:
    rollback.callback(sketch.hide_set, sketch.hide_get())
    keep_values(rollback, sketch.linelift, "stepped_aside")
    sketch.hide_set(aside)
    sketch.linelift.stepped_aside = aside
