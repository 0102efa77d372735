"""Binary STL and PLY out."""

import numpy as np

from ..geometry.triangulation import triangles_of
from ..geometry.vectors import cross, unit
from ..model import Reading


def format_stl(reading: Reading) -> bytes:
    corners = reading.vertices[triangles_of(reading.vertices, reading.polygons)[0]]
    rows = np.zeros(len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    rows["normal"] = unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    rows["corners"] = corners
    return b"Linelift".ljust(80) + len(rows).to_bytes(4, "little") + rows.tobytes()


def format_ply(reading: Reading) -> bytes:
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {len(reading.vertices)}",
        *(f"property double {axis}" for axis in "xyz"),
        f"element face {len(reading.polygons)}",
        "property list uint int vertex_indices",
        f"element edge {len(reading.loose_edges)}",
        *(f"property int vertex{end}" for end in (1, 2)),
        "end_header\n",
    ]
    indices = [number for polygon in reading.polygons for number in (len(polygon), *polygon)]
    body = reading.vertices.astype("<f8"), np.array(indices, "<i4"), reading.loose_edges.astype("<i4")
    return "\n".join(header).encode() + b"".join(each.tobytes() for each in body)
