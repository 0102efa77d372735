"""Judge what Blender's Booleans made of a mesh. Each of its solvers ruins some meshes, and none says so."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ...core.geometry.graphs import edge_keys
from ...core.geometry.vectors import unit
from ...core.model import Flags, Floats
from .surfaces import Surface

_MOST_PROBES = 48  # triangles of one surface, or lost vertices
_CLEARANCE = 5.0  # tolerances between a probe and its triangle
_SAME = 0.02  # tolerances between two copies of a vertex
_SEAM = 25.0  # tolerances between a new vertex and a part. Blender's distances to thin triangles are rough
_UNSURE = 0.2  # how far a winding number may be from a whole one and still count
_OFF_CENTRE = np.array([0.29, 0.34, 0.37])  # a triangle's centre often lies in another face's plane


@dataclass(frozen=True, eq=False)
class Change:
    """A mesh before and after some steps."""

    before: Surface
    after: Surface
    parts: Sequence[tuple[Surface, str]]  # each with its Boolean operation

    @cached_property
    def is_local(self) -> bool:
        """True if every vertex and polygon away from the parts is as it was, and none has been added there."""
        before, after = self.before, self.after
        if len(self._lost_vertices) or not len(after.triangles):
            return False
        added = after.points[are_new(after.points, before)]
        if not np.any([part.touches(added, _SEAM * before.tolerance) for part, _ in self.parts], axis=0).all():
            return False
        ours, theirs = (_polygon_keys(each, before.size) for each in (before, after))
        return bool((cKDTree(theirs).query(ours[~self._near_parts])[0] <= before.tolerance).all())

    @cached_property
    def damage(self) -> tuple[str, Floats] | None:
        """What is wrong with the solid and where (3,), or None. Shells that were only fused are not damaged."""
        before, after = self.before, self.after
        lost = _thinned_out(self._lost_vertices)
        lost = lost[~after.touches(lost, before.tolerance)]
        if len(lost := lost[np.abs(after.windings(lost)) < 0.5]):
            return "would lose a piece of it", lost[0]
        if not len(border_of(before)) and len(border := border_of(after)):
            return "would tear it open", border[0]
        if len(wrong := self._misplaced()):
            return "would empty, fill or turn inside out a piece of it", wrong[0]
        return None

    @cached_property
    def _near_parts(self) -> Flags:
        """(p,): the earlier polygons whose boxes meet a part's."""
        before = self.before
        corners = before.points[before.polygons.vertices]
        lows, highs = -before.polygons.max(-corners), before.polygons.max(corners)
        return np.any([part.boxes(lows, highs, before.tolerance) for part, _ in self.parts], axis=0)

    @cached_property
    def _lost_vertices(self) -> Floats:
        """(k, 3): vertices outside the parts that are gone, or were welded to a twin."""
        points, within = self.before.points, self.before.tolerance
        ours, theirs = (
            cKDTree(each.points).query_ball_point(points, _SAME * within, return_length=True)
            for each in (self.before, self.after)
        )
        lost = points[theirs < ours]
        for part, _ in self.parts:
            near = part.boxes(lost, lost, within)
            near[near] = part.touches(lost[near], within) | (part.windings(lost[near]) > 0.5)
            lost = lost[~near]
        return lost

    def _misplaced(self) -> Floats:
        """(k, 3): spots beside faces that should be inside the result and are not, or the reverse."""
        surfaces = [self.before, *(part for part, _ in self.parts)]
        clearance = _CLEARANCE * self.before.tolerance
        spots = np.vstack([_probes(each, clearance) for each in (surfaces[1:] if self.is_local else surfaces)])
        for surface in surfaces:
            triangles, gaps = surface.nearest(spots)
            spots = spots[gaps > clearance / 2 + 2 * _warps(surface)[triangles]]
        # A cut polygon that is not flat may be folded another way.
        fold = 2 * self.before.polygons.warps(self.before.points)[self._near_parts].max(initial=0)
        spots = spots[self.before.nearest(spots)[1] > fold]
        windings = np.array([self.before.windings(spots), self.after.windings(spots)])
        wanted, found = windings.round().clip(-1, 1)
        for part, operation in self.parts:
            inside = part.windings(spots) > 0.5
            wanted = np.where(~inside if operation == "INTERSECT" else inside, operation == "UNION", wanted)
        sure = (np.abs(windings - windings.round()) < _UNSURE).all(axis=0)
        return spots[sure & (wanted != found)]


def are_new(points: Floats, before: Surface) -> Flags:
    """(k,): which of the points (k, 3) are no vertices of the earlier surface."""
    return cKDTree(before.points).query(points)[0] > _SAME * before.tolerance


def border_of(surface: Surface) -> Floats:
    """(k, 3): an end of each edge that is open, or between faces that face opposite ways. Split seams are closed."""
    places, names = np.unique(surface.points + 0.0, axis=0, return_inverse=True)
    sides = names.ravel()[surface.polygons.sides]
    _, first, edges = np.unique(edge_keys(sides), return_index=True, return_inverse=True)
    return places[sides[first[np.bincount(edges, np.sign(sides[:, 1] - sides[:, 0])) != 0], 0]]


def _polygon_keys(surface: Surface, size: float) -> Floats:
    """(p, 6): each polygon's centre and vector area, both as lengths."""
    return np.hstack([surface.polygons.centres(surface.points), surface.polygons.areas(surface.points) / size])


def _warps(surface: Surface) -> Floats:
    """(t,): how far each triangle's polygon is from flat. A Boolean may fold such a polygon the other way."""
    return surface.polygons.warps(surface.points)[surface.polygons.owners[surface.corners[:, 0]]]


def _probes(surface: Surface, clearance: float) -> Floats:
    """(k, 3): spots just before and behind some of a surface's triangles."""
    rows = _thinned_out(np.arange(len(surface.triangles)))
    spots = _OFF_CENTRE @ surface.points[surface.triangles[rows]]
    offsets = unit(surface.areas[rows]) * (clearance + 4 * _warps(surface)[rows, None])
    return np.vstack([spots + offsets, spots - offsets])


def _thinned_out(rows: Floats) -> Floats:
    """Evenly spaced rows, at most `_MOST_PROBES` of them."""
    return rows[:: len(rows) // _MOST_PROBES + 1]
