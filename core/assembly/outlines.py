"""Draw many parts of one form at once, each by itself, to rank them before any Boolean is spent on them."""

from dataclasses import dataclass

import numpy as np

from ..camera.vantage import Vantage
from ..geometry.vectors import length, unit
from ..ink.samples import evenly_along
from ..model import Floats, Ints
from .evidence import Evidence
from .part import Form

_SEGMENTS, _SAMPLES = 16, 56
_CROWDED = 1.1  # samples on one stretch of ink


@dataclass(frozen=True, eq=False)
class Outlines:
    """`s` samples of the lines of each of `b` parts."""

    spots: Floats  # (b, s, 3): x, y and relief
    lengths: Floats  # (b, 1): that each stands for
    inked: Floats  # (b, s), from 0 to 1
    rows: Ints  # (b, s): of the nearest ink
    explained: Floats  # (b, s): as `inked`, but shared among samples that lie on the same ink


def outlines(form: Form, ends: Floats, vantage: Vantage, evidence: Evidence, cut: bool) -> Outlines:
    """The lines that show of parts with these ends (b, 2, 2, 3). Of a cut, that may be any of them."""
    sweep = form.sweep(_SEGMENTS)
    seen = vantage.project(form.stretched(ends, form.unit_vertices(_SEGMENTS)))
    edges, _, smooth = sweep.edges
    starts = seen[:, edges[:, 0]]
    steps = seen[:, edges[:, 1]] - starts
    lengths = length(steps[..., :2]) * (~smooth if cut else sweep.shown_edges(seen)[0]) + 1e-9
    (lines, along), totals = evenly_along(lengths, _SAMPLES), lengths.sum(axis=1, keepdims=True)
    spots = starts.reshape(-1, 3).take(lines, axis=0) + along[..., None] * steps.reshape(-1, 3).take(lines, axis=0)
    tangents = unit(steps[..., :2]).reshape(-1, 2).take(lines, axis=0)
    inked, rows = evidence.inked(spots[..., :2], tangents)
    spacing = totals / _SAMPLES / np.median(evidence.samples.lengths)
    # The ink's samples follow each other along a stroke, so near rows are one stretch of it.
    stretches = (rows / spacing.clip(1)).astype(int) + len(evidence.samples.lengths) * np.arange(len(ends))[:, None]
    claims = np.bincount(stretches.ravel(), inked.ravel())[stretches] * spacing.clip(0, 1)
    return Outlines(spots, totals / _SAMPLES, inked, rows, inked / (claims / _CROWDED).clip(1))
