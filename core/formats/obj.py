"""Wavefront OBJ: lines in, meshes out."""

import math
import re
from collections.abc import Iterator

import numpy as np

from ..errors import InputError
from ..geometry.graphs import as_edges
from ..limits import MOST_POINTS, check_count
from ..meshing.shading import smooth_polygons
from ..model import Floats, Ints, Reading, sides
from .corners import corner_normals, corner_uvs
from .materials import materials_of

_DECIMALS = 6  # of normals and UVs


def parse_obj(text: str) -> tuple[Floats, Ints]:
    """Points (n, 3), and as edges (m, 2) the segments of `l` records and the sides of `f` records."""
    check_count(text.count("\nv "), MOST_POINTS, "points")
    check_count(text.count("\nl ") + text.count("\nf "), MOST_POINTS, "lines and faces")
    points: list[list[float]] = []
    records = []
    for line, (keyword, *values) in _records(text):
        if keyword == "v":
            points.append(_parse_point(values, line))
        elif keyword in ("l", "f"):
            records.append((line, keyword, values, len(points)))
    edges: list[tuple[int, int]] = []
    face_sides: set[tuple[int, int]] = set()
    for line, keyword, values, before in records:
        chain = [_parse_index(value, before, len(points), line) for value in values]
        if len(chain) < 2:
            raise InputError(f"line {line}: '{keyword}' needs at least two vertices")
        if keyword == "l":
            edges += zip(chain, chain[1:])
        else:
            face_sides.update((min(side), max(side)) for side in sides(chain))
    if not records:
        raise InputError("has no lines: expected OBJ 'l' or 'f' records")
    return np.array(points), as_edges(edges + sorted(face_sides))


def format_obj(reading: Reading, library: str = "") -> str:
    """A reading as OBJ, with normals and UVs. Each round or bent face is also a smoothing group.

    Separate parts, and the things of a set, are objects of their own. Colours are those of the material `library`.
    """
    materials, numbers = materials_of(reading)
    rows = [f"mtllib {library}"] if library else []
    rows += [f"v {x!r} {y!r} {z!r}" for x, y, z in reading.vertices.tolist()]
    corners: Iterator[tuple[int, int]] = iter(())
    if reading.polygons:
        uv_rows, uvs = _distinct_records("vt", corner_uvs(reading))
        normal_rows, normals = _distinct_records("vn", corner_normals(reading))
        rows += uv_rows + normal_rows
        corners = zip(uvs, normals)
    group, part, material = "", -1, -1
    kinds = zip(reading.polygon_faces.tolist(), smooth_polygons(reading), numbers.tolist())
    for polygon, (face, smooth, number) in zip(reading.polygons, kinds):
        if (len(reading.assemblies) or len(reading.up)) and reading.vertex_objects[polygon[0]] != part:
            group, part, material = "", int(reading.vertex_objects[polygon[0]]), -1
            rows.append(f"o {'part' if len(reading.assemblies) else 'thing'}-{part + 1}")
        if library and number != material:
            material = number
            rows.append(f"usemtl {list(materials)[number]}")
        wanted = str(face + 1) if smooth else "off"
        if wanted != group:
            group = wanted
            rows.append(f"s {group}")
        rows.append("f " + " ".join(f"{vertex + 1}/{uv}/{normal}" for vertex, (uv, normal) in zip(polygon, corners)))
    rows += [f"l {a + 1} {b + 1}" for a, b in reading.loose_edges.tolist()]
    return "\n".join(rows) + "\n"


def _distinct_records(keyword: str, values: Floats) -> tuple[list[str], list[int]]:
    """A record for each distinct row of the values, and for each row the number of its record."""
    distinct, numbers = np.unique(values.round(_DECIMALS) + 0.0, axis=0, return_inverse=True)
    records = [" ".join([keyword, *(f"{value:.{_DECIMALS}f}" for value in row)]) for row in distinct.tolist()]
    return records, (numbers.ravel() + 1).tolist()


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    """The line number and the words of each record, without comments. A backslash continues a line."""
    words: list[str] = []
    for number, row in enumerate([*re.split(r"\r\n?|\n", text), ""], 1):
        row = row.partition("#")[0].rstrip()
        words += row.removesuffix("\\").split()
        if words and not row.endswith("\\"):
            yield number, words
            words = []


def _parse_point(values: list[str], line: int) -> list[float]:
    try:
        point = [float(value) for value in values[:3]]
    except ValueError:
        point = []
    if len(point) < 3 or not all(map(math.isfinite, point)):
        raise InputError(f"line {line}: a vertex needs three finite numbers, not {' '.join(values)[:60]!r}")
    return point


def _parse_index(value: str, before: int, total: int, line: int) -> int:
    """The index from 0 that a vertex number means. A negative one counts back from the points read `before` it."""
    try:
        number = int(value.partition("/")[0])
    except ValueError:
        raise InputError(f"line {line}: {value[:30]!r} is not a vertex number") from None
    if not (-before <= number < 0 or 0 < number <= total):
        raise InputError(f"line {line}: there is no vertex {number}; the file has {total}")
    return number - 1 if number > 0 else before + number
