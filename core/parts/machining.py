"""Drill or raise drawn cylinders on a finished body. Each stands on the flat face where its ellipse is a circle."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np
from manifold3d import Manifold
from scipy.spatial import cKDTree

from ..geometry.loops import Loops
from ..geometry.polygons import contains
from ..geometry.vectors import affine, cross, cross2, length, unit
from ..ink.ellipses import ROUND
from ..model import Camera, Face, Floats, Reading
from ..scene.meshes import Booleans
from .features import Mark

# Penalties are in the score's unit.
_POCKET_PENALTY = 0.1  # for a hole that does not go through; doubled if its depth is guessed
_PIN_PENALTY = 0.15  # for a pin
_FACING_AWAY_PENALTY = 0.06  # for a mark on a face that is turned away
_MOST_MISFIT = 0.9  # the log ratio of a ring's axes on its face, plus the lean of its wall
_BEAM = 3  # ways that are kept after each mark
_THROUGH = 0.8  # the share of the body's thickness beyond which a hole goes through, and of a mouth that is on its face
_GUESSED_DEPTH = 0.7  # of the body's thickness, for a pocket whose depth nothing shows
_EQUAL_RADII = 0.12  # of a radius: closer radii are made equal
_COAXIAL = 0.2  # of a radius: a ring so near its face's centre moves there
_SHRUNK = (1.0, 0.92, 0.8)  # factors on a radius, tried in turn, as a hand may draw a hole over its face's border
_BESIDE = 1e-4  # diameters: a small step off a face
_PAST = 0.05  # of its radius: how far a drill runs on past the far side
_FAR = 10.0  # diameters: the length of a ray


@dataclass(frozen=True, eq=False)
class Workpiece:
    """A body with the marks that have been placed on it so far."""

    solid: Manifold
    booleans: Booleans
    radii: tuple[float, ...] = ()
    misfits: tuple[float, ...] = ()  # of each mark: how unlike a circle square to its face it was drawn
    guessed: tuple[bool, ...] = ()  # whether nothing shows its depth
    penalty: float = 0.0


class _Seat:
    """A flat face that a pin or a hole may stand on."""

    def __init__(self, points: Floats, face: Face) -> None:
        loops = Loops(face.loops)
        areas = loops.areas(points)
        largest = length(areas).argmax()
        self.centre, self.normal = loops.centres(points)[largest], unit(areas[largest])
        self.sides = points[np.array(face.sides())]  # (s, 2, 3)

    @cached_property
    def axes(self) -> Floats:
        """(2, 3), in its plane. The first runs along its longest side, so that a ring lines up with the body."""
        steps = self.sides[:, 1] - self.sides[:, 0]
        first = unit(steps[length(steps).round(9).argmax()])
        return np.array([first, cross(self.normal, first)])

    def ring(self, centre: Floats, radius: float) -> Floats:
        """(k, 3): points round a circle in its plane."""
        return centre + radius * np.column_stack([np.cos(ROUND), np.sin(ROUND)]) @ self.axes

    def holds(self, spots: Floats) -> bool:
        return bool(contains(self.sides @ self.axes.T, spots @ self.axes.T).all())


def machined(
    body: Reading, camera: Camera, marks: list[Mark], segments: int, tidy: float
) -> Iterator[tuple[Reading, Workpiece]]:
    """The likeliest ways to place every mark."""
    booleans = Booleans()
    if (solid := booleans.add(body, body.vertices)) is None:
        return
    beam: Iterable[tuple[Reading, Workpiece]] = [(body, Workpiece(solid, booleans))]
    for mark in marks:
        options = [each for way in beam for each in _placements(*way, camera, mark, segments, tidy)]
        options.sort(key=lambda each: round(each.penalty, 9))
        # Manifold puts off each Boolean until its mesh is asked for.
        beam = islice(((made, each) for each in options if (made := booleans.reading(each.solid))), _BEAM)
    for reading, piece in beam:
        distances, nearest = cKDTree(body.vertices).query(reading.vertices)
        yield replace(reading, sources=np.where(distances < _BESIDE, body.sources[nearest], -1)), piece


def _placements(
    body: Reading, piece: Workpiece, camera: Camera, mark: Mark, segments: int, tidy: float
) -> Iterator[Workpiece]:
    near, glass = mark.rim.at(ROUND[::4]), mark.far_rim == "whole"
    ends = []
    if mark.far_rim != "outside":
        ends.append((near, mark.shift))
    if mark.far_rim in ("outside", "whole"):
        ends.append((near + mark.shift, -mark.shift))
    flat, seen = [face for face in body.faces if face.surface == "plane"], camera.project(body.vertices)
    for face, facing in zip(flat, Loops([face.loops[0] for face in flat]).areas(seen)[:, 2] > 0):
        if not (facing or glass):
            continue
        for mouth, shift in ends:
            if contains(seen[np.array(face.sides()), :2], mouth).mean() < _THROUGH:
                continue
            seat, rays, paper = _Seat(body.vertices, face), camera.rays(mouth), np.pad(mouth, ((0, 0), (0, 1)))
            drawn = paper + ((seat.centre - paper) @ seat.normal / (rays @ seat.normal))[:, None] * rays
            centre = drawn.mean(axis=0)
            long, short = np.linalg.svd(drawn - centre)[1][:2] * np.sqrt(2 / len(drawn))
            foot, tip = camera.project(np.array([centre, centre + _BESIDE * seat.normal]))[:, :2]
            upward = (tip - foot) / _BESIDE
            height = float(shift @ upward / max(float(upward @ upward), _BESIDE))
            misfit = np.log(long / short) + 2 * abs(cross2(unit(upward), shift)) / (length(shift) + short)
            outward = {"unseen": False, "inside": False, "outside": True, "whole": height > 0}[mark.far_rim]
            if misfit > _MOST_MISFIT or outward != (height > 0) or not (glass or _is_visible(piece, camera, centre)):
                continue
            radius = float(np.sqrt(long * short))
            radius = next((each for each in piece.radii if abs(each / radius - 1) < tidy * _EQUAL_RADII), radius)
            centre = seat.centre if length(centre - seat.centre) < tidy * _COAXIAL * radius else centre
            penalty = piece.penalty + misfit + _FACING_AWAY_PENALTY * (not facing)
            marked = replace(piece, radii=(*piece.radii, radius), misfits=(*piece.misfits, misfit), penalty=penalty)
            if share := next((each for each in _SHRUNK if seat.holds(seat.ring(centre, each * radius))), None):
                yield _with_pin_or_hole(marked, seat, centre, share * radius, height, segments)


def _is_visible(piece: Workpiece, camera: Camera, spot: Floats) -> bool:
    """True if nothing of the piece hides a spot (3,) on its surface."""
    sight = camera.rays(camera.project(spot[None])[:, :2])[0]
    return not piece.solid.ray_cast(spot + _BESIDE * sight, spot + _FAR * sight)


def _with_pin_or_hole(
    piece: Workpiece, seat: _Seat, centre: Floats, radius: float, height: float, segments: int
) -> Workpiece:
    """The piece with a pin of that height, or a hole of that depth. One of unknown depth, 0, goes through if it can."""

    def cylinder(low: float, high: float) -> Manifold:
        axes = np.column_stack([*(radius * seat.axes), (high - low) * seat.normal])
        return piece.booleans.cylinder(affine(axes, centre + low * seat.normal), segments)

    if height > 0:
        solid = piece.solid + cylinder(-_BESIDE, height)
        return replace(piece, solid=solid, guessed=(*piece.guessed, False), penalty=piece.penalty + _PIN_PENALTY)
    depths, flat_exit = _thickness_under(piece.solid, seat.ring(centre, radius), seat.normal)
    thickness = float(depths.min())
    deep = height == 0 or -height > _THROUGH * thickness
    if deep and flat_exit:
        depth, penalty = depths.max() + _PAST * radius, abs(height + thickness) / thickness / 2 if height else 0
    elif deep:
        depth, penalty = _GUESSED_DEPTH * thickness, 2 * _POCKET_PENALTY
    else:
        depth, penalty = -height, _POCKET_PENALTY
    solid, guessed = piece.solid - cylinder(-depth, _BESIDE), deep and not flat_exit
    return replace(piece, solid=solid, guessed=(*piece.guessed, guessed), penalty=piece.penalty + penalty)


def _thickness_under(solid: Manifold, spots: Floats, normal: Floats) -> tuple[Floats, bool]:
    """How thick (k,) a solid is under spots (k, 3) of a face, and whether the far side is flat there."""
    rays = [solid.ray_cast(spot - _BESIDE * normal, spot - _FAR * normal) for spot in spots]
    if not all(rays):
        return np.full(len(spots), _BESIDE), False
    exits, normals = np.array([(hits[0].position, hits[0].normal) for hits in rays]).swapaxes(0, 1)
    return (spots - exits) @ normal, bool(np.abs((exits - exits[0]) @ normals[0]).max() < _BESIDE)
