"""Vectorise ink: the branches of its skeleton, joined through the junctions where they run straight on.

Thinning bends lines near a junction. So branches are cut back there, and run on to where their tangents meet.
"""

from itertools import combinations

import numpy as np
from scipy import ndimage

from ..errors import InputError
from ..geometry.graphs import as_edges, components, degrees, groups, runs
from ..geometry.polylines import resampled
from ..geometry.vectors import dot, length, unit
from ..model import Flags, Floats, Ints
from .thinning import skeleton

_MOST_PIXELS = 150_000  # of the skeleton. A picture with more is refused
_PINHOLE = 1.5  # line widths: a hole smaller than a square of this side is filled
_SPUR = 1.5  # line widths: a shorter branch with an open end is dropped
_BRIDGE = 1.5  # line widths: two forks that are nearer are one junction
_CUT = 1.2  # line widths, by which a branch is cut back from a junction
_LEG = 4.0  # line widths, over which a branch's tangent is measured
_THINNEST = 3.0  # pixels: the least line width that is assumed
_STRAIGHT_ON = np.cos(np.radians(20))  # the least cosine between two branches that are one stroke
_HOLD = 0.02  # how firmly a junction keeps its place along lines that do not fix it
_STEP = 2.0  # pixels, between a stroke's points


def centre_lines(ink: Flags) -> list[Floats]:
    """The strokes (k, 2) along the middle of ink (h, w), as rows and columns."""
    if not ink.any():
        return []
    pixels, _ = skeleton(ink)
    if len(pixels) > _MOST_PIXELS:
        raise InputError("has too much detail for a line drawing. Crop it to the drawing")
    width = max(ink.sum() / len(pixels), _THINNEST)
    pixels, edges = skeleton(_without_pinholes(ink, (_PINHOLE * width) ** 2))
    points = pixels.astype(float)
    chains = [np.array(each) for each in runs(_without_spurs(points, edges, _SPUR * width))]
    if not chains:
        return []
    tips = np.array([each[[0, -1]] for each in chains])
    forked = (degrees(len(points), tips) > 2)[tips]
    # Two lines that cross thin to two forks with a bridge between them.
    bridges = forked.all(axis=1) & (np.array(list(map(len, chains))) < _BRIDGE * width + 1)
    nodes = components(len(points), tips[bridges])[tips[~bridges]].ravel()
    lines = [_smoothed(points[each], width) for each, bridge in zip(chains, bridges) if not bridge]
    return _join_at_junctions(lines, nodes, forked[~bridges].ravel(), width) if lines else []


def _without_pinholes(ink: Flags, area: float) -> Flags:
    labels, _ = ndimage.label(~ink)
    return ink | (np.bincount(labels.ravel()) < area)[labels]


def _without_spurs(points: Floats, edges: Ints, longest: float) -> Ints:
    degree = degrees(len(points), edges)
    short = (each for each in runs(edges) if len(each) < longest + 1)
    spurs = [vertex for each in short if min(degree[[each[0], each[-1]]]) == 1 for vertex in each if degree[vertex] < 3]
    return edges[~np.isin(edges, spurs).any(axis=1)]


def _smoothed(line: Floats, width: float) -> Floats:
    """A line (k, 2) without the staircase of its pixels. Its ends stay."""
    reach = min(int(2 * width), len(line) - 1)
    padded = np.pad(line, ((reach, reach), (0, 0)), "reflect", reflect_type="odd")
    return ndimage.gaussian_filter1d(padded, min(width / 2, _THINNEST), axis=0)[reach : reach + len(line)]


def _join_at_junctions(lines: list[Floats], nodes: Ints, forked: Flags, width: float) -> list[Floats]:
    """Strokes (k, 2), made of the n lines by joining those that run straight on through a junction.

    Line i has the ends 2i and 2i + 1. Each lies at one of the `nodes` (2n,), which may be `forked` (2n,).
    """
    arms = [line[::way] for line in lines for way in (1, -1)]
    cuts = [min(int(_CUT * width), len(arm) // 3) if fork else 0 for arm, fork in zip(arms, forked.tolist())]
    tips, starts = np.array([arm[0] for arm in arms]), np.array([arm[cut] for arm, cut in zip(arms, cuts)])
    onward = np.array([arm[min(cut + int(_LEG * width), len(arm) - 1)] for arm, cut in zip(arms, cuts)])
    ways = unit(onward - starts)
    trust = np.minimum(length(onward - starts) / (_LEG * width), 1) ** 2
    links = [(end, end + 1) for end in range(0, len(arms), 2)]
    for ends in (each for each in groups(nodes) if forked[each[0]]):
        across = trust[ends, None, None] * (np.eye(2) - ways[ends, :, None] * ways[ends, None])
        pull = np.einsum("nij,nj->i", across, starts[ends]) + _HOLD * tips[ends].mean(axis=0)
        tips[ends] = np.linalg.solve(across.sum(axis=0) + _HOLD * np.eye(2), pull)
        links += _continuations(ends.tolist(), ways)
    strokes = []
    for run in runs(as_edges(links)):
        entered = [a for a, b in zip(run, run[1:]) if a ^ 1 == b]
        middles = [arms[end][cuts[end] : len(arms[end]) - cuts[end ^ 1]] for end in entered]
        strokes.append(resampled(np.vstack([tips[entered[0]], *middles, tips[entered[-1] ^ 1]]), _STEP, False))
    return strokes


def _continuations(ends: list[int], ways: Floats) -> list[tuple[int, int]]:
    """Pairs of a junction's ends that leave it in opposite `ways`, the straightest first."""
    found: list[tuple[int, int]] = []
    for straightness, a, b in sorted(((-dot(ways[a], ways[b]), a, b) for a, b in combinations(ends, 2)), reverse=True):
        if straightness > _STRAIGHT_ON and a ^ 1 != b and not any(a in pair or b in pair for pair in found):
            found.append((a, b))
    return found
