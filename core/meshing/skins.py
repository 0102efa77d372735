"""Skin a piece of a cylinder or cone with quads that run along its axis, using only its border's vertices."""

import numpy as np

from ..geometry.triangulation import Tangled, triangulate
from ..geometry.vectors import wrap
from ..model import Floats, Loop, RoundFace, sides


def skin(points: Floats, face: RoundFace) -> list[Loop]:
    """Polygons that run the way the face's loops do. Raises `Tangled` where the border cannot be unrolled."""
    if face.apex is not None:
        return [(a, b, face.apex) for a, b in face.sides() if face.apex not in (a, b)]
    loops = _open_band(points, face)
    angles = [_unwound(points, face, loop) for loop in loops]
    middle = (angles[0].min() + angles[0].max()) / 2
    angles = [each + 2 * np.pi * np.round((middle - each.mean()) / (2 * np.pi)) for each in angles]
    vertices = [vertex for loop in loops for vertex in loop]
    across, up = np.concatenate(angles), face.revolution.unroll(points[vertices])[1]
    steps = np.abs(np.diff(across))
    # Squashed this low, the Delaunay triangles join vertices of like angle and so stay on the surface.
    up = (up - up.min()) / max(np.ptp(up), 1e-300) * np.median(steps[steps > 1e-4]) / 2
    ends = np.cumsum([len(loop) for loop in loops])
    rings = [list(range(end - len(loop), end)) for loop, end in zip(loops, ends.tolist())]
    triangles = triangulate(np.column_stack([across, up]), rings)
    rails = {(a, b) for ring in rings for a, b in sides(ring) if abs(across[a] - across[b]) > 1e-4}
    return [tuple(vertices[i] for i in polygon) for polygon in _pair_up(triangles, rails, across)]


def _unwound(points: Floats, face: RoundFace, loop: Loop) -> Floats:
    return np.unwrap(face.revolution.unroll(points[list(loop)])[0])


def _open_band(points: Floats, face: RoundFace) -> list[Loop]:
    """The loops, with the two that go round the axis joined along a seam into the first."""
    windings = [round(np.ptp(_unwound(points, face, (*loop, loop[0]))[[0, -1]]) / (2 * np.pi)) for loop in face.loops]
    rims = [loop for loop, winding in zip(face.loops, windings) if winding]
    holes = [loop for loop, winding in zip(face.loops, windings) if not winding]
    if not rims:
        return holes
    if len(rims) != 2:
        raise Tangled
    one, other = rims
    first, second = (face.revolution.unroll(points[list(rim)])[0] for rim in rims)
    skew = np.abs(wrap(first[:, None] - second))
    for hole in holes:
        spread = _unwound(points, face, hole)
        clear = [
            np.abs(wrap(each - (spread.min() + spread.max()) / 2)) > np.ptp(spread) / 2 for each in (first, second)
        ]
        skew += 10 * ~np.outer(*clear)
    for a, b in (*face.seams, *(seam[::-1] for seam in face.seams)):
        if a in one and b in other:
            skew[one.index(a), other.index(b)] = -1
    i, j = divmod(int(skew.round(6).argmin()), len(other))
    return [(*one[i:], *one[: i + 1], *other[j:], *other[: j + 1]), *holes]


def _pair_up(triangles: list[Loop], rails: set[tuple[int, int]], across: Floats) -> list[Loop]:
    """Join two triangles into a quad where each has a side on an opposite rail, the most slanted cut first."""
    beside = {
        (a, b): (number, triangle[k - 1])
        for number, triangle in enumerate(triangles)
        for k, (a, b) in enumerate(sides(triangle))
    }
    cuts = [(a, b) for a, b in beside if a < b and (b, a) in beside]
    used: set[int] = set()
    quads: list[Loop] = []
    for a, b in sorted(cuts, key=lambda cut: (-round(abs(across[cut[0]] - across[cut[1]]), 6), cut)):
        (one, c), (other, d) = beside[a, b], beside[b, a]
        if not {one, other} & used and ({(a, d), (b, c)} <= rails or {(d, b), (c, a)} <= rails):
            used |= {one, other}
            quads.append((a, d, b, c))
    return quads + [triangle for number, triangle in enumerate(triangles) if number not in used]
