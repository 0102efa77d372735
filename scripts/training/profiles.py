"""Random outlines to extrude or to turn."""

import numpy as np
from generators.shapes import ring
from linelift.core.geometry.polygons import is_simple
from linelift.core.geometry.vectors import cross2, length, unit
from linelift.core.model import Floats
from numpy.random import Generator

from .workshop import Profile, Workshop, polygon

SQUARE = np.array([(-1.0, -1), (1, -1), (1, 1), (-1, 1)])


def spread(random: Generator, low: float, high: float) -> float:
    """Even on a logarithmic scale."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def corners(random: Generator, plain: float) -> Floats:
    """A polygon within the square from -1 to 1. `plain` is the chance of the square itself."""
    kind = random.choice(["regular", "skyline", "star", "slanted"], p=[0.15, 0.45, 0.2, 0.2])
    if random.random() < plain:
        return SQUARE
    if kind == "regular":
        return ring(random.choice([3, 4, 5, 6, 6, 6, 8, 12]), phase=random.choice([0, np.pi / 2]))
    if kind == "star":
        count = int(random.integers(3, 13))
        radii = random.uniform(0.3, 1, count) if random.random() < 0.6 else np.resize([1, 0.55], count)
        return ring(count, phase=random.uniform(0, 6)) * radii[:, None]
    steps = random.choice([1, 2, 2, 3, 3, 3, 4, 5]) if kind == "slanted" else random.choice([2, 2, 3, 3, 3, 4, 5])
    cuts = np.r_[-1, np.sort(random.uniform(-0.95, 0.95, steps - 1)), 1]
    tops, bottoms = random.uniform(-0.8, 1, steps), np.full(steps, -1.0)
    if random.random() < 0.4:
        bottoms = tops - random.uniform(0.1, 1) if random.random() < 0.3 else -1 + (tops + 1) * random.random(steps) / 2
    if steps % 2 and random.random() < 0.5:
        cuts, tops, bottoms = (cuts - cuts[::-1]) / 2, (tops + tops[::-1]) / 2, (bottoms + bottoms[::-1]) / 2
    across = cuts.repeat(2)[1:-1]
    points = np.column_stack([np.r_[across, across[::-1]], np.r_[bottoms.repeat(2), tops.repeat(2)[::-1]]])
    points = _without_flat_corners(points)
    if kind == "slanted" and len(points) > 3:
        points = np.delete(points, random.integers(len(points), size=1 + len(points) // 8), axis=0)
    points = _without_flat_corners(points)
    return points if len(points) > 2 and is_simple(points) else SQUARE


def _without_flat_corners(points: Floats) -> Floats:
    points = points[length(points - np.roll(points, 1, axis=0)) > 1e-9]
    steps = np.roll(points, -1, axis=0) - points
    return points[np.abs(cross2(steps, np.roll(steps, 1, axis=0))) > 1e-9]


def eased(random: Generator, shop: Workshop, axis: int, points: Floats, rounded: bool) -> Profile:
    """With some corners chamfered or filleted, and now and then a side that bulges."""
    backs, onwards = np.roll(points, 1, axis=0) - points, np.roll(points, -1, axis=0) - points
    chosen = random.random(len(points)) < random.choice([0.25, 0.5, 1])
    rooms = np.minimum(length(backs), length(onwards)) / 2
    size = np.median(rooms) * (1 if rounded and random.random() < 0.35 else spread(random, 0.1, 0.9))
    rows = []
    for point, back, onward, room, ease in zip(points, unit(backs), unit(onwards), rooms, chosen):
        reach, half = min(size, room), np.arccos(back @ onward) / 2
        if not ease:
            rows.append(polygon([point]))
        elif rounded:
            centre = point + unit(back + onward) * reach / np.cos(half)
            x, y = point + reach * back - centre
            sweep = (np.pi - 2 * half) * np.sign(cross2(onward, back))
            rows.append(shop.arc(axis, centre, reach * np.tan(half), np.arctan2(y, x), sweep))
        else:
            rows.append(polygon([point + reach * back, point + reach * onward]))
    profile = np.vstack(rows)
    return _bulged(random, shop, axis, profile) if rounded and (not chosen.any() or random.random() < 0.15) else profile


def _bulged(random: Generator, shop: Workshop, axis: int, profile: Profile) -> Profile:
    steps = np.roll(profile[:, :2], -1, axis=0) - profile[:, :2]
    side = int((length(steps) * (profile[:, 2] < 0) * random.random(len(steps))).argmax())
    start, step = profile[side, :2], steps[side]
    left = step[::-1] * (-1, 1)
    if random.random() < 0.2:
        along = np.linspace(0, 1, 20)[:-1, None]
        wave = np.sin(np.pi * along * (1, 2, 3)) @ random.normal(0, 0.06, 3)
        number = np.full(len(along), shop.surface("other", *start, *step))
        curve = np.column_stack([start + along * step + wave[:, None] * left, number])
    else:
        sweep = random.choice([np.pi, random.uniform(0.5, 4.5), -random.uniform(0.5, 2)])
        centre = start + step / 2 + left / 2 / np.tan(sweep / 2)
        x, y = start - centre
        curve = shop.arc(axis, centre, np.hypot(x, y), np.arctan2(y, x), sweep)
    whole = np.vstack([profile[:side], curve, profile[side + 1 :]])
    return whole if is_simple(whole[length(whole[:, :2] - np.roll(whole[:, :2], 1, axis=0)) > 1e-7, :2]) else profile


def stepped(random: Generator, steps: int, radii: tuple[float, float], heights: tuple[float, float]) -> Floats:
    """Rows of radius and height for a shaft or a bore, some of whose steps taper or are chamfered."""
    shares = np.r_[0, np.cumsum(random.uniform(0.15, 1, steps))]
    levels = np.r_[(heights[0] + shares / shares[-1] * (heights[1] - heights[0]))[:-1], heights[1]]
    widths = random.uniform(*radii, steps)
    outline = np.column_stack([widths.repeat(2), levels.repeat(2)[1:-1]])
    while random.random() < 0.3:
        end = int(random.integers(len(outline)))
        beside = min(max(end + (1 if end % 2 else -1), 0), len(outline) - 1)
        outline[end, 0] = outline[beside, 0] if beside != end else random.uniform(*radii)
    if random.random() < 0.2:
        bevel = min(widths.min(), np.abs(np.diff(levels)).min()) * random.uniform(0.1, 0.45)
        rise, inward = bevel * np.sign(heights[1] - heights[0]), random.choice([bevel, -bevel])
        outline = np.vstack([outline[:-1], outline[-1] - (0, rise), outline[-1] - (inward, 0)])
    return outline
