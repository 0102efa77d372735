"""The prior on a scene: few parts and free numbers, and symmetry, above all in what it stands on.

Prices are in lengths of line: the ink that a thing must explain to be worth having.
"""

from functools import lru_cache

import numpy as np

from ..camera.camera_pose import CameraPose
from ..geometry.vectors import dot, length, unit
from ..model import Flags, Floats, Ints
from .booleans import Mesh
from .form import LEVEL_AXES, UP, Form, bounds_of
from .part import FLAT, ROD, Part, Parts
from .ties import Ties

PER_NUMBER = 0.02  # for each number that no tie fixes
PER_PART = 0.08  # for a box, before its numbers
PER_COPY = 0.015  # a mirror image, or a part of the same sizes as an earlier one
PER_LOPSIDED = 0.055  # for each upright mirror plane that a part breaks
PER_LOPSIDED_FOOT = 0.09  # in the place of `PER_LOPSIDED`, for a part that the object stands on

_FIRST_MIRROR = 2.0  # times the price of lopsidedness, for the plane that is kept best: nearly every object has one
_PER_LOPSIDED_BULK = 0.5  # more for breaking that plane, for a part that is all of the object
_PER_TOPPLING = 0.2  # for a solid whose middle is well beyond its support
_TOPPLES = 0.08  # diameters of overhang, over which that price rises from none to all
_ON_THE_GROUND = 0.03  # diameters above the lowest point, within which a vertex supports the solid
_PER_DEPTH = 1.2  # for each diameter beyond `_USUAL_DEPTH`
_USUAL_DEPTH = 0.85  # diameters along the line of sight
_PER_EDGE_ON = 2.5  # for each unit by which the surface's mean cosine falls short of `_USUAL_FACING`
_USUAL_FACING = 0.38  # the mean cosine of a surface to the line of sight is a half, by chance
_PER_ODD_EYE = 2.5  # for each radian. From low down any outline is a stack's, and from high up a slab's
_USUAL_EYES = (0.32, 0.66)  # elevations, in radians
_PER_LOOSE_END = 0.06  # for each end of a tube that nothing holds
_PER_LOOSE_BODY = 0.2  # so little that a mirror image can be placed before what joins it to the rest
_PINCHED = 0.15  # where parts touch only along an edge, and so two vertices share a place
_FOLDED = 0.4  # where the surface doubles back on itself
_FOLD = -np.cos(np.radians(4))  # the cosine of the turn at such an edge
_SPECKLED = 0.04  # where a part all but hides one of its faces
_SPECK = 6e-4  # square diameters: the most that shows of such a face
_PER_FREE_CORNER = 0.012  # for each corner of a free section beyond four
_PER_CORNER_NUMBER = 0.022  # for each coordinate of a free corner that is not tied
_PER_TRACED_TAPER = 0.15  # for a lying traced section that tapers, with which any outline can mimic its neighbours
_PER_WALL = 0.025  # for each line, arc or free curve of a curved section
_PER_PLATE = 0.5  # for each length of its border. Any region is the face of a plate, so one proves little
_PLAIN_PLATE = 0.6  # the share of that for a triangle or a quadrilateral
_THICKEST_PLATE = 0.03  # diameters, from which a part pays nothing as a plate
_PER_SHORT_SIDE = 0.04  # for each side of a free section that is shorter than `_SHORT_SIDE`
_SHORT_SIDE = 0.012  # diameters
_PER_RING = 0.015  # for each sharp ring beyond two
_PER_SECTION = {"rectangle": 0.0, "circle": 0.04, "regular": 0.06, "free": 0.14, "curved": 0.08}  # beyond a rectangle's
_PER_BURIED = 0.07  # for a prism that lies wholly within another
_PER_CUT = 0.04  # for a cut that is not round: a round hole is as usual as a pin
_PER_PLUG = 0.15  # for a vessel that is filled to its rim, or has no floor
_WIDE_CUT = 0.3  # the share of its host, on every axis, from which a cut may be a vessel's cavity
_DEEP = 0.85  # the share of a vessel's height that a cavity must reach to pay nothing
_LEVEL = 0.02  # diameters: two rings that are so near in height look like the two edges of a rim
_PER_BEND = 0.03  # for a bent part. A smooth path pays for only one number of each inner knot
_PER_TAPER = 0.04  # for ends that differ
_PER_UNEVEN_TAPER = 0.04  # more, if their centres are not in line
_PER_LEAN = 0.15  # more again, if opposite sides move the same way
_SAME = 1e-6  # diameters, within which two measures are equal


