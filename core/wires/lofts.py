"""Skin separate sections in order, without twist. Rails that touch them all guide the skin, as in a Gordon surface."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.sparse.csgraph import depth_first_order, minimum_spanning_tree
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

from ..geometry.graphs import degrees, greedy_matching, pairs_sharing, runs
from ..geometry.loops import Loops
from ..geometry.polylines import arc_lengths, divide_evenly, divided_smoothly, interpolated, is_straight, turning_angles
from ..geometry.vectors import dot, fit_plane, length, unit
from ..meshing.coons import grid_quads
from ..meshing.round_faces import skinned
from ..meshing.sweeps import CORNER
from ..model import Face, Floats, Ints, Loop, Reading, Surface, Wireframe
from ..tolerances import NEAR_SURFACE

_MOST_LINES = 400  # chains or junctions, beyond which no loft is looked for, since every two lines are compared
_COLUMNS = 32  # of quads round a section, at the automatic density
_ROWS = 6  # of quads between two sections, at the automatic density
_PROBES = 96  # points, by which two sections are compared
_STACKED = 0.3  # the least cosine between a section's normal and the way to the next


@dataclass(frozen=True, eq=False)
class Loft:
    points: Floats  # (n, 3)
    sections: list[Loop]  # in order. A closed one repeats its first vertex
    rails: list[Loop]

    @property
    def closed(self) -> bool:
        return self.sections[0][0] == self.sections[0][-1]

    @property
    def is_network(self) -> bool:
        """True if its rails close cells with every stretch of its sections."""
        on_rails = {vertex for rail in self.rails for vertex in rail}
        return len(self.rails) > 1 and (self.closed or all({it[0], it[-1]} <= on_rails for it in self.sections))


def find_loft(wire: Wireframe) -> Loft | None:
    """The loft that the lines make, or None.

    They must be a stack of sections, all open or all closed, and rails that each touch every section.
    """
    degree = degrees(len(wire.points), wire.edges)
    if degree.max() > 4 or (degree > 2).sum() > _MOST_LINES or len(chains := runs(wire.edges)) > _MOST_LINES:
        return None
    lines = _continue_through_junctions(wire.points, chains)
    members = [set(each) for each in lines]
    shared = np.array([[0 if one is other else len(one & other) for other in members] for one in members])
    across = shared[0] > 0
    if (shared != (across[:, None] != across)).any():
        return None
    families = [[line for line, flag in zip(lines, across) if flag == side] for side in (False, True)]
    sections, rails = sorted(families, key=lambda own: (-sum(it[0] == it[-1] for it in own), -len(own)))
    if len(sections) < 2 or len({each[0] == each[-1] for each in sections}) > 1:
        return None
    sections = _order_sections(wire.points, sections, rails)
    return Loft(wire.points, sections, rails) if _are_stacked([wire.points[list(it)] for it in sections]) else None


def _continue_through_junctions(points: Floats, chains: list[Loop]) -> list[Loop]:
    """The chains, each continued at a junction by the one that turns least."""
    ends = [chain[::way] for chain in chains for way in (1, -1)]
    ways = unit(np.array([points[each[1]] - points[each[0]] for each in ends]))
    pairs = pairs_sharing(np.array([each[0] for each in ends]))
    matched = greedy_matching(pairs, dot(ways[pairs[:, 0]], ways[pairs[:, 1]]).round(9))
    partners = {a: b for pair in matched for a, b in (pair, pair[::-1])}
    lines, used = [], set()
    for start in sorted(range(len(ends)), key=partners.__contains__):
        line, end = ends[start][:1], start
        while end >= 0 and end // 2 not in used:
            used.add(end // 2)
            line, end = line + ends[end][1:], partners.get(end ^ 1, -1)
        if len(line) > 1:
            lines.append(line)
    return lines


def _order_sections(points: Floats, sections: list[Loop], rails: list[Loop]) -> list[Loop]:
    """The sections in their order along the first rail, or else along the path through their centres."""
    if rails:
        return sorted(sections, key=lambda each: rails[0].index(min(set(each) & set(rails[0]))))
    centres = np.array([divide_evenly(points[list(each)], _PROBES)[:-1].mean(axis=0) for each in sections])
    tree = minimum_spanning_tree(cdist(centres, centres) + 1)
    valences = degrees(len(centres), np.column_stack(tree.nonzero()))
    if valences.max() > 2:
        order = np.argsort(centres @ np.linalg.svd(centres - centres.mean(axis=0))[2][0], kind="stable")
    else:
        order = depth_first_order(tree, valences.argmin(), directed=False)[0]
    return [sections[each] for each in order]


def _are_stacked(sections: list[Floats]) -> bool:
    """True if each bent section (k, 3) faces its neighbours. Outlines that lie side by side are no sections."""
    steps = np.diff([divide_evenly(each, _PROBES).mean(axis=0) for each in sections], axis=0)
    normals = [None if is_straight(each) else fit_plane(each)[1] for each in sections]
    cosines = [abs(unit(step) @ it) for step, own in zip(steps, pairwise(normals)) for it in own if it is not None]
    return bool(cosines and min(cosines) > _STACKED and length(steps).min() > NEAR_SURFACE)


def mesh_loft(loft: Loft, density: int, capped: bool) -> Reading:
    """The mesh of a loft, with `density` quads along each side of a cell; 0 chooses it. All its vertices are new."""
    sections, stops = _align_sections(loft)
    spans = [[it[a : b + 1] for a, b in pairwise(own)] for it, own in zip(sections, stops)]
    shares = np.mean([[arc_lengths(loft.points[list(span)])[-1] for span in own] for own in spans], axis=0)
    counts = np.maximum((_COLUMNS * shares / shares.sum()).round().astype(int), 1)
    if density:
        counts = np.full(len(shares), density * (4 // len(shares) if loft.closed and len(shares) < 3 else 1))
    elif not loft.rails:
        counts[np.all([[is_straight(loft.points[list(span)]) for span in own] for own in spans], axis=0)] = 1
    rings = np.array([_divide_spans(loft.points, own, counts) for own in spans])
    columns = np.r_[0, counts.cumsum()]

    rows = density or (_ROWS if len(rings) > 2 or loft.rails else 1)
    stations = np.r_[0, length(np.diff(rings, axis=0)).mean(axis=1).cumsum()]
    levels = np.interp(np.arange(rows * (len(rings) - 1) + 1) / rows, np.arange(len(rings)), stations)
    grid = CubicSpline(stations, rings)(levels)
    grid += _rail_correction(loft, [[it[k] for k in own] for it, own in zip(sections, stops)], grid, columns)

    names = np.arange(grid[..., 0].size).reshape(grid.shape[:2])
    names[:, -1] = names[:, 0 if loft.closed else -1]
    cells = (names[r : r + rows + 1, a : b + 1] for r in range(0, len(grid) - 1, rows) for a, b in pairwise(columns))
    skins: list[tuple[Surface, list[Loop]]] = [("other", list(map(tuple, grid_quads(it).tolist()))) for it in cells]
    points = grid.reshape(-1, 3)
    rims = [tuple(names[end, :-1].tolist()) for end in (0, -1)] if loft.closed and capped else []
    caps = [Face((rim,), "other" if Loops([rim]).warps(points)[0] > NEAR_SURFACE else "plane") for rim in rims]
    return skinned(points, np.full(len(points), -1), caps, skins)


def _corners(points: Floats, line: Loop) -> list[int]:
    """The places in a line where it turns sharply, without its ends unless it is closed."""
    closed = line[0] == line[-1]
    turns = turning_angles(points[list(line[-2:-1] + line if closed else line)])
    return (np.flatnonzero(np.cos(turns) < CORNER) + (0 if closed else 1)).tolist()


def _align_sections(loft: Loft) -> tuple[list[Loop], list[list[int]]]:
    """The sections, starting at like places and running the same way, and the places in each that match.

    Those are its ends, and its rails, or else its corners if all have equally many.
    """
    points, on_rails = loft.points, {vertex for rail in loft.rails for vertex in rail}
    marks = [set(each) & on_rails or {each[k] for k in _corners(points, each)} for each in loft.sections]
    marks = marks if len(set(map(len, marks))) == 1 else [set() for _ in marks]
    aligned: list[Loop] = []
    for section, own in zip(loft.sections, marks):
        options = [section]
        if loft.closed:
            starts = own & set(loft.rails[0]) if loft.rails else own or set(section)
            places = [k for k in range(len(section) - 1) if section[k] in starts]
            options = [section[k:-1] + section[: k + 1] for k in places[:: len(places) // _PROBES + 1]]
        options += [each[::-1] for each in options]
        aligned.append(_least_twisted(points, options, aligned[-1]) if aligned else options[0])
    stops = [sorted({0, len(it) - 1, *(k for k in range(len(it)) if it[k] in own)}) for it, own in zip(aligned, marks)]
    return aligned, stops if len(set(map(len, stops))) == 1 else [[0, len(each) - 1] for each in aligned]


def _least_twisted(points: Floats, options: list[Loop], before: Loop) -> Loop:
    """The option that is most like the section before, once that has been tilted into its plane."""
    old, *shapes = (divide_evenly(points[list(each)], _PROBES) for each in (before, *options))
    step = shapes[0].mean(axis=0) - old.mean(axis=0)
    if not (is_straight(old) or is_straight(shapes[0])):
        first, second = (normal * np.sign(normal @ step) for _, normal in map(fit_plane, (old, shapes[0])))
        old = Rotation.align_vectors([second], [first])[0].apply(old)
    likeness = [((old - old.mean(axis=0)) * each).sum().round(9) for each in shapes]
    return options[int(np.argmax(likeness))]


def _divide_spans(points: Floats, spans: list[Loop], counts: Ints) -> Floats:
    """(counts.sum() + 1, 3): so many stretches on each span of a section. The nearest point moves onto each corner."""
    found = []
    for span, count in zip(spans, counts.tolist()):
        line = points[list(span)]
        travelled, corners = arc_lengths(line), [k for k in _corners(points, span) if k]
        if not corners:
            found.append(divided_smoothly(line, count))
            continue
        nearest = (count * travelled[corners] / travelled[-1]).round().clip(1, max(count - 1, 1))
        places = np.interp(np.arange(count + 1), [0, *nearest, count], [0, *travelled[corners], travelled[-1]])
        found.append(interpolated(line, travelled, places))
    return np.vstack([*(each[:-1] for each in found), found[-1][-1:]])


def _rail_correction(loft: Loft, stops: list[list[int]], grid: Floats, columns: Ints) -> Floats:
    """The moves (rows, columns, 3) that put a grid on the rails. `stops` are each section's vertices at the columns."""
    rows, places, misses = (len(grid) - 1) // (len(stops) - 1), [], []
    for column, vertices in zip(columns, zip(*stops)):
        for rail in (each for each in loft.rails if set(vertices) <= set(each)):
            rail = rail if rail.index(vertices[0]) < rail.index(vertices[-1]) else rail[::-1]
            pieces = [rail[a : b + 1] for a, b in pairwise(map(rail.index, vertices))]
            if min(map(len, pieces)) > 1:
                places.append(column)
                misses.append(_divide_spans(loft.points, pieces, np.full(len(pieces), rows)) - grid[:, column])
    if len(places) < 2:
        return misses[0][:, None] if misses else np.zeros(3)
    spline = CubicSpline(places, misses, bc_type="periodic" if loft.closed else "clamped")
    return spline(np.arange(grid.shape[1]).clip(places[0], places[-1])).swapaxes(0, 1)
