"""What the artist says that some strokes are."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from numbers import Integral

import numpy as np

from .cleanup.notes import without_strokes
from .errors import InputError
from .model import HintedLines, Linework
from .settings import HINT_KINDS


@dataclass(frozen=True)
class Hint:
    """Some strokes, by their numbers, are one part of this kind: prism, turned, tube, blob or cut.

    They may also be a detail on a face, or nothing. "box" is a prism too.
    """

    kind: str
    strokes: Sequence[int]


def with_hints(linework: Linework, hints: Sequence[Hint], layers: Sequence[Hashable] | None = None) -> Linework:
    """The linework with its hints, and without the strokes that are hinted as a detail or as nothing.

    `layers` name the layer of each stroke. Raises `InputError`.
    """
    count, found = len(linework.strokes), []
    kinds = np.full(count, "", object)
    for number, hint in enumerate(hints):
        kind, rows = _checked_hint(hint, count, f"hint {number}")
        if taken := [row for row in rows if kinds[row]]:
            raise InputError(f"hint {number}: stroke {taken[0]} is in an earlier hint too")
        kinds[rows] = kind
        found.append(HintedLines(kind, [linework.strokes[row] for row in rows if len(linework.strokes[row])]))
    if layers is not None and len(layers) != count:
        raise InputError(f"there are {len(layers)} layers for {count} strokes")
    drawn = np.array([len(each) > 0 for each in linework.strokes], bool)
    free = drawn & (kinds == "") & ~np.array(linework.hidden, bool)
    names = list(dict.fromkeys(compress(layers or (), free)))
    if layers and len(names) > 1:
        for name in names:
            on_layer = free & [each == name for each in layers]
            found.append(HintedLines("layer", list(compress(linework.strokes, on_layer))))
    rest = linework
    if hints:
        kept = drawn & (kinds != "detail")
        rest = without_strokes(linework.only(kept), (kinds == "nothing")[kept], "hinted-out", "stroke")
    return replace(rest, hints=tuple(each for each in found if each.lines and each.kind != "nothing"))


def _checked_hint(hint: Hint, count: int, name: str) -> tuple[str, list[int]]:
    """A hint's kind and its distinct strokes, of which the drawing has `count`. Raises `InputError`."""
    if not isinstance(hint, Hint):
        raise InputError(f"{name} must be a Hint, not {type(hint).__name__}")
    kind = "prism" if hint.kind == "box" else hint.kind
    kinds = [each.name for each in HINT_KINDS]
    if kind not in kinds:
        raise InputError(f"{name}: the kind must be one of box, {', '.join(kinds)}, not {hint.kind!r}")
    try:
        rows = list(hint.strokes)
    except TypeError as error:
        raise InputError(f"{name}: its strokes must be a list of numbers") from error
    if bad := [row for row in rows if isinstance(row, bool) or not (isinstance(row, Integral) and 0 <= row < count)]:
        raise InputError(f"{name}: there is no stroke {bad[0]!r}; the drawing has {count}")
    return kind, sorted(set(map(int, rows)))
