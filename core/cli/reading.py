"""From a file to lines that can be solved, as a drawing or as a wireframe."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..api import solve_drawing, solve_linework, solve_wireframe
from ..camera.paper import Paper
from ..errors import InputError
from ..formats import parse_obj, parse_svg, read_dxf
from ..formats.pictures import PICTURE_SUFFIXES, SIGNATURE_SIZE, Decoder, picture_format, read_picture
from ..geometry.vectors import UnitSpace
from ..model import Floats, Ints, Linework, Message, Result
from ..pictures.tracing import trace
from ..settings import Settings
from ..textfiles import read_bytes, read_text
from ..tolerances import FLAT_INPUT
from ..wires.polylines import polyline_edges
from ..wording import counted

SUFFIXES = (".obj", ".svg", ".svgz", ".dxf", *PICTURE_SUFFIXES)
_ADVICE = {
    ".blend": "Read it with: blender --command linelift solve",
    ".pdf .ai .eps .cdr .afdesign .excalidraw .drawio": "Export it as SVG",
    ".dwg .step .stp .iges .igs .3dm .skp .fcstd": "Export its edges as DXF",
    ".gif .heic .avif .psd .kra .xcf .procreate": "Save it as PNG or JPEG",
    ".stl .ply .fbx .glb .gltf .dae .3mf .usd .usdz": "Import it in Blender, and use Wire to Solid on its edges",
}
_PAGE = Paper(np.zeros(3), np.eye(3))  # the plane z = 0, in which pictures and SVG files lie
_FEW_STRAYS = 0.15  # the share of a DXF file's lines that may leave its plane, if it is to be read as a drawing


@dataclass(frozen=True, eq=False)
class Lines:
    """What a file or an object holds. A drawing has the paper that it lies on, and is solved in its coordinates."""

    solve: Callable[[Settings], Result]
    lines: Any  # polylines, for the preview
    paper: Paper | None = None
    notes: tuple[Message, ...] = ()


def read_lines(source: Path, read_as: str | None, layers: Sequence[str], decode: Decoder) -> Lines:
    """The lines of a file of any known format. `read_as` is "drawing", "wireframe", or None to guess."""
    if source.suffix.lower() in PICTURE_SUFFIXES or _is_a_picture(source):
        return _page_lines(trace(read_picture(read_bytes(source), decode)), read_as)
    match source.suffix.lower():
        case ".svg" | ".svgz":
            return _page_lines(parse_svg(read_text(source), decode), read_as)
        case ".obj":
            return edge_lines(*parse_obj(read_text(source)), read_as)
        case ".dxf":
            return _dxf_lines(read_dxf(source, layers), read_as)
    if not source.is_file():
        raise InputError("matches no file that Linelift reads")
    advice = (text for suffixes, text in _ADVICE.items() if source.suffix.lower() in suffixes.split())
    what_to_do = next(advice, "Export its lines as one of them")
    raise InputError(f"is not an .obj, .svg or .dxf file, or a picture that can be read. {what_to_do}")


def _is_a_picture(source: Path) -> bool:
    """True if the file begins as a picture does. One that cannot be opened is left for its reader to report."""
    with suppress(OSError):
        if source.is_file():
            with source.open("rb") as file:
                return bool(picture_format(file.read(SIGNATURE_SIZE)))
    return False


def edge_lines(points: Floats, edges: Ints, read_as: str | None = None) -> Lines:
    """A drawing if the edges lie in one plane, else a wireframe. A drawing that is not flat is seen along its depth.

    Points are (n, 3) and edges (m, 2).
    """
    used = points[np.unique(edges)]
    if len(used) and np.abs(used).max() < 1e100 and read_as != "wireframe":
        paper = Paper.through(used)
        if paper.holds(used) or read_as == "drawing":
            paper = paper if paper.holds(used) else _nearest_axis_plane(used)
            return Lines(partial(solve_drawing, paper.to_paper(points), edges), paper.to_paper(points)[edges], paper)
    return Lines(partial(solve_wireframe, points, edges), points[edges])


def _nearest_axis_plane(points: Floats) -> Paper:
    """The plane of two axes that the points (n, 3) are nearest to."""
    middle = np.median(points, axis=0)
    axis = np.abs(points - middle).mean(axis=0).argmin()
    return Paper.through(np.where(np.arange(3) == axis, middle, points))


def _page_lines(linework: Linework, read_as: str | None) -> Lines:
    if read_as == "wireframe" and linework.strokes:
        wires = [np.pad(each, ((0, 0), (0, 1))) for each in linework.strokes]
        return replace(edge_lines(*polyline_edges(wires, by_hand=False), read_as), notes=linework.notes)
    return Lines(partial(solve_linework, linework), linework.strokes, _PAGE)


def _dxf_lines(linework: Linework, read_as: str | None) -> Lines:
    strokes, notes = linework.strokes, linework.notes
    if read_as is None and (strays := _count_strays(strokes)):
        text = f"Read as a drawing, with {counted(strays, 'line')} off its plane. If it is not, add --as wireframe"
        read_as, notes = "drawing", (*notes, Message("info", "off-plane", text))
    lines = edge_lines(*polyline_edges(strokes, by_hand=False), read_as)
    if lines.paper and any(linework.hidden):
        flat = replace(linework, strokes=list(map(lines.paper.to_paper, strokes)), notes=())
        return Lines(partial(solve_linework, flat), flat.strokes, lines.paper, notes)
    return replace(lines, notes=notes)


def _count_strays(polylines: list[Floats]) -> int:
    """How many lines leave the plane of the others, if they are few and do not meet off it; else 0."""
    points = np.vstack(polylines)
    if np.abs(points).max() > 1e100 or Paper.through(points).holds(points):
        return 0
    paper, size = _nearest_axis_plane(points), UnitSpace.around(points).size
    lifted = [each[np.abs((each - paper.origin) @ paper.axes[2]) > FLAT_INPUT * size] for each in polylines]
    ends = [np.unique((each / (FLAT_INPUT * size)).round(), axis=0) for each in lifted if len(each)]
    if not ends:
        return 0
    point_count = sum(map(len, ends))
    apart = len(np.unique(np.vstack(ends), axis=0)) == point_count and point_count <= 2 * len(ends)
    return len(ends) if apart and len(ends) <= _FEW_STRAYS * len(polylines) else 0
