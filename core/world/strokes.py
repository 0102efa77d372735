"""A line in the world, with all that is known of how it was drawn."""

from dataclasses import dataclass

from ..model import Floats, Ints


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats  # (k, 3)
    names: tuple[str, ...] = ()  # of its layer, that layer's groups, and its material
    selected: bool = True  # false only in Edit Mode
    fill_only: bool = False
    view: Floats | None = None  # (3, 3): the one that it was drawn in, where that was noted
    vertices: Ints | None = None  # (2,), where it is an edge of a mesh
    weight: float = 1.0  # how bold it is
    hint: tuple[int, int] = (0, 0)  # its kind and its part, as `noted_hints` gives them
    colour: Floats | None = None  # (3,), linear: that of its line, unless that is Linelift's own pen's
    fill: Floats | None = None  # (3,), linear: the colour of its fill
    sheet: Floats | None = None  # (2, 4, 3): the corners of its paper in a photograph, as seen and laid flat
