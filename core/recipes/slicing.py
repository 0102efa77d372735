"""Find the parts of a bare mesh by slicing it. Between two levels of its corners, a piece is a prism or a frustum."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from manifold3d import CrossSection, Manifold, Mesh64

from ..geometry.polygons import signed_area
from ..geometry.polylines import simplify
from ..geometry.triangulation import triangles_of
from ..geometry.vectors import length
from ..model import Floats, Loop
from ..outlines.sweeps import section_of, through_rings
from ..scene.booleans import manifold_of
from ..scene.form import CIRCLE, RECTANGLE, UP, Form, Section
from ..scene.part import Part, Parts
from ..scene.ties import welded

_SAME = 1e-3  # of the mesh's diagonal, within which two levels or corners are one
_MOST_LEVELS = 64  # a mesh with more along an axis is not sliced across it
_MOST_PARTS = 48  # beyond which slicing across an axis is given up
_FEWEST_ROUND = 12  # sides, from which a regular polygon is a circle
_OUT_OF_ROUND = 0.01  # of its radius, by which a circle's corners may miss it
# Of the volume, by which the parts may miss the mesh. Two meshes of one circle differ by a third of that.
_MOST_MISSED = 0.012
_PER_CORNER = 0.35  # the cost of each corner of a traced section, where a part costs 1
_SEGMENTS = 32  # chords to a circle, where the parts are checked against the mesh


@dataclass(frozen=True, eq=False)
class _Piece:
    section: Section
    cut: bool
    rings: Floats  # (r, 2, 3)


def parts_by_slicing(points: Floats, polygons: list[Loop]) -> Parts | None:
    """The briefest parts that make a closed mesh, whose points (n, 3) are square to its axes and span about one."""
    triangles = triangles_of(points, polygons)[0].astype(np.uint64)
    solid = Manifold(Mesh64(np.ascontiguousarray(points), triangles))
    options = filter(None, (_slice_across(solid, points, axis) for axis in (UP, 0, 2)))
    for parts in sorted(options, key=recipe_length):
        made = manifold_of(parts, _SEGMENTS)
        if made.genus() != solid.genus():
            continue
        if (made - solid).volume() + (solid - made).volume() < _MOST_MISSED * solid.volume():
            return parts
    return None


def recipe_length(parts: Parts) -> float:
    """The description length of some parts, in units of one box."""
    sections = (part.form.section for part in parts)
    return sum(1 + _PER_CORNER * len(each.corners) if each.traced else 1.0 for each in sections)


def _slice_across(solid: Manifold, points: Floats, axis: int) -> Parts | None:
    """The parts found by slicing a solid with these points (n, 3) across one axis. None if too many, or not solid."""
    levels = np.sort(points[:, axis])
    levels = levels[np.diff(levels, prepend=-np.inf) > _SAME]
    if not 1 < len(levels) <= _MOST_LEVELS:
        return None
    upright = solid.transform(np.eye(4)[[*Form(axis=axis).across, axis]])
    pieces: list[_Piece] = []
    for low, high in zip(levels, levels[1:]):
        for piece in _pieces_between(upright, low, high, axis):
            below = next((each for each in pieces if _goes_on(each, piece, axis)), None)
            if below:
                pieces[pieces.index(below)] = replace(below, rings=np.concatenate([below.rings, piece.rings]))
            else:
                pieces.append(piece)
        if len(pieces) > _MOST_PARTS:
            return None
    # The widest come first, so a hole follows what it is in, and a pin follows the hole.
    pieces.sort(key=lambda each: -np.ptp(each.rings, axis=(0, 1))[Form(axis=axis).across].prod().round(9))
    parts = tuple(_part(each, axis) for each in pieces)
    return welded(parts) if parts and all(part.is_solid for part in parts) else None


def _pieces_between(upright: Manifold, low: float, high: float, axis: int) -> Iterator[_Piece]:
    """A piece for each loop of the solid between two heights. It is measured inside, clear of what happens at them."""
    lower, upper = (upright.slice(low + share * (high - low)).simplify(1e-6).to_polygons() for share in (1 / 3, 2 / 3))
    uppers = np.array([(each.min(axis=0), each.max(axis=0)) for each in upper]).reshape(-1, 2, 2)
    for loop in (each for each in lower if len(upper) and abs(signed_area(each)) > _SAME**2):
        bounds, cut = np.array([loop.min(axis=0), loop.max(axis=0)]), signed_area(loop) < 0
        above = uppers[np.abs(uppers - bounds).sum(axis=(1, 2)).argmin()]
        rings = np.zeros((2, 2, 3))
        rings[..., Form(axis=axis).across] = 2 * bounds - above, 2 * above - bounds
        rings[..., axis] = [[low], [high]]
        yield _Piece(_section(loop[:: -1 if cut else 1].copy(), bounds), cut, rings)


def _section(loop: Floats, bounds: Floats) -> Section:
    """The section of a counter-clockwise polygon (n, 2) with these bounds (2, 2): a rectangle, a circle or traced."""
    corners = (loop - bounds.mean(axis=0)) / (bounds[1] - bounds[0])
    if signed_area(corners) > 1 - _SAME:
        return RECTANGLE
    if len(loop) >= _FEWEST_ROUND and np.abs(2 * length(corners) - 1).max() < _OUT_OF_ROUND:
        return CIRCLE
    return section_of(CrossSection([loop]))


def _goes_on(below: _Piece, piece: _Piece, axis: int) -> bool:
    """True if a piece lengthens the one below it. A round one may also change its size."""
    if below.cut != piece.cut or not _are_alike(below.section, piece.section):
        return False
    last, first = below.rings[-1], piece.rings[0]
    if piece.section == CIRCLE:
        return bool(np.abs(last.mean(axis=0) - first.mean(axis=0)).max() < _SAME)
    straight = len(simplify(np.concatenate([below.rings, piece.rings]).reshape(-1, 6), _SAME)) == 2
    return straight and bool(abs(last[0, axis] - first[0, axis]) < _SAME)


def _are_alike(one: Section, other: Section) -> bool:
    if not one.traced or len(one.corners) != len(other.corners):
        return one == other
    return bool(length(np.array(one.corners)[:, None] - np.array(other.corners)).min(axis=1).max() < _SAME)


def _part(piece: _Piece, axis: int) -> Part:
    rings = piece.rings[simplify(piece.rings.reshape(-1, 6), _SAME / 10)]
    return replace(through_rings(Form(piece.section, axis), rings), cut=piece.cut)
