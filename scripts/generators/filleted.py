"""Wireframes of parts with fillets, domes and blends, with the seams that CAD programs give them."""

from itertools import pairwise, permutations, product

import numpy as np
from linelift.core.geometry.graphs import distinct_edges
from linelift.core.model import Floats

from .shapes import Shape

_STEPS = 8  # to a quarter turn
_ROUND = np.linspace(0, 2 * np.pi, 4 * _STEPS + 1)
_QUARTER = _ROUND[: _STEPS + 1]


def welded(lines: list[Floats], volume: float) -> Shape:
    """Of polylines (k, 3)."""
    points, names = np.unique(np.vstack(lines).round(9) + 0.0, axis=0, return_inverse=True)
    chains = np.split(names.ravel(), np.cumsum([len(line) for line in lines])[:-1])
    edges = np.vstack([np.column_stack([each[:-1], each[1:]]) for each in chains])
    return Shape(points, distinct_edges(edges), volume)


def arc(centre: tuple[float, float], radius: float, first: float, last: float) -> Floats:
    """(k, 2), between two angles in degrees."""
    angles = np.radians(np.linspace(first, last, _STEPS + 1))
    return np.array(centre) + radius * np.column_stack([np.cos(angles), np.sin(angles)])


def _circle(radius: float, height: float, angles: Floats = _ROUND) -> Floats:
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), 0 * angles + height])


def turned(*stretches: Floats) -> Shape:
    """From a profile's stretches (k, 2) of radius and height, running up the outside. Level ones have no seam."""
    profile = np.vstack(stretches)
    rims = [_circle(*spot) for each in stretches for spot in each[[0, -1]] if spot[0] > 1e-9]
    seams = [np.insert(each, 1, 0, axis=1) for each in stretches if np.ptp(each[:, 1]) > 1e-9]
    volume = sum(np.pi / 3 * (a * a + a * b + b * b) * (top - low) for (a, low), (b, top) in pairwise(profile))
    return welded(rims + seams, volume)


def filleted_box(sizes: Floats, radius: float) -> Shape:
    inner, lines = np.asarray(sizes) / 2 - radius, []
    for signs, (a, b, c) in product(product((-1, 1), repeat=3), permutations(np.eye(3))):
        lines.append(signs * (inner + radius * (np.outer(np.cos(_QUARTER), a) + np.outer(np.sin(_QUARTER), b))))
        lines.append(np.array([lines[-1][0], lines[-1][0] * (1 - 2 * c)]))
    x, y, z = 2 * inner
    flat = x * y * z + 2 * radius * (x * y + y * z + z * x)
    return welded(lines, flat + np.pi * radius**2 * (x + y + z + 4 * radius / 3))


def elbow(bend: float = 3, radius: float = 1) -> Shape:
    x, z = bend + radius * np.cos(_ROUND), radius * np.sin(_ROUND)
    ends = [np.column_stack([x, 0 * x, z]), np.column_stack([0 * x, x, z])]
    return welded([*ends, _circle(bend + radius, 0, _QUARTER)], np.pi**2 * radius**2 * bend / 2)


def nut(height: float = 0.8, slope: float = 0.6) -> Shape:
    """A hexagon that is 2 across its flats, bored, with its upper corners turned off to a cone."""
    offsets, sides = np.linspace(-np.pi / 6, np.pi / 6, _STEPS + 1), []
    for angles in offsets + np.pi / 3 * np.arange(6)[:, None]:
        top = _circle(1, 0, angles) / np.cos(offsets)[:, None]
        top[:, 2] = height - slope * (1 / np.cos(offsets) - 1)
        sides += [top, top[[0, -1]] * (1, 1, 0), top[[0, 0]] * [(1, 1, 0), (1, 1, 1)]]
    bore = [_circle(0.5, 0), _circle(0.5, height), np.array([(0.5, 0, 0), (0.5, 0, height)])]
    radii = 1 / np.cos(np.linspace(0, np.pi / 6, 200))
    lost = 2 * np.pi * slope * np.mean((radii**3 - 1) / 3 - (radii**2 - 1) / 2)
    rim = _circle(1, height, np.linspace(0, 2 * np.pi, 6 * _STEPS + 1))
    return welded([*sides, *bore, rim], (2 * np.sqrt(3) - np.pi / 4) * height - lost)


def filleted_oval(a: float = 2, b: float = 1.3, height: float = 1, radius: float = 0.4) -> Shape:
    """An elliptic prism with a rolling fillet round its top, which is no surface of revolution."""
    angles = np.linspace(0, 2 * np.pi, 8 * _STEPS + 1)
    outline = _circle(1, 0, angles) * (a, b, 0)
    normals = _circle(1, 0, angles) * (b, a, 0)
    inner = outline - radius * normals / np.linalg.norm(normals, axis=1, keepdims=True)
    profile = np.insert(arc((a - radius, height - radius), radius, 0, 90), 1, 0, axis=1)
    up = np.array([0, 0, 1])
    lines = [
        outline,
        outline + (height - radius) * up,
        inner + height * up,
        profile,
        np.array([outline[0], profile[0]]),
    ]
    # The corner that the fillet takes off has its centroid 0.2234 radii from the wall.
    path = np.linalg.norm(np.diff(outline, axis=0), axis=1).sum() - 2 * np.pi * 0.2234 * radius
    return welded(lines, np.pi * a * b * height - (1 - np.pi / 4) * radius**2 * path)
