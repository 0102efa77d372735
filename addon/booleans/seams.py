"""Finish a mesh where parts have been joined to it. No vertex that it had before is moved or removed."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import bmesh
import numpy as np

from ...core.geometry.graphs import as_edges, components, edge_keys, find_edges, pairs_sharing
from ...core.geometry.vectors import dot, fit_plane, length, unit
from ...core.model import Flags, Floats, Ints
from ...core.onsolid.finishing import SKIN
from ..blender.arrays import attribute, mesh_arrays, read
from ..writing.finishing import SHARP_ANGLE, edges_to_crease, polygons_of, write_attribute
from .damage import Change, are_new
from .dressing import pieces_of
from .surfaces import Surface

_THICKEST = 5 * SKIN  # of the mesh's size: what lies deeper under a face was put there on purpose
_STRAIGHT = 1e-3  # radians by which two edges may bend at a vertex that is dissolved


@dataclass(frozen=True, eq=False)
class Seams:
    """The seams between a mesh and its parts. The methods take the mesh that the change gave."""

    change: Change
    scale: Floats  # (3,): from the mesh's own space to that of the change's surfaces

    def close(self, mesh: Any, outlines: list[bool], weights: list[dict[int, float]]) -> None:
        """Close the hairs that only kept the Booleans apart, and give new vertices the weights of the nearest face.

        `weights` are those of each vertex before the change, by vertex group. They are empty if there is no group.
        """
        edited: Any = bmesh.new()
        edited.from_mesh(mesh)
        self._hand_on_weights(edited, weights)
        # An outline within an outline is lifted into that, and then both into the face.
        parts = [part for part, _ in self.change.parts]
        for number, part in reversed(list(enumerate(parts))):
            for piece in pieces_of(part):
                if outlines[number]:
                    self._close_outline(edited, part, piece)
                else:
                    self._close_foot(edited, part, piece, [self.change.before, *parts[:number]])
        self._collapse_specks(edited)
        self._dissolve_strays(edited)
        edited.to_mesh(mesh)
        edited.free()

    def _points(self, edited: Any) -> Floats:
        return np.array([vertex.co[:] for vertex in edited.verts]).reshape(-1, 3) * self.scale

    def _close_outline(self, edited: Any, part: Surface, piece: Ints) -> None:
        """Lift an outline back into its face. It was cut by a thin slab, since a Boolean cannot cut without depth."""
        before, (centre, normal) = self.change.before, fit_plane(part.points[piece])
        depth = np.abs((part.points[piece] - centre) @ normal).max()
        if depth < _THICKEST * before.size:
            points = self._points(edited)
            heights = (points - centre) @ normal
            sunk = (np.abs(heights) > before.tolerance) & (np.abs(heights) < depth + before.tolerance)
            sunk[sunk] = part.touches(points[sunk], depth)
            self._flatten(edited, sunk, heights[:, None] * normal, 2 * depth)

    def _close_foot(self, edited: Any, part: Surface, piece: Ints, hosts: list[Surface]) -> None:
        """Flatten a part's foot, which lies a hair beyond its face and so doubles an edge where it is flush."""
        before, polygons, points = self.change.before, part.polygons, self._points(edited)
        foot = polygons.owners[np.isin(polygons.vertices, piece).argmax()]  # it is a piece's first polygon
        centre, normal = polygons.centres(part.points)[foot], unit(polygons.areas(part.points)[foot])
        depth = min(host.nearest(centre[None])[1][0] for host in hosts)
        beyond = (points - centre) @ normal + depth
        sunk = (beyond > before.tolerance) & (beyond < depth + before.tolerance) & (depth < _THICKEST * before.size)
        sunk[sunk] = part.touches(points[sunk], before.tolerance)
        sunk[sunk] = np.any([host.touches(points[sunk], before.tolerance) for host in hosts], axis=0)
        # On a curved face some of the seam is beyond, too, but none of it reaches the foot.
        if (beyond[sunk] > depth - before.tolerance).any():
            self._flatten(edited, sunk, beyond[:, None] * normal, 2 * depth)

    def _flatten(self, edited: Any, sunk: Flags, offsets: Floats, reach: float) -> None:
        """Take the offsets (n, 3) off the new vertices that are `sunk` (n,), and weld each to a neighbour in reach."""
        edited.verts.index_update()
        points, vertices, welds = self._points(edited), edited.verts[:], {}
        sunk = sunk & are_new(points, self.change.before)
        for row in np.flatnonzero(sunk):
            vertex, place = vertices[row], points[row] - offsets[row]
            ends = [end.index for face in vertex.link_faces for end in face.verts]
            gap, end = min(((length(points[end] - place), end) for end in ends if not sunk[end]), default=(reach, 0))
            vertex.co = place / self.scale
            if gap < reach:
                welds[vertex] = vertices[end]
        if welds:
            bmesh.ops.weld_verts(edited, targetmap=welds)

    def _collapse_specks(self, edited: Any) -> None:
        """Weld the edges of no length that rounding leaves at flush parts. Old vertices take in new ones."""
        edited.verts.index_update()
        before, points, vertices = self.change.before, self._points(edited), edited.verts[:]
        edges = as_edges((edge.verts[0].index, edge.verts[1].index) for edge in edited.edges)
        new = are_new(points, before)
        specks = edges[(length(np.diff(points[edges], axis=1))[:, 0] < before.tolerance) & new[edges].any(axis=1)]
        labels = components(len(points), specks)
        welds: dict[Any, Any] = {}
        for label in np.unique(labels[specks]):
            first, *others = sorted(np.flatnonzero(labels == label), key=new.__getitem__)
            welds |= {vertices[each]: vertices[first] for each in others if new[each]}
        if welds:
            bmesh.ops.weld_verts(edited, targetmap=welds)

    def _dissolve_strays(self, edited: Any) -> None:
        """Remove the new vertices amid straight edges, which a Boolean leaves where those crossed its diagonals."""
        new = compress(edited.verts, are_new(self._points(edited), self.change.before))
        strays = [each for each in new if len(each.link_edges) == 2 and each.calc_edge_angle(np.pi) < _STRAIGHT]
        for vertex in strays:
            if all(len(face.verts) > 3 for face in vertex.link_faces):
                bmesh.utils.vert_collapse_edge(vertex, vertex.link_edges[0])

    def _hand_on_weights(self, edited: Any, weights: list[dict[int, float]]) -> None:
        """Give new vertices the weights of the nearest old face, so that a part follows when its mesh is posed."""
        if not weights or (layer := edited.verts.layers.deform.active) is None:
            return
        before, points, vertices = self.change.before, self._points(edited), edited.verts[:]
        new = np.flatnonzero(are_new(points, before))
        for row, triangle in zip(new, before.nearest(points[new])[0]):
            shares = before.shares(triangle, points[[row]])[0].clip(0)
            around = [weights[each] for each in before.triangles[triangle]]
            if any(vertices[row][layer].values()):
                continue
            for group in set().union(*around):
                vertices[row][layer][group] = np.average([each.get(group, 0) for each in around], weights=shares)

    def mark(self, mesh: Any, with_creases: bool) -> None:
        """Make the parts' own corners and those round their feet sharp. Values that were set stay."""
        if not mesh.polygons:
            return
        (points, edges), polygons = mesh_arrays(mesh), polygons_of(mesh)
        points = points * self.scale
        twins = pairs_sharing(edge_keys(polygons.sides))
        bent = dot(*unit(polygons.areas(points))[polygons.owners[twins].T]) < np.cos(SHARP_ANGLE)
        corners = (find_edges(polygons.sides[twins[bent, 0]], edges) >= 0) & self._on_parts(points[edges].mean(axis=1))
        sharp = read(mesh.edges, "use_edge_sharp", bool) | corners
        write_attribute(mesh, "sharp_edge", "BOOLEAN", "EDGE", sharp)
        if with_creases:
            new = are_new(points, self.change.before)[edges].any(axis=1)
            _fill_in(mesh, "bevel_weight_edge", corners)
            _fill_in(mesh, "crease_edge", corners | (new & ~sharp & edges_to_crease(mesh, sharp)))

    def _on_parts(self, spots: Floats) -> Flags:
        within = self.change.before.tolerance
        return np.any([part.touches(spots, within) for part, _ in self.change.parts], axis=0)


def _fill_in(mesh: Any, name: str, flags: Flags) -> None:
    """Set an edge attribute to 1 where it is flagged and still 0."""
    values = attribute(mesh, name, len(flags), 0, np.float32)
    write_attribute(mesh, name, "FLOAT", "EDGE", np.where(flags & (values == 0), np.float32(1), values))
