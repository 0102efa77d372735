"""The visible surface in space: the plane of each region, and what it hides."""

from itertools import chain, pairwise

import numpy as np

from ..geometry.graphs import components, groups
from ..geometry.loops import Loops
from ..geometry.piercing import loops_containing
from ..geometry.segments import foot
from ..geometry.vectors import cross, dot, fit_plane, length, unit
from ..model import Face, Flags, Floats, View, Wireframe
from .frontal import BACKGROUND, Frontal
from .labels import CONCAVE, CONVEX

_SURFACE_ERRORS = 2.5  # how many of a junction's errors a point may be off its face


class Front:
    """The visible surface in space.

    `planes` has a row for each region and a last one for the background: normal and offset, or zeros if unknown.
    """

    def __init__(self, frontal: Frontal, view: View, points: Floats) -> None:
        self.frontal, self.view, self.points, self.edges = frontal, view, points, frontal.drawing.edges
        self.slack = max(_SURFACE_ERRORS * frontal.drawing.noise, 5e-5)
        self.middles = points[self.edges].mean(axis=1)
        self.headings = unit(points[self.edges[:, 1]] - points[self.edges[:, 0]])
        self.sights = unit(view.camera.rays(view.camera.project(self.middles)[:, :2]))
        self.planes = np.zeros((len(frontal.regions) + 1, 4))
        for region, patch in enumerate(frontal.patches()):
            spots = points[list(patch)]
            if len(patch) > 2 and foot(spots, points[self.edges[frontal.edges_in(region)[0]]])[1].max() > self.slack:
                self.set_plane(region, fit_plane(spots)[1])
        for region in np.flatnonzero(~self.known[:-1]).tolist():
            self.guess_plane(region)

    @property
    def known(self) -> Flags:
        return length(self.planes) > 0

    def set_plane(self, region: int, normal: Floats) -> None:
        edges = self.frontal.edges_in(region)
        normal = normal * np.sign(normal @ self.sights[edges[0]])
        self.planes[region] = *normal, normal @ self.middles[edges].mean(axis=0)

    def inward(self, edge: int, side: int) -> Floats:
        """The direction from an edge into the face on its left (0) or right (1)."""
        return cross(self.planes[self.frontal.beside[edge, side], :3], self.headings[edge]) * (1 - 2 * side)

    def guess_plane(self, region: int) -> None:
        """Set the plane of a face that shows a single edge: along an axis, or square to its neighbour."""
        for edge in self.frontal.edges_in(region)[:1].tolist():
            side = int(self.frontal.beside[edge, 1] == region)
            neighbour = self.planes[self.frontal.beside[edge, 1 - side], :3]
            normals = cross(self.headings[edge], np.vstack([self.view.axes, neighbour]))
            normals = unit(normals[length(normals) > 0.3])
            normals *= np.sign(normals @ self.sights[edge])[:, None]
            bends = normals @ self.inward(edge, 1 - side)
            fits = {CONVEX: -bends, CONCAVE: bends}.get(self.frontal.labels[edge], normals @ self.sights[edge])
            if len(fits) and fits.max() > 0.1:
                self.set_plane(region, normals[fits.round(3).argmax()])

    def regions_at(self, paper: Floats) -> Floats:
        """The region (k,) at each point (k, 2). Regions are sorted by size, so the first round it is its own."""
        outlines = Loops([loops[0] for loops in self.frontal.regions])
        within = loops_containing(self.frontal.picture.points, outlines, paper)
        return np.where(within.any(axis=1), within.argmax(axis=1), BACKGROUND)

    def on_planes(self, paper: Floats, planes: Floats) -> Floats:
        """The depth at which each point's line of sight meets its plane."""
        slopes = dot(self.view.camera.rays(paper), planes[..., :3])
        return (planes[..., 3] - dot(paper, planes[..., :2])) / np.where(np.abs(slopes) < 1e-9, 1e-9, slopes)

    def along_sight(self, paper: Floats, depths: Floats) -> Floats:
        return np.pad(paper, ((0, 0), (0, 1))) + depths[..., None] * self.view.camera.rays(paper)

    def exposed(self, points: Floats) -> Flags:
        """Which points would plainly have been seen."""
        paper, picture = self.view.camera.project(points)[:, :2], self.frontal.picture
        along, aside = foot(paper[:, None], picture.points[picture.edges])
        beyond = np.maximum(np.abs(along - 0.5) - 0.5, 0) * length(picture.steps)
        regions = self.regions_at(paper)
        heights = dot(points, self.planes[regions, :3]) - self.planes[regions, 3]
        return (np.hypot(aside, beyond).min(axis=1) > self.slack) & ((regions == BACKGROUND) | (heights > self.slack))

    def shell(self) -> tuple[Wireframe, list[Face]]:
        """The wireframe and faces of just what the drawing shows."""
        picture, spots, faces = self.frontal.picture, [], []
        names: list[int] = []  # the junction of each spot
        for region in np.flatnonzero(self.known).tolist():
            loops = self.frontal.regions[region]
            stops = len(names) + np.cumsum([0, *map(len, loops)])
            faces.append([range(first, last) for first, last in pairwise(stops)])
            names += chain(*loops)
            paper = picture.points[names[stops[0] :]]
            spots.append(self.along_sight(paper, self.on_planes(paper, self.planes[region])))
        points, junctions = np.vstack(spots), np.array(names)
        same = (junctions[:, None] == junctions) & (length(points[:, None] - points) < 4 * self.slack)
        welded = components(len(points), np.argwhere(same))
        found = [Face(tuple(tuple(welded[loop].tolist()) for loop in face)) for face in faces]
        edges = np.unique(np.sort([side for face in found for side in face.sides()]), axis=0)
        centres = np.array([points[each].mean(axis=0) for each in groups(welded)])
        return Wireframe(centres, edges, np.full(len(centres), -1)), found
