"""Draw the painted parts of an SVG with resvg, and trace the pictures."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
from scipy import ndimage

from ..errors import InputError
from ..ink.objects import stroke_clusters
from ..model import Flags, Floats, Ints, Linework
from ..pictures.tracing import trace
from .pictures import Decoder
from .svg_plain import plain_copy
from .svg_shapes import Document, Outline
from .svg_styles import amount, is_moved, is_stroked, keeps_its_width

_PIXELS = 2400  # along a window's longer side
_FEWEST_PIXELS = 600  # along a window's longer side, however costly the document is to draw
_MARGIN = 8  # pixels round a window, so that no line runs out of the picture
_ROOM = 0.04  # of the largest object's size, round what a window shows
_WIDEST_WINDOW = 3.0  # times the largest object's size. A wider window is split
_MOST_SPLITS = 3  # halvings of the page into windows
# The cost of drawing is counted in layers as large as the window.
_LAYERS_AT_FULL_SIZE = 12  # with more, the window gets fewer pixels
_MOST_LAYERS = 400  # with more, the file is refused
_LAYER_REACH = 2  # windows on each side, beyond which resvg cuts a layer off


def traced_windows(document: Document, shapes: list[Outline], painted: Flags, decode: Decoder) -> list[Linework]:
    """What shows round the `painted` ones of the shapes, in the page's coordinates with y up.

    Objects that are far apart are drawn in windows of their own, so that each has enough pixels.
    """
    boxes = np.array([_painted_box(each) for each in shapes])
    page = document.bounds
    if page is None:
        page = _padded_box(_bounding_box(boxes), np.ptp(boxes, axis=(0, 1)) / 10)
    if not np.ptp(page, axis=0).any():
        return []
    if any(is_moved(each.style) for each in shapes):
        boxes = _boxes_in_picture(document, page, decode)
        painted = np.ones(len(boxes), bool)
    if not len(boxes):
        return []
    members = stroke_clusters(list(boxes))
    objects = np.array([_bounding_box(boxes[each]) for each in members])
    wanted = [painted[each].any() for each in members]
    largest, found = float(np.ptp(objects.clip(*page), axis=1).max()), []
    for rows in _split_into_windows(objects, np.arange(len(objects)), largest, _MOST_SPLITS):
        window = _padded_box(_bounding_box(objects[rows]), _ROOM * largest).clip(*page)
        if any(wanted[row] for row in rows) and np.ptp(window, axis=0).all():
            found.append(_trace_window(document, window, max(largest, np.ptp(window, axis=0).max()) / _PIXELS, decode))
    return [each for each in found if each.strokes]


def _bounding_box(boxes: Floats) -> Floats:
    """The box (2, 2) round boxes (n, 2, 2). A box is its low and its high corner."""
    return np.array([boxes.min(axis=(0, 1)), boxes.max(axis=(0, 1))])


def _padded_box(box: Floats, by: Floats | float) -> Floats:
    return box + np.array([[-1], [1]]) * by


def _painted_box(shape: Outline) -> Floats:
    """The box (2, 2) round a shape, with the width of its stroke."""
    half_width = 0.0
    if is_stroked(shape.style) and not keeps_its_width(shape.style):
        half_width = shape.scale * amount(shape.style, "stroke-width") / 2
    return _padded_box(_bounding_box(shape.points[None]), half_width)


def _boxes_in_picture(document: Document, page: Floats, decode: Decoder) -> Floats:
    """(n, 2, 2): where paint lies, for shapes that only the renderer can place."""
    pixels, pixel = _render(document, page, float(np.ptp(page, axis=0).max()) / _PIXELS, decode)
    patches = ndimage.find_objects(ndimage.label((pixels != pixels[0, 0]).any(axis=2), np.ones((3, 3)))[0])
    boxes = np.array([[(x.start, -y.stop), (x.stop, -y.start)] for y, x in patches]).reshape(-1, 2, 2)
    return _padded_box(boxes, 1) * pixel + (page[0, 0], page[1, 1])


def _split_into_windows(objects: Floats, rows: Ints, largest: float, splits: int) -> list[Ints]:
    """The rows of the boxes (n, 2, 2) in each window. One that is too wide is split at its widest gap."""
    sizes = np.ptp(objects[rows], axis=(0, 1))
    if not splits or len(rows) < 2 or sizes.max() <= _WIDEST_WINDOW * largest:
        return [rows]
    rows = rows[np.argsort(objects[rows, 0, sizes.argmax()], kind="stable")]
    low, high = objects[rows, :, sizes.argmax()].T
    gaps = low[1:] - np.maximum.accumulate(high)[:-1]
    if gaps.max() < 2 * _ROOM * largest:
        return [rows]
    halves = np.split(rows, [gaps.argmax() + 1])
    return [window for half in halves for window in _split_into_windows(objects, half, largest, splits - 1)]


def _affordable_pixel(document: Document, window: Floats, pixel: float) -> float:
    """A size of pixel at which the window is drawn in seconds."""
    side = pixel * _PIXELS
    boxes = np.reshape([box for box, _ in document.layers], (-1, 2, 2)).clip(*_padded_box(window, _LAYER_REACH * side))
    layers = (np.ptp(boxes, axis=1) / side).prod(axis=1) @ [count for _, count in document.layers]
    if layers > _MOST_LAYERS:
        raise InputError(
            f"has translucent, clipped or masked parts that cover the drawing {layers:,.0f} times, "
            f"and the limit is {_MOST_LAYERS}. Flatten them, or save it as PNG"
        )
    return pixel * float(np.clip(np.sqrt(layers / _LAYERS_AT_FULL_SIZE), 1, _PIXELS / _FEWEST_PIXELS))


def _render(document: Document, window: Floats, pixel: float, decode: Decoder) -> tuple[Floats, float]:
    """The pixels (h, w, c) of a window (2, 2), and their size, which may be more than was asked for."""
    try:
        import resvg_py
    except ImportError as error:
        raise InputError("has filled shapes, which need resvg. Install it with: pip install resvg-py") from error
    low, high = window
    pixel = _affordable_pixel(document, window, pixel)
    root = plain_copy(document, pixel)
    width, height = np.ceil((high - low) / pixel).astype(int).clip(1)
    view = {"viewBox": f"{low[0]} {-high[1]} {width * pixel} {height * pixel}", "preserveAspectRatio": "none"}
    # Percentages are shares of the page, so it stays the nearest viewport.
    page = ElementTree.Element(root.tag, {"width": str(width), "height": str(height)} | view)
    root.attrib |= {"width": str(document.page[0] or 100), "height": str(document.page[1] or 100), "x": "0", "y": "0"}
    root.attrib.pop("viewBox", None)
    root.set("style", f"{root.get('style', '')};overflow:visible".lstrip(";"))
    page.append(root)
    try:
        text = ElementTree.tostring(page, encoding="unicode")
        return decode(bytes(resvg_py.svg_to_bytes(text, skip_system_fonts=True, dpi=96, width=int(width)))), pixel
    except ValueError as error:
        raise InputError(f"cannot be drawn: {error}") from error


def _trace_window(document: Document, window: Floats, pixel: float, decode: Decoder) -> Linework:
    pixels, pixel = _render(document, window, pixel, decode)
    padded = np.empty((*np.add(pixels.shape[:2], 2 * _MARGIN), pixels.shape[2]), pixels.dtype)
    padded[:] = pixels[0, 0]
    padded[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN] = pixels
    found, corner = trace(padded, drawn=True), np.array([window[0, 0], window[1, 1]])
    return replace(found, strokes=[(each + np.array([-_MARGIN, _MARGIN])) * pixel + corner for each in found.strokes])
