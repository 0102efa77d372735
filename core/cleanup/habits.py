"""Undo a designer's habits: guides, overshoots, shading and repeated passes. Other drawings stay as they are."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ..geometry.polylines import arc_lengths
from ..ink.hatching import hatching
from ..ink.pieces import straight_pieces
from ..ink.roughness import STEADY
from ..model import Flags, Floats, Linework
from .guides import light_guides
from .notes import set_aside, without_strokes
from .overshoots import find_overshoots, trimmed
from .repeats import Repeats, find_repeats

_MOST_STROKES = 1000  # a drawing with more is left as it is, to bound the time
_LONGEST_HATCH = 0.25  # of the diameter: a longer stroke is no shading
_FEWEST_IN_A_SHADOW = 5  # strokes of shading that cross nothing at their ends
_OVERDRAWN = 0.15  # the share of the ink in short passes, from which every line is taken to be made of them
_RETRACED = 0.07  # the share in short passes, from which at least those with a loose end are merged


@dataclass(frozen=True, eq=False)
class Cleaned:
    linework: Linework
    guides: list[Floats]  # polylines (k, 2), which show the directions of the object's axes
    constructed: bool = False  # so many lines cross that some of those left must be guides too


def clean(linework: Linework) -> Cleaned:
    """The linework without guides, overshoots, shading and repeated passes. Its diameter must be near one."""
    if len(linework.strokes) > _MOST_STROKES:
        return Cleaned(linework, [])
    repeats = find_repeats(linework.strokes)
    # A line that is drawn twice from end to end is left as it is, since its two passes show how rough the hand is.
    in_short_passes = _share_of_length(linework.strokes, repeats.short & repeats.loose)
    retraced = in_short_passes > _RETRACED
    # The ends of short passes would be taken for overshoots, and the passes for shading.
    if in_short_passes > _OVERDRAWN:
        linework, retraced = _merge_repeats(linework, repeats), False
    shading = _find_shading(linework.strokes)
    light = light_guides(linework) & ~shading
    guides, rest = list(compress(linework.strokes, light)), linework.only(~light)
    overshoots = find_overshoots(rest.strokes)
    shading = shading[~light] & ~overshoots.met.all(axis=1)
    # A shadow's strokes are out in the open. Tiles and planks, which the score sets aside, are not.
    shadow = (shading & ~overshoots.met.any(axis=1)).sum() >= _FEWEST_IN_A_SHADOW
    if not (guides or shadow or overshoots.habitual):
        if retraced:
            linework = _merge_repeats(linework, find_repeats(linework.strokes, repeats.loose))
        return Cleaned(linework, [])
    rest = replace(rest, notes=(*linework.notes, *set_aside("guides", "light line", guides)))
    rest = without_strokes(rest, shading, "hatching", "stroke of shading")
    if not rest.strokes:
        return Cleaned(rest, guides)
    strokes, ends = zip(*map(trimmed, rest.strokes, overshoots.lengths[~shading]))
    notes = set_aside("overshoots", "overshoot", [part for parts in ends for part in parts])
    rest = replace(rest, strokes=list(strokes), notes=(*rest.notes, *notes))
    return Cleaned(_merge_repeats(rest, find_repeats(rest.strokes)), guides, overshoots.crowded)


def _merge_repeats(linework: Linework, repeats: Repeats) -> Linework:
    return without_strokes(replace(linework, strokes=repeats.strokes), repeats.merged, "repeats", "repeated stroke")


def _share_of_length(strokes: list[Floats], rows: Flags) -> float:
    """The share of the length of all the strokes (k, 2) that those flagged in `rows` (n,) have."""
    sizes = np.array([arc_lengths(each)[-1] for each in strokes])
    return float(sizes @ rows / max(sizes.sum(), 1e-12))


def _find_shading(strokes: list[Floats]) -> Flags:
    """(strokes,): which strokes (k, 2) are short, straight, and part of some hatching."""
    pieces = [straight_pieces(each, 1.0) for each in strokes]
    single = np.array([len(own) == 1 and own[0].size < _LONGEST_HATCH for own in pieces])
    found = np.zeros(len(strokes), bool)
    if single.any():
        found[single] = hatching([own[0] for own in compress(pieces, single)], STEADY / 2)
    return found
