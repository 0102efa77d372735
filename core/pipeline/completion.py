"""From a drawing without hidden lines to judged solids: labels, view, the visible part's depth, the unseen back."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy.spatial import cKDTree

from ..depth.tidying import tidy
from ..faces.wire_faces import find_wire_faces
from ..geometry.graphs import degrees
from ..hidden.carving import carve
from ..hidden.front import Front
from ..hidden.frontal import Frontal, read_frontal
from ..hidden.settling import facing_viewer, settled
from ..hidden.varley import search_back
from ..judge import Candidate, appraise_completion, appraise_shell
from ..meshing.assemble import assemble
from ..model import Drawing, Face, Figure, Progress, Reading, View, Wireframe
from ..settings import Settings
from ..view.cameras import guess_views
from ..view.directions import parallel_classes
from .solids import DEPTH_SOLVERS, Effort

Completer = Callable[[Front, Settings], Iterator[tuple[Wireframe, float]]]
_COMPLETERS: dict[str, tuple[Completer, ...]] = {
    "auto": (carve, search_back),
    "carving": (carve,),
    "varley": (search_back,),
}
_PLACEMENTS = 7
_WITHOUT_AXES = 0.45  # as promising as a view whose axes leave this share of the lines unexplained
_ODDITY_DOUBT = 0.1
_COMPLETION_EFFORT = 30


def propose_completions(picture: Drawing, settings: Settings, progress: Progress, effort: Effort) -> list[Candidate]:
    """Whole solids that give the picture back, and the visible shell, which the judge takes only as a last resort."""
    if (frontal := read_frontal(picture)) is None:
        return []
    found: list[Candidate] = []
    for number, (front, doubt) in enumerate(fronts(frontal, settings, progress, found)):
        doubt += _ODDITY_DOUBT * frontal.oddities
        if number == 0 or settings.hidden == "leave-open":
            wire, faces = front.shell()
            found += appraise_shell(_finish(front, wire, faces, settings), picture, front.view, doubt, settings)
        for complete in _COMPLETERS[settings.completion] if settings.hidden != "leave-open" else ():
            fresh = []
            for wire, more in complete(front, settings):
                progress(0.7, "Completing the back")
                effort.spend(_COMPLETION_EFFORT + len(wire.points))
                if len(wire.edges) and degrees(len(wire.points), wire.edges).min() > 2:
                    faces = next(find_wire_faces(replace(wire, noise=front.slack / 5), [], lambda *_: None))[0]
                    reading = _finish(front, wire, faces, settings)
                    fresh += appraise_completion(reading, picture, front.view, doubt + more, settings)
                if effort.left < 0 or any(each.clear for each in fresh):
                    break
            found += fresh
            effort.spend(len(frontal.picture.edges))
            if any(each.sound for each in fresh):
                break
        effort.spend(_COMPLETION_EFFORT)
        if effort.left < 0:
            break
    return found


def fronts(
    frontal: Frontal, settings: Settings, progress: Progress, found: list[Candidate]
) -> Iterator[tuple[Front, float]]:
    """The visible surface under one view after another, until `found` holds a solid that leaves no need for more."""
    drawing, figure = frontal.drawing, frontal.figure(parallel_classes(frontal.drawing))
    patches = [*figure.loops, *figure.patches]
    views = sorted(guess_views(drawing, figure.classes, settings.projection), key=_promise)
    for view in views:
        if any(each.clear for each in found) or (
            any(each.sound for each in found) and _promise(view) > _promise(views[0]) + 0.3
        ):
            return
        progress(0.4, "Finding depth")
        for relief in DEPTH_SOLVERS[settings.depth](figure, view, settings, progress):
            turned, relief = facing_viewer(frontal, view, relief)
            for placed, doubt in islice(settled(frontal, figure, turned, relief), _PLACEMENTS):
                rough = turned.camera.lift(
                    drawing.points, placed - placed[frontal.corners].mean() * (not view.camera.convergence)
                )
                front = Front(frontal, turned, tidy(figure, [Face((each,)) for each in patches], turned, rough, 1.0))
                if front.known.any() and turned.camera.convergence >= 0:
                    yield front, doubt


def _promise(view: View) -> float:
    """Lower for a view that is likelier to be right."""
    return view.doubt + (1 - (view.edge_axes >= 0).mean() if len(view.axes) else _WITHOUT_AXES)


def _finish(front: Front, wire: Wireframe, faces: list[Face], settings: Settings) -> Reading:
    picture, paper = front.frontal.picture, front.view.camera.project(wire.points)[:, :2]
    drawing = Drawing(paper, wire.edges, np.full(len(paper), -1), picture.noise)
    figure = Figure(drawing, parallel_classes(drawing), [loop for face in faces for loop in face.loops])
    distances, nearest = cKDTree(picture.points).query(paper)
    sources = np.where(distances < front.slack, picture.sources[nearest], -1)
    return assemble(Wireframe(tidy(figure, faces, front.view, wire.points, settings.tidy), wire.edges, sources), faces)
