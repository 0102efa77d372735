"""Random scenes of the solver's own parts, and their drawings. No choice here follows the solver's prices."""

from dataclasses import replace

import numpy as np
from linelift.core import Camera, Hint
from linelift.core.camera.camera_pose import FIXED, PERSPECTIVE_PENALTY, CameraPose
from linelift.core.geometry.polygons import regular_polygon
from linelift.core.geometry.polylines import arc_lengths, divide_evenly
from linelift.core.geometry.vectors import UnitSpace
from linelift.core.model import Floats
from linelift.core.scene.booleans import boolean_mesh, manifold_of
from linelift.core.scene.form import CIRCLE, RECTANGLE, UP, Form, Section, prism_rings, rings_about
from linelift.core.scene.layout import Layout
from linelift.core.scene.part import Part, Parts
from manifold3d import Manifold, Mesh64
from numpy.random import Generator

from . import pictures

SEGMENTS = 48
_TOUCHING = 5e-4  # of a drawing's diameter


def random_parts(random: Generator) -> Parts:
    """A body, with up to three things on it that leave it one solid. In the world, y is up."""
    parts: Parts = (_body(random),)
    for _ in range(random.integers(0, 4)):
        more = (*parts, random.choice(np.array([_on_top, _legs, _handle, _pocket]))(parts[0], random))
        if more[-1].is_solid and boolean_mesh(more, SEGMENTS).bodies == 1:
            parts = more
    return parts


def _section(random: Generator) -> Section:
    spokes = regular_polygon(7) * random.uniform(0.5, 1, (7, 1))
    free = Section.free((spokes - spokes.min(axis=0)) / np.ptp(spokes, axis=0) - 0.5)
    return [RECTANGLE, RECTANGLE, CIRCLE, Section.regular(6), Section.regular(8), free][random.integers(6)]


def _body(random: Generator) -> Part:
    """A prism, or a stack with steps and slopes."""
    section = _section(random)
    count = 2 if section.kind == "free" else random.integers(2, 6)
    heights, widths = np.cumsum(random.uniform(0.15, 0.5, count)), random.uniform(0.4, 1.2, count)
    for ring in range(1, count):
        if ring % 2 and random.random() < 0.6:
            widths[ring] = widths[ring - 1]
        elif ring < count - 1 and not ring % 2 and random.random() < 0.6:
            heights[ring] = heights[ring - 1]
    depths = widths + (0 if section.equilateral else random.uniform(0, 0.5))
    centres, sizes = np.outer(heights, [0, 1, 0]), np.column_stack([widths, 0 * widths, depths])
    return Part(Form(section, UP, (False,) * count), rings_about(centres, sizes))


def _on_top(body: Part, random: Generator) -> Part:
    width, height = body.sizes[-1, 0] * random.uniform(0.25, 0.6), random.uniform(0.15, 0.6)
    centre = body.centres[-1] + (0, height / 2, 0)
    return Part(Form(_section(random)), prism_rings(rings_about(centre, np.array([width, height, width])), UP))


def _legs(body: Part, random: Generator) -> Part:
    """Four, upright or splayed."""
    top = body.centres[0] + body.sizes[0] * random.uniform(0.2, 0.3)
    splay = random.choice([0, random.uniform(0.08, 0.2)])
    foot, thickness = top + np.array([splay, -random.uniform(0.4, 0.9), splay]), random.uniform(0.08, 0.13)
    rings = rings_about(np.array([foot, top]), np.array([thickness, 0, thickness]))
    return Part(Form(), rings, mirrors=((0, 0.0), (2, 0.0)))


def _handle(body: Part, random: Generator) -> Part:
    (low, high), reach = body.bounds[:, UP], body.bounds[1, 0] + random.uniform(0.2, 0.4)
    low, high = low + 0.25 * (high - low), high - 0.2 * (high - low)
    path = np.array([(0, low, 0), (reach, low, 0), (reach, high, 0), (0, high, 0)])
    return Part(Form(CIRCLE, 2, (False, True, True, False), bent=True), rings_about(path, np.full(3, 0.09)))


def _pocket(body: Part, random: Generator) -> Part:
    sizes = body.sizes.min(axis=0) * random.uniform(0.6, 0.8) + (0, np.ptp(body.bounds[:, UP]), 0)
    return Part(Form(body.form.section), prism_rings(rings_about(body.centres[-1], sizes), UP), cut=True)


def solid_of(parts: Parts) -> Manifold:
    """With z up, as the other generators have it."""
    mesh = boolean_mesh(parts, SEGMENTS)
    points = np.ascontiguousarray(mesh.points[:, [0, 2, 1]] * [1, -1, 1])
    return Manifold(Mesh64(points, mesh.triangles.astype(np.uint64)))


