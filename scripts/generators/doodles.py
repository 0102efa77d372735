"""Doodles of simple solids as people draw them: from no one camera, with lumpy lines and with details on the faces."""

from collections import Counter

import numpy as np
from linelift.core import Reading
from linelift.core.geometry.polylines import divide_evenly
from linelift.core.geometry.vectors import length
from linelift.core.model import Floats

from .figures import visible_lines
from .shapes import Shape, on_its_side, prism

KINDS = ("house", "box", "cylinder")
_POINTS = 24  # of a stroke


def gabled_house(width: float = 2, eaves: float = 1.3, ridge: float = 2.1, depth: float = 2.6) -> Shape:
    """Its first five points are the gable's corners: foot, foot, eaves, ridge, eaves."""
    return on_its_side(prism([(0, 0), (width, 0), (width, eaves), (width / 2, ridge), (0, eaves)], depth))


def on_face(corners: Floats, *spots: tuple[float, float]) -> Floats:
    """Spots of the unit square, on the quadrilateral with these corners (4, 2)."""
    u, v = np.array(spots, float).T[..., None]
    return (1 - v) * ((1 - u) * corners[0] + u * corners[1]) + v * ((1 - u) * corners[3] + u * corners[2])


def door(wall: Floats) -> list[Floats]:
    return [on_face(wall, (0.38, 0), (0.38, 0.65), (0.62, 0.65), (0.62, 0))]


def window(wall: Floats) -> list[Floats]:
    frame = on_face(wall, (0.3, 0.35), (0.65, 0.35), (0.65, 0.75), (0.3, 0.75), (0.3, 0.35))
    return [frame, on_face(wall, (0.475, 0.35), (0.475, 0.75)), on_face(wall, (0.3, 0.55), (0.65, 0.55))]


def ruled_house(house: Shape, turn: float, tilt: float, decorated: bool) -> list[Floats]:
    """What shows of it, a stroke for each edge, perhaps with a door in the gable and a window in the side."""
    seen = house.seen_from(turn, tilt)
    lines, points = visible_lines(seen), seen.points
    strokes = list(lines.points[lines.edges][..., :2])
    gable = max(([0, 1, 2, 4], [5, 6, 7, 9]), key=lambda wall: points[wall, 2].mean())
    side = max(([0, 5, 9, 4], [1, 6, 7, 2]), key=lambda wall: points[wall, 2].mean())
    return strokes + (door(points[gable, :2]) + window(points[side, :2])) * decorated


def doodle(kind: str, seed: int) -> list[Floats]:
    random = np.random.default_rng(seed)
    lines = _cylinder(random) if kind == "cylinder" else _prism(random, gabled=kind == "house")
    size, way = np.ptp(np.vstack(lines), axis=0).max(), random.choice([-1, 1])
    return [lumpy(line, size, random) * (way, 1) for line in lines]


def _prism(random: np.random.Generator, gabled: bool) -> list[Floats]:
    """A front, and one side that recedes. A third stand on a straight ground line, and every corner is misplaced."""
    height, back = random.uniform(0.6, 1.2), random.uniform(0.45, 1.2 if gabled else 0.7)
    rise = random.uniform(0.05 if gabled else 0.2, 0.35)
    near = np.array([(0, 0), (1, 0), (1, height), (0.5, height + random.uniform(0.35, 0.7)), (0, height)])
    far = near + np.array([back, rise])
    far[1, 1] *= random.random() > 1 / 3
    lean = np.array([(1, 0), (random.normal(0, 0.1), 1)])
    near, far = (each @ lean + random.normal(0, 0.055, each.shape) for each in (near, far))
    top = 3 if gabled else 4
    lines = [near[[4, 0, 1, 2]], near[[4, 3, 2] if gabled else [4, 2]], far[[1, 2, top]]]
    lines += [np.array([near[corner], far[corner]]) for corner in (1, 2, top)]
    side, roof = (np.array([near[a], far[a], far[b], near[b]]) for a, b in ((1, 2), (2, top)))
    tiles = [on_face(roof, (u, 0), (u, 1)) for u in np.linspace(0, 1, 7)[1:-1]]
    details = [door(near[[0, 1, 2, 4]]), window(side), tiles, [near[[4, 2]]]]
    chances = (0.8, 0.6, 0.25, 0.6) if gabled else (0.2, 0.2, 0, 0)
    return lines + [line for detail, chance in zip(details, chances) if random.random() < chance for line in detail]


def _cylinder(random: np.random.Generator) -> list[Floats]:
    """A loop that overshoots or falls short, and a wall whose foot may be straight."""
    height, opening = random.uniform(0.7, 3), random.uniform(0.2, 0.5)
    around, below = np.linspace(0, random.uniform(6, 7), 40) + random.uniform(0, 6), np.linspace(np.pi, 2 * np.pi, 20)
    radii = 1 + random.normal(0, 0.04) * np.cos(3 * around) + random.normal(0, 0.03) * np.sin(4 * around)
    rim = radii[:, None] * np.column_stack([np.cos(around), opening * np.sin(around)]) + (0, height)
    foot = np.column_stack([np.cos(below), opening * np.sin(below) * (random.random() > 0.4)])
    return [rim, np.vstack([(-1, height), foot * random.uniform(0.9, 1.05), (1, height)])]


def lumpy(line: Floats, size: float, random: np.random.Generator) -> Floats:
    reach = length(np.diff(line, axis=0)).sum()
    points = divide_evenly(line, _POINTS * int(1 + 3 * reach / size))
    along = np.linspace(0, reach / size, len(points))[:, None]
    waves = (np.sin(rate * along + random.uniform(0, 7, 2)) * 0.04 / rate**0.8 for rate in (4, 11, 25))
    return points + size * sum(waves)


def is_kind(reading: Reading, kind: str) -> bool:
    """By its faces: how many corners each flat one has, and what the others are."""
    if kind == "cylinder":
        return reading.closed and sorted(face.surface for face in reading.faces) == ["cylinder", "plane", "plane"]
    corners = Counter(len(face.vertices()) for face in reading.faces)
    return reading.closed and corners == ({4: 5, 5: 2} if kind == "house" else {4: 6})
