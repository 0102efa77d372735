"""Draw many parts of one form at once, each by itself, to rank them before any Boolean is spent on them."""

from dataclasses import dataclass

import numpy as np

from ..camera.vantage import Vantage
from ..geometry.vectors import cross2, length, unit
from ..ink.samples import evenly_along
from ..model import Flags, Floats, Ints
from ..scene.evidence import Evidence
from ..scene.form import Form

UNREFLECTED = np.array([[(1.0, 1.0, 1.0), (0.0, 0.0, 0.0)]])

_SEGMENTS = 16  # of a circle
_SAMPLES = 56  # of one part
_BEFORE = 0.004  # how far a face must be in front of a line to hide it
_CROWDED = 1.1  # samples on one stretch of ink


@dataclass(frozen=True, eq=False)
class Outlines:
    """`s` samples of the lines of each of `b` parts."""

    spots: Floats  # (b, s, 3): x, y and relief
    tangents: Floats  # (b, s, 2)
    lengths: Floats  # (b, s): that each stands for; none where it is hidden
    inked: Floats  # (b, s), from 0 to 1
    rows: Ints  # (b, s): of the nearest ink
    explained: Floats  # (b, s): as `inked`, but shared among samples that lie on the same ink


def outlines(
    form: Form, rings: Floats, vantage: Vantage, evidence: Evidence, cut: bool, reflections: Floats = UNREFLECTED
) -> Outlines:
    """The lines that would show of parts with these rings (b, r, 2, 3). Of a cut, that may be any of them.

    Each part is first multiplied by the signs, and moved by the shifts, of its `reflections` (b or 1, 2, 3).
    """
    grid = form.grid(_SEGMENTS)
    seen = vantage.project(form.vertices(rings, _SEGMENTS) * reflections[:, :1] + reflections[:, 1:])
    edges, beside, smooth = grid.edges
    x, y = (seen[..., axis].T[grid.polygons.sides.T] for axis in (0, 1))
    front = grid.polygons.sum(x[0] * y[1] - x[1] * y[0]) * reflections[:, 0].prod(axis=1) > 1e-12
    one, other = front[beside.T]
    shown = ((one != other) | (one & ~smooth[:, None])).T
    starts = seen[:, edges[:, 0]]
    steps = seen[:, edges[:, 1]] - starts
    lengths = length(steps[..., :2]) * (~smooth if cut else shown) + 1e-9
    (lines, along), totals = evenly_along(lengths, _SAMPLES), lengths.sum(axis=1, keepdims=True)
    spots = starts.reshape(-1, 3).take(lines, axis=0) + along[..., None] * steps.reshape(-1, 3).take(lines, axis=0)
    tangents = unit(steps[..., :2]).reshape(-1, 2).take(lines, axis=0)
    inked, rows = evidence.inked(spots[..., :2], tangents)
    concave = form.section.kind == "free" and not cut
    hidden = _hidden(spots, seen[:, grid.triangles]) if concave else np.zeros(rows.shape, bool)
    inked *= ~hidden
    spacing = totals / _SAMPLES / np.median(evidence.samples.lengths)
    # The ink's samples follow each other along a stroke, so near rows are one stretch of it.
    stretches = (rows / spacing.clip(1)).astype(int) + len(evidence.samples.lengths) * np.arange(len(rings))[:, None]
    claims = np.bincount(stretches.ravel(), inked.ravel())[stretches] * spacing.clip(0, 1)
    return Outlines(spots, tangents, totals / _SAMPLES * ~hidden, inked, rows, inked / (claims / _CROWDED).clip(1))


def _hidden(spots: Floats, corners: Floats) -> Flags:
    """(b, s): the spots (b, s, 3) that are behind one of their own part's triangles (b, t, 3, 3), both on paper."""
    after, before = corners[:, :, [1, 2, 0], :2], corners[:, :, [2, 0, 1], :2]
    sides = np.concatenate([(before - after)[..., ::-1] * [-1, 1], cross2(after, before)[..., None]], axis=-1)
    areas = sides[..., 2].sum(axis=2)
    planes = (corners[:, :, None, :, 2] @ sides) / np.where(np.abs(areas) < 1e-12, 1e-12, areas)[..., None, None]
    rows = np.concatenate([sides * np.sign(areas)[..., None, None], planes], axis=2).astype(np.float32)
    columns = np.concatenate([spots[..., :2], np.ones_like(spots[..., :1])], axis=-1).astype(np.float32).swapaxes(1, 2)
    first, second, third, reliefs = rows.transpose(2, 0, 1, 3) @ columns
    return ((np.minimum(np.minimum(first, second), third) > 0) & (reliefs > spots[:, None, :, 2] + _BEFORE)).any(axis=1)
