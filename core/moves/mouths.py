"""Suggest a cut from its mouth alone: the outline of some ink, laid on the face that shows beneath it."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ..geometry.polygons import signed_area
from ..geometry.polylines import simplify
from ..model import Floats
from ..scene.form import CIRCLE, RECTANGLE, Form, Section, prism_rings
from ..scene.part import Part
from ..scene.scene import Scene

_DEPTHS = (0.8, 0.5, 0.25, 0.1, 1.0)  # shares of the solid's depth behind the face. Where none shows, the first stays
_SECTIONS = (CIRCLE, RECTANGLE, *(Section.regular(sides, turn) for sides in (6, 8) for turn in (0, 0.5)))
_LEAST_SHARE = 0.15  # of the ink, that a face must lie under to be tried


def cuts_within(scene: Scene, spots: Floats) -> Iterator[Scene]:
    """Scenes with a cut of each section and depth whose mouth is the convex hull of the spots (k, 2)."""
    try:
        hull = spots[ConvexHull(spots).vertices]
    except (QhullError, ValueError):
        return
    hull = hull[simplify(np.vstack([hull, hull[:1]]), 1.5 * scene.evidence.tolerance)[:-1]]
    if len(hull) < 3:
        return
    for axis, plane, depth in _faces_under(scene, spots):
        across, mouth = Form(axis=axis).across, scene.camera_pose.onto_plane(hull, axis, plane)
        mouth = mouth if signed_area(mouth[:, across]) > 0 else mouth[::-1]
        bounds = np.array([mouth.min(axis=0), mouth.max(axis=0)])
        sizes = np.ptp(bounds, axis=0)
        for section in (*_SECTIONS, Section.free((mouth - bounds.mean(axis=0))[:, across] / sizes[across])):
            if section.equilateral:
                sizes = np.ptp(bounds, axis=0)
                sizes[across] = (sizes[across] / np.ptp(section.outline(4), axis=0)).mean()
            own = bounds.mean(axis=0) + np.outer([-0.5, 0.5], sizes if section.equilateral else np.ptp(bounds, axis=0))
            for share in _DEPTHS:
                own[:, axis] = np.sort([plane, plane + share * depth])
                yield scene.with_parts((*scene.parts, Part(Form(section, axis), prism_rings(own, axis), cut=True)))


def _faces_under(scene: Scene, spots: Floats) -> Iterator[tuple[int, float, float]]:
    """For each face under the spots (k, 2): its axis, its place on that, and the step to the back of its part."""
    mesh, fronts = scene.mesh, scene.picture.fronts
    reliefs = fronts.reliefs(spots)
    under = fronts.rows[reliefs.argmax(axis=0)][np.isfinite(reliefs.max(axis=0))]
    axes = np.abs(mesh.normals[under]).argmax(axis=1)
    places = mesh.points[mesh.triangles[under], axes[:, None]].mean(axis=1).round(6)
    _, first, counts = np.unique(np.column_stack([axes, places]), return_index=True, return_counts=True, axis=0)
    for row in first[counts > _LEAST_SHARE * len(spots)]:
        axis, triangle = int(axes[row]), under[row]
        bounds = scene.parts[mesh.owners[triangle]].copy_bounds[mesh.copies[triangle]]
        exact = float(mesh.points[mesh.triangles[triangle], axis].mean())
        yield axis, exact, float(bounds[int(mesh.normals[triangle, axis] < 0), axis] - exact)
