"""Find the paper that a sketch was drawn on, and which side of it the artist was."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.geometry.vectors import unit
from ..core.model import Floats
from ..core.view.paper import USUAL_VIEWER, Paper

_FLAT_SKETCH = 0.01
_EDGE_ON = 0.2


@dataclass(frozen=True, eq=False)
class Viewpoint:
    paper: Paper
    eye: Floats | None = None  # set where points off the paper are seen in perspective

    def to_paper(self, points: Floats) -> Floats:
        if self.eye is not None:
            normal = self.paper.axes[2]
            distances = np.maximum((self.eye - points) @ normal, 1e-9)
            points = self.eye + (points - self.eye) * ((self.eye - self.paper.origin) @ normal / distances)[:, None]
        return self.paper.to_paper(points)


def find_viewpoint(context: Any, obj: Any, points: Floats) -> Viewpoint:
    """A flat sketch is read in its own plane. One at uneven depth is read as the view, or else the camera, sees it."""
    own = np.array(obj.matrix_world)[:3, :3] if obj else np.eye(3)
    paper = Paper.through(points, own @ USUAL_VIEWER, own[:, 2])
    view = getattr(context.space_data, "region_3d", None)
    camera = context.scene.camera
    if paper.holds(points, _FLAT_SKETCH):
        if view is None:
            return Viewpoint(paper)
        _, up, toward = np.array(view.view_matrix)[:3, :3]
        return Viewpoint(Paper.through(points, toward, up) if abs(unit(toward) @ paper.axes[2]) > _EDGE_ON else paper)
    if view is not None:
        pose, perspective = np.array(view.view_matrix.inverted()), view.is_perspective
    elif camera is not None and camera.type == "CAMERA":
        pose, perspective = np.array(camera.matrix_world), camera.data.type == "PERSP"
    else:
        return Viewpoint(paper)
    return Viewpoint(Paper(points.mean(axis=0), unit(pose[:3, :3].T)), pose[:3, 3] if perspective else None)
