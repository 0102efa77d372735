"""Cut round faces into strips with one curve on each side, which is what the stand-in needs.

A cone seen from within its angle has no silhouette, and a rim that two round faces share has the junctions of
both. So wherever one rim of a face has a junction, a seam runs from there to the same angle on the other rim.
"""

from dataclasses import dataclass, replace
from itertools import islice, pairwise

import numpy as np

from ..geometry.ellipses import Ellipse, fit_ellipse
from ..geometry.graphs import as_edges, degrees, distinct_edges, rerouting
from ..geometry.polylines import bends
from ..geometry.vectors import length, wrap
from ..model import Drawing, Face, Floats, Ints, Loop

_ON_RIM = 1e-4  # diameters, within which a line lies on a rim's ellipse
_SAME_SHAPE = 5e-3  # by which the quadratic forms of two like ellipses may differ, at a long radius of one
_SAME_ANGLE = 2e-3  # radians round a rim, within which a seam ends at a junction that is there
_STEPS = 12  # chords in each new arc
_MOST_SEAMS = 1000  # junctions that seams are followed from, as each seam may add another


@dataclass(eq=False)
class _Arc:
    chain: Loop
    ellipse: Ellipse
    cuts: dict[int, float]  # its junctions, with their angles


def add_seams(drawing: Drawing, lines: list[Loop], faces: list[Face]) -> tuple[Drawing, Ints]:
    """The drawing with seams across those round faces that lie between two like ellipses, and the seams.

    `lines` are the drawing's chains between junctions.
    """
    arcs: dict[Loop, _Arc] = {}
    bands = [rims for face in faces if face.surface != "plane" and (rims := _rims(drawing.points, lines, face, arcs))]
    points, degree = list(drawing.points), degrees(len(drawing.points), drawing.edges)
    # The two halves of a ring meet at points that are no junctions. They serve only where no seam gets to.
    ends = [end for line in arcs for end in (line[0], line[-1])]
    rulings = _rulings([end for end in ends if degree[end] > 2], bands, points)
    for near, _ in bands:
        if not any(junction in arc.cuts for ruling in rulings for junction in ruling for arc in near):
            rulings |= _rulings(list(near[0].cuts), bands, points)

    routes = {line: _route(arc, points) for line, arc in arcs.items()}
    reroute = rerouting(routes.items())
    kept = as_edges(side for line in lines for side in pairwise(routes.get(line, line)))
    drawn = {frozenset((line[0], line[-1])) for line in lines}
    seams = as_edges(map(tuple, rulings - drawn))
    return replace(
        drawing,
        points=np.array(points),
        edges=distinct_edges(np.vstack([kept, seams])),
        sources=np.r_[drawing.sources, np.full(len(points) - len(drawing.points), -1)],
        proposals=tuple(replace(each, face=reroute(each.face)) for each in drawing.proposals),
    ), seams


def _rulings(junctions: list[int], bands: list[list[list[_Arc]]], points: list[Floats]) -> set[frozenset[int]]:
    """The ends of seams from each junction across every face whose rim has it, and onward. Adds to `points`."""
    rulings, waiting = set(), list(dict.fromkeys(junctions))
    for junction in islice(waiting, _MOST_SEAMS):
        for near, far in (band[::way] for band in bands for way in (1, -1)):
            if any(junction in arc.cuts for arc in near):
                ours, theirs = near[0].ellipse, far[0].ellipse
                spot = theirs.centre + length(theirs.axes[0]) / length(ours.axes[0]) * (points[junction] - ours.centre)
                for other in _junction_at(spot, far, points):
                    rulings.add(frozenset((junction, other)))
                    if other not in waiting:
                        waiting.append(other)
    return rulings


def _rims(points: Floats, lines: list[Loop], face: Face, arcs: dict[Loop, _Arc]) -> list[list[_Arc]]:
    """The face's arcs on each of its two ellipses, or nothing. Faces that share an arc get the same from `arcs`."""
    own = set(map(frozenset, face.sides()))
    border = sorted((line for line in lines if frozenset(line[:2]) in own), key=len, reverse=True)
    rims: dict[Ellipse, list[Loop]] = {}
    for line in border:
        # Where two rims cross on paper, a short silhouette between them may lie on either.
        if sum(any(end in each for each in members for end in (line[0], line[-1])) for members in rims.values()) > 1:
            continue
        spots = bends(points[list(line)])
        for ellipse in (*rims, fit_ellipse(spots)):
            if ellipse and length(ellipse.at(ellipse.angles(spots)) - spots).max() < _ON_RIM:
                rims.setdefault(ellipse, []).append(line)
                break
    forms = [each.axes.T @ each.axes / length(each.axes[0]) ** 2 for each in rims]
    if len(rims) != 2 or np.abs(forms[0] - forms[1]).max() > _SAME_SHAPE:
        return []
    for ellipse, members in rims.items():
        for line in members:
            angles = ellipse.angles(points[list(line)])
            arcs.setdefault(line, _Arc(line, ellipse, {line[0]: angles[0], line[-1]: angles[-1]}))
    return [[arcs[line] for line in members] for members in rims.values()]


def _junction_at(spot: Floats, rim: list[_Arc], points: list[Floats]) -> list[int]:
    """The rim's junction at a spot, which is added if need be; none if the rim does not reach there."""
    for arc in rim:
        low, high = min(arc.cuts.values()), max(arc.cuts.values())
        angle = float((low + high) / 2 + wrap(arc.ellipse.angles(spot[None]) - (low + high) / 2)[0])
        if near := [junction for junction, at in arc.cuts.items() if abs(at - angle) < _SAME_ANGLE]:
            return near[:1]
        if low < angle < high:
            arc.cuts[len(points)] = angle
            points.append(spot)
            return [len(points) - 1]
    return []


def _route(arc: _Arc, points: list[Floats]) -> Loop:
    """The arc drawn anew through its junctions, so that even a short stretch has enough points to be a curve."""
    route = [arc.chain[0]]
    for start, end in pairwise(sorted(arc.cuts, key=lambda each: abs(arc.cuts[each] - arc.cuts[arc.chain[0]]))):
        route += [*range(len(points), len(points) + _STEPS - 1), end]
        points += list(arc.ellipse.at(np.linspace(arc.cuts[start], arc.cuts[end], _STEPS + 1)[1:-1]))
    return tuple(route)
