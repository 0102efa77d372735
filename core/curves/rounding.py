"""Put the true curves back on a solved stand-in, with even quads between them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ..geometry.graphs import as_edges, distinct_edges, groups, rerouting
from ..geometry.polygons import split_walk
from ..geometry.vectors import dot, length
from ..meshing.assemble import assemble
from ..model import Face, Floats, Ints, Loop, Reading, Surface, Wireframe
from .stand_in import Curve, StandIn, quads, shared_most, stations

_ON_CIRCLE = 1e-4
_LONGEST_CHORD = 1.6  # of those in the arc beside it

Lift = Callable[[Floats], Floats]


def rounded(reading: Reading, stand_in: StandIn, segments: int) -> Reading | None:
    """None unless each strip's quads are faces of the reading. `segments` divide a whole circle."""
    vertex_of = dict(zip(reading.sources.tolist(), range(len(reading.sources))))
    if not all(stop in vertex_of for curve in stand_in.curves for stop in curve.stops):
        return None
    points, paper, rims, lifts = list(reading.vertices), list(reading.on_paper), [], []
    counts = [_divisions(curve, segments) for curve in stand_in.curves]
    for curve, count in zip(stand_in.curves, shared_most(counts, stand_in.strips)):
        stops = [vertex_of[stop] for stop in curve.stops]
        spots = stations(curve.points, curve.ellipse, count)[1:-1]
        lifts.append(_lift(stand_in.drawing.points[list(curve.stops)], reading.vertices[stops]))
        rims.append((tuple(stops), (stops[0], *range(len(points), len(points) + count - 1), stops[-1])))
        points += list(lifts[-1](spots))
        paper += list(spots)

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
    return with_skins(np.array(points), np.array(paper), sources, faces, skins)


def _lift(drawn: Floats, solved: Floats) -> Lift:
    """From paper to the plane that some points were solved to lie in."""
    rates = np.linalg.lstsq(np.column_stack([drawn - drawn[0], np.ones(len(drawn))]), solved, None)[0]
    return lambda spots: (spots - drawn[0]) @ rates[:2] + rates[2]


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


def with_skins(
    points: Floats, paper: Floats, sources: Ints, flat: list[Face], skins: list[tuple[Surface, list[Loop]]]
) -> Reading | None:
    """A reading of flat faces, and of round ones that are given as their polygons. None unless it is closed."""
    parts = [*flat, *(Face((polygon,)) for _, polygons in skins for polygon in polygons)]
    edges = distinct_edges(as_edges(side for face in parts for side in face.sides()))
    whole = assemble(Wireframe(points, edges, np.arange(len(points))), parts)
    if not whole.closed or len(whole.faces) != len(parts):
        return None
    owners = np.r_[np.arange(len(flat)), np.repeat(len(flat) + np.arange(len(skins)), [len(each) for _, each in skins])]
    faces = whole.faces[: len(flat)]
    for (surface, _), members in zip(skins, groups(owners)[len(flat) :]):
        inner = {side for member in members for side in whole.faces[member].sides()}
        onward = {a: b for a, b in sorted(inner) if (b, a) not in inner}
        faces.append(Face(tuple(_borders(onward)), surface))
    polygon_faces = owners.astype(int)[whole.polygon_faces]
    return replace(
        whole, faces=faces, polygon_faces=polygon_faces, sources=sources[whole.sources], on_paper=paper[whole.sources]
    )


def _borders(onward: dict[int, int]) -> list[Loop]:
    loops = []
    while onward:
        walk = [next(iter(onward))]
        while (after := onward.pop(walk[-1])) != walk[0]:
            walk.append(after)
        loops += split_walk(walk)[0]
    return loops
