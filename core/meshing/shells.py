"""Group polygons into shells, and turn each shell to face out of the material."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import components, edge_keys, groups
from ..geometry.loops import Loops
from ..geometry.vectors import cross, dot, length
from ..model import Flags, Floats, Ints

_PROBES = 5  # points of a shell, at most, that are tested for lying inside another


@dataclass(frozen=True, eq=False)
class Shells:
    labels: Ints  # the shell of each polygon
    closed: Flags  # for each shell
    flips: Flags  # which polygons to reverse
    edges: Ints  # as sorted keys
    manifold: bool  # no edge has more than two polygons


def find_shells(points: Floats, polygons: Loops, fixed: int = 0) -> Shells:
    """The shells, joined across edges with exactly two polygons. The first `fixed` polygons keep their direction.

    Points are (n, 3).
    """
    count, sides = len(polygons.sizes), polygons.sides
    keys = edge_keys(sides)
    order = np.argsort(keys, kind="stable")
    first = np.flatnonzero(np.diff(keys[order], prepend=-1))
    sharing = np.diff(first, append=len(keys))
    one, other = order[first[sharing == 2]], order[first[sharing == 2] + 1]
    # Each polygon has two nodes, one for each direction; an edge links the directions that agree.
    clash = sides[one, 0] == sides[other, 0]
    links = np.column_stack([2 * polygons.owners[one], 2 * polygons.owners[other] + clash])
    sheets = components(2 * count, np.vstack([links, links ^ 1])).reshape(-1, 2)
    labels = np.unique(sheets.min(axis=1), return_inverse=True)[1]
    flips = sheets[:, 0] > sheets[:, 1]

    edge_of = np.empty(len(keys), np.int64)
    edge_of[order] = np.repeat(np.arange(len(first)), sharing)
    slots, slot_of = np.arange(len(first)), edge_of
    if labels.any():
        slots, slot_of = np.unique(labels[polygons.owners] * len(first) + edge_of, return_inverse=True)
    balance = np.bincount(slot_of, np.where((sides[:, 0] < sides[:, 1]) ^ flips[polygons.owners], 1, -1))
    closed = np.bincount(slots // len(first), balance != 0) == 0

    areas = polygons.areas(points) * np.where(flips, -1, 1)[:, None]
    centres = polygons.centres(points)
    middles = np.column_stack([np.bincount(labels, each) for each in centres.T]) / np.bincount(labels)[:, None]
    volumes = np.bincount(labels, dot(centres - middles[labels], areas))
    # A flat sheet has no outside, so it faces up, or else to the front or the right.
    upward = np.bincount(labels, areas @ [1e-4, -1e-2, 1.0])
    inward = np.where(np.abs(volumes) > 1e-5 * np.bincount(labels, length(areas)) ** 1.5, volumes, upward) < 0
    flips ^= (inward ^ _cavities(points, polygons, labels, closed, flips))[labels]
    if fixed:
        votes = np.bincount(labels[:fixed], np.where(flips[:fixed], 1, -1), len(closed))
        flips ^= (votes > 0)[labels]
        flips[:fixed] = False
    return Shells(labels, closed, flips, keys[order[first]], bool(sharing.max() <= 2))


def _cavities(points: Floats, polygons: Loops, labels: Ints, closed: Flags, flips: Flags) -> Flags:
    """Which closed shells lie wholly inside an odd number of others."""
    hollow = np.zeros(len(closed), bool)
    if closed.sum() < 2:
        return hollow
    members = groups(labels[polygons.owners])
    spots = [points[polygons.vertices[corners]] for corners in members]
    lows, highs = np.array([s.min(axis=0) for s in spots]), np.array([s.max(axis=0) for s in spots])
    hubs = points[polygons.vertices[polygons.starts]]
    tree = cKDTree((lows + highs) / 2)
    for host in np.flatnonzero(closed):
        near = np.array(tree.query_ball_point(tree.data[host], (highs[host] - lows[host]).max() / 2, p=np.inf))
        within = near[closed[near] & (lows[near] > lows[host]).all(axis=1) & (highs[near] < highs[host]).all(axis=1)]
        corners = members[host]
        owners = polygons.owners[corners]
        fans = np.stack([hubs[owners], spots[host], points[polygons.vertices[polygons.following[corners]]]])
        signs = np.where(flips[owners], -1, 1)
        for guest in within:
            probes = spots[guest][:: len(spots[guest]) // _PROBES + 1]
            hollow[guest] ^= all(abs(_solid_angles(fans - probe) @ signs) > 3 * np.pi for probe in probes)
    return hollow


def _solid_angles(triangles: Floats) -> Floats:
    """(k,): the signed solid angles of triangles (3, k, 3), seen from the origin."""
    a, b, c = triangles
    la, lb, lc = length(triangles)
    return 2 * np.arctan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb)
