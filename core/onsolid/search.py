"""Draw on Solid: the search for a scene, with a known camera, on each of the faces under the ink."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..effort import Effort
from ..geometry.spaces import to_input_space
from ..geometry.vectors import UnitSpace, length
from ..ink.ink import Strokes
from ..ink.objects import in_fixed_order, stroke_clusters
from ..ink.samples import sample_strokes
from ..model import Camera, Floats, Ints, Message, Progress, Result
from ..moves.edits import Polisher
from ..moves.suggestions import Suggester
from ..scene.evidence import Evidence
from ..scene.fitting import fit_scene
from ..scene.scene import Scene
from ..search.beam import CAREFUL, Beam
from .finishing import StepChoices, Tool, tools_of, tube_tool, with_mirror_image
from .frames import Frame, frames_under
from .handles import tube_on
from .host import Host
from .outlines import drawn_loops, traced_prisms
from .standing import thing_on
from .starts import starts_on

# The least and the greatest, in diameters. A figure is small, so the hand's errors are a large share of it.
_TOLERANCES = (0.012, 0.025)
_STEP = 0.025  # diameters between samples
_RETRACED = 0.85  # the share of a stroke on the host's edges, from which it only goes over them
_TRACED_EDGE = 0.1  # the share that ink along an edge of the host counts for
_FITTED = (18, 6)  # so many of the cheapest starts are fitted, in each of two rounds
_PER_OVERHANG = 0.6  # a cost, for the share of a part's foot that is off its face
_PER_UPRIGHT = 0.02  # a cost, for a part that does not stand square to its face
_PER_FURTHER_PART = 0.15  # a cost, for each part beyond the first
_EFFORT = 400  # pictures that the search for further parts may draw
_BEYOND = 0.6  # the share of the ink off the host, beyond which a tube is tried first
_SPECK = 0.01  # of the host's size: a smaller figure is ignored

# Lengths of wrong line, as shares of the ink's length.
_COMPLETE = 0.1  # beyond which a tube and a whole thing are tried too
_INCOMPLETE = 0.12  # below which a lone part or a tube ends the search, and several parts are accepted
_DOUBTFUL = 0.22  # beyond which the step comes with a warning
_HOPELESS = 0.5  # beyond which there is no step

Found = tuple[Frame, Scene]


@dataclass(frozen=True, eq=False)
class SketchOnSolid:
    """Strokes and the solid that they are drawn on, in the paper's coordinates, with z toward the viewer."""

    strokes: list[Floats]  # each (k, 2)
    points: Floats  # (n, 3): the host's
    triangles: Ints  # (t, 3)
    axes: Floats  # (3, 3): the host's own, the upright one last
    eye: Floats | None  # (3,), or None in a parallel view


@dataclass(frozen=True, eq=False)
class Tools:
    tools: list[Tool]  # in the order of their steps
    messages: list[Message]  # errors if there is no tool


def solve_on_solid(sketch: SketchOnSolid, choices: StepChoices, progress: Progress = lambda *_: None) -> Tools:
    """The tools of the parts that are drawn on a solid. Each cluster of strokes is solved alone."""
    least = _SPECK * length(np.ptp(sketch.points, axis=0))
    drawn = _strokes_off_edges(sketch)
    figures = [[drawn[each] for each in members] for members in (stroke_clusters(drawn) if drawn else ())]
    figures = [each for each in figures if length(np.ptp(np.vstack(each), axis=0)) > least]
    tools, messages = [], []
    for number, strokes in enumerate(figures):
        share = number / len(figures)
        progress(share, "Fitting parts")
        space = _space_of(strokes)
        found, notes = _solve_figure(
            _host_in(sketch, space),
            in_fixed_order(list(map(space.enter, strokes)))[0],
            replace(choices, depth=choices.depth / space.size),
            partial(_report_at_share, progress, share),
        )
        tools += [replace(each, points=space.leave(each.points)) for each in found]
        messages += to_input_space(Result("ok", [], notes), space).messages
    if not figures:
        messages.append(Message("error", "no-lines", "There are no lines but the solid's own. Draw on it first"))
    # One figure that gives nothing does not stop the others.
    return Tools(tools, [replace(each, level="warning") if tools else each for each in messages])


def _report_at_share(progress: Progress, share: float, _: float, stage: str) -> None:
    progress(share, stage)


def _space_of(strokes: list[Floats]) -> UnitSpace:
    points = np.vstack(strokes)
    return UnitSpace.around(np.array([points.min(axis=0), points.max(axis=0)]))


def _strokes_off_edges(sketch: SketchOnSolid) -> list[Floats]:
    """The strokes, but for those that only go over the host's own edges."""
    if not sketch.strokes:
        return []
    space = _space_of(sketch.strokes)
    host, found = _host_in(sketch, space), []
    for stroke in sketch.strokes:
        samples = sample_strokes([space.enter(stroke)], [False], _STEP)
        if len(samples.points) and host.on_edges(samples.points, samples.tangents, _TOLERANCES[0]).mean() < _RETRACED:
            found.append(stroke)
    return found


def _host_in(sketch: SketchOnSolid, space: UnitSpace) -> Host:
    """The sketch's solid and camera, in the unit space of one figure."""
    centre, camera = np.r_[space.centre, 0], Camera()
    if sketch.eye is not None:
        eye = (sketch.eye - centre) / space.size
        camera = Camera(eye[:2] / eye[2], 1 / eye[2])
    return Host((sketch.points - centre) / space.size, sketch.triangles, sketch.axes, camera)


