"""Suggest four legs at once. A line and its mirror images in both upright planes fix its depth and its lean."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..geometry.segments import point_along
from ..geometry.vectors import cross, dot, length, unit
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.form import LEVEL_AXES, UP, Form, rings_about
from ..scene.part import Part
from ..scene.prior import middles
from ..scene.scene import Scene
from .caps import non_maximum_suppression
from .rods import LEANINGS
from .tubes import band_width

_LINES = 8  # the longest lines, that are tried as an edge of a leg
_STEEP = 0.6  # the least sine of such a line on paper
_DEPTHS = np.arange(-0.5, 0.5, 0.01)  # diameters: the depths of a foot, about the scene's middle
_STATIONS = np.linspace(0.05, 0.95, 10)  # shares of an edge's length, at which its images are looked up in the ink
_KEPT = 5  # edges that become legs
_WIDTHS = (1.2, 1.8)  # of a leg, as multiples of the usual distance between two of its lines
_IMAGES = np.array([(-1, 1, 1), (1, 1, -1), (-1, 1, -1)])  # the signs that take a leg to the other three
_LONGEST = 3.0  # times its line, that a leg may run on to what it holds up


def legs_under(scene: Scene, ink: Evidence) -> Iterator[Scene]:
    """Scenes with a leg and its three images that reach up to the other parts, for ink that is theirs alone."""
    middle, width = middles(scene.parts)[0], band_width(ink.samples)
    edges = _edges(scene, ink, middle)
    if not (len(edges) and width):
        return
    images = scene.camera_pose.project(middle + (edges - middle)[:, None] * _IMAGES[:, None])[..., :2]
    ways = unit(np.diff(images, axis=2))
    inked = ink.chamfer.inked(point_along(images[:, :, None], _STATIONS), ways, 2 * ink.tolerance)[0]
    # An image that falls on the line itself proves nothing.
    clear = np.abs(edges[:, 0] - middle)[:, LEVEL_AXES].min(axis=1) > width
    order = np.argsort(-(inked.sum(axis=(1, 2)) * clear).round(9), kind="stable")
    mirrors, ceiling = tuple((axis, float(middle[axis])) for axis in LEVEL_AXES), scene.mesh.points[:, UP].min()
    for foot, head in edges[order[non_maximum_suppression(edges[order], 2 * width, _KEPT)]]:
        reach = (ceiling - foot[UP]) / (head - foot)[UP]
        if not 0 < reach < _LONGEST:
            continue
        for share, x, z in product(_WIDTHS, (-0.5, 0.5), (-0.5, 0.5)):
            centres = np.array([foot, foot + reach * (head - foot)]) + share * width * np.array([x, 0, z])
            rings = rings_about(centres, share * width * np.array([1, 0, 1]))
            yield scene.with_parts((*scene.parts, Part(Form(), rings, mirrors=mirrors)))


def _edges(scene: Scene, ink: Evidence, middle: Floats) -> Floats:
    """(e, 2, 3): the feet and heads in the world of the long steep lines, at each depth and in each plane of lean."""
    camera_pose, steps = scene.camera_pose, ink.straight[:, 1] - ink.straight[:, 0]
    rows = np.flatnonzero(np.abs(unit(steps)[:, 1]) > _STEEP)
    lines = ink.straight[rows[np.argsort(-length(steps[rows]).round(9), kind="stable")[:_LINES]]]
    points = camera_pose.lift(np.take_along_axis(lines, lines[..., 1].argsort(axis=1)[..., None], axis=1))
    sights = camera_pose.sight - camera_pose.camera.convergence * points
    feet = points[:, None, 0] + (middle @ camera_pose.turn[2] + _DEPTHS)[:, None] * sights[:, None, 0]
    outward = cross(feet - middle, np.eye(3)[UP])[:, :, None]
    normals = np.concatenate([outward, np.broadcast_to(LEANINGS, (*feet.shape[:2], *LEANINGS.shape))], axis=2)
    starts, rays = points[:, None, None, 1], sights[:, None, None, 1]
    jacobian = dot(normals, rays)
    slides = dot(normals, feet[:, :, None] - starts) / np.where(np.abs(jacobian) < 1e-6, 1e-6, jacobian)
    heads = starts + slides[..., None] * rays
    edges = np.stack(np.broadcast_arrays(feet[:, :, None], heads), axis=3).reshape(-1, 2, 3)
    return edges[unit(edges[:, 1] - edges[:, 0])[:, UP] > _STEEP]
