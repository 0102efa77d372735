"""An SVG picture of the lines that came in, beside the solid that came out."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

import numpy as np
from scipy.spatial.transform import Rotation

from ..geometry.graphs import distinct_edges
from ..geometry.loops import Loops
from ..geometry.piercing import hidden_behind, loops_containing
from ..geometry.segments import point_along
from ..geometry.vectors import dot, unit
from ..model import Floats, Reading, Result
from ..textfiles import plain

_SIDE = 400  # pixels along each of the two square panels
_MARGIN = 36  # pixels that stay blank round a panel's content
_LIGHT = unit(np.array([-0.35, 0.75, 0.6]))  # the direction toward the light, in the viewer's coordinates
_TURN = Rotation.from_euler("yx", [-22, 10], degrees=True)  # shows the solid's depth
_MOST_SORTED_POLYGONS = 400  # a larger mesh is sorted by its centres alone and gets no edges, to bound the time


def format_preview(title: str, lines: Sequence[Floats], result: Result) -> str:
    """The SVG text, for lines and a result in a viewer's coordinates. The solid is turned a little."""
    flat = [line[:, :2] for line in lines]
    trouble = [each.places[:, :2] for each in result.messages if each.level != "info"]
    parts = []
    if flat:
        frame = np.vstack(flat)
        parts += [f'<polyline points="{_points_attribute(_fit_to_panel(line, frame, 0))}"/>' for line in flat]
        spots = _fit_to_panel(np.vstack([frame[:0], *trouble]), frame, 0)
        parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="6" stroke="#d33"/>' for x, y in spots]
    if result.readings:
        parts += _draw_solid(result.readings[0])
    caption = escape(plain(f"{title}: {result.status}"))
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {2 * _SIDE} {_SIDE}" font-family="sans-serif">',
            '<rect width="100%" height="100%" fill="white"/>',
            f'<text x="12" y="22" font-size="14" fill="#555">{caption}</text>',
            '<g fill="none" stroke="#222" stroke-width="1.6" stroke-linecap="round" stroke-linejoin="round">',
            *parts,
            "</g></svg>\n",
        ]
    )


def _fit_to_panel(points: Floats, frame: Floats, panel: int) -> Floats:
    """Points (..., 2) in pixels, scaled and moved so that the points of `frame` (n, 2) fill panel 0 or 1."""
    low, high = frame.min(axis=0), frame.max(axis=0)
    scale = (_SIDE - 2 * _MARGIN) / max((high - low).max(), 1e-300)
    return (points - (low + high) / 2) * [scale, -scale] + [(panel + 0.5) * _SIDE, _SIDE / 2 + 8]


def _points_attribute(points: Floats) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _draw_solid(reading: Reading) -> list[str]:
    seen = _TURN.apply(reading.vertices - reading.vertices.mean(axis=0))
    seen /= max(np.abs(seen).max(), 1e-300)
    paper, parts = _fit_to_panel(seen[:, :2], seen[:, :2], 1), []
    lines = seen[reading.loose_edges]
    if reading.polygons:
        polygons = Loops(reading.polygons)
        normals = unit(polygons.areas(seen))
        for number in _far_to_near(seen, polygons, normals):
            if normals[number, 2] > 0 or not reading.closed:
                light = 0.55 + 0.45 * max(normals[number] @ _LIGHT * np.sign(normals[number, 2]), -0.2)
                colour = "#" + bytes(int(light * each) for each in (190, 215, 255)).hex()
                corners = _points_attribute(paper[list(reading.polygons[number])])
                parts.append(f'<polygon points="{corners}" fill="{colour}" stroke="{colour}" stroke-width="0.6"/>')
        lines = np.vstack([lines, _visible_borders(reading, seen, polygons)])
    segments = _fit_to_panel(lines[..., :2], seen[:, :2], 1)
    return parts + [f'<polyline points="{_points_attribute(each)}"/>' for each in segments]


def _far_to_near(seen: Floats, polygons: Loops, normals: Floats) -> list[int]:
    """The polygons' order by depth, corrected where one is found to cover a spot near a side of another."""
    centres = polygons.centres(seen)
    order = np.argsort(centres[:, 2], kind="stable").tolist()
    if len(order) > _MOST_SORTED_POLYGONS:
        return order
    steps = seen[polygons.vertices[polygons.following]] - seen[polygons.vertices]
    inward = 1e-3 * unit(np.cross(normals[polygons.owners], steps))
    spots = np.vstack([seen[polygons.vertices] + share * steps + inward for share in (0.03, 0.5, 0.97)])
    heights = (spots @ normals.T - dot(centres, normals)) * np.sign(normals[:, 2])
    spot, other = np.nonzero(loops_containing(seen[:, :2], polygons, spots[:, :2]) & (np.abs(heights) > 1e-5))
    own, before = np.tile(polygons.owners, 3)[spot], heights[spot, other] > 0
    behind = np.zeros((len(order), len(order)), bool)
    behind[np.where(before, own, other), np.where(before, other, own)] = own != other
    done: list[int] = []
    while order:
        done.append(order.pop(int(behind[np.ix_(order, order)].sum(axis=1).argmin())))
    return done


def _visible_borders(reading: Reading, seen: Floats, polygons: Loops) -> Floats:
    if len(reading.polygons) > _MOST_SORTED_POLYGONS:
        return np.zeros((0, 2, 3))
    found = []
    for ends in seen[distinct_edges(np.array([side for face in reading.faces for side in face.sides()]))]:
        stops = point_along(ends, np.linspace(0, 1, int(60 * np.abs(ends[1] - ends[0]).max()) + 2))
        shown = ~hidden_behind(seen, polygons, (stops[1:] + stops[:-1]) / 2, 1e-4)
        found += list(stops[np.flatnonzero(np.diff(shown, prepend=False, append=False))])
    return np.reshape(found, (-1, 2, 3))
