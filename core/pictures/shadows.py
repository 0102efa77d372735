"""Find the shadow that flat-shaded art casts on its ground: one darker tone of the ground's own hue."""

import numpy as np
from scipy import ndimage

from ..geometry.vectors import dot, length
from ..model import Flags, Floats

_SAME = 0.025  # colours or tones that differ by less are one
_SAME_HUE = 0.04  # the sine of the angle within which two colours have one hue
_DARKEST = 0.35  # of the ground's brightness: anything darker is no shadow
_BLEND = 5  # pixels, across which two colours run into each other
_LEAST_COLOURED = 0.5  # the share of the rest that must have another hue. A grey object's face looks like a shadow
_ONE_TONE = 0.9  # the share of the ground's hue that must be of one tone. Grey walls have two


def cast_shadow(colours: Floats) -> Flags:
    """(h, w): the shadow in colours (h, w, 3) whose first pixel is the ground's. It reaches a little beyond itself."""
    ground, none = colours[0, 0], np.zeros(colours.shape[:2], bool)
    if length(colours[[0, -1]] - ground).max() > _SAME or length(ground) < _SAME:
        return none
    bare = length(colours - ground) < _SAME
    tones = dot(colours, ground) / dot(ground, ground)
    tinted = length(colours - tones[..., None] * ground) <= _SAME_HUE * length(colours)
    shaded = ndimage.binary_erosion(tinted & ~bare & (tones > _DARKEST) & (tones < 1), iterations=_BLEND // 2)
    if not shaded.any() or (~tinted).sum() <= _LEAST_COLOURED * (~bare & ~shaded).sum():
        return none
    even = shaded & (np.abs(tones - np.median(tones[shaded])) < _SAME)
    reaches_down = np.nonzero(even)[0].max(initial=0) > np.nonzero(~tinted)[0].mean()
    if even.sum() < _ONE_TONE * shaded.sum() or not reaches_down:
        return none
    # Its narrow tips were eroded, and the blend along its border belongs to it.
    return ndimage.binary_propagation(even, mask=tinted & (np.abs(tones - 1) > _SAME / 4))
