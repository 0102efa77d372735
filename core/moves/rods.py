"""Suggest rods and struts: a lone line, as amateurs draw a leg or a rail, or two slanted lines side by side."""

from collections.abc import Iterator

import numpy as np

from ..camera.camera_pose import CameraPose
from ..camera.vanishing import along_axes
from ..geometry.segments import point_along
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Flags, Floats
from ..scene.evidence import Evidence
from ..scene.form import CIRCLE, LEVEL_AXES, RECTANGLE, UP, Form, prism_rings, rings_about
from ..scene.part import ROD

_SHORTEST = 0.1  # diameters: a shorter line suggests no rod
_MOSTLY = 0.6  # the share of a rod's length that has blank paper on both sides
_PARALLEL = 0.08  # a sine, within which two lines are a strut's sides
_SLENDER = 2.5  # the least length of a strut, in widths
_EVENLY = 0.8  # the share of a cone's length that both its lines span
_WIDEST_TIP = 0.12  # diameters across a cone's narrow end
_SQUARE_SHARE = 0.75  # about how thick a square strut is, as a share of its width on paper
LEANINGS = np.array([(1, 0, 0), (0, 0, 1), (1, 0, 1), (1, 0, -1)])  # normals of the upright planes that parts lean in
_LONGEST_SLIDE = 0.7  # of a leaning part's length, by which its end moves in depth


def suggest_rods(camera_pose: CameraPose, evidence: Evidence) -> Iterator[tuple[Form, Floats]]:
    """The forms and rings (b, 2, 2, 3) of the rods, struts and cones that lines suggest, each about in the paper."""
    lines = evidence.straight[length(evidence.straight[:, 1] - evidence.straight[:, 0]) > _SHORTEST]
    spots = point_along(lines[:, None], np.linspace(0.1, 0.9, 9))
    lone = evidence.silhouette.are_lone(spots, unit(np.diff(lines, axis=1))).mean(axis=1) > _MOSTLY
    axial = along_axes(lines, camera_pose, evidence.tolerance / 2)
    for axis, rows in enumerate(axial.T & lone):
        starts, way = camera_pose.lift(lines[rows, 0]), np.eye(3)[axis]
        ends = starts + camera_pose.reach(lines[rows, 0], lines[rows, 1], axis)[:, None] * way
        bounds = np.sort(np.stack([starts, ends], axis=1), axis=1) + np.outer([-1, 1], ROD / 2 * (1 - way))
        yield Form(CIRCLE, axis), prism_rings(bounds, axis)
    slanted = axial.sum(axis=1) == 0
    middles, widths = _bands(lines, slanted, evidence.reach)
    even = widths[:, 0] == widths[:, 1]
    for axis in LEVEL_AXES if camera_pose.level_axes else [2]:
        for section, paths, sizes in (
            (CIRCLE, lines[slanted & lone], np.full(((slanted & lone).sum(), 2), ROD)),
            (CIRCLE, middles, widths),
            (RECTANGLE, middles[even], _SQUARE_SHARE * widths[even]),
        ):
            knots = camera_pose.onto_plane(paths, axis, camera_pose.lift(paths.mean(axis=1))[:, None, axis])
            yield Form(section, axis, bent=True), rings_about(knots, sizes[..., None] * np.ones(3))


def _bands(lines: Floats, slanted: Flags, narrowest: float) -> tuple[Floats, Floats]:
    """The middle lines (p, 2, 2) and their widths at both ends (p, 2), between two of the lines (m, 2, 2).

    Either both are `slanted` and side by side, as a strut's are, or they spread evenly, as a cone's do.
    """
    pairs = np.array(np.triu_indices(len(lines), 1))
    first, second = lines[pairs]
    ways = unit(np.diff(lines, axis=1)[:, 0])[pairs]
    ways[1] *= np.where(dot(*ways) < 0, -1, 1)[:, None]
    along = unit(ways.sum(axis=0))
    aside = along[:, ::-1] * [-1, 1]
    places = np.sort(dot(np.array([first, second]), along[:, None]), axis=2)
    ends = np.column_stack([places[..., 0].min(axis=0), places[..., 1].max(axis=0)])
    starts = np.array([first[:, 0], second[:, 0]])
    slopes = (dot(ways, aside) / dot(ways, along))[..., None]
    sides = dot(starts, aside)[..., None] + slopes * (ends - dot(starts, along)[..., None])
    middles = ends[..., None] * along[:, None] + sides.mean(axis=0)[..., None] * aside[:, None]
    widths, shared = np.abs(sides[1] - sides[0]), places[..., 1].min(axis=0) - places[..., 0].max(axis=0)
    spread = np.abs(cross2(*ways))
    widths[spread < _PARALLEL] = widths[spread < _PARALLEL].mean(axis=1, keepdims=True)
    struts = (spread < _PARALLEL) & slanted[pairs].all(axis=0) & (shared > _SLENDER * widths[:, 0])
    cones = (spread > 3 * _PARALLEL) & slanted[pairs].any(axis=0) & (shared > _EVENLY * np.ptp(ends, axis=1))
    cones &= (widths.min(axis=1) < _WIDEST_TIP) & (np.abs(along[:, 0]) > 3 * _PARALLEL)
    kept = (struts | cones) & (widths.max(axis=1) > narrowest / 2)
    return middles[kept], widths[kept].clip(narrowest / 2)


def leanings(form: Form, rings: Floats, camera_pose: CameraPose) -> Floats:
    """Rings (b, r, 2, 3), and the other ways to lean that have the same picture: along a level axis or a diagonal."""
    if len(form.rounded) > 2 or not (form.bent or form.axis == UP) or not camera_pose.level_axes:
        return rings
    moves = rings[:, 1] - rings[:, 0]
    rows = np.flatnonzero((moves[..., LEVEL_AXES].prod(axis=1) > 1e-9).any(axis=1))
    steps, sights = (
        moves[rows].mean(axis=1),
        camera_pose.sight - camera_pose.camera.convergence * rings[rows, 1].mean(axis=1),
    )
    jacobian = sights @ LEANINGS.T
    slides = -(steps @ LEANINGS.T) / np.where(np.abs(jacobian) < 1e-3, 1e-3, jacobian)
    own, way = np.nonzero((np.abs(slides) > 1e-3) & (np.abs(slides) < _LONGEST_SLIDE * length(steps)[:, None]))
    others = rings[rows[own]]
    others[:, 1] += (slides[own, way, None] * sights[own])[:, None]
    return np.concatenate([rings, others])
