"""Lay pictures of solids over the ink by robust ICP, a batch at a time. `b` counts pictures, and `k` their samples.

No one camera fits a rough drawing. So the paper may warp smoothly, as in coherent point drift, and the solid's foot
may flatten onto a ground line. The solid itself stays regular, and the distortion is paid for.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.spatial import cKDTree

from ..ink.samples import Samples
from ..model import Floats, Ints

OBSERVATIONS = 30  # that a drawing is worth: the errors of neighbouring samples are far from independent
WRONG_BEYOND = 3.0  # tolerances: the miss at which a match is as likely wrong as right

_WAVES = np.array([(i, j) for i in range(5) for j in range(5 - i)])  # half waves across and up, for each warp
_PAPER = 1.1  # the width that half a wave spans
_AMPLITUDES = 1.6 / (1 + (_WAVES**2).sum(axis=1) / 10)  # each warp's sigma, in tolerances
_GROUND_AMPLITUDE = 30.0  # per tolerance; at 1 the foot is level
# (d,): the sigmas of the warps in x, in y, and of the foot.
DISTORTIONS = np.r_[_AMPLITUDES, _AMPLITUDES, _GROUND_AMPLITUDE]

_CAREFUL = 0.005  # the roughness above which the paper may warp more
_MOST_CARELESS = 1.8  # the largest factor by which it may

_ONE_LINE = 0.005  # strokes that are twice so far apart are surely two lines
_LENGTHWISE = 2.5  # a line's end misses by so much more along it than across
_LEAST_TURN = 0.09  # radians: the error of a direction at no tolerance
_TURN_PER_TOLERANCE = 4.5  # radians added to that error for each diameter of tolerance
_FINEST_SEARCH = 0.005  # samples are too far apart to be told apart more finely
_MOST_PAIRS = 400_000  # of one picture, beyond which a tree is faster
_POINT = slice(0, 2)  # rows of a table of samples: x and y
_TANGENT = slice(2, 4)  # rows: the unit tangent
_LENGTH = 4  # row: the stretch's length
_HIDDEN = 5  # row: 1 for a hidden line


@dataclass(frozen=True, eq=False)
class Matches:
    """Each of a picture's samples with the nearest ink, and then each of the ink's `n` with the nearest of them."""

    samples: Ints  # (b, k + n): into the picture
    normals: tuple[Floats, Floats]  # (b, k + n) each: x and y, of the line that is aimed at
    across: Floats  # (b, k + n): from the picture to the ink, along that normal
    beyond: Floats  # (b, k + n): and along the line, where one ends short of the other
    misses: Floats  # (b, k + n): squared, in tolerances, with the difference in direction

    @cached_property
    def wrong(self) -> Floats:
        """From 0 for a line that has its match, to 1 for one that has none."""
        odds = self.misses**2 * self.misses / WRONG_BEYOND**6
        return odds / (1 + odds)

    def crowded(self, size: int) -> Floats:
        """(b, n), from 0 to 1: the ink whose line, of a picture with `size` samples, lies nearer to other ink."""
        x, y = self.normals
        to_x, to_y = (np.take_along_axis(self.across * each, self.samples[:, size:], axis=1) for each in (x, y))
        gaps = np.abs(self.across[:, size:] - to_x * x[:, size:] - to_y * y[:, size:])
        return (gaps / _ONE_LINE - 1).clip(0, 1) * (1 - self.wrong[:, size:])


def distortion_sigmas(tolerance: float, roughness: float) -> Floats:
    """The sigma (d,) of each distortion. Whoever draws rough lines also cares less where they go."""
    return DISTORTIONS * tolerance * np.clip(roughness / _CAREFUL, 1, _MOST_CARELESS)


def distortion_jacobian(points: Floats, to_ground: Floats, warped: bool = True) -> Floats:
    """(b, d, 2, k): how each distortion moves points (b, k, 2). Levelling the foot lifts them by `to_ground` (b, k).

    Unless the paper is `warped`, levelling is the only distortion.
    """
    if not warped:
        return np.stack([np.zeros_like(to_ground), to_ground], axis=1)[:, None]
    # Chebyshev's polynomials of a cosine are the cosines of its multiples.
    across, up = chebvander(np.cos(np.pi * (points.T / _PAPER + 0.5)), _WAVES.max()).transpose(0, 3, 2, 1)
    waves = (across[_WAVES[:, 0]] * up[_WAVES[:, 1]]).swapaxes(0, 1)
    jacobian = np.zeros((len(points), len(DISTORTIONS), 2, points.shape[1]))
    jacobian[:, : len(_WAVES), 0] = jacobian[:, len(_WAVES) : -1, 1] = waves
    jacobian[:, -1, 1] = to_ground
    return jacobian


def distorted(picture: Samples, jacobian: Floats, distortion: Floats) -> Samples:
    """The pictures (b, k), moved by a `distortion` (b, d) through its `jacobian` (b, d, 2, k)."""
    moves = (distortion[:, None] @ jacobian.reshape(*distortion.shape, -1)).reshape(len(jacobian), 2, -1)
    return replace(picture, points=picture.points + moves.swapaxes(1, 2))


def match(picture: Samples, ink: Samples, tolerance: float) -> Matches:
    """Pair each sample of the pictures (b, k) with the nearest ink (n,), and the ink with the nearest samples."""
    turn, (count, size) = _LEAST_TURN + _TURN_PER_TOLERANCE * tolerance, picture.lengths.shape
    ours, theirs = _table(picture), _table(ink)
    to_ink, to_picture = _nearest(_features(ours, tolerance, turn), _features(theirs, tolerance, turn))
    samples, partners = np.empty((2, count, size + len(ink.lengths)), int)
    samples[:, :size], samples[:, size:] = np.arange(size), to_picture
    partners[:, :size], partners[:, size:] = to_ink, np.arange(len(ink.lengths))
    ours = ours.reshape(len(ours), -1).take(samples + size * np.arange(count)[:, None], axis=1)
    theirs = theirs.take(partners, axis=1)

    dx, dy = theirs[_POINT] - ours[_POINT]
    way_x, way_y = np.concatenate([theirs[_TANGENT, :, :size], ours[_TANGENT, :, size:]], axis=2)
    across, along = way_x * dy - way_y * dx, way_x * dx + way_y * dy
    reach = np.maximum(ours[_LENGTH], theirs[_LENGTH]) / 2
    beyond = along - np.minimum(np.maximum(along, -reach), reach)
    (our_x, our_y), (their_x, their_y) = ours[_TANGENT], theirs[_TANGENT]
    misses = (across**2 + (beyond / _LENGTHWISE) ** 2) / tolerance**2
    misses += ((our_x * their_y - our_y * their_x) / turn) ** 2 + WRONG_BEYOND**2 * (ours[_HIDDEN] != theirs[_HIDDEN])
    return Matches(samples, (-way_y, way_x), across, beyond, misses)


def _table(samples: Samples) -> Floats:
    """(6, ...): one row for each number of a sample. NumPy is several times slower along a short last axis."""
    points, tangents = samples.points, samples.tangents
    return np.array(
        [points[..., 0], points[..., 1], tangents[..., 0], tangents[..., 1], samples.lengths, samples.hidden]
    )


def _features(table: Floats, tolerance: float, turn: float) -> Floats:
    """Coordinates (5, ...) in which distance is about the miss. Angles are doubled, as a line has no front."""
    (x, y), places = table[_TANGENT], table[_POINT] / max(tolerance, _FINEST_SEARCH)
    return np.array([*places, (x * x - y * y) / (2 * turn), x * y / turn, WRONG_BEYOND * table[_HIDDEN]])


def _nearest(pictures: Floats, ink: Floats) -> tuple[Ints, Ints]:
    """Nearest neighbours for features (5, b, k) and (5, n): rows (b, k) of the ink, and (b, n) of each picture."""
    if pictures.shape[2] * ink.shape[1] > _MOST_PAIRS:
        rows = pictures.transpose(1, 2, 0)
        return cKDTree(ink.T).query(rows)[1], np.array([cKDTree(each).query(ink.T)[1] for each in rows])
    # Their product is the squared distance.
    ours = np.array([*pictures, (pictures**2).sum(axis=0), np.ones(pictures.shape[1:])], np.float32).swapaxes(0, 1)
    theirs = np.array([*(-2 * ink), np.ones(ink.shape[1]), (ink**2).sum(axis=0)], np.float32)
    return (ours.swapaxes(1, 2) @ theirs).argmin(axis=2), (theirs.T @ ours).argmin(axis=2)


@dataclass(frozen=True, eq=False)
class Model:
    """Pictures that depend on values (b, p), and the prior on those."""

    # The pictures, the Jacobian (b, p, 2, k) of their samples, and the weights (b, k + n) of their matches.
    draw: Callable[[Floats], tuple[Samples, Floats, Floats]]
    usual: Floats  # (b, p)
    sigmas: Callable[[float], Floats]  # (b, p) at a tolerance
    stepped: Callable[[Floats, Floats], Floats] = np.add  # the values after a step, within their limits


def icp(model: Model, values: Floats, ink: Samples, tolerances: Iterable[float]) -> Floats:
    """The values (b, p) after one step at each tolerance."""
    for tolerance in tolerances:
        picture, jacobian, weights = model.draw(values)
        matches, sigmas = match(picture, ink, tolerance), model.sigmas(tolerance)
        step = _gauss_newton_step(matches, weights, jacobian, values - model.usual, sigmas, tolerance)
        values = model.stepped(values, step)
    return values


def _gauss_newton_step(
    matches: Matches, weights: Floats, jacobian: Floats, offsets: Floats, sigmas: Floats, tolerance: float
) -> Floats:
    """The change (b, p) of the values, which move the samples by their `jacobian` (b, p, 2, k).

    `weights` (b, k + n) are the matches' shares of all that is observed. The values are `offsets` (b, p) from what is
    usual, and normally differ from that by `sigmas` (b, p).
    """
    count, values, _, size = jacobian.shape
    weights = weights * (OBSERVATIONS / tolerance**2) / (1 + matches.misses / WRONG_BEYOND**2) ** 2
    x, y = matches.normals
    slide, pull = (matches.beyond != 0) / _LENGTHWISE**2, matches.beyond / _LENGTHWISE**2
    terms = [x * x + slide * y * y, x * y * (1 - slide), y * y + slide * x * x]
    terms += [matches.across * x + pull * y, matches.across * y - pull * x]
    rows = (matches.samples + size * np.arange(count)[:, None]).ravel()
    xx, xy, yy, *pulls = (np.bincount(rows, (weights * each).ravel()).reshape(count, 1, size) for each in terms)
    by_x, by_y, slopes = jacobian[:, :, 0], jacobian[:, :, 1], jacobian.reshape(count, values, -1)
    firm = np.concatenate([xx * by_x + xy * by_y, xy * by_x + yy * by_y], axis=2)
    normal = slopes @ firm.swapaxes(1, 2) * sigmas[:, None] * sigmas[..., None] + np.eye(values)
    right = (np.concatenate(pulls, axis=2) @ slopes.swapaxes(1, 2))[:, 0] * sigmas - offsets / sigmas
    return sigmas * np.linalg.solve(normal, right[..., None])[..., 0]
