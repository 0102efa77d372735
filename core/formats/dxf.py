"""DXF in, through ezdxf: lines, polylines, arcs, circles, ellipses, splines, and blocks of them."""

import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..limits import DEEPEST, MOST_ELEMENTS, MOST_POINTS, check_count
from ..model import Floats
from ..textfiles import check_file, read_text

_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
_GUIDES = ("CENTER", "PHANTOM", "DASHDOT")
_STEPS_PER_TURN = 48


def read_dxf(path: Path) -> tuple[list[Floats], list[bool]]:
    """Polylines (k, 3) of the model space, and which have a hidden line type. Centre lines are left out."""
    try:
        import ezdxf.recover
    except ImportError as error:
        raise InputError("needs ezdxf. Install it with: pip install 'linelift[dxf]'") from error
    check_file(path)
    try:
        binary = ezdxf.lldxf.validator.is_binary_dxf_file(str(path))
        document = ezdxf.filemanagement.readfile(path) if binary else ezdxf.recover.read(_plain_bytes(path))[0]
        _count(document.modelspace(), {}, 0)
        found, points = [], 0
        for line, hidden in _lines(document, document.modelspace(), "0", "CONTINUOUS"):
            check_count(points := points + len(line), MOST_POINTS, "points")
            found.append((line, hidden))
    except InputError:
        raise
    except (ezdxf.lldxf.const.DXFError, OSError, ValueError, ArithmeticError, LookupError, StopIteration) as error:
        raise InputError(f"is not readable DXF: {str(error).strip() or 'it is cut off'}") from error
    if not found:
        raise InputError("has no visible lines, arcs or splines in its model space")
    return [line for line, _ in found], [hidden for _, hidden in found]


def _plain_bytes(path: Path) -> io.BytesIO:
    """In the one encoding and with the line ends that ezdxf takes."""
    return io.BytesIO(
        "".join(line.rstrip() + "\n" for line in re.split(r"\r\n?|\n", read_text(path).rstrip())).encode()
    )


def _count(entities: Iterable[Any], sizes: dict[str, int], depth: int) -> int:
    """The entities that blocks would expand to, counted without expanding them."""
    check_count(depth, DEEPEST, "levels of blocks")
    total = 0
    for entity in entities:
        if entity.dxftype() == "INSERT" and entity.dxf.name not in sizes:
            sizes[entity.dxf.name] = _count(entity.block() or (), sizes, depth + 1)
        total += entity.mcount * (1 + sizes[entity.dxf.name]) if entity.dxftype() == "INSERT" else 1
        check_count(total, MOST_ELEMENTS, "entities")
    return total


def _lines(document: Any, entities: Iterable[Any], outer_layer: str, outer_type: str) -> Iterator[tuple[Floats, bool]]:
    for entity in entities:
        if entity.dxftype() != "INSERT" and entity.dxftype() not in _CURVES:
            continue
        name = outer_layer if entity.dxf.layer == "0" else entity.dxf.layer
        layer = document.layers.get(name) if name in document.layers else None
        if entity.dxf.invisible or (layer is not None and (layer.is_off() or layer.is_frozen())):
            continue
        inherited = {"BYBLOCK": outer_type, "BYLAYER": "CONTINUOUS" if layer is None else layer.dxf.linetype.upper()}
        kind = inherited.get(entity.dxf.linetype.upper(), entity.dxf.linetype.upper())
        if entity.dxftype() == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _lines(document, copy.virtual_entities(), name, kind)
        elif entity.dxftype() == "LWPOLYLINE" or (entity.dxftype() == "POLYLINE" and entity.is_2d_polyline):
            yield from _lines(document, entity.virtual_entities(), name, kind)
        elif not any(word in kind for word in _GUIDES) and len(line := _points(entity)) > 1:
            if not np.isfinite(line).all():
                raise InputError(f"a {entity.dxftype()} on layer {name[:40]!r} has a point that is not finite")
            yield line, any(word in kind for word in ("HIDDEN", "DASH", "DOT", "ISO02", "ISO03"))


def _points(entity: Any) -> Floats:
    """Points on arcs are exact, so that their circles can be found again."""
    match entity.dxftype():
        case "LINE":
            points = [entity.dxf.start, entity.dxf.end]
        case "CIRCLE":
            points = entity.vertices(np.linspace(0, 360, _STEPS_PER_TURN + 1))
        case "ARC":
            turns = (entity.dxf.end_angle - entity.dxf.start_angle) % 360 / 360 or 1
            points = entity.vertices(entity.angles(max(int(turns * _STEPS_PER_TURN), 4) + 1))
        case "ELLIPSE":
            points = entity.vertices(entity.params(_STEPS_PER_TURN + 1))
        case "SPLINE":
            points = (spline := entity.construction_tool()).approximate(min(8 * spline.count, 200))
        case _:
            points = list(entity.points()) if entity.is_3d_polyline else []
            points += points[:1] * entity.is_closed
    return np.array([point.xyz for point in points], float).reshape(-1, 3)
