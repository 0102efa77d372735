"""UVs at one scale and without overlaps: each face is unfolded flat, and the islands are packed on shelves."""

import numpy as np

from ..geometry.graphs import edge_keys, groups, pairs_sharing
from ..geometry.loops import Loops
from ..geometry.vectors import axes_about
from ..model import Floats, Ints

_GAP = 0.02  # between islands, as a share of the side of their whole area
_FITS = 1e-3  # of a polygon's size: by how much its corners may miss those that are placed


def unwrapped(points: Floats, polygons: Loops, faces: Ints) -> Floats:
    """The UVs (corners, 2), within the unit square. `faces` (polygons,) says which face each polygon is part of."""
    frames = axes_about(polygons.areas(points))[polygons.owners, :2]
    spots = np.einsum("kij,kj->ki", frames, polygons.offsets(points)) @ np.array([1, 1j])
    islands = _unfold_in_place(spots, polygons, faces)[polygons.owners]
    members = groups(islands)
    steps = spots[polygons.following] - spots
    for rows in members:
        longest = steps[rows[np.abs(steps[rows]).round(9).argmax()]]
        spots[rows] *= np.exp(-1j * np.angle(longest))
    return _pack_on_shelves(np.column_stack([spots.real, spots.imag]), members)


def _unfold_in_place(spots: Floats, polygons: Loops, faces: Ints) -> Ints:
    """Moves each polygon's complex corners to join its neighbour's, where it fits. Returns each polygon's island."""
    twins = pairs_sharing(edge_keys(polygons.sides))
    twins = twins[faces[polygons.owners[twins[:, 0]]] == faces[polygons.owners[twins[:, 1]]]]
    across = np.full(len(spots), -1)
    across[twins] = twins[:, ::-1]
    islands, corners = np.full(len(faces), -1), groups(polygons.owners)
    for seed in range(len(faces)):
        if islands[seed] >= 0:
            continue
        islands[seed], members = seed, [seed]
        middles = [spots[corners[seed]].mean()]
        for ours in (corner for member in members for corner in corners[member]):
            theirs = across[ours]
            if theirs < 0 or islands[other := polygons.owners[theirs]] >= 0:
                continue
            side, onto = (spots[polygons.following[each]] - spots[each] for each in (theirs, ours))
            moved = (spots[corners[other]] - spots[theirs]) * np.exp(1j * np.angle(-onto * side.conjugate()))
            moved += spots[polygons.following[ours]]
            # On a surface that curves both ways, its other neighbours may be in the way or out of reach.
            shared = (across[corners[other]] >= 0) & (islands[polygons.owners[across[corners[other]]]] == seed)
            misses = np.abs(moved - spots[polygons.following[across[corners[other]]]])[shared]
            size = np.abs(moved - moved.mean()).max()
            far = misses > 3 * size  # it has gone all the way round
            if ((misses < _FITS * size) | far).all() and not _covers(moved, np.array(middles)):
                spots[corners[other]], islands[other] = moved, seed
                members.append(other)
                middles.append(moved.mean())
    return islands


def _covers(corners: Floats, spots: Floats) -> bool:
    """Whether a convex polygon holds any of the spots; all are complex."""
    steps = np.roll(corners, -1) - corners
    on_the_left = (steps.conjugate() * (spots[:, None] - corners)).imag > 0
    return bool(on_the_left.all(axis=1).any())


def _pack_on_shelves(spots: Floats, members: list[Ints]) -> Floats:
    """The corners (c, 2) with the islands packed into the unit square. `members` lists each island's corners."""
    sizes = np.array([np.ptp(spots[rows], axis=0) for rows in members])
    gap = _GAP * np.sqrt(sizes.prod(axis=1).sum())
    width = max(1.1 * np.sqrt((sizes + gap).prod(axis=1).sum()), sizes[:, 0].max() + gap)
    x = y = shelf = 0.0
    for number in np.argsort(-sizes[:, 1].round(9), kind="stable"):
        if x + sizes[number, 0] > width:
            x, y, shelf = 0.0, y + shelf, 0.0
        spots[members[number]] += np.array([x, y]) + gap - spots[members[number]].min(axis=0)
        x, shelf = x + sizes[number, 0] + gap, max(shelf, sizes[number, 1] + gap)
    return spots / max(spots.max() + gap, 1e-300)
