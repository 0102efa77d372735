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
from ..moves.edits import variants
from ..moves.profiles import hollowed, is_stack
from ..scene.evidence import Evidence
from ..scene.fitting import refined
from ..scene.form import BALL, CIRCLE, DOME, RECTANGLE, Form, prism_rings, round_rings
from ..scene.part import Part
from ..scene.scene import Scene, cheapest
from .description import scale_of
from .layouts import layout_of
from .measures import kind_of, with_sides

_MOST = 7
_FITTED = 24
_SIDES = (0, 4, 6, 8)
_DISTINCT = 0.03  # of the thing's size, by which the bounds of two parts of one form differ


def other_parts(thing: Reading, number: int, lines: list[Floats], progress: Progress | None = None) -> list[Part]:
    """Those that could stand in the place of one in a thing's recipe. The best fit to its lines (k, 2) comes first."""
    space = UnitSpace.around(thing.on_paper)
    seen = reading_moved(replace(thing, cameras=thing.cameras[:1]), space.inverse)
    seen = reversed_depth(seen) if np.linalg.det(seen.recipes[0].pose) < 0 else seen
    if not (layout := layout_of(seen)):
        return []
    with budgeted(progress):
        evidence = Evidence.of(Strokes(list(map(space.enter, lines)), [False] * len(lines), 0.0), Effort())
        scene = Scene(layout.parts, layout.camera_pose, evidence)
        options = cheapest(each for each in _options(scene, number) if len(each.parts) == len(scene.parts))
        fitted = cheapest(refined(each, 3, 2, 1, only=number) for each in options[:_FITTED])
    kept = [scene.parts[number]]
    for each in (each for each in fitted if each.mesh.bodies <= scene.mesh.bodies):
        kept += [] if any(_are_alike(each.parts[number], other) for other in kept) else [each.parts[number]]
    scale, pose = 1 / scale_of(seen.recipes[0]), seen.recipes[0].pose
    shift = -(pose[:3, 3] @ pose[:3, :3]) * scale**2
    return [each.scaled(np.full(3, scale), shift, scale) for each in kept[1 : _MOST + 1]]


def _options(scene: Scene, number: int) -> Iterator[Scene]:
    """With other forms in the part's bounds, with a side of it moved, and at other depths."""
    part = scene.parts[number]
    yield from (scene.with_part(number, each) for each in _forms(part))
    if scene.valid:
        yield from variants(scene, number, 2)
        yield from (scene.with_part(number, each.parts[-1]) for each in replacements(scene, number))


def _forms(part: Part) -> Iterator[Part]:
    yield from (with_sides(part, sides) for sides in _SIDES if not part.form.bevelled)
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
    kinds = [
        (
            kind_of(each),
            each.form.axis * (kind_of(each) != "box"),
            len(each.form.section.corners),
            len(each.rings),
            len(each.mirrors),
        )
        for each in (one, other)
    ]
    if kinds[0] != kinds[1]:
        return False
    boxes = kinds[0][0] == "box"
    return bool(np.abs(one.bounds - other.bounds if boxes else one.rings - other.rings).max() < _DISTINCT)
