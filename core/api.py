"""The public functions. They check their input, and hand it to `sketch` or `wires`."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from numbers import Integral
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .camera.upright import standing_pose
from .effort import budgeted
from .errors import InputError
from .formats.pictures import read_picture
from .geometry.vectors import unit
from .hints import Hint, with_hints
from .limits import check_pixels
from .meshing.objects import join_objects, split_assemblies
from .model import Floats, Ints, Linework, Message, Paint, Progress, Reading, Result
from .pictures.tracing import trace
from .recipes.building import rebuild_thing
from .recipes.description import SolidPart, described_parts
from .recipes.edits import Edit, apply_edit
from .recipes.recovery import with_recipes
from .sets.stage import Stage
from .settings import Job, Settings, for_job
from .sketch.colouring import coloured
from .sketch.flattening import solve_flattened
from .sketch.job import Solver
from .sketch.page import run_drawing, run_strokes, run_views
from .textfiles import read_bytes
from .wires.solver import run_wireframe

_LARGEST_COORDINATE = 1e100  # in the input's units, so that squares and cubes of lengths stay finite
_MOST_STROKES = 20_000  # in one drawing; bounds the time
_MOST_DRAWN_EDGES = 50_000  # in one exact drawing; bounds the time


def solve_strokes(
    strokes: Iterable[ArrayLike],
    settings: Settings | None = None,
    *,
    hidden: Iterable[bool] | None = None,
    weights: Iterable[float] | None = None,
    hints: Iterable[Hint] = (),
    layers: Iterable[Hashable] | None = None,
    colours: Iterable[ArrayLike | None] | None = None,
    fills: Iterable[tuple[ArrayLike, ArrayLike]] = (),
    progress: Progress | None = None,
) -> Result:
    """Read pen strokes, each (k, 2) with x right and y up, as a solid.

    Readings lie over the drawing, in its units, with z toward the viewer.
    `hidden` flags the strokes that are hidden lines; rows of dashes are recognised without it.
    `weights` say how bold each stroke is, in any unit. They help to tell light guides from the object.
    `hints` say what some of them are. `layers` name the layer of each; separate layers suggest separate parts.
    `colours` are those of the strokes, and `fills` are outlines (k, 2) with theirs, from the bottom up. Each is linear
    red, green and blue from 0 to 1. They count only with the setting `colours`.
    `progress(fraction, stage)` is called now and then, and may raise `Cancelled`.
    Raises `InputError` for malformed input.
    """
    lines = list(strokes)
    flags = [False] * len(lines) if hidden is None else [bool(flag) for flag in hidden]
    if len(flags) != len(lines):
        raise InputError(f"hidden has {len(flags)} flags for {len(lines)} strokes")
    checked = [_as_points(stroke, 2, f"stroke {number}") for number, stroke in enumerate(lines)]
    linework = Linework(checked, flags, _as_weights(weights, len(lines)), paints=_as_paints(checked, colours, fills))
    return solve_linework(
        with_hints(linework, list(hints), None if layers is None else list(layers)), settings, progress
    )


def solve_picture(
    picture: ArrayLike | str | PathLike[str], settings: Settings | None = None, *, progress: Progress | None = None
) -> Result:
    """Read a picture of a drawing as a solid: a file, or pixels (h, w) or (h, w, c), top row first.

    Pixels are grey or RGB, perhaps with alpha, as uint8, uint16, or floats from 0 to 1.
    Readings have x right and y up, in pixels from the top left corner. Otherwise like `solve_strokes`.
    """
    pixels = read_picture(read_bytes(Path(picture))) if isinstance(picture, str | PathLike) else _as_pixels(picture)
    return solve_linework(trace(pixels, progress), settings, progress)


def solve_linework(
    linework: Linework,
    settings: Settings | None = None,
    progress: Progress | None = None,
    solver: Solver | None = None,
    stage: Stage | None = None,
) -> Result:
    """Solve the lines that a file's reader or the add-on hands in. A `stage` gives the camera and the floor."""
    _check_size(len(linework.strokes), _MOST_STROKES, "strokes")
    checked = [_as_points(stroke, 2, f"stroke {number}") for number, stroke in enumerate(linework.strokes)]
    linework = replace(linework, strokes=checked)

    def run(flat: Linework) -> Result:
        return _run_with_budget(partial(run_strokes, flat, solver=solver, stage=stage), "sketch", settings, progress)

    # A known camera sees the strokes where they are.
    result = run(linework) if stage else solve_flattened(linework, run)
    return coloured(result, linework) if settings and settings.colours else result


