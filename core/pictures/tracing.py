"""The strokes that a picture shows."""

import numpy as np
from scipy.ndimage import distance_transform_cdt, map_coordinates

from ..cleanup.marks import arrows, logos
from ..cleanup.notes import set_aside, without_strokes
from ..cleanup.writing import writing
from ..errors import InputError
from ..geometry.vectors import length
from ..model import Floats, Linework, Message, Progress
from .binarisation import find_ink
from .centre_lines import centre_lines
from .preparation import prepared
from .shadows import cast_shadow
from .sheets import laid_flat, without_binding

_BOLDEST = 0.75  # the quantile of a stroke's darkness that is its weight
_FEWEST_FLECKS = 25  # strokes. Fewer may be an icon in a fat pen
_LONG_FOR_ITS_WIDTH = 30  # line widths: a stroke that spans more is a line, not a fleck
_LONG_FOR_THE_PICTURE = 0.3  # of the diagonal of all the ink: a stroke that spans more is a line, however wide
_LEAST_IN_LINES = 0.15  # the share of the strokes' length that must be in lines, in a line drawing


def trace(pixels: Floats, progress: Progress | None = None, drawn: bool = False) -> Linework:
    """The strokes of pixels (h, w, c), top row first. They have x right and y up, in pixels from the top left corner.

    Raises `InputError` for a picture that is no line drawing, unless it is known to be `drawn`.
    """

    def report() -> None:
        if progress:
            progress(0.0, "Tracing the picture")

    picture = prepared(pixels, report, not drawn)
    shadow = cast_shadow(picture.colours)
    ink, weights = find_ink(np.where(shadow[..., None], picture.colours[0, 0], picture.colours), report)
    report()
    lines = centre_lines(ink)
    notes: tuple[Message, ...] = ()
    if shadow.any():
        spots = np.argwhere(shadow)
        notes = (Message("info", "shadow", "Set aside a shadow", picture.on_page(spots[None, len(spots) // 2])),)
    sheet = None
    if picture.sheet is not None:
        corners, extent = picture.on_page(picture.sheet), np.array([pixels.shape[1], -pixels.shape[0]])
        sheet = np.array([corners, laid_flat(corners, extent / 2, float(length(extent)))])
        notes += set_aside("frame", "edge of the sheet", [np.vstack([corners, corners[:1]])])
        lines = without_binding(picture.sheet, lines)
    if not drawn and _are_flecks(lines, int(ink.sum())):
        raise InputError("is no line drawing: it shows specks, print or texture, and few lines. Crop it to a drawing")
    # A stroke may run on from a bold outline into a light inner edge, and is then no guide.
    along = [float(np.quantile(map_coordinates(weights, each.T, order=1, mode="nearest"), _BOLDEST)) for each in lines]
    linework = Linework(list(map(picture.on_page, lines)), [False] * len(lines), along, notes, sheet=sheet)
    if drawn or not lines:
        return linework
    strokes, depths = linework.strokes, distance_transform_cdt(ink, "taxicab")
    widths = np.array([map_coordinates(depths, each.T, order=0, mode="nearest").max() for each in lines])
    marks = writing(strokes) | arrows(strokes) | logos(strokes, widths)
    return without_strokes(linework, marks, "writing", "stroke of writing, arrows and logos")


def _are_flecks(lines: list[Floats], area: int) -> bool:
    """Whether the centre lines (k, 2) of so many pixels of ink are many, and nearly all short."""
    if len(lines) < _FEWEST_FLECKS:
        return False
    lengths = np.array([length(np.diff(each, axis=0)).sum() for each in lines])
    spans = length(np.array([np.ptp(each, axis=0) for each in lines]))
    width, diagonal = area / lengths.sum(), length(np.ptp(np.vstack(lines), axis=0))
    long = spans > min(_LONG_FOR_ITS_WIDTH * width, _LONG_FOR_THE_PICTURE * diagonal)
    return bool(lengths[long].sum() < _LEAST_IN_LINES * lengths.sum())
