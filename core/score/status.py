"""What the user is told of the best solid. It is `ok` where it explains the drawing and has no close rival."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..findings import ambiguity, openings
from ..geometry.graphs import components, find_edges, groups
from ..geometry.loops import Loops
from ..geometry.vectors import length, unit
from ..ink.ink import STEP, Edges, Ink
from ..ink.lines import bending
from ..ink.roughness import STEADY
from ..ink.samples import Samples
from ..model import Flags, Floats, Message, Reading
from ..settings import PARAMETERS, Settings
from ..wording import counted
from .candidate import Score, has_projection, may_be_open

_TIE = 0.05  # the cost within which a rival makes a regular solid ambiguous; twice that for others
_SAME_PLACE = 0.025  # diameters, between the vertices of two solids that are alike
_SAME_SHAPE = 0.06  # of the radius, between two solids once their proportions are evened out
_MOST_CORNERS = 0.8  # the share that two scenes have in common, if they differ only in details
_SHORTEST_MARK = 0.045  # diameters; anything less is a hook or an overshoot
_LONG_CURVE = 0.6  # diameters of curved decoration, which suggest a missed round part
_STEADY_SLACK = 3.0  # roughnesses: the widest tolerance that passes without a warning, for a careful hand
_CAREFUL = 0.0065  # the roughness up to which a hand is careful
_IN_LINE = 1e-3  # a length or a cosine that counts as zero
_METHODS = ("faces", "depth", "completion", "tidy", "parts")  # the settings that a proposer may not heed


def messages_on(ranked: list[Score], ink: Ink, settings: Settings) -> list[Message]:
    """The messages on the first of the `ranked` solids, which are distinct. Places are on the paper, (k, 2)."""
    best = ranked[0]
    reading, camera = best.candidate.reading, best.candidate.reading.cameras[0]
    found = [] if settings.kind == "skeleton" else openings(reading, may_be_open(settings))
    found += _hidden_face_messages(best)
    rivals = [each for each in ranked[1:] if not _differ_by_chance(best, each)]
    if rivals and rivals[0].cost < best.cost + _TIE * (1 if best.candidate.prior.regular else 2):
        found.append(ambiguity(reading, rivals[0].candidate.reading))
    found = [replace(each, places=camera.project(each.places)[:, :2]) for each in found]
    every = (*best.candidate.notes, *best.candidate.prior.messages, *_ink_messages(best), *found)
    return [*{each.text: each for each in every}.values(), *_unused_setting_messages(best, ink, settings)]


def _ink_messages(best: Score) -> Iterator[Message]:
    fit = best.fit
    # A solid that was fitted to exact lines should lie on them, and near a steady hand's. If not, the view is another.
    fitted = isinstance(best.ink, Edges) and "depth" not in best.candidate.heeded
    slack = 1 if fitted else _STEADY_SLACK if best.ink.roughness <= _CAREFUL else np.inf
    if not best.true_to_ink or fit.tolerance > slack * best.roughness:
        figures = figures_in(fit.undrawn) + figures_in(fit.stray)
        places = np.reshape([each.mean(axis=0) for each in figures], (-1, 2))
        text, left = "The solid strays from the lines", round(100 * (1 - best.explained))
        text += f", and leaves {left}% of the ink unexplained" if left > 0 else ""
        yield Message("warning", "far-from-lines", text, places, fit.stray.segments)
    if best.lacks_corners:
        text = f"The solid lacks {counted(len(fit.forks), 'corner')} that the lines show"
        yield Message("warning", "unexplained", text, fit.forks)
    if best.ink.scaffold and not best.complete:
        text = "Many lines may be guides, so only the main shape was read. Make them lighter, or hide them"
        yield Message("warning", "guides", text, np.zeros((0, 2)), fit.decoration.segments)
        return
    marks = figures_in(fit.decoration)
    if marks and _sets_aside_curves(best):
        places = np.array([each.mean(axis=0) for each in marks])
        yield Message("warning", "unexplained", "The solid lacks a round part that the lines may show", places)
    straight = [np.linalg.svd(each - each.mean(axis=0), compute_uv=False)[1] < STEP for each in marks]
    figures = [each for each, line in zip(marks, straight) if not line]
    lines = [each for each, line in zip(marks, straight) if line] + (figures_in(fit.stray) if best.true_to_ink else [])
    for code, text, own in (
        ("decoration", f"Set aside {counted(len(figures), 'figure')} drawn on a face", figures),
        ("stray-lines", f"Set aside {counted(len(lines), 'stray line')}", lines),
    ):
        if own:
            places = np.array([(each.min(axis=0) + each.max(axis=0)) / 2 for each in own])
            rows = cKDTree(best.ink.samples.points).query(np.vstack(own))[1]
            yield Message("info", code, text, places, best.ink.samples[rows].segments)


def _sets_aside_curves(best: Score) -> bool:
    """True if long curves of a careful drawing were taken for decoration, which they seldom are."""
    ink, decoration = best.ink, best.fit.decoration
    # The chords of an exact curve do not bend.
    curved = bool(ink.trails and ink.trails.curved) if isinstance(ink, Edges) else bending(decoration)
    return ink.roughness <= STEADY and (decoration.lengths * curved).sum() > _LONG_CURVE


def figures_in(samples: Samples) -> list[Floats]:
    """The points (k, 2) of each connected figure."""
    if not len(samples.points):
        return []
    touching = cKDTree(samples.points).query_pairs(2 * samples.lengths.max(), output_type="ndarray")
    figures = groups(components(len(samples.points), touching))
    return [samples.points[rows] for rows in figures if len(rows) > 1 and samples.lengths[rows].sum() > _SHORTEST_MARK]


def _shown_borders(best: Score) -> list[Floats]:
    """For each face, the ends (k, 3) of its edges that show."""
    reading, rendering = best.candidate.reading, best.rendering
    edges, counts = np.unique(rendering.edges[~rendering.samples.hidden], axis=0, return_counts=True)
    lit = edges[(counts > 1) | (length(np.diff(rendering.seen[edges, :2], axis=1))[:, 0] < STEP)]
    return [
        reading.vertices[lit[find_edges(np.array(face.sides()), lit) >= 0]].reshape(-1, 3) for face in reading.faces
    ]


def inferred_faces(best: Score) -> Flags:
    """(faces,): True for each face of which no drawn line shows a part."""
    if best.fit.transparent or not best.candidate.reading.closed:
        return np.zeros(len(best.rendering.facing), bool)
    return ~best.rendering.facing | np.array([not len(each) for each in _shown_borders(best)])


def _hidden_face_messages(best: Score) -> Iterator[Message]:
    reading, inferred = best.candidate.reading, inferred_faces(best)
    if not inferred.any():
        return
    outlines = Loops([face.loops[0] for face in reading.faces])
    centres, normals = outlines.centres(reading.vertices), unit(outlines.areas(reading.vertices))
    # Only a back that was completed face by face can have one that is free to turn.
    if "completion" in best.candidate.heeded and best.candidate.prior.irregularity and not _is_extrusion(normals):
        widths = [np.linalg.svd(each - each[0])[1][1] if len(each) else 0 for each in _shown_borders(best)]
        free = (np.array(widths) < _IN_LINE) & [face.surface == "plane" for face in reading.faces]
        if free.any():
            text = "Nothing drawn fixes the slant of these faces. Draw their hidden lines to be sure"
            yield Message("warning", "back-guessed", text, centres[free])
    yield Message("info", "inferred", f"Inferred {counted(int(inferred.sum()), 'hidden face')}", centres[inferred])


def _is_extrusion(normals: Floats) -> bool:
    """Whether, but for two caps, every face runs along one direction."""
    return bool(((np.abs(normals @ normals.T) > _IN_LINE).sum(axis=1) == 2).any())


def _unused_setting_messages(best: Score, ink: Ink, settings: Settings) -> Iterator[Message]:
    unheeded = [name for name in _METHODS if name not in best.candidate.heeded]
    if not has_projection(best.candidate.reading, settings):
        unheeded.append("projection")
    if isinstance(ink, Edges):
        unheeded.append("sloppiness")
    for name in unheeded:
        if (value := getattr(settings, name)) != PARAMETERS[name].default:
            yield Message("info", "unused-setting", f"The setting {name} = {value} had no part in this solid")


def alike(one: Reading, other: Reading) -> bool:
    """True if two readings are the same solid, or Necker reversals of each other."""
    if len(one.faces) != len(other.faces):
        return False
    ours, theirs = (each.vertices - each.vertices.mean(axis=0) for each in (one, other))
    # Two meshes of one circle need not start at the same spot.
    sides = Loops([loop for face in one.faces if face.surface != "plane" for loop in face.loops])
    slack = np.median(length(np.diff(ours[sides.sides], axis=1))) / 2 if len(sides.sizes) else 0.0
    if not slack and len(ours) != len(theirs):
        return False
    return any(cKDTree(theirs * [1, 1, sign]).query(ours)[0].max() < _SAME_PLACE + slack for sign in (1, -1))


def _differ_by_chance(best: Score, rival: Score) -> bool:
    """True if two solids differ only in details, or in proportions that an oblique or rough view leaves open."""
    one, other = best.candidate.reading, rival.candidate.reading
    if best.candidate.layout and rival.candidate.layout:
        ours, theirs = (each.vertices - (each.vertices.min(0) + each.vertices.max(0)) / 2 for each in (one, other))
        gaps = np.r_[cKDTree(ours).query(theirs)[0], cKDTree(theirs).query(ours)[0]]
        return bool(np.quantile(gaps, _MOST_CORNERS) < _SAME_SHAPE)
    if sorted(face.surface for face in one.faces) != sorted(face.surface for face in other.faces):
        return False
    oblique = one.cameras[0].projection == other.cameras[0].projection == "oblique"
    if one.vertices.shape != other.vertices.shape or not (oblique or best.fit.tolerance > STEP / 2):
        return False
    ours, theirs = (
        np.sort(length(np.linalg.svd(each.vertices - each.vertices.mean(axis=0), False)[0])) for each in (one, other)
    )
    return bool(np.abs(ours - theirs).max() < _SAME_SHAPE * ours.max())
