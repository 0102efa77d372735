"""The few CSS properties that say whether an SVG element is a line, how bold, and whether it is dashed or filled."""

import re
from xml.etree.ElementTree import Element

from .svg_colours import channels, plain_value

_STROKE = ("stroke", "stroke-opacity", "stroke-width", "stroke-dasharray")
_PAINT = ("color", "fill", "fill-opacity", "opacity", "stop-color", *_STROKE)
_PROPERTIES = ("display", "visibility", "clip-path", "mask", "filter", "vector-effect", *_PAINT)
# Properties that make a renderer draw on a layer of its own.
_LAYERED = ("clip-path", "mask", "mix-blend-mode", "isolation")
_DARK_SCHEME = re.compile(r"@media[^{}@]*scheme\s*:\s*dark[^{}@]*\{(?:[^{}]*\{[^{}]*\})*\s*\}")
_LONG_DASH = 2.0  # a centre line's long dashes are more than so many times its short ones
_TONES = {"white": 1.0, "silver": 0.75, "gray": 0.5, "grey": 0.5}  # of named colours, from 0 for black to 1 for white
_COMPOUND = re.compile(r"([\w-]+|\*)?((?:[.#][\w-]+)*)")  # a selector's tag, and its classes and id

Style = dict[str, str]


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def without_comments(css: str) -> str:
    return "".join(part.partition("*/")[2] for part in f"*/{css}".split("/*"))


def _declarations(text: str) -> Style:
    rules = (rule.replace("!important", "").partition(":") for rule in text.split(";"))
    return {name.strip().lower(): value.strip().lower() for name, _, value in rules}


def names_of(element: Element) -> frozenset[str]:
    """The simple selectors that match an element."""
    classes = (f".{name}" for name in element.get("class", "").split())
    return frozenset({"*", tag_of(element), f"#{element.get('id')}", *classes})


class StyleSheet:
    """A document's CSS rules. Selectors by tag, class and id match, also within ancestors; no other kind does."""

    def __init__(self, root: Element) -> None:
        text = " ".join(element.text or "" for element in root.iter() if tag_of(element) == "style")
        text = _DARK_SCHEME.sub("", without_comments(text)).replace(":root", "svg")
        self.respelled: dict[Element, Style] = {}  # the values that resvg would not have understood
        self.rules: dict[str, list[tuple[tuple[int, ...], list[set[str]], Style]]] = {}
        for number, rule in enumerate(text.split("}")):
            selectors, _, body = rule.rpartition("{")
            for selector in selectors.rpartition(";")[2].split(","):
                parts = [_COMPOUND.fullmatch(part) for part in selector.replace(">", " ").split()]
                if parts and all(parts):
                    steps = [{part[1] or "*", *re.findall(r"[.#][\w-]+", part[2])} for part in parts if part]
                    rank = selector.count("#"), selector.count("."), sum("*" not in step for step in steps), number
                    self.rules.setdefault(max(steps[-1]), []).append((rank, steps, _declarations(body)))

    def style(self, element: Element, lineage: list[frozenset[str]], inherited: Style) -> Style:
        """The computed style of an element. `lineage` holds the names of its ancestors, and last its own."""
        own = {name: value.strip().lower() for name, value in element.attrib.items() if name in _PROPERTIES}
        rules = (rule for name in lineage[-1] for rule in self.rules.get(name, ()))
        for _, steps, body in sorted(rules, key=lambda rule: rule[0]):
            ancestors = iter(lineage[:-1])
            if steps[-1] <= lineage[-1] and all(any(step <= names for names in ancestors) for step in steps[:-1]):
                own |= body
        own |= _declarations(element.get("style", ""))
        style = inherited | {name: value for name, value in own.items() if name.startswith("--")}
        plain = {name: plain_value(name, own[name], style) for name in _PAINT if own.get(name)}
        if changed := {name: value for name, value in plain.items() if value != own[name]}:
            self.respelled[element] = changed
        own |= plain
        style |= {name: own[name] for name in _PROPERTIES if own.get(name, "inherit") != "inherit"}
        layered = amount(own, "opacity") < 1 or any(
            own.get(name, "none") not in ("none", "normal", "auto") for name in _LAYERED
        )
        style["layer"] = " ".join(own.get(name, "") for name in _LAYERED) if layered else ""  # not inherited
        style["opacity"] = str(amount(inherited, "opacity") * amount(own, "opacity"))
        return style | {name: own[name] for name in ("transform", "transform-origin") if name in own}


def amount(style: Style, name: str) -> float:
    """The number that a property starts with, or 1 if there is none. A percentage is divided by 100."""
    found = re.match(r"(\d+\.?\d*|\.\d+)(e[-+]?\d\d?)?(%?)", style.get(name, ""))
    return float(found[1] + (found[2] or "")) / (100 if found[3] else 1) if found else 1.0


def tone(colour: str) -> float:
    """From 0 for black to 1 for white. A pure colour is as dark as its darkest channel, and so are most names."""
    if values := channels(colour):
        return min(values)
    return _TONES.get(colour, 0.7 if colour.startswith("light") else 0.0)


def is_removed(style: Style) -> bool:
    return style.get("display") == "none" or not amount(style, "opacity")


def is_stroked(style: Style) -> bool:
    shown = amount(style, "stroke-opacity") and amount(style, "stroke-width")
    return style.get("stroke", "none") not in ("none", "transparent") and bool(shown)


def is_filled(style: Style) -> bool:
    """True if a shape has a fill. The default one does not count for a stroked shape: programs often leave it on."""
    fill = style.get("fill", "none" if is_stroked(style) else "black")
    return fill not in ("none", "transparent") and amount(style, "fill-opacity") > 0


def keeps_its_width(style: Style) -> bool:
    return style.get("vector-effect") == "non-scaling-stroke"


def is_moved(style: Style) -> bool:
    """True if CSS moves the shape, which only a renderer follows."""
    return any(style.get(name, "none") != "none" for name in ("transform", "transform-origin"))


def is_altered(style: Style) -> bool:
    """True if the shape is clipped, masked or moved by CSS."""
    return is_moved(style) or any(style.get(name, "none") != "none" for name in ("clip-path", "mask"))


def is_dashed(style: Style, length: float) -> bool:
    """True if a line of that length shows gaps. It shows none if its first dash covers it all."""
    return any((_dash_pattern(style) * 2)[1::2]) and amount(style, "stroke-dasharray") < length


def is_centre_line(style: Style) -> bool:
    """True if the stroke's dashes are long and short in turn."""
    pattern = _dash_pattern(style)
    dashes, gaps = pattern[::2], pattern[1::2]
    return len(dashes) == len(gaps) > 1 and all(gaps) and max(dashes) > _LONG_DASH * min(dashes)


def _dash_pattern(style: Style) -> list[float]:
    """The lengths of dashes and gaps in turn."""
    words = re.split(r"[\s,]+", style.get("stroke-dasharray", ""))
    return [amount({"length": each}, "length") for each in words if re.search(r"\d", each)]
