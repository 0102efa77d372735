"""Guess the surfaces of revolution that a wireframe's curves could lie on.

A circle gives an axis. Seen as radius and height about it, any line on the same surface traces the meridian.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
from scipy.spatial import cKDTree

from ..effort import running_budget, work
from ..geometry.graphs import components, groups
from ..geometry.revolution import ON_THE_AXIS, Circle, Line, Meridian, Polyline, Revolution
from ..geometry.vectors import axes_about, dot, fit_plane, length, unit, wrap
from ..model import Floats, Loop

_SHARPEST_ARC = np.radians(50)  # an open polyline that turns more at each vertex is a polygon
_SHARPEST_CIRCLE = np.radians(61)  # the limit for a closed one, since a whole circle may be as coarse as a hexagon
_SAME_AXIS = 1e-3  # axes whose directions and places differ by less are one
_LARGEST_RADIUS = 50.0  # diameters: a flatter arc is no circle
_CONE_PARTNERS = 6  # how many of the nearest coaxial circles each circle is tried with
_COMMON_DIRECTIONS = 8  # how many of the commonest directions and axes are tried for a curve that is no circle
_PLAIN = 10  # tolerances: anything smaller may be noise
_UPWARD = np.array([0.0, 1.0])  # the direction of a cylinder's meridian, as radius and height


@dataclass(frozen=True, eq=False)
class Guess:
    surface: Revolution
    chains: list[int]  # those that suggested it
    probes: Floats  # (k, 2): spots of its meridian near them, as radius and height


def is_curve(points: Floats, chain: Loop) -> bool:
    """Whether a chain of points (n, 3) bends, and does so gently enough to stand for a smooth curve."""
    if len(chain) < 3:
        return False
    steps = unit(np.diff(points[list(chain)], axis=0))
    turns = np.arccos(np.clip(dot(steps[:-1], steps[1:]), -1, 1))
    limit = _SHARPEST_CIRCLE if chain[0] == chain[-1] else _SHARPEST_ARC
    return bool(turns.sum() > 0.01 and np.median(turns) < limit and (turns > limit).sum() <= 2)


def guess_revolutions(
    points: Floats, chains: list[Loop], chains_at: dict[int, list[int]], tolerance: float
) -> list[Guess]:
    """The distinct surfaces that chains of points (n, 3) in unit space suggest.

    `chains_at` lists the chains that end at each junction.
    """
    curves = [number for number, chain in enumerate(chains) if is_curve(points, chain)]
    circles, others = [], []
    for number in sorted(curves, key=lambda number: -len(chains[number])):
        spots = points[list(chains[number])]
        centre, normal = fit_plane(spots)
        flat = np.abs((spots - centre) @ normal).max() <= tolerance
        if flat and (cylinder := _cylinder_along(normal, spots, number, tolerance)):
            circles.append(cylinder)
        elif len(spots) > 4:
            others.append(number)

    def beside(number: int) -> list[int]:
        return sorted({other for end in (0, -1) for other in chains_at[chains[number][end]]} - {number})

    guesses, stacks = list(circles), _group_by_axis(circles)
    common = _common_directions(points, chains, circles) if others else np.zeros((0, 3))
    main_axes = [stack[0].surface for stack in sorted(stacks, key=len, reverse=True)[:_COMMON_DIRECTIONS]]
    for number in takewhile(lambda _: not running_budget().spent, others):
        spots = points[list(chains[number])]
        lines = points[[(chains[each][0], chains[each][-1]) for each in beside(number) if each not in curves]]
        for axis in np.vstack([unit(np.diff(lines.reshape(-1, 2, 3), axis=1)[:, 0]), common, _likely_axes(spots)]):
            if cylinder := _cylinder_along(axis, spots, number, tolerance):
                guesses.append(cylinder)
        guesses += filter(None, (_surface_through(each, spots, [number], tolerance) for each in main_axes))
    for circle in circles:
        for other in beside(circle.chains[0]):
            spots = points[list(chains[other])]
            if guess := _surface_through(circle.surface, spots, [*circle.chains, other], tolerance):
                guesses.append(guess)
    for stack in stacks:
        whole = [each for each in stack if chains[each.chains[0]][0] == chains[each.chains[0]][-1]]
        guesses += _cones_between(points, chains, whole, tolerance)
    return [merged for stack in _group_by_axis(guesses) for merged in _merge_equal(stack, tolerance)]


def _circle_through(spots: Floats, tolerance: float) -> Circle | None:
    work(0.15)
    mean = spots.mean(axis=0)
    xy = spots - mean
    centre = np.linalg.lstsq(np.column_stack([2 * xy, np.ones(len(xy))]), dot(xy, xy), rcond=None)[0][:2]
    radii = length(xy - centre)
    if np.ptp(radii) > 2 * tolerance or not _PLAIN * tolerance < radii.mean() < _LARGEST_RADIUS:
        return None
    return Circle(mean + centre, float(radii.mean()))


def _cylinder_along(axis: Floats, spots: Floats, chain: int, tolerance: float) -> Guess | None:
    axes, mean = axes_about(axis), spots.mean(axis=0)
    if not (circle := _circle_through((spots - mean) @ axes[:2].T, tolerance)):
        return None
    wall = Line(np.array([circle.radius, 0]), _UPWARD)
    return Guess(Revolution(mean + circle.centre @ axes[:2], axes, wall), [chain], wall.at(np.array([0, 0.05])))


def _surface_through(coaxial: Revolution, spots: Floats, chains: list[int], tolerance: float) -> Guess | None:
    """The surface about that axis on which the points (k, 3) lie, unless it is a plane or a cylinder."""
    angles, section = coaxial.polar(spots)
    # A line that goes over a pole shows the meridian twice.
    poles = np.flatnonzero(section[1:-1, 0] < ON_THE_AXIS) + 1
    if len(poles):
        angles, section = angles[: poles[0] + 1], section[: poles[0] + 1]
    if np.ptp(section, axis=0).min() < _PLAIN * tolerance:
        return None
    first, last = section[section[:, 1].argmin()], section[section[:, 1].argmax()]
    line = Line(first, unit(last - first))
    meridian: Meridian | None = (
        line if line.locate(section)[1].max() <= tolerance else _circle_through(section, tolerance)
    )
    angles = angles[section[:, 0] > ON_THE_AXIS]
    if not meridian and np.abs(wrap(angles - angles[0])).max() * section[:, 0].min() < _PLAIN * tolerance:
        meridian = Polyline(section)
    probes = np.array([first, section[len(section) // 2], last])
    return Guess(replace(coaxial, meridian=meridian), chains, probes) if meridian else None


def _common_directions(points: Floats, chains: list[Loop], circles: list[Guess]) -> Floats:
    lines = [points[chain[1]] - points[chain[0]] for chain in chains if len(chain) == 2]
    directions = unit(np.array(lines + [circle.surface.axes[2] for circle in circles]).reshape(-1, 3))
    keys = np.round(directions[:, :, None] * directions[:, None], 3).reshape(-1, 9) + 0.0
    _, first, counts = np.unique(keys, axis=0, return_index=True, return_counts=True)
    return directions[first[np.argsort(-counts, kind="stable")[:_COMMON_DIRECTIONS]]]


def _likely_axes(spots: Floats) -> Floats:
    """Axes (a, 3) to try for a curve (k, 3): a saddle's axes of symmetry, and the two that show an ellipse round."""
    offsets = spots - spots.mean(axis=0)
    principal = np.linalg.svd(offsets, full_matrices=False)[2]
    x, y = principal[:2] @ offsets.T / np.abs(offsets).max()
    a, b, c = np.linalg.svd(np.column_stack([x * x, x * y, y * y, x, y, np.ones(len(x))]))[2][-1, :3]
    values, vectors = np.linalg.eigh(np.array([[a, b / 2], [b / 2, c]]) * np.sign(a + c))
    if values[0] <= 0:
        return principal
    major, cosine = vectors[:, 0] @ principal[:2], np.sqrt(values[0] / values[1])
    sine = np.sqrt(1 - cosine**2)
    return np.vstack([principal, cosine * principal[2] + sine * major, cosine * principal[2] - sine * major])


