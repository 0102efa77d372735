"""Drill or raise drawn cylinders on a finished body. Each stands on the flat face where its ellipse is a circle."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.loops import Loops
from ..geometry.piercing import hidden_behind
from ..geometry.polygons import contains
from ..geometry.vectors import axes_about, cross2, length, unit
from ..ink.ellipses import ROUND
from ..meshing.round_faces import with_skins
from ..model import Camera, Face, Floats, Loop, Reading, Surface, sides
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


@dataclass(frozen=True, eq=False)
class Workpiece:
    points: Floats
    flat: list[Face]
    skins: list[tuple[Surface, list[Loop]]]
    radii: tuple[float, ...] = ()
    misfits: tuple[float, ...] = ()  # of each mark: how unlike a circle square to its face it was drawn
    guessed: tuple[bool, ...] = ()  # whether nothing shows its depth
    penalty: float = 0.0

    def plane(self, face: int) -> tuple[Floats, Floats]:
        """A flat face's centre (3,) and outward normal (3,)."""
        loops = Loops(self.flat[face].loops)
        largest = length(loops.areas(self.points)).argmax()
        return loops.centres(self.points)[largest], unit(loops.areas(self.points)[largest])

    def holds(self, face: int, spots: Floats) -> bool:
        frame = axes_about(self.plane(face)[1])[:2].T
        return bool(contains(self.points[np.array(self.flat[face].sides())] @ frame, spots @ frame).all())


def machined(
    body: Reading, camera: Camera, marks: list[Mark], segments: int, tidy: float
) -> Iterator[tuple[Reading, Workpiece]]:
    """The likeliest ways to place every mark."""
    rounds = [number for number, face in enumerate(body.faces) if face.surface != "plane"]
    flat = [face for face in body.faces if face.surface == "plane"]
    skins = [
        (body.faces[n].surface, [body.polygons[k] for k in np.flatnonzero(body.polygon_faces == n)]) for n in rounds
    ]
    beam = [Workpiece(body.vertices, flat, skins)]
    for mark in marks:
        options = (each for piece in beam for each in _placements(piece, camera, mark, segments, tidy))
        beam = sorted(options, key=lambda each: round(each.penalty, 9))[:_BEAM]
    for piece in beam:
        sources = np.r_[body.sources, np.full(len(piece.points) - len(body.sources), -1)]
        if reading := with_skins(piece.points, sources, piece.flat, piece.skins):
            yield reading, piece


def _placements(piece: Workpiece, camera: Camera, mark: Mark, segments: int, tidy: float) -> Iterator[Workpiece]:
    near, glass = mark.rim.at(ROUND[::4]), mark.far_rim == "whole"
    ends = []
    if mark.far_rim != "outside":
        ends.append((near, mark.shift))
    if mark.far_rim in ("outside", "whole"):
        ends.append((near + mark.shift, -mark.shift))
    seen, outlines = camera.project(piece.points), Loops([face.loops[0] for face in piece.flat])
    for face, facing in enumerate(outlines.areas(seen)[:, 2] > 0):
        if not (facing or glass):
            continue
        border = seen[np.array(piece.flat[face].sides()), :2]
        for mouth, shift in ends:
            if contains(border, mouth).mean() < _THROUGH:
                continue
            (middle, normal), rays, paper = piece.plane(face), camera.rays(mouth), np.pad(mouth, ((0, 0), (0, 1)))
            drawn = paper + ((middle - paper) @ normal / (rays @ normal))[:, None] * rays
            centre = drawn.mean(axis=0)
            long, short = np.linalg.svd(drawn - centre)[1][:2] * np.sqrt(2 / len(drawn))
            upward = np.diff(camera.project(np.array([centre, centre + _BESIDE * normal])), axis=0)[0, :2] / _BESIDE
            height = float(shift @ upward / max(float(upward @ upward), _BESIDE))
            misfit = np.log(long / short) + 2 * abs(cross2(unit(upward), shift)) / (length(shift) + short)
            outward = {"unseen": False, "inside": False, "outside": True, "whole": height > 0}[mark.far_rim]
            if misfit > _MOST_MISFIT or outward != (height > 0) or not (glass or _is_visible(piece, camera, centre)):
                continue
            radius = float(np.sqrt(long * short))
            radius = next((each for each in piece.radii if abs(each / radius - 1) < tidy * _EQUAL_RADII), radius)
            centre = middle if length(centre - middle) < tidy * _COAXIAL * radius else centre
            penalty = piece.penalty + misfit + _FACING_AWAY_PENALTY * (not facing)
            marked = replace(piece, radii=(*piece.radii, radius), misfits=(*piece.misfits, misfit), penalty=penalty)
            angles = np.linspace(0, 2 * np.pi, segments, endpoint=False)
            circle = radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ _face_axes(piece, face)
            rings = (centre + share * circle for share in _SHRUNK)
            if (ring := next((each for each in rings if piece.holds(face, each)), None)) is not None:
                yield _with_pin_or_hole(marked, face, ring, height)


