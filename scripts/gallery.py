"""Write docs/images/gallery.png: generated drawings, each above the solid that the public API makes of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from generators import clay_renders, pages, pictures, turnarounds
from generators.hand import HANDS
from generators.props import PROPS, whole
from linelift.core import Result, solve_picture, solve_strokes, solve_wireframe, upright_pose
from linelift.core.geometry.graphs import edge_keys
from linelift.core.geometry.loops import Loops
from linelift.core.geometry.vectors import dot, unit
from linelift.core.model import Floats, Ints
from manifold3d import Manifold
from PIL import Image, ImageDraw, ImageFont, ImageOps

TARGET = Path(__file__).resolve().parent.parent / "docs" / "images" / "gallery.png"

_SUPERSAMPLING = 3  # the gallery is drawn so much larger, to smooth its edges
_PANEL = 360 * _SUPERSAMPLING  # pixels along each side of a drawing or a solid
_GAP = 12 * _SUPERSAMPLING  # pixels between the cards
_LABEL = 52 * _SUPERSAMPLING  # pixels: the height of the strip that holds a label
_FONT_SIZE = 24 * _SUPERSAMPLING  # pixels
_PEN = 2 * _SUPERSAMPLING  # pixels: the width of a stroke
_FILLED = 0.82  # the share of a panel's side that a drawing spans
_CREASE = np.cos(np.radians(18))  # where a surface turns by more, a wireframe has an edge

_PAPER = (250, 247, 240)
_INK = (48, 46, 54)
_FLOOR = (228, 232, 238)


@dataclass(frozen=True, eq=False)
class Exhibit:
    label: str
    drawing: Image.Image  # a panel that shows the input
    result: Result
    view: tuple[float, float]  # the yaw and pitch in degrees from which the solid is shown
    clay: tuple[int, int, int]
    up: tuple[float, float, float] = (0, 1, 0)  # in the input


def exhibits() -> Iterator[Exhibit]:
    chair = _freehand(PROPS["chair"](), "three-point", seed=1)
    yield Exhibit("Freehand sketch", _on_paper(chair), solve_strokes(chair), (-122, 22), (240, 165, 95))

    tree, tower = PROPS["tree"]().translate((3.4, 0.6, 0)), PROPS["watchtower"]().translate((-3.2, 1.2, 0))
    village = _freehand(whole(PROPS["house with a chimney"](), tree, tower), "orthographic", seed=2)
    yield Exhibit("Several things", _on_paper(village), solve_strokes(village), (22, 26), (150, 200, 150))

    views = turnarounds.page_of(PROPS["truck"](), turnarounds.THIRD_ANGLE, seed=1)[0]
    yield Exhibit("Front, side and top", _on_paper(views), solve_strokes(views), (40, 22), (240, 135, 120))

    pixels = pages.one_drawing(_freehand(PROPS["church"](), "two-point", seed=2), seed=2).pixels
    yield Exhibit("Simulated photograph", _photograph(pixels), solve_picture(pixels), (40, 22), (240, 208, 130))

    points, edges = _wireframe(turnarounds.bracket())
    wires = _on_paper(list((points @ clay_renders.view_from(-28, 24).T)[edges, :2]))
    yield Exhibit("3D wireframe", wires, solve_wireframe(points, edges), (35, 30), (135, 180, 235), up=(0, 0, 1))


def _freehand(solid: Manifold, view: str, seed: int) -> list[Floats]:
    return pictures.freehand(pictures.ruled(solid, *pictures.view(view, seed)), HANDS["steady"], seed)


def _wireframe(solid: Manifold) -> tuple[Floats, Ints]:
    """The solid's points (n, 3), and its sharp edges (m, 2)."""
    points, corners, _ = pictures.triangle_mesh(solid)
    triangles = Loops(corners.tolist())
    twins = np.argsort(edge_keys(triangles.sides), kind="stable").reshape(-1, 2)
    one, other = unit(triangles.areas(points))[twins.T // 3]
    return points, triangles.sides[twins[dot(one, other) < _CREASE, 0]]


def _on_paper(strokes: list[Floats]) -> Image.Image:
    """A panel with the strokes (k, 2) in its middle."""
    low, high = np.vstack(strokes).min(axis=0), np.vstack(strokes).max(axis=0)
    scale = _FILLED * _PANEL / (high - low).max()
    panel = Image.new("RGB", (_PANEL, _PANEL), _PAPER)
    pen = ImageDraw.Draw(panel)
    for stroke in strokes:
        spots = (stroke - (low + high) / 2) * (scale, -scale) + _PANEL / 2
        pen.line(spots.ravel().tolist(), _INK, _PEN, "curve")
    return panel


def _photograph(pixels: Floats) -> Image.Image:
    """A panel that the middle of a picture (h, w, 3) fills."""
    return ImageOps.fit(Image.fromarray(pixels), (_PANEL, _PANEL), Image.Resampling.LANCZOS)


def _solid(exhibit: Exhibit) -> Image.Image:
    """A panel with the exhibit's best reading, stood upright."""
    if exhibit.result.status != "ok":
        raise SystemExit(f"{exhibit.label}: the result is {exhibit.result.status}")
    reading, view = exhibit.result.readings[0], clay_renders.view_from(*exhibit.view)
    turn = view @ upright_pose(reading, exhibit.up)[:3, :3]
    pixels = clay_renders.render(reading, turn, view[:, 2], np.array(exhibit.clay), np.array(_FLOOR), _PANEL)
    return Image.fromarray(pixels.round().astype(np.uint8))


def _card(exhibit: Exhibit) -> Image.Image:
    """The drawing, the solid and the label, from the top down, with round and transparent corners."""
    card = Image.new("RGB", (_PANEL, 2 * _PANEL + _LABEL), _FLOOR)
    card.paste(exhibit.drawing, (0, 0))
    card.paste(_solid(exhibit), (0, _PANEL))
    font = ImageFont.load_default(_FONT_SIZE)
    ImageDraw.Draw(card).text((_PANEL / 2, 2 * _PANEL + _LABEL / 3), exhibit.label, _INK, font, anchor="mm")
    outline = Image.new("L", card.size)
    ImageDraw.Draw(outline).rounded_rectangle((0, 0, *card.size), _GAP, 255)
    card.putalpha(outline)
    return card


def gallery(shown: list[Exhibit]) -> Image.Image:
    cards = [_card(each) for each in shown]
    sheet = Image.new("RGBA", (len(cards) * (_PANEL + _GAP) - _GAP, cards[0].height))
    for number, card in enumerate(cards):
        sheet.paste(card, (number * (_PANEL + _GAP), 0))
    return sheet.reduce(_SUPERSAMPLING)


if __name__ == "__main__":
    gallery(list(exhibits())).save(TARGET, optimize=True)
