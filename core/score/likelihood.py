"""How well a solid's picture explains the ink.

Ink is a line of the picture, decoration on a face, or stray; a line that shows and has no ink is undrawn. Each has a
price. So has the tolerance that it takes to match them, which is chosen for each solid and is never below the ink's
measured roughness.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..ink.ink import Ink
from ..ink.samples import Samples
from ..model import Flags, Floats
from .registration import (
    DISTORTIONS,
    OBSERVATIONS,
    Matches,
    Model,
    distorted,
    distortion_jacobian,
    distortion_sigmas,
    icp,
    match,
)
from .rendering import Rendering

PER_LOG_TOLERANCE = 0.35  # the cost of a tolerance that is e times as wide
NAT = PER_LOG_TOLERANCE / OBSERVATIONS  # one nat of log-likelihood, in the score's unit
WIDEST_TOLERANCE = 0.032  # diameters; no match is tried at a wider one
PAST_THE_BEST = 0.1  # once the cost has risen by so much, no finer tolerance is tried
MOSTLY_DRAWN = 0.5  # the share of the hidden lines with ink, above which the solid is tried transparent
FEW_DASHES = 0.2  # the share of the ink up to which dashes may be only short strokes

_TOLERANCE_RATIO = 1.5  # between one tolerance that is tried and the next
_PER_UNDRAWN = 1.5  # the cost of a diameter of line without ink
_PER_STRAY = 1.5  # the cost of a diameter of ink beside the solid
_PER_DECORATION = 0.5  # the cost of decoration, times the logarithm of its length
_FIRST_DECORATION = 0.3  # diameters of decoration, after which its price falls
_PER_CROWDED = 0.5  # the cost of a diameter of ink that a wide tolerance lets share a line with other ink
_CAREFUL = 0.006  # the roughness above which decoration and crowded ink cost less
_CUT_CORNER = 0.2  # the share of the price that a rounded corner pays
_CUT_DEPTH = 0.035  # diameters: how far inside the corner a rounded one may run
_PER_FORK = 0.15  # the cost of missed forks, times the root of their number
_ALL_DRAWN = 0.97  # the share of the hidden lines with ink, above which the solid is not tried opaque
_FEW_UNDRAWN = 0.15  # hidden lines without ink over those with it, in a solid that is drawn through
_NEGLIGIBLE = 0.03  # a cost, or a chance that a line is wrong


@dataclass(frozen=True, eq=False)
class Fit:
    cost: float
    tolerance: float
    transparent: bool  # the hidden lines are drawn too
    drawn: float  # the length of the picture's lines that have ink
    undrawn: Samples  # of the picture
    stray: Samples  # ink beside the solid
    decoration: Samples  # ink on its faces
    forks: Floats  # (f, 2): corners in the ink that the solid lacks

    @property
    def wrong(self) -> float:
        """The length of line that only the picture has, or that the ink has beside it."""
        return float(self.undrawn.lengths.sum() + self.stray.lengths.sum())


def fit_ink(rendering: Rendering, ink: Ink, hidden: str, widest: float) -> Fit:
    """The cheapest match of a picture to the ink, at no tolerance beyond the `widest`. `hidden` is the setting."""
    dashed = ink.samples.hidden.any()
    fits: list[Fit] = []
    for transparent in _transparencies(rendering, ink, hidden):
        rows = transparent | ~rendering.samples.hidden
        if rows.any():
            picture = replace(rendering.samples, hidden=rendering.samples.hidden & dashed)[rows]
            # Where hidden lines are dashed, people leave out those that do not help.
            needed = rendering.needed[rows] * np.where(picture.hidden, 0.5, 1) * ~ink.covered(picture.points)
            fits.append(_Overlay(rendering, ink, picture[None], needed, rows, transparent).best(widest))
    best = min(fits, key=lambda fit: fit.cost)
    # Beside much hatching, a few more lines of decoration cost next to nothing.
    return replace(fits[0], cost=best.cost) if _is_drawn_through(fits[0], best) else best


def _is_drawn_through(fit: Fit, opaque: Fit) -> bool:
    """True if a transparent fit has further ink for nearly all its further lines, at no wider tolerance."""
    gained, lost = opaque.decoration.lengths.sum() - fit.decoration.lengths.sum(), fit.wrong - opaque.wrong
    own_ink = gained > (fit.drawn - opaque.drawn) / 2  # a thin solid's hidden lines share that of the others
    return bool(fit.transparent and fit.tolerance <= opaque.tolerance and own_ink and lost < _FEW_UNDRAWN * gained)


def _transparencies(rendering: Rendering, ink: Ink, hidden: str) -> Iterator[bool]:
    """Whether to draw the solid transparent, opaque or both ways."""
    dashes = ink.samples.lengths @ ink.samples.hidden / ink.samples.lengths.sum()
    if hidden == "drawn" or dashes > FEW_DASHES or rendering.samples.hidden.all():
        yield True
        return
    share = hidden_lines_drawn(rendering, ink) if hidden == "auto" else 0.0
    if share > MOSTLY_DRAWN:
        yield True
    if share <= _ALL_DRAWN:
        yield False


def hidden_lines_drawn(rendering: Rendering, ink: Ink) -> float:
    """The share of the solid's hidden lines that has ink."""
    behind = rendering.samples[rendering.samples.hidden & rendering.needed]
    if not len(behind.points):
        return 0.0
    shown = replace(behind, hidden=behind.hidden & ink.samples.hidden.any())
    inked = 1 - match(shown[None], ink.samples, 2 * ink.roughness).wrong[0, : len(behind.points)]
    return float(inked @ behind.lengths / max(behind.lengths.sum(), 1e-12))


