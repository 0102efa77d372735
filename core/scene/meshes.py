"""Booleans of finished solids, whose faces keep their kinds."""

import numpy as np
from manifold3d import Manifold, ManifoldError

from ..geometry.triangulation import triangles_of
from ..geometry.vectors import transformed
from ..model import Floats, Ints, Reading, Surface
from .booleans import mesh_of, named_manifold
from .faces import reading_of_mesh


class Booleans:
    """Converts solids to Manifolds and back, and remembers the face that each triangle is from."""

    def __init__(self) -> None:
        self._surfaces: list[list[Surface]] = []
        self._faces: list[Ints] = []
        self._names: dict[int, tuple[int, int]] = {}

    def add(self, reading: Reading, vertices: Floats) -> Manifold | None:
        """The Manifold of a reading, with these vertices (n, 3) in the place of its own. None if it is no solid."""
        triangles, polygons = triangles_of(reading.vertices, reading.polygons)
        surfaces = [face.surface for face in reading.faces]
        try:
            return self._named(vertices, np.array(triangles), reading.polygon_faces[polygons], surfaces)
        except ManifoldError:
            return None

    def cylinder(self, pose: Floats, segments: int) -> Manifold:
        """The cylinder of radius 1 that runs from z = 0 to 1, under a `pose` (4, 4) that does not mirror it."""
        mesh = Manifold.cylinder(1, 1, 1, segments).to_mesh64()
        points, triangles = np.array(mesh.vert_properties), np.array(mesh.tri_verts, int)
        on_top = points[triangles, 2] > 1 / 2
        faces = on_top.any(axis=1).astype(int) + on_top.all(axis=1)
        return self._named(transformed(pose, points), triangles, faces, ["plane", "cylinder", "plane"])

    def _named(self, points: Floats, triangles: Ints, faces: Ints, surfaces: list[Surface]) -> Manifold:
        name = Manifold.reserve_ids(1)
        self._names[name] = len(self._faces), 0
        self._surfaces.append(surfaces)
        self._faces.append(faces)
        return named_manifold(points, triangles, np.arange(len(triangles)), name)

    def reading(self, solid: Manifold) -> Reading | None:
        """The reading of any Boolean of what was added. None unless it is a closed solid of simple faces."""
        mesh = mesh_of(solid, self._names, self._faces)

        def surface(rows: Ints) -> Surface:
            kind = self._surfaces[mesh.owners[rows[0]]][mesh.skins[rows[0]]]
            return "other" if kind == "plane" else kind

        reading = reading_of_mesh(mesh, surface, np.eye(3))
        return reading if reading and all(face.loops for face in reading.faces) else None
