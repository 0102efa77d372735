"""Draw a solid through its camera as a person would: its edges and silhouettes, with the hidden ones told apart."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from ..geometry.graphs import edge_keys
from ..geometry.loops import Loops
from ..geometry.piercing import hidden_behind, loops_containing
from ..geometry.segments import point_along
from ..geometry.vectors import dot, length, unit
from ..ink.samples import Samples, stations
from ..model import Camera, Flags, Floats, Ints, Reading

_FLAT_CREASE = np.cos(np.radians(3))  # flat faces that meet at more than this have a line between them
_GENTLE_CREASE = np.cos(np.radians(28))  # people seldom draw a crease that is gentler than this
_SHARP_CREASE = np.cos(np.radians(39))  # people always draw a crease that is sharper than this
_BEFORE = 1e-4  # diameters: how far a face must be in front of a line to hide it
_BEFORE_ROUND = 1e-3  # the same margin on a solid with round faces
_CORNER = 0.05  # diameters from a line's end, within which a sample is at its corner
_LONG_LINE = 0.2  # diameters: only a longer line may have its corner cut
_BLOCK = 1_000_000  # pairs of a spot and a corner that are tested at once


@dataclass(frozen=True, eq=False)
class Rendering:
    """`k` samples of the lines of a solid with `f` faces."""

    samples: Samples
    needed: Flags  # (k,): where it shows, it would have been drawn
    at_corner: Flags  # (k,): so near the end of a long line that a pen may have cut the corner
    near_end: Flags  # (k,): within _CORNER of the end of any line
    to_ground: Floats  # (k,): how far up it moves where the solid is drawn on a straight ground line
    edges: Ints  # (k, 2): the vertices of the mesh's edge that it lies on
    facing: Flags  # (f,): some of the face is turned toward the viewer
    seen: Floats  # (n, 3): the vertices as x, y and relief
    fronts: Loops  # the polygons that cover the paper

    def covers(self, spots: Floats) -> Flags:
        """Which spots (s, 2) lie on the solid's picture."""
        if not len(spots) or not len(self.fronts.sizes):
            return np.zeros(len(spots), bool)
        blocks = _blocks(spots, self.fronts)
        return np.concatenate([loops_containing(self.seen[:, :2], self.fronts, each).any(axis=1) for each in blocks])


def render(reading: Reading, step: float, faceted: bool = False) -> Rendering:
    """The solid's lines as samples a `step` apart. The flat faces of a `faceted` solid may stand for round ones."""
    camera = reading.cameras[0]
    seen, polygons = camera.project(reading.vertices), Loops(reading.polygons)
    front = polygons.areas(seen)[:, 2] > 0 if reading.polygons else np.zeros(0, bool)
    edges, needed = _drawable_edges(reading, polygons, front, faceted)
    owners, along, counts = stations(seen[edges, :2], step)
    spots, steps = point_along(seen[edges[owners]], along), np.diff(seen[edges[owners], :2], axis=1)[:, 0]
    fronts = Loops(list(compress(reading.polygons, front | (not reading.closed))))
    hidden = np.zeros(len(spots), bool)
    if len(fronts.sizes):
        before = _BEFORE if all(face.surface == "plane" for face in reading.faces) else _BEFORE_ROUND
        hidden = np.concatenate([hidden_behind(seen, fronts, each, before) for each in _blocks(spots, fronts)])
    near_end = np.minimum(along, 1 - along) * length(steps) < _CORNER
    return Rendering(
        Samples(spots[:, :2], unit(steps), length(steps) / counts, hidden),
        needed[owners],
        near_end & (length(steps) > _LONG_LINE),
        near_end,
        point_along(_to_ground(reading, polygons, camera)[edges[owners], None], along)[:, 0],
        edges[owners],
        np.bincount(reading.polygon_faces, front, len(reading.faces)) > 0,
        seen,
        fronts,
    )


def chance_drawn(bends: Floats) -> Floats:
    """From 0 to 1, for creases where a surface turns by angles with these cosines. Gentle ones are often left out."""
    return ((_GENTLE_CREASE - bends) / (_GENTLE_CREASE - _SHARP_CREASE)).clip(0, 1)


def _blocks(spots: Floats, polygons: Loops) -> list[Floats]:
    return np.array_split(spots, min(len(spots) * len(polygons.vertices) // _BLOCK + 1, len(spots)))


def _drawable_edges(reading: Reading, polygons: Loops, front: Flags, faceted: bool) -> tuple[Ints, Flags]:
    """The edges (m, 2) that may be drawn, and whether each must be."""
    loose = np.ones(len(reading.loose_edges), bool)
    if not reading.polygons:
        return reading.loose_edges, loose
    keys = edge_keys(polygons.sides)
    first = np.unique(keys, return_index=True)[1]
    last = len(keys) - 1 - np.unique(keys[::-1], return_index=True)[1]
    one, other = polygons.owners[first], polygons.owners[last]
    normals = unit(polygons.areas(reading.vertices))
    outline = (first == last) | (front[one] != front[other])
    drawn = outline | (reading.polygon_faces[one] != reading.polygon_faces[other])
    flat = np.array([face.surface == "plane" and not faceted for face in reading.faces])[reading.polygon_faces]
    bends = dot(normals[one], normals[other])
    creased = np.where(flat[one] & flat[other], bends < _FLAT_CREASE, chance_drawn(bends) > 0.5)
    return np.vstack([polygons.sides[first[drawn]], reading.loose_edges]), np.r_[(outline | creased)[drawn], loose]


def _to_ground(reading: Reading, polygons: Loops, camera: Camera) -> Floats:
    """How far up each vertex (n,) moves when the foot is levelled. That is the polygon that faces down the most."""
    if not reading.closed:
        return np.zeros(len(reading.vertices))
    areas = polygons.areas(reading.vertices)
    up = -unit(areas[(areas[:, 1] * unit(areas)[:, 1] ** 2).argmin()])
    heights = reading.vertices @ up - (reading.vertices @ up).min()
    feet = camera.project(reading.vertices - heights[:, None] * up)[:, 1]
    return levelling(feet, heights)


def levelling(feet: Floats, heights: Floats) -> Floats:
    """How far up points (..., n) move when the ground is drawn as a line. `feet` is the y of the spot under each."""
    top = np.maximum(heights.max(axis=-1, keepdims=True), 1e-9)
    return (1 - heights / top) * (feet.min(axis=-1, keepdims=True) - feet)
