"""Surface a network of free curves with quads that share their rows, and meet smoothly across a smooth curve."""

from itertools import pairwise

import numpy as np

from ..effort import work
from ..geometry.graphs import as_edges, canonical, degrees, find_edges
from ..geometry.loops import Loops
from ..geometry.polylines import arc_lengths, divided_smoothly, turning_angles
from ..geometry.vectors import cross
from ..meshing.coons import coons_patch
from ..meshing.curved_face import CurvedFace
from ..meshing.fairing import fair_patches
from ..meshing.round_faces import skinned
from ..meshing.sweeps import corners_of
from ..model import Face, Flags, Floats, Loop, Reading, Surface, Wireframe
from ..tolerances import NEAR_SURFACE

_LEAST_FREE = 0.5  # of the faces, for a network. A machined part has fewer free patches
_PER_QUAD = np.radians(10)  # the turn of the most bent side along one quad, at the automatic density
_LEAST_DENSITY = 4  # quads along a side, at the automatic density
_MOST_DENSITY = 16  # quads along a side, at the automatic density
_MOST_QUADS = 60_000  # in the whole mesh. The density is lowered to stay near this
_MOST_FLAT_SIDES = 6  # of a flat face that is cut into quads
_FINER = 4  # points on a side, for each of its quads


def is_free(points: Floats, face: Face) -> bool:
    """True if a face lies on no plane or surface of revolution, and is more than a bent polygon."""
    if face.surface != "other" or (isinstance(face, CurvedFace) and face.revolution):
        return False
    return bool(2 * corners_of(points[list(face.loops[0])]).sum() < len(face.loops[0]))


def network_faces(wire: Wireframe, cells: list[Loop], found: list[Face], asked: bool) -> list[Face]:
    """The faces to be surfaced as a network, or none: the traced `cells`, or else a hand's faces that were `found`.

    Unless the user `asked` for a density, much of them must lie on no plane or surface of revolution.
    """
    if not (cells or asked or wire.by_hand):
        return []
    known = {canonical(face.loops[0]): face for face in found if len(face.loops) == 1 and not _has_seams(face)}
    if not cells and len(known) < len(found):
        return []
    warps = Loops(cells).warps(wire.points) if cells else ()
    plain = [Face((cell,), "other" if warp > NEAR_SURFACE else "plane") for cell, warp in zip(cells, warps)]
    # Short curves lie near some torus by chance, so one counts only where the search has found every cell.
    if not all(canonical(cell) in known for cell in cells):
        known = {key: face for key, face in known.items() if face.surface != "other"}
    faces = [known.get(canonical(each.loops[0]), each) for each in plain] or found
    if asked or len(faces) < 2:
        return faces if asked else []
    loops = Loops([face.loops[0] for face in faces])
    on_curves = 2 * loops.sum(1 * (degrees(len(wire.points), wire.edges)[loops.vertices] == 2)) > loops.sizes
    free = [number for number in np.flatnonzero(on_curves) if is_free(wire.points, faces[number])]
    return faces if len(free) > _LEAST_FREE * len(faces) else []


def _has_seams(face: Face) -> bool:
    return isinstance(face, CurvedFace) and bool(face.seams)


def mesh_network(wire: Wireframe, faces: list[Face], density: int) -> Reading:
    """The mesh of a network, with `density` quads along each side of a cell; 0 chooses it. All its vertices are new."""
    cells = _cell_sides(wire, [face.loops[0] for face in faces])
    density = _usable_density(wire.points, cells, density)
    work(0.01 * len(cells) * density**2)
    points, count = [wire.points], len(wire.points)
    curves: dict[Loop, Floats] = {}
    names: dict[Loop, list[int]] = {}
    for side in (side for cell in cells for side in cell):
        if side not in curves:
            curves[side] = divided_smoothly(wire.points[list(side)], _FINER * density)
            names[side] = [side[0], *range(count, count + density - 1), side[-1]]
            curves[side[::-1]], names[side[::-1]] = curves[side][::-1], names[side][::-1]
            points.append(curves[side][_FINER:-1:_FINER])
            count += density - 1
    flat: list[Face] = []
    skins: list[tuple[Surface, list[Loop]]] = []
    for face, cell in zip(faces, cells):
        border, sides = [name for side in cell for name in names[side][:-1]], [curves[side] for side in cell]
        if density == 1 or (face.surface == "plane" and not _suits_quads(sides)):
            flat.append(Face((tuple(border),), face.surface))
            continue
        quads, inner = coons_patch(sides, density)
        skins.append((face.surface, list(map(tuple, np.r_[border, count : count + len(inner)][quads].tolist()))))
        points.append(inner)
        count += len(inner)
    loose = wire.edges[find_edges(as_edges(side for face in faces for side in face.sides()), wire.edges) < 0]
    return fair_patches(skinned(np.vstack(points), np.full(count, -1), flat, skins, loose), density)


def _cell_sides(wire: Wireframe, loops: list[Loop]) -> list[list[Loop]]:
    """The sides of each loop, which end at junctions and corners. Each gets at least three."""
    points, stops = wire.points, degrees(len(wire.points), wire.edges) > 2
    for loop in loops:
        stops[list(loop)] |= corners_of(points[list(loop)])
    for loop in loops:
        if not stops[list(loop)].any():
            stops[min(loop)] = True
        if stops[list(loop)].sum() < 3:
            while stops[list(loop)].sum() < min(4, len(loop)):
                longest = max(
                    (side for side in _split_at_stops(loop, stops) if len(side) > 2),
                    key=lambda side: arc_lengths(points[list(side)])[-1].round(9),
                )
                travelled = arc_lengths(points[list(longest)])
                stops[longest[1 + np.abs(travelled[1:-1] - travelled[-1] / 2).argmin()]] = True
    return [_split_at_stops(loop, stops) for loop in loops]


def _split_at_stops(loop: Loop, stops: Flags) -> list[Loop]:
    places = np.flatnonzero(stops[list(loop)]).tolist()
    return [(loop * 2)[a : b + 1] for a, b in pairwise([*places, places[0] + len(loop)])]


def _usable_density(points: Floats, cells: list[list[Loop]], asked: int) -> int:
    """The density that was `asked` for, or else one that suits the curves, held within `_MOST_QUADS`.

    A cell that has not four sides is cut at their middles, so it needs an even number.
    """
    most_bent = max(turning_angles(points[list(side)]).sum() for cell in cells for side in cell)
    density = asked or 2 * round(np.clip(most_bent / _PER_QUAD, _LEAST_DENSITY, _MOST_DENSITY) / 2)
    density = min(density, max(int(np.sqrt(_MOST_QUADS / len(cells))), 1))
    if density > 1 and any(len(cell) != 4 for cell in cells):
        density += density % 2
    return density


def _suits_quads(sides: list[Floats]) -> bool:
    """True if a flat cell has few sides (n, 3) and is convex, so that a Coons patch cannot fold."""
    border = np.vstack([side[:-1] for side in sides])
    steps = np.roll(border, -1, axis=0) - border
    turns = cross(steps, np.roll(steps, -1, axis=0)) @ cross(border, steps).sum(axis=0)
    return len(sides) <= _MOST_FLAT_SIDES and bool(turns.min() > -0.01 * turns.max())
