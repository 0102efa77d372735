"""Read the border of a flat face, in its true shape, as lines, circular arcs and free curves."""

from typing import NamedTuple

import numpy as np

from ..geometry.polygons import signed_area
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Flags, Floats, Surface
from ..scene.form import Walls
from .free_curves import free_curve, free_spans, is_corner
from .segmentation import Cut, chain_cuts, costs_of, evenly_open, heading_of, loop_cuts, resample_loop

_BOW = np.radians(22)  # an arc that turns less is a line drawn by hand
_SNAP = np.sin(np.radians(7))  # a line so near to parallel or square to the longest is made exactly so
_LEAST_SIDE = 8.0  # errors of the ink: a side of one step that is no longer is a missed corner
_SNAP_SHIFT = 10.0  # errors of the ink, by which snapping may move a line's end
_TANGENT_GAP = 2.0  # errors of the ink, within which a line touches a circle
_FILLET_WITHIN = 1.5  # errors of the ink: the mean miss of an arc that is a fillet
_CUT_DEPTH = 0.014  # what the raster and the sampling may take off a corner
_TANGENT_SLIDE = 0.5  # of the radius: how far a joint may move to the tangent point
_LEAST_CROSSING = 0.15  # two walls that meet at less of an angle do not fix their joint


class _Line(NamedTuple):
    middle: Floats
    heading: Floats

    def foot(self, spot: Floats) -> Floats:
        return self.middle + (spot - self.middle) @ self.heading * self.heading


class _Circle(NamedTuple):
    centre: Floats
    radius: float

    def foot(self, spot: Floats) -> Floats:
        return self.centre + self.radius * unit(spot - self.centre)


def read_loop(loop: Floats, noise: float, segments: int, circle: bool, fineness: int = 1) -> tuple[Floats, Walls]:
    """The corners (c, 2) and the walls of a loop (n, 2) in its true shape.

    `circle` says that it is known to be one. The `fineness` multiplies the number of samples.
    """
    points, cuts = (resample_loop(loop), []) if circle else loop_cuts(resample_loop(loop, fineness), noise)
    if len(cuts) < 2:
        centre, radius = fit_circle(points[1:])
        angles = np.linspace(0, 2 * np.pi, segments, endpoint=False) * np.sign(signed_area(points))
        return centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]), ((segments, "cylinder"),)
    real = [cut for cut in cuts if not _is_cut_corner(points[:-1], cut, noise)]
    cuts = real if len(real) > 2 else cuts
    cuts = [Cut(a, b, curved and abs(_swept_angle(points[a : b + 1])) > _BOW) for a, b, curved in cuts]
    drawn = [points[cut.first : cut.last + 1] for cut in cuts]
    surfaces: list[Surface] = ["cylinder" if cut.round else "plane" for cut in cuts]
    regular = _regular_stretches(drawn, surfaces, noise)
    spans = free_spans(drawn, costs_of(points, cuts, noise), [cut.round for cut in cuts], regular, noise)
    if spans is None:
        return (curve := free_curve(points, True, noise, segments)), ((len(curve), "other"),)
    drawn = [np.vstack([drawn[n] for n in span]) for span in spans]
    return _join_walls(drawn, [surfaces[span[0]] if len(span) == 1 else "other" for span in spans], noise, segments)


def read_line(line: Floats, noise: float, segments: int, fineness: int = 1) -> Floats:
    """The corners (c, 2) of an open line (n, 2), with its ends. Arcs that run on into each other are one free curve."""
    points = evenly_open(line, fineness)
    cuts = chain_cuts(points, noise)
    drawn: list[Floats] = []
    surfaces: list[Surface] = []
    for cut in cuts:
        if cuts[0] != cut != cuts[-1] and _is_cut_corner(points, cut, noise):
            continue
        stretch = points[cut.first : cut.last + 1]
        curved = cut.round and abs(_swept_angle(stretch)) > _BOW
        if curved and drawn and surfaces[-1] != "plane" and not is_corner(drawn[-1], stretch):
            drawn[-1], surfaces[-1] = np.vstack([drawn[-1], stretch[1:]]), "other"
        else:
            drawn.append(stretch)
            surfaces.append("cylinder" if curved else "plane")
    return _join_walls(drawn, surfaces, noise, segments, closed=False)[0]


def _is_cut_corner(ring: Floats, cut: Cut, noise: float) -> bool:
    """Whether a short side is only a corner that the pen or the sampling has missed."""
    before, start, end, after = ring.take([cut.first - 1, cut.first, cut.last, cut.last + 1], axis=0, mode="wrap")
    if (steps := cut.last - cut.first) == 1 and length(end - start) <= _LEAST_SIDE * noise:
        return True
    arriving, leaving, side = unit(start - before), unit(after - end), end - start
    # How far out its neighbours meet, without dividing by the sine between them.
    depth = abs(cross2(side, leaving) * cross2(unit(side), arriving))
    return bool(steps <= 2 and depth < _CUT_DEPTH * abs(cross2(arriving, leaving)))


def _regular_stretches(drawn: list[Floats], surfaces: list[Surface], noise: float) -> Flags:
    """The lines that are parallel to another or square to two, and the fillets between them."""
    lines = _fit_lines({n: each for n, each in enumerate(drawn) if surfaces[n] == "plane"}, noise)
    ways = np.array([(line.heading @ (1, 1j)) ** 2 for line in lines.values()])
    # Some tilt makes almost any two lines square, so one right angle proves nothing.
    regular = [n for n, way in zip(lines, ways) if max(np.isclose(ways, way).sum(), np.isclose(ways, -way).sum()) > 1]
    regular += _fillets(drawn, {n: lines[n] for n in regular}, noise)
    return np.isin(range(len(drawn)), regular)


