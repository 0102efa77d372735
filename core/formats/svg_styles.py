"""The few CSS properties that say whether an SVG element is a line, and whether a dashed one."""

import re
from xml.etree.ElementTree import Element

_PROPERTIES = ("display", "visibility", "opacity", "stroke", "stroke-opacity", "stroke-width", "stroke-dasharray")
_COMPOUND = re.compile(r"([\w-]+|\*)?((?:[.#][\w-]+)*)")

Style = dict[str, str]


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _declarations(text: str) -> Style:
    rules = (rule.replace("!important", "").partition(":") for rule in text.split(";"))
    return {name.strip().lower(): value.strip().lower() for name, _, value in rules}


def names_of(element: Element) -> frozenset[str]:
    classes = (f".{name}" for name in element.get("class", "").split())
    return frozenset({"*", tag_of(element), f"#{element.get('id')}", *classes})


class StyleSheet:
    """Knows selectors by tag, class and id, also within ancestors. Rules with any other kind never match."""

    def __init__(self, root: Element) -> None:
        text = " ".join(element.text or "" for element in root.iter() if tag_of(element) == "style")
        text = "".join(part.partition("*/")[2] for part in f"*/{text}".split("/*"))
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
        """`lineage` holds the names of the element's ancestors, and last its own."""
        own = {name: value.strip().lower() for name, value in element.attrib.items() if name in _PROPERTIES}
        rules = (rule for name in lineage[-1] for rule in self.rules.get(name, ()))
        for _, steps, body in sorted(rules, key=lambda rule: rule[0]):
            ancestors = iter(lineage[:-1])
            if steps[-1] <= lineage[-1] and all(any(step <= names for names in ancestors) for step in steps[:-1]):
                own |= body
        own |= _declarations(element.get("style", ""))
        return inherited | {name: own[name] for name in _PROPERTIES if own.get(name, "inherit") != "inherit"}


def _is_zero(value: str) -> bool:
    return not re.search(r"[1-9]", value) and "0" in value


def is_removed(style: Style) -> bool:
    return style.get("display") == "none" or _is_zero(style.get("opacity", "1"))


def is_stroked(style: Style) -> bool:
    faded = any(_is_zero(style.get(name, "1")) for name in ("stroke-opacity", "stroke-width"))
    return style.get("stroke", "none") not in ("none", "transparent") and not faded


def is_dashed(style: Style) -> bool:
    lengths = [each for each in re.split(r"[\s,]+", style.get("stroke-dasharray", "")) if re.search(r"\d", each)]
    return not all(map(_is_zero, (lengths * 2)[1::2]))
