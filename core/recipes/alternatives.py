"""Other readings of one part, while the rest of its thing stays as it is."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..camera.reversal import reversed_depth
from ..effort import Effort, budgeted
from ..geometry.spaces import reading_moved
from ..geometry.vectors import UnitSpace
from ..ink.ink import Strokes
from ..model import Floats, Progress, Reading
from ..moves.additions import replacements
from ..moves.edits import removals_and_stretches
from ..moves.profiles import hollowed, is_stack
from ..scene.evidence import Evidence
from ..scene.fitting import fit_scene
from ..scene.form import BALL, CIRCLE, DOME, RECTANGLE, Form, prism_rings, round_rings
from ..scene.part import Part
from ..scene.scene import Scene, cheapest
from .description import scale_of
from .layouts import layout_of
from .measures import kind_of, with_sides

_MOST_OFFERED = 7  # alternatives that are offered
_FITTED = 24  # so many of the cheapest options are fitted to the ink
_SIDES = (0, 4, 6, 8)  # of the sections that are tried; 0 is a circle
_DISTINCT = 0.03  # of the thing's size, by which the bounds of two parts of one form differ


def other_parts(thing: Reading, number: int, lines: list[Floats], progress: Progress | None = None) -> list[Part]:
    """The parts that could replace one in a thing's recipe. The best fit to the lines (k, 2) comes first."""
    space = UnitSpace.around(thing.on_paper)
    seen = reading_moved(replace(thing, cameras=thing.cameras[:1]), space.inverse)
    seen = reversed_depth(seen) if np.linalg.det(seen.recipes[0].pose) < 0 else seen
    if not (layout := layout_of(seen)):
        return []
    with budgeted(progress):
        evidence = Evidence.of(Strokes(list(map(space.enter, lines)), [False] * len(lines), 0.0), Effort())
        scene = Scene(layout.parts, layout.camera_pose, evidence)
        options = cheapest(each for each in _options(scene, number) if len(each.parts) == len(scene.parts))
        fitted = cheapest(fit_scene(each, 3, 2, 1, only=number) for each in options[:_FITTED])
    kept = [scene.parts[number]]
    for each in (each for each in fitted if each.mesh.bodies <= scene.mesh.bodies):
        if not any(_are_alike(each.parts[number], other) for other in kept):
            kept.append(each.parts[number])
    scale, pose = 1 / scale_of(seen.recipes[0]), seen.recipes[0].pose
    shift = -(pose[:3, 3] @ pose[:3, :3]) * scale**2
    return [each.scaled(np.full(3, scale), shift, scale) for each in kept[1 : _MOST_OFFERED + 1]]


def _options(scene: Scene, number: int) -> Iterator[Scene]:
    """The scene with one part changed: to other forms in its bounds, with a side moved, and at other depths."""
    part = scene.parts[number]
    yield from (scene.with_part(number, each) for each in _forms(part))
    if scene.valid:
        yield from removals_and_stretches(scene, number, 2)
        yield from (scene.with_part(number, each.parts[-1]) for each in replacements(scene, number))


def _forms(part: Part) -> Iterator[Part]:
    """Other parts in the bounds of this one: prisms, cylinders, a dome, a ball, tapered blocks and vessels."""
    if not part.form.bevelled:
        yield from (with_sides(part, sides) for sides in _SIDES)
    if part.form.bent:
        return
    yield replace(part, form=Form(), rings=prism_rings(part.bounds, Form().axis))
    yield from (replace(part, form=Form(CIRCLE, axis), rings=prism_rings(part.bounds, axis)) for axis in range(3))
    yield replace(part, form=DOME, rings=round_rings(part.bounds, False, True))
    yield replace(part, form=BALL, rings=round_rings(part.bounds, True, True))
    for section, narrowed in ((RECTANGLE, [0]), (RECTANGLE, [2]), (RECTANGLE, [0, 2]), (CIRCLE, [0, 2])):
        rings = prism_rings(part.bounds, Form().axis)
        rings[1][:, narrowed] = part.bounds[:, narrowed].mean(axis=0)
        yield replace(part, form=Form(section), rings=rings)
    if is_stack(part) and not part.cut:
        yield from hollowed(part, False)


def _are_alike(one: Part, other: Part) -> bool:
    """True if two parts have one form, and differ by less than `_DISTINCT`."""
    if _form_key(one) != _form_key(other):
        return False
    offsets = one.bounds - other.bounds if kind_of(one) == "box" else one.rings - other.rings
    return bool(np.abs(offsets).max() < _DISTINCT)


def _form_key(part: Part) -> tuple[str, int, int, int, int]:
    """What parts of one form have in common. A box is the same on any axis."""
    kind = kind_of(part)
    axis = 0 if kind == "box" else part.form.axis
    return kind, axis, len(part.form.section.corners), len(part.rings), len(part.mirrors)
