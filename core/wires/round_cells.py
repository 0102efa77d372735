"""Every region of a surface of revolution that a wireframe's edges bound, with or without a seam."""

from collections.abc import Iterator
from math import tau

import numpy as np

from ..effort import running_budget, work
from ..geometry.graphs import as_edges, neighbours
from ..geometry.loops import Loops
from ..geometry.polygons import split_walk, trace_borders
from ..geometry.revolution import ON_THE_AXIS, Chart, Line, Revolution
from ..geometry.vectors import length, wrap
from ..meshing.curved_face import CurvedFace
from ..model import Floats, Ints, Loop
from .revolutions import Guess, guess_revolutions

_SLACK = 10  # tolerances. A surface fitted to one short arc is less certain than the arc's own points
_WIDEST_SLACK = 0.02  # of the diameter. With more, most of a rough drawing lies on every surface
_LONGEST_CHORD = np.radians(25)  # the angle about the axis that a single edge may span on a cylinder or a cone
_DEEPEST_SAG = 0.06  # of a single edge's length: how far its middle may be from any other surface


def find_round_cells(points: Floats, chains: list[Loop], tolerance: float) -> list[list[CurvedFace]]:
    """The cells of each surface that the curves suggest, among chains of points (n, 3) in unit space."""
    if max(map(len, chains)) < 3:
        return []
    chains_at: dict[int, list[int]] = {}
    for number, chain in enumerate(chains):
        for end in {chain[0], chain[-1]}:
            chains_at.setdefault(end, []).append(number)
    found, slack = [], min(_SLACK * tolerance, max(tolerance, _WIDEST_SLACK))
    for guess in guess_revolutions(points, chains, chains_at, tolerance):
        if running_budget().spent:
            break
        members = _chains_on(points, chains, chains_at, guess, slack)
        edges = as_edges(side for number in members for side in zip(chains[number], chains[number][1:]))
        found.append(_cells_on(points, guess.surface, edges, slack))
    return [cells for cells in found if cells]


def _chains_on(
    points: Floats, chains: list[Loop], chains_at: dict[int, list[int]], guess: Guess, tolerance: float
) -> list[int]:
    """The chains that can be reached from the guess's own without leaving its surface."""
    members, pending = [], list(dict.fromkeys(guess.chains))
    tried = set(pending)
    for number in pending:
        work(0.03)
        if _lies_on(guess.surface, points[list(chains[number])], tolerance):
            members.append(number)
            for end in (chains[number][0], chains[number][-1]):
                pending += [other for other in chains_at[end] if other not in tried]
                tried.update(chains_at[end])
    return members


def _lies_on(surface: Revolution, spots: Floats, tolerance: float) -> bool:
    """True if a chain's points (k, 3) lie on the surface. A single edge may be the chord of a short arc."""
    if surface.distance(spots).max() > tolerance:
        return False
    if len(spots) > 2 or (sag := surface.distance(spots.mean(axis=0, keepdims=True))[0]) <= tolerance:
        return True
    if isinstance(surface.meridian, Line):
        return bool(abs(wrap(np.diff(surface.polar(spots)[0]))[0]) <= _LONGEST_CHORD)
    return bool(sag <= _DEEPEST_SAG * length(spots[1] - spots[0]))


def _borders(points: Floats, surface: Revolution, edges: Ints) -> Iterator[Loop]:
    """The closed walks of a graph on the surface, each with its region on the left."""
    around = neighbours(edges)
    arcs = np.vstack([edges, edges[:, ::-1]])
    angles, sections = surface.polar(points[arcs.ravel()])
    angles, polar = angles.reshape(-1, 2), sections[:, 0].reshape(-1, 2) < ON_THE_AXIS
    rises = surface.rises(np.diff(surface.meridian.locate(sections)[0].reshape(-1, 2))[:, 0])
    sweeps = wrap(angles[:, 1] - angles[:, 0]) * ~polar[:, 1]
    bearings = np.where(polar[:, 0], -np.sign(rises) * angles[:, 1], np.arctan2(rises, sections[::2, 0] * sweeps))
    bearing_of = dict(zip(map(tuple, arcs.tolist()), bearings.tolist()))
    # An open end is no part of a border, unless it is a seam's at a pole.
    poles = set(arcs[polar].tolist())
    pending = list(around)
    for vertex in pending:
        if vertex in around and len(around[vertex]) < (1 if vertex in poles else 2):
            for other in around.pop(vertex):
                around[other].remove(vertex)
                pending.append(other)
    return map(tuple, trace_borders(around, lambda a, b: bearing_of[a, b]))


def _cells_on(points: Floats, surface: Revolution, edges: Ints, tolerance: float) -> list[CurvedFace]:
    """The regions, with their holes, that edges (m, 2) bound on a surface."""
    walks = [walk for walk in _borders(points, surface, edges) if split_walk(list(walk))[0]] if len(edges) else []
    work(0.01 * len(edges) + 0.1 * len(walks))
    charts = {walk: surface.chart(points, walk) for walk in walks}
    # One that goes round a torus's tube bounds nothing.
    walks = [walk for walk in walks if abs(np.ptp(charts[walk].spots[[0, -1], 1])) < tolerance]
    cells = [[walk] for walk in walks if not charts[walk].winding and charts[walk].area > 0]
    rims = [walk for walk in walks if abs(charts[walk].winding) == 1]
    rims.sort(key=lambda rim: (round(-charts[rim].area * charts[rim].winding, 9), charts[rim].winding))
    if isinstance(surface.meridian, Line):
        cells += [[low, high] for low, high in zip(rims, rims[1:]) if charts[low].winding > charts[high].winding]
    cells.sort(key=lambda cell: sum(charts[walk].area for walk in cell))
    for hole in (walk for walk in walks if not charts[walk].winding and charts[walk].area <= 0):
        hosts = (cell for cell in cells if _encloses([charts[walk] for walk in cell], charts[hole], surface))
        if host := next(hosts, None):
            host.append(hole)
    # A rim that is not flat may have a cap, whose pole the wireframe lacks.
    ends = [(rim, way) for rim, way in zip(rims[:1] + rims[-1:], (-1, 1)) if charts[rim].winding == way]
    for rim, way in ends:
        beyond = (way * (surface.meridian.poles() - charts[rim].spots[0, 1]) > 0).any()
        if beyond and len(charts[rim].vertices) == len(set(rim)) and Loops([rim]).warps(points)[0] > tolerance:
            cells.append([rim])
    return [CurvedFace.within(cell, surface, bool(charts[cell[0]].winding)) for cell in cells]


def _encloses(cell: list[Chart], hole: Chart, surface: Revolution) -> bool:
    """Whether a ray up from the hole leaves the cell once more than it enters."""
    work(0.03)
    if any(not set(hole.vertices).isdisjoint(each.vertices) for each in cell):
        return False
    (angle, along), crossed = hole.spots[0], 0
    for chart in cell:
        middle = chart.spots[:, 1].mean()
        start, end = chart.spots[:-1], chart.spots[1:]
        turns = np.floor((chart.spots[:, 0] - angle) / tau)
        rows = np.flatnonzero(np.diff(turns))
        share = (angle + tau * np.maximum(turns[rows], turns[rows + 1]) - start[rows, 0]) / (end - start)[rows, 0]
        crossed += int((start[rows, 1] + share * (end - start)[rows, 1] > middle + surface.rises(along - middle)).sum())
    return crossed % 2 == 1
