"""Things made of parts, named and random. Each stands on z = 0."""

from collections.abc import Callable
from itertools import product

import numpy as np
from manifold3d import CrossSection, Manifold
from numpy.random import Generator

_SEGMENTS = 48


def block(x: float, y: float, low: float, high: float, at: tuple[float, float] = (0, 0)) -> Manifold:
    return tapered(x, y, x, y, low, high, at)


def tapered(
    x: float, y: float, top_x: float, top_y: float, low: float, high: float, at: tuple[float, float] = (0, 0)
) -> Manifold:
    ends = ((x, y, low), (top_x, top_y, high))
    corners = [(at[0] + i * a / 2, at[1] + j * b / 2, z) for a, b, z in ends for i, j in product((-1, 1), repeat=2)]
    return Manifold.hull_points(np.round(corners, 9))


def turned(*outline: tuple[float, float], at: tuple[float, float] = (0, 0)) -> Manifold:
    """From rows of radius and height."""
    profile = np.array([(0, outline[0][1]), *outline, (0, outline[-1][1])], float)
    return Manifold.revolve(CrossSection([profile]), _SEGMENTS).translate((*at, 0))


def rod(radius: float, low: float, high: float, at: tuple[float, float] = (0, 0)) -> Manifold:
    return turned((radius, low), (radius, high), at=at)


def axle(radius: float, near: float, far: float, x: float, z: float) -> Manifold:
    """A rod along y."""
    return rod(radius, near, far).transform([(1, 0, 0, x), (0, 0, 1, 0), (0, -1, 0, z)])


def arc(radius: float, height: float, first: float, last: float) -> list[tuple[float, float]]:
    """Of a ball's outline, between two latitudes in degrees."""
    angles = np.radians(np.linspace(first, last, 15))
    return list(zip((radius * np.cos(angles)).round(9), height + radius * np.sin(angles)))


def whole(*parts: Manifold) -> Manifold:
    return sum(parts, Manifold())


def _corners(x: float, y: float) -> list[tuple[float, float]]:
    return list(product((-x, x), (-y, y)))


PROPS: dict[str, Callable[[], Manifold]] = {
    "table": lambda: whole(block(3, 2, 1.5, 1.7), *(block(0.25, 0.25, 0, 1.5, at) for at in _corners(1.25, 0.75))),
    "chair": lambda: whole(
        block(1.6, 1.5, 1.3, 1.55),
        block(1.6, 0.25, 1.55, 3.2, (0, 0.625)),
        *(block(0.25, 0.25, 0, 1.3, at) for at in _corners(0.675, 0.625)),
    ),
    "stool": lambda: whole(block(2, 2, 2, 2.3), *(rod(0.16, 0, 2, at) for at in _corners(0.75, 0.75))),
    "sofa": lambda: whole(
        block(3, 1.4, 0, 0.6),
        block(3, 0.35, 0, 1.5, (0, 0.875)),
        *(block(0.4, 1.75, 0, 1, (x, 0.175)) for x in (-1.7, 1.7)),
    ),
    "desk": lambda: whole(
        block(3, 1.4, 1.4, 1.6), block(0.9, 1.4, 0, 1.4, (1.05, 0)), block(0.2, 1.4, 0, 1.4, (-1.4, 0))
    ),
    "house with a chimney": lambda: whole(
        block(3, 2, 0, 1.4), tapered(3, 2, 3, 0, 1.4, 2.3), block(0.45, 0.45, 1.4, 2.7, (0.7, -0.45))
    ),
    "barn": lambda: block(2.6, 1.8, 0, 1.4) + tapered(3, 2.3, 3, 0, 1.4, 2.3),
    "church": lambda: whole(
        block(2.6, 1.6, 0, 1.2),
        tapered(2.6, 1.6, 2.6, 0, 1.2, 2),
        block(1, 1, 0, 2.8, (-1.8, 0)),
        tapered(1, 1, 0, 0, 2.8, 4, (-1.8, 0)),
    ),
    "watchtower": lambda: whole(block(1.2, 1.2, 0, 2.6), block(1.8, 1.8, 2.6, 3.3), tapered(1.8, 1.8, 0, 0, 3.3, 4.3)),
    "factory": lambda: block(3, 2, 0, 1.2) + rod(0.3, 1.2, 3, (0.8, 0.3)),
    "observatory": lambda: block(2.6, 2.6, 0, 1.2) + turned(*arc(1, 1.2, 0, 90)),
    "column": lambda: whole(block(1.4, 1.4, 0, 0.35), rod(0.45, 0.35, 3), block(1.4, 1.4, 3, 3.35)),
    "signpost": lambda: block(0.25, 0.25, 0, 3) + block(2, 0.15, 1.8, 2.7, (0, -0.2)),
    "portal": lambda: whole(block(3.2, 1, 2.2, 2.7), *(block(0.6, 0.7, 0, 2.2, (x, 0)) for x in (-1, 1))),
    "anvil": lambda: whole(block(2, 1.4, 0, 0.4), block(0.9, 0.7, 0.4, 1.5), block(2.8, 1.1, 1.5, 2.1)),
    "truck": lambda: whole(
        block(2.6, 1.4, 0.4, 2, (-0.5, 0)),
        block(1, 1.4, 0.4, 1.4, (1.3, 0)),
        *(axle(0.4, min(y, 1.35 * y), max(y, 1.35 * y), x, 0.4) for x, y in _corners(1.15, 0.7)),
    ),
    "mallet": lambda: rod(0.16, 0, 2.6) + axle(0.5, -0.8, 0.8, 0, 2.8),
    "fireplace": lambda: block(2.4, 1, 0, 1.8) + block(2.8, 1.3, 1.8, 2.05) - block(1.3, 1, -1, 1.2, (0, -0.4)),
    "bridge": lambda: block(4, 1.2, 0, 1.6) - axle(1.1, -1, 1, 0, 0),
    "mushroom": lambda: rod(0.4, 0, 1.5) + turned(*arc(1.2, 1.5, 0, 90)),
    "snowman": lambda: turned(*arc(1, 1, -90, 90)) + turned(*arc(0.65, 2.4, -90, 90)),
    "bottle": lambda: turned((0.7, 0), (0.7, 1.8), (0.25, 2.5), (0.25, 3.3)),
    "goblet": lambda: turned((0.7, 0), (0.7, 0.15), (0.14, 0.15), (0.14, 1.3), (0.45, 1.3), (0.8, 2.6)),
    "tree": lambda: rod(0.25, 0, 1.2) + turned((1.1, 1.2), (0, 3.6)),
    "cake": lambda: rod(1.5, 0, 0.7) + rod(1.05, 0.7, 1.3) + rod(0.6, 1.3, 1.9),
    "pawn": lambda: whole(rod(0.9, 0, 0.3), turned((0.6, 0.3), (0.25, 2)), turned(*arc(0.5, 2.3, -90, 90))),
    "spool": lambda: whole(rod(1.1, 0, 0.25), rod(0.55, 0.25, 2), rod(1.1, 2, 2.25)),
    "well": lambda: block(2.6, 2.6, 0, 0.25) + rod(1, 0.25, 1.2) - rod(0.75, 0.75, 2),
}