def drawn(parts: Parts, random: Generator) -> tuple[list[Floats], Layout]:
    """The lines that show from a random view, in their own unit space, and the layout that has that picture."""
    return drawn_from(parts, random_camera_pose(random))


def random_camera_pose(random: Generator) -> CameraPose:
    convergence = random.choice([0, random.uniform(0.2, 0.45)])
    values = np.array([random.uniform(0.3, 1.25), random.uniform(0.3, 0.6), 0, np.pi / 2, 0, convergence])
    spreads = np.array([0.1, 0.1, 0.02, FIXED, 0.03 if convergence else FIXED, 0.2 if convergence else FIXED])
    return CameraPose(values, values, spreads, PERSPECTIVE_PENALTY * bool(convergence))


def _view(camera_pose: CameraPose) -> tuple[Floats, Camera]:
    """As `pictures.view` gives it, for a world with z up."""
    return camera_pose.turn[:, [0, 2, 1]] * [1, -1, 1], camera_pose.camera


def drawn_from(parts: Parts, camera_pose: CameraPose) -> tuple[list[Floats], Layout]:
    """As `drawn`, from a given camera pose."""
    lines = pictures.ruled(solid_of(parts), *_view(camera_pose))
    world, paper = UnitSpace.around(boolean_mesh(parts, SEGMENTS).points), UnitSpace.around(np.vstack(lines))
    layout = Layout(tuple(_entered(each, world) for each in parts), camera_pose)
    return [paper.enter(each) for each in lines], layout.moved(UnitSpace(paper.enter(np.zeros(2)), 1 / paper.size))


def true_hints(parts: Parts, camera_pose: CameraPose) -> list[Hint]:
    """What an artist would say of each part that shows: its kind, and which of the lines that `drawn` gives it has.

    A part and its mirror images are one. A line where two parts meet goes with the later. The camera pose is that
    from which the lines were drawn.
    """
    world = UnitSpace.around(boolean_mesh(parts, SEGMENTS).points)
    solids = [manifold_of((replace(_entered(part, world), cut=False),), SEGMENTS) for part in parts]
    owners = []
    for line in pictures.ruled_in_depth(solid_of(parts), *_view(camera_pose)):
        spots = divide_evenly(line, 8)[1:-1]
        points = camera_pose.camera.lift(spots[:, :2], spots[:, 2]) @ camera_pose.turn
        owners.append(np.bincount([_owner(point, solids) for point in points]).argmax())
    hints = [Hint(_kind(part), np.flatnonzero(np.array(owners) == n).tolist()) for n, part in enumerate(parts)]
    return [each for each in hints if each.strokes]


def shows_every_part(parts: Parts, camera_pose: CameraPose) -> bool:
    """False if a part is there twice, one in the other, or has under a quarter of the lines that it has alone."""
    kinds = [(part.cut, part.form.bent, bool(part.mirrors)) for part in parts[1:]]
    lines, hints = pictures.ruled(solid_of(parts), *_view(camera_pose)), true_hints(parts, camera_pose)
    if len(set(kinds)) < len(kinds) or len(hints) < len(parts):
        return False
    for part, hint in zip(parts, hints):
        alone = (replace(part, cut=False),)
        sizes = [UnitSpace.around(boolean_mesh(each, SEGMENTS).points).size for each in (parts, alone)]
        shown = sum(arc_lengths(lines[row])[-1] for row in hint.strokes) * sizes[0]
        whole = sum(arc_lengths(each)[-1] for each in pictures.ruled(solid_of(alone), *_view(camera_pose))) * sizes[1]
        if shown < whole / 4 and not part.cut:
            return False
    return True


def _owner(point: Floats, solids: list[Manifold]) -> int:
    """The last of the solids that a point (3,) touches, or else the nearest."""
    speck = Manifold.cube((1e-4,) * 3, True).translate(point)
    gaps = np.array([speck.min_gap(each, 0.05) for each in solids]).clip(_TOUCHING)
    return len(solids) - 1 - int(gaps[::-1].argmin())


def _kind(part: Part) -> str:
    if part.cut or part.form.bent:
        return "cut" if part.cut else "tube"
    stack = part.form.section.equilateral and len(part.rings) > 2
    return "turned" if stack or part.form.section == CIRCLE else "prism"


def _entered(part: Part, space: UnitSpace) -> Part:
    mirrors = tuple((axis, (plane - space.centre[axis]) / space.size) for axis, plane in part.mirrors)
    return replace(part, rings=space.enter(part.rings), mirrors=mirrors)
