"""A solid as what is left of space after convex cuts. Each cut is what lies outside all of a few planes."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, distinct_edges, groups, neighbours
from ..geometry.segments import foot
from ..geometry.vectors import cross, dot, length, unit
from ..model import Flags, Floats, Ints, Wireframe

_STEPS_PER_CUT = 400  # branchings in the search for a smaller cut, once one is found
_MOST_CUTS = 60  # in one solid, besides those of its bounding planes
_ASIDE = 1e-4  # diameters beside a line, at which a face is probed
_ABOVE = 1e-6  # diameters above and below the face, for that probe


def _masks(flags: Flags) -> list[int]:
    packed = np.ascontiguousarray(np.packbits(flags, axis=1, bitorder="little"))
    return [int.from_bytes(row.tobytes(), "little") for row in np.unique(packed.view(f"V{packed.shape[1]}"))]


def fewest_cuts(full: Floats, empty: Floats, slack: float) -> list[list[int]]:
    """Cuts that take away the empty samples and spare the full ones, given as their heights over each plane.

    Each cut has as few planes as will do, so it runs on for as far as nothing says that it stops.
    A sample within `slack` of a plane gets the benefit of the doubt.
    `full` and `empty` are (samples, planes).
    """
    cuts = [1 << plane for plane in np.flatnonzero(full.max(axis=0) <= slack).tolist()]
    empty = empty[~(empty[:, full.max(axis=0) <= slack] > -slack).any(axis=1)]
    spared = _masks(full > slack)
    spared = [one for one in spared if not any(one != other and one & other == one for other in spared)]
    wanted = [each for each in _masks(empty > -slack) if all(each & ~other for other in spared)]
    plain, left = _masks(empty > slack), sorted(wanted, key=int.bit_count)
    inner: list[int] = []
    while left and len(inner) < _MOST_CUTS:
        options = list(_smallest_cuts([left[0] & ~other for other in spared]))
        cut = max(options, key=lambda cut: (-cut.bit_count(), sum(each & cut == cut for each in wanted)))
        left = [each for each in left if each & cut != cut]
        if any(each & cut == cut for each in plain):
            inner.append(cut)
    for cut in inner[::-1]:
        others = [other for other in inner if other != cut]
        if all(any(each & other == other for other in others) for each in wanted if each & cut == cut):
            inner = others
    return [[plane for plane in range(full.shape[1]) if cut >> plane & 1] for cut in cuts + inner]


def _smallest_cuts(needs: list[int]) -> Iterator[int]:
    """Sets of planes with one out of every need, none larger than the one before."""
    pending, fewest, steps = [(0, sorted(needs, key=int.bit_count))], len(needs), 0
    while pending:
        cut, unmet = pending.pop()
        if not unmet:
            fewest = cut.bit_count()
            yield cut
        elif cut.bit_count() < fewest and (steps < _STEPS_PER_CUT or fewest == len(needs)):
            steps += 1
            choices = [1 << plane for plane in range(unmet[0].bit_length()) if unmet[0] >> plane & 1]
            branches = [(cut | bit, [each for each in unmet if not each & bit]) for bit in choices]
            pending += sorted(branches, key=lambda branch: -len(branch[1]))
        while pending and pending[-1][0].bit_count() > fewest:
            pending.pop()


def creases(planes: Floats, cuts: list[list[int]], reach: float, weld: float) -> Wireframe | None:
    """The edges of the solid; None unless it ends within `reach` of the origin. Corners within `weld` become one.

    `planes` (p, 4) are each a normal and an offset.
    """
    used = sorted({plane for cut in cuts for plane in cut})
    planes, members = planes[used], np.array([np.isin(used, cut) for cut in cuts], np.float32)
    normals, offsets = planes[:, :3], planes[:, 3]

    def inside(spots: Floats) -> Flags:
        return np.all((spots @ normals.T <= offsets).astype(np.float32) @ members.T, axis=-1)

    pairs = np.argwhere(length(cross(normals[:, None], normals)) > 1e-3)
    if not len(pairs):
        return None
    headings = unit(cross(normals[pairs[:, 0]], normals[pairs[:, 1]]))
    frames = np.concatenate([normals[pairs], headings[:, None]], axis=1)
    origins = np.linalg.solve(frames, np.pad(offsets[pairs], ((0, 0), (0, 1)))[..., None])[..., 0]
    cosines = headings @ normals.T
    stops = np.where(np.abs(cosines) > 1e-4, (offsets - origins @ normals.T) / np.where(cosines, cosines, 1), 2 * reach)
    stops = np.sort(
        np.pad(stops, ((0, 0), (1, 1)), constant_values=(-2 * reach, 2 * reach)).clip(-2 * reach, 2 * reach)
    )
    line, place = np.nonzero(np.diff(stops) > 10 * _ABOVE)
    ends = (
        origins[line, None]
        + np.stack([stops[line, place], stops[line, place + 1]], 1)[..., None] * headings[line, None]
    )
    up = normals[pairs[line, 0]]
    sideways = [ends.mean(axis=1) + sign * _ASIDE * cross(up, headings[line]) for sign in (1, -1)]
    one, other = (inside(spots - _ABOVE * up) & ~inside(spots + _ABOVE * up) for spots in sideways)
    ends = ends[one != other].reshape(-1, 3)
    if not len(ends) or length(ends).max() > reach:
        return None
    return _join_pieces(ends, weld)


def _join_pieces(ends: Floats, weld: float) -> Wireframe:
    """A wireframe from the ends (2 k, 3) of loose pieces: joined into whole edges, the shortest shrunk to points."""
    points, edges = _weld(ends, np.arange(len(ends)).reshape(-1, 2), 2 * _ASIDE)
    for reach in (2 * _ASIDE, weld):
        points, edges = _weld(points, edges, reach)
        around = neighbours(edges)
        for vertex in [vertex for vertex, others in around.items() if len(others) == 2]:
            a, b = around[vertex]
            straight = foot(points[vertex], points[[a, b]])[1] < reach and dot(*(points[[a, b]] - points[vertex])) < 0
            if straight and a != b:
                around[a][around[a].index(vertex)], around[b][around[b].index(vertex)] = b, a
                del around[vertex]
        kept, edges = np.unique([(a, b) for a in around for b in around[a] if a < b], return_inverse=True)
        points, edges = points[kept.astype(int)], edges.reshape(-1, 2)
    return Wireframe(points, distinct_edges(edges), np.full(len(points), -1))


def _weld(points: Floats, edges: Ints, reach: float) -> tuple[Floats, Ints]:
    labels = components(len(points), cKDTree(points).query_pairs(reach, output_type="ndarray"))
    centres = np.array([points[each].mean(axis=0) for each in groups(labels)]).reshape(-1, 3)
    return centres, distinct_edges(labels[edges])
