"""Curve networks and sections on known surfaces, exact or as a hand would draw them in space."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from linelift.core import Reading, Result, Settings, solve_wireframe
from linelift.core.geometry.polylines import arc_lengths, divide_evenly
from linelift.core.geometry.surface_samples import surface_samples
from linelift.core.geometry.triangulation import triangles_of
from linelift.core.geometry.vectors import length, unit
from linelift.core.model import Floats, Ints
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull, cKDTree
from scipy.spatial.transform import Rotation

SHEETS = ("grid", "triangles", "hexagons", "mixed")
HULLS = ("cube", "globe", "icosahedron", "dodecahedron", "football")
LOFTS = ("open", "closed", "open with a rail", "closed with rails")

_GOLDEN = (1 + 5**0.5) / 2
_MISS = 0.003  # of the diagonal: how far a hand's stroke is from its place
_OVERSHOOT = 0.04  # likewise, at most


@dataclass(frozen=True, eq=False)
class Network:
    curves: list[Floats]  # each (k, 3)
    surface: Floats  # (n, 3): dense points of the true one
    closed: bool

    @property
    def size(self) -> float:
        return float(length(np.ptp(self.surface, axis=0)))


def _line(start: ArrayLike, end: ArrayLike, count: int = 12) -> Floats:
    return np.linspace(np.array(start), np.array(end), count + 1)


def _square(count: int) -> Floats:
    return np.indices((count, count)).reshape(2, -1).T / (count - 1) * 2 - 1


def _bonnet(random: Generator) -> Callable[[Floats], Floats]:
    """From parameters (k, 2) within -1 and 1 to a curved panel."""
    arch, nose, wave, taper = random.uniform((0.2, -0.15, -0.08, 0), (0.6, 0.4, 0.08, 0.2))
    long = random.uniform(1, 1.6)

    def surface(spots: Floats) -> Floats:
        u, v = spots.T
        return np.column_stack([u * (1 - taper * v), long * v, -arch * u**2 - nose * v**2 + wave * np.sin(2 * v + u)])

    return surface


def sheet(kind: str, random: Generator) -> Network:
    surface, (across, along) = _bonnet(random), random.integers(3, 7, 2)
    lines = [_line((u, -1), (u, 1), 12 * (along - 1)) for u in np.linspace(-1, 1, across)]
    lines += [_line((-1, v), (1, v), 12 * (across - 1)) for v in np.linspace(-1, 1, along)]
    us, vs, spots = np.linspace(-1, 1, across), np.linspace(-1, 1, along), _square(220)
    if kind == "triangles":
        lines += [_line((us[i], vs[j]), (us[i + 1], vs[j + 1])) for i, j in np.ndindex(across - 1, along - 1)]
    elif kind == "mixed":  # a corner of the first cell is cut off, which leaves three and five sides
        lines.append(_line((us[0], (vs[0] + vs[1]) / 2), ((us[0] + us[1]) / 2, vs[0])))
    elif kind == "hexagons":
        centres = 0.38 * 3**0.5 * np.r_[0, np.exp(1j * np.pi / 3 * (np.arange(6) + 0.5))]
        corners = centres[:, None] + 0.38 * np.exp(1j * np.pi / 3 * np.arange(7))
        sides = {frozenset(np.round(pair, 9) + 0): pair for own in corners for pair in zip(own, own[1:])}
        lines = [_line((a.real, a.imag), (b.real, b.imag)) for a, b in sides.values()]
        offsets = (spots @ (1, 1j))[:, None, None] - centres[:, None]
        reaches = (offsets * np.exp(1j * np.pi / 3 * (np.arange(6) + 0.5))).real.max(axis=2)
        spots = spots[reaches.min(axis=1) <= 0.19 * 3**0.5]
    return Network(list(map(surface, lines)), surface(spots), False)


def _polyhedron(kind: str) -> tuple[Floats, Ints]:
    """Its corners (n, 3) and its edges (m, 2), which are equally long."""
    corners = np.array([np.roll((0, a, b * _GOLDEN), k) for a, b, k in product((-1, 1), (-1, 1), range(3))])
    if kind == "dodecahedron":
        corners = corners[ConvexHull(corners).simplices].mean(axis=1)
    elif kind == "football":
        ends = corners[_polyhedron("icosahedron")[1]]
        corners = np.vstack([(2 * ends[:, 0] + ends[:, 1]) / 3, (ends[:, 0] + 2 * ends[:, 1]) / 3])
    tree = cKDTree(corners)
    return corners, tree.query_pairs(1.01 * tree.query(corners, 2)[0][0, 1], output_type="ndarray")


def hull(kind: str, random: Generator) -> Network:
    """An egg or a boat, with the edges of a polyhedron projected onto it."""
    sizes, taper, power = random.uniform((1, 0.6, 0.5), (1.6, 1, 0.9)), random.uniform(0, 0.25), random.uniform(2, 2.6)

    def surface(ways: Floats) -> Floats:
        round_body = ways / (np.abs(ways) ** power).sum(axis=1, keepdims=True) ** (1 / power)
        return round_body * sizes * (1 + taper * round_body[:, :1] * (0, 1, 0.5))

    if kind == "globe":  # ribs and stringers
        turn, down = np.linspace(0, 2 * np.pi, 73), np.linspace(0, np.pi, 49)
        lines = [
            np.column_stack([np.cos(a) + 0 * turn, *np.sin(a) * np.array([np.cos(turn), np.sin(turn)])])
            for a in down[12:-1:12]
        ]
        lines += [np.column_stack([np.cos(down), *np.sin(down) * [[np.cos(a)], [np.sin(a)]]]) for a in turn[:-1:12]]
    elif kind == "cube":
        corners = np.array([each for each in product((-1.0, 0, 1), repeat=3) if any(each)])
        lines = [_line(a, b) for a, b in combinations(corners, 2) if length(a - b) == 1]
    else:
        corners, edges = _polyhedron(kind)
        lines = [_line(a, b) for a, b in corners[edges]]
    return Network(list(map(surface, lines)), surface(random.normal(size=(150_000, 3))), True)


def loft(kind: str, random: Generator) -> Network:
    """Sections of a bent, swelling duct or trough, in any order, from any start and in either direction."""
    closed, (bend, swell, oval, lobe) = "closed" in kind, random.uniform((0, -0.2, 0.6, 0), (0.5, 0.35, 1, 0.1))

    def surface(u: Floats, v: Floats, shrink: Floats | float = 1.0) -> Floats:
        angle = np.pi * u * (1 if closed else 0.5)
        radius = shrink * 0.5 * (1 + swell * np.cos(2 * v)) * (1 + lobe * np.cos(3 * angle))
        across, up = radius * np.sin(angle), bend * v**2 - oval * radius * np.cos(angle)
        return np.column_stack(np.broadcast_arrays(across, 1.4 * v, up))

    stations, steps = np.linspace(-1, 1, random.integers(5, 8)), np.linspace(-1, 1, 49)
    curves = [surface(steps + closed * random.integers(48) / 24, v)[:: random.choice([-1, 1])] for v in stations]
    rails = {"open with a rail": [0.0], "closed with rails": [-0.5, 0.0, 0.5, 1.0]}.get(kind, [])
    curves += [surface(np.array(u), np.linspace(-1, 1, 8 * len(stations) - 7)) for u in rails]
    u, v = _square(300).T
    caps = [surface(u, np.array(end), np.sqrt((v + 1) / 2)) for end in (-1, 1) if closed]
    return Network([curves[k] for k in random.permutation(len(curves))], np.vstack([surface(u, v), *caps]), closed)


def network(kind: str, seed: int, by_hand: bool) -> Network:
    """Of any kind, in a random pose."""
    random = np.random.default_rng(seed)
    made = (sheet if kind in SHEETS else hull if kind in HULLS else loft)(kind, random)
    curves = (
        [drawn(each, made.size, random, not kind.startswith("open")) for each in made.curves]
        if by_hand
        else made.curves
    )
    turn = Rotation.from_rotvec(random.normal(size=3))
    return Network(list(map(turn.apply, curves)), turn.apply(made.surface), made.closed)


def drawn(curve: Floats, size: float, random: Generator, meets: bool = True) -> Floats:
    """A stroke (k, 3) near a curve, which drifts and trembles. If it `meets` others it may overshoot them."""
    count = int(arc_lengths(curve)[-1] / (0.006 * size)) + 4
    line, (before, after) = (
        divide_evenly(curve, count),
        random.uniform(-_MISS, _OVERSHOOT if meets else _MISS, 2) * size,
    )
    if length(curve[0] - curve[-1]) < 1e-9:
        line = np.vstack([line, line[1 : 1 + int(max(after, 0) / (0.006 * size))]])
    else:
        ways = unit(line[[0, -1]] - line[[1, -2]])
        line = divide_evenly(np.vstack([line[0] + before * ways[0], line[1:-1], line[-1] + after * ways[1]]), count)
    travelled = arc_lengths(line)[:, None] / size
    waves = (
        share * np.sin(rate * travelled + random.uniform(0, 7, 3)) for rate, share in ((3, 1), (11, 0.4), (60, 0.1))
    )
    return line + _MISS * size * sum(waves)


def solved(curves: list[Floats], settings: Settings | None = None) -> Result:
    starts = np.delete(np.arange(sum(map(len, curves))), np.cumsum(list(map(len, curves))) - 1)
    return solve_wireframe(np.vstack(curves), np.column_stack([starts, starts + 1]), settings)


def distance(reading: Reading, true: Network) -> float:
    """The farthest that either surface is from the other, as a share of the diagonal."""
    corners = reading.vertices[triangles_of(reading.vertices, reading.polygons)[0]]
    points = surface_samples(corners, 150_000)[0]
    gaps = (cKDTree(one).query(other[::7])[0].max() for one, other in ((points, true.surface), (true.surface, points)))
    return max(gaps) / true.size