@lru_cache(maxsize=16)
def _solid_bounds(parts: Parts) -> tuple[Floats, Floats]:
    """The bounds (k, 2, 3) of the copies that are added, and those (2, 3) of the one that covers the most ground."""
    bounds = np.concatenate([part.copy_bounds for part in parts if not part.cut] or [parts[0].copy_bounds])
    return bounds, bounds[(bounds[:, 1] - bounds[:, 0])[:, LEVEL_AXES].prod(axis=1).round(9).argmax()]


def are_feet(bounds: Floats, parts: Parts, within: float) -> Flags:
    """Which bounds (..., 2, 3) reach the ground, where the widest part does not."""
    lows, (every, widest) = bounds[..., 0, UP], _solid_bounds(parts)
    return (lows < every[:, 0, UP].min() + within) & (lows < widest[0, UP] - within)


@lru_cache(maxsize=16)
def middles(parts: Parts) -> Floats:
    """(1 or 2, 3): where mirror planes may cross: in the widest part, and in all that is above the feet.

    A plane in which some part is mirrored already takes the place of the first.
    """
    every, widest = _solid_bounds(parts)
    body = every[~are_feet(every, parts, _SAME)]
    both = np.array([widest.mean(axis=0), (body[:, 0].min(axis=0) + body[:, 1].max(axis=0)) / 2])
    for axis, plane in (mirror for part in reversed(parts) for mirror in part.mirrors):
        both[0, axis] = plane
    return both[: 1 if np.ptp(both[:, LEVEL_AXES], axis=0).max() < _SAME else 2]


def shape_prices(form: Form, rings: Floats) -> Floats:
    """(...): the price of rings (..., r, 2, 3) beyond a box's. A wedge is rarer than a gable, and a lean more so."""
    price = _PER_SECTION[form.section.kind] + _PER_RING * (form.rounded.count(False) - 2)
    if form.section.kind == "rectangle" and len(form.rounded) > 2:
        price += _PER_TAPER
    if form.section.kind == "free":
        price += _PER_FREE_CORNER * (len(form.section.corners) - 4)
    price += _PER_WALL * len(form.section.walls)
    if form.bent:
        return np.full(rings.shape[:-3], price + _PER_BEND - PER_NUMBER * form.rounded.count(True))
    if form.section.kind != "rectangle":
        sizes = np.ptp(bounds_of(rings), axis=-2)
        thinness = np.interp(sizes[..., form.axis], (FLAT, 2 * FLAT, ROD, _THICKEST_PLATE), (0, 1, 1, 0))
        thinness *= _PLAIN_PLATE if 0 < len(form.section.corners) <= 4 else 1
        price += _PER_PLATE * 2 * (sizes[..., form.across].sum(axis=-1) - 2 * ROD).clip(0) * thinness
    moves = (rings[..., -1, :, :] - rings[..., 0, :, :])[..., form.across]
    tapered = (np.abs(moves) > _SAME).any(axis=(-1, -2)) & (len(form.rounded) == 2)
    uneven = (np.abs(moves.sum(axis=-2)) > _SAME).any(axis=-1)
    leaning = (moves.prod(axis=-2) > _SAME**2).any(axis=-1)
    if len(form.rounded) > 2 and form.section.equilateral and not form.rounded[-2]:
        tapered = (rings[..., -1, 1, :] - rings[..., -1, 0, :]).max(axis=-1) < _SAME
    if form.section.traced and not (form.bevelled or any(form.rounded)):
        price += (
            _PER_TRACED_TAPER
            * ((np.abs(moves) > _SAME).any(axis=(-1, -2)) | (len(form.rounded) > 2))
            * (form.axis != UP)
        )
    return price + _PER_TAPER * tapered + _PER_UNEVEN_TAPER * uneven + _PER_LEAN * leaning


