"""The strokes of a Grease Pencil drawing as polylines, on the curves that Blender draws for them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.interpolate import BSpline

from ...core.model import Floats
from ..blender.arrays import attribute, read

# The values of Blender's `curve_type` attribute.
_CATMULL_ROM = 0
_POLY = 1
_BEZIER = 2
_NURBS = 3
# The bits of its `knots_mode` attribute.
_ENDPOINT = 1
_BEZIER_KNOTS = 2

_USUAL_ORDER = 4  # of a NURBS stroke without a `nurbs_order` attribute
_PER_SEGMENT = 12  # points from one control point or knot to the next
_STEPS = np.linspace(0, 1, _PER_SEGMENT, endpoint=False)[:, None]
_BERNSTEIN = np.hstack([(1 - _STEPS) ** 3, 3 * _STEPS * (1 - _STEPS) ** 2, 3 * _STEPS**2 * (1 - _STEPS), _STEPS**3])


def polylines(drawing: Any) -> Iterator[tuple[Floats, Floats]]:
    """For each stroke its points (k, 3), and (k,) how far along its control points each is, as their index."""
    count, offsets = len(drawing.strokes), read(drawing.curve_offsets, "value", np.int32)
    points, lefts, rights = (
        read(drawing.attributes.get(name, drawing.attributes["position"]).data, "vector", width=3).astype(float)
        for name in ("position", "handle_left", "handle_right")
    )
    kinds = attribute(drawing, "curve_type", count, _CATMULL_ROM, np.int32)
    cyclic = attribute(drawing, "cyclic", count, False, bool)
    orders = attribute(drawing, "nurbs_order", count, _USUAL_ORDER, np.int32)
    modes = attribute(drawing, "knots_mode", count, 0, np.int32)
    weights = attribute(drawing, "nurbs_weight", len(points), 1, np.float32)
    for number, rows in enumerate(map(slice, offsets[:-1], offsets[1:])):
        own, kind, closed = points[rows], kinds[number], bool(cyclic[number])
        if kind == _NURBS and _is_valid_nurbs(len(own), orders[number], modes[number], closed):
            line = _nurbs(own, weights[rows], int(orders[number]), modes[number], closed)
        elif kind in (_POLY, _NURBS) or len(own) < 2:
            line = np.vstack([own, own[:1]]) if closed else own
        else:
            line = _bezier(
                own, *((lefts[rows], rights[rows]) if kind == _BEZIER else _catmull_rom_handles(own, closed)), closed
            )
        yield line, np.linspace(0, len(own) - 1 + closed, len(line))


def _catmull_rom_handles(points: Floats, closed: bool) -> tuple[Floats, Floats]:
    """The left and right Bézier handles (n, 3) of a Catmull-Rom curve. An open one repeats its ends."""
    padded = np.pad(points, ((1, 1), (0, 0)), "wrap" if closed else "edge")
    reach = (padded[2:] - padded[:-2]) / 6
    return points - reach, points + reach


def _bezier(points: Floats, lefts: Floats, rights: Floats, closed: bool) -> Floats:
    if closed:
        points, lefts, rights = (np.vstack([each, each[:1]]) for each in (points, lefts, rights))
    controls = np.stack([points[:-1], rights[:-1], lefts[1:], points[1:]], axis=1)
    return np.vstack([(_BERNSTEIN @ controls).reshape(-1, 3), points[-1]])


def _is_valid_nurbs(count: int, order: int, mode: int, closed: bool) -> bool:
    """True if Blender evaluates such a stroke as a NURBS curve. Otherwise it joins the points by straight lines."""
    if not 2 <= order <= count or (mode == _BEZIER_KNOTS and count == order):
        return False
    return not (mode & _BEZIER_KNOTS and closed and count % (order - 1))


def _nurbs(points: Floats, weights: Floats, order: int, mode: int, closed: bool) -> Floats:
    controls = np.column_stack([points * weights[:, None], weights])
    controls = np.vstack([controls, controls[: order - 1]]) if closed else controls
    knots = _knots(len(controls) + order, order, mode, closed)
    breaks = np.unique(knots[order - 1 : len(controls) + 1])
    # Steps from each knot keep the corners that repeated knots make. The end is approached from within.
    steps = np.r_[(breaks[:-1] + _STEPS * np.diff(breaks)).T.ravel(), np.nextafter(breaks[-1], 0)]
    line = BSpline(knots, controls, order - 1)(steps)
    return line[:, :3] / np.where(line[:, 3:] == 0, 1, line[:, 3:])


def _knots(count: int, order: int, mode: int, closed: bool) -> Floats:
    """The knot vector (count,), as Blender spaces it. Python cannot read custom knots, which are taken to be even."""
    clamped, repeats = bool(mode & _ENDPOINT), order - 1 if mode & _BEZIER_KNOTS else 1
    head = order - closed if clamped else min(2, repeats)
    tail = 2 * order - 1 if closed else order if clamped else 0
    lead = int(clamped and closed)  # a lone knot before the repeated ones
    values = np.r_[np.zeros(lead), np.full(head, lead), lead + 1 + np.arange(count) // repeats]
    knots = list(values[: count - tail])
    for index in range(tail):
        knots.append(values[count - tail] + knots[index])
    return np.array(knots)
