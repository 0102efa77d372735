"""Which polygons to shade smooth, and which edges to keep sharp."""

import numpy as np

from ..geometry.graphs import as_edges
from ..model import Flags, Ints, Reading


def smooth_polygons(reading: Reading) -> Flags:
    """Those of skins and patches. An artist's bent quad is a face by itself, and stays flat."""
    curved = np.array([face.surface != "plane" for face in reading.faces], bool)
    round_or_divided = np.array([face.surface != "other" for face in reading.faces], bool)
    round_or_divided |= np.bincount(reading.polygon_faces, minlength=len(curved)) > 1
    return (curved & round_or_divided)[reading.polygon_faces]


def sharp_edges(reading: Reading) -> Ints:
    """The borders of the smooth faces."""
    faces = np.unique(reading.polygon_faces[smooth_polygons(reading)])
    return as_edges(side for face in faces for side in reading.faces[face].sides())
