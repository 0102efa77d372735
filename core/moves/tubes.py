"""Suggest bent parts. Lines that run side by side close into a band, whose medial axis is a tube's path."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from manifold3d import Manifold
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from ..geometry.polylines import arc_lengths, simplify
from ..geometry.vectors import cross2, dot, length, unit
from ..ink.regions import Silhouette
from ..ink.samples import Samples
from ..model import Flags, Floats, Ints
from ..pictures.thinning import skeleton
from ..scene.booleans import manifold_of
from ..scene.form import CIRCLE, RECTANGLE, UP, Form, Section, rings_about
from ..scene.part import ROD, Part
from ..scene.prior import middles
from ..scene.scene import SEGMENTS, Scene

_CLOSINGS = (0.014, 0.03, 0.06)  # diameters: half the distance between lines that are joined
_LEAST_INK = 0.3  # the weighted length of ink that a band must hold
_SLENDER = 4.0  # the least length of a tube, in radii
_EDGE_ON = 0.25  # the least sine at which the plane of a path is seen
_OVERLAPS = (0.005, 0.025, 0.06)  # diameters, by which a tube's ends run on into what holds them
_END_STEPS = (-0.03, -0.015, 0.012, 0.025, 0.04)  # diameters, by which an edit moves an end outward
_MOST_KNOTS = 8  # of a tube's path
_SPLITS = (0.25, 0.5)  # shares of the way to its neighbours, at which a knot is made two
_JUST_CLOSING = (0.55, 0.75)  # closings, as shares of a band's known width
_THINNER = (0.8, 0.6, 0.45, 0.3)  # shares of its thickness, that are tried for a tube which passes through itself
_CUT_CORNER = 0.3  # about how far an arc passes from its knot, toward the middle of its neighbours
_SIDE_BY_SIDE = 0.94  # the least cosine between the two sides of a band
_REACHES = np.arange(0, 0.4, 0.015)  # diameters, by which a hidden end may run on
_SOCKET = 1.5  # radii, that an end goes into what holds it
# With their sizes, as shares of the tube's width on paper.
_SECTIONS = [(CIRCLE, 1.0), (RECTANGLE, 0.78), (Section.regular(6), 0.9), (Section.regular(6, 0.5), 0.9)]
_EVEN = 1.5  # the ratio within which a tube's thickness is taken to be constant


def tubes_for(scene: Scene) -> Iterator[Scene]:
    """Scenes with a tube along a band of unexplained ink that sticks out, in a plane through the scene's middle."""
    beside = ~np.isfinite(scene.picture.fronts.nearest(scene.evidence.samples.points))
    return tubes_through(scene, scene.unexplained > 0.5, beside, _CLOSINGS)


def tubes_through(scene: Scene, rows: Flags, beside: Flags, closings: tuple[float, ...]) -> Iterator[Scene]:
    """Scenes with a tube along a band in some `rows` (n,) of the ink. Ink `beside` (n,) the scene counts most.

    Lines are joined into a band where they are twice one of the `closings` apart.
    """
    evidence, silhouette = scene.evidence, scene.evidence.silhouette
    if evidence.samples.lengths @ (rows & beside) < _LEAST_INK / 2:
        return
    evidence.spend(8)
    ink, middle = silhouette.raster(evidence.dense[rows].reshape(-1, 2)), middles(scene.parts)[0]
    for radius in closings:
        labels = _bands(ink, radius, silhouette)
        inked = np.bincount(
            labels[silhouette.pixels(evidence.samples.points[rows])],
            (evidence.samples.lengths * (0.5 + 1.5 * beside))[rows],
        )
        if inked[1:].max(initial=0) > _LEAST_INK:
            path = _medial_path(labels == inked[1:].argmax() + 1, silhouette)
            if not _is_band_or_lone(path, silhouette):
                continue
            for axis in (0, 2):
                for part in _tubes_on_path(path, scene, axis, middle[axis], _OVERLAPS, _SECTIONS[:2]):
                    yield scene.with_parts((*scene.parts, part))


