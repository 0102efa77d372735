"""Cut a stroke into straight pieces, through wobble, bows, hooks and rounded corners."""

from dataclasses import dataclass

import numpy as np

from ..effort import work
from ..geometry.polylines import chord_distances, resampled, simplify
from ..geometry.vectors import dot, length, unit
from ..model import Floats

# For a steady hand, as shares of the drawing's size. Roughness multiplies them.
_WOBBLE = 0.007  # how far a straight piece may stray from its chord
_BOW = 0.035  # the same allowance as a share of the piece's own length, for a long one
_HOOK = 0.024  # the longest piece that may be a hook
_SAMPLE_STEP = 0.004  # between the points of a stroke, at any roughness


@dataclass(frozen=True, eq=False)
class Piece:
    ends: Floats  # (2, 2)
    hidden: bool = False
    dashed: bool = False  # its ends may fall short by a gap
    turned: tuple[bool, bool] = (False, False)  # the pen went on round a corner at this end

    @property
    def size(self) -> float:
        return float(length(self.ends[1] - self.ends[0]))


def straight_pieces(stroke: Floats, roughness: float, hidden: bool = False, dashed: bool = False) -> list[Piece]:
    """The pieces of a stroke (k, 2) in unit space; none for a dot. `roughness` is a multiple of a steady hand's."""
    points = stroke if len(stroke) == 2 and (stroke[0] != stroke[1]).any() else resampled(stroke, _SAMPLE_STEP)
    if len(points) < 2:
        return []
    work(0.2 + 0.002 * len(points))
    stops = _merge_bows(points, simplify(points, _WOBBLE * roughness), roughness)
    spans = list(zip(stops, stops[1:]))
    sizes = [float(length(points[b] - points[a])) for a, b in spans]
    # A short piece beside a much longer one is a hook, or the rounding of a corner.
    kept = [
        span
        for number, span in enumerate(spans)
        if sizes[number] > min(_HOOK * roughness, max(sizes[max(number - 1, 0) : number + 2]) / 3)
    ]
    pieces = (
        Piece(_fitted_ends(points[a : b + 1]), hidden, dashed, (number > 0, number < len(kept) - 1))
        for number, (a, b) in enumerate(kept)
    )
    return [piece for piece in pieces if piece.size > 0]


def _merge_bows(points: Floats, stops: list[int], roughness: float) -> list[int]:
    """Drop the stops that are no corners, the gentlest first, and move the others to the sharpest spot."""

    def sharpness(place: int) -> float:
        first, stop, last = stops[place - 1 : place + 2]
        legs = length(points[[first, last]] - points[stop])
        allowed = roughness * max(_WOBBLE, _BOW * min(legs.sum(), 4 * legs.min()))
        return float(chord_distances(points, first, last).max() / allowed)

    scores = [sharpness(place) for place in range(1, len(stops) - 1)]
    while scores and min(scores) < 1:
        place = int(np.argmin(scores)) + 1
        del stops[place], scores[place - 1]
        for beside in (place - 1, place):
            if 0 < beside < len(stops) - 1:
                first, last = stops[beside - 1], stops[beside + 1]
                detours = length(points[first + 1 : last, None] - points[[first, last]]).sum(axis=1)
                stops[beside] = first + 1 + int(detours.argmax())
        scores[max(place - 2, 0) : place] = [sharpness(p) for p in (place - 1, place) if 0 < p < len(stops) - 1]
    return stops


def _fitted_ends(points: Floats) -> Floats:
    """Ends (2, 2) halfway between the pen's and the best line's: hooks spoil the first, and bows the second."""
    centre = points.mean(axis=0)
    along = unit(np.linalg.eigh((points - centre).T @ (points - centre))[1][:, 1])
    ends = points[[0, -1]]
    return (ends + centre + dot(ends - centre, along)[:, None] * along) / 2
