"""What a solid's shape says for or against it, whatever lines it came from.

People mean few faces, right angles, symmetry and true circles. They stand things upright, and draw them from above.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..depth import hunches
from ..findings import self_crossings
from ..geometry.graphs import edge_keys, pairs_sharing
from ..geometry.loops import Loops
from ..geometry.vectors import dot, length, unit
from ..model import Camera, Flags, Floats, Message, Reading
from ..tolerances import EXACT_NOISE, HAND_NOISE

_CROSSED = 2.5  # the cost of a solid that passes through itself
_COLLAPSED = 3.0  # the cost of a part with no thickness
_TOUCHING = 0.3  # the cost of corners that touch
WARPED = 1.5  # the cost of flat faces that are not flat
_PER_FACE = 0.014  # the cost of each face
_INTRICACY = 0.5  # once faces have cost so much, further ones are less of a surprise
_PER_SLANT = 0.1  # the cost of each direction of faces beyond three, in a drawing by hand
_PER_MIRROR = 0.65  # the factor by which each mirror plane lowers the cost of irregularity
_MIRRORS_TRIED = 40  # the longest sides of polygons, each as the normal of a mirror plane
_PER_LOST_MIRROR = 0.03  # the cost of each mirror plane short of two
_PER_ROUND_FACE = {"plane": 0.0, "cylinder": 0.04, "cone": 0.06, "other": 0.42}  # added to _PER_FACE
_LEANING_WALL = 0.5  # the irregularity of a leaning cylinder; an upright one in an oblique view looks the same
_PER_ELONGATION = 0.15  # the cost of a stretch that is e times the usual one
_USUAL_STRETCH = 1.25  # of lengths in space over those on paper
_PER_EQUAL_LENGTH = 0.04  # the gain for each equal length, beyond the two that free depth can always buy
_TOPPLED = 0.08  # the cost of a solid with no level face
_LEVEL_BY_CHANCE = 0.14  # the cost of receding lines that are level on paper
_LEVEL_SHARE = 0.15  # the share of all the lines at which that cost is paid in full
_PER_SHEAR = 0.3  # the cost of each unit of shear beyond the usual
_USUAL_SHEAR = 1.0  # that of a cavalier view

_REGULAR = 0.5  # the most irregularity of a regular solid
NEARLY_SQUARE = 0.15  # the irregularity under which a traced solid is convincing
_GUESSWORK = {True: 0.75, False: 0.55}  # the irregularity above which depth is a guess, by whether the drawing is exact
_EXACTLY = 2e-4  # a cosine or a length, within which a regularity holds
_SQUARE = 1e-3  # the cosine under which two directions are square
_LEVEL = 5e-3  # the sine of a level face's lean, at the least noise
_LEANING = 0.02  # the cosine above which a corner is not square
_RECEDING = 0.12  # the sine of the angle to the paper above which a line recedes
_ROUND_CORNERS = 4  # a round face counts as so many regular corners
DEPTH_GUESSED = Message("warning", "depth-guessed", "The lines show too few regularities to fix the depth")
_UNSTEADY = 0.3  # the cost of a thing with no flat face to stand on
_ON_THE_FLOOR = 0.02  # the share of a thing's height within which a vertex touches the floor


@dataclass(frozen=True, eq=False)
class Prior:
    faults: float  # the cost of what no solid should have
    irregularity: float  # from 0 where every corner is square, to 1 where none shows any regularity
    prior_cost: float  # the cost of irregularity, and of all else that makes a valid solid unlikely
    equilateral: bool  # in so many directions that it cannot be chance
    messages: list[Message]
    accidental: bool = False  # only chance explains its level lines, so another view may do better
    mirrors: int = 0  # its planes of symmetry, up to two; counted only where all faces are flat

    @property
    def regular(self) -> bool:
        return self.irregularity <= _REGULAR and not self.faults


def prior_of(reading: Reading, noise: float, touching: bool = True) -> Prior:
    """The prior of a solid whose junctions are off by `noise`. If `touching` counts, corners so near are a fault."""
    exact, camera, points = noise <= EXACT_NOISE, reading.cameras[0], reading.vertices
    if not reading.polygons:
        misses = hunches.right_angles(hunches.corner_spans(reading.loose_edges, [])).misses(points)
        askew = float((misses > _LEANING).mean()) if len(misses) else 1.0
        return Prior(0.0, askew, askew, False, [DEPTH_GUESSED] if askew > _GUESSWORK[exact] else [])
    polygons, curved = Loops(reading.polygons), any(face.surface != "plane" for face in reading.faces)
    sides = Loops([loop for face in reading.faces for loop in face.loops]).sides
    irregularity, steps = _irregularity(reading), np.diff(points[sides], axis=1)[:, 0]
    on_paper = length(np.diff(camera.project(points)[sides, :2], axis=1)).sum()
    stretch = length(steps).sum() / max(on_paper, 1e-12)
    equal = 0 if curved else _count_equal_lengths(steps)
    if curved and _has_leaning_wall(reading):
        irregularity = max(irregularity, _LEANING_WALL * 1.01)
    # By hand, each further slant is two more free numbers with which to fit the error.
    freedom = irregularity + _PER_SLANT * (not exact) * np.clip(noise / HAND_NOISE, 1, 2) * max(
        _count_face_directions(reading) - 3, 0
    )
    mirrors = 0 if curved else _count_mirror_planes(points, steps)
    symmetry = _PER_MIRROR**mirrors
    faces = sum(_PER_FACE + _PER_ROUND_FACE[face.surface] for face in reading.faces)
    prior_cost = freedom * symmetry + _INTRICACY * np.log1p(faces / _INTRICACY)
    prior_cost += _PER_LOST_MIRROR * (2 - mirrors) * (not curved)
    prior_cost += _PER_ELONGATION * max(np.log(stretch / _USUAL_STRETCH), 0.1 * np.log(stretch))
    prior_cost -= _PER_EQUAL_LENGTH * exact * min(max(equal - 2, 0), 4)
    prior_cost += _TOPPLED * reading.closed * _toppled(polygons.areas(points), camera, noise)
    accident = 0.0 if curved else _level_by_chance(points[sides], camera, noise)
    prior_cost += _LEVEL_BY_CHANCE * accident
    prior_cost += _PER_SHEAR * max(float(length(camera.shear)) - _USUAL_SHEAR, 0)
    equilateral = np.ptp(length(steps)) < 1e-3 * length(steps).max() and equal >= 9

    flat = np.array([face.surface == "plane" for face in reading.faces])[reading.polygon_faces]
    warped = polygons.centres(points)[(polygons.warps(points) > (1e-3 if curved else 1e-5)) & flat]
    twins = cKDTree(points).query_pairs(1.5 * noise * (touching and not exact and not curved), output_type="ndarray")
    findings = [
        (
            _CROSSED,
            "self-crossing",
            "The solid passes through itself",
            self_crossings(reading, 1e-3 if curved else 1e-4),
        ),
        (WARPED, "warped-faces", "No solid with flat faces fits these lines", warped),
        (_COLLAPSED, "collapsed", "Part of the solid has no thickness", _folds(reading)),
        (_TOUCHING, "touching", "The solid touches itself", points[twins[: 0 if exact else None, 0]]),
    ]
    found = [(cost, code, text, camera.project(places)[:, :2]) for cost, code, text, places in findings if len(places)]
    messages = []
    if irregularity * symmetry > _GUESSWORK[exact] or (curved and not _fixes_its_tilt(reading)):
        messages.append(DEPTH_GUESSED)
    messages += [Message("warning", *each[1:]) for each in found]
    return Prior(
        sum(each[0] for each in found),
        irregularity,
        float(prior_cost),
        bool(equilateral),
        messages,
        accident > 0.5,
        mirrors,
    )


def _irregularity(reading: Reading) -> float:
    """From 0 if all corners between straight edges are square, to 1 if none is regular. Arcs have no corners."""
    loops = [loop for face in reading.faces for loop in face.loops]
    spans = hunches.corner_spans(reading.loose_edges, loops)
    kinds = [hunches.right_angles(spans), hunches.equal_sides(spans), hunches.mirrored_corners(loops)]
    square, equal, mirrored = (terms.misses(reading.vertices) < _EXACTLY for terms in kinds)
    symmetric = np.repeat([_is_symmetric(reading.vertices[list(loop)]) for loop in loops], list(map(len, loops)))
    regularity = np.max([square * 1.0, equal * 0.5 + mirrored * 0.25, symmetric * 0.5], axis=0)
    rounds = sum(face.surface != "plane" for face in reading.faces)
    counted = _true_corners(reading, Loops(loops)) if rounds else np.ones(len(spans), bool)
    return float((1 - regularity[counted]).sum() / (counted.sum() + _ROUND_CORNERS * rounds))


def _true_corners(reading: Reading, loops: Loops) -> Flags:
    """For the corner at the end of each side: whether it is a flat face's, and both its sides are whole edges."""
    faces = np.repeat(np.arange(len(reading.faces)), [len(face.loops) for face in reading.faces])[loops.owners]
    flat = np.array([face.surface == "plane" for face in reading.faces])[faces]
    twins, beyond = pairs_sharing(edge_keys(loops.sides)), np.full(len(faces), -1)
    beyond[twins] = faces[twins[:, ::-1]]
    chord = beyond == beyond[loops.following]
    chord[loops.following[chord]] = True
    return flat & ~chord & ~chord[loops.following]


