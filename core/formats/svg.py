"""SVG in: the visible outlines, as strokes with y up."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

import numpy as np

from ..errors import InputError
from ..model import Floats
from .svg_paths import numbers, parse_path

_NOT_DRAWN = {"defs", "symbol", "clipPath", "mask", "marker", "pattern", "metadata", "text"}
_DEEPEST = 100
_MOST_ELEMENTS = 200_000


def parse_svg(text: str) -> list[Floats]:
    if "<!ENTITY" in text and re.search(r"<!ENTITY[^>]*[&%]", text):
        raise InputError("has XML entities that refer to other entities; save it as plain SVG")
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", text, count=1))
    except ElementTree.ParseError as error:
        raise InputError(f"is not valid XML: {error}") from error
    if _tag(root) != "svg":
        raise InputError(f"is not SVG: its root element is <{_tag(root)}>")
    strokes = list(_Reader(root).strokes(root, np.diag([1.0, -1.0, 1.0]), {}, 0))
    if not strokes:
        raise InputError("has no visible lines, paths or shapes")
    return strokes


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


class _Reader:
    def __init__(self, root: ElementTree.Element) -> None:
        self.by_id = {f"#{element.get('id')}": element for element in root.iter()}
        self.visited = 0

    def strokes(
        self, element: ElementTree.Element, matrix: Floats, inherited: dict[str, str], depth: int
    ) -> Iterator[Floats]:
        self.visited += 1
        if depth > _DEEPEST or self.visited > _MOST_ELEMENTS:
            raise InputError(f"nests deeper than {_DEEPEST} levels or draws more than {_MOST_ELEMENTS:,} elements")
        tag, style = _tag(element), {**inherited, **_style(element)}
        if style.get("display") == "none":
            return
        try:
            matrix = matrix @ _transform(element.get("transform", ""))
            children = [child for child in element if _tag(child) not in _NOT_DRAWN]
            if tag == "use":
                matrix = matrix @ _transform(f"translate({_length(element, 'x')} {_length(element, 'y')})")
                target = element.get("href") or element.get("{http://www.w3.org/1999/xlink}href") or ""
                children = [self.by_id[target]] if target in self.by_id else []
            backdrop = tag == "rect" and style.get("stroke", "none") == "none" and "class" not in element.attrib
            outlines = [] if backdrop or style.get("visibility") == "hidden" else _outlines(element)
        except ValueError as error:
            name = f" id={element.get('id')!r}" if "id" in element.attrib else ""
            raise InputError(f"element {self.visited}, <{tag}{name}>: {error}") from error
        yield from (points @ matrix[:2, :2].T + matrix[:2, 2] for points in outlines if len(points))
        for child in children:
            yield from self.strokes(child, matrix, style, depth + 1)


def _style(element: ElementTree.Element) -> dict[str, str]:
    rules = (rule.partition(":") for rule in element.get("style", "").split(";"))
    style = {**element.attrib, **{name.strip(): value.strip() for name, _, value in rules}}
    return {name: style[name] for name in ("display", "visibility", "stroke") if name in style}


def _length(element: ElementTree.Element, name: str) -> float:
    return numbers(re.sub(r"(px|%)\s*$", "", element.get(name) or "0"), 1)[0]


def _outlines(element: ElementTree.Element) -> list[Floats]:
    tag = _tag(element)
    if tag == "path":
        return parse_path(element.get("d", ""))
    if tag in ("polyline", "polygon"):
        values = numbers(element.get("points", ""))
        if len(values) % 2:
            raise ValueError("its points have an x without a y")
        return [np.reshape(values + (values[:2] if tag == "polygon" else []), (-1, 2))]
    if tag == "line":
        return [np.reshape([_length(element, name) for name in ("x1", "y1", "x2", "y2")], (2, 2))]
    if tag == "rect":
        x, y, width, height = (_length(element, name) for name in ("x", "y", "width", "height"))
        return parse_path(f"M {x} {y} h {width} v {height} h {-width} z")
    if tag in ("circle", "ellipse"):
        cx, cy, rx, ry = (
            _length(element, name) for name in ("cx", "cy", *(("r", "r") if tag == "circle" else ("rx", "ry")))
        )
        angles = np.linspace(0, 2 * np.pi, 65)
        return [np.column_stack([cx + rx * np.cos(angles), cy + ry * np.sin(angles)])]
    return []


def _transform(text: str) -> Floats:
    matrix = np.eye(3)
    for name, arguments in re.findall(r"(\w+)\s*\(([^)]*)\)", text):
        match name, numbers(arguments):
            case "matrix", [a, b, c, d, e, f]:
                step = [[a, c, e], [b, d, f]]
            case "translate", [x, *rest]:
                step = [[1, 0, x], [0, 1, rest[0] if rest else 0]]
            case "scale", [x, *rest]:
                step = [[x, 0, 0], [0, rest[0] if rest else x, 0]]
            case "rotate", [angle, *pivot] if len(pivot) in (0, 2):
                cos, sin, (x, y) = np.cos(np.radians(angle)), np.sin(np.radians(angle)), pivot or (0, 0)
                step = [[cos, -sin, x - cos * x + sin * y], [sin, cos, y - sin * x - cos * y]]
            case "skewX", [angle]:
                step = [[1, np.tan(np.radians(angle)), 0], [0, 1, 0]]
            case "skewY", [angle]:
                step = [[1, 0, 0], [np.tan(np.radians(angle)), 1, 0]]
            case _:
                raise ValueError(f"{name}({arguments[:40]}) is not a transform")
        matrix = matrix @ np.vstack([step, [0, 0, 1]])
    return matrix
