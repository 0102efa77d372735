"""Which pixels are ink: pen lines by a top-hat transform, and the borders of painted areas by their gradient."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from ..model import Flags, Floats

# As shares of the picture's diagonal.
_WIDEST_PEN = 0.07  # in a line drawing. Anything wider is a painted area
_WIDEST_OUTLINE = 0.014  # the widest line between painted areas
_SPECK = 0.008  # a smaller patch of ink is dropped
_GRAIN_SPACING = 0.018  # the widest gap between the lines of a grain
_LEAST_BORDERS = 0.35  # the length of borders between colours, from which a picture has painted areas

_BLUR = 0.8  # pixels: the sigma of the Gaussian that takes out noise
_BORDER_WIDTH = 5  # pixels, across which a change of colour is measured
_LEAST_CONTRAST = 0.07  # of a line or a border, where black on white is 1
_SLIGHTEST_STEP = 0.03  # the least contrast between two flat colours, where there is no grain
_OVER_GRAIN = 3.0  # times the grain's contrast, which is added to `_SLIGHTEST_STEP`
_OUTLINED = 0.85  # the least share of the borders that have a line, in a tinted line drawing
_UNOUTLINED = 0.25  # the share that may seem to have one in art without lines, whose sharp tips look like some
_MOST_BORDERS = 0.25  # of the pixels. A picture with more shows a texture or a scene
_TILES = 12  # along each side of the picture, in which the darkness of paper and ink is sampled
_OVER_TEXTURE = 1.15  # an edge is at least so many times as dark as the grain beside it
_GRAIN_LINES = 3  # so many lines side by side are not yet grain
_DARKEST_GRAIN = 0.2  # of the pen's darkness. Darker lines are never grain
_DARKEST_PAPER = 0.4  # a brightness. Darkness is divided by no less, or dark paper's grain would count for too much
_FAINTEST = 0.15  # of the pen's darkness: anything fainter is no ink
_OVER_PAPER = 1.35  # ink is at least so many times as dark as the paper's grain
_VALLEY = 0.8  # a darkness, as a share of that on both sides, at which two lines are apart
_EIGHT_WAYS = np.ones((3, 3), bool)  # pixels that touch at a corner are connected


def find_ink(colours: Floats, report: Callable[[], None]) -> tuple[Flags, Floats]:
    """For colours (h, w, 3): the ink (h, w), and its weight (h, w) from 0 to 1."""
    diagonal = float(np.hypot(*colours.shape[:2]))
    channels = [ndimage.gaussian_filter(each, _BLUR) for each in np.moveaxis(colours, 2, 0)]
    widest = _odd_window(_WIDEST_PEN * diagonal)
    grey = sum(channels) / 3
    # Lines are the rare tone, so they skew the picture toward their own.
    if ((grey - ndimage.uniform_filter(grey, widest)) ** 3).mean() > 0:
        channels = [1 - each for each in channels]
    report()
    papers = [_without_lines(each, widest) for each in channels]
    report()
    if (_contrast(papers) > _LEAST_CONTRAST).sum() > _LEAST_BORDERS * _BORDER_WIDTH * diagonal:
        ink, weights = _ink_of_tinted_picture(channels, _odd_window(_WIDEST_OUTLINE * diagonal))
    else:
        ink, weights = _pen_lines(channels, papers)
    return _without_specks(ink, _SPECK * diagonal), weights


def _ink_of_tinted_picture(channels: list[Floats], widest: int) -> tuple[Flags, Floats]:
    """The ink (h, w) and its weight (h, w), in a picture with areas of colour.

    That is its lines, if they run along nearly all the borders of those areas, or else the borders too.
    """
    papers = [_without_lines(each, widest) for each in channels]
    ink, weights = _pen_lines(channels, papers)
    borders = _contrast(papers) > _LEAST_CONTRAST
    outlined = (ndimage.maximum_filter(ink, 2 * _BORDER_WIDTH - 1) | _borders_leaving_picture(borders))[borders].sum()
    if outlined >= _OUTLINED * borders.sum() and borders.mean() < _MOST_BORDERS:
        return ink, weights
    # Taking outlines off the colours rounds their corners, so it is done only where there are some.
    widest = widest if outlined > _UNOUTLINED * borders.sum() else _BORDER_WIDTH
    return _lines_and_borders(channels, widest), np.ones_like(weights)


def _borders_leaving_picture(borders: Flags) -> Flags:
    """(h, w): the borders that run out of the picture. They are the edge of the sheet, or of a shadow on it."""
    labels, _ = ndimage.label(borders, _EIGHT_WAYS)
    return borders & np.isin(labels, np.r_[labels[[0, -1]].ravel(), labels[:, [0, -1]].ravel()])


def _odd_window(pixels: float) -> int:
    return max(int(pixels) // 2 * 2 + 1, _BORDER_WIDTH)


def _without_lines(channel: Floats, widest: int) -> Floats:
    """A channel (h, w) without dark lines up to `widest` pixels. Padding keeps a dark corner from counting as one."""
    return ndimage.grey_closing(np.pad(channel, widest, "edge"), widest)[widest:-widest, widest:-widest]


def _contrast(channels: list[Floats]) -> Floats:
    return np.max([ndimage.morphological_gradient(each, _BORDER_WIDTH) for each in channels], axis=0)


def _pen_lines(channels: list[Floats], papers: list[Floats]) -> tuple[Flags, Floats]:
    """The ink (h, w) and its darkness (h, w), in the channel where it stands out most from grain and rulings."""
    darknesses = ((paper - each) / paper.clip(_DARKEST_PAPER) for each, paper in zip(channels, papers))
    with_levels = ((each, _paper_and_pen_darkness(each)) for each in darknesses)
    darkness, (paper, pen) = max(with_levels, key=lambda pair: np.ptp(pair[1]))
    floor = max(_OVER_PAPER * paper, _FAINTEST * pen, _LEAST_CONTRAST)
    least = (_OVER_TEXTURE * _grain_darkness(darkness, pen)).clip(floor)
    # Half the height of its own line, so that a dark line is no wider than a light one.
    ink = (darkness > least) & (darkness > ndimage.maximum_filter(darkness, _BORDER_WIDTH) / 2)
    ink &= darkness > _VALLEY * ndimage.grey_closing(darkness, 3)
    labels, _ = ndimage.label(ink, _EIGHT_WAYS)
    return ink & np.isin(labels, labels[darkness > _OVER_PAPER * least.min()]), darkness


def _grain_darkness(darkness: Floats, pen: float) -> Floats:
    """(h, w): how dark the lines are that cover the area round each pixel, as wood grain does, if they are light."""
    spacing = _odd_window(_GRAIN_SPACING * float(np.hypot(*darkness.shape)))
    covered = ndimage.minimum_filter(ndimage.maximum_filter(darkness, spacing), _GRAIN_LINES * spacing)
    covered[covered > _DARKEST_GRAIN * pen] = 0
    # Further than it was eroded, to reach into the sharp corners of a face.
    return ndimage.maximum_filter(covered, 2 * _GRAIN_LINES * spacing)


def _paper_and_pen_darkness(darkness: Floats) -> tuple[float, float]:
    """How dark the paper gets, and the ink. Grain and rulings are in every tile, and a drawing leaves some blank."""
    tiles = (tile for band in np.array_split(darkness, _TILES) for tile in np.array_split(band, _TILES, axis=1))
    peaks = np.array([np.quantile(tile, 0.995) for tile in tiles if tile.size])
    pen = float(np.quantile(peaks, 0.97))
    return float(min(np.quantile(peaks, 0.15), pen / 2)), pen


def _lines_and_borders(channels: list[Floats], widest: int) -> Flags:
    """The lines on and between flat colours, and the borders where these meet."""
    fills = [ndimage.grey_opening(ndimage.grey_closing(each, widest), widest) for each in channels]
    lines = np.max([np.abs(each - fill) for each, fill in zip(channels, fills)], axis=0)
    borders = _contrast(fills)
    grain = _paper_and_pen_darkness(lines)[0]
    least = max(_LEAST_CONTRAST, _OVER_PAPER * grain)
    # Without grain, a slight step counts too, unless it is only a steep part of a round face's shading.
    slopes = ndimage.grey_opening(borders, 2 * _BORDER_WIDTH + 1)
    steps = (borders > _LEAST_CONTRAST) | (borders - 2 * slopes > _SLIGHTEST_STEP + _OVER_GRAIN * grain)
    return (steps | (lines > least)) & ~ndimage.maximum_filter(_borders_leaving_picture(steps), widest)


def _without_specks(ink: Flags, size: float) -> Flags:
    labels, _ = ndimage.label(ink, _EIGHT_WAYS)
    extents = [
        np.hypot(rows.stop - rows.start, columns.stop - columns.start) for rows, columns in ndimage.find_objects(labels)
    ]
    return np.r_[False, np.array(extents) > size][labels]
