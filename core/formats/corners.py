"""What mesh files hold at each corner of each polygon: a normal and a UV."""

import numpy as np

from ..geometry.graphs import components, edge_keys, find_edges, pairs_sharing
from ..geometry.loops import Loops
from ..geometry.vectors import unit
from ..meshing.shading import sharp_edges, smooth_polygons
from ..meshing.unwrapping import unwrapped
from ..model import Floats, Reading

_MOST_AT_A_RIM = 4  # corners of a cone's polygons at one vertex. More meet only at its tip


def corner_uvs(reading: Reading) -> Floats:
    """(corners, 2), in the order of the polygons, with v up."""
    return unwrapped(reading.vertices, Loops(reading.polygons), reading.polygon_faces)


def corner_normals(reading: Reading) -> Floats:
    """(corners, 3): smooth within a round face and where its surface goes on, and sharp at every other border."""
    polygons = Loops(reading.polygons)
    own = unit(polygons.areas(reading.vertices))[polygons.owners]
    faces = reading.polygon_faces[polygons.owners]
    surfaces = np.array([face.surface for face in reading.faces])[faces]
    one, other = pairs_sharing(edge_keys(polygons.sides)).T
    smooth = smooth_polygons(reading)[polygons.owners]
    joined = smooth[one] & (surfaces[one] == surfaces[other]) & smooth[other]
    joined &= polygons.vertices[one] != polygons.vertices[other]  # they run against each other
    if len(sharp := sharp_edges(reading)):
        joined &= find_edges(sharp, polygons.sides[one]) < 0
    one, other = one[joined], other[joined]
    fans = components(len(own), np.column_stack([np.r_[one, other], polygons.following[np.r_[other, one]]]))
    sums = np.zeros_like(own)
    np.add.at(sums, fans, own)
    tips = (surfaces == "cone") & (np.bincount(fans)[fans] > _MOST_AT_A_RIM)
    normals = np.where(tips[:, None], own, unit(sums[fans]))
    return np.where(normals.any(axis=1, keepdims=True), normals, [0.0, 0.0, 1.0])