def scene_price(parts: Parts, ties: Ties) -> float:
    """The price of the parts and their free numbers."""
    bounds, owners, alike = _copies(parts)
    firsts = np.array([_part_price(part) for part in parts])[owners]
    price = np.where(np.triu(alike, 1).any(axis=0), PER_COPY, firsts).sum()
    price += PER_NUMBER * (ties.freedoms - ties.free_corners) + _PER_CORNER_NUMBER * ties.free_corners
    prisms = np.array([part.flat_sides[:, part.form.axis].all() and not part.cut for part in parts])[owners]
    return float(price + _PER_BURIED * _buried_share(bounds[prisms]))


@lru_cache(maxsize=16)
def _copies(parts: Parts) -> tuple[Floats, Ints, Flags]:
    """The bounds (k, 2, 3) of every copy, the part that each is of, and which (k, k) are of one kind and size."""
    bounds = np.concatenate([part.copy_bounds for part in parts])
    owners = np.repeat(np.arange(len(parts)), [len(part.copy_bounds) for part in parts])
    sizes = bounds[:, 1] - bounds[:, 0]
    kinds = np.array([len(part.form.rounded) + len(part.form.section.corners) / 100 for part in parts])[owners]
    return bounds, owners, (np.abs(sizes[:, None] - sizes).max(axis=2) < _SAME) & (kinds[:, None] == kinds)


@lru_cache(maxsize=64)
def lopsidedness(parts: Parts) -> Floats:
    """(2, parts): what each pays for breaking the upright mirror plane that is kept best, and the other one."""
    bounds, owners, alike = _copies(parts)
    centres, sizes = (bounds[:, 0] + bounds[:, 1]) / 2, bounds[:, 1] - bounds[:, 0]
    areas = dot(sizes, sizes[:, [1, 2, 0]])
    stakes = np.where(are_feet(bounds, parts, _SAME), PER_LOPSIDED_FOOT, PER_LOPSIDED) / alike.sum(axis=1)
    planes, lopsided = middles(parts)[:, None], []
    for axis in LEVEL_AXES:
        images = centres + 2 * (planes - centres) * np.eye(3)[axis]
        mirrored = (alike & (np.abs(images[:, :, None] - centres).max(axis=3) < _SAME)).any(axis=2)
        mirrored &= np.array([part.symmetric[axis] or axis in dict(part.mirrors) for part in parts])[owners]
        lopsided.append(~mirrored[(~mirrored @ stakes).argmin()])
    weights = np.array([_FIRST_MIRROR * stakes + _PER_LOPSIDED_BULK * np.sqrt(areas / areas.sum()), stakes])
    prices = min(weights * lopsided, weights * lopsided[::-1], key=np.sum)
    return np.array([np.bincount(owners, each) for each in prices])


def _buried_share(bounds: Floats) -> float:
    """The sum, over pairs of boxes (k, 2, 3), of the share of the smaller one that lies within the other."""
    volumes = (bounds[:, 1] - bounds[:, 0]).prod(axis=1)
    depths = np.minimum(bounds[:, None, 1], bounds[:, 1]) - np.maximum(bounds[:, None, 0], bounds[:, 0])
    return float(np.triu(depths.clip(0).prod(axis=2) / np.minimum(volumes[:, None], volumes), 1).sum())


