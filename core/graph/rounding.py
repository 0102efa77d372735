"""Put the true curves back on a solved stand-in, with even quads between them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from ..geometry.graphs import groups, rerouting
from ..geometry.vectors import dot, length
from ..meshing.round_faces import with_skins
from ..model import Face, Floats, Loop, Reading, Surface
from .stand_in import Curve, StandIn, quads, shared_most, stations

_ON_CIRCLE = 1e-4  # diameters, within which a vertex lies on an arc's circle
_LONGEST_CHORD = 1.6  # the length of a sliver's chord, over the longest in the arc beside it

Lift = Callable[[Floats], Floats]


def restore_curves(reading: Reading, stand_in: StandIn, segments: int) -> Reading | None:
    """A solved stand-in with its curves back, at `segments` to a circle. None unless each strip's quads are faces."""
    vertex_of = dict(zip(reading.sources.tolist(), range(len(reading.sources))))
    if not all(stop in vertex_of for curve in stand_in.curves for stop in curve.stops):
        return None
    points, rims, lifts = list(reading.vertices), [], []
    counts = [_divisions(curve, segments) for curve in stand_in.curves]
    for curve, count in zip(stand_in.curves, shared_most(counts, stand_in.strips)):
        stops = [vertex_of[stop] for stop in curve.stops]
        spots = stations(curve.points, curve.ellipse, count)[1:-1]
        lifts.append(_fit_lift(stand_in.drawing.points[list(curve.stops)], reading.vertices[stops]))
        rims.append((tuple(stops), (stops[0], *range(len(points), len(points) + count - 1), stops[-1])))
        points += list(lifts[-1](spots))

    ladders = [
        (rims[each.one], [part[:: 1 - 2 * each.reverse] for part in rims[each.other]]) for each in stand_in.strips
    ]
    replaced = {frozenset(quad) for one, other in ladders for quad in quads(one[0], other[0])}
    flat = [face for face in reading.faces if frozenset(face.vertices()) not in replaced]
    if len(reading.faces) - len(flat) != len(replaced):
        return None
    slivers = dict(_slivers(flat, reading, stand_in, [stops for stops, _ in rims], lifts))
    faces = [rerouting(rims)(face) for face in flat if face.loops[0] not in slivers]
    skins = [
        (stand_in.strips[members[0]].surface, [quad for n in members for quad in quads(*(x[1] for x in ladders[n]))])
        for members in groups(stand_in.owners)
    ]
    skins += [(surface, [quad]) for quad, surface in slivers.items()]
    sources = np.r_[stand_in.sources[reading.sources], np.full(len(points) - len(reading.sources), -1)]
    return with_skins(np.array(points), sources, faces, skins)


def _fit_lift(drawn: Floats, solved: Floats) -> Lift:
    """The affine map from paper to the plane in which drawn points (k, 2) were solved (k, 3) to lie."""
    affine_map = np.linalg.lstsq(np.column_stack([drawn - drawn[0], np.ones(len(drawn))]), solved, None)[0]
    return lambda spots: (spots - drawn[0]) @ affine_map[:2] + affine_map[2]


def _slivers(
    flat: list[Face], reading: Reading, stand_in: StandIn, stops: list[Loop], lifts: list[Lift]
) -> Iterator[tuple[Loop, Surface]]:
    """Quads that carry a round face on. Between a silhouette and an edge, an arc may be drawn as a single chord."""
    quads_at = defaultdict(list)
    for quad in (face.loops[0] for face in flat if len(face.loops) == 1 and len(face.loops[0]) == 4):
        for turned in (way[first:] + way[:first] for way in (quad, quad[::-1]) for first in range(4)):
            quads_at[turned[:2]].append((quad, turned[:1:-1]))
    for strip, end in product(stand_in.strips, (0, -1)):
        for quad, beyond in quads_at[stops[strip.one][end], stops[strip.other][:: 1 - 2 * strip.reverse][end]]:
            if all(
                _is_next_step(lifts[n](stand_in.curves[n].points), lifts[n](reading.on_paper[vertex]))
                for n, vertex in zip((strip.one, strip.other), beyond)
            ):
                yield quad, strip.surface


def _is_next_step(arc: Floats, spot: Floats) -> bool:
    """Whether a spot lies on an arc's circle, about one of its chords from an end."""
    reaches = arc[[len(arc) // 3, -1 - len(arc) // 4]] - arc[0]
    centre = arc[0] + np.linalg.lstsq(reaches, dot(reaches, reaches) / 2, None)[0]
    near = length(arc[[0, -1]] - spot).min() < _LONGEST_CHORD * length(np.diff(arc, axis=0)).max()
    return bool(near and abs(length(spot - centre) - length(arc[0] - centre)) < _ON_CIRCLE)


def _divisions(curve: Curve, segments: int) -> int:
    turn = np.ptp(curve.ellipse.angles(curve.points)) if curve.ellipse else (len(curve.stops) - 1) * np.pi / 4
    return max(round(float(segments * turn / (2 * np.pi)) + 1e-6), 2)
