"""Graphs given as edge arrays (m, 2)."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..model import Face, Floats, Ints, Loop, sides

_FEW_EDGES = 1500  # below which setting up SciPy's sparse matrix takes longer than the search


def as_edges(pairs: Iterable[tuple[int, ...]]) -> Ints:
    """The pairs as an array (m, 2), even where there are none."""
    return np.array(list(pairs), dtype=np.int64).reshape(-1, 2)


def edge_keys(edges: Ints) -> Ints:
    """One integer for each of the edges (..., 2), whichever way it runs."""
    a, b = edges[..., 0].astype(np.int64), edges[..., 1].astype(np.int64)
    return np.minimum(a, b) << 32 | np.maximum(a, b)


def distinct_edges(edges: Ints) -> Ints:
    """Edges (m, 2), sorted, without repeats or edges from a vertex to itself."""
    keys = np.unique(edge_keys(edges[edges[:, 0] != edges[:, 1]]))
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def find_edges(edges: Ints, wanted: Ints) -> Ints:
    """(...): the row of edges (m, 2) that joins each wanted pair (..., 2), or -1."""
    if not len(edges):
        return np.full(wanted.shape[:-1], -1)
    keys, wanted_keys = edge_keys(edges), edge_keys(wanted)
    order = np.argsort(keys, kind="stable")
    rows = order[np.minimum(np.searchsorted(keys[order], wanted_keys), len(keys) - 1)]
    return np.where(keys[rows] == wanted_keys, rows, -1)


def degrees(count: int, edges: Ints) -> Ints:
    """(count,): how many of the edges (m, 2) meet at each vertex."""
    return np.bincount(edges.ravel(), minlength=count)


def components(count: int, edges: Ints) -> Ints:
    """(count,): a label for each vertex, shared by those that edges (m, 2) connect."""
    if len(edges) < _FEW_EDGES:
        return _components_by_hooking(count, edges)
    links = coo_matrix((np.ones(len(edges), bool), (edges[:, 0], edges[:, 1])), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def _components_by_hooking(count: int, edges: Ints) -> Ints:
    """As `components`, by Shiloach and Vishkin's method. Labels rise with each one's first vertex, as SciPy's do."""
    roots, (one, other) = np.arange(count), edges.T
    while (apart := one != other).any():
        one, other = one[apart], other[apart]
        roots[np.maximum(one, other)] = np.minimum(one, other)
        while ((above := roots[roots]) != roots).any():
            roots = above
        one, other = roots[one], roots[other]
    return (np.cumsum(roots == np.arange(count)) - 1)[roots]


def groups(labels: Ints) -> list[Ints]:
    """The positions that hold each of the labels (n,), in the labels' order."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else []


def spans(starts: Ints, counts: Ints) -> Ints:
    """For starts (k,) and counts (k,), the ranges `start, ..., start + count - 1`, one after another."""
    return np.arange(counts.sum()) + np.repeat(starts - np.cumsum(counts) + counts, counts)


def pairs_sharing(labels: Ints) -> Ints:
    """Every pair of positions (k, 2) that hold the same label."""
    order = np.argsort(labels, kind="stable")
    places = np.arange(len(labels))
    later = np.searchsorted(labels[order], labels[order], side="right") - places - 1
    return np.column_stack([np.repeat(order, later), order[spans(places + 1, later)]])


def corners(edges: Ints) -> Ints:
    """(k, 3): every two of the edges (m, 2) that meet, as rows (vertex, one neighbour, the other)."""
    ends = pairs_sharing(edges.ravel())
    return np.column_stack([edges.ravel()[ends[:, 0]], edges.ravel()[ends ^ 1]])


def neighbours(edges: Iterable[Iterable[int]]) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for a, b in edges.tolist() if isinstance(edges, np.ndarray) else edges:
        found.setdefault(a, []).append(b)
        found.setdefault(b, []).append(a)
    return found


def prune_dangling(around: dict[int, list[int]]) -> None:
    """Remove, in place, every chain that ends in the open."""
    ends = [vertex for vertex, others in around.items() if len(others) < 2]
    while ends:
        vertex = ends.pop()
        for other in around.pop(vertex, ()):
            around[other].remove(vertex)
            if len(around[other]) == 1:
                ends.append(other)


def runs(edges: Ints) -> list[Loop]:
    """The chains of edges (m, 2) between junctions. A closed chain repeats its first vertex at the end."""
    around = neighbours(edges)
    walked: set[tuple[int, int]] = set()
    found = []
    for start in sorted(around, key=lambda vertex: len(around[vertex]) == 2):
        for second in around[start]:
            if (start, second) in walked:
                continue
            chain = [start, second]
            while len(around[chain[-1]]) == 2 and chain[-1] != start:
                a, b = around[chain[-1]]
                chain.append(b if a == chain[-2] else a)
            walked.update(zip(chain, chain[1:]), zip(chain[1:], chain))
            found.append(tuple(chain))
    return found


def rerouting(routes: Iterable[tuple[Loop, Loop]]) -> Callable[[Face], Face]:
    """A function that replaces each old chain in a face's border by its new one, which has the same ends."""
    detours: dict[tuple[int, int], Loop] = {}
    for old, new in ((one[::way], other[::way]) for one, other in routes for way in (1, -1)):
        detours |= dict.fromkeys(zip(old, old[1:]), ()) | {(old[0], old[1]): new[:-1]}

    def reroute(loop: Loop) -> Loop:
        return tuple(vertex for a, b in sides(loop) for vertex in detours.get((a, b), (a,)))

    return lambda face: Face(tuple(map(reroute, face.loops)), face.surface)


def canonical(loop: Loop) -> Loop:
    """The same tuple for a loop wherever it starts and whichever way it runs."""
    start = loop.index(min(loop))
    turned = loop[start:] + loop[:start]
    return turned if turned[1] < turned[-1] else (turned[0], *turned[:0:-1])


def greedy_matching(edges: Ints, costs: Floats) -> list[tuple[int, int]]:
    """Of edges (m, 2), taken in the order of their costs (m,), those that share no vertex with an earlier one."""
    taken: set[int] = set()
    matching = []
    for a, b in edges[np.argsort(costs, kind="stable")].tolist():
        if taken.isdisjoint((a, b)):
            taken.update((a, b))
            matching.append((a, b))
    return matching
