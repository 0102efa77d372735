"""Read a drawing without hidden lines as regions, each part of one face, and lines that may hide others."""

from dataclasses import dataclass, replace

import numpy as np

from ..geometry.graphs import components, degrees, groups, neighbours, pairs_sharing, runs
from ..geometry.loops import Loops
from ..geometry.piercing import loops_containing
from ..geometry.polygons import signed_area, split_walk, straight_bearing, trace_borders
from ..geometry.segments import crossings
from ..ink.editing import subset
from ..model import Drawing, Figure, Flags, Ints, LineStyles, Loop, sides
from .labels import CONVEX, LEFT, RIGHT, label_lines

BACKGROUND = -1  # the region number of the paper round the object


@dataclass(frozen=True, eq=False)
class Frontal:
    """A labelled drawing without hidden lines.

    `drawing` holds the object's edges: a T's bar is one edge, and its stem ends at a loose point of its own.
    """

    drawing: Drawing
    labels: Ints
    beside: Ints  # (m, 2): the regions left and right of each edge
    vanishing: Ints  # (k, 2): each stem's loose end, and the edge that it goes behind
    picture: Drawing  # the lines as drawn, which meet at each T
    regions: list[list[Loop]]  # of the picture's junctions, the outline first
    oddities: int  # junctions that no corner of three faces explains

    @property
    def attached(self) -> Flags:
        """Whether each edge lies in the face to its left, and in that to its right."""
        return np.column_stack([self.labels != RIGHT, self.labels != LEFT])

    def edges_in(self, region: int) -> Ints:
        return np.flatnonzero(((self.beside == region) & self.attached).any(axis=1))

    def patches(self) -> list[Loop]:
        """For each region, the points that lie in its face."""
        return [tuple(np.unique(self.drawing.edges[self.edges_in(each)]).tolist()) for each in range(len(self.regions))]

    def figure(self, classes: Ints) -> Figure:
        """The figure for the depth solvers. Faces that show whole are loops; the others are patches of points."""
        loops, patches = [], []
        for region, patch in enumerate(self.patches()):
            chains = runs(self.drawing.edges[self.edges_in(region)])
            if len(chains) == 1 and chains[0][0] == chains[0][-1]:
                loops.append(chains[0][:: 1 if signed_area(self.drawing.points[list(chains[0])]) > 0 else -1][1:])
            elif len(patch) > 2:
                patches.append(patch)
        rims = self.rims()
        sheets = groups(components(len(self.labels), rims))
        patches += [tuple(np.unique(self.drawing.edges[each]).tolist()) for each in sheets if len(each) > 2]
        return Figure(self.drawing, classes, loops, tuple(patches))

    def rims(self) -> Ints:
        """Pairs of occluding edges that bound one unseen face, since they meet where three faces do."""
        ends = pairs_sharing(self.drawing.edges.ravel())
        degree = degrees(len(self.drawing.points), self.drawing.edges)[self.drawing.edges.ravel()[ends[:, 0]]]
        return (ends // 2)[(degree == 3) & (self.labels[ends // 2] >= LEFT).all(axis=1)]

    @property
    def corners(self) -> Flags:
        """Which points are vertices of the object."""
        return ~np.isin(np.arange(len(self.drawing.points)), self.vanishing[:, 0])


def read_frontal(picture: Drawing) -> Frontal | None:
    """The picture's regions and labels; None where lines cross, or enclose fewer than two regions.

    No line may end in the open.
    """
    if not len(picture.edges) or len(crossings(picture.points, picture.edges)[0]):
        return None
    regions, left_of = _regions(picture)
    beside = np.array([(left_of[a, b], left_of[b, a]) for a, b in picture.edges.tolist()])
    if len(regions) < 2 or (beside[:, 0] == beside[:, 1]).any():
        return None
    forced = np.select([beside[:, 1] == BACKGROUND, beside[:, 0] == BACKGROUND], [LEFT, RIGHT], -1)
    # A lone outline on a face is the mouth of a hole. Its walls may show, but no line says which.
    pieces = components(len(picture.points), picture.edges)
    lone = (np.bincount(pieces, degrees(len(pieces), picture.edges) > 2) == 0)[pieces[picture.edges[:, 0]]]
    for edge in np.flatnonzero(lone & (forced < 0)):
        forced[edge] = RIGHT if picture.edges[edge, 0] in regions[beside[edge, 0]][0] else LEFT
    if not (labelled := label_lines(picture, forced)):
        return None
    labels, tees, oddities = labelled
    if not (labels == CONVEX).any():
        return None
    return _detach_stems(Frontal(picture, labels, beside, tees[:0, :2], picture, regions, oddities), tees)


def _regions(picture: Drawing) -> tuple[list[list[Loop]], dict[tuple[int, int], int]]:
    """The regions' loops, and the region left of each directed edge."""
    walks = list(trace_borders(neighbours(picture.edges), straight_bearing(picture.points.tolist())))
    areas = np.array([signed_area(picture.points[walk]) for walk in walks])
    cells = [walks[number] for number in np.argsort(areas, kind="stable") if areas[number] > 0]
    regions = [sorted(split_walk(cell)[0], key=lambda loop: -signed_area(picture.points[list(loop)])) for cell in cells]
    left_of = {side: number for number, cell in enumerate(cells) for side in sides(cell)}
    for outline in (walk for walk, area in zip(walks, areas) if area <= 0):
        within = loops_containing(picture.points, Loops(cells), picture.points[outline[:1]])[0] if cells else ()
        host = next((n for n in np.flatnonzero(within).tolist() if outline[0] not in cells[n]), BACKGROUND)
        left_of |= dict.fromkeys(sides(outline), host)
        if host != BACKGROUND:
            regions[host] += split_walk(outline)[0]
    return regions, left_of


def _detach_stems(frontal: Frontal, tees: Ints) -> Frontal:
    picture, edges = frontal.picture, frontal.picture.edges.copy()
    joints = np.array([np.intersect1d(edges[one], edges[other])[0] for one, other in tees[:, :2]], int)
    line_of = components(len(edges), tees[:, :2])
    kept = []
    for parts in groups(line_of):
        inner = joints[np.isin(tees[:, 0], parts)]
        ends = np.setdiff1d(edges[parts], inner)
        if len(ends) == 2:
            span = picture.points[ends[1]] - picture.points[ends[0]]
            edges[parts[0]] = ends if span @ picture.steps[parts[0]] > 0 else ends[::-1]
        kept.append(parts[0])
    whole = replace(picture, edges=edges[kept], styles=LineStyles())
    drawing, names = subset(whole, np.arange(len(kept))), np.unique(whole.edges)
    return replace(
        frontal,
        drawing=drawing,
        labels=frontal.labels[kept],
        beside=frontal.beside[kept],
        vanishing=np.column_stack([np.searchsorted(names, joints), line_of[tees[:, 0]]]),
    )
