"""Booleans of finished solids, whose faces keep their kinds."""

import numpy as np
from manifold3d import Manifold

from ..geometry.triangulation import triangles_of
from ..model import Floats, Ints, Reading, Surface
from .booleans import mesh_of, named_manifold
from .faces import reading_of_mesh


class Meshes:
    """Converts solids to Manifolds and back, and remembers the face that each triangle is from."""

    def __init__(self) -> None:
        self._readings: list[Reading] = []
        self._faces: list[Ints] = []
        self._names: dict[int, tuple[int, int]] = {}

    def add(self, reading: Reading, vertices: Floats) -> Manifold:
        """The Manifold of a closed reading, with these vertices (n, 3) in the place of its own."""
        triangles, polygons = triangles_of(reading.vertices, reading.polygons)
        name = Manifold.reserve_ids(1)
        self._names[name] = len(self._readings), 0
        self._readings.append(reading)
        self._faces.append(reading.polygon_faces[polygons])
        return named_manifold(vertices, np.array(triangles), np.arange(len(triangles)), name)

    def reading(self, solid: Manifold) -> Reading | None:
        """The reading of any Boolean of what was added. None unless it is a closed solid of simple faces."""
        mesh = mesh_of(solid, self._names, self._faces)

        def surface(rows: Ints) -> Surface:
            kind = self._readings[mesh.owners[rows[0]]].faces[mesh.skins[rows[0]]].surface
            return "other" if kind == "plane" else kind

        reading = reading_of_mesh(mesh, surface, np.eye(3))
        return reading if reading and all(face.loops for face in reading.faces) else None