def tolerances(roughness: float, widest: float) -> Floats:
    """(t,): lengths in unit space, falling from about the widest to the roughness."""
    steps = max(round(float(np.log(widest / roughness) / np.log(_TOLERANCE_RATIO))), 0)
    return np.geomspace(roughness, max(widest, roughness), steps + 1)[::-1]


def match_cost(
    matches: Matches, lengths: Floats, outside: Flags, distortion: Floats, tolerance: float, roughness: float
) -> Floats:
    """The cost (b,) of matches. `lengths` (b, k + n) weigh them. Ink that is `outside` (n,) is no decoration."""
    wrong, size = matches.wrong * lengths, lengths.shape[1] - len(outside)
    right = lengths - wrong
    misfit = (right * matches.misses).sum(axis=1) / np.maximum(right.sum(axis=1), 1e-12)
    decoration = np.log1p(wrong[:, size:] @ ~outside / _FIRST_DECORATION)
    crowded = (matches.crowded(size) * lengths[:, size:]) @ ~outside
    return (
        PER_LOG_TOLERANCE * (np.log(tolerance / roughness) + misfit / 2)
        + NAT * ((distortion / distortion_sigmas(tolerance, roughness)) ** 2).sum(axis=1) / 2
        + _PER_UNDRAWN * wrong[:, :size].sum(axis=1)
        + _PER_STRAY * wrong[:, size:] @ outside
        + min(_CAREFUL / roughness, 1) ** 1.5 * (_PER_DECORATION * decoration + _PER_CROWDED * crowded)
    )


@dataclass(frozen=True, eq=False)
class _Overlay:
    rendering: Rendering
    ink: Ink
    picture: Samples  # a batch of one
    needed: Floats  # (k,), from 0 to 1
    rows: Flags  # the rendering's samples that are in the picture
    transparent: bool

    def best(self, widest: float) -> Fit:
        ink, distortion = self.ink.samples, np.zeros((1, len(DISTORTIONS)))
        lengths = np.r_[self.picture.lengths[0] * self.needed, ink.lengths * self.ink.emphasis][None]
        matches = match(self.picture, ink, self.ink.roughness)
        best = self.fit(self.picture, matches, lengths, distortion, self.ink.roughness)
        if widest < self.ink.roughness or best.cost < _NEGLIGIBLE:
            return best
        jacobian = distortion_jacobian(self.picture.points, self.rendering.to_ground[None, self.rows])
        weights = lengths / (2 * lengths[0, : len(self.needed)].sum() + 1e-12)
        paper = Model(
            lambda values: (distorted(self.picture, jacobian, values), jacobian, weights),
            distortion,
            lambda tolerance: distortion_sigmas(tolerance, self.ink.roughness)[None],
        )
        wider = np.inf  # the least cost at a wider tolerance
        for tolerance in tolerances(self.ink.roughness, widest):
            if PER_LOG_TOLERANCE * np.log(tolerance / self.ink.roughness) > best.cost:
                continue
            distortion = icp(paper, distortion, ink, (tolerance, tolerance))
            picture = distorted(self.picture, jacobian, distortion)
            matches = match(picture, ink, tolerance)
            fit = self.fit(picture, matches, lengths, distortion, tolerance)
            best, wider = min(best, fit, key=lambda fit: fit.cost), min(wider, fit.cost)
            if fit.cost > wider + PAST_THE_BEST:
                break
        return best

    def fit(self, picture: Samples, matches: Matches, lengths: Floats, distortion: Floats, tolerance: float) -> Fit:
        ink, size = self.ink.samples, len(self.needed)
        corners = self.rendering.at_corner[self.rows][matches.samples[0]] & self.ink.cuts_corners
        cut = corners & (np.hypot(matches.across, matches.beyond)[0] < _CUT_DEPTH)
        lengths = lengths * np.where(cut, _CUT_CORNER, 1)
        wrong, doubtful = (matches.wrong[0] > 0.5) & ~cut, matches.wrong[0, size:] > _NEGLIGIBLE
        # Ink is taken back to the undistorted paper along with the line that is nearest to it.
        moves = (picture.points - self.picture.points)[0, matches.samples[0, size:][doubtful]]
        outside = np.zeros(len(ink.points), bool)
        outside[doubtful] = ~self.rendering.covers(ink.points[doubtful] - moves)
        # Guides are as likely beside the solid as on it, and they fork anywhere.
        guides = bool(self.ink.scaffold)
        forks = self.missed_forks(picture, wrong[size:] & (not guides))
        cost = match_cost(matches, lengths, outside | guides, distortion, tolerance, self.ink.roughness)[0]
        outside &= not guides
        return Fit(
            float(cost + _PER_FORK * np.sqrt(len(forks))),
            tolerance,
            self.transparent,
            float(picture.lengths[0, ~wrong[:size]].sum()),
            picture[0][wrong[:size] & (self.needed > 0)],
            ink[wrong[size:] & outside],
            ink[wrong[size:] & ~outside],
            forks,
        )

    def missed_forks(self, picture: Samples, wrong: Flags) -> Floats:
        """The places (f, 2) of the ink's forks that the solid lacks. `wrong` (n,) is the ink without a line.

        At a corner of the solid, one further arm is decoration.
        """
        forks = self.ink.forks
        if not (len(forks) and wrong.any()):
            return forks[:0, 0]
        arms = wrong[cKDTree(self.ink.samples.points).query(forks[:, 1:])[1]].sum(axis=1)
        nearest = cKDTree(picture.points[0]).query(forks[:, 0])[1]
        return forks[arms > self.rendering.near_end[self.rows][nearest], 0]
