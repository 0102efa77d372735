"""Bring a picture to one form: opaque, without blank margins or a desk, and no finer than tracing needs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..model import Floats
from .sheets import find_sheet, only_the_sheet

_WORKING_SIZE = 1500  # pixels along the longer side, at most
_SHEET_SIZE = 2100  # pixels along the longer side of a whole page, whose drawings are small
_MARGIN = 0.06  # of the longer side: the blank border that is put round a cropped drawing
_BLANK = 0.01  # a smaller difference from the first pixel's colour is blank paper
_LIGHT = 0.6  # a brightness. Ink that is all lighter is laid on black
_ROWS_AT_ONCE = 64  # of the reduced picture; bounds the memory


@dataclass(frozen=True, eq=False)
class Prepared:
    colours: Floats  # (h, w, 3), from 0 to 1
    corner: Floats  # (2,): the row and column of the original at which it starts
    scale: int  # pixels of the original along one of its own
    sheet: Floats | None = None  # (4, 2): the corners of a sheet of paper on it, as rows and columns

    def on_page(self, pixels: Floats) -> Floats:
        """Rows and columns (k, 2) as x right and y up, in pixels from the original's top left corner."""
        return (self.corner + (pixels + 0.5) * self.scale)[:, ::-1] * [1, -1]


def prepared(pixels: Floats, report: Callable[[], None], may_show_a_desk: bool = False) -> Prepared:
    """The picture, cropped and reduced for tracing.

    `pixels` are (h, w, c), top row first: grey or RGB, perhaps with alpha. Floats run from 0 to 1.
    """
    coarse = _reduction_factor(pixels)
    colours = _opaque(_downsample(pixels, coarse, report))
    if may_show_a_desk and (sheet := find_sheet(colours)) is not None:
        low, high = (sheet.min(axis=0).clip(0) * coarse).astype(int), (sheet.max(axis=0) * coarse).astype(int)
        part = pixels[low[0] : high[0], low[1] : high[1]]
        scale = _reduction_factor(part, _SHEET_SIZE)
        colours = _opaque(_downsample(part, scale, report))
        sheet = (sheet * coarse - low) / scale
        return Prepared(only_the_sheet(colours, sheet), low, scale, sheet)
    drawn = np.abs(colours - colours[0, 0]).max(axis=2) > _BLANK
    blank_round = not (drawn[[0, -1]].any() or drawn[:, [0, -1]].any())
    if not (blank_round and drawn.any()):
        return Prepared(colours, np.zeros(2), coarse)
    (top, bottom), (left, right) = (np.flatnonzero(drawn.any(axis=axis))[[0, -1]] + (-1, 2) for axis in (1, 0))
    part = pixels[top * coarse : bottom * coarse, left * coarse : right * coarse]
    scale = _reduction_factor(part)
    colours = _opaque(_downsample(part, scale, report))
    margin = int(_MARGIN * max(colours.shape))
    padded = np.pad(colours, ((margin, margin), (margin, margin), (0, 0)), "edge")
    return Prepared(padded, np.array([top, left]) * coarse - margin * scale, scale)


def _reduction_factor(pixels: Floats, size: int = _WORKING_SIZE) -> int:
    """The least whole factor that reduces the picture's longer side to `size` pixels or fewer."""
    return -(-max(pixels.shape[:2]) // size)


def _downsample(pixels: Floats, scale: int, report: Callable[[], None]) -> Floats:
    """The means of blocks of `scale` pixels a side, premultiplied by any alpha. A band at a time, to spare memory."""
    if min(pixels.shape[:2]) < scale:
        pixels = np.pad(pixels, [(0, max(scale - side, 0)) for side in pixels.shape[:2]] + [(0, 0)], "edge")
    height, width, channels = pixels.shape
    white = np.iinfo(pixels.dtype).max if pixels.dtype.kind == "u" else 1
    whole, bands = pixels[: height - height % scale, : width - width % scale], []
    for first in range(0, len(whole), _ROWS_AT_ONCE * scale):
        report()
        band = (whole[first : first + _ROWS_AT_ONCE * scale] / np.float32(white)).astype(np.float32).clip(0, 1)
        if channels in (2, 4):
            band[..., :-1] *= band[..., -1:]
        rows = band.reshape(-1, scale, *band.shape[1:]).mean(axis=1)
        bands.append(sum(rows[:, column::scale] for column in range(scale)) / scale)
    return np.vstack(bands)


def _opaque(pixels: Floats) -> Floats:
    """Colours (h, w, 3) of premultiplied pixels (h, w, c), laid on white, or on black if all the ink is light."""
    if pixels.shape[2] in (2, 4):
        colours, alpha = pixels[..., :-1], pixels[..., -1:]
        inks = (colours.mean(axis=2, keepdims=True) / alpha.clip(_BLANK))[alpha > alpha.max() / 2]
        pixels = colours if len(inks) and np.quantile(inks, 1e-4) > _LIGHT else colours + 1 - alpha
    return np.broadcast_to(pixels, (*pixels.shape[:2], 3))
