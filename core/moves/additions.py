"""The parts that could be added to a scene, with their mirror images, and an estimate of what each would gain."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.graphs import groups
from ..model import Floats
from ..scene.form import LEVEL_AXES, UP, Form, bounds_of, prism_rings
from ..scene.part import Mirrors, Part
from ..scene.prior import PER_COPY, PER_LOPSIDED, PER_LOPSIDED_FOOT, PER_NUMBER, are_feet, middles, shape_prices
from ..scene.scene import PER_UNDRAWN, Scene
from ..scene.ties import snap_ties
from .caps import ink_within, non_maximum_suppression
from .contact import NO_HOST, Contact, run_on
from .outlines import UNREFLECTED, gains_to
from .rods import leanings
from .suggestions import Suggestions, most_promising, tops_for

# For added parts and for cuts: how many are placed, and the price of their undrawn lines, which other parts may hide.
_SUGGESTIONS = {False: (24, 0.3), True: (6, 0.15)}
_FIRST_PARTS = 12  # suggestions that are tried in an empty scene
_PER_FIRST_UNDRAWN = 0.5  # the price of their undrawn lines
_MIRRORED = 6  # places of one suggestion whose mirror images are rated
_KEPT = 2  # places of one suggestion that become moves
_THOROUGH = 4  # times as many places, for a hinted part
_MIRRORS = ((), (0,), (2,), (0, 2))  # the sets of axes across which a part may be mirrored
_EFFORT = 22  # pictures that could be drawn in the time that the moves take to find
_NO_MIRROR = 0.12  # about what the prior adds for a part that keeps neither plane
_REPEATED = 3  # the latest parts, that are tried in rows
_PAIRED = 2  # the latest parts, that are tried with a new mirror plane
_COPIES = 4  # the most that are offered of one part along one axis
_SHORT = 0.3  # the share of the scene's size along an axis, below which a part may be repeated on it
_LEAST_COPY = 0.08  # the length of ink that a copy must explain
_PER_IMAGE_UNDRAWN = 0.5  # the price of a mirror image's undrawn lines, which later parts may hide
_PER_ROW = 0.2  # about what a copy saves of the price of a new part
_BRIDGE_LEVELS = np.linspace(0.04, 0.96, 40)  # shares of a post's height
_SHARED_NUMBERS = 3  # that a top has in common with the part that it closes


@dataclass(frozen=True, eq=False)
class Move:
    gain: float  # in lengths of line
    part: Part
    mirrors: tuple[int, ...] = ()  # the axes across which it is repeated
    middle: int = 0  # and which of the scene's middles those planes go through: the first or the last
    host: int = NO_HOST
    replaced: int | None = None  # the part that it is, where only the mirrors are new

    def applied(self, scene: Scene) -> Scene:
        old = list(scene.parts)
        mirrors = tuple((axis, float(middles(scene.parts)[-self.middle, axis])) for axis in self.mirrors)
        if self.replaced is not None:
            return scene.with_part(self.replaced, replace(self.part, mirrors=self.part.mirrors + mirrors))
        added = snap_ties((*old, self.part), scene.evidence.equal_within, len(old))[-1]
        added = replace(added, mirrors=added.mirrors + mirrors)
        if self.host != NO_HOST:
            old[self.host] = run_on(old[self.host], added)
        return scene.with_parts((*old, added))


def additions_to(scene: Scene, suggested: list[Suggestions], caution: float, per_covered: float) -> list[Move]:
    """The moves that add to a scene, the best first.

    `caution` raises the price of undrawn lines, and `per_covered` is the price of ink on a face.
    """
    scene.evidence.spend(_EFFORT)
    if scene.parts:
        moves = _Mover(scene, caution, per_covered).moves(suggested)
        return sorted(moves, key=lambda move: -round(move.gain, 9))
    solid, whole = [each for each in suggested if not each.cut], np.ones(len(scene.evidence.samples.points))
    chosen = most_promising(solid, whole, _PER_FIRST_UNDRAWN + caution / 2, per_covered, _FIRST_PARTS)
    return [Move(0.0, Part(each.form, rings)) for each, rows in chosen for rings in each.rings[rows]]


def placings(scene: Scene, suggested: list[Suggestions], count: int) -> list[Move]:
    """The places of so many of the most promising parts that some other ink suggests, the best first."""
    scene.evidence.spend(_EFFORT)
    mover, whole = _Mover(scene, 0.0, 0.0, _THOROUGH), np.ones(suggested[0].covered.shape[1] if suggested else 0)
    chosen = most_promising(suggested, whole, _SUGGESTIONS[False][1], 0.0, count, -np.inf)
    moves = [move for each, rows in chosen for move in mover.moves_at_contacts(each.form, each.rings[rows], each.cut)]
    # Images that are mostly hidden gain little by the estimate, so a pair is also offered as four.
    fours = [replace(each, mirrors=_MIRRORS[-1]) for each in moves if len(each.mirrors) == 1]
    return sorted(moves + fours, key=lambda move: -round(move.gain, 9))


def replacements(scene: Scene, number: int) -> Iterator[Scene]:
    """Scenes with one part at other depths that leave its picture as it is, or with other mirror images."""
    part, rest = scene.parts[number], scene.with_part(number)
    if rest.valid:
        moves = _Mover(rest, 0.0, 0.0).moves_at_contacts(part.form, part.rings[None], part.cut)
        yield from (move.applied(rest) for move in moves)


class _Mover:
    def __init__(self, scene: Scene, caution: float, per_covered: float, breadth: int = 1) -> None:
        self.scene, self.contact, self.breadth = scene, Contact(scene), breadth
        self.per_undrawn, self.per_covered = PER_UNDRAWN + caution / 2, per_covered
        self.within = scene.evidence.equal_within

    def moves(self, suggested: list[Suggestions]) -> Iterator[Move]:
        scene = self.scene
        numbers = scene.movable if scene.camera_pose.level_axes else range(0)
        for number in numbers:
            part = scene.parts[number]
            for move in self._with_best_mirrors(part.form, part.rings[None], part.cut, part.mirrors):
                if move.mirrors:
                    yield replace(move, part=part, replaced=number)
        if scene.explains_the_ink:
            return
        for number in numbers:
            yield from self._bridges(scene.parts[number])
            yield from self._on_next_side(scene.parts[number])
        for number in numbers[-_REPEATED:]:
            yield from self._repeats(scene.parts[number])
        for number in numbers[-_PAIRED:]:
            yield from self._mirror_pairs(number)
        for cut, (count, per_undrawn) in _SUGGESTIONS.items():
            own = [each for each in suggested if each.cut == cut]
            for each, rows in most_promising(own, self.scene.unexplained, per_undrawn, self.per_covered, count):
                yield from self.moves_at_contacts(each.form, each.rings[rows], cut)
        for form, rings in tops_for(self.scene.parts):
            gains = self._gains(form, rings, False) - shape_prices(form, rings) + _SHARED_NUMBERS * PER_NUMBER
            yield Move(gains.max(), Part(form, rings[gains.round(9).argmax()]))

    def _repeats(self, part: Part) -> Iterator[Move]:
        """Copies of a part along each axis on which it is short, wherever the ink shows one: slats, rungs, teeth."""
        sizes, whole = part.bounds[1] - part.bounds[0], np.ptp(self.contact.bounds, axis=(0, 1))
        for axis in np.flatnonzero(sizes < _SHORT * np.maximum(whole, 1 / 2)).tolist():
            shifts = np.arange(sizes[axis] + self.within, 0.9, self.within)
            shifts = np.r_[-shifts, shifts]
            places = part.bounds[:, axis].mean() + shifts
            reach = self.contact.bounds[..., axis]
            shifts = shifts[(places > reach.min()) & (places < reach.max())]
            if not len(shifts):
                continue
            rings = part.rings + shifts[:, None, None, None] * np.eye(3)[axis]
            gains = self._gains(part.form, rings, part.cut)
            order = np.argsort(-gains.round(9), kind="stable")
            order = order[gains[order] > _LEAST_COPY]
            for row in order[non_maximum_suppression(shifts[order], sizes[axis], _COPIES)]:
                mirrors = tuple(each for each in part.mirrors if each[0] != axis)
                yield Move(gains[row] * 2 ** len(mirrors) + _PER_ROW, replace(part, rings=rings[row], mirrors=mirrors))

    def _mirror_pairs(self, number: int) -> Iterator[Move]:
        """A part with its image in whichever plane the ink bears out, on each axis that has no mirror plane yet."""
        part, taken = self.scene.parts[number], {axis for each in self.scene.parts for axis, _ in each.mirrors}
        for axis in (each for each in LEVEL_AXES if each not in taken and not part.cut):
            gaps = np.arange(self.within, 0.5, self.within / 2)
            planes = np.r_[part.bounds[0, axis] - gaps, part.bounds[1, axis] + gaps]
            flip = np.eye(3)[axis]
            reflections = np.stack([np.tile(1 - 2 * flip, (len(planes), 1)), 2 * planes[:, None] * flip], axis=1)
            rings = np.broadcast_to(part.rings, (len(planes), *part.rings.shape))
            gains = gains_to(self.scene, part.form, rings, False, _PER_IMAGE_UNDRAWN, reflections)
            if gains.max() > _LEAST_COPY:
                mirrors = (*part.mirrors, (axis, float(planes[gains.round(9).argmax()])))
                yield Move(gains.max() * len(part.copy_bounds), replace(part, mirrors=mirrors), replaced=number)

    def _on_next_side(self, part: Part) -> Iterator[Move]:
        """The same part on the next side of the scene, as far from its edges: a rail, a wall, an arch."""
        if part.form.bent or len(self.contact.bounds) < 2:
            return
        middle, turned = self.contact.middles[0], part.transposed()
        halves = np.abs(self.contact.bounds[self.contact.solids] - middle).max(axis=(0, 1))
        offsets, growth = turned.rings - middle[::-1], halves - halves[::-1]
        if np.abs(growth).max() > self.within and part.form.section.equilateral:
            return
        turned = replace(turned, rings=middle + offsets + np.sign(offsets.round(6)) * growth)
        for axis in LEVEL_AXES:
            if (turned.bounds[:, axis].mean() - middle[axis]) * self.scene.camera_pose.sight[axis] < -1e-6:
                turned = turned.flipped(axis, middle[axis])
        if turned.is_solid and (gain := self._gains(turned.form, turned.rings[None], part.cut)[0]) > _LEAST_COPY:
            mirrors = tuple((2 - axis, float(middle[2 - axis])) for axis, _ in part.mirrors)
            yield Move(gain + _PER_ROW, replace(turned, mirrors=mirrors))

    def _bridges(self, part: Part) -> Iterator[Move]:
        """A block between a post and its mirror image, flush with their tops or their feet: a lintel, an apron.

        Most of its edges are seams, so the ink does not suggest it.
        """
        if part.cut or not part.flat_sides.all():
            return
        for axis, plane in part.mirrors:
            gap = np.abs(part.bounds[:, axis] - plane).min()
            for side in (0, 1):
                bounds = np.tile(part.bounds, (len(_BRIDGE_LEVELS), 1, 1))
                bounds[..., axis] = plane - gap, plane + gap
                bounds[:, side, UP] = part.bounds[0, UP] + np.ptp(part.bounds[:, UP]) * _BRIDGE_LEVELS
                gains = self._gains(Form(), prism_rings(bounds, UP), False)
                if gains.max() > 0:
                    mirrors = tuple(each for each in part.mirrors if each[0] != axis)
                    rings = prism_rings(bounds[gains.round(9).argmax()], UP)
                    yield Move(gains.max() + _PER_ROW, Part(Form(), rings, mirrors=mirrors))

    def moves_at_contacts(self, form: Form, suggested: Floats, cut: bool) -> Iterator[Move]:
        """The best few moves for each suggestion (b, r, 2, 3), of the places where it meets the scene."""
        places = self.contact.places(form, leanings(form, suggested, self.scene.camera_pose), cut)
        if not len(places.rings):
            return
        cells = np.rint(places.rings.reshape(len(places.rings), -1) / (self.within / 2))
        # Irrational weights hash each row of cells to one number.
        hashes = cells @ np.sqrt(np.arange(cells.shape[1]) + np.pi)
        places = places[np.sort(np.unique(hashes, return_index=True)[1])]
        rings = places.rings
        gains = self._gains(form, rings, cut) + PER_NUMBER * self.contact.tie_counts(rings)
        gains -= shape_prices(form, rings)
        if form.is_block and not cut:
            ink = self.scene.evidence.samples[self.scene.unexplained > 0.5]
            covered = ink_within(bounds_of(rings), self.scene.camera_pose, ink, self.scene.evidence.reach).sum(axis=1)
            gains -= self.per_covered * covered
        centred = np.abs(bounds_of(rings).mean(axis=1) - self.contact.middles[0])[:, LEVEL_AXES] < self.within
        order = np.argsort(
            -(gains + PER_LOPSIDED * (centred.sum(axis=1) + 2 * centred.any(axis=1))).round(9), kind="stable"
        )
        by_source = (order[rows] for rows in groups(places.sources[order]))
        kept = np.concatenate(
            [rows[non_maximum_suppression(rings[rows], self.within, _MIRRORED * self.breadth)] for rows in by_source]
        )
        moves = [
            replace(move, gain=move.gain + gains[row], host=places.hosts[row])
            for move, row in zip(self._with_best_mirrors(form, rings[kept], cut), kept)
        ]
        for rows in groups(places.sources[kept]):
            ranked = sorted((moves[row] for row in rows), key=lambda move: -round(move.gain, 9))
            yield from ranked[: _KEPT * self.breadth]

    def _gains(self, form: Form, rings: Floats, cut: bool, reflections: Floats = UNREFLECTED) -> Floats:
        return gains_to(self.scene, form, rings, cut, self.per_undrawn, reflections)

    def _with_best_mirrors(self, form: Form, rings: Floats, cut: bool, have: Mirrors = ()) -> Iterator[Move]:
        """A move for each of the rings (b, r, 2, 3), with the best mirrors beyond those that it may `have`."""
        gains = np.concatenate([self._mirror_gains(form, rings, cut, middle) for middle in self.contact.middles])
        repeated = [any(axis in each for axis, _ in have) for each in _MIRRORS]
        gains[np.tile(repeated, len(self.contact.middles))] = -np.inf
        for row, best in enumerate(gains.round(9).argmax(axis=0)):
            middle, mirrors = divmod(int(best), len(_MIRRORS))
            yield Move(gains[best, row], Part(form, rings[row], cut), _MIRRORS[mirrors], middle)

    def _mirror_gains(self, form: Form, rings: Floats, cut: bool, middle: Floats) -> Floats:
        """(4, b): what each part gains by each set of `_MIRRORS` through a middle (3,)."""
        bounds = bounds_of(rings)
        offsets = np.abs(bounds.mean(axis=1) - middle)
        clear = (offsets > (bounds[:, 1] - bounds[:, 0]) / 2 - self.within / 2).T
        flips = np.array([(1, 0, 0), (0, 0, 1), (1, 0, 1)])
        reflections = np.stack([1 - 2 * flips, 2 * middle * flips], axis=1)
        wanted, singles = np.array([clear[0], clear[2], clear[0] & clear[2]]), np.full((3, len(rings)), -np.inf)
        if wanted.any():
            images, rows = np.nonzero(wanted)
            singles[wanted] = self._gains(form, rings[rows], cut, reflections[images]) - PER_COPY
        feet = are_feet(bounds, self.scene.parts, self.within)
        # Only what the object stands on is supplied where nothing of it shows.
        singles[:2] = np.where(feet | (singles[:2] > 0), singles[:2], -np.inf)
        gains = np.array([np.zeros(len(rings)), singles[0], singles[1], singles.sum(axis=0)])
        lopsided = [sum(offsets[:, axis] > self.within for axis in LEVEL_AXES if axis not in each) for each in _MIRRORS]
        broken = np.array(np.broadcast_arrays(*lopsided))
        return gains - np.where(feet, PER_LOPSIDED_FOOT, PER_LOPSIDED) * broken - _NO_MIRROR * (broken == 2)
