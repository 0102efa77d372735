"""Find the ellipses that a known camera would see as circles, by a Hough transform and a fit.

A ring is a row of x and y on paper, and its radius where it lies in the paper.
"""

import numpy as np

from ..camera.camera_pose import CameraPose
from ..geometry.vectors import cross2, dot, length, unit
from ..ink.lines import bending
from ..ink.samples import Samples
from ..model import Floats, Ints
from ..scene.evidence import Evidence
from .caps import non_maximum_suppression

_ANGLES = np.linspace(0, 2 * np.pi, 20, endpoint=False)  # at which a ring is looked up in the ink
UNIT_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])

_RADII = np.geomspace(0.025, 0.55, 22)  # diameters of the drawing: the radii that each seed votes for
_FARTHEST = 0.55  # diameters from the drawing's middle to a ring's centre
_SEEDS = 48  # the most samples that vote
_FEWEST_SEEDS = 8  # curved samples, without which no ring is sought
_FITTED = 60  # rings that are fitted to the ink
_MOST = 10  # rings that are returned
_LEAST_INKED = 0.3  # the share of a fitted ring that must have ink
_COARSE = 0.01  # diameters: the tolerance before the fit
_DAMPING = 0.05  # keeps the normal equations of a ring's fit regular
ROUND_CORNER = np.cos(np.radians(50))  # a cosine: a polygon that turns by less may stand for a curve


def curved_rows(ink: Samples, loops: list[Floats]) -> Ints:
    """(k,): an even spread of the samples on curves, or on polygons (n, 2) that stand for some; none unless several."""
    curved = bending(ink)
    for loop in loops:
        steps = np.roll(loop, -1, axis=0) - loop
        turns = cross2(unit(np.roll(steps, 1, axis=0)), unit(steps))
        gentle = (turns > 0) & (dot(unit(np.roll(steps, 1, axis=0)), unit(steps)) > ROUND_CORNER)
        middles = (loop + steps / 2)[gentle & np.roll(gentle, -1) & (np.roll(gentle, 1) | np.roll(gentle, -2))]
        curved[length(middles[:, None] - ink.points).argmin(axis=1)] = True
    rows = np.flatnonzero(curved)
    if len(rows) < _FEWEST_SEEDS:
        return rows[:0]
    return rows[np.lexsort(ink.points[rows].round(6).T)][:: len(rows) // _SEEDS + 1]


def metrics_at(paper: Floats, axes: list[int], camera_pose: CameraPose) -> Floats:
    """(..., 2, 2): a unit circle or sphere on those axes reaches sqrt(n M n) along each normal n on paper."""
    headings = camera_pose.headings(paper)[..., axes, :]
    return headings.swapaxes(-1, -2) @ headings + 1e-4 * np.eye(2)


def to_centre(normals: Floats, metrics: Floats) -> Floats:
    """(..., 2): from the spot of a unit ring that has this inward normal, to its centre."""
    pulls = (metrics @ normals[..., None])[..., 0]
    return pulls / np.sqrt(dot(pulls, normals))[..., None]


def find_rings(axes: list[int], camera_pose: CameraPose, evidence: Evidence) -> tuple[Floats, Floats]:
    """Rings (r, 3) across two axes, or a ball's on all three, the best first; and each one's drawn share (r,)."""
    ink = evidence.samples
    seeds = ink[curved_rows(ink, evidence.loops)]
    if not len(seeds.points):
        return np.zeros((0, 3)), np.zeros(0)
    normals = seeds.tangents[:, None, ::-1] * [(1, -1), (-1, 1)]
    ways = to_centre(normals, metrics_at(seeds.points, axes, camera_pose)[:, None])
    centres = seeds.points[:, None, None] + ways[:, :, None] * _RADII[:, None]
    rings = np.column_stack([centres.reshape(-1, 2), np.tile(_RADII, 2 * len(normals))])
    rings = rings[length(rings[:, :2]) < _FARTHEST]

    def sampled(rings: Floats, tolerance: float) -> tuple[Floats, Floats, Ints]:
        """Spokes (r, k, 2) of unit rings, whether their ends have ink (r, k), and its rows."""
        shapes = np.linalg.cholesky(metrics_at(rings[:, :2], axes, camera_pose)).swapaxes(1, 2)
        spokes, tangents = UNIT_CIRCLE @ shapes, unit(UNIT_CIRCLE[:, ::-1] * [-1, 1] @ shapes)
        return spokes, *evidence.chamfer.inked(rings[:, None, :2] + rings[:, 2:, None] * spokes, tangents, tolerance)

    def ranked(rings: Floats, tolerance: float) -> tuple[Floats, Floats]:
        spokes, inked, _ = sampled(rings, tolerance)
        # By angle rather than by length, or any two lines would pass for a flat ring.
        shares = inked.mean(axis=1) * (rings[:, 2] > _RADII[0] / 2)
        found = (inked * length(np.roll(spokes, 1, axis=1) - spokes)).sum(axis=1) * np.abs(rings[:, 2])
        order = np.argsort(-(shares**2 * np.sqrt(found)).round(9), kind="stable")
        order = order[shares[order] > _LEAST_INKED * (tolerance < _COARSE)]
        return rings[order], shares[order]

    rings = ranked(rings, _COARSE)[0][: 8 * _FITTED]
    rings = rings[non_maximum_suppression(rings, _COARSE, _FITTED)]
    for tolerance in (1.5 * _COARSE, _COARSE, evidence.tolerance):
        spokes, inked, rows = sampled(rings, tolerance)
        normals = ink.tangents[rows][..., ::-1] * [-1, 1]
        slopes = np.concatenate([normals, dot(normals, spokes)[..., None]], axis=-1)
        gaps = dot(normals, ink.points[rows] - rings[:, None, :2] - rings[:, 2:, None] * spokes)
        weighted = (slopes * inked[..., None]).swapaxes(1, 2)
        rings = rings + np.linalg.solve(weighted @ slopes + _DAMPING * np.eye(3), weighted @ gaps[..., None])[..., 0]
    rings, shares = ranked(rings, evidence.tolerance)
    kept = non_maximum_suppression(rings, 2.5 * evidence.tolerance, _MOST)
    return rings[kept], shares[kept]
