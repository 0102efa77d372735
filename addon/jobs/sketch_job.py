"""Sketch to Solid in Blender. Nothing changes until every drawing is solved."""

from collections.abc import Generator, Iterator
from typing import Any

from ...core.errors import InputError
from ...core.meshing.objects import split_objects
from ...core.model import Flags, Result
from ...core.world.identity import divide, is_same, own_readings
from ...core.world.placing import Placer
from ...core.world.sketch import Sketch
from ..blender.changes import all_or_nothing, select_only
from ..blender.outcomes import Report, Steps, Work, chosen_reading, reports
from ..blender.viewports import areas
from ..reading.pictures import traced
from ..reading.sketches import Page, join_coplanar, joined, read_pages, sketch_in_scene, sketch_of
from ..reading.sources import drawings
from ..state import insight
from ..state.controls import settings_from
from ..state.memory import take_fingerprints
from ..state.part_record import PartState, store_parts
from ..writing.new_objects import add_object
from ..writing.new_sketches import make_way
from ..writing.parts import fill_parts
from ..writing.solids import Origin, place, remember_mesh, remember_origin
from ..writing.standing_aside import step_aside
from .marks import insight_into


def steps(context: Any, options: Any) -> Steps:
    context.view_layer.update()
    traces = yield from traced(sources := drawings(context))
    pages, unread = read_pages(context, sources, context.scene.frame_current, traces)
    faults: list[InputError] = []
    solved, insights = [], []
    found: list[Report] = []
    in_scene = options.placement == "scene"
    apart = _stroke_groups(join_coplanar(pages), in_scene)
    together = (yield from _as_turnaround(context, joined(pages), options)) if len(apart) > 1 else None
    groups = [together[:2]] if together else apart
    for page, chosen in groups:
        try:
            sketch = _sketch(context, page, chosen, options)
            result = together[2] if together else (yield sketch.work(settings_from(options, "sketch")))
            insights.append(insight_into(sketch, result, options.reading, ghost=False))
            to_world = sketch.viewpoint.paper.to_world
            reading = chosen_reading(result, options.reading, sketch.name, to_world)
        except InputError as error:
            faults.append(error)
            continue
        solved.append((page, chosen, sketch, result))
        found += reports(result, options.reading, sketch.name, len(reading.faces), to_world)
    if insights:
        insights[0].problems += [problem for each in insights[1:] for problem in each.problems]
        insight.show(insights[0])
    if not solved:
        raise [*faults, *unread][0]
    with all_or_nothing(context) as rollback:
        select_only(context, solids := [solid for each in solved for solid in _add_solids(context, *each, options)])
        if in_scene and not faults and len(sources) == 1 and sources[0].linelift.in_scene:
            make_way(context, rollback, sources[0], solids[0].matrix_world.translation)
            insight.show(insight.Insight(insight.current().sketch, insight.current().problems))
        # A sketch with strokes that were left for later stays.
        for page, chosen, *_ in solved:
            own = [each for each in solids if page.sources and each.linelift.sketch == page.sources[0]]
            if own and chosen.all():
                step_aside(context, rollback, own[0])
    return found + [("WARNING", str(error)) for error in (*faults, *unread)]


def _sketch(context: Any, page: Page, chosen: Flags, options: Any) -> Sketch:
    read = sketch_in_scene if options.placement == "scene" else sketch_of
    return read(context, page, chosen, options.hidden_lines)


def _as_turnaround(
    context: Any, page: Page, options: Any
) -> Generator[Work, Result, tuple[Page, Flags, Result] | None]:
    """Drawings on several planes, with their strokes (n,) and their result, if they are the views of one object."""
    if not page.is_turnaround:
        return None
    try:
        result = yield _sketch(context, page, page.selected(), options).work(settings_from(options, "sketch"))
    except InputError:  # it is reported for the drawing that has it
        return None
    return (page, page.selected(), result) if any(each.code == "views" for each in result.messages) else None


def _stroke_groups(pages: list[Page], in_scene: bool) -> list[tuple[Page, Flags]]:
    """Each page with the strokes (n,) that are solved together."""
    return [(page, chosen) for page in pages for chosen in (page.by_view() if in_scene else [page.selected()])]


def _add_solids(context: Any, page: Page, chosen: Flags, sketch: Sketch, result: Result, options: Any) -> Iterator[Any]:
    """Add an object for each solid of the chosen reading, with all that it must remember, and yield it."""
    placer, set_name = Placer(sketch, result), ""
    divisions = divide(result, sketch.lines)
    division = divisions[min(options.reading, len(divisions)) - 1]
    for index, part in enumerate(division.parts):
        roles = division.roles(index)
        readings = list(own_readings(divisions, roles).values())
        if not any(is_same(part, each) for each in readings):
            readings.insert(0, part)  # no line is nearer to it than to its neighbours
        number = 1 + [is_same(part, each) for each in readings].index(True)
        poses = placer.poses(part, options.size)
        first, *others = split_objects(part)
        solid = add_object(context, page.sources[0] if page.sources else None, first, poses.local, poses.over_sketch)
        # Flat lighting, as in the 2D Animation template, would show only the outline.
        solid.show_wire = any(map(_is_lit_flat, areas(context)))
        take_fingerprints(solid)
        fill_parts(solid, others, poses.local)
        remember_origin(solid, Origin(page.record(chosen, sketch, roles), page.sources, page.frame))
        remember_mesh(solid, readings, number, options, placer)
        store_parts(solid, PartState.of(part, poses.local))
        place(solid, options.placement, poses.over_sketch)
        if placer.whole and not set_name:
            set_name = solid.name
        solid.linelift.set_name = set_name
        yield solid


def _is_lit_flat(area: Any) -> bool:
    shading = area.spaces.active.shading
    return (
        shading.light == "FLAT" if shading.type == "SOLID" else shading.type != "WIREFRAME" and shading.use_scene_world
    )
