"""SVG in: the outlines of its shapes, exactly, with y up and with how they are painted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ..errors import InputError
from ..geometry.vectors import length
from ..limits import DEEPEST, MOST_ELEMENTS, MOST_POINTS, check_count
from ..model import Floats
from .svg_paths import numbers, parse_path, parse_transform
from .svg_styles import (
    Style,
    StyleSheet,
    amount,
    is_dashed,
    is_filled,
    is_removed,
    is_stroked,
    keeps_its_width,
    names_of,
    tag_of,
)

_CONTAINERS = {"svg", "g", "a", "switch"}
_DRAWN = {*_CONTAINERS, "use", "path", "polyline", "polygon", "line", "rect", "circle", "ellipse"}
_PIXELS_PER_UNIT = {"px": 1, "pt": 4 / 3, "pc": 16, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96, "em": 16, "ex": 8}
_LONGEST_ENTITY = 1000  # characters in the declaration of an XML entity
_FILL_COST = 0.02  # the cost of drawing a fill, as a share of that of a layer
_SOFT = 0.005  # of the drawing's size: a wider blur leaves no edge


@dataclass(frozen=True, eq=False)
class Outline:
    points: Floats  # (k, 2)
    element: Element
    style: Style
    scale: float  # from the element's units to the page's
    dashed: bool


def parse_xml(text: str) -> Element:
    # Illustrator declares a few short entities. Long or nested ones serve only to blow a file up.
    if any(len(body) > _LONGEST_ENTITY or "&" in body for body in re.findall(r"<!ENTITY([^>]*)", text)):
        raise InputError("has long or nested XML entities; save it as plain SVG")
    check_count(text.count("<") - text.count("</"), MOST_ELEMENTS, "elements")
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", text, count=1))
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"is not valid XML: {error}") from error
    if tag_of(root) != "svg":
        raise InputError(f"is not SVG: its root element is <{tag_of(root)[:30]}>")
    return root


class Document:
    """A parsed SVG: its outlines, its page, and what drawing it would cost. Raises `InputError`."""

    def __init__(self, root: Element) -> None:
        self.root, self.sheet = root, StyleSheet(root)
        self.by_id = {f"#{element.get('id')}": element for element in root.iter()}
        self.page, self.points = [100.0, 100.0], 0
        self.by_lower_id = {name.lower(): element for name, element in self.by_id.items()}
        self.sizes: dict[Element, int] = {}
        # What a renderer has to paint: boxes (2, 2), each with a cost in layers of that size.
        self.layers: list[tuple[Floats, float]] = []
        self.costs: dict[Element, float] = {}
        self.size(root, 0)
        outermost = self.sheet.style(root, [names_of(root)], {})
        self.variables = {name: value for name, value in outermost.items() if name.startswith("--")}
        try:
            box = numbers(root.get("viewBox") or "0 0 0 0", 4)
            self.page = box[2:] if all(box[2:]) else self.lengths(root, "width", "height")
        except ValueError as error:
            raise InputError(f"<svg>: {error}") from error
        sized = all(box[2:]) or (all(self.page) and "%" not in root.attrib["width"] + root.attrib["height"])
        # The page's low and high corners (2, 2), if it has a size.
        self.bounds = np.sort((box[:2] + np.outer([0, 1], self.page)) * [1, -1], axis=0) if sized else None
        outlines = list(self.walk(root, np.diag([1.0, -1.0, 1.0]), {}, []))
        sharp = _SOFT * np.ptp(np.vstack([each.points for each in outlines]), axis=0).max() if outlines else 0.0
        self.shadows = [each for each in outlines if not is_stroked(each.style) and self.blur_width(each) > sharp]
        shadows = set(self.shadows)
        self.outlines = [each for each in outlines if each not in shadows]
        for stop in (each for each in root.iter() if tag_of(each) == "stop"):
            self.sheet.style(stop, [names_of(stop)], self.variables)

    def named(self, value: str) -> list[Element]:
        """The elements that a value refers to by `url`."""
        names = re.findall(r"url\(['\"]?(#[^'\")]*)", value.lower())
        return [self.by_lower_id[name] for name in names if name in self.by_lower_id]

    def blur_width(self, outline: Outline) -> float:
        """The sigma of an outline's blur in the page's units, if its filter ends by blurring it; else 0."""
        value = outline.style.get("filter", "")
        last = [step for each in self.named(value) for step in each[-1:] if tag_of(step) == "feGaussianBlur"]
        if last:
            width = last[0].get("stdDeviation", "0")
        elif value.startswith("blur("):
            width = value.removeprefix("blur(")
        else:
            width = "0"
        return outline.scale * amount({"width": width}, "width")

    def cost(self, element: Element, depth: int) -> float:
        """The cost, in layers, of drawing an element within a mask or a clip. What it refers to counts each time."""
        check_count(depth, DEEPEST, "levels of nesting")
        if element not in self.costs:
            self.costs[element] = 0.0  # a renderer skips what refers to itself
            layer = self.sheet.style(element, [names_of(element)], self.variables)["layer"]
            inner = [*self.children(element), *self.named(layer)]
            self.costs[element] = (1 if layer else _FILL_COST) + sum(self.cost(each, depth + 1) for each in inner)
        return self.costs[element]

    def children(self, element: Element) -> list[Element]:
        if tag_of(element) == "use":
            target = element.get("href") or element.get("{http://www.w3.org/1999/xlink}href") or ""
            return [self.by_id[target]] if target in self.by_id else []
        drawn = [child for child in element if tag_of(child) in _DRAWN]
        return drawn[:1] if tag_of(element) == "switch" else drawn

    def size(self, element: Element, depth: int) -> int:
        """How many elements an element draws, with itself, counted without drawing them."""
        check_count(depth, DEEPEST, "levels of nesting")
        if element not in self.sizes:
            self.sizes[element] = 1 + sum(self.size(child, depth + 1) for child in self.children(element))
            check_count(self.sizes[element], MOST_ELEMENTS, "elements")
        return self.sizes[element]

    def walk(
        self, element: Element, matrix: Floats, inherited: Style, lineage: list[frozenset[str]]
    ) -> Iterator[Outline]:
        """The outlines of an element and of all within it. `matrix` (3, 3) takes its parent's units to the page's."""
        check_count(len(lineage), DEEPEST, "levels of nesting")
        lineage, outer = [*lineage, names_of(element)], matrix
        style = self.sheet.style(element, lineage, inherited)
        if is_removed(style):
            return
        try:
            with np.errstate(all="ignore"):
                matrix = matrix @ parse_transform(element.get("transform", "")) @ self.viewport(element)
                shapes = self.shape(element) if style.get("visibility", "visible") == "visible" else []
                lines = [each @ matrix[:2, :2].T + matrix[:2, 2] for each in shapes]
                if not all(np.isfinite(each).all() for each in lines):
                    raise ValueError("it has a point that is not finite")
                scale = float(np.sqrt(np.abs(np.linalg.det(matrix))))
                size = sum(float(length(np.diff(each, axis=0)).sum()) for each in shapes)
        except (ValueError, ArithmeticError) as error:
            place = next(number for number, each in enumerate(self.root.iter(), 1) if each is element)
            name = f" id={element.attrib['id'][:40]!r}" if "id" in element.attrib else ""
            raise InputError(f"element {place}, <{tag_of(element)}{name}>: {error}") from error
        self.points += sum(map(len, lines))
        check_count(self.points, MOST_POINTS, "points")
        if keeps_its_width(style):
            size *= scale
        dashed = is_dashed(style, amount(element.attrib, "pathLength") if "pathLength" in element.attrib else size)
        found = [Outline(line, element, style, scale, dashed) for line in lines if len(line)]
        cost = _FILL_COST if found and is_filled(style) else 0.0
        if style["layer"]:
            cost += 1 + sum(self.cost(each, 0) for each in self.named(style["layer"]))
        inner = (each for child in self.children(element) for each in self.walk(child, matrix, style, lineage))
        found += [self.in_viewport(each, element, outer) for each in inner]
        if found and cost:
            points = np.vstack([each.points for each in found])
            self.layers.append((np.array([points.min(axis=0), points.max(axis=0)]), cost))
        yield from found

    def in_viewport(self, outline: Outline, element: Element, matrix: Floats) -> Outline:
        """The outline, marked as clipped if an inner `svg` cuts it off, or as moved if that fits it unusually."""
        if element is self.root or tag_of(element) not in ("svg", "symbol"):
            return outline
        x, y, width, height = (
            self.lengths(element, "x", "y", "width", "height") if tag_of(element) == "svg" else [0.0] * 4
        )
        points = (outline.points - matrix[:2, 2]) @ np.linalg.pinv(matrix[:2, :2]).T - (x, y)
        beyond = width and height and (np.abs(points / (width, height) - 0.5) > 0.501).any()
        usual = element.get("preserveAspectRatio", "xMidYMid").split() in (["xMidYMid"], ["xMidYMid", "meet"])
        if usual and not beyond:
            return outline
        return replace(outline, style=outline.style | {"clip-path" if usual else "transform": "viewport"})

    def lengths(self, element: Element, *names: str) -> list[float]:
        """The values of those attributes of an element, in pixels. A missing one is 0."""
        found = []
        for name in names:
            text = (element.get(name) or "0").strip().replace("auto", "0")
            upright = "y" in name or name == "height"
            unit = next((each for each in (*_PIXELS_PER_UNIT, "%") if text.endswith(each)), "")
            scale = self.page[1 if upright else 0] / 100 if unit == "%" else _PIXELS_PER_UNIT.get(unit, 1)
            found.append(numbers(text.removesuffix(unit), 1)[0] * scale)
        return found

    def viewport(self, element: Element) -> Floats:
        """The shift of a `use`, and the fit of an inner `svg` or a symbol into the room that it is given."""
        if element is self.root or tag_of(element) not in ("use", "svg"):
            return np.eye(3)
        x, y, width, height = self.lengths(element, "x", "y", "width", "height")
        symbols = [child for child in self.children(element) if tag_of(child) == "symbol"]
        box, scale = numbers((symbols or [element])[0].get("viewBox") or "0 0 0 0", 4), 1.0
        if width and height and box[2] and box[3]:
            scale = min(width / box[2], height / box[3])
            x, y = x + width / 2 - scale * (box[0] + box[2] / 2), y + height / 2 - scale * (box[1] + box[3] / 2)
        return np.array([[scale, 0, x], [0, scale, y], [0, 0, 1]])

    def shape(self, element: Element) -> list[Floats]:
        match tag_of(element):
            case "path":
                return parse_path(element.get("d", ""))
            case "polyline" | "polygon" as tag:
                values = numbers(element.get("points", ""))
                if len(values) % 2:
                    raise ValueError("its points have an x without a y")
                return [np.reshape(values + (values[:2] if tag == "polygon" else []), (-1, 2))]
            case "line":
                return [np.reshape(self.lengths(element, "x1", "y1", "x2", "y2"), (2, 2))]
            case "rect":
                return _rectangle(*self.lengths(element, "x", "y", "width", "height", "rx", "ry"))
            case "circle" | "ellipse" as tag:
                x, y, rx, ry = self.lengths(element, "cx", "cy", *(("r", "r") if tag == "circle" else ("rx", "ry")))
                angles = np.linspace(0, 2 * np.pi, 65)
                return [np.column_stack([x + rx * np.cos(angles), y + ry * np.sin(angles)])]
        return []


def _rectangle(x: float, y: float, width: float, height: float, rx: float, ry: float) -> list[Floats]:
    rx, ry = min(rx or ry, width / 2), min(ry or rx, height / 2)
    across, down, arc = width - 2 * rx, height - 2 * ry, f"a {rx} {ry} 0 0 1"
    there = f"h {across} {arc} {rx} {ry} v {down} {arc} {-rx} {ry}"
    return parse_path(f"M {x + rx} {y} {there} h {-across} {arc} {-rx} {-ry} v {-down} {arc} {rx} {-ry}")
