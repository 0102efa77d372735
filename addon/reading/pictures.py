"""Pictures through Blender's own loader: reference images, and the command's files."""

import tempfile
from collections.abc import Generator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...core.errors import InputError
from ...core.formats.pictures import PICTURE_SUFFIXES, check_picture
from ...core.geometry.vectors import transformed, unit
from ...core.limits import check_pixels
from ...core.model import Floats, Linework
from ...core.pictures.tracing import trace
from ...core.textfiles import read_bytes
from ...core.world.strokes import Stroke
from ..blender.outcomes import Work

Traces = dict[Any, Linework | InputError]  # for each image Empty
_GAMMA = 2.2  # takes linear pixels to about what a display shows


def is_picture(obj: Any) -> bool:
    return obj.type == "EMPTY" and obj.empty_display_type == "IMAGE"


def traced(objects: Sequence[Any]) -> Generator[Work, Any, Traces]:
    """A job's steps that find the lines in those of the objects that are image Empties."""
    found: Traces = {}
    for obj in filter(is_picture, objects):
        if obj.data is None:
            found[obj] = InputError(f"'{obj.name}' has no image. Open one in its Data tab")
            continue
        try:
            found[obj] = yield partial(trace, _pixels(obj.data))
        except InputError as error:
            found[obj] = InputError(f"The image of '{obj.name}' {error}")
    return found


def picture_strokes(obj: Any, matrix: Any, found: Linework | InputError) -> list[Stroke]:
    """The lines that were found in an image Empty, in the world."""
    if isinstance(found, InputError):
        raise found
    pixels = np.array(obj.data.size)
    size = pixels * obj.data.display_aspect
    extent = obj.empty_display_size * size / size.max()
    _, up, toward = unit(np.array(matrix)[:3, :3].T)
    view = np.array([up, toward, np.full(3, np.nan)])

    def in_world(line: Floats) -> Floats:
        local = (line / pixels + (0, 1) + obj.empty_image_offset) * extent
        return transformed(matrix, np.pad(local, ((0, 0), (0, 1))))

    sheet = None if found.sheet is None else np.array(list(map(in_world, found.sheet)))
    return [Stroke(in_world(line), view=view, weight=it, sheet=sheet) for line, it in zip(found.strokes, found.weights)]


def decode_with_blender(data: bytes) -> Floats:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "picture")).write_bytes(data)
        image = bpy.data.images.load(str(path))
        try:
            return _pixels(image)
        finally:
            bpy.data.images.remove(image)


def _pixels(image: Any) -> Floats:
    """An image as bytes (h, w, c), top row first. They go to the worker, and floats would be four times as much."""
    path = Path(bpy.path.abspath(image.filepath, library=image.library))
    if not (image.has_data or image.packed_file) and path.suffix.lower() in PICTURE_SUFFIXES:
        check_picture(read_bytes(path))
    width, height = image.size
    if not width * height:
        raise InputError("is missing or damaged. Open it again")
    check_pixels(width, height)
    pixels = np.empty((height, width, image.channels), np.float32)
    image.pixels.foreach_get(pixels.ravel())
    if image.is_float:  # linear, where others are as displayed
        pixels[..., :3] = np.nan_to_num(pixels[..., :3]).clip(0, 1) ** (1 / _GAMMA)
    pixels *= 255
    return np.rint(pixels, out=pixels).clip(0, 255, out=pixels)[::-1].astype(np.uint8)
