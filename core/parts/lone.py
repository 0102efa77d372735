"""Which lone parts fit the ink: all are fitted coarsely, and fewer and fewer ever more finely."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import ConvexHull, QhullError, cKDTree

from ..camera.camera_pose import SHEAR, camera_at, turn_at
from ..camera.reversal import with_camera
from ..geometry.polylines import divide_evenly
from ..ink.ink import Ink
from ..ink.roughness import STEADY
from ..model import Progress, Reading
from ..scene.faces import reading_of
from ..score.candidate import SIMPLE, Score
from ..score.likelihood import NAT, PAST_THE_BEST, PER_LOG_TOLERANCE, tolerances
from ..tolerances import EXACT_NOISE, RULED
from .fitting import (
    Batch,
    Target,
    concatenate_batches,
    first_guesses,
    fit_batch,
    in_perspective,
    part_in_world,
    rolled_guesses,
    skewed,
)
from .starts import Start, starts

_COARSE_SIDES = 12  # to a circle, in the coarse fit
_FINE_SIDES = 24  # to a circle, in the later fits
_COARSE_SAMPLING = (0.07, 90, 40)  # the step between the ink's samples, the most of them, and the number in a picture
_FINE_SAMPLING = (0.035, 200, 72)  # as _COARSE_SAMPLING, for the later fits
_OUTLINE = 0.035  # how far inside its convex hull a rough outline may run
_COARSE_STEPS = np.array([0.08, 0.048])  # the tolerance of each step of ICP in the coarse fit
_FINE_STEPS = np.array([0.032, 0.02])  # the tolerances of the fine fit
_VIEW_STEPS = np.array([0.036, 0.026, 0.02])  # the tolerances at which kinds of view are compared
_VIEWS_KEPT = 2  # of one part and one kind, after the coarse fit
_AFTER_COARSE = (6, 0.4)  # how many parts go on from the coarse fit, and the cost by which they may trail the best
_AFTER_FINE = (3, 0.2)  # as _AFTER_COARSE, from the fine fit
_CLOSE_VIEW = 0.25  # the cost by which a view may trail the best and still be fitted further
_WORTH_MESHING = 0.3  # the cost by which a part may trail the best and still be scored
_HOPELESS = 3.5  # the cost at which a part is dropped, whatever its rivals
_TELLING_FIT = 0.35  # the cost of a rival's fit, above which its faces rule out no start
_SAVED = 0.75  # of a tolerance's price, at best, by going down to the roughness
_ESTIMATE_ERROR = 0.1  # by which a fit's cost may exceed the score's
_ROLLED_KEPT = 12  # views of one part, after the coarse fit
_LEAST_CONVEX = 0.8  # the share of the hull's border that needs ink for any part to be tried
_CONVEX = 0.95  # the share of the hull's border that needs ink for rolled views to be tried
_POOR_FIT = 0.9  # the cost above which rolled views are tried too
_HIDDEN_FACES = 2  # by which two solids with one picture may differ


@dataclass(frozen=True, eq=False)
class FittedPart:
    row: int  # of the starts
    fit: Batch  # of one row

    def reading(self, segments: int) -> Reading | None:
        values = self.fit.values[0]
        part = part_in_world(starts(segments)[self.row], values)
        reading = reading_of((part,), segments, turn_at(values)) if part.is_solid else None
        return reading and with_camera(reading, camera_at(values))


def _target_of(ink: Ink, fine: bool) -> Target | None:
    """The ink's visible samples, to fit parts to. None for ink that covers no area."""
    step, most, size = _FINE_SAMPLING if fine else _COARSE_SAMPLING
    samples = ink.sampled(max(step, ink.samples.lengths.sum() / most))
    samples = samples[~samples.hidden]
    try:
        walls = ConvexHull(samples.points).equations
    except (QhullError, ValueError):
        return None
    outline = (samples.points @ walls[:, :2].T + walls[:, 2]).max(axis=1) > -_OUTLINE
    return Target(samples, outline, ink.roughness, size, warped=fine)


