"""CSS values that resvg cannot read, spelled so that it can: variables, colour schemes and newer colour functions."""

import re
from collections.abc import Mapping

_CALL = re.compile(r"(?<![\w-])(var|light-dark)\(")
_MOST_CALLS = 32  # in one value, since variables may name each other in a ring
_LONGEST_VALUE = 2000  # characters
_BY_LIGHTNESS = re.compile(r"(ok)?l(?:ab|ch)\(\s*(\d+\.?\d*|\.\d+)(%?)")
_SPACED = re.compile(r"(rgb|hsl)a?\(\s*([^\s,]+?)(?:deg)?\s+([^\s,]+)\s+([^\s,/)]+)\s*(?:/\s*([^\s)]+)\s*)?\)")
_KNOWN = re.compile(r"(rgba?|hsla?|url)\(|[^(]*$")
_FOR_UNKNOWN = {"fill": "#dddddd", "stop-color": "#dddddd", "stroke": "#000000", "color": "#000000"}


def plain_value(name: str, value: str, variables: Mapping[str, str]) -> str:
    """A property's value in the light colour scheme. Without a meaning, it is `inherit`."""
    for _ in range(_MOST_CALLS):
        if len(value) > _LONGEST_VALUE or not (call := _CALL.search(value)):
            break
        first, rest, after = _arguments(value[call.end() :])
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


def _arguments(text: str) -> tuple[str, str, str]:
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
