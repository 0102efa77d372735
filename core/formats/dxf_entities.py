"""The lines of one DXF entity, in the world. Points on arcs are exact, so that their circles can be found again."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..geometry.graphs import as_edges, distinct_edges
from ..geometry.vectors import length, unit
from ..model import Floats, sides

KINDS = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "3DFACE", "MESH"}
_STEPS_PER_TURN = 48  # segments in a whole circle or ellipse


def polylines_of(entity: Any) -> list[Floats]:
    """The polylines (k, 3) of an entity. Its thickness, if any, draws them out along its normal."""
    lines = [each for each in _base_lines(entity) if len(each) > 1]
    if not (lines and entity.dxf.is_supported("thickness") and entity.dxf.thickness):
        return lines
    rise = entity.dxf.thickness * unit(np.array(entity.dxf.extrusion.xyz))
    corners = np.vstack([each[[0, -1]] for each in _base_lines_in_parts(entity)])
    posts = [] if entity.dxftype() == "CIRCLE" else [np.array([each, each + rise]) for each in corners]
    return [*lines, *(each + rise for each in lines), *posts]


def _is_planar_polyline(entity: Any) -> bool:
    return entity.dxftype() == "LWPOLYLINE" or (entity.dxftype() == "POLYLINE" and entity.is_2d_polyline)


def _base_lines_in_parts(entity: Any) -> list[Floats]:
    parts = entity.virtual_entities() if _is_planar_polyline(entity) else [entity]
    return [line for part in parts for line in _base_lines(part)]


def _base_lines(entity: Any) -> list[Floats]:
    """The polylines (k, 3) of an entity, without regard to its thickness."""
    match entity.dxftype():
        case "LINE":
            return [_points([entity.dxf.start, entity.dxf.end])]
        case "CIRCLE":
            return [_points(entity.vertices(np.linspace(0, 360, _STEPS_PER_TURN + 1)))]
        case "ARC":
            turns = (entity.dxf.end_angle - entity.dxf.start_angle) % 360 / 360 or 1
            return [_points(entity.vertices(entity.angles(max(int(turns * _STEPS_PER_TURN), 4) + 1)))]
        case "ELLIPSE":
            return [_points(entity.vertices(entity.params(_STEPS_PER_TURN + 1)))]
        case "SPLINE":
            spline = entity.construction_tool()
            return [_points(spline.approximate(min(8 * spline.count, 200)))]
        case "3DFACE":
            corners = _points(entity.dxf.get(f"vtx{number}", entity.dxf.vtx2) for number in range(4))
            shown = (corners[[a, b]] for a, b in sides(range(4)) if not entity.is_invisible_edge(a))
            return [each for each in shown if (each[0] != each[1]).any()]
        case "MESH":
            edges = distinct_edges(as_edges(side for face in entity.faces for side in sides(face)))
            return list(np.array(list(entity.vertices), float).reshape(-1, 3)[edges])
    if _is_planar_polyline(entity):
        first = _points(entity.vertices_in_wcs() if entity.dxftype() == "LWPOLYLINE" else entity.points_in_wcs())[:1]
        return [_chain_parts(first, _base_lines_in_parts(entity))]
    if entity.is_3d_polyline:
        points = _points(entity.points())
        return [np.vstack([points, points[:1]]) if entity.is_closed else points]
    return [line for face in entity.virtual_entities() for line in _base_lines(face)]


def _points(vectors: Iterable[Any]) -> Floats:
    return np.array([each.xyz for each in vectors], float).reshape(-1, 3)


def _chain_parts(first: Floats, parts: list[Floats]) -> Floats:
    """One polyline from a point (1, 3) on. An arc runs counter-clockwise, whichever way its polyline does."""
    chain = [first]
    for part in parts:
        gaps = length(part[[0, -1]] - chain[-1][-1])
        chain.append((part if gaps[0] <= gaps[1] else part[::-1])[1:])
    return np.vstack(chain)