def solve_views(
    views: Sequence[Linework],
    poses: Floats,
    whole: Linework,
    settings: Settings | None = None,
    progress: Progress | None = None,
    stage: Stage | None = None,
) -> Result:
    """Solve drawings of one object from several sides. The poses (v, 4, 4) take their papers to the first one's.

    `whole` is all their strokes as the first viewer sees them, in case they are one drawing after all.
    """
    _check_size(len(whole.strokes), _MOST_STROKES, "strokes")
    result = _run_with_budget(partial(run_views, views, poses, whole, stage=stage), "sketch", settings, progress)
    return coloured(result, whole) if settings and settings.colours else result


def solve_drawing(
    points: ArrayLike, edges: ArrayLike, settings: Settings | None = None, *, progress: Progress | None = None
) -> Result:
    """Read an exact drawing as a solid: points (n, 2), and edges (m, 2) that index them.

    Lines that cross do not meet. Otherwise like `solve_strokes`.
    """
    return solve_edges(points, edges, settings, progress)


def solve_edges(
    points: ArrayLike,
    edges: ArrayLike,
    settings: Settings | None,
    progress: Progress | None = None,
    stage: Stage | None = None,
) -> Result:
    """Read points (n, 2) and edges (m, 2) as `solve_drawing` does. A `stage` gives the camera and the floor."""
    checked = _as_points(points, 2, "points")
    lines = _as_edges(edges, len(checked))
    _check_size(len(lines), _MOST_DRAWN_EDGES, "edges in the drawing")
    return _run_with_budget(partial(run_drawing, checked, lines, stage=stage), "sketch", settings, progress)


def solve_wireframe(
    points: ArrayLike,
    edges: ArrayLike,
    settings: Settings | None = None,
    *,
    known_faces: Iterable[Sequence[int]] = (),
    progress: Progress | None = None,
) -> Result:
    """Find the faces of a wireframe: points (n, 3), and edges (m, 2) that index them. It stays where it is.

    `known_faces` are polygons that exist already. They come first in each reading, and new ones face their way.
    """
    checked = _as_points(points, 3, "points")
    known = [tuple(int(vertex) for vertex in face) for face in known_faces]
    for number, face in enumerate(known):
        if len(set(face)) != len(face) or len(face) < 3 or min(face) < 0 or max(face) >= len(checked):
            raise InputError(f"known face {number} must name three or more different points, not {face}")
    lines = _as_edges(edges, len(checked))
    return _run_with_budget(partial(run_wireframe, checked, lines, known), "wire", settings, progress)


def parts_of(reading: Reading) -> list[SolidPart]:
    """The parts of each closed thing of a drawing's reading. A wireframe's has none."""
    return described_parts(with_recipes(reading))


def edit_part(reading: Reading, number: int, settings: Settings | None = None, **changes: float | bool) -> Reading:
    """The reading with one of `parts_of` changed, and with the parts that are tied to it following. Nothing is solved.

    The changes, made in order, are `width`, `depth`, `height`, `thickness` and `chamfer` in the reading's units,
    `sides`, and the switches `cut`, `mirror_width`, `mirror_depth`, `locked` and `deleted`.
    Of the `settings`, only `segments` counts. Raises `InputError` for a change that leaves no solid.
    """
    things = split_assemblies(with_recipes(reading))
    places = [(n, row) for n, thing in enumerate(things) for it in thing.recipes for row in range(len(it.parts))]
    if not (isinstance(number, Integral) and 0 <= number < len(places)):
        raise InputError(f"there is no part {number!r}; the reading has {len(places)}")
    place, row = places[number]
    recipe = things[place].recipes[0]
    if changes.get("deleted") is True:
        changes = {"deleted": True}
    for name, value in changes.items():
        recipe = apply_edit(recipe, Edit(row, name, value))
    things[place] = rebuild_thing(things[place], recipe, (settings or Settings()).segments)
    return join_objects(things)


def upright_pose(reading: Reading, up: ArrayLike = (0, 1, 0)) -> Floats:
    """The rigid 4 x 4 matrix that stands a reading on z = 0, centred, with its own axes on the world's.

    The axis nearest to `up` becomes z. The default suits a drawing; use (0, 0, 1) for a wireframe.
    """
    return standing_pose(reading, unit(_as_points([up], 3, "up")[0]))


