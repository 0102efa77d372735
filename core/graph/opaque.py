"""From a drawing without hidden lines to scored solids: labels, view, the visible part's depth, the unseen back."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy.spatial import cKDTree

from ..camera.directions import parallel_classes
from ..camera.estimation import guess_views
from ..camera.reversal import with_camera
from ..depth.tidying import tidy
from ..effort import Effort
from ..geometry.graphs import degrees
from ..hidden.carving import carve
from ..hidden.front import Front
from ..hidden.frontal import Frontal, read_frontal
from ..hidden.settling import facing_viewer, place_free_parts
from ..hidden.varley import search_back
from ..ink.ink import Ink
from ..meshing.assemble import assemble
from ..model import Drawing, Face, Figure, Message, Progress, Reading, View, Wireframe
from ..score.candidate import Candidate, Score
from ..score.prior import DEPTH_GUESSED, NEARLY_SQUARE
from ..score.ranking import leader_of
from ..settings import Settings
from ..wires.faces import find_wire_faces
from .lifts import REACH
from .transparent import DEPTH_SOLVERS

Completer = Callable[[Front, Settings], Iterator[tuple[Wireframe, float]]]
_COMPLETERS: dict[str, tuple[Completer, ...]] = {
    "auto": (carve, search_back),
    "carving": (carve,),
    "varley": (search_back,),
}
_PLACEMENTS = 7  # placements of loose pieces that are tried in one view
_BLIND_PLACEMENTS = 2  # placements after which a view is given up, if none looks like the ink
_WITHOUT_AXES = 0.45  # as promising as a view whose axes leave this share of the lines unexplained
_LESS_PROMISING = 0.3  # cost by which a view may trail the first, once a solid explains all the ink
_ODDITY_PENALTY = 0.1  # cost of each junction that no corner of three faces explains
_COMPLETION_EFFORT = 30  # effort charged for each placement, and for each back
_MOSTLY_AXIAL = {True: 0.8, False: 0.95}  # share of lines along axes that convinces, by whether the drawing is exact
_HEEDED = frozenset({"depth", "completion", "tidy"})  # the settings that these candidates follow
_VISIBLE_SHELL = Message(
    "warning", "visible-shell", "No back fits these lines, so this is only what they show. Draw the hidden lines too"
)


def propose_completions(
    picture: Drawing, ink: Ink, settings: Settings, progress: Progress, effort: Effort
) -> Iterator[list[Score]]:
    """Whole solids, a view at a time. Last comes the visible shell, which wins only if none looks like the ink."""
    if (frontal := read_frontal(picture)) is None:
        return
    figure = frontal.figure(parallel_classes(frontal.drawing))
    views = sorted(guess_views(frontal.drawing, figure.classes, settings.projection), key=_view_cost)
    found: list[Score] = []
    tried: list[tuple[Front, float]] = []
    for view in views:
        best, unlikely = leader_of(found), _view_cost(view) > _view_cost(views[0]) + _LESS_PROMISING
        if effort.spent or (best and (best.clear or (best.complete and unlikely))):
            break
        fresh: list[Score] = []
        for number, (front, penalty) in enumerate(fronts(frontal, figure, view, settings, progress), start=1):
            tried.append((front, penalty))
            if settings.hidden == "leave-open":
                fresh += _score_shell(front, penalty, ink, settings)
            else:
                fresh += _score_completions(front, penalty, ink, settings, progress, effort)
            effort.spend(_COMPLETION_EFFORT)
            if effort.spent or (number >= _BLIND_PLACEMENTS and not leader_of(fresh)):
                break
        found += fresh
        yield fresh
    if tried and settings.hidden != "leave-open":
        yield _score_shell(*tried[0], ink, settings)


def _score_shell(front: Front, penalty: float, ink: Ink, settings: Settings) -> list[Score]:
    shell = _tidy_and_assemble(front, *front.shell(), settings)
    return [Score(_candidate(shell, front, penalty, settings), ink, settings)] if shell.polygons else []


def _score_completions(
    front: Front, penalty: float, ink: Ink, settings: Settings, progress: Progress, effort: Effort
) -> list[Score]:
    found: list[Score] = []
    wires: list[Wireframe] = []
    for complete in _COMPLETERS[settings.completion]:
        for wire, more in complete(front, settings):
            progress(0.7, "Completing the back")
            if any(_same_wireframe(wire, other, front.slack) for other in wires):
                continue
            wires.append(wire)
            effort.spend(_COMPLETION_EFFORT + len(wire.points))
            if len(wire.edges) and degrees(len(wire.points), wire.edges).min() > 2:
                faces = next(find_wire_faces(replace(wire, noise=front.slack / 5), [], lambda *_: None))[0]
                reading = _tidy_and_assemble(front, wire, faces, settings)
                if reading.closed and not len(reading.loose_edges):
                    found.append(Score(_candidate(reading, front, penalty + more, settings), ink, settings))
            if effort.spent or any(each.clear for each in found):
                break
        effort.spend(len(front.frontal.picture.edges))
        if (best := leader_of(found)) and best.complete:
            break
    return found


def _same_wireframe(one: Wireframe, other: Wireframe, within: float) -> bool:
    sizes_agree = one.points.shape == other.points.shape and one.edges.shape == other.edges.shape
    return sizes_agree and bool(cKDTree(one.points).query(other.points)[0].max(initial=0) < within)


def fronts(
    frontal: Frontal, figure: Figure, view: View, settings: Settings, progress: Progress
) -> Iterator[tuple[Front, float]]:
    """The visible surface in one view, with its penalty, for each way to place the pieces that only Ts hold."""
    progress(0.4, "Finding depth")
    faces = [Face((each,)) for each in (*figure.loops, *figure.patches)]
    for relief in DEPTH_SOLVERS[settings.depth](figure, view, settings, progress):
        turned, relief = facing_viewer(frontal, view, relief)
        for placed, penalty in islice(place_free_parts(frontal, figure, turned, relief), _PLACEMENTS):
            centred = placed if view.camera.convergence else placed - placed[frontal.corners].mean()
            rough = turned.camera.lift(frontal.drawing.points, centred)
            front = Front(frontal, turned, tidy(figure, faces, turned, rough, min(settings.tidy, 1.0)))
            if front.known.any() and turned.camera.convergence >= 0:
                yield front, penalty + _ODDITY_PENALTY * frontal.oddities


def _candidate(reading: Reading, front: Front, penalty: float, settings: Settings) -> Candidate:
    picture, view = front.frontal.picture, front.view
    penalty += view.penalty + picture.penalty
    found = Candidate(
        with_camera(reading, view.camera), picture.noise, penalty, heeded=_HEEDED, reach=REACH * picture.noise
    )
    prior, notes = found.prior, list(picture.notes)
    if not reading.closed and settings.hidden != "leave-open":
        notes.append(_VISIBLE_SHELL)
    if reading.closed and view.support < 2 and prior.irregularity > NEARLY_SQUARE and not prior.equilateral:
        notes.append(DEPTH_GUESSED)
    axial = view.support > 1 and (view.edge_axes >= 0).mean() >= _MOSTLY_AXIAL[picture.exact]
    sure_view = view.penalty < 0.1 or (view.camera.convergence > 0 and prior.irregularity == 0)
    generic = not (view.end_on or prior.accidental)
    convincing = (axial or prior.equilateral or not reading.closed) and sure_view and generic
    return found.amended(notes=tuple(notes), convincing=bool(convincing))


def _view_cost(view: View) -> float:
    """Lower for a view that is likelier to be right."""
    return view.penalty + (1 - (view.edge_axes >= 0).mean() if len(view.axes) else _WITHOUT_AXES)


def _tidy_and_assemble(front: Front, wire: Wireframe, faces: list[Face], settings: Settings) -> Reading:
    picture, paper = front.frontal.picture, front.view.camera.project(wire.points)[:, :2]
    drawing = Drawing(paper, wire.edges, np.full(len(paper), -1), picture.noise)
    figure = Figure(drawing, parallel_classes(drawing), [loop for face in faces for loop in face.loops])
    distances, nearest = cKDTree(picture.points).query(paper)
    sources = np.where(distances < front.slack, picture.sources[nearest], -1)
    return assemble(Wireframe(tidy(figure, faces, front.view, wire.points, settings.tidy), wire.edges, sources), faces)
