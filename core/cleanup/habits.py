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
_OVERDRAWN = 0.12  # the share of the ink in short passes, from which every line is taken to be made of them
_MOSTLY_REPEATS = 0.6  # a share of the strokes. Two passes over every line give a half
_FEWEST_PASSES = 12  # that make a habit. Any hand draws a few curves in arcs that overlap


@dataclass(frozen=True, eq=False)
class Cleaned:
    linework: Linework
    guides: list[Floats]  # polylines (k, 2), which show the directions of the object's axes
    constructed: bool = False  # so many lines cross that some of those left must be guides too


def clean(linework: Linework) -> Cleaned:
    """The linework without guides, overshoots, shading and repeated passes. Its diameter must be near one."""
    if len(linework.strokes) > _MOST_STROKES:
        return Cleaned(linework, [])
    # The ends of short passes would be taken for overshoots, and the passes for shading.
    if len(linework.strokes) > _FEWEST_PASSES and _is_overdrawn(linework, repeats := find_repeats(linework.strokes)):
        linework = _merge_repeats(linework, repeats)
    shading = _find_shading(linework.strokes)
    light = light_guides(linework) & ~shading
    guides, rest = list(compress(linework.strokes, light)), linework.only(~light)
    overshoots = find_overshoots(rest.strokes)
    shading = shading[~light] & ~overshoots.met.all(axis=1)
    # A shadow's strokes are out in the open. Tiles and planks, which the score sets aside, are not.
    shadow = (shading & ~overshoots.met.any(axis=1)).sum() >= _FEWEST_IN_A_SHADOW
    if not (guides or shadow or overshoots.habitual):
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


def _is_overdrawn(linework: Linework, repeats: Repeats) -> bool:
    """True if many short passes make much of the ink, or if most lines have three passes or more.

    A line that is drawn twice from end to end only shows a rough hand.
    """
    if repeats.merged.mean() > _MOSTLY_REPEATS:
        return True
    sizes, passes = np.array([arc_lengths(each)[-1] for each in linework.strokes]), repeats.short & repeats.loose
    return bool(passes.sum() >= _FEWEST_PASSES and sizes @ passes > _OVERDRAWN * sizes.sum())


def _find_shading(strokes: list[Floats]) -> Flags:
    """(strokes,): which strokes (k, 2) are short, straight, and part of some hatching."""
    pieces = [straight_pieces(each, 1.0) for each in strokes]
    single = np.array([len(own) == 1 and own[0].size < _LONGEST_HATCH for own in pieces])
    found = np.zeros(len(strokes), bool)
    if single.any():
        found[single] = hatching([own[0] for own in compress(pieces, single)], STEADY / 2)
    return found
