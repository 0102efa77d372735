"""Read Grease Pencil objects and annotations as polylines in the world."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.geometry.vectors import fit_plane, transformed
from ...core.model import Flags, Floats
from ...core.world.masks import Mask, Patch, stretches, unmasked
from ...core.world.strokes import Stroke
from ..blender import compat
from ..blender.arrays import attribute, read
from ..state.hints import noted_hints, selected_strokes
from ..state.pen import PEN_COLOUR, noted_views
from .splines import polylines

_USUAL_RADIUS = 0.01  # Blender's default for a stroke, in scene units, which counts as a weight of 1
_CLEAR = 0.004  # the opacity up to which ink changes no pixel


@dataclass(frozen=True, eq=False)
class _Ink:
    """A stroke before masks act on it."""

    stroke: Stroke
    opaque: Flags  # (k,): its points that are not transparent
    patch: Patch  # what it covers, as part of a mask
    holdout: Patch | None  # what it erases of the strokes under it


def read_strokes(obj: Any, shown: Any, frame: int) -> list[Stroke]:
    """The strokes that the evaluated object `shown` has at a frame. Raises `InputError` if none shows."""
    unhidden = [layer for layer in shown.data.layers if not any(node.hide for node in _with_groups(layer))]
    layers = [layer for layer in unhidden if layer.opacity > _CLEAR]
    if not layers:
        raise InputError(f"'{obj.name}' has no visible layer. Show or add one, and draw on it")
    drawings = {layer: key.drawing for layer in unhidden if (key := layer.get_frame_at(frame)) and key.drawing}
    if not any(layer in drawings for layer in layers):
        raise InputError(f"'{obj.name}' has no keyframe at frame {frame}. Go to a frame with a drawing, or draw one")
    # A mask hides ink whatever its own opacity.
    inks = {layer: list(_inks(shown, layer, each, obj.mode == "EDIT")) for layer, each in drawings.items()}
    if not any(inks.get(layer) for layer in layers):
        raise InputError(f"'{obj.name}' is empty at frame {frame}. Draw the object's edges first")
    strokes = list(_what_shows(unhidden, layers, inks))
    if not strokes:
        raise InputError(f"All the ink of '{obj.name}' is transparent or masked. Make some of it show")
    return strokes


def lines_among(strokes: list[Stroke]) -> list[Stroke]:
    """The strokes that have a line. If all the selected ones are bare fills, their borders count as lines too."""
    chosen = [stroke for stroke in strokes if stroke.selected] or strokes
    return strokes if all(each.fill_only for each in chosen) else [each for each in strokes if not each.fill_only]


def read_annotations(scene: Any, frame: int) -> list[Stroke]:
    """The scene's visible annotations at a frame, without those that are drawn on the screen."""
    annotation, strokes = compat.scene_annotation(scene), []
    for layer in annotation.layers if annotation else ():
        shown = [key for key in layer.frames if key.frame_number <= frame]
        if shown and not layer.annotation_hide:
            for stroke in max(shown, key=lambda key: key.frame_number).strokes:
                if len(stroke.points) and getattr(stroke, "display_mode", "3DSPACE") != "SCREEN":
                    strokes.append(Stroke(read(stroke.points, "co", width=3).astype(float), (layer.info,)))
    return strokes


def _with_groups(layer: Any) -> Iterator[Any]:
    while layer:
        yield layer
        layer = getattr(layer, "parent_group", None)


def _what_shows(unhidden: list[Any], layers: list[Any], inks: dict[Any, list[_Ink]]) -> Iterator[Stroke]:
    """The stretches of these layers' strokes that are not transparent, masked, or under a later holdout."""
    normal = fit_plane(np.vstack([ink.stroke.points for each in inks.values() for ink in each]))[1]
    order = [(layer, ink) for layer in layers for ink in inks.get(layer, ())]
    holdouts = [(number, ink.holdout) for number, (_, ink) in enumerate(order) if ink.holdout]
    masks = {layer: _masks_of(layer, unhidden, inks) for layer in layers}
    for number, (layer, ink) in enumerate(order):
        over = [patch for later, patch in holdouts if later > number]
        covers = masks[layer] + ([Mask(over, inverted=True)] if over else [])
        for stretch in stretches(ink.stroke.points, ink.opaque):
            pieces = unmasked(stretch, covers, ink.stroke.view, normal) if covers else [stretch]
            yield from (replace(ink.stroke, points=each) for each in pieces)