def _face_axes(piece: Workpiece, face: int) -> Floats:
    """Axes (2, 3) in a face's plane, the first along its longest side, so that a ring lines up with the body."""
    steps = np.diff(piece.points[np.array(piece.flat[face].sides())], axis=1)[:, 0]
    first = unit(steps[length(steps).argmax()])
    return np.array([first, np.cross(piece.plane(face)[1], first)])


def _is_visible(piece: Workpiece, camera: Camera, spot: Floats) -> bool:
    """True if no face of the piece hides a spot (3,). Faces with holes are not counted."""
    walls = [polygon for _, polygons in piece.skins for polygon in polygons]
    loops = [loop for face in piece.flat if len(face.loops) == 1 for loop in face.loops] + walls
    if not loops:
        return True
    return not hidden_behind(camera.project(piece.points), Loops(loops), camera.project(spot[None]), _BESIDE)[0]


def _with_pin_or_hole(piece: Workpiece, face: int, ring: Floats, height: float) -> Workpiece:
    """The piece with a pin of that height, or a hole of that depth. One of unknown depth, 0, goes through if it can."""
    normal = piece.plane(face)[1]
    way_out, depths = _exit_face(piece, ring, normal) if height <= 0 else (-1, np.zeros(1))
    thickness = float(depths.min())
    deep = height == 0 or -height > _THROUGH * thickness
    through = deep and way_out >= 0 and piece.holds(way_out, ring - depths[:, None] * normal)
    guessed = deep and not through
    far = ring + (-depths[:, None] if through else -_GUESSED_DEPTH * thickness if guessed else height) * normal

    near_loop = tuple(range(len(piece.points), len(piece.points) + len(ring)))
    far_loop = tuple(vertex + len(ring) for vertex in near_loop)
    flat = list(piece.flat)
    flat[face] = Face((*flat[face].loops, near_loop[::-1]))
    if through:
        flat[way_out] = Face((*flat[way_out].loops, far_loop))
    else:
        flat.append(Face((far_loop,)))
    wall: list[Loop] = [(a, b, b + len(ring), a + len(ring)) for a, b in sides(near_loop)]
    overshoot = abs(height + thickness) / thickness / 2 if through and height else 0
    return replace(
        piece,
        points=np.vstack([piece.points, ring, far]),
        flat=flat,
        skins=[*piece.skins, ("cylinder", wall)],
        guessed=(*piece.guessed, guessed),
        penalty=piece.penalty
        + (overshoot if through else _PIN_PENALTY if height > 0 else _POCKET_PENALTY * (1 + guessed)),
    )


def _exit_face(piece: Workpiece, ring: Floats, normal: Floats) -> tuple[int, Floats]:
    """The flat face behind a ring's centre, and how far behind each of its points. Else -1 and the ring's radius."""
    found = []
    for face in range(len(piece.flat)):
        middle, facing = piece.plane(face)
        if facing @ normal < -_BESIDE:
            depths = (ring - middle) @ facing / (normal @ facing)
            if depths.min() > _BESIDE and piece.holds(face, (ring - depths[:, None] * normal).mean(axis=0)[None]):
                found.append((face, depths))
    return min(found, key=lambda each: each[1].mean(), default=(-1, length(ring - ring.mean(axis=0))))
