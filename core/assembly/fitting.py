"""Fit an assembly and its camera to the ink by ICP, while its ties hold. `k` counts the samples of its picture."""

from dataclasses import replace

import numpy as np

from ..camera.vantage import CONVERGENCE, paper_rates
from ..geometry.vectors import dot
from ..model import Floats
from ..score.registration import distorted, gauss_newton_step, match
from .state import Assembly
from .ties import numbers_of, with_numbers

_SPREAD = 0.06  # of a free number, in one step
_GRAZING = 0.05  # the least squared sine between two faces that a sample is kept on


def refined(assembly: Assembly, *widenings: float) -> Assembly:
    """After a step at each of these multiples of the tolerance, if that is better.

    Meanwhile its picture is taken to follow the values linearly, so that only the last step needs a Boolean.
    """
    if not assembly.valid:
        return assembly
    picture, ink, vantage, free = assembly.picture, assembly.evidence.samples, assembly.vantage, assembly.freedoms
    points, motions = vantage.turn @ picture.points.T, vantage.turn @ _motions(assembly).T
    rates = paper_rates(vantage.values[None], points[None], points[None], motions[None])
    weights = np.r_[picture.samples.lengths[0], ink.lengths][None]
    offsets = np.r_[vantage.values - vantage.usual, np.zeros(free.shape[1])][None]
    spreads = np.r_[vantage.spreads, np.full(free.shape[1], _SPREAD)][None]
    change = np.zeros_like(offsets)
    for tolerance in assembly.evidence.tolerance * np.array(widenings):
        matches = match(distorted(picture.samples, rates, change), ink, tolerance)
        change += gauss_newton_step(matches, weights, rates, offsets + change, spreads, tolerance)

    of_view, of_parts = np.split(change[0], [len(vantage.values)])
    values = vantage.values + of_view
    values[CONVERGENCE] = values[CONVERGENCE].clip(vantage.values[CONVERGENCE] / 2, 1)
    parts = with_numbers(assembly.parts, numbers_of(assembly.parts) + free @ of_parts)
    moved = replace(assembly, parts=parts, vantage=replace(vantage, values=values))
    vars(moved)["freedoms"] = free  # the ties still hold
    return min(assembly, moved, key=lambda each: each.cost)


def _motions(assembly: Assembly) -> Floats:
    """(k, 3, f): how each freedom moves the samples. Where two parts meet, a sample stays on both."""
    points, beside, free = assembly.picture.points, assembly.picture.beside, assembly.freedoms
    owners, motions = assembly.mesh.owners[beside], np.zeros((2, len(points), 3, free.shape[1]))
    for number, (part, own) in enumerate(zip(assembly.parts, free.reshape(len(assembly.parts), 4, 3, -1))):
        rows, sides = np.nonzero(owners == number)
        shares = part.rates(points[rows]).reshape(-1, 4, 3)
        for axis in range(3):
            motions[sides, rows, axis] = shares[..., axis] @ own[:, axis]
    ours, theirs = assembly.mesh.normals[beside.T]
    slide = theirs - dot(ours, theirs)[:, None] * ours
    slide /= dot(slide, theirs).clip(_GRAZING)[:, None]
    return motions[0] + slide[..., None] * (theirs[:, None] @ (motions[1] - motions[0]))
