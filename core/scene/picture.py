"""Draw a scene's mesh as an artist would: its silhouettes and its sharp creases, where nothing hides them."""

from dataclasses import dataclass

import numpy as np

from ..camera.camera_pose import CameraPose
from ..geometry.rasters import Triangles, ZBuffer
from ..geometry.segments import point_along
from ..geometry.vectors import cross2, length, unit
from ..ink.samples import Samples, stations
from ..model import Floats, Ints
from ..score.rendering import chance_drawn
from .booleans import Mesh

_LEAST_CREASE = np.cos(np.radians(19))  # a cosine: an edge at which the surface turns by less is not drawn
_BEFORE = 2e-3  # diameters: how far a face must be in front of a line to hide it
_BEFORE_PIXELS = 0.03  # diameters: how far an occluder's z-buffer must be in front of a line to hide it


@dataclass(frozen=True, eq=False)
class Picture:
    samples: Samples  # (1, k)
    needed: Floats  # (k,): how surely each would have been drawn, from 0 to 1
    points: Floats  # (k, 3), in the world
    beside: Ints  # (k, 2): the mesh's triangles on the two sides of each
    fronts: Triangles


def picture_of(
    mesh: Mesh, camera_pose: CameraPose, step: float, occluders: ZBuffer | None = None, seams: bool = False
) -> Picture:
    """The visible lines, sampled about a `step` apart. `seams` adds those between flush parts, which need no ink."""
    seen, (ends, beside) = camera_pose.project(mesh.points), mesh.edges
    corners = seen[mesh.triangles]
    forward = cross2(corners[:, 1, :2] - corners[:, 0, :2], corners[:, 2, :2] - corners[:, 0, :2]) > 1e-12
    facing, fronts = forward[beside].sum(axis=1), Triangles(corners)
    creases = (facing == 2) & (mesh.bends < _LEAST_CREASE) & ~mesh.smooth
    if seams:
        creases |= (facing == 2) & (mesh.owners[beside[:, 0]] != mesh.owners[beside[:, 1]])
    lines = np.flatnonzero(creases | ((facing == 1) & (mesh.bends < 1 - 1e-9)))
    owners, along, counts = stations(seen[ends[lines], :2], step)
    points = point_along(mesh.points[ends[lines[owners]]], along)
    spots = camera_pose.project(points)
    shown = spots[:, 2] > fronts.nearest(spots[:, :2]) - _BEFORE
    if occluders:
        shown &= spots[:, 2] > occluders.reliefs(spots) - _BEFORE_PIXELS
    edges = lines[owners[shown]]
    steps = seen[ends[edges, 1], :2] - seen[ends[edges, 0], :2]
    samples = Samples(spots[shown, :2], unit(steps), length(steps) / counts[shown], np.zeros(len(edges), bool))
    needed = np.where(facing[edges] == 1, 1, chance_drawn(mesh.bends[edges]))
    return Picture(samples[None], needed, points[shown], beside[edges], fronts)
