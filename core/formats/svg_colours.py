"""CSS colours as numbers, and respelled for resvg, which lacks variables, colour schemes and newer functions."""

import re
from collections.abc import Mapping

import numpy as np

from ..model import Floats

_CALL = re.compile(r"(?<![\w-])(var|light-dark)\(")
_MOST_CALLS = 32  # in one value, since variables may name each other in a ring
_LONGEST_VALUE = 2000  # characters, beyond which variables are expanded no further
# The functions lab(), lch(), oklab() and oklch(), which are read as greys.
_BY_LIGHTNESS = re.compile(r"(ok)?l(?:ab|ch)\(\s*(\d+\.?\d*|\.\d+)(%?)")
# The functions rgb() and hsl(), with spaces in place of commas.
_SPACED = re.compile(r"(rgb|hsl)a?\(\s*([^\s,]+?)(?:deg)?\s+([^\s,]+)\s+([^\s,/)]+)\s*(?:/\s*([^\s)]+)\s*)?\)")
_KNOWN = re.compile(r"(rgba?|hsla?|url)\(|[^(]*$")  # the colours that resvg reads
_NAMED = {
    "red": "#f00",
    "green": "#008000",
    "blue": "#00f",
    "yellow": "#ff0",
    "orange": "#ffa500",
    "brown": "#a52a2a",
    "purple": "#800080",
    "pink": "#ffc0cb",
    "white": "#fff",
    "black": "#000",
    "gray": "#808080",
    "grey": "#808080",
}
# What stands in for a colour that cannot be read, by property.
_FOR_UNKNOWN = {"fill": "#dddddd", "stop-color": "#dddddd", "stroke": "#000000", "color": "#000000"}


def plain_value(name: str, value: str, variables: Mapping[str, str]) -> str:
    """A property's value in the light colour scheme. Without a meaning, it is `inherit`."""
    for _ in range(_MOST_CALLS):
        if len(value) > _LONGEST_VALUE or not (call := _CALL.search(value)):
            break
        first, rest, after = _split_arguments(value[call.end() :])
        value = value[: call.start()] + (variables.get(first, rest) if call[1] == "var" else first) + after
    if name not in _FOR_UNKNOWN:
        return "inherit" if _CALL.search(value) or not value else value
    if found := _BY_LIGHTNESS.match(value):
        lightness = float(found[2]) / (1 if found[1] and not found[3] else 100)
        return "#" + f"{round(255 * min(lightness, 1)):02x}" * 3
    if found := _SPACED.fullmatch(value):
        return f"{found[1]}a({found[2]}, {found[3]}, {found[4]}, {found[5] or 1})"
    # A variable that the file lacks is the web page's, and its ink is meant to show.
    return value if value and _KNOWN.match(value) else _FOR_UNKNOWN[name]


def channels(colour: str) -> list[float] | None:
    """Red, green and blue from 0 to 1, of a colour that is written in hex or with rgb()."""
    if digits := re.fullmatch(r"#([0-9a-f]{3,4})|#([0-9a-f]{6})(?:[0-9a-f]{2})?", colour):
        return [each / 255 for each in bytes.fromhex(digits[2] or "".join(2 * each for each in digits[1][:3]))]
    values = re.findall(r"(\d+\.?\d*)(%?)", colour)[:3] if colour.startswith("rgb") else []
    return [float(value) / (100 if percent else 255) for value, percent in values] or None


def linear_colour(colour: str) -> Floats | None:
    """(3,): linear red, green and blue of a colour in hex, with rgb() or by a common name; else None."""
    shown = np.clip(channels(_NAMED.get(colour, colour)) or [], 0, 1)
    return np.where(shown > 0.04045, ((shown + 0.055) / 1.055) ** 2.4, shown / 12.92) if len(shown) == 3 else None


def _split_arguments(text: str) -> tuple[str, str, str]:
    """For the text after an opening bracket: the first argument, the others, and what follows the call."""
    depth, comma, end = 0, len(text), len(text)
    for mark in re.finditer(r"[(),]", text):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if mark[0] == "," and not depth:
            comma = min(comma, mark.start())
        if depth < 0:
            end = mark.start()
            break
    return text[: min(comma, end)].strip(), text[comma + 1 : end].strip(), text[end + 1 :]
