"""SVG in: the lines that its picture shows. Plain strokes stay exact, and whatever else is painted is traced."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, filterfalse

import numpy as np
from scipy.spatial import cKDTree

from ..errors import InputError
from ..geometry.polylines import resampled
from ..ink.objects import stroke_clusters
from ..model import Flags, Floats, Linework, Message, Paint
from ..wording import counted
from .pictures import Decoder, decode_with_pillow
from .svg_colours import linear_colour
from .svg_rendering import traced_windows
from .svg_shapes import Document, Outline, parse_xml
from .svg_styles import (
    amount,
    is_altered,
    is_centre_line,
    is_filled,
    is_moved,
    is_stroked,
    keeps_its_width,
    tag_of,
    tone,
)

_BOLDNESS = ("opacity", "stroke-opacity", "stroke-width")  # the properties that multiply into a stroke's weight
_WHOLE_PAGE = 0.98  # of the page's width and height: a rectangle this large is its backdrop
_INVISIBLE = 0.05  # a stroke whose tone is this near the paper's draws no line
_ON_A_LINE = 0.006  # of the drawing's size: a point this near a line lies on it
_DWARFING = 100  # times the size of a traced picture: a larger line is not compared with it
_SHOWN_WHOLE = 0.93  # the share of a whole line that must have ink in the picture, for the line to show
_SHOWN_DASHED = 0.3  # the share of a dashed line that must have ink


def parse_svg(text: str, decode: Decoder = decode_with_pillow) -> Linework:
    """The lines that an SVG shows, as strokes (k, 2) with y up. Raises `InputError` if there are none."""
    document = Document(parse_xml(text))
    shapes = [each for each in document.outlines if is_stroked(each.style) or is_filled(each.style)]
    backdrops = [each for each in shapes if _covers_the_page(each, document)]
    centre_lines = {
        each for each in shapes if each.dashed and is_centre_line(each.style) and not _needs_rendering(each)
    }
    if len(centre_lines) >= len(shapes) - len(backdrops):
        centre_lines = set()
    shapes = [each for each in shapes if each not in backdrops and each not in centre_lines]
    on_page = _on_the_page(shapes, document)
    tags = [tag_of(each) for each in document.root.iter()]
    left_out = {
        "piece of text": tags.count("text"),
        "embedded picture": tags.count("image"),
        "blurred shadow": len(document.shadows),
        "border of the page": sum(is_stroked(each.style) for each in backdrops),
        "centre line": len(centre_lines),
        "shape off the page": int((~on_page).sum()),
    }
    if not (shapes := list(compress(shapes, on_page))):
        advice = ". Save its embedded picture as PNG or JPEG, and solve that" if "image" in tags else ""
        raise InputError(f"has no visible lines, paths or shapes{advice}")
    paper = next((tone(each.style.get("fill", "")) for each in backdrops if is_filled(each.style)), None)
    exact, lines = _stroked_lines([each for each in shapes if is_stroked(each.style)], paper)
    plain = set(filterfalse(_needs_rendering, exact))
    if (painted := np.array([each not in plain for each in shapes])).any():
        windows = traced_windows(document, shapes, painted, decode)
        shown = _shown_in_picture(lines, windows)
        shown[~shown] = _surely_shown(list(compress(exact, ~shown)), shapes, set(exact))
        if not (lines := _with_traced_strokes(lines.only(shown), windows)).strokes:
            raise InputError("has no visible lines, paths or shapes")
        if len(shapes) > shown.sum():
            text = f"Traced {counted(len(shapes) - int(shown.sum()), 'filled or covered shape')} from the picture"
            lines = replace(lines, notes=(Message("info", "traced", text),))
    texts = (f"Left out {counted(count, noun)}" for noun, count in left_out.items() if count)
    notes = (*lines.notes, *(Message("info", "left-out", each) for each in texts))
    return replace(lines, notes=notes, paints=tuple(paint for each in shapes for paint in _paints(each)))


def _paints(shape: Outline) -> Iterator[Paint]:
    """The paints of a shape's fill and stroke, where those are plain colours."""
    for name, shows in (("fill", is_filled), ("stroke", is_stroked)):
        if shows(shape.style) and (colour := linear_colour(shape.style.get(name, ""))) is not None:
            yield Paint(shape.points, colour, name == "fill")


def _covers_the_page(shape: Outline, document: Document) -> bool:
    sizes = np.ptp(shape.points, axis=0)
    return tag_of(shape.element) == "rect" and all(0 < _WHOLE_PAGE * a <= b for a, b in zip(document.page, sizes))


def _on_the_page(shapes: list[Outline], document: Document) -> Flags:
    """Which shapes are on the page. An object counts whole if any of it does. If none does, the page is ignored."""
    kept = np.zeros(len(shapes), bool)
    if shapes and document.bounds is not None and not any(is_altered(each.style) for each in shapes):
        low, high = document.bounds
        within = np.array(
            [(each.points.max(axis=0) >= low).all() and (each.points.min(axis=0) <= high).all() for each in shapes]
        )
        for members in [np.arange(len(shapes))] if within.all() else stroke_clusters([each.points for each in shapes]):
            kept[members] = within[members].any()
    return kept if kept.any() else ~kept


