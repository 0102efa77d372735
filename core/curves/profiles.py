"""Read a flat face, seen at a tilt, as lines and circular arcs in its own plane.

Coordinates here have y along the tilt, so the true shape is the drawn one stretched in y.
"""

from dataclasses import dataclass

import numpy as np

from ..geometry.polygons import signed_area
from ..geometry.polylines import simplify
from ..geometry.vectors import cross2, dot, length, unit
from ..model import Floats

LEAST_STRETCH = 1.005

_SAMPLES = 90
_CORNER_DEPTH = 0.008
_LINE_COST, _ARC_COST = 14.0, 22.0
_SQUARE_GAIN = 10.0
_STRETCHES = 1 / np.cos(np.radians(np.linspace(12, 80, 12)))
_BOW = np.radians(22)  # an arc that turns less is a line drawn by hand
_SNAP = np.sin(np.radians(7))
_LEAST_SIDE, _SNAP_SHIFT, _TANGENT_GAP = 8.0, 10.0, 2.0  # in errors of the ink
_TANGENT_SLIDE = 0.5  # of the radius
_LEAST_CROSSING = 0.15  # two parts that meet at less of an angle do not fix their joint


@dataclass(frozen=True, eq=False)
class Part:
    """A stretch of a loop, from its first point up to where the next part begins."""

    points: Floats
    round: bool


def read_loop(loop: Floats, noise: float, segments: int, circle: bool) -> list[Part]:
    """A loop in its true shape, as lines and arcs. `circle` says that it is known to be one."""
    points = _evenly(loop)
    cuts = [(0, len(points) - 1, True)] if circle else _segment(points, noise)
    if len(cuts) == 1:
        centre, radius = _circle(points[1:])
        angles = np.linspace(0, 2 * np.pi, segments, endpoint=False) * np.sign(signed_area(points))
        return [Part(centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]), True)]
    cuts = [(a, b, curved and abs(_turn(points[a : b + 1])) > _BOW) for a, b, curved in cuts]
    # A corner that the pen or the sampling has cut is no side.
    real = [(a, b, curved) for a, b, curved in cuts if b - a > 1 or length(points[b] - points[a]) > _LEAST_SIDE * noise]
    cuts = real if len(real) > 2 else cuts
    joints = _joints(points, cuts, noise)
    return [
        Part(_arc(start, end, points[a : b + 1], segments) if curved else start[None], curved)
        for (a, b, curved), start, end in zip(cuts, joints, np.roll(joints, -1, axis=0))
    ]


def likeliest_stretch(loops: list[Floats], noise: float) -> float:
    """The one that makes most arcs round and most corners square."""
    samples = [_evenly(loop) for loop in loops]
    telling = samples[:1] + sorted(samples[1:], key=lambda each: -np.ptp(each[:, 0]))[:2]

    def cost(stretch: float, cuts: list[list[tuple[int, int, bool]]]) -> float:
        return sum(_cost(loop * [1, stretch], each, noise * stretch**0.5) for loop, each in zip(telling, cuts))

    options = [(k, [_segment(loop * [1, k], noise * k**0.5) for loop in telling]) for k in _STRETCHES]
    rough, cuts = min(options, key=lambda each: cost(*each))
    for spread in (0.25, 0.03):
        rough = min(
            np.maximum(rough * np.exp(np.linspace(-spread, spread, 17)), LEAST_STRETCH), key=lambda k: cost(k, cuts)
        )
    return rough


def _evenly(loop: Floats) -> Floats:
    """Starting at the sharpest corner, where a part surely begins."""
    before, after = unit(loop - np.roll(loop, 6, axis=0)), unit(np.roll(loop, -6, axis=0) - loop)
    ring = np.roll(loop, -int(dot(before, after).argmin()), axis=0)
    ring = np.vstack([ring, ring[:1]])
    travelled = np.r_[0, np.cumsum(length(np.diff(ring, axis=0)))]
    stations = np.linspace(0, travelled[-1], int(np.clip(travelled[-1] / 0.012, 16, _SAMPLES)) + 1)
    # The sample nearest to each corner moves onto it.
    corners = travelled[simplify(ring, _CORNER_DEPTH)]
    stations[np.abs(stations[:, None] - corners).argmin(axis=0)] = corners
    stations[[0, -1]] = 0, travelled[-1]
    return np.column_stack([np.interp(stations, travelled, each) for each in ring.T])


def _misfits(points: Floats, first: Floats, last: Floats) -> tuple[Floats, Floats]:
    """The squared distances from the best line and from the best circle, summed from each first point to its last."""
    x, y = (points - points.mean(axis=0)).T
    z = x * x + y * y
    sums = np.cumsum(np.pad([x * 0 + 1, x, y, z, x * x, x * y, y * y, x * z, y * z, z * z], ((0, 0), (1, 0))), axis=1)
    count, *means = sums[:, last + 1] - sums[:, first]
    mx, my, mz, xx, xy, yy, xz, yz, zz = means / count
    xx, xy, yy, xz, yz, zz = xx - mx * mx, xy - mx * my, yy - my * my, xz - mx * mz, yz - my * mz, zz - mz * mz
    line = (xx + yy) / 2 - np.hypot((xx - yy) / 2, xy)
    determinant = np.maximum(xx * yy - xy * xy, 1e-18)
    a, b = (xz * yy - yz * xy) / determinant, (yz * xx - xz * xy) / determinant
    radii = (a / 2 - mx) ** 2 + (b / 2 - my) ** 2 + xx + yy
    return count * line, count * np.maximum(zz - a * xz - b * yz, 0) / (4 * radii + 1e-18)


