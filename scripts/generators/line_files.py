"""Write generated lines as the files that Linelift reads."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from linelift.core.model import Floats

from .shapes import Shape


def write_obj(path: Path, shape: Shape) -> Path:
    rows = [f"v {x} {y} {z}" for x, y, z in shape.points] + [f"l {a + 1} {b + 1}" for a, b in shape.edges]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(rows) + "\n")
    return path


def write_svg(path: Path, strokes: Iterable[Floats]) -> Path:
    lines = [stroke * [100, -100] for stroke in strokes]
    low, high = np.vstack(lines).min(axis=0) - 20, np.vstack(lines).max(axis=0) + 20
    rows = [f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in line - low)}"/>' for line in lines]
    style = 'viewBox="0 0 {:.0f} {:.0f}" fill="none" stroke="black" stroke-width="2"'.format(*(high - low))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {style}>', *rows, "</svg>\n"]))
    return path
