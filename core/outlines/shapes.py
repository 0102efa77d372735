"""The four ways to make a solid of a flat figure. Each lies in the middle of the paper, z = 0."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from manifold3d import CrossSection, JoinType

from ..cleanup.notes import segments_of
from ..geometry.graphs import degrees
from ..geometry.polygons import is_simple, signed_area
from ..geometry.polylines import arc_lengths, simplify
from ..geometry.segments import distances_to
from ..geometry.vectors import unit
from ..meshing.assemble import assemble
from ..meshing.objects import join_parts, split_bodies
from ..model import Face, Floats, Reading, Recipe, Wireframe
from ..scene.faces import reading_facing
from ..scene.part import Part
from .areas import bounds_2d, closed, largest_piece, loops_of, mirror_line, reflected, right_of, transposed
from .cells import pieces_of
from .curves import runs_of
from .fairing import GAP
from .inflation import THINNEST_ROD, Blob, inflated
from .layers import Layer, Layers
from .sweeps import extruded, revolved, tube, with_segments

_SLAB = 0.4  # the thickness of an extrusion, as a share of the width of the widest circle that fits in its outline
_BETWEEN_SIDE_PARTS = 1.4  # that share for a body with parts at its sides, such as a car's
_PIPE = 0.05  # the width of a tube alone, in unit space
_TWIG = 0.02  # the width of a tube on a body, in unit space
_SEAM = 0.004  # diameters, by which an extruded part runs on into a thicker one
_SOCKET = 2.5  # its own radii, by which an inflated limb runs on into a body
_APART = 1.8  # the least depth of a limb, in its radii, that keeps it clear of its twin
_EYE = 0.3  # an island that is thinner than this share of a blob is a bump on it, and no hole
_ON_THE_AXIS = 0.015  # diameters, within which a straight side lies on the axis
_LEAST_AXIS = 0.08  # the least share of half an outline's height that lies on its axis, as a cup's floor does


@dataclass(frozen=True)
class ShapeOptions:
    thickness: float  # in unit space, or 0
    segments: int
    separate: bool  # each part is an object


def extrusion(figure: Layers, choices: ShapeOptions) -> Reading | None:
    """The figure with each layer extruded, or else as one slab. None if it has no layers or no clean faces."""
    if not figure.each:
        return None
    parts = [slab(figure, layer, choices) for layer in figure.each]
    return reading_of_parts(parts + strand_tubes(figure), choices) or reading_of_parts(
        [_whole_slab(figure, choices)], choices
    )


def _thickness(figure: Layers, layer: Layer, choices: ShapeOptions) -> float:
    at_the_side = any(any(each.sides) for each in figure.each)
    return choices.thickness or 2 * layer.radius * (_BETWEEN_SIDE_PARTS if at_the_side else _SLAB)


def slab(figure: Layers, layer: Layer, choices: ShapeOptions) -> Part:
    """One layer, extruded with its islands as holes. A side part sits on the body's face, or mirrored on both."""
    ends = np.array([-0.5, 0.5]) * _thickness(figure, layer, choices)
    if any(layer.sides):
        body, width = _thickness(figure, figure.each[0], choices), 2 * _SLAB * layer.radius
        ends = layer.sides[0] * (body / 2 + min(width, body / 2) * np.array([-0.65, 0.35]))
    area = largest_piece(_area_run_into_hosts(figure, layer, _SEAM) - sum(layer.islands, CrossSection()))
    mirrors = ((2, 0.0),) if len(layer.sides) == 2 else ()
    return replace(extruded(area, 2, ends), mirrors=mirrors)


def _whole_slab(figure: Layers, choices: ShapeOptions) -> Part:
    ends = np.array([-0.5, 0.5]) * _thickness(figure, figure.each[0], choices)
    return extruded(largest_piece(_flat_area(figure)), 2, ends)


def _area_run_into_hosts(figure: Layers, layer: Layer, distance: float) -> CrossSection:
    """A layer's area, run on by so much under the thicker middle layers that it hardly overlaps, or just misses."""
    area, middle = layer.area, bounds_2d(layer.area).mean(axis=0)
    hosts = [each.area for each in figure.each if each.radius > layer.radius and not any(each.sides)]
    for host in hosts if distance else ():
        reach = min(distance, GAP / 2)
        root = layer.area ^ host.offset(reach)
        if root.is_empty() or not (layer.area ^ host.offset(-distance)).is_empty():
            continue
        onward = root.translate(tuple(distance * unit(bounds_2d(root).mean(axis=0) - middle)))
        both = (host + layer.area).offset(reach, JoinType.Miter).offset(-reach - _SEAM / 4, JoinType.Miter)
        area += (root + onward).hull() ^ both
    return CrossSection(loops_of(area)[:1])


