"""Find the paper that a sketch was drawn on, and which side of it the artist was."""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ..core.geometry.vectors import unit
from ..core.model import Floats
from ..core.view.paper import USUAL_VIEWER, Paper

_FLAT_SKETCH = 0.01
_EDGE_ON = 0.2
_SQUARE_ON = 0.99


@dataclass(frozen=True, eq=False)
class Viewpoint:
    paper: Paper
    eye: Floats | None = None  # set where the paper is seen in perspective

    def packed(self) -> list[float]:
        eye = np.zeros(4) if self.eye is None else np.r_[self.eye, 1]
        return np.r_[self.paper.origin, self.paper.axes.ravel(), eye].tolist()

    @classmethod
    def unpacked(cls, stored: Any) -> "Viewpoint":
        values = np.array(stored, float)
        return cls(Paper(values[:3], values[3:12].reshape(3, 3)), values[12:15] if values[15] else None)

    def to_paper(self, points: Floats) -> Floats:
        if self.eye is not None:
            normal = self.paper.axes[2]
            distances = np.maximum((self.eye - points) @ normal, 1e-9)
            points = self.eye + (points - self.eye) * ((self.eye - self.paper.origin) @ normal / distances)[:, None]
        return self.paper.to_paper(points)


def views(context: Any) -> list[Any]:
    """The 3D viewports; none without a window."""
    windows = () if bpy.app.background else context.window_manager.windows
    return [area for window in windows for area in window.screen.areas if area.type == "VIEW_3D"]


def view_of(context: Any) -> Any:
    """That of the context or, for a timer, of the largest viewport."""
    if context.space_data or not views(context):
        return getattr(context.space_data, "region_3d", None)
    return max(views(context), key=lambda area: area.width * area.height).spaces.active.region_3d


def find_viewpoint(context: Any, obj: Any, points: Floats, earlier: Viewpoint | None = None) -> Viewpoint:
    """A flat sketch is read in its own plane. One at uneven depth is read as the view, or else the camera, sees it.

    With an `earlier` viewpoint it is read from that side again, wherever the view is now.
    """
    own = np.array(obj.matrix_world)[:3, :3] if obj else np.eye(3)
    paper = Paper.through(points, own @ USUAL_VIEWER, own[:, 2])
    view = view_of(context)
    camera = context.scene.camera
    if earlier:
        _, up, toward = earlier.paper.axes
        moved = paper.holds(points, _FLAT_SKETCH) and not earlier.paper.holds(points, _FLAT_SKETCH)
        return Viewpoint(Paper.through(points, toward, up)) if moved else earlier
    if paper.holds(points, _FLAT_SKETCH):
        if view is None or abs(unit(np.array(view.view_matrix)[2, :3]) @ paper.axes[2]) < _EDGE_ON:
            return Viewpoint(paper)
        _, up, toward = np.array(view.view_matrix)[:3, :3]
        facing = view.is_perspective and abs(unit(toward) @ paper.axes[2]) > _SQUARE_ON
        return Viewpoint(
            Paper.through(points, toward, up), np.array(view.view_matrix.inverted())[:3, 3] if facing else None
        )
    if view is not None:
        pose, perspective = np.array(view.view_matrix.inverted()), view.is_perspective
    elif camera is not None and camera.type == "CAMERA":
        pose, perspective = np.array(camera.matrix_world), camera.data.type == "PERSP"
    else:
        return Viewpoint(paper)
    return Viewpoint(Paper(points.mean(axis=0), unit(pose[:3, :3].T)), pose[:3, 3] if perspective else None)