def _segment(points: Floats, noise: float) -> list[tuple[int, int, bool]]:
    """The cheapest division into lines and arcs, by dynamic programming."""
    first, last = np.triu_indices(len(points), 1)
    line, arc = (each / noise**2 for each in _misfits(points, first, last))
    if arc[len(points) - 2] < 3 * len(points):
        return [(0, len(points) - 1, True)]
    arc = np.where(last - first > 3, arc + _ARC_COST, np.inf)
    costs, rounds = np.full((len(points),) * 2, np.inf), np.zeros((len(points),) * 2, bool)
    costs[first, last], rounds[first, last] = np.minimum(line + _LINE_COST, arc), arc < line + _LINE_COST
    best, before = np.zeros(len(points)), np.zeros(len(points), int)
    for end in range(1, len(points)):
        before[end] = (best[:end] + costs[:end, end]).argmin()
        best[end] = best[before[end]] + costs[before[end], end]
    cuts, end = [], len(points) - 1
    while end:
        cuts.append((int(before[end]), end, bool(rounds[before[end], end])))
        end = int(before[end])
    return cuts[::-1]


def _heading(points: Floats) -> Floats:
    inner = points[1:-1] if len(points) > 4 else points
    return np.linalg.eigh(np.cov(inner.T))[1][:, 1]


def _cost(points: Floats, cuts: list[tuple[int, int, bool]], noise: float) -> float:
    first, last, curved = np.array(cuts).T
    line, arc = _misfits(points, first, last)
    total = np.where(curved, arc / noise**2 + _ARC_COST, line / noise**2 + _LINE_COST).sum()
    straight = [points[a : b + 1] for a, b, each in cuts if not each and b - a > 3]
    if len(straight) > 1:
        headings = np.array([_heading(each) for each in straight])
        total -= _SQUARE_GAIN * np.exp(-np.abs(headings @ headings.T) / 0.12).max(axis=1).sum()
    return float(total)


def _circle(points: Floats) -> tuple[Floats, float]:
    middle = points.mean(axis=0)
    *centre, _ = np.linalg.lstsq(
        np.pad(2 * (points - middle), ((0, 0), (0, 1)), constant_values=1), length(points - middle) ** 2, None
    )[0]
    return middle + centre, float(length(points - middle - centre).mean())


def _joints(points: Floats, cuts: list[tuple[int, int, bool]], noise: float) -> Floats:
    """Where each part begins. Lines that are nearly parallel or square to the longest become exactly so."""
    lines = {
        n: (points[a : b + 1].mean(axis=0), _heading(points[a : b + 1]))
        for n, (a, b, curved) in enumerate(cuts)
        if not curved
    }
    if lines:
        main = lines[max(lines, key=lambda n: cuts[n][1] - cuts[n][0])][1]
        spans = {n: length(points[cuts[n][1]] - points[cuts[n][0]]) for n in lines}
        for way in (main, main[::-1] * [1, -1]):
            lines |= {
                n: (middle, way)
                for n, (middle, heading) in lines.items()
                if abs(cross2(heading, way)) < min(_SNAP, _SNAP_SHIFT * noise / spans[n])
            }
    circles = {n: _circle(points[a : b + 1]) for n, (a, b, curved) in enumerate(cuts) if curved}
    joints = []
    for after in range(len(cuts)):
        before = (after - 1) % len(cuts)
        joint = (points[cuts[before][1]] + points[cuts[after][0]]) / 2
        straight, rounds = ([each[n] for n in (before, after) if n in each] for each in (lines, circles))
        joints.append(_joint(joint, straight, rounds, noise))
    return np.array(joints)


def _joint(
    rough: Floats, lines: list[tuple[Floats, Floats]], circles: list[tuple[Floats, float]], noise: float
) -> Floats:
    """Where two parts cross. A line that nearly touches a circle joins it at the tangent point."""
    if lines and circles:
        (middle, heading), (centre, radius) = lines[0], circles[0]
        foot = middle + (centre - middle) @ heading * heading
        touches = abs(length(foot - centre) - radius) < _TANGENT_GAP * noise
        if touches and length(foot - rough) < _TANGENT_SLIDE * min(radius, length(middle - rough) * 2):
            return foot
    spots = [*(middle for middle, _ in lines), *(centre + radius * unit(rough - centre) for centre, radius in circles)]
    across = np.array([*(heading[::-1] * [1, -1] for _, heading in lines), *(unit(rough - c) for c, _ in circles)])
    return rough + np.linalg.lstsq(across, dot(spots - rough, across), _LEAST_CROSSING)[0]


def _turn(points: Floats) -> float:
    angles = np.unwrap(np.angle((points - _circle(points)[0]) @ [1, 1j]))
    return float(np.clip(angles[-1] - angles[0], -6.1, 6.1))


def _arc(start: Floats, end: Floats, drawn: Floats, segments: int) -> Floats:
    """From the start, short of the end, through the middle of the drawn points."""
    centre, radius = _circle(drawn)
    middle = centre + radius * unit(drawn[len(drawn) // 2] - centre)
    turn = 2 * float(np.angle((end - middle) @ [1, 1j] / ((middle - start) @ [1, 1j]))) or _BOW
    shares = np.linspace(0, 1, max(round(abs(turn) * segments / (2 * np.pi)), 2), endpoint=False)
    spots = (end - start) @ [1, 1j] * np.expm1(1j * turn * shares) / np.expm1(1j * turn)
    return start + np.column_stack([spots.real, spots.imag])