def _cones_between(points: Floats, chains: list[Loop], stack: list[Guess], tolerance: float) -> Iterator[Guess]:
    """The cones between a stack of coaxial whole circles, which need no seam to suggest them."""
    spots = points[[chains[each.chains[0]][0] for each in stack]]
    sections = stack[0].surface.polar(spots)[1] if stack else spots
    for number, circle in enumerate(stack):
        for other in np.argsort(length(sections - sections[number]), kind="stable")[1 : 1 + _CONE_PARTNERS]:
            both = circle.chains + stack[other].chains
            if cone := _surface_through(circle.surface, spots[[number, other]], both, tolerance):
                yield cone


def _group_by_axis(guesses: list[Guess]) -> list[list[Guess]]:
    if not guesses:
        return []
    axes = np.array([guess.surface.axes[2] for guess in guesses])
    origins = np.array([guess.surface.origin for guess in guesses])
    keys = np.hstack([(axes[:, :, None] * axes[:, None]).reshape(-1, 9), origins - dot(origins, axes)[:, None] * axes])
    label = components(len(keys), cKDTree(keys).query_pairs(_SAME_AXIS, output_type="ndarray"))
    return [[guesses[member] for member in members] for members in groups(label)]


def _merge_equal(stack: list[Guess], tolerance: float) -> list[Guess]:
    merged: list[Guess] = []
    for guess in takewhile(lambda _: not running_budget().spent, stack):
        probes = guess.surface.origin + guess.probes @ guess.surface.axes[::2]
        work(0.05 * len(merged))
        alike = (old for old in merged if old.surface.kind == guess.surface.kind)
        if twin := next((old for old in alike if old.surface.distance(probes).max() < 5 * tolerance), None):
            twin.chains.extend(guess.chains)
        else:
            merged.append(replace(guess, chains=list(guess.chains)))
    return merged
