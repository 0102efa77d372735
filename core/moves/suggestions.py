"""The parts that the ink suggests from one camera pose. Their pictures are known, but not yet their depths."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..camera.camera_pose import CameraPose
from ..geometry.vectors import dot
from ..model import Floats, Ints
from ..scene.evidence import Evidence
from ..scene.form import CIRCLE, DOME, LEVEL_AXES, RECTANGLE, UP, Form, bounds_of, prism_rings, round_rings
from ..scene.part import ROD, Parts
from ..scene.prior import shape_prices
from .blocks import suggest_blocks
from .caps import by_turns, ink_within, non_maximum_suppression
from .outlines import Outlines, outlines
from .rods import suggest_rods
from .rounds import suggest_rounds
from .tracings import suggest_tracings

_NARROWED = ([0, 2], [0], [2])  # the axes on which a top may narrow to nothing
_TOP_HEIGHTS = np.geomspace(0.2, 2, 24)  # in widths
_MOST = 180  # suggestions that are kept of one form
_EFFORT = 70  # pictures that could be drawn in the time that one camera pose takes
_LEAST_INKED = 0.3  # the share of a suggestion's visible lines that must have ink
_LEAST_PROMISE = 0.02  # the length of ink, beyond its cost, that a suggestion must explain
_DEVALUED = 0.8  # the share of its worth that ink keeps each time a suggestion takes it


@dataclass(frozen=True, eq=False)
class Suggestions:
    form: Form
    cut: bool
    rings: Floats  # (b, r, 2, 3)
    lines: Outlines
    covered: Floats  # (b, n): the length of each sample of the ink that lies on their faces, if they are blocks

    @classmethod
    def of(cls, form: Form, cut: bool, rings: Floats, camera_pose: CameraPose, evidence: Evidence) -> "Suggestions":
        covered = np.zeros((len(rings), len(evidence.samples.lengths)))
        if form.is_block and not cut:
            covered = ink_within(bounds_of(rings), camera_pose, evidence.samples, evidence.reach)
        return cls(form, cut, rings, outlines(form, rings, camera_pose, evidence, cut), covered)

    def costs(self, per_undrawn: float) -> Floats:
        """(b,): the cost of each suggestion's shape, and of its lines that have no ink of their own."""
        undrawn = ((1 - self.lines.explained) * self.lines.lengths).sum(axis=1)
        return per_undrawn * undrawn + shape_prices(self.form, self.rings)


def most_promising(
    suggested: list[Suggestions],
    unexplained: Floats,
    per_undrawn: float,
    per_covered: float,
    count: int,
    least: float = _LEAST_PROMISE,
) -> list[tuple[Suggestions, Ints]]:
    """The rows of the suggestions that explain the most `unexplained` (n,) ink. Each that is taken devalues its ink."""
    if not suggested:
        return []
    rows = np.vstack([each.lines.rows for each in suggested])
    lengths = np.vstack([each.lines.explained * each.lines.lengths for each in suggested])
    costs = np.concatenate([each.costs(per_undrawn) + per_covered * (each.covered @ unexplained) for each in suggested])
    worth, taken, gains = unexplained.copy(), np.zeros(len(rows), bool), dot(lengths, unexplained[rows])
    hopeful = np.flatnonzero(gains - costs >= least)
    rows, lengths, per_gain = rows[hopeful], lengths[hopeful], ((gains - costs) / gains.clip(1e-9))[hopeful]
    for _ in range(min(count, len(hopeful))):
        best = np.where(taken[hopeful], -np.inf, dot(lengths, worth[rows]) * per_gain).round(9).argmax()
        taken[hopeful[best]] = True
        near = rows[best, lengths[best] > lengths[best].max() / 2, None] + np.arange(-2, 3)
        worth[near.clip(0, len(worth) - 1)] *= _DEVALUED
    shares = np.split(taken, np.cumsum([len(each.rings) for each in suggested])[:-1])
    return [(each, np.flatnonzero(own)) for each, own in zip(suggested, shares) if own.any()]