def _is_symmetric(corners: Floats) -> bool:
    """Whether a polygon of five or more corners has the same sides and diagonals when read backward."""
    if len(corners) < 5:
        return False
    reaches = np.array([length(np.roll(corners, -step, axis=0) - corners) for step in (1, 2)])
    backward = np.array([np.roll(row[::-1], -step) for step, row in enumerate(reaches)])
    turns = np.lib.stride_tricks.sliding_window_view(np.tile(backward, 2), len(corners), axis=1)
    return bool(np.abs(turns - reaches[:, None]).max(axis=(0, 2)).min() < 1e-4)


def _count_face_directions(reading: Reading) -> int:
    """In how many directions the flat faces lie."""
    outlines = [face.loops[0] for face in reading.faces if face.surface == "plane"]
    normals = unit(Loops(outlines).areas(reading.vertices)) if outlines else np.zeros((0, 3))
    return int((~np.triu(np.abs(normals @ normals.T) > 1 - _EXACTLY, 1).any(axis=0)).sum())


def _count_mirror_planes(points: Floats, steps: Floats) -> int:
    """How many mirror planes, up to two, halve one of the longest edges (k, 3)."""
    normals = unit(steps[np.argsort(-length(steps).round(9), kind="stable")[:_MIRRORS_TRIED]])
    normals = normals[~np.triu(np.abs(normals @ normals.T) > 1 - _EXACTLY, 1).any(axis=0)]
    offsets = points - points.mean(axis=0)
    images = offsets - 2 * (normals @ offsets.T)[..., None] * normals[:, None]
    return min(int((cKDTree(offsets).query(images)[0].max(axis=1) < _EXACTLY).sum()), 2)


