"""A copy of an SVG that resvg draws rightly and quickly: without lettering, filters, markers or patterns."""

import re
from copy import deepcopy
from xml.etree.ElementTree import Element, SubElement

from .svg_shapes import Document, Outline
from .svg_styles import Style, amount, is_filled, is_stroked, keeps_its_width, tag_of, without_comments

_THINNEST = 2.0  # pixels. Thinner strokes are widened to this, so that they can be traced
_ON_SCREEN = 2.0  # pixels of the picture to one of a screen
_TINT = {"stop-color": "gray", "stop-opacity": "0.3"}  # stands in for a pattern that has no ground
# These would show what is no line of the object, or make the renderer open other files.
_LEFT_OUT = {"text", "image", "foreignObject", "script", "filter", "marker"}
# resvg gives up a whole rule at a declaration that it cannot parse. Paint among these is respelled on each element.
_UNWANTED = re.compile(
    r"(?<![^;{])\s*(?:filter\s*:|--[\w-]+\s*:|[\w-]+\s*:[^;{}]*?(?:var|light-dark|color-mix)\()[^;{}]*(?:;|(?=\})|$)",
    re.IGNORECASE,
)
# Transforms of CSS, as SVG's attribute spells them.
_ONE_AXIS = {
    "translateX": r"translate(\1, 0)",
    "translateY": r"translate(0, \1)",
    "scaleX": r"scale(\1, 1)",
    "scaleY": r"scale(1, \1)",
}
_NAMESPACE = "http://www.w3.org/2000/svg"


def plain_copy(document: Document, pixel: float) -> Element:
    """The root of a simplified copy of the document, to be drawn with pixels of that size, in the page's units."""
    rules = {element: dict(values) for element, values in document.sheet.respelled.items()}
    for each in document.outlines:
        rules.setdefault(each.element, {}).update(_stroke_rules(each, pixel))
    for each in document.shadows:
        rules.setdefault(each.element, {})["visibility"] = "hidden"
    root = deepcopy(document.root)
    for original, element in zip(document.root.iter(), root.iter()):
        own = [element.get("style", ""), *map(":".join, rules.get(original, {}).items())]
        if any(own):
            element.set("style", _plain_css(";".join(filter(str.strip, ";".join(own).split(";")))))
    for element in root.iter():
        element[:] = [child for child in element if tag_of(child) not in _LEFT_OUT]
        element.attrib.pop("filter", None)
        if tag_of(element) == "style":
            element.text = _plain_css(without_comments(element.text or ""))
        if tag_of(element) == "pattern":
            _flatten_pattern(element)
        element.tag = element.tag if element.tag.startswith("{") else f"{{{_NAMESPACE}}}{element.tag}"
    return root


def _stroke_rules(outline: Outline, pixel: float) -> Style:
    if not (is_stroked(outline.style) and outline.scale):
        return {}
    rules = {} if is_filled(outline.style) else {"fill": "none"}
    width, unit = amount(outline.style, "stroke-width"), pixel / outline.scale
    if keeps_its_width(outline.style):
        return rules | {"stroke-width": str(max(width * _ON_SCREEN, _THINNEST) * unit), "stroke-dasharray": "none"}
    return rules | ({"stroke-width": str(_THINNEST * unit)} if width < _THINNEST * unit else {})


def _flatten_pattern(pattern: Element) -> None:
    """Turn a pattern into a gradient of one colour: its tile's ground, or a tint. A tile may take gigabytes to draw."""
    ground = next((each for each in pattern if tag_of(each) == "rect" and each.get("fill", "none") != "none"), None)
    painted = len(pattern) or any(name.endswith("href") for name in pattern.attrib)
    if ground is not None:
        stop = {"stop-color": ground.attrib["fill"]}
    elif painted:
        stop = _TINT
    else:
        stop = {"stop-opacity": "0"}
    pattern.tag = "linearGradient"
    pattern.attrib = {"id": pattern.get("id", "")}
    pattern[:] = []
    SubElement(pattern, "stop", stop)


def _plain_css(css: str) -> str:
    """The CSS without filters or variables, and with transforms as SVG's attribute spells them, which resvg needs."""

    def respelled(found: re.Match[str]) -> str:
        text = re.sub(r"(?<=[\d.])(px|deg)", "", found[0])
        for old, new in _ONE_AXIS.items():
            text = re.sub(rf"{old}\(([^()]*)\)", new, text)
        return text

    return re.sub(r"(?<![\w-])transform\s*:[^;}]*", respelled, _UNWANTED.sub("", css))
