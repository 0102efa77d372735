"""Lay outlines into the flat faces of a closed solid, flush or recessed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..geometry.loops import Loops
from ..geometry.polygons import contains
from ..geometry.segments import crossings, foot
from ..geometry.vectors import axes_about, unit
from ..model import Face, Floats, Loop, Reading, sides, with_detour
from .round_faces import refaced

_ON_A_SIDE = 1e-6  # a corner this near a side of the face lies on it. Also the share of the side kept clear at its ends
_IN_PLANE = 3e-3  # how far an outline may be from the plane of its face, in the reading's units
_SQUARE = 1e-6  # two faces whose normals have a smaller cosine are square to each other


class Inlays:
    """A closed reading into which outlines are laid one at a time."""

    def __init__(self, reading: Reading) -> None:
        self.reading, self.points = reading, reading.vertices
        self.flat = {number: face for number, face in enumerate(reading.faces) if face.surface == "plane"}
        self.panels: list[Face] = []
        self.walls: list[Face] = []

    def normal(self, face: int) -> Floats:
        return unit(Loops(self.flat[face].loops).areas(self.points).sum(axis=0))

    def faces_through(self, outline: Floats) -> Iterator[tuple[int, Floats]]:
        """The flat faces that face as an outline (k, 3) does and nearly hold it, each with it laid in their plane."""
        facing = unit(Loops([range(len(outline))]).areas(outline)[0])
        for number, face in list(self.flat.items()):
            normal = self.normal(number)
            heights = (outline - self.points[face.loops[0][0]]) @ normal
            if normal @ facing > 0 and np.abs(heights).max() < _IN_PLANE:
                yield number, outline - heights[:, None] * normal

    def add(self, face: int, outline: Floats, depth: float) -> bool:
        """Lay a counter-clockwise outline (k, 3) into a face, if it fits. One side may lie on a side of the face."""
        border, flat = np.array(self.flat[face].sides()), axes_about(self.normal(face))[:2].T
        along, aside = foot(outline[:, None], self.points[border])
        touching = (aside < _ON_A_SIDE) & (along > _ON_A_SIDE) & (along < 1 - _ON_A_SIDE)
        corners, rows = np.nonzero(touching & np.roll(touching, -1, axis=0))
        if touching.sum() != 2 * len(corners) or len(corners) > 1:
            return False
        outline = np.roll(outline, -corners[0], axis=0) if len(corners) else outline
        names = tuple(range(len(self.points), len(self.points) + len(outline)))
        spots, others = np.vstack([self.points, outline]) @ flat, np.delete(border, rows, axis=0)
        inside = contains(spots[border], spots[list(names[2 * len(corners) :])]).all()
        encloses = contains(spots[np.array(list(sides(names)))], spots[border[:, 0]]).any()
        if not inside or encloses or len(crossings(spots, np.vstack([others, list(sides(names))]))[0]):
            return False
        if not len(corners):
            self.points = np.vstack([self.points, outline])
            self.flat[face] = Face((*self.flat[face].loops, names[::-1]))
            self._add_panel(names, depth * self.normal(face), 0)
            return True
        a, b = border[rows[0]].tolist()
        beyond = next((number for number, each in self.flat.items() if (b, a) in each.sides()), None)
        if beyond is None:
            return False
        normal, self.points = self.normal(face), np.vstack([self.points, outline])
        # Only a floor that is square to the wall can run on into the recess.
        is_square = abs(self.normal(beyond) @ normal) < _SQUARE
        floor = self._add_panel(names, depth * normal if is_square else np.zeros(3), 1)
        self._insert_detour(face, (a, b), (names[0], *names[:1:-1], names[1]))
        self._insert_detour(beyond, (b, a), tuple(dict.fromkeys((names[1], floor[1], floor[0], names[0]))))
        return True

    def _add_panel(self, names: Loop, step: Floats, first_wall: int) -> Loop:
        """Add a panel a `step` (3,) behind its outline, with the walls from `first_wall` on. Returns its loop."""
        panel = names
        if step.any():
            panel = tuple(range(len(self.points), len(self.points) + len(names)))
            self.points = np.vstack([self.points, self.points[list(names)] - step])
            self.walls += [Face(((a, b, d, c),)) for (a, b), (c, d) in zip(sides(names), sides(panel))][first_wall:]
        self.panels.append(Face((panel,)))
        return panel

    def _insert_detour(self, face: int, side: tuple[int, int], detour: Loop) -> None:
        self.flat[face] = Face(tuple(with_detour(each, side, detour) for each in self.flat[face].loops))

    def built(self) -> Reading | None:
        """The reading with its inlays. None if nothing was laid in, or the result is no closed solid."""
        if not self.panels:
            return None
        old, added = self.reading, [*self.walls, *self.panels]
        curved = [number for number in range(len(old.faces)) if number not in self.flat]
        skins = {n: [old.polygons[k] for k in np.flatnonzero(old.polygon_faces == n)] for n in curved}
        new, count = refaced(old, self.points, self.flat, skins, added), len(self.flat) + len(added)
        return new and replace(new, detail_faces=np.arange(count - len(self.panels), count))
