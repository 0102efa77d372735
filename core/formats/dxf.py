"""DXF in, through ezdxf: the lines of the model space, with blocks expanded and annotation left out."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ..errors import InputError
from ..geometry.segments import foot
from ..limits import DEEPEST, MOST_BINARY_DXF_BYTES, MOST_ELEMENTS, MOST_POINTS, check_count
from ..model import Flags, Floats, Linework, Message
from ..textfiles import read_bytes, read_text
from .dxf_entities import KINDS, polylines_of

_BINARY_SIGNATURE = b"AutoCAD Binary DXF"
_RECORD = re.compile(r"\n *0\n[A-Z3]")  # the group code 0 and a name, with which each record starts
_DASH_LENGTH = 49  # the group code of a dash or a gap in a line type's pattern
_ARROWS = ("_", "EZ_ARROW")  # how the names of arrowheads' blocks start
_TOUCHING = 1e-4  # of the drawing's size: an end or an arrow's tip this near a line touches it


def read_dxf(path: Path, layers: Sequence[str] = ()) -> Linework:
    """The strokes (k, 3) of a DXF file. With `layers`, only those are read, even where they are switched off."""
    try:
        import ezdxf.recover
    except ImportError as error:
        raise InputError("needs ezdxf, which the extension leaves out. Use the command that pip installs") from error
    try:
        if (data := read_bytes(path)).startswith(_BINARY_SIGNATURE):
            check_count(len(data), MOST_BINARY_DXF_BYTES, "bytes of binary DXF")
            document = ezdxf.filemanagement.readfile(path)
        else:
            document = ezdxf.recover.read(_normalised_text(path))[0]
        _count_entities(document.modelspace(), {}, 0)
        return _Reader(document, layers).linework()
    except InputError:
        raise
    except (ezdxf.lldxf.const.DXFError, OSError, ValueError, ArithmeticError, LookupError, StopIteration) as error:
        raise InputError(f"is not readable DXF: {str(error).strip() or 'it is cut off'}") from error


def _normalised_text(path: Path) -> io.BytesIO:
    """The file in the encoding and with the line ends that ezdxf takes. That is slow, so records are counted first."""
    text = read_text(path).replace("\r\n", "\n").replace("\r", "\n")
    check_count(text.count("\n") // 2, 2 * MOST_POINTS, "values")
    text = "".join(line.rstrip() + "\n" for line in text.rstrip().split("\n"))
    check_count(sum(1 for _ in _RECORD.finditer(text)), MOST_ELEMENTS, "entities")
    return io.BytesIO(text.encode())


def _count_entities(entities: Iterable[Any], sizes: dict[str, int], depth: int) -> int:
    """How many entities there are once blocks are expanded, without expanding them. `sizes` caches each block's."""
    check_count(depth, DEEPEST, "levels of blocks")
    total = 0
    for entity in entities:
        if entity.dxftype() == "INSERT" and entity.dxf.name not in sizes:
            sizes[entity.dxf.name] = _count_entities(entity.block() or (), sizes, depth + 1)
        total += entity.mcount * (1 + sizes[entity.dxf.name]) if entity.dxftype() == "INSERT" else 1
        check_count(total, MOST_ELEMENTS, "entities")
    return total


