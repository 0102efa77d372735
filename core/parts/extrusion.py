"""Build the solid of a face that is extruded square to itself."""

import numpy as np

from ..camera.reversal import with_camera
from ..geometry.ellipses import FEWEST_TO_FIT, Ellipse, fit_ellipse
from ..geometry.polygons import signed_area
from ..geometry.vectors import length, unit
from ..ink.ellipses import ROUND
from ..ink.trails import Trails
from ..model import Camera, Floats, Reading
from ..scene.faces import reading_of
from ..scene.part import prism
from ..settings import OBLIQUE, RECEDING_SCALES
from ..tolerances import EXACT_NOISE
from .profiles import read_loop
from .tilt import LEAST_STRETCH, likeliest_stretch, oblique_lean

_TRUE_FRONT = {True: 1.01, False: 1.07}  # the most stretch of a face in true shape, by whether the ink is exact
_USUAL_STRETCH = 1.7  # of a top that is seen from 36 degrees above
_ELLIPSE_WITHIN = 0.8  # errors of the ink: the mean distance of a loop from its ellipse
_MOST_LOPSIDED = 0.25  # the cosine between an upright ellipse's axes, at most
_EXACTLY_UPRIGHT = 0.01  # the same limit for exact arcs
_TOWARD = np.array([0.0, 0.0, 1.0])  # the viewer


def extruded(loops: list[Floats], shift: Floats, ink: Trails, projection: str, segments: int) -> Reading | None:
    """The solid whose near face has these `loops` on paper, with its far face a `shift` away.

    A face that is drawn in its true shape is the front of an oblique view, and one that leans is its top or side.
    Each loop is (n, 2), and the shift (2,).
    """
    up, receding = -unit(shift), RECEDING_SCALES.get(projection, RECEDING_SCALES["cabinet"])
    frame = np.array([(up[1], -up[0]), up])
    lean = _lean([loop @ frame.T for loop in loops], ink.noise) if projection != "orthographic" else 0.0
    righted = frame.T @ [(1, 0), (-lean, 1)]
    loops = [loop @ righted for loop in loops]
    circles = [_upright_ellipse(loop, _ELLIPSE_WITHIN * ink.noise, _MOST_LOPSIDED) for loop in loops]
    exact = (line @ righted for line in ink.lines if ink.exact and len(line) >= FEWEST_TO_FIT)
    arcs = [_upright_ellipse(line, EXACT_NOISE, _EXACTLY_UPRIGHT) for line in exact]
    loops = [each.at(ROUND * np.sign(signed_area(loop))) if each else loop for loop, each in zip(loops, circles)]
    usual = np.hypot(lean, 1) / receding if lean else _USUAL_STRETCH
    stretch = _stretch(arcs) or _stretch(circles) or likeliest_stretch(loops, ink.noise, usual)
    outlines = [
        read_loop(loop * (1, stretch), ink.noise * stretch**0.5, segments, bool(circle))
        for loop, circle in zip(loops, circles)
    ]
    if min(len(corners) for corners, _ in outlines) < 3:
        return None
    middle = np.vstack([corners for corners, _ in outlines]).mean(axis=0)
    true_front = projection == "auto" and stretch < _TRUE_FRONT[ink.exact]
    # The near face's two directions before the viewer, and the way from it to the far one.
    right, up = np.pad(frame, ((0, 0), (0, 1)))
    if lean:
        camera, rising, way = Camera((lean, 1) @ frame / stretch), -_TOWARD, np.r_[shift, 0]
    elif true_front or projection in OBLIQUE:
        camera, rising, way = Camera(unit(shift) * receding), up, -_TOWARD * length(shift) / receding
    else:
        slope = np.sqrt(stretch**2 - 1)
        camera, rising, way = Camera(), (up - slope * _TOWARD) / stretch, np.r_[shift, -length(shift) / slope]
    turn = np.column_stack([right, rising, np.cross(right, rising)])
    # The middle of the near face is seen where it was drawn, and the solid's middle lies in the paper.
    spot = np.linalg.solve(righted.T, middle / (1, stretch))
    x, y, z = (np.r_[spot, 0] - way[2] / 2 * np.r_[camera.shear, 1]) @ turn
    ends = z + np.array([0, way @ turn[:, 2]])
    parts = tuple(prism(corners - middle + (x, y), walls, 2, ends) for corners, walls in outlines)
    reading = reading_of(parts, segments, turn) if all(part.is_solid for part in parts) else None
    return reading and with_camera(reading, camera)


def _lean(loops: list[Floats], noise: float) -> float:
    """How far a face goes across for each step up; 0 if its circles are upright, as in an orthographic view."""
    if not (ellipses := list(filter(None, (_ellipse_through(loop, _ELLIPSE_WITHIN * noise) for loop in loops)))):
        return oblique_lean(loops[0], noise)
    (wide, both), (_, high) = sum((each.axes.T @ each.axes for each in ellipses), np.zeros((2, 2)))
    return float(both / high) if abs(both) > _MOST_LOPSIDED * np.sqrt(wide * high) else 0.0


def _ellipse_through(points: Floats, within: float) -> Ellipse | None:
    ellipse = fit_ellipse(points)
    return ellipse if ellipse and ellipse.distances(points).mean() <= within else None


def _upright_ellipse(points: Floats, within: float, most_lopsided: float) -> Ellipse | None:
    """The ellipse that the points lie on, if it could be a circle tilted about x. A lopsided one is put right."""
    if not (ellipse := _ellipse_through(points, within)):
        return None
    wide, high = length(ellipse.axes.T)
    lopsided = abs(ellipse.axes[:, 0] @ ellipse.axes[:, 1]) / (wide * high)
    upright = max(lopsided, high / wide - 1) < most_lopsided and wide < 1
    return Ellipse(ellipse.centre, np.diag([wide, high]), 0.0) if upright else None


def _stretch(ellipses: list[Ellipse | None]) -> float:
    """The stretch in y that makes circles of the ellipses, judging mostly by large ones; 0 if there are none."""
    wide, high = np.reshape([np.diag(each.axes) for each in ellipses if each], (-1, 2)).T
    return max(float(wide @ wide / (wide @ high)), LEAST_STRETCH) if len(wide) else 0.0
