"""Inflate a drawing of facets, such as a rock or a gem. A triangle is flat at any depth, so no line fixes that."""

import numpy as np

from ..camera.reversal import seen_through
from ..geometry.polygons import signed_area, straight_bearing, trace_borders
from ..geometry.vectors import cross2
from ..meshing.round_faces import with_skins
from ..model import Camera, Drawing, Face, Floats, Loop
from ..score.candidate import Candidate

_FEWEST_FACETS = 5
_LEAST_TRIANGLES = 0.4  # of the facets
_DOUBT = 0.3


def inflated_facets(drawing: Drawing) -> Candidate | None:
    """Its corners lie on a ball that is stretched to the outline, and its back mirrors its front."""
    around: dict[int, list[int]] = {}
    for a, b in np.vstack([drawing.edges, drawing.edges[:, ::-1]]).tolist():
        around.setdefault(a, []).append(b)
    paper = drawing.points
    walks = [tuple(each) for each in trace_borders(around, straight_bearing(paper.tolist()))]
    cells = [each for each in walks if signed_area(paper[list(each)]) > 0]
    outlines = [each for each in walks if each not in cells]
    if len(outlines) != 1 or len(cells) < _FEWEST_FACETS or any(len(set(each)) < len(each) for each in walks):
        return None
    if np.mean([len(each) == 3 for each in cells]) < _LEAST_TRIANGLES:
        return None
    inner = np.setdiff1d(list(around), outlines[0])
    if not len(inner):
        return None
    front = np.pad(paper, ((0, 0), (0, 1)))
    front[inner, 2] = _heights(paper[inner], paper[list(outlines[0])])
    points, behind = np.vstack([front, front[inner] * [1, 1, -1]]), np.arange(len(paper))
    behind[inner] = len(paper) + np.arange(len(inner))
    fans = [_fan(cell, front[:, 2]) for cell in cells]
    # A facet that has all its corners on the outline would have no thickness.
    fans = [own for fan in fans if (own := [each for each in fan if front[list(each), 2].any()])]
    fans += [[tuple(behind[list(each[::-1])].tolist()) for each in fan] for fan in fans]
    flat = [Face((fan[0],)) for fan in fans if len(fan) == 1]
    sources = np.r_[drawing.sources, np.full(len(inner), -1)]
    reading = with_skins(points, sources, flat, [("other", fan) for fan in fans if len(fan) > 1])
    return Candidate(seen_through(reading, Camera()), drawing.noise, _DOUBT + drawing.doubt) if reading else None


def _heights(spots: Floats, outline: Floats) -> Floats:
    """(k,): above spots (k, 2) within a clockwise polygon (n, 2)."""
    middle, steps = outline.mean(axis=0), np.roll(outline, -1, axis=0) - outline
    reaches = cross2(steps, outline - middle).clip(1e-9)
    shares = (cross2(steps, spots[:, None] - middle) / reaches).max(axis=1).clip(0, 0.98)
    return np.sqrt(-signed_area(outline) / np.pi * (1 - shares**2))


def _fan(cell: Loop, heights: Floats) -> list[Loop]:
    """Triangles from its highest corner."""
    first = int(heights[list(cell)].argmax())
    corners = cell[first:] + cell[:first]
    return [(corners[0], a, b) for a, b in zip(corners[1:], corners[2:])]
