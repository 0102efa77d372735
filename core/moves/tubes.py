"""Suggest bent parts. Lines that run side by side close into a band, whose medial axis is a tube's path."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from ..geometry.polylines import arc_lengths, simplify
from ..geometry.vectors import length, unit
from ..ink.regions import Silhouette
from ..model import Flags, Floats
from ..pictures.thinning import skeleton
from ..scene.form import CIRCLE, RECTANGLE, UP, Form, Section, rings_about
from ..scene.part import ROD, Part
from ..scene.prior import middles
from ..scene.scene import Scene

_CLOSINGS = (0.014, 0.03, 0.06)  # half the distance between lines that are joined
_LEAST_INK = 0.3  # of a band
_SLENDER = 4.0  # the least length of a tube, in radii
_EDGE_ON = 0.25  # the least sine at which the plane of a path is seen
_OVERLAPS = (0.005, 0.025, 0.06)  # by which a tube's ends run on into what holds them
_END_STEPS = (-0.03, -0.015, 0.012, 0.025, 0.04)
_MOST_KNOTS = 8
# With their sizes, as shares of the tube's width on paper.
_SECTIONS = [(CIRCLE, 1.0), (RECTANGLE, 0.78), (Section.regular(6), 0.9), (Section.regular(6, 0.5), 0.9)]
_EVEN = 1.5  # the ratio within which a tube's thickness is taken to be constant


def tubes_for(scene: Scene) -> Iterator[Scene]:
    """With a tube along a band of unexplained ink that sticks out of the scene, in a plane through its middle."""
    beside = ~np.isfinite(scene.picture.fronts.nearest(scene.evidence.samples.points))
    return tubes_through(scene, scene.unexplained > 0.5, beside, _CLOSINGS)


def tubes_through(scene: Scene, rows: Flags, beside: Flags, closings: tuple[float, ...]) -> Iterator[Scene]:
    """Likewise, along some `rows` (n,) of the ink. That which is `beside` (n,) the scene counts most.

    Lines are joined into a band where they are twice one of the `closings` apart.
    """
    evidence, silhouette = scene.evidence, scene.evidence.silhouette
    if evidence.samples.lengths @ (rows & beside) < _LEAST_INK / 2:
        return
    evidence.spend(8)
    ink, middle = silhouette.raster(evidence.dense[rows].reshape(-1, 2)), middles(scene.parts)[0]
    distances = ndimage.distance_transform_edt(~ink) * silhouette.pixel
    for radius in closings:
        closed = ndimage.distance_transform_edt(distances < radius) * silhouette.pixel >= radius
        labels = ndimage.label(closed | ink, np.ones((3, 3)))[0]
        inked = np.bincount(
            labels[silhouette.pixels(evidence.samples.points[rows])],
            (evidence.samples.lengths * (0.5 + 1.5 * beside))[rows],
        )
        if inked[1:].max(initial=0) > _LEAST_INK:
            path = _medial_path(labels == inked[1:].argmax() + 1, silhouette)
            for axis in (0, 2) if _is_band_or_lone(path, silhouette) else ():
                for part in _along(path, scene, axis, middle[axis], _OVERLAPS, _SECTIONS[:2]):
                    yield scene.with_parts((*scene.parts, part))


def tube_starts(empty: Scene) -> Iterator[Scene]:
    """One tube that fills the silhouette."""
    path = _medial_path(empty.evidence.silhouette.mask, empty.evidence.silhouette)
    for axis in (0, UP, 2):
        yield from (empty.with_parts((part,)) for part in _along(path, empty, axis, 0.0, (0.0,), _SECTIONS))


def tube_edits(part: Part) -> Iterator[Part]:
    """A bent part with either end longer or shorter."""
    for end, inner in ((0, 1), (-1, -2)):
        for step in _END_STEPS:
            rings = part.rings.copy()
            rings[end] += step * unit(part.centres[end] - part.centres[inner])
            yield replace(part, rings=rings)


def _medial_path(band: Flags, silhouette: Silhouette) -> Floats:
    """Rows (k, 3) of x, y and radius along the longest branch of a band's skeleton, without the forks at its ends."""
    pixels, pairs = skeleton(band)
    if not len(pairs):
        return np.zeros((0, 3))
    graph = sparse.csr_matrix((length(np.diff(pixels[pairs], axis=1)[:, 0] * 1.0), tuple(pairs.T)), (len(pixels),) * 2)
    radii = ndimage.distance_transform_edt(band)[tuple(pixels.T)] * silhouette.pixel
    rows = [int(radii.argmax())]
    for _ in range(2):
        distances, before = dijkstra(graph, False, rows[0], return_predecessors=True)
        rows = [int(np.where(np.isfinite(distances), distances, 0).argmax())]
    while before[rows[-1]] >= 0:
        rows.append(before[rows[-1]])
    path = np.column_stack([silhouette.spots(pixels[rows]), radii[rows] - silhouette.pixel / 2])
    thick = np.flatnonzero(path[:, 2] >= 0.6 * np.median(path[:, 2]))
    return ndimage.uniform_filter1d(path[thick[0] : thick[-1] + 1], 5, axis=0, mode="nearest")


def _is_band_or_lone(path: Floats, silhouette: Silhouette) -> bool:
    """False for a path (k, 3) along one line that borders a face, which a wire would only mimic."""
    if len(path) < 2 or np.median(path[:, 2]) > ROD * 0.75:
        return True
    return bool(silhouette.are_lone(path[:, :2], unit(np.gradient(path[:, :2], axis=0))).mean() > 0.5)


def _along(
    path: Floats,
    scene: Scene,
    axis: int,
    place: float,
    overlaps: tuple[float, ...],
    sections: list[tuple[Section, float]],
) -> Iterator[Part]:
    """Tubes whose picture follows a path (k, 3), in the plane where the coordinate on an axis has that value."""
    vantage = scene.vantage
    if len(path) < 2 or abs(vantage.sight[axis]) < _EDGE_ON:
        return
    radius = float(np.median(path[:, 2]))
    knots = path[simplify(path, max(0.012, 1.5 * scene.evidence.tolerance, radius / 6))]
    if len(knots) > _MOST_KNOTS:
        knots = path[simplify(path, radius / 2)]
    if arc_lengths(path[:, :2])[-1] < _SLENDER * radius or len(knots) > _MOST_KNOTS:
        return
    centres = vantage.onto_plane(knots[:, :2], axis, place)
    radii = (
        knots[:, 2] if knots[:, 2].max() > _EVEN * knots[:, 2].min() and radius > 0.03 else np.full(len(knots), radius)
    )
    sizes = 2 * radii * (1 - vantage.camera.convergence * centres.mean(axis=0) @ vantage.turn[2])
    outward = unit(centres[[0, -1]] - centres[[1, -2]])
    for overlap in overlaps:
        longer = centres.copy()
        longer[[0, -1]] += outward * (overlap + 0.7 * radii[[0, -1], None])
        for section, share in sections:
            rounded = (False, *[section == CIRCLE] * (len(knots) - 2), False)
            yield Part(
                Form(section, axis, rounded, bent=True), rings_about(longer, share * sizes[:, None] * np.ones(3))
            )
