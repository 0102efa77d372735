"""Find a page's frame and title block: lines in only two directions, round a drawing that they do not touch."""

import numpy as np

from ..geometry.graphs import components
from ..geometry.polylines import simplify
from ..geometry.segments import foot, nearby_pairs
from ..geometry.vectors import UnitSpace, length, unit
from ..model import Flags, Floats

_WOBBLE = 0.004  # of the page's diameter: how far a stroke may stray from its straight segments
_TOUCHING = 0.006  # of the page's diameter: an end this near a segment touches it
_SQUARE = np.sin(np.radians(5))  # the sine within which a segment runs along one of the frame's two directions
_MOSTLY = 0.9  # the share of the bounding box's perimeter that a frame must draw
_FEWEST_LINES = 3  # segments that must be left as the drawing within a frame


def frame_lines(lines: list[Floats]) -> Flags:
    """Which polylines (k, 2) belong to a frame, or lie in the cells of its title block."""
    space, none = UnitSpace.around(np.vstack(lines)), np.zeros(len(lines), bool)
    corners = [each if len(each) < 3 else each[simplify(each, _WOBBLE)] for each in map(space.enter, lines)]
    owners = np.repeat(np.arange(len(lines)), [len(each) - 1 for each in corners])
    if len(owners) < 4 + _FEWEST_LINES:
        return none
    segments = np.vstack([np.stack([each[:-1], each[1:]], axis=1) for each in corners])
    steps = segments[:, 1] - segments[:, 0]
    x, y = unit(steps[length(steps).argmax()])
    segments, steps = (each @ np.array([(x, -y), (y, x)]) for each in (segments, steps))
    square = np.abs(unit(steps)).min(axis=1) < _SQUARE
    if not _is_boxed(segments, square) or square.all():
        return none
    pieces = components(len(lines), owners[_touching_pairs(segments)])[owners]
    plain = np.bincount(pieces, ~square * length(steps)) < _TOUCHING
    frame = np.zeros(len(segments), bool)
    # A double border is one frame within another.
    while _is_boxed(segments[~frame], plain[pieces[~frame]]):
        rest = np.flatnonzero(~frame)
        frame |= np.isin(pieces, pieces[rest[_on_box(segments[rest]) & plain[pieces[rest]]]])
    frame |= _in_small_cells(segments, frame)
    found = np.bincount(owners, ~frame, len(lines)) == 0
    return found if (~frame).sum() >= _FEWEST_LINES and frame.any() else none


def _on_box(segments: Floats) -> Flags:
    """Which segments (m, 2, 2) lie along a side of their bounding box."""
    sides = np.array([segments.min(axis=(0, 1)), segments.max(axis=(0, 1))])
    return (np.abs(segments[:, None] - sides[:, None]).max(axis=2) < _SQUARE / 4).any(axis=(1, 2))


def _is_boxed(segments: Floats, usable: Flags) -> bool:
    """True if the `usable` (m,) ones of the segments (m, 2, 2) draw most of the bounding box of them all."""
    if not usable.any():
        return False
    border = segments[_on_box(segments) & usable]
    return bool(length(border[:, 1] - border[:, 0]).sum() > _MOSTLY * 2 * np.ptp(segments, axis=(0, 1)).sum())


def _touching_pairs(segments: Floats) -> Floats:
    """Pairs (k, 2) of the segments (m, 2, 2), of which the first ends on the second."""
    pairs = nearby_pairs(segments, segments, _TOUCHING)
    along, aside = foot(segments[pairs[:, 0]], segments[pairs[:, 1], None])
    sizes = length(np.diff(segments[pairs[:, 1]], axis=1))
    return pairs[(np.hypot(aside, (np.abs(along - 0.5) - 0.5).clip(0) * sizes) < _TOUCHING).any(axis=1)]


def _in_small_cells(segments: Floats, frame: Flags) -> Flags:
    """Which segments (m, 2, 2) have a line of the `frame` (m,) close above and close below, as lettering has."""
    level = segments[frame & (np.abs(np.diff(segments, axis=1))[:, 0].argmax(axis=1) == 0)]
    x, y = segments.mean(axis=1).T[..., None]
    spanned = (x > level[..., 0].min(axis=1)) & (x < level[..., 0].max(axis=1))
    rises = level[..., 1].mean(axis=1) - y
    above, below = (np.where(spanned & (each > 0), each, 1).min(axis=1, initial=1) for each in (rises, -rises))
    return above + below < np.ptp(segments[..., 1]) / 5
