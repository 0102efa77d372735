"""Suggest rods and struts: a lone line, as amateurs draw a leg or a rail, or two slanted lines side by side."""

from collections.abc import Iterator

import numpy as np

from ..camera.vanishing import along_axes
from ..camera.vantage import Vantage
from ..geometry.segments import foot, point_along
from ..geometry.vectors import cross2, length, unit
from ..model import Floats
from ..scene.evidence import Evidence
from ..scene.form import CIRCLE, LEVEL_AXES, RECTANGLE, UP, Form, prism_rings, rings_about
from ..scene.part import ROD

_SHORTEST = 0.1
_BESIDE = 0.016  # how far from a line the paper must be blank
_MOSTLY = 0.6  # of its length
_PARALLEL = 0.08  # a sine
_SLENDER = 2.5  # the least length of a strut, in widths
_SQUARE_SHARE = 0.75  # about how thick a square strut is, as a share of its width on paper
_LEANINGS = np.array([(1, 0, 0), (0, 0, 1), (1, 0, 1), (1, 0, -1)])  # normals of the upright planes that parts lean in
_LONGEST_SLIDE = 0.7  # of a leaning part's length, by which its end moves in depth


def suggest_rods(vantage: Vantage, evidence: Evidence) -> Iterator[tuple[Form, Floats]]:
    """Forms with their rings (b, 2, 2, 3), each about in the paper."""
    lines = evidence.straight[length(evidence.straight[:, 1] - evidence.straight[:, 0]) > _SHORTEST]
    spots = point_along(lines[:, None], np.linspace(0.1, 0.9, 9))
    aside = _BESIDE * unit(lines[:, 1] - lines[:, 0])[:, None, ::-1] * [1, -1]
    depths = np.maximum(evidence.silhouette.depths(spots + aside), evidence.silhouette.depths(spots - aside))
    lone, axial = (depths < -_BESIDE / 2).mean(axis=1) > _MOSTLY, along_axes(lines, vantage, evidence.tolerance / 2)
    for axis, rows in enumerate(axial.T & lone):
        starts, way = vantage.lift(lines[rows, 0]), np.eye(3)[axis]
        ends = starts + vantage.reach(lines[rows, 0], lines[rows, 1], axis)[:, None] * way
        bounds = np.sort(np.stack([starts, ends], axis=1), axis=1) + np.outer([-1, 1], ROD / 2 * (1 - way))
        yield Form(CIRCLE, axis), prism_rings(bounds, axis)
    slanted = ~axial.any(axis=1)
    middles, widths = _bands(lines[slanted], evidence.reach)
    for axis in LEVEL_AXES if vantage.level_axes else [2]:
        for section, paths, sizes in (
            (CIRCLE, lines[slanted & lone], np.full((slanted & lone).sum(), ROD)),
            (CIRCLE, middles, widths),
            (RECTANGLE, middles, _SQUARE_SHARE * widths),
        ):
            knots = vantage.onto_plane(paths, axis, vantage.lift(paths.mean(axis=1))[:, None, axis])
            yield Form(section, axis, bent=True), rings_about(knots, sizes[:, None, None] * np.ones(3))


def _bands(lines: Floats, narrowest: float) -> tuple[Floats, Floats]:
    """The middles (p, 2, 2) and widths (p,) of the slender bands between two of the lines (m, 2, 2)."""
    first, second = lines[np.array(np.triu_indices(len(lines), 1))]
    steps = first[:, 1] - first[:, 0]
    along, _ = foot(second, first[:, None])
    offsets = cross2(unit(steps), second.mean(axis=1) - first[:, 0])
    reaches = np.column_stack([along.min(axis=1).clip(max=0), along.max(axis=1).clip(1)])
    middles = point_along(first[:, None], reaches) + (offsets[:, None] * unit(steps)[:, ::-1] * [-0.5, 0.5])[:, None]
    parallel = np.abs(cross2(unit(steps), unit(second[:, 1] - second[:, 0]))) < _PARALLEL
    shared = np.ptp(along.clip(0, 1), axis=1) * length(steps)
    kept = parallel & (np.abs(offsets) > narrowest / 2) & (shared > _SLENDER * np.abs(offsets))
    return middles[kept], np.abs(offsets[kept])


def leanings(form: Form, rings: Floats, vantage: Vantage) -> Floats:
    """Rings (b, r, 2, 3), and the other ways to lean that have the same picture: along a level axis or a diagonal."""
    if len(form.rounded) > 2 or not (form.bent or form.axis == UP) or not vantage.level_axes:
        return rings
    moves = rings[:, 1] - rings[:, 0]
    rows = np.flatnonzero((moves[..., LEVEL_AXES].prod(axis=1) > 1e-9).any(axis=1))
    steps, sights = moves[rows].mean(axis=1), vantage.sight - vantage.camera.convergence * rings[rows, 1].mean(axis=1)
    rates = sights @ _LEANINGS.T
    slides = -(steps @ _LEANINGS.T) / np.where(np.abs(rates) < 1e-3, 1e-3, rates)
    own, way = np.nonzero((np.abs(slides) > 1e-3) & (np.abs(slides) < _LONGEST_SLIDE * length(steps)[:, None]))
    others = rings[rows[own]]
    others[:, 1] += (slides[own, way, None] * sights[own])[:, None]
    return np.concatenate([rings, others])
