"""Sketch to Solid in Blender. Nothing changes until every drawing is solved."""

from collections.abc import Iterator
from typing import Any

from ..core.errors import InputError
from ..core.meshing.objects import split_objects
from ..core.model import Result
from . import insight
from .changes import all_or_nothing, select_only
from .identity import divide, is_same, own_readings
from .memory import take_fingerprints
from .new_objects import add_object
from .outcomes import Report, Steps, chosen_reading, reports
from .parts import fill_parts
from .pictures import traced
from .placing import insight_into, poses
from .properties import settings_from
from .record import Record
from .sketches import Page, Sketch, join_coplanar, read_pages, sketch_of
from .solids import Origin, place, remember_mesh, remember_origin
from .sources import drawings
from .viewports import areas


def steps(context: Any, options: Any) -> Steps:
    context.view_layer.update()
    traces = yield from traced(sources := drawings(context))
    pages, unread = read_pages(context, sources, context.scene.frame_current, traces)
    faults: list[InputError] = []
    solved, insights = [], []
    found: list[Report] = []
    for page in join_coplanar(pages):
        try:
            sketch = sketch_of(context, page, page.selected(), options.hidden_lines)
            result = yield sketch.work(settings_from(options, "sketch"))
            insights.append(insight_into(sketch, result, options.reading, ghost=False))
            to_world = sketch.viewpoint.paper.to_world
            reading = chosen_reading(result, options.reading, sketch.name, to_world)
        except InputError as error:
            faults.append(error)
            continue
        solved.append((page, sketch, result))
        found += reports(result, options.reading, sketch.name, len(reading.faces), to_world)
    if insights:
        insights[0].problems += [problem for each in insights[1:] for problem in each.problems]
        insight.show(insights[0])
    if not solved:
        raise [*faults, *unread][0]
    with all_or_nothing(context):
        select_only(context, [solid for each in solved for solid in _add_solids(context, *each, options)])
    return found + [("WARNING", str(error)) for error in (*faults, *unread)]


def _add_solids(context: Any, page: Page, sketch: Sketch, result: Result, options: Any) -> Iterator[Any]:
    divisions = divide(result, sketch.lines)
    division = divisions[min(options.reading, len(divisions)) - 1]
    for index, part in enumerate(division.parts):
        roles = division.roles(index)
        readings = list(own_readings(divisions, roles).values())
        if not any(is_same(part, each) for each in readings):
            readings.insert(0, part)  # no line is nearer to it than to its neighbours
        number = 1 + [is_same(part, each) for each in readings].index(True)
        local, over_sketch = poses(part, sketch.viewpoint, options.size)
        first, *others = split_objects(part)
        solid = add_object(context, page.sources[0] if page.sources else None, first, local, over_sketch)
        # Flat lighting, as in the 2D Animation template, would show only the outline.
        solid.show_wire = any(map(_is_lit_flat, areas(context)))
        take_fingerprints(solid)
        fill_parts(solid, others, local)
        place(solid, options.placement, over_sketch)
        remember_origin(solid, Origin(Record.of(page, page.selected(), sketch, roles), page.sources, page.frame))
        remember_mesh(solid, readings, number, options, sketch.viewpoint)
        yield solid


def _is_lit_flat(area: Any) -> bool:
    shading = area.spaces.active.shading
    return (
        shading.light == "FLAT" if shading.type == "SOLID" else shading.type != "WIREFRAME" and shading.use_scene_world
    )
