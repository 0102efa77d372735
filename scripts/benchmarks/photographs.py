"""Reading and tracing a photograph, by its size."""

import io
from collections.abc import Iterator
from functools import partial

from generators import pictures, props, studio
from linelift.core.formats.pictures import read_picture
from linelift.core.model import Linework
from linelift.core.pictures.tracing import trace
from PIL import Image

from .measuring import peak_megabytes, table, timed


def _traced(data: bytes) -> Linework:
    return trace(read_picture(data))


def _rows() -> Iterator[list[str]]:
    lines = pictures.ruled(props.PROPS["chair"](), *pictures.view("two-point"))
    for size in ((1200, 900), (4000, 3000)):
        saved = io.BytesIO()
        Image.fromarray(studio.photographed(studio.inked(lines, size, size[0] / 500)[0], "squared")).save(saved, "JPEG")
        work = partial(_traced, saved.getvalue())
        found, seconds = timed(work, 3)
        # Pillow's own buffers are not Python's: two pictures of four bytes a pixel.
        megabytes = peak_megabytes(work) + 8 * size[0] * size[1] / 1e6
        yield [f"{size[0] * size[1] / 1e6:.0f}", f"{seconds:.1f}", f"{megabytes:.0f}", str(len(found.strokes))]


def run() -> None:
    table("Megapixels", "Seconds", "Peak MB", "Strokes", rows=_rows())
