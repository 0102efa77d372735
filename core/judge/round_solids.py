"""Judge a round solid that was fitted to ink as a whole: seen as drawn, it must give that ink back."""

from dataclasses import replace
from itertools import compress

import numpy as np
from scipy.spatial import cKDTree

from ..curves.machining import Workpiece
from ..curves.marks import Mark
from ..curves.trails import Trails
from ..geometry.graphs import as_edges, edge_keys, find_edges, pairs_sharing
from ..geometry.loops import Loops
from ..geometry.piercing import hidden_behind
from ..geometry.vectors import dot, unit
from ..model import Camera, Flags, Message, Reading
from ..settings import Settings
from ..view.cameras import camera_of
from ..wording import counted
from .findings import self_crossings
from .redrawing import stations_along
from .shape import DEPTH_GUESSED
from .sketch import Candidate, turned

_SLIGHTLY_WRONG, _MOST_WRONG_INK = 0.0175, 0.07  # of all ink
_MOSTLY_DRAWN = 0.8
_CREASE = np.cos(np.radians(40))
_SQUARE = 1e-3  # a cosine
_LEANING = 0.02  # a cosine
_FROM_BELOW = 0.06
_OUT_OF_ROUND = 0.55
_PER_RANK = 0.25
_FAULTS = {"self-crossing", "far-from-lines", "curves-as-lines", "warped-faces", "collapsed", "rough-box"}


def appraise_round(
    reading: Reading, ink: Trails, optional: Flags, from_below: bool, settings: Settings
) -> list[Candidate]:
    """No candidate unless it passes. `optional` flags ink that need not be explained, such as a ruling."""
    polygons, camera = Loops(reading.polygons), camera_of(reading)
    seen = camera.project(reading.vertices)
    facing = polygons.areas(seen)[:, 2]
    normals, corners = unit(polygons.areas(reading.vertices)), pairs_sharing(edge_keys(polygons.sides))
    edges, beside = polygons.sides[corners[:, 0]], normals[polygons.owners[corners]]
    borders = find_edges(as_edges(side for face in reading.faces for side in face.sides()), edges) >= 0
    silhouettes = facing[polygons.owners[corners]].prod(axis=1) <= 0
    lines = borders | silhouettes
    spots, owners = stations_along(seen[edges[lines]])
    # Where two faces meet at a slight angle or none, people may draw a line or not.
    needed = (silhouettes | (dot(beside[:, 0], beside[:, 1]) < _CREASE))[lines][owners]
    blockers = list(compress(reading.polygons, facing > 0))
    shown, near = ~hidden_behind(seen, Loops(blockers), spots, 1e-3), 4 * ink.noise + 0.004
    undrawn = cKDTree(ink.points).query(spots[:, :2])[0]
    as_glass = (needed & ~shown).any() and (undrawn[needed & ~shown] < near).mean() > _MOSTLY_DRAWN
    drawn = ink.points[~optional]
    unexplained = cKDTree(spots[shown | as_glass, :2]).query(drawn)[0]
    faults = np.vstack([spots[needed & shown & (undrawn > near), :2], drawn[unexplained > near]])
    wrong = len(faults) / len(ink.points)
    if wrong > _MOST_WRONG_INK or len(self_crossings(reading, 1e-3)):
        return []
    messages, sound = [], wrong <= _SLIGHTLY_WRONG
    if not sound:
        messages.append(Message("warning", "far-from-lines", "The solid strays from the lines here", faults))
    if not _fixes_its_tilt(reading):
        messages.append(DEPTH_GUESSED)
    if not as_glass:
        reading = replace(reading, inferred_faces=np.flatnonzero(np.bincount(reading.polygon_faces, facing > 0) == 0))
        messages.append(Message("info", "inferred", f"Inferred {counted(len(reading.inferred_faces), 'hidden face')}"))
    score = 10 * wrong + 0.1 * unexplained.clip(0, near).mean() / ink.noise + _FROM_BELOW * from_below
    # A free curve can follow the ink of a pin, so another reading is worth a try.
    clear = wrong == 0 and all(face.surface != "other" for face in reading.faces)
    return [Candidate(turned(reading, camera, False, settings), float(score), sound, clear, messages)]


def has_leaning_wall(reading: Reading) -> bool:
    """Whether some cylinder's rulings are not square to its rims."""
    round_faces = np.array([face.surface == "cylinder" for face in reading.faces])
    quads = [each for each in compress(reading.polygons, round_faces[reading.polygon_faces]) if len(each) == 4]
    sides = unit(np.diff(reading.vertices[np.array(quads, int).reshape(-1, 4)], axis=1))
    return bool((np.abs(dot(sides[:, 0], sides[:, 1])) > _LEANING).any())


def _fixes_its_tilt(reading: Reading) -> bool:
    """A circle shows how steeply its plane is seen, and so do square corners. A free curve does not."""
    kinds = [face.surface for face in reading.faces]
    flat = [face.loops[0] for face in reading.faces if face.surface == "plane"]
    normals = unit(Loops(flat).areas(reading.vertices))
    square = (np.abs(normals @ normals.T) < _SQUARE).astype(int)
    return bool({"cylinder", "cone"}.intersection(kinds) or (square @ square * square).any())


def appraise_features(
    reading: Reading,
    work: Workpiece,
    marks: list[Mark],
    notes: list[Message],
    rank: int,
    camera: Camera,
    settings: Settings,
) -> Candidate:
    """A body with round holes and pins. `notes` are on the body, and `rank` is its place among its rivals."""
    places = np.array([mark.rim.centre for mark in marks])
    findings = [
        ("far-from-lines", "The solid strays from the lines here", places[np.array(work.misfits) > _OUT_OF_ROUND]),
        ("depth-guessed", "Nothing shows how deep this hole is", places[np.array(work.guessed)]),
        ("self-crossing", "The solid passes through itself", self_crossings(reading, 1e-3)[:, :2]),
    ]
    own = [Message("warning", *each) for each in findings if len(each[2])]
    # The ranking finds rival bodies again, so it would say so twice.
    messages = [each for each in notes if each.code != "ambiguous"] + own
    faults = _FAULTS.intersection(each.code for each in messages)
    score = work.doubt + _PER_RANK * rank + ("self-crossing" in faults)
    return Candidate(turned(reading, camera, False, settings), score, not faults, False, messages)
