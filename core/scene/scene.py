"""A scene as the search has it: parts and a camera, drawn and compared with the ink.

Costs here are lengths of line. Unlike the final score they make little of decoration, as a later part may explain it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import binary_opening

from ..camera.camera_pose import CameraPose
from ..geometry.rasters import ZBuffer
from ..model import Flags, Floats
from ..score.registration import WRONG_BEYOND, Matches, match
from .booleans import Mesh, boolean_mesh
from .evidence import STEP, Evidence
from .part import Part, Parts, with_part
from .picture import Picture, picture_of
from .prior import fault_price, floorless_price, lopsidedness, pose_price, scene_price
from .ties import Ties, ties_of

PER_UNDRAWN = 0.9  # for each length of line without ink, where ink that has no line costs 1
LEAST_GAIN = 0.01  # a cost: what a change must save to be kept
SEGMENTS = 20  # sides to a circle, during the search

_PIXEL = 0.0125  # diameters: the side of a pixel of a scene's z-buffer
_PIXELS = 88  # the z-buffer's size
_PER_OUTSIDE = 2.0  # for a line beyond the silhouette, which no later part can hide
_PER_OUTLINE = 0.3  # more, for ink on the outline
_PER_UNFILLED = 0.8  # more for ink on the outline, if the scene does not come near it
_PER_UNMET_HINT = 0.4  # beyond its ink, so that a part which was asked for is worth having however little shows
_TOLD = 0.5  # the share of their price that parts save where hints say which there are
_NEAR_OUTLINE = 0.035  # diameters: the gap at which half of `_PER_UNFILLED` is paid
_PER_MISFIT = 0.25  # the share of a line's price that depends on how near its match is
_CROWDED = 0.7  # how unexplained ink is that shares its line with other ink
_TELLING_RUN = 3  # wrong samples in a row, that are more than an overshoot or a short gap
_LITTLE_UNDRAWN = 15  # tolerances of undrawn line, below which a scene may explain the ink
_ALIKE_SHARE = 1.03  # times its ink's length, that a line may be before it counts as doubled
_MOSTLY_DRAWN = 0.88  # the share of a side's visible lines that must have ink to hold it in place
_HARDLY_EXPOSED = 0.15  # the share of a flat side's area that must be exposed to hold it
_HARDLY_SHOWN = 0.3  # the share of a side's half perimeter that must show to hold it
_LEAST_PRICE_SHARE = 0.7  # of a scene's price, that one change is taken to leave at least
_MOST_SAVED = 0.15  # a price, by which the change may fall below that share


@dataclass(frozen=True, eq=False)
class Scene:
    parts: Parts
    camera_pose: CameraPose
    evidence: Evidence

    @property
    def movable(self) -> range:
        """The numbers of the parts that the search may change. Fixed ones come first."""
        return range(sum(part.fixed for part in self.parts), len(self.parts))

    @cached_property
    def mesh(self) -> Mesh:
        return boolean_mesh(self.parts, SEGMENTS)

    @cached_property
    def picture(self) -> Picture:
        self.evidence.spend(1)
        return picture_of(self.mesh, self.camera_pose, STEP, self.evidence.occluders, bool(self.evidence.hinting))

    def surface(self, spots: Floats) -> Floats:
        """The scene's relief at spots (..., 2 or 3), from a z-buffer; far behind where they miss it."""
        return self._z_buffer.reliefs(spots)

    @cached_property
    def _z_buffer(self) -> ZBuffer:
        return ZBuffer(self.picture.fronts.corners, _PIXEL, _PIXELS)

    @cached_property
    def matches(self) -> Matches:
        return match(self.picture.samples, self.evidence.samples, self.evidence.tolerance)

    @cached_property
    def unexplained(self) -> Floats:
        """(n,): how far each sample of the ink lacks a line, from 0 to 1."""
        size = len(self.picture.points)
        crowded = 0.0 if self.evidence.overdrawn else _CROWDED * self.matches.crowded(size)[0]
        return np.maximum(self.matches.wrong[0, size:] + crowded, self.foreign) * self.evidence.worth

    @property
    def foreign(self) -> Floats | float:
        """(n,), from 0 to 1: the ink whose nearest line is of another part than the hints allow."""
        return self._against_hints[0]

    @cached_property
    def _against_hints(self) -> tuple[Floats | float, float]:
        """The foreign ink, and the cost of the hints that have no part."""
        if not (hinting := self.evidence.hinting):
            return 0.0, 0.0
        size = len(self.picture.points)
        beside = self.mesh.owners[self.picture.beside[self.matches.samples[0, size:]]]
        matched = (1 - self.matches.wrong[0, size:]) * self.evidence.samples.lengths
        foreign, unmet = hinting.foreign(self.parts, beside, matched)
        return foreign, _PER_UNMET_HINT * len(
            set(hinting.numbers[unmet[hinting.numbers] & (self.evidence.worth > 1 / 2)])
        )

    @property
    def uninked(self) -> Floats:
        """(k,): how far each sample of the picture lacks ink, from 0 to 1."""
        return self.matches.wrong[0, : len(self.picture.points)]

    @cached_property
    def needed(self) -> Floats:
        """(k,): the length of ink that each sample of its picture calls for."""
        shares = np.array([part.share_drawn * (not part.fixed) for part in self.parts])
        one, other = shares[self.mesh.owners[self.picture.beside.T]]
        return self.picture.samples.lengths[0] * self.picture.needed * np.maximum(one, other)

    @property
    def undrawn(self) -> float:
        """The length of its lines that have no ink of their own."""
        return float(self.uninked @ self.needed) + self._doubled_length

    def lines_of(self, number: int) -> Flags:
        """(k,): the samples of its picture that border that part."""
        return (self.mesh.owners[self.picture.beside] == number).any(axis=1)

    @property
    def undrawn_by_part(self) -> Floats:
        """(parts,): the length of each part's lines that have no ink."""
        lengths = self.uninked * self.needed
        return np.bincount(self.mesh.owners[self.picture.beside].ravel(), lengths.repeat(2) / 2, len(self.parts))

    @cached_property
    def covered(self) -> float:
        """The length of the unexplained ink that lies on its faces."""
        ink = self.evidence.samples[self.unexplained > 0.5]
        return float(np.isfinite(self.picture.fronts.nearest(ink.points)) @ ink.lengths)

    @property
    def unexplained_by_part(self) -> Floats:
        """(parts,): the length of the unexplained ink that lies on each one's faces."""
        ink, fronts = self.evidence.samples, self.picture.fronts
        reliefs = fronts.reliefs(ink.points)
        lengths = ink.lengths * self.unexplained * np.isfinite(reliefs.max(axis=0))
        return np.bincount(self.mesh.owners[fronts.rows[reliefs.argmax(axis=0)]], lengths, len(self.parts))

    @cached_property
    def _doubled_length(self) -> float:
        """The length of its lines that share their ink with another."""
        ours = (1 - self.uninked) @ self.needed
        theirs = _ALIKE_SHARE * (1 - self.unexplained / self.evidence.worth) @ self.evidence.samples.lengths
        return max(float(ours - theirs), 0.0)

    @cached_property
    def open_sides(self) -> Flags:
        """(parts, 2, 3): the low and high sides that no ink holds in place."""
        picture, found = self.picture, np.zeros((len(self.parts), 2, 3), bool)
        lengths, inked = picture.samples.lengths[0], 1 - self.uninked
        for number, part in enumerate(self.parts):
            own = (self.mesh.owners[picture.beside] == number).all(axis=1)
            signs, shifts = (each[self.mesh.copies[picture.beside[own, 0]]] for each in part.reflections)
            on_side = np.abs(picture.points[own] * signs + shifts - part.bounds[:, None]) < 1e-6
            shown, drawn = lengths[own] @ on_side, (lengths * inked)[own] @ on_side
            sizes = part.bounds[1] - part.bounds[0]
            loose = (drawn < _MOSTLY_DRAWN * shown) | (shown < _HARDLY_SHOWN * (sizes.sum() - sizes))
            facing = self.mesh.areas[self.mesh.owners == number]
            exposed = np.array([(-facing).clip(0).sum(axis=0), facing.clip(0).sum(axis=0)]) / len(part.copy_bounds)
            loose |= part.flat_sides & (exposed < _HARDLY_EXPOSED * sizes.prod() / sizes) & (not part.cut)
            found[number][:, part.form.stretchable] = loose[:, part.form.stretchable] & (not part.fixed)
        return found

    @cached_property
    def ties(self) -> Ties:
        return ties_of(self.parts)

    @cached_property
    def price(self) -> float:
        """The cost of its parts and its camera, whatever the ink."""
        shape = scene_price(self.parts, self.ties)
        if hinting := self.evidence.hinting:
            # A hinted hollow must be a cut, so it has no share in the price of a vessel's rings.
            shape = shape * (1 - _TOLD * hinting.share) + floorless_price(self.parts) * ("cut" in hinting.kinds)
        shape += fault_price(self.parts, self.mesh, SEGMENTS)
        if self.parts[0].fixed:
            return shape
        return (
            shape
            + lopsidedness(self.parts).sum()
            + pose_price(self.mesh, self.camera_pose)
            + self.camera_pose.prior_cost
        )

    @cached_property
    def valid(self) -> bool:
        whole = bool(self.parts) and all(part.is_solid for part in self.parts)
        return whole and self.mesh.bodies > 0 and len(self.picture.points) > 0

    @cached_property
    def misfit(self) -> float:
        """The cost of the difference between its picture and the ink."""
        evidence, size, misses = self.evidence, len(self.picture.points), self.matches.misses[0]
        nearness = misses / (misses + WRONG_BEYOND**2)
        nearness[size:] *= evidence.worth
        losses = (1 - _PER_MISFIT) * np.r_[self.uninked, self.unexplained] + _PER_MISFIT * nearness
        outside = evidence.silhouette.depths(self.picture.samples.points[0]) < -evidence.reach
        prices = np.r_[np.where(outside, _PER_OUTSIDE, PER_UNDRAWN) * self.needed, evidence.samples.lengths]
        prices[size:] += _PER_OUTLINE * evidence.outline
        return float(losses @ prices) + PER_UNDRAWN * self._doubled_length + self.unfilled + self._against_hints[1]

    @cached_property
    def unfilled(self) -> float:
        """The cost of the stretches of the outline that it does not come near."""
        gaps = (self.matches.across**2 + self.matches.beyond**2)[0, len(self.picture.points) :]
        return float(_PER_UNFILLED * gaps / (gaps + _NEAR_OUTLINE**2) @ (self.evidence.outline * self.evidence.worth))

    @cached_property
    def cost(self) -> float:
        return round(self.misfit + self.price, 9) if self.valid else np.inf

    @cached_property
    def explains_the_ink(self) -> bool:
        """True if only overshoots and short gaps tell its picture from the ink."""
        wrong = np.r_[self.uninked * self.picture.needed * (self.needed > 0), self.unexplained] > 0.5
        runs = binary_opening(wrong, np.ones(_TELLING_RUN))
        return not runs.any() and self.undrawn < _LITTLE_UNDRAWN * self.evidence.tolerance

    def is_like(self, other: "Scene") -> bool:
        """True if they have the same kinds of part, in about the same places, and are seen from the same side."""
        if _kinds(self.parts) != _kinds(other.parts) or not self.camera_pose.is_near(other.camera_pose):
            return False
        ours, theirs = (np.concatenate([part.copy_bounds for part in each.parts]) for each in (self, other))
        gaps = np.abs((ours - ours.mean(axis=(0, 1)))[:, None] - (theirs - theirs.mean(axis=(0, 1)))).max(axis=(2, 3))
        return bool(gaps.min(axis=1).max() < 2 * self.evidence.equal_within)

    def with_parts(self, parts: Parts) -> "Scene":
        return replace(self, parts=parts)

    def with_part(self, number: int, *others: Part) -> "Scene":
        """The scene with any number of `others`, or none, in the place of the part with that number."""
        return self.with_parts(with_part(self.parts, number, *others))


def _kinds(parts: Parts) -> list[tuple[int, tuple[bool, ...]]]:
    return sorted((len(part.form.section.corners), part.form.rounded) for part in parts for _ in part.copy_bounds)


def cheapest(scenes: Iterable[Scene]) -> list[Scene]:
    """The valid scenes, in order of cost."""
    return sorted((each for each in scenes if each.valid), key=lambda each: each.cost)


def best_changes(scene: Scene, others: Iterable[Scene], count: int, slack: float) -> list[Scene]:
    """The cheapest few of the others, of those that cost at most a `slack` more than the scene.

    Most are ruled out by their misfit, and so need not be priced.
    """
    limit, found = scene.cost + slack, list[Scene]()
    for each in sorted((each for each in others if each.valid), key=lambda each: round(each.misfit, 9)):
        if each.misfit + _LEAST_PRICE_SHARE * scene.price - _MOST_SAVED < limit and each.cost < limit:
            found = cheapest([*found, each])[:count]
            limit = found[-1].cost if len(found) == count else limit
    return found
