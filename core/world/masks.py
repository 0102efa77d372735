"""Cut Grease Pencil strokes down to the stretches that their masks let show."""

from dataclasses import dataclass

import numpy as np

from ..geometry.polygons import contains
from ..geometry.segments import foot, point_along
from ..geometry.vectors import axes_about, length
from ..model import Flags, Floats

_SAMPLES = 256  # along a stroke, besides its own points, to find where a mask cuts it
_NEAREST = 1e-9  # the least distance before the eye, which keeps the perspective division finite


@dataclass(frozen=True, eq=False)
class Patch:
    """What one stroke covers."""

    points: Floats  # (k, 3)
    radius: float  # 0 if it has no line
    filled: bool


@dataclass(frozen=True, eq=False)
class Mask:
    patches: list[Patch]
    inverted: bool  # it hides what it covers, where others hide all else


def stretches(points: Floats, shows: Flags) -> list[Floats]:
    """The runs of a line's points (k, 3) that are flagged (k,)."""
    if shows.all():
        return [points]
    bounds = np.flatnonzero(np.diff(np.r_[0, shows, 0])).reshape(-1, 2)
    return [points[start:stop] for start, stop in bounds if stop - start > 1]


def unmasked(points: Floats, masks: list[Mask], view: Floats | None, normal: Floats) -> list[Floats]:
    """The stretches of a line (k, 3) that show from its view (3, 3), or else along the normal (3,) of its drawing.

    As in Blender, each mask adds what it covers to what the earlier ones let show, or if inverted takes that away.
    """
    along = np.r_[0, length(np.diff(points, axis=0)).cumsum()]
    steps = np.union1d(along, np.linspace(0, along[-1], _SAMPLES))
    samples = np.column_stack([np.interp(steps, along, each) for each in points.T])
    toward, eye = (normal, np.full(3, np.nan)) if view is None else view[1:]
    axes = axes_about(toward)

    def seen(spots: Floats) -> Floats:
        """(k, 2), at the scale of the line's own depth."""
        if np.isnan(eye).any():
            return spots @ axes[:2].T
        depths = np.maximum((eye - spots) @ axes[2], _NEAREST)
        return (spots - eye) @ axes[:2].T * ((eye - points.mean(axis=0)) @ axes[2] / depths)[:, None]

    spots, shows = seen(samples), np.full(len(samples), masks[0].inverted)
    for mask in masks:
        for patch in mask.patches:
            shows[_covered(spots, seen(patch.points), patch)] = not mask.inverted
    if shows.all():
        return [points]
    # The samples only find the ends. Between them the line keeps its own points.
    kept = np.isin(steps, along) | ~(shows & np.roll(shows, 1) & np.roll(shows, -1))
    return stretches(samples[kept], shows[kept])


def _covered(spots: Floats, line: Floats, patch: Patch) -> Flags:
    """(k,): which of the spots (k, 2) a patch covers, whose points are seen as `line` (n, 2)."""
    near = ((spots >= line.min(axis=0) - patch.radius) & (spots <= line.max(axis=0) + patch.radius)).all(axis=1)
    found, sides = np.zeros(len(spots), bool), np.stack([line, np.roll(line, -1, axis=0)], axis=1)
    if patch.filled and near.any():
        found[near] = contains(sides, spots[near])
    if patch.radius and near.any():
        segments = sides[: max(len(line) - 1, 1)]
        nearest = point_along(segments, foot(spots[near, None], segments)[0].clip(0, 1))
        found[near] |= (length(spots[near, None] - nearest) <= patch.radius).any(axis=1)
    return found
