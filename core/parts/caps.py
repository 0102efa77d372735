"""Find the face that a drawing's object is an extrusion of. Its border is drawn twice, one shift apart."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree
from scipy.spatial import cKDTree

from ..geometry.polygons import signed_area
from ..geometry.vectors import cross2, length, unit
from ..ink.regions import Regions
from ..ink.trails import STEP, Trails
from ..model import Flags, Floats

_VOTERS = 450  # the most points that vote for shifts, in pairs
_SHIFTS = 5  # the most that are tried from the votes, and from paired lines
_LEAST_EXPLAINED = 0.85  # the share of the ink that the two borders must explain
_LEAST_DRAWN = 0.6  # the share of the far outline that must have ink
_ALIKE = 0.22  # the sine of the angle within which two directions are alike
_SMALLEST_LOOP = 0.06  # diameters: a shorter border is dropped


def shifts(ink: Trails) -> Iterator[Floats]:
    """The shifts (2,) that take most ink onto ink of the same direction, each both ways, downward first."""
    points, tangents = (each[:: len(ink.points) // _VOTERS + 1] for each in (ink.points, ink.tangents))
    one, other = np.nonzero(np.abs(cross2(tangents[:, None], tangents)) < _ALIKE / 2)
    steps = points[one] - points[other]
    weights = np.abs(cross2(unit(steps), tangents[one])) * (length(steps) > 2.5 * ink.noise)
    cell = max(1.5 * ink.noise, STEP)
    reach = int(1.05 / cell)
    cells = (steps / cell).round().astype(int).clip(-reach, reach) + reach
    votes = np.zeros((2 * reach + 1,) * 2)
    np.add.at(votes, tuple(cells.T), weights)
    # Long straight lines vote along ridges, which a wider blur takes away.
    votes = ndimage.gaussian_filter(votes, 1.0) - 0.5 * ndimage.gaussian_filter(votes, 4.0)
    peaks = np.argwhere((votes == ndimage.maximum_filter(votes, 5)) & (votes > 0.25 * votes.max()))
    voted = (peaks[np.argsort(-votes[tuple(peaks.T)], kind="stable")] - reach) * cell
    # A long rod has little ink in its rims, but its two silhouettes are the shift itself.
    chords = ink.chords[np.argsort(-length(ink.chords), kind="stable")[:_VOTERS]]
    chords = chords * np.where(chords[:, 1:] > 0, -1, 1)
    twins = length(chords[:, None] - chords) < 8 * ink.noise + 0.06 * length(chords)
    paired = [
        chords[twins[n]].mean(axis=0) for n in range(len(chords)) if twins[n].sum() > 1 and not twins[n, :n].any()
    ]
    found: list[Floats] = []
    for rough in (*voted[voted[:, 1] <= 0][:2], *paired[:_SHIFTS], *voted[voted[:, 1] <= 0][2:_SHIFTS]):
        shift = _fit_shift(ink, rough)
        if length(shift) > 2 * ink.noise and all(length(shift - other) > 2 * ink.noise for other in found):
            found += [shift, -shift]
            yield from found[-2:]


def _fit_shift(ink: Trails, shift: Floats) -> Floats:
    """The shift (2,) after three least-squares steps that take the ink onto its copy."""
    across = ink.tangents[:, ::-1] * [1, -1]
    for reach in (3 * ink.noise + 2 * STEP, 2 * ink.noise + STEP, 2 * ink.noise + STEP):
        fits, partners = ink.along(ink.points + shift, ink.tangents, min(reach, 0.7 * float(length(shift))), _ALIKE)
        misses = cross2(ink.points[partners] - ink.points - shift, ink.tangents)[fits]
        shift = shift + np.linalg.solve(across[fits].T @ across[fits] + 0.5 * np.eye(2), across[fits].T @ misses)
    return shift


def rulings(ink: Trails, shift: Floats) -> Flags:
    """The ink that runs along the shift."""
    return np.abs(cross2(ink.tangents, unit(shift))) < _ALIKE


def near_face(regions: Regions, shift: Floats) -> Iterator[list[Floats]]:
    """The near face's loops, the outline first; nothing unless they make one face.

    Crossing its border leads in or out. Crossing the far copy of that border, or a ruling, does not.
    """
    ink, reach = regions.ink, min(3 * regions.ink.noise + STEP, 0.6 * float(length(shift)))
    copied, original = (ink.along(ink.points + way, ink.tangents, reach, _ALIKE)[0] for way in (-shift, shift))
    toggles = np.select([rulings(ink, shift), copied & original, copied, original], [-0.3, 0.1, -1, 1], 0.6)
    votes = sparse.csr_matrix((toggles[regions.nearest], tuple(regions.sides.T)), (regions.count,) * 2).toarray()
    votes += votes.T
    tree = minimum_spanning_tree(np.where(votes != 0, np.abs(votes).max() + 1 - np.abs(votes), 0))
    order, parents = breadth_first_order(tree, regions.labels[0, 0], directed=False)
    inside = np.zeros(regions.count, bool)
    for region in order[1:]:
        inside[region] = inside[parents[region]] ^ (votes[region, parents[region]] > 0)
    loops = regions.loops(inside[regions.labels])
    loops = sorted(
        (each for each in loops if len(each) * regions.pixel > _SMALLEST_LOOP), key=lambda each: -signed_area(each)
    )
    if (toggles > 0).any() and loops and sum(signed_area(each) > 0 for each in loops) == 1:
        near = cKDTree(ink.points[(toggles > 0) | (rulings(ink, shift) & ~copied)])
        loops = [regions.snapped(each, near) for each in loops]
        rims, within = cKDTree(np.vstack([*loops, *(each + shift for each in loops)])), 5 * ink.noise + STEP
        explained = (rims.query(ink.points[~rulings(ink, shift)])[0] < within).mean()
        drawn = (ink.tree.query(_far_outline(loops[0], shift))[0] < within).mean()
        if explained > _LEAST_EXPLAINED and drawn > _LEAST_DRAWN:
            yield loops


def _far_outline(loop: Floats, shift: Floats) -> Floats:
    """The far copy of a loop, where it is foremost along the shift, so that nothing can hide it."""
    lanes = (cross2(loop, unit(shift)) // (2 * STEP)).astype(int)
    order = np.argsort(-loop @ shift, kind="stable")
    return loop[order[np.unique(lanes[order], return_index=True)[1]]] + shift
