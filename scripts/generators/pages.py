"""Simulated photographs of whole pages of exercises: boxes drawn through at any roll, hatched and numbered."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from linelift.core import Reading
from linelift.core.geometry.homographies import homography, warped_by
from linelift.core.geometry.loops import Loops
from linelift.core.geometry.vectors import UnitSpace, cross2, length, unit
from linelift.core.meshing.objects import split_objects
from linelift.core.model import Floats
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont
from scipy.ndimage import gaussian_filter
from scipy.spatial.transform import Rotation

from . import pictures, studio
from .hand import HANDS

HABITS = ("plain", "dotted", "isometric", "shadow", "binding", "clutter", "arrows")

_CELL, _MARGIN = 420, 110  # pixels of the sheet: for each box, and round them all
_CORNERS = np.array(list(product((-0.5, 0.5), repeat=3)))
_EDGES = np.array([pair for pair in combinations(range(8), 2) if (pair[0] ^ pair[1]).bit_count() == 1])
_LEAST_FACING = 0.3  # a cosine, so that no face is seen edge-on
_HATCH_STEP = 0.045  # of a box's size
_DISTANCE = 0.9  # of the camera, in diagonals of the sheet


@dataclass(frozen=True, eq=False)
class Page:
    pixels: Floats  # (h, w, 3)
    spots: Floats  # (k, 2): where it has the centres of its boxes, with x right and y up from the top left corner


def box(random: Generator, hatched: bool = True) -> list[Floats]:
    """Strokes of about unit size, in three-point perspective."""
    turn = Rotation.random(random_state=random.integers(2**31))
    while np.abs(turn.as_matrix()[2]).min() < _LEAST_FACING:
        turn = Rotation.random(random_state=random.integers(2**31))
    points = turn.apply(_CORNERS * random.uniform(0.4, 0.8, 3))
    spots = points[:, :2] / (1 - random.uniform(0.15, 0.5) * points[:, 2:])
    spots = UnitSpace.around(spots).enter(spots)
    strokes = pictures.freehand(list(spots[_EDGES]), HANDS["steady"], int(random.integers(2**31)))
    near = spots[np.array([0, 1, 3, 2]) + 4 * (turn.as_matrix()[2, 0] > 0)]
    return strokes + (_hatching(near, random.uniform(0, np.pi)) if hatched else [])


def _hatching(corners: Floats, angle: float) -> list[Floats]:
    """Parallel lines across a convex polygon (k, 2)."""
    way, following = np.array([np.cos(angle), np.sin(angle)]), np.roll(corners, -1, axis=0)
    starts, ends = cross2(way, corners), cross2(way, following)
    lines = []
    for level in np.arange(starts.min() + _HATCH_STEP, starts.max(), _HATCH_STEP):
        crossed = (starts < level) != (ends < level)
        shares = (level - starts[crossed]) / (ends - starts)[crossed]
        lines.append(corners[crossed] + shares[:, None] * (following - corners)[crossed])
    return lines


def page(seed: int, columns: int = 4, rows: int = 3, habit: str = "plain") -> Page:
    random = np.random.default_rng(seed)
    size = np.array([columns, rows]) * _CELL + 2 * _MARGIN
    sheet = Image.new("L", tuple(size * 2), 235)
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(44)
    _print_on(pen, size * 2, habit)
    centres = (np.indices((columns, rows)).reshape(2, -1).T + 0.5) * _CELL + _MARGIN
    for number, centre in enumerate(centres):
        for stroke in box(random, random.random() < 0.7):
            pen.line((2 * (centre + stroke * (1, -1) * _CELL * 0.85)).ravel().tolist(), 50, 4, "curve")
        pen.text(tuple(2 * (centre + np.array([-0.1, 0.42]) * _CELL)), f"no. {seed * 12 + number + 1}", 50, font)
    pen.text((2 * _MARGIN, _MARGIN), "Exercise: boxes in perspective", 50, font)
    if habit == "arrows":
        _arrows_and_a_logo(pen, centres, size * 2, random)
    return on_a_desk(sheet.reduce(2), centres, random, habit)


def _print_on(pen: ImageDraw.ImageDraw, size: Floats, habit: str) -> None:
    if habit == "dotted":
        for x, y in product(*(range(30, side, 60) for side in size)):
            pen.ellipse((x - 3, y - 3, x + 3, y + 3), 140)
    if habit == "isometric":
        for angle, offset in product(np.radians([30, 90, 150]), range(-2 * size.max(), 2 * size.max(), 70)):
            way = np.array([np.cos(angle), np.sin(angle)])
            pen.line((offset * way[::-1] * (-1, 1) + 2 * size.max() * np.outer([-1, 1], way)).ravel().tolist(), 200, 2)
    if habit == "binding":
        for y in range(60, size[1] - 40, 80):
            pen.ellipse((50, y, 80, y + 30), 40)
            pen.line((0, y, 65, y + 15), 70, 9)


def _arrows_and_a_logo(pen: ImageDraw.ImageDraw, centres: Floats, size: Floats, random: Generator) -> None:
    """In the sheet's doubled pixels. Arrows point at some of the boxes, and the logo is in a corner."""
    for centre in centres[::3]:
        tail, tip = (2 * (centre - _CELL * np.array([share, share])) for share in (0.52, 0.37))
        for line in studio.arrow(tail, tip, random.choice([0, 0.15])):
            pen.line(line.ravel().tolist(), 50, 4, "curve")
    x, y = int(size[0]) - 2 * _MARGIN - 80, _MARGIN + 70
    pen.ellipse((x - 75, y - 75, x + 75, y + 75), None, 50, 7)
    pen.regular_polygon((x, y, 55), 3, random.uniform(0, 120), 50)
    pen.text((x - 330, y - 30), "Art Club", 50, ImageFont.load_default(56))


