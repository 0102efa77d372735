"""Front, side and top views of a solid, exact or by hand, and how near a reading comes to that solid."""

from collections.abc import Sequence
from itertools import compress, pairwise

import numpy as np
from linelift.core import Reading
from linelift.core.geometry.graphs import edge_keys, runs
from linelift.core.geometry.loops import Loops
from linelift.core.geometry.piercing import hidden_behind
from linelift.core.geometry.polylines import arc_lengths, bends
from linelift.core.geometry.segments import crossings, foot, point_along
from linelift.core.geometry.triangulation import triangles_of
from linelift.core.geometry.vectors import dot, length, unit
from linelift.core.model import Floats
from manifold3d import Manifold, Mesh64

from .hand import HANDS
from .pictures import freehand
from .props import axle, block, rod

# The axes of the world that point right, up and toward the viewer.
FRAMES = {
    "front": np.array([(1.0, 0, 0), (0, 0, 1), (0, -1, 0)]),
    "right": np.array([(0.0, 1, 0), (0, 0, 1), (1, 0, 0)]),
    "left": np.array([(0.0, -1, 0), (0, 0, 1), (-1, 0, 0)]),
    "top": np.eye(3),
}
THIRD_ANGLE = {"front": (0, 0), "right": (1, 0), "top": (0, 1)}  # where each view is, from the front view
FIRST_ANGLE = {"front": (0, 0), "left": (1, 0), "top": (0, -1)}
FRONT_AND_SIDE = {"front": (0, 0), "right": (1, 0)}

_CREASE, _CORNER = np.cos(np.radians(18)), np.cos(np.radians(28))
_HAIR = 1e-6  # in the solid's units
_DASH = 0.16  # from one to the next, in the solid's units
_GAP = 0.2  # between views, as a share of the solid's diagonal


def bracket() -> Manifold:
    """A base with two holes, and an upright with a round top and a bore."""
    base = block(4, 2.4, 0, 0.5) - rod(0.25, -1, 1, (-1.4, -0.4)) - rod(0.25, -1, 1, (1.4, -0.4))
    upright = block(2, 0.6, 0.5, 1.8, (0, 0.9)) + axle(1, 0.6, 1.2, 0, 1.8)
    return base + upright - axle(0.5, 0, 2, 0, 1.8)


