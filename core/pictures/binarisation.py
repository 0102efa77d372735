"""Which pixels are ink: pen lines by a top-hat transform, and the borders of painted areas by their gradient."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from ..model import Flags, Floats

# As shares of the picture's diagonal.
_WIDEST_PEN, _WIDEST_OUTLINE = 0.07, 0.014  # in a line drawing; between painted areas
_SPECK = 0.008
_GRAIN_SPACING = 0.018  # between its lines, at most
_LEAST_BORDERS = 0.35

_BLUR, _BORDER_WIDTH = 0.8, 5  # pixels
_LEAST_CONTRAST = 0.07  # of a line or a border
_SLIGHTEST_STEP = 0.03  # between two flat colours
_OVER_GRAIN = 3.0  # and so many times the grain more
_OUTLINED = 0.85  # the share of the borders that have a line, in a tinted line drawing
_UNOUTLINED = 0.25  # likewise, in art without lines, whose sharp tips look like some
_MOST_BORDERS = 0.25  # of the pixels. A picture with more shows a texture or a scene
_TILES = 12
_OVER_TEXTURE = 1.15  # how much darker than the grain beside it an edge is, at least
_GRAIN_LINES = 3  # side by side, that are not yet grain
_DARKEST_GRAIN = 0.2  # of the pen's darkness
_DARKEST_PAPER = 0.4  # below that, its grain would count for too much
_FAINTEST, _OVER_PAPER = 0.15, 1.35  # times the ink's darkness; times the paper's
_VALLEY = 0.8  # a darkness, as a share of that on both sides, at which two lines are apart
_EIGHT_WAYS = np.ones((3, 3), bool)


def find_ink(colours: Floats, report: Callable[[], None]) -> tuple[Flags, Floats]:
    """For colours (h, w, 3): the ink (h, w), and its weight (h, w) from 0 to 1."""
    diagonal = float(np.hypot(*colours.shape[:2]))
    channels = [ndimage.gaussian_filter(each, _BLUR) for each in np.moveaxis(colours, 2, 0)]
    widest = _odd(_WIDEST_PEN * diagonal)
    grey = sum(channels) / 3
    # Lines are the rare tone, so they skew the picture toward their own.
    if ((grey - ndimage.uniform_filter(grey, widest)) ** 3).mean() > 0:
        channels = [1 - each for each in channels]
    report()
    papers = [_paper(each, widest) for each in channels]
    report()
    if (_contrast(papers) > _LEAST_CONTRAST).sum() > _LEAST_BORDERS * _BORDER_WIDTH * diagonal:
        ink, weights = _tinted(channels, _odd(_WIDEST_OUTLINE * diagonal))
    else:
        ink, weights = _drawn(channels, papers)
    return _without_specks(ink, _SPECK * diagonal), weights


def _tinted(channels: list[Floats], widest: int) -> tuple[Flags, Floats]:
    """Of a picture with areas of colour: its lines, if they run along all the borders, or else the borders too."""
    papers = [_paper(each, widest) for each in channels]
    (ink, weights), borders = _drawn(channels, papers), _contrast(papers) > _LEAST_CONTRAST
    outlined = (ndimage.maximum_filter(ink, 2 * _BORDER_WIDTH - 1) | _leaving(borders))[borders].sum()
    if outlined >= _OUTLINED * borders.sum() and borders.mean() < _MOST_BORDERS:
        return ink, weights
    # Taking outlines off the colours rounds their corners, so it is done only where there are some.
    widest = widest if outlined > _UNOUTLINED * borders.sum() else _BORDER_WIDTH
    return _painted(channels, widest), np.ones_like(weights)


def _leaving(borders: Flags) -> Flags:
    """(h, w): the borders that run out of the picture. They are the edge of the sheet, or of a shadow on it."""
    labels, _ = ndimage.label(borders, _EIGHT_WAYS)
    return borders & np.isin(labels, np.r_[labels[[0, -1]].ravel(), labels[:, [0, -1]].ravel()])


def _odd(pixels: float) -> int:
    return max(int(pixels) // 2 * 2 + 1, _BORDER_WIDTH)


def _paper(channel: Floats, widest: int) -> Floats:
    """Without its lines. The padding keeps a dark corner from being taken for one."""
    return ndimage.grey_closing(np.pad(channel, widest, "edge"), widest)[widest:-widest, widest:-widest]


def _contrast(channels: list[Floats]) -> Floats:
    return np.max([ndimage.morphological_gradient(each, _BORDER_WIDTH) for each in channels], axis=0)


def _drawn(channels: list[Floats], papers: list[Floats]) -> tuple[Flags, Floats]:
    """In the channel where the ink stands out most from the paper's grain and rulings."""
    darknesses = ((paper - each) / paper.clip(_DARKEST_PAPER) for each, paper in zip(channels, papers))
    darkness, (paper, pen) = max(((each, _levels(each)) for each in darknesses), key=lambda pair: np.ptp(pair[1]))
    least = (_OVER_TEXTURE * _texture(darkness, pen)).clip(max(_OVER_PAPER * paper, _FAINTEST * pen, _LEAST_CONTRAST))
    # Half the height of its own line, so that a dark line is no wider than a light one.
    ink = (darkness > least) & (darkness > ndimage.maximum_filter(darkness, _BORDER_WIDTH) / 2)
    ink &= darkness > _VALLEY * ndimage.grey_closing(darkness, 3)
    labels, _ = ndimage.label(ink, _EIGHT_WAYS)
    return ink & np.isin(labels, labels[darkness > _OVER_PAPER * least.min()]), darkness


