"""The lone parts on a face that the search starts from. Each fills the bounds of the ink."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from ..model import Floats
from ..moves.outlines import gains_to
from ..parts.starts import BOX, CONE, CYLINDER, PYRAMID
from ..scene.form import DOME, LEVEL_AXES, UP, Form, Section, round_rings
from ..scene.part import FLAT, Part
from ..scene.prior import shape_prices
from ..scene.scene import PER_UNDRAWN, Scene
from .frames import ACROSS, Frame

_HEIGHTS = np.geomspace(0.06, 1.3, 11)  # diameters: the heights and depths that are tried
_SMALLEST = 0.015  # diameters: the least width of a start
_NEARLY_FLUSH = 0.06  # diameters, within which a cut's side is moved to the edge of the face
_FLUSH = 0.002  # diameters, within which an added part's side is moved to the edge of the face
_SHAPES_KEPT = 5  # the best shapes of each kind: added, cut and flat
_SIZES_KEPT = 3  # the best sizes of each shape


@cache
def _usual_shapes() -> list[Part]:
    """The box and the cylinder first; then wedges, gables, corners and what closes to a point."""
    shapes = [BOX, CYLINDER]
    for axis, ridge in product(LEVEL_AXES, (-0.5, 0, 0.5)):
        rings = BOX.rings.copy()
        rings[1, :, axis] = ridge
        shapes.append(replace(BOX, rings=rings))
    for corner in range(4):
        section = Section.free(np.delete(BOX.form.section.corners, corner, axis=0))
        shapes.append(replace(BOX, form=Form(section)))
    return [*shapes, PYRAMID, CONE, Part(DOME, round_rings(BOX.bounds, False, True))]


def starts_on(frame: Frame, bare: Scene, traced: list[Part], mode: str) -> Iterator[Scene]:
    """The `bare` slab with one part: added, cut or flat, as far as the `mode` allows. `traced` are further shapes."""
    shapes = _usual_shapes()[:2] if frame.slope else [*_usual_shapes(), *traced]
    kinds = [(_HEIGHTS, shapes)] if mode != "cut" else []
    if not frame.slope and mode != "add":
        kinds.append((-_HEIGHTS, [replace(each.flipped(UP, 0), cut=True) for each in shapes]))
    if not frame.slope:
        kinds.append((np.array([-FLAT]), [replace(each, cut=True) for each in shapes if each.flat_sides[:, UP].all()]))
    for heights, own in kinds:
        bounds, options = _candidate_bounds(frame, bare.evidence.samples.points, heights), []
        if not len(bounds):
            continue
        for shape in own:
            rings = _rings_filling(shape, bounds)
            gains = gains_to(bare, shape.form, rings, shape.cut, PER_UNDRAWN) - shape_prices(shape.form, rings)
            best = np.argsort(-gains.round(9), kind="stable")[:_SIZES_KEPT]
            options.append((round(gains[best[0]], 9), [replace(shape, rings=each) for each in rings[best]]))
        for _, parts in sorted(options, key=lambda each: -each[0])[:_SHAPES_KEPT]:
            yield from (bare.with_parts((*bare.parts, part)) for part in parts)


def _candidate_bounds(frame: Frame, ink: Floats, heights: Floats) -> Floats:
    """(b, 2, 3): the bounds to try for parts of these heights (h,), negative for cuts.

    At each height, the bounds of the ink (n, 2) are those of the part's foot, or on some side those of its top.
    """
    edges, rows = frame.slab.bounds[:, ACROSS], []
    foot = np.quantile(frame.meet(ink), [0.01, 0.99], axis=0)
    for height in heights:
        top = np.quantile(frame.meet(ink, height), [0.01, 0.99], axis=0)
        both = np.array([np.maximum(foot[0], top[0]), np.minimum(foot[1], top[1])])
        for drawn in (np.where(each, both, foot) for each in product((False, True), repeat=2)):
            # A cut that reaches an edge of the face opens the next one too.
            insets = (drawn - edges) * [[1], [-1]]
            flush = insets < _NEARLY_FLUSH if height < 0 else np.abs(insets) < _FLUSH
            bounds = np.zeros((2, 3))
            bounds[:, ACROSS] = np.where(flush, edges, drawn)
            # On a slope the foot is buried.
            base = frame.slab.bounds[0, UP] if frame.slope else frame.level
            bounds[:, UP] = sorted([base, frame.heights(drawn.mean(axis=0)) + height])
            if (bounds[1] - bounds[0])[ACROSS].min() > _SMALLEST:
                rows.append(bounds)
    return np.unique(np.reshape(rows, (-1, 2, 3)), axis=0)


def _rings_filling(shape: Part, bounds: Floats) -> Floats:
    """The rings (b, r, 2, 3) of a shape that is stretched to bounds (b, 2, 3)."""
    centres, sizes = bounds.mean(axis=1), bounds[:, 1] - bounds[:, 0]
    if shape.form.section.equilateral:
        sizes[:, ACROSS] = sizes[:, ACROSS].mean(axis=1, keepdims=True)
    shares = (shape.rings - shape.bounds.mean(axis=0)) / (shape.bounds[1] - shape.bounds[0])
    return centres[:, None, None] + shares * sizes[:, None, None]