def tops_for(parts: Parts) -> Iterator[tuple[Form, Floats]]:
    """What may close the flat top of a part, at many heights (b, r, 2, 3): a ridge, a point or a dome."""
    for part in (part for part in parts if not (part.cut or part.fixed) and part.flat_sides[1, UP]):
        bounds = np.tile(part.bounds, (len(_TOP_HEIGHTS), 1, 1))
        bounds[..., UP] = part.bounds[1, UP]
        bounds[:, 1, UP] += (part.bounds[1] - part.bounds[0])[list(LEVEL_AXES)].min() * _TOP_HEIGHTS
        section = part.form.section if part.form.axis == UP else RECTANGLE
        if section == CIRCLE:
            yield DOME, round_rings(bounds, False, True)
        for narrowed in _NARROWED if section == RECTANGLE else _NARROWED[:1]:
            rings = prism_rings(bounds, UP)
            rings[:, 1][..., narrowed] = part.bounds[:, narrowed].mean(axis=0)
            yield Form(section), rings


def slide_along_sight(rings: Floats, steps: Floats, camera_pose: CameraPose) -> Floats:
    """Rings (..., r, 2, 3) moved toward the viewer by steps (...), and scaled so that their picture stays."""
    return rings + steps[..., None, None, None] * (camera_pose.sight - camera_pose.camera.convergence * rings)


class Suggester:
    """Keeps what the ink suggests from each camera pose, as a fit changes one only a little."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self._known: list[tuple[CameraPose, list[Suggestions]]] = []

    def at(self, camera_pose: CameraPose) -> list[Suggestions]:
        for other, suggested in self._known:
            if camera_pose.is_near(other):
                return suggested
        self.evidence.spend(_EFFORT)
        self._known.append((camera_pose, _suggest(camera_pose, self.evidence)))
        return self._known[-1][1]


def _suggest(camera_pose: CameraPose, evidence: Evidence) -> list[Suggestions]:
    by_kind: dict[tuple[Form, bool], list[Floats]] = {}
    blocks = suggest_blocks(camera_pose, evidence) if camera_pose.level_axes else ()
    for form, rings in (*blocks, *suggest_rounds(camera_pose, evidence)):
        for cut in (False, True) if len(form.rounded) == 2 else (False,):
            by_kind.setdefault((form, cut), []).append(rings)
    for form, rings in suggest_rods(camera_pose, evidence):
        by_kind.setdefault((form, False), []).append(rings)
    for form, rings, cut in suggest_tracings(camera_pose, evidence):
        by_kind.setdefault((form, cut), []).append(rings)
    found = []
    for (form, cut), batches in by_kind.items():
        rings = np.concatenate(batches)
        thinnest = np.diff(bounds_of(rings), axis=1).min(axis=(1, 2))
        rings = rings[(thinnest > 2.5 * evidence.tolerance) | np.isclose(thinnest, ROD)]
        depths = bounds_of(rings).mean(axis=1) @ camera_pose.turn[2]
        rings = slide_along_sight(rings, -depths / (1 - camera_pose.camera.convergence * depths).clip(0.1), camera_pose)
        if len(rings):
            every = Suggestions.of(form, cut, rings, camera_pose, evidence)
            shown = every.lines.lengths.sum(axis=1)
            shares = (every.lines.explained * every.lines.lengths).sum(axis=1) / shown.clip(1e-9)
            order = by_turns(shares**3 * shown, shares**3 * shown - every.covered.sum(axis=1))
            order = order[shares[order] > _LEAST_INKED]
            if len(order):
                kept = rings[order[non_maximum_suppression(rings[order], 2 * evidence.tolerance, _MOST)]]
                found.append(Suggestions.of(form, cut, kept, camera_pose, evidence))
    return found
