"""A generalised cylinder: a section swept along an axis, and scaled on the way by a profile.

An extrusion has any section and a straight profile, which may taper. A revolution has a round section and any profile.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

import numpy as np

from ..geometry.graphs import as_edges, components, groups
from ..geometry.loops import Loops
from ..meshing.round_faces import with_skins
from ..model import Face, Flags, Floats, Ints, Loop, Reading, Surface

_LYING = np.eye(3)  # the axis runs away from the viewer
_STANDING = np.array([(1.0, 0, 0), (0, 0, -1), (0, 1, 0)])
_SAME_POINT = 9  # decimals


@dataclass(frozen=True, eq=False)
class Sweep:
    """About a unit in size, with `q` free numbers that change it linearly. They are zero for the usual shape."""

    section: Floats  # (n, 2), counter-clockwise
    profile: Floats  # (m, 3): the section's two scales and its place along the axis, rising on the outside
    standing: bool
    round_corners: Flags  # (n,): the section runs on smoothly there
    round_rings: Flags  # (m,): and so does the profile
    equilateral: bool = False  # the section's two sizes are one
    section_rates: Floats = field(default_factory=lambda: np.zeros((0, 1, 2)))  # (q, n, 2), or (q, 1, 2) zeros
    profile_rates: Floats = field(default_factory=lambda: np.zeros((0, 1, 3)))  # (q, m, 3), likewise
    convex: bool = True

    def vertices(self, numbers: Floats) -> Floats:
        """(..., m * n, 3) for numbers (..., q): ring after ring, with z along the axis."""
        return self._usual + (numbers @ self.rates.reshape(-1, self._usual.size)).reshape(*numbers.shape[:-1], -1, 3)

    @cached_property
    def _usual(self) -> Floats:
        return _swept(self.section, self.profile)

    @cached_property
    def rates(self) -> Floats:
        """(q, m * n, 3): how the vertices move with each free number."""
        return _swept(self.section + self.section_rates, self.profile + self.profile_rates) - self._usual

    @property
    def posture(self) -> Floats:
        """Rows: the section's two directions and the axis, in the world."""
        return _STANDING if self.standing else _LYING

    @cached_property
    def quads(self) -> Ints:
        """((m - 1) * n, 4), counter-clockwise from outside. Those of a cap or a tip have two corners in one."""
        grid = np.arange(len(self.profile) * len(self.section)).reshape(len(self.profile), -1)
        onward = np.roll(grid, -1, axis=1)
        return np.stack([grid[:-1], onward[:-1], onward[1:], grid[1:]], axis=-1).reshape(-1, 4)

    @cached_property
    def level(self) -> Flags:
        """(m - 1,): the bands that are square to the axis."""
        heights = np.vstack([self.profile[:, 2], self.profile[:, 2] + self.profile_rates[..., 2]])
        return (np.diff(heights, axis=1) == 0).all(axis=0)

    @cached_property
    def edges(self) -> tuple[Ints, Ints, Flags]:
        """Their ends (e, 2), the quads on their two sides (e, 2), and whether the surface is smooth there (e,)."""
        count, bands = len(self.section), len(self.profile) - 1
        quads = np.arange(bands * count).reshape(bands, count)
        rulings = np.stack([quads, np.roll(quads, 1, axis=1)], axis=-1)[~self.level].reshape(-1, 2)
        rims = np.stack([quads[1:], quads[:-1]], axis=-1).reshape(-1, 2)
        smooth = np.r_[self.round_corners[rulings[:, 0] % count], self.round_rings[1:-1].repeat(count)]
        ends = np.vstack([self.quads[rulings[:, 0]][:, [0, 3]], self.quads[rims[:, 0], :2]])
        return ends, np.vstack([rulings, rims]), smooth

    def shown_edges(self, seen: Floats) -> tuple[Flags, Flags]:
        """For vertices (b, v, 3) on paper: the edges (b, e) that show if it is convex, and the front quads (b, q)."""
        x, y, (_, beside, smooth) = seen[..., 0].T[self.quads.T], seen[..., 1].T[self.quads.T], self.edges
        front = (x[2] - x[0]) * (y[3] - y[1]) - (y[2] - y[0]) * (x[3] - x[1]) > 1e-12
        one, other = front[beside.T]
        return ((one != other) | (one & ~smooth[:, None])).T, front.T


def _swept(section: Floats, profile: Floats) -> Floats:
    """(..., m * n, 3), for a section (..., n, 2) and a profile (..., m, 3)."""
    rings = np.concatenate([section, np.ones_like(section[..., :1])], axis=-1)[..., None, :, :] * profile[..., None, :]
    return rings.reshape(*rings.shape[:-3], rings.shape[-3] * rings.shape[-2], 3)


def mesh_sweep(sweep: Sweep, local: Floats, placed: Floats) -> Reading | None:
    """`local` are the sweep's vertices (m * n, 3), and `placed` are where they go. None unless the mesh is closed."""
    _, first, names = np.unique(local.round(_SAME_POINT) + 0.0, axis=0, return_index=True, return_inverse=True)
    names, count = names.ravel(), len(sweep.section)
    rings = [_loop(ring) for ring in names.reshape(-1, count)]
    flat = [
        Face(loops)
        for band in np.flatnonzero(sweep.level)
        if (loops := _cap(rings[band], rings[band + 1], local[first]))
    ]
    _, beside, smooth = sweep.edges
    skins: list[tuple[Surface, list[Loop]]] = []
    for members in groups(components(len(sweep.quads), as_edges(beside[smooth]))):
        bands = np.unique(members // count)
        polygons = [_loop(quad) for quad in names[sweep.quads[members]]]
        if sweep.level[bands[0]] or min(map(len, polygons)) < 3:
            continue
        if len(members) == 1:
            flat.append(Face((polygons[0],)))
        else:
            scales = local.reshape(-1, count, 3)[bands[0] : bands[0] + 2, :, :2]
            skins.append(("other" if len(bands) > 1 else "cylinder" if np.allclose(*scales) else "cone", polygons))
    return with_skins(placed[first], np.full(len(first), -1), flat, skins)


def _loop(names: Ints) -> Loop:
    """Without the corners that have fallen together."""
    loop = [name for name, _ in groupby(names.tolist())]
    return tuple(loop[:-1] if len(loop) > 1 and loop[0] == loop[-1] else loop)


def _cap(one: Loop, other: Loop, points: Floats) -> tuple[Loop, ...]:
    """The loops of the flat face between two rings, the outer one first."""
    rings = [ring for ring in (one, other) if len(set(ring)) > 2]
    rings.sort(key=lambda ring: -abs(Loops([ring]).areas(points)[0, 2]))
    return tuple(ring[:: -1 if number else 1] for number, ring in enumerate(rings))
