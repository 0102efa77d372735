"""Inflate outlines and lines into one smooth mesh of even quads.

An outline's height is the root of the solution of Poisson's equation on it, which makes a circle a ball. All the
shapes are blended in a field that is about the signed distance to their surface. The faces of its voxels are then
relaxed onto that surface, as in Gibson's surface nets.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from manifold3d import CrossSection
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial import cKDTree

from ..cleanup.notes import segments_of
from ..effort import work
from ..geometry.polygons import contains
from ..geometry.polylines import resampled
from ..geometry.vectors import dot
from ..meshing.round_faces import with_borders
from ..model import Face, Flags, Floats, Ints, Reading
from .areas import bounds_2d, closed, loops_of

THINNEST_ROD = 0.004  # diameters: the least radius of a rod that is meshed from voxels

_COARSEST = 1 / 56  # diameters: the longest side of a voxel
_FINEST = 1 / 130  # diameters: the shortest side of a voxel, where there is a blob
_PER_RADIUS = 2.4  # voxels across the radius of the thinnest shape
_BAND = 5.0  # voxels from the surface, beyond which the field is constant
_BLEND = 0.8  # voxels, over which two shapes run into each other
_RELAXATIONS = 14  # rounds of spreading the vertices and putting them back on the surface
_TAUBIN = (0.5, -0.53)  # the two steps of Taubin's smoothing, which takes out the voxels' ripple and does not shrink
_SMOOTHINGS = 5  # rounds of Taubin's smoothing


@dataclass(frozen=True, eq=False)
class Blob:
    area: CrossSection
    radius: float  # half its greatest thickness
    depth: float = 0.0  # of its middle


def inflated(blobs: Sequence[Blob], lines: Sequence[Floats], radius: float) -> Reading | None:
    """The blended mesh of blobs and of rods with that radius along polylines (k, 2). None if no voxel is filled."""
    radii = [each.radius for each in blobs]
    if lines:
        radii.append(radius)
    voxel = float(np.clip(min(radii) / _PER_RADIUS, _FINEST if blobs else 0, _COARSEST))
    spots = np.vstack([*(bounds_2d(each.area) for each in blobs), *lines])
    middle, reach = (spots.min(axis=0) + spots.max(axis=0)) / 2, np.ptp(spots, axis=0) / 2
    if lines:
        reach += radius
    deepest = max([abs(each.depth) + each.radius for each in blobs] + radii)
    counts = np.ceil(np.r_[reach, deepest] / voxel).astype(int) + 3
    origin = np.r_[middle, 0] - counts * voxel
    x, y, z = (start + voxel * np.arange(2 * count + 1) for start, count in zip(origin, counts))
    grid = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)
    total = np.zeros((len(x), len(y), len(z)), np.float32)
    for blob in blobs:
        work(total.size / 20_000)
        total += _blend_term(_blob_field(blob, grid, z, voxel), voxel)
    if lines:
        work(total.size / 20_000)
        total += _blend_term(radius - np.hypot(_distances(lines, grid, voxel)[..., None], z), voxel)
    field = _BLEND * np.log(total)
    if not (field > 0).any():
        return None
    corners, quads = _voxel_faces(_well_composed(field > 0))
    points = origin + voxel * _relax_onto_surface(corners - 0.5, quads, field)
    whole = Reading(
        vertices=points,
        polygons=list(map(tuple, quads.tolist())),
        faces=[Face((), "other")],
        polygon_faces=np.zeros_like(quads[:, 0]),
        loose_edges=quads[:0, :2],
        sources=np.full(len(points), -1),
        vertex_objects=np.zeros(len(points), int),
        closed=True,
    )
    return with_borders(whole)


def _blend_term(field: Floats, voxel: float) -> Floats:
    """One shape's term in the log-sum-exp that blends the shapes, from its signed distances (w, h, d)."""
    return np.exp((field / voxel).clip(-_BAND, _BAND) / _BLEND)


def _distances(lines: Sequence[Floats], grid: Floats, voxel: float) -> Floats:
    """(w, h): the distances from the spots of a grid (w, h, 2) to polylines (k, 2)."""
    return cKDTree(np.vstack([resampled(each, voxel / 6) for each in lines])).query(grid)[0]


