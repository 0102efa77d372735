"""Read drawings out of the scene, as work for the solver."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from ...core.camera.paper import Paper
from ...core.errors import InputError
from ...core.geometry.vectors import length, transformed
from ...core.model import Flags, Floats, Ints, Paint
from ...core.world.identity import Role
from ...core.world.sides import find_sides
from ...core.world.sketch import Sketch, Surroundings
from ...core.world.strokes import Stroke
from ...core.world.viewpoint import FLAT_SKETCH, SAME_VIEW, Viewpoint, find_viewpoint, main_view
from ..blender.evaluation import evaluated, modifiers
from ..blender.viewports import camera_rows, present_view, view_of, view_rows
from ..state.controls import HIDDEN_LAYER
from ..state.record import Record
from .grease_pencil import lines_among, read_annotations
from .lines import strokes_of
from .pictures import Traces, picture_strokes
from .staging import headings_of, meshes_near


@dataclass(frozen=True, eq=False)
class Page:
    """All the strokes that some objects show at a frame, in the world."""

    sources: list[Any]  # none for the annotations
    frame: int
    strokes: list[Stroke]
    matrix: Floats  # (4, 4): that of the first source
    camera: Floats | None = None  # (3, 3): the view that Line Art traced the strokes in
    fills: tuple[Stroke, ...] = ()  # from the bottom up, whether they have lines or not

    @property
    def name(self) -> str:
        return self.sources[0].name if self.sources else "Annotations"

    @property
    def points(self) -> Floats:
        return np.vstack([stroke.points for stroke in self.strokes])

    def marks(self) -> Floats:
        """(n, 3, 3): the first, mean and last point of each stroke, in the first source's own space."""
        marks = np.array([(each.points[0], each.points.mean(axis=0), each.points[-1]) for each in self.strokes])
        return transformed(np.linalg.inv(self.matrix), marks)

    def record(self, chosen: Flags, sketch: Sketch, line_roles: Ints) -> Record:
        """What a solid keeps of the page. The `chosen` (n,) strokes are the sketch's lines, and have those roles."""
        roles = np.full(len(chosen), int(Role.LEFT_OUT))
        roles[chosen] = line_roles
        return Record(sketch, self.marks(), roles, self.matrix)

    def selected(self) -> Flags:
        """(n,): the strokes that are selected in Edit Mode, or else all."""
        flags = np.array([stroke.selected for stroke in self.strokes])
        return flags if flags.any() else ~flags

    def by_view(self) -> list[Flags]:
        """Each (n,): the selected strokes that were drawn from one direction. Those with no view go with the first."""
        towards = np.array([np.full(3, np.nan) if each.view is None else each.view[1] for each in self.strokes])
        left, found = self.selected(), []
        while left.any():
            noted = left & ~np.isnan(towards[:, 0])
            found.append(left & ~(towards @ towards[noted.argmax()] < SAME_VIEW))
            left = left & ~found[-1]
        return found

    @property
    def is_turnaround(self) -> bool:
        """True if the selected strokes were drawn from the front, the side or the top, and line up."""
        found = find_sides(list(compress(self.strokes, self.selected())))
        return bool(found and found[1].line_up)


def read_pages(
    context: Any, objects: Sequence[Any], frame: int, traces: Traces | None = None
) -> tuple[list[Page], list[InputError]]:
    """A page for each object that has lines, or for the annotations if there is no object; and the others' faults.

    Image Empties must be among the `traces`.
    """
    if not objects:
        strokes = read_annotations(context.scene, frame)
        empty = InputError(f"There are no annotations at frame {frame}")
        return ([Page([], frame, strokes, np.eye(4))], []) if strokes else ([], [empty])
    pages, faults = [], []
    with evaluated(context, objects, frame) as (shown, graph):
        for obj, each in zip(objects, shown):
            try:
                pages.append(_page_of(obj, each, graph, frame, traces or {}))
            except InputError as error:
                faults.append(error)
    return pages, faults


def read_page(context: Any, objects: Sequence[Any], frame: int, traces: Traces | None = None) -> Page:
    """One page for all the objects. Raises `InputError` if none has lines."""
    pages, faults = read_pages(context, objects, frame, traces)
    if not pages:
        raise faults[0]
    return joined(pages)


def _page_of(obj: Any, shown: Any, graph: Any, frame: int, traces: Traces) -> Page:
    strokes = picture_strokes(obj, shown.matrix_world, traces[obj]) if obj in traces else strokes_of(obj, shown, frame)
    if not strokes:
        raise InputError(f"'{obj.name}' has no {'edges' if obj.type == 'MESH' else 'lines'}. Draw some first")
    matrix, camera = np.array(shown.matrix_world, float), None
    for line_art in modifiers(shown, "LINEART"):
        camera = (line_art.use_custom_camera and line_art.source_camera) or graph.scene_eval.camera
    if not np.linalg.det(matrix):
        matrix = np.eye(4)
    fills = tuple(stroke for stroke in strokes if stroke.fill is not None)
    page = Page([obj], frame, lines_among(strokes), matrix, camera_rows(camera), fills)
    if not np.isfinite(page.points).all():
        raise InputError(f"'{obj.name}' has a point with no finite position. Delete that line")
    return page


def join_coplanar(pages: list[Page]) -> list[Page]:
    """Join the pages that lie in one plane, as the curves of an imported SVG do."""
    if len(pages) < 2 or _is_flat(pages):
        return [joined(pages)] if pages else []
    groups: list[list[Page]] = []
    for page in pages:
        if group := next((group for group in groups if _is_flat([*group, page])), None):
            group.append(page)
        else:
            groups.append([page])
    return list(map(joined, groups))


