"""Random mechanical parts: a stock, with holes, pockets, bosses and cuts worked into it."""

import numpy as np
from generators.shapes import ring
from linelift.core.geometry.vectors import cross, length
from linelift.core.model import Floats
from manifold3d import Manifold
from numpy.random import Generator

from .profiles import SQUARE, corners, eased, spread, stepped
from .workshop import Profile, Workshop, frame, polygon

_FAR = 10.0
_RADII_TRIED = 5


class PartGoneError(Exception):
    """A cut has taken the whole stock."""


class Machinist:
    def __init__(self, random: Generator, shop: Workshop, curved: bool) -> None:
        self.random, self.shop, self.curved = random, shop, curved

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def part(self) -> Manifold:
        random, turned = self.random, self.curved and self.chance(0.4)
        if not self.curved and self.chance(0.06):
            return self.polyhedron()
        solid = self.shaft() if turned else self.block()
        for _ in range(random.choice([0, 0, 0, 1, 1, 2] if turned else [0, 1, 1, 1, 2, 2, 3, 4])):
            solid = self.cut(solid) if self.chance(0.25 if self.curved else 0.55) else self.feature(solid, turned)
            if solid.is_empty():
                raise PartGoneError
        return solid

    def polyhedron(self) -> Manifold:
        random = self.random
        if self.chance(0.4):
            return Manifold.hull_points(random.normal(size=(random.integers(4, 11), 3)))
        count, levels = int(random.integers(3, 8)), np.cumsum(random.uniform(0.4, 1, random.integers(2, 4)))
        rings = [ring(count, random.choice([0, 0.6, 1, 1]), phase=random.choice([0, np.pi / count])) for _ in levels]
        return Manifold.hull_points(np.column_stack([np.vstack(rings), levels.repeat(count)]))

    def outline(self, axis: int, points: Floats, rounded: float) -> Profile:
        if self.curved and self.chance(rounded):
            return eased(self.random, self.shop, axis, points, True)
        return eased(self.random, self.shop, axis, points, False) if self.chance(0.06) else polygon(points)

    def block(self) -> Manifold:
        points = corners(self.random, 0.5) * (1, 1 if self.chance(0.3) else spread(self.random, 0.15, 1))
        return self.shop.extrusion(self.outline(2, points, 0.45), 2, 0, spread(self.random, 0.04, 4))

    def shaft(self) -> Manifold:
        random, height = self.random, spread(self.random, 0.08, 10)
        outside = stepped(random, random.choice([1, 1, 1, 2, 2, 3, 4]), (0.35, 1), (0, height))
        solid, room = self.shop.turned(2, (0, 0), outside), outside[:, 0].min()
        if self.chance(0.55):
            bottom = 0 if self.chance(0.8) else height * random.uniform(0.05, 0.7)
            bore = stepped(random, random.choice([1, 1, 1, 2, 2, 3]), (0.15 * room, 0.97 * room), (bottom, height))
            solid -= self.shop.turned(2, (0, 0), bore)
        return solid

    def cut(self, solid: Manifold) -> Manifold:
        """A step, slot or chamfer at the stock's border, or a block added there."""
        random, axis = self.random, int(self.random.integers(3))
        low, high = np.reshape(solid.bounding_box(), (2, 3)) @ frame(axis).T
        span = high - low
        at = random.permutation([random.integers(2), random.choice([0, 1, 0.5, random.uniform(0.2, 0.8)])])
        centre, half = low[:2] + span[:2] * at, span[:2] * random.uniform(0.08, 0.45, 2) * np.where(at % 1, 1, 1.8)
        if self.curved and self.chance(0.5):
            profile = self.shop.circle(axis, centre, half.min())
        else:
            profile = self.outline(axis, centre + half * (SQUARE if self.chance(0.75) else ring(4)), 0.2)
        ends = np.where(random.random(2) < 0.75, (low[2], high[2]), low[2] + span[2] * np.sort(random.random(2)))
        tool = self.shop.extrusion(profile, axis, *ends)
        return solid + tool if self.chance(0.25) else solid - tool

    def feature(self, solid: Manifold, turned: bool) -> Manifold:
        """A hole, pocket or boss on a flat face, or a pattern of them."""
        random, axis = self.random, 2 if turned or self.chance(0.6) else int(self.random.integers(2))
        side, level, spot = self.spot(solid, axis)
        low, high = np.reshape(solid.bounding_box(), (2, 3)) @ frame(axis).T
        middle = np.zeros(2) if turned else (low + high)[:2] / 2
        pattern = random.choice(["single", "central", "mirrored", "circle"], p=[0.35, 0.35, 0.2, 0.1])
        offsets = {
            "single": [spot - middle],
            "central": [(0, 0)],
            "mirrored": (spot - middle) * SQUARE[: random.choice([2, 4])],
            "circle": ring(int(random.integers(2, 7)), float(length(spot - middle))),
        }[pattern]
        centres, radius = middle + np.array(offsets), (high - low)[:2].min() * spread(random, 0.06, 0.5)
        inward = level - side * 1e-4
        for _ in range(_RADII_TRIED if self.chance(0.9) else 0):
            probes = [self.shop.extrusion(polygon(ring(8, 1.1 * radius, at)), axis, inward, level) for at in centres]
            if all((probe - solid).volume() < 1e-9 for probe in probes):
                break
            radius *= 0.65
        kind = random.choice(["hole", "pocket", "boss"], p=[0.56, 0.24, 0.2])
        thickness = level - low[2] if side > 0 else high[2] - level
        end = {
            "hole": level - side * (thickness if self.chance(0.8) else _FAR),
            "pocket": level - side * thickness * random.uniform(0.1, 0.95),
            "boss": level + side * radius * spread(random, 0.2, 6),
        }[kind]
        for tool in self.tools(axis, centres, radius, (end, level)):
            solid = solid + tool if kind == "boss" else solid - tool
        return solid

    def tools(self, axis: int, centres: Floats, radius: float, ends: tuple[float, float]) -> list[Manifold]:
        random, shop = self.random, self.shop
        if self.curved and self.chance(0.6):
            return [shop.extrusion(shop.circle(axis, centre, radius), axis, *ends) for centre in centres]
        if self.curved and self.chance(0.4):
            outline = stepped(random, 2, (0.4 * radius, radius), ends)
            return [shop.turned(axis, centre, outline) for centre in centres]
        points = corners(random, 0.6) * radius * random.permutation([0.75, random.uniform(0.2, 0.75)])
        return [shop.extrusion(self.outline(axis, points + centre, 0.3), axis, *ends) for centre in centres]

    def spot(self, solid: Manifold, axis: int) -> tuple[float, float, Floats]:
        """A place on a face square to the axis: the side that it faces, its height, and where it is across."""
        mesh = solid.to_mesh64()
        triangles = (np.array(mesh.vert_properties) @ frame(axis).T)[np.array(mesh.tri_verts, int)]
        areas = cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])[:, 2]
        weights = np.abs(areas) * (np.ptp(triangles[..., 2], axis=1) < 1e-9) + 1e-12
        chosen = self.random.choice(len(weights), p=weights / weights.sum())
        place = self.random.dirichlet([2, 2, 2]) @ triangles[chosen]
        return float(np.sign(areas[chosen]) or 1), float(triangles[chosen, 0, 2]), place[:2]