def tubes_along(scene: Scene, rows: Flags) -> Iterator[Scene]:
    """Scenes with a tube along rows (n,) of ink that are all one tube's. Its ends run on until they are held."""
    evidence, silhouette = scene.evidence, scene.evidence.silhouette
    ink, width = silhouette.raster(evidence.dense[rows].reshape(-1, 2)), band_width(evidence.samples[rows])
    middle, paths = middles(scene.parts)[0], []
    for share in (*_JUST_CLOSING, 0.0):
        labels = _bands(ink, share * width + silhouette.pixel, silhouette)
        paths.append(_medial_path(labels == np.bincount(labels.ravel())[1:].argmax() + 1, silhouette))
    # Closing also fills the eye of a tight loop, so the longest line is followed too, at half the width.
    if len(line := paths.pop()) > 2:
        paths += [line + _normals(line) * side * width / 2 for side in (-1, 1)]
    for path in paths:
        path[:, 2] = max(width, ROD) / 2
        for axis in (0, 2):
            for part in _tubes_on_path(path, scene, axis, middle[axis], (0.0,), _SECTIONS[:1], slender=0.0):
                for each in (*_solid_variants(part), *_solid_variants(_through_knots(part))):
                    yield scene.with_parts((*scene.parts, _run_ends_in(each, scene)))


def _solid_variants(tube: Part) -> list[Part]:
    """The tube, or if it bends so tightly that it passes through itself, a few with a knot less or thinner."""
    if tube.is_solid:
        return [tube]
    form = replace(tube.form, rounded=tube.form.rounded[:1] + tube.form.rounded[2:])
    fewer = [replace(tube, form=form, rings=np.delete(tube.rings, knot, 0)) for knot in range(1, len(tube.rings) - 1)]
    thinner = [replace(tube, rings=rings_about(tube.centres, share * tube.sizes)) for share in _THINNER]
    return [each for each in fewer if each.is_solid][:2] + [each for each in thinner if each.is_solid][:2]


def _normals(path: Floats) -> Floats:
    """(k, 3): the normals on the paper of a path (k, 3) whose steps are pixels."""
    ways = unit(ndimage.uniform_filter1d(np.gradient(path[:, :2], axis=0), 9, axis=0, mode="nearest"))
    return np.column_stack([-ways[:, 1], ways[:, 0], np.zeros(len(path))])


def _through_knots(tube: Part) -> Part:
    """The tube with its inner knots moved out, so that the arcs which cut their corners pass where the knots were."""
    rings = tube.rings.copy()
    rings[1:-1] += _CUT_CORNER * (rings[1:-1] - (rings[:-2] + rings[2:]) / 2)
    return replace(tube, rings=rings)


def band_width(ink: Samples) -> float:
    """The usual distance from a sample straight across to a parallel one; 0 for a lone line."""
    widths = gaps_across(ink, _SIDE_BY_SIDE)
    return float(np.nanmedian(widths)) if np.isfinite(widths).mean() > 1 / 3 else 0.0


def gaps_across(ink: Samples, cosine: float) -> Floats:
    """(n,): from each sample straight across to the next that is parallel by that cosine; NaN where there is none."""
    offsets = ink.points - ink.points[:, None]
    across, along = np.abs(cross2(ink.tangents[:, None], offsets)), np.abs(dot(ink.tangents[:, None], offsets))
    facing = (along < ink.lengths / 2) & (np.abs(ink.tangents @ ink.tangents.T) >= cosine) & (across > ROD / 2)
    return np.fmin.reduce(np.where(facing, across, np.nan), axis=1)