def _join_walls(
    drawn: list[Floats], surfaces: list[Surface], noise: float, segments: int, closed: bool = True
) -> tuple[Floats, Walls]:
    """The corners (c, 2) and walls of drawn stretches (k, 2), each fitted as its surface and joined to the next."""
    lines = _fit_lines({n: each for n, each in enumerate(drawn) if surfaces[n] == "plane"}, noise)
    fillets = _fillets(drawn, lines, noise)
    circles = {n: fillets.get(n) or fit_circle(each) for n, each in enumerate(drawn) if surfaces[n] == "cylinder"}
    joints = []
    for before, after in zip(np.roll(range(len(drawn)), 1), range(len(drawn))):
        straight = [lines[n] for n in (before, after) if n in lines]
        bent = [circles[n] for n in (before, after) if n in circles]
        rough = (drawn[before][-1] + drawn[after][0]) / 2
        joints.append(_joint(rough, straight, bent, noise) if straight or bent else rough)
    joints.append(joints[0])
    if not closed:
        for tip in (0, -1):
            line = lines.get(tip % len(drawn))
            joints[tip] = line.foot(drawn[tip][tip]) if line else drawn[tip][tip]
    walls = []
    for n, (each, start, end) in enumerate(zip(drawn, joints, joints[1:])):
        if n in lines:
            points = start[None]
        elif n in circles:
            points = _arc(start, circles[n].foot(each[len(each) // 2]), end, segments)
        else:
            points = free_curve(np.vstack([start, each[1:-1], end]), False, noise, segments)
        walls.append(points)
    return np.vstack(walls if closed else [*walls, joints[-1]]), tuple(zip(map(len, walls), surfaces))


def fit_circle(points: Floats) -> _Circle:
    middle = points.mean(axis=0)
    rows = np.pad(2 * (points - middle), ((0, 0), (0, 1)), constant_values=1)
    centre = middle + np.linalg.lstsq(rows, length(points - middle) ** 2, None)[0][:2]
    return _Circle(centre, float(length(points - centre).mean()))


def _fit_lines(drawn: dict[int, Floats], noise: float) -> dict[int, _Line]:
    """A line for each stretch (k, 2). Those nearly parallel or square to the longest become exactly so."""
    lines = {}
    for number, points in drawn.items():
        heading, main = heading_of(points), heading_of(max(drawn.values(), key=len))
        within = min(_SNAP, _SNAP_SHIFT * noise / float(length(points[-1] - points[0])))
        heading = next((way for way in (main, main[::-1] * (1, -1)) if abs(cross2(heading, way)) < within), heading)
        lines[number] = _Line(points.mean(axis=0), heading * np.sign(heading @ (points[-1] - points[0])))
    return lines


def _fillets(drawn: list[Floats], lines: dict[int, _Line], noise: float) -> dict[int, _Circle]:
    """The arcs that fit a circle which touches the lines on both sides. Radii that fit each other's become equal."""
    corners = {}
    for number in (each for each in range(len(drawn)) if each not in lines):
        before, after = lines.get((number - 1) % len(drawn)), lines.get((number + 1) % len(drawn))
        if before and after and abs(turn := cross2(before.heading, after.heading)) > _LEAST_CROSSING:
            corner = before.middle + cross2(after.middle - before.middle, after.heading) / turn * before.heading
            corners[number] = corner, (after.heading - before.heading) / abs(turn)

    def fillet(number: int, radius: float) -> _Circle | None:
        corner, inward = corners[number]
        misses = length(drawn[number] - corner - radius * inward) - radius
        return _Circle(corner + radius * inward, radius) if np.abs(misses).mean() < _FILLET_WITHIN * noise else None

    depths = {n: length(drawn[n] - corner).min() / (length(inward) - 1) for n, (corner, inward) in corners.items()}
    radii = {n: float(each) for n, each in depths.items() if fillet(n, float(each))}
    usual = float(np.median(list(radii.values()) or [0]))
    return {n: found for n, radius in radii.items() if (found := fillet(n, usual) or fillet(n, radius))}


def _joint(rough: Floats, lines: list[_Line], circles: list[_Circle], noise: float) -> Floats:
    """Where two walls cross. A line that nearly touches a circle joins it at the tangent point."""
    if lines and circles:
        (centre, radius), foot = circles[0], lines[0].foot(circles[0].centre)
        room = min(radius, 2 * float(length(lines[0].middle - rough)))
        if abs(length(foot - centre) - radius) < _TANGENT_GAP * noise and length(foot - rough) < _TANGENT_SLIDE * room:
            return foot
    spots = np.array([*(each.middle for each in lines), *(each.foot(rough) for each in circles)])
    across = np.array([*(heading[::-1] * [1, -1] for _, heading in lines), *(unit(rough - c) for c, _ in circles)])
    return rough + np.linalg.lstsq(across, dot(spots - rough, across), _LEAST_CROSSING)[0]


def _swept_angle(points: Floats) -> float:
    """The signed angle, in radians, that points (k, 2) sweep round their best circle."""
    angles = np.unwrap(np.angle((points - fit_circle(points).centre) @ [1, 1j]))
    return float(angles[-1] - angles[0])


def _arc(start: Floats, middle: Floats, end: Floats, segments: int) -> Floats:
    """Points (k, 2) of the arc from the start through the middle, less its end."""
    turn = 2 * float(np.angle((end - middle) @ [1, 1j] / ((middle - start) @ [1, 1j]))) or _BOW
    shares = np.linspace(0, 1, max(round(abs(turn) * segments / (2 * np.pi)), 2), endpoint=False)
    spots = (end - start) @ [1, 1j] * np.expm1(1j * turn * shares) / np.expm1(1j * turn)
    return start + np.column_stack([spots.real, spots.imag])