def _stroked_lines(shapes: list[Outline], paper: float | None) -> tuple[list[Outline], Linework]:
    """The shapes that draw a line, and those lines. Shapes in the paper's colour erase."""
    tones = np.array([tone(each.style["stroke"]) for each in shapes])
    if paper is None:
        paper = 0.0 if (tones > 1 - _INVISIBLE).all() else 1.0
    contrasts = np.abs(tones - paper)
    weights = [
        float(
            contrast
            * (1 if keeps_its_width(each.style) else each.scale)
            * np.prod([amount(each.style, name) for name in _BOLDNESS])
        )
        for each, contrast in zip(shapes, contrasts)
    ]
    every = Linework([each.points for each in shapes], [each.dashed for each in shapes], weights)
    return list(compress(shapes, contrasts > _INVISIBLE)), every.only(contrasts > _INVISIBLE)


def _needs_rendering(shape: Outline) -> bool:
    return is_altered(shape.style) or (is_filled(shape.style) and len(shape.points) > 2)


def _points_on_others(lines: list[Floats], others: list[Floats], size: float) -> Iterator[tuple[Floats, Flags]]:
    """Each line, evenly dense, and which of its points lie on one of the others."""
    step = _ON_A_LINE * size / 2
    tree = cKDTree(np.vstack([np.zeros((0, 2)), *(resampled(each, step) for each in others)]))
    for line in (resampled(each, step) for each in lines):
        yield line, tree.query(line)[0] < 2 * step


def _size(traced: Linework) -> float:
    return float(np.ptp(np.vstack(traced.strokes), axis=0).max())


def _shown_in_picture(exact: Linework, windows: list[Linework]) -> Flags:
    """(strokes,): which exact strokes have enough traced ink along them, in one of the windows."""
    shown = np.zeros(len(exact.strokes), bool)
    least = [_SHOWN_DASHED if dashed else _SHOWN_WHOLE for dashed in exact.hidden]
    for traced in windows:
        rows = _near_traced(exact, traced)
        compared = _points_on_others(exact.only(rows).strokes, traced.strokes, _size(traced))
        shares = [inked.mean() for _, inked in compared]
        shown[rows] |= np.array(shares) > np.array(least)[rows]
    return shown


def _boxes(lines: list[Floats]) -> Floats:
    return np.array([(each.min(axis=0), each.max(axis=0)) for each in lines]).reshape(-1, 2, 2)


def _overlap(boxes: Floats, box: Floats) -> Flags:
    return ((boxes[:, 0] <= box[1]) & (boxes[:, 1] >= box[0])).all(axis=1)


def _near_traced(exact: Linework, traced: Linework) -> Flags:
    """Which lines come near the traced ones. Those that dwarf them would take too many points to compare."""
    boxes, size = _boxes(exact.strokes), _size(traced)
    around = _boxes([np.vstack(traced.strokes)])[0] + np.array([[-1], [1]]) * _ON_A_LINE * size
    return _overlap(boxes, around) & (np.ptp(boxes, axis=1).max(axis=1) < _DWARFING * size)


def _surely_shown(missed: list[Outline], shapes: list[Outline], exact: set[Outline]) -> list[bool]:
    """Which strokes show, whatever the picture says: nothing is painted over them, or round them in their colour."""
    order = {each: number for number, each in enumerate(shapes)}
    covers = [each for each in shapes if each not in exact or (is_filled(each.style) and len(each.points) > 2)]
    boxes, places = _boxes([each.points for each in covers]), np.array([order[each] for each in covers])
    fills = np.array([each.style.get("fill", "") for each in covers], str)
    moved = any(is_moved(each.style) for each in covers)

    def is_clear(stroke: Outline) -> bool:
        threats = (places > order[stroke]) | (fills == stroke.style["stroke"])
        return not (threats & _overlap(boxes, _boxes([stroke.points])[0])).any()

    return [not (moved or is_altered(each.style)) and is_clear(each) for each in missed]


def _with_traced_strokes(exact: Linework, windows: list[Linework]) -> Linework:
    """The exact strokes, and the stretches of the traced ones that are none of them."""
    strokes, weights = list(exact.strokes), [each / max(exact.weights) for each in exact.weights]
    for traced in windows:
        nearby = exact.only(_near_traced(exact, traced)).strokes
        for (line, known), weight in zip(_points_on_others(traced.strokes, nearby, _size(traced)), traced.weights):
            for first, last in np.flatnonzero(np.diff(~known, prepend=False, append=False)).reshape(-1, 2):
                if last - first > 3:
                    strokes.append(line[max(first - 2, 0) : last + 2])
                    weights.append(weight / max(traced.weights))
    return Linework(strokes, exact.hidden + [False] * (len(strokes) - len(exact.hidden)), weights)
