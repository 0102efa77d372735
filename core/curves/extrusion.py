"""Build the solid of a face that is extruded square to itself."""

import numpy as np

from ..geometry.vectors import length, unit
from ..model import Face, Floats, Loop, Reading, Surface, sides
from .profiles import read_profile
from .rounding import with_skins


def extruded(loops: list[Floats], shift: Floats, noise: float, segments: int) -> Reading | None:
    """`loops` bound the near face on paper, and `shift` leads from it to the far one."""
    up = -unit(shift)
    frame = np.array([(up[1], -up[0]), up])
    stretch, profile = read_profile([loop @ frame.T for loop in loops], noise, segments)
    slope = np.sqrt(stretch**2 - 1)
    x, y = np.vstack([part.points for parts in profile for part in parts]).T
    near = np.column_stack([np.column_stack([x, y / stretch]) @ frame, -slope * y / stretch])
    points = np.vstack([near, near + np.r_[shift, -length(shift) / slope]])
    points[:, 2] -= points[:, 2].mean()

    count, first = len(near), 0
    rims: list[Loop] = []
    walls: list[Face] = []
    skins: list[tuple[Surface, list[Loop]]] = []
    for parts in profile:
        rims.append(tuple(range(first, first + sum(len(part.points) for part in parts))))
        quads: list[Loop] = [(b, a, a + count, b + count) for a, b in sides(rims[-1])]
        first += len(quads)
        for part in parts:
            own, quads = quads[: len(part.points)], quads[len(part.points) :]
            skins += [("cylinder", own)] if part.round else []
            walls += [] if part.round else [Face((own[0],))]
    if min(map(len, rims)) < 3:
        return None
    caps = [Face(tuple(rims)), Face(tuple(tuple(vertex + count for vertex in rim[::-1]) for rim in rims))]
    return with_skins(points, points[:, :2], np.full(len(points), -1), caps + walls, skins) if skins else None