def _count_equal_lengths(steps: Floats) -> int:
    """How many lines are as long as another that runs a different way."""
    on_paper = np.unique((steps[:, :2] ** 2).round(5), axis=0, return_index=True)[1]
    order = on_paper[np.argsort(length(steps[on_paper]), kind="stable")]
    turned = np.abs(dot(unit(steps[order[1:]]), unit(steps[order[:-1]]))) < 0.9999
    return int(((np.diff(length(steps[order])) < 1e-5) & turned).sum())


def _toppled(areas: Floats, camera: Camera, noise: float) -> float:
    """From 0 for a solid that rests on a large level face, to 1 for one with no level face."""
    lean = unit(areas) @ unit(np.array([1, 0, -camera.shear[0]]))
    level = np.abs(lean) < max(_LEVEL, 8 * noise)
    return float(1 - min(1, 3 * length(areas)[level].sum() / max(length(areas).sum(), 1e-300)) ** 0.25)


def _level_by_chance(edges: Floats, camera: Camera, noise: float) -> float:
    """From 0 to 1: how many of the edges (k, 2, 3) are level on paper though they recede.

    By the generic viewpoint assumption, a level line is one that runs across the view, as in an oblique front.
    """
    on_paper = np.diff(camera.project(edges.reshape(-1, 3))[:, :2].reshape(-1, 2, 2), axis=1)[:, 0]
    level = np.abs(unit(on_paper)[:, 1]) < np.clip(12 * noise, _SQUARE, 12 * HAND_NOISE)
    receding = np.abs(unit(edges[:, 1] - edges[:, 0])[:, 2]) > _RECEDING
    share = length(on_paper) @ (level & receding) / max(length(on_paper).sum(), 1e-12)
    # A rough hand levels lines without meaning to.
    return float(min(share / _LEVEL_SHARE, 1) * min(HAND_NOISE / noise, 1) ** 4)


def _folds(reading: Reading) -> Floats:
    """The middles (k, 3) of the edges where a closed surface doubles back on itself."""
    if not reading.closed:
        return np.zeros((0, 3))
    polygons = Loops(reading.polygons)
    one, other = pairs_sharing(edge_keys(polygons.sides)).T
    normals = unit(polygons.areas(reading.vertices))[polygons.owners]
    folded = dot(normals[one], normals[other]) < -np.cos(np.radians(3))
    return reading.vertices[polygons.sides[one[folded]]].mean(axis=1)


def _has_leaning_wall(reading: Reading) -> bool:
    """Whether some cylinder's rulings are not square to its rims."""
    polygons = zip(reading.polygons, reading.polygon_faces)
    quads = [each for each, face in polygons if len(each) == 4 and reading.faces[face].surface == "cylinder"]
    sides = unit(np.diff(reading.vertices[np.array(quads, int).reshape(-1, 4)], axis=1))
    return bool((np.abs(dot(sides[:, 0], sides[:, 1])) > _LEANING).any())


def _fixes_its_tilt(reading: Reading) -> bool:
    """True if a circle or square corners show how steeply the solid is seen. A free curve does not."""
    if any(face.surface in ("cylinder", "cone") for face in reading.faces):
        return True
    outlines = [face.loops[0] for face in reading.faces if face.surface == "plane"]
    if not outlines:
        return False
    normals = unit(Loops(outlines).areas(reading.vertices))
    square = (np.abs(normals @ normals.T) < _SQUARE).astype(int)
    radii = length(reading.vertices[list(outlines[0])] - reading.vertices[list(outlines[0])].mean(axis=0))
    return bool((square @ square * square).any() or (len(radii) > 4 and np.ptp(radii) < _EXACTLY))


def unsteadiness(reading: Reading) -> float:
    """The cost of a thing on a floor that has no flat face to stand on, and would roll or topple."""
    if not (len(reading.up) and reading.polygons):
        return 0.0
    heights = reading.vertices @ reading.up
    grounded = heights < heights.min() + _ON_THE_FLOOR * np.ptp(heights)
    return _UNSTEADY * (not any(face.surface == "plane" and grounded[face.vertices()].all() for face in reading.faces))
