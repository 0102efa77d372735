"""Which polygons to shade smooth, and which edges to keep sharp."""

import numpy as np

from ..geometry.graphs import as_edges, edge_keys, find_edges, pairs_sharing
from ..geometry.loops import Loops
from ..geometry.vectors import dot, unit
from ..model import Flags, Ints, Reading


def smooth_polygons(reading: Reading) -> Flags:
    """(polygons,): which belong to skins and patches. An artist's bent quad is a face by itself, and stays flat."""
    smooth = np.zeros(len(reading.faces), bool)
    divided = np.bincount(reading.polygon_faces, minlength=len(smooth)) > 1
    rows = [number for number, face in enumerate(reading.faces) if face.surface != "plane"]
    smooth[rows] = divided[rows] | np.array([reading.faces[row].surface != "other" for row in rows], bool)
    return smooth[reading.polygon_faces]


def creases(reading: Reading) -> Ints:
    """The edges (k, 2) that subdivision must keep: every face's border, but for those across which a curve goes on."""
    smooth = set(reading.polygon_faces[smooth_polygons(reading)].tolist())
    flat = (side for number, face in enumerate(reading.faces) if number not in smooth for side in face.sides())
    return np.vstack([as_edges(flat), sharp_edges(reading)])


def sharp_edges(reading: Reading) -> Ints:
    """(k, 2): the borders of the smooth faces, but for those across which the curve goes on."""
    smooth = smooth_polygons(reading)
    borders = as_edges(
        side for face in np.unique(reading.polygon_faces[smooth]) for side in reading.faces[face].sides()
    )
    if not len(borders):
        return borders
    polygons = Loops(reading.polygons)
    corners = pairs_sharing(edge_keys(polygons.sides))
    corners = corners[smooth[polygons.owners[corners]].all(axis=1)]
    normals = unit(polygons.areas(reading.vertices))[polygons.owners[corners]]
    faces = reading.polygon_faces[polygons.owners[corners]]
    bends, within = np.arccos(dot(normals[:, 0], normals[:, 1]).clip(-1, 1)), faces[:, 0] == faces[:, 1]
    usual = np.zeros(len(reading.faces))
    np.maximum.at(usual, faces[within, 0], bends[within])
    going_on = polygons.sides[corners[bends <= 1.05 * usual[faces].max(axis=1), 0]]
    return borders[find_edges(going_on, borders) < 0]