def _run_with_budget(
    work: Callable[[Settings, Progress], Result], job: Job, settings: Settings | None, progress: Progress | None
) -> Result:
    usable, notes = for_job(settings or Settings(), job)
    with budgeted(progress) as budget:
        result = work(usable, budget.report)
    return replace(result, messages=result.messages + [Message("info", "other-method", text) for text in notes])


def _check_size(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"there are {count:,} {what}, and the limit is {most:,}")


def _as_points(values: ArrayLike | list[ArrayLike], width: int, name: str) -> Floats:
    try:
        points = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from error
    if points.size == 0:
        return np.zeros((0, width))
    if points.shape[1:] != (width,):
        raise InputError(f"{name} must have the shape (n, {width}), not {points.shape}")
    if len(bad := np.flatnonzero(~(np.abs(points) <= _LARGEST_COORDINATE).all(axis=1))):
        raise InputError(f"{name}: point {bad[0]} is not a usable number: {points[bad[0]].tolist()}")
    return points


def _as_weights(values: Iterable[float] | None, count: int) -> list[float]:
    try:
        weights = [1.0] * count if values is None else [float(each) for each in values]
    except (TypeError, ValueError) as error:
        raise InputError(f"weights must be numbers: {error}") from error
    if len(weights) != count:
        raise InputError(f"there are {len(weights)} weights for {count} strokes")
    if bad := [number for number, each in enumerate(weights) if not 0 <= each < np.inf]:
        raise InputError(f"weight {bad[0]} must be finite and not negative, not {weights[bad[0]]}")
    return weights


def _as_paints(
    strokes: list[Floats], colours: Iterable[ArrayLike | None] | None, fills: Iterable[tuple[ArrayLike, ArrayLike]]
) -> tuple[Paint, ...]:
    given = [None] * len(strokes) if colours is None else list(colours)
    if len(given) != len(strokes):
        raise InputError(f"there are {len(given)} colours for {len(strokes)} strokes")
    paints = [
        Paint(stroke, _as_colour(colour, f"colour {number}"), False)
        for number, (stroke, colour) in enumerate(zip(strokes, given))
        if colour is not None and len(stroke)
    ]
    for number, fill in enumerate(fills):
        if not (isinstance(fill, Sequence) and len(fill) == 2):
            raise InputError(f"fill {number} must be an outline and a colour")
        outline = _as_points(fill[0], 2, f"fill {number}")
        paints.append(Paint(outline, _as_colour(fill[1], f"fill {number}'s colour"), True))
    return tuple(paints)


def _as_colour(values: ArrayLike, name: str) -> Floats:
    with suppress(TypeError, ValueError):
        if (colour := np.array(values, float)).shape == (3,) and ((colour >= 0) & (colour <= 1)).all():
            return colour
    raise InputError(f"{name} must be three numbers from 0 to 1, not {values!r}")


def _as_pixels(values: ArrayLike) -> Floats:
    try:
        pixels = np.atleast_3d(np.asarray(values)) if np.ndim(values) > 1 else np.zeros(0)
    except ValueError as error:
        raise InputError(f"pixels must be an array of numbers: {error}") from error
    if pixels.ndim != 3 or not pixels.size or pixels.shape[2] > 4:
        raise InputError(f"pixels must have the shape (h, w) or (h, w, 1 to 4), not {np.shape(values)}")
    try:
        check_pixels(*pixels.shape[:2])
    except InputError as error:
        raise InputError(f"the picture {error}") from error
    if pixels.dtype not in (np.uint8, np.uint16) and not (
        pixels.dtype.kind in "fb" and 0 <= pixels.min() <= pixels.max() <= 1
    ):
        raise InputError(f"pixels must be uint8, uint16, or floats from 0 to 1. These are {pixels.dtype}")
    return pixels


def _as_edges(values: ArrayLike, count: int) -> Ints:
    try:
        edges = np.array(values)
    except ValueError as error:
        raise InputError(f"edges must be pairs of point numbers: {error}") from error
    if edges.size == 0:
        return np.zeros((0, 2), np.int64)
    if edges.shape[1:] != (2,) or edges.dtype.kind not in "iu":
        raise InputError(f"edges must be integers in the shape (m, 2), not {edges.dtype} in {edges.shape}")
    if len(bad := np.flatnonzero(((edges < 0) | (edges >= count)).any(axis=1))):
        raise InputError(f"edge {bad[0]} joins {edges[bad[0]].tolist()}, but there are {count} points")
    return edges.astype(np.int64)