def pose_price(mesh: Mesh, camera_pose: CameraPose) -> float:
    """The price of a solid that would topple, or that hides its size: by reaching deep, or by showing its edge."""
    corners = mesh.points[mesh.triangles]
    areas, heights = length(mesh.areas), mesh.points[:, UP]
    middle = areas @ corners.sum(axis=1) / (3 * areas.sum())
    support = mesh.points[heights < heights.min() + _ON_THE_GROUND] - middle
    overhang = np.maximum(support.min(axis=0), -support.max(axis=0))[list(LEVEL_AXES)].max()
    toppling = np.clip(overhang / _TOPPLES - 0.2, 0, 1)
    too_deep = max(np.ptp(mesh.points @ camera_pose.turn[2]) - _USUAL_DEPTH, 0)
    edge_on = max(_USUAL_FACING - np.abs(mesh.areas @ unit(camera_pose.sight)).sum() / areas.sum(), 0)
    elevation = np.arcsin(unit(camera_pose.sight)[UP])
    odd_eye = abs(elevation - np.clip(elevation, *_USUAL_EYES)) * (not camera_pose.given)
    return float(_PER_ODD_EYE * odd_eye + _PER_TOPPLING * toppling + _PER_DEPTH * too_deep + _PER_EDGE_ON * edge_on)


def fault_price(parts: Parts, mesh: Mesh, segments: int) -> float:
    """The price of what a modeler would mend: loose pieces, pinches, slivers, and a handle that is not held."""
    pinched = len(set(map(bytes, mesh.points.round(7) + 0.0))) < len(mesh.points)
    faces = np.unique((mesh.skins * len(parts) + mesh.owners) * 4 + mesh.copies, return_inverse=True)[1]
    specks = (np.bincount(faces, length(mesh.areas)) < _SPECK).sum()
    price = _PER_LOOSE_BODY * (mesh.bodies - 1) + _PINCHED * pinched + _FOLDED * (mesh.bends.min() < _FOLD)
    for number, part in enumerate(parts):
        if part.form.bent:
            grid = part.form.grid(segments)
            caps = grid.skins[[2 * len(grid.quads), -1]]
            price += _PER_LOOSE_END * np.isin(caps, mesh.skins[mesh.owners == number]).sum()
    return float(price + _SPECKLED * bool(specks))


@lru_cache(maxsize=256)
def _part_price(part: Part) -> float:
    return (
        PER_PART
        + _PER_CUT * (part.cut and part.form.section.kind != "circle")
        + float(shape_prices(part.form, part.rings))
        + _PER_PLUG * _plugged_share(part)
        + _PER_SHORT_SIDE * _short_side_count(part)
    )


def _short_side_count(part: Part) -> int:
    """How many sides of a free section are so short that they may only follow the error of a corner."""
    if part.form.section.kind != "free":
        return 0
    corners = np.array(part.form.section.corners) * part.sizes.max(axis=0)[part.form.across]
    return int((length(corners - np.roll(corners, 1, axis=0)) < _SHORT_SIDE).sum())


def floorless_price(parts: Parts) -> float:
    """The price of wide upright cuts that go right through a part. Where no floor shows, a vessel is likelier."""
    hosts, price = [part.bounds for part in parts if not part.cut], 0.0
    for cut in (part.bounds for part in parts if part.cut):
        wide = [host for host in hosts if (np.ptp(cut, axis=0) > _WIDE_CUT * np.ptp(host, axis=0)).all()]
        price += _PER_PLUG * any(cut[0, UP] < host[0, UP] + _SAME < host[1, UP] < cut[1, UP] + _SAME for host in wide)
    return price


def _plugged_share(part: Part) -> float:
    """From 0 for an upright vessel with a deep cavity, or none, to 1 for one that is filled to its rim."""
    heights, widths = part.centres[:, UP], part.sizes.max(axis=1)
    if part.form.axis != UP or part.form.bent or len(heights) < 3 or part.form.section.kind == "rectangle":
        return 0.0
    level = heights > heights.max() - _LEVEL
    if heights[-1] > heights[:-1].max() and not (level[-2] and widths[-2] / 2 < widths[-1] < widths[-2]):
        return 0.0
    deep = min(_DEEP * np.ptp(heights), 2 * widths[heights.argmax()])
    # The cavity ends where it narrows to a shaft, or else a pinhole in a lid would make a vessel of it.
    rim = np.flatnonzero(level)[-1]
    shaft = np.flatnonzero(widths[rim:] < _WIDE_CUT * widths[rim])
    floor = heights[rim + shaft[0]] if len(shaft) else heights[-1]
    return max(1 - (heights.max() - floor) / deep, 0.0)
