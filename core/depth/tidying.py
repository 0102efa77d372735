"""Make exact what a rough solid nearly has, moving it no further than its drawing's error allows.

Regularities are tried from the surest down. Each is kept only if the drawing and those kept before leave room
for it, which a Kalman update of the solid's uncertainty tells.
"""

from contextlib import suppress

import numpy as np

from ..geometry.vectors import unit
from ..model import Camera, Face, Figure, Floats, View
from . import hunches, measures
from .terms import Terms, flatness, linearise, residuals

_DEPTH_ERROR = 0.15  # diameters: the standard error in depth of a vertex of which the drawing says nothing
_SURPRISE = 3.0  # standard errors, beyond which a regularity is refused, at a strength of one
_EXACT = 1e-9  # a residual below this counts as zero
_NEWTON_STEPS = 25  # the most that are taken to enforce the regularities
# However uncertain the drawing, nothing further off than this is snapped: it is a clear slope.
_AXIS_LIMIT = np.radians(12)  # between an edge and an axis
_ANGLE_LIMIT = np.radians(6)  # off parallel or square
_LENGTH_LIMIT = 0.05  # the logarithm of the ratio of two lengths
_EXACT_LIMIT = 1e-3  # in place of each of those limits, in an exact drawing
_AS_DRAWN = 5e-7  # an exact drawing's solid that is this close is left alone
_MOST_VERTICES = 300  # above which faces are only made flat


def tidy(figure: Figure, faces: list[Face], view: View, rough: Floats, strength: float) -> Floats:
    """Points (n, 3) with flat faces and, the more so the greater `strength`, exact angles, parallels and lengths."""
    drawing = figure.drawing
    flat = flatness(rough, [list(dict.fromkeys(face.vertices())) for face in faces])
    tiers = _tiers(figure, view, rough, strength) if strength and len(rough) <= _MOST_VERTICES else []
    if drawing.exact and np.abs(residuals([flat], rough)).max(initial=0) < _AS_DRAWN:
        misses = [terms.misses(rough) for tier in tiers[:2] for terms, _ in tier]
        if not any(((each > 30 * _AS_DRAWN) & (each < _EXACT_LIMIT)).any() for each in misses):
            return rough
    fit = _Fit(view.camera, drawing.points, rough, drawing.noise)
    kept = [flat]
    points = None
    # A solid with an edge of no length has no finite slopes. It stays as it is, and the score rejects it.
    with suppress(np.linalg.LinAlgError):
        for tier in tiers:
            start = rough if points is None else points
            admitted = fit.admit(kept, tier, start, _SURPRISE * min(strength, 1.5))
            if admitted and (solved := fit.enforce(kept + admitted, start)) is not None:
                kept, points = kept + admitted, solved
        if points is None:
            points = fit.enforce(kept, rough)
    return rough if points is None else points


def _tiers(figure: Figure, view: View, rough: Floats, strength: float) -> list[list[tuple[Terms, float]]]:
    """Candidate regularities, each with the most that it may be off."""
    edges = figure.drawing.edges
    spans = hunches.corner_spans(edges, [] if figure.patches else figure.loops)
    angles = [
        (hunches.parallels(rough, edges, figure.classes), _ANGLE_LIMIT),
        (hunches.right_angles(spans), _ANGLE_LIMIT),
    ]
    symmetry = [
        (hunches.mirrored_corners(figure.loops), _ANGLE_LIMIT / 2),
        (hunches.equal_sides(spans), _LENGTH_LIMIT),
        (hunches.mirrored_sides(figure.loops), _LENGTH_LIMIT),
    ]
    tiers = [angles, symmetry]
    if len(view.axes):
        nearest = np.abs(unit(rough[edges[:, 1]] - rough[edges[:, 0]]) @ view.axes.T).argmax(axis=1)
        across = view.axes[(nearest[:, None] + [1, 2]) % 3]
        tiers.insert(0, [(Terms(measures.direction, edges[:, None], mixing=across), _AXIS_LIMIT)])
    most = _EXACT_LIMIT if figure.drawing.exact else np.inf
    return [[(terms, min(limit * strength, most)) for terms, limit in tier] for tier in tiers]


