"""Drawings as they come: with a designer's habits, and as photographs of paper."""

from itertools import combinations, product

import numpy as np
from linelift.core import Camera
from linelift.core.geometry.polylines import arc_lengths, divide_evenly, interpolated
from linelift.core.geometry.vectors import length, unit
from linelift.core.model import Floats
from manifold3d import Manifold
from PIL import Image, ImageDraw

from .hand import Hand, draw
from .pictures import freehand, seen

_HAND = Hand(0.002, 0.002, 0.005, 0.004)
_FINER = 2  # a picture is drawn so much larger, to smooth its lines


def overshooting(lines: list[Floats], random: np.random.Generator) -> list[Floats]:
    """Straight lines run on past both ends, and some are drawn twice."""
    passes = [line for line in lines for _ in range(1 + (random.random() < 0.35))]
    return [_longer(line, random) if len(line) == 2 else line for line in passes]


def _longer(line: Floats, random: np.random.Generator) -> Floats:
    step = line[1] - line[0]
    return line + np.array([[-1], [1]]) * random.uniform(0.3, 1, (2, 1)) * (0.015 + 0.1 * length(step)) * unit(step)


def overdrawn(lines: list[Floats], seed: int = 0) -> list[Floats]:
    """Each line as many short passes, which overlap and stray a little from it."""
    random, passes = np.random.default_rng(seed), []
    for line in freehand(lines, _HAND, seed):
        stations, start = arc_lengths(line), 0.0
        while start < stations[-1]:
            reach = random.uniform(0.05, 0.16)
            first, last = max(start - reach / 3, 0), min(start + reach, stations[-1])
            errors = divide_evenly(random.normal(0, 0.003, (2, 2)), 11)
            passes.append(interpolated(line, stations, np.linspace(first, last, 12)) + errors)
            start += reach * random.uniform(0.35, 0.7)
    return passes


def arrow(tail: Floats, tip: Floats, bend: float = 0.0) -> list[Floats]:
    """A shaft, bowed by that share of its length, and an open head."""
    along, aside = np.linspace(0, 1, 20)[:, None], (tip - tail)[::-1] * (1, -1)
    shaft = tail + along * (tip - tail) + bend * np.sin(np.pi * along) * aside
    back = unit(shaft[-2] - tip) * length(tip - tail) / 5
    return [shaft, tip + np.array([back + back[::-1] * (0.45, -0.45), (0, 0), back - back[::-1] * (0.45, -0.45)])]


def guide_box(solid: Manifold, turn: Floats, camera: Camera) -> list[Floats]:
    return box_lines(np.reshape(solid.bounding_box(), (2, 3)), solid, turn, camera)


def box_lines(bounds: Floats, solid: Manifold, turn: Floats, camera: Camera) -> list[Floats]:
    """The twelve edges between two corners (2, 3), in the solid's picture."""
    edges = [(a, b) for a, b in combinations(range(8), 2) if a ^ b in (1, 2, 4)]
    return list(seen(solid, np.array(list(product(*bounds.T))), turn, camera)[np.array(edges), :2])


def designed(lines: list[Floats], guides: list[Floats], seed: int = 0) -> tuple[list[Floats], list[float]]:
    """Strokes and their weights: bold lines with overshoots and repeats, light guides, and a hatched shadow."""
    random = np.random.default_rng(seed)
    foot = min(np.vstack(lines), key=lambda point: point[1])
    shadow = [foot + np.array([(0.08, -0.03), (0.15, 0)]) + step * np.array([0.02, 0]) for step in range(7)]
    bold = freehand(overshooting(lines, random), _HAND, seed)
    light = [draw(line, _HAND, 1, random) for line in (*(_longer(each, random) for each in guides), *shadow)]
    return bold + light, [*random.uniform(0.65, 1, len(bold)), *random.uniform(0.2, 0.35, len(light))]


def inked(strokes: list[Floats], size: tuple[int, int], width: float) -> tuple[Floats, list[Floats]]:
    """The share (h, w) of each pixel that ink covers, and the strokes in pixels, with y up from the top left corner."""
    low, high = np.vstack(strokes).min(axis=0), np.vstack(strokes).max(axis=0)
    scale = 0.8 * (size / (high - low)).min()
    placed = [(each - (low + high) / 2) * scale + np.multiply(size, (0.5, -0.5)) for each in strokes]
    canvas = Image.new("L", (_FINER * size[0], _FINER * size[1]))
    for each in placed:
        points = list(map(tuple, each * (_FINER, -_FINER)))
        ImageDraw.Draw(canvas).line(points, 255, round(_FINER * width), joint="curve")
    return np.asarray(canvas.reduce(_FINER), np.float32) / 255, placed


def photographed(ink: Floats, ruling: str = "", seed: int = 0) -> Floats:
    """Pixels (h, w, 3) of pencil on unevenly lit, grainy paper, which may be "lined" or "squared"."""
    y, x = (each / np.float32(max(ink.shape)) for each in np.ogrid[: ink.shape[0], : ink.shape[1]])
    across, down = ((each * 36) % 1 < 0.06 for each in (y + 0.03 * x, x - 0.03 * y))
    printed = (across & bool(ruling)) | (down & (ruling == "squared"))
    light = (1 - 0.6 * ((x - 0.3) ** 2 + (y - 0.2) ** 2)) * (1 - 0.65 * ink)
    grain = np.random.default_rng(seed).normal(0, 4, ink.shape)
    tints = ((215, 0.25), (208, 0.2), (190, 0.12))
    channels = [(paper * light * (1 - faded * printed) + grain).clip(0, 255).astype(np.uint8) for paper, faded in tints]
    return np.stack(channels, axis=-1)