def _is_flat(pages: list[Page]) -> bool:
    points = np.vstack([page.points for page in pages])
    return Paper.through(points).holds(points, FLAT_SKETCH)


def joined(pages: list[Page]) -> Page:
    """One page with the strokes of all. The numbers of vertices and of hinted parts are kept apart."""
    strokes: list[Stroke] = []
    first = 0
    for page in pages:
        edges = [stroke.vertices for stroke in page.strokes if stroke.vertices is not None]
        # Each sketch numbers its own hinted parts.
        parts = max((each.hint[1] for each in strokes), default=0)
        own = [replace(each, hint=(each.hint[0], each.hint[1] + parts)) for each in page.strokes]
        strokes += [replace(each, vertices=edge + first) for each, edge in zip(own, edges)] or own
        first += int(np.max(edges)) + 1 if edges else 0
    sources, fills = [obj for page in pages for obj in page.sources], tuple(it for page in pages for it in page.fills)
    return replace(pages[0], sources=sources, strokes=strokes, fills=fills)


def sketch_of(
    context: Any, page: Page, chosen: Flags, hidden_name: str, earlier: tuple[Viewpoint, Floats] | None = None
) -> Sketch:
    """The `chosen` (n,) strokes on their paper.

    With an `earlier` viewpoint and the page's matrix at that time, they are read from that side again.
    """
    strokes = list(compress(page.strokes, chosen))
    points = np.vstack([stroke.points for stroke in strokes])
    if page.camera is None and (found := find_sides(strokes)):
        return replace(_on_paper(page, strokes, hidden_name, found[0]), sides=found[1])
    if (drawn_in := _drawn_in(page, strokes)) is not None:
        viewpoint = Viewpoint.of_view(drawn_in, points)
    elif earlier:
        viewpoint = earlier[0].following(page.matrix @ np.linalg.inv(earlier[1]), points)
    else:
        view = view_of(context)
        viewpoint = find_viewpoint(points, page.matrix, view and view_rows(view), camera_rows(context.scene.camera))
    return _on_paper(page, strokes, hidden_name, viewpoint)


def sketch_in_scene(context: Any, page: Page, chosen: Flags, hidden_name: str, earlier: Sketch | None = None) -> Sketch:
    """The `chosen` (n,) strokes among the scene's meshes, seen from their own view, the viewport or the camera.

    An `earlier` sketch gives its view instead of those two, and only the meshes that it was drawn among count.
    """
    strokes = list(compress(page.strokes, chosen))
    rows, sides = _drawn_in(page, strokes), None
    if page.camera is None and (found := find_sides(strokes)) and found[1].line_up:
        viewpoint, sides = found
    elif rows is None and earlier:
        viewpoint = earlier.viewpoint
    else:
        viewpoint = Viewpoint.of_view(
            present_view(context) if rows is None else rows, np.vstack([each.points for each in strokes])
        )
    sketch = _on_paper(page, strokes, hidden_name, viewpoint)
    names: Collection[str] | None = earlier.surroundings.meshes if earlier and earlier.surroundings else None
    meshes = meshes_near(context, viewpoint, sketch.lines, names)
    return replace(sketch, surroundings=Surroundings(meshes, headings_of(context, meshes)), sides=sides)


def _drawn_in(page: Page, strokes: list[Stroke]) -> Floats | None:
    """The view (3, 3) that Line Art traced in, or that most of the ink was drawn in. None if it is not known."""
    if page.camera is not None:
        return page.camera
    lengths = np.array([length(np.diff(stroke.points, axis=0)).sum() for stroke in strokes])
    return main_view([stroke.view for stroke in strokes], lengths)


def _on_paper(page: Page, strokes: list[Stroke], hidden_name: str, viewpoint: Viewpoint) -> Sketch:
    """The strokes as a viewpoint sees them. Raises `InputError` for a mesh in 3D or an unknown `hidden_name`."""
    points = np.vstack([stroke.points for stroke in strokes])
    edges = [stroke.vertices for stroke in strokes if stroke.vertices is not None]
    exact = len(edges) == len(strokes)
    if exact and not Paper.through(points).holds(points, FLAT_SKETCH):
        raise InputError(f"'{page.name}' is not flat. Select a drawing, or use Wire to Solid for edges in 3D")
    hidden = np.array([(hidden_name or HIDDEN_LAYER) in stroke.names for stroke in strokes])
    if hidden_name and not exact and not hidden.any():
        raise InputError(
            f"No visible stroke has a layer or material named '{hidden_name}'. Correct or clear Hidden Lines"
        )
    lines = [viewpoint.to_paper(stroke.points) for stroke in strokes]
    vertices = np.array(edges if exact else [], int).reshape(-1, 2)
    weights, hints = np.array([each.weight for each in strokes]), np.array([each.hint for each in strokes])
    layers = np.unique([each.names[0] if each.names else "" for each in strokes], return_inverse=True)[1]
    paints = [Paint(line, it.colour, False) for line, it in zip(lines, strokes) if it.colour is not None]
    fills = [it for it in page.fills if np.isfinite(it.points).all()]
    paints += [Paint(viewpoint.to_paper(it.points), it.fill, True) for it in fills if it.fill is not None]
    sketch = Sketch(page.name, viewpoint, lines, hidden, vertices, weights, hints=hints, layers=layers)
    sheet = strokes[0].sheet
    if sheet is not None and all(each.sheet is sheet for each in strokes):
        sketch = replace(sketch, sheet=np.array(list(map(viewpoint.to_paper, sheet))))
    return replace(sketch, paints=tuple(paints))
