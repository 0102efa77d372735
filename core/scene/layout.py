"""A scene without its ink, from which the search can go on when the drawing has grown."""

from dataclasses import dataclass, replace

from ..camera.vantage import CONVERGENCE, Vantage
from ..geometry.vectors import UnitSpace
from .part import Parts


@dataclass(frozen=True, eq=False)
class Layout:
    parts: Parts
    vantage: Vantage

    def moved(self, space: UnitSpace) -> "Layout":
        """Out of the unit space. In perspective the eye shifts a little, which the next fit makes up for."""
        shift, values = self.vantage.lift(space.centre), self.vantage.values.copy()
        values[CONVERGENCE] /= space.size
        parts = []
        for part in self.parts:
            mirrors = tuple((axis, plane * space.size + shift[axis]) for axis, plane in part.mirrors)
            parts.append(replace(part, rings=part.rings * space.size + shift, mirrors=mirrors))
        return Layout(tuple(parts), replace(self.vantage, values=values))