class _Reader:
    def __init__(self, document: Any, layers: Sequence[str]) -> None:
        self.document, self.chosen = document, layers
        self.skipped: Counter[str] = Counter()
        self.layers: set[str] = set()
        self.arrow_tips: list[Floats] = []

    def linework(self) -> Linework:
        strokes, hidden, points = [], [], 0
        for line, dashed in self.lines(self.document.modelspace(), "0", "CONTINUOUS"):
            points += len(line)
            check_count(points, MOST_POINTS, "points")
            strokes.append(line)
            hidden.append(dashed)
        if missing := [each for each in self.chosen if each.upper() not in map(str.upper, self.layers)]:
            names = ", ".join(sorted(self.layers)[:20])
            raise InputError(f"has nothing on a layer named {missing[0]!r}. Its layers are: {names}")
        dimensions = _dimension_lines(strokes, self.arrow_tips)
        self.skipped += Counter({"dimension line": int(dimensions.sum())})
        kinds = ", ".join(f"{kind} ({count:,})" for kind, count in sorted(self.skipped.items()))
        if dimensions.all():
            raise InputError(f"has no visible lines, arcs or splines in its model space{kinds and f', only {kinds}'}")
        found = Linework(strokes, hidden, [1.0] * len(strokes)).only(~dimensions)
        if not kinds:
            return found
        return replace(found, notes=(Message("info", "left-out", f"Left out: {kinds}"),))

    def lines(self, entities: Iterable[Any], outer_layer: str, outer_type: str) -> Iterator[tuple[Floats, bool]]:
        """Each line (k, 3) of the entities, and whether it is hidden. They inherit the outer layer and line type."""
        for entity in entities:
            if (kind := entity.dxftype()) not in KINDS and kind != "INSERT":
                self.skipped[kind[:30]] += 1
                continue
            name = outer_layer if entity.dxf.layer == "0" else entity.dxf.layer
            self.layers.add(name)
            layer = self.document.layers.get(name) if name in self.document.layers else None
            inherited = {"BYBLOCK": outer_type, "BYLAYER": "CONTINUOUS" if layer is None else layer.dxf.linetype}
            line_type = inherited.get(entity.dxf.linetype.upper(), entity.dxf.linetype)
            off = layer is not None and (layer.is_off() or layer.is_frozen())
            unchosen = kind != "INSERT" and name.upper() not in map(str.upper, self.chosen)
            if entity.dxf.invisible or (unchosen if self.chosen else off):
                self.skipped["invisible or on another layer"] += 1
            elif kind == "INSERT" and entity.dxf.name.upper().startswith(_ARROWS) and entity.mcount == 1:
                self.skipped["arrowhead"] += 1
                self.arrow_tips.append(np.array(entity.ocs().to_wcs(entity.dxf.insert).xyz))
            elif kind == "INSERT":
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self.lines(copy.virtual_entities(), name, line_type)
            elif (meaning := self.meaning(line_type)) == "centre":
                self.skipped["centre line"] += 1
            else:
                for line in polylines_of(entity):
                    if not np.isfinite(line).all():
                        raise InputError(f"a {kind} on layer {name[:40]!r} has a point that is not finite")
                    yield line, meaning == "hidden"

    def meaning(self, line_type: str) -> str:
        """What a line type stands for: "hidden" for even dashes or dots, "centre" for long and short, or "visible"."""
        if line_type in self.document.linetypes:
            tags = self.document.linetypes.get(line_type).pattern_tags.tags
            if (pattern := np.array([tag.value for tag in tags if tag.code == _DASH_LENGTH], float)).size:
                if pattern.min() >= 0:
                    return "visible"
                dashes = np.r_[pattern[pattern >= 0], pattern.max()]
                return "centre" if dashes.max() > 1.5 * dashes.min() else "hidden"
        # Programs that write no patterns rely on the usual names.
        if re.search("CENTER|PHANTOM|DASHDOT", line_type.upper()):
            return "centre"
        return "hidden" if re.search("HID|DASH|DOT|ISO0[23]", line_type.upper()) else "visible"


def _dimension_lines(strokes: list[Floats], tips: list[Floats]) -> Flags:
    """Which strokes are exploded dimensions: straight, with an open end, and pointing at or passing an arrow's tip."""
    found = np.zeros(len(strokes), bool)
    rows = np.flatnonzero([len(each) == 2 for each in strokes])
    if not (tips and len(rows)):
        return found
    segments, points = np.array([strokes[row] for row in rows]), np.vstack(strokes)
    reach = _TOUCHING * np.ptp(points, axis=0).max()
    open_ended = (cKDTree(points).query(segments, 2)[0][..., 1] > reach).any(axis=1)
    for tip in tips:
        along, aside = foot(tip, segments)
        found[rows] |= open_ended & (aside < reach) & (np.abs(along - 0.5) < 0.75)
    return found
