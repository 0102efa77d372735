"""The camera, the floor and the meshes that a sketch was drawn among, as the solver's stage."""

from ..camera.outlook import Outlook
from ..errors import InputError
from ..model import Camera, Floats
from ..sets.stage import Body, Stage
from .viewpoint import Viewpoint

Meshes = dict[str, list[Floats]]  # each object's pieces, as triangles (t, 3, 3) in the paper's coordinates


def camera_of(viewpoint: Viewpoint) -> Camera:
    """The viewpoint's camera, in the paper's coordinates. Raises `InputError` if the paper is behind the eye."""
    if viewpoint.eye is None:
        return Camera()
    eye = viewpoint.paper.axes @ (viewpoint.eye - viewpoint.paper.origin)
    if eye[2] <= 0:
        raise InputError("The strokes are behind the view. Look at them from where they were drawn")
    return Camera(eye[:2] / eye[2], 1 / eye[2])


def stage_of(viewpoint: Viewpoint, pieces: list[Floats], headings: Floats) -> Stage:
    """The stage for meshes' pieces (t, 3, 3), with its floor at z = 0. `headings` (h, 3) are level directions."""
    paper, camera = viewpoint.paper, camera_of(viewpoint)
    bodies = tuple(Body(each.astype(float), camera) for each in pieces)
    return Stage(Outlook(camera, paper.axes[:, 2].copy()), -float(paper.origin[2]), bodies, headings @ paper.axes.T)