def _masks_of(layer: Any, unhidden: list[Any], inks: dict[Any, list[_Ink]]) -> list[Mask]:
    """The masks that act on a layer, from the bottom up."""
    if not all(getattr(node, "use_masks", True) for node in _with_groups(layer)):
        return []
    inverted = {mask.name: mask.invert for mask in layer.mask_layers if not mask.hide}
    others = [each for each in unhidden if each.name in inverted and each != layer]
    return [Mask([ink.patch for ink in inks.get(each, ())], inverted[each.name]) for each in others]


def _tints(drawing: Any, name: str, count: int) -> Floats:
    """(count, 4): the colours that Vertex Paint has mixed in, with their shares."""
    found = drawing.attributes.get(name)
    usable = found is not None and len(found.data) == count
    return read(found.data, "color", width=4).astype(float) if usable else np.zeros((count, 4))


def _colour(own: Any, tints: Floats) -> Floats | None:
    """(3,): a material's colour under tints (k, 4). None for Linelift's own pen, and where it is all but clear."""
    colour = np.median(np.array(own[:3]) * (1 - tints[:, 3:]) + tints[:, :3] * tints[:, 3:], axis=0)
    return colour.clip(0, 1) if own[3] > _CLEAR and not np.allclose(colour, PEN_COLOUR[:3], atol=1e-3) else None


def _inks(obj: Any, layer: Any, drawing: Any, editing: bool) -> Iterator[_Ink]:
    """Each stroke of a layer's drawing whose material is not hidden, with what it covers and erases."""
    count = len(drawing.strokes)
    if not count:
        return
    offsets, matrix = read(drawing.curve_offsets, "value", np.int32), compat.layer_matrix(obj, layer)
    slots = attribute(drawing, "material_index", count, 0, np.int32)
    lineless = attribute(drawing, "hide_stroke", count, False, bool)
    fill_ids = attribute(drawing, "fill_id", count, 0, np.int32)
    selected, hints = selected_strokes(drawing), noted_hints(drawing).tolist()
    tints, fill_tints = _tints(drawing, "vertex_color", offsets[-1]), _tints(drawing, "fill_color", count)
    radii = attribute(drawing, "radius", offsets[-1], _USUAL_RADIUS, np.float32)
    opacities = attribute(drawing, "opacity", offsets[-1], 1, np.float32)
    fill_opacities = attribute(drawing, "fill_opacity", count, 1, np.float32)
    views = noted_views(drawing, matrix)
    names = tuple(node.name for node in _with_groups(layer))
    materials = [
        slot.material if slot.material and slot.material.grease_pencil else None for slot in obj.material_slots
    ]
    follows_a_fill = False
    for number, (local, along) in enumerate(polylines(drawing)):
        material = materials[slots[number]] if 0 <= slots[number] < len(materials) else None
        style, rows = material and material.grease_pencil, slice(*offsets[number : number + 2])
        if style and style.hide:
            continue
        has_line = not lineless[number] and (not material or compat.material_draws_line(material))
        has_fill = bool(material and compat.is_filled(material, fill_ids[number]) and fill_opacities[number] > _CLEAR)
        alpha = style.color[3] if style else 1
        boldness = float((radii[rows] / _USUAL_RADIUS * opacities[rows] * layer.opacity).mean())
        points, places = transformed(matrix, local), np.arange(rows.stop - rows.start)
        opaque = np.interp(along, places, opacities[rows], period=len(places)) * alpha > _CLEAR
        has_line = has_line and bool(opaque.any())
        reach = float(radii[rows].mean()) * matrix.median_scale
        # Trace Image makes the holes in its fills as holdouts, and their borders are drawn lines.
        is_hole = has_fill and follows_a_fill
        cuts_line = bool(has_line and style and style.use_stroke_holdout) and not is_hole
        cuts_fill = bool(has_fill and style and style.use_fill_holdout) and not is_hole
        follows_a_fill |= has_fill and not cuts_fill
        holdout = Patch(points, reach if cuts_line else 0.0, cuts_fill) if cuts_line or cuts_fill else None
        is_line = has_line and not cuts_line
        is_border = not holdout and (has_fill or bool(opaque.any()))  # of its fill, where it has no line
        shows_fill = style and has_fill and not style.use_fill_holdout
        stroke = Stroke(
            points,
            (*names, material.name) if material else names,
            bool(selected[number] or not editing),
            not is_line,
            views[number],
            weight=max(0.0, boldness) * alpha,
            hint=tuple(hints[number]),
            colour=_colour(style.color, tints[rows]) if style and is_line else None,
            fill=_colour(style.fill_color, fill_tints[[number]]) if style and shows_fill else None,
        )
        shows = opaque if is_line else np.full(len(points), is_border)
        yield _Ink(stroke, shows, Patch(points, reach if has_line else 0.0, has_fill), holdout)
