"""Give a step's object the material and the UVs that its faces should have on the target."""

from typing import Any

import numpy as np

from ...core.geometry.graphs import components, edge_keys, groups, pairs_sharing
from ...core.geometry.vectors import cross2, dot, length, unit
from ...core.meshing.unwrapping import unwrapped
from ...core.model import Floats, Ints
from ..blender.arrays import read
from ..writing.finishing import DETAIL_ATTRIBUTE, SHARP_ANGLE
from .surfaces import Surface

_UV_GAP = 0.01  # of the UV square, between the target's islands and a part's


def take_material(tool: Any, part: Surface, shown: Any, host: Surface) -> None:
    """Give a part the material of the face that it stands on. `shown` is the evaluated target, `host` its surface."""
    for slot in shown.material_slots:
        tool.data.materials.append(slot.material and slot.material.original)
    middle = part.points[pieces_of(part)[0]].mean(axis=0, keepdims=True)
    face = host.polygons.owners[host.corners[host.nearest(middle)[0][0], 0]]
    tool.data.polygons.foreach_set(
        "material_index", [shown.data.polygons[face].material_index] * len(part.polygons.sizes)
    )


def take_uvs(step: Any, part: Surface, shown: Any, host: Surface) -> None:
    """Give a step's object each UV map that it lacks. An outline carries on its face's, and a part gets islands."""
    tool = step.object
    for layer in shown.data.uv_layers:
        if layer.name not in tool.data.uv_layers:
            theirs = read(layer.uv, "vector", width=2).astype(float)
            if DETAIL_ATTRIBUTE in tool.data.attributes:
                ours = _continued_uvs(part, host, theirs)
            else:
                ours = _island_uvs(part, host, theirs, from_inside=step.operation == "DIFFERENCE")
            tool.data.uv_layers.new(name=layer.name).uv.foreach_set("vector", ours.astype(np.float32).ravel())
    tool.data.update()


def pieces_of(part: Surface) -> list[Ints]:
    """The vertices of each shell. A mirrored part has two."""
    return groups(components(len(part.points), part.polygons.sides))


def _continued_uvs(part: Surface, host: Surface, uvs: Floats) -> Floats:
    """(corners, 2): the map of the triangle under each piece, carried on over all of that piece."""
    found = np.zeros((len(part.points), 2))
    for piece in pieces_of(part):
        (triangle,), _ = host.nearest(part.points[piece].mean(axis=0, keepdims=True))
        found[piece] = host.shares(triangle, part.points[piece]) @ uvs[host.corners[triangle]]
    return found[part.polygons.vertices]


def _island_uvs(part: Surface, host: Surface, uvs: Floats, from_inside: bool) -> Floats:
    """(corners, 2): islands at the host's scale, to the right of its own and of the UV square."""
    polygons = part.polygons
    beside = polygons.owners[pairs_sharing(edge_keys(polygons.sides))]
    gentle = dot(*unit(polygons.areas(part.points))[beside.T]) > np.cos(SHARP_ANGLE)
    spots = unwrapped(part.points, polygons, components(len(polygons.sizes), beside[gentle]))
    if from_inside:
        spots[:, 0] = spots[:, 0].max() - spots[:, 0]
    scale = np.sqrt(_uv_density(host, uvs) / _uv_density(part, spots)) or 1
    return spots * scale + np.array([uvs[:, 0].max(initial=1) + _UV_GAP, 0])


def _uv_density(surface: Surface, uvs: Floats) -> float:
    """The area in the UV map for each unit of area on the surface."""
    a, b, c = uvs[surface.corners.T]
    return float(np.abs(cross2(b - a, c - a)).sum() / 2 / length(surface.areas).sum())
