"""Stand solids upright before one camera, by bundle adjustment.

Each solid is turned about the vertical, moved, and stretched along its own axes, so it stays square. First its vertices
are brought to where its own camera had them, and then its lines onto the ink.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..camera.camera_pose import CONVERGENCE, FIXED, LEAST_CONVERGENCE, USUAL_CONVERGENCE, YAW, camera_at, turn_at
from ..camera.outlook import Outlook
from ..camera.reversal import with_camera
from ..camera.upright import own_axes
from ..camera.vanishing import Family, families
from ..effort import work
from ..geometry.least_squares import levenberg_marquardt
from ..geometry.loops import Loops
from ..geometry.segments import foot, point_along
from ..geometry.spaces import transform_reading
from ..geometry.vectors import UnitSpace, length, unit
from ..ink.ink import Ink
from ..ink.samples import Samples, joined_samples
from ..model import Floats, Reading
from ..score.registration import OBSERVATIONS, WRONG_BEYOND, Model, icp, match
from ..score.rendering import render
from ..tolerances import NUDGE

_STEP = 0.02  # between the samples of a solid's lines, in its own unit space
_MOST_ANCHORS = 60  # samples of one solid, that are brought to where they were
_ANCHOR_ERROR = 2.0  # roughnesses
_WIDENINGS = (3, 2, 1.5, 1, 1)  # of the roughness, in the steps onto the ink
_STRETCH = 0.25  # the standard deviation of the logarithm of one axis against the others
_TELLING_INK = 4.5  # length of ink, in a solid's own unit space, from which it has full weight
_PER_PENALTY = 15  # nats, for the kind of a camera that several things share
_WORTH_REFINING = 40  # nats, by which a kind of camera may trail the best before it is fitted to the ink
_DESCENTS = 25  # the most Levenberg-Marquardt steps toward the anchors

# The rows of a solid's values.
_TURN = 0  # radians about the vertical
_PLACE = slice(1, 3)  # of its centre, which stays in the paper
_SCALE = 3  # the logarithm of its scale
_STRETCHES = slice(4, 7)  # the logarithms of its scales along its own axes
_SIGMAS = np.array([10, 10, 10, 10, _STRETCH, _STRETCH, _STRETCH])  # of those values; only the stretches are held
_OF_CAMERA = 6  # the number of a camera pose's values, which come first in a bundle's


@dataclass(frozen=True, eq=False)
class Subject:
    """A solid that is to be stood, and its ink. Both are in the ink's own unit space."""

    reading: Reading
    ink: Ink
    space: UnitSpace  # which leads to the page
    up: Floats  # (3,): about the way that is up

    @cached_property
    def axes(self) -> Floats:
        """(3, 3): the solid's own axes as rows, with the upright one in the middle."""
        x, y, z = own_axes(self.reading, self.up)
        return np.array([x, z, -y])

    @cached_property
    def centre(self) -> Floats:
        """(3,): the centre of the solid's bounds along its own axes."""
        points = self.reading.vertices @ self.axes.T
        return (points.min(axis=0) + points.max(axis=0)) / 2 @ self.axes

    @cached_property
    def tied(self) -> Floats:
        """(3, 3): averages the stretches of the two axes across a round face, which then stays round."""
        reading, tied = self.reading, np.eye(3)
        curved = np.array([face.surface != "plane" for face in reading.faces], bool)[reading.polygon_faces]
        if curved.any():
            areas = Loops(reading.polygons).areas(reading.vertices)[curved] @ self.axes.T
            shares = length(areas) @ unit(areas) ** 2
            pair = min(([0, 2], [0, 1], [1, 2]), key=lambda pair: np.ptp(shares[pair] / shares.sum()).round(2))
            tied[np.ix_(pair, pair)] = 1 / 2
        return tied

    def matrix(self, camera_values: Floats, values: Floats) -> Floats:
        """(..., 3, 4): where its points (x, y, z, 1) go, for a camera pose's values (..., 6) and its own (..., 7)."""
        turn = turn_at(camera_values + values[..., _TURN, None] * np.eye(6)[YAW])
        scales = np.exp(values[..., _SCALE, None] + values[..., _STRETCHES] @ self.tied)
        linear = turn * scales[..., None, :] @ self.axes
        place = values[..., _PLACE] @ np.eye(2, 3)
        return np.concatenate([linear, (place - linear @ self.centre)[..., None]], axis=-1)

    @property
    def weight(self) -> float:
        """Its say in the camera, from 0 to 1. A bare outline may be misread and tells little; a room tells much."""
        if len(self.reading.up) and not self.ink.outlook:
            return 1.0
        return min(self.ink.samples.lengths.sum() / _TELLING_INK, 1) ** 3

    @property
    def start(self) -> Floats:
        """(7,): the values that leave it about as it is."""
        camera, values = self.reading.cameras[0], np.zeros(len(_SIGMAS))
        values[_TURN] = np.arctan2(self.axes[2, 0], self.axes[0, 0])
        values[_PLACE] = camera.project(self.centre)[:2]
        values[_SCALE] = -np.log(max(1 - camera.convergence * self.centre[2], 0.05))
        return values

    def lines(self, seen: Reading) -> tuple[Floats, Samples]:
        """The points (k, 4) on its lines that show in another pose, and their samples there."""
        rendering = render(seen, _STEP, faceted=True)
        shown = ~rendering.samples.hidden & rendering.needed & ~self.ink.covered(rendering.samples.points)
        edges, samples = rendering.edges[shown], rendering.samples[shown]
        points = point_along(self.reading.vertices[edges], foot(samples.points, rendering.seen[edges, :2])[0])
        return np.column_stack([points, np.ones(len(points))]), samples

    @cached_property
    def anchors(self) -> tuple[Floats, Floats]:
        """Points (k, 4) of it, and where (k, 2) it has them on paper."""
        points = self.lines(self.reading)[0]
        if len(points) < len(_SIGMAS):
            points = np.column_stack([self.reading.vertices, np.ones(len(self.reading.vertices))])
        points = points[:: len(points) // _MOST_ANCHORS + 1]
        return points, self.reading.cameras[0].project(points[:, :3])[:, :2]


@dataclass(frozen=True, eq=False)
class Stance:
    """How a solid stands, in its own unit space."""

    matrix: Floats  # (3, 4)
    outlook: Outlook

    def of(self, reading: Reading) -> Reading:
        return with_camera(replace(transform_reading(reading, self.matrix), up=self.outlook.up), self.outlook.camera)


@dataclass(frozen=True, eq=False)
class _Bundle:
    """Values are (..., 6 + 7 * subjects): a camera pose's in the page's space, and then each solid's in its own."""

    subjects: Sequence[Subject]
    usual: Floats
    sigmas: Floats

    @classmethod
    def of(cls, subjects: Sequence[Subject], usual: Floats, sigmas: Floats) -> "_Bundle":
        """A bundle from a camera pose's usual values and sigmas (6,). If its yaw is fixed, solids stand square on."""
        starts, own = np.array([each.start for each in subjects]), _SIGMAS.copy()
        if sigmas[YAW] <= FIXED:
            starts[:, _TURN], own[_TURN] = np.rint(starts[:, _TURN] / (np.pi / 2)) * np.pi / 2, FIXED
        usual, sigmas = np.r_[usual, starts.ravel()], np.r_[sigmas, np.tile(own, len(subjects))]
        usual[YAW], sigmas[YAW] = 0, FIXED
        return cls(subjects, usual, sigmas)

    def matrices(self, values: Floats) -> list[Floats]:
        own = np.split(values[..., _OF_CAMERA:], len(self.subjects), axis=-1)
        return [subject.matrix(values[..., :_OF_CAMERA], each) for subject, each in zip(self.subjects, own)]

    def outlook(self, values: Floats) -> Outlook:
        return Outlook(camera_at(values[:_OF_CAMERA]), turn_at(values[:_OF_CAMERA])[:, 1])

    def stances(self, values: Floats) -> list[Stance]:
        outlook = self.outlook(values)
        return [
            Stance(matrix, outlook.entered(each.space)) for each, matrix in zip(self.subjects, self.matrices(values))
        ]

    def project_points(self, values: Floats, points: Sequence[Floats]) -> tuple[Floats, Floats]:
        """Where (k, 2) the page has each solid's points (., 4), and their Jacobian (p, k, 2) by the values."""
        work(len(self.subjects) / 2)
        nudged = values + NUDGE * np.eye(len(values) + 1, len(values), -1)
        moved = [
            subject.space.leave(own @ matrix.swapaxes(1, 2))
            for subject, own, matrix in zip(self.subjects, points, self.matrices(nudged))
        ]
        spots = camera_at(nudged[:, None, :_OF_CAMERA]).project(np.concatenate(moved, axis=1))[..., :2]
        return spots[0], (spots[1:] - spots[0]) / NUDGE

    def fit_to_anchors(self) -> tuple[Floats, float]:
        """The values that best keep each solid's picture, and their cost in nats."""
        points = [each.anchors[0] for each in self.subjects]
        goals = np.vstack([each.space.leave(each.anchors[1]) for each in self.subjects])
        counts = list(map(len, points))
        errors = np.repeat([_ANCHOR_ERROR * each.ink.roughness * each.space.size for each in self.subjects], counts)
        shares = np.repeat(OBSERVATIONS * np.array([each.weight for each in self.subjects]) / counts, counts)

        def model(offsets: Floats) -> tuple[float, Floats, Floats]:
            spots, jacobian = self.project_points(self.usual + offsets * self.sigmas, points)
            misses = (spots - goals) / errors[:, None]
            softened = np.sqrt(1 + (misses**2).sum(axis=1))
            slopes = (jacobian / errors[:, None]).reshape(len(offsets), -1) * self.sigmas[:, None]
            weighted = slopes * (shares / softened).repeat(2)
            cost = shares @ (softened - 1) + offsets @ offsets / 2
            return float(cost), weighted @ slopes.T + np.eye(len(offsets)), weighted @ misses.ravel() + offsets

        offsets, cost = levenberg_marquardt(model, np.zeros(len(self.usual)), _DESCENTS, 1e-3)
        return self.usual + offsets * self.sigmas, cost

    def fit_to_ink(self, values: Floats) -> tuple[Floats, float]:
        """The values that iterated closest points reach from these, and their cost in nats."""
        points, pictures, inks = [], [], []
        for subject, stance in zip(self.subjects, self.stances(values)):
            own, samples = subject.lines(stance.of(subject.reading))
            ink = subject.ink.sampled(_STEP)
            points.append(own)
            pictures.append(samples.left(subject.space))
            inks.append(ink[~ink.hidden].left(subject.space))
        if not all(len(each.points) for each in (*pictures, *inks)):
            return values, np.inf
        shares = [each.weight / 2 for each in self.subjects] * 2
        weights = np.concatenate(
            [share * each.lengths / each.lengths.sum() for share, each in zip(shares, pictures + inks)]
        )[None]
        picture, ink = joined_samples(pictures), joined_samples(inks)

        def draw(batch: Floats) -> tuple[Samples, Floats, Floats]:
            spots, jacobian = self.project_points(batch[0], points)
            return replace(picture, points=spots)[None], jacobian.swapaxes(1, 2)[None], weights

        roughness = np.median([each.ink.roughness * each.space.size for each in self.subjects])
        model = Model(draw, self.usual[None], lambda _: self.sigmas[None])
        values = icp(model, values[None], ink, roughness * np.array(_WIDENINGS))[0]
        misfit = weights[0] @ np.log1p(match(draw(values[None])[0], ink, roughness).misses[0] / WRONG_BEYOND**2)
        offsets = (values - self.usual) / self.sigmas
        return values, float(OBSERVATIONS * WRONG_BEYOND**2 * misfit + offsets @ offsets) / 2


def stance_of(reading: Reading, ink: Ink, outlook: Outlook) -> Stance:
    """How a reading stands before a known camera. All three arguments are in the ink's unit space."""
    camera_pose = outlook.camera_pose
    subject = Subject(reading, ink, UnitSpace(np.zeros(2), 1.0), outlook.up)
    bundle = _Bundle.of([subject], camera_pose.values, camera_pose.sigmas)
    return Stance(bundle.matrices(bundle.fit_to_ink(bundle.fit_to_anchors()[0])[0])[0], outlook)


def shared_outlook(subjects: Sequence[Subject], projection: str) -> Outlook | None:
    """The likeliest outlook for all subjects, which come largest first, on a page with a diameter near one."""
    kinds = families(projection)
    bundles = [_Bundle.of(subjects, _usual_of(each, subjects[0]), each.sigmas) for each in kinds]
    starts, options = [each.fit_to_anchors() for each in bundles], []
    for family, bundle, (values, cost) in zip(kinds, bundles, starts):
        if cost < min(each for _, each in starts) + _WORTH_REFINING:
            values, cost = bundle.fit_to_ink(values)
            if family.sigmas[CONVERGENCE] <= FIXED or values[CONVERGENCE] > LEAST_CONVERGENCE / 2:
                options.append((round(cost + _PER_PENALTY * family.penalty, 6), bundle.outlook(values)))
    return min(options, key=lambda each: each[0])[1] if options else None


def _usual_of(family: Family, largest: Subject) -> Floats:
    """(6,): a family's usual camera pose, with the eye at least as near as the largest subject has it.

    One vanishing point does not tell how near the eye is, and a room is seen from nearer than an object.
    """
    usual, own = np.median(family.grid, axis=0), largest.reading.cameras[0].convergence * largest.space.size
    usual[CONVERGENCE] = max(USUAL_CONVERGENCE, own) * (usual[CONVERGENCE] > 0)
    return usual