def view_of(solid: Manifold, name: str) -> tuple[list[Floats], list[Floats]]:
    """The lines (k, 2) that show, and those that are hidden and behind none that shows."""
    mesh = solid.to_mesh64()
    points, triangles = np.array(mesh.vert_properties) @ FRAMES[name].T, Loops(np.array(mesh.tri_verts).tolist())
    normals = unit(triangles.areas(points))
    twins = np.argsort(edge_keys(triangles.sides), kind="stable").reshape(-1, 2)
    one, other = normals[twins.T // 3]
    turning = np.sign(one[:, 2].round(6)) != np.sign(other[:, 2].round(6))
    pieces = _cut_apart(points[triangles.sides[twins[turning | (dot(one, other) < _CREASE), 0]]])
    aside = 100 * _HAIR * np.pad(unit(np.diff(pieces[..., :2], axis=1)[:, 0])[:, ::-1] * (1, -1), ((0, 0), (0, 1)))
    behind = [hidden_behind(points, triangles, pieces.mean(axis=1) + way * aside, 0.01) for way in (1, -1)]
    spots, edges = np.unique(pieces[..., :2].reshape(-1, 2).round(6) + 0.0, axis=0, return_inverse=True)
    edges = np.sort(edges.reshape(-1, 2), axis=1)
    shown = set(map(tuple, edges[~np.all(behind, axis=0)].tolist()))
    return _lines(spots, shown), _lines(spots, set(map(tuple, edges.tolist())) - shown)


def _cut_apart(segments: Floats) -> Floats:
    """Segments (m, 2, 3), cut wherever they meet on paper."""
    segments = segments[length(np.diff(segments[..., :2], axis=1))[:, 0] > 10 * _HAIR]
    ends = segments[..., :2].reshape(-1, 2)
    pairs, crossed = crossings(ends, np.arange(len(ends)).reshape(-1, 2))
    pieces: list[tuple[Floats, Floats]] = []
    for row, segment in enumerate(segments):
        along, aside = foot(ends, segment[None, :, :2])
        stops = np.sort(np.r_[along[aside < _HAIR], crossed[pairs == row]].clip(0, 1))
        spots = point_along(segment, stops[np.r_[True, np.diff(stops) > 10 * _HAIR]])
        pieces += pairwise(spots)
    return np.array(pieces)


def _lines(spots: Floats, edges: set[tuple[int, ...]]) -> list[Floats]:
    """A polyline for each straight line or smooth curve, which goes on through junctions where it is straight."""
    lines = []
    for chain in runs(np.array([each for each in sorted(edges) if each[0] != each[1]], int).reshape(-1, 2)):
        line = bends(spots[list(chain)])
        ways = unit(np.diff(line, axis=0))
        stops = [0, *(np.flatnonzero(dot(ways[1:], ways[:-1]) < _CORNER) + 1), len(ways)]
        lines += [line[a : b + 1] for a, b in pairwise(stops)]
    whole: list[Floats] = []
    for line in sorted(lines, key=lambda each: (each @ (1, 0.37)).min()):
        line = line if line[0] @ (1, 0.37) <= line[-1] @ (1, 0.37) else line[::-1]
        if (before := next((each for each in whole if _goes_on(each, line)), None)) is None:
            whole.append(line.copy())
        else:
            before[1] = line[1]
    return whole


def _goes_on(first: Floats, second: Floats) -> bool:
    meet = len(first) == len(second) == 2 and (first[1] == second[0]).all()
    return bool(meet and unit(first[1] - first[0]) @ unit(second[1] - second[0]) > 1 - _HAIR)


def by_hand(lines: list[Floats], size: float, seed: int) -> list[Floats]:
    """Of a view of a solid with that diagonal. Each view comes out a little larger or smaller."""
    scale = size * np.random.default_rng(seed).uniform(0.98, 1.02, 2)
    return [each * scale for each in freehand([each / size for each in lines], HANDS["steady"], seed)]


def page_of(
    solid: Manifold, places: dict[str, tuple[int, int]], seed: int | None = None
) -> tuple[list[Floats], list[bool]]:
    """Its strokes, and which are hidden. With a seed they are by hand, and without hidden lines."""
    low, high = np.reshape(solid.bounding_box(), (2, 3))
    solid, sizes = solid.translate(tuple(-(low + high) / 2)), high - low
    strokes, flags = [], []
    for number, (name, place) in enumerate(places.items()):
        shown, hidden = view_of(solid, name)
        if seed is not None:
            shown, hidden = by_hand(shown, float(length(sizes)), 3 * seed + number), []
        reach = (np.abs(FRAMES["front"][:2]) + np.abs(FRAMES[name][:2])) @ sizes / 2 + _GAP * length(sizes)
        strokes += [each + reach * place for each in shown + hidden]
        flags += [False] * len(shown) + [True] * len(hidden)
    return strokes, flags


def with_dashes(strokes: list[Floats], hidden: list[bool]) -> list[Floats]:
    """Each hidden line becomes dashes, with one at each end."""
    drawn = [stroke for stroke, flag in zip(strokes, hidden) if not flag]
    for line in compress(strokes, hidden):
        travelled = arc_lengths(line)
        stops = np.linspace(0, travelled[-1], 3 * max(2, round(travelled[-1] / _DASH)))
        spots = np.column_stack([np.interp(stops, travelled, each) for each in line.T])
        drawn += list(spots.reshape(-1, 3, 2)[:, ::2])
    return drawn


def overlap(reading: Reading, solid: Manifold) -> float:
    """Intersection over union, once a reading in the front view's coordinates is stretched into the solid's box."""
    return overlap_of(reading.vertices @ FRAMES["front"], reading.polygons, solid)


def overlap_of(points: Floats, polygons: Sequence[tuple[int, ...]], solid: Manifold) -> float:
    """Likewise, for a mesh in the solid's world."""
    low, high = np.reshape(solid.bounding_box(), (2, 3))
    points = low + (points - points.min(axis=0)) / np.ptp(points, axis=0) * (high - low)
    ours = Manifold(Mesh64(np.ascontiguousarray(points), np.array(triangles_of(points, polygons)[0], np.uint64)))
    return float((ours ^ solid).volume() / (ours + solid).volume())
