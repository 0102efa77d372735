"""Fit a scene and its camera to the ink by ICP, while its ties hold. `k` counts the samples of its picture."""

from dataclasses import replace

import numpy as np
from scipy.linalg import null_space

from ..camera.camera_pose import CONVERGENCE, paper_jacobian
from ..geometry.vectors import cross, dot
from ..model import Floats
from ..score.registration import Model, distorted, icp
from ..tolerances import NUDGE
from .part import numbers_of, split_numbers, with_numbers
from .scene import SEGMENTS, Scene

_SIGMA = 0.06  # diameters: the standard deviation of a free number's change in one fit
_HELD = 1e-7  # a relative singular value, below which a change leaves a part alone
_SHORT_STEP = 0.35  # the share of a step that is taken if the whole one leaves the scene invalid
_NEAREST_EYE = 0.8  # the greatest convergence that a fit may reach
_GRAZING = 0.05  # the least squared sine between two faces that a sample is kept on


def fit_scene(scene: Scene, *widenings: float, only: int | None = None) -> Scene:
    """The scene after an ICP step at each of these multiples of the tolerance, or unchanged if that costs less.

    Meanwhile its picture is taken to follow the values linearly, so that only the last step needs a Boolean.
    `only` is the number of the one part that may change, if the others may not.
    """
    if not scene.valid:
        return scene
    picture, ink, camera_pose, free = scene.picture, scene.evidence.samples, scene.camera_pose, scene.ties.basis()
    if only is not None:
        others = np.repeat(np.arange(len(scene.parts)) != only, [len(part.numbers) for part in scene.parts])
        free = free @ null_space(free[others], _HELD) if others.any() else free
    points, motions = camera_pose.turn @ picture.points.T, camera_pose.turn @ _sample_jacobian(scene, free).T
    jacobian = paper_jacobian(camera_pose.values[None], points[None], points[None], motions[None])
    weights = np.r_[picture.samples.lengths[0], ink.lengths * scene.evidence.worth][None]
    usual = np.r_[camera_pose.usual - camera_pose.values, np.zeros(free.shape[1])][None]
    sigmas = np.r_[camera_pose.sigmas, np.full(free.shape[1], _SIGMA)][None]
    model = Model(
        lambda change: (distorted(picture.samples, jacobian, change), jacobian, weights), usual, lambda _: sigmas
    )
    change = icp(model, np.zeros_like(usual), ink, scene.evidence.tolerance * np.array(widenings))

    # A whole step may push a small step of a profile through its neighbour.
    moved = _apply_step(scene, change[0], free)
    moved = moved if moved.valid else _apply_step(scene, _SHORT_STEP * change[0], free)
    return min(scene, moved, key=lambda each: each.cost)


def _apply_step(scene: Scene, change: Floats, free: Floats) -> Scene:
    """The scene after a change (6 + f,) of its camera pose's values, and along the columns of `free` (n, f)."""
    camera_pose, (of_view, of_parts) = scene.camera_pose, np.split(change, [len(scene.camera_pose.values)])
    values = camera_pose.values + of_view
    values[CONVERGENCE] = values[CONVERGENCE].clip(
        camera_pose.values[CONVERGENCE] / 2, max(_NEAREST_EYE, camera_pose.values[CONVERGENCE])
    )
    parts = with_numbers(scene.parts, numbers_of(scene.parts) + free @ of_parts)
    return replace(scene, parts=parts, camera_pose=replace(camera_pose, values=values))


def _sample_jacobian(scene: Scene, free: Floats) -> Floats:
    """(k, 3, f): how each column of `free` (n, f) moves the samples. Where two parts meet, a sample stays on both."""
    mesh, points, beside = scene.mesh, scene.picture.points, scene.picture.beside
    motions = np.zeros((2, len(points), 3, free.shape[1]))
    for number, (part, own) in enumerate(zip(scene.parts, split_numbers(scene.parts, free.T))):
        rows, sides = np.nonzero(mesh.owners[beside] == number)
        columns = np.flatnonzero(np.abs(own).max(axis=1) > 1e-9)
        vertices = part.vertices(SEGMENTS, part.numbers)
        jacobian = (part.vertices(SEGMENTS, part.numbers + NUDGE * own[columns]) - vertices) / NUDGE
        triangles = beside[rows, sides]
        corners = mesh.copies[triangles, None], part.form.grid(SEGMENTS).triangles[mesh.sources[triangles]]
        shares = _barycentric(points[rows], vertices[corners])
        moves = (shares[:, None] @ np.moveaxis(jacobian, 0, -1)[corners].reshape(len(rows), 3, 3 * len(columns)))[:, 0]
        motions[sides[:, None], rows[:, None], :, columns] = moves.reshape(len(rows), 3, len(columns)).swapaxes(1, 2)
    ours, theirs = mesh.normals[beside.T]
    slide = theirs - dot(ours, theirs)[:, None] * ours
    slide /= dot(slide, theirs).clip(_GRAZING)[:, None]
    return motions[0] + slide[..., None] * (theirs[:, None] @ (motions[1] - motions[0]))


def _barycentric(points: Floats, corners: Floats) -> Floats:
    """(k, 3): the weights of the corners (k, 3, 3) that give points (k, 3) in their planes."""
    spokes = corners - points[:, None]
    areas = cross(spokes[:, [1, 2, 0]], spokes[:, [2, 0, 1]])
    whole = areas.sum(axis=1, keepdims=True)
    return (dot(areas, whole) + 1e-18) / (dot(whole, whole) + 3e-18)
