"""One object's lines, as strokes or as an exact drawing, and the drawings that they can be read as."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..curves.trails import Trails, trails
from ..geometry.graphs import as_edges, distinct_edges, runs
from ..geometry.polylines import bends, simplify
from ..model import Drawing, Floats
from ..strokes.editing import subset
from ..strokes.ink import read_ink, roughness_levels
from ..tolerances import HAND_NOISE

_EXACT_INK = 1.5e-3  # the error of exact lines once they are on a raster
_IN_LINE = 1e-5

# Lines, each with its number among the object's own, or None for a new one.
Parts = list[tuple[int | None, Floats]]


@dataclass(frozen=True, eq=False)
class Strokes:
    strokes: list[Floats]
    hidden: list[bool]
    sloppiness: float

    @cached_property
    def roughnesses(self) -> list[float]:
        return roughness_levels(self.strokes, self.sloppiness)

    @cached_property
    def ink(self) -> Trails | None:
        return trails(self.strokes, HAND_NOISE, exact=False)

    def levels(self, opaque: bool) -> Iterable[list[Drawing]]:
        """The drawings at each roughness, the likeliest first."""
        return (list(read_ink(self.strokes, self.hidden, each, opaque)) for each in self.roughnesses)

    def only(self, parts: Parts) -> "Strokes":
        flags = [number is not None and self.hidden[number] for number, _ in parts]
        return Strokes([line for _, line in parts], flags, self.sloppiness)


@dataclass(frozen=True, eq=False)
class ExactLines:
    drawing: Drawing

    @cached_property
    def ink(self) -> Trails | None:
        return trails(
            [bends(self.drawing.points[list(chain)]) for chain in runs(self.drawing.edges)], _EXACT_INK, exact=True
        )

    def levels(self, opaque: bool) -> Iterable[list[Drawing]]:
        return [[self.drawing]]

    def only(self, parts: Parts) -> "ExactLines":
        """Where a junction is left with two lines that run straight on, they become one."""
        points, names = np.unique(np.vstack([line for _, line in parts]), axis=0, return_inverse=True)
        chains = np.split(names.ravel(), np.cumsum([len(line) for _, line in parts])[:-1])
        edges = distinct_edges(np.vstack([np.column_stack([each[:-1], each[1:]]) for each in chains]))
        stops = [np.array(chain)[simplify(points[list(chain)], _IN_LINE)] for chain in runs(edges)]
        edges = distinct_edges(as_edges(pair for each in stops for pair in zip(each, each[1:])))
        gaps, nearest = cKDTree(self.drawing.points).query(points)
        whole = replace(
            self.drawing, points=points, edges=edges, sources=np.where(gaps, -1, self.drawing.sources[nearest])
        )
        return ExactLines(subset(whole, np.arange(len(edges))))


Lines = Strokes | ExactLines