def _run_ends_in(tube: Part, scene: Scene) -> Part:
    """The tube with each end that points at the scene run on into it, far enough to bury its rim."""
    solid, rings = manifold_of(scene.parts, SEGMENTS), tube.rings.copy()
    radius = tube.sizes.max() / 2
    for end, inner in ((0, 1), (-1, -2)):
        way = unit(tube.centres[end] - tube.centres[inner])
        for reach in _REACHES:
            speck = Manifold.cube((radius / 8,) * 3, True).translate(tube.centres[end] + reach * way)
            if not solid.min_gap(speck, radius):
                rings[end] += (reach + _SOCKET * radius) * way
                break
    return replace(tube, rings=rings)


def _bands(ink: Flags, radius: float, silhouette: Silhouette) -> Ints:
    """Labels from 1 for the pieces of a raster, once its lines that are within twice a radius have been joined."""
    distances = ndimage.distance_transform_edt(~ink) * silhouette.pixel
    closed = ndimage.distance_transform_edt(distances < radius) * silhouette.pixel >= radius
    return ndimage.label(closed | ink, np.ones((3, 3)))[0]


def tube_starts(empty: Scene) -> Iterator[Scene]:
    """One tube that fills the silhouette."""
    path = _medial_path(empty.evidence.silhouette.mask, empty.evidence.silhouette)
    for axis in (0, UP, 2):
        yield from (empty.with_parts((part,)) for part in _tubes_on_path(path, empty, axis, 0.0, (0.0,), _SECTIONS))


def tube_edits(part: Part) -> Iterator[Part]:
    """A bent part with either end longer or shorter."""
    for end, inner in ((0, 1), (-1, -2)):
        for step in _END_STEPS:
            rings = part.rings.copy()
            rings[end] += step * unit(part.centres[end] - part.centres[inner])
            yield replace(part, rings=rings)


def with_further_knot(part: Part) -> Iterator[Part]:
    """A bent part with one of its inner knots made two, each some way toward a neighbour."""
    rings, rounded = part.rings, part.form.rounded
    if len(rings) >= _MOST_KNOTS:
        return
    for knot in range(1, len(rings) - 1):
        form = replace(part.form, rounded=(*rounded[: knot + 1], *rounded[knot:]))
        for share in _SPLITS:
            pair = rings[knot] + share * (rings[[knot - 1, knot + 1]] - rings[knot])
            for shift in (0, rings[knot] - pair.mean(axis=0)):
                yield replace(part, form=form, rings=np.concatenate([rings[:knot], pair + shift, rings[knot + 1 :]]))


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


def _tubes_on_path(
    path: Floats,
    scene: Scene,
    axis: int,
    place: float,
    overlaps: tuple[float, ...],
    sections: list[tuple[Section, float]],
    slender: float = _SLENDER,
) -> Iterator[Part]:
    """Tubes whose picture follows a path (k, 3), in the plane where the coordinate on an axis has that value."""
    camera_pose = scene.camera_pose
    if len(path) < 2 or abs(camera_pose.sight[axis]) < _EDGE_ON:
        return
    radius = float(np.median(path[:, 2]))
    knots = path[simplify(path, max(0.012, 1.5 * scene.evidence.tolerance, radius / 6))]
    if len(knots) > _MOST_KNOTS:
        knots = path[simplify(path, radius / 2)]
    if arc_lengths(path[:, :2])[-1] < slender * radius or len(knots) > _MOST_KNOTS:
        return
    centres = camera_pose.onto_plane(knots[:, :2], axis, place)
    radii = (
        knots[:, 2] if knots[:, 2].max() > _EVEN * knots[:, 2].min() and radius > 0.03 else np.full(len(knots), radius)
    )
    sizes = 2 * radii * (1 - camera_pose.camera.convergence * centres.mean(axis=0) @ camera_pose.turn[2])
    outward = unit(centres[[0, -1]] - centres[[1, -2]])
    for overlap in overlaps:
        longer = centres.copy()
        longer[[0, -1]] += outward * (overlap + 0.7 * radii[[0, -1], None])
        for section, share in sections:
            rounded = (False, *[section == CIRCLE] * (len(knots) - 2), False)
            yield Part(
                Form(section, axis, rounded, bent=True), rings_about(longer, share * sizes[:, None] * np.ones(3))
            )
