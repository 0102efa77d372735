"""Guess the view of a drawing that has circles. Each ellipse shows one axis, and how steeply it is seen."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..geometry.graphs import find_edges
from ..geometry.vectors import cross, cross2, dot, length, unit
from ..model import Camera, Drawing, Floats, Ints, View
from ..tolerances import BOX_SUPPORT
from .directions import class_directions
from .estimation import labelled_view

_MOST_NORMALS = 2  # of circles, that are tried as an axis
_MOST_DIRECTIONS = 3  # of straight lines, that are tried as a second axis
_SAME_AXIS = 2e-3  # the distance within which two unit normals are one
_EDGE_ON = 1e-4  # the z of a normal, under which its circle is seen edge on
_FACE_ON = 0.01  # the sine of the least tilt: a true circle with walls behind it is the front of an oblique view


def round_views(drawing: Drawing, classes: Ints) -> Iterator[View]:
    """Views from a drawing's circles, those that explain most lines first. `classes` (m,) label parallel edges."""
    chords = np.isin(np.arange(len(classes)), find_edges(drawing.edges, drawing.arcs.ends))
    spans = np.bincount(classes, length(drawing.steps) * ~chords)
    directions = class_directions(drawing, classes)[np.argsort(-spans, kind="stable")[: min((spans > 0).sum(), 8)]]
    found = []
    for normal in _main_normals(drawing):
        # A ruling gives the axis's direction on paper far better than the ellipse does.
        rulings = class_directions(drawing, classes)
        ruling = rulings[np.abs(rulings @ normal[:2]).argmax()]
        if abs(cross2(ruling, normal[:2])) < _SAME_AXIS / 4:
            normal = unit(np.r_[(ruling @ normal[:2]) * ruling, normal[2]])
        across = directions[np.abs(directions @ unit(normal[:2])) < 1 - 1e-7][:_MOST_DIRECTIONS]
        sideways = unit(np.column_stack([across, -across @ normal[:2] / normal[2]]))
        # Without straight lines any two further axes serve, so long as neither looks like the first.
        level = unit(cross(normal, np.array([1e-9, 0, 1.0])))
        for each in sideways if len(sideways) else [unit(level + cross(normal, level))]:
            axes = np.array([each, cross(normal, each), normal])
            view = _with_rises(drawing, labelled_view(drawing, Camera(), axes, 0.0))
            view = replace(view, edge_axes=np.where(chords, -1, view.edge_axes), support=BOX_SUPPORT)
            found.append((((view.edge_axes >= 0) | np.isfinite(view.edge_rises)).sum(), view))
    yield from (view for _, view in sorted(found, key=lambda each: -each[0])[:2])


def _main_normals(drawing: Drawing) -> Floats:
    """The distinct normals (k, 3) of the circles, each from its largest ellipse, since that is known best."""
    arcs = drawing.arcs[(drawing.arcs.normals[:, 2] > _EDGE_ON) & (length(drawing.arcs.normals[:, :2]) > _FACE_ON)]
    sizes = length(np.diff(drawing.points[arcs.ends], axis=1)[:, 0])
    normals = arcs.normals[np.argsort(-sizes, kind="stable")]
    alike = np.minimum(*(length(normals[:, None] - normals * [sign, sign, 1]) for sign in (1, -1))) < _SAME_AXIS
    return normals[~np.triu(alike, 1).any(axis=0)][:_MOST_NORMALS]


def _with_rises(drawing: Drawing, view: View) -> View:
    """The view with the rise of each chord. Of a circle's two possible tilts, it takes the one square to an axis."""
    ends, rises = drawing.arcs.ends, np.full(len(drawing.edges), np.nan)
    rows, normals = find_edges(drawing.edges, ends), drawing.arcs.normals
    steps, axes = np.diff(drawing.points[ends], axis=1)[:, 0], view.axes * np.where(view.axes[:, 2:] < 0, -1, 1)
    for sign in (1, -1):
        misses = length((normals * [sign, sign, 1])[:, None] - axes)
        fits, along = (misses.min(axis=1) < _SAME_AXIS) & (rows >= 0), axes[misses.argmin(axis=1)]
        found = (sign * drawing.arcs.heights - dot(along[:, :2], steps)) / along[:, 2].clip(1e-9)
        rises[rows[fits]] = (found * np.where(drawing.edges[rows, 0] == ends[:, 0], 1, -1))[fits]
    return replace(view, edge_rises=rises)
