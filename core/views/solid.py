"""A solid as the search for several views has it: parts, compared with each view. Its cost is a length of line."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from ..effort import work
from ..model import Reading
from ..outlines.fairing import SEGMENTS
from ..outlines.sweeps import with_segments
from ..scene.booleans import Mesh, boolean_mesh, manifold_of
from ..scene.faces import reading_facing
from ..scene.part import Part, Parts
from .comparison import Comparison, compare
from .view import Views

PER_VOLUME = 7.0  # the cost of a unit of volume that cuts take away, where no hidden lines show how deep they go

_PER_BODY = 0.6  # the cost of each separate body beyond the first
_PER_TRIANGLE = 0.03  # steps of the budget, for each triangle of a solid that is meshed
_UNPINCH = 1e-4  # diameters, by which a cut grows where it leaves two faces touching along an edge

Cut = tuple[int, int, int, int]  # an axis, a profile of the view along it, and two levels


@dataclass(frozen=True, eq=False)
class PricedPart:
    """A part of a solid, and what it costs to assume it."""

    part: Part
    price: float
    cut: Cut | None = None  # if it is one of those that the search chooses among


@dataclass(frozen=True, eq=False)
class Solid:
    views: Views
    pieces: tuple[PricedPart, ...]

    @property
    def parts(self) -> Parts:
        return tuple(each.part for each in self.pieces)

    @cached_property
    def manifold(self) -> Manifold:
        return manifold_of(self.parts, SEGMENTS)

    @cached_property
    def mesh(self) -> Mesh:
        mesh = boolean_mesh(self.parts, SEGMENTS)
        work(4 + _PER_TRIANGLE * len(mesh.triangles))
        return mesh

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return [compare(self.mesh, view, self.views.exact, self.views.transparent) for view in self.views.each]

    @cached_property
    def misfit(self) -> float:
        """The length of the lines that only the solid has, and that only the views have."""
        pairs = zip(self.comparisons, self.views.each)
        unexplained = sum(each.unexplained @ (view.samples.lengths * view.emphasis) for each, view in pairs)
        undrawn = 0 if self.views.bare else sum(each.undrawn_lengths.sum() for each in self.comparisons)
        return float(unexplained + undrawn)

    @cached_property
    def cost(self) -> float:
        """The misfit, plus the prices of pieces, further bodies and volume cut unseen. Infinite if nothing is left."""
        if not len(self.mesh.triangles):
            return np.inf
        price = sum(each.price for each in self.pieces) + _PER_BODY * (self.mesh.bodies - 1)
        if not self.views.transparent:
            uncut = manifold_of(tuple(each.part for each in self.pieces if not each.cut), SEGMENTS)
            price += PER_VOLUME * (uncut.volume() - self.manifold.volume())
        return round(self.misfit + price, 7)

    def with_pieces(self, *others: PricedPart) -> "Solid":
        return Solid(self.views, (*self.pieces, *others))

    def without(self, number: int) -> "Solid":
        return Solid(self.views, self.pieces[:number] + self.pieces[number + 1 :])

    def difference(self, other: "Solid") -> float:
        """The share of the two solids' volume that only one of them has."""
        both = (self.manifold ^ other.manifold).volume()
        return float(1 - both / (self.manifold.volume() + other.manifold.volume() - both))

    def reading(self, segments: int) -> Reading | None:
        """The solid's reading, with so many sides to a circle if that leaves clean faces. None if nothing does."""
        asked = tuple(with_segments(each, segments) for each in self.parts)
        grown = tuple(each.grown(_UNPINCH * number) for number, each in enumerate(asked))
        ways = ((asked, segments), (self.parts, SEGMENTS), (grown, segments))
        return next(filter(None, (reading_facing(*each) for each in ways)), None)