def strand_tubes(figure: Layers) -> list[Part]:
    """A tube along each strand, which runs on a little at both ends."""
    parts = []
    for line in figure.strands:
        line = line[simplify(line, 1e-6)]
        line[[0, -1]] += _TWIG * unit(line[[0, -1]] - line[[1, -2]])
        parts.append(tube(line, _TWIG))
    return [each for each in parts if each.is_solid]


def reading_of_parts(parts: list[Part], choices: ShapeOptions) -> Reading | None:
    """The union of the parts, or each as an object if they are to be separate. None if they leave no clean faces."""
    parts = [with_segments(each, choices.segments) for each in parts]
    if not choices.separate or len(parts) == 1:
        return reading_facing(tuple(parts), choices.segments)
    readings = [reading_facing((part,), choices.segments) for part in parts]
    if not all(readings):
        return None
    whole = join_parts([each for one in readings if one for each in split_bodies(one)])
    return replace(whole, recipes=(Recipe(tuple(parts), np.eye(4)),))


def revolution(figure: Layers, choices: ShapeOptions) -> Reading | None:
    """The figure with each layer that has an axis turned about it. The others, such as a handle, are extruded."""
    if not figure.each:
        part = next(filter(None, map(turn_outline, _closings(figure))), None)
        return reading_of_parts([part], choices) if part else None
    whole = largest_piece(sum((each.area for each in figure.each), CrossSection()).offset(1e-3, JoinType.Miter))
    whole = CrossSection(loops_of(whole.offset(-1e-3, JoinType.Miter))[:1])
    place = mirror_line(whole)
    on_axis = place is not None and all(not right_of(each.area, place).is_empty() for each in figure.each)
    if on_axis and not choices.separate and len(figure.each) > 1 and not all(each.is_round for each in figure.each):
        lathed = [turn_outline(whole)]
    else:
        lathed = [
            None
            if any(each.sides)
            else turn_outline(_area_run_into_hosts(figure, each, 0 if each.is_round else _SEAM), each)
            for each in figure.each
        ]
    if not lathed[0]:
        return None
    parts = [part or slab(figure, layer, choices) for part, layer in zip(lathed, figure.each)]
    return reading_of_parts(parts + strand_tubes(figure), choices)


def turn_outline(area: CrossSection, layer: Layer | None = None) -> Part | None:
    """The part made by turning an area about its mirror line, or about the straight side of half an outline.

    An upright axis is tried first. For a layer with a hole, such as a handle, only an upright mirror line will do. None
    if there is no axis.
    """
    for axis, upright in ((1, area), (0, transposed(area))):
        if (place := mirror_line(upright, 2.0)) is not None and not (axis == 0 and layer and layer.islands):
            return revolved(right_of(upright, place), place, axis)
        (left, bottom), (right, top) = bounds_2d(upright)
        for place, half in ((left, upright), (right, reflected(upright, right))):
            loop = loops_of(half)[0]
            sides = [points for surface, points in runs_of(closed(loop)) if surface == "plane"]
            along = sum(np.ptp(each[:, 1]) for each in sides if each[:, 0].max() < place + _ON_THE_AXIS)
            if along > _LEAST_AXIS * (top - bottom) and not (layer and layer.islands):
                on_sides = np.isin(loop @ (1, 1j), [each @ (1, 1j) for each in sides])
                loop[on_sides & (loop[:, 0] < place + _ON_THE_AXIS), 0] = place
                return revolved(CrossSection([loop]), place, axis)
    return None


def _closings(figure: Layers) -> Iterator[CrossSection]:
    """What an open line may stand for: a whole outline that is open at one end, or half of one beside its axis."""
    if not figure.strands:
        return
    line = max(figure.strands, key=lambda each: arc_lengths(each)[-1])
    places = np.vstack(figure.strands)[:, 0]
    place = min((places.min(), places.max()), key=lambda each: np.abs(line[[0, -1], 0] - each).min())
    loops = [line, np.vstack([line, (place, line[-1, 1]), (place, line[0, 1])])]
    areas = [CrossSection([each[:: 1 if signed_area(each) > 0 else -1].copy()]) for each in loops]
    if areas[0].area() > GAP**2 and mirror_line(areas[0]) is not None:
        yield areas[0]
    yield from (largest_piece(each) for each in areas[::-1] if each.area() > GAP**2)