def on_a_desk(sheet: Image.Image, spots: Floats, random: Generator, habit: str = "plain") -> Page:
    """A phone's photograph of a sheet, from up to 35 degrees aside. `spots` (k, 2) are in the sheet's pixels."""
    size = np.array(sheet.size)
    flat = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * size
    tilts = random.uniform((-0.15, -0.2, 0.2), (0.15, 0.2, 0.6))
    points = Rotation.from_euler("zyx", tilts).apply(np.pad(flat - size / 2, ((0, 0), (0, 1))))
    seen = points[:, :2] / (1 - points[:, 2:] / (_DISTANCE * length(size)))
    frame = 2.15 * np.abs(seen).max(axis=0) + 0.1 * size
    seen += frame / 2
    shape, back = tuple(frame.astype(int)), homography(seen, flat).ravel()[:8].tolist()
    desk = Image.new("L", shape, int(random.uniform(60, 130)))
    if habit == "clutter":  # a pencil and the ring of a cup
        ImageDraw.Draw(desk).line((30, 80, 50, 0.6 * shape[1]), 20, 14)
        ImageDraw.Draw(desk).ellipse((shape[0] - 330, 10, shape[0] - 200, 110), None, 200, 6)
    warped, mask = (
        each.transform(shape, Image.Transform.PERSPECTIVE, back, Image.Resampling.BICUBIC)
        for each in (sheet, Image.new("L", sheet.size, 255))
    )
    tones = np.asarray(Image.composite(warped, desk, mask), np.float32)
    y, x = np.indices(tones.shape, np.float32) / max(shape)
    light = 1 - 0.4 * ((x - 0.3) ** 2 + (y - 0.2) ** 2)
    if habit == "shadow":
        light *= 1 - 0.35 * gaussian_filter(1.0 * (x + 0.4 * y > 0.6), 0.01 * max(shape), mode="nearest")
    pixels = (tones * light + random.normal(0, 3, tones.shape)).clip(0, 255).astype(np.uint8)
    return Page(np.dstack([pixels] * 3), warped_by(homography(flat, seen), spots) * (1, -1))


def one_drawing(strokes: list[Floats], seed: int) -> Page:
    """The strokes fill a sheet on a desk. The page's spots are their points."""
    ink, placed = studio.inked(strokes, (1300, 1000), 2.5)
    sheet = Image.fromarray((235 - 180 * ink).astype(np.uint8))
    return on_a_desk(sheet, np.vstack(placed) * (1, -1), np.random.default_rng(seed))


def boxes_found(reading: Reading, centres: Floats) -> tuple[int, int]:
    """How many of a page's boxes a reading has, and how many other objects."""
    things = split_objects(reading)
    places = [each.on_paper.mean(axis=0) for each in things if is_a_box(each)]
    found = sum(any(length(place - centre) < _CELL / 3 for place in places) for centre in centres)
    return found, len(things) - found


def is_a_box(reading: Reading) -> bool:
    """True if it is closed, fills its own bounds, and has each face square or parallel to the first two."""
    areas = Loops(reading.polygons).areas(reading.vertices)
    normals = unit(areas)
    second = normals[np.abs(normals @ normals[0]).argmin()]
    axes = np.array([normals[0], second, np.cross(normals[0], second)])
    if not reading.closed or abs(second @ normals[0]) > 0.05 or np.abs(normals @ axes.T).max(axis=1).min() < 0.995:
        return False
    volume = (Loops(reading.polygons).centres(reading.vertices) * areas).sum() / 3
    return bool(volume > 0.95 * np.ptp(reading.vertices @ axes.T, axis=0).prod())
