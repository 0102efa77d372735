"""The views of the ink that the search for a scene works from."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
from scipy.spatial import cKDTree

from ..effort import Effort, work
from ..geometry.polygons import polygon_through, signed_area
from ..geometry.polylines import divide_evenly
from ..geometry.rasters import ZBuffer
from ..geometry.segments import point_along
from ..geometry.vectors import dot, length
from ..ink.chamfer import Chamfer
from ..ink.ink import Ink
from ..ink.lines import are_straight, bridges, whole_lines
from ..ink.regions import Regions, Silhouette
from ..ink.roughness import STEADY
from ..ink.samples import Samples
from ..ink.trails import Trails
from ..model import Flags, Floats, Ints
from .hinting import Hinting

STEP = 0.015  # diameters between samples

_PER_ROUGHNESS = 1.8  # the tolerance, in roughnesses
_TOLERANCES = (0.004, 0.008)  # diameters: the least and the greatest tolerance
_ON_OUTLINE = 0.012  # diameters: how far within the silhouette a line of its border may be
_STEPS_PER_PICTURE = 3  # of the whole solve's budget, for one picture of the search's
_MOST_REGIONS = 18  # the largest enclosed areas that are traced at one noise level
_MOST_LOOPS = 22  # that are kept, since each suggests parts
_SAME_BOUNDS = 0.025  # diameters, within which two loops go round the same area
_LEAST_AREA = 0.002  # square diameters: a smaller loop is ignored
_TRACED_WITHIN = 1.6  # times the ink's noise, by which a polygon may miss its loop
_RASTER_ERROR = 0.002  # diameters, added to that for the raster's pixels
_SECOND_PASS = 0.01  # diameters: how far the pen's second pass may be from its first
_PARALLEL = np.cos(np.radians(8))  # the least cosine between two passes
_MOSTLY = 0.7  # the share of the ink that has a second pass, in an overdrawn sketch
_MOST_LINES = 90  # bounds the pairs of lines that suggest parts
_SHORTEST_LINE = 0.012  # diameters
_UNHEEDED = 1e-3  # the worth of ink that asks for no line. Not zero, as a scene divides by it


@dataclass(frozen=True, eq=False)
class Evidence:
    ink: Ink
    samples: Samples  # (n,): the ink that is no hidden line
    chamfer: Chamfer
    straight: Floats  # (m, 2, 2): its straight lines
    lines: Floats  # (l, 2, 2): straight lines, the chords of its curves, and lines that may run on behind something
    guides: Floats  # (g, 2, 2)
    roughness: float
    tolerance: float
    trails: Trails | None
    effort: Effort  # in pictures that may still be compared with it
    occluders: ZBuffer | None = None  # what is known to be there, and may hide a scene's lines
    worth: Floats | float = 1.0  # (n,): how much each sample asks for a line
    hinting: Hinting | None = None

    @classmethod
    def of(cls, ink: Ink, effort: Effort, tolerances: tuple[float, float] = _TOLERANCES) -> "Evidence":
        """The evidence in some ink. Its tolerance follows the roughness, within the two `tolerances`."""
        samples, tolerance = ink.sampled(STEP), float(np.clip(_PER_ROUGHNESS * ink.roughness, *tolerances))
        samples = samples[~samples.hidden]
        lines = whole_lines(ink.segments, ink.roughness, 2 * tolerance)[:_MOST_LINES]
        lines = lines[length(lines[:, 1] - lines[:, 0]) > _SHORTEST_LINE]
        every = np.vstack([lines, bridges(lines, ink.roughness)])
        straight = lines[are_straight(lines, samples)]
        drawn = ink, samples, Chamfer(samples), straight, every, ink.guide_lines
        return cls(
            *drawn, ink.roughness, tolerance, ink.trails, effort, ink.occluders, hinting=Hinting.of(ink, samples)
        )

    def only(self, rows: Flags, effort: float = np.inf) -> "Evidence":
        """The evidence of just the lines that have most of their samples among the rows (n,), with its own effort."""
        lines, tree = list(enumerate(self.ink.polylines(dashes=False)[0])), cKDTree(self.samples.points)
        shares = np.array([rows[tree.query(divide_evenly(line, 8)[1:-1])[1]].mean() for _, line in lines])
        ink = self.ink.only(list(compress(lines, shares >= min(shares.max(), 1 / 2))))
        return Evidence.of(ink, Effort(effort, self.effort.whole), (self.tolerance, self.tolerance))

    def heeding(self, rows: Flags) -> "Evidence":
        """A copy in which only these rows (n,) of the ink ask for a line."""
        return replace(self, worth=np.where(rows, 1, _UNHEEDED))

    @cached_property
    def dense(self) -> Floats:
        """(n, 4, 2): evenly spaced points along each sample."""
        return point_along(self.samples.segments[:, None], np.linspace(0.125, 0.875, 4))

    @cached_property
    def silhouette(self) -> Silhouette:
        return self.ink.silhouette_of(self.dense.reshape(-1, 2))

    @cached_property
    def loops(self) -> list[Floats]:
        """Polygons (k, 2) round the largest areas that the ink encloses. Those round holes run clockwise."""
        if not self.trails:
            return []
        # Closing the gaps of a rough hand also closes its thin faces, so those are looked for as in ruled ink.
        coarse, found = self.trails.noise * min(self.roughness / STEADY, 1) ** 2, list[Floats]()
        for noise in (coarse, coarse / 3) if coarse > _RASTER_ERROR else (coarse,):
            regions = Regions(replace(self.trails, noise=noise))
            for loop in (each for mask in regions.largest(_MOST_REGIONS) for each in regions.loops(mask)):
                if abs(signed_area(loop)) > _LEAST_AREA and not any(_same_area(loop, each) for each in found):
                    corners = polygon_through(
                        regions.snapped(loop, self.trails.tree), _RASTER_ERROR + _TRACED_WITHIN * coarse
                    )
                    if len(corners) > 2:
                        found.append(corners)
        return sorted(found, key=lambda each: -round(abs(signed_area(each)), 9))[:_MOST_LOOPS]

    @cached_property
    def outline(self) -> Floats:
        """(n,): the length of each sample that is on the silhouette's border, and so is no decoration."""
        return self.samples.lengths * (self.silhouette.depths(self.samples.points) < _ON_OUTLINE)

    @cached_property
    def overdrawn(self) -> bool:
        """True if most lines have another close beside them. That is then the pen's second pass, and no thin face."""
        ink = self.samples
        one, other = cKDTree(ink.points).query_pairs(_SECOND_PASS, output_type="ndarray").T
        offsets = ink.points[other] - ink.points[one]
        beside = np.abs(dot(offsets, ink.tangents[one])) < ink.lengths[one] / 2
        beside &= np.abs(dot(ink.tangents[one], ink.tangents[other])) > _PARALLEL
        return bool(ink.lengths[np.union1d(one[beside], other[beside])].sum() > _MOSTLY * self.length)

    @cached_property
    def spacing(self) -> float:
        """The usual length of a sample."""
        return float(np.median(self.samples.lengths))

    @cached_property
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

    def spend(self, pictures: float) -> None:
        """Charge the search, and the whole solve, for work that takes as long as drawing so many pictures."""
        self.effort.spend(pictures)
        work(_STEPS_PER_PICTURE * pictures)

    def inked(self, points: Floats, tangents: Floats) -> tuple[Floats, Ints]:
        return self.chamfer.inked(points, tangents, self.tolerance)


def _same_area(one: Floats, other: Floats) -> bool:
    """True if two loops (n, 2) run the same way round, and have about the same bounds and area."""
    gaps = np.r_[one.min(axis=0) - other.min(axis=0), one.max(axis=0) - other.max(axis=0)]
    return bool(np.abs(gaps).max() < _SAME_BOUNDS and 2 / 3 < signed_area(one) / (signed_area(other) or 1e-9) < 3 / 2)
