"""A measure applied to chosen vertices of a solid: residuals and their Jacobian."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_matrix

from ..geometry.segments import foot
from ..geometry.vectors import dot, length
from ..model import Flags, Floats, Ints
from . import measures
from .measures import Measure

_ENDS = np.array([[-1.0], [1.0]])  # how a vector changes with its start and its end


@dataclass(frozen=True, eq=False)
class Terms:
    measure: Measure
    spans: Ints  # (m, k, 2): each vector runs from one vertex to another
    weights: Floats | float = 1.0  # each residual is multiplied by its weight
    mixing: Floats | None = None  # (m, c', c): combines the measure's values, such as along fixed axes
    centred: bool = False  # measure the spread about the mean, not the size

    def __len__(self) -> int:
        return len(self.spans)

    def select(self, rows: Flags | Ints) -> "Terms":
        weights = np.broadcast_to(self.weights, len(self))[rows]
        return replace(
            self, spans=self.spans[rows], weights=weights, mixing=None if self.mixing is None else self.mixing[rows]
        )

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        """Residuals (m, c), and their gradients (m, c, k, 3) by the vectors before any centring."""
        values, gradients = self.measure(points[self.spans[..., 1]] - points[self.spans[..., 0]])
        if self.mixing is not None:
            values = np.einsum("mdc,mc->md", self.mixing, values)
            gradients = np.einsum("mdc,mckx->mdkx", self.mixing, gradients)
        weights = np.reshape(self.weights, (-1, 1))
        values = values * weights
        return values - values.mean() if self.centred and len(self) else values, gradients * weights[..., None, None]

    def misses(self, points: Floats) -> Floats:
        return length(self.evaluate(points)[0])


def residuals(terms: Sequence[Terms], points: Floats) -> Floats:
    """The residuals (r,) of all terms at points (n, 3)."""
    return np.concatenate([each.evaluate(points)[0].ravel() for each in terms] or [np.zeros(0)])


@dataclass(frozen=True, eq=False)
class Jacobian:
    """The derivatives of `r` residuals by `p` unknowns, as `k` entries. Entries that share a place add up."""

    entries: Floats  # (k,)
    rows: Ints  # (k,)
    columns: Ints  # (k,)
    shape: tuple[int, int]
    centred: list[slice]  # the rows of each term whose mean is taken off

    def sparse(self) -> csr_matrix:
        """The matrix (r, p) without the means of centred terms, which would fill it."""
        return csr_matrix((self.entries, (self.rows, self.columns)), self.shape)

    def dense(self) -> Floats:
        count, width = self.shape
        matrix = np.bincount(self.rows * width + self.columns, self.entries, count * width).reshape(self.shape)
        for rows in self.centred:
            matrix[rows] -= matrix[rows].mean(axis=0)
        return matrix


def linearise(terms: Sequence[Terms], points: Floats, rays: Floats | None = None) -> tuple[Floats, Jacobian]:
    """Residuals (r,) at points (n, 3), and their Jacobian by all 3 n coordinates.

    With `rays` (n, 3), it is by each point's travel along its ray.
    """
    values, entries, rows, columns = [np.zeros(0)], [np.zeros(0)], [np.zeros(0, int)], [np.zeros(0, int)]
    count, centred = 0, []
    for each in filter(len, terms):
        value, gradients = each.evaluate(points)
        by_ends, vertices = gradients[..., None, :] * _ENDS, each.spans[:, None].repeat(value.shape[1], axis=1)
        values.append(value.ravel())
        entries.append((by_ends if rays is None else dot(by_ends, rays[vertices])).ravel())
        rows.append(np.arange(count, count + value.size).repeat(len(entries[-1]) // value.size))
        columns.append((3 * vertices[..., None] + np.arange(3) if rays is None else vertices).ravel())
        if each.centred:
            centred.append(slice(count, count + value.size))
        count += value.size
    shape = (count, points.size if rays is None else len(points))
    jacobian = Jacobian(np.concatenate(entries), np.concatenate(rows), np.concatenate(columns), shape, centred)
    return np.concatenate(values), jacobian


def widest_triangle(points: Floats, vertices: Sequence[int]) -> list[int]:
    """Three of the vertices that fix their plane well, among points (n, 2 or 3)."""
    spots = points[list(vertices)]
    first = int(length(spots - spots.mean(axis=0)).round(9).argmax())
    second = int(length(spots - spots[first]).round(9).argmax())
    return [vertices[i] for i in (first, second, int(foot(spots, spots[[first, second]])[1].argmax()))]


def flatness(points: Floats, groups: Sequence[Sequence[int]], weights: Floats | float = 1.0) -> Terms:
    """Each vertex's distance from the plane of its group's widest triangle among points (n, 3)."""
    spans = []
    owners: list[int] = []
    for number, group in enumerate(groups):
        if len(group) > 3:
            a, b, c = widest_triangle(points, group)
            spans += [((a, b), (a, c), (a, vertex)) for vertex in group if vertex not in (a, b, c)]
            owners += [number] * (len(spans) - len(owners))
    return Terms(
        measures.off_plane, np.array(spans, int).reshape(-1, 3, 2), np.broadcast_to(weights, len(groups))[owners]
    )
