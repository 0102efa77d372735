"""The cells of a smooth curve network, from the order in which its curves leave each junction.

Their tangents there span the surface's tangent plane. Its normal is carried along the curves from junction to junction,
so that all are seen from one side. Always turning left then walks round a cell, whatever its shape.
"""

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import minimum_spanning_tree

from ..effort import work
from ..geometry.graphs import as_edges, components, degrees, neighbours, prune_dangling, runs
from ..geometry.polylines import is_curved
from ..geometry.vectors import axes_about, fit_plane, unit
from ..model import Floats, Loop, Wireframe

_CURVED = 0.4  # the least share of a network's lines that are curves
_SMOOTH = 0.6  # the least share of a network's junctions that have a tangent plane
_OFF_PLANE = np.sin(np.radians(20))  # the sine by which a tangent may leave that plane
_MOST_RETRIED = 150  # junctions that are tried with their normal reversed; bounds the time


def traced_cells(wire: Wireframe) -> list[Loop]:
    """The cells of a smooth curve network, or none if the lines are no such network.

    Each edge is in two cells, so the border of a sheet is one too.
    """
    valences = np.bincount(degrees(len(wire.points), wire.edges), minlength=3)
    if valences[2] < _CURVED * valences[3:].sum():
        return []
    prune_dangling(around := neighbours(wire.edges))
    edges = as_edges((a, b) for a, others in around.items() for b in others if a < b)
    chains, degree = runs(edges), degrees(len(wire.points), edges)
    if not chains or any(degree[each[0]] < 3 or each[0] == each[-1] for each in chains):
        return []
    work(0.1 * len(chains))
    if np.mean([is_curved(wire.points[list(each)]) for each in chains]) < _CURVED:
        return []
    arms = [chain for each in chains for chain in (each, each[::-1])]
    ways = {it: unit(wire.points[around[it]] - wire.points[it]) for it in around if degree[it] > 2}
    tilts = [np.abs(own @ np.linalg.svd(own)[2][2]).max() for own in ways.values()]
    if np.mean(np.array(tilts) < _OFF_PLANE) < _SMOOTH:
        return []
    normals = _orient_normals(wire.points, chains, {junction: fit_plane(own)[1] for junction, own in ways.items()})
    cells = _walk_cells(wire.points, arms, normals)
    # A crease can turn a junction over, which merges the cells round it.
    for junction in list(normals)[:_MOST_RETRIED]:
        if any(sum(step[0] == junction for step in cell) > 1 for cell in cells):
            turned = normals | {junction: -normals[junction]}
            if len(others := _walk_cells(wire.points, arms, turned)) > len(cells):
                cells, normals = others, turned
    loops = [tuple(vertex for chain in cell for vertex in chain[:-1]) for cell in cells]
    return loops if all(len(set(each)) == len(each) for each in loops) else []


def _orient_normals(points: Floats, chains: list[Loop], normals: dict[int, Floats]) -> dict[int, Floats]:
    """The junctions' normals (3,), turned to agree along the chains where that is plainest."""
    agreements: dict[tuple[int, int], float] = {}
    for chain in chains:
        normal = normals[chain[0]]
        for step in unit(np.diff(points[list(chain)], axis=0)):
            normal = unit(normal - (normal @ step) * step)
        ends = min(chain[0], chain[-1]), max(chain[0], chain[-1])
        agreements[ends] = agreements.get(ends, 0.0) + float(normal @ normals[chain[-1]])
    pairs, count = as_edges(agreements), len(points)
    costs = 1 / (1 + np.abs(list(agreements.values())).round(9))
    graph = coo_matrix((costs, pairs.T), (count, count)).tocsr()
    tree = np.sort(np.column_stack(minimum_spanning_tree(graph).nonzero()))
    # Each junction has two nodes, one for each side.
    links = np.array([(2 * a, 2 * b + (agreements[a, b] < 0)) for a, b in tree.tolist()])
    sides = components(2 * count, np.vstack([links, links ^ 1])).reshape(-1, 2)
    return {junction: normal * np.sign(sides[junction] @ (1, -1)) for junction, normal in normals.items()}


def _walk_cells(points: Floats, arms: list[Loop], normals: dict[int, Floats]) -> list[list[Loop]]:
    """The chains round each cell. `arms` has each chain both ways."""
    work(0.02 * len(arms))
    following: dict[Loop, Loop] = {}
    leaving: dict[int, list[Loop]] = {}
    for arm in arms:
        leaving.setdefault(arm[0], []).append(arm)
    for junction, own in leaving.items():
        x, y = axes_about(normals[junction])[:2] @ (points[[arm[1] for arm in own]] - points[junction]).T
        fan = [own[each] for each in np.argsort(np.arctan2(y, x), kind="stable")]
        following |= {arm[::-1]: fan[place - 1] for place, arm in enumerate(fan)}
    cells = []
    while following:
        cell = [next(iter(following))]
        while (onward := following.pop(cell[-1])) != cell[0]:
            cell.append(onward)
        cells.append(cell)
    return cells