def _solve_figure(
    host: Host, strokes: list[Floats], choices: StepChoices, progress: Progress
) -> tuple[list[Tool], list[Message]]:
    """The tools and messages for one figure's strokes (k, 2), in its unit space."""
    ink, here = Strokes(strokes, [False] * len(strokes), 0.0), np.zeros((1, 2))
    frames = frames_under(host, ink.samples.points)
    tools, wrong = ([], np.inf) if ink.samples.hidden.all() else _find_tools(host, frames, ink, choices, progress)
    if wrong > _HOPELESS and not frames:
        text = "These strokes are not on the solid. Draw on one of its faces, or out from its side"
        return [], [Message("error", "off-the-solid", text, here)]
    if wrong > _HOPELESS:
        text = "No part looks like these strokes. Draw a closed outline on a face, or all that shows of the parts"
        return [], [Message("error", "unexplained", text, here)]
    notes = [Message("warning", "far-from-lines", "The part strays from the lines", here)] if wrong > _DOUBTFUL else []
    if not choices.mirror:
        return tools, notes
    pairs = [with_mirror_image(each, host) for each in tools]
    if not any(pairs):
        notes.append(
            Message("warning", "not-mirrored", "The part lies on the solid's middle, so it has no image", here)
        )
    return [both or each for both, each in zip(pairs, tools)], notes


def _find_tools(
    host: Host, frames: list[Frame], ink: Strokes, choices: StepChoices, progress: Progress
) -> tuple[list[Tool], float]:
    """The tools for some ink, and the share of it that is wrong.

    Parts on a face are tried first, then a tube, and then a whole thing. Ink that is mostly off the host is tried as a
    tube before all.
    """
    evidence = Evidence.of(ink, Effort(), _TOLERANCES)
    on_edges = host.on_edges(evidence.samples.points, evidence.samples.tangents, evidence.tolerance)
    evidence = replace(evidence, worth=np.where(on_edges, _TRACED_EDGE, 1.0))
    tube = tube_on(host, evidence) if choices.mode != "cut" and _share_off_host(host, ink) > _BEYOND else None
    if tube and _wrong_share(tube[0]) < _INCOMPLETE:
        return [tube_tool(*tube, choices.segments)], _wrong_share(tube[0])
    found = _search(frames, evidence, drawn_loops(ink), choices, progress)
    wrong = _wrong_share(found[1]) if found else np.inf
    if wrong > _COMPLETE and choices.mode != "cut":
        tube = tube or tube_on(host, evidence)
        if tube and _wrong_share(tube[0]) < wrong - _COMPLETE:
            return [tube_tool(*tube, choices.segments)], _wrong_share(tube[0])
        if frames and (thing := thing_on(host, frames[0], ink, choices.segments, progress)):
            return [thing], 0.0
    return tools_of(host, *found, choices) if found else [], wrong


def _share_off_host(host: Host, ink: Strokes) -> float:
    """The share of the ink that lies beyond the host's outline."""
    return float(np.average(host.surface.under(ink.samples.points) < 0, weights=ink.samples.lengths))


def _search(
    frames: list[Frame], evidence: Evidence, loops: list[Floats], choices: StepChoices, progress: Progress
) -> Found | None:
    """The best lone part, unless that leaves ink over and several parts do much better."""
    bare = [
        (each, Scene((each.slab,), each.camera_pose, replace(evidence, occluders=each.occluders))) for each in frames
    ]
    lone: list[Found] = []
    for frame, scene in bare:
        traced = list(traced_prisms(loops, frame, evidence.tolerance / 2, choices.segments))
        lone += [(frame, start) for start in starts_on(frame, scene, traced, choices.mode) if start.valid]
    for count in _FITTED:
        lone = [(frame, fit_scene(scene, 3, 2, 1)) for frame, scene in sorted(lone, key=_cost)[:count]]
    if not lone:
        return None
    frame, scene = min(lone, key=_cost)
    best = frame, fit_scene(fit_scene(scene, 1, 1), 1, 1)
    if _wrong_share(best[1]) < _INCOMPLETE or choices.mode != "auto":
        return best
    evidence.effort.limit(_EFFORT)
    several = []
    for frame, scene in (*(each for each in bare if not each[0].slope), best):
        beam = Beam(Suggester(scene.evidence), Polisher("auto"), progress, CAREFUL)
        if not evidence.effort.spent and (grown := beam.mended(scene, evidence.effort.amount / 2)).movable:
            several.append((frame, grown))
    # Enough parts come near any scribble.
    return min([best, *(each for each in several if _wrong_share(each[1]) < _INCOMPLETE)], key=_cost)


def _cost(found: Found) -> float:
    frame, scene = found
    overhang = min(frame.overhang(scene.parts[number]) for number in scene.movable)
    upright = _PER_UPRIGHT if frame.slope else 0.0
    further = _PER_FURTHER_PART * (len(scene.movable) - 1)
    return round(scene.cost + _PER_OVERHANG * overhang + upright + further, 9)


def _wrong_share(scene: Scene) -> float:
    """The length of line that only the scene or only the ink has, as a share of the ink."""
    return float(scene.undrawn + scene.unexplained @ scene.evidence.samples.lengths) / scene.evidence.length