def _texture(darkness: Floats, pen: float) -> Floats:
    """(h, w): how dark the lines are that cover the area round each pixel, as wood grain does, if they are light."""
    spacing = _odd(_GRAIN_SPACING * float(np.hypot(*darkness.shape)))
    covered = ndimage.minimum_filter(ndimage.maximum_filter(darkness, spacing), _GRAIN_LINES * spacing)
    covered[covered > _DARKEST_GRAIN * pen] = 0
    # Further than it was eroded, to reach into the sharp corners of a face.
    return ndimage.maximum_filter(covered, 2 * _GRAIN_LINES * spacing)


def _levels(darkness: Floats) -> tuple[float, float]:
    """How dark the paper gets, and the ink. Grain and rulings are in every tile, and a drawing leaves some blank."""
    tiles = (tile for band in np.array_split(darkness, _TILES) for tile in np.array_split(band, _TILES, axis=1))
    peaks = np.array([np.quantile(tile, 0.995) for tile in tiles if tile.size])
    pen = float(np.quantile(peaks, 0.97))
    return float(min(np.quantile(peaks, 0.15), pen / 2)), pen


def _painted(channels: list[Floats], widest: int) -> Flags:
    """The lines on and between flat colours, and the borders where these meet."""
    fills = [ndimage.grey_opening(ndimage.grey_closing(each, widest), widest) for each in channels]
    lines = np.max([np.abs(each - fill) for each, fill in zip(channels, fills)], axis=0)
    borders = _contrast(fills)
    grain = _levels(lines)[0]
    least = max(_LEAST_CONTRAST, _OVER_PAPER * grain)
    # Without grain, a slight step counts too, unless it is only a steep part of a round face's shading.
    slopes = ndimage.grey_opening(borders, 2 * _BORDER_WIDTH + 1)
    steps = (borders > _LEAST_CONTRAST) | (borders - 2 * slopes > _SLIGHTEST_STEP + _OVER_GRAIN * grain)
    return (steps | (lines > least)) & ~ndimage.maximum_filter(_leaving(steps), widest)


def _without_specks(ink: Flags, size: float) -> Flags:
    labels, _ = ndimage.label(ink, _EIGHT_WAYS)
    extents = [
        np.hypot(rows.stop - rows.start, columns.stop - columns.start) for rows, columns in ndimage.find_objects(labels)
    ]
    return np.r_[False, np.array(extents) > size][labels]
