"""Find the lines of a solid that has no record of them, as those of version 0.1.0 have not.

Such a solid knows its sketch, its viewpoint and its middle on the paper, but neither its frame nor its strokes.
So the sketch is solved, frame by frame, until a part has the solid's shape.
"""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...core.api import upright_pose
from ...core.errors import InputError
from ...core.geometry.loops import Loops
from ...core.geometry.vectors import length, transformed
from ...core.model import Floats, Loop, Reading, Result
from ...core.world.identity import Division, divide, is_same, own_readings
from ...core.world.sketch import Sketch
from ...core.world.viewpoint import Viewpoint
from ..blender.arrays import read
from ..blender.outcomes import Work, chosen_reading
from ..reading.pictures import traced
from ..reading.sketches import Page, read_page, sketch_of
from ..state import insight, memory
from ..state.controls import settings_from
from ..writing.solids import Origin
from .marks import insight_into

_MOST_FRAMES = 12  # that are solved in the search for one solid
_SAME_SHAPE = 0.005  # difference in proportions, as a share of the longest side, at which the search ends
_SIMILAR_SHAPE = 0.1  # difference in proportions up to which the best part is accepted
_PER_DISTANCE = 0.004  # misfit for lying a whole size or more from where the solid did, which settles ties


@dataclass(frozen=True, eq=False)
class _Candidate:
    page: Page
    sketch: Sketch
    divisions: list[Division]
    reading: int  # the index of its division
    number: int  # of the part in that

    @property
    def part(self) -> Reading:
        return self.divisions[self.reading].parts[self.number]

    def distance(self, solid: Any) -> float:
        """How far the part is from the solid's middle on the paper, as a share of the part's size."""
        spots = self.part.on_paper
        return float(length(spots.mean(axis=0) - solid.linelift.anchor) / length(np.ptp(spots, axis=0)))

    def misfit(self, solid: Any) -> float:
        mesh, part = solid.data, self.part
        built = _proportions(read(mesh.vertices, "co", width=3), [tuple(each.vertices) for each in mesh.polygons])
        found = _proportions(transformed(upright_pose(part), part.vertices), part.polygons)
        return float(np.abs(built - found).max()) + _PER_DISTANCE * min(self.distance(solid), 1)


def recover_origin(context: Any, solid: Any, may_differ: bool) -> Generator[Work, Result, tuple[Origin, int]]:
    """Find a solid's lines and its reading's number. If it `may_differ`, whatever lies in its place will do."""
    sources = memory.sketch_objects(solid)
    if solid.linelift.sketch and not sources:
        raise _sketch_is_gone(solid)
    candidates: list[_Candidate] = []
    misfits: dict[_Candidate, float] = {}
    faults = []
    for frame in _frames(context, sources):
        try:
            found = yield from _candidates(context, solid, sources, frame)
        except InputError as error:
            faults.append(error)
            continue
        candidates += found
        misfits |= {each: each.misfit(solid) for each in found if not _belongs_to_a_neighbour(each, solid)}
        if min(misfits.values(), default=1) <= _SAME_SHAPE:
            break
    if min(misfits.values(), default=1) <= _SIMILAR_SHAPE:
        return _origin(min(misfits, key=misfits.__getitem__))
    if may_differ or solid.linelift.settings_changed or memory.was_reshaped(solid):
        now = [each for each in candidates if each.page.frame == context.scene.frame_current and not each.reading]
        nearest = min(now, key=lambda each: each.distance(solid), default=None)
        if nearest and (nearest.distance(solid) < 0.5 or (sources and len(now) == 1 and not _neighbours(solid))):
            return _origin(nearest)[0], solid.linelift.settings.reading
    if not sources:
        raise _sketch_is_gone(solid)
    if faults and not candidates:
        raise faults[0]
    advice = "Show its lines, and go to their frame" if may_differ else "Press Update to read it as it is now"
    raise InputError(f"The sketch no longer shows '{solid.name}'. {advice}")


def _sketch_is_gone(solid: Any) -> InputError:
    return InputError(f"The sketch of '{solid.name}' is gone, so it cannot be rebuilt")


def _frames(context: Any, sources: list[Any]) -> list[int]:
    """The frames to try: the current one, then the nearest keyframes that show something else."""
    now = context.scene.frame_current
    layers = [layer for obj in sources if obj.type == "GREASEPENCIL" for layer in obj.data.layers]
    keys = {key.frame_number for layer in layers for key in layer.frames}
    keys.discard(max((key for key in keys if key <= now), default=None))
    return [now, *sorted(keys, key=lambda key: (abs(key - now), key))][:_MOST_FRAMES]


def _candidates(context: Any, solid: Any, sources: list[Any], frame: int) -> Generator[Work, Result, list[_Candidate]]:
    kept, page = solid.linelift, read_page(context, sources, frame, (yield from traced(sources)))
    earlier = Viewpoint.unpacked(kept.viewpoint), page.matrix
    sketch = sketch_of(context, page, np.ones(len(page.strokes), bool), kept.settings.hidden_lines, earlier)
    result = yield sketch.work(settings_from(kept.settings, "sketch"))
    if frame == context.scene.frame_current:
        insight.show(insight_into(sketch, result, 1, ghost=False))
    chosen_reading(result, 1, sketch.name, sketch.viewpoint.paper.to_world)
    divisions = divide(result, sketch.lines)
    return [
        _Candidate(page, sketch, divisions, reading, number)
        for reading, division in enumerate(divisions)
        for number in range(len(division.parts))
    ]


def _neighbours(solid: Any) -> list[Any]:
    """The solids that were made from other places of this solid's sketch."""
    kept = solid.linelift
    objects: Any = bpy.data.objects
    solids = [obj for obj in objects if memory.is_solid(obj) and obj.linelift.sketch == kept.sketch]
    return [obj for obj in solids if obj.linelift.anchor[:] != kept.anchor[:]]


def _belongs_to_a_neighbour(candidate: _Candidate, solid: Any) -> bool:
    """True if another solid of the page has the candidate's shape, and was made much nearer to it."""
    nearer = (obj for obj in _neighbours(solid) if candidate.distance(obj) < min(candidate.distance(solid) / 2, 0.02))
    return any(candidate.misfit(obj) <= _SAME_SHAPE for obj in nearer)


def _proportions(vertices: Floats, polygons: list[Loop]) -> Floats:
    """(5,): the sides of the box round an upright mesh, the root of its area, and the share of the box that it fills.

    Lengths are shares of the longest side.
    """
    sides = np.sort(np.ptp(vertices, axis=0)) if len(vertices) else np.zeros(3)
    areas = Loops(polygons).areas(vertices) if polygons else np.zeros((0, 3))
    volume = np.sum(areas * vertices[[polygon[0] for polygon in polygons]]) / 3
    return np.r_[np.r_[sides, np.sqrt(length(areas).sum())] / (sides[-1] or 1), volume / (sides.prod() or 1)]


def _origin(candidate: _Candidate) -> tuple[Origin, int]:
    page, roles = candidate.page, candidate.divisions[candidate.reading].roles(candidate.number)
    record = page.record(np.ones(len(page.strokes), bool), candidate.sketch, roles)
    same = [is_same(candidate.part, each) for each in own_readings(candidate.divisions, roles).values()]
    return Origin(record, page.sources, page.frame), 1 + int(np.argmax([*same, False]))
