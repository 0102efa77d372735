"""What a solid's shape says for or against it, whatever lines it came from.

On the judge's scale, a solid with no regular corner at all scores 1 worse than a box.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..depth import hunches
from ..geometry.loops import Loops
from ..geometry.vectors import dot, length, unit
from ..model import Camera, Drawing, Floats, Message, Reading
from ..settings import Settings
from .findings import openings, self_crossings

OPEN = 4.0
_CROSSED = 2.5
_COLLAPSED = 3.0
WARPED = 1.5
_TOUCHING = 0.3
_PER_ELONGATION = 0.15
_USUAL_STRETCH = 1.25  # of lengths in space over those on paper
_PER_EQUAL_LENGTH = 0.04  # beyond the two that free depth can always buy
_TOPPLED = 0.08

GUESSWORK = {True: 0.75, False: 0.55}  # in an exact drawing, and by hand, where more looks regular by chance
DEPTH_GUESSED = Message("warning", "depth-guessed", "The lines show too few regularities to fix the depth")


@dataclass
class Appraisal:
    faults: float
    irregularity: float
    oddness: float  # the irregularity, and all else that makes a valid solid unlikely
    equilateral: bool  # in so many directions that it cannot be chance
    messages: list[Message]

    def fault(self, cost: float, code: str, text: str, places: Floats) -> None:
        if len(places):
            self.faults += cost
            self.messages.append(Message("warning", code, text, places))


def appraise_shape(reading: Reading, drawing: Drawing, camera: Camera, settings: Settings) -> Appraisal:
    polygons, points = Loops(reading.polygons), reading.vertices
    irregularity, steps = _irregularity(reading), np.diff(points[polygons.sides], axis=1)[:, 0]
    on_paper = length(np.diff(camera.project(points)[polygons.sides, :2], axis=1)).sum()
    stretch = length(steps).sum() / max(on_paper, 1e-12)
    oddness = irregularity + _PER_ELONGATION * max(np.log(stretch / _USUAL_STRETCH), 0.1 * np.log(stretch))
    oddness -= _PER_EQUAL_LENGTH * drawing.exact * min(max(_equal_lengths(steps) - 2, 0), 4)
    oddness += _TOPPLED * reading.closed * _toppled(polygons.areas(points), camera, drawing)
    equilateral = np.ptp(length(steps)) < 1e-3 * length(steps).max() and _equal_lengths(steps) >= 9

    faults = OPEN * (not reading.closed and settings.kind != "sheet") + len(reading.loose_edges) / len(drawing.edges)
    messages = openings(reading, settings.kind == "sheet") + [DEPTH_GUESSED] * (irregularity > GUESSWORK[drawing.exact])
    found = Appraisal(faults, irregularity, float(oddness), bool(equilateral), messages)
    found.fault(_CROSSED, "self-crossing", "The solid passes through itself", self_crossings(reading, 1e-4))
    warped = polygons.centres(points)[polygons.warps(points) > 1e-5]
    found.fault(WARPED, "warped-faces", "No solid with flat faces fits these lines", warped)
    if reading.closed:
        found.fault(_COLLAPSED, "collapsed", "Part of the solid has no thickness", _folds(reading))
    if not drawing.exact:
        twins = cKDTree(points).query_pairs(1.5 * drawing.noise, output_type="ndarray")
        found.fault(_TOUCHING, "touching", "The solid touches itself", points[twins[:, 0]])
    return found


def _irregularity(reading: Reading) -> float:
    """From 0 where every corner of every face is square, to 1 where none shows any regularity."""
    loops = [loop for face in reading.faces for loop in face.loops]
    spans = hunches.corner_spans(reading.loose_edges, loops)
    kinds = [hunches.right_angles(spans), hunches.equal_sides(spans), hunches.mirrored_corners(loops)]
    square, equal, mirrored = (terms.misses(reading.vertices) < 2e-4 for terms in kinds)
    symmetric = np.repeat([_is_symmetric(reading.vertices[list(loop)]) for loop in loops], list(map(len, loops)))
    return float(1 - np.max([square * 1.0, equal * 0.5 + mirrored * 0.25, symmetric * 0.5], axis=0).mean())


def _is_symmetric(corners: Floats) -> bool:
    """Whether a polygon of five or more corners has the same sides and diagonals when read backward."""
    if len(corners) < 5:
        return False
    reaches = np.array([length(np.roll(corners, -step, axis=0) - corners) for step in (1, 2)])
    backward = np.array([np.roll(row[::-1], -step) for step, row in enumerate(reaches)])
    turns = np.lib.stride_tricks.sliding_window_view(np.tile(backward, 2), len(corners), axis=1)
    return bool(np.abs(turns - reaches[:, None]).max(axis=(0, 2)).min() < 1e-4)


def _equal_lengths(steps: Floats) -> int:
    """How many lines are as long as another that runs a different way."""
    on_paper = np.unique((steps[:, :2] ** 2).round(5), axis=0, return_index=True)[1]
    order = on_paper[np.argsort(length(steps[on_paper]), kind="stable")]
    turned = np.abs(dot(unit(steps[order[1:]]), unit(steps[order[:-1]]))) < 0.9999
    return int(((np.diff(length(steps[order])) < 1e-5) & turned).sum())


def _toppled(areas: Floats, camera: Camera, drawing: Drawing) -> float:
    """From 0 for a solid that rests on a large level face, to 1 for one with no level face."""
    lean = unit(areas) @ unit(np.array([1, 0, -camera.shear[0]]))
    level = np.abs(lean) < max(1e-4, 8 * drawing.noise)
    return float(1 - min(1, 3 * length(areas)[level].sum() / max(length(areas).sum(), 1e-300)) ** 0.25)


def _folds(reading: Reading) -> Floats:
    """The middles of the edges where the surface doubles back on itself."""
    polygons = Loops(reading.polygons)
    sides, count = polygons.sides, len(reading.vertices)
    order = np.argsort(sides[:, 0] * count + sides[:, 1])
    twins = order[np.searchsorted((sides[:, 0] * count + sides[:, 1])[order], sides[:, 1] * count + sides[:, 0])]
    normals = unit(polygons.areas(reading.vertices))[polygons.owners]
    return reading.vertices[sides[dot(normals, normals[twins]) < -np.cos(np.radians(3))]].mean(axis=1)