def _blob_field(blob: Blob, grid: Floats, depths: Floats, voxel: float) -> Floats:
    """(w, h, d): about the distance to a blob's surface, positive inside, over a grid (w, h, 2) at depths (d,)."""
    borders = [closed(each) for each in loops_of(blob.area)]
    inside = contains(segments_of(borders), grid.reshape(-1, 2)).reshape(grid.shape[:2])
    if not inside.any():
        return np.full((*inside.shape, len(depths)), -1.0)
    distances = np.maximum(_distances(borders, grid, voxel), voxel / 20)
    squares = _solve_poisson(inside, distances)
    squares *= blob.radius**2 / squares.max()
    # Outside, the square of the height goes on falling as it does at the border.
    nearest = tuple(ndimage.distance_transform_edt(~inside, return_indices=True)[1])
    squares = np.where(inside, squares, -distances * ndimage.gaussian_filter((squares / distances)[nearest], 1))
    slopes = np.hypot(*np.gradient(squares, voxel))[..., None]
    heights = depths - blob.depth
    return (squares[..., None] - heights**2) / np.hypot(np.hypot(slopes, 2 * heights), voxel / 10)


def _solve_poisson(inside: Flags, distances: Floats) -> Floats:
    """(w, h): the function with a constant Laplacian on the pixels `inside` (w, h) that is zero on their border.

    `distances` (w, h) are those from each pixel to the border.
    """
    names = np.cumsum(inside).reshape(inside.shape) - 1
    diagonal, pairs = np.zeros(inside.shape), []
    for axis, step in product((0, 1), (1, -1)):
        beside, beyond = np.roll(inside, step, axis), np.roll(distances, step, axis)
        # The border cuts the link to a pixel outside, which is then that much stiffer.
        diagonal += np.where(beside, 1, 1 + beyond / distances)
        pairs.append([names[inside & beside], np.roll(names, step, axis)[inside & beside]])
    rows, columns = np.hstack(pairs)
    count = int(inside.sum())
    links = sparse.csc_matrix((np.ones(len(rows)), (rows, columns)), (count, count))
    solution = np.zeros(inside.shape)
    solution[inside] = spsolve(sparse.diags(diagonal[inside], format="csc") - links, np.ones(count))
    return solution


def _well_composed(filled: Flags) -> Flags:
    """Voxels (w, h, d), with more filled wherever two, or two empty ones, touch only along an edge or at a corner."""
    filled = ndimage.binary_fill_holes(filled)
    while True:
        corners = list(product((0, 1), repeat=3))
        block = [filled[tuple(slice(at, size - 1 + at) for at, size in zip(each, filled.shape))] for each in corners]
        count, before = np.sum(block, axis=0, dtype=np.uint8), filled.sum()
        faults: list[tuple[Iterable[int], Flags]] = []
        for a in range(4):
            faults.append((range(8), (block[a] == block[7 - a]) & (count == np.where(block[a], 2, 6))))
        for a, b, c, d in ((0, 1, 3, 2), (0, 1, 5, 4), (0, 2, 6, 4)):
            faults.append(((a, b, c, d), (block[a] == block[c]) & (block[b] == block[d]) & (block[a] != block[b])))
        for members, fault in faults:
            for member in members:
                block[member] |= fault
        if filled.sum() == before:
            return filled


def _voxel_faces(filled: Flags) -> tuple[Floats, Ints]:
    """The corners (n, 3) and the outward quads (q, 4) between filled voxels and empty ones."""
    quads = []
    for axis, way in product(range(3), (1, -1)):
        along, first, second = np.roll(np.eye(3, dtype=int), -axis, axis=0)
        starts = np.argwhere(np.diff(filled.astype(np.int8), axis=axis) == -way) + along
        quads.append(starts[:, None] + np.array([0 * first, first, first + second, second])[::way])
    corners, names = np.unique(np.vstack(quads).reshape(-1, 3), axis=0, return_inverse=True)
    return corners.astype(float), names.reshape(-1, 4)


def _relax_onto_surface(points: Floats, quads: Ints, field: Floats) -> Floats:
    """Points (n, 3), in voxels, spread evenly over where the field is zero."""
    links = sparse.csr_matrix((np.ones(quads.size), (quads.ravel(), np.roll(quads, 1, axis=1).ravel())))
    means = sparse.diags(1 / np.asarray(links.sum(axis=1))[:, 0]) @ links
    slopes, spline = np.gradient(field), ndimage.spline_filter(field, 2)
    for _ in range(_RELAXATIONS):
        work(len(points) / 1000)
        points = (points + means @ points) / 2
        for _ in range(2):
            values = ndimage.map_coordinates(spline, points.T, order=2, prefilter=False, mode="nearest")
            ways = np.column_stack([ndimage.map_coordinates(each, points.T, order=1) for each in slopes])
            points -= (ways * (values / np.maximum(dot(ways, ways), 0.5))[:, None]).clip(-0.4, 0.4)
    for step in _TAUBIN * _SMOOTHINGS:
        points += step * (means @ points - points)
    return points
