"""A face that needs a skin, with what it takes to make one."""

from dataclasses import dataclass, field

from ..geometry.polygons import split_walk
from ..geometry.revolution import Revolution
from ..model import Face, Loop


@dataclass(frozen=True, slots=True)
class CurvedFace(Face):
    walks: tuple[Loop, ...] = ()  # round it, the outer one first. Unlike its loops, they go along each seam and back
    seams: tuple[tuple[int, int], ...] = ()  # edges that have this face on both sides
    revolution: Revolution | None = field(default=None, compare=False)  # or else it is a free patch
    unseamed: bool = False  # it goes all the way round its axis

    @classmethod
    def within(cls, walks: list[Loop], revolution: Revolution | None = None, unseamed: bool = False) -> "CurvedFace":
        """The face that the walks bound. An edge that a walk takes both ways is a seam."""
        parts = [split_walk(list(walk)) for walk in walks]
        loops = tuple(loop for own, _ in parts for loop in own)
        seams = tuple(seam for _, own in parts for seam in own)
        return cls(loops, revolution.kind if revolution else "other", tuple(walks), seams, revolution, unseamed)
