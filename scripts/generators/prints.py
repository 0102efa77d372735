"""Pictures of solids as manuals, patents and isometric art print them."""

import numpy as np
from linelift.core import Camera
from linelift.core.geometry.rasters import ZBuffer
from linelift.core.geometry.vectors import cross, unit
from linelift.core.model import Floats
from manifold3d import Manifold
from numpy.random import Generator
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter, minimum_filter

from . import pictures

_PIXELS = 2400  # along a side, before it is halved to smooth its lines
_PIXEL = 1.3 / _PIXELS  # in the unit of a solid's picture
_LIGHT = unit(np.array([-0.45, -0.2, 0.87]))  # toward it, with z up
_SUN = np.array([0.7, 0.25])  # how far a shadow falls on the floor, for each unit of height


def printed(solid: Manifold, turn: Floats, camera: Camera, random: Generator) -> Floats:
    """Pixels (h, w): hairlines, of which the inner ones are light grey, on tinted faces. The tops have wood grain."""
    normals, shown = _normals_shown(solid, turn, camera)
    tones = np.where(shown, 1 - random.uniform(0.05, 0.2) * (1 - normals @ _LIGHT) / 2 - 0.04, 1)
    grey = random.uniform(0.4, 0.65)
    tones *= 1 - grey * random.uniform(0.25, 0.55) * _grain(random) * (normals[..., 2] > 0.99)
    inner = _drawn(pictures.ruled(solid, turn, camera), 3)
    outline = _drawn(pictures.ruled(solid, turn, camera), 5) * ~minimum_filter(shown, 9)
    return _halved(np.minimum(tones, np.minimum(1 - grey * inner, 1 - 0.95 * outline)))


def flat_shaded(solid: Manifold, turn: Floats, camera: Camera, random: Generator) -> Floats:
    """Pixels (h, w, 3) without lines: a tone of one colour for each slant, and a shadow on a plain ground."""
    normals, shown = _normals_shown(solid, turn, camera)
    points, triangles, _ = pictures.triangle_mesh(solid)
    floor = points[:, 2].min()
    fallen = np.column_stack([points[:, :2] + np.outer(points[:, 2] - floor, _SUN), np.full(len(points), floor)])
    shadow = _triangles_shown(pictures.seen(solid, fallen, turn, camera)[triangles]) >= 0
    ground = random.uniform(0.85, 1, 3) * np.where(shadow, random.uniform(0.65, 0.85), 1)[..., None]
    paint = random.permutation([random.uniform(0.8, 1), random.uniform(0.4, 0.8), random.uniform(0.2, 0.45)])
    return _halved(np.where(shown[..., None], paint * (0.62 + 0.38 * normals @ _LIGHT)[..., None], ground))


def _normals_shown(solid: Manifold, turn: Floats, camera: Camera) -> tuple[Floats, Floats]:
    """The normal (h, w, 3) of what shows in each pixel, and where (h, w) anything does."""
    points, triangles, _ = pictures.triangle_mesh(solid)
    corners = points[triangles]
    normals = unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    rows = _triangles_shown(pictures.seen(solid, points, turn, camera)[triangles])
    return np.vstack([normals, np.zeros(3)]).astype(np.float32)[rows], rows >= 0


def _triangles_shown(corners: Floats) -> Floats:
    """(h, w): which of the triangles (t, 3, 3) of a picture shows in each pixel, or -1."""
    down, across = (np.indices((_PIXELS, _PIXELS), np.float32) - (_PIXELS - 1) / 2) * _PIXEL
    return ZBuffer(corners, _PIXEL, _PIXELS).under(np.stack([across, -down], axis=-1))


def _drawn(lines: list[Floats], width: int) -> Floats:
    canvas = Image.new("1", (_PIXELS, _PIXELS))
    for line in lines:
        ImageDraw.Draw(canvas).line((line * (1, -1) / _PIXEL + _PIXELS / 2).ravel().tolist(), 1, width, "curve")
    return np.asarray(canvas)


def _grain(random: Generator) -> Floats:
    """(h, w): true on thin, wavy lines that run side by side."""
    waves = Image.fromarray(gaussian_filter(random.normal(size=(60, 60)), 3).astype(np.float32))
    down, across = np.indices((_PIXELS, _PIXELS), np.float32)
    levels = down + 0.45 * across + 250 * np.asarray(waves.resize((_PIXELS, _PIXELS), Image.Resampling.BICUBIC))
    return levels % 34 < 3


def _halved(pixels: Floats) -> Floats:
    return pixels.reshape(_PIXELS // 2, 2, _PIXELS // 2, 2, *pixels.shape[2:]).mean(axis=(1, 3)).clip(0, 1)
