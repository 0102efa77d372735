"""Build the solid of a face that is extruded square to itself."""

import numpy as np

from ..geometry.ellipses import Ellipse, fit_ellipse
from ..geometry.polygons import signed_area
from ..geometry.vectors import length, unit
from ..model import Camera, Face, Floats, Loop, Reading, Surface, sides
from ..settings import RECEDING_SCALES, Settings
from .profiles import read_profile
from .rims import ROUND
from .rounding import with_skins
from .trails import Trails

_TRUE_FRONT = {True: 1.01, False: 1.07}  # the most stretch, in exact lines and by hand
_ELLIPSE_WITHIN = 0.8  # errors of the ink
_MOST_LOPSIDED = 0.25


def extruded(loops: list[Floats], shift: Floats, ink: Trails, settings: Settings) -> Reading | None:
    """`loops` bound the near face on paper, and `shift` leads from it to the far one.

    A face that is drawn in its true shape is the front of an oblique view.
    """
    up = -unit(shift)
    frame = np.array([(up[1], -up[0]), up])
    stretch, profile = read_profile([_trued(loop @ frame.T, ink.noise) for loop in loops], ink.noise, settings.segments)
    x, y = np.vstack([part.points for parts in profile for part in parts]).T
    true_front = settings.projection == "auto" and stretch < _TRUE_FRONT[ink.exact]
    if true_front or settings.projection in ("oblique", *RECEDING_SCALES):
        camera = Camera(-up * RECEDING_SCALES.get(settings.projection, RECEDING_SCALES["cabinet"]))
        near = np.column_stack([np.column_stack([x, y - y.mean() * (1 - 1 / stretch)]) @ frame, 0 * x])
        far = near - (0, 0, length(shift) / length(camera.shear))
    else:
        camera, slope = Camera(), np.sqrt(stretch**2 - 1)
        near = np.column_stack([np.column_stack([x, y / stretch]) @ frame, -slope * y / stretch])
        far = near + np.r_[shift, -length(shift) / slope]
    points = np.vstack([near, far])
    points -= points[:, 2].mean() * np.r_[camera.shear, 1]

    count, first = len(near), 0
    rims: list[Loop] = []
    walls: list[Face] = []
    skins: list[tuple[Surface, list[Loop]]] = []
    for parts in profile:
        rims.append(tuple(range(first, first + sum(len(part.points) for part in parts))))
        quads: list[Loop] = [(b, a, a + count, b + count) for a, b in sides(rims[-1])]
        first += len(quads)
        for part in parts:
            own, quads = quads[: len(part.points)], quads[len(part.points) :]
            skins += [("cylinder", own)] if part.round else []
            walls += [] if part.round else [Face((own[0],))]
    if min(map(len, rims)) < 3:
        return None
    caps = [Face(tuple(rims)), Face(tuple(tuple(vertex + count for vertex in rim[::-1]) for rim in rims))]
    paper = camera.project(points)[:, :2]
    return with_skins(points, paper, np.full(len(points), -1), caps + walls, skins) if skins else None


def _trued(loop: Floats, noise: float) -> Floats:
    """An ellipse that a hand has made lopsided is put right, so that it is read as one circle."""
    ellipse = fit_ellipse(loop)
    if not ellipse or ellipse.distances(loop).mean() > _ELLIPSE_WITHIN * noise:
        return loop
    extents = length(ellipse.axes.T)
    if abs(ellipse.axes[:, 0] @ ellipse.axes[:, 1]) > _MOST_LOPSIDED * extents.prod():
        return loop
    return Ellipse(ellipse.centre, np.diag(extents), 0.0).at(ROUND * np.sign(signed_area(loop)))