def fit_lone_parts(ink: Ink, projection: str, progress: Progress, rival: Score | None = None) -> list[FittedPart]:
    """The few best fits, of those that may yet cost less than a rival does."""
    if not (target := _target_of(ink, fine=True)) or not (coarse := _target_of(ink, fine=False)):
        return []
    if (convexity := _convexity(target)) < _LEAST_CONVEX and not len(ink.cover):
        return []

    def leaders(batches: dict[int, Batch], tolerance: float, count: int, margin: float) -> list[int]:
        costs = {row: round(float(batch.costs.min()), 9) for row, batch in batches.items()}
        to_gain = _SAVED * PER_LOG_TOLERANCE * np.log(tolerance / ink.roughness) + _ESTIMATE_ERROR
        limit = min(min(costs.values(), default=0) + margin, rival.cost + to_gain if rival else np.inf, _HOPELESS)
        return [row for row in sorted(costs, key=costs.__getitem__)[:count] if costs[row] < limit]

    progress(0.5, "Fitting parts")
    rough = {
        row: fit_batch(first_guesses(start, coarse, projection), coarse, _COARSE_STEPS)
        for row, start in enumerate(starts(_COARSE_SIDES))
        if not rival or _may_replace(start, rival)
    }
    batches = {}
    for row in leaders(rough, _COARSE_STEPS[-1], *_AFTER_COARSE):
        progress(0.5, "Fitting parts")
        batch = replace(_best_of_each_kind(rough[row], _VIEWS_KEPT), start=starts(_FINE_SIDES)[row])
        batches[row] = _best_of_each_kind(fit_batch(batch, target, _FINE_STEPS), 1)
    rows = leaders(batches, _FINE_STEPS[-1], *_AFTER_FINE)
    fits = [FittedPart(row, _best_view(batches[row], target, projection)) for row in rows]
    kept = [each for each in fits if each.fit.costs[0] < min(other.fit.costs[0] for other in fits) + _WORTH_MESHING]
    least = min([*(each.fit.costs[0] for each in fits), rival.cost if rival else np.inf])
    is_intricate = bool(rival and rival.complete and not rival.simple)
    may_be_rolled = projection in ("auto", "perspective") and least > _POOR_FIT and not is_intricate
    if may_be_rolled and convexity > _CONVEX:
        kept += _fit_at_any_roll(coarse, target, progress)
    return kept


def _convexity(target: Target) -> float:
    """The share of the border of the ink's convex hull that is drawn. Every start has a convex outline."""
    points = target.samples.points
    corners = points[ConvexHull(points).vertices]
    gaps = cKDTree(points).query(divide_evenly(np.vstack([corners, corners[:1]]), 100))[0]
    return float((gaps < _OUTLINE).mean())


def _fit_at_any_roll(coarse: Target, target: Target, progress: Progress) -> list[FittedPart]:
    """The best fits of the parts that have no free numbers, however the paper is turned."""
    batches = {}
    for row, start in enumerate(starts(_COARSE_SIDES)):
        if start.period and start.convex and not start.penalty:
            progress(0.5, "Fitting parts")
            batch = _cheapest_rows(
                fit_batch(rolled_guesses(start, coarse), coarse, np.repeat(_COARSE_STEPS, 2)), _ROLLED_KEPT
            )
            batches[row] = fit_batch(replace(batch, start=starts(_FINE_SIDES)[row]), target, np.repeat(_FINE_STEPS, 2))
    row = min(batches, key=lambda row: batches[row].costs.min().round(9))
    steps = np.repeat(tolerances(target.roughness, _VIEW_STEPS[-1])[1:], 2)
    fitted = fit_batch(_cheapest_rows(batches[row], _ROLLED_KEPT // 2), target, steps) if len(steps) else batches[row]
    # A part that is drawn through fits as well with near and far swapped, so the score gets the runner-up too.
    best = _cheapest_rows(fitted, 2)
    return [FittedPart(row, best[np.array([each])]) for each in range(len(best.costs))]


def _may_replace(start: Start, rival: Score) -> bool:
    """True if a start could beat the rival. Against one that explains all the ink, that takes like faces."""
    if not rival.complete or (rival.fit.cost > _TELLING_FIT and rival.flat_faces <= SIMPLE):
        return True
    if start.grid.on_curve.any():
        return rival.flat_faces < len(rival.candidate.reading.faces) <= SIMPLE
    return abs(len(start.grid.outline) + 2 - rival.flat_faces) <= _HIDDEN_FACES


def _best_view(batch: Batch, target: Target, projection: str) -> Batch:
    """The batch's best row, among all kinds of view and at the tolerance that suits it."""
    views = [] if projection == "perspective" else [batch]
    if projection in ("auto", "perspective"):
        views.append(in_perspective(_cheapest_rows(batch, 1)))
    if projection in ("auto", "oblique") and target.roughness > STEADY:
        views.append(skewed(batch[batch.values[:, SHEAR] > 0]))
    fitted = fit_batch(concatenate_batches(views), target, _VIEW_STEPS)
    best = _cheapest_rows(fitted, 1)
    for tolerance in tolerances(target.roughness, _VIEW_STEPS[-1])[1:]:
        fitted = fit_batch(fitted[fitted.costs < fitted.costs.min() + _CLOSE_VIEW], target, np.full(2, tolerance))
        best = _cheapest_rows(concatenate_batches([best, fitted]), 1)
        if fitted.costs.min() > best.costs[0] + PAST_THE_BEST:
            break
    if target.roughness > RULED or best.start.grid.on_curve.any():
        return best
    # Ruled lines may be exact, and then so can the solid be.
    exact = fit_batch(best, target, np.geomspace(RULED, EXACT_NOISE, 8), priced_at=RULED)
    return exact if exact.costs[0] < best.costs[0] + NAT else best


def _cheapest_rows(batch: Batch, count: int) -> Batch:
    return batch[np.argsort(batch.costs.round(9), kind="stable")[:count]]


def _best_of_each_kind(batch: Batch, count: int) -> Batch:
    """So many orthographic views and so many oblique ones, since only a fine tolerance tells them apart."""
    order = np.argsort(batch.costs.round(9), kind="stable")
    oblique = batch.values[order, SHEAR] > 0
    return batch[np.r_[order[~oblique][:count], order[oblique][:count]]]
