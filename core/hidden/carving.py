"""Complete a solid by continuing its faces to where their planes meet.

The drawing says that the space before each face is empty, and that just behind it is full. The solid is what
the fewest convex cuts leave. That extrudes a profile, and runs a hole through unless its floor shows.
"""

from collections.abc import Iterator

import numpy as np

from ..geometry.segments import point_along
from ..geometry.vectors import dot, length, unit
from ..model import Flags, Floats, Wireframe
from ..settings import Settings
from .cuts import creases, fewest_cuts
from .front import Front
from .frontal import BACKGROUND
from .symmetry import Reflection, reflections
from .unseen_faces import unseen_planes

_GRID = 22  # lines of sight along each side of the picture
_REACH = 2.5  # diameters from the origin, within which a solid must end
_MOST_PLANES = 70  # above which no carving is tried
_MOUTH_DEPTH = 0.04  # diameters, by which an unknown region is taken to lie behind its rim
_SYMMETRY_PENALTY = 0.02  # cost of a back that is a mirror image


def carve(front: Front, settings: Settings) -> Iterator[tuple[Wireframe, float]]:
    """Wireframes with their penalty: the plainest, symmetric ones, then those with an unseen face turned."""
    for rank, (unseen, anchors, penalty) in enumerate(unseen_planes(front)):
        if wire := _Carving(front, unseen, anchors, None).wire():
            yield wire, penalty
        for reflection in reflections(front) if rank == 0 else ():
            if wire := _Carving(front, unseen, anchors, reflection).wire():
                yield wire, _SYMMETRY_PENALTY


class _Carving:
    def __init__(self, front: Front, unseen: Floats, anchors: Floats, reflection: Reflection | None) -> None:
        self.front, self.reflection, self.slack = front, reflection, front.slack
        bounding = (front.points @ unseen[:, :3].T - unseen[:, 3]).max(axis=0) < 3 * self.slack
        self.through = self.seen_through(unseen[bounding], anchors[bounding])
        self.regions = np.flatnonzero(front.known & ~self.through)
        planes = front.planes[self.regions]
        spots = np.array([front.middles[front.frontal.edges_in(each)].mean(axis=0) for each in self.regions.tolist()])
        if reflection:
            # An unseen face that would cut off the mirror image was a wrong guess.
            image = (reflection.apply(front.points) @ unseen[:, :3].T - unseen[:, 3]).max(axis=0)
            kept = ~bounding | (image < 3 * self.slack)
            unseen, anchors = unseen[kept], anchors[kept]
        normals, spots = np.vstack([planes[:, :3], unseen[:, :3]]), np.vstack([spots.reshape(-1, 3), anchors])
        if reflection:
            normals, spots = (
                np.vstack([normals, normals @ reflection.turn]),
                np.vstack([spots, reflection.apply(spots)]),
            )
        self.planes, self.plane_of = self.merge_planes(normals, spots)

    def seen_through(self, backs: Floats, anchors: Floats) -> Flags:
        """Which regions are openings: a floor that lies in the object's back is none, but the background."""
        planes = self.front.planes
        gaps = np.abs(planes[:, :3] @ anchors.T - planes[:, 3:])
        return ((planes[:, :3] @ backs[:, :3].T < -0.97) & (gaps < 2 * self.slack)).sum(axis=1) > 0

    def merge_planes(self, normals: Floats, spots: Floats) -> tuple[Floats, Floats]:
        """The distinct planes (p, 4), and the number of each given one among them.

        Planes that agree within the drawing's error become one, also where they face opposite ways.
        """
        axes, labels = self.front.view.axes, np.full(len(normals), -1)
        alike = 1 - 1e-8 if self.front.frontal.drawing.exact else np.cos(np.radians(5))
        planes = np.zeros((len(normals), 4))
        for seed in np.argsort(-np.abs(normals @ axes.T).max(axis=1, initial=0).round(6), kind="stable"):
            cosines, heights = normals @ normals[seed], (spots - spots[seed]) @ normals[seed]
            members = (labels < 0) & (np.abs(cosines) > alike) & (np.abs(heights) < 1.2 * self.slack)
            if labels[seed] < 0:
                offset = spots[members].mean(axis=0) @ normals[seed]
                planes[members] = np.sign(cosines[members, None]) * np.r_[normals[seed], offset]
                labels[members] = 2 * seed + (cosines[members] < 0)
        _, first, plane_of = np.unique(labels, return_index=True, return_inverse=True)
        return planes[first], plane_of

    def wire(self) -> Wireframe | None:
        if not len(self.regions) or len(self.planes) > _MOST_PLANES:
            return None
        full, empty = self.samples()
        if not len(full):
            return None
        if self.reflection:
            full, empty = (np.vstack([each, self.reflection.apply(each)]) for each in (full, empty))
        full, empty = (each @ self.planes[:, :3].T - self.planes[:, 3] for each in (full, empty))
        cuts = fewest_cuts(full, empty, self.slack)
        return creases(self.planes, cuts, _REACH, self.slack) if cuts else None

    def samples(self) -> tuple[Floats, Floats]:
        """Points on the visible faces; and along each line of sight, one in every cell that it passes on its way."""
        front, camera = self.front, self.front.view.camera
        seen = camera.project(front.points)[:, :2]
        across = unit(front.frontal.drawing.steps[:, ::-1] * [-1, 1]) * max(1.2 * self.slack, 6e-4)
        stations = np.array([0.06, 0.3, 0.5, 0.7, 0.94])
        lines = point_along(front.frontal.drawing.points[front.edges][:, None], stations)
        hugging = np.vstack([(lines + side * across[:, None]).reshape(-1, 2) for side in (1, -1)])
        grid = np.linspace(seen.min(axis=0) - 0.03, seen.max(axis=0) + 0.03, _GRID)
        paper = np.vstack([hugging, np.stack(np.meshgrid(*grid.T), axis=-1).reshape(-1, 2)])

        regions = front.regions_at(paper)
        planes = np.zeros_like(front.planes)
        planes[self.regions] = self.planes[self.plane_of[: len(self.regions)]]
        faced, clear = planes[regions].any(axis=1), (regions == BACKGROUND) | self.through[regions]
        floors = np.where(faced, front.on_planes(paper, planes[regions]), np.where(clear, -_REACH, np.inf))
        # Beside an edge, an unknown region lies at least a little deeper.
        rims = np.tile(point_along(front.points[front.edges][:, None], stations)[..., 2].ravel(), 2)
        floors[: len(rims)] = np.where(np.isinf(floors[: len(rims)]), rims - _MOUTH_DEPTH, floors[: len(rims)])
        # Near its border, a face that is seen almost edge-on gives depths far from the true ones.
        faced &= length(np.column_stack([paper, floors])) < _REACH
        faced &= np.abs(dot(planes[regions, :3], unit(camera.rays(paper)))) > 8 * self.slack
        full = front.along_sight(paper[faced], floors[faced])

        paper, floors = paper[np.isfinite(floors)], floors[np.isfinite(floors)]
        nearest = min(front.points[:, 2].max() + 0.3, 0.9 / max(camera.convergence, 1e-9))
        stops = np.vstack([front.on_planes(paper, self.planes[:, None]), floors, np.full(len(paper), nearest)])
        stops = np.sort(np.clip(stops, floors.clip(-_REACH, nearest), nearest), axis=0)
        return full, front.along_sight(paper, (stops[1:] + stops[:-1]) / 2)[np.diff(stops, axis=0) > self.slack]
