"""The views of the ink that the search for an assembly works from."""

from dataclasses import dataclass

import numpy as np

from ..geometry.vectors import length
from ..ink.chamfer import Chamfer
from ..ink.ink import Ink
from ..ink.lines import are_straight, bridges, whole_lines
from ..ink.samples import Samples
from ..model import Floats, Ints

STEP = 0.015  # between samples

_PER_ROUGHNESS, _TOLERANCES = 1.2, (0.004, 0.008)
_MOST_LINES, _SHORTEST_LINE = 90, 0.012


@dataclass(frozen=True, eq=False)
class Evidence:
    samples: Samples  # (n,): the ink that is no hidden line
    chamfer: Chamfer
    straight: Floats  # (m, 2, 2): its straight lines
    lines: Floats  # those, the chords of its curves, and lines that may run on behind something
    guides: Floats  # (g, 2, 2)
    roughness: float
    tolerance: float

    @classmethod
    def of(cls, ink: Ink) -> "Evidence":
        samples, tolerance = ink.sampled(STEP), float(np.clip(_PER_ROUGHNESS * ink.roughness, *_TOLERANCES))
        samples = samples[~samples.hidden]
        lines = whole_lines(ink.segments, ink.roughness, 2 * tolerance)[:_MOST_LINES]
        lines = lines[length(lines[:, 1] - lines[:, 0]) > _SHORTEST_LINE]
        every = np.vstack([lines, bridges(lines, ink.roughness)])
        straight = lines[are_straight(lines, samples)]
        return cls(samples, Chamfer(samples), straight, every, ink.guide_lines, ink.roughness, tolerance)

    @property
    def length(self) -> float:
        return float(self.samples.lengths.sum())

    @property
    def equal_within(self) -> float:
        """Measures that differ by less may be meant to be equal."""
        return 2 * self.tolerance

    @property
    def reach(self) -> float:
        """Lines that end so near each other may be meant to meet."""
        return 4 * self.tolerance

    def inked(self, points: Floats, tangents: Floats) -> tuple[Floats, Ints]:
        return self.chamfer.inked(points, tangents, self.tolerance)
