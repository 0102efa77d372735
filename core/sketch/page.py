"""Sketch to Solid for a whole page: set its frame aside, and solve its views as one object or its objects apart."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..cleanup.frames import frame_lines
from ..cleanup.notes import set_aside, without_strokes
from ..findings import nothing_drawn
from ..geometry.graphs import degrees, runs
from ..geometry.spaces import to_input_space
from ..geometry.vectors import UnitSpace
from ..ink.editing import subset
from ..ink.ink import Edges
from ..ink.objects import edge_clusters
from ..model import Drawing, Flags, Floats, Ints, Linework, Message, Progress, Result, Wireframe
from ..pictures.outlines import outlined_strokes
from ..sets.stage import Stage
from ..sets.things import ink_of, space_of
from ..settings import Settings
from ..tolerances import EXACT_NOISE
from ..views.page import views_on
from ..wires.repair import repair
from ..wording import counted
from .clusters import solve_clusters
from .job import PageJob, Solver
from .turnaround import solve_posed, solve_with_views

_EXACT_GAP = 1e-5  # diameters, within which the open ends of exact lines are joined


def run_strokes(
    linework: Linework, settings: Settings, progress: Progress, solver: Solver | None = None, stage: Stage | None = None
) -> Result:
    """Solve a page of strokes. With a `stage`, the camera and the floor are known."""
    job = replace(_job(solver or Solver(), progress, settings, stage), hints=linework.hints)
    linework = linework.only(np.array([len(each) > 0 for each in linework.strokes]))
    if not linework.strokes:
        return job.joined([], linework.notes)
    progress(0.0, "Reading strokes")
    linework = _as_pen_lines(linework) or linework
    frame = frame_lines(linework.strokes)
    frame &= not _is_a_plate(linework, frame, job)
    linework = without_strokes(linework, frame, "frame", "line of the frame")
    return solve_with_views(linework, job, lambda: solve_clusters(linework, job))


def run_views(
    views: Sequence[Linework],
    poses: Floats,
    whole: Linework,
    settings: Settings,
    progress: Progress,
    stage: Stage | None = None,
) -> Result:
    """Solve drawings from several sides, given as `solve_views` takes them."""
    job = _job(Solver(), progress, settings, stage)
    return solve_posed(
        views, poses, whole, job, partial(run_strokes, settings=settings, progress=progress, stage=stage)
    )


def run_drawing(
    points: Floats, edges: Ints, settings: Settings, progress: Progress, stage: Stage | None = None
) -> Result:
    """Solve an exact drawing: points (n, 2) in the input's units, and edges (m, 2)."""
    if not len(edges):
        return nothing_drawn()
    progress(0.0, "Reading lines")
    if traced := _as_pen_lines(_plain_linework([points[list(each)] for each in runs(edges)])):
        return run_strokes(traced, settings, progress, stage=stage)
    frame = frame_lines(segments := list(points[edges]))
    job = _job(Solver(), progress, settings, stage)
    frame &= not _is_a_plate(_plain_linework(segments), frame, job)
    framed, edges = set_aside("frame", "line of the frame", list(points[edges[frame]])), edges[~frame]
    space = UnitSpace.around(points[np.unique(edges)])
    flat = Wireframe(np.pad(space.enter(points), ((0, 0), (0, 1))), edges, np.arange(len(points)))
    # Corners of a drawing may coincide, and lines run through them, so only ends that are open get joined.
    if (degrees(len(points), edges) == 1).any():
        flat, notes = repair(flat, _EXACT_GAP, False, edges[:0])
    else:
        flat, notes = repair(flat, 0, False, edges)
    if not len(flat.edges):
        return nothing_drawn()
    page = subset(Drawing(points, flat.edges, flat.sources, EXACT_NOISE), np.arange(len(flat.edges)))
    drawings = [subset(page, rows) for rows in edge_clusters(page)]
    spaces = [UnitSpace.around(each.points) for each in drawings]
    objects = [(Edges(replace(each, points=own.enter(each.points))), own) for each, own in zip(drawings, spaces)]
    notes = to_input_space(Result("ok", [], notes), space).messages
    page_lines = replace(_plain_linework([points[list(each)] for each in runs(edges)]), notes=tuple(framed))
    return solve_with_views(page_lines, job, lambda: job.joined(job.things(objects), [*framed, *notes]))


def _job(solver: Solver, progress: Progress, settings: Settings, stage: Stage | None) -> PageJob:
    # Before a known camera, depth cannot be reversed.
    return PageJob(solver, progress, replace(settings, flip_depth=False) if stage else settings, stage)


def _is_a_plate(page: Linework, frame: Flags, job: PageJob) -> bool:
    """True if what looks like a frame (n,) is the outline of a plate, and the rest its holes."""
    if not frame.any() or ((found := views_on(page.only(~frame))) and len(found[0].views) > 2):
        return False
    space = space_of(page.strokes)
    flat = job.flat(ink_of(page, space, job.settings.sloppiness), space)
    return bool(flat and (job.settings.shape != "auto" or flat.is_one_outline))


def _as_pen_lines(outlines: Linework) -> Linework | None:
    if not (strokes := outlined_strokes(outlines.strokes)):
        return None
    note = Message("info", "pen-outlines", f"Read {counted(len(outlines.strokes), 'outline')} as the lines within")
    return replace(_plain_linework(strokes), notes=(*outlines.notes, note))


def _plain_linework(strokes: list[Floats]) -> Linework:
    """Linework in which all strokes are visible, and equally bold."""
    return Linework(strokes, [False] * len(strokes), [1.0] * len(strokes))