class _Fit:
    """Works on shifts from the rough solid, measured in standard errors: two on paper, one along the ray."""

    def __init__(self, camera: Camera, paper: Floats, rough: Floats, noise: float) -> None:
        self.rough, self.noise = rough, noise
        self.frames = np.zeros((len(rough), 3, 3))
        self.frames[:, 0, 0] = self.frames[:, 1, 1] = noise * (1 - camera.convergence * rough[:, 2]).clip(0.05)
        self.frames[:, :, 2] = min(_DEPTH_ERROR, 5000 * noise) * camera.rays(paper)
        self.softness = 0.1 * noise

    def shifts(self, points: Floats) -> Floats:
        return np.linalg.solve(self.frames, (points - self.rough)[..., None]).ravel()

    def linearise_by_shifts(self, terms: list[Terms], points: Floats) -> tuple[Floats, Floats]:
        """The residuals (r,) at points (n, 3), and their Jacobian (r, 3 n) by the shifts."""
        values, jacobian = linearise(terms, points)
        by_vertex = jacobian.dense().reshape(len(values), len(points), 3).swapaxes(0, 1) @ self.frames
        return values, by_vertex.swapaxes(0, 1).reshape(jacobian.shape)

    def admit(self, kept: list[Terms], tier: list[tuple[Terms, float]], points: Floats, surprise: float) -> list[Terms]:
        """The tier's regularities that can hold beside the kept ones; empty if they all do already."""
        near = [terms.select(terms.misses(points) < limit) for terms, limit in tier]
        near = [terms.select(np.argsort(terms.misses(points).round(9), kind="stable")) for terms in near if len(terms)]
        if np.abs(residuals(kept + near, points)).max(initial=0) < _EXACT:
            kept += near
            return []
        values, slopes = self.linearise_by_shifts(kept, points)
        strains, ways = np.linalg.eigh(slopes.T @ slopes / self.softness**2)
        covariance = (ways / (1 + strains.clip(0))) @ ways.T
        step = -covariance @ (self.shifts(points) + slopes.T @ values / self.softness**2)
        admitted = []
        for terms in near:
            values, slopes = self.linearise_by_shifts([terms], points)
            fits = np.zeros(len(terms), bool)
            values, slopes = values.reshape(len(terms), -1), slopes.reshape(len(terms), -1, len(step))
            for row, (value, slope) in enumerate(zip(values, slopes)):
                miss, pull = value + slope @ step, slope @ covariance
                firmness = np.linalg.inv(pull @ slope.T + (self.softness * 5) ** 2 * np.eye(len(miss)))
                if miss @ firmness @ miss <= surprise**2 + len(miss) - 1:
                    fits[row] = True
                    step -= pull.T @ (firmness @ miss)
                    covariance -= pull.T @ (firmness @ pull)
            if fits.any():
                admitted.append(terms.select(fits))
        return admitted

    def enforce(self, terms: list[Terms], points: Floats) -> Floats | None:
        """The nearest points that satisfy the terms exactly; None where they contradict each other."""
        identity, previous = np.eye(points.size), np.inf
        for number in range(_NEWTON_STEPS):
            values, slopes = self.linearise_by_shifts(terms, points)
            worst = np.abs(values).max(initial=0)
            if worst < _EXACT and number != 1:
                return points
            if number > 6 and worst > 0.8 * previous:
                break
            previous = worst
            # The first steps also pull back toward the drawing; the later ones only close what is left.
            softness = max(min(self.softness, worst), 1e-7 * np.abs(slopes).max())
            pull = self.shifts(points) if number < 2 else 0
            step = np.linalg.solve(slopes.T @ slopes + softness**2 * identity, -slopes.T @ values - softness**2 * pull)
            points = points + np.einsum("nij,nj->ni", self.frames, step.reshape(-1, 3))
        return points if worst < 100 * _EXACT else None
