"""The hard check on a completion: with its hidden lines removed, it must give the drawing back."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.graphs import distinct_edges, find_edges, spans
from ..geometry.loops import Loops
from ..geometry.piercing import hidden_behind
from ..geometry.segments import point_along
from ..geometry.vectors import length
from ..model import Camera, Drawing, Flags, Floats, Reading

_STEP = 0.004
_NEAR_ERRORS = 4.5


@dataclass(frozen=True, eq=False)
class Redrawing:
    faults: Floats  # (k, 2): spots on lines that only the drawing has, or only the solid
    wrong: float  # their length, as a share of the drawing's size
    misfit: float  # the usual distance between matching lines, in errors of a junction
    unseen: Flags  # the faces of which nothing shows
    unbraced: Flags  # the faces whose visible edges leave them free to turn


def stations_along(segments: Floats) -> tuple[Floats, Floats]:
    counts = (length(segments[:, 1, :2] - segments[:, 0, :2]) / _STEP).astype(int).clip(0, 1000) + 1
    owners = np.repeat(np.arange(len(segments)), counts)
    return point_along(segments[owners], (spans(counts * 0, counts) + 0.5) / counts[owners]), owners


def redraw(reading: Reading, camera: Camera, picture: Drawing) -> Redrawing:
    seen, polygons = camera.project(reading.vertices), Loops(reading.polygons)
    loops = Loops([loop for face in reading.faces for loop in face.loops])
    facing = polygons.areas(seen)[:, 2] > 0
    edges = distinct_edges(loops.sides)
    spots, owners = stations_along(seen[edges])
    blockers = [polygon for polygon, front in zip(reading.polygons, facing) if front]
    shown = ~hidden_behind(seen, Loops(blockers), spots, 1e-4) if blockers else np.ones(len(spots), bool)
    ours, drawn = spots[shown, :2], stations_along(picture.points[picture.edges])[0]
    extra, missing = cKDTree(drawn).query(ours)[0], cKDTree(ours).query(drawn)[0]
    near = _STEP * 0.6 + _NEAR_ERRORS * picture.noise
    faults = np.vstack([ours[extra > near], drawn[missing > near]])
    misfit = float(np.sqrt(np.mean(np.maximum(missing.clip(0, near) ** 2 - _STEP**2 / 4, 0))) / picture.noise)

    lit = edges[np.bincount(owners[shown], minlength=len(edges)) > 1]
    borders = [
        reading.vertices[lit[find_edges(np.array(face.sides()), lit) >= 0]].reshape(-1, 3) for face in reading.faces
    ]
    spreads = np.array([np.linalg.svd(each - each[0])[1][:2] if len(each) else (0, 0) for each in borders])
    front = np.bincount(reading.polygon_faces, facing, len(reading.faces)) > 0
    return Redrawing(faults, len(faults) * _STEP, misfit, ~front | (spreads[:, 0] == 0), spreads[:, 1] < 1e-3)
