"""Where a suggested part can be in a scene.

It slides along the line of sight until it touches a part, is flush with one, shares a centre, or has its mirror image
on ink. A hidden end, its own or the other's, may then run on until they meet.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..model import Flags, Floats, Ints
from ..scene.form import BALL, LEVEL_AXES, UP, Form, bounds_of, with_side
from ..scene.part import Part
from ..scene.prior import middles
from ..scene.scene import Scene
from .outlines import outlines
from .suggestions import slide_along_sight

NO_HOST = -1  # no part has to run on to meet the new one

_FARTHEST = 1.3  # diameters that a part may slide along the line of sight
_SWEEP = np.arange(-0.45, 0.45, 0.01)  # diameters: depths about the scene's middle, at which a mirror image is sought
_THINNED = 4  # of so many samples, one is looked up
_LEAST_IMAGE = 0.3  # the share of a mirror image's lines that must have ink


@dataclass(frozen=True, eq=False)
class Places:
    rings: Floats  # (p, r, 2, 3)
    sources: Ints  # (p,): the suggestion that each is a place of
    hosts: Ints  # (p,): the part that must run on to meet it, if any

    def __getitem__(self, rows: Ints) -> "Places":
        return Places(self.rings[rows], self.sources[rows], self.hosts[rows])


def run_on(part: Part, goal: Part) -> Part:
    """The part with a side moved across the gap to the `goal`, from whichever of their copies are nearest."""
    signs, shifts = part.reflections
    goals = np.sort(goal.copy_bounds[:, None] * signs[:, None] + shifts[:, None], axis=2).reshape(-1, 2, 3)
    gaps = np.stack([part.bounds[0] - goals[:, 1], goals[:, 0] - part.bounds[1]], axis=1)
    nearest = gaps.max(axis=(1, 2)).argmin()
    side, axis = divmod(int(gaps[nearest].argmax()), 3)
    if axis not in part.form.stretchable:
        return part
    place = goals[nearest, 1 - side, axis] if goal.flat_sides[1 - side, axis] else goals[nearest, :, axis].mean()
    return replace(part, rings=with_side(part.rings[None], part.form, axis, np.array([side]), np.array([place]))[0])


class Contact:
    """Finds where parts meet a scene. Each mirror image counts as a part, whose owner is the one that it repeats."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.camera_pose, self.within = scene, scene.camera_pose, scene.evidence.equal_within
        parts = scene.parts
        self.owners = np.repeat(np.arange(len(parts)), [len(part.copy_bounds) for part in parts])
        self.solids = np.flatnonzero([not parts[owner].cut for owner in self.owners])
        self.bounds, self.middles = np.concatenate([part.copy_bounds for part in parts]), middles(parts)
        corners = np.vstack([*self.bounds, *(part.rings.reshape(-1, 3) for part in parts if not part.form.bent)])
        self.planes = [np.unique(each.round(7)) for each in corners.T]
        self.centres = [np.unique(each.round(7)) for each in np.vstack([self.bounds.mean(axis=1), self.middles]).T]
        flipped = np.vstack([part.reflections[0] for part in parts])[:, None] < 0
        flat, loose = np.array([part.flat_sides for part in parts])[self.owners], scene.open_sides[self.owners]
        self.flat, self.loose = (np.where(flipped, each[:, ::-1], each) for each in (flat, loose))

    def places(self, form: Form, suggested: Floats, cut: bool) -> Places:
        """The places in the scene of suggested rings (b, r, 2, 3), which have the right picture but no depth yet."""
        steps = np.hstack(list(self._aligning_steps(form, suggested)))
        sources, columns = np.nonzero(np.abs(steps) < _FARTHEST)
        rings = slide_along_sight(suggested[sources], steps[sources, columns], self.camera_pose)
        if not self.camera_pose.level_axes and form.axis == UP and form != BALL:
            rings[..., 0] += (self.middles[0, 0] - rings[..., 0].mean(axis=(1, 2)))[:, None, None]
        rows, moved, hosts = zip(*(self._cuts(form, rings) if cut else self._attached(form, rings)))
        hosts = tuple(np.broadcast_to(each, own.shape) for each, own in zip(hosts, rows))
        return Places(np.concatenate(moved), sources[np.concatenate(rows)], np.concatenate(hosts))

    def tie_counts(self, rings: Floats) -> Ints:
        """(b,): about how many numbers of each part with these rings (b, r, 2, 3) would be tied to the scene."""
        bounds, counts = bounds_of(rings), np.zeros(len(rings), int)
        for axis in range(3):
            flush = np.abs(bounds[..., axis, None] - self.planes[axis]).min(axis=2) < self.within
            centred = np.abs(bounds[..., axis].mean(axis=1)[:, None] - self.centres[axis]).min(axis=1) < self.within
            counts += np.minimum(flush.sum(axis=1) + centred, 2)
        return counts

    def _aligning_steps(self, form: Form, rings: Floats) -> Iterator[Floats]:
        """Batches (b, d) of steps toward the viewer, each to where a part lines up with something in the scene."""
        bounds, convergence = bounds_of(rings), self.camera_pose.camera.convergence

        def aligning(ours: Floats, theirs: Floats, axis: int) -> Floats:
            jacobian = (self.camera_pose.sight[axis] - convergence * ours)[..., None]
            return ((theirs - ours[..., None]) / np.where(np.abs(jacobian) < 1e-3, 1e-9, jacobian)).reshape(
                len(rings), -1
            )

        if not self.camera_pose.level_axes:
            yield aligning(bounds[..., 2].mean(axis=1), self.middles[:1, 2], 2)
            return
        for axis in range(3):
            yield aligning(bounds[..., axis], self.planes[axis], axis)
            yield aligning(bounds[..., axis].mean(axis=1), self.centres[axis], axis)
        yield from (self._mirror_step(form, rings, axis) for axis in LEVEL_AXES)
        if form.is_block:
            corners = self.camera_pose.project(form.vertices(rings, 0))
            reliefs = np.array([corners[..., 2], self.scene.surface(corners)])
            ours, theirs = reliefs / (1 + convergence * reliefs).clip(0.05)
            yield (theirs - ours) / (1 - convergence * ours)

    def _mirror_step(self, form: Form, rings: Floats, axis: int) -> Floats:
        """(b, 1): the step at which each one's mirror image lies on the most unexplained ink; infinite if on little."""
        scene, camera_pose, flip = self.scene, self.camera_pose, np.eye(3)[axis]
        signs, shifts = 1 - 2 * flip, 2 * self.middles[0] * flip
        lines = outlines(form, rings, camera_pose, scene.evidence, False, np.array([(signs, shifts)]))
        spots, tangents, lengths = (each[:, ::_THINNED] for each in (lines.spots, lines.tangents, lines.lengths))
        images = (
            camera_pose.camera.lift(spots[..., :2].reshape(-1, 2), spots[..., 2].ravel()) @ camera_pose.turn
        ).reshape(spots.shape)
        ways = (camera_pose.sight - camera_pose.camera.convergence * (images * signs + shifts)) * signs
        steps = (self.middles[0] - rings.mean(axis=(1, 2))) @ camera_pose.turn[2][:, None] + _SWEEP
        moved = camera_pose.project(images[:, None] + steps[..., None, None] * ways[:, None])
        inked, rows = scene.evidence.inked(moved[..., :2], tangents[:, None])
        shares = (inked * scene.unexplained[rows] * lengths[:, None]).sum(axis=2)
        shares /= lengths.sum(axis=1).clip(1e-9)[:, None]
        # An image that falls on the part itself proves nothing.
        centres = slide_along_sight(rings[:, None], steps, camera_pose).mean(axis=(2, 3))[..., axis]
        shares *= np.abs(centres - self.middles[0, axis]) > np.ptp(rings[..., axis], axis=(1, 2))[:, None] / 2
        best = shares.round(9).argmax(axis=1)[:, None]
        return np.where(shares.max(axis=1)[:, None] > _LEAST_IMAGE, np.take_along_axis(steps, best, axis=1), np.inf)

    def _overlaps(self, rings: Floats) -> Floats:
        """(b, k, 3): by how much their bounds overlap those of the solid parts, along each axis."""
        ours, theirs = bounds_of(rings)[:, None], self.bounds[self.solids]
        return np.minimum(ours[:, :, 1], theirs[:, 1]) - np.maximum(ours[:, :, 0], theirs[:, 0])

    def _attached(self, form: Form, rings: Floats) -> Iterator[tuple[Ints, Floats, Ints | int]]:
        """Rows of the rings that touch a part or can be made to, with their new rings and their hosts."""
        overlaps = self._overlaps(rings)
        across, near = overlaps > self.within / 2, (overlaps > -self.within).all(axis=2)
        touching = (near & (across.sum(axis=2) >= 2)).any(axis=1)
        yield np.flatnonzero(touching), rings[touching], NO_HOST

        def facing(pairs: Flags, axis: int) -> tuple[Ints, Ints, Ints, Floats]:
            """Rows, parts, which of our sides faces the part, and the part's bounds on the axis."""
            rows, columns = np.nonzero(pairs)
            spans = self.bounds[self.solids[columns], :, axis]
            return rows, columns, (spans.mean(axis=1) > rings[rows, :, :, axis].mean(axis=(1, 2))).astype(int), spans

        for axis in range(3):
            rows, columns, sides, spans = facing(across.sum(axis=2) - across[..., axis] == 2, axis)
            hosts, gaps = self.solids[columns], -overlaps[rows, columns, axis]
            met = (gaps > self.within) & ~touching[rows] & self.loose[hosts, 1 - sides, axis]
            yield rows[met], rings[rows[met]], self.owners[hosts[met]]
            if axis not in form.stretchable:
                continue
            # A round part or a slope is met somewhere within its bounds, and a roof at the latest on its floor.
            inner = np.where((axis == UP) & (sides == 0), spans[:, 0], spans.mean(axis=1))
            outer = np.where(sides, spans[:, 0], spans[:, 1])
            for goals, own in ((outer, gaps > 1e-7), (inner, ~self.flat[hosts, 1 - sides, axis])):
                yield rows[own], with_side(rings[rows[own]], form, axis, sides[own], goals[own]), NO_HOST
            # Where two would touch only along an edge, ours runs on to the other's far side.
            rows, _, sides, spans = facing(near & (across.sum(axis=2) == 1) & ~across[..., axis], axis)
            yield rows, with_side(rings[rows], form, axis, sides, np.where(sides, spans[:, 1], spans[:, 0])), NO_HOST

    def _cuts(self, form: Form, rings: Floats) -> Iterator[tuple[Ints, Floats, Ints | int]]:
        """Rows of the cuts that reach into a part from a side, with their rings and no host. Each may go through."""
        flush = (np.abs(bounds_of(rings)[:, None] - self.bounds[self.solids]) < self.within).any(axis=(2, 3))
        rows = np.flatnonzero(((self._overlaps(rings) > self.within).all(axis=2) & flush).any(axis=1))
        yield rows, rings[rows], NO_HOST
        near = np.abs(bounds_of(rings[rows])[:, None] - self.bounds[self.solids]) < self.within
        for axis in form.stretchable:
            far = int(self.camera_pose.sight[axis] < 0)
            own, hosts = np.nonzero(near[:, :, 1 - far, axis] & (self._overlaps(rings[rows]) > 0).all(axis=2))
            goals = self.bounds[self.solids[hosts], far, axis]
            yield rows[own], with_side(rings[rows[own]], form, axis, np.full(len(own), far), goals), NO_HOST