def inflation(figure: Layers, choices: ShapeOptions) -> Reading | None:
    """The figure with its layers inflated and its strands as rods. None if it has no layers, or is too thin."""
    if not figure.each:
        return None
    blobs = [list(_blobs(figure, layer)) for layer in figure.each]
    if not choices.separate or len(blobs) == 1:
        return inflated([each for own in blobs for each in own], figure.strands, _TWIG / 2 * 1.2)
    readings = [inflated([each], [], 0) for own in blobs for each in own]
    if figure.strands:
        readings.append(inflated([], figure.strands, _TWIG / 2))
    return join_parts([each for each in readings if each]) if readings[0] else None


def _blobs(figure: Layers, layer: Layer) -> Iterator[Blob]:
    """The layer on each of its sides, and a bump for each small island."""
    bumps = [each for each in map(Layer, layer.islands) if each.radius < _EYE * layer.radius]
    holes = [each for each in layer.islands if all(each is not bump.area for bump in bumps)]
    area = _area_run_into_hosts(figure, layer, _SOCKET * layer.radius) - sum(holes, CrossSection())
    radius, body = Layer(area).radius if holes else layer.radius, figure.each[0]
    depth = min(max(_height_over(body, area), _APART * radius), body.radius / 2) if any(layer.sides) else 0.0
    yield from (Blob(area, radius, side * depth) for side in layer.sides)
    faces_us = all(mirror_line(each.area) is not None for each in figure.each[:2])
    for bump in bumps:
        height = _height_over(layer, bump.area) - bump.radius / 2
        yield from (Blob(bump.area, bump.radius, side * height) for side in ((1,) if faces_us else (1, -1)))


def _height_over(layer: Layer, area: CrossSection) -> float:
    """About half the thickness of an inflated layer, where an area reaches farthest into it."""
    shared = loops_of(area ^ layer.area)
    if not shared:
        return 0.0
    border = segments_of([closed(loops_of(layer.area)[0])])
    inset = distances_to(np.vstack([shared[0], shared[0].mean(axis=0)]), border, 1.0).max().clip(max=layer.radius)
    return float(np.sqrt(inset * (2 * layer.radius - inset)))


def tubing(figure: Layers, choices: ShapeOptions) -> Reading | None:
    """Tubes along the figure's lines: swept if none meet, and else blended, unless they are too thin for that."""
    found = figure.arrangement
    pieces = pieces_of(found, np.ones(len(found.edges), bool))
    lines = [line[simplify(line, 1e-6)] for piece in pieces for line in piece]
    diameter = choices.thickness or _PIPE
    parts = [tube(each, diameter) for each in lines if len(each) > 1]
    plain = (degrees(len(found.points), found.edges) == 1).sum() == 2 * len(lines)
    if plain and all(_is_clear(each, part, diameter) for each, part in zip(lines, parts)):
        return reading_of_parts(parts, choices)
    if diameter / 2 >= THINNEST_ROD:
        return inflated([], lines, diameter / 2)
    return reading_of_parts([tube(each, diameter) for each in segments_of(lines)], replace(choices, separate=False))


def _is_clear(line: Floats, part: Part, diameter: float) -> bool:
    """True if the tube along a polyline (n, 2) nowhere runs into itself."""
    levels = part.vertices(4)[0].reshape(len(line), 4, 3)[..., :2]
    onward = (np.einsum("nci,ni->nc", np.diff(levels, axis=0), np.diff(line, axis=0)) > 0).all()
    return bool(onward and is_simple(np.vstack([levels[:, 1], levels[::-1, 3]]) / diameter))


def _flat_area(figure: Layers) -> CrossSection:
    return sum((each.area - sum(each.islands, CrossSection()) for each in figure.each), CrossSection())


def flat_face(figure: Layers, _: ShapeOptions) -> Reading | None:
    """The figure's area as flat faces with holes. None if it has no area."""
    pieces = [loops_of(each) for each in _flat_area(figure).decompose()]
    faces, first = [], 0
    for loops in filter(None, pieces):
        ends = first + np.cumsum([0, *map(len, loops)])
        faces.append(Face(tuple(tuple(range(start, end)) for start, end in zip(ends, ends[1:]))))
        first = int(ends[-1])
    if not faces:
        return None
    points = np.pad(np.vstack([loop for loops in pieces for loop in loops]), ((0, 0), (0, 1)))
    edges = np.array([side for face in faces for side in face.sides()])
    return assemble(Wireframe(points, edges, np.full(len(points), -1)), faces)


SHAPES: dict[str, Callable[[Layers, ShapeOptions], Reading | None]] = {
    "extrude": extrusion,
    "revolve": revolution,
    "inflate": inflation,
    "tube": tubing,
    "face": flat_face,
}