def random_assembly(random: Generator) -> Manifold:
    """A body, perhaps on legs or a stem, perhaps with a recess, and with one or two parts on top of it."""
    x, y, height = random.uniform((1.8, 1.3, 0.4), (3, 2.2, 1.4)).round(2)
    foot = random.choice(["none", "legs", "stem"], p=[0.5, 0.3, 0.2])
    low = 0.0 if foot == "none" else round(random.uniform(1.2, 1.7), 2)
    top = low + height
    solid = block(x, y, low, top)
    if foot == "legs":
        width, inset = round(random.uniform(0.25, 0.4), 2), random.choice([0, 0.12])
        places = _corners((x - width) / 2 - inset, (y - width) / 2 - inset)
        solid += whole(*(block(width, width, 0, low, at) for at in places))
    elif foot == "stem":
        solid += _random_part(random, 0.45 * y, 0.45 * y, 0, low, (0, 0), ["block", "rod"])
    if height > 0.9 and random.random() < 0.4:
        solid -= block(0.5 * x, 0.6, low + 0.25 * height, top - 0.25 * height, (0, -y / 2))
    kinds = ["block", "rod", "cone", "pyramid", "gable", "dome"]
    count = random.integers(1, 3)
    for place in [0.0] if count == 1 else [-x / 4, x / 4]:
        across, deep = (random.uniform(0.45, 0.75, 2) * (x / count, y)).round(2)
        solid += _random_part(random, across, deep, top, top + random.uniform(0.6, 1.3), (place, 0), kinds)
    return solid


def _random_part(
    random: Generator, x: float, y: float, low: float, high: float, at: tuple[float, float], kinds: list[str]
) -> Manifold:
    radius = min(x, y) / 2
    return {
        "block": block(x, y, low, high, at),
        "rod": rod(radius, low, high, at),
        "cone": turned((radius, low), (0, high), at=at),
        "pyramid": tapered(x, y, 0, 0, low, high, at),
        "gable": tapered(x, y, x, 0, low, high, at),
        "dome": turned(*arc(radius, low, 0, 90), at=at),
    }[random.choice(kinds)]
