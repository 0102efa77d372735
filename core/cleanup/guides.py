"""Tell light guides from the lines of the object. Weight alone does not decide, as inner edges are often thinner."""

from itertools import compress

import numpy as np
from scipy.spatial import ConvexHull, QhullError, cKDTree

from ..geometry.polylines import arc_lengths, resampled
from ..geometry.vectors import cross2, length, unit
from ..model import Flags, Floats, Ints, Linework

# Lengths are shares of the drawing's diameter.
_LIGHT = 0.6  # the light strokes' mean weight is at most this share of the bold ones'
_NOT_BOLD = 0.85  # of the bold strokes' median weight: a lighter stroke may be a guide, if it lies among guides
_LEAST_BOLD = 0.12  # the share of the ink that must be left as bold
_STEP = 0.005  # between the points that are compared
_RESTING = 0.012  # an end that is nearer to other ink rests on it
_OUTSIDE = 0.02  # how far beyond the bold strokes' convex hull a guide must reach
_STRAIGHT = 0.99  # the least chord of a straight stroke, as a share of its length
_NEAR_AN_END = 0.25  # of a stroke, within which it meets its neighbours
_ALONGSIDE = 0.03  # how far the two ends of an edge may be from the guide that it was drawn over


def light_guides(linework: Linework) -> Flags:
    """(strokes,): which strokes are guides.

    Those are the light ones that leave the bold ones' outline and, if there are any, light ones that end in the open.
    """
    strokes, weights = linework.strokes, np.array(linework.weights)
    sizes = np.array([arc_lengths(each)[-1] for each in strokes])
    usable = ~np.array(linework.hidden) & (sizes > 2 * _RESTING)
    light = _lighter_class(weights, sizes) & usable
    if not light.any():
        return light
    dense = [resampled(each, _STEP) for each in strokes]
    points, owners = np.vstack(dense), np.repeat(np.arange(len(dense)), list(map(len, dense)))
    chords = length(np.array([each[-1] - each[0] for each in strokes]))
    # A hand's pressure varies, so some guides are nearly as bold as the object's lines.
    borderline = usable & (weights < _NOT_BOLD * np.median(weights[~light])) & (chords > _STRAIGHT * sizes)
    guides = light & _reach_beyond_hull(points, owners, ~light)
    if not guides.any():
        return guides
    tree = cKDTree(points)
    borderline &= _reach_beyond_hull(points, owners, ~(light | borderline))
    for number in np.flatnonzero(borderline & ~guides):
        count = int(_NEAR_AN_END * len(dense[number])) + 1
        ends = dense[number][:count], dense[number][-count:]
        met = [owners[np.concatenate(tree.query_ball_point(each, _STEP))] for each in ends]
        among_guides = any(guides[each].any() and (light | borderline)[each].all() for each in met)
        drawn_over = any(_runs_along(strokes[number], each) for each in compress(strokes, guides))
        light[number] |= among_guides and not drawn_over
    guides = light & _reach_beyond_hull(points, owners, ~light)
    rests = {
        number: [set(owners[near]) - {number} for near in tree.query_ball_point(strokes[number][[0, -1]], _RESTING)]
        for number in np.flatnonzero(light & ~guides & (chords > 2 * _RESTING)).tolist()
    }
    while loose := [n for n, ends in rests.items() if not guides[n] and any(guides[list(end)].all() for end in ends)]:
        guides[loose] = True
    return guides


def _reach_beyond_hull(points: Floats, owners: Ints, bold: Flags) -> Flags:
    """(strokes,): which reach beyond the convex hull of the `bold` ones. Each point (n, 2) has an owner (n,)."""
    try:
        walls = ConvexHull(points[bold[owners]]).equations
    except (QhullError, ValueError):
        return np.zeros_like(bold)
    return np.bincount(owners, (points @ walls[:, :2].T + walls[:, 2]).max(axis=1) > _OUTSIDE) > 0


def _runs_along(stroke: Floats, guide: Floats) -> bool:
    """True if both ends of a stroke (k, 2) lie on the line through a guide's (k, 2)."""
    return bool(np.abs(cross2(unit(guide[-1] - guide[0]), stroke[[0, -1]] - guide[0])).max() < _ALONGSIDE)


def _lighter_class(weights: Floats, sizes: Floats) -> Flags:
    """(n,): which weights (n,) are light, or none if they form no two clear classes.

    This is Otsu's method on their logarithms, each counted by its stroke's length in `sizes` (n,).
    """
    order, logs = np.argsort(weights, kind="stable"), np.log(weights.clip(weights.max() / 20 + 1e-300))
    share = (sizes[order] / max(sizes.sum(), 1e-300)).cumsum()[:-1]
    sums = (sizes * logs / max(sizes.sum(), 1e-300))[order].cumsum()
    gaps = (sums[-1] - sums[:-1]) / (1 - share).clip(1e-9) - sums[:-1] / share.clip(1e-9)
    merits = share * (1 - share) * gaps**2 * (share < 1 - _LEAST_BOLD) * (np.diff(logs[order]) > 0)
    if not merits.any() or gaps[merits.argmax()] < -np.log(_LIGHT):
        return np.zeros(len(weights), bool)
    return weights <= weights[order[merits.argmax()]]
