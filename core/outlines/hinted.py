"""A flat figure whose outlines are said to be parts of certain kinds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from manifold3d import CrossSection

from ..cleanup.notes import segments_of
from ..geometry.polylines import resampled
from ..geometry.segments import distances_to
from ..model import HintedLines, Reading
from ..scene.form import BALL, Form, round_rings
from ..scene.part import Part
from .areas import bounds_2d, closed, loops_of
from .layers import Layer, Layers
from .shapes import ShapeOptions, reading_of_parts, slab, strand_tubes, turn_outline
from .sweeps import extruded, section_of

_SHAPES = {"prism": "extrude", "turned": "revolve", "tube": "tube", "blob": "inflate"}  # by the kind of a hint
_ON_A_LINE = 0.03  # diameters, which fairing and symmetry may have put between an outline and its hinted ink
_MOSTLY = 0.5  # the share of an outline that must lie on a hint's ink
_THROUGH = 2.0  # diameters, that a cut reaches each way from the paper


def layer_kinds(figure: Layers, hints: Sequence[HintedLines]) -> list[str]:
    """The kind that the hints give each layer, or "" where they give none."""
    lines = [(each.kind, segments_of(each.lines)) for each in hints if each.kind in (*_SHAPES, "cut")]

    def kind_of(layer: Layer) -> str:
        border = resampled(closed(loops_of(layer.area)[0]), _ON_A_LINE / 2)
        shares = [(np.isfinite(distances_to(border, segments, _ON_A_LINE)).mean(), kind) for kind, segments in lines]
        return max([(_MOSTLY, ""), *shares])[1]

    return list(map(kind_of, figure.each))


def hinted_shape(figure: Layers, hints: Sequence[HintedLines]) -> str:
    """The shape that the body is said to have, or for loose lines any of them; else ""."""
    kinds = layer_kinds(figure, hints)[:1] or [each.kind for each in hints]
    return next((_SHAPES[each] for each in kinds if each in _SHAPES), "")


def of_mixed_parts(figure: Layers, kinds: list[str], usual: str, choices: ShapeOptions) -> Reading | None:
    """The solid with each layer made as its hinted kind. A layer without one takes the `usual` shape."""
    fallback = next((kind for kind, shape in _SHAPES.items() if shape == usual), "prism")
    parts = [_part(figure, layer, kind or fallback, choices) for layer, kind in zip(figure.each, kinds)]
    holes = [island for layer, part in zip(figure.each, parts) for island in layer.islands if len(part.rings) > 2]
    if "cut" not in kinds:
        parts += [_through_cut(each) for each in holes]
    added = [each for each in parts if not each.cut]
    cuts = [each for each in parts if each.cut]
    return reading_of_parts([*added, *strand_tubes(figure), *cuts], choices)


def _part(figure: Layers, layer: Layer, kind: str, choices: ShapeOptions) -> Part:
    if kind == "cut":
        return _through_cut(layer.area)
    if kind in ("blob", "tube") and not layer.islands:
        bounds = np.column_stack([bounds_2d(layer.area), (-layer.radius, layer.radius)])
        return Part(Form(section_of(layer.area), 2, BALL.rounded), round_rings(bounds, True, True, 2))
    part = turn_outline(layer.area, layer) if kind == "turned" else None
    return part or slab(figure, replace(layer, sides=layer.sides if kind != "turned" else (0,)), choices)


def _through_cut(area: CrossSection) -> Part:
    return extruded(area, 2, np.array([-_THROUGH, _THROUGH]), cut=True)
