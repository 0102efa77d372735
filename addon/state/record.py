"""The lines that a solid was made from, kept with it in the .blend file."""

import base64
import io
import zipfile
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.model import Floats, Ints, Paint
from ...core.world.identity import Role
from ...core.world.sides import Sides
from ...core.world.sketch import Sketch, Surroundings
from ...core.world.viewpoint import Viewpoint

_VERSION = 1  # of the stored arrays


@dataclass(frozen=True, eq=False)
class Record:
    """The whole page that a solid was made from, so that solving it again gives the same readings."""

    sketch: Sketch
    marks: Floats  # (n, 3, 3), as `Page.marks` gives them: of the sketch's lines, and of those left out
    roles: Ints  # (n,)
    matrix: Floats  # (4, 4): from the marks to the world

    @property
    def line_roles(self) -> Ints:
        """The roles of the sketch's lines, without the strokes that were left out."""
        return self.roles[self.roles != Role.LEFT_OUT]

    @property
    def line_marks(self) -> Floats:
        """The marks of the sketch's lines, without the strokes that were left out."""
        return self.marks[self.roles != Role.LEFT_OUT]


def encode(record: Record) -> str:
    """The record as text: a compressed .npz file in Base64."""
    sketch, packed = record.sketch, io.BytesIO()
    np.savez_compressed(
        packed,
        version=_VERSION,
        viewpoint=sketch.viewpoint.packed(),
        points=np.vstack(sketch.lines),
        ends=np.cumsum([len(line) for line in sketch.lines]),
        hidden=sketch.hidden,
        vertices=sketch.vertices,
        weights=sketch.weights,
        marks=record.marks,
        roles=record.roles,
        matrix=record.matrix,
        **_packed_surroundings(sketch.surroundings),
        **_packed_sides(sketch.sides),
        **_packed_paints(sketch.paints),
        **_without_none(hints=sketch.hints, layers=sketch.layers, sheet=sketch.sheet),
    )
    return base64.b64encode(packed.getvalue()).decode("ascii")


def _without_none(**arrays: Ints | None) -> dict[str, Any]:
    return {name: each for name, each in arrays.items() if each is not None}


def _packed_surroundings(around: Surroundings | None) -> dict[str, Any]:
    """The arrays of a sketch that was read in the scene; none for any other."""
    if not around:
        return {}
    pieces = [(name, piece) for name, each in around.meshes.items() for piece in each]
    return {
        "headings": around.headings,
        "piece_names": np.array([name for name, _ in pieces], str),
        "piece_ends": np.cumsum([len(piece) for _, piece in pieces], dtype=int),
        "triangles": np.concatenate([np.zeros((0, 3, 3), np.float32), *(piece for _, piece in pieces)]),
    }


def _unpacked_surroundings(arrays: Any) -> Surroundings | None:
    if "headings" not in arrays:
        return None
    meshes: dict[str, list[Floats]] = {}
    for name, piece in zip(arrays["piece_names"].tolist(), np.split(arrays["triangles"], arrays["piece_ends"])):
        meshes.setdefault(name, []).append(piece)
    return Surroundings(meshes, arrays["headings"])


def _packed_sides(sides: Sides | None) -> dict[str, Any]:
    """The arrays of a sketch that was drawn from several sides; none for any other."""
    if not sides:
        return {}
    return {"side_numbers": sides.numbers, "side_points": np.vstack(sides.lines), "side_poses": sides.poses}


def _unpacked_sides(arrays: Any) -> Sides | None:
    if "side_numbers" not in arrays:
        return None
    return Sides(arrays["side_numbers"], np.split(arrays["side_points"], arrays["ends"][:-1]), arrays["side_poses"])


def _packed_paints(paints: tuple[Paint, ...]) -> dict[str, Any]:
    """The arrays of a sketch with colours; none for any other."""
    if not paints:
        return {}
    return {
        "paint_points": np.vstack([each.line for each in paints]),
        "paint_ends": np.cumsum([len(each.line) for each in paints]),
        "paint_colours": np.array([each.colour for each in paints]),
        "paint_filled": np.array([each.filled for each in paints]),
    }


def _unpacked_paints(arrays: Any) -> tuple[Paint, ...]:
    if "paint_points" not in arrays:
        return ()
    lines = np.split(arrays["paint_points"], arrays["paint_ends"][:-1])
    return tuple(map(Paint, lines, arrays["paint_colours"], arrays["paint_filled"].tolist()))


def stored_record(solid: Any) -> Record | None:
    """The solid's record, or None if it has none that this version can read."""
    kept = solid.linelift
    try:
        with np.load(io.BytesIO(base64.b64decode(kept.record))) as arrays:
            if arrays["version"] != _VERSION:
                return None
            lines, viewpoint = np.split(arrays["points"], arrays["ends"][:-1]), Viewpoint.unpacked(arrays["viewpoint"])
            name, weights = (kept.sketch or solid).name, arrays.get("weights", np.ones(len(lines)))
            sketch = Sketch(
                name, viewpoint, lines, arrays["hidden"], arrays["vertices"], weights, _unpacked_surroundings(arrays)
            )
            sketch = replace(sketch, sides=_unpacked_sides(arrays), paints=_unpacked_paints(arrays))
            sketch = replace(sketch, hints=arrays.get("hints"), layers=arrays.get("layers"), sheet=arrays.get("sheet"))
            return Record(sketch, arrays["marks"], arrays["roles"], arrays["matrix"])
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        return None
